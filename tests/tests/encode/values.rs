//! Field types, conversions, and values that are given or left out.

use std::borrow::Cow;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::num::NonZeroU16;

use parse_runtime::{
    ByteOrder, ByteStore, Collection, Discard, Encode, EncodeByteStore, EncodeCollection, EncodeLeaf, Error, ErrorKind,
    Leaf, Span, U24, Unit, Varint, testing,
};

use crate::{in_pieces, refused, same, writes};

#[test]
fn every_field_type_is_written_as_it_is_read() {
    #[derive(Unit, Encode)]
    #[byte_order(if self.0 { ByteOrder::Little } else { ByteOrder::Big })]
    struct All(
        bool,
        (i8, u16, U24, f32, NonZeroU16),
        [i64; 1],
        Ipv4Addr,
        Ipv6Addr,
        Box<Varint>,
        #[size(2)] bytes::Bytes,
        #[count(2)] heapless::String<4>,
        #[size(2)] Cow<'static, str>,
        heapless::Vec<u16, 2>,
    );
    for order in [0, 1] {
        same::<All>(&[order].into_iter().chain(1..=51).collect::<Vec<u8>>());
    }
    same::<Varint>(b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01");
    refused(&U24(1 << 24), "", 0);
}

#[test]
fn the_standard_containers_are_written_in_their_own_order() {
    use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
    #[derive(Unit, Encode)]
    struct Containers(
        std::ffi::CString,
        std::rc::Rc<u8>,
        #[count(2)] Box<[u16]>,
        #[until(";")] VecDeque<u8>,
        #[count(prefix = u8)] BTreeSet<u8>,
        #[size(prefix = u8)] HashMap<u8, bool>,
        #[separator(",")] BTreeMap<u8, u8>,
    );
    let bytes = testing::round_trip::<Containers>(b"c\0r1234dq;\x02ba\x02k\x01z1,a2");
    assert_eq!(bytes, b"c\0r1234dq;\x02ab\x02k\x01a2,z1");
}

#[test]
fn borrowed_and_generic_units_are_written() {
    #[derive(Unit, Encode)]
    struct Entry<'a, T, const N: usize>(#[until("=")] &'a str, [T; N], #[size(prefix = u8)] Cow<'a, [u8]>, &'a [u8]);
    let entry = Entry("k", [1_u16, 2], Cow::Borrowed(b"x"), b"yz");
    assert_eq!(in_pieces(&entry, 2), b"k=\0\x01\0\x02\x01xyz");
}

#[test]
fn a_closure_has_its_inverse_beside_it() {
    #[derive(Unit, Encode, Debug, PartialEq)]
    #[regex("[0-9.]+")]
    #[try_convert(|text: &str| text.parse().map(Self))]
    #[encode(with = |volts| volts.0.to_string())]
    struct Volts(f32);
    #[derive(Unit, Encode, Debug)]
    struct Reading {
        #[convert(|halves: u8| u32::from(halves) * 2)]
        #[encode(try_with = |whole| u8::try_from(whole / 2))]
        level: u32,
        has_volts: bool,
        #[when(self.has_volts)]
        #[convert(|volts: Volts| volts.0)]
        #[encode(with = |volts| Volts(*volts))]
        volts: Option<f32>,
    }
    writes(&Reading { level: 8, has_volts: false, volts: Some(3.5) }, b"\x04\x013.5");
    refused(&Reading { level: 512, has_volts: false, volts: None }, "Reading.level", 0);
    refused(&Reading { level: 9, has_volts: false, volts: None }, "Reading.level", 0);
    refused(&Volts(-1.0), "Volts", 0);
}

#[test]
fn from_goes_back_through_try_from() {
    #[derive(Unit, Encode, Debug)]
    struct Wide(#[convert(from = u8)] u32, #[size(self.0)] String);
    writes(&Wide(0, "ab".into()), b"\x02ab");
    refused(&Wide(0, "a".repeat(256)), "Wide.0", 0);
}

#[test]
fn hooks_do_not_run_and_a_value_takes_their_place() {
    #[derive(Unit, Encode, Debug)]
    struct Summed {
        #[var]
        sum: u8,
        #[size(2)]
        #[tap(|raw| self.sum += raw.iter().sum::<u8>())]
        data: Vec<u8>,
        #[requires(self.check == self.sum)]
        #[encode(value = self.data.iter().sum())]
        check: u8,
    }
    writes(&Summed { sum: 0, data: vec![1, 2], check: 0 }, b"\x01\x02\x03");
}

#[test]
fn what_is_dropped_is_given_or_empty() {
    #[derive(Unit, Encode)]
    struct Dropped {
        len: u8,
        #[size(self.len)]
        #[encode(value = b"abc")]
        span: Span,
        #[count(prefix = u8)]
        #[encode(value = [1, 2])]
        numbers: Discard<u16>,
        #[until("\n")]
        #[encode(skip)]
        comment: (),
        #[parse_at(0)]
        #[encode(skip)]
        view: u8,
        #[skip(2)]
        #[encode(skip)]
        rest: Discard<u16>,
    }
    assert_eq!(testing::round_trip::<Dropped>(b"\x01x\0text\n..zz"), b"\x03abc\x02\0\x01\0\x02\n\0\0");
}

#[test]
fn a_caught_error_is_refused() {
    #[derive(Unit, Encode, Debug)]
    struct Caught(
        u8,
        #[catch]
        #[size(self.0)]
        Result<String, Error>,
    );
    writes(&Caught(0, Ok("a".into())), b"\x01a");
    refused(&Caught(0, Err(Error::new(ErrorKind::Utf8, 0, ""))), "Caught.1", 1);
}

#[derive(Unit, Encode, Default, Debug)]
#[unit(leaf)]
struct Digit(u8);

impl Leaf for Digit {
    const SIZE: usize = 1;

    fn read(bytes: &[u8], _: ByteOrder) -> Result<Self, &'static str> {
        bytes[0].checked_sub(b'0').map(Self).ok_or("no digit")
    }
}

impl EncodeLeaf for Digit {
    fn write(&self, _: ByteOrder) -> Result<impl AsRef<[u8]>, &'static str> {
        if self.0 < 10 { Ok([b'0' + self.0]) } else { Err("no digit") }
    }
}

#[derive(Unit, Encode, Default, Debug)]
#[unit(store)]
struct Blob(Vec<u8>);

impl ByteStore for Blob {
    fn append(&mut self, bytes: &[u8]) -> usize {
        self.0.extend(bytes);
        bytes.len()
    }
}

impl EncodeByteStore for Blob {
    fn bytes(&self) -> &[u8] {
        &self.0
    }
}

#[derive(Unit, Encode, Default, Debug)]
#[unit(collection)]
struct Digits(Vec<Digit>);

impl Collection for Digits {
    type Item = Digit;

    fn push(&mut self, item: Digit) -> bool {
        self.0.push(item);
        true
    }
}

impl EncodeCollection for Digits {
    fn items(&self) -> impl Iterator<Item = &Digit> {
        self.0.iter()
    }
}

#[test]
fn a_users_own_types_have_companion_traits() {
    #[derive(Unit, Encode, Debug)]
    struct Own(#[until(";")] Blob, #[count(prefix = u8)] Digits, #[separator(",")] Digits);
    same::<Own>(b"ab;\x02123,4");
    refused(&Own(Blob::default(), Digits(vec![Digit(10)]), Digits::default()), "Own.1[0]", 2);
}

#[test]
fn bytes_stand_in_for_a_field_that_hooks_read() {
    #[derive(Unit, Encode, Debug)]
    struct Kept(
        #[var] Vec<u8>,
        #[tap(|raw| self.0.extend(raw))]
        #[encode(bytes = self.0)]
        u16,
    );
    same::<Kept>(b"ab");
}

#[test]
fn a_generic_field_under_a_condition_needs_no_bound_of_its_own() {
    #[derive(Debug, Unit, Encode)]
    struct Flagged<T>(u8, #[when(self.0 > 0)] T);
    writes(&Flagged(1, 2_u8), &[1, 2]);
    refused(&Flagged(0, 2_u8), "Flagged.1", 1);
}
