//! WebSocket (RFC 6455) after an HTTP upgrade, with `permessage-deflate` (RFC 7692).
//!
//! A [`Parser`](parse_runtime::Parser) of [`Received`] reads what one side of a connection sends: its half of the
//! handshake, and then its messages, each unmasked, joined from its fragments and inflated. A control frame is
//! delivered at once, even between the fragments of another message. A [`Frame`] can be parsed or encoded by itself.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::websocket::{Body, Event, Received};
//!
//! let mut sent = &b"HTTP/1.1 101 OK\r\nUpgrade: websocket\r\n\r\n\x01\x01h\x80\x01i"[..];
//! let mut parser = Parser::<Received>::new();
//! assert!(matches!(parser.feed(&mut sent)?.unwrap().event, Event::Handshake(_)));
//! let Event::Message(message) = parser.feed(&mut sent)?.unwrap().event else { panic!("no message") };
//! assert_eq!(message.body, Body::Text("hi".into()));
//! # Ok::<(), parse_runtime::Error>(())
//! ```
//!
//! A message may have 64 MiB as sent, and [`Limits::stored_bytes`](parse_runtime::Limits::stored_bytes) bounds what
//! it inflates to. One side does not show what the other agreed to, so a client may compress if it offered to, and
//! `Sec-WebSocket-Accept` is not checked.

mod direction;
mod frame;
mod message;

use alloc::vec::Vec;

pub use direction::Direction;
pub use frame::{Frame, Opcode};
pub use message::{Body, Close, Message};
use parse_runtime::Unit;

use crate::http::{Header, RequestHead, ResponseHead};

const LONGEST_MESSAGE: usize = 64 << 20;

/// The next thing that one side of a connection has sent.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(description = "One direction of a WebSocket connection", context = Direction)]
#[non_exhaustive]
pub struct Received {
    /// The handshake at first, and a message after that.
    #[switch(cx.context().is_upgraded())]
    pub event: Event,
}

/// What was sent. The selector is whether the handshake is over.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(context = Direction)]
#[switch(selector = bool)]
pub enum Event {
    /// This side's half of the handshake.
    #[case(false)]
    Handshake(#[hook(|handshake| cx.context().upgrade(handshake))] Handshake),
    /// A whole message, or a control frame.
    #[case(true)]
    Message(Message),
}

/// The head that asks for the upgrade, or grants it.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[switch(first)]
pub enum Handshake {
    /// From a client.
    Request(RequestHead),
    /// From a server.
    Response(ResponseHead),
}

impl Handshake {
    /// Whether it offers or accepts `permessage-deflate`.
    #[must_use]
    pub fn has_deflate(&self) -> bool {
        self.lists("sec-websocket-extensions", "permessage-deflate")
    }

    fn lists(&self, name: &str, item: &str) -> bool {
        let (Self::Request(RequestHead { headers, .. }) | Self::Response(ResponseHead { headers, .. })) = self;
        let items = |header: &Header| Items::parse(&header.value).is_ok_and(|items| items.has(item));
        headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name)).any(items)
    }
}

/// A header's value that is a list, such as `a; level=1, b`.
#[derive(Unit)]
struct Items<'a>(#[separator(",")] Vec<Item<'a>>);

#[derive(Unit)]
#[prefix(regex("[ \t]*"))]
#[suffix(regex("[^,]*"))]
struct Item<'a>(#[regex("[^ \t;,]*")] &'a [u8]);

impl Items<'_> {
    fn has(&self, name: &str) -> bool {
        self.0.iter().any(|item| item.0.eq_ignore_ascii_case(name.as_bytes()))
    }
}
