//! Parsing from other bytes, at other offsets, and moving for good.

use parse_runtime::ErrorKind::{Limit, Offset, Truncated};
use parse_runtime::Unit;
use parse_runtime::testing::{parse, parse_prefix, stream};
use tests::fails;

#[test]
fn parse_from_reads_an_earlier_field() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pair(u8, #[until(";")] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Wrapped(#[size(prefix = u8)] Vec<u8>, #[parse_from(&self.0)] Pair, u8);
    assert_eq!(parse(b"\x04\x01a;.z"), Ok(Wrapped(b"\x01a;.".into(), Pair(1, "a".into()), b'z')));
    fails(parse::<Wrapped>(b"\x02\x01a;"), Truncated, 3, "Wrapped.1.1");
}

#[derive(Unit, Debug, PartialEq)]
struct Pointer(
    u8,
    #[parse_at(self.0)]
    #[until(";")]
    String,
    u8,
);

#[test]
fn parse_at_counts_from_the_start_of_its_unit() {
    assert_eq!(parse_prefix(b".\x03zyab;"), Ok(((b'.', Pointer(3, "ab".into(), b'z')), &b"yab;"[..])));
    assert_eq!(
        stream(b"\0;\x02a\x01;"),
        (vec![Pointer(0, "\0".into(), b';'), Pointer(2, "\x01".into(), b'a'), Pointer(1, String::new(), b';')], None)
    );
}

#[test]
fn an_offset_out_of_range_is_an_error() {
    #[derive(Unit, Debug, PartialEq)]
    struct Windowed(#[size(2)] Pointer, Vec<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct Far(u8, #[parse_at(u64::MAX)] u8);
    fails(parse::<Pointer>(b"\x09ab;"), Offset, 1, "Pointer.1");
    fails(parse::<Windowed>(b"\x03zab;"), Offset, 1, "Windowed.0.1");
    fails(parse::<(u8, Far)>(b"abc"), Offset, 2, ".1.1");
}

#[derive(Unit, Debug, PartialEq)]
#[switch(tag = u8)]
enum Name {
    #[case(0)]
    Root,
    #[case(len @ 1..0x80)]
    Label(#[size(len)] String, Box<Name>),
    #[case(pointer)]
    Pointer(#[parse_at(from_origin = pointer & 0x7F)] Box<Name>),
}

#[derive(Unit, Debug, PartialEq)]
#[unit(origin)]
struct Names(Name, #[size(prefix = u8)] Name);

#[test]
fn from_origin_reaches_out_of_a_window() {
    let label = |text: &str, rest| Name::Label(text.into(), Box::new(rest));
    let names = || Names(label("a", Name::Root), label("b", Name::Pointer(Box::new(label("a", Name::Root)))));
    assert_eq!(stream(&b"\x01a\0\x03\x01b\x80".repeat(2)), (vec![names(), names()], None));
    assert_eq!(parse::<Name>(b"\x80").unwrap_err().kind(), Offset);
}

#[test]
fn a_loop_of_offsets_is_an_error() {
    #[derive(Unit, Debug, PartialEq)]
    struct Back(u8, #[seek(0)] ());
    #[derive(Unit, Debug, PartialEq)]
    struct Forever(#[until(|back| back.0 == 0)] parse_runtime::Discard<Back>);
    assert_eq!(parse::<Names>(b"\x01a\x80").unwrap_err().kind(), Limit);
    assert!(Forever::parse(&[1]).is_err());
}

#[test]
fn from_end_counts_back_from_the_end_of_the_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Trailer(#[parse_at(from_end = 1)] u8, #[size(self.0)] String, #[seek(from_end = 0)] ());
    #[derive(Unit, Debug, PartialEq)]
    struct Two(#[size(4)] Trailer, Trailer);
    assert_eq!(parse(b"ab.\x02c...\x01"), Ok(Two(Trailer(2, "ab".into(), ()), Trailer(1, "c".into(), ()))));
    fails(parse::<Two>(b"ab.\x02"), Offset, 4, "Two.1.0");
}

#[test]
fn seek_moves_for_good_in_both_directions() {
    #[derive(Unit, Debug, PartialEq)]
    struct Jumps(u8, #[seek(self.0)] u8, #[seek(1)] u8, u8);
    let input = [&[60, 1, 2][..], &[0; 57], &[9]].concat();
    assert_eq!(parse_prefix(&input), Ok((Jumps(60, 9, 1, 2), &input[3..])));
    fails(parse::<Jumps>(&input[..50]), Offset, 1, "Jumps.1");
}

#[test]
fn a_cut_in_a_visit_beyond_a_window_does_not_move_its_end() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pointer(u8, #[parse_at(from_origin = self.0)] [u8; 2]);
    #[derive(Unit, Debug, PartialEq)]
    struct Wrapped(#[size(1)] Pointer, u8);
    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct File(#[size(1)] Pointer, #[size(3)] (u8, Wrapped), Vec<u8>);
    let file = File(Pointer(6, *b"ef"), (b'a', Wrapped(Pointer(5, *b"de"), b'b')), b"cdef".into());
    assert_eq!(parse(b"\x06a\x05bcdef"), Ok(file));
}
