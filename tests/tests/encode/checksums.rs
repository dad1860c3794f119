//! `#[checksum]` is computed.

use parse_runtime::checksum::{self, CRC_8_SMBUS, CRC_32_ISO_HDLC, Crc, INTERNET, SUM, XOR};
use parse_runtime::{Encode, Unit};

use super::{in_pieces, refused, same, writes};

#[test]
fn a_sum_covers_the_solved_fields() {
    #[derive(Debug, Unit, Encode)]
    #[prefix(0xAA)]
    struct Frame {
        len: u8,
        kind: u8,
        #[size(self.len - 1)]
        #[switch(self.kind)]
        body: Body,
        #[checksum(CRC_8_SMBUS)]
        crc: u8,
    }
    #[derive(Debug, Unit, Encode)]
    #[switch(selector = u8)]
    enum Body {
        #[case(1)]
        Level(u16),
    }
    let crc = Crc::<u8>::new(&CRC_8_SMBUS).checksum(&[0xAA, 3, 1, 1, 0xF4]);
    writes(&Frame { len: 0, kind: 0, body: Body::Level(500), crc: 0 }, &[0xAA, 3, 1, 1, 0xF4, crc]);
}

#[test]
fn a_sum_may_lie_in_its_range_and_in_that_of_another() {
    #[derive(Debug, Unit, Encode)]
    struct Packet {
        #[checksum(SUM, from = header, to = data)]
        all: u8,
        #[checksum(INTERNET, from = header, to = id)]
        header: u16,
        id: u16,
        #[size(prefix = u8)]
        data: Vec<u8>,
        #[checksum(XOR)]
        last: u8,
    }
    let bytes = [6, 0xFE, 0xFD, 1, 2, 1, 7];
    let last = bytes.iter().fold(0, |sum, byte| sum ^ byte);
    writes(&Packet { all: 0, header: 0, id: 0x102, data: vec![7], last: 0 }, &[&bytes[..], &[last]].concat());
}

#[test]
fn first_and_then_see_solved_fields_and_unless_reserves_a_form() {
    #[derive(Debug, Unit, Encode)]
    struct Datagram {
        len: u16,
        #[checksum(INTERNET, to = data, first = self.len.to_be_bytes(), then = [0, 1], unless = 0)]
        sum: u16,
        #[size(self.len)]
        data: Vec<u8>,
    }
    writes(&Datagram { len: 0, sum: 0, data: vec![0, 1] }, &[0, 2, 0xFF, 0xF9, 0, 1]);
    writes(&Datagram { len: 0, sum: 0, data: vec![0xFF, 0xFA] }, &[0, 2, 0xFF, 0xFF, 0xFF, 0xFA]);
}

#[test]
fn a_sum_may_be_digits_or_bits_or_converted() {
    #[derive(Debug, Unit, Encode)]
    #[prefix("$")]
    struct Sentence {
        #[regex("[A-Z]*")]
        text: String,
        #[prefix("*")]
        #[size(2)]
        #[radix(16)]
        #[checksum(XOR, from = text, to = text)]
        #[encode(upper)]
        sum: u8,
    }
    writes(&Sentence { text: "AK".into(), sum: 0 }, b"$AK*0A");

    #[derive(Debug, Unit, Encode)]
    struct Short(
        u8,
        #[radix(10)]
        #[checksum(SUM)]
        u8,
    );
    #[derive(Debug, Unit, Encode)]
    struct Sized(#[size(prefix = u8)] Short);
    writes(&Sized(Short(b'{', 0)), b"\x04{123");

    #[derive(Debug, Unit, Encode)]
    struct Other {
        value: u8,
        #[bits(4)]
        #[checksum(SUM, to = value)]
        low: u8,
        #[bits(4)]
        rest: u8,
        #[checksum(XOR)]
        #[convert(|sum: u8| sum.to_string())]
        shown: String,
    }
    writes(&Other { value: 0x13, low: 0, rest: 1, shown: String::new() }, &[0x13, 0x31, 0x22]);
}

#[test]
fn checks_see_the_computed_sum_and_a_stored_one_is_not_checked() {
    #[derive(Debug, Unit, Encode)]
    struct Checked {
        value: u8,
        #[checksum(SUM)]
        #[requires(self.sum < 10, "the sum is {}", self.sum)]
        sum: u8,
    }
    writes(&Checked { value: 1, sum: 99 }, &[1, 1]);
    refused(&Checked { value: 10, sum: 0 }, "Checked.sum", 1);

    #[derive(Debug, Unit, Encode)]
    struct Stored(
        u8,
        #[checksum(SUM)]
        #[encode(stored)]
        u8,
    );
    assert_eq!(Stored(1, 9).encode_to_vec().unwrap(), [1, 9]);
}

#[test]
fn variants_and_recursive_units_have_sums_of_their_own() {
    #[derive(Debug, Unit, Encode)]
    #[switch(tag = u8)]
    enum Tree {
        #[case(1)]
        Leaf(u8, #[checksum(checksum::FLETCHER_8)] [u8; 2]),
        #[case(2)]
        Node(#[size(prefix = u8)] Box<Tree>, #[checksum(SUM)] u8),
    }
    writes(&Tree::Node(Box::new(Tree::Leaf(5, [0; 2])), 0), &[2, 4, 1, 5, 6, 7, 25]);
    same::<Tree>(&[2, 7, 2, 4, 1, 5, 6, 7, 25, 59]);
}

#[test]
fn an_encoder_sums_a_long_range_once() {
    #[derive(Debug, Unit, Encode)]
    struct Chunk {
        #[checksum(CRC_32_ISO_HDLC, from = data, to = data)]
        early: u32,
        #[size(prefix = u32)]
        data: Vec<u8>,
        #[checksum(CRC_32_ISO_HDLC)]
        late: u32,
    }
    let chunk = Chunk { early: 0, data: vec![7; 300_000], late: 0 };
    let bytes = in_pieces(&chunk, 16);
    assert_eq!(bytes, chunk.encode_to_vec().unwrap());
    assert_eq!(Chunk::parse(&bytes).unwrap().data, chunk.data);
}
