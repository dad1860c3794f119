//! The steps that go by the token that comes next.

use super::{Candidates, Decision, LookaheadState, Only, Piece, ScanEnd, Table, UNDECIDED};
use crate::config::{DISPATCH_TABLES, ERROR_PATHS, FAST_PATHS};
use crate::engine::base::{Alphabet, Mode, Pos, Scope, Step, Stop, cold, shareable};
use crate::engine::cursor::{Boundary, Input};
use crate::engine::facts::{CUT, NONE};
use crate::engine::field::FirstSet;
use crate::error::{Fact, Text};
use crate::{Error, ErrorKind};

impl<'r, S, M: Mode> Input<'r, '_, S, M> {
    /// The index of the candidate that comes next, or `NONE` or `CUT`. It consumes nothing.
    #[cfg_attr(fast, inline(always))]
    pub fn choose<U: Alphabet<Symbol = S>, C: Candidates<U>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Step<u16> {
        shareable!({
            if !U::TEXT {
                return self.choose_symbol::<U, C>();
            }
            if DISPATCH_TABLES && let Some(byte) = self.rest.first().and_then(U::byte) {
                let candidate = Table::<U, C>::DISPATCH[usize::from(byte)];
                if candidate != UNDECIDED {
                    return Ok(candidate);
                }
            }
            if FAST_PATHS
                && let (None, Some(bytes)) = (&lookahead.0, U::bytes(self.rest).and_then(<[u8]>::first_chunk))
                && let Some(candidate) = Table::<U, C>::LOOKAHEAD.decide_within(bytes, scope.order)
            {
                return Ok(candidate);
            }
            let ahead = self.ahead();
            let position = self.position();
            // A copy, so that the caller's state need not be in memory for the sake of this path.
            let mut memory = lookahead.0.take().unwrap_or_default();
            match Table::<U, C>::LOOKAHEAD.decide::<U>(&mut memory, ahead, scope.order, (self.session.budget, position))
            {
                Decision::Chosen(candidate) => Ok(candidate),
                Decision::Wait => {
                    lookahead.0 = Some(memory);
                    Err(self.stop_ahead(ahead.1))
                }
                Decision::Spent => Err(self.spent()),
            }
        })
    }

    #[inline]
    fn choose_symbol<U: Alphabet<Symbol = S>, C: Candidates<U>>(&mut self) -> Step<u16> {
        match self.ahead() {
            ([symbol, ..], _) => {
                let found = (0..C::ALL.len()).find(|&index| C::starts(index, symbol));
                Ok(found.map(|index| index as u16).or(C::FALLBACK).unwrap_or(NONE))
            }
            (_, Boundary::End) => match Table::<U, C>::LOOKAHEAD.at_end(0) {
                Decision::Chosen(candidate) => Ok(candidate),
                Decision::Wait | Decision::Spent => Ok(CUT),
            },
            (_, boundary) => Err(self.stop_ahead(boundary)),
        }
    }

    /// Where the input ends that a look-ahead has run out of. That may lie past a `#[max_size]`.
    #[cfg_attr(fast, inline(always))]
    fn end_ahead(&self) -> Pos {
        if self.boundary == Boundary::Max { self.view.end().min(self.bounds.window) } else { self.end }
    }

    /// What a look-ahead comes to that has met this boundary.
    #[cfg_attr(fast, inline(always))]
    pub(super) fn stop_ahead(&mut self, boundary: Boundary) -> Stop {
        if !M::EXTENDS && boundary == Boundary::Cut {
            return self.fail_at(ErrorKind::Truncated, self.end_ahead(), Text::new("more bytes"));
        }
        self.stop_at_boundary(boundary, Text::NONE)
    }

    /// The error for a choice that found no variant.
    #[cfg_attr(fast, inline(always))]
    pub fn no_variant<U: Alphabet<Symbol = S>>(&mut self, chosen: u16, expected: &'static str) -> Stop {
        cold();
        if chosen == CUT {
            return self.fail_at(ErrorKind::Truncated, self.end_ahead(), Text::new(expected));
        }
        if !ERROR_PATHS {
            return self.fail(ErrorKind::NoVariant, Text::NONE);
        }
        self.raise(no_variant::<U>(self.offset(self.position()), expected, self.peek().ok()))
    }

    /// Whether the token that `L` starts with comes next.
    #[cfg_attr(fast, inline(always))]
    pub fn sees<U: Alphabet<Symbol = S>, L: FirstSet<U>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Step<bool> {
        Ok(self.choose::<U, Only<L>>(lookahead, scope)? == 0)
    }

    /// `#[ahead]` and `#[not]` with a token.
    #[cfg_attr(fast, inline(always))]
    pub fn guard<U: Alphabet<Symbol = S>, L: FirstSet<U>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
        wanted: bool,
        expected: &'static str,
    ) -> Step {
        if (L::FACTS.nullable || self.sees::<U, L>(lookahead, scope)?) == wanted {
            Ok(())
        } else {
            Err(self.mismatch(expected))
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub fn mismatch(&mut self, expected: &'static str) -> Stop {
        self.fail(ErrorKind::Mismatch, Text::new(expected))
    }

    /// How many of the next symbols cannot start an `L`.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn non_starters<U: Alphabet<Symbol = S>, L: FirstSet<U>>(&self, scope: Scope) -> usize {
        if L::FACTS.first_unknown || L::FACTS.ignoring.is_some() {
            return 0;
        }
        let may_start = |symbol: &S| match U::byte(symbol) {
            Some(byte) if DISPATCH_TABLES => Table::<U, Only<L>>::DISPATCH[usize::from(byte)] != NONE,
            _ if U::TEXT => Table::<U, Only<L>>::LOOKAHEAD.starter::<U>(0, symbol, scope.order) != NONE,
            _ => L::starts(symbol),
        };
        self.rest.iter().position(may_start).unwrap_or(self.rest.len())
    }

    /// Everything up to the token that `Follow` starts with, or to the end of the window if none can follow.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_before<U: Alphabet<Symbol = S>, Follow: FirstSet<U>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Piece<'r, S> {
        shareable!({
            if const { !Follow::FACTS.reads } {
                return self.scan_to_end();
            }
            let start = self.rest;
            let then = loop {
                self.advance(self.non_starters::<U, Follow>(scope));
                match self.sees::<U, Follow>(lookahead, scope) {
                    Ok(false) if !self.rest.is_empty() => self.advance(1),
                    Ok(false) if self.boundary == Boundary::Max && !self.ahead().0.is_empty() => {
                        break ScanEnd::Reached(Boundary::Max);
                    }
                    Ok(_) => break ScanEnd::Done,
                    Err(Stop::Pending) => break ScanEnd::Reached(Boundary::More),
                    Err(_) => break ScanEnd::Stopped(Stop::Fail),
                }
            };
            let len = start.len() - self.rest.len();
            self.rest = start;
            self.piece(len, 0, then, Text::NONE)
        })
    }
}

/// Of what comes instead it gives the first symbol, which alone is in view wherever the input is cut.
#[cold]
#[inline(never)]
fn no_variant<U: Alphabet>(offset: u64, expected: &'static str, next: Option<&U::Symbol>) -> Error {
    let found = next.and_then(|next| match U::char(next) {
        Some(next) => Some(Fact::Char(next)),
        None => U::byte(next).map(|byte| Fact::Number { magnitude: byte.into(), is_negative: false, width: 1 }),
    });
    Error::new(ErrorKind::NoVariant, offset, expected).knowing(found.unwrap_or(Fact::Closed))
}
