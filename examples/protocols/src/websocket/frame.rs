//! Frames and their masking (RFC 6455, section 5).

use alloc::vec::Vec;

use parse_runtime::filter::{Invertible, Output, Progress};
use parse_runtime::{Encode, Error, Filter, Unit};

use super::LONGEST_MESSAGE;

/// The two values of the short length which say that a longer one follows.
const MEDIUM: u8 = 126;
const LONG: u8 = 127;

/// One frame. Its length is written in the shortest form, and read in any.
///
/// ```
/// use parse_runtime::Encode;
/// use protocols::websocket::{Frame, Opcode};
///
/// let mut frame = Frame::new(Opcode::Text, b"hi".to_vec());
/// frame.key = Some([1, 2, 3, 4]);
/// assert_eq!(frame.encode_to_vec()?, b"\x81\x82\x01\x02\x03\x04ik");
/// # Ok::<(), parse_runtime::Error>(())
/// ```
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[requires(self.is_final || !self.opcode.is_control(), "a control frame is fragmented")]
pub struct Frame {
    /// Whether it is the last of its message.
    #[bits(1)]
    pub is_final: bool,
    /// Whether the message that it starts is compressed.
    #[bits(1)]
    pub is_compressed: bool,
    #[bits(2)]
    #[requires(self.reserved == 0, "a reserved bit is set")]
    reserved: u8,
    /// What it holds.
    #[bits(4)]
    pub opcode: Opcode,
    #[bits(1)]
    is_masked: bool,
    #[bits(7)]
    #[requires(self.short_len < MEDIUM || !self.opcode.is_control(), "a control frame is longer than 125 bytes")]
    #[encode(value = lengths(&self.payload).0)]
    short_len: u8,
    #[when(self.short_len == MEDIUM)]
    #[encode(value = lengths(&self.payload).1)]
    medium_len: u16,
    #[when(self.short_len == LONG)]
    #[requires(self.long_len <= LONGEST_MESSAGE as u64, "the frame is longer than 64 MiB")]
    #[encode(value = lengths(&self.payload).2)]
    long_len: u64,
    /// The masking key. A client must choose a random one for each frame, and a server none.
    #[when(self.is_masked)]
    pub key: Option<[u8; 4]>,
    /// The payload without its mask.
    #[size(match self.short_len { LONG => self.long_len, MEDIUM => self.medium_len, _ => self.short_len })]
    #[filter(Mask(self.key.unwrap_or_default()), type = Mask)]
    pub payload: Vec<u8>,
}

impl Frame {
    /// A final frame that is neither compressed nor masked.
    #[must_use]
    pub fn new(opcode: Opcode, payload: Vec<u8>) -> Self {
        let (short_len, medium_len, long_len) = lengths(&payload);
        Self {
            is_final: true,
            is_compressed: false,
            reserved: 0,
            opcode,
            is_masked: false,
            short_len,
            medium_len,
            long_len,
            key: None,
            payload,
        }
    }
}

/// The short, medium and long length of a payload. Those that are not sent are 0.
fn lengths(payload: &[u8]) -> (u8, u16, u64) {
    match (u8::try_from(payload.len()), u16::try_from(payload.len())) {
        (Ok(short @ ..MEDIUM), _) => (short, 0, 0),
        (_, Ok(medium)) => (MEDIUM, medium, 0),
        _ => (LONG, 0, payload.len() as u64),
    }
}

/// What a frame holds.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Opcode {
    /// A further fragment of a message.
    #[default]
    Continuation = 0,
    /// The start of a message in UTF-8.
    Text = 1,
    /// The start of a message of any bytes.
    Binary = 2,
    /// The end of the connection.
    Close = 8,
    /// A request for a pong.
    Ping = 9,
    /// The answer to a ping.
    Pong = 10,
}

impl Opcode {
    /// Whether it is about the connection, and no part of a message.
    #[must_use]
    pub const fn is_control(self) -> bool {
        matches!(self, Self::Close | Self::Ping | Self::Pong)
    }
}

/// XOR with a repeated key, which is kept turned so that its first byte is the next one's.
#[derive(Debug, Clone)]
struct Mask([u8; 4]);

impl Filter for Mask {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        let mut buffer = [0; 256];
        for piece in core::mem::take(input).chunks(buffer.len()) {
            for (index, (masked, byte)) in buffer.iter_mut().zip(piece).enumerate() {
                *masked = byte ^ self.0[index % 4];
            }
            self.0.rotate_left(piece.len() % 4);
            output.write(&buffer[..piece.len()])?;
        }
        Ok(Progress::More)
    }
}

impl Invertible for Mask {
    type Inverse = Self;

    fn inverse(&self) -> Self {
        self.clone()
    }
}
