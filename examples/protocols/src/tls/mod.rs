//! TLS records, from SSL 3 to TLS 1.3, and the handshake messages that are sent in the clear.
//!
//! A message may span records, and a record may hold several, so the records feed a sink that parses the messages.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::tls::{Body, Content, Record};
//!
//! // A ServerHelloDone, cut in two.
//! let mut stream = &b"\x16\x03\x03\0\x01\x0E\x16\x03\x03\0\x03\0\0\0"[..];
//! let mut parser = Parser::<Record>::new();
//! assert_eq!(parser.feed(&mut stream)?.unwrap().content, Content::Handshake(vec![]));
//! let Content::Handshake(messages) = parser.feed(&mut stream)?.unwrap().content else { panic!() };
//! assert_eq!(messages[0].body, Ok(Body::ServerHelloDone));
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod extension;
mod handshake;
mod ssl2;

use alloc::vec::Vec;
use core::fmt;

use parse_runtime::sink::{FixedSink, UnitReceiver};
use parse_runtime::{Encode, Error, Unit};

pub use extension::{Extension, ExtensionData, ProtocolName, ServerName};
pub use handshake::{Body, Certificate, ClientHello, Extensions, Handshake, ServerHello};
pub use ssl2::Ssl2Hello;

/// The longest fragment of any version: 16 KiB, and what compression and encryption may add.
const MAX_FRAGMENT_LEN: u16 = (1 << 14) + 2048;

/// A version of the protocol, as its two bytes.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Version(pub u16);

impl Version {
    /// TLS 1.3, which only the `supported_versions` extension names.
    pub const TLS_1_3: Self = Self(0x0304);
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.to_be_bytes() {
            [3, 0] => f.write_str("SSL 3.0"),
            [3, minor @ 1..=4] => write!(f, "TLS 1.{}", minor - 1),
            _ => write!(f, "{:#06x}", self.0),
        }
    }
}

/// What the records so far say about those that follow. Each direction of a connection needs its own.
#[derive(Debug)]
pub struct Direction {
    handshake: FixedSink<UnitReceiver<Handshake>>,
    encrypted: bool,
    /// The last hello offered or chose TLS 1.3.
    may_retry: bool,
    /// Records were missed, so the next handshake record may be encrypted, or start within a message.
    is_lost: bool,
}

impl Default for Direction {
    fn default() -> Self {
        let handshake = FixedSink::with_units(UnitReceiver::stream());
        Self { handshake, encrypted: false, may_retry: false, is_lost: false }
    }
}

impl Direction {
    /// Says that records were missed, at the start of the connection or since the last one. The message under way
    /// is dropped, and handshake records are opaque until one starts with the header of a message.
    pub fn resume(&mut self) {
        *self = Self { encrypted: self.encrypted, may_retry: self.may_retry, is_lost: true, ..Self::default() };
    }

    const fn hides(&self, kind: ContentType) -> bool {
        self.encrypted || (self.is_lost && matches!(kind, ContentType::Handshake))
    }

    /// Ends the direction.
    ///
    /// # Errors
    ///
    /// If a handshake message is cut short. The offset counts the bytes of handshake messages alone.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.handshake.close()?;
        self.handshake.units().error().cloned().map_or(Ok(()), Err)
    }

    /// About how much heap the handshake message under way takes.
    #[must_use]
    pub fn heap_bytes(&self) -> usize {
        self.handshake.units().heap_bytes()
    }

    fn take_messages(&mut self, messages: &mut Vec<Handshake>) -> Result<(), Error> {
        while let Some(message) = self.handshake.units_mut().take() {
            if let Some(extensions) = message.body.as_ref().ok().and_then(Body::extensions) {
                self.may_retry = extensions.supported_versions().contains(&Version::TLS_1_3);
            }
            messages.push(message);
        }
        self.handshake.units().error().cloned().map_or(Ok(()), Err)
    }
}

/// One direction of a connection is a stream of these.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(description = "TLS record", port = [443, 465, 636, 853, 993, 995, 8883])]
#[unit(context = Direction)]
pub struct Record {
    /// What it holds.
    pub kind: ContentType,
    /// The version of the record layer, which need not be that of the connection.
    #[requires(self.version.0 >> 8 == 3, "not the version of a TLS record")]
    pub version: Version,
    /// The length of its fragment.
    #[requires(self.len <= MAX_FRAGMENT_LEN, "the record is longer than 18,432 bytes")]
    pub len: u16,
    // In TLS 1.3 a ChangeCipherSpec means nothing, and a second hello may follow it in the clear. Which version was
    // chosen is known only to the other direction, so that hello is told from ciphertext by four fixed bytes.
    #[when(self.kind == ContentType::Handshake && self.len >= 6 && cx.context().encrypted && cx.context().may_retry)]
    #[peek]
    #[hook(if matches!(self.start, Some([1 | 2, 0, _, _, 3, 3])) { cx.context().encrypted = false; })]
    start: Option<[u8; 6]>,
    #[when(self.kind == ContentType::Handshake && self.len >= 4 && cx.context().is_lost)]
    #[peek]
    #[hook(cx.context().is_lost = !self.header.is_some_and(|header| starts_message(header, self.len)))]
    header: Option<[u8; 4]>,
    /// Its fragment.
    #[size(self.len)]
    #[switch((self.kind, cx.context().hides(self.kind), self.len))]
    #[hook(match &mut self.content {
        Content::ChangeCipherSpec => cx.context().encrypted = true,
        Content::Handshake(messages) => cx.context().take_messages(messages)?,
        _ => {}
    })]
    pub content: Content,
}

/// Whether a record of this length plausibly starts with a message in the clear. Only a hello and a chain of
/// certificates are often longer than their record.
fn starts_message(header: [u8; 4], record_len: u16) -> bool {
    match header {
        [1 | 2 | 11, 0, _, _] => true,
        [4 | 12..=16 | 22, 0, high, low] => u16::from_be_bytes([high, low]) <= record_len - 4,
        _ => false,
    }
}

/// The type of a record.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
#[non_exhaustive]
pub enum ContentType {
    /// The sender encrypts from here on.
    ChangeCipherSpec = 20,
    /// A warning or an error.
    Alert = 21,
    /// Handshake messages, or parts of them.
    Handshake = 22,
    /// The application's data, and in TLS 1.3 whatever else is encrypted.
    ApplicationData = 23,
    /// A keep-alive (RFC 6520).
    Heartbeat = 24,
}

/// What a record holds. The selector is its type, whether the sender encrypts, and its length.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(context = Direction)]
#[switch(selector = (ContentType, bool, u16))]
#[non_exhaustive]
pub enum Content {
    /// The sender encrypts from here on.
    #[case((ContentType::ChangeCipherSpec, false, _))]
    #[prefix(1_u8)]
    ChangeCipherSpec,
    /// An alert in the clear.
    #[case((ContentType::Alert, _, 2))]
    Alert {
        /// 1 for a warning, 2 for an error.
        level: u8,
        /// The cause, such as 0 for an orderly close and 40 for a failed handshake.
        description: u8,
    },
    /// The handshake messages that end in this record.
    #[case((ContentType::Handshake, false, _))]
    Handshake(
        #[sink(cx.context().handshake)]
        #[convert(|(): ()| Vec::new())]
        Vec<Handshake>,
    ),
    /// Encrypted data or a heartbeat, which is skipped.
    #[case(_)]
    Opaque(#[eod] ()),
}
