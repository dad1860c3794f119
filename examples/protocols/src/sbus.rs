//! SBUS, in which a radio receiver sends the positions of the sticks and switches. It needs no allocator.
//!
//! A frame has no checksum, and its first and last bytes may occur among the channels. So the bytes alone can mislead
//! a parser that starts in mid-frame, for as long as the sticks keep still. What marks a frame is the pause before
//! it: call [`Parser::finish`](parse_runtime::Parser::finish) when the line goes idle.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::sbus::{self, Frame};
//!
//! let mut parser = Parser::<Frame, { sbus::CARRY }>::new();
//! assert_eq!(parser.feed(&mut &b"\x0F\x7C\0\0"[..])?, None); // the tail of a frame
//! assert_eq!(parser.finish()?, None); // the pause
//!
//! let mut bytes = [0; 25];
//! bytes[..3].copy_from_slice(b"\x0F\xE0\x03");
//! assert_eq!(parser.feed(&mut &bytes[..])?.map(|frame| frame.channels[0]), Some(992));
//! # Ok::<(), parse_runtime::Error>(())
//! ```

use parse_runtime::{Encode, Unit};

/// The length of a frame, and so a carry in which a [`Parser`](parse_runtime::Parser) can go back over a false start.
pub const CARRY: usize = 25;

/// The next 25 bytes that start and end as a frame does.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "SBUS from a radio receiver")]
#[synchronize]
#[bit_order(lsb0)]
#[prefix(0x0F)]
pub struct Frame {
    /// Channels 1 to 16. Most radios send 172 to 1811, with 992 as the centre.
    #[bits(11)]
    pub channels: [u16; 16],
    /// Channels 17 and 18, which are on or off.
    #[bits(1)]
    pub switches: [bool; 2],
    /// The receiver has missed a packet from the radio.
    #[bits(1)]
    pub frame_lost: bool,
    /// The link is down, and the channels are not the pilot's.
    #[bits(1)]
    pub failsafe: bool,
    /// They have no meaning, and are written as zeros.
    #[bits(4)]
    pub spare: (),
    /// Zero, or in SBUS2 a mark of which telemetry slots follow. Those are passed over as noise.
    #[matches(0x00 | 0x04 | 0x14 | 0x24 | 0x34)]
    pub footer: u8,
}
