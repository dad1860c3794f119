//! Bytes that a sink never delivers are a gap to a unit with `#[synchronize]`.

use std::fmt::Debug;

use parse_runtime::sink::{Connection, Entry, FixedSink, UnitReceiver};
use parse_runtime::{Base64, ErrorKind, Grammar, Sink, Unit};

#[derive(Unit, Debug, PartialEq)]
#[synchronize]
#[prefix("<")]
#[suffix(">")]
struct Pair(#[size(2)] String);

#[derive(Unit, Debug, PartialEq)]
#[synchronize]
#[prefix("<")]
#[suffix(">")]
#[on_skipped(|_| cx.fail("a skip"))]
#[on_gap(|_, _| cx.fail("a gap"))]
#[on_undelivered(|_, _| cx.fail("bytes were dropped"))]
#[on_overlap(|_, _, _| cx.fail("an overlap"))]
struct Wary(#[size(2)] String);

const STREAM: &[u8] = b"<ab><cd><ef><gh>";

fn stream_of<T: Grammar>() -> Sink
where
    UnitReceiver<T>: Connection,
{
    let mut sink = Sink::new();
    sink.connect_stream::<T>();
    sink
}

fn closed<T: 'static>(mut sink: Sink) -> Vec<T> {
    sink.close().unwrap();
    assert_eq!(sink.errors().next(), None);
    std::iter::from_fn(|| sink.take()).collect()
}

/// Loses each range of the stream in each way, and expects just the records that lie wholly outside it.
fn loses_only_what_is_cut<T: Grammar + Debug + 'static>(text: fn(T) -> String)
where
    UnitReceiver<T>: Connection,
{
    let ways: [fn(&mut Sink, u64, u64); 4] = [
        |sink, _, end| sink.skip(end).unwrap(),
        |sink, _, end| sink.trim(end).unwrap(),
        |sink, start, end| sink.gap(start, end - start).and_then(|()| sink.skip(end)).unwrap(),
        |sink, start, end| (start..end).for_each(|seq| sink.skip(seq + 1).unwrap()),
    ];
    for end in 1..=STREAM.len() {
        for start in 0..end {
            let whole = (0..STREAM.len()).step_by(4).filter(|at| at + 4 <= start || *at >= end);
            let expected: Vec<_> = whole.map(|at| str::from_utf8(&STREAM[at + 1..at + 3]).unwrap()).collect();
            for (lose, piece) in ways.into_iter().flat_map(|lose| [(lose, 1), (lose, 99)]) {
                let mut sink = stream_of::<T>();
                STREAM[..start].chunks(piece).for_each(|data| sink.write(data).unwrap());
                sink.write_at(end as u64, &STREAM[end..]).unwrap();
                lose(&mut sink, start as u64, end as u64);
                assert_eq!(closed(sink).into_iter().map(text).collect::<Vec<_>>(), expected, "{start}..{end}");
            }
        }
    }
}

#[test]
fn no_record_is_made_of_both_sides() {
    loses_only_what_is_cut(|Pair(text)| text);
}

#[test]
fn a_hook_that_fails_costs_one_record_and_not_the_stream() {
    loses_only_what_is_cut(|Wary(text)| text);

    let mut sink = stream_of::<Wary>();
    sink.set_auto_trim(false);
    sink.write(b"<<a").unwrap();
    sink.write_at(2, b"ab>").unwrap();
    assert_eq!(closed::<Wary>(sink), [Wary("ab".into())]);
}

#[test]
fn a_skip_that_passes_nothing_loses_nothing() {
    let mut sink = stream_of::<Pair>();
    sink.write(b"<a").unwrap();
    sink.skip(2).and_then(|()| sink.skip(0)).and_then(|()| sink.trim(1)).unwrap();
    sink.write(b"b>").unwrap();
    assert_eq!(closed::<Pair>(sink), [Pair("ab".into())]);
}

#[test]
fn a_skip_of_any_length_is_survived() {
    let mut sink = stream_of::<Pair>();
    sink.write(b"<a").unwrap();
    sink.skip(u64::MAX - 6).unwrap();
    sink.write(b"d><ef>").unwrap();
    assert_eq!(closed::<Pair>(sink), [Pair("ef".into())]);
}

#[test]
fn a_record_inside_a_false_start_is_kept() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("<")]
    #[suffix(">")]
    struct Counted(#[size(prefix = u8)] String);

    let mut sink = stream_of::<Counted>();
    sink.write(b"<\x40<\x01a><\x01b><\x01").unwrap();
    sink.skip(20).unwrap();
    assert_eq!(sink.value(), Some(&Counted("a".into())));
    sink.write(b"c><\x01d>").unwrap();
    assert_eq!(closed::<Counted>(sink), ["a", "b", "d"].map(|text| Counted(text.into())));
}

#[test]
fn what_a_hook_notes_between_records_stays_in_the_next() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("<")]
    #[on_gap(|_, len| self.0 += len)]
    struct Noted(#[var] u64, u8);

    let mut sink = stream_of::<Noted>();
    sink.write(b"<a").and_then(|()| sink.gap(2, 4)).and_then(|()| sink.skip(6)).unwrap();
    sink.write(b"<d").unwrap();
    assert_eq!(closed::<Noted>(sink), [Noted(0, b'a'), Noted(4, b'd')]);
}

#[test]
fn closing_before_a_hole_ends_no_record() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("#")]
    struct Digits(#[regex("[0-9]+")] String);
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("#")]
    struct Number(#[regex("[0-9]+")] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Log(#[synchronize] Vec<Number>);

    let mut sink = stream_of::<Digits>();
    sink.write(b"#12#34").and_then(|()| sink.write_at(7, b"6")).unwrap();
    assert_eq!(closed::<Digits>(sink), [Digits("12".into())]);

    let mut sink = Sink::new();
    sink.connect::<Log>();
    sink.write(b"#12#34").and_then(|()| sink.gap(6, 9)).unwrap();
    assert_eq!(closed::<Log>(sink), [Log(vec![Number("12".into())])]);
}

#[test]
fn a_list_that_synchronizes_gets_over_it_and_keeps_its_window() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("<")]
    #[suffix(">")]
    struct Item([u8; 2]);
    #[derive(Unit, Debug, PartialEq)]
    struct Batch(
        #[size(12)]
        #[synchronize]
        Vec<Item>,
        u8,
    );

    let mut sink = Sink::new();
    sink.connect::<Batch>();
    sink.write(b"<a").and_then(|()| sink.skip(6)).and_then(|()| sink.write(b"d><ef>!")).unwrap();
    assert_eq!(closed::<Batch>(sink), [Batch(vec![Item(*b"ef")], b'!')]);

    let mut sink = Sink::new();
    sink.connect::<Batch>();
    sink.write(&STREAM[..12]).and_then(|()| sink.skip(14)).and_then(|()| sink.write(b"?")).unwrap();
    assert_eq!(sink.errors().map(parse_runtime::Error::kind).collect::<Vec<_>>(), [ErrorKind::Gap]);
}

#[test]
fn every_kind_of_receiver_is_told() {
    let mut sink = Sink::new();
    sink.connect_by_content([&Entry::stream::<Pair>()], 100);
    sink.connect_receiver(UnitReceiver::<Pair>::stream().context(()));
    sink.connect::<Pair>();
    sink.write(b"<a").and_then(|()| sink.skip(6)).and_then(|()| sink.write(b"d><ef>")).unwrap();
    assert_eq!(closed::<Pair>(sink), ["ef"; 3].map(|text| Pair(text.into())));

    // The two sides decode to "<ab" and "><gh>".
    let units = (Some(UnitReceiver::<Pair>::once()), ());
    let mut sink = FixedSink::<_, Base64>::with_units(units);
    sink.write(b"PGFi").and_then(|()| sink.skip(12)).and_then(|()| sink.write(b"PjxnaD4=")).unwrap();
    assert_eq!(sink.units_mut().0.as_mut().unwrap().take(), Some(Pair("gh".into())));
}

#[test]
fn one_unit_that_a_search_does_not_find_is_an_error() {
    for noise in [&b""[..], b"xy", b"x<a"] {
        let mut sink: Sink = Sink::new();
        sink.connect::<Pair>();
        sink.connect_stream::<Pair>();
        sink.write(noise).unwrap();
        sink.close().unwrap();
        assert_eq!(sink.errors().collect::<Vec<_>>(), [&Pair::parse(noise).unwrap_err()]);
    }
}
