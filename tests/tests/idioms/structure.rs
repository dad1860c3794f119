//! Generics, bits, choices and offsets.

use std::borrow::Cow;
use std::marker::PhantomData;

use parse_runtime::testing::parse;
use parse_runtime::{ByteOrder, Span, U24, Unit, Varint};

#[test]
fn type_parameters_take_the_bound_unit() {
    #[derive(Unit, Debug, PartialEq)]
    struct List<T: Unit>(#[count(prefix = u8)] Vec<T>);
    #[derive(Unit, Debug, PartialEq)]
    struct Framed<L, T, const N: usize = 2>
    where
        L: Unit + Copy + Into<u64>,
        T: Unit,
    {
        magic: [u8; N],
        len: L,
        #[size(self.len.into() as u64)]
        body: Option<Box<T>>,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Either<A: Unit, B: Unit> {
        #[case(0)]
        Left(A),
        #[case(1)]
        Right { both: (A, B), marker: PhantomData<B> },
    }
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("#")]
    struct Number(u8);
    fn read<T: Unit>(input: &[u8]) -> Option<T> {
        T::parse(input).ok()
    }

    assert_eq!(parse(&[1, 2, 0, 1, 0, 2]), Ok(List(vec![List(vec![1_u16, 2])])));
    assert_eq!(parse(b"ab\x02#\x07"), Ok(Framed::<u8, _> { magic: *b"ab", len: 2, body: Some(Box::new(Number(7))) }));
    assert_eq!(read(&[1, 1, 0, 2]), Some(Either::Right { both: (true, 2_u16), marker: PhantomData }));
}

#[test]
fn generic_text_lists_nest() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("[")]
    #[suffix("]")]
    struct Bracketed<T: Unit>(#[separator(",")] Vec<T>);
    #[derive(Unit, Debug, PartialEq)]
    enum Value {
        Number(#[radix(10)] i32),
        List(Bracketed<Value>),
    }
    let inner = Value::List(Bracketed(vec![]));
    assert_eq!(parse(b"[-1,[]]"), Ok(Value::List(Bracketed(vec![Value::Number(-1), inner]))));
}

#[test]
fn bit_fields_hold_enums_and_conversions() {
    #[derive(Unit, Debug, PartialEq, Clone, Copy)]
    #[repr(u8)]
    enum Mode {
        Off,
        On,
        Auto = 3,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[bitfield(u32)]
    #[byte_order(little)]
    struct Register {
        #[bits(0..=0)]
        enabled: bool,
        #[bits(1..3)]
        mode: Mode,
        #[bits(8..=15)]
        #[convert(|raw: u8| u16::from(raw) * 4)]
        len: u16,
        #[bits(28..=31)]
        delta: i8,
        #[value(self.len > 4)]
        long: bool,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[bitfield(u8)]
    #[bit_order(msb0)]
    struct Nibbles(#[bits(0..=3)] u8, #[bits(4..=7)] u8);
    #[derive(Unit, Debug, PartialEq)]
    struct WebSocket {
        #[bits(1)]
        last: bool,
        #[bits(5)]
        _reserved: u8,
        #[bits(2)]
        mode: Mode,
        #[bits(1)]
        masked: bool,
        #[bits(7)]
        len: u8,
        #[when(self.len == 126, otherwise = self.len.into())]
        long: u16,
        #[when(self.masked)]
        mask: Option<[u8; 4]>,
        #[size(self.long)]
        data: Vec<u8>,
    }
    assert_eq!(
        parse(&[7, 2, 0, 0xF0]),
        Ok(Register { enabled: true, mode: Mode::Auto, len: 8, delta: -1, long: true })
    );
    assert_eq!(parse(&[0x12]), Ok(Nibbles(1, 2)));
    let frame = parse::<WebSocket>(&[0x81, 1, 9]).unwrap();
    assert_eq!((frame.last, frame.mode, frame.data), (true, Mode::On, vec![9]));
}

#[test]
fn tags_may_be_arrays_ranges_and_guards() {
    const DATA: [u8; 4] = *b"data";
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = [u8; 4])]
    enum Chunk {
        #[case(b"fmt ")]
        Format(u8),
        #[case(DATA)]
        Data,
        #[case([b'x', ..])]
        Extra,
        #[case(other)]
        Other(#[value(other)] [u8; 4]),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Packed {
        #[case(n @ 0..=0x7F)]
        Small(#[value(n)] u8),
        #[case(n if n & 0xF0 == 0x90)]
        Array(#[count(n & 0x0F)] Vec<Self>),
        #[case(0xC0)]
        Nil,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[switch(selector = &str)]
    enum Argument {
        #[case("GET" | "HEAD")]
        Path(String),
        #[case(_)]
        Nothing,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Command(#[until(" ")] String, #[switch(self.0.as_str())] Argument);

    assert_eq!(
        parse(b"fmt \x01dataxabcLIST"),
        Ok((Chunk::Format(1), Chunk::Data, Chunk::Extra, Chunk::Other(*b"LIST")))
    );
    assert_eq!(parse(&[0x92, 1, 0xC0]), Ok(Packed::Array(vec![Packed::Small(1), Packed::Nil])));
    assert_eq!(parse(b"GET /"), Ok(Command("GET".into(), Argument::Path("/".into()))));
}

#[test]
fn lengths_come_in_any_integer_type() {
    #[derive(Unit, Debug, PartialEq)]
    struct Lengths {
        a: U24,
        b: Varint,
        c: std::num::NonZeroU8,
        #[size(self.a + self.b - 1)]
        first: Vec<u8>,
        #[count(self.c)]
        second: Vec<u16>,
        #[size(prefix = Varint)]
        third: String,
        #[size(16 - cx.offset())]
        #[align_to(4)]
        rest: Span,
    }
    let lengths = parse::<Lengths>(b"\0\0\x01\x01\x01x\0\x07\x01y..abcd").unwrap();
    assert_eq!((lengths.first, lengths.second, lengths.rest.range()), (b"x".to_vec(), vec![7], 12..16));
}

#[test]
fn offsets_lead_to_tables_and_back() {
    #[derive(Unit, Debug, PartialEq)]
    struct Entry {
        offset: u8,
        #[when(self.offset != 0)]
        #[parse_at(from_origin = self.offset)]
        #[until(b'\0')]
        name: Option<String>,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct File {
        #[convert(|mark: [u8; 2]| mark == *b"II")]
        little: bool,
        #[byte_order(if self.little { ByteOrder::Little } else { ByteOrder::Big })]
        table: u16,
        #[parse_at(from_end = 1)]
        count: u8,
        #[seek(self.table)]
        #[count(self.count)]
        entries: Vec<Entry>,
        #[parse_from(self.entries[0].name.as_deref().unwrap_or("?").as_bytes())]
        letters: (u8, u8),
        #[parse_from(&self.table.to_be_bytes())]
        again: u16,
        #[seek(from_end = 0)]
        end: (),
    }
    let file = parse::<File>(b"II\x07\0ab\0\x04\0..\x02").unwrap();
    assert_eq!((file.letters, file.again, &file.entries[1].name), ((b'a', b'b'), 7, &None));
}

#[test]
fn borrowed_units_nest() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pair<'a>(
        #[until("=")] &'a str,
        #[until(";")]
        #[eod]
        Cow<'a, [u8]>,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Pairs<'input> {
        #[until(":")]
        #[convert(|raw: &'input str| raw.trim())]
        name: &'input str,
        pairs: Vec<Pair<'input>>,
    }
    let pairs = Pairs::parse(b" n :a=1;b=2").unwrap();
    assert_eq!((pairs.name, pairs.pairs[1].0, &*pairs.pairs[1].1), ("n", "b", &b"2"[..]));
}
