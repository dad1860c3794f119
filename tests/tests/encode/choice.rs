//! Tags, look-ahead and bit fields.

use parse_runtime::{Encode, Unit};

use crate::{refused, same, writes};

#[derive(Unit, Encode, Debug)]
#[switch(tag = u8)]
enum Command {
    #[case(1)]
    Start,
    #[case(2 | 3)]
    #[encode(case = 3)]
    Stop(u8),
    #[case(4..=9)]
    #[encode(never)]
    Old,
    #[case(len @ 0x10..=0x1F)]
    Text(#[value(len)] u8, #[size(self.0 - 0x10)] String),
    #[case(code)]
    Unknown(#[value(code)] u8),
}

#[test]
fn a_tag_is_its_pattern_its_case_or_its_field() {
    writes(&Command::Start, b"\x01");
    writes(&Command::Stop(7), b"\x03\x07");
    writes(&Command::Unknown(99), b"\x63");
    writes(&Command::Text(0, "ab".into()), b"\x12ab");
}

#[test]
fn the_parser_must_pick_the_same_variant() {
    refused(&Command::Unknown(1), "Command.Unknown", 0);
    refused(&Command::Old, "Command.Old", 0);
    refused(&Command::Text(0, "x".repeat(16)), "Command.Text", 0);
}

#[derive(Unit, Encode, Debug, PartialEq, Clone, Copy)]
#[repr(u8)]
enum Level {
    Low = 1,
    High = 9,
}

#[test]
fn tags_may_be_units_tuples_and_strings() {
    #[derive(Unit, Encode, Debug)]
    #[switch(tag = (Level, u16))]
    enum Pair {
        #[case((Level::High, 7))]
        Seven,
        #[case((Level::Low, number))]
        Low(#[value(number)] u16),
    }
    #[derive(Unit, Encode, Debug)]
    #[switch(tag = [u8; 2])]
    enum Chunk {
        #[case(b"hd")]
        Head(u8),
        #[case(name)]
        Other(#[value(name)] [u8; 2]),
    }
    writes(&(Pair::Seven, Pair::Low(2), Chunk::Head(1)), b"\x09\0\x07\x01\0\x02hd\x01");
    refused(&Chunk::Other(*b"hd"), "Chunk.Other", 0);
}

#[test]
fn look_ahead_must_pick_the_same_variant() {
    #[derive(Unit, Encode, Debug)]
    enum Word {
        #[prefix("if")]
        If,
        Name(#[regex("[a-z]+")] String),
        #[case(_)]
        Other(u8),
    }
    #[derive(Unit, Encode, Debug)]
    struct Two(Word, Word);
    writes(&Two(Word::Name("iffy".into()), Word::Other(b'!')), b"iffy!");
    refused(&Word::Name("if".into()), "Word.Name", 0);
    refused(&Word::Other(b'a'), "Word.Other", 0);
    refused(&Two(Word::If, Word::Name("x".into())), "Two.0.If", 0);
}

#[test]
fn an_option_must_be_what_look_ahead_finds() {
    #[derive(Unit, Encode, Debug)]
    struct Signed(#[literal("-")] Option<()>, u8, Option<u8>, Option<u8>);
    writes(&Signed(Some(()), 1, Some(2), None), b"-\x01\x02");
    refused(&Signed(None, b'-', None, None), "Signed.0", 0);
    refused(&Signed(None, 1, None, Some(2)), "Signed.2", 1);
}

#[test]
fn trying_variants_writes_them_as_they_are() {
    #[derive(Unit, Encode, Debug)]
    #[switch(first)]
    enum Length {
        #[suffix("km")]
        Kilometres(#[radix(10)] u32),
        Metres(#[radix(10)] u32),
    }
    same::<Length>(b"12km");
    same::<Length>(b"12");
}

#[test]
fn bits_must_fit_and_agree() {
    #[derive(Unit, Encode, Debug)]
    struct Packed(#[bits(4)] Level, #[bits(3)] i8, #[bits(2)] (), #[bits(7)] u8);
    writes(&Packed(Level::High, -1, (), 3), &[0x9E, 0x03]);
    refused(&Packed(Level::Low, 4, (), 3), "Packed.1", 0);
    refused(&Packed(Level::Low, 0, (), 128), "Packed.3", 0);

    #[derive(Unit, Encode, Debug)]
    #[bitfield(u16)]
    #[byte_order(little)]
    struct Status(#[bits(0..=3)] u8, #[bits(0)] bool, #[bits(15)] bool);
    writes(&Status(3, true, true), &[3, 0x80]);
    refused(&Status(2, true, true), "Status.1", 0);
}
