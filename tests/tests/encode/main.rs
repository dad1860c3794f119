//! `#[derive(Encode)]`: what is written, what is solved, and what is refused.

#![allow(clippy::items_after_statements, reason = "each grammar stands beside its checks")]

mod bits;
mod calls;
mod checksums;
mod choice;
mod combined;
mod cost;
mod filters;
mod frames;
mod records;
mod repetition;
mod settled;
mod solving;
mod text;
mod values;

use std::fmt::Debug;

use parse_runtime::{Encode, Encoder, ErrorKind, Unit, testing};

/// The sample is the one spelling of its value.
#[track_caller]
fn same<T: Unit + Encode>(sample: &[u8]) {
    assert_eq!(testing::round_trip::<T>(sample).escape_ascii().to_string(), sample.escape_ascii().to_string());
}

#[track_caller]
fn writes<T: Unit + Encode>(value: &T, bytes: &[u8]) {
    assert_eq!(value.encode_to_vec().unwrap().escape_ascii().to_string(), bytes.escape_ascii().to_string());
    assert_eq!(in_pieces(value, 1), bytes);
    same::<T>(bytes);
}

fn in_pieces<T: Encode>(value: &T, size: usize) -> Vec<u8> {
    let mut encoder = Encoder::new(value).unwrap();
    let mut buffer = vec![0; size];
    let mut bytes = Vec::new();
    while let count @ 1.. = encoder.fill(&mut buffer) {
        bytes.extend_from_slice(&buffer[..count]);
    }
    bytes
}

/// Every call refuses the value alike. A compact build has no paths.
#[track_caller]
fn refused<T: Encode + Debug>(value: &T, path: &str, offset: u64) {
    let error = value.encode_to_vec().unwrap_err();
    let path = if cfg!(feature = "compact") { "" } else { path };
    assert_eq!(
        (error.kind(), &*error.path().to_string(), error.offset()),
        (ErrorKind::Inconsistent, path, offset),
        "{error}"
    );
    assert_eq!(value.encoded_len().unwrap_err(), error);
    assert_eq!(value.encode(&mut [0; 1024]).unwrap_err(), error);
    assert_eq!(Encoder::new(value).unwrap_err(), error);
}
