//! Misuses of the attributes for serial lines, bits and files.

use parse_runtime::{Unit, checksum};

#[derive(Unit)]
struct Frames {
    #[frame(0)]
    #[size(4)]
    twice: u8,
    #[frame(regex("a+"))]
    pattern: u8,
    #[size(4, padded)]
    #[eod]
    short: u8,
    #[golomb]
    code: u8,
    #[each(count(2))]
    rows: Vec<Vec<u8>>,
    #[checksum(checksum::XOR, from = missing)]
    sum: u8,
}

#[derive(Unit)]
struct Narrow(#[checksum(checksum::CRC_16_MODBUS)] u8);

#[derive(Unit)]
struct Late(u8, #[checksum(checksum::CRC_8_SMBUS, first = [self.0])] u8);

#[derive(Unit)]
struct NoRoom(#[eod] Vec<u8>, #[size(prefix = u8)] String);

#[derive(Unit)]
struct Open(#[bits(3)] [u8; 3]);

#[derive(Unit)]
struct Borrowed<'a>(#[charset(latin1)] &'a str);

#[derive(Unit)]
struct Lone(#[backtrack] u8, #[synchronize(after = ";")] u16);

#[derive(Unit)]
#[unit(bits)]
struct Stream(#[seek(0)] u8, Option<u8>);

#[derive(Unit)]
#[unit(bits)]
#[bit_order(lsb0)]
struct Reversed(bool);

#[derive(Unit)]
#[unit(bits)]
struct Mixed(Reversed);

fn main() {}
