//! Commands to a bootloader in COBS frames: a made-up protocol, as a pattern for your own. It needs no allocator.
//!
//! COBS rewrites a packet so that it holds no zero, and a zero then ends each frame. So a packet needs no length, and
//! damage never reaches past the next zero.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::commands::{self, Command, Packet};
//!
//! let mut parser = Parser::<Packet, { commands::CARRY }>::new();
//! let mut line = &b"noise\0\x07\x09\x01\x20\x99\x1C\xE7\0"[..];
//! let packet = parser.feed(&mut line)?.expect("a packet");
//! assert_eq!((packet.sequence, packet.command), (9, Command::Ping));
//! assert_eq!(parser.skipped(), 5);
//! # Ok::<(), parse_runtime::Error>(())
//! ```

use parse_runtime::{Cobs, Encode, Unit, carry_size, checksum};

/// The most data in one [`Command::Write`].
pub const PAGE: usize = 256;

/// A carry that is enough for any [`Packet`].
pub const CARRY: usize = carry_size::<Packet>().expect("each command is bounded");

/// The next packet whose CRC is right. A frame that is damaged, too long or of an unknown command is dropped whole.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[unit(description = "Bootloader commands in COBS frames")]
#[synchronize]
#[frame(0)]
#[filter(Cobs::new())]
#[byte_order(little)]
pub struct Packet {
    /// The sender's number for it, by which a repeat is told from a new command.
    pub sequence: u8,
    /// All up to the CRC.
    #[eod]
    pub command: Command,
    #[checksum(checksum::CRC_32_ISO_HDLC)]
    crc: u32,
}

impl Packet {
    /// A packet to encode. The encoder works out its CRC.
    #[must_use]
    pub const fn new(sequence: u8, command: Command) -> Self {
        Self { sequence, command, crc: 0 }
    }
}

/// What the device is to do.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[switch(tag = u8)]
#[byte_order(little)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box the data in")]
pub enum Command {
    /// Only answer.
    #[case(1)]
    Ping,
    /// Erase flash memory.
    #[case(2)]
    Erase {
        /// Where to start.
        address: u32,
        /// How many pages.
        pages: u16,
    },
    /// Program flash memory.
    #[case(3)]
    Write {
        /// Where to start.
        address: u32,
        /// What to put there.
        #[eod]
        data: heapless::Vec<u8, PAGE>,
    },
    /// Leave the bootloader.
    #[case(4)]
    Start {
        /// Where the program begins.
        address: u32,
    },
}
