//! What one top-level unit has used of its limits.

use super::{Len, Pos};
use crate::Limits;
use crate::config::{OnlyLean, UnlessLean};
use crate::limits::{ParserCarry, Quota};

/// Backtracking below this many bytes is free, so that short inputs never meet the limit.
pub(crate) const FREE_BACKTRACKING: Pos = 1 << 20;

pub struct Budget {
    /// Where the top-level unit began.
    pub(crate) start: Pos,
    #[cfg(feature = "alloc")]
    stored_left: usize,
    elements_left: usize,
    rereading: UnlessLean<Rereading>,
    /// In its place in a lean budget, which lasts for one view, whose length is known beforehand.
    rereading_left: OnlyLean<Pos>,
    /// Where the last `#[seek]` arrived.
    pub(crate) landing: Pos,
    pub(crate) filtered_left: Quota,
    /// For the stream behind a filter. No carry is longer than a `Len`.
    carried_bytes: Len,
    pub(crate) parser_carry: ParserCarry,
}
saved!(Budget as "Budget" {
    start, stored_left, elements_left, rereading, rereading_left, landing, filtered_left, carried_bytes
} unsaved { parser_carry });

impl Budget {
    #[inline]
    pub(crate) const fn new(limits: &Limits, start: Pos) -> Self {
        Self {
            start,
            #[cfg(feature = "alloc")]
            stored_left: limits.stored_bytes,
            elements_left: limits.most_elements(),
            rereading: UnlessLean::new(Rereading { total: 0, furthest: start, factor: limits.backtracking }),
            rereading_left: OnlyLean::new(FREE_BACKTRACKING),
            landing: start,
            filtered_left: limits.filtered_bytes,
            carried_bytes: if limits.most_carried() > Len::MAX as usize {
                Len::MAX
            } else {
                limits.most_carried() as Len
            },
            parser_carry: limits.carry,
        }
    }

    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(not(feature = "alloc"), allow(clippy::unused_self))]
    pub(crate) fn stored_left(&self) -> usize {
        #[cfg(feature = "alloc")]
        return self.stored_left;
        #[cfg(not(feature = "alloc"))]
        usize::MAX
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn elements_left(&self) -> usize {
        self.elements_left
    }

    #[inline]
    pub(crate) fn carried_bytes(&self) -> usize {
        self.carried_bytes as usize
    }

    /// The caller has checked both amounts against what is left.
    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(not(feature = "alloc"), allow(unused_variables))]
    pub(crate) fn spend(&mut self, elements: usize, bytes: usize) {
        self.elements_left = self.elements_left.wrapping_sub(elements);
        #[cfg(feature = "alloc")]
        {
            self.stored_left = self.stored_left.wrapping_sub(bytes);
        }
    }

    /// Counts going back from `reached` by `distance`; false once that is past the limit.
    #[inline]
    pub(crate) fn reread(&mut self, reached: Pos, distance: Pos) -> bool {
        // An attempt that read nothing still took time.
        let distance = distance.max(1);
        if let Some(left) = self.rereading_left.get_mut() {
            let Some(less) = left.checked_sub(distance) else { return false };
            *left = less;
        }
        self.rereading.get_mut().is_none_or(|rereading| rereading.count(self.start, reached, distance))
    }

    /// Tells it that `len` symbols are in view at once, which in a lean build only whole input is.
    #[inline]
    pub(crate) fn spanning(mut self, len: usize, limits: &Limits) -> Self {
        if let Some(left) = self.rereading_left.get_mut() {
            *left = FREE_BACKTRACKING.saturating_add((len as Pos).saturating_mul(limits.backtracking.into()));
        }
        self
    }

    /// Starts again for the next candidate of a `#[synchronize]`.
    #[inline]
    pub(crate) fn renew(&mut self, limits: &Limits, start: Pos) {
        let mut rereading_left = self.rereading_left;
        if let Some(left) = rereading_left.get_mut() {
            *left = FREE_BACKTRACKING.max(*left);
        }
        *self = Self { rereading_left, ..Self::new(limits, start) };
    }
}

/// How much input has been read again, which may be `factor` times the furthest reach.
struct Rereading {
    total: Pos,
    furthest: Pos,
    factor: u16,
}
saved!(Rereading as "Rereading" { total, furthest, factor });

impl Rereading {
    #[inline]
    fn count(&mut self, start: Pos, reached: Pos, distance: Pos) -> bool {
        self.total = self.total.saturating_add(distance);
        self.furthest = self.furthest.max(reached);
        let Some(over) = self.total.checked_sub(FREE_BACKTRACKING) else { return true };
        over <= self.furthest.saturating_sub(start).saturating_mul(self.factor.into())
    }
}
