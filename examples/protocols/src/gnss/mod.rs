//! A satellite receiver's serial line: NMEA 0183 sentences and u-blox UBX frames, among noise. It needs no
//! allocator.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::gnss::{self, Message};
//!
//! let mut parser = Parser::<Message<100>, { gnss::carry(100) }>::new();
//! let mut line = &b"\x00noise$GPTXT,cut$GPTXT,hi*62\r\n"[..];
//! let Some(Message::Nmea(sentence)) = parser.feed(&mut line)? else { panic!("no sentence") };
//! assert_eq!(sentence.text, "GPTXT,hi");
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod loose;
pub mod nmea;
pub mod ubx;

pub use loose::{Logged, LooseSentence};
use parse_runtime::{Encode, Unit};

/// The next message whose checksum is right. All else is skipped, and after a false start the search goes on at
/// that start's second byte, so a message inside a damaged one is found.
///
/// `LONGEST` bounds a sentence's text and a frame's payload. A longer candidate is a false start, so each byte
/// of the line is read at most [`carry(LONGEST)`](carry) times.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "NMEA 0183 and u-blox UBX from a satellite receiver")]
#[synchronize]
pub enum Message<const LONGEST: usize> {
    /// An NMEA 0183 sentence.
    Nmea(nmea::Sentence<LONGEST>),
    /// A UBX frame.
    Ubx(ubx::Frame<LONGEST>),
}

/// The carry that lets a [`Parser`](parse_runtime::Parser) go back over any `Message<LONGEST>` with no heap.
#[must_use]
pub const fn carry(longest: usize) -> usize {
    longest + ubx::FRAMING
}
