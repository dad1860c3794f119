//! What goes wrong in other parsers with lengths and with streaming.

use parse_runtime::ErrorKind::{Conversion, Length, Limit, NoProgress, TooLong, Truncated};
use parse_runtime::testing::{parse, parse_prefix, stream};
use parse_runtime::{Error, Parser, Unit};
use tests::{decided_after, fails, log, take_log};

// Pitfall 3.
#[test]
fn the_end_of_a_huge_window_does_not_wrap() {
    #[derive(Unit, Debug, PartialEq)]
    struct Inner(u8);
    #[derive(Unit, Debug, PartialEq)]
    struct Outer(u8, u64, #[size(self.1)] Inner);
    fails(parse::<Outer>(b"\x00\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01"), Length, 9, "Outer.2");
}

// Pitfall 4.
#[test]
fn a_long_hexadecimal_number_does_not_wrap() {
    #[derive(Unit, Debug, PartialEq)]
    #[suffix("\r\n")]
    struct Size(#[radix(16)] u64);
    assert_eq!(parse(b"ffffffffffffffff\r\n"), Ok(Size(u64::MAX)));
    fails(parse::<Size>(b"10000000000000000\r\n"), Conversion, 16, "Size.0");
}

// Pitfall 5.
#[test]
fn a_length_is_adjusted_before_it_is_limited() {
    #[derive(Unit, Debug, PartialEq)]
    struct Frame {
        len: u32,
        #[size(self.len - 4)]
        #[max_size(10)]
        body: Vec<u8>,
    }
    assert_eq!(parse(b"\0\0\0\x0E0123456789"), Ok(Frame { len: 14, body: b"0123456789".into() }));
    fails(parse::<Frame>(b"\0\0\0\x0F01234567890"), TooLong, 4, "Frame.body");
    assert_eq!(decided_after::<Frame>(b"\0\0\0\x0F01234567890"), Some(4));
    fails(parse::<Frame>(b"\0\0\0\x03"), Length, 4, "Frame.body");
}

// Pitfall 6.
#[test]
fn deep_nesting_meets_the_depth_limit() {
    #[derive(Unit, Debug, PartialEq)]
    enum Value {
        #[prefix("(")]
        #[suffix(")")]
        Bracket(Box<Value>),
        #[prefix("x")]
        X,
    }
    assert_eq!(parse(b"((x))"), Ok(Value::Bracket(Box::new(Value::Bracket(Box::new(Value::X))))));
    let input = vec![b'('; 100_000];
    let error = parse::<Value>(&input[..140]).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (Limit, 129));
    assert_eq!(Value::parse(&input), Err(error.clone()));
    assert_eq!(Parser::<Value>::new().feed(&mut &input[..]), Err(error));
}

// Pitfall 7.
#[test]
fn an_empty_element_does_not_repeat_for_ever() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(on: bool)]
    struct Switched(#[when(on)] Option<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct All(#[args(false)] Vec<Switched>);
    fails(parse::<All>(&[0]), NoProgress, 0, "All.0");
}

// Pitfall 8.
#[test]
fn what_follows_a_unit_is_not_consumed() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line(#[until("\r\n")] String);
    assert_eq!(parse_prefix(b"aaa\r\nREST"), Ok((Line("aaa".into()), &b"REST"[..])));
    let (mut parser, mut chunk) = (Parser::<Line>::new(), &b"aaa\r\nREST"[..]);
    assert_eq!(parser.feed(&mut chunk), Ok(Some(Line("aaa".into()))));
    assert_eq!((parser.carried(), chunk), (&b""[..], &b"REST"[..]));
}

// Pitfall 9.
#[test]
fn finished_lines_are_seen_before_the_rest_arrives() {
    #[derive(Unit)]
    struct Header(#[until(": ")] String, #[until("\r\n")] String);
    #[derive(Unit)]
    #[suffix("\r\n")]
    struct Head(#[foreach(|header| log(format!("{}={}", header.0, header.1)))] Vec<Header>);
    let mut parser = Parser::<Head>::new();
    assert!(parser.feed(&mut &b"A: 1\r\nB"[..]).unwrap().is_none());
    assert_eq!((take_log(), parser.partial().map(|head| head.0.len())), ("A=1".into(), Some(1)));
    assert!(parser.feed(&mut &b": 2\r\n\r\n"[..]).unwrap().is_some());
    assert_eq!(take_log(), "B=2");
}

// Pitfall 10.
#[test]
fn a_pause_is_not_the_end_of_a_repetition() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("apple")]
    struct Apple;
    #[derive(Unit, Debug, PartialEq)]
    struct Apples(Vec<Apple>);
    assert_eq!(decided_after::<Apples>(b"appleapple"), None);
    assert_eq!(parse(b"appleapple"), Ok(Apples(vec![Apple, Apple])));
    fails(parse::<Apples>(b"appleapp"), Truncated, 8, "Apples.0[1]");
}

// Pitfall 11.
#[test]
fn a_cut_number_is_reported_where_the_input_ends() {
    let error = parse::<u32>(&[0x12]).unwrap_err();
    assert_eq!(error.to_string(), "input ends too early at offset 1: expected u32");
    assert_eq!(decided_after::<u32>(&[0x12, 0, 0, 0, 0]), Some(4));
}

// Pitfall 12.
#[test]
fn empty_and_late_feeds_are_harmless() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("hi")]
    struct Hi;
    assert_eq!(parse(b"hi"), Ok(Hi));
    let mut parser = Parser::<Hi>::new();
    for (chunk, unit) in [("", None), ("h", None), ("", None), ("i", Some(Hi)), ("", None)] {
        assert_eq!(parser.feed(&mut chunk.as_bytes()), Ok(unit));
    }
    assert_eq!((parser.finish(), parser.finish()), (Ok(None), Ok(None)));
    assert_eq!(parser.feed(&mut &b"hi"[..]), Ok(Some(Hi)));
}

// Pitfall 13.
#[test]
fn a_window_is_complete_though_the_stream_is_not() {
    #[derive(Unit, Debug, PartialEq)]
    struct Sized(#[size(prefix = u8)] u32);
    let input = [2, 0xAA, 0xBB, 0xCC, 0xDD];
    fails(parse::<Sized>(&input), Truncated, 3, "Sized.0");
    assert_eq!(decided_after::<Sized>(&input), Some(3));
}

// Pitfall 17.
#[test]
fn an_overlong_line_gives_one_error() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line {
        #[catch(thru = "\n")]
        #[max_size(5)]
        #[until("\n")]
        text: Result<String, Error>,
    }
    let (lines, error) = stream::<Line>(b"toolong\nok\nfour\n");
    let lines: Vec<_> = lines.into_iter().map(|line| line.text.map_err(|error| error.kind())).collect();
    assert_eq!((lines, error), (vec![Err(TooLong), Ok("ok".into()), Ok("four".into())], None));
}
