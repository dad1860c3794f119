//! HTTP/1.x (RFC 9112).
//!
//! A message's head comes in two forms: [`spans`] allocates nothing, and with the `alloc` feature `RequestHead`
//! and `ResponseHead` own their text. Both accept a bare LF as a line end and skip empty lines before a message.
//!
//! Also with `alloc`, a `Message` is a head with its body, and a `Connection` parses both directions together.

#[cfg(feature = "alloc")]
mod body;
#[cfg(feature = "alloc")]
mod connection;
#[cfg(feature = "alloc")]
mod exchange;
#[cfg(feature = "alloc")]
mod framing;
#[cfg(feature = "alloc")]
mod head;
#[cfg(feature = "alloc")]
mod message;
pub mod spans;

use parse_runtime::{Encode, Unit};
#[cfg(feature = "alloc")]
pub use {
    body::Body,
    connection::Connection,
    exchange::{CONTENTS, Exchange},
    framing::Framing,
    head::{Header, RequestHead, ResponseHead},
    message::{Message, Request, Response},
};

/// The version in a request line or status line.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix("HTTP/1.")]
#[switch(tag = u8)]
pub enum Version {
    /// HTTP/1.0.
    #[case(b'0')]
    Http10,
    /// HTTP/1.1.
    #[case(b'1')]
    Http11,
}

impl Version {
    /// `"1.0"` or `"1.1"`.
    #[must_use]
    pub const fn number(self) -> &'static str {
        match self {
            Self::Http10 => "1.0",
            Self::Http11 => "1.1",
        }
    }
}

/// Either line end, in no space. Its first byte settles which, so it is faster than the regex `\r?\n`.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[convert(|_: Terminator| Self)]
#[encode(with = |_| Terminator::CrLf)]
struct LineEnd;

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Terminator {
    #[prefix("\r\n")]
    CrLf,
    #[prefix("\n")]
    Lf,
}
