//! Groups of bit fields in a unit of bytes.

use parse_runtime::testing::{parse, snapshots, stream};
use parse_runtime::{Unit, checksum};
use tests::ended;

#[test]
fn bits_on_an_array_are_for_each_element() {
    type Flags = [bool; 3];

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[bit_order(lsb0)]
    struct Channels(
        #[prefix(0x0F)]
        #[bits(11)]
        [u16; 2],
        #[bits(1)] Flags,
        #[bits(7)] i8,
    );

    let word: u32 = 1 | 0x7FE << 11 | 0b101 << 22 | 0x7F << 25;
    let input = [&[0x0F][..], &word.to_le_bytes()].concat();
    assert_eq!(ended(snapshots(&input)), Ok(vec![Channels([1, 0x7FE], [true, false, true], -1)]));
}

#[test]
fn a_group_may_be_long_and_hold_computed_fields() {
    #[derive(Unit, Debug, PartialEq)]
    struct Long {
        #[skip(1)]
        #[bits(4)]
        high: u8,
        #[value(self.high * 2)]
        doubled: u8,
        #[bits(128)]
        middle: u128,
        #[bits(4)]
        #[convert(|raw: u8| raw + 1)]
        low: u8,
        #[bits(24)]
        #[checksum(checksum::SUM, from = high)]
        sum: u32,
    }

    let input = [&[9, 0x38][..], &[0; 15], &[0x12, 0, 0, 0x4A]].concat();
    assert_eq!(parse(&input), Ok(Long { high: 3, doubled: 6, middle: 1 << 127 | 1, low: 3, sum: 0x4A }));
}

#[test]
fn a_catch_all_keeps_its_tag() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Kind {
        #[case(0)]
        Query,
        #[case(other)]
        Other(#[value(other)] u8),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Kinds(#[bits(4)] Kind, #[bits(4)] Kind);

    assert_eq!(parse(b"\x09"), Ok(Kinds(Kind::Query, Kind::Other(9))));
}

#[test]
fn bits_that_match_are_a_token_that_loses_to_any_other() {
    #[derive(Unit, Debug, PartialEq)]
    enum Operation {
        Run(
            #[bits(2)]
            #[matches(3)]
            u8,
            #[bits(6)] u8,
        ),
        #[prefix(0xFE)]
        Colour(u8),
        Small(
            #[bits(1)]
            #[matches(false)]
            bool,
            #[bits(7)] u8,
        ),
        Late(
            #[bits(2)]
            #[matches(1..=2)]
            u8,
            #[bits(14)] u16,
        ),
    }

    let expected = [Operation::Run(3, 1), Operation::Colour(7), Operation::Small(false, 0x41), Operation::Late(2, 5)];
    assert_eq!(ended(stream(b"\xC1\xFE\x07\x41\x80\x05")), Ok(Vec::from(expected)));
}

#[test]
fn a_bit_field_that_fails_stays_blank_after_a_search() {
    #[derive(Unit, Debug, PartialEq)]
    struct Record(
        #[bits(4)] u8,
        #[bits(4)]
        #[matches(1)]
        u8,
        #[synchronize]
        #[prefix("$")]
        u8,
    );

    assert_eq!(parse(b"\x27$\x05"), Ok(Record(2, 0, 5)));
}

#[test]
fn a_unit_that_a_hook_ends_inside_a_group_takes_the_rest_of_it() {
    #[derive(Unit, Debug, PartialEq)]
    #[tap(|raw| self.raw.extend_from_slice(raw))]
    struct Samples {
        #[var]
        raw: Vec<u8>,
        #[bits(3)]
        #[hook(if self.first == [0, 0] { cx.finish() })]
        first: [u8; 2],
        #[bits(10)]
        second: u16,
        last: u8,
    }

    let short = Samples { raw: vec![3, 0xFF], first: [0, 0], second: 0, last: 0 };
    let long = Samples { raw: vec![4, 1, 2], first: [0, 1], second: 1, last: 2 };
    assert_eq!(parse(&[3, 0xFF, 4, 1, 2]), Ok(vec![short, long]));
}
