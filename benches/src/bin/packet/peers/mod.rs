//! The other contenders, which all return their headers by value.

mod derived;
mod written;

use std::io::Cursor;

use benches::Contest;
use binrw::BinRead;
use deku::DekuContainerRead;

use derived::Headers;
use written::{by_hand, with_etherparse, with_nom};

pub fn enter(contest: Contest, packets: &'static [Vec<u8>]) -> Contest {
    contest
        .with("by hand", each!(packets, |bytes| by_hand(bytes), Some(parsed) => parsed, |parsed| parsed.0.clone()))
        .with(
            "etherparse",
            each!(packets, |bytes| with_etherparse(bytes), Some(parsed) => parsed, |parsed| parsed.0.clone()),
        )
        .with("nom", each!(packets, |bytes| with_nom(bytes), Ok(parsed) => parsed, |parsed| parsed.1.clone()))
        .with(
            "binrw",
            each!(packets, |bytes| Headers::read(&mut Cursor::new(bytes)), Ok(parsed) => parsed, Headers::clone),
        )
        .with(
            "deku",
            each!(packets, |bytes| Headers::from_bytes((bytes, 0)), Ok(parsed) => parsed, |parsed| parsed.1.clone()),
        )
}
