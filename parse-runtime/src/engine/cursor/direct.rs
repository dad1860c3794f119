//! The cursor of the direct reader.
//!
//! The direct reader reads a value that lies wholly in one slice, in straight-line code and with no state. It gives the
//! value that the resumable machine would, or `None`. `None` is never wrong: it leaves no trace, and the machine then
//! reads the same input and says what is the matter.

use crate::engine::base::{BitOrder, Budget, FREE_BACKTRACKING, Len, VARIABLE};
use crate::engine::token::{Pattern, Token};
use crate::{ByteOrder, Limits};

/// In `Direct::missing`: the input goes on for an unknown length.
pub(super) const UNKNOWN: usize = usize::MAX;

pub struct Direct<'r, 'i, S> {
    /// What is here of the innermost window, or of the input.
    pub(super) rest: &'r [S],
    /// How many more symbols that window has, which have yet to come.
    pub(super) missing: usize,
    /// After a `None`: how many symbols must come before the machine could do anything but store them. It stays 0 for
    /// every other cause of `None`.
    pub(super) wanted: usize,
    pub(super) verdict: Verdict,
    pub(super) tail: Tail,
    pub(super) sizing: Sizing,
    /// The unit that is read next must fill what is left. It holds only until that unit reads a field.
    pub(crate) next_fills: bool,
    pub(crate) bits: DirectBits,
    pub(super) elements_left: usize,
    pub(super) stored_left: usize,
    /// How much more it may read again, and be sure that the machine would meet no limit. With 0 it goes back nowhere.
    pub(super) rereads_left: usize,
    /// The stream offset of a byte less its address, wrapping. `None` where the offsets are not known.
    pub(super) offset_base: Option<u64>,
    pub(crate) loan: &'i [u8],
}

/// What a `None` says about the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// Nothing: the machine may well succeed.
    Open,
    /// The machine refuses a token, a tag or a value before the cursor.
    Refused,
    /// The machine comes to the end of the window too early.
    Truncated,
}

/// Whether the innermost window has a `#[size]`, which is what `cx.remaining()` asks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sizing {
    Sized,
    Unsized,
    Unknown,
}

/// The place in a bit stream.
#[derive(Clone, Copy)]
pub struct DirectBits {
    /// How many bits of the next byte are read: less than 8.
    pub(crate) bit: u32,
    pub(crate) order: BitOrder,
    /// The `address` at which the outermost stream began.
    pub(crate) start: usize,
    /// The unit that is read next stands in a stream.
    pub(crate) next_is_inside: bool,
}

impl DirectBits {
    pub(super) const OUTSIDE: Self = Self { bit: 0, order: BitOrder::Msb0, start: 0, next_is_inside: false };
}

/// What a window hides.
pub struct Beyond<'r, S> {
    pub(super) rest: &'r [S],
    pub(super) missing: usize,
    pub(super) sizing: Sizing,
}

/// What lies after the symbols that a `Direct` is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tail {
    Nothing,
    Unknown,
    /// The same, and the caller wants to know how long it can wait. That takes reading the start of a window whose
    /// end is missing, which makes the code for all windows slower.
    Awaited,
    /// More of the zeros that follow a window with `zero_extend`.
    Zeros,
}

#[inline(always)]
pub fn demand(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl<'r, 'i, S> Direct<'r, 'i, S> {
    /// For a top-level unit. With `Tail::Nothing` the input is whole, and so starts at offset 0.
    #[inline(always)]
    pub(crate) fn new(rest: &'r [S], tail: Tail, loan: &'i [u8], limits: &Limits) -> Self {
        let fresh = Self { sizing: Sizing::Unsized, ..Self::within(rest, tail, loan, &Budget::new(limits, 0)) };
        // The machine carries what it may go back to, so all that is here must fit in the carry.
        let fits_carry = cfg!(feature = "alloc") && rest.len() < limits.most_carried();
        let rereads_left = usize::try_from(FREE_BACKTRACKING).unwrap_or(usize::MAX);
        match tail {
            Tail::Nothing => Self { rereads_left, ..fresh.at_offset(0) },
            Tail::Unknown if fits_carry => Self { rereads_left, ..fresh },
            Tail::Unknown | Tail::Awaited | Tail::Zeros => fresh,
        }
    }

    /// For a unit inside one that the machine reads.
    #[inline(always)]
    pub(crate) fn within(rest: &'r [S], tail: Tail, loan: &'i [u8], budget: &Budget) -> Self {
        let missing = if tail == Tail::Nothing { 0 } else { UNKNOWN };
        Self {
            rest,
            missing,
            wanted: 0,
            verdict: Verdict::Open,
            next_fills: false,
            tail,
            sizing: Sizing::Unknown,
            bits: DirectBits::OUTSIDE,
            elements_left: budget.elements_left(),
            stored_left: budget.stored_left(),
            rereads_left: 0,
            offset_base: None,
            loan,
        }
    }

    /// Tells it where in the stream it stands. What a parser holds gets no offset, since the machine that shows how
    /// far that has come counts from 0.
    #[inline(always)]
    pub(crate) fn at_offset(self, offset: u64) -> Self {
        let is_known = size_of::<S>() == 1 && self.tail != Tail::Awaited;
        Self { offset_base: is_known.then_some(offset.wrapping_sub(self.address() as u64)), ..self }
    }

    /// The stream offset of these symbols, which are a part of the input.
    #[inline(always)]
    pub(crate) fn offset_of(&self, symbols: &[S]) -> Option<u64> {
        Some(self.offset_base?.wrapping_add(symbols.as_ptr().addr() as u64))
    }

    /// Gives up where the machine is sure to fail.
    #[inline(always)]
    pub fn refuse<T>(&mut self) -> Option<T> {
        self.verdict = Verdict::Refused;
        None
    }

    /// A check of the grammar, at which the machine fails too.
    #[inline(always)]
    pub fn check(&mut self, holds: bool) -> Option<()> {
        if holds { Some(()) } else { self.refuse() }
    }

    #[inline(always)]
    pub fn rest(&self) -> &'r [S] {
        self.rest
    }

    /// A position, of which only differences mean anything.
    #[inline(always)]
    pub fn address(&self) -> usize {
        self.rest.as_ptr().addr()
    }

    /// How many symbols are left, if all of them are here.
    #[inline(always)]
    pub fn left_here(&self) -> Option<usize> {
        (self.missing == 0).then_some(self.rest.len())
    }

    /// Skips to a multiple of `alignment` from the address `start`.
    #[inline(always)]
    pub fn align(&mut self, start: usize, alignment: usize) -> Option<()> {
        let offset = self.address().wrapping_sub(start);
        self.take(offset.checked_next_multiple_of(alignment)? - offset).map(drop)
    }

    #[inline(always)]
    pub(crate) fn wanted(&self) -> usize {
        self.wanted
    }

    /// Takes from `budget`, which it was made within, what it has spent.
    #[inline(always)]
    pub(crate) fn settle(&self, budget: &mut Budget) {
        budget.spend(budget.elements_left() - self.elements_left, budget.stored_left() - self.stored_left);
    }

    #[inline(always)]
    pub(crate) fn stored_left(&self) -> usize {
        self.stored_left
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, elements: usize, bytes: usize) -> Option<()> {
        self.elements_left = self.elements_left.checked_sub(elements)?;
        self.stored_left = self.stored_left.checked_sub(bytes)?;
        Some(())
    }

    /// Checks for so many symbols, none of which but the last may decide anything.
    #[inline(always)]
    pub fn require(&mut self, size: usize) -> Option<()> {
        if size <= self.rest.len() {
            return Some(());
        }
        let lacking = size - self.rest.len();
        self.wanted = if lacking <= self.missing { lacking } else { 0 };
        if self.missing == 0 {
            self.verdict = Verdict::Truncated;
        }
        None
    }

    /// Whether the unit that starts here must fill what is left, and all of that is here.
    #[inline(always)]
    pub fn must_fill(&self) -> bool {
        self.next_fills && self.tail != Tail::Awaited
    }

    /// For a variant that `must_fill` and has a fixed size: one comparison, in place of one for each of its fields.
    #[inline(always)]
    pub fn fill_with(&self, must_fill: bool, size: usize) -> Option<()> {
        demand(size == VARIABLE || !must_fill || self.rest.len() == size)
    }

    /// So many symbols, none of which but the last may decide anything.
    #[inline(always)]
    pub fn take(&mut self, size: usize) -> Option<&'r [S]> {
        self.require(size)?;
        self.take_present(size)
    }

    /// So many symbols, any of which may decide something.
    #[inline(always)]
    pub fn take_present(&mut self, size: usize) -> Option<&'r [S]> {
        let (symbols, rest) = self.rest.split_at_checked(size)?;
        self.rest = rest;
        Some(symbols)
    }

    /// How many symbols are left before the end, if that is known.
    #[inline(always)]
    pub(crate) fn left(&self) -> Option<usize> {
        (self.missing != UNKNOWN).then(|| self.rest.len() + self.missing)
    }

    #[inline(always)]
    pub fn take_rest(&mut self) -> Option<&'r [S]> {
        self.take(self.left()?)
    }

    #[inline(always)]
    pub fn expect_end(&self) -> Option<()> {
        demand(self.rest.is_empty() && self.missing == 0)
    }

    /// If its end is awaited, the part that is here must still be read, since that may show an error.
    #[inline(always)]
    pub fn enter_window(&mut self, size: usize) -> Option<Beyond<'r, S>> {
        let missing = self.missing;
        let sizing = core::mem::replace(&mut self.sizing, Sizing::Sized);
        if let Some((inside, rest)) = self.rest.split_at_checked(size) {
            self.rest = inside;
            self.missing = 0;
            return Some(Beyond { rest, missing, sizing });
        }
        demand(self.tail == Tail::Awaited)?;
        // The machine refuses a size that overflows a position, which is far beyond this.
        self.missing = Some(size - self.rest.len()).filter(|&lacking| lacking <= missing.min(UNKNOWN / 4))?;
        Some(Beyond { rest: &[], missing, sizing })
    }

    #[inline(always)]
    pub fn leave_window(&mut self, beyond: Beyond<'r, S>) -> Option<()> {
        self.expect_end()?;
        Beyond { rest: self.rest, missing: self.missing, sizing: self.sizing } = beyond;
        Some(())
    }
}

impl<'r> Direct<'r, '_, u8> {
    #[inline(always)]
    pub fn exactly(&mut self, expected: &(impl AsRef<[u8]> + ?Sized)) -> Option<&'r [u8]> {
        let expected = expected.as_ref();
        self.take_present(expected.len()).filter(|bytes| *bytes == expected)
    }

    /// The bytes of a token that has one spelling, letter case aside.
    #[inline(always)]
    pub fn literal(&mut self, token: &Token<'_>, order: ByteOrder) -> Option<&'r [u8]> {
        token.spelled(0, order)?;
        let width = token.width()? as usize;
        let starts_it = |bytes: &[u8]| {
            bytes.iter().enumerate().all(|(index, &byte)| token.advance(index as Len, byte, order).is_some())
        };
        let Some(bytes) = self.take_present(width) else {
            // Each byte may be the one that does not match.
            self.wanted = usize::from(self.missing >= width - self.rest.len() && starts_it(self.rest));
            if self.missing == 0 {
                self.verdict = Verdict::Truncated;
            }
            return None;
        };
        let matches = if let Pattern::Literal(literal) = token.pattern { bytes == literal } else { starts_it(bytes) };
        self.check(matches).map(|()| bytes)
    }

    /// The same for a token that is stored. The machine stores as much as matches, which may be what it fails at.
    #[inline(always)]
    pub fn stored_literal(&mut self, token: &Token<'_>, order: ByteOrder) -> Option<&'r [u8]> {
        let first = self.rest.first();
        let bytes = self.literal(token, order);
        if bytes.is_none() && first.is_some_and(|&byte| token.advance(0, byte, order).is_some()) {
            self.verdict = Verdict::Open;
        }
        bytes
    }
}
