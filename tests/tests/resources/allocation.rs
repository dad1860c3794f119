//! Memory follows what is stored, never what is claimed or streamed.

#![allow(dead_code, reason = "most grammars here are parsed only for what that costs")]

use allocation_counter::measure;
use parse_runtime::ErrorKind::{Length, Truncated};
use parse_runtime::testing::parse;
use parse_runtime::{Discard, Parser, Span, Unit};
use tests::fails;

/// How many units the input holds.
fn feed_all<T: Unit>(parser: &mut Parser<T>, input: &[u8], size: usize) -> usize {
    let mut units = 0;
    for mut chunk in input.chunks(size) {
        while parser.feed_in_place(&mut chunk).unwrap().is_some() {
            units += 1;
        }
    }
    units
}

// Pitfall 1.
#[test]
fn the_largest_length_reserves_nothing() {
    #[derive(Unit, Debug, PartialEq)]
    struct Sized(#[size(prefix = u64)] Vec<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct Counted(#[count(prefix = u64)] Vec<u8>);
    fails(parse::<Sized>(&[0xFF; 8]), Length, 8, "Sized.0");
    fails(parse::<Counted>(&[0xFF; 8]), Truncated, 8, "Counted.0");
    let used = measure(|| assert!(Sized::parse(&[0x7F; 10]).is_err() && Counted::parse(&[0xFF; 10]).is_err()));
    assert!(used.bytes_max <= 64, "{used:?}");
}

// Pitfall 2.
#[test]
fn a_claimed_count_reserves_nothing() {
    #[derive(Unit, Debug, PartialEq)]
    struct Numbers(#[count(prefix = u32)] Vec<u32>);
    let input = [0, 0x0F, 0x42, 0x40, 1, 2, 3];
    let used = measure(|| assert_eq!(Parser::<Numbers>::new().feed(&mut &input[..]), Ok(None)));
    assert!(used.bytes_max <= 64, "{used:?}");
    fails(parse::<Numbers>(&input), Truncated, 7, "Numbers.0[0]");
}

// Pitfall 14.
#[test]
fn a_million_discarded_messages_take_no_memory() {
    #[derive(Unit)]
    struct Message(#[size(prefix = u8)] heapless::Vec<u8, 4>);
    #[derive(Unit)]
    struct Session(u8, #[foreach(|message| self.2 += message.0.len())] Discard<Message>, #[var] usize);
    let (mut parser, messages) = (Parser::<Session>::new(), b"\x01A".repeat(1000));
    let used = measure(|| {
        feed_all(&mut parser, &[7], 1);
        (0..1000).for_each(|_| assert_eq!(feed_all(&mut parser, &messages, 999), 0));
    });
    let Session(greeting, _, calls) = parser.finish().unwrap().unwrap();
    assert_eq!((greeting, calls, used.count_total), (7, 1_000_000, 0));
}

include!(concat!(env!("OUT_DIR"), "/tags.rs"));

// Pitfall 22.
#[test]
fn the_last_of_three_hundred_tags_allocates_nothing() {
    let input = [0x01, 0x2B].repeat(40_000);
    assert_eq!(parse(&[0, 0, 0x01, 0x2B]), Ok([Tag::T0, Tag::T299]));
    assert_eq!(measure(|| assert_eq!(feed_all(&mut Parser::<Tag>::new(), &input, 333), 40_000)).count_total, 0);
}

// Case T4.
#[test]
fn variants_that_differ_only_at_the_end_keep_no_input() {
    const CHUNK: usize = 1 << 20;
    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Ending {
        #[suffix("a")]
        A(#[size(CHUNK * 1024)] ()),
        #[suffix("b")]
        B(#[size(CHUNK * 1024)] ()),
    }
    let (mut parser, body) = (Parser::<Ending>::new(), vec![0; CHUNK]);
    let used = measure(|| (0..1024).for_each(|_| assert_eq!(feed_all(&mut parser, &body, CHUNK), 0)));
    assert_eq!((parser.feed(&mut &b"b"[..]), used.count_total), (Ok(Some(Ending::B(()))), 0));
}

#[test]
fn streaming_goes_past_four_gibibytes() {
    #[derive(Unit)]
    struct Blob(
        #[size(prefix = u64)]
        #[chunked(|piece| self.1 += piece.len() as u64)]
        (),
        #[var] u64,
        #[size(1)] Span,
    );
    let (mut parser, body, len) = (Parser::<Blob>::new(), vec![0; 1 << 20], 5_u64 << 30);
    feed_all(&mut parser, &len.to_be_bytes(), 8);
    let used = measure(|| (0..len >> 20).for_each(|_| assert_eq!(feed_all(&mut parser, &body, 1 << 20), 0)));
    let Blob((), seen, last) = parser.feed(&mut &b"!"[..]).unwrap().unwrap();
    assert_eq!((seen, last.start, used.count_total), (len, len + 8, 0));
}

#[test]
fn a_grammar_that_stores_nothing_on_the_heap_never_allocates() {
    #[derive(Unit, Debug)]
    #[switch(first)]
    enum Value {
        #[suffix("%")]
        Percent(#[radix(10)] u8),
        Word(#[regex("[a-z0-9]+")] Span),
    }
    #[derive(Unit, Debug)]
    #[suffix("\r\n")]
    struct Entry {
        #[until("=")]
        name: heapless::String<8>,
        #[separator(",")]
        values: heapless::Vec<Value, 4>,
    }
    let input = b"k=12%,12a\r\n";
    let used = measure(|| {
        let entry = Entry::parse(input).unwrap();
        assert!(
            entry.name == "k" && matches!(entry.values[..], [Value::Percent(12), Value::Word(Span { start: 6, .. })])
        );
        assert!(Entry::parse(b"k=12%,!").is_err());
        (1..input.len()).for_each(|size| assert_eq!(feed_all(&mut Parser::<Entry>::new(), input, size), 1));
    });
    assert_eq!(used.count_total, 0);
}

#[test]
fn a_warm_parser_allocates_no_more() {
    #[derive(Unit)]
    #[switch(tag = u8)]
    enum Body {
        #[case(1)]
        Text(#[until("\n")] String),
        #[case(2)]
        Empty,
    }
    #[derive(Unit)]
    struct Record {
        #[count(prefix = u8)]
        _numbers: Vec<u16>,
        #[peek]
        #[until(";")]
        _ahead: Vec<u8>,
        #[until(";")]
        _name: String,
        _body: Body,
    }
    let input = [&b"\x02aabb"[..], &[b'n'; 50], b";\x01text\n"].concat().repeat(3);
    stays_warm::<Record>(&input, 3);
}

/// Asserts that a second pass over the `units` in `input` allocates nothing: at every chunk size, after a reset, and
/// into one value.
#[track_caller]
fn stays_warm<T: Unit>(input: &[u8], units: usize) {
    for size in 1..=input.len() {
        let mut parser = Parser::<T>::new();
        feed_all(&mut parser, input, size);
        let used = measure(|| assert_eq!(feed_all(&mut parser, input, size), units));
        assert_eq!(used.count_total, 0, "chunks of {size}");
        parser.reset();
        let used = measure(|| assert_eq!(feed_all(&mut parser, input, size), units));
        assert_eq!(used.count_total, 0, "chunks of {size}, after a reset");
    }
    let mut value = T::parse_prefix(input).unwrap().0;
    let mut pass = || {
        let used = (0..units).fold(0, |start, _| start + value.parse_into(&input[start..]).unwrap());
        assert_eq!(used, input.len());
    };
    pass();
    assert_eq!(measure(pass).count_total, 0, "whole input");
}

#[test]
fn a_warm_parser_parks_the_element_at_a_cut_without_allocating() {
    #[derive(Unit)]
    #[suffix(";")]
    struct Setting(#[until("=")] heapless::String<8>, #[radix(10)] u32);
    #[derive(Unit)]
    struct Settings(#[count(prefix = u8)] Vec<Setting>, #[suffix("\n")] Discard<Escape>);
    #[derive(Unit)]
    #[prefix("%")]
    struct Escape(u16);
    stays_warm::<Settings>(b"\x01a=1;%ab\n\x05gain=12;b=2;c=3;d=4;rate=48000;\n\0%ab%cd\n", 3);
}

#[test]
fn nested_and_boxed_fields_keep_their_buffers() {
    #[derive(Unit)]
    struct Name(#[size(prefix = u8)] String);
    #[derive(Unit)]
    struct Record(Name, Box<Name>, [Name; 2], (u8, Name));
    stays_warm::<Record>(b"\x01a\x09long name\0\x02bcy\x01d\x0Alonger one\0\x03efg\x01hy\x09last name", 2);
}

#[test]
fn a_carry_on_the_heap_is_kept_for_the_next_unit() {
    #[derive(Unit)]
    #[switch(first)]
    enum Word {
        #[suffix("?")]
        Asked(#[regex("[a-z]+")] Span),
        #[suffix(".")]
        Said(#[regex("[a-z]+")] Span),
    }
    #[derive(Unit)]
    struct Line(
        Word,
        #[until("\n")]
        #[convert(|text: &str| text.len())]
        usize,
    );
    let long = "w".repeat(40);
    stays_warm::<Line>(format!("{long}.x\na?{long}\nb.\n").as_bytes(), 3);
}

#[test]
fn a_frame_that_is_dropped_behind_a_filter_allocates_nothing() {
    #[derive(Unit)]
    #[synchronize]
    #[frame(0)]
    #[filter(parse_runtime::Cobs::new())]
    struct Packet(#[matches(1)] u8, #[checksum(parse_runtime::checksum::XOR)] u8);

    // A wrong value, a wrong sum, too little, too much and a cut block, and then a good frame.
    let input = b"\x03\x02\x02\0\x03\x01\x02\0\x02\x01\0\x04\x01\x01\x01\0\x05\x01\0\x03\x01\x01\0".repeat(10);
    let mut parser = Parser::<Packet>::new();
    assert_eq!(measure(|| assert_eq!(feed_all(&mut parser, &input, 7), 10)).count_total, 0);
}

#[test]
fn a_field_whose_selector_calls_a_function_keeps_its_buffers() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(selector = u8)]
    enum Body {
        #[case(0)]
        Empty,
        #[case(len)]
        Text(#[size(len)] String),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Message(u8, #[switch(low_bits(self.0))] Body);

    fn low_bits(byte: u8) -> u8 {
        byte & 0x0F
    }

    let mut parser = Parser::<Message>::new();
    feed_all(&mut parser, b"\x13abc", 4);
    let used = measure(|| assert_eq!(feed_all(&mut parser, b"\x22de\x33fgh", 2), 2));
    assert_eq!(used.count_total, 0);
    assert_eq!(parser.feed_in_place(&mut &b"\x01i"[..]).unwrap().unwrap().1, Body::Text("i".into()));
}
