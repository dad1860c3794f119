//! Modbus RTU, in which one client asks the servers on a serial bus in turn. It needs no allocator.
//!
//! A frame is an address, a *PDU* (a function code and its data) and a CRC. Only a pause on the line ends it, and
//! nothing in it says whether it is a request or a response. So the unit to parse depends on what the reader knows:
//!
//! | The reader | parses |
//! |---|---|
//! | sees the pauses | [`Datagram`], and then its PDU as a [`Request`] or a [`Response`] |
//! | knows what comes next, as a client does | [`Frame<Response>`](Frame), which ends with its last byte |
//! | has only the bytes of both sides, as in a log | [`Traffic`] |
//!
//! ```
//! use parse_runtime::{Encode, Parser, Unit};
//! use protocols::modbus::{self, Datagram, Frame, Range, Request, Response};
//!
//! let mut parser = Parser::<Datagram, { modbus::CARRY }>::new();
//! assert_eq!(parser.feed(&mut &b"\x05\x03\0\x10\0\x02\xC4\x4A"[..])?, None);
//! let datagram = parser.finish()?.expect("a frame"); // the line is idle
//! assert_eq!(datagram.address, 5);
//! assert_eq!(Request::parse(&datagram.pdu)?, Request::ReadHoldingRegisters(Range { start: 16, count: 2 }));
//!
//! let mut buffer = [0; 8];
//! let len = Frame::new(5, Response::Exception { tag: 0x83, code: 2 }).encode(&mut buffer)?;
//! assert_eq!(buffer[..len], *b"\x05\x83\x02\x81\x30");
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod pdu;

use parse_runtime::{Encode, Unit, checksum};
pub use pdu::{Coil, Range, Register, Request, Response};

/// The longest frame, and so a carry in which a [`Parser`](parse_runtime::Parser) can go back over any false start.
pub const CARRY: usize = 256;

/// The address of a request to all servers, which none answers.
pub const BROADCAST: u8 = 0;

/// A frame of any function that ends at a pause, which [`Parser::finish`](parse_runtime::Parser::finish) tells of. One
/// that is damaged is dropped whole.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[synchronize]
pub struct Datagram {
    /// The server that is asked, or that answers.
    #[commit]
    pub address: u8,
    /// The function code and its data.
    #[eod]
    #[requires(!self.pdu.is_empty(), "there is no function code")]
    pub pdu: heapless::Vec<u8, 253>,
    #[byte_order(little)]
    #[checksum(checksum::CRC_16_MODBUS)]
    crc: u16,
}

impl Datagram {
    /// A frame to encode. The encoder works out its CRC.
    #[must_use]
    pub const fn new(address: u8, pdu: heapless::Vec<u8, 253>) -> Self {
        Self { address, pdu, crc: 0 }
    }
}

/// A frame whose length follows from its PDU, which is a [`Request`] or a [`Response`].
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Frame<Pdu> {
    /// The server that is asked, or that answers.
    pub address: u8,
    /// The function code and its data.
    pub pdu: Pdu,
    #[byte_order(little)]
    #[checksum(checksum::CRC_16_MODBUS)]
    crc: u16,
}

impl<Pdu> Frame<Pdu> {
    /// A frame to encode. The encoder works out its CRC.
    #[must_use]
    pub const fn new(address: u8, pdu: Pdu) -> Self {
        Self { address, pdu, crc: 0 }
    }
}

/// The next frame from either side, in bytes that show no pauses. Noise and unknown functions are passed over.
///
/// The same bytes may be a request and a response. A single write is answered with a copy; and a frame with a zero
/// after it has a right CRC too, as a frame that is one byte longer. So the request before decides what is tried first.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "Modbus RTU", context = Awaited)]
#[synchronize]
#[switch(first)]
#[on_done(*cx.context() = Awaited::after(self))]
pub enum Traffic {
    /// The response to the frame before.
    Response(#[requires(cx.context().is(&self.0), "no request waits for this response")] Frame<Response>),
    /// A request.
    Request(Frame<Request>),
    /// A response whose request was not seen.
    Stray(Frame<Response>),
}

/// What [`Traffic`] remembers between frames: the address and function of a request that has no response yet.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Awaited(Option<(u8, u8)>);

impl Awaited {
    fn after(traffic: &Traffic) -> Self {
        match traffic {
            Traffic::Request(frame) if frame.address != BROADCAST => Self(Some((frame.address, frame.pdu.function()))),
            _ => Self(None),
        }
    }

    fn is(self, frame: &Frame<Response>) -> bool {
        self.0 == Some((frame.address, frame.pdu.function()))
    }
}
