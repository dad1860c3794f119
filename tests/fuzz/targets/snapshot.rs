//! Snapshots of the example decoders. A true one changes nothing; a forged one, whose checksum is right, is refused or
//! gives a parser that neither panics nor hangs.
//!
//! The input is a sample, and then `CONTROL` bytes that say where to cut it and how to edit the snapshot.

#![no_main]

use parse_fuzz::{assert_same, push};
use parse_runtime::Parser;
use protocols::capture::pcapng;
use protocols::{dns, gnss, http, json, mqtt, resp, tls, zip};

const CONTROL: usize = 19;
/// The magic, the version and the fingerprint.
const HEADER_LEN: usize = 18;
static CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);

type Check = fn(&[u8], &[u8], &[[u8; 4]]);

/// A macro, because `Unit` as a bound leaves out a unit with a lifetime.
macro_rules! check {
    ($unit:ty) => {
        |mut before, after, edits| {
            let [mut parser, mut restored, mut forged] = [(); 3].map(|()| Parser::<$unit>::new());
            while let Ok(Some(_)) = parser.feed(&mut before) {}
            let (snapshot, chunks) = (parser.snapshot().unwrap(), parse_fuzz::chunks(after));
            restored.restore(&snapshot).unwrap();
            assert_same(&push!(parser, chunks), &push!(restored, chunks));
            if forged.restore(&forge(snapshot, edits)).is_ok() {
                drop(forged.snapshot());
                drop(push!(forged, chunks));
            }
        }
    };
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((sample, [grammar, high, low, edits @ ..])) = input.split_last_chunk::<CONTROL>() else { return };
    let checks: [Check; _] = [
        check!(pcapng::Block<'static>),
        check!(dns::Message),
        check!(gnss::Message<128>),
        check!(http::RequestHead),
        check!(json::Document),
        check!(mqtt::Packet),
        check!(resp::Value),
        check!(tls::Handshake),
        check!(zip::Archive),
    ];
    let (before, after) = sample.split_at(usize::from(u16::from_be_bytes([*high, *low])) % (sample.len() + 1));
    checks[usize::from(*grammar) % checks.len()](before, after, edits.as_chunks().0);
});

fn forge(mut snapshot: Vec<u8>, edits: &[[u8; 4]]) -> Vec<u8> {
    snapshot.truncate(snapshot.len() - 8);
    for &[action, high, low, byte] in edits {
        let distance = usize::from(u16::from_be_bytes([high, low])) % (snapshot.len() - HEADER_LEN);
        // The state of the grammar lies at the end, after a value of any length.
        let at = if action & 0x80 == 0 { HEADER_LEN + distance } else { snapshot.len() - 1 - distance };
        match action & 7 {
            1 => snapshot[at] = byte,
            2 => snapshot[at] = snapshot[at].wrapping_add(byte),
            3 => snapshot.insert(at, byte),
            4 => _ = snapshot.remove(at),
            // One of the largest numbers of 32 or 64 bits.
            5 => _ = snapshot.splice(at..=at, [byte | 0x80, 0xFF, 0xFF, 0xFF, 0x0F]),
            6 => _ = snapshot.splice(at..=at, [byte | 0x80, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 1]),
            _ => {}
        }
    }
    snapshot.extend(CRC.checksum(&snapshot).to_le_bytes());
    snapshot
}
