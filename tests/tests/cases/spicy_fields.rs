//! Spicy's hooks, plain fields, sizes and delimiters.

use parse_runtime::ErrorKind::{Mismatch, Rejected, TooLong, Trailing, Truncated};
use parse_runtime::testing::{parse, parse_prefix};
use parse_runtime::{Parser, Unit};
use tests::{fails, log, logged, take_log};

#[derive(Unit, Debug, PartialEq)]
#[on_init(log("outer init"))]
#[on_done(log("outer done"))]
#[on_error(|_| log(format!("outer error {:?} {:?}", self.x, self.y.v)))]
struct Outer {
    #[literal("abc")]
    #[hook(log("x"))]
    x: String,
    #[hook(log("y"))]
    y: Inner,
}

#[derive(Unit, Debug, PartialEq)]
#[on_init(log("inner init"))]
#[on_done(log("inner done"))]
#[on_error(|_| log("inner error"))]
struct Inner {
    #[literal("def")]
    #[hook(log("v"))]
    v: String,
}

// Spicy case S1.
#[test]
fn nested_hooks_run_in_order() {
    let (result, hooks) = logged::<Outer>(b"abcdef");
    assert_eq!(result, Ok(Outer { x: "abc".into(), y: Inner { v: "def".into() } }));
    assert_eq!(hooks, "outer init, x, inner init, v, inner done, y, outer done");
}

// Spicy case S2.
#[test]
fn error_hooks_run_from_the_inside_out() {
    let (result, hooks) = logged::<Outer>(b"abcXYZ");
    fails(result, Mismatch, 3, "Outer.y.v");
    assert_eq!(hooks, r#"outer init, x, inner init, inner error, outer error "abc" """#);
}

// Spicy case S3.
#[test]
fn conditional_fields_stay_absent() {
    #[derive(Unit, Debug, PartialEq)]
    struct Record {
        flag: i8,
        n: u8,
        #[when(self.flag != 0)]
        #[size(self.n - 1)]
        x: Option<Vec<u8>>,
        #[when(self.flag != 0)]
        y: Option<u8>,
        z: u8,
    }
    let absent = Record { flag: 0, n: 2, x: None, y: None, z: 3 };
    assert_eq!(parse_prefix(&[0, 2, 3, 4, 5]), Ok((absent, &[4, 5][..])));
    fails(parse::<Record>(&[0, 2, 3, 4, 5]), Trailing, 3, "Record");
    assert_eq!(parse(&[1, 2, 3, 4, 5]), Ok(Record { flag: 1, n: 2, x: Some(vec![3]), y: Some(4), z: 5 }));
}

// Spicy case S4.
#[test]
fn requires_sees_the_converted_value() {
    #[derive(Debug, Default, PartialEq)]
    enum Letter {
        #[default]
        Blank,
        X,
        Y,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[on_error(|_| log(format!("{} {:?} {:?}", self.x, self.y, self.z)))]
    struct Three {
        #[requires(self.x == 1)]
        x: u8,
        #[convert(|raw: u8| if raw == 1 { Letter::X } else { Letter::Y })]
        #[requires(self.y == Letter::X, "y must be one")]
        y: Letter,
        #[convert(|raw: u8| if raw == 1 { Letter::X } else { Letter::Y })]
        #[requires(self.z == Letter::X)]
        z: Letter,
    }
    assert_eq!(parse(&[1, 1, 1]), Ok(Three { x: 1, y: Letter::X, z: Letter::X }));
    for (input, offset, path, seen) in [
        ([2, 1, 1], 0, "Three.x", "2 Blank Blank"),
        ([1, 2, 1], 1, "Three.y", "1 Y Blank"),
        ([1, 1, 2], 2, "Three.z", "1 X Y"),
    ] {
        let (result, hooks) = logged::<Three>(&input);
        fails(result, Rejected, offset, path);
        assert_eq!(hooks, seen);
    }
    assert_eq!(Three::parse(&[1, 2, 1]).unwrap_err().message().to_string(), "y must be one");
}

// Spicy case S5.
#[test]
fn a_field_overrides_the_byte_order_of_its_unit() {
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    struct Four(
        u32,
        #[byte_order(little)] u32,
        #[byte_order(parse_runtime::ByteOrder::Big)] u32,
        #[byte_order(big)] u32,
    );
    assert_eq!(parse(&[1, 2, 3, 4].repeat(4)), Ok(Four(0x0403_0201, 0x0403_0201, 0x0102_0304, 0x0102_0304)));
}

// Spicy case S6.
#[test]
fn a_bitfield_counts_from_either_end() {
    #[derive(Unit, Debug, PartialEq)]
    #[bitfield(u16)]
    #[bit_order(msb0)]
    struct High(#[bits(0)] u8, #[bits(1..=2)] u8);
    #[derive(Unit, Debug, PartialEq)]
    #[bitfield(u16)]
    #[bit_order(lsb0)]
    struct Low(#[bits(0)] u8, #[bits(1..=2)] u8);
    #[derive(Unit, Debug, PartialEq)]
    #[bitfield(u16)]
    struct Unspecified(#[bits(0)] u8, #[bits(1..=2)] u8);
    assert_eq!(parse(&[0x40, 1].repeat(3)), Ok((High(0, 2), Low(1, 0), Unspecified(1, 0))));
}

// Spicy case S7.
#[test]
fn a_delimiter_is_consumed_and_stored_on_request() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("abc")]
    struct Two {
        #[until("def")]
        p: String,
        #[until_including("def")]
        q: String,
    }
    let two = Two { p: "12345".into(), q: "12345ddef".into() };
    assert_eq!(parse_prefix(b"abc12345def12345ddefXX"), Ok((two, &b"XX"[..])));
    fails(parse::<Two>(b"abc12345de"), Truncated, 10, "Two.p");
}

// Spicy case S8.
#[test]
fn a_sized_field_is_short_only_with_eod() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("abc")]
    struct Exact(#[size(5)] String);
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("abc")]
    struct AtMost {
        #[size(5)]
        #[eod]
        p: String,
    }
    fails(parse::<Exact>(b"abc1234"), Truncated, 7, "Exact.0");
    assert_eq!(parse(b"abc123"), Ok(AtMost { p: "123".into() }));
    assert_eq!(parse_prefix(b"abc123456"), Ok((AtMost { p: "12345".into() }, &b"6"[..])));
}

// Spicy case S9.
#[test]
fn a_maximum_size_counts_the_delimiter() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_done(log("done"))]
    #[on_error(|_| log("error"))]
    struct Short {
        #[until_including(b"\0")]
        #[max_size(2)]
        x: Vec<u8>,
    }
    assert_eq!(logged(&[0]), (Ok(Short { x: vec![0] }), "done".into()));
    assert_eq!(logged(&[1, 0]), (Ok(Short { x: vec![1, 0] }), "done".into()));
    let (result, hooks) = logged::<Short>(&[1, 1, 0]);
    fails(result, TooLong, 2, "Short.x");
    assert_eq!(hooks, "error");
}

// Spicy case S10.
#[test]
fn pieces_follow_the_chunks_and_are_never_empty() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("abc")]
    struct Pieces {
        #[size(7)]
        #[chunked(|piece| log(format!("p {}", piece.escape_ascii())))]
        p: Vec<u8>,
        #[size(0)]
        #[chunked(|_| log("q"))]
        q: Vec<u8>,
        #[size(3)]
        #[chunked(|piece| log(format!("r {}", piece.escape_ascii())))]
        r: Vec<u8>,
    }
    let (input, whole) = (b"abc1234567890", || Pieces { p: b"1234567".into(), q: vec![], r: b"890".into() });
    assert_eq!(Pieces::parse(input), Ok(whole()));
    assert_eq!(take_log(), "p 1234567, r 890");
    let mut parser = Parser::<Pieces>::new();
    assert_eq!(input.chunks(3).find_map(|mut chunk| parser.feed(&mut chunk).unwrap()), Some(whole()));
    assert_eq!(take_log(), "p 123, p 456, p 7, r 89, r 0");
    assert_eq!(parse(input), Ok(whole()));
}

// Spicy case S11.
#[test]
fn the_last_element_is_seen_only_if_it_is_stored() {
    #[derive(Unit, Debug, PartialEq)]
    struct Including {
        #[until_including(|item| *item == 3)]
        #[foreach(|item| log(item))]
        items: Vec<u8>,
        last: i8,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Excluding {
        #[until(|item| *item == 3)]
        #[foreach(|item| log(item))]
        items: Vec<u8>,
        last: i8,
    }
    assert_eq!(logged(&[1, 2, 3, 4]), (Ok(Including { items: vec![1, 2, 3], last: 4 }), "1, 2, 3".into()));
    assert_eq!(logged(&[1, 2, 3, 4]), (Ok(Excluding { items: vec![1, 2], last: 4 }), "1, 2".into()));
}

// Spicy case S12.
#[test]
fn the_groups_of_a_regex_are_fields() {
    #[derive(Unit, Debug, PartialEq)]
    struct Whole(#[regex("(a.c)(de*f)(h.j)")] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Groups(#[regex("a.c")] String, #[regex("de*f")] String, #[regex("h.j")] String);
    let groups = |middle: &str| Groups("abc".into(), middle.into(), "hij".into());
    assert_eq!(parse_prefix(b"abcdeeeeefhijXY"), Ok((Whole("abcdeeeeefhij".into()), &b"XY"[..])));
    assert_eq!(parse_prefix(b"abcdeeeeefhijXY"), Ok((groups("deeeeef"), &b"XY"[..])));
    assert_eq!(parse(b"abcdefhij"), Ok((Whole("abcdefhij".into()),)));
    assert_eq!(parse(b"abcdefhij"), Ok(groups("def")));
}

// Spicy case S13.
#[test]
fn prefixes_are_checked_and_not_stored() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix(65_u8)]
    #[prefix(regex(" *"))]
    #[prefix("Spicy")]
    struct Rest(String);
    assert_eq!(parse(b"A   SpicyZeek"), Ok(Rest("Zeek".into())));
    fails(parse::<Rest>(b"A Spider"), Mismatch, 5, "Rest");
}
