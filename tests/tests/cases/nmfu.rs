//! Waiting and catching, as in nmfu.

use parse_runtime::ErrorKind::{Capacity, Mismatch};
use parse_runtime::testing::{parse, parse_prefix};
use parse_runtime::{Error, Unit};
use tests::fails;

// Case N2.
#[test]
fn waiting_for_a_token_tries_every_start() {
    #[derive(Unit, Debug, PartialEq)]
    struct Wait(#[until("abcdabce")] ());
    assert_eq!(parse(b"abcdabcdabce"), Ok(Wait(())));
}

// Case N3.
#[test]
fn only_lack_of_space_is_caught() {
    #[derive(Unit, Debug, PartialEq)]
    struct Word {
        #[catch(kind = Capacity, thru = "\n")]
        #[regex("[a-z]+")]
        #[suffix("\n")]
        word: Result<heapless::String<4>, Error>,
    }
    assert_eq!(parse::<Word>(b"abc\n").unwrap().word.unwrap(), "abc");
    let (long, rest) = parse_prefix::<Word>(b"abcdef\nX").unwrap();
    fails(long.word, Capacity, 4, "Word.word");
    assert_eq!(rest, b"X");
    fails(parse::<Word>(b"!\n"), Mismatch, 0, "Word.word");
}
