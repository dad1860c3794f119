//! Work is linear in the input, however small the chunks. It is counted, never timed.

use std::cell::Cell;

use parse_runtime::{Discard, Parser, Unit};

thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// Counts one step.
fn step() -> bool {
    STEPS.set(STEPS.get() + 1);
    true
}

/// Feeds one byte at a time up to the first unit. A parser can read again only what it carries, so the most that
/// it ever carries bounds the work for each byte.
fn bytewise<T: Unit>(input: &[u8]) -> (T, u64) {
    let (mut parser, mut behind) = (Parser::<T>::new(), 0);
    for (fed, mut byte) in (1..).zip(input.chunks(1)) {
        if let Some(unit) = parser.feed(&mut byte).unwrap() {
            return (unit, behind);
        }
        behind = behind.max(fed - parser.position());
    }
    panic!("no unit ended");
}

// Pitfall 8.
#[test]
fn a_long_line_is_scanned_once() {
    #[derive(Unit)]
    struct Line(#[until("\r\n")] Vec<u8>);
    let (line, behind) = bytewise::<Line>(&[&vec![b'a'; 1 << 20][..], b"\r\nREST"].concat());
    assert_eq!((line.0.len(), behind), (1 << 20, 1));
}

#[test]
fn a_long_token_is_scanned_once() {
    #[derive(Unit)]
    enum Token {
        Text(#[regex(r#""([^"\\]|\\.)*""#)] String),
        #[prefix("null")]
        Null,
    }
    let (token, behind) = bytewise::<Token>(format!("\"{}\"", "a".repeat(1 << 20)).as_bytes());
    assert!(matches!(token, Token::Text(text) if text.len() == (1 << 20) + 2));
    assert_eq!(behind, 0);
}

/// A symbol that counts each time it is copied.
#[derive(Debug, Default, PartialEq)]
struct Symbol(u8);

impl Clone for Symbol {
    fn clone(&self) -> Self {
        step();
        Self(self.0)
    }
}

#[test]
fn input_kept_for_a_choice_is_neither_copied_nor_read_at_each_cut() {
    #[derive(Unit)]
    #[unit(symbol = Symbol)]
    struct Zero(#[matches(Symbol(0))] Symbol);
    #[derive(Unit)]
    #[unit(symbol = Symbol)]
    #[switch(first)]
    enum Ending {
        #[suffix(Symbol(1))]
        One(#[foreach(|zero| assert!(step() && zero.0.0 == 0))] Discard<Zero>),
        #[suffix(Symbol(2))]
        Two(Discard<Zero>),
    }
    let steps = |len| {
        let mut parser = Parser::<Ending>::new();
        STEPS.set(0);
        (0..len).for_each(|_| assert!(parser.feed(&mut &[Symbol(0)][..]).unwrap().is_none()));
        assert!(matches!(parser.feed(&mut &[Symbol(2)][..]), Ok(Some(Ending::Two(_)))));
        STEPS.get()
    };
    let (short, long) = (steps(1000), steps(8000));
    assert!(short >= 1000 && long <= 8 * short + 100, "{short} steps, then {long}");
}

#[test]
fn each_false_start_is_tried_once() {
    #[derive(Unit)]
    #[synchronize]
    #[prefix("$")]
    #[suffix(";")]
    struct Message(#[hook(step();)] [u8; 8]);
    let input = [&[b'$'; 10_000][..], b";"].concat();
    for size in [1, 7, input.len()] {
        let mut parser = Parser::<Message>::new();
        STEPS.set(0);
        let message = input.chunks(size).find_map(|mut chunk| parser.feed(&mut chunk).unwrap());
        assert_eq!((message.map(|message| message.0), STEPS.get()), (Some([b'$'; 8]), 10_000 - 8));
    }
}
