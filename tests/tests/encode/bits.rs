//! Groups of bits, and bit streams.

use parse_runtime::{Encode, U24, Unit, checksum};

use super::{refused, same, writes};

#[test]
fn a_group_may_hold_arrays_and_enums_that_keep_their_tag() {
    #[derive(Debug, Unit, Encode)]
    #[switch(tag = u8)]
    enum Kind {
        #[case(1)]
        One,
        #[case(tag)]
        Other(#[value(tag)] u8),
    }
    #[derive(Debug, Unit, Encode)]
    #[bit_order(lsb0)]
    struct Channels(#[bits(11)] [u16; 2], #[bits(2)] Kind);
    writes(&Channels([0x7FF, 1], Kind::Other(2)), &[0xFF, 0x0F, 0x80]);
    refused(&Channels([0x800, 1], Kind::One), "Channels.0", 0);
    refused(&Channels([0, 1], Kind::Other(1)), "Channels.1", 2);
}

#[test]
fn a_stream_solves_its_counts_and_flags() {
    #[derive(Debug, Unit, Encode)]
    #[unit(bits)]
    #[switch(tag = u16, bits = 12)]
    enum Message {
        #[case(1077)]
        Cells {
            #[bits(3)]
            count: u8,
            smoothed: bool,
            #[count(self.count)]
            #[bits(5)]
            ranges: heapless::Vec<i32, 8>,
            #[when(self.smoothed)]
            #[golomb]
            interval: Option<u32>,
        },
    }
    let message = Message::Cells { count: 0, smoothed: false, ranges: [-1, 1].into(), interval: Some(3) };
    writes(&message, &[0x43, 0x55, 0xF8, 0x48]);
}

#[test]
fn golomb_codes_reach_the_ends_of_their_types() {
    #[derive(Debug, PartialEq, Unit, Encode)]
    #[unit(bits)]
    struct Codes(
        #[golomb] u8,
        #[golomb] i8,
        #[count(prefix = u8, golomb)]
        #[golomb]
        Vec<u128>,
    );
    writes(&Codes(0, -1, vec![1]), &[0b1011_0100, 0b1000_0000]);
    let ends = Codes(u8::MAX, i8::MIN, vec![u128::MAX, 0]);
    assert_eq!(Codes::parse(&ends.encode_to_vec().unwrap()).unwrap(), ends);
}

#[test]
fn numbers_and_units_start_at_any_bit_in_the_order_of_the_stream() {
    #[derive(Debug, PartialEq, Unit, Encode)]
    #[unit(bits)]
    struct Inner(#[bits(3)] u8, #[requires(cx.offset() == 4)] bool);
    #[derive(Debug, PartialEq, Unit, Encode)]
    #[unit(bits)]
    #[bit_order(lsb0)]
    struct Outer {
        flag: bool,
        inner: Box<Inner>,
        numbers: (u16, [U24; 1], f32),
        #[count(prefix = u8, bits = 2)]
        list: Vec<Inner>,
        #[skip(9)]
        #[align_to(4)]
        last: bool,
    }
    let numbers = (0x1234, [U24(5)], 1.5);
    let outer = Outer { flag: true, inner: Box::new(Inner(4, true)), numbers, list: vec![Inner(1, false)], last: true };
    let bytes = outer.encode_to_vec().unwrap();
    assert_eq!((bytes.len(), bytes[0]), (12, 0b1001_1001));
    assert_eq!(Outer::parse(&bytes).unwrap(), outer);
    same::<Outer>(&bytes);
}

#[test]
fn bytes_in_a_stream_must_start_at_one() {
    #[derive(Debug, Unit, Encode)]
    #[unit(bits)]
    struct Mixed {
        width: u8,
        #[bits(self.width)]
        len: u8,
        #[size(self.len)]
        text: String,
        #[size(prefix = u8)]
        flags: (bool, bool),
        #[checksum(checksum::XOR)]
        sum: u8,
    }
    let mixed = |width| Mixed { width, len: 0, text: "a".into(), flags: (false, true), sum: 0 };
    writes(&mixed(8), &[8, 1, b'a', 1, 0x40, 0x29]);
    refused(&mixed(7), "Mixed.text", 1);
}

#[test]
fn the_spare_bits_must_not_hold_another_element() {
    #[derive(Debug, Unit, Encode)]
    #[unit(bits)]
    struct Samples(#[bits(3)] Vec<u8>);
    writes(&Samples(vec![7, 1]), &[0b1110_0100]);
    refused(&Samples(vec![7]), "Samples.0", 0);
}
