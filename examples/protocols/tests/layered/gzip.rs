use std::cell::RefCell;

use miniz_oxide::deflate::compress_to_vec;
use parse_runtime::{Error, Options, testing};
use protocols::gzip::Gzip;

use crate::{assert_fails, damaged, flipped};

fn member(data: &[u8]) -> Vec<u8> {
    let trailer = [crc32fast::hash(data), data.len().try_into().unwrap()].map(u32::to_le_bytes);
    [b"\x1F\x8B\x08\x08\0\0\0\0\0\x03name\0", &compress_to_vec(data, 6)[..], trailer.as_flattened()].concat()
}

/// The contents, after checking that each run gave the same.
fn inflate(input: &[u8]) -> Result<Vec<u8>, Error> {
    let runs = vec![RefCell::new(Vec::new()); input.len() + 3];
    let mut unused = runs.iter();
    testing::with(|| Options::new().context(unused.next().unwrap())).parse::<Gzip>(input)?;
    assert!(runs[..runs.len() - unused.len()].iter().all(|run| *run == runs[0]));
    Ok(runs[0].take())
}

#[test]
fn members_are_joined_and_padding_is_passed_over() {
    let input = [member(b"one, one, one, "), member(b""), member(b"two"), vec![0; 5]].concat();
    assert_eq!(inflate(&input).unwrap(), b"one, one, one, two");
}

#[test]
fn damage_is_named() {
    let good = member(b"text");
    assert_fails(inflate(&flipped(&good, good.len() - 5, 1)), "checksum");
    assert_fails(inflate(&good[..good.len() - 1]), "ends too early");
    assert_fails(inflate(&[&good[..], &flipped(&good, 1, 1)].concat()), "other data follows");
    assert_fails(inflate(b"\x78\x9C\x03\0\0\0\0\x01"), "mismatch at offset 0");
}

#[test]
fn no_damage_changes_the_contents_unnoticed() {
    for input in damaged(&member(b"text, text, text")) {
        assert!(inflate(&input).ok().is_none_or(|contents| contents == b"text, text, text"), "{input:02x?}");
    }
}
