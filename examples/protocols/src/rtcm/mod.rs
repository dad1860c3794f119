//! RTCM 3, the corrections that a base station sends to satellite receivers. It needs no allocator.
//!
//! Every [`Frame`] is checked and keeps its payload. Message 1005 and the MSM7 messages of all constellations are
//! decoded too. [`Mixed`] finds frames on a line that also has NMEA sentences, UBX frames and noise.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::rtcm::{self, Mixed};
//!
//! let mut parser = Parser::<Mixed<100>, { rtcm::carry(100) }>::new();
//! let Some(Mixed::Rtcm(frame)) = parser.feed(&mut &b"noise\xD3\0\0\x47\xEA\x4B"[..])? else { panic!("no frame") };
//! assert_eq!(frame.number(), None);
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod message;

pub use message::{Message, Msm7, Station};
use parse_runtime::{Error, U24, Unit, checksum};

use crate::gnss::{self, LooseSentence, ubx};

const LONGEST_PAYLOAD: usize = 1023;
/// The bytes of a frame that are not its payload.
const FRAMING: usize = 6;

/// The next message of any of the three protocols. All else is skipped, as in a [`gnss::Logged`].
///
/// `LONGEST` bounds a sentence's text and a UBX frame's payload. An RTCM frame may have any length.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "RTCM 3 among NMEA 0183 and u-blox UBX")]
#[synchronize]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub enum Mixed<const LONGEST: usize> {
    /// An NMEA 0183 sentence.
    Nmea(LooseSentence<LONGEST>),
    /// A UBX frame.
    Ubx(ubx::Frame<LONGEST>),
    /// An RTCM 3 frame.
    Rtcm(Frame),
}

/// The carry that lets a [`Parser`](parse_runtime::Parser) go back over any `Mixed<LONGEST>` with no heap.
#[must_use]
pub const fn carry(longest: usize) -> usize {
    let for_frames = LONGEST_PAYLOAD + FRAMING;
    if gnss::carry(longest) > for_frames { gnss::carry(longest) } else { for_frames }
}

/// A frame with a right checksum.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(0xD3)]
pub struct Frame {
    #[bits(6)]
    #[matches(0)]
    reserved: u8,
    #[bits(10)]
    len: u16,
    /// The payload as sent.
    #[size(self.len)]
    pub payload: heapless::Vec<u8, LONGEST_PAYLOAD>,
    // RTCM calls the same algorithm CRC-24Q.
    #[checksum(checksum::CRC_24_LTE_A)]
    crc: U24,
    /// The payload as values, or why it breaks its format. An empty frame, which keeps a link alive, has none.
    #[when(self.len > 0)]
    #[catch]
    #[parse_from(&self.payload)]
    #[size(self.len, padded)]
    pub message: Option<Result<Message, Error>>,
}

impl Frame {
    /// The number of its message, whether or not that could be decoded.
    #[must_use]
    pub fn number(&self) -> Option<u16> {
        self.payload.first_chunk().map(|&start| u16::from_be_bytes(start) >> 4)
    }
}
