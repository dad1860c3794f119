//! Filters and sinks.

use parse_runtime::testing::{self, parse};
use parse_runtime::{Base64, Deflate, Options, Sink, Unit, Zlib};
use tests::{log, logged};

#[derive(Unit, Debug, PartialEq)]
#[on_done(log(&self.0))]
struct Line(#[until("\n")] String);

#[test]
fn items_and_fields_take_filters() {
    #[derive(Unit, Debug, PartialEq)]
    #[filter(Base64::new())]
    #[filter(Zlib::new())]
    struct Packed {
        count: u8,
        #[count(self.count)]
        values: Vec<u16>,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[filter(Base64::new())]
    #[switch(tag = u8)]
    enum Encoded {
        #[case(b'a')]
        Text(String),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Framed {
        compressed: bool,
        #[when(self.compressed)]
        #[size(prefix = u8)]
        #[filter(Deflate::new())]
        #[count(2)]
        #[convert(|raw: Vec<u16>| raw.len())]
        len: Option<usize>,
        #[size(4)]
        text: Encoded,
        last: u8,
    }
    assert_eq!(parse(b"eJxjZGAHAAANAAk="), Ok(Packed { count: 1, values: vec![7] }));
    let framed = Framed { compressed: true, len: Some(2), text: Encoded::Text("bc".into()), last: 9 };
    assert_eq!(parse(b"\x01\x09\x01\x04\0\xFB\xFFabcdYWJj\x09"), Ok(framed));
}

#[test]
fn a_filter_unit_is_made_as_any_value() {
    #[derive(Unit, Default)]
    #[unit(filter)]
    struct Xor {
        key: u8,
        #[chunked(|piece| cx.forward(&piece.iter().map(|byte| byte ^ self.key).collect::<Vec<u8>>()))]
        #[eod]
        _data: (),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Masked(
        #[size(3)]
        #[filter(Xor::default())]
        String,
        #[filter(decoder(), type = Base64)] String,
    );

    fn decoder() -> Base64 {
        Base64::new()
    }

    assert_eq!(parse(b"\x20ABYWJj"), Ok(Masked("ab".into(), "abc".into())));
}

#[test]
fn a_sink_lies_in_a_field_or_a_parameter() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(out: &mut Sink)]
    struct Segment {
        seq: u8,
        #[size(prefix = u8)]
        #[sink(out, seq = self.seq)]
        data: (),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[params(out: &mut Sink)]
    struct Passing(
        #[args(out)] Segment,
        #[size(1)]
        #[sink(*out)]
        Vec<u8>,
    );
    #[derive(Unit, Debug, PartialEq)]
    #[on_init(self.out.connect_stream::<Line>())]
    struct Flow {
        #[var(Sink::new())]
        out: Sink,
        #[count(1)]
        #[args(&mut self.out)]
        early: Vec<Segment>,
        #[args(&mut self.out)]
        passing: Passing,
        #[sink(&mut self.out)]
        rest: Vec<u8>,
    }
    assert_eq!(logged::<Flow>(b"\x02\x02\nc\x00\x02abd\n").1, "ab, cd");
}

#[test]
fn a_sink_lies_in_the_context() {
    struct Streams {
        sinks: [Sink; 2],
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = Streams)]
    struct Frame {
        id: u8,
        #[size(prefix = u8)]
        #[sink(cx.context().sinks.get_mut(usize::from(self.id))?)]
        data: (),
        #[value(cx.context().sinks[0].take())]
        line: Option<Line>,
    }
    let options = || {
        let mut sinks = [Sink::new(), Sink::new()];
        sinks[0].connect::<Line>();
        Options::new().context(Streams { sinks })
    };
    let (frames, error) = testing::with(options).stream::<Frame>(b"\0\x01a\x01\x01x\0\x02b\n\x02\x01y");
    assert_eq!((frames.len(), &frames[2].line, error.is_some()), (3, &Some(Line("ab".into())), true));
}

#[test]
fn a_connected_unit_hears_of_trouble() {
    #[derive(Unit)]
    #[on_gap(|seq, len| log(format!("gap {seq} {len}")))]
    #[on_skipped(|seq: u64| log(format!("skip {seq}")))]
    #[on_overlap(|seq, old: &[u8], new: &[u8]| log(format!("overlap {seq} {old:?} {new:?}")))]
    #[on_undelivered(log("undelivered"))]
    struct Listener(#[eod] ());

    let mut sink = Sink::new();
    sink.connect::<Listener>();
    sink.write_at(2, &[1]).unwrap();
    sink.write_at(2, &[2]).unwrap();
    sink.skip(5).unwrap();
    sink.gap(5, 1).unwrap();
    assert_eq!(tests::take_log(), "overlap 2 [1] [2], undelivered, skip 5, gap 5 1");
}
