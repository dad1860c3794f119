//! What one top-level unit has used of its limits.

use super::{Len, Pos};
use crate::Limits;
use crate::limits::Quota;

/// Backtracking below this many bytes is free, so that short inputs never meet the limit.
const FREE_BACKTRACKING: Pos = 1 << 20;

pub struct Budget {
    /// Where the top-level unit began.
    pub(crate) start: Pos,
    #[cfg(feature = "alloc")]
    stored_left: usize,
    elements_left: usize,
    reread: Pos,
    furthest: Pos,
    /// Where the last `#[seek]` arrived.
    pub(super) landing: Pos,
    factor: u16,
    pub(super) filtered_left: Quota,
    /// For the stream behind a filter. No carry is longer than a `Len`.
    carried_bytes: Len,
}
saved!(Budget { start, stored_left, elements_left, reread, furthest, landing, factor, filtered_left, carried_bytes });

impl Budget {
    #[inline]
    pub(crate) const fn new(limits: &Limits, start: Pos) -> Self {
        Self {
            start,
            #[cfg(feature = "alloc")]
            stored_left: limits.stored_bytes,
            elements_left: limits.most_elements(),
            reread: 0,
            furthest: start,
            landing: start,
            factor: limits.backtracking,
            filtered_left: limits.filtered_bytes,
            carried_bytes: if limits.most_carried() > Len::MAX as usize {
                Len::MAX
            } else {
                limits.most_carried() as Len
            },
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
    pub(super) fn carried_bytes(&self) -> usize {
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
    pub(crate) fn reread(&mut self, reached: Pos, distance: Pos) -> bool {
        self.furthest = self.furthest.max(reached);
        // An attempt that read nothing still took time.
        self.reread = self.reread.saturating_add(distance.max(1));
        let over = self.reread.saturating_sub(FREE_BACKTRACKING);
        over <= self.furthest.saturating_sub(self.start).saturating_mul(self.factor.into())
    }
}
