//! Finding the next piece of a run of symbols.
//!
//! A scanner looks and returns one `Piece`, without moving. The caller stores the piece, shows it to hooks and
//! then commits it. A store's error therefore comes before the scanner's, wherever the input was cut.

use crate::config::{FAST_PATHS, SMALL_TOKENS, VECTOR_SCANS};
use crate::engine::base::{Alphabet, Budget, Len, Mode, OptionalLen, Pos, Scope, Step, Stop, cold, shareable};
use crate::engine::cursor::{Boundary, Input};
use crate::engine::token::{Class, Pattern, Token, Walk};
use crate::error::Text;
use crate::{ByteOrder, ErrorKind};

/// Looking this far in vain is part of matching; anything further counts as backtracking.
pub(crate) const FREE_OVERSHOOT: usize = 32;

/// How far before the cursor a scan may start. Further back, the blocks that it reads in vain cost more than it gains.
const LONGEST_HEAD_START: usize = 32;

#[must_use]
pub struct Piece<'r, S> {
    pub symbols: &'r [S],
    /// What is left once they, and any delimiter, are consumed.
    pub(crate) rest: &'r [S],
    pub(crate) then: ScanEnd,
    pub(crate) expected: Text,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum ScanEnd {
    Done,
    Reached(Boundary),
    Mismatch,
    /// The limit on backtracking was met.
    Spent,
    /// If it is a failure, the session's error is set.
    Stopped(Stop),
}

impl<'r, S> Piece<'r, S> {
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn done((symbols, rest): (&'r [S], &'r [S])) -> Self {
        Self { symbols, rest, then: ScanEnd::Done, expected: Text::NONE }
    }

    /// The first `len` of these symbols.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn first(all: &'r [S], len: usize, then: ScanEnd, expected: Text) -> Self {
        let (symbols, rest) = all.split_at_checked(len).unwrap_or((all, &[]));
        Self { symbols, rest, then, expected }
    }
}

/// The memory of a match under way.
#[derive(Default, Clone, Copy)]
pub struct Scan {
    pub(crate) state: Len,
    /// Symbols past the cursor that the token has already seen.
    pub(crate) seen: Len,
    /// The length of its longest match from the cursor.
    best: OptionalLen,
}
saved!(Scan as "Scan" { state, seen, best });

impl Scan {
    pub(crate) const NEW: Self = Self { state: 0, seen: 0, best: OptionalLen(0) };

    #[inline(always)]
    pub(crate) fn without_match(state: Len, seen: Len) -> Self {
        Self { state, seen, best: OptionalLen::new(None) }
    }

    /// Goes on with a token that starts at `symbols[0]`.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn resume<U: Alphabet>(&mut self, token: &Token<'_>, symbols: &[U::Symbol], order: ByteOrder) -> Walk {
        let mut walk = token.walk::<U>(&mut self.state, symbols, self.seen as usize, order);
        walk.matched = walk.matched.or(self.best.get().filter(|&len| len <= walk.reached));
        self.seen = walk.reached as Len;
        self.best = OptionalLen::new(walk.matched);
        walk
    }
}

/// Counts symbols that were looked at in vain and will be read again.
#[cfg_attr(fast, inline(always))]
pub(crate) fn overshoot(budget: &mut Budget, from: Pos, wasted: usize) -> bool {
    wasted <= FREE_OVERSHOOT || budget.reread(from.wrapping_add(wasted as Pos), wasted as Pos)
}

impl<'r, S, M: Mode> Input<'r, '_, S, M> {
    /// The first `len` symbols in view, cut down to what may be consumed.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn piece(&self, len: usize, skip: usize, then: ScanEnd, expected: Text) -> Piece<'r, S> {
        // With no more input in view, a token that is still short of a match has already failed at the maximum.
        match self.rest.split_at_checked(len).and_then(|(symbols, rest)| Some((symbols, rest.get(skip..)?))) {
            Some((symbols, rest))
                if then != ScanEnd::Mismatch || !rest.is_empty() || self.boundary != Boundary::Max =>
            {
                Piece { symbols, rest, then, expected }
            }
            _ => {
                cold();
                Piece::first(self.rest, len, ScanEnd::Reached(Boundary::Max), expected)
            }
        }
    }

    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn commit(&mut self, piece: Piece<'r, S>) -> Step {
        shareable!({
            self.rest = piece.rest;
            match piece.then {
                ScanEnd::Done => Ok(()),
                ScanEnd::Stopped(stop) => Err(stop),
                then => Err(self.stop_at(then, piece.expected)),
            }
        })
    }

    #[cfg_attr(fast, inline(always))]
    fn stop_at(&mut self, then: ScanEnd, expected: Text) -> Stop {
        cold();
        match then {
            ScanEnd::Reached(boundary) => self.stop_at_boundary(boundary, expected),
            ScanEnd::Spent => self.spent(),
            _ => self.fail(ErrorKind::Mismatch, expected),
        }
    }

    /// Everything up to the end of the window.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_to_end(&self) -> Piece<'r, S> {
        if self.boundary == Boundary::End {
            return Piece::first(self.rest, self.rest.len(), ScanEnd::Done, Text::NONE);
        }
        let (ahead, boundary) = self.ahead();
        let then = if boundary == Boundary::End { ScanEnd::Done } else { ScanEnd::Reached(boundary) };
        self.piece(ahead.len(), 0, then, Text::new("more bytes"))
    }

    /// Everything up to this offset.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_to(&self, end: Pos) -> Piece<'r, S> {
        match self.split_at(end) {
            Some(split) => Piece::done(split),
            None if end < self.end => Piece::done((&[], self.rest)),
            None => Piece::first(self.rest, self.rest.len(), ScanEnd::Reached(self.boundary), Text::new("more bytes")),
        }
    }

    /// The token and what is after it, if it is fixed, all here and matches.
    #[cfg_attr(fast, inline(always))]
    fn split_fixed<U: Alphabet<Symbol = S>>(
        &self,
        state: Len,
        token: &Token<'_>,
        order: ByteOrder,
    ) -> Option<(&'r [S], &'r [S])> {
        if !FAST_PATHS || !(M::WHOLE || state == 0) {
            return None;
        }
        let split = self.rest.split_at_checked(token.width()? as usize)?;
        let bytes = U::bytes(split.0)?;
        let matches = match token.pattern {
            Pattern::Literal(literal) => bytes == literal,
            Pattern::Nocase(literal) => bytes.eq_ignore_ascii_case(literal),
            Pattern::Set(set) => bytes.iter().all(|&byte| set.contains(byte)),
            _ => bytes.iter().enumerate().all(|(index, &byte)| token.spelled(index, order) == Some(byte)),
        };
        matches.then_some(split)
    }

    /// A token that never looks past its own end: a literal, or one symbol of a set.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_fixed<U: Alphabet<Symbol = S>>(
        &self,
        state: &mut Len,
        token: &Token<'_>,
        scope: Scope,
    ) -> Piece<'r, S> {
        shareable!({
            if let Some(split) = self.split_fixed::<U>(*state, token, scope.order) {
                return Piece::done(split);
            }
            cold();
            self.scan_fixed_slowly::<U>(state, token, scope)
        })
    }

    #[cfg_attr(fast, inline(always))]
    fn scan_fixed_slowly<U: Alphabet<Symbol = S>>(
        &self,
        state: &mut Len,
        token: &Token<'_>,
        scope: Scope,
    ) -> Piece<'r, S> {
        let walk;
        (*state, walk) = walk_slowly::<U>(token, *state, self.rest, scope.order);
        let then = match walk {
            Walk { matched: Some(_), .. } => ScanEnd::Done,
            Walk { alive: true, .. } => ScanEnd::Reached(self.boundary),
            Walk { .. } => ScanEnd::Mismatch,
        };
        Piece::first(self.rest, walk.reached, then, token.text)
    }

    #[cfg_attr(fast, inline(always))]
    pub fn expect<U: Alphabet<Symbol = S>>(&mut self, state: &mut Len, token: &Token<'_>, scope: Scope) -> Step {
        shareable!({
            if let Some((_, rest)) = self.split_fixed::<U>(*state, token, scope.order) {
                self.rest = rest;
                return Ok(());
            }
            cold();
            let piece = self.scan_fixed_slowly::<U>(state, token, scope);
            self.commit(piece)
        })
    }

    /// A token that matches nothing but the empty string.
    #[inline]
    pub fn scan_nothing(&self) -> Piece<'r, S> {
        Piece::done((&[], self.rest))
    }

    /// The visible symbols from the first on that is not in `class`, if there is one.
    ///
    /// A vector scan cannot load before it knows where to start, so one that follows another waits for its result. Text
    /// after a word, like a value after its name, is therefore scanned from the word's start, and both scans overlap. If
    /// that stops before the cursor, it starts again from there.
    #[cfg_attr(fast, inline(always))]
    fn after_run<U: Alphabet<Symbol = S>>(&mut self, class: &Class) -> Option<&'r [S]> {
        let view = self.view();
        let end = self.end;
        let last_block = || U::bytes(view.between(end.wrapping_sub(16), end))?.first_chunk();
        match self.from_word.get_mut() {
            Some(from_word) if class.is_word() => *from_word = Some(self.rest),
            Some(from_word) if class.is_text() => {
                // Each doubt is a branch, so the processor need not wait to know where the cursor is.
                if let Some(from_word) = from_word.take()
                    && from_word.as_ptr_range().end == self.rest.as_ptr_range().end
                    && from_word.len().wrapping_sub(self.rest.len()) <= LONGEST_HEAD_START
                {
                    let rest = class.after_run::<U>(from_word, last_block)?;
                    if rest.len() <= self.rest.len() {
                        return Some(rest);
                    }
                }
            }
            _ => {}
        }
        class.after_run::<U>(self.rest, last_block)
    }

    /// A token that may end at any symbol that it has taken, once it may end at all: a run of a class.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_run<U: Alphabet<Symbol = S>>(
        &mut self,
        state: &mut Len,
        token: &Token<'_>,
        scope: Scope,
    ) -> Piece<'r, S> {
        shareable!({
            let walk = if let (true, Pattern::Run(class, at_least_one)) = (FAST_PATHS && U::BYTES, token.pattern) {
                let symbols = self.rest;
                let may_be_empty = !at_least_one || (!M::WHOLE && *state != 0);
                if let Some(rest) = self.after_run::<U>(class) {
                    if let Some(symbols) = symbols.get(..symbols.len().wrapping_sub(rest.len()))
                        && (may_be_empty || !symbols.is_empty())
                    {
                        return Piece::done((symbols, rest));
                    }
                    cold();
                    return Piece::first(symbols, 0, ScanEnd::Mismatch, token.text);
                }
                let matched = may_be_empty || !symbols.is_empty();
                *state = matched.into();
                if !M::WHOLE && self.boundary == Boundary::More {
                    let rest = symbols.split_at(symbols.len()).1;
                    return Piece { symbols, rest, then: ScanEnd::Reached(Boundary::More), expected: Text::NONE };
                }
                Walk { reached: symbols.len(), matched: matched.then_some(symbols.len()), alive: true }
            } else {
                token.walk::<U>(state, self.rest, 0, scope.order)
            };
            cold();
            let (ahead, boundary) = self.ahead();
            let then = match (walk.matched, ahead.get(walk.reached)) {
                (None, _) if walk.alive => ScanEnd::Reached(self.boundary),
                (None, _) => ScanEnd::Mismatch,
                (Some(_), Some(next)) if token.advance_by::<U>(*state, next, scope.order).is_some() => {
                    ScanEnd::Reached(Boundary::Max)
                }
                (Some(_), None) if boundary != Boundary::End => ScanEnd::Reached(boundary),
                (Some(_), _) => ScanEnd::Done,
            };
            Piece::first(self.rest, walk.reached, then, token.text)
        })
    }

    /// The longest match of any token. Only what lies past the last match so far is held back.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_token<U: Alphabet<Symbol = S>>(
        &mut self,
        scan: &mut Scan,
        token: &Token<'_>,
        scope: Scope,
    ) -> Piece<'r, S> {
        shareable!({
            if let (true, Pattern::Automaton(automaton)) = (FAST_PATHS && (M::WHOLE || scan.state == 0), token.pattern)
                && let Some(rest) = automaton.after_word::<U>(self.rest)
                && let Some(symbols) = self.rest.get(..self.rest.len().wrapping_sub(rest.len()))
            {
                return Piece::done((symbols, rest));
            }
            let (ahead, boundary) = self.ahead();
            let walk = scan.resume::<U>(token, ahead, scope.order);
            let (len, then) = match walk.matched {
                Some(len) if walk.alive && boundary != Boundary::End => {
                    // The match so far is consumed, so it ends at the cursor.
                    scan.seen = (walk.reached - len) as Len;
                    scan.best = OptionalLen::new(Some(0));
                    (len, ScanEnd::Reached(boundary))
                }
                Some(len) => {
                    let from = self.position().wrapping_add(len as Pos);
                    (
                        len,
                        if overshoot(self.session.budget, from, walk.reached - len) {
                            ScanEnd::Done
                        } else {
                            ScanEnd::Spent
                        },
                    )
                }
                None if walk.alive => {
                    scan.seen = 0;
                    (walk.reached, ScanEnd::Reached(self.boundary))
                }
                None => (walk.reached, ScanEnd::Mismatch),
            };
            self.piece(len, 0, then, token.text)
        })
    }

    /// Everything up to the first match of `token`, or with `or_end` up to the end of the window.
    #[cfg_attr(fast, inline(always))]
    pub fn scan_until<U: Alphabet<Symbol = S>>(
        &mut self,
        scan: &mut Scan,
        token: &Token<'_>,
        scope: Scope,
        including: bool,
        or_end: bool,
    ) -> Piece<'r, S> {
        shareable!({
            let found = |input: &Self, at: usize, len: usize| {
                let (len, skip) = if including { (at + len, 0) } else { (at, len) };
                input.piece(len, skip, ScanEnd::Done, token.text)
            };
            // A literal that must be found has no use for what lies past a maximum size.
            let (symbols, boundary) =
                if token.is_literal() && !or_end { (self.rest, self.boundary) } else { self.ahead() };
            let mut at = 0;
            loop {
                if scan.seen == 0 {
                    at += candidate::<U>(token, symbols.get(at..).unwrap_or_default(), scope.order);
                    if FAST_PATHS
                        && let (Some(bytes), Pattern::Literal(literal)) = (U::bytes(symbols), token.pattern)
                        && literal.len() <= FREE_OVERSHOOT
                        && bytes.get(at..at + literal.len()) == Some(literal)
                    {
                        return found(self, at, literal.len());
                    }
                }
                let walk = scan.resume::<U>(token, symbols.get(at..).unwrap_or_default(), scope.order);
                if walk.alive && boundary != Boundary::End {
                    let must_go_on =
                        self.boundary == Boundary::Max && !or_end && walk.matched.is_none() && at >= self.rest.len();
                    return self.piece(
                        at,
                        0,
                        ScanEnd::Reached(if must_go_on { Boundary::Max } else { boundary }),
                        token.text,
                    );
                }
                if let Some(len) = walk.matched {
                    return found(self, at, len);
                }
                if at >= symbols.len() {
                    return self.piece(
                        at,
                        0,
                        if or_end { ScanEnd::Done } else { ScanEnd::Reached(self.boundary) },
                        token.text,
                    );
                }
                let from = self.position().wrapping_add(at as Pos);
                if !overshoot(self.session.budget, from, walk.reached) {
                    return self.piece(at, 0, ScanEnd::Spent, token.text);
                }
                *scan = Scan::default();
                at += 1;
            }
        })
    }

    /// One symbol of a user's own type that passes `test`.
    #[inline]
    pub fn scan_symbol(&self, test: impl FnOnce(&S) -> bool, expected: &'static str) -> Piece<'r, S> {
        let (len, then) = match self.rest.first() {
            Some(symbol) if test(symbol) => (1, ScanEnd::Done),
            Some(_) => (0, ScanEnd::Mismatch),
            None => (0, ScanEnd::Reached(self.boundary)),
        };
        self.piece(len, 0, then, Text::new(expected))
    }

    /// Everything up to the first symbol of a user's own type that passes `test`.
    #[inline]
    pub fn scan_until_symbol(
        &self,
        test: impl FnMut(&S) -> bool,
        expected: &'static str,
        including: bool,
        or_end: bool,
    ) -> Piece<'r, S> {
        let expected = Text::new(expected);
        match self.rest.iter().position(test) {
            Some(at) => self.piece(at + usize::from(including), usize::from(!including), ScanEnd::Done, expected),
            None if or_end => self.scan_to_end(),
            None => self.piece(self.rest.len(), 0, ScanEnd::Reached(self.boundary), expected),
        }
    }

    /// The end of the window, as a token.
    #[inline]
    pub fn scan_end(&self) -> Piece<'r, S> {
        let then = match self.ahead() {
            ([_, ..], _) => ScanEnd::Mismatch,
            (_, Boundary::End) => ScanEnd::Done,
            (_, boundary) => ScanEnd::Reached(boundary),
        };
        Piece::first(self.rest, 0, then, Text::new("the end"))
    }
}

/// The shared path for a token that a chunk cuts or that does not match.
#[inline(never)]
fn walk_slowly<U: Alphabet>(token: &Token<'_>, mut state: Len, symbols: &[U::Symbol], order: ByteOrder) -> (Len, Walk) {
    let walk = token.walk::<U>(&mut state, symbols, 0, order);
    (state, walk)
}

/// The index of the first symbol at which `token` may start.
#[cfg_attr(fast, inline(always))]
pub(super) fn candidate<U: Alphabet>(token: &Token<'_>, symbols: &[U::Symbol], order: ByteOrder) -> usize {
    if token.matches_empty() || SMALL_TOKENS {
        return 0;
    }
    let found = match (U::bytes(symbols), token.spelled(0, order), token.pattern) {
        (Some(bytes), Some(first), Pattern::Nocase(_)) => {
            memchr::memchr2(first.to_ascii_lowercase(), first.to_ascii_uppercase(), bytes)
        }
        (Some(bytes), Some(first), _) => find_byte(first, bytes),
        _ => symbols.iter().position(|symbol| token.advance_by::<U>(0, symbol, order).is_some()),
    };
    found.unwrap_or(symbols.len())
}

/// Most delimiters are near, where one inline block is faster than the call that pays on long input.
#[cfg_attr(fast, inline(always))]
fn find_byte(wanted: u8, bytes: &[u8]) -> Option<usize> {
    if VECTOR_SCANS && let Some(block) = bytes.first_chunk::<16>() {
        let hits = wide::u8x16::from(*block).simd_eq(wide::u8x16::splat(wanted)).to_bitmask();
        if hits != 0 {
            return Some(hits.trailing_zeros() as usize);
        }
    }
    memchr::memchr(wanted, bytes)
}
