//! The direct reader reads each form that it is meant to, as the machine does, and runs no code that could tell.

use std::borrow::Cow;
use std::fmt::Debug;
use std::num::NonZero;

use parse_runtime::engine::{Bytes, Owned, Served, is_direct};
use parse_runtime::{ByteOrder, Limits, Options, U24, Unit, Varint, testing};
use tests::{log, take_log};

pub fn read_directly<T: Unit>(input: &[u8]) -> Option<(T, usize)> {
    T::read_plainly(input, Owned::loan(input)).map(|(value, rest)| (value, input.len() - rest.len()))
}

/// The direct reader takes the sample. Whatever it takes of the sample's prefixes and of its copies with one byte
/// changed, the machine reads the same; an observer keeps the direct reader out of that.
#[track_caller]
pub fn agrees<T: Unit + PartialEq + Debug>(sample: &[u8]) {
    let expected = testing::parse::<T>(sample).unwrap();
    // Only a tuned build has direct readers. In that, even a `u8` is read so.
    if is_direct::<Bytes, u8>() {
        assert_eq!(read_directly(sample), Some((expected, sample.len())));
    }

    let prefixes = (0..sample.len()).map(|len| sample[..len].to_vec());
    let changes = (0..sample.len()).flat_map(|at| [0, 1, 2, 0x80, 0xFF].map(|byte| (at, byte)));
    let copies = changes.map(|(at, byte)| [&sample[..at], &[byte], &sample[at + 1..]].concat());
    // The bound `T: Unit` lets `Options` lend a `T` only input that lives for ever.
    for input in prefixes.chain(copies).map(|input| &*input.leak()) {
        if let Some((value, used)) = read_directly::<T>(input) {
            let by_machine = Options::new().observer(tests::Blind).parse_prefix::<T>(input);
            assert_eq!(by_machine, Ok((value, &input[used..])), "{input:?}");
        }
    }
}

#[derive(Unit, Debug, PartialEq)]
#[byte_order(little)]
pub struct Point {
    pub x: i16,
    #[byte_order(big)]
    pub y: i16,
}

#[derive(Unit, Debug, PartialEq)]
#[switch(selector = u8)]
pub enum Body {
    #[case(1)]
    Line([Point; 2]),
    #[case(2)]
    Level {
        time: u16,
        #[matches(0..=100)]
        percent: u8,
        millivolts: u16,
    },
    #[case(kind @ 3..=4)]
    Samples(#[value(kind)] u8, Vec<u16>),
    #[case(5)]
    Note(String),
}

#[derive(Unit, Debug, PartialEq)]
#[prefix(b"\xB5\x62")]
#[suffix(b"!")]
pub struct Message {
    pub len: u8,
    pub kind: u8,
    #[size(self.len)]
    #[switch(self.kind)]
    pub body: Body,
}

#[test]
fn a_body_that_fills_its_window() {
    agrees::<Message>(b"\xB5\x62\x08\x01abcdefgh!");
    agrees::<Message>(b"\xB5\x62\x05\x02ab\x10cd!");
    agrees::<Message>(b"\xB5\x62\x04\x03abcd!");
    agrees::<Message>(b"\xB5\x62\x03\x05\xC3\xA9a!");
}

#[test]
fn numbers_tuples_and_boxes() {
    agrees::<(bool, NonZero<u8>, U24, Varint, Box<Point>, [bool; 2])>(b"\x01\x02abc\x80\x01wxyz\0\x01");
}

#[test]
fn bit_fields_with_checks_and_conversions() {
    #[derive(Unit, Debug, PartialEq)]
    #[repr(u8)]
    enum Mode {
        Off,
        On,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Flags {
        #[bits(4)]
        #[matches(4)]
        version: u8,
        #[bits(2)]
        mode: Mode,
        #[bits(10)]
        #[convert(|raw: u16| f32::from(raw) / 2.0)]
        #[requires(self.half < 300.0)]
        half: f32,
    }

    agrees::<Flags>(&[0x44, 0x09]);
}

#[test]
fn conditions_counts_padding_and_tokens() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(scale: u8)]
    struct Scaled(#[try_convert(|raw: u8| raw.checked_mul(scale))] u8);

    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(if self.is_little { ByteOrder::Little } else { ByteOrder::Big })]
    #[requires(self.items.len() < 3)]
    struct Record {
        is_little: bool,
        #[literal(0x0102_u16)]
        magic: u16,
        #[when(self.is_little)]
        #[matches(1..)]
        extra: Option<u16>,
        #[skip(2)]
        #[count(prefix = u8)]
        #[args(2)]
        items: Vec<Scaled>,
        #[size(3)]
        #[eod]
        first: u8,
        #[size(prefix = u8)]
        name: Cow<'static, str>,
    }

    agrees::<Record>(b"\x01\x02\x01ab..\x02\x03\x04xyz\x02hi");
    agrees::<Record>(b"\x00\x01\x02..\x00xyz\x00");
}

#[test]
fn a_run_that_ends_at_the_next_token_is_left_to_the_machine() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pair {
        has_both: bool,
        #[when(self.has_both)]
        #[prefix("(")]
        first: Option<Vec<u8>>,
        #[when(self.has_both)]
        #[literal(")")]
        close: Option<u8>,
    }

    let expected = Pair { has_both: true, first: Some(b"ab".to_vec()), close: Some(b')') };
    assert_eq!(testing::parse(b"\x01(ab)"), Ok(expected));
}

#[test]
fn a_users_function_runs_once_even_if_the_parse_fails() {
    fn noted(raw: u8) -> u8 {
        log(raw);
        raw
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Noted(#[convert(|raw: u8| noted(raw))] u8, #[matches(1)] u8);

    assert!(Noted::parse(&[7, 0]).is_err());
    assert_eq!(take_log(), "7");
}

#[test]
fn it_spends_the_limits_as_the_machine_does() {
    #[derive(Unit, Debug, PartialEq)]
    struct Lists(#[count(2)] Vec<Point>, #[count(2)] Vec<bool>, #[size(2)] String);

    let input = b"abcdefgh\0\x01hi";
    let ends = |limits: Limits| {
        let mut parser = parse_runtime::Parser::<Lists>::with_limits(limits);
        parser.feed(&mut &input[..]).map(|value| value.is_some()).map_err(|error| error.offset())
    };
    assert_eq!(ends(Limits::new().elements(4).stored_bytes(12)), Ok(true));
    assert_eq!(ends(Limits::new().elements(3)), Err(9));
    assert_eq!(ends(Limits::new().stored_bytes(11)), Err(11));
}

#[test]
fn sums_trailers_and_frames() {
    #[derive(Unit, Debug, PartialEq)]
    struct Trailed(#[eod] Vec<u8>, #[checksum(parse_runtime::checksum::XOR, then = [7])] u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Message {
        #[commit]
        #[checksum(parse_runtime::checksum::SUM, to = body, unless = 0)]
        sum: u8,
        #[size(prefix = u8, inclusive)]
        body: Trailed,
        #[frame(b"\x01\x02")]
        #[align_to(3)]
        rest: Vec<u16>,
    }

    agrees::<Message>(b"\x0B\x04\x01\x02\x04_ab\x01\x02");
}

#[test]
fn padded_text_and_the_attributes_of_elements() {
    #[derive(Unit, Debug, PartialEq)]
    struct Table {
        #[size(3, padded)]
        #[until(0)]
        name: String,
        #[size(3, padded = 2)]
        #[suffix(exactly(&self.name))]
        code: Vec<u8>,
        #[count(prefix = u8)]
        #[each(size(2, padded), convert(|raw: u8| Some(raw)))]
        rows: Vec<Option<u8>>,
        #[bits(4)]
        nibbles: [u8; 4],
        #[bytes(3)]
        rest: Vec<i32>,
    }

    agrees::<Table>(b"a\0_x\x02\x02a\x02\x05_\x06_\x12\x34\xFF\0\x01");
}

#[test]
fn bit_streams() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    #[switch(tag = u8, bits = 2)]
    enum Part {
        #[case(0 | 2)]
        Short(bool),
        #[case(_)]
        Long(#[golomb] i8, (u8, u16)),
    }

    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    struct Stream {
        #[bits(3)]
        width: u8,
        #[count(prefix = u8, bits = 2)]
        parts: Vec<Part>,
        #[skip(1)]
        #[bits(self.width)]
        values: [i8; 2],
        flags: [bool; 2],
        #[bits(60)]
        wide: u64,
        #[align_to(8)]
        #[size(2)]
        #[bits(5)]
        samples: Vec<u8>,
        point: Point,
    }

    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    #[bit_order(lsb0)]
    struct Reversed(bool, u16, #[bits(3)] Vec<u8>);

    agrees::<Stream>(b"\x73\x6A\xBC\xDE\xF1\x23\x45\x67\x89\xAB\xCD\xEF\x01\x23\x45\x67uvwxyz");
    agrees::<Reversed>(b"\x12\x34\x56\x78\x9A\xBC\xDE\xF0\x11");
}
