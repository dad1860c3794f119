use parse_runtime::{Unit, checksum};

#[derive(Unit)]
struct Inner(u8);

#[derive(Unit)]
struct Nibbles(#[bits(4)] Inner, #[bits(4)] u8);

#[derive(Unit)]
struct Summed(u8, #[checksum(checksum::CRC_32_ISO_HDLC)] f32);

fn main() {}
