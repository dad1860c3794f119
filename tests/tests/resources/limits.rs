//! Each limit is met at the same byte wherever the cuts fall, and is named.

use std::fmt::Debug;

use parse_runtime::ErrorKind::Limit;
use parse_runtime::testing::{self, stream};
use parse_runtime::{Discard, Error, Limits, Options, Unit};
use tests::{ended, fails};

#[track_caller]
fn parse<T: Unit + PartialEq + Debug>(limits: Limits, input: &[u8]) -> Result<T, Error> {
    testing::with(|| Options::new().limits(limits)).parse(input)
}

#[track_caller]
fn pushed<T: Unit + PartialEq + Debug>(limits: Limits, input: &[u8]) -> Result<Vec<T>, Error> {
    ended(testing::with(|| Options::new().limits(limits)).stream(input))
}

#[track_caller]
fn meets<T: Debug>(result: Result<T, Error>, limit: &str, offset: u64) {
    let error = result.expect_err("the parse succeeded");
    assert_eq!((error.kind(), error.offset()), (Limit, offset), "{error}");
    assert!(error.to_string().contains(&format!("Limits::{limit}")), "{error}");
}

#[derive(Unit, Debug, PartialEq)]
struct Line(#[until("\n")] String);

#[test]
fn depth_counts_recursion_through_any_holder() {
    #[derive(Unit, Debug, PartialEq)]
    struct Listed(#[count(prefix = u8)] Vec<Listed>);
    #[derive(Unit, Debug, PartialEq)]
    struct Dropped(#[count(prefix = u8)] Discard<Dropped>);
    #[derive(Unit, Debug, PartialEq)]
    struct Linked(bool, #[when(self.0)] Option<Box<Linked>>);
    let limits = Limits::new().depth(2);
    assert_eq!(parse(limits, &[1, 1, 0]), Ok(Listed(vec![Listed(vec![Listed(vec![])])])));
    meets(parse::<Listed>(limits, &[1, 1, 1, 0]), "depth", 3);
    meets(parse::<Dropped>(limits, &[1, 1, 1, 0]), "depth", 3);
    meets(parse::<Linked>(limits, &[1, 1, 1, 0]), "depth", 3);
}

#[test]
fn stored_bytes_are_counted_for_each_unit() {
    #[derive(Unit, Debug, PartialEq)]
    struct Stores(Line, #[size(prefix = u8)] Vec<u8>, Vec<u16>);
    let limits = Limits::new().stored_bytes(4);
    assert_eq!(pushed::<Line>(limits, b"abcd\nefgh\n").map(|lines| lines.len()), Ok(2));
    meets(parse::<Stores>(limits, b"abcde\n"), "stored_bytes", 4);
    meets(parse::<Stores>(limits, b"ab\n\x03cde"), "stored_bytes", 6);
    meets(parse::<Stores>(limits, b"a\n\0bbcc"), "stored_bytes", 5);
}

#[test]
fn elements_are_counted_if_they_are_kept_or_empty() {
    #[derive(Unit, Debug, PartialEq)]
    struct Empty;
    #[derive(Unit, Debug, PartialEq)]
    struct Claimed(#[count(prefix = u64)] Discard<Empty>);
    let limits = Limits::new().elements(2);
    assert_eq!(parse(limits, &[0, 1, 0, 2]), Ok(vec![1_u16, 2]));
    meets(parse::<Vec<u16>>(limits, &[0; 6]), "elements", 4);
    meets(parse::<Vec<Line>>(limits, b"\n\n\n"), "elements", 2);
    meets(parse::<Claimed>(limits, &[0xFF; 8]), "elements", 8);
    assert_eq!(parse(limits, &[0; 60]), Ok(Discard::<u16>::default()));
}

#[test]
fn the_carry_limit_falls_on_the_same_byte_for_every_cut() {
    #[derive(Unit, Debug, PartialEq)]
    struct Peeked(u8, #[peek] Line, Line);
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Ordered {
        Only(u8, Line),
        Never(u8),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Overshoot(#[regex("-(a*\n)?")] ());
    #[derive(Unit, Debug, PartialEq)]
    struct Converted(
        u8,
        #[until("\n")]
        #[convert(|text: &str| text.len())]
        usize,
    );
    for limit in [4, 31, 32, 33, 70] {
        let limits = Limits::new().carried_bytes(limit);
        let line = |len: usize| [&b"-"[..], &b"a".repeat(len - 1), b"\n-\n"].concat();
        let (fits, over, end) = (line(limit), line(limit + 1), limit as u64 + 1);
        assert_eq!(pushed::<Peeked>(limits, &fits).map(|units| units.len()), Ok(2));
        assert_eq!(pushed::<Overshoot>(limits, &fits).map(|units| units.len()), Ok(2));
        meets(pushed::<Peeked>(limits, &over), "carried_bytes", end);
        meets(pushed::<Overshoot>(limits, &over), "carried_bytes", end);
        meets(pushed::<Converted>(limits, &over), "carried_bytes", end);
        meets(pushed::<Ordered>(limits, &over), "carried_bytes", end - 1);
        assert!(Options::new().limits(limits).parse_prefix::<Peeked>(&over).is_ok());
    }
}

#[test]
fn what_is_consumed_as_it_comes_is_not_carried() {
    #[derive(Unit, Debug, PartialEq)]
    struct Streamed(Line, #[regex("[a-z]+")] String, #[radix(10)] u8, #[skip(20)] u32, Vec<u16>);
    let input = ["-".repeat(20), "\n".into(), "a".repeat(20), "0".repeat(20), ".".repeat(44)].concat();
    assert_eq!(pushed::<Streamed>(Limits::new().carried_bytes(4), input.as_bytes()), ended(stream(input.as_bytes())));
    assert_eq!(parse::<Streamed>(Limits::new(), input.as_bytes()).unwrap().4.len(), 10);
}

#[test]
fn backtracking_is_a_multiple_of_the_input() {
    #[derive(Unit, Debug, PartialEq)]
    struct Quadratic(
        #[scan]
        #[regex("a*b")]
        (),
    );
    let (input, limits) = (vec![b'a'; 4096], Limits::new().backtracking(1));
    let error = Options::new().limits(limits).parse::<Quadratic>(&input).unwrap_err();
    for size in [1, 1000, 4096] {
        let mut parser = Options::new().limits(limits).parser::<Quadratic>();
        assert!(input.chunks(size).all(|mut chunk| parser.feed(&mut chunk) == Ok(None)));
        assert_eq!(parser.finish(), Err(error.clone()));
    }
    meets(Err::<(), _>(error), "backtracking", 4096);
}

#[test]
fn no_choice_or_catch_goes_on_after_a_limit() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Tried {
        Line(#[catch] Result<Line, Error>),
        Byte(u8),
    }
    fails(parse::<Tried>(Limits::new().stored_bytes(1), b"ab\n"), Limit, 1, "Tried.Line.0.0");
}

#[test]
fn a_limit_that_the_variants_of_longest_share_is_met_by_the_enum() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Text {
        Line(#[until("\n")] Vec<u8>),
        Statement(#[until(";")] Vec<u8>),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Entry(u8, Text);

    fails(parse::<Entry>(Limits::new().stored_bytes(8), b"1abcde;f\n"), Limit, 1, "Entry.1");
    assert_eq!(parse(Limits::new().stored_bytes(12), b"1abcde;f\n"), Ok(Entry(b'1', Text::Line(b"abcde;f".into()))));
}
