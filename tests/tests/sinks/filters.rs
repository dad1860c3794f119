//! `#[filter]` on fields and items, and filters of a user's own.

use std::ops::ControlFlow;

use parse_runtime::filter::{Chain, Output, Progress, UnitFilter};
use parse_runtime::{
    Base64, Deflate, Discard, Error, ErrorKind, EventKind, Filter, Limits, Options, Unit, Zlib, testing,
};
use tests::{fails, log, logged};

use crate::samples::{GZIP, TEXT, ZLIB, deflate, zlib};

const HELLO: &[u8] = b"H4sIAOVzEV0CA/NIzcnJ11EILshMrlQEACp6Q+YNAAAA\n";

// Spicy case S43.
#[test]
fn filters_on_an_item_form_a_chain() {
    #[derive(Unit, Debug, PartialEq)]
    #[filter(Base64::new())]
    #[filter(Zlib::new())]
    struct Greeting(#[size(5)] String, #[size(5)] String, #[size(3)] String);

    #[derive(Unit, Debug, PartialEq)]
    struct Chained(#[filter(Chain::new(Base64::new(), Zlib::new()), type = Chain<Base64, Zlib>)] String);

    assert_eq!(testing::parse(HELLO), Ok(Greeting("Hello".into(), ", Spi".into(), "cy!".into())));
    assert_eq!(testing::parse(HELLO), Ok(Chained("Hello, Spicy!".into())));
    fails(testing::parse::<Greeting>(&HELLO[..40]), ErrorKind::Truncated, 0, "Greeting");
    fails(testing::parse::<Chained>(&HELLO[..40]), ErrorKind::Truncated, 0, "Chained.0");
}

// Spicy case S44.
#[test]
fn a_filter_unit_may_change_the_length() {
    #[derive(Unit, Default)]
    #[unit(filter)]
    struct Letters(
        #[hook(cx.forward(b"ABC"))] [u8; 2],
        #[hook(cx.forward(b"DEFGH"))] [u8; 3],
        #[hook(cx.forward(b"IJKLMNO"))] [u8; 5],
    );

    #[derive(Unit, Debug, PartialEq)]
    #[filter(Letters::default())]
    struct Parts([u8; 2], [u8; 5], [u8; 3], [u8; 5]);

    assert_eq!(testing::parse_prefix(b"1234567890+"), Ok((Parts(*b"AB", *b"CDEFG", *b"HIJ", *b"KLMNO"), &b"+"[..])));
    fails(testing::parse::<Parts>(b"123456"), ErrorKind::Truncated, 6, "Letters.2");
    assert_eq!(Letters::parse(b"1234567890").map(|letters| letters.1), Ok(*b"345"));
}

// Case R8.
#[test]
fn a_filter_unit_drops_comments() {
    #[derive(Unit)]
    #[unit(filter)]
    #[on_done(cx.forward(b";\n"))]
    struct Line {
        #[regex("[^#\n]*")]
        #[hook(cx.forward(&self.code))]
        code: Vec<u8>,
        #[until("\n")]
        _comment: (),
    }

    #[derive(Unit, Default)]
    #[unit(filter)]
    struct Uncomment(Discard<Line>);

    #[derive(Unit, Debug, PartialEq)]
    struct Source(#[filter(Uncomment::default())] String);

    assert_eq!(testing::parse(b"a#x\nb\n"), Ok(Source("a;\nb;\n".into())));
}

#[test]
fn what_a_filter_unit_read_ahead_is_given_back() {
    #[derive(Unit)]
    #[unit(filter)]
    #[params(times: usize)]
    struct Pairs(
        #[regex("(abc)+")]
        #[hook(cx.forward(self.0.repeat(times).as_bytes()))]
        String,
    );

    #[derive(Unit, Debug, PartialEq)]
    struct Split(
        #[filter(UnitFilter::with_options(Options::new().args((2,))), type = UnitFilter<Pairs, (Option<usize>,)>)]
        String,
        String,
    );

    assert_eq!(testing::parse(b"abcabd"), Ok(Split("abcabc".into(), "abd".into())));
    assert_eq!(testing::parse(b"abcab"), Ok(Split("abcabc".into(), "ab".into())));
}

#[derive(Unit, Debug, PartialEq)]
struct Pair {
    #[until("=")]
    key: String,
    #[radix(10)]
    #[suffix(";")]
    #[hook(log(self.value))]
    value: u8,
}

#[derive(Unit, Debug, PartialEq)]
struct Packed {
    #[size(prefix = u8)]
    #[filter(Deflate::new())]
    #[count(2)]
    pairs: Vec<Pair>,
    tail: u8,
}

fn sized(body: &[u8]) -> Vec<u8> {
    [&[u8::try_from(body.len()).unwrap()], body, b"!"].concat()
}

#[test]
fn a_size_counts_the_bytes_before_the_filter() {
    let pairs = vec![Pair { key: "a".into(), value: 1 }, Pair { key: "b".into(), value: 22 }];
    assert_eq!(logged(&sized(&deflate(b"a=1;b=22;"))), (Ok(Packed { pairs, tail: b'!' }), "1, 22".into()));
    let padded = [&deflate(b"a=1;b=22;")[..], b"?"].concat();
    fails(testing::parse::<Packed>(&sized(&padded)), ErrorKind::Trailing, padded.len() as u64, "Packed.pairs");
}

#[test]
fn an_error_behind_a_filter_is_at_the_filters_start() {
    let (result, hooks) = logged::<Packed>(&sized(&deflate(b"a=1;b=2x")));
    assert!(result.as_ref().unwrap_err().to_string().ends_with("(at byte 7 of the filter's output)"), "{result:?}");
    fails(result, ErrorKind::Mismatch, 1, "Packed.pairs[1].value");
    assert_eq!(hooks, "1");
    fails(testing::parse::<Packed>(&sized(&deflate(b"a=1;b"))), ErrorKind::Truncated, 1, "Packed.pairs[1].key");
}

#[test]
fn output_left_over_is_an_error_unless_eod() {
    #[derive(Unit, Debug, PartialEq)]
    struct Head(
        #[filter(Zlib::new())]
        #[eod]
        [u8; 3],
        u8,
    );

    fails(testing::parse::<Packed>(&sized(&deflate(b"a=1;b=2;c"))), ErrorKind::Trailing, 1, "Packed.pairs");
    assert_eq!(testing::parse(&[ZLIB, b"!"].concat()), Ok(Head(*b"a p", b'!')));
    fails(testing::parse::<Head>(&ZLIB[..20]), ErrorKind::Truncated, 20, "Head.0");
}

#[test]
fn a_filter_is_chosen_at_run_time() {
    #[derive(Unit, Debug, PartialEq)]
    struct Stored {
        compressed: bool,
        #[filter(self.compressed.then(Zlib::new), type = Option<Zlib>)]
        #[convert(|text: &str| text.len())]
        len: usize,
    }

    assert_eq!(testing::parse(&[b"\x01", ZLIB].concat()), Ok(Stored { compressed: true, len: TEXT.len() }));
    assert_eq!(testing::parse(&[b"\x00", TEXT].concat()), Ok(Stored { compressed: false, len: TEXT.len() }));
}

#[test]
fn a_failure_behind_a_filter_can_be_caught() {
    #[derive(Unit, Debug, PartialEq)]
    struct Guarded(
        #[catch]
        #[size(prefix = u8)]
        #[filter(Zlib::new())]
        Result<String, Error>,
        u8,
    );

    let Guarded(text, tail) = testing::parse(&sized(&zlib(b"ok \xFF"))).unwrap();
    assert_eq!((text.map_err(|error| error.kind()), tail), (Err(ErrorKind::Utf8), b'!'));
}

#[test]
fn a_filtered_item_has_offsets_hooks_and_parameters_of_its_own() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(width: u8)]
    #[filter(Zlib::new())]
    #[on_init(log("init"))]
    #[on_done(log("done"))]
    struct Table {
        at: u8,
        #[parse_at(self.at)]
        #[size(width)]
        name: String,
        #[value(cx.offset())]
        #[hook(cx.finish())]
        offset: u64,
        unread: u8,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct File(u8, #[args(self.0)] Table, u8);

    let table = Table { at: 3, name: "ab".into(), offset: 1, unread: 0 };
    assert_eq!(
        logged(&[b"\x02", &zlib(b"\x03..abcd")[..], b"!"].concat()),
        (Ok(File(2, table, b'!')), "init, done".into())
    );
}

#[test]
fn an_enum_can_be_filtered() {
    #[derive(Unit, Debug, PartialEq)]
    #[filter(Base64::new())]
    #[switch(tag = u8)]
    enum Message {
        #[case(b'f')]
        Text(String),
        #[case(_)]
        Other,
    }

    assert_eq!(testing::parse(b"Zm9v"), Ok(Message::Text("oo".into())));
}

#[test]
fn look_ahead_behind_a_filter_is_limited() {
    #[derive(Unit, Debug, PartialEq)]
    #[filter(Zlib::new())]
    struct Twice(#[peek] String, String);

    let limited = |bytes| {
        testing::with(move || Options::new().limits(Limits::new().carried_bytes(bytes)))
            .parse::<Twice>(&zlib(&[b'a'; 99]))
    };
    assert_eq!(limited(100).map(|twice| twice.1.len()), Ok(99));
    fails(limited(50), ErrorKind::Limit, 0, "Twice.0");
}

#[test]
fn a_filter_cannot_hang_the_parse_or_hide_a_failure() {
    struct Careless;

    impl Filter for Careless {
        fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
            if let [byte @ 1..=255, rest @ ..] = *input {
                let _ = output.write(&[*byte]);
                *input = rest;
            }
            Ok(Progress::More)
        }
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Text(#[filter(Careless, type = Careless)] String);

    assert_eq!(testing::parse(b"ab"), Ok(Text("ab".into())));
    fails(testing::parse::<Text>(b"a\xFFb"), ErrorKind::Utf8, 0, "Text.0");
    fails(testing::parse::<Text>(b"a\0b"), ErrorKind::NoProgress, 0, "Text.0");
}

#[test]
fn a_filter_unit_stops_when_its_output_meets_the_limit() {
    #[derive(Unit, Default)]
    #[unit(filter)]
    struct Zeros(#[hook(for _ in 0..self.0 { cx.forward([0]) })] u64);

    #[derive(Unit, Debug, PartialEq)]
    struct Sparse(#[filter(Zeros::default())] Vec<u8>);

    let mut limited = testing::with(|| Options::new().limits(Limits::new().filtered_bytes(5)));
    assert_eq!(limited.parse(&5_u64.to_be_bytes()), Ok(Sparse(vec![0; 5])));
    fails(limited.parse::<Sparse>(&[0xFF; 8]), ErrorKind::Limit, 0, "Sparse.0");
}

#[test]
fn a_tap_sees_the_raw_bytes_of_a_conditional_field() {
    #[derive(Unit, Debug, PartialEq)]
    struct Checked<T> {
        #[var]
        raw: Vec<u8>,
        present: bool,
        #[when(self.present)]
        #[tap(|raw| self.raw.extend_from_slice(raw))]
        #[filter(Zlib::new())]
        body: Option<T>,
        tail: [u8; 2],
    }

    let checked = testing::parse::<Checked<Vec<u8>>>(&[b"\x01", GZIP, b"\x1F!"].concat()).unwrap();
    assert_eq!((&*checked.raw, checked.body.as_deref(), &checked.tail), (GZIP, Some(TEXT), b"\x1F!"));
    assert_eq!(testing::parse::<Checked<u8>>(b"\0ab").unwrap().body, None);
}

#[test]
fn a_grammar_may_recurse_through_a_filter() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Wrapped {
        #[case(0)]
        Plain(u8),
        #[case(1)]
        Deflated(#[filter(Deflate::new())] Box<Wrapped>),
    }

    let wrapped = |levels| (0..levels).fold(vec![0, 7], |inner, _| [&[1], &*deflate(&inner)].concat());
    let expected = (0..3).fold(Wrapped::Plain(7), |inner, _| Wrapped::Deflated(Box::new(inner)));
    assert_eq!(testing::parse(&wrapped(3)), Ok(expected));
    assert_eq!(Wrapped::parse(&wrapped(140)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn choices_work_on_both_sides_of_a_filter() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Either {
        Compressed(#[filter(Zlib::new())] Width),
        Plain(Vec<u8>),
    }

    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Width {
        Short(u8),
        Long(u16),
    }

    #[derive(Unit, Debug, PartialEq)]
    #[switch(any)]
    enum Open {
        Short(u8),
        Long(u16),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Ended(Open, #[literal("!")] ());

    #[derive(Unit, Debug, PartialEq)]
    struct Settled(#[filter(Base64::new())] Ended);

    #[derive(Unit, Debug, PartialEq)]
    #[filter(Base64::new())]
    struct Unsettled(Open, #[literal("!")] ());

    assert_eq!(testing::parse(&zlib(&[0, 9])), Ok(Either::Compressed(Width::Long(9))));
    assert_eq!(testing::parse(ZLIB), Ok(Either::Plain(ZLIB.into())));
    assert_eq!(testing::parse(b"AAkh"), Ok(Settled(Ended(Open::Long(9), ()))));
    assert_eq!(testing::parse(b"AAkh"), Ok(Unsettled(Open::Long(9), ())));
}

#[test]
fn an_observer_sees_behind_a_filter() {
    let input = sized(&deflate(b"a=1;b=22;"));
    for size in 1..=input.len() {
        let mut fields = Vec::new();
        let options = Options::new().on_event(|event| {
            if let EventKind::Field(_) = event.kind {
                fields.push(format!("{} {}", event.path, if event.in_stream { "raw" } else { "filtered" }));
            }
            ControlFlow::Continue(())
        });
        let mut parser = options.parser::<Packed>();
        assert_eq!(input.chunks(size).filter_map(|mut chunk| parser.feed(&mut chunk).unwrap()).count(), 1);
        drop(parser);
        let inner = ["[0].key", "[0].value", "[1].key", "[1].value"].map(|name| format!("Packed.pairs{name} filtered"));
        assert_eq!(fields, [&inner[..], &["Packed.pairs raw".into(), "Packed.tail raw".into()]].concat());
    }
}
