//! Checksums, frames, padded windows and packed bits.

use heapless::Vec;
use parse_runtime::checksum::{CRC_8_SMBUS, CRC_16_MODBUS, INTERNET, XOR};
use parse_runtime::{Cobs, Error, Parser, Slip, Unit};

#[derive(Unit, Debug)]
#[switch(tag = u8)]
enum Body {
    #[case(1)]
    Levels(#[bits(5)] [u8; 4], #[bits(4)] u8),
    #[case(2)]
    Name(#[size(prefix = u8)] Vec<u8, 4>),
    #[case(3)]
    Pair(u8, #[byte_order(little)] u16),
}

#[derive(Unit, Debug)]
#[prefix(0x55)]
struct Padded {
    len: u8,
    #[size(self.len, padded)]
    #[catch]
    body: Result<Body, Error>,
    #[checksum(XOR, from = len, first = [self.len], then = [1])]
    sum: u8,
}

const PADDED: &[u8] =
    b"\x55\x04\x01\x10\x20\x40\x70\x55\x05\x02\x01a\0\0\x63\x55\x02\x09\x01\x09\x55\x04\x03\x01\x02\x04\x05";

twice!(padded, pub struct Top(Padded););

twice! {
    searched,
    #[synchronize]
    #[prefix(0x55)]
    pub struct Top {
        #[matches(1..=8)]
        len: u8,
        #[size(self.len, padded)]
        body: Body,
        #[checksum(XOR, from = body, then = [1], unless = 0xFF)]
        sum: u8,
    }
}

#[test]
fn padded_windows_under_a_checksum() {
    compare!(padded, [3, 16], &[PADDED]);
    compare!(searched, [7, 16], &[PADDED]);
}

twice! {
    extended,
    #[synchronize]
    #[prefix(0xFD)]
    pub struct Top {
        #[checksum(INTERNET, to = values, unless = 0)]
        sum: u16,
        len: u8,
        #[size(self.len, zero_extend)]
        values: Values,
    }
}

#[derive(Unit, Debug)]
struct Values(#[matches(1..)] u8, u16, [u8; 2], #[byte_order(little)] u64);

#[test]
fn a_window_that_zeros_extend_after_its_checksum() {
    compare!(
        extended,
        [8, 32],
        &[b"\xFD\0\0\x02\x01\x02\xFD\x01\xFE\x01\x01\xFD\0\0\x00\xFD\0\0\x07abcdefg\xFD\0\0\x0Eabcdefghijklmn"]
    );
}

twice! {
    cobs,
    #[synchronize]
    #[frame(0)]
    #[filter(Cobs::new())]
    #[byte_order(little)]
    pub struct Top {
        body: Body,
        #[checksum(CRC_8_SMBUS, unless = 0x77)]
        crc: u8,
    }
}

twice! {
    slip,
    #[synchronize]
    #[frame(0xC0)]
    #[filter(Slip::new())]
    #[max_size(9)]
    pub struct Top {
        kind: u8,
        #[eod]
        payload: Vec<u8, 4>,
        #[checksum(CRC_16_MODBUS, unless = 0x7777)]
        crc: u16,
    }
}

twice!(
    bare,
    #[synchronize]
    #[frame("\n")]
    pub struct Top(
        #[prefix("T")]
        #[radix(10)]
        u8,
    );
);

#[test]
fn frames_are_dropped_whole() {
    compare!(cobs, [16], &[b"\0\x06\x03\x01\x02\x04w\0\x02\x02\x02w\0\0\x06\x02\x02abw\0\x03\x09w\0\x05\x01"]);
}

#[test]
fn a_frame_with_a_maximum_size_and_a_trailer() {
    compare!(
        slip,
        [16],
        &[b"\xC0\x01ab\xDB\xDCww\xC0\x02ww\xC0\xC0\x03abcdeww\xC0\x04\xDB\xDD\xDB\xDDabww\xC0w\xC0\x05ww"]
    );
}

#[test]
fn frames_without_a_filter() {
    compare!(bare, [16], &[b"T1\n\nT300\nxT2\nT25\nT3"]);
}

#[test]
fn a_gathered_frame_is_dropped_if_it_has_a_gap_or_outgrows_the_carry() {
    if !crate::compare::is_lean() {
        return;
    }
    let mut parser = Parser::<bare::small::Top, 3>::new();
    assert!(parser.feed(&mut &b"T1"[..]).unwrap().is_none());
    parser.lost().unwrap();
    let mut rest = &b"2\nT100\n\nT34\nT5"[..];
    assert_eq!(format!("{:?}", parser.feed(&mut rest)), "Ok(Some(Top(34)))");
    assert_eq!((rest, parser.skipped()), (&b"T5"[..], 7));
    assert!(parser.feed(&mut rest).unwrap().is_none() && parser.finish().unwrap().is_none());
    assert_eq!(parser.skipped(), 9);
}

twice!(
    paired,
    #[synchronize]
    #[frame("\r\n")]
    #[max_size(7)]
    pub struct Top(#[prefix("T")] Vec<u8, 6>);
);

#[test]
fn frames_with_a_delimiter_of_two_bytes() {
    compare!(paired, [16], &[b"T1\r\n\r\nT\r\r\nx\r\nT\n2\r\nT1234\r\nT12345\r\nT3\r"]);
}

#[derive(Unit)]
#[synchronize]
#[frame(b';')]
#[prefix("a")]
#[on_done(self.end = (cx.offset(), cx.position()))]
struct Placed {
    digit: u8,
    #[var]
    end: (u64, u64),
}

#[test]
fn a_framed_unit_is_done_behind_its_delimiter() {
    let mut parser = Parser::<Placed, 8>::new();
    assert_eq!(parser.feed(&mut &b"x;a9;"[..]).unwrap().map(|unit| unit.end), Some((3, 5)));
}
