//! The filters that undo byte stuffing, and their inverses.

use parse_runtime::filter::Output;
use parse_runtime::filter::stuffing::{Stuff, Stuffing, Unstuff, Unstuffed};
use parse_runtime::{Cobs, Error, ErrorKind, Filter, Hdlc, Limits, Rbsp, Slip, Unit, testing};
use tests::fails;

fn stuffed<F: Stuffing>(data: &[u8]) -> Vec<u8> {
    let mut stuffer = F::Stuffer::NEW;
    let mut wire = Vec::new();
    for &byte in data {
        stuffer.push(byte);
        wire.extend(std::iter::from_fn(|| stuffer.pop()));
    }
    stuffer.end();
    wire.extend(std::iter::from_fn(|| stuffer.pop()));
    wire
}

/// What the core alone makes of `wire`, or the kind and offset of its error.
fn by_bytes<F: Stuffing>(wire: &[u8]) -> Result<Vec<u8>, (ErrorKind, u64)> {
    let mut unstuffer = F::Unstuffer::NEW;
    let mut data = Vec::new();
    for (offset, &byte) in (0..).zip(wire) {
        match unstuffer.unstuff(byte) {
            Unstuffed::Nothing => {}
            Unstuffed::Byte(byte) => data.push(byte),
            Unstuffed::Fault => return Err((ErrorKind::Conversion, offset)),
        }
    }
    if unstuffer.may_end() { Ok(data) } else { Err((ErrorKind::Truncated, wire.len() as u64)) }
}

fn pieces_written<F: Filter + Default>(chunks: [&[u8]; 2]) -> Result<Vec<Vec<u8>>, Error> {
    let mut pieces = Vec::new();
    let mut keep = |piece: &[u8]| {
        pieces.push(piece.to_vec());
        Ok(())
    };
    let mut output = Output::new(Limits::new(), &mut keep);
    let mut filter = F::default();
    for mut chunk in chunks {
        filter.feed(&mut chunk, &mut output)?;
    }
    filter.finish(&mut output).map(|()| pieces)
}

/// The same, on which the filter must agree at every split.
#[track_caller]
fn unstuffed<F: Stuffing + Default>(wire: &[u8]) -> Result<Vec<u8>, (ErrorKind, u64)> {
    let expected = by_bytes::<F>(wire);
    for cut in 0..=wire.len() {
        let found = pieces_written::<F>(wire.split_at(cut).into());
        assert_eq!(found.map(|pieces| pieces.concat()).map_err(|error| (error.kind(), error.offset())), expected);
    }
    expected
}

#[track_caller]
fn both_ways<F: Stuffing + Default>(data: &[u8], wire: &[u8]) {
    assert_eq!(stuffed::<F>(data), wire);
    assert_eq!(unstuffed::<F>(wire).unwrap(), data);
}

#[test]
fn cobs() {
    both_ways::<Cobs>(b"", b"\x01");
    both_ways::<Cobs>(b"\0\0", b"\x01\x01\x01");
    both_ways::<Cobs>(b"ab\0c", b"\x03ab\x02c");
    both_ways::<Cobs>(b"a\0", b"\x02a\x01");
    assert_eq!(unstuffed::<Cobs>(b""), Ok(vec![]));
    assert_eq!(unstuffed::<Cobs>(b"\x04ab"), Err((ErrorKind::Truncated, 3)));
    assert_eq!(unstuffed::<Cobs>(b"\x04a\0b"), Err((ErrorKind::Conversion, 2)));
    assert_eq!(unstuffed::<Cobs>(b"\x02a\0"), Err((ErrorKind::Conversion, 2)));
}

#[test]
fn cobs_around_a_full_block() {
    let data = |len: usize, rest: &[u8]| [&vec![7; len], rest].concat();
    let wire = |code: u8, rest: &[u8]| [&[code], &vec![7; usize::from(code) - 1][..], rest].concat();
    both_ways::<Cobs>(&data(253, b"\0"), &wire(0xFE, b"\x01"));
    both_ways::<Cobs>(&data(254, b""), &wire(0xFF, b""));
    both_ways::<Cobs>(&data(254, b"\0"), &wire(0xFF, b"\x01\x01"));
    both_ways::<Cobs>(&data(254, b"a"), &wire(0xFF, b"\x02a"));
    both_ways::<Cobs>(&data(508, b""), &wire(0xFF, b"").repeat(2));
    assert_eq!(unstuffed::<Cobs>(&wire(0xFF, b"\x01")), Ok(data(254, b"")));
}

#[test]
fn slip() {
    both_ways::<Slip>(b"a\xC0\xDB\xDC\xDD", b"a\xDB\xDC\xDB\xDD\xDC\xDD");
    assert_eq!(unstuffed::<Slip>(b"a\xDBb"), Err((ErrorKind::Conversion, 2)));
    assert_eq!(unstuffed::<Slip>(b"a\xDB"), Err((ErrorKind::Truncated, 2)));
}

#[test]
fn hdlc() {
    both_ways::<Hdlc>(b"\x11\x7E\x7D\x5E\0", b"\x11\x7D\x5E\x7D\x5D\x5E\0");
    assert_eq!(unstuffed::<Hdlc>(b"\x7D\x31\x7D\x7D"), Ok(vec![0x11, 0x5D]));
    assert_eq!(unstuffed::<Hdlc>(b"a\x7D"), Err((ErrorKind::Truncated, 2)));
}

#[test]
fn rbsp() {
    both_ways::<Rbsp>(&[0, 0, 1, 0, 0, 3, 0, 0, 4, 0, 3], &[0, 0, 3, 1, 0, 0, 3, 3, 0, 0, 4, 0, 3]);
    both_ways::<Rbsp>(&[9, 0, 0], &[9, 0, 0, 3]);
    both_ways::<Rbsp>(&[0; 5], &[0, 0, 3, 0, 0, 3, 0]);
    assert_eq!(unstuffed::<Rbsp>(&[0, 0, 0, 3, 0, 3]), Ok(vec![0, 0, 0, 0, 3]));
}

/// Tries each string of up to five of these bytes, as data and as wire.
fn all_short_strings<F: Stuffing + Default>(bytes: [u8; 4], delimiter: &[u8]) {
    for len in 0..=5 {
        for number in 0..1_usize << (2 * len) {
            let string: Vec<u8> = (0..len).map(|place| bytes[number >> (2 * place) & 3]).collect();
            _ = unstuffed::<F>(&string);
            let wire = stuffed::<F>(&string);
            assert!(!wire.windows(delimiter.len()).any(|window| window == delimiter));
            assert_eq!(by_bytes::<F>(&wire), Ok(string));
        }
    }
}

#[test]
fn the_filter_its_core_and_its_inverse_agree() {
    all_short_strings::<Cobs>([0, 1, 2, 3], &[0]);
    all_short_strings::<Slip>([0xC0, 0xDB, 0xDC, 0xDD], &[0xC0]);
    all_short_strings::<Hdlc>([0x7E, 0x7D, 0x5E, 0x5D], &[0x7E]);
    all_short_strings::<Rbsp>([0, 1, 3, 4], &[0, 0, 1]);
}

#[cfg(not(feature = "compact"))]
#[test]
fn plain_runs_are_written_whole() {
    assert_eq!(pieces_written::<Cobs>([b"\x04abc\x03de", b""]).unwrap(), [&b"abc"[..], b"\0", b"de"]);
    assert_eq!(pieces_written::<Hdlc>([b"ab\x7D\x5Ecd", b""]).unwrap(), [&b"ab"[..], b"\x7E", b"cd"]);
    assert_eq!(pieces_written::<Rbsp>([b"a\0\x03\0\0\x03bc", b""]).unwrap(), [&b"a\0\x03\0\0"[..], b"bc"]);
}

#[test]
fn a_field_ends_with_its_window_and_errors_have_stream_offsets() {
    #[derive(Unit, Debug, PartialEq)]
    struct Packet(
        #[size(prefix = u8)]
        #[filter(Slip::new())]
        Vec<u8>,
        u8,
    );

    assert_eq!(testing::parse(b"\x03a\xDB\xDC\xDB"), Ok(Packet(b"a\xC0".into(), 0xDB)));
    fails(testing::parse::<Packet>(b"\x03a\xDBbc"), ErrorKind::Conversion, 3, "Packet.0");
    fails(testing::parse::<Packet>(b"\x02a\xDB\xDC"), ErrorKind::Truncated, 3, "Packet.0");
}
