//! Alternatives that run side by side, as in terp.

use parse_runtime::testing::parse;
use parse_runtime::{Parser, Unit};

// Case T1.
#[test]
fn the_longest_variant_wins() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Keyword {
        #[prefix("as")]
        As,
        #[prefix("async")]
        Async,
    }
    assert_eq!(parse(b"async"), Ok((Keyword::Async, String::new())));
    assert_eq!(parse(b"asyn"), Ok((Keyword::As, "yn".to_owned())));
}

// Case T2.
#[test]
fn finish_settles_an_open_repetition() {
    #[derive(Unit, Debug, PartialEq)]
    struct Digits {
        #[count(3..)]
        #[matches(b'0'..=b'9')]
        digits: Vec<u8>,
    }
    let mut parser = Parser::<Digits>::new();
    assert_eq!(parser.feed(&mut &b"012"[..]), Ok(None));
    assert_eq!(parser.finish(), Ok(Some(Digits { digits: b"012".into() })));
    assert_eq!(parse(b"0123"), Ok(Digits { digits: b"0123".into() }));
}
