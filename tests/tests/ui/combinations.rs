//! Attributes that have no meaning together, and bit fields that do not add up.

use parse_runtime::{Error, Unit};

#[derive(Unit)]
struct Rivals {
    #[convert(from = u8)]
    #[try_convert(from = u8)]
    made: u16,
    #[until(";")]
    #[until_including(";")]
    ended: String,
    #[literal("1")]
    #[radix(10)]
    read: u8,
    #[parse_from(b"a")]
    #[parse_at(0)]
    placed: u8,
    #[parse_at(0)]
    #[peek]
    peeked: u8,
    #[count(1)]
    #[take_while(true)]
    repeated: Vec<u16>,
    #[radix(10)]
    #[chunked(|piece| ())]
    digits: u8,
    #[scan]
    #[synchronize]
    searched: u8,
}

#[derive(Unit)]
struct Loners {
    #[var]
    #[size(1)]
    state: u8,
    #[value(1)]
    #[prefix("a")]
    computed: u8,
    #[bits(8)]
    #[when(true)]
    packed: u8,
}

#[derive(Unit)]
struct Endings {
    #[until(|item| *item == 0)]
    #[count(2)]
    counted: Vec<u8>,
    #[until(|item| *item == 0)]
    #[take_while(true)]
    conditional: Vec<u8>,
    #[count(2)]
    #[eod]
    to_the_end: Vec<u8>,
    #[size(2)]
    #[catch(thru = ";")]
    caught: Result<u16, Error>,
    #[until(|| true)]
    blind: Vec<u8>,
}

#[derive(Unit)]
struct Leaves {
    #[until(";")]
    #[args(1)]
    text: String,
    #[until(";")]
    #[radix(10)]
    number: u8,
    #[chunked(|piece| ())]
    #[separator(",")]
    #[count(1..3)]
    pieces: (),
    #[chunked(|piece| ())]
    #[until(|item| true)]
    more_pieces: (),
    #[radix(10)]
    #[truncate]
    digits: u8,
}

// Pitfall 27.
#[derive(Unit)]
struct BytesInMidByte {
    #[bits(4)]
    head: u8,
    body: [u8; 241],
    #[bits(4)]
    tail: u8,
}

#[derive(Unit)]
struct Widths {
    #[bits(0..=7)]
    range: u8,
    #[bit_order(lsb0)]
    whole: u8,
    #[bits(4)]
    first: u8,
    #[bits(4)]
    #[bit_order(lsb0)]
    second: u8,
    #[bits(4)]
    narrow: u8,
    #[bits(128)]
    wide: u128,
}

#[derive(Unit)]
#[bit_order(lsb0)]
struct NoBits(u8);

#[derive(Unit)]
#[bitfield(u8)]
struct Register {
    #[bits(4..=8)]
    outside: u8,
    #[bits(0)]
    #[bit_order(msb0)]
    flipped: bool,
    unplaced: u8,
}

#[derive(Unit)]
#[bitfield(f32)]
struct Float(#[bits(0)] bool);

#[derive(Unit)]
#[bitfield(u8)]
enum Variants {
    Only,
}

fn main() {}
