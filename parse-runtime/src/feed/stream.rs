//! Turns chunks cut anywhere into the views that the machine runs on.
//!
//! A view never reaches further than the limit past the oldest symbol still needed. So the limit is met at the
//! same symbol wherever the cuts fall, and no step has to check it.

use super::Carry;
use crate::config::COPYING_FEED;
use crate::engine::{Boundary, Len, Pos, Step, View, narrow};

/// The least that is added to the carry for one run, to get past a value that a cut split.
pub(super) const LEAST_TOP_UP: usize = 32;

/// How a run ended.
pub struct RunResult {
    pub(crate) outcome: Step,
    pub(crate) position: Pos,
    pub(crate) keep: Pos,
}

pub struct Stream<S, const N: usize> {
    /// Ends at `fed`.
    pub(crate) carry: Carry<S, N>,
    /// The offset of the next symbol from the caller.
    pub(crate) fed: Pos,
    /// How far before `fed` the machine resumes.
    pub(crate) behind: Len,
    /// The machine has seen all that is carried, and wants more.
    pub(crate) stalled: bool,
}

impl<S: Clone, const N: usize> Default for Stream<S, N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Clone, const N: usize> Stream<S, N> {
    #[inline(always)]
    pub(crate) const fn new() -> Self {
        Self { carry: Carry::new(), fed: 0, behind: 0, stalled: false }
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn position(&self) -> Pos {
        self.fed.wrapping_sub(Pos::from(self.behind))
    }

    /// Runs the machine until it stops or has taken all of `chunk`, after which comes `last`.
    #[inline]
    pub(crate) fn feed(
        &mut self,
        chunk: &mut &[S],
        last: Boundary,
        limit: usize,
        run: impl FnMut(View<'_, S>, Pos) -> RunResult,
    ) -> Step {
        if COPYING_FEED {
            self.feed_copying(chunk, last, limit, run)
        } else {
            self.feed_zero_copy(chunk, last, limit, run)
        }
    }

    /// Whether positions reach so many symbols further.
    #[inline]
    pub(crate) fn can_count(&self, len: usize) -> bool {
        narrow(len as u64) < Pos::MAX - self.fed
    }

    /// Forgets what is carried, and goes on at `fed`.
    pub(crate) fn restart_at(&mut self, fed: Pos) {
        self.carry.clear();
        self.fed = fed;
        self.behind = 0;
        self.stalled = false;
    }

    /// How far a view may reach past the oldest symbol needed, and what lies beyond that.
    #[cfg_attr(fast, inline(always))]
    pub(super) fn room(limit: usize) -> (usize, Boundary) {
        let capacity = Carry::<S, N>::CAPACITY;
        (
            limit.min(capacity),
            if limit <= capacity || cfg!(feature = "alloc") { Boundary::Limit } else { Boundary::Full },
        )
    }
}
