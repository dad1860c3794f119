//! What a connected unit gets from writes that are out of order.

use parse_runtime::sink::Event;
use parse_runtime::{Error, ErrorKind, Reassembler, Sink, Unit};
use tests::{log, take_log};

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

#[derive(Unit)]
#[on_gap(|seq, len| log(format!("gap({seq},{len})")))]
#[on_skipped(|seq| log(format!("skipped({seq})")))]
#[on_overlap(|seq, old, new| log(format!("overlap({seq},{},{})", text(old), text(new))))]
#[on_undelivered(|seq, data| log(format!("undelivered({seq},{})", text(data))))]
#[on_done(log(format!("done({})", self.0)))]
struct Recorder(String);

fn recording() -> Sink {
    let mut sink = Sink::new();
    sink.connect::<Recorder>();
    sink
}

fn write(sink: &mut Sink, writes: &[(&str, u64)]) {
    for (data, seq) in writes {
        sink.write_at(*seq, data.as_bytes()).unwrap();
    }
}

fn closed(sink: &mut Sink) -> String {
    sink.close().unwrap();
    take_log()
}

fn recorded(writes: &[(&str, u64)]) -> String {
    let mut sink = recording();
    write(&mut sink, writes);
    closed(&mut sink)
}

// Spicy case S33.
#[test]
fn a_closed_sink_can_be_used_again() {
    let mut sink = recording();
    write(&mut sink, &[("567", 5), ("01234", 0)]);
    assert_eq!(closed(&mut sink), "done(01234567)");
    sink.connect::<Recorder>();
    write(&mut sink, &[("567", 5), ("89", 8), ("012", 0), ("34", 3)]);
    assert_eq!(closed(&mut sink), "done(0123456789)");
    assert_eq!(sink.units().iter().len(), 1);
}

// Spicy case S34.
#[test]
fn numbers_count_from_the_initial_one() {
    let mut sink = recording();
    sink.set_initial_sequence_number(100).unwrap();
    write(&mut sink, &[("567", 105), ("89", 108), ("012", 100), ("34", 103)]);
    assert_eq!(sink.set_initial_sequence_number(0).unwrap_err().kind(), ErrorKind::Rejected);
    assert_eq!(closed(&mut sink), "done(0123456789)");
}

// Spicy case S35.
#[test]
fn the_sequence_number_is_that_of_the_next_byte_to_deliver() {
    let mut sink = recording();
    let numbers = [0, 1, 3, 5, 7, 2, 9, 8, 6, 4].map(|seq| {
        write(&mut sink, &[(&seq.to_string(), seq)]);
        sink.sequence_number()
    });
    assert_eq!(numbers, [1, 2, 2, 2, 2, 4, 4, 4, 4, 10]);
    assert_eq!(closed(&mut sink), "done(0123456789)");
}

// Spicy case S36.
#[test]
fn a_write_may_take_up_another_length_in_sequence_space() {
    #[derive(Unit)]
    #[on_init(self.sink.connect::<Recorder>())]
    #[on_done(for seq in (0..5).rev() { self.sink.write_spanning(seq, 1, seq.to_string().repeat(5).as_bytes())?; })]
    struct Writer {
        #[var]
        sink: Sink,
    }

    Writer::parse(b"").unwrap();
    assert_eq!(take_log(), "done(0000011111222223333344444)");

    let mut sink = recording();
    write(&mut sink, &[("de", 5)]);
    sink.write_spanning(1, 4, b"bc").unwrap();
    write(&mut sink, &[("aB", 0)]);
    assert_eq!((sink.sequence_number(), closed(&mut sink)), (7, "overlap(1,b,B), done(abcde)".into()));
}

// Spicy case S37.
#[test]
fn a_gap_stops_delivery() {
    let mut sink = recording();
    write(&mut sink, &[("34", 3)]);
    sink.gap(5, 3).unwrap();
    write(&mut sink, &[("89", 8), ("012", 0), ("x", 20)]);
    assert_eq!((sink.sequence_number(), sink.reassembler().first_waiting()), (5, Some(8)));
    assert_eq!(closed(&mut sink), "gap(5,3), done(01234)");
}

// Spicy case S38.
#[test]
fn a_skip_gets_past_a_gap() {
    let mut sink = recording();
    write(&mut sink, &[("34", 3)]);
    sink.gap(5, 3).unwrap();
    write(&mut sink, &[("89", 8), ("0ABC", 10), ("012", 0)]);
    sink.skip(8).unwrap();
    assert_eq!(closed(&mut sink), "gap(5,3), skipped(8), done(01234890ABC)");
}

// Spicy case S39.
#[test]
fn a_skip_gets_past_a_hole() {
    let mut sink = recording();
    write(&mut sink, &[("01", 0), ("23", 2), ("67", 6), ("89", 8)]);
    sink.skip(6).unwrap();
    assert_eq!(closed(&mut sink), "skipped(6), done(01236789)");
}

// Spicy cases S40 and S41.
#[test]
fn the_first_bytes_to_arrive_win_an_overlap() {
    assert_eq!(recorded(&[("123", 1), ("AB456", 2), ("789", 7), ("0", 0)]), "overlap(2,23,AB), done(0123456789)");
    assert_eq!(
        recorded(&[("123", 1), ("ABC", 1), ("456", 4), ("789", 7), ("0", 0)]),
        "overlap(1,123,ABC), done(0123456789)"
    );
    assert_eq!(recorded(&[("1", 1), ("3", 3), ("0A2B4", 0)]), "overlap(1,1,A), overlap(3,3,B), done(01234)");
}

#[test]
fn a_retransmission_gives_its_new_bytes() {
    assert_eq!(recorded(&[("012", 0), ("AB345", 1), ("012", 0)]), "done(012345)");
}

#[test]
fn a_skip_or_trim_drops_only_the_head_of_a_fragment() {
    let mut sink = recording();
    write(&mut sink, &[("1", 1), ("345", 3), ("789", 7)]);
    sink.skip(4).unwrap();
    sink.trim(8).unwrap();
    assert_eq!(closed(&mut sink), "undelivered(1,1), undelivered(3,3), skipped(4), undelivered(7,7), done(4589)");
}

#[test]
fn without_auto_trim_overlaps_with_delivered_data_are_reported() {
    let mut sink = recording();
    sink.set_auto_trim(false);
    write(&mut sink, &[("012", 0), ("AB3", 1)]);
    sink.trim(3).unwrap();
    write(&mut sink, &[("CD4", 2)]);
    sink.skip(6).unwrap();
    assert_eq!(closed(&mut sink), "overlap(1,12,AB), overlap(3,3,D), skipped(6), done(01234)");
}

#[test]
fn a_hook_that_hears_of_trouble_may_fail_its_unit() {
    #[derive(Unit)]
    #[unit(context = u64)]
    #[on_gap(|_, len| *cx.context() += len)]
    #[on_skipped(|seq| if self.0.is_empty() { cx.fail_with(format_args!("starts at {seq}")) })]
    struct Strict(String);

    let (mut sink, mut lost) = (Sink::<u64>::new(), 0);
    sink.connect::<Strict>();
    sink.with(&mut lost).gap(0, 7).unwrap();
    sink.with(&mut lost).skip(7).unwrap();
    assert_eq!(
        (lost, sink.errors().next().unwrap().to_string()),
        (7, "Strict: rejected at offset 0: starts at 7".into())
    );
}

#[test]
fn data_in_order_is_not_copied() -> Result<(), Error> {
    let (mut reassembler, data) = (Reassembler::new(), *b"0123");
    let mut pieces = Vec::new();
    let mut note = |event: Event<'_>| {
        if let Event::Data { data, .. } = event {
            pieces.push(data.as_ptr());
        }
    };
    reassembler.write_at(0, &data[..1], &mut note)?;
    reassembler.write_at(9, b"9", &mut note)?;
    reassembler.write_at(0, &data, &mut note)?;
    assert_eq!((pieces, reassembler.held_bytes()), (vec![data.as_ptr(), data[1..].as_ptr()], 1));
    Ok(())
}

#[test]
fn a_write_past_the_bounds_changes_nothing() {
    let mut sink = recording();
    sink.set_bounds(4, 2);
    write(&mut sink, &[("1", 1), ("3", 3), ("4", 4)]);
    for (data, seq, name) in [("7", 7, "fragments held"), ("X56", 4, "bytes held")] {
        let error = sink.write_at(seq, data.as_bytes()).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(name), "{error}");
    }
    assert_eq!(take_log(), "");
    write(&mut sink, &[("0123456789", 0)]);
    assert_eq!(closed(&mut sink), "overlap(1,1,1), overlap(3,34,34), done(0123456789)");
}

#[test]
fn the_ends_of_sequence_space_do_not_overflow() {
    let mut reassembler = Reassembler::new();
    assert_eq!(reassembler.write_at(u64::MAX, b"ab", |_| {}).unwrap_err().kind(), ErrorKind::Length);
    reassembler.gap(1, u64::MAX - 1, |_| {}).unwrap();
    reassembler.skip(u64::MAX, |_| {});
    assert_eq!(reassembler.write_at(u64::MAX, b"a", |_| {}).unwrap_err().kind(), ErrorKind::Length);
    assert_eq!((reassembler.position(), reassembler.held_fragments()), (u64::MAX, 0));
}

#[test]
fn hostile_orders_are_reassembled() {
    const LEN: u64 = 16_000;
    let reversed: Vec<_> = (0..LEN).rev().collect();
    let every_other = (1..LEN).step_by(2).chain((0..LEN / 2).rev().map(|half| half * 2)).collect();
    for order in [reversed, every_other] {
        let (mut reassembler, mut stream) = (Reassembler::new(), Vec::new());
        for seq in order {
            let keep = |event: Event<'_>| match event {
                Event::Data { data, .. } => stream.extend_from_slice(data),
                other => panic!("{other:?}"),
            };
            reassembler.write_at(seq, &seq.to_le_bytes()[..1], keep).unwrap();
        }
        assert!(stream.into_iter().eq((0..LEN).map(|seq| seq.to_le_bytes()[0])));
    }
}
