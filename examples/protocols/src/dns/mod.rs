//! DNS messages (RFC 1035), with compressed names.
//!
//! ```
//! use parse_runtime::Unit;
//! use protocols::dns::Message;
//!
//! let message = Message::parse(b"\0\x07\x81\x80\0\x01\0\x01\0\0\0\0\
//!     \x07example\x03org\0\0\x05\0\x01\
//!     \xC0\x0C\0\x05\0\x01\0\0\0\x3C\0\x06\x03www\xC0\x0C")?;
//! assert_eq!(message.answers[0].name.to_string(), "example.org");
//! assert_eq!(message.answers[0].data.clone()?.to_string(), "www.example.org.");
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod name;
mod record;
mod text;

use alloc::vec::Vec;

use parse_runtime::{Encode, Unit};

pub use name::Name;
pub use record::{CharacterString, Data, Parameter, Record, RecordType, StartOfAuthority};

/// A query or a response. The pointers in its names count from its first byte.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "DNS message", mime_type = "application/dns-message", port = [53, 5353], origin)]
pub struct Message {
    /// The fixed part.
    pub header: Header,
    /// What is asked; in an update, the zone.
    #[count(self.header.question_count)]
    pub questions: Vec<Question>,
    /// The answers; in an update, the prerequisites.
    #[count(self.header.answer_count)]
    pub answers: Vec<Record>,
    /// The records that lead to an authority; in an update, the changes.
    #[count(self.header.authority_count)]
    pub authorities: Vec<Record>,
    /// Further records, such as the `OPT` of EDNS.
    #[count(self.header.additional_count)]
    pub additionals: Vec<Record>,
}

/// A message on a TCP connection, which follows its length.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "DNS message over TCP", port = 53)]
pub struct Framed {
    #[requires(self.len >= 12, "the length is less than a header's")]
    len: u16,
    /// The message.
    #[max_size(self.len)]
    pub message: Message,
    /// What the length covers beyond the message is ignored, as it is in a datagram.
    #[size(self.len + 2 - cx.offset())]
    #[encode(skip)]
    padding: (),
}

/// The first twelve bytes of a message.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(diagram)]
#[allow(clippy::struct_excessive_bools, reason = "the protocol has these flags")]
pub struct Header {
    /// The same in a query and its response.
    pub id: u16,
    /// Whether this is a response.
    #[bits(1)]
    pub response: bool,
    /// 0 for a query, 4 for a notification, 5 for an update.
    #[bits(4)]
    pub opcode: u8,
    /// Whether the server is an authority for the name.
    #[bits(1)]
    pub authoritative: bool,
    /// Whether records were left out to fit the datagram.
    #[bits(1)]
    pub truncated: bool,
    /// Whether the server is asked to pursue the query.
    #[bits(1)]
    pub recursion_desired: bool,
    /// Whether it offers to.
    #[bits(1)]
    pub recursion_available: bool,
    #[bits(1)]
    reserved: (),
    /// Whether the server has validated the data by DNSSEC.
    #[bits(1)]
    pub authentic_data: bool,
    /// Whether it is asked not to.
    #[bits(1)]
    pub checking_disabled: bool,
    /// The response code, without the upper bits that EDNS adds.
    #[bits(4)]
    pub rcode: u8,
    /// The length of [`Message::questions`].
    pub question_count: u16,
    /// The length of [`Message::answers`].
    pub answer_count: u16,
    /// The length of [`Message::authorities`].
    pub authority_count: u16,
    /// The length of [`Message::additionals`].
    pub additional_count: u16,
}

/// An entry of the first section.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Question {
    /// The name asked about.
    pub name: Name,
    /// The type of record wanted.
    pub kind: RecordType,
    /// 1 for the Internet. Multicast DNS uses the top bit as a flag.
    pub class: u16,
}
