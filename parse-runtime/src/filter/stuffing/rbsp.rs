//! The emulation prevention of H.264 and H.265, which keeps the start code `00 00 01` out of a NAL unit.

use super::{Pending, Stuff, Unstuff, Unstuffed, stuffing_filter};

const PREVENTION: u8 = 3;

stuffing_filter! {
    /// Turns an H.264 or H.265 NAL unit into its raw byte sequence payload, up to the end of its input or window.
    ///
    /// It drops each `03` that follows two zeros, and refuses nothing.
    Rbsp: RbspUnstuffer, RbspStuffer
}

/// How many of the last bytes on the wire were zeros.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Zeros {
    None,
    One,
    TwoOrMore,
}

impl Zeros {
    #[inline]
    fn after(self, byte: u8) -> Self {
        match (byte, self) {
            (1.., _) => Self::None,
            (0, Self::None) => Self::One,
            (0, _) => Self::TwoOrMore,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct RbspUnstuffer(Zeros);

impl Unstuff for RbspUnstuffer {
    const NEW: Self = Self(Zeros::None);

    #[inline]
    fn unstuff(&mut self, byte: u8) -> Unstuffed {
        let is_added = self.0 == Zeros::TwoOrMore && byte == PREVENTION;
        self.0 = self.0.after(byte);
        if is_added { Unstuffed::Nothing } else { Unstuffed::Byte(byte) }
    }

    #[inline]
    fn may_end(&self) -> bool {
        true
    }

    #[inline]
    fn take_plain(&mut self, bytes: &[u8]) -> usize {
        let zeros_before = |index: usize| {
            let last_two = bytes.get(index.saturating_sub(2)..index).unwrap_or_default();
            last_two.iter().fold(if index < 2 { self.0 } else { Zeros::None }, |zeros, &byte| zeros.after(byte))
        };
        let added = memchr::memchr_iter(PREVENTION, bytes).find(|&index| zeros_before(index) == Zeros::TwoOrMore);
        let len = added.unwrap_or(bytes.len());
        self.0 = zeros_before(len);
        len
    }
}

#[derive(Debug, Clone)]
pub struct RbspStuffer {
    zeros: Zeros,
    pending: Pending,
}

impl Stuff for RbspStuffer {
    const NEW: Self = Self { zeros: Zeros::None, pending: Pending::NONE };

    #[inline]
    fn push(&mut self, byte: u8) {
        let added = (self.zeros == Zeros::TwoOrMore && byte <= PREVENTION).then_some(PREVENTION);
        self.zeros = if added.is_some() { Zeros::None } else { self.zeros }.after(byte);
        self.pending = Pending::new(added, byte);
    }

    /// Two last zeros would be taken for the beginning of the next start code.
    #[inline]
    fn end(&mut self) {
        if self.zeros == Zeros::TwoOrMore {
            self.pending = Pending::new(None, PREVENTION);
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<u8> {
        self.pending.pop()
    }
}
