//! Spicy's redirection, backtracking, contexts and recovery.

use std::cell::RefCell;

use parse_runtime::ErrorKind::{Mismatch, Rejected};
use parse_runtime::testing::parse;
use parse_runtime::{Error, Options, Unit};
use tests::{fails, log, logged, take_log, with_gaps};

fn start_of_unit() -> u8 {
    log("position");
    0
}

// Spicy case S14.
#[test]
fn parse_at_reads_elsewhere_and_comes_back() {
    #[derive(Unit, Debug, PartialEq)]
    struct Ten(#[size(10)] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Rest(String);
    #[derive(Unit, Debug, PartialEq)]
    struct Jumps {
        a: [u8; 4],
        b: [u8; 4],
        #[parse_at(0)]
        c: Ten,
        #[parse_at(start_of_unit())]
        #[size(5)]
        d: Rest,
        e: [u8; 2],
    }
    let jumps = Jumps { a: *b"1234", b: *b"5678", c: Ten("1234567890".into()), d: Rest("12345".into()), e: *b"90" };
    assert_eq!(logged(b"1234567890"), (Ok(jumps), "position".into()));
}

// Spicy case S15.
#[test]
fn parse_from_leaves_the_position() {
    #[derive(Unit, Debug, PartialEq)]
    struct Elsewhere(#[parse_from(b"abc")] Vec<u8>, u8);
    assert_eq!(parse(b"x"), Ok(Elsewhere(vec![97, 98, 99], 120)));
}

// Spicy case S16.
#[test]
fn a_caught_failure_goes_back_to_the_start_of_its_field() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(name: char)]
    struct Triple {
        #[hook(log(format!("{name}.a")))]
        a: i8,
        #[hook(log(format!("{name}.b")))]
        #[hook(if name == 'f' { cx.fail("back") })]
        b: i8,
        #[hook(log(format!("{name}.c")))]
        c: i8,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Twice {
        head: [u8; 4],
        #[catch]
        #[args('f')]
        first: Result<Triple, Error>,
        #[args('s')]
        second: Triple,
        tail: [u8; 6],
    }
    let (result, hooks) = logged::<Twice>(b"1234\x01\x02\x03567890");
    let twice = result.unwrap();
    assert_eq!(hooks, "f.a, f.b, s.a, s.b, s.c");
    assert_eq!((&twice.head, twice.second, &twice.tail), (b"1234", Triple { a: 1, b: 2, c: 3 }, b"567890"));
    fails(twice.first, Rejected, 6, "Twice.first.b");
}

// Spicy case S17.
#[test]
fn two_directions_share_a_context() {
    #[derive(Unit)]
    #[unit(context = Vec<String>)]
    #[suffix("\n")]
    #[on_done(cx.context().push(self.0.clone()))]
    struct Request(#[regex("[a-zA-Z]+")] String);
    #[derive(Unit)]
    #[unit(context = Vec<String>)]
    #[suffix("\n")]
    #[on_done(log(format!("{}/{}", cx.context().pop().unwrap_or_default(), self.0)))]
    struct Reply(#[radix(10)] u16);

    let lines = "Aget Aput Amsg A100 BLST A200 Aend BCAT B555 A300 A400 B666";
    for size in 1..=4 {
        let stacks = [RefCell::new(Vec::new()), RefCell::new(Vec::new())];
        let mut connections = stacks.each_ref().map(|stack| {
            (Options::new().context(stack).parser::<Request>(), Options::new().context(stack).parser::<Reply>())
        });
        for line in lines.split(' ') {
            let (requests, replies) = &mut connections[usize::from(line.starts_with('B'))];
            for mut chunk in format!("{}\n", &line[1..]).as_bytes().chunks(size) {
                if line.ends_with(char::is_numeric) {
                    replies.feed(&mut chunk).unwrap();
                } else {
                    requests.feed(&mut chunk).unwrap();
                }
            }
        }
        assert_eq!(take_log(), "msg/100, put/200, CAT/555, end/300, get/400, LST/666");
    }
}

// Spicy case S26.
#[test]
fn a_failed_field_recovers_at_the_next_marked_one() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_done(log(format!("done {}{}{}{}{}", self.a, self.b, self.c, self.d, self.e)))]
    #[on_error(|_| log(format!("error {}{}{}{}{}", self.a, self.b, self.c, self.d, self.e)))]
    struct Letters {
        #[regex("A")]
        a: String,
        #[literal("B")]
        #[synchronize]
        b: String,
        #[regex("C")]
        c: String,
        #[regex("D")]
        #[synchronize]
        d: String,
        #[regex("E")]
        e: String,
    }
    for (input, seen) in [("ABCDE", "done ABCDE"), ("111ABCDE", "done BCDE"), ("ACDE", "done ADE")] {
        let (result, hooks) = logged::<Letters>(input.as_bytes());
        assert_eq!((result.err(), &*hooks), (None, seen));
    }
    let (result, hooks) = logged::<Letters>(b"AE");
    fails(result, Mismatch, 1, "Letters.b");
    assert_eq!(hooks, "error A");
}

// Spicy case S27.
#[test]
fn a_repetition_recovers_at_the_next_element() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix(regex("A"))]
    #[suffix(regex("B"))]
    struct Pair;
    #[derive(Unit, Debug, PartialEq)]
    #[on_done(log("done"))]
    struct Pairs {
        #[synchronize]
        #[foreach(|_| log("foreach"))]
        pairs: Vec<Pair>,
    }
    assert_eq!(logged(b"AB_AB"), (Ok(Pairs { pairs: vec![Pair, Pair] }), "foreach, foreach, done".into()));
}

// Spicy case S28.
#[test]
fn a_repetition_recovers_over_a_gap() {
    #[derive(Unit, Debug, PartialEq)]
    struct Letter(#[regex("A|B|C")] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Letters(#[synchronize] Vec<Letter>);
    let letters = Letters(["A", "B", "C"].map(|letter| Letter(letter.into())).into());
    assert_eq!(with_gaps(&[b"A", b"XBC"], 1024), Ok(vec![letters]));
}
