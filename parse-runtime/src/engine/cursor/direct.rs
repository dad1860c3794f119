//! The cursor of the direct reader.
//!
//! The direct reader reads a value that lies wholly in one slice, in straight-line code and with no state. It gives the
//! value that the resumable machine would, or `None`. `None` is never wrong: it leaves no trace, and the machine then
//! reads the same input and says what is the matter.

use crate::engine::base::{BitOrder, Budget, Len};
use crate::engine::token::{Pattern, Token};
use crate::{ByteOrder, Limits};

/// In `Direct::missing`: the input goes on for an unknown length.
const UNKNOWN: usize = usize::MAX;

pub struct Direct<'r, 'i, S> {
    /// What is here of the innermost window, or of the input.
    rest: &'r [S],
    /// How many more symbols that window has, which have yet to come.
    missing: usize,
    /// After a `None`: how many symbols must come before the machine could do anything but store them. It stays 0 for
    /// every other cause of `None`.
    wanted: usize,
    tail: Tail,
    /// The unit that is read next must fill what is left. It holds only until that unit reads a field.
    pub(crate) next_fills: bool,
    pub(crate) bits: DirectBits,
    elements_left: usize,
    stored_left: usize,
    pub(crate) loan: &'i [u8],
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
    const OUTSIDE: Self = Self { bit: 0, order: BitOrder::Msb0, start: 0, next_is_inside: false };
}

/// What a window hides.
pub struct Beyond<'r, S> {
    rest: &'r [S],
    missing: usize,
}

/// What lies after the symbols that a `Direct` is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tail {
    Nothing,
    Unknown,
    /// The same, and the caller wants to know how long it can wait. That takes reading the start of a window whose
    /// end is missing, which makes the code for all windows slower.
    Awaited,
}

#[inline(always)]
pub fn demand(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl<'r, 'i, S> Direct<'r, 'i, S> {
    /// For a top-level unit.
    #[inline(always)]
    pub(crate) fn new(rest: &'r [S], tail: Tail, loan: &'i [u8], limits: &Limits) -> Self {
        Self::within(rest, tail, loan, &Budget::new(limits, 0))
    }

    #[inline(always)]
    pub(crate) fn within(rest: &'r [S], tail: Tail, loan: &'i [u8], budget: &Budget) -> Self {
        let missing = if tail == Tail::Nothing { 0 } else { UNKNOWN };
        Self {
            rest,
            missing,
            wanted: 0,
            next_fills: false,
            tail,
            bits: DirectBits::OUTSIDE,
            elements_left: budget.elements_left(),
            stored_left: budget.stored_left(),
            loan,
        }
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
        None
    }

    /// Whether the unit that starts here must fill what is left, and all of that is here.
    #[inline(always)]
    pub fn must_fill(&self) -> bool {
        self.next_fills && self.tail != Tail::Awaited
    }

    /// For a variant that `must_fill` and has a fixed size: one comparison, in place of one for each of its fields.
    #[inline(always)]
    pub fn fill_with(&self, must_fill: bool, size: Option<u32>) -> Option<()> {
        demand(size.is_none_or(|size| !must_fill || self.rest.len() == size as usize))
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
        if let Some((inside, rest)) = self.rest.split_at_checked(size) {
            self.rest = inside;
            self.missing = 0;
            return Some(Beyond { rest, missing });
        }
        demand(self.tail == Tail::Awaited)?;
        // The machine refuses a size that overflows a position, which is far beyond this.
        self.missing = Some(size - self.rest.len()).filter(|&lacking| lacking <= missing.min(UNKNOWN / 4))?;
        Some(Beyond { rest: &[], missing })
    }

    #[inline(always)]
    pub fn leave_window(&mut self, beyond: Beyond<'r, S>) -> Option<()> {
        self.expect_end()?;
        Beyond { rest: self.rest, missing: self.missing } = beyond;
        Some(())
    }
}

impl<'r> Direct<'r, '_, u8> {
    /// How many bytes lie before the first such token.
    #[inline]
    pub fn distance_to(&self, token: &Token<'_>, order: ByteOrder) -> Option<usize> {
        let width = token.width().filter(|width| *width > 0)? as usize;
        let is_it = |bytes: &[u8]| {
            bytes.iter().enumerate().all(|(index, &byte)| token.advance(index as Len, byte, order).is_some())
        };
        self.rest.windows(width).position(is_it)
    }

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
            return None;
        };
        let matches = if let Pattern::Literal(literal) = token.pattern { bytes == literal } else { starts_it(bytes) };
        matches.then_some(bytes)
    }
}
