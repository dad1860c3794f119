//! An enum whose first tokens the derive sees chooses by one DFA. It must agree with one whose tokens lie in other
//! types, and are tried in turn.

use parse_runtime::{Discard, ErrorKind, Unit, testing};
use tests::{decided_after, fails};

macro_rules! twins {
    ($module:ident: $($variant:ident $token:expr),* $(; $($rest:tt)*)?) => {
        mod $module {
            use super::*;

            #[derive(Unit, Debug, PartialEq)]
            pub enum Merged { $(#[prefix($token)] $variant,)* $($($rest)*)? }

            #[derive(Unit, Debug, PartialEq)]
            pub enum InTurn { $($variant($variant),)* $($($rest)*)? }

            $(
                #[derive(Unit, Debug, PartialEq)]
                #[prefix($token)]
                pub struct $variant;
            )*
        }
    };
}

twins!(words: Name regex("[ab]+1?"), Ab "ab", Aba "aba", Any nocase("b1"), Long regex("a(1a)*11"));
twins!(literals: Ab "ab", Abab "abab", One "1a", Upper nocase("bb"));
twins!(with_rest: Ab "ab", Abab "abab", One "1a"; #[case(_)] Other(u8));

/// The variant and the bytes that it used, or the error's kind and offset.
fn outcome<T: Unit + PartialEq + std::fmt::Debug>(input: &[u8]) -> Result<(String, usize), (ErrorKind, u64)> {
    _ = testing::parse::<T>(input);
    let (value, rest) = T::parse_prefix(input).map_err(|error| (error.kind(), error.offset()))?;
    Ok((format!("{value:?}").split('(').take(1).collect(), input.len() - rest.len()))
}

#[test]
fn both_ways_of_choosing_agree_on_every_short_input() {
    for len in 0..=5 {
        for number in 0..4_usize.pow(len) {
            let input: Vec<u8> = (0..len).map(|digit| b"ab1B"[number >> (2 * digit) & 3]).collect();
            let text = input.escape_ascii();
            assert_eq!(outcome::<words::Merged>(&input), outcome::<words::InTurn>(&input), "{text}");
            assert_eq!(outcome::<literals::Merged>(&input), outcome::<literals::InTurn>(&input), "{text}");
            assert_eq!(outcome::<with_rest::Merged>(&input), outcome::<with_rest::InTurn>(&input), "{text}");
        }
    }
}

#[test]
fn the_longest_token_wins_and_a_literal_wins_a_tie() {
    for (input, variant, len) in [("ab ", "Ab", 2), ("abab", "Name", 4), ("b1", "Any", 2), ("a1a11", "Long", 5)] {
        assert_eq!(outcome::<words::Merged>(input.as_bytes()), Ok((variant.to_owned(), len)));
    }
    assert_eq!(decided_after::<literals::Merged>(b"ab1aaaa"), Some(3));
}

#[test]
fn a_long_name_needs_no_carry_once_no_keyword_is_left() {
    let options = || parse_runtime::Options::new().limits(parse_runtime::Limits::new().carried_bytes(4));
    assert_eq!(testing::with(options).parse(&[b'a'; 100]), Ok(words::Merged::Name));
}

#[test]
fn types_that_make_a_first_token_optional_are_respected() {
    type Perhaps = Option<Vec<u8>>;

    #[derive(Unit, Debug, PartialEq)]
    enum Choice {
        #[prefix("ab")]
        Ab,
        Ac(#[regex("ac")] Perhaps, #[literal("!")] ()),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct All(Discard<Choice>);

    assert_eq!(testing::parse(b"!"), Ok(Choice::Ac(None, ())));
    fails(testing::parse::<All>(b"abac!ad"), ErrorKind::NoVariant, 5, "All.0[2]");
}
