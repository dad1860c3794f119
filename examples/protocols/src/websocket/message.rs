//! Messages, made from their frames.

use alloc::{string::String, vec::Vec};

use parse_runtime::{Deflate, Discard, Unit};

use super::direction::Joined;
use super::{Direction, Frame, Opcode};

/// The frames up to the next final one, and the message or control frame which that completes.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(context = Direction)]
#[on_done(self.joined.bytes = Vec::new())]
pub struct Message {
    #[var]
    joined: Joined,
    #[until_including(|frame| frame.is_final)]
    #[foreach(|frame| if let Some(joined) = cx.context().join(frame)? { self.joined = joined })]
    frames: Discard<Frame>,
    /// What it says.
    #[parse_from(&self.joined.bytes)]
    #[size(self.joined.bytes.len())]
    #[switch((self.joined.is_compressed, self.joined.opcode))]
    #[convert(|payload: Payload| payload.into_body())]
    #[blank(Body::Binary(Vec::new()))]
    pub body: Body,
    /// Whether it is a control frame between the fragments of a message. If the input ends here, that one is lost.
    #[value(cx.context().is_inside_message())]
    pub interrupts: bool,
}

impl Message {
    /// How many frames it was sent in.
    #[must_use]
    pub const fn fragments(&self) -> u64 {
        self.joined.frames
    }

    /// Whether it was sent compressed.
    #[must_use]
    pub const fn is_compressed(&self) -> bool {
        self.joined.is_compressed
    }
}

/// Fragments are joined before they are inflated, since only the end of a message lacks the marker of its flush.
#[derive(Unit)]
#[unit(context = Direction)]
#[switch(selector = (bool, Opcode))]
enum Payload {
    #[case((false, opcode))]
    Plain(#[switch(opcode)] Body),
    #[case((true, opcode))]
    Compressed(
        #[size(cx.remaining()?)]
        #[filter(&mut cx.context().inflater, type = Deflate)]
        #[switch(opcode)]
        Body,
    ),
}

impl Payload {
    fn into_body(self) -> Body {
        let (Self::Plain(body) | Self::Compressed(body)) = self;
        body
    }
}

/// What a message or a control frame says.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[switch(selector = Opcode)]
pub enum Body {
    /// A message of text.
    #[case(Opcode::Text)]
    Text(String),
    /// A message of any bytes.
    #[case(Opcode::Binary)]
    Binary(Vec<u8>),
    /// The end of the connection, with its cause if one is given.
    #[case(Opcode::Close)]
    Close(#[when(cx.remaining() != Some(0))] Option<Close>),
    /// A request for a pong with the same bytes.
    #[case(Opcode::Ping)]
    Ping(Vec<u8>),
    /// The answer to a ping.
    #[case(Opcode::Pong)]
    Pong(Vec<u8>),
}

/// Why a connection ends.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
pub struct Close {
    /// Such as 1000 for a normal end.
    pub code: u16,
    /// For people to read. It may be empty.
    pub reason: String,
}
