//! Hooks: when they run, what they see and what they may do.

use std::ops::ControlFlow;

use parse_runtime::ErrorKind::{Mismatch, Rejected};
use parse_runtime::testing::{parse, parse_prefix, stream, with};
use parse_runtime::{Discard, Options, Unit};
use tests::{fails, log, logged};

fn passes(name: &str) -> bool {
    log(name);
    true
}

#[test]
fn the_steps_of_a_unit_run_once_and_in_order() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_init(log(format!("init {}", self.state)))]
    #[on_init(log("init again"))]
    #[requires(passes("unit requires"))]
    #[on_done(log(format!("done at {}", cx.offset())))]
    #[prefix("<<")]
    #[suffix(">>")]
    struct Steps {
        #[hook(log(format!("hook {} at {}", self.number, cx.offset())))]
        #[requires(passes("requires"))]
        #[convert(|raw: u32| { log("convert"); raw + 1 })]
        #[hook(|| log("hook again"))]
        number: u32,
        #[count(2)]
        #[foreach(|item| log(format!("foreach {item} after {}", self.items.len())))]
        #[hook(log("items"))]
        items: Vec<u16>,
        #[var(5)]
        state: u8,
    }
    let (result, hooks) = logged::<Steps>(b"<<\0\0\0\x01\0\x07\0\x08>>");
    assert_eq!(result, Ok(Steps { number: 2, items: vec![7, 8], state: 5 }));
    let expected = "init 5, init again, convert, requires, hook 2 at 6, hook again, \
                    foreach 7 after 0, foreach 8 after 1, items, unit requires, done at 12";
    assert_eq!(hooks, expected);
}

#[test]
fn hooks_run_in_an_enum() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u16)]
    #[on_init(log("init"))]
    #[on_done(log(format!("done {:?}", self)))]
    #[on_error(|error| log(error.kind()))]
    enum Shape {
        #[case(1)]
        Pair {
            a: u8,
            #[hook(self.a += self.b)]
            b: u8,
        },
    }
    assert_eq!(logged(&[0, 1, 2, 3]), (Ok(Shape::Pair { a: 5, b: 3 }), "init, done Pair { a: 5, b: 3 }".into()));
    assert_eq!(logged::<Shape>(&[0, 2]).1, "init, no variant matches");
    assert_eq!(logged::<Shape>(&[0, 1, 2]).1, "init, input ends too early");
}

#[test]
fn a_hook_fails_the_parse() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_done(if self.0 == 4 { cx.fail("in the end") })]
    #[on_error(|error| log(error.message()))]
    struct Picky(
        #[hook(if self.0 == 1 { cx.fail("one") })]
        #[hook(if self.0 == 2 { cx.fail_with(format_args!("got {}\n", self.0)) })]
        #[hook(if self.0 == 3 { Err("three")? })]
        #[hook(log("passed"))]
        u8,
    );
    for (byte, path, seen) in
        [(1, "Picky.0", "one"), (2, "Picky.0", "got 2\\n"), (3, "Picky.0", "three"), (4, "Picky", "passed, in the end")]
    {
        let (result, hooks) = logged::<Picky>(&[byte]);
        fails(result, Rejected, 1, path);
        assert_eq!(hooks, seen);
    }
}

#[test]
fn a_hook_ends_its_own_unit_only() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_done(log("done"))]
    #[suffix(";")]
    struct Short(#[hook(if self.0 == 0 { cx.finish() })] u8, #[hook(log("second"))] u16);
    assert_eq!(logged(b"\0\x01\0\x02;"), (Ok([Short(0, 0), Short(1, 2)]), "done, second, done".into()));
}

#[test]
fn a_unit_ended_from_inside_a_window_leaves_the_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Early(
        #[size(4)]
        #[foreach(|item| if *item == 0 { cx.finish() })]
        Vec<u8>,
        u8,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Outer(Early, Vec<u8>);
    assert_eq!(parse(&[1, 0, 2, 3, 4, 5]), Ok(Outer(Early(vec![1], 0), vec![2, 3, 4, 5])));
}

#[test]
fn foreach_changes_an_element_or_stops_without_it() {
    #[derive(Unit, Debug, PartialEq)]
    struct Doubled {
        #[count(3)]
        #[foreach(|item| *item *= 2)]
        #[foreach(|item| if *item == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })]
        items: Vec<u16>,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Total(#[foreach(|item| self.1 += u32::from(*item))] Discard<u16>, #[var] u32);
    assert_eq!(parse_prefix(&[0, 1, 0, 0, 0, 3]), Ok((Doubled { items: vec![2] }, &[0, 3][..])));
    assert_eq!(parse::<Total>(&[0, 1, 0, 2, 1, 0]).unwrap().1, 259);
}

#[test]
fn chunked_sees_each_byte_once_and_no_delimiter() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pieces {
        #[var]
        seen: Vec<u8>,
        #[until("abac")]
        #[chunked(|piece| self.seen.extend(piece))]
        dropped: (),
        #[regex("x+(yz)?")]
        #[chunked(|piece| self.seen.extend(piece))]
        kept: String,
        #[chunked(|piece| self.seen.extend(piece))]
        rest: (),
    }
    let pieces = Pieces { seen: b"1aabxxy!".into(), dropped: (), kept: "xx".into(), rest: () };
    assert_eq!(parse(b"1aababacxxy!"), Ok(pieces));
}

#[test]
fn tap_sees_prefixes_and_delimiters() {
    #[derive(Unit, Debug, PartialEq)]
    struct Tapped {
        #[var]
        raw: Vec<u8>,
        #[tap(|raw| self.raw.extend(raw))]
        #[size(prefix = u16)]
        sized: Vec<u16>,
        untapped: u8,
        #[tap(|raw| self.raw.extend(raw))]
        #[until("\r\n")]
        line: String,
        #[requires(usize::from(self.len) == self.raw.len())]
        len: u8,
    }
    assert_eq!(parse::<Tapped>(b"\0\x02ab-c\r\r\n\x08").unwrap().raw, b"\0\x02abc\r\r\n");
}

#[test]
fn tap_sees_bytes_once_however_often_they_are_read() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Guess {
        #[prefix("abcd")]
        Long,
        #[prefix("ab")]
        Short,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[tap(|raw| self.raw.extend(raw))]
    #[on_done(log(self.raw.escape_ascii()))]
    #[prefix("<")]
    struct Whole {
        #[var]
        raw: Vec<u8>,
        #[peek]
        peeked: u32,
        guess: Guess,
        #[regex("c(ee)?")]
        tail: (),
    }
    assert_eq!(logged::<Whole>(b"<abce!").1, "<abc");
    let (units, _) = stream::<Whole>(b"<abcee<abcdc");
    assert_eq!([&units[0].raw[..], &units[1].raw], [b"<abcee", b"<abcdc"]);
}

#[test]
fn what_a_failed_variant_did_to_the_context_stays() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = u8)]
    #[switch(first)]
    enum Tried {
        One(#[hook(*cx.context() += 1)] u16, #[literal("!")] ()),
        Two(#[hook(*cx.context() += 10)] u16, #[literal("?")] (), #[value(*cx.context())] u8),
    }
    let mut trial = with(|| Options::new().context(100));
    assert_eq!(trial.parse(b"\0\x01?"), Ok(Tried::Two(1, (), 111)));
    fails(trial.parse::<Tried>(b"\0\x01."), Mismatch, 2, "Tried.One.1");
}
