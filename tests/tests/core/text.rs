//! A tuned build checks UTF-8 ahead of the field that it stores. That must not show.

use parse_runtime::{ErrorKind, Unit, testing};
use tests::fails;

#[derive(Unit, Debug, PartialEq)]
struct Words(#[each(until(" "))] Vec<String>);

#[derive(Unit, Debug, PartialEq)]
struct Pairs(#[each(size(2))] Vec<String>);

#[derive(Unit, Debug, PartialEq)]
struct Mixed {
    #[count(3)]
    #[each(until(" "))]
    before: Vec<String>,
    binary: [u8; 2],
    #[until(" ")]
    after: String,
}

#[test]
fn a_check_ahead_may_end_inside_a_character() {
    let words: Vec<_> =
        (0..60).map(|index| "né€𝄞".chars().cycle().skip(index).take(index % 7).collect::<String>()).collect();
    let input = words.join(" ") + " ";
    assert_eq!(testing::parse::<Words>(input.as_bytes()), Ok(Words(words)));
}

#[test]
fn a_fault_ahead_is_reported_by_the_field_that_holds_it() {
    fails(testing::parse::<Words>(b"one two three fo\xFFur five "), ErrorKind::Utf8, 16, "Words.0[3]");
}

#[test]
fn half_a_character_of_valid_text_is_refused() {
    fails(testing::parse::<Pairs>("abcdefgéh".as_bytes()), ErrorKind::Utf8, 7, "Pairs.0[3]");
}

#[test]
fn other_bytes_may_lie_between_texts() {
    let mixed = testing::parse::<Mixed>(b"a b c \xFF\xC3d ").unwrap();
    assert_eq!(
        mixed,
        Mixed { before: ["a", "b", "c"].map(String::from).into(), binary: [0xFF, 0xC3], after: "d".into() }
    );
}
