//! Consistent Overhead Byte Stuffing.
//!
//! A block is a code from 1 to 255 and then one byte less than that, none of them zero. A zero is implied after each
//! block, unless the block is full or the last.

use super::{Stuff, Unstuff, Unstuffed, stuffing_filter};

const FULL_CODE: u8 = 0xFF;
const FULL_LEN: u8 = FULL_CODE - 1;

stuffing_filter! {
    /// Decodes COBS, Consistent Overhead Byte Stuffing, up to the end of its input or window.
    ///
    /// The zero that ends a frame is no part of its input: a zero is a `Conversion` error. A block that is cut short is
    /// `Truncated`. A last block of 254 bytes may be followed by the code `01`, or not.
    Cobs: CobsUnstuffer, CobsStuffer
}

#[derive(Debug, Clone, Copy)]
pub struct CobsUnstuffer {
    /// The bytes of this block that are still to come.
    left: u8,
    /// A zero lies between this block and a next one.
    implies_zero: bool,
}

impl Unstuff for CobsUnstuffer {
    const NEW: Self = Self { left: 0, implies_zero: false };
    const FAULT: &'static str = "a zero in COBS data";
    const EXPECTED: &'static str = "the rest of a COBS block";

    #[inline]
    fn unstuff(&mut self, byte: u8) -> Unstuffed {
        let Some(len) = byte.checked_sub(1) else { return Unstuffed::Fault };
        if let Some(left) = self.left.checked_sub(1) {
            self.left = left;
            return Unstuffed::Byte(byte);
        }
        self.left = len;
        let follows_a_zero = core::mem::replace(&mut self.implies_zero, byte != FULL_CODE);
        if follows_a_zero { Unstuffed::Byte(0) } else { Unstuffed::Nothing }
    }

    #[inline]
    fn may_end(&self) -> bool {
        self.left == 0
    }

    #[inline]
    fn take_plain(&mut self, bytes: &[u8]) -> usize {
        let block = bytes.get(..self.left.into()).unwrap_or(bytes);
        let len = memchr::memchr(0, block).unwrap_or(block.len());
        self.left = self.left.wrapping_sub(u8::try_from(len).unwrap_or(self.left));
        len
    }
}

/// A block's code comes first and depends on its end, so the block is held.
#[derive(Debug, Clone)]
pub struct CobsStuffer {
    phase: Phase,
    len: u8,
    sent: u8,
    /// Nothing has come since a full block, so no further one is needed to end the frame.
    follows_full_block: bool,
    block: [u8; FULL_LEN as usize],
}

#[derive(Debug, Clone, Copy)]
enum Phase {
    Filling,
    SendingCode,
    SendingBytes,
}

impl Stuff for CobsStuffer {
    const NEW: Self =
        Self { phase: Phase::Filling, len: 0, sent: 0, follows_full_block: false, block: [0; FULL_LEN as usize] };

    #[inline]
    fn push(&mut self, byte: u8) {
        if let (1.., Some(place)) = (byte, self.block.get_mut(usize::from(self.len))) {
            *place = byte;
            self.len = self.len.wrapping_add(1);
        }
        self.follows_full_block = self.len == FULL_LEN;
        if byte == 0 || self.follows_full_block {
            self.phase = Phase::SendingCode;
        }
    }

    #[inline]
    fn end(&mut self) {
        if !self.follows_full_block {
            self.phase = Phase::SendingCode;
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<u8> {
        match self.phase {
            Phase::Filling => None,
            Phase::SendingCode => {
                self.phase = Phase::SendingBytes;
                Some(self.len.wrapping_add(1))
            }
            Phase::SendingBytes if self.sent < self.len => {
                let byte = self.block.get(usize::from(self.sent)).copied();
                self.sent = self.sent.wrapping_add(1);
                byte
            }
            Phase::SendingBytes => {
                self.phase = Phase::Filling;
                self.len = 0;
                self.sent = 0;
                None
            }
        }
    }
}
