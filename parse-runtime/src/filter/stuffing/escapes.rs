//! SLIP and HDLC, which both write their delimiter and their escape byte as that escape and one more byte.

use core::marker::PhantomData;

use super::{Pending, Stuff, Unstuff, Unstuffed, stuffing_filter};

stuffing_filter! {
    /// Decodes the escapes of SLIP (RFC 1055), up to the end of its input or window.
    ///
    /// `DB DC` is `C0` and `DB DD` is `DB`. Any other byte after a `DB` is a `Conversion` error, and none is `Truncated`.
    Slip: EscapeUnstuffer<SlipEscapes>, EscapeStuffer<SlipEscapes>
}

stuffing_filter! {
    /// Decodes the byte stuffing of HDLC-like framing (RFC 1662), up to the end of its input or window.
    ///
    /// `7D` flips bit 5 of the byte after it, and is `Truncated` if there is none. Control characters are kept.
    Hdlc: EscapeUnstuffer<HdlcEscapes>, EscapeStuffer<HdlcEscapes>
}

pub trait Escapes: Copy {
    const ESCAPE: u8;
    const FAULT: &'static str = "";

    /// What is sent after an escape in place of this byte, if it needs one.
    fn encode(byte: u8) -> Option<u8>;

    /// What this byte stands for after an escape.
    fn decode(byte: u8) -> Unstuffed;
}

#[derive(Debug, Clone, Copy)]
pub struct SlipEscapes;

impl SlipEscapes {
    const END: u8 = 0xC0;
    const ESCAPED_END: u8 = 0xDC;
    const ESCAPED_ESCAPE: u8 = 0xDD;
}

impl Escapes for SlipEscapes {
    const ESCAPE: u8 = 0xDB;
    const FAULT: &'static str = "not a SLIP escape";

    #[inline]
    fn encode(byte: u8) -> Option<u8> {
        match byte {
            Self::END => Some(Self::ESCAPED_END),
            Self::ESCAPE => Some(Self::ESCAPED_ESCAPE),
            _ => None,
        }
    }

    #[inline]
    fn decode(byte: u8) -> Unstuffed {
        match byte {
            Self::ESCAPED_END => Unstuffed::Byte(Self::END),
            Self::ESCAPED_ESCAPE => Unstuffed::Byte(Self::ESCAPE),
            _ => Unstuffed::Fault,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct HdlcEscapes;

impl HdlcEscapes {
    const FLAG: u8 = 0x7E;
    const FLIPPED: u8 = 0x20;
}

impl Escapes for HdlcEscapes {
    const ESCAPE: u8 = 0x7D;

    #[inline]
    fn encode(byte: u8) -> Option<u8> {
        matches!(byte, Self::FLAG | Self::ESCAPE).then_some(byte ^ Self::FLIPPED)
    }

    #[inline]
    fn decode(byte: u8) -> Unstuffed {
        Unstuffed::Byte(byte ^ Self::FLIPPED)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct EscapeUnstuffer<E> {
    follows_escape: bool,
    escapes: PhantomData<E>,
}

impl<E: Escapes> Unstuff for EscapeUnstuffer<E> {
    const NEW: Self = Self { follows_escape: false, escapes: PhantomData };
    const FAULT: &'static str = E::FAULT;
    const EXPECTED: &'static str = "the byte after an escape";

    #[inline]
    fn unstuff(&mut self, byte: u8) -> Unstuffed {
        if core::mem::take(&mut self.follows_escape) {
            return E::decode(byte);
        }
        self.follows_escape = byte == E::ESCAPE;
        if self.follows_escape { Unstuffed::Nothing } else { Unstuffed::Byte(byte) }
    }

    #[inline]
    fn may_end(&self) -> bool {
        !self.follows_escape
    }

    #[inline]
    fn take_plain(&mut self, bytes: &[u8]) -> usize {
        if self.follows_escape { 0 } else { memchr::memchr(E::ESCAPE, bytes).unwrap_or(bytes.len()) }
    }
}

#[derive(Debug, Clone)]
pub struct EscapeStuffer<E> {
    pending: Pending,
    escapes: PhantomData<E>,
}

impl<E: Escapes> Stuff for EscapeStuffer<E> {
    const NEW: Self = Self { pending: Pending::NONE, escapes: PhantomData };

    #[inline]
    fn push(&mut self, byte: u8) {
        self.pending = match E::encode(byte) {
            Some(escaped) => Pending::new(Some(E::ESCAPE), escaped),
            None => Pending::new(None, byte),
        };
    }

    #[inline]
    fn pop(&mut self) -> Option<u8> {
        self.pending.pop()
    }
}
