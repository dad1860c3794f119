//! Hooks, expressions and `#[catch]`.

use std::ops::ControlFlow;

use parse_runtime::testing::{self, parse};
use parse_runtime::{Discard, Error, ErrorKind, Options, Unit};
use tests::{fails, log, logged};

#[test]
fn a_tap_around_a_seek_back_sees_only_up_to_where_that_ends() {
    #[derive(Unit, Debug, PartialEq)]
    struct Jump(u16, #[seek(from_origin = self.0)] u8);
    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct File(
        #[var] Vec<u8>,
        #[skip(2)]
        #[tap(|raw| self.0.extend(raw))]
        Jump,
    );

    for (input, seen) in [(b"ab\0\0c", &b""[..]), (b"ab\0\x02c", b"\0"), (b"ab\0\x04c", b"\0\x04c")] {
        assert_eq!(parse_runtime::testing::parse_prefix::<File>(input).unwrap().0.0, seen);
    }
}

#[test]
fn a_foreach_closure_may_return_early() {
    #[derive(Unit, Debug, PartialEq)]
    struct Returns {
        #[foreach(|item| { if *item == 0 { return ControlFlow::Break(()); } *item += 1; ControlFlow::Continue(()) })]
        items: Vec<u16>,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Typed(
        #[foreach(|item: &mut u8| if *item == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })] Vec<u8>,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Shared(#[var] u32, #[foreach(|item: &u16| self.0 += u32::from(*item))] Vec<u16>);

    assert_eq!(parse(&[0, 1, 0, 0]), Ok(Returns { items: vec![2] }));
    assert_eq!(parse(&[1, 0]), Ok(Typed(vec![1])));
    assert_eq!(parse(&[0, 1, 0, 2]), Ok(Shared(3, vec![1, 2])));
}

#[test]
fn a_hook_may_return_nothing_or_an_error() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_init(|| log("init"))]
    #[on_done({ if self.a == 0 { return; } log("done"); })]
    struct Hooks {
        #[hook(|| { if self.a == 9 { return Err("nine"); } Ok(()) })]
        a: u8,
        #[hook(if self.b == 9 { cx.fail("nine"); return; })]
        b: u8,
        #[hook(let sum = self.a.checked_add(self.c)?; if sum == 0 { return; } log(sum);)]
        c: u8,
    }
    assert_eq!(logged::<Hooks>(&[0, 0, 0]).1, "init");
    assert_eq!(logged::<Hooks>(&[1, 0, 2]).1, "init, 3, done");
    fails(parse::<Hooks>(&[9]), ErrorKind::Rejected, 1, "Hooks.a");
    fails(parse::<Hooks>(&[1, 9]), ErrorKind::Rejected, 2, "Hooks.b");
    fails(parse::<Hooks>(&[1, 0, 255]), ErrorKind::Rejected, 3, "Hooks.c");
}

#[test]
fn hooks_call_methods_and_macros() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_done(self.check()?)]
    #[on_error(|error: &Error| log(format!("{} at {}", self.len, error.offset())))]
    struct Methods {
        #[hook(self.note(); self.notes.push(format!("{}@{}", self.len, cx.offset())))]
        len: u8,
        #[size(self.payload_len())]
        #[requires(matches!(self.body.as_slice(), [1, ..]), "starts with one")]
        body: Vec<u8>,
        #[var]
        notes: Vec<String>,
    }
    impl Methods {
        fn note(&mut self) {
            self.notes.push("len".into());
        }
        fn payload_len(&self) -> usize {
            usize::from(self.len) / 2
        }
        fn check(&self) -> Result<(), String> {
            if self.body.len() > 2 { Err(format!("{} is long", self.len)) } else { Ok(()) }
        }
    }
    assert_eq!(parse::<Methods>(&[4, 1, 2]).unwrap().notes, ["len", "4@1"]);
    assert_eq!(logged::<Methods>(&[6, 1, 2, 3]).1, "6 at 4");
}

#[test]
fn a_message_may_be_made_at_run_time() {
    #[derive(Unit, Debug, PartialEq)]
    struct Formatted(#[hook(if self.0 > 1 { cx.fail_with(format!("version {}", self.0)) })] u8);
    assert_eq!(parse::<Formatted>(&[2]).unwrap_err().message().to_string(), "version 2");
}

#[test]
fn closures_may_state_their_types() {
    #[derive(Unit, Debug, PartialEq)]
    struct Stated {
        #[var]
        sum: u32,
        #[tap(|raw: &[u8]| self.sum += raw.iter().map(|&byte| u32::from(byte)).sum::<u32>())]
        #[until(|item: &u8| *item == 0)]
        first: Vec<u8>,
        #[until_including(|&item| item & 0x80 == 0)]
        second: Vec<u8>,
        #[try_convert(|raw: u8| -> Result<char, String> { if raw == 0 { return Err("nul".into()); } Ok(raw.into()) })]
        letter: char,
        #[until(b' ')]
        #[try_convert(|raw: &str| Ok::<_, std::num::ParseIntError>(raw.parse::<u16>()? + 1))]
        number: u16,
        #[until(b' ')]
        #[try_convert(|raw: &str| raw.parse())]
        float: f64,
        #[size(2)]
        #[chunked(|piece: &[u8]| self.sum += u32::try_from(piece.len())?)]
        rest: (),
    }
    let expected =
        Stated { sum: 5, first: vec![3], second: vec![0x81, 1], letter: 'a', number: 8, float: 1.5, rest: () };
    assert_eq!(parse(b"\x03\0\x81\x01a7 1.5 xy"), Ok(expected));
}

#[test]
fn a_conversion_may_use_the_question_mark_and_earlier_fields() {
    #[derive(Unit, Debug, PartialEq)]
    struct Scaled {
        scale: u8,
        #[convert(|raw: u8| raw.checked_mul(self.scale)?)]
        value: u8,
        #[size(2)]
        #[try_convert(|raw: &[u8]| Ok(std::str::from_utf8(raw)?.parse::<u8>()?))]
        digits: u8,
        #[count(2)]
        #[convert(|raw: Vec<u16>| raw.into_iter().map(u32::from).sum())]
        total: u32,
    }
    assert_eq!(parse(b"\x02\x0342\0\x01\0\x02"), Ok(Scaled { scale: 2, value: 6, digits: 42, total: 3 }));
    assert!(parse::<Scaled>(b"\x02\x034x\0\x01\0\x02").is_err());
}

#[test]
fn catch_takes_patterns_and_own_errors() {
    #[derive(Debug, PartialEq)]
    struct Bad(ErrorKind);
    impl From<Error> for Bad {
        fn from(error: Error) -> Self {
            Self(error.kind())
        }
    }
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(b'\n')]
    struct Line(#[radix(10)] u8);
    #[derive(Unit, Debug, PartialEq)]
    struct Tolerant(#[catch(kind = ErrorKind::Mismatch | ErrorKind::Conversion, thru = b'\n')] Result<Line, Bad>);
    #[derive(Unit, Debug, PartialEq)]
    struct Lines(Vec<Tolerant>);
    #[derive(Unit, Debug, PartialEq)]
    struct Sized {
        #[catch]
        #[size(prefix = u8)]
        text: Result<String, Bad>,
        #[catch]
        #[requires(self.small.as_ref().is_ok_and(|small| *small < 5))]
        small: Result<u8, Bad>,
        rest: Vec<u8>,
    }
    #[derive(Unit, Debug)]
    struct Boxed(#[catch] Result<bool, Box<dyn std::error::Error>>, u8);

    let lines = [Ok(Line(1)), Err(Bad(ErrorKind::Mismatch)), Err(Bad(ErrorKind::Conversion)), Ok(Line(2))];
    assert_eq!(parse(b"1\nx\n999\n2\n"), Ok(Lines(lines.map(Tolerant).into())));
    let sized = parse::<Sized>(b"\x01\xFF\x07").unwrap();
    assert_eq!((sized.text.is_err(), sized.small, sized.rest), (true, Err(Bad(ErrorKind::Rejected)), vec![7]));
    assert!(matches!(Boxed::parse(&[2]), Ok(Boxed(Err(_), 2))));
}

#[test]
fn the_context_and_parameters_reach_each_element() {
    #[derive(Default)]
    struct Table {
        names: Vec<String>,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = Table)]
    #[params(width: usize, prefix: &str, seen: &mut u32)]
    #[on_done(*seen += 1; cx.context().names.push(format!("{prefix}{}", self.name)))]
    struct Name {
        #[size(width)]
        name: String,
        #[value(cx.context().names.len())]
        index: usize,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = Table)]
    struct Names {
        #[var]
        seen: u32,
        #[until(":")]
        prefix: String,
        width: u8,
        #[args(self.width.into(), &self.prefix, &mut self.seen)]
        entries: Discard<Name>,
        #[value(cx.context().names.join(" "))]
        all: String,
    }
    let names: Names = testing::with(|| Options::new().context(Table::default())).parse(b"x:\x02abcd").unwrap();
    assert_eq!((names.seen, &*names.all), (2, "xab xcd"));
}
