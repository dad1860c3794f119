//! MAVLink 2, which drones and their ground stations speak. It needs no allocator.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::mavlink::{self, Frame, Message};
//!
//! let mut parser = Parser::<Frame, { mavlink::CARRY }>::new();
//! let mut line = &b"noise\xFD\x02\0\0\x07\x01\x01\x4D\0\0\x90\x01\x42\xB1"[..];
//! let Some(Frame { message: Message::CommandAck(ack), .. }) = parser.feed(&mut line)? else { panic!("no answer") };
//! assert_eq!((ack.command, ack.result), (400, 0));
//! # Ok::<(), parse_runtime::Error>(())
//! ```
//!
//! # Unknown messages
//!
//! A frame's CRC also covers an *extra byte* that is never sent: each side derives it from the message's definition.
//! So a frame with an id that [`Message`] lacks cannot be checked, and its length cannot be trusted. It is passed over
//! as noise, as a frame of MAVLink 1 is, and [`Parser::skipped`](parse_runtime::Parser::skipped) counts its bytes. To
//! add a message, give it a variant and a line in [`extra_byte`].

mod messages;

pub use messages::{Attitude, CommandAck, CommandLong, GlobalPosition, Heartbeat, Sensors, StatusText, SystemStatus};
use parse_runtime::{Encode, Unit, checksum};

/// The longest frame, and so a carry in which a [`Parser`](parse_runtime::Parser) can go back over any false start.
pub const CARRY: usize = 280;

/// The next frame of a known message whose CRC is right. After a false start the search goes on at that start's
/// second byte, so a frame inside a damaged one is found.
#[derive(Unit, Encode, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "MAVLink 2")]
#[synchronize]
#[byte_order(little)]
#[prefix(0xFD)]
pub struct Frame {
    len: u8,
    // This byte holds the flags that a receiver must understand, and signing is the only one defined.
    signed: bool,
    /// Flags that a receiver may ignore.
    pub compatible_flags: u8,
    /// It counts the sender's frames, wrapping, so a jump shows a loss.
    pub sequence: u8,
    /// The vehicle or station that sent it.
    pub system: u8,
    /// The part of that system.
    pub component: u8,
    #[bytes(3)]
    id: u32,
    /// The payload. A sender leaves out the zeros at its end, and one with a newer definition may add fields.
    #[size(self.len, zero_extend)]
    #[switch(self.id)]
    pub message: Message,
    #[checksum(checksum::CRC_16_MCRF4XX, from = len, then = [extra_byte(self.id)?])]
    crc: u16,
    /// It is read and written as it is: **neither verified nor computed**.
    #[when(self.signed)]
    pub signature: Option<Signature>,
}

impl Frame {
    /// An unsigned frame to encode. The encoder works out its length, id and CRC.
    #[must_use]
    pub const fn new(sequence: u8, system: u8, component: u8, message: Message) -> Self {
        Self {
            len: 0,
            signed: false,
            compatible_flags: 0,
            sequence,
            system,
            component,
            id: 0,
            message,
            crc: 0,
            signature: None,
        }
    }
}

/// What follows the CRC of a signed frame.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[byte_order(little)]
pub struct Signature {
    /// The channel that the frame was sent on.
    pub link: u8,
    /// In units of 10 microseconds since the start of 2015.
    #[bytes(6)]
    pub timestamp: u64,
    /// The start of a SHA-256 of the secret key, the frame, the link and the timestamp.
    pub digest: [u8; 6],
}

/// Some messages of the common set, by their id.
#[derive(Unit, Encode, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = u32)]
#[non_exhaustive]
pub enum Message {
    /// `HEARTBEAT`.
    #[case(0)]
    Heartbeat(Heartbeat),
    /// `SYS_STATUS`.
    #[case(1)]
    SystemStatus(SystemStatus),
    /// `ATTITUDE`.
    #[case(30)]
    Attitude(Attitude),
    /// `GLOBAL_POSITION_INT`.
    #[case(33)]
    GlobalPosition(GlobalPosition),
    /// `COMMAND_LONG`.
    #[case(76)]
    CommandLong(CommandLong),
    /// `COMMAND_ACK`.
    #[case(77)]
    CommandAck(CommandAck),
    /// `STATUSTEXT`.
    #[case(253)]
    StatusText(StatusText),
}

/// The byte that ends the CRC's data for this message id, if [`Message`] has it. MAVLink calls it `CRC_EXTRA`.
#[must_use]
pub const fn extra_byte(id: u32) -> Option<u8> {
    match id {
        0 => Some(50),
        1 => Some(124),
        30 => Some(39),
        33 => Some(104),
        76 => Some(152),
        77 => Some(143),
        253 => Some(83),
        _ => None,
    }
}
