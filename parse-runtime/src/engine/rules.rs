//! Tokens for a build for size: every kind is a DFA of a few bytes, and one small loop runs them all.
//!
//! The first byte holds flags, and a state is an offset into the rest. A state is either one ASCII byte, which leads
//! to the offset after it, or a header and then rules of three bytes: lowest, highest, next state. The first rule
//! that holds the byte counts.

use super::input::Edge;
use super::scan::{Piece, Sequel};
use super::{Input, Mode, Step, Stop, Text};
use crate::ErrorKind;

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
    #[inline(always)]
    const fn at(self, offset: usize) -> u8 {
        if offset < self.0.len() { self.0[offset] } else { ACCEPTS }
    }

    #[inline(always)]
    pub(super) const fn accepts(self, state: u8) -> bool {
        self.at(state as usize + 1) >= ACCEPTS
    }

    #[inline(always)]
    pub(super) const fn is_last(self, state: u8) -> bool {
        self.at(state as usize + 1) == ACCEPTS
    }

    pub(super) const fn advance(self, state: u8, byte: u8) -> Option<u8> {
        let byte = if byte.wrapping_sub(b'A') < self.at(0) & FOLDED { byte | 0x20 } else { byte };
        let Some((_, [header, rules @ ..])) = self.0.split_at_checked(state as usize + 1) else { return None };
        if *header < HEADER {
            return if *header == byte { Some(state.wrapping_add(1)) } else { None };
        }
        let (mut count, mut rules) = (*header & !ACCEPTS, rules);
        while let (1.., [low, high, next, later @ ..]) = (count, rules) {
            if *low <= byte && byte <= *high {
                return if *next == DEAD { None } else { Some(*next) };
            }
            (count, rules) = (count - 1, later);
        }
        None
    }
}

impl<'r, M: Mode> Input<'r, '_, u8, M> {
    /// Takes `state` past the next symbol, but not the cursor. It is a `Break` if the token ends before that.
    #[inline(never)]
    fn lead_on(&mut self, state: &mut u8, rules: Rules<'_>) -> Step {
        if rules.is_last(*state) {
            return Err(Stop::Break);
        }
        let accepts = rules.accepts(*state);
        let edge = match self.peek() {
            Ok(&byte) => match (rules.advance(*state, byte), self.rest) {
                (None, _) if accepts => return Err(Stop::Break),
                (_, []) => Edge::Max,
                (None, _) => return Err(self.fail(ErrorKind::Mismatch, Text::NONE)),
                (Some(next), _) => {
                    *state = next;
                    return Ok(());
                }
            },
            Err(_) if !accepts && rules.at(0) & ENDS == 0 => self.edge,
            Err(Edge::End) => return Err(Stop::Break),
            Err(edge) => edge,
        };
        Err(self.halt(edge, Text::NONE))
    }

    /// The next symbol of a token as a piece, which takes less code to store than one of any length.
    #[inline(always)]
    pub fn scan_one(&mut self, state: &mut u8, rules: Rules<'_>) -> Step<Option<Piece<'r, u8>>> {
        match (self.lead_on(state, rules), self.rest) {
            (Ok(()), [symbol, rest @ ..]) => Ok(Some(Piece::done((core::slice::from_ref(symbol), rest)))),
            (Ok(()) | Err(Stop::Break), _) => Ok(None),
            (Err(stop), _) => Err(stop),
        }
    }

    /// Consumes a token that never reads past its last match, and so needs no memory but its state.
    #[inline(never)]
    pub fn follow(&mut self, state: &mut u8, rules: Rules<'_>) -> Step {
        while let Some(piece) = self.scan_one(state, rules)? {
            self.rest = piece.rest;
        }
        Ok(())
    }

    /// The same as a piece, for a field that stores it.
    #[inline(always)]
    pub fn scan_rules(&mut self, state: &mut u8, rules: Rules<'_>) -> Piece<'r, u8> {
        let all = self.rest;
        let then = self.follow(state, rules).map_or_else(Sequel::Stopped, |()| Sequel::Done);
        let rest = core::mem::replace(&mut self.rest, all);
        let symbols = all.get(..all.len().wrapping_sub(rest.len())).unwrap_or(all);
        Piece { symbols, rest, then, expected: Text::NONE }
    }
}
