//! The direct reader on a part of the input that is no plain window: an attempt, a span, what precedes a delimiter or a
//! trailer, and a window with zeros after it.

use super::direct::{Beyond, Direct, DirectBits, Sizing, Tail, UNKNOWN, Verdict, demand};
use crate::Span;

/// How far from the start of a window with `zero_extend` zeros are supplied. A one-byte size stays below it.
const EXTENDED_LEN: usize = 256;

/// What an expression has of `cx`.
pub struct DirectCx {
    remaining: Option<u64>,
}

impl DirectCx {
    #[inline(always)]
    pub fn remaining(&self) -> Option<u64> {
        self.remaining
    }
}

impl<'r, 'i> Direct<'r, 'i, u8> {
    #[inline(always)]
    pub fn cx(&self) -> Option<DirectCx> {
        let remaining = match self.sizing {
            Sizing::Sized => Some(self.left()? as u64),
            Sizing::Unsized => None,
            Sizing::Unknown => return None,
        };
        Some(DirectCx { remaining })
    }

    /// Gives up where zeros have been added to the input. It guards what in the machine sees only the real bytes.
    #[inline(always)]
    pub fn without_zeros(&self) -> Option<()> {
        demand(self.tail != Tail::Zeros)
    }

    /// Leaves a window that the end of the input might have cut short, and skips what is left of it.
    #[inline(always)]
    pub fn leave_at_most(&mut self, beyond: Beyond<'r, u8>) -> Option<()> {
        self.without_zeros()?;
        self.take_rest()?;
        self.leave_window(beyond)
    }

    /// Enters the next `len` bytes. Leaving them passes `gap` more.
    #[inline(always)]
    pub(crate) fn enter_part(&mut self, len: usize, gap: usize, sizing: Sizing) -> Option<Beyond<'r, u8>> {
        self.without_zeros()?;
        let (inside, after) = self.rest.split_at_checked(len)?;
        let beyond = Beyond { rest: after.get(gap..)?, missing: self.missing, sizing: self.sizing };
        self.rest = inside;
        self.missing = 0;
        self.sizing = sizing;
        Some(beyond)
    }

    /// Enters all of the window but its last `len` bytes.
    #[inline(always)]
    pub fn enter_before_trailer(&mut self, len: usize) -> Option<Beyond<'r, u8>> {
        self.enter_part(self.left_here()?.checked_sub(len)?, 0, self.sizing)
    }

    /// `#[backtrack]`: the value, or `Some(None)` with the cursor where it was if the machine is sure to fail and
    /// `may_go_back`.
    #[inline(always)]
    #[allow(clippy::option_option, reason = "the outer one is that of each reader")]
    pub fn attempt<T>(&mut self, may_go_back: bool, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        demand(self.rereads_left > 0)?;
        let Self { rest, missing, sizing, bits, .. } = *self;
        if let Some(value) = read(self) {
            return Some(Some(value));
        }
        demand(may_go_back)?;
        let passed = self.address().wrapping_sub(rest.as_ptr().addr());
        let reach = match core::mem::replace(&mut self.verdict, Verdict::Open) {
            Verdict::Open => return None,
            Verdict::Refused => passed,
            Verdict::Truncated => passed.saturating_add(self.rest.len()),
        };
        self.reread(reach)?;
        *self = Self { rest, missing, sizing, bits, next_fills: false, ..*self };
        Some(None)
    }

    /// Counts no less than the machine does.
    #[inline(always)]
    fn reread(&mut self, len: usize) -> Option<()> {
        self.rereads_left = self.rereads_left.checked_sub(len.max(1))?;
        Some(())
    }

    /// The input from the start of a unit that goes back into it.
    #[inline(always)]
    pub fn keep(&self) -> Option<&'r [u8]> {
        (self.rereads_left > 0).then_some(self.rest)
    }

    /// `#[parse_at(offset, within = span)]`, for a span that the unit has passed. `unit` is from `keep`.
    #[inline(always)]
    pub fn within_span<T>(
        &mut self,
        unit: &[u8],
        span: Span,
        offset: usize,
        read: impl FnOnce(&mut Direct<'_, 'i, u8>) -> Option<T>,
    ) -> Option<T> {
        let unit_offset = self.offset_of(unit)?;
        let index = |offset: u64| usize::try_from(offset.checked_sub(unit_offset)?).ok();
        let passed = unit.get(..self.address().wrapping_sub(unit.as_ptr().addr()))?;
        let bytes = passed.get(index(span.start)?..index(span.end)?)?.get(offset..)?;
        let mut part = self.over(bytes);
        let value = read(&mut part)?;
        self.take_limits(&part);
        self.rereads_left = part.rereads_left;
        self.reread(bytes.len().wrapping_sub(part.rest.len()))?;
        Some(value)
    }

    /// `#[size(size, zero_extend)]`. It reads the window alone, and only if that fails a copy with zeros after it. The
    /// copy has no known end, so a list or a run that ends with the window gives up there.
    #[inline(always)]
    pub fn zero_extended<T>(
        &mut self,
        size: usize,
        mut read: impl FnMut(&mut Direct<'_, 'i, u8>) -> Option<T>,
    ) -> Option<T> {
        self.without_zeros()?;
        let window = self.take_present(size)?;
        // The window's end is no failure to go back from.
        let mut alone = Direct { rereads_left: 0, ..self.over(window) };
        if let Some(value) = read(&mut alone) {
            self.take_limits(&alone);
            return Some(value);
        }
        // Nothing can be borrowed from a copy.
        demand(self.loan.is_empty())?;
        let mut copy = [0; EXTENDED_LEN];
        copy.get_mut(..window.len())?.copy_from_slice(window);
        let mut extended = Direct {
            missing: UNKNOWN,
            tail: Tail::Zeros,
            sizing: Sizing::Unknown,
            rereads_left: 0,
            offset_base: None,
            ..self.over(&copy)
        };
        let value = read(&mut extended)?;
        self.take_limits(&extended);
        Some(value)
    }

    /// A cursor for a whole window, with what is left of the limits.
    #[inline(always)]
    fn over<'s>(&self, window: &'s [u8]) -> Direct<'s, 'i, u8> {
        Direct {
            rest: window,
            missing: 0,
            wanted: 0,
            verdict: Verdict::Open,
            tail: Tail::Nothing,
            sizing: Sizing::Sized,
            next_fills: false,
            bits: DirectBits::OUTSIDE,
            elements_left: self.elements_left,
            stored_left: self.stored_left,
            rereads_left: self.rereads_left,
            offset_base: self.offset_base,
            loan: self.loan,
        }
    }

    /// Takes over what such a cursor has left for storing.
    #[inline(always)]
    fn take_limits(&mut self, part: &Direct<'_, 'i, u8>) {
        self.elements_left = part.elements_left;
        self.stored_left = part.stored_left;
    }
}
