//! One grammar of each kind, whole and at every chunk size.

#[path = "language/frame.rs"]
mod frame;

use std::fmt::Debug;
use std::ops::ControlFlow;

use parse_runtime::{ByteOrder, Discard, Error, ErrorKind, Parser, Span, Unit};

use frame::Frame;

fn parse<S: Clone, T: Unit<S> + Debug + PartialEq>(input: &[S]) -> Result<T, Error> {
    let whole = T::parse_prefix(input).map(|(value, _)| value);
    for size in 1..=input.len() {
        let mut parser = Parser::<T>::new();
        let fed = input.chunks(size).find_map(|mut chunk| parser.feed(&mut chunk).transpose());
        assert_eq!(fed.or_else(|| parser.finish().transpose()).as_ref(), Some(&whole), "in chunks of {size}");
    }
    whole
}

fn shown<T: Unit + Debug + PartialEq>(input: &[u8]) -> String {
    parse::<u8, T>(input).map_or_else(|error| error.to_string(), |value| format!("{value:?}"))
}

#[test]
fn frames() {
    assert_eq!(
        shown::<Frame>(b"\xB5\x62\x01\x02\x00\x19\x00"),
        "Frame { kind: 1, len: 2, body: Reading { celsius: 2.5 } }"
    );
    assert_eq!(shown::<Frame>(b"\xB5\x62\x09\x02\x00\x19\x00"), "Frame { kind: 9, len: 2, body: Other([25, 0]) }");
    assert_eq!(
        shown::<Frame>(b"\xB5\x62\x02\x02\x00hi"),
        "Frame.body.Log.line: input ends too early at offset 7: expected b\"\\0\""
    );
    assert_eq!(
        shown::<Frame>(b"\xB5\x62\x02\x02\x10"),
        "Frame.len: rejected at offset 3: `self.len <= 1024` does not hold"
    );
}

#[derive(Unit, Debug, PartialEq, Clone, Copy)]
#[repr(u8)]
enum Color {
    Red = 1,
    Green,
}

#[derive(Unit, Debug, PartialEq)]
#[bitfield(u16)]
struct Flags {
    #[bits(0)]
    low: bool,
    #[bits(1..=2)]
    color: Color,
}

#[derive(Unit, Debug, PartialEq)]
#[params(scale: u8, total: &mut u32)]
struct Scaled<T> {
    #[hook(*total += u32::from(scale))]
    value: T,
}

#[derive(Unit, Debug, PartialEq)]
#[byte_order(if self.version == 4 { ByteOrder::Little } else { ByteOrder::Big })]
struct Binary {
    #[bits(4)]
    version: u8,
    #[bits(4)]
    signed: i8,
    a: u16,
    pair: (u8, [u8; 2]),
    flags: Flags,
    #[var]
    total: u32,
    #[count(prefix = u8)]
    #[args(2, &mut self.total)]
    scaled: Vec<Scaled<u8>>,
    #[when(self.a > 0)]
    #[size(self.a * 2 - 1)]
    text: Option<String>,
    #[until(|item| *item == 0)]
    #[foreach(|item| if *item == 9 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })]
    list: heapless::Vec<u8, 4>,
    #[parse_at(0)]
    first: u8,
    #[parse_from([0, 7])]
    #[byte_order(big)]
    seven: u16,
    #[value(cx.offset())]
    len: u64,
}

#[test]
fn binary() {
    assert_eq!(
        shown::<Binary>(b"\x4F\x01\x00abc\x05\x00\x02\x08\x09x\x05\x00"),
        "Binary { version: 4, signed: -1, a: 1, pair: (97, [98, 99]), flags: Flags { low: true, color: Green }, total: 4, \
         scaled: [Scaled { value: 8 }, Scaled { value: 9 }], text: Some(\"x\"), list: [5], first: 79, seven: 7, len: 14 }"
    );
}

#[derive(Unit, Debug, PartialEq)]
#[ignoring(regex("[ ]+"))]
enum Term {
    Number(#[radix(10)] i32),
    #[prefix("[")]
    #[suffix("]")]
    List(#[separator(",")] Vec<Term>),
    #[prefix(nocase("not"))]
    Not(Box<Term>),
    Word(#[regex("[a-z][a-z0-9]*")] String),
}

#[derive(Unit, Debug, PartialEq)]
#[switch(first)]
enum First {
    #[prefix("ab")]
    #[suffix("!")]
    Long,
    Short(#[matches(b'a'..=b'c')] u8),
}

#[derive(Unit, Debug, PartialEq)]
#[switch(longest)]
enum Longest {
    #[prefix("as")]
    As,
    #[prefix("async")]
    Async,
}

#[derive(Unit, Debug, PartialEq)]
#[switch(any)]
enum Maybe {
    #[prefix("A")]
    Yes,
    No,
}

#[derive(Unit, Debug, PartialEq)]
#[suffix("A")]
#[suffix(end)]
struct ThenA(Maybe);

#[test]
fn choices() {
    assert_eq!(
        shown::<Term>(b" [1, -2 ,[], NOT x, note]"),
        "List([Number(1), Number(-2), List([]), Not(Word(\"x\")), Word(\"note\")])"
    );
    assert_eq!(shown::<(First, Vec<u8>)>(b"ab?"), "(Short(97), [98, 63])");
    assert_eq!(shown::<(Longest, String)>(b"asyn"), "(As, \"yn\")");
    assert_eq!(shown::<ThenA>(b"A"), "ThenA(No)");
    assert_eq!(shown::<ThenA>(b"AA"), "ThenA(Yes)");
    assert_eq!(Term::parse(&[b'['; 1000]).unwrap_err().kind(), ErrorKind::Limit);
}

#[derive(Unit, Debug, PartialEq)]
#[prefix("$")]
struct Item(
    #[try_convert(|text: &str| text.parse())]
    #[until(";")]
    u8,
);

#[derive(Unit, Debug, PartialEq)]
#[tap(|raw| self.seen += raw.len())]
struct Recovering {
    #[var]
    seen: usize,
    #[catch(thru = "\n")]
    #[max_size(3)]
    #[until("\n")]
    #[convert(|word: Span| word.len())]
    word: Result<u64, Error>,
    #[catch]
    #[size(2)]
    color: Result<Color, Error>,
    #[scan]
    #[not("#x")]
    #[literal("#")]
    mark: (),
    #[size(2)]
    #[chunked(|piece| self.seen += piece.len() * 100)]
    skipped: (),
    #[size(1)]
    none: Discard<u8>,
    #[synchronize]
    items: Vec<Item>,
}

#[test]
fn recovery() {
    let value = parse::<u8, Recovering>(b"toolong\n\x07\x07..#x#123$1;x$$2;$").unwrap();
    assert_eq!(value.word.unwrap_err().kind(), ErrorKind::TooLong);
    assert_eq!(value.color.unwrap_err().kind(), ErrorKind::NoVariant);
    assert_eq!((value.seen, value.items), (227, vec![Item(1), Item(2)]));
}

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Plus,
    Number(i64),
}

#[derive(Unit, Debug, PartialEq)]
#[unit(symbol = Token)]
struct Sum {
    #[matches(Token::Number(_))]
    #[separator(Token::Plus)]
    terms: Vec<Token>,
}

#[derive(Unit, Debug, PartialEq)]
#[unit(symbol = char)]
struct Quoted {
    #[prefix('«')]
    #[matches('a'..='z' | 'é')]
    #[suffix("»")]
    letters: Vec<char>,
    #[regex("[0-9]*")]
    digits: String,
}

#[derive(Unit, Debug, PartialEq)]
struct Borrowing<'a> {
    #[size(prefix = u8)]
    name: &'a str,
    rest: std::borrow::Cow<'a, [u8]>,
}

#[test]
fn other_input() {
    let terms = parse::<Token, Sum>(&[Token::Number(1), Token::Plus, Token::Number(2)]).unwrap().terms;
    assert_eq!(terms, [Token::Number(1), Token::Number(2)]);
    let quoted = parse::<char, Quoted>(&"«aé»12".chars().collect::<Vec<_>>()).unwrap();
    assert_eq!(quoted, Quoted { letters: vec!['a', 'é'], digits: "12".into() });
    let value = Borrowing::parse(b"\x02hi!").unwrap();
    assert!(matches!(value, Borrowing { name: "hi", rest: std::borrow::Cow::Borrowed(b"!") }));
}
