//! `#[commit]`, and how far back a search may go on after a failure.
//!
//! A commit sets a flag in the cursor, which lasts for one run. Each attempt that is under way sees it while the run
//! unwinds, and remembers it in the top bit of its start. Such a start lies beyond any input, so pinning it keeps none.
//!
//! Each method takes `commits`, a constant that is false for a grammar with no `#[commit]`, which then pays nothing.

use super::Input;
use crate::engine::base::{Mark, Mode, Pos};

const COMMITTED: Pos = 1 << (Pos::BITS - 1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Commit {
    /// The innermost attempt may still go back.
    Open,
    Done,
    /// Something goes back in any case, so a commit has no effect.
    Shielded,
}

/// What the steps of this run have done that bears on going back.
#[derive(Clone, Copy)]
pub(crate) struct Retreat {
    pub commit: Commit,
    /// The cursor stands behind the delimiter of an item's frame.
    pub is_after_frame: bool,
    /// The input before this is not sure to be in view, unless something has pinned it.
    pub floor: Pos,
}

impl Retreat {
    pub const FREE: Self = Self { commit: Commit::Open, is_after_frame: false, floor: 0 };
}

#[inline(always)]
pub fn is_committed(commits: bool, start: Pos) -> bool {
    commits && start & COMMITTED != 0
}

/// The position that the start of an attempt stands for.
#[inline(always)]
pub fn plain_start(commits: bool, start: Pos) -> Pos {
    if commits { start & !COMMITTED } else { start }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    #[inline(always)]
    pub fn commit_attempts(&mut self) {
        if self.retreat.commit == Commit::Open {
            self.retreat.commit = Commit::Done;
        }
    }

    /// Starts or resumes an attempt, and returns the state of the one around it.
    #[inline(always)]
    pub fn begin_attempt(&mut self, commits: bool, start: Pos) -> Commit {
        let outer = self.retreat.commit;
        if commits && outer != Commit::Shielded {
            self.retreat.commit = if is_committed(true, start) { Commit::Done } else { Commit::Open };
        }
        outer
    }

    /// Leaves it however it has ended, and returns its start, which `mark` keeps.
    #[inline(always)]
    pub fn end_attempt(&mut self, commits: bool, outer: Commit, mark: &mut Mark, start: Pos) -> Pos {
        if !commits {
            return start;
        }
        if self.retreat.commit == Commit::Done {
            return mark.set(start | COMMITTED);
        }
        self.retreat.commit = outer;
        start
    }

    /// `end_attempt` for that of a top-level unit, which keeps no mark.
    #[inline(always)]
    pub(crate) fn end_outermost_attempt(&mut self, commits: bool, start: Pos) -> Pos {
        if commits && core::mem::replace(&mut self.retreat.commit, Commit::Open) == Commit::Done {
            start | COMMITTED
        } else {
            start
        }
    }

    #[inline(always)]
    pub fn shield(&mut self, commits: bool) -> Commit {
        let outer = self.retreat.commit;
        if commits {
            self.retreat.commit = Commit::Shielded;
        }
        outer
    }

    #[inline(always)]
    pub fn unshield(&mut self, commits: bool, outer: Commit) {
        if commits {
            self.retreat.commit = outer;
        }
    }

    /// Notes that a failure may now lie further back than what is in view.
    #[inline(always)]
    pub fn raise_floor(&mut self) {
        self.retreat.floor = self.position();
    }
}
