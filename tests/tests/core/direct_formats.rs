//! The direct reader on the forms for serial lines and records.

use std::ffi::CString;

use parse_runtime::ErrorKind::{Capacity, Limit, Mismatch};
use parse_runtime::testing::{parse, stream};
use parse_runtime::{Limits, Options, Parser, Span, Unit, checksum};
use tests::{Blind, fails};

use crate::direct::agrees;
use crate::waiting::shows_the_same;

#[test]
fn text_in_each_character_set() {
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    struct Names {
        #[size(3, padded = b' ')]
        #[charset(latin1)]
        short: heapless::String<4>,
        #[until(0_u16)]
        #[charset(utf16)]
        wide: String,
        #[count(prefix = u8)]
        #[charset(encoding_rs::SHIFT_JIS)]
        japanese: Box<str>,
        #[charset(lossy)]
        rest: String,
    }

    agrees::<Names>(b"\xE9a a\0\0\x01\x3D\xD8\0\xDE\0\0\x02\x83\x41b\xC3");
}

#[derive(Unit, Debug, PartialEq)]
#[prefix("=")]
struct Setting(#[matches(1..)] u8, u16);

#[test]
fn elements_that_are_given_back() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line {
        #[backtrack]
        #[separator(",")]
        #[count(1..4)]
        settings: Vec<Setting>,
        #[backtrack]
        last: Option<Setting>,
        #[backtrack]
        numbers: Vec<u16>,
        rest: Vec<u8>,
    }

    agrees::<Line>(b"=\x01ab,=\x02cd,=\0e");
    agrees::<Line>(b"=\x01ab=\x02cdefg");
    shows_the_same::<Line>(b"=\x01ab,=\x02cd,=\0e");
}

#[test]
fn a_failure_that_stands_is_not_taken_for_the_end_of_a_list() {
    #[derive(Unit, Debug, PartialEq)]
    struct Name(#[size(prefix = u8)] heapless::Vec<u8, 1>);
    #[derive(Unit, Debug, PartialEq)]
    struct Names(#[backtrack] Vec<Name>, Vec<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct Bound(#[commit] u8, #[matches(1)] u8);
    #[derive(Unit, Debug, PartialEq)]
    struct MaybeBound(#[backtrack] Option<Bound>, Vec<u8>);

    fails(parse::<Names>(b"\x01a\x09bc"), Capacity, 4, "Names.0[1].0");
    fails(parse::<MaybeBound>(b"ab"), Mismatch, 1, "MaybeBound.0.1");
}

#[test]
fn an_attempt_must_fit_the_carry_even_in_one_chunk() {
    #[derive(Unit, Debug, PartialEq)]
    struct Long(#[backtrack] Option<([u16; 30], Setting)>, u8);

    let mut parser = Parser::<Long>::with_limits(Limits::new().carried_bytes(40));
    assert_eq!(parser.feed(&mut &[7; 70][..]).map_err(|error| error.kind()), Err(Limit));
}

#[derive(Unit, Debug, PartialEq)]
struct Table {
    #[size(prefix = u8)]
    strings: Span,
    offset: u8,
    #[parse_at(self.offset, within = self.strings)]
    #[until(0)]
    name: String,
    #[parse_at(0, within = self.strings)]
    first: CString,
    #[size(2, padded = 0)]
    #[blank(Span::default())]
    empty: Span,
}

#[test]
fn spans_count_from_the_start_of_the_stream() {
    let table = b"\x05a\0bc\0\x02\0\0";
    agrees::<Table>(table);
    shows_the_same::<Table>(&table.repeat(3));
    let (tables, _) = stream::<Table>(&table.repeat(2));
    assert_eq!((tables[1].strings.range(), &*tables[1].name, tables[1].empty.range()), (10..15, "bc", 16..16));
}

#[test]
fn zeros_after_a_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Status {
        time: u32,
        #[size(4, padded)]
        #[until(0)]
        name: String,
        levels: [u16; 20],
        is_armed: bool,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Message(#[size(prefix = u8, zero_extend)] Status, u8);

    agrees::<Message>(b"\x01a!");
    agrees::<Message>(b"\x06abcdef!");
    agrees::<Message>(&[&[50][..], &[1; 51]].concat());
}

#[test]
fn what_ends_with_the_window_sees_no_zeros() {
    #[derive(Unit, Debug, PartialEq)]
    struct Open(u16, Vec<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct AtMost(
        u16,
        #[size(3)]
        #[eod]
        Vec<u8>,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Extended<T>(#[size(prefix = u8, zero_extend)] T);

    assert_eq!(parse(b"\x01\x01"), Ok(Extended(Open(256, vec![]))));
    assert_eq!(parse(b"\x03\0\x01a"), Ok(Extended(AtMost(1, b"a".into()))));
}

#[derive(Unit, Debug, PartialEq)]
#[synchronize]
#[frame(b"~~")]
struct Packet(u8, #[align_to(2)] u8, #[eod] Vec<u8>, #[checksum(checksum::XOR)] u8);

#[test]
fn the_frame_of_an_item() {
    #[derive(Unit, Debug, PartialEq)]
    #[frame(0)]
    #[eod]
    struct Lenient(u8);

    agrees::<Packet>(b"~~~~\x01\x02\x04~\x79~~");
    agrees::<Lenient>(b"\0ab\0");
    agrees::<Lenient>(b"ab");
    shows_the_same::<Packet>(b"~~\x01\x02\x04\x07~~bad~~~~\x01\x01\x01\x01~~~~");
}

#[test]
fn a_frame_that_a_gap_has_cut_is_dropped_though_its_rest_would_parse() {
    macro_rules! after_a_gap {
        ($parser:expr, $before:expr) => {{
            let mut parser = $parser;
            let mut chunk: &[u8] = $before;
            while parser.feed(&mut chunk).unwrap().is_some() {}
            parser.gap(3).unwrap();
            (parser.feed(&mut &b"\x01\x01\x01\x01~~\x02\x02\x02\x02~~"[..]), parser.skipped())
        }};
    }

    for before in [&b""[..], b"~~", b"\x01\x02\x04\x07~~", b"\x01"] {
        let by_machine = after_a_gap!(Options::new().observer(Blind).parser::<Packet>(), before);
        assert_eq!(after_a_gap!(Parser::<Packet>::new(), before), by_machine, "{before:?}");
        assert_eq!(by_machine.0, Ok(Some(Packet(2, 2, vec![], 2))), "{before:?}");
    }
}

#[test]
fn what_remains_of_a_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Left(u8, #[value(cx.remaining())] Option<u64>, #[when(cx.remaining() >= Some(2))] Option<u16>);
    #[derive(Unit, Debug, PartialEq)]
    struct Record(Left, #[size(prefix = u8)] Left, #[frame(0)] Left);

    agrees::<Record>(b"a\x03bcde\0");
    shows_the_same::<Record>(b"a\x03bcde\0a\x01bc\0");
}
