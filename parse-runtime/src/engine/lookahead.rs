//! Choosing among candidates by the token that comes next.
//!
//! The longest match wins; on a tie a literal, then the earlier candidate. With no match the fallback is taken.
//! Where there is no fallback and only one candidate can start with the next symbol, that one is taken at once
//! and reports its own mismatch.

use core::marker::PhantomData;

use super::describe::{Describe, Full, Lead, fields_start};
use super::facts::{Facts, Node};
use super::input::{Edge, cold};
use super::scan::{Piece, Scan, Sequel, overshoot};
use super::{Alphabet, Budget, Input, Len, Mode, Pos, Scope, Step, Stop, Text, Token};
use crate::{ByteOrder, ErrorKind};

/// No candidate.
pub const NONE: u16 = u16::MAX;
/// No candidate, and the input ends where one might have matched.
pub const CUT: u16 = u16::MAX - 1;
/// In a dispatch table: this byte does not decide.
const CONTESTED: u16 = u16::MAX - 2;
pub(super) const MOST_TOKENS: usize = 2048;

pub trait Candidates<U: Alphabet> {
    const ALL: &'static [Facts];
    /// What is taken when no token matches. It may be `NONE`, where that is no error.
    const FALLBACK: Option<u16>;

    fn starts(index: usize, symbol: &U::Symbol) -> bool;
}

/// An enum's variants. The first that need not start with a token is the fallback.
pub struct Variants<T>(PhantomData<T>);

impl<U: Alphabet, T: Describe<U, Full>> Candidates<U> for Variants<T> {
    const ALL: &'static [Facts] = T::FACTS.body();
    const FALLBACK: Option<u16> = fallback(T::FACTS.body());

    #[inline]
    fn starts(index: usize, symbol: &U::Symbol) -> bool {
        T::FACTS.body().get(index).is_some_and(|variant| variant.tokens > 0)
            && fields_start::<U, Full, T>(index, 0, symbol)
    }
}

pub(super) const fn fallback(variants: &[Facts]) -> Option<u16> {
    let (mut index, mut empty) = (0, None);
    while index < variants.len() {
        if variants[index].opaque {
            return Some(index as u16);
        }
        if variants[index].empty && empty.is_none() {
            empty = Some(index as u16);
        }
        index += 1;
    }
    empty
}

/// Whether `L` starts here: 0 or `NONE`.
pub struct Only<L>(PhantomData<L>);

impl<U: Alphabet, L: Lead<U>> Candidates<U> for Only<L> {
    const ALL: &'static [Facts] = &[L::FACTS];
    const FALLBACK: Option<u16> = Some(NONE);

    #[inline]
    fn starts(_: usize, symbol: &U::Symbol) -> bool {
        L::starts(symbol)
    }
}

/// Whether what follows starts here (0) or another element does (1).
pub struct Either<Follow, Element>(PhantomData<(Follow, Element)>);

impl<U: Alphabet, Follow: Lead<U>, Element: Lead<U>> Candidates<U> for Either<Follow, Element> {
    const ALL: &'static [Facts] = &[Follow::FACTS, Element::FACTS];
    const FALLBACK: Option<u16> = if Element::FACTS.opaque {
        Some(1)
    } else if Follow::FACTS.empty {
        Some(0)
    } else {
        None
    };

    #[inline]
    fn starts(index: usize, symbol: &U::Symbol) -> bool {
        if index == 0 { Follow::starts(symbol) } else { Element::starts(symbol) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub token: &'static Token<'static>,
    pub candidate: u16,
    /// The byte order, where a unit on the way to the token sets one.
    pub order: Option<ByteOrder>,
}

const UNUSED: Entry = Entry { token: &Token::new(super::Pattern::End, ""), candidate: NONE, order: None };

pub(super) const fn count(candidates: &[Facts]) -> usize {
    let (mut total, mut left) = (0_usize, candidates);
    while let [candidate, rest @ ..] = left {
        (total, left) = (total.saturating_add(candidate.tokens as usize), rest);
    }
    total
}

/// The first tokens of all candidates, in order, if there are more than `least` and at most `N`.
pub(super) const fn flatten<const N: usize>(candidates: &[Facts], least: usize) -> [Entry; N] {
    const fn gather(facts: &Facts, template: Entry, entries: &mut [Entry], len: &mut usize) {
        let template = if facts.order.is_some() { Entry { order: facts.order, ..template } } else { template };
        match facts.node {
            _ if facts.tokens == 0 => {}
            Node::None => {}
            Node::Token(token) => (entries[*len], *len) = (Entry { token, ..template }, *len + 1),
            Node::Sequence | Node::Choice => {
                let mut parts = facts.parts;
                while let [part, rest @ ..] = parts {
                    gather(part, template, entries, len);
                    parts = if part.empty || matches!(facts.node, Node::Choice) { rest } else { &[] };
                }
            }
        }
    }

    let (mut entries, mut len, mut index) = ([UNUSED; N], 0, 0);
    let total = count(candidates);
    while total > least && total <= N && index < candidates.len() {
        gather(&candidates[index], Entry { candidate: index as u16, ..UNUSED }, &mut entries, &mut len);
        index += 1;
    }
    entries
}

/// What the contested path needs, and no more of the facts, which would otherwise be linked.
pub(super) struct Contest {
    entries: &'static [Entry],
    ignoring: Option<&'static Token<'static>>,
    fallback: Option<u16>,
}

struct Table<U, C>(PhantomData<(U, C)>);

impl<U: Alphabet, C: Candidates<U>> Table<U, C> {
    // The length of an array cannot depend on a generic constant. Only the size that is chosen gets linked.
    const ENTRIES: &'static [Entry] = {
        let all: &[Entry] = match count(C::ALL) {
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
    const CONTEST: &'static Contest =
        &Contest { entries: Self::ENTRIES, ignoring: Facts::choice(C::ALL).ignoring, fallback: C::FALLBACK };
    const DISPATCH: &'static [u16; 256] = &Self::CONTEST.dispatch();
}

/// The memory of a choice under way. Most are settled by one symbol, and then it costs one store to set up.
#[derive(Default)]
pub struct Look(Option<Progress>);
saved!(Look { 0 });

impl Look {
    /// The state of a merged DFA, and how many symbols that has seen.
    #[inline(always)]
    pub(super) fn take_place(&mut self) -> (Len, Len) {
        self.0.take().map_or((0, 0), |progress| (progress.scan.state, progress.scan.seen))
    }

    #[inline(always)]
    pub(super) fn keep_place(&mut self, state: Len, seen: Len) {
        self.0 = Some(Progress { scan: Scan { state, seen, best: 0 }, ..Progress::default() });
    }
}

/// Tokens are tried one after another, so this is the same for any number.
#[derive(Default)]
struct Progress {
    scan: Scan,
    /// Ignored symbols before the token.
    blanks: Len,
    /// The length of the best match.
    longest: Len,
    /// 1 more than the index of the best match; 0 for none yet.
    best: u16,
    /// 0 at the start, 1 among blanks, 2 after them, then 3 more than the index of the entry being tried.
    phase: u16,
    cut: bool,
}
saved!(Progress { scan, blanks, longest, best, phase, cut });

enum Verdict {
    Chosen(u16),
    Wait,
    Spent,
}

impl Contest {
    const fn dispatch(&self) -> [u16; 256] {
        let mut table = [NONE; 256];
        let mut sure = [false; 256];
        let mut left = self.entries;
        while let [entry, rest @ ..] = left {
            let (order, settled) = match entry.order {
                Some(order) => (order, true),
                None => (ByteOrder::Big, !matches!(entry.token.pattern, super::Pattern::Number(_, 2..))),
            };
            let (mut byte, end) = match (entry.token.pattern, entry.token.spelled(0, order)) {
                (super::Pattern::Nocase(_), _) | (_, None) => (0, 256),
                (_, Some(first)) => (first as usize, first as usize + 1),
            };
            if let (false, Some(first)) = (settled, entry.token.spelled(0, ByteOrder::Little)) {
                table[first as usize] = CONTESTED;
            }
            while byte < end {
                if let Some(state) = entry.token.advance(0, byte as u8, order) {
                    let alone = settled && (table[byte] == NONE || table[byte] == entry.candidate);
                    table[byte] = if alone { entry.candidate } else { CONTESTED };
                    sure[byte] |= entry.token.accepts(state);
                }
                byte += 1;
            }
            left = rest;
        }
        let mut byte = 0;
        while byte < 256 {
            let blank = matches!(self.ignoring, Some(token) if token.advance(0, byte as u8, ByteOrder::Big).is_some());
            table[byte] = match (table[byte], self.fallback) {
                (NONE, _) if blank => CONTESTED,
                (NONE, Some(fallback)) => fallback,
                (only, Some(fallback)) if only != fallback && !sure[byte] => CONTESTED,
                (only, _) => only,
            };
            byte += 1;
        }
        table
    }

    /// The one candidate that can start with `symbol`, or `NONE`, or `CONTESTED`.
    fn starter<U: Alphabet>(&self, symbol: &U::Symbol, order: ByteOrder) -> u16 {
        let starts = |entry: &&Entry| entry.token.advance_by::<U>(0, symbol, entry.order.unwrap_or(order)).is_some();
        let merge =
            |only, entry: &Entry| if only == NONE || only == entry.candidate { entry.candidate } else { CONTESTED };
        self.entries.iter().filter(starts).fold(NONE, merge)
    }

    #[inline(never)]
    fn decide<U: Alphabet>(
        &self,
        look: &mut Progress,
        (symbols, edge): (&[U::Symbol], Edge),
        order: ByteOrder,
        (budget, position): (&mut Budget, Pos),
    ) -> Verdict {
        let ends = edge == Edge::End;
        let otherwise = |cut| Verdict::Chosen(self.fallback.unwrap_or(if cut { CUT } else { NONE }));
        if look.phase == 0 {
            let Some(first) = symbols.first() else { return if ends { self.at_end() } else { Verdict::Wait } };
            look.phase = if self.ignoring.is_some() && self.starter::<U>(first, order) == NONE { 1 } else { 2 };
        }
        if let (1, Some(ignoring)) = (look.phase, self.ignoring) {
            let walk = look.scan.resume::<U>(ignoring, symbols, order);
            if walk.alive && !ends {
                return Verdict::Wait;
            }
            if !overshoot(budget, position, walk.reached) {
                return Verdict::Spent;
            }
            (look.blanks, look.scan, look.phase) = (walk.matched.unwrap_or(0) as Len, Scan::default(), 2);
        }
        let symbols = symbols.get(look.blanks as usize..).unwrap_or_default();
        if look.phase == 2 {
            let Some(first) = symbols.first() else { return if ends { self.at_end() } else { Verdict::Wait } };
            match self.starter::<U>(first, order) {
                NONE => return otherwise(false),
                only if only != CONTESTED && self.fallback.is_none_or(|fallback| fallback == only) => {
                    return Verdict::Chosen(only);
                }
                _ => look.phase = 3,
            }
        }
        while let Some(entry) = self.entries.get(usize::from(look.phase.wrapping_sub(3))) {
            let walk = look.scan.resume::<U>(entry.token, symbols, entry.order.unwrap_or(order));
            let best = self.entries.get(usize::from(look.best).wrapping_sub(1));
            let wins = walk.matched.is_some_and(|len| {
                let breaks_tie = entry.token.is_literal() && best.is_some_and(|best| !best.token.is_literal());
                len > look.longest as usize || (len == look.longest as usize && breaks_tie)
            });
            // A leader with no rival left need not be matched to its end.
            let later = self.entries.get(usize::from(look.phase.wrapping_sub(3))..).unwrap_or_default();
            if wins && later.iter().all(|other| other.candidate == entry.candidate) {
                return Verdict::Chosen(entry.candidate);
            }
            if walk.alive && !ends {
                return Verdict::Wait;
            }
            if !overshoot(budget, position, walk.reached) {
                return Verdict::Spent;
            }
            if wins {
                (look.best, look.longest) = (look.phase - 2, walk.matched.unwrap_or(0) as Len);
            }
            (look.cut, look.scan, look.phase) = (look.cut | walk.alive, Scan::default(), look.phase + 1);
        }
        match self.entries.get(usize::from(look.best).wrapping_sub(1)) {
            Some(best) => Verdict::Chosen(best.candidate),
            None => otherwise(look.cut),
        }
    }

    /// The choice, if every token is settled within these bytes and one matches. It keeps no state, and looks no
    /// further than is free of charge.
    #[cfg(fast)]
    #[inline(never)]
    fn decide_within(&self, bytes: &[u8; super::scan::FREE_OVERSHOOT], order: ByteOrder) -> Option<u16> {
        let (mut best, mut rank) = (None, 1);
        for entry in self.entries {
            let len = match entry.token.pattern {
                super::Pattern::Literal(literal) if literal.first() != bytes.first() => continue,
                super::Pattern::Literal(literal) if bytes.get(..literal.len())?.iter().eq(literal) => literal.len(),
                super::Pattern::Literal(_) => continue,
                _ if entry.token.advance(0, bytes[0], entry.order.unwrap_or(order)).is_none() => continue,
                _ => {
                    let walk = entry.token.walk::<super::Bytes>(&mut 0, bytes, 0, entry.order.unwrap_or(order));
                    (!walk.alive).then_some(walk.matched.unwrap_or(0))?
                }
            };
            let own = 2 * len + usize::from(entry.token.is_literal());
            if own > rank {
                (best, rank) = (Some(entry.candidate), own);
            }
        }
        best
    }

    fn at_end(&self) -> Verdict {
        let by_token = self.entries.iter().find(|entry| entry.token.is_end()).map(|entry| entry.candidate);
        Verdict::Chosen(by_token.or(self.fallback).unwrap_or(CUT))
    }
}

impl<'r, S, M: Mode> Input<'r, '_, S, M> {
    /// The index of the candidate that comes next, or `NONE` or `CUT`. It consumes nothing.
    #[cfg_attr(fast, inline(always))]
    pub fn choose<U: Alphabet<Symbol = S>, C: Candidates<U>>(&mut self, look: &mut Look, scope: Scope) -> Step<u16> {
        if !U::TEXT {
            return self.choose_symbol::<U, C>();
        }
        if !cfg!(feature = "compact")
            && let Some(byte) = self.rest.first().and_then(U::byte)
        {
            let candidate = Table::<U, C>::DISPATCH[usize::from(byte)];
            if candidate != CONTESTED {
                return Ok(candidate);
            }
        }
        #[cfg(fast)]
        if let (None, Some(bytes)) = (&look.0, U::bytes(self.rest).and_then(<[u8]>::first_chunk))
            && let Some(candidate) = Table::<U, C>::CONTEST.decide_within(bytes, scope.order)
        {
            return Ok(candidate);
        }
        let (ahead, position) = (self.ahead(), self.position());
        // A copy, so that the caller's state need not be in memory for the sake of this path.
        let mut memory = look.0.take().unwrap_or_default();
        match Table::<U, C>::CONTEST.decide::<U>(&mut memory, ahead, scope.order, (self.session.budget, position)) {
            Verdict::Chosen(candidate) => Ok(candidate),
            Verdict::Wait => {
                look.0 = Some(memory);
                Err(self.halt(ahead.1, Text::NONE))
            }
            Verdict::Spent => Err(self.spent()),
        }
    }

    #[inline]
    fn choose_symbol<U: Alphabet<Symbol = S>, C: Candidates<U>>(&mut self) -> Step<u16> {
        match self.ahead() {
            ([symbol, ..], _) => {
                let found = (0..C::ALL.len()).find(|&index| C::starts(index, symbol));
                Ok(found.map(|index| index as u16).or(C::FALLBACK).unwrap_or(NONE))
            }
            (_, Edge::End) => match Table::<U, C>::CONTEST.at_end() {
                Verdict::Chosen(candidate) => Ok(candidate),
                Verdict::Wait | Verdict::Spent => Ok(CUT),
            },
            (_, edge) => Err(self.halt(edge, Text::NONE)),
        }
    }

    /// The error for a choice that found no variant.
    #[cfg_attr(fast, inline(always))]
    pub fn no_variant(&mut self, chosen: u16, expected: &'static str) -> Stop {
        cold();
        if chosen == CUT {
            return self.fail_at(ErrorKind::Truncated, self.end, Text::new(expected));
        }
        self.fail(ErrorKind::NoVariant, Text::new(expected))
    }

    /// Whether the token that `L` starts with comes next.
    #[cfg_attr(fast, inline(always))]
    pub fn sees<U: Alphabet<Symbol = S>, L: Lead<U>>(&mut self, look: &mut Look, scope: Scope) -> Step<bool> {
        Ok(self.choose::<U, Only<L>>(look, scope)? == 0)
    }

    /// `#[ahead]` and `#[not]` with a token.
    #[cfg_attr(fast, inline(always))]
    pub fn guard<U: Alphabet<Symbol = S>, L: Lead<U>>(
        &mut self,
        look: &mut Look,
        scope: Scope,
        wanted: bool,
        expected: &'static str,
    ) -> Step {
        if (L::FACTS.empty || self.sees::<U, L>(look, scope)?) == wanted {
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
    pub(crate) fn strangers<U: Alphabet<Symbol = S>, L: Lead<U>>(&self, scope: Scope) -> usize {
        if L::FACTS.opaque || L::FACTS.ignoring.is_some() {
            return 0;
        }
        let may_start = |symbol: &S| match U::byte(symbol) {
            Some(byte) if !cfg!(feature = "compact") => Table::<U, Only<L>>::DISPATCH[usize::from(byte)] != NONE,
            _ if U::TEXT => Table::<U, Only<L>>::CONTEST.starter::<U>(symbol, scope.order) != NONE,
            _ => L::starts(symbol),
        };
        self.rest.iter().position(may_start).unwrap_or(self.rest.len())
    }

    /// Everything up to the token that `Follow` starts with, or to the end of the window if none can follow.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_before<U: Alphabet<Symbol = S>, Follow: Lead<U>>(
        &mut self,
        look: &mut Look,
        scope: Scope,
    ) -> Piece<'r, S> {
        if !Follow::FACTS.reads {
            return self.scan_to_end();
        }
        let start = self.rest;
        let then = loop {
            self.advance(self.strangers::<U, Follow>(scope));
            match self.sees::<U, Follow>(look, scope) {
                Ok(false) if !self.rest.is_empty() => self.advance(1),
                Ok(false) if self.edge == Edge::Max && !self.ahead().0.is_empty() => break Sequel::Halt(Edge::Max),
                Ok(_) => break Sequel::Done,
                Err(Stop::Pending) => break Sequel::Halt(Edge::More),
                Err(_) => break Sequel::Stopped(Stop::Fail),
            }
        };
        let len = start.len() - self.rest.len();
        self.rest = start;
        self.piece(len, 0, then, Text::NONE)
    }
}
