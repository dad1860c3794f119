//! Work is linear in the input, however small the chunks. It is counted, never timed.

#![allow(dead_code, reason = "most grammars here are parsed only for what that costs")]

use std::cell::Cell;

use parse_runtime::{Discard, Error, Parser, Unit};

thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// Counts one step.
fn step() -> bool {
    STEPS.set(STEPS.get() + 1);
    true
}

/// Each size to past the inline carry's, then some around a vector's and a segment's, then one for any input.
fn chunk_sizes() -> impl Iterator<Item = usize> {
    (1..=34).chain([63, 64, 65, 1460, usize::MAX])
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
    let steps = |len, size| {
        let (mut parser, zeros) = (Parser::<Ending>::new(), (0..len).map(|_| Symbol(0)).collect::<Vec<_>>());
        STEPS.set(0);
        zeros.chunks(size).for_each(|mut chunk| assert!(parser.feed(&mut chunk).unwrap().is_none()));
        assert!(matches!(parser.feed(&mut &[Symbol(2)][..]), Ok(Some(Ending::Two(_)))));
        STEPS.get()
    };
    for size in chunk_sizes() {
        let (short, long) = (steps(1000, size), steps(8000, size));
        assert!(short >= 1000 && long <= 8 * short + 100, "chunks of {size}: {short} steps, then {long}");
    }
}

#[test]
fn each_false_start_is_tried_once() {
    #[derive(Unit)]
    #[synchronize]
    #[prefix("$")]
    #[suffix(";")]
    struct Message(#[hook(step();)] [u8; 8]);
    let input = [&[b'$'; 10_000][..], b";"].concat();
    for size in [1, 2, 7, 9, 10, 33, input.len()] {
        let mut parser = Parser::<Message>::new();
        STEPS.set(0);
        let message = input.chunks(size).find_map(|mut chunk| parser.feed(&mut chunk).unwrap());
        assert_eq!((message.map(|message| message.0), STEPS.get()), (Some([b'$'; 8]), 10_000 - 8));
    }
}

/// Takes a step when it starts, so one that is begun again after a cut counts twice.
#[derive(Unit)]
#[on_init(step();)]
#[prefix("<")]
#[suffix(">")]
struct Item(#[regex("[a-z]+")] (), u16);

/// Asserts that a `T`, which is items between `before` and `after`, reads each item `passes` times.
#[track_caller]
fn reads_each_item<T: Unit>(passes: usize, before: &str, after: &str) {
    for items in [25, 200] {
        let input = [before, &"<item12>".repeat(items), after].concat();
        for size in chunk_sizes() {
            let mut parser = Parser::<T>::new();
            STEPS.set(0);
            let unit = input.as_bytes().chunks(size).find_map(|mut chunk| parser.feed(&mut chunk).unwrap());
            let found = (unit.is_some(), parser.position(), STEPS.get());
            assert_eq!(found, (true, input.len() as u64, passes * items), "{items} items in chunks of {size}");
        }
    }
}

#[test]
fn no_cut_makes_a_list_or_a_tree_start_over() {
    #[derive(Unit)]
    #[suffix(";")]
    struct List(Vec<Item>);
    #[derive(Unit)]
    enum Tree {
        Leaf(Item),
        #[prefix("(")]
        #[suffix(")")]
        Branch(Vec<Tree>),
    }
    reads_each_item::<List>(1, "", ";");
    reads_each_item::<Tree>(1, &"(".repeat(10), &")".repeat(10));
}

#[test]
fn going_back_reads_the_input_once_more_at_every_chunk_size() {
    #[derive(Unit)]
    struct Until<const END: u8>(#[suffix(";")] Discard<Item>, #[requires(self.1 == END)] u8);
    #[derive(Unit)]
    #[switch(first)]
    enum First {
        A(Until<b'a'>),
        B(Until<b'b'>),
    }
    #[derive(Unit)]
    #[switch(longest)]
    enum Longest {
        A(Until<b'a'>),
        B(Until<b'b'>),
    }
    #[derive(Unit)]
    struct Peeked(#[peek] Until<b'b'>, Until<b'b'>);
    #[derive(Unit)]
    struct Caught(#[catch] Result<Until<b'a'>, Error>, Until<b'b'>);
    #[derive(Unit)]
    struct Revisited(Until<b'b'>, #[parse_at(0)] Until<b'b'>);
    reads_each_item::<First>(2, "", ";b");
    reads_each_item::<Longest>(2, "", ";b");
    reads_each_item::<Peeked>(2, "", ";b");
    reads_each_item::<Caught>(2, "", ";b");
    reads_each_item::<Revisited>(2, "", ";b");
}

#[test]
fn runs_leave_no_more_than_a_split_delimiter_to_read_again() {
    #[derive(Unit)]
    struct Runs(#[until("\r\n")] (), #[regex("[a-z]+")] (), #[regex("(0|12)+")] (), #[size(prefix = u16)] ());
    let input =
        ["\r".repeat(1000), "\r\n".into(), "z".repeat(1000), "012".repeat(400), "\x04\0".into(), ".".repeat(1024)];
    let input = input.concat().repeat(2);
    for size in chunk_sizes() {
        let (mut parser, mut units, mut fed) = (Parser::<Runs>::new(), 0, 0);
        for mut chunk in input.as_bytes().chunks(size) {
            fed += chunk.len() as u64;
            while parser.feed(&mut chunk).unwrap().is_some() {
                units += 1;
            }
            assert!(fed - parser.position() <= 1, "chunks of {size}: at {} of {fed}", parser.position());
        }
        assert_eq!(units, 2);
    }
}
