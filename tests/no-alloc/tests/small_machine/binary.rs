//! Frames of numbers.

use core::num::NonZeroU8;

use heapless::Vec;
use parse_runtime::{ByteOrder, Discard, Error, U24, Unit, Varint};

use crate::compare::note;

#[derive(Unit, Debug)]
#[switch(tag = u8)]
enum Body {
    #[case(1)]
    Numbers(i8, #[byte_order(little)] u32, u64, [u16; 2], U24),
    #[case(2)]
    Bytes(#[size(prefix = u8)] Vec<u8, 4>),
    #[case(3)]
    Words(#[count(prefix = u8)] Vec<u16, 2>, bool, NonZeroU8),
    #[case(code @ 4..=5)]
    Bits(#[bits(3)] u8, #[bits(13)] i16, #[value(code)] u8, Varint),
}

const BODIES: &[u8] = b"\x01\xFF1234abcdefgh5678xyz\x02\x03abc\x03\x02abcd\x01\x07\x04\xA5\x5A\x81\x01\x02\x00";

twice!(bodies, pub struct Top(Body););

#[test]
fn a_stream_of_tagged_bodies() {
    compare!(bodies, [8, 40], &[BODIES]);
}

twice! {
    summed,
    #[synchronize]
    #[prefix(b"\xAA\x55")]
    #[tap(|raw| for byte in raw { self.sum ^= byte })]
    #[requires(self.sum == 0)]
    pub struct Top {
        #[var(0xFF)]
        sum: u8,
        #[matches(..12)]
        len: u8,
        #[size(self.len)]
        #[hook(note(&[self.len]))]
        words: Vec<u16, 4>,
        #[skip(self.len / 4)]
        sent: u8,
    }
}

#[test]
fn a_search_finds_frames_inside_bad_ones() {
    let sample = b"\xAA\xAA\x55\x02ab\x01\xAA\x55\x0A\xAA\x55\x00\x00\xAA\x55\x00\x00\xAA\x55\x04abcd.\x2E\xAA\x55\x02";
    compare!(summed, [6, 16], &[sample]);
}

#[derive(Unit, Debug)]
#[params(scale: u8)]
#[switch(selector = u8)]
enum Reading {
    #[case(0)]
    Level(#[convert(|raw: u8| u16::from(raw) * u16::from(scale))] u16),
    #[case(1)]
    Pair(
        (u8, u16),
        #[align_to(4)]
        #[hook(note(&[cx.offset() as u8]))]
        u8,
    ),
    #[case(_)]
    Rest(#[tap(note)] ()),
}

twice! {
    windows,
    #[byte_order(if self.kind & 4 == 0 { ByteOrder::Big } else { ByteOrder::Little })]
    pub struct Top {
        kind: u8,
        #[catch]
        #[size(prefix = u8)]
        #[switch(self.kind & 3)]
        #[args(self.kind)]
        #[suffix(0x0D0A_u16)]
        reading: Result<Reading, Error>,
        #[when(self.kind >= 8)]
        #[size(3)]
        #[eod]
        extra: Option<u16>,
    }
}

#[test]
fn windows_arguments_and_a_catch_that_goes_on_after_its_window() {
    let sample = b"\x00\x01a\r\n\x05\x05abc.d\n\r\x00\x02ab\r\n\x09\x02ab\r\nxyz\x02\x00\r\n\x08\x01b\r\nxy";
    compare!(windows, [2, 16], &[sample]);
}

twice! {
    lists,
    #[max_size(24)]
    pub struct Top {
        #[until(|item| *item == 0)]
        ids: Vec<u16, 2>,
        #[count(1..=2)]
        #[matches(b'a'..=b'z')]
        letters: Vec<u8, 2>,
        #[take_while(self.levels.last() != Some(&9))]
        levels: Vec<u8, 3>,
        #[count(2)]
        #[foreach(|body| note(format!("{body:?}").as_bytes()))]
        bodies: Discard<Body>,
        #[requires(self.long[19] != 0xFF)]
        #[when(self.ids.is_empty())]
        long: [u8; 20],
    }
}

#[test]
fn lists_under_a_maximum_size() {
    let sample = b"ab\0\0xy\x01\x09\x02\x01a\x02\x00abcd\0\0x\x09\x04ab\x01\x02\x02ab\0\0x\x09\x02\x00\x02\x00abcdefghijklmnopqrst";
    compare!(lists, [8, 32], &[sample]);
}

twice!(array, pub struct Top(u8, [u16; 20], [[u8; 3]; 2]););

#[test]
fn an_array_that_is_longer_than_the_carry() {
    compare!(array, [2, 5], &[b"-0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJ"]);
}

twice! {
    overlapping,
    pub enum Top {
        High(#[bits(1)] #[matches(true)] bool, #[bits(7)] u8),
        Eighties(#[matches(0x80..=0x8F)] u8),
        #[prefix(0xFF)]
        Full,
    }
}

#[test]
fn a_token_of_bits_loses_to_any_other() {
    compare!(overlapping, [4], &[b"\x81\xC1\xFF"]);
}

twice! {
    forms,
    pub struct Top {
        #[not(b"\xFFab!")]
        #[peek]
        ahead: [u8; 3],
        #[bytes(3)]
        narrow: i32,
        #[bytes(5)]
        #[byte_order(little)]
        wide: u64,
        #[size(prefix = u16, inclusive)]
        rest: Vec<u8, 3>,
    }
}

#[test]
fn a_peek_sized_integers_and_a_size_that_counts_itself() {
    compare!(forms, [5, 16], &[b"\xFFab12345\0\x04xyabc12345\0\x02abc12345\0\x01", b"\xFFab!"]);
}

twice! {
    gathered,
    #[synchronize]
    #[prefix("$")]
    pub struct Top(#[size(prefix = u8)] Vec<u8, 3>, #[count(prefix = u8)] Vec<u8, 3>);
}

#[test]
fn a_list_that_waits_for_many_bytes_fails_at_the_first_too_many() {
    compare!(gathered, [9, 32], &[b"$\x03abc\x01a$\x09$\0\0x$\0\x09$\0\0xy$\0\0"]);
}
