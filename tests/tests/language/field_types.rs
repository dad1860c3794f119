//! What each field type reads.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::num::NonZero;

use parse_runtime::ErrorKind::{Capacity, Conversion, Mismatch, Truncated, Utf8};
use parse_runtime::testing::{parse, parse_prefix, stream};
use parse_runtime::{ByteOrder, ByteStore, Collection, Discard, Leaf, Span, U24, Unit, Varint};
use tests::{decided_after, fails};

#[derive(Unit, Debug, PartialEq)]
#[byte_order(little)]
struct Little<T>(T);

#[test]
fn numbers_are_big_endian_unless_told_otherwise() {
    const BYTES: [u8; 16] = *b"\xF1\x02\x03\x04\x05\x06\x07\x08\x09\x0A\x0B\x0C\x0D\x0E\x0F\x10";
    macro_rules! check {
        ($($type:ty)*) => {$(
            let bytes = BYTES.first_chunk().unwrap();
            let expected = (<$type>::from_be_bytes(*bytes), Little(<$type>::from_le_bytes(*bytes)));
            assert_eq!(parse(&bytes.repeat(2)), Ok(expected));
        )*};
    }
    check!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64);
    assert_eq!(parse(&[1, 2, 3, 1, 2, 3]), Ok((U24(0x01_0203), Little(U24(0x03_0201)))));
    assert_eq!(parse(&[10, 0, 0, 1]), Ok(Ipv4Addr::new(10, 0, 0, 1)));
    assert_eq!(parse(&BYTES), Ok(Ipv6Addr::from(BYTES)));
}

#[test]
fn bool_and_non_zero_refuse_other_values() {
    #[derive(Unit, Debug, PartialEq)]
    struct Checked(bool, bool, NonZero<u16>);
    assert_eq!(parse(&[0, 1, 1, 0]), Ok(Checked(false, true, NonZero::new(256).unwrap())));
    fails(parse::<Checked>(&[0, 2, 1, 0]), Conversion, 1, "Checked.1");
    fails(parse::<Checked>(&[0, 1, 0, 0]), Conversion, 2, "Checked.2");
}

#[test]
fn a_varint_takes_seven_bits_a_byte() {
    #[derive(Unit, Debug, PartialEq)]
    struct Sized(Varint, #[size(self.0)] String, #[size(prefix = Varint)] String);
    assert_eq!(parse(&[0xE5, 0x8E, 0x26]), Ok(Varint(624_485)));
    assert_eq!(parse(b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01"), Ok(Varint(u64::MAX)));
    fails(parse::<Varint>(b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x02"), Conversion, 9, "");
    assert_eq!(parse(b"\x01a\x82\0bc"), Ok(Sized(Varint(1), "a".into(), "bc".into())));
}

#[test]
fn wrappers_are_read_in_order() {
    #[derive(Unit, Debug, PartialEq)]
    struct Nothing;
    #[derive(Unit, Debug, PartialEq)]
    struct All(Box<u16>, [[u8; 2]; 2], (), PhantomData<str>, Nothing, [u32; 0], (u8, [bool; 2]));
    let all = All(Box::new(1), [[2, 3], [4, 5]], (), PhantomData, Nothing, [], (6, [true, false]));
    assert_eq!(parse(&[0, 1, 2, 3, 4, 5, 6, 1, 0]), Ok(all));
    fails(parse::<All>(&[0, 1, 2, 3, 4, 5, 6, 1, 2]), Conversion, 8, "All.6.1[1]");
    fails(parse::<All>(&[0, 1, 2, 3, 4]), Truncated, 5, "All.1[1]");
}

#[test]
fn an_option_is_there_if_its_type_starts() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("+")]
    struct Extra(u8);
    #[derive(Unit, Debug, PartialEq)]
    struct Options(Option<Extra>, #[literal("--")] Option<String>, u8, Option<u16>);
    assert_eq!(parse(b"+1--2\0\x03"), Ok(Options(Some(Extra(b'1')), Some("--".into()), b'2', Some(3))));
    assert_eq!(parse(b"-"), Ok(Options(None, None, b'-', None)));
    fails(parse::<Options>(b"+"), Truncated, 1, "Options.0.0");
    fails(parse::<Options>(b"2\0"), Truncated, 2, "Options.3");
}

#[test]
fn recursion_goes_through_box_and_vec() {
    #[derive(Unit, Debug, PartialEq)]
    struct List(u8, #[when(self.0 != 0)] Option<Box<List>>);
    #[derive(Unit, Debug, PartialEq)]
    struct Tree(#[count(prefix = u8)] Vec<Tree>);
    assert_eq!(parse(&[2, 1, 0]), Ok(List(2, Some(Box::new(List(1, Some(Box::new(List(0, None)))))))));
    assert_eq!(parse(&[2, 1, 0, 0]), Ok(Tree(vec![Tree(vec![Tree(vec![])]), Tree(vec![])])));
    fails(parse::<Tree>(&[2, 0, 1]), Truncated, 3, "Tree.0[1].0[0].0");
}

#[test]
fn every_byte_store_takes_a_run() {
    #[derive(Unit, Debug, PartialEq)]
    struct Stores<'a>(
        #[until(",")] Vec<u8>,
        #[until(",")] String,
        #[until(",")] heapless::Vec<u8, 2>,
        #[until(",")] heapless::String<2>,
        #[until(",")] bytes::Bytes,
        #[until(",")] Span,
        #[until(",")] (),
        #[size(2)] (),
        Cow<'a, str>,
    );
    let stores = parse::<Stores>(b"ab,cd,ef,gh,ij,kl,mn,opqr").unwrap();
    assert_eq!((&*stores.0, &*stores.1, &*stores.2, &*stores.3), (&b"ab"[..], "cd", &b"ef"[..], "gh"));
    assert_eq!((&*stores.4, stores.5, &*stores.8), (&b"ij"[..], Span { start: 15, end: 17 }, "qr"));
    fails(parse::<Stores>(b",,efg,"), Capacity, 4, "Stores.2");
    fails(parse::<Stores>(",,,gé,".as_bytes()), Capacity, 4, "Stores.3");
}

#[test]
fn a_span_counts_from_the_start_of_the_stream() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line(#[until("\n")] Span);
    let lines = [(0, 2), (3, 3), (4, 5)].map(|(start, end)| Line(Span { start, end }));
    assert_eq!(stream(b"ab\n\nc\n"), (lines.into(), None));
}

#[test]
fn strings_check_utf8_across_cuts() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line(#[until("\n")] String);
    assert_eq!(parse("aé€😀\n".as_bytes()), Ok(Line("aé€😀".into())));
    for bad in [&b"a\xFF\n"[..], b"a\xE2\x82\n", b"a\xE2\x82b\n", b"a\xC0\x80\n", b"a\xED\xA0\x80\n", b"a\x80"] {
        fails(parse::<Line>(bad), Utf8, 1, "Line.0");
    }
    assert_eq!(decided_after::<Line>(b"a\xE2bcd\n"), Some(3));
}

#[test]
fn references_point_into_the_input() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pair<'a>(#[until("=")] &'a str, #[size(prefix = u8)] &'a [u8]);
    #[derive(Unit, Debug, PartialEq)]
    struct Pairs<'a>(#[until(":")] Cow<'a, [u8]>, Vec<Pair<'a>>);
    let input = b"n:k=\x01vl=\0".to_vec();
    let pairs = Pairs::parse(&input).unwrap();
    assert_eq!(pairs.1, [Pair("k", b"v"), Pair("l", b"")]);
    assert!(matches!(pairs.0, Cow::Borrowed(b"n")));
    assert_eq!(pairs.1[0].1.as_ptr(), input[5..].as_ptr());
    fails(Pair::parse(b"k\xFF=\0"), Utf8, 1, "Pair.0");
}

#[test]
fn a_cow_is_owned_when_pushed() {
    #[derive(Unit, Debug, PartialEq)]
    struct Name<'a>(#[until(";")] Cow<'a, str>);
    #[derive(Unit, Debug, PartialEq)]
    struct Lasting(#[until(";")] Cow<'static, str>, Cow<'static, [u8]>);
    assert_eq!(parse("né;".as_bytes()), Ok(Name("né".into())));
    assert_eq!(parse(b"a;b"), Ok(Lasting("a".into(), b"b".into())));
}

#[test]
fn bytes_with_no_end_run_to_the_next_token() {
    #[derive(Unit, Debug, PartialEq)]
    struct Between(String, #[literal("->")] (), Vec<u8>, #[radix(10)] u8, Vec<u8>);
    assert_eq!(parse(b"a-b-->c12d3"), Ok(Between("a-b-".into(), (), b"c".into(), 12, b"d3".into())));
    fails(parse::<Between>(b"a-"), Truncated, 2, "Between.1");
}

#[test]
fn discarded_elements_are_still_checked() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("x")]
    struct Item(u8);
    #[derive(Unit, Debug, PartialEq)]
    struct Skipped(#[count(2)] Discard<Item>, u8);
    assert_eq!(parse::<Skipped>(b"x1x23").unwrap().1, b'3');
    fails(parse::<Skipped>(b"x1y23"), Mismatch, 2, "Skipped.0[1]");
}

#[test]
fn a_bounded_store_overflows_or_truncates() {
    #[derive(Unit, Debug, PartialEq)]
    struct Strict(#[count(prefix = u8)] heapless::Vec<u16, 2>);
    #[derive(Unit, Debug, PartialEq)]
    struct Lenient {
        #[count(prefix = u8)]
        #[truncate]
        numbers: heapless::Vec<u16, 2>,
        #[until("\n")]
        #[truncate]
        text: heapless::String<3>,
        #[size(4)]
        #[truncate]
        bytes: heapless::Vec<u8, 2>,
    }
    fails(parse::<Strict>(&[3, 0, 1, 0, 2, 0, 3]), Capacity, 5, "Strict.0");
    let (lenient, rest) = parse_prefix::<Lenient>("\x03\0\x01\0\x02\0\x03abéc\nwxyz!".as_bytes()).unwrap();
    assert_eq!((&*lenient.numbers, &*lenient.text, &*lenient.bytes, rest), (&[1, 2][..], "ab", &b"wx"[..], &b"!"[..]));
}

#[test]
fn own_types_come_in_through_three_traits() {
    #[derive(Unit, Debug, Default, PartialEq)]
    #[unit(leaf)]
    struct Even(u8, u8);
    impl Leaf for Even {
        const SIZE: usize = 2;
        fn read(bytes: &[u8], order: ByteOrder) -> Result<Self, &'static str> {
            let (high, low) = if order == ByteOrder::Big { (bytes[0], bytes[1]) } else { (bytes[1], bytes[0]) };
            if low % 2 == 0 { Ok(Self(high, low)) } else { Err("odd") }
        }
    }
    #[derive(Unit, Debug, Default, PartialEq)]
    #[unit(store)]
    struct Length(usize);
    impl ByteStore for Length {
        fn append(&mut self, bytes: &[u8]) -> usize {
            let taken = bytes.len().min(4 - self.0);
            self.0 += taken;
            taken
        }
    }
    #[derive(Unit, Debug, Default, PartialEq)]
    #[unit(collection)]
    struct Total(u32);
    impl Collection for Total {
        type Item = u16;
        fn push(&mut self, item: u16) -> bool {
            self.0 += u32::from(item);
            true
        }
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Own(#[byte_order(little)] Even, #[until(";")] Length, #[count(2)] Total, Total);
    assert_eq!(parse(b"\x02\x01abc;\0\x01\0\x02\0\x07"), Ok(Own(Even(1, 2), Length(3), Total(3), Total(7))));
    fails(parse::<Own>(b"\x01\x02"), Conversion, 0, "Own.0");
    fails(parse::<Own>(b"\x02\x01abcde;"), Capacity, 6, "Own.1");
}
