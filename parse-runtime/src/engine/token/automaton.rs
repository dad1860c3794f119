//! A regex as a table of states, in a build for speed.

use super::{Class, Walk, byte_at};
use crate::engine::base::{Alphabet, Len};

/// A minimal DFA.
pub struct Automaton {
    /// The column of each byte.
    pub columns: &'static [u8; 256],
    pub stride: u16,
    /// The next state for each state and column. With more than 255 states an entry has two bytes.
    pub next: &'static [u8],
    /// For each state, `ACCEPTS` and `LAST`, and above them 1 more than its index into `loops`.
    pub flags: &'static [u8],
    /// The classes on which a state stays as it is.
    pub loops: &'static [&'static Class],
    /// It is one byte and then a run of its only loop, as most names are.
    pub is_word: bool,
}

impl Automaton {
    pub(super) const ACCEPTS: u8 = 1;
    /// No byte leads on from here.
    pub(super) const LAST: u8 = 2;

    #[cfg_attr(fast, inline(always))]
    pub(super) const fn advance(&self, state: Len, byte: u8) -> Option<Len> {
        let at = state as usize * self.stride as usize + self.columns[byte as usize] as usize;
        if self.flags.len() <= u8::MAX as usize {
            return match byte_at(self.next, at) {
                None | Some(u8::MAX) => None,
                Some(next) => Some(next as Len),
            };
        }
        match (byte_at(self.next, at * 2), byte_at(self.next, at * 2 + 1)) {
            (Some(low), Some(high)) if high != u8::MAX => Some(u16::from_le_bytes([low, high]) as Len),
            _ => None,
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub(super) const fn flags(&self, state: Len) -> u8 {
        match byte_at(self.flags, state as usize) {
            Some(flags) => flags,
            None => Self::LAST,
        }
    }

    /// What is left after a word that these bytes start with, if that ends within them.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn after_word<'a, U: Alphabet>(&self, symbols: &'a [U::Symbol]) -> Option<&'a [U::Symbol]> {
        let (true, [class], [first, rest @ ..]) = (self.is_word && U::BYTES, self.loops, symbols) else { return None };
        self.advance(0, U::byte(first)?)?;
        class.after_run::<U>(rest, || None)
    }

    #[cfg_attr(fast, inline(always))]
    pub(super) fn walk(&self, state: &mut Len, bytes: &[u8], mut at: usize) -> Walk {
        let mut matched = None;
        loop {
            let flags = self.flags(*state);
            if let Some(class) = self.loops.get(usize::from(flags >> 2).wrapping_sub(1)) {
                at += class.span(bytes.get(at..).unwrap_or_default());
            }
            if flags & Self::ACCEPTS != 0 {
                matched = Some(at);
            }
            if flags & Self::LAST != 0 {
                return Walk { reached: at, matched, alive: false };
            }
            let Some(&byte) = bytes.get(at) else { return Walk { reached: at, matched, alive: true } };
            let Some(next) = self.advance(*state, byte) else { return Walk { reached: at, matched, alive: false } };
            *state = next;
            at += 1;
        }
    }
}
