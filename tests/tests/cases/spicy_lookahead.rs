//! Spicy's look-ahead.

use parse_runtime::ErrorKind::{Mismatch, NoVariant};
use parse_runtime::Unit;
use parse_runtime::testing::parse;
use tests::fails;

#[derive(Unit, Debug, PartialEq)]
#[prefix(1_u8)]
struct Item(u16);

// Spicy case S18.
#[test]
fn integers_are_tokens() {
    #[derive(Unit, Debug, PartialEq)]
    struct List {
        items: Vec<Item>,
        #[literal(2_u8)]
        b: u8,
        c: u16,
    }
    let items = vec![Item(2571), Item(3085)];
    assert_eq!(parse(&[1, 10, 11, 1, 12, 13, 2, 14, 15]), Ok(List { items, b: 2, c: 3599 }));
    assert_eq!(parse(&[2, 14, 15]), Ok(List { items: vec![], b: 2, c: 3599 }));
    fails(parse::<List>(&[0x78, 0x30, 0x65, 15]), Mismatch, 0, "List.b");
}

// Spicy case S19.
#[test]
fn the_longer_token_ends_a_repetition() {
    #[derive(Unit, Debug, PartialEq)]
    struct List(Vec<Item>, #[literal(0x0102_u16)] u16, u16);
    assert_eq!(parse(&[1, 10, 11, 1, 12, 13, 1, 2, 14, 15]), Ok(List(vec![Item(2571), Item(3085)], 258, 3599)));
}

// Spicy case S20.
#[test]
fn elements_with_no_token_run_up_to_the_next_one() {
    #[derive(Unit, Debug, PartialEq)]
    struct List(Vec<(u8, u16)>, #[literal(2_u8)] u8, u16);
    assert_eq!(parse(&[1, 10, 11, 1, 12, 13, 2, 14, 15]), Ok(List(vec![(1, 2571), (1, 3085)], 2, 3599)));
}

// Spicy case S21.
#[test]
fn a_variant_with_no_token_is_the_fallback() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("1")]
    struct One([u8; 3]);
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("2")]
    struct Two([u8; 3]);
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("3")]
    struct Three([u8; 3]);
    #[derive(Unit, Debug, PartialEq)]
    struct Any(u8, [u8; 3]);
    #[derive(Unit, Debug, PartialEq)]
    enum Branch {
        One(One),
        Two(Two),
        Three(Three),
        Any(Any),
    }
    assert_eq!(parse(b"2234567890"), Ok((Branch::Two(Two(*b"234")), *b"567890")));
    assert_eq!(parse(b"4234567890"), Ok((Branch::Any(Any(b'4', *b"234")), *b"567890")));
}

// Spicy case S22.
#[test]
fn look_ahead_sees_through_a_nested_choice() {
    #[derive(Unit, Debug, PartialEq)]
    enum Inner {
        #[prefix("a")]
        A,
        #[prefix("b")]
        B,
    }
    #[derive(Unit, Debug, PartialEq)]
    enum Outer {
        Inner(Inner),
        #[prefix("c")]
        C,
    }
    assert_eq!(parse(b"a"), Ok(Outer::Inner(Inner::A)));
    assert_eq!(parse(b"b"), Ok(Outer::Inner(Inner::B)));
    assert_eq!(parse(b"c"), Ok(Outer::C));
    fails(parse::<Outer>(b"d"), NoVariant, 0, "Outer");
}

// Spicy case S23.
#[test]
fn the_longer_of_a_literal_and_a_regex_wins() {
    #[derive(Unit, Debug, PartialEq)]
    enum LongRegex {
        Literal(#[literal("A")] String),
        Regex(#[regex("A.*")] String),
    }
    #[derive(Unit, Debug, PartialEq)]
    enum LongLiteral {
        Literal(#[literal("ABC")] String),
        Regex(#[regex("A")] String),
    }
    assert_eq!(parse(b"ABC"), Ok((LongRegex::Regex("ABC".into()), String::new())));
    assert_eq!(parse(b"ABC"), Ok((LongLiteral::Literal("ABC".into()), String::new())));
    assert_eq!(parse(b"ABD"), Ok((LongLiteral::Regex("A".into()), "BD".to_owned())));
}

// Spicy case S24.
#[test]
fn a_last_repetition_runs_to_the_end() {
    #[derive(Unit, Debug, PartialEq)]
    struct Two([u8; 2]);
    #[derive(Unit, Debug, PartialEq)]
    struct All(Vec<Two>);
    assert_eq!(parse(b"123456"), Ok(All(vec![Two(*b"12"), Two(*b"34"), Two(*b"56")])));
}
