//! Units that write into sinks.

use parse_runtime::sink::{Entry, Registry, UnitReceiver};
use parse_runtime::{Base64, Discard, ErrorKind, Options, Sink, Unit, Zlib, testing};
use tests::{fails, log, logged, take_log};

use crate::samples::{GZIP, TEXT};

#[derive(Unit)]
#[unit(mime_type = "application/foo")]
#[on_done(log(format!("P({},{})", self.0, self.1)))]
struct P(#[size(2)] String, #[size(8)] String);

#[derive(Unit)]
#[unit(mime_type = "application/*")]
#[on_done(log(format!("Q({})", self.0)))]
#[on_error(|error| log(error))]
struct Q(String);

#[derive(Unit)]
#[unit(mime_type = "application/bar")]
#[on_done(log("R"))]
struct R(String);

#[derive(Unit, Debug, PartialEq)]
#[on_init(if BY_TYPE {
    self.sink.connect_mime_type(&REGISTRY, "application/foo");
} else {
    self.sink.connect::<P>();
    self.sink.connect::<Q>();
})]
#[on_done(log("writer"))]
#[on_error(|_| log("writer failed"))]
struct Writer<const BY_TYPE: bool> {
    #[var]
    sink: Sink,
    a: [u8; 2],
    #[size(5)]
    #[sink(self.sink)]
    b: String,
    c: [u8; 3],
    #[size(5)]
    #[sink(self.sink)]
    d: (),
}

static REGISTRY: Registry = Registry::new(&[Entry::once::<R>(), Entry::once::<Q>(), Entry::once::<P>()]);

// Spicy case S29.
#[test]
fn each_connected_unit_reads_all_that_is_written() {
    let (writer, hooks) = logged::<Writer<false>>(b"1234567890abcde");
    assert_eq!((&*writer.unwrap().b, &*hooks), ("34567", "P(34,567abcde), writer, Q(34567abcde)"));
}

// Spicy case S30.
#[test]
fn units_are_connected_by_mime_type() {
    assert_eq!(logged::<Writer<true>>(b"1234567890abcde").1, "P(34,567abcde), writer, Q(34567abcde)");
}

#[test]
fn a_writer_that_fails_closes_its_sinks() {
    let (result, hooks) = logged::<Writer<false>>(b"12345678");
    fails(result, ErrorKind::Truncated, 8, "Writer.c");
    assert_eq!(hooks, "writer failed, Q(34567)");
}

// Spicy case S31.
#[test]
fn a_unit_that_fails_stops_no_other() {
    #[derive(Unit)]
    #[prefix("A")]
    #[on_done(log("P done"))]
    #[on_error(|_| log("P error"))]
    struct Strict(#[literal("XX")] ());

    #[derive(Unit)]
    #[prefix(regex("."))]
    #[on_done(log("Q done"))]
    #[on_error(|_| log("Q error"))]
    struct Lax(#[literal("XX")] ());

    #[derive(Unit, Debug, PartialEq)]
    #[on_init(self.sink.connect::<Strict>(); self.sink.connect::<Lax>())]
    struct Three {
        #[var]
        sink: Sink,
        #[count(3)]
        #[foreach(|byte| self.sink.write(&[*byte]))]
        bytes: Vec<u8>,
    }

    for (input, expected, failed) in
        [("AXX", "P done, Q done", 0), ("1XX", "P error, Q done", 1), ("1!!", "P error, Q error", 2)]
    {
        let (writer, hooks) = logged::<Three>(input.as_bytes());
        assert_eq!((&*hooks, writer.unwrap().sink.errors().count()), (expected, failed));
    }
}

// Spicy case S32.
#[test]
fn plain_writes_append() {
    #[derive(Unit)]
    #[on_init(self.sink.connect::<P>())]
    #[on_init(for data in ["123", "4567", "", "890"] { self.sink.write(data.as_bytes())?; })]
    #[on_done(log(self.sink.size()))]
    struct Appender {
        #[var]
        sink: Sink,
    }

    Appender::parse(b"").unwrap();
    assert_eq!(take_log(), "P(12,34567890), 10");
}

// Spicy case S42.
#[test]
fn a_sink_has_filters() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_init(self.sink.connect::<Q>(); self.sink.connect_filter(Base64::new())?)]
    struct Encoded {
        #[var]
        sink: Sink,
        #[prefix(">")]
        #[sink(self.sink)]
        text: (),
    }

    assert_eq!(logged::<Encoded>(b">SGVsbG8sIFNwaWN5IQ==").1, "Q(Hello, Spicy!)");
    let (result, hooks) = logged::<Encoded>(b">SGV*bG8s");
    fails(result, ErrorKind::Conversion, 1, "Encoded.text");
    assert_eq!(hooks, "");
    fails(logged::<Encoded>(b">SGVsb").0, ErrorKind::Truncated, 6, "Encoded");
}

// Pitfall 15.
#[test]
fn inner_packets_may_be_split_across_outer_ones() {
    #[derive(Unit)]
    #[params(sink: &mut Sink)]
    struct Frame(
        #[size(prefix = u8)]
        #[sink(sink)]
        (),
    );

    #[derive(Unit, Debug, PartialEq)]
    #[on_init(self.sink.connect_stream::<Number>())]
    #[on_done(self.numbers.extend(core::iter::from_fn(|| self.sink.take::<Number>())))]
    struct Frames {
        #[var]
        sink: Sink,
        #[var]
        numbers: Vec<Number>,
        #[args(&mut self.sink)]
        outer: Discard<Frame>,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Number(u32);

    assert_eq!(testing::parse::<Frames>(b"\x03\0\0\0\x05\x01\0\0\0\x02").unwrap().numbers, [Number(1), Number(2)]);
}

#[test]
fn a_field_is_written_at_its_sequence_number() {
    #[derive(Unit)]
    #[unit(context = Sink)]
    struct Segment {
        seq: u8,
        #[until("|")]
        #[sink(cx.context(), seq = self.seq)]
        payload: (),
    }

    let input = b"\x06world|\x00hel|\x02llo |";
    for size in 1..=input.len() {
        let mut sink = Sink::new();
        sink.connect::<Q>();
        let mut parser = Options::new().context(&mut sink).parser::<Segment>();
        for mut chunk in input.chunks(size) {
            while parser.feed(&mut chunk).unwrap().is_some() {}
        }
        drop(parser);
        sink.close().unwrap();
        assert_eq!(take_log(), "Q(hello world)");
    }
}

#[test]
fn the_writer_lends_its_context_to_the_connected_units() {
    #[derive(Unit)]
    #[unit(context = Vec<String>)]
    struct Word(#[regex("[a-z]+[ ,\n]*")] String);

    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = Vec<String>)]
    #[on_init(self.sink.connect_receiver(UnitReceiver::each(|words: &mut Vec<String>, Word(word)| words.push(word))))]
    struct Body {
        #[var]
        sink: Sink<Vec<String>>,
        #[filter(Zlib::new())]
        #[sink(self.sink)]
        text: (),
    }

    let mut words = Vec::new();
    Options::new().context(&mut words).parse::<Body>(GZIP).unwrap();
    assert_eq!((words.len(), words.concat().as_bytes()), (9, TEXT));
}

#[test]
fn a_sink_may_be_in_a_variant_or_be_chosen_among_several() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    #[allow(clippy::large_enum_variant)]
    enum Mux {
        #[case(0)]
        Empty,
        #[case(1)]
        Both {
            #[var]
            first: Sink,
            #[var]
            second: Sink,
            #[hook(self.first.connect::<Q>(); self.second.connect::<Q>())]
            swap: bool,
            #[count(2)]
            #[sink(self.first)]
            #[sink(self.second)]
            shared: (),
            #[sink(*if self.swap { &mut self.first } else { &mut self.second })]
            rest: (),
        },
    }

    assert_eq!(logged::<Mux>(b"\x01\x01abcd").1, "Q(abcd), Q(ab)");
    assert_eq!(logged::<Mux>(b"\x01\x00abcd").1, "Q(ab), Q(abcd)");
    assert_eq!(logged(b"\x00"), (Ok(Mux::Empty), String::new()));
}

#[test]
fn units_that_nest_through_sinks_meet_the_depth_limit() {
    #[derive(Unit)]
    #[on_error(|error| log(error.kind()))]
    struct Layer {
        #[var]
        sink: Sink,
        #[hook(self.sink.connect::<Self>())]
        _header: u8,
        #[sink(self.sink)]
        _rest: (),
    }

    Layer::parse(&[0; 10_000]).unwrap();
    assert!(take_log().starts_with("limit exceeded"));
    Layer::parse(&[0; 100]).unwrap();
    assert_eq!(take_log(), "input ends too early");
}

#[test]
fn units_that_nest_through_writes_from_hooks_meet_the_depth_limit() {
    #[derive(Unit)]
    #[on_init(log("level"))]
    struct InField {
        #[var]
        sink: Sink,
        #[hook(self.sink.connect::<Self>())]
        _header: u8,
        #[chunked(|piece| self.sink.write(piece).inspect_err(|error| log(error.kind())))]
        _rest: (),
    }

    #[derive(Unit)]
    struct InList {
        #[var(vec![Sink::new()])]
        sinks: Vec<Sink>,
        #[hook(self.sinks[0].connect::<Self>())]
        _header: u8,
        #[chunked(|piece| self.sinks[0].write(piece).inspect_err(|error| log(error.kind())))]
        _rest: (),
    }

    let options = parse_runtime::Options::new().limits(parse_runtime::Limits::new().depth(2));
    options.parse::<InField>(&vec![0; 100_000]).unwrap();
    assert_eq!(take_log(), "level, level, level, limit exceeded");
    InList::parse(&vec![0; 100_000]).unwrap();
    assert_eq!(take_log(), "limit exceeded");
    InList::parse(&[0; 100]).unwrap();
    assert_eq!(take_log(), "");
}
