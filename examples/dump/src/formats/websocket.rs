//! What one side of a WebSocket connection sends.

use std::fmt;

use parse_runtime::driver::{About, Failure, Format, Hex, Output};
use parse_runtime::{Metadata, Parser};
use protocols::websocket::{Body, Event, Handshake, Message, Received};
use serde::Serialize;

#[derive(Default)]
pub struct WebSocket {
    parser: Parser<Received>,
    is_inside_message: bool,
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum Record<'a> {
    #[serde(rename = "websocket.handshake")]
    Handshake { target: Option<&'a str>, deflate: bool },
    #[serde(rename = "websocket.message")]
    Message { kind: &'static str, len: usize, fragments: u64, compressed: bool, text: Option<&'a str> },
    #[serde(rename = "websocket.close")]
    Close { code: Option<u16>, reason: &'a str },
}

impl<'a> Record<'a> {
    fn of_handshake(handshake: &'a Handshake) -> Self {
        let target = match handshake {
            Handshake::Request(head) => Some(head.target.as_str()),
            Handshake::Response(_) => None,
        };
        Self::Handshake { target, deflate: handshake.has_deflate() }
    }

    fn of_message(message: &'a Message) -> Self {
        let (kind, len, text) = match &message.body {
            Body::Text(text) => ("text", text.len(), Some(text.as_str())),
            Body::Binary(bytes) => ("binary", bytes.len(), None),
            Body::Ping(bytes) => ("ping", bytes.len(), None),
            Body::Pong(bytes) => ("pong", bytes.len(), None),
            Body::Close(Some(close)) => return Self::Close { code: Some(close.code), reason: &close.reason },
            Body::Close(None) => return Self::Close { code: None, reason: "" },
        };
        Self::Message { kind, len, fragments: message.fragments(), compressed: message.is_compressed(), text }
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Handshake { target, deflate } => {
                match target {
                    Some(target) => write!(f, "upgrade of {target} requested")?,
                    None => write!(f, "upgrade granted")?,
                }
                if *deflate { write!(f, ", with permessage-deflate") } else { Ok(()) }
            }
            Self::Message { text: Some(text), .. } => write!(f, "text: {text}"),
            Self::Message { kind, len, .. } => write!(f, "{kind}, {len} bytes"),
            Self::Close { code: Some(code), reason } => write!(f, "close {code} \"{reason}\""),
            Self::Close { code: None, .. } => write!(f, "close"),
        }
    }
}

impl WebSocket {
    fn report(&mut self, received: &Received, output: &mut Output) {
        match &received.event {
            Event::Handshake(handshake) => output.emit(&Record::of_handshake(handshake)),
            Event::Message(message) => {
                // An endpoint may close the connection in the middle of a message.
                self.is_inside_message = message.interrupts && !matches!(message.body, Body::Close(_));
                output.emit(&Record::of_message(message));
            }
        }
    }
}

impl Format for WebSocket {
    const ABOUT: About = About::new(
        "websocket",
        "What one side of a WebSocket connection sends, from its HTTP head on",
        &[Metadata::of::<Received>()],
    );

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        while let Some(received) = self.parser.feed(&mut chunk)? {
            self.report(&received, output);
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Received>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        while let Some(received) = self.parser.finish()? {
            self.report(&received, output);
        }
        if self.is_inside_message {
            return Err(Failure::new("the input ends before the last fragment of a message"));
        }
        Ok(())
    }
}
