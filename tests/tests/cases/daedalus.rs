//! Sequences, biased and unbiased choice, and maximal repetition, as in the `DaeDaLus` language.

use parse_runtime::ErrorKind::{Ambiguous, Mismatch, Truncated};
use parse_runtime::Unit;
use parse_runtime::testing::{parse, parse_prefix};
use tests::fails;

// Case D1.
#[test]
fn an_item_is_converted_from_a_private_sequence() {
    #[derive(Unit)]
    struct Operands(u8, #[prefix("+")] u8);
    #[derive(Unit, Debug, Default, PartialEq)]
    #[convert(|operands: Operands| Sum(u16::from(operands.0) + u16::from(operands.1)))]
    struct Sum(u16);
    assert_eq!(parse(&[2, 0x2B, 3]), Ok(Sum(5)));
}

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum Biased {
    #[prefix("A")]
    A,
    B,
}

// Case D2.
#[test]
fn a_biased_choice_may_read_nothing() {
    assert_eq!(parse_prefix(b"A"), Ok((Biased::A, &b""[..])));
    assert_eq!(parse_prefix(b""), Ok((Biased::B, &b""[..])));
    assert_eq!(parse_prefix(b"Z"), Ok((Biased::B, &b"Z"[..])));
    assert_eq!(parse(b"Z"), Ok((Biased::B, b'Z')));
}

// Case D3.
#[test]
fn an_unbiased_choice_takes_what_lets_its_unit_parse() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(any)]
    enum Unbiased {
        #[prefix("A")]
        A,
        Nothing,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct ThenB(#[suffix("B")] Unbiased);
    #[derive(Unit, Debug, PartialEq)]
    struct ThenA(#[suffix("A")] Unbiased);
    #[derive(Unit, Debug, PartialEq)]
    struct BiasedThenA(#[suffix("A")] Biased);
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(end)]
    struct Twice(Unbiased, Unbiased);

    assert_eq!(parse(b"AB"), Ok(ThenB(Unbiased::A)));
    assert_eq!(parse(b"B"), Ok(ThenB(Unbiased::Nothing)));
    assert_eq!(parse(b"A"), Ok(ThenA(Unbiased::Nothing)));
    fails(parse::<BiasedThenA>(b"A"), Truncated, 1, "BiasedThenA.0");
    fails(parse::<Twice>(b"A"), Ambiguous, 0, "Twice");
    assert_eq!(parse(b"AA"), Ok(Twice(Unbiased::A, Unbiased::A)));
}

// Case D4.
#[test]
fn an_open_count_gives_nothing_back() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("7")]
    struct Seven;
    #[derive(Unit, Debug, PartialEq)]
    #[suffix("0")]
    #[suffix(end)]
    struct Sevens(#[count(..)] Vec<Seven>);
    #[derive(Unit, Debug, PartialEq)]
    struct Greedy(#[count(..)] Vec<Seven>, Seven);
    assert_eq!(parse(b"7770"), Ok(Sevens(vec![Seven, Seven, Seven])));
    fails(parse::<Greedy>(b"777"), Truncated, 3, "Greedy.1");
    fails(parse::<Greedy>(b"770"), Mismatch, 2, "Greedy.1");
}

// Case D5.
#[test]
fn a_range_bounds_a_count_at_both_ends() {
    #[derive(Unit, Debug, PartialEq)]
    struct Digit(#[matches(b'0'..=b'9')] u8);
    #[derive(Unit, Debug, PartialEq)]
    struct Digits(#[count(2..=3)] Vec<Digit>);
    fails(parse::<Digits>(b"1"), Truncated, 1, "Digits.0[1].0");
    assert_eq!(parse_prefix(b"1234"), Ok((Digits(b"123".map(Digit).into()), &b"4"[..])));
    assert_eq!(parse_prefix(b"12x"), Ok((Digits(b"12".map(Digit).into()), &b"x"[..])));
}
