//! Counts, end conditions and separators.

use parse_runtime::ErrorKind::{Mismatch, NoProgress, Truncated};
use parse_runtime::Unit;
use parse_runtime::testing::{parse, parse_prefix};
use tests::{decided_after, fails};

#[derive(Unit, Debug, PartialEq)]
#[prefix("x")]
struct X(u8);

#[test]
fn an_exact_count_reads_no_further() {
    #[derive(Unit, Debug, PartialEq)]
    struct Counts(i8, #[count(self.0)] Vec<u16>, #[count(prefix = u8)] String, #[count(0)] Vec<X>);
    assert_eq!(parse_prefix(b"\x02\0\x01\0\x02\x01ax1"), Ok((Counts(2, vec![1, 2], "a".into(), vec![]), &b"x1"[..])));
    assert_eq!(decided_after::<Counts>(b"\0\0x1"), Some(2));
    fails(parse::<Counts>(b"\x02\0\x01\0"), Truncated, 4, "Counts.1[1]");
}

#[test]
fn a_range_takes_as_many_as_start() {
    #[derive(Unit, Debug, PartialEq)]
    struct Ranges(u8, #[count(1..self.0)] Vec<X>, #[count(..=1)] Vec<X>);
    assert_eq!(parse_prefix(b"\x03x1x2x3x4"), Ok((Ranges(3, vec![X(b'1'), X(b'2')], vec![X(b'3')]), &b"x4"[..])));
    assert_eq!(decided_after::<Ranges>(b"\x03x1x2x3x4"), Some(7));
    assert_eq!(parse_prefix(b"\x03x1y"), Ok((Ranges(3, vec![X(b'1')], vec![]), &b"y"[..])));
    fails(parse::<Ranges>(b"\x03y"), Mismatch, 1, "Ranges.1[0]");
    fails(parse::<Ranges>(b"\x03x1x"), Truncated, 4, "Ranges.1[1].0");
}

#[test]
fn a_closure_must_be_met_unless_eod_allows_the_end() {
    #[derive(Unit, Debug, PartialEq)]
    struct Strict(u16, #[until(|item| *item == self.0)] Vec<u16>);
    #[derive(Unit, Debug, PartialEq)]
    struct Lenient(
        #[until_including(|item| item.0 == b'.')]
        #[eod]
        Vec<X>,
    );
    assert_eq!(parse(&[0, 9, 0, 1, 0, 9]), Ok(Strict(9, vec![1])));
    fails(parse::<Strict>(&[0, 9, 0, 1]), Truncated, 4, "Strict.1[1]");
    assert_eq!(parse(b"x1"), Ok(Lenient(vec![X(b'1')])));
    assert_eq!(parse_prefix(b"x.x1"), Ok((Lenient(vec![X(b'.')]), &b"x1"[..])));
}

#[test]
fn take_while_is_tested_before_each_element() {
    #[derive(Unit, Debug, PartialEq)]
    struct Options(u8, #[take_while(cx.offset() < self.0.into())] Vec<u16>);
    assert_eq!(parse(&[1]), Ok(Options(1, vec![])));
    assert_eq!(parse(&[4, 0, 1, 0, 2]), Ok(Options(4, vec![1, 2])));
    fails(parse::<Options>(&[4, 0, 1]), Truncated, 3, "Options.1[1]");
}

#[test]
fn a_separator_stands_only_between_elements() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("[")]
    #[suffix("]")]
    struct List(#[separator(regex(", *"))] Vec<X>);
    assert_eq!(parse(b"[]"), Ok(List(vec![])));
    assert_eq!(parse(b"[x1,  x,,x]]"), Ok(List(vec![X(b'1'), X(b','), X(b']')])));
    fails(parse::<List>(b"[x1,]"), Mismatch, 4, "List.0[1]");
    fails(parse::<List>(b"[x1x2]"), Mismatch, 3, "List");
}

#[test]
fn a_separator_goes_with_a_count_an_array_and_empty_elements() {
    #[derive(Unit, Debug, PartialEq)]
    struct Address(
        #[radix(10)]
        #[separator(".")]
        [u8; 4],
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Row(
        #[regex("[^,]*")]
        #[separator(",")]
        Vec<String>,
    );
    assert_eq!(parse_prefix(b"10.0.0.1.5"), Ok((Address([10, 0, 0, 1]), &b".5"[..])));
    fails(parse::<Address>(b"10.0:0.1"), Mismatch, 4, "Address.0");
    assert_eq!(parse(b",a,,b,"), Ok(Row(["", "a", "", "b", ""].map(String::from).into())));
}

#[test]
fn a_delimited_run_repeats() {
    #[derive(Unit, Debug, PartialEq)]
    struct Names(
        #[count(prefix = u8)]
        #[until(b"\0")]
        Vec<String>,
    );
    assert_eq!(parse(b"\x02ab\0\0"), Ok(Names(vec!["ab".into(), String::new()])));
}

#[test]
fn an_element_that_consumes_nothing_ends_an_open_repetition() {
    #[derive(Unit, Debug, PartialEq)]
    struct Digits(#[regex("[0-9]*")] String, #[literal(";")] Option<()>);
    #[derive(Unit, Debug, PartialEq)]
    struct Open(#[count(..)] Vec<Digits>);
    #[derive(Unit, Debug, PartialEq)]
    struct ToEnd(Vec<Digits>);
    #[derive(Unit, Debug, PartialEq)]
    struct Counted(#[count(3)] Vec<Digits>);
    assert_eq!(parse_prefix(b"1;x"), Ok((Open(vec![Digits("1".into(), Some(()))]), &b"x"[..])));
    fails(parse::<ToEnd>(b"1;x"), NoProgress, 2, "ToEnd.0");
    assert_eq!(parse_prefix::<Counted>(b"1;x").unwrap().0.0.len(), 3);
}

#[test]
fn a_repetition_ends_at_any_token_that_may_follow() {
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(".")]
    struct Sentence(Vec<X>, #[literal("!")] Option<()>, #[value(1)] u8);
    assert_eq!(parse(b"x.x!!."), Ok(Sentence(vec![X(b'.'), X(b'!')], Some(()), 1)));
    assert_eq!(parse(b"."), Ok(Sentence(vec![], None, 1)));
}

#[test]
fn repetitions_nest() {
    #[derive(Unit, Debug, PartialEq)]
    struct Matrix(#[count(prefix = u8)] Vec<[u16; 2]>, #[count(2)] Vec<(X, u8)>);
    assert_eq!(parse(b"\x01\0\x01\0\x02x12x34"), Ok(Matrix(vec![[1, 2]], vec![(X(b'1'), b'2'), (X(b'3'), b'4')])));
    fails(parse::<Matrix>(b"\x02\0\x01\0\x02\0\x03\0"), Truncated, 8, "Matrix.0[1][1]");
}
