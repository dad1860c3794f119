//! The decoders with sinks, filters or a shared context: whole, byte by byte, at every split, and damaged.

#![cfg(feature = "alloc")]

mod elf;
mod encoding;
mod extraction;
mod gzip;
mod h264;
mod leniency;
mod mqtt;
mod openings;
mod png;
mod rtcm;
mod tar;
mod tls;
mod websocket;

use std::fmt::Debug;

use parse_runtime::Error;

/// The input cut short at each byte, and with each byte in turn changed.
fn damaged(input: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let cut = (1..input.len()).map(|len| input[..len].to_vec());
    cut.chain((0..input.len()).flat_map(move |at| [0x01, 0xFF].map(|bits| flipped(input, at, bits))))
}

fn flipped(input: &[u8], at: usize, bits: u8) -> Vec<u8> {
    let mut copy = input.to_vec();
    copy[at] ^= bits;
    copy
}

/// `body` after its length, which is big-endian and has so many bytes.
fn sized(width: usize, body: &[u8]) -> Vec<u8> {
    [&(body.len() as u64).to_be_bytes()[8 - width..], body].concat()
}

#[track_caller]
fn assert_fails<T: Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "`{message}` lacks `{words}`");
}
