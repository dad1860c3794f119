//! Tokens for a build for size: every kind is a DFA of a few bytes, and one small loop runs them all.
//!
//! The first byte holds flags, and a state is an offset into the rest. A state is either one ASCII byte, which leads
//! to the offset after it, or a header and then rules of three bytes: lowest, highest, next state. The first rule
//! that holds the byte counts.

/// How many bytes from `A` on are matched in lower case: all letters or none.
const FOLDED: u8 = 0x7F;
/// The end of the window is a match, in any state.
const ENDS: u8 = 0x80;

/// In a header, above the number of rules.
const HEADER: u8 = 0x80;
const ACCEPTS: u8 = 0xC0;
/// In place of a next state.
const DEAD: u8 = u8::MAX;

#[derive(Clone, Copy)]
pub struct Rules<'a>(pub &'a [u8]);

impl Rules<'_> {
    pub(crate) const FOLDS: u8 = 26;
    pub(crate) const HEADER: u8 = HEADER;
    pub(crate) const ACCEPTS: u8 = ACCEPTS;

    pub(super) const fn folds(self) -> bool {
        self.at(0) & FOLDED != 0
    }

    /// The header of a state from which no byte leads on. That of any other accepting state is greater.
    pub(crate) const LAST: usize = ACCEPTS as usize;
    pub(crate) const DEAD: usize = DEAD as usize;

    #[inline(always)]
    pub(crate) const fn header(self, state: usize) -> usize {
        self.at(state.wrapping_add(1)) as usize
    }

    /// The byte after the rules of a state, if it accepts.
    #[inline(always)]
    pub(crate) fn after_accepting(self, state: usize) -> Option<u8> {
        let count = self.header(state).checked_sub(Self::LAST)?;
        self.0.get(state + 2 + 3 * count).copied()
    }

    /// The next state, or `DEAD`. A small core does best with numbers as wide as its registers.
    #[cfg_attr(not(lean), inline(never))]
    pub(crate) const fn step(self, state: usize, byte: u8) -> usize {
        let [flags, states @ ..] = self.0 else { return Self::DEAD };
        let Some((_, [header, rules @ ..])) = states.split_at_checked(state) else { return Self::DEAD };
        let mut byte = byte as usize;
        if byte.wrapping_sub(b'A' as usize) < (*flags & FOLDED) as usize {
            byte += 0x20;
        }
        if *header < HEADER {
            return if *header as usize == byte { state + 1 } else { Self::DEAD };
        }
        let mut count = (*header & !ACCEPTS) as usize;
        let mut rules = rules;
        while let (1.., [low, high, next, later @ ..]) = (count, rules) {
            if *low as usize <= byte && byte <= *high as usize {
                return *next as usize;
            }
            count -= 1;
            rules = later;
        }
        Self::DEAD
    }

    /// See `Token::next_change`. It takes no account of letter case.
    pub(super) const fn next_change(self, state: u8, byte: u8) -> usize {
        let header = self.at(state as usize + 1);
        if header < HEADER {
            return edge_after(byte, header, header);
        }
        let mut change = 256;
        let mut rule = 0;
        while rule < (header & !ACCEPTS) as usize {
            let at = state as usize + 2 + 3 * rule;
            change = least(change, edge_after(byte, self.at(at), self.at(at + 1)));
            rule += 1;
        }
        change
    }

    #[inline(always)]
    const fn at(self, offset: usize) -> u8 {
        if offset < self.0.len() { self.0[offset] } else { ACCEPTS }
    }

    #[inline(always)]
    pub(crate) const fn accepts(self, state: u8) -> bool {
        self.at(state as usize + 1) >= ACCEPTS
    }

    #[inline(always)]
    pub(crate) const fn is_last(self, state: u8) -> bool {
        self.at(state as usize + 1) == ACCEPTS
    }

    /// Whether the end of the window is a match, in any state.
    #[inline(always)]
    pub(crate) const fn accepts_end(self) -> bool {
        self.at(0) & ENDS != 0
    }

    #[inline(always)]
    pub(crate) const fn advance(self, state: u8, byte: u8) -> Option<u8> {
        match self.step(state as usize, byte) {
            Self::DEAD => None,
            next => Some(next as u8),
        }
    }
}

/// The first byte after `byte` at which one enters or leaves `low..=high`, or else 256.
pub(super) const fn edge_after(byte: u8, low: u8, high: u8) -> usize {
    match byte {
        _ if byte < low => low as usize,
        _ if byte <= high => high as usize + 1,
        _ => 256,
    }
}

pub(super) const fn least(first: usize, second: usize) -> usize {
    if first < second { first } else { second }
}
