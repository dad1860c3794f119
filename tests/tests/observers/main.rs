//! What an observer hears, whole and at every split.

mod views;

use std::ops::ControlFlow;

use parse_runtime::{Error, ErrorKind, Event, EventKind, Limits, Observer, Options, Unit};

/// Writes a line for each event, with the fragments of a field joined.
#[derive(Default, Clone)]
struct Log {
    lines: Vec<String>,
    ignored: &'static [&'static str],
    only: &'static [&'static str],
    stop_at: Option<&'static str>,
    fragment: Option<(String, u64, Vec<u8>)>,
}

impl Observer for Log {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
        let (path, start, end) = (event.path, event.span.start, event.span.end);
        let line = match event.kind {
            EventKind::Begin => format!("begin {} {start}", event.name),
            EventKind::End(_) => format!("end {} {start}..{end}", event.name),
            EventKind::Field(value) | EventKind::Element(value) => {
                format!("{path} {start}..{end} {value}").trim_end().into()
            }
            EventKind::Fragment(bytes) => {
                let (_, start, joined) = match &mut self.fragment {
                    Some(last) if last.0 == path && last.1 + last.2.len() as u64 == start => {
                        self.lines.pop();
                        last
                    }
                    other => other.insert((path.into(), start, Vec::new())),
                };
                joined.extend(bytes);
                format!("fragment {path} {start} {}", joined.escape_ascii())
            }
            EventKind::Skip(cause) => format!("skip {path} {start}..{end} {:?}@{}", cause.kind(), cause.offset()),
            EventKind::Error(error) => format!("error {path} {:?}@{start}", error.kind()),
            other => panic!("{other:?} is for tracing observers"),
        };
        let stops = self.stop_at.is_some_and(|start| line.starts_with(start));
        self.lines.push(if event.in_stream { line } else { format!("({line})") });
        if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn wants(&self, name: &str) -> bool {
        !self.ignored.contains(&name) && (self.only.is_empty() || self.only.contains(&name))
    }
}

fn only(only: &'static [&'static str]) -> Log {
    Log { only, ..Log::default() }
}

fn cuts<S>(input: &[S]) -> impl Iterator<Item = Vec<&[S]>> {
    (0..=input.len()).map(|at| vec![&input[..at], &input[at..]]).chain([input.chunks(1).collect()])
}

fn pushed<T: Unit<S>, S>(log: Log, limits: Limits, chunks: &[&[S]]) -> (Vec<String>, Option<Error>) {
    let mut parser = Options::new().limits(limits).observer(log).parser::<T>();
    let mut run = || {
        for mut chunk in chunks.iter().copied() {
            while parser.feed(&mut chunk)?.is_some() {}
        }
        while parser.finish()?.is_some() {}
        Ok(())
    };
    let error = run().err();
    (std::mem::take(&mut parser.observer_mut().lines), error)
}

/// The events and error of a stream, which must be the same wherever it is cut.
fn stream<T: Unit<S>, S>(log: &Log, limits: Limits, input: &[S]) -> (Vec<String>, Option<Error>) {
    let expected = pushed::<T, S>(log.clone(), limits, &[input]);
    for chunks in cuts(input) {
        assert_eq!(pushed::<T, S>(log.clone(), limits, &chunks), expected, "first chunk of {}", chunks[0].len());
    }
    expected
}

/// The same for one unit, which must also be what a whole-input parse gives.
fn events<T: Unit<S>, S>(mut log: Log, input: &[S]) -> Vec<String> {
    let expected = stream::<T, S>(&log, Limits::new(), input);
    let error = Options::new().observer(&mut log).parse_owned::<T>(input).err();
    assert_eq!((log.lines, error), expected);
    expected.0
}

#[derive(Unit, Debug)]
#[prefix("M")]
struct Message {
    id: u16,
    #[count(prefix = u8)]
    parts: Vec<Part>,
    #[convert(|raw: u8| std::time::Duration::from_secs(raw.into()))]
    wait: std::time::Duration,
}

#[derive(Unit, Debug)]
#[switch(tag = u8)]
enum Part {
    #[case(1)]
    Text(#[until(";")] String),
    #[case(2)]
    Pair((u8, i8)),
}

const MESSAGE: &[u8] = b"M\x01\x02\x02\x01hi;\x02\x05\xFF\x09";

#[test]
fn units_fields_elements_and_fragments_come_with_path_offsets_and_value() {
    assert_eq!(
        events::<Message, _>(Log::default(), MESSAGE),
        [
            "begin Message 0",
            "Message.id 1..3 258",
            "begin Part 4",
            "fragment Message.parts[0].Text.0 5 hi",
            "Message.parts[0].Text.0 5..8 \"hi\"",
            "end Part 4..8",
            "Message.parts[0] 4..8 Text",
            "begin Part 8",
            "Message.parts[1].Pair.0.0 9..10 5",
            "Message.parts[1].Pair.0.1 10..11 -1",
            "Message.parts[1].Pair.0 9..11",
            "end Part 8..11",
            "Message.parts[1] 8..11 Pair",
            "Message.parts 3..11",
            "Message.wait 11..12 9s",
            "end Message 0..12",
        ]
    );
}

#[test]
fn a_failure_keeps_the_events_before_it_and_ends_with_the_error() {
    let log = only(&["Message", "Message.id"]);
    assert_eq!(
        events::<Message, _>(log, &MESSAGE[..7]),
        ["begin Message 0", "Message.id 1..3 258", "error Message.parts[0].Text.0 Truncated@7"]
    );
}

#[test]
fn a_unit_that_is_computed_or_converted_shows_its_debug_form() {
    #[derive(Unit, Debug, Default)]
    #[convert(|raw: u8| Self(raw * 2))]
    struct Doubled(#[expect(dead_code, reason = "only `Debug` reads it")] u8);

    #[derive(Unit)]
    struct Both(Doubled, #[convert(|raw: u8| Item(raw))] Item);

    assert_eq!(
        events::<Both, _>(only(&["Both.0", "Both.1"]), b"\x02\x03"),
        ["Both.0 0..1 Doubled(4)", "Both.1 1..2 Item(3)"]
    );
}

#[test]
fn offsets_go_on_across_the_units_of_a_stream() {
    let (lines, _) = stream::<Message, _>(&only(&["Message"]), Limits::new(), &MESSAGE.repeat(2));
    assert_eq!(lines, ["begin Message 0", "end Message 0..12", "begin Message 12", "end Message 12..24"]);
}

#[test]
fn stopping_fails_the_parse_at_the_same_place_at_every_split() {
    let stop = |at| events::<Message, _>(Log { stop_at: Some(at), ..only(&["Message", "Message.id"]) }, MESSAGE);
    assert_eq!(stop("begin"), ["begin Message 0", "error Message.id Stopped@3"]);
    assert_eq!(stop("Message.id"), ["begin Message 0", "Message.id 1..3 258", "error Message.id Stopped@3"]);
    assert_eq!(stop("end").last().unwrap(), "error Message Stopped@12");
}

#[test]
fn stopping_at_a_fragment_does_not_wait_for_the_end_of_its_field() {
    let mut parser = Options::new().observer(Log { stop_at: Some("fragment"), ..Log::default() }).parser::<Part>();
    assert_eq!(parser.feed(&mut &b"\x01endless"[..]).unwrap_err().kind(), ErrorKind::Stopped);
    parser.reset();
    assert!(parser.feed(&mut &b"\x02\x01\x02"[..]).unwrap().is_some());
    assert_eq!(parser.observer().lines.last().unwrap(), "end Part 0..3");
}

macro_rules! choice {
    ($name:ident, $how:ident) => {
        #[derive(Unit, Debug)]
        #[switch($how)]
        enum $name {
            Long(u8, #[count(2)] Vec<u8>, #[literal("!")] ()),
            Short(u8, #[literal("a")] ()),
        }
    };
}
choice!(First, first);
choice!(Longest, longest);
choice!(Any, any);

#[derive(Unit, Debug)]
struct Then<T>(T, #[until(".")] ());

#[derive(Unit, Debug)]
struct ThenAny(
    Any,
    #[prefix("bc")]
    #[until(".")]
    (),
);

#[test]
fn only_the_winning_alternative_is_heard() {
    let log = || {
        only(&[
            "First.Long.0",
            "First.Short.0",
            "Longest.Long.0",
            "Longest.Short.0",
            "Longest.Long.1",
            "Any.Long.0",
            "Any.Short.0",
        ])
    };
    assert_eq!(events::<Then<First>, _>(log(), b"\x07abc."), ["Then.0.Short.0 0..1 7"]);
    assert_eq!(events::<Then<First>, _>(log(), b"\x07ab!."), ["Then.0.Long.0 0..1 7"]);
    assert_eq!(events::<Then<Longest>, _>(log(), b"\x07abc."), ["Then.0.Short.0 0..1 7"]);
    assert_eq!(
        events::<Then<Longest>, _>(log(), b"\x07ab!."),
        ["Then.0.Long.0 0..1 7", "fragment Then.0.Long.1 1 ab", "Then.0.Long.1 1..3 b\"ab\""]
    );
    assert_eq!(events::<ThenAny, _>(log(), b"\x07abc."), ["ThenAny.0.Short.0 0..1 7"]);
}

#[test]
fn events_are_held_only_until_the_deciding_byte() {
    let mut parser = Options::new().observer(only(&["First.Long.0"])).parser::<Then<First>>();
    parser.feed(&mut &b"\x07ab"[..]).unwrap();
    assert!(parser.observer().lines.is_empty());
    parser.feed(&mut &b"!"[..]).unwrap();
    assert_eq!(parser.observer().lines, ["Then.0.Long.0 0..1 7"]);
}

#[derive(Unit, Debug)]
#[switch(longest)]
enum Nested {
    Two(Longest, First),
    One(Longest),
}

#[test]
fn races_inside_races_keep_their_lanes_apart() {
    let log = only(&["Longest.Long.0", "Longest.Short.0", "First.Long.0", "First.Short.0"]);
    assert_eq!(
        events::<Then<Nested>, _>(log.clone(), b"\x01ab!\x02a--."),
        ["Then.0.Two.0.Long.0 0..1 1", "Then.0.Two.1.Short.0 4..5 2"]
    );
    assert_eq!(events::<Then<Nested>, _>(log, b"\x01axyzw."), ["Then.0.One.0.Short.0 0..1 1"]);
}

#[derive(Unit, Debug)]
#[switch(longest)]
enum Bulk {
    Heard(#[until("\n")] (), #[literal("h")] ()),
    Quiet(#[until("\n")] (), #[literal("q")] ()),
}

#[test]
fn holding_too_much_is_an_error_only_for_the_winner() {
    let run = |length, last: &str| {
        let input = format!("{}\n{last}", "x".repeat(length));
        stream::<Bulk, _>(&only(&["Bulk.Heard.0"]), Limits::new().held_bytes(400), input.as_bytes()).1
    };
    assert_eq!(run(20, "h"), None);
    assert_eq!(run(90, "q"), None);
    let error = run(90, "h").unwrap();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Limit, 92));
    assert!(error.to_string().contains("Limits::held_bytes"), "{error}");
}

// terp case T3.
#[test]
fn a_quoted_string_reports_its_characters_and_no_ignored_name_or_failed_alternative() {
    #[derive(Unit)]
    #[unit(symbol = char)]
    struct Quoted(Quote, #[count(..)] Vec<Character>, Quote);

    #[derive(Unit)]
    #[unit(symbol = char)]
    struct Quote(#[literal("\"")] ());

    #[derive(Unit)]
    #[unit(symbol = char)]
    #[switch(longest)]
    enum Character {
        Unicode(Unicode),
        Escape(
            #[prefix("\\")]
            #[matches('n' | 't' | '\\' | '"')]
            char,
        ),
        Plain(#[regex(r#"[^"\\]"#)] String),
    }

    #[derive(Unit)]
    #[unit(symbol = char)]
    #[prefix("\\")]
    struct Unicode(#[regex("u[0-9a-f]{4}")] String);

    let input = &['"', 'T', '\\', 'n', '"'];
    let mut lines = events::<Quoted, _>(Log { ignored: &["Quote"], ..Log::default() }, input);
    lines.retain(|line| line.starts_with("begin") || line.starts_with("end"));
    assert_eq!(
        lines,
        [
            "begin Quoted 0",
            "begin Character 1",
            "end Character 1..2",
            "begin Character 2",
            "end Character 2..4",
            "end Quoted 0..5"
        ]
    );
}

#[derive(Unit, Debug)]
#[prefix("<")]
struct Item(
    #[radix(10)]
    #[suffix(">")]
    u8,
);

#[derive(Unit, Debug)]
struct Items(#[synchronize] Vec<Item>);

#[derive(Unit, Debug)]
#[synchronize]
#[prefix("[")]
struct Batch(
    #[size(prefix = u8)]
    #[suffix("]")]
    Items,
);

#[test]
fn a_skip_is_reported_once_with_its_first_cause_before_the_element_after_it() {
    assert_eq!(
        events::<Items, _>(only(&["Item"]), b"<1><2x<999>??<3><4"),
        [
            "begin Item 0",
            "end Item 0..3",
            "skip Items.0 3..13 Mismatch@5",
            "begin Item 13",
            "end Item 13..16",
            "skip Items.0 16..18 Truncated@18"
        ]
    );
}

#[test]
fn a_list_that_could_synchronize_spans_all_of_its_elements() {
    #[derive(Unit)]
    struct Parts(#[synchronize] Vec<Part>);

    assert_eq!(events::<Parts, _>(only(&["Parts.0"]), b"\x01a;\x01b;").last().unwrap(), "Parts.0 0..6");
}

#[test]
fn skips_inside_a_recovered_unit_do_not_end_the_skip_before_it() {
    let (lines, error) = stream::<Batch, _>(&only(&["Batch", "Item.0"]), Limits::new(), b"x[\x03<1>?[\x04?<2>]yz");
    assert_eq!(error, None);
    assert_eq!(
        lines,
        [
            "skip Batch 0..7 Mismatch@0",
            "begin Batch 7",
            "skip Batch.0.0 9..10 Mismatch@9",
            "Batch.0.0[0].0 11..13 2",
            "end Batch 7..14",
            "skip Batch 14..16 Mismatch@14"
        ]
    );
}

#[test]
fn a_gap_is_part_of_the_skip_of_whichever_recovery_lasts() {
    let around_a_gap = |before: &[u8], after: &[u8]| {
        let mut runs = cuts(after).map(|chunks| {
            let mut parser = Options::new().observer(only(&["Batch"])).parser::<Batch>();
            assert!(parser.feed(&mut { before }).unwrap().is_none());
            parser.gap(100).unwrap();
            for mut chunk in chunks {
                while parser.feed(&mut chunk).unwrap().is_some() {}
            }
            parser.observer().lines.clone()
        });
        let first = runs.next().unwrap();
        runs.for_each(|lines| assert_eq!(lines, first));
        first
    };
    assert_eq!(around_a_gap(b"[", b"]][\0]"), ["skip Batch 0..103 Gap@1", "begin Batch 103", "end Batch 103..106"]);
    assert_eq!(around_a_gap(b"[\x68<", b"<1>]"), ["begin Batch 0", "skip Batch.0.0 2..103 Gap@3", "end Batch 0..107"]);
    assert_eq!(
        around_a_gap(b"[\x03<", b"[\0]"),
        ["skip Batch 0..103 Mismatch@103", "begin Batch 103", "end Batch 103..106"]
    );
}

#[test]
fn a_synchronizing_field_reports_the_skip_from_the_failure() {
    #[derive(Unit)]
    struct Record {
        head: Item,
        #[synchronize]
        tail: Item,
    }

    assert_eq!(
        events::<Record, _>(only(&["Item.0"]), b"<1?<x<2>"),
        ["skip Record.tail 2..5 Mismatch@2", "Record.tail.0 6..8 2"]
    );
}

#[test]
fn recovery_does_not_go_on_after_a_stop() {
    let log = Log { stop_at: Some("skip"), ..only(&["Item"]) };
    let (lines, error) = stream::<Items, _>(&log, Limits::new(), b"?<1><2>");
    assert_eq!((lines.len(), error.unwrap().kind()), (2, ErrorKind::Stopped));
}

#[test]
fn a_caught_error_is_reported_in_place_of_what_failed() {
    #[derive(Unit)]
    struct Lenient(#[catch(thru = ">")] Result<Item, Error>, Item);

    assert_eq!(
        events::<Lenient, _>(only(&["Item"]), b"<x><1>"),
        ["error Lenient.0 Mismatch@1", "begin Item 3", "end Item 3..6"]
    );
}

#[test]
fn what_is_only_looked_at_or_scanned_past_is_not_heard() {
    #[derive(Unit)]
    struct Looks(
        #[ahead(unit = Item)]
        #[size(3)]
        (),
        #[scan] Item,
    );

    assert_eq!(events::<Looks, _>(only(&["Item"]), b"<1><x<2>"), ["begin Item 5", "end Item 5..8"]);
}

#[derive(Unit)]
struct Scattered {
    #[parse_at(7)]
    far: Item,
    #[peek]
    next: u8,
    #[skip(2)]
    padded: u8,
    #[seek(6)]
    sought: u8,
    #[scan]
    #[literal("!")]
    found: u8,
}

#[test]
fn a_field_covers_the_bytes_that_it_was_read_from() {
    let expected = ["far 7..10", "next 0..1 97", "padded 2..3 99", "sought 6..7 103", "found 10..11 33"];
    let mut lines =
        events::<Scattered, _>(Log { ignored: &["Scattered", "Item", "Item.0"], ..Log::default() }, b"abcdefg<1>!");
    lines.retain(|line| !line.starts_with("fragment"));
    assert_eq!(lines, expected.map(|line| format!("Scattered.{line}")));
    assert!(!views::hex::<Scattered>(b"abcdefg<1>!", false).contains("64 65"), "what was jumped over is not shown");
}

#[test]
fn events_of_other_input_say_so() {
    #[derive(Unit)]
    struct Wrapped(#[size(3)] Vec<u8>, #[parse_from(&self.0)] Item);

    assert_eq!(
        events::<Wrapped, _>(only(&["Item.0", "Wrapped.1"]), b"<1>"),
        ["(Wrapped.1.0 1..3 1)", "Wrapped.1 3..3"]
    );
}

#[test]
fn events_behind_a_filter_count_in_its_output() {
    #[derive(Unit)]
    struct Encoded(
        #[size(8)]
        #[filter(parse_runtime::Base64::new())]
        Items,
    );

    assert_eq!(
        events::<Encoded, _>(only(&["Item.0", "Encoded.0"]), b"Pz88NDI+"),
        ["(skip Encoded.0.0 0..2 Mismatch@0)", "(Encoded.0.0[0].0 3..6 42)", "Encoded.0 0..8"]
    );
}

#[test]
fn a_skip_that_meets_its_limit_ends_there_wherever_the_input_is_cut() {
    #[derive(Unit)]
    #[synchronize(within = 2)]
    #[prefix("<")]
    struct Near;

    let (lines, error) = stream::<Near, _>(&only(&["Near"]), Limits::new(), b"abcde<");
    assert_eq!(lines.first().map(String::as_str), Some("skip Near 0..2 Mismatch@0"));
    assert_eq!(error.map(|error| (error.kind(), error.offset())), Some((parse_runtime::ErrorKind::Limit, 2)));
}
