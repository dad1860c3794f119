//! `#[unit(bits)]`.

use parse_runtime::ErrorKind::{Conversion, Length, Offset};
use parse_runtime::testing::{parse, snapshots};
use parse_runtime::{Unit, checksum};
use tests::{ended, fails};

/// The bytes of these binary digits, with zeros to fill the last.
fn bits(digits: &str) -> Vec<u8> {
    let digits: Vec<u8> = digits.bytes().filter(|digit| *digit != b' ').map(|digit| digit - b'0').collect();
    digits.chunks(8).map(|byte| byte.iter().fold(0, |byte, bit| byte << 1 | bit) << (8 - byte.len())).collect()
}

#[derive(Unit, Debug, PartialEq)]
#[unit(bits, snapshot)]
#[switch(tag = u16, bits = 12)]
enum Message {
    #[case(5)]
    Cells {
        satellites: u8,
        smoothed: bool,
        #[bits(self.satellites.count_ones())]
        mask: u8,
        #[count(self.mask.count_ones())]
        #[bits(5)]
        ranges: heapless::Vec<i32, 8>,
        #[when(self.smoothed)]
        #[golomb]
        interval: Option<u32>,
    },
    #[case(_)]
    Other,
}

#[test]
fn numbers_start_at_any_bit_and_the_last_byte_is_skipped() {
    let input = [bits("000000000101 00000111 1 101 00011 11111 00100"), bits("000000000001")].concat();
    let ranges = heapless::Vec::from_slice(&[3, -1]).unwrap();
    let cells = Message::Cells { satellites: 7, smoothed: true, mask: 5, ranges, interval: Some(3) };
    assert_eq!(ended(snapshots(&input)), Ok(vec![cells, Message::Other]));
}

#[test]
fn a_unit_inside_takes_the_order_and_offsets_count_bits() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    struct Inner(#[bits(3)] u8, #[value(cx.offset())] u64);

    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    #[bit_order(lsb0)]
    struct Outer(
        bool,
        [Inner; 2],
        #[skip(2)] u8,
        #[align_to(8)]
        #[size(2)]
        String,
        #[value(cx.offset())] u64,
    );

    let outer = Outer(true, [Inner(2, 3), Inner(7, 3)], 0x81, "ok".into(), 40);
    assert_eq!(parse(b"\x75\x02\x01ok"), Ok(outer));
}

#[test]
fn golomb_codes_are_signed_listed_and_bounded() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    struct Codes(
        #[count(prefix = u8, golomb)]
        #[golomb]
        Vec<i8>,
        #[golomb] [u8; 2],
    );

    assert_eq!(parse(&bits("00100 1 010 011 1 00111")), Ok(Codes(vec![0, 1, -1], [0, 6])));
    fails(parse::<Codes>(&[0x80, 0, 0, 0]), Conversion, 0, "Codes.1");
}

#[test]
fn a_list_with_no_end_goes_on_while_an_element_fits() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    struct Samples(
        #[size(2)]
        #[bits(5)]
        Vec<u8>,
        bool,
        Vec<u16>,
    );

    let input = [bits("00001 00010 00011"), bits("1 0000000000000111")].concat();
    assert_eq!(parse(&input), Ok(Samples(vec![1, 2, 3], true, vec![7])));
}

#[test]
fn bytes_must_start_at_a_byte_and_a_width_must_fit() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    #[prefix(0xD3)]
    struct Mixed(
        u8,
        #[bits(self.0)] u8,
        #[until(0)] String,
        #[bits(8)]
        #[checksum(checksum::XOR)]
        u8,
    );

    assert_eq!(parse(b"\xD3\0a\0\xB2"), Ok(Mixed(0, 0, "a".into(), 0xB2)));
    fails(parse::<Mixed>(b"\xD3\x03a\0\0"), Offset, 2, "Mixed.2");
    fails(parse::<Mixed>(b"\xD3\x09a\0\0"), Length, 2, "Mixed.1");
}
