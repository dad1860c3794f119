//! Which candidate's token comes next: a table by first byte, and where that does not decide, each token in turn.
//!
//! The longest match wins; on a tie a literal, then the earlier candidate. With no match the fallback is taken.
//! Where there is no fallback and only one candidate can start with the next symbol, that one is taken at once
//! and reports its own mismatch.

use core::marker::PhantomData;

use super::{Candidates, FREE_OVERSHOOT, LookaheadPhase, LookaheadProgress, Scan, overshoot};
use crate::ByteOrder;
use crate::engine::base::{Alphabet, Budget, Bytes, Len, Pos};
use crate::engine::cursor::Boundary;
use crate::engine::facts::{CUT, Facts, FirstToken, MOST_TOKENS, NONE, count, flatten};
use crate::engine::token::{Pattern, Token};

/// In a dispatch table: this byte does not decide.
pub(crate) const UNDECIDED: u16 = u16::MAX - 2;

/// What trying each token in turn needs, and no more of the facts, which would otherwise be linked.
pub(crate) struct Lookahead {
    entries: &'static [FirstToken],
    ignoring: Option<&'static Token<'static>>,
    fallback: Option<u16>,
}

pub(crate) struct Table<U, C>(PhantomData<(U, C)>);

impl<U: Alphabet, C: Candidates<U>> Table<U, C> {
    // The length of an array cannot depend on a generic constant. Only the size that is chosen gets linked.
    const ENTRIES: &'static [FirstToken] = {
        let all: &[FirstToken] = match count(C::ALL) {
            0..=1 => &const { flatten::<1>(C::ALL, 0) },
            2 => &const { flatten::<2>(C::ALL, 1) },
            3..=4 => &const { flatten::<4>(C::ALL, 2) },
            5..=16 => &const { flatten::<16>(C::ALL, 4) },
            17..=128 => &const { flatten::<128>(C::ALL, 16) },
            129..=MOST_TOKENS => &const { flatten::<MOST_TOKENS>(C::ALL, 128) },
            _ => &[],
        };
        if all.is_empty() { all } else { all.split_at(count(C::ALL)).0 }
    };
    pub(crate) const LOOKAHEAD: &'static Lookahead =
        &Lookahead { entries: Self::ENTRIES, ignoring: Facts::choice(C::ALL).ignoring, fallback: C::FALLBACK };
    pub(crate) const DISPATCH: &'static [u16; 256] = &Self::LOOKAHEAD.dispatch();
}

pub(crate) enum Decision {
    Chosen(u16),
    Wait,
    Spent,
}

impl Lookahead {
    /// For each first byte, the candidate that it decides for, or `NONE`, or `UNDECIDED`.
    const fn dispatch(&self) -> [u16; 256] {
        let mut table = [NONE; 256];
        // Some token is complete after this one byte, so the fallback cannot win.
        let mut sure = [false; 256];
        let mut left = self.entries;
        while let [entry, rest @ ..] = left {
            // The first byte of a number is not settled while its byte order is known only at run time.
            let (order, settled) = match entry.order {
                Some(order) => (order, true),
                None => (ByteOrder::Big, !matches!(entry.token.pattern, Pattern::Number(_, 2..))),
            };
            let (mut byte, end) = match (entry.token.pattern, entry.token.spelled(0, order)) {
                (Pattern::Nocase(_), _) | (_, None) => (0, 256),
                (_, Some(first)) => (first as usize, first as usize + 1),
            };
            if let (false, Some(first)) = (settled, entry.token.spelled(0, ByteOrder::Little)) {
                table[first as usize] = UNDECIDED;
            }
            while byte < end {
                if let Some(state) = entry.token.advance(0, byte as u8, order) {
                    let alone = settled && (table[byte] == NONE || table[byte] == entry.candidate);
                    table[byte] = if alone { entry.candidate } else { UNDECIDED };
                    sure[byte] |= entry.token.accepts(state);
                }
                byte += 1;
            }
            left = rest;
        }
        let mut byte = 0;
        while byte < 256 {
            let is_ignored =
                matches!(self.ignoring, Some(token) if token.advance(0, byte as u8, ByteOrder::Big).is_some());
            table[byte] = match (table[byte], self.fallback) {
                (NONE, _) if is_ignored => UNDECIDED,
                (NONE, Some(fallback)) => fallback,
                (only, Some(fallback)) if only != fallback && !sure[byte] => UNDECIDED,
                (only, _) => only,
            };
            byte += 1;
        }
        table
    }

    /// The one candidate that can start with `symbol` after so many blanks, or `NONE`, or `UNDECIDED`.
    pub(crate) fn starter<U: Alphabet>(&self, blanks: Len, symbol: &U::Symbol, order: ByteOrder) -> u16 {
        let starts = |entry: &&FirstToken| {
            entry.may_follow(blanks) && entry.token.advance_by::<U>(0, symbol, entry.order.unwrap_or(order)).is_some()
        };
        let merge = |only, entry: &FirstToken| {
            if only == NONE || only == entry.candidate { entry.candidate } else { UNDECIDED }
        };
        self.entries.iter().filter(starts).fold(NONE, merge)
    }

    /// Goes on with a choice among `symbols`, which start at `position` on every call.
    #[inline(never)]
    pub(crate) fn decide<U: Alphabet>(
        &self,
        progress: &mut LookaheadProgress,
        (symbols, boundary): (&[U::Symbol], Boundary),
        order: ByteOrder,
        (budget, position): (&mut Budget, Pos),
    ) -> Decision {
        let ends = boundary == Boundary::End;
        let without_symbol = |blanks| if ends { self.at_end(blanks) } else { Decision::Wait };
        if progress.phase == LookaheadPhase::Start {
            let Some(first) = symbols.first() else { return without_symbol(0) };
            let may_be_ignored = self.ignoring.is_some() && self.starter::<U>(0, first, order) == NONE;
            progress.phase = if may_be_ignored { LookaheadPhase::Ignoring } else { LookaheadPhase::FirstSymbol };
        }
        if let (LookaheadPhase::Ignoring, Some(ignoring)) = (progress.phase, self.ignoring) {
            let walk = progress.scan.resume::<U>(ignoring, symbols, order);
            if walk.alive && !ends {
                return Decision::Wait;
            }
            if !overshoot(budget, position, walk.reached) {
                return Decision::Spent;
            }
            progress.ignored = walk.matched.unwrap_or(0) as Len;
            progress.scan = Scan::default();
            progress.phase = LookaheadPhase::FirstSymbol;
        }
        let symbols = symbols.get(progress.ignored as usize..).unwrap_or_default();
        if progress.phase == LookaheadPhase::FirstSymbol {
            let Some(first) = symbols.first() else { return without_symbol(progress.ignored) };
            match self.starter::<U>(progress.ignored, first, order) {
                NONE => return Decision::Chosen(self.fallback.unwrap_or(NONE)),
                only if only != UNDECIDED && self.fallback.is_none_or(|fallback| fallback == only) => {
                    return Decision::Chosen(only);
                }
                _ => progress.phase = LookaheadPhase::Tokens,
            }
        }
        while let Some([entry, later @ ..]) = self.entries.get(usize::from(progress.current)..) {
            if !entry.may_follow(progress.ignored) {
                progress.current += 1;
                continue;
            }
            let walk = progress.scan.resume::<U>(entry.token, symbols, entry.order.unwrap_or(order));
            let len = walk.matched.unwrap_or(0);
            let wins = len > 0
                && self.best(progress).is_none_or(|best| rank(entry, len) > rank(best, progress.longest as usize));
            let may_overtake = |other: &FirstToken| {
                let starts = |first| other.token.advance_by::<U>(0, first, other.order.unwrap_or(order)).is_some();
                other.candidate != entry.candidate
                    && other.token.width().is_none_or(|width| rank(other, width as usize) > rank(entry, len))
                    && symbols.first().is_some_and(starts)
            };
            // A leader that cannot be overtaken need not be matched to its end. `contest_reach` counts on that.
            if wins && !later.iter().any(may_overtake) {
                return Decision::Chosen(entry.candidate);
            }
            if walk.alive && !ends {
                return Decision::Wait;
            }
            if !overshoot(budget, position, walk.reached) {
                return Decision::Spent;
            }
            if wins {
                progress.best = progress.current;
                progress.longest = len as Len;
            }
            progress.cut |= walk.alive;
            progress.scan = Scan::default();
            progress.current += 1;
        }
        let chosen = self.best(progress).map(|best| best.candidate).or(self.fallback);
        Decision::Chosen(chosen.unwrap_or(if progress.cut { CUT } else { NONE }))
    }

    #[inline]
    fn best(&self, progress: &LookaheadProgress) -> Option<&FirstToken> {
        self.entries.get(usize::from(progress.best)).filter(|_| progress.longest > 0)
    }

    /// The choice, if every token is settled within these bytes and one matches. It keeps no state, and looks no
    /// further than is free of charge.
    #[inline(never)]
    pub(crate) fn decide_within(&self, bytes: &[u8; FREE_OVERSHOOT], order: ByteOrder) -> Option<u16> {
        let mut best = None;
        let mut best_rank = NO_MATCH;
        for entry in self.entries {
            let len = match entry.token.pattern {
                Pattern::Literal(literal) if literal.first() != bytes.first() => continue,
                Pattern::Literal(literal) if bytes.get(..literal.len())?.iter().eq(literal) => literal.len(),
                Pattern::Literal(_) => continue,
                _ if entry.token.advance(0, bytes[0], entry.order.unwrap_or(order)).is_none() => continue,
                _ => {
                    let walk = entry.token.walk::<Bytes>(&mut 0, bytes, 0, entry.order.unwrap_or(order));
                    (!walk.alive).then_some(walk.matched.unwrap_or(0))?
                }
            };
            if rank(entry, len) > best_rank {
                best = Some(entry.candidate);
                best_rank = rank(entry, len);
            }
        }
        best
    }

    pub(crate) fn at_end(&self, blanks: Len) -> Decision {
        let by_token = self
            .entries
            .iter()
            .find(|entry| entry.token.is_end() && entry.may_follow(blanks))
            .map(|entry| entry.candidate);
        Decision::Chosen(by_token.or(self.fallback).unwrap_or(CUT))
    }
}

/// The highest rank of an empty match, which counts as none.
const NO_MATCH: usize = 2;

/// Orders matches: by length, and then by precedence.
#[inline(always)]
fn rank(entry: &FirstToken, len: usize) -> usize {
    3 * len + entry.token.precedence()
}
