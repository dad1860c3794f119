//! Fields that do not know where they end, or whose type does not fit what they read.

use parse_runtime::Unit;

#[derive(Unit)]
struct Nothing;

#[derive(Unit)]
struct Rest(Vec<u8>);

#[derive(Unit)]
struct Ends {
    name: String,
    checksum: u16,
    rest: Rest,
    after: u8,
    maybe: Option<u16>,
    last: u8,
    nothings: Vec<Nothing>,
}

#[derive(Unit)]
struct Widths {
    #[literal(b"abc")]
    magic: u16,
    #[regex("[0-9]+")]
    number: u32,
    #[separator(",")]
    single: u8,
    #[bits(16)]
    narrow: u8,
}

#[derive(Unit)]
struct Idle(#[truncate] u32);

#[derive(Unit)]
struct Filtered<'a>(#[filter(parse_runtime::Base64::new())] &'a str);

fn main() {}
