//! Saving a parser at each byte.

mod format_2;
mod meaning;
mod refused;
mod spelling;
mod stored;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::Ipv4Addr;
use std::num::NonZeroU8;

use parse_runtime::{
    ByteOrder, ByteStore, Discard, Error, ErrorKind, Limits, Options, Parser, Snapshot, SnapshotError, Span, U24, Unit,
    Varint,
};
use serde::{Deserialize, Serialize};

type Outcome<T> = (Vec<T>, Option<Error>);

fn feed<T: Unit<S>, S>(parser: &mut Parser<T>, mut chunk: &[S], values: &mut Vec<T>) {
    while let Ok(Some(value)) = parser.feed(&mut chunk) {
        values.push(value);
    }
}

fn finish<T: Unit<S>, S>(mut parser: Parser<T>, mut values: Vec<T>) -> Outcome<T> {
    loop {
        match parser.finish() {
            Ok(Some(value)) => values.push(value),
            end => return (values, end.err()),
        }
    }
}

/// Parses the chunks, each with a new parser that is restored from the one before.
fn relay<'a, T: Unit<S> + Snapshot, S: 'a>(chunks: impl IntoIterator<Item = &'a [S]>) -> Outcome<T> {
    let (mut parser, mut values) = (Parser::<T>::new(), Vec::new());
    for chunk in chunks {
        feed(&mut parser, chunk, &mut values);
        let snapshot = parser.snapshot().unwrap();
        parser = Parser::new();
        parser.restore(&snapshot).unwrap();
        assert_eq!(parser.snapshot().unwrap(), snapshot);
    }
    finish(parser, values)
}

/// The outcome of an unbroken parse, which a snapshot at any symbol, or at all of them, must not change.
fn survives<T: Unit<S> + Snapshot + PartialEq + Debug, S>(input: &[S]) -> Outcome<T> {
    let (mut parser, mut values) = (Parser::<T>::new(), Vec::new());
    feed(&mut parser, input, &mut values);
    let unbroken = finish(parser, values);
    for at in 0..=input.len() {
        assert_eq!(relay::<T, S>([&input[..at], &input[at..]]), unbroken, "at {at}");
    }
    assert_eq!(relay::<T, S>(input.chunks(1)), unbroken);
    stored::resumes(input, &unbroken);
    unbroken
}

fn one<T: Unit<S> + Snapshot + PartialEq + Debug, S>(input: &[S]) -> T {
    let (mut values, error) = survives::<T, S>(input);
    assert_eq!((values.len(), error), (1, None));
    values.remove(0)
}

fn snapshot_after<T: Unit + Snapshot>(input: &[u8]) -> Vec<u8> {
    let mut parser = Parser::<T>::new();
    feed(&mut parser, input, &mut Vec::new());
    parser.snapshot().unwrap()
}

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
#[byte_order(little)]
#[prefix("REC")]
struct Record {
    id: Varint,
    #[bits(4)]
    version: u8,
    #[bits(4)]
    width: u8,
    #[regex("[a-z]+(-[a-z]+)?")]
    #[suffix(";")]
    name: String,
    #[size(prefix = u8)]
    note: String,
    #[count(prefix = u8)]
    #[args(self.width)]
    cells: Vec<Cell>,
    #[catch(thru = "\n")]
    number: Result<Number, Error>,
    tree: Tree,
}

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
#[params(width: u8)]
struct Cell(u32, #[size(width)] Vec<u8>);

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
#[suffix("\n")]
struct Number(#[radix(10)] i16);

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
enum Tree {
    #[prefix("leaf")]
    Leaf,
    #[prefix("link")]
    Link(Box<Tree>),
    #[prefix("(")]
    #[suffix(")")]
    List(#[count(..)] Vec<Tree>),
}

const RECORD: &[u8] = b"REC\x81\x01\x12ab-cd;\x05h\xE2\x82\xAC!\x02\x01\0\0\0ab\x02\0\0\0cd-1x\nlink(leaf(linkleaf)())";

#[test]
fn a_snapshot_at_each_byte_gives_the_unbroken_value() {
    let record: Record = one(RECORD);
    assert_eq!((record.id, &*record.note, &record.cells[1]), (Varint(129), "h€!", &Cell(2, b"cd".into())));
    assert_eq!(record.number.unwrap_err().kind(), ErrorKind::Mismatch);
    assert_eq!(survives::<Record, _>(&RECORD.repeat(2)).0.len(), 2);
}

#[test]
fn an_error_survives_with_its_path_and_message() {
    let input = [&RECORD[..RECORD.len() - 8], b"x...."].concat();
    let expected = Record::parse(&input).unwrap_err();
    assert_eq!(survives::<Record, _>(&input).1.as_ref(), Some(&expected));
    assert_eq!(relay::<Record, _>(input.chunks(1)).1.unwrap().to_string(), expected.to_string());
}

#[test]
fn each_field_type_survives() {
    #[derive(Unit, Debug, Default, PartialEq)]
    #[unit(store, snapshot)]
    struct Sum(u32);

    impl ByteStore for Sum {
        fn append(&mut self, bytes: &[u8]) -> usize {
            self.0 += bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
            bytes.len()
        }
    }

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct All {
        numbers: (U24, i128, f32, NonZeroU8, Ipv4Addr),
        array: [u8; 40],
        words: [Varint; 2],
        #[size(3)]
        span: Span,
        #[size(3)]
        sum: Sum,
        #[size(3)]
        text: Cow<'static, str>,
        #[size(3)]
        shared: bytes::Bytes,
        #[size(3)]
        bounded: heapless::String<4>,
        #[count(2)]
        list: heapless::Vec<u16, 2>,
        #[count(2)]
        dropped: Discard<u16>,
        #[when(self.sum.0 > 0)]
        last: Option<u16>,
    }

    let input: Vec<u8> = (1..=95).collect();
    assert_eq!(one::<All, _>(&input).last, Some(0x5E5F));
}

#[test]
fn a_unit_with_a_lifetime_survives() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Text<'a>(#[size(3)] Cow<'a, str>);

    let (mut first, mut second) = (Parser::<Text<'static>>::new(), Parser::<Text<'static>>::new());
    assert_eq!(first.feed(&mut &b"ab"[..]), Ok(None));
    second.restore(&first.snapshot().unwrap()).unwrap();
    assert_eq!(second.feed(&mut &b"c"[..]), Ok(Some(Text("abc".into()))));
}

macro_rules! choice {
    ($name:ident, $how:ident) => {
        #[derive(Unit, Debug, PartialEq)]
        #[unit(snapshot)]
        #[switch($how)]
        enum $name {
            Long(#[count(2)] Vec<Number>, #[literal("!")] ()),
            Short(Number),
            Word(#[regex("[0-9\n]+")] String, #[literal("?")] ()),
        }
    };
}
choice!(First, first);
choice!(Longest, longest);
choice!(Any, any);

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
struct Twice<T>(#[count(2)] Vec<T>, #[literal(".")] ());

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
struct Settled(Any, #[literal("2\n.")] ());

#[test]
fn undecided_choices_survive() {
    assert_eq!(one::<Twice<First>, _>(b"1\n2\n.").0, [First::Short(Number(1)), First::Short(Number(2))]);
    assert_eq!(
        one::<Twice<Longest>, _>(b"1\n2\n?3\n.").0,
        [Longest::Word("1\n2\n".into(), ()), Longest::Short(Number(3))]
    );
    assert_eq!(one::<Settled, _>(b"1\n2\n.").0, Any::Short(Number(1)));
}

#[test]
fn the_error_that_a_choice_keeps_gains_its_outer_path_after_a_restore() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[switch(longest)]
    enum Late {
        Refused(#[count(1)] Vec<Number>),
        Slow(#[requires(self.0 == 0)] u64),
    }

    let error = survives::<Twice<Late>, _>(b"12x45678").1.unwrap();
    assert_eq!((error.path().to_string(), error.offset()), ("Twice.0[0].Refused.0[0]".into(), 2));
}

#[test]
fn recovery_scanning_and_random_access_survive() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[prefix("#")]
    #[synchronize]
    struct Indexed {
        at: u8,
        #[parse_at(self.at)]
        far: u16,
        #[peek]
        next: u8,
        #[size(8)]
        #[synchronize]
        numbers: Vec<Number>,
        #[scan]
        tree: Tree,
    }

    let (values, error) = survives::<Indexed, _>(b"?#\x04x1\n2y33\nlinleaf??");
    let expected = Indexed { at: 4, far: 0x0A32, next: b'x', numbers: vec![Number(1), Number(33)], tree: Tree::Leaf };
    assert_eq!((values, error), (vec![expected], None));
}

#[derive(Serialize, Deserialize, Debug, Default, PartialEq, Clone)]
struct Tally(BTreeMap<u8, u32>);

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot, context = Tally)]
struct Counted {
    #[var]
    seen: Tally,
    #[convert(|raw: u8| std::time::Duration::from_secs(raw.into()))]
    wait: std::time::Duration,
    #[count(2)]
    #[foreach(|item| {
        *self.seen.0.entry(*item).or_default() += 1;
        *cx.context().0.entry(*item).or_default() += 1;
    })]
    keys: Vec<u8>,
    #[args(self.seen.clone())]
    last: Given,
    #[value(cx.context().0.values().sum())]
    total: u32,
}

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
#[params(tally: Tally)]
struct Given(u16, #[value(tally.0.len())] usize);

#[test]
fn computed_fields_parameters_and_the_context_go_through_serde() {
    let (values, _) = survives::<Counted, _>(b"\x05ab..\x06aa..");
    let found: Vec<_> = values.iter().map(|value| (value.wait.as_secs(), value.last.1, value.total)).collect();
    assert_eq!(found, [(5, 2, 2), (6, 1, 4)]);
}

#[test]
fn a_context_that_the_parser_does_not_own_is_saved_on_request() {
    let (mut parser, mut tally) = (Parser::<Counted>::new(), Tally::default());
    parser.feed_with(&mut tally, &mut &b"\x05a"[..]).unwrap();
    let snapshot = parser.snapshot_with(&tally).unwrap();
    let (mut parser, mut tally) = (Parser::<Counted>::new(), Tally::default());
    parser.restore_with(&mut tally, &snapshot).unwrap();
    assert_eq!(parser.feed_with(&mut tally, &mut &b"b.."[..]).unwrap().unwrap().total, 2);
}

#[test]
fn a_serde_type_that_cannot_be_read_back_fails_when_it_is_saved() {
    #[derive(Serialize, Deserialize)]
    #[serde(untagged)]
    enum Loose {
        Number(u8),
    }

    #[derive(Unit)]
    #[unit(snapshot)]
    struct Holder(#[var(Some(Loose::Number(1)))] Option<Loose>, u16);

    let mut parser = Parser::<Holder>::new();
    assert!(parser.feed(&mut &[0][..]).unwrap().is_none());
    assert_eq!(parser.snapshot(), Err(SnapshotError::Serde));
}

#[test]
fn other_symbols_survive() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot, symbol = char)]
    struct Word(#[until("→→")] String);

    #[derive(Serialize, Deserialize, Debug, Default, PartialEq, Clone)]
    enum Token {
        #[default]
        Stop,
        Number(i32),
    }

    parse_runtime::snapshot_symbol!(Token);

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot, symbol = Token)]
    #[suffix(Token::Stop)]
    struct Sentence(#[peek] (Token, Token), #[count(2)] Vec<Token>);

    assert_eq!(one::<Word, _>(&['é', '→', 'a', '→', '→']).0, "é→a");
    let tokens = [Token::Number(1), Token::Number(2), Token::Stop];
    assert_eq!(one::<Sentence, _>(&tokens).1, tokens[..2]);
}

#[test]
fn what_a_unit_has_used_of_its_limits_stays_used() {
    let parser = || Options::new().limits(Limits::new().stored_bytes(4)).parser::<String>();
    let (mut first, mut second) = (parser(), parser());
    first.feed(&mut &b"abc"[..]).unwrap();
    second.restore(&first.snapshot().unwrap()).unwrap();
    assert_eq!(
        second.feed(&mut &b"de"[..]).map_err(|error| (error.kind(), error.offset())),
        Err((ErrorKind::Limit, 4))
    );
}

#[test]
fn an_observer_sees_the_units_under_way_begin_where_they_were_restored() {
    let mut trace = String::new();
    let mut parser = Options::new().observer(parse_runtime::Tracer::new(&mut trace)).parser::<Number>();
    parser.restore(&snapshot_after::<Number>(b"12")).unwrap();
    assert_eq!(parser.feed(&mut &b"3\n"[..]), Ok(Some(Number(123))));
    drop(parser);
    assert_eq!(trace, "begin Number at 2\n  Number.0 2..3 = 123\nend Number 2..4\n");
}

#[test]
fn the_runtime_s_value_types_have_serde_s_traits() {
    type Values = (Span, U24, Varint, Discard<Tree>, ByteOrder, ErrorKind, Error);
    let error = Number::parse(b"x").unwrap_err();
    let values: Values =
        (Span { start: 1, end: 2 }, U24(3), Varint(4), Discard::default(), ByteOrder::Little, ErrorKind::Gap, error);
    let json = serde_json::to_string(&values).unwrap();
    let error = r#"{"kind":"Mismatch","offset":0,"path":"Number.0","message":"expected a digit","fatal":false}"#;
    assert_eq!(json, format!(r#"[{{"start":1,"end":2}},3,4,null,"Little","Gap",{error}]"#));
    assert_eq!(serde_json::from_str::<Values>(&json).unwrap(), values);
}
