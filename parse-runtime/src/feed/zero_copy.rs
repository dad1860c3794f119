//! Runs the machine on the caller's chunk itself, and on the carry only to get past a cut.
//!
//! ```text
//!  earlier chunks         | this chunk
//!  ...dropped |<-carried->|           the view is the carry, which also has a copy of chunk[..to]
//!                        fed
//!  ...dropped             | ...dropped |from ... to|        with nothing carried, the view is chunk[from..to]
//! ```
//!
//! Between any two runs on one chunk:
//!
//! - `fed` is the position of `chunk[0]`. It and `behind` move only once the chunk is done with.
//! - The view starts at the oldest symbol that the machine needs, which is at `fed + from - carried`. So at most one
//!   of `from` and `carried` is above 0.
//! - The carry holds the `carried` symbols and then `chunk[..to]`. If `carried` is 0, it is empty.
//! - `from <= to <= chunk.len()`, and `position` lies within the view or at its end.
//! - If `stalled`, the machine has seen all up to `to`. The next view must reach further, or say why it cannot.

use super::{LEAST_TOP_UP, RunResult, Stream};
use crate::engine::{Boundary, Len, Pos, Step, Stop, View, cold};

impl<S: Clone, const N: usize> Stream<S, N> {
    #[inline]
    pub(super) fn feed_zero_copy(
        &mut self,
        chunk: &mut &[S],
        last: Boundary,
        limit: usize,
        mut run: impl FnMut(View<'_, S>, Pos) -> RunResult,
    ) -> Step {
        let mut cursors = Cursors { carried: self.carry.len(), from: 0, to: 0, position: self.position() };
        loop {
            let view = self.next_view(&mut cursors, chunk, last, limit);
            let result = run(view, cursors.position);
            if self.drop_passed(&mut cursors, chunk, &result) {
                return result.outcome;
            }
        }
    }

    /// Whether this chunk can be the view as it is, which is nearly always so.
    #[inline(always)]
    pub(crate) fn is_direct(&self, chunk: &[S], limit: usize) -> bool {
        // Only gaps take the offset this far.
        let is_unusual = self.carry.len() as Pos | self.fed >> (Pos::BITS - 1) != 0;
        !is_unusual && chunk.len().wrapping_sub(1) < Self::room(limit).0
    }

    /// `feed` for such a chunk.
    #[inline(always)]
    pub(crate) fn direct(
        &mut self,
        chunk: &mut &[S],
        last: Boundary,
        run: impl FnOnce(View<'_, S>, Pos) -> RunResult,
    ) -> Step {
        let data = *chunk;
        let base = self.fed;
        let result = run(View { data, base, boundary: last }, base);
        let used = result.position.wrapping_sub(base) as usize;
        self.stalled = result.outcome == Err(Stop::Pending);
        if self.stalled && (used < data.len() || result.keep < result.position) {
            cold();
            // A copy, so that the result need not be in memory for the sake of this path.
            let RunResult { outcome, position, keep } = result;
            self.drop_passed(
                &mut Cursors { carried: 0, from: 0, to: data.len(), position },
                chunk,
                &RunResult { outcome, position, keep },
            );
        } else if self.stalled {
            // Nothing here is taken from the result, so the next chunk need not wait for that.
            *chunk = data.split_at(data.len()).1;
            self.fed = base.wrapping_add(data.len() as Pos);
            self.behind = 0;
        } else {
            *chunk = data.get(used.min(data.len())..).unwrap_or_default();
            self.fed = result.position;
            self.behind = 0;
        }
        result.outcome
    }

    #[cfg_attr(fast, inline(always))]
    fn base(&self, cursors: &Cursors) -> Pos {
        self.fed.wrapping_add(cursors.from as Pos).wrapping_sub(cursors.carried as Pos)
    }

    /// The next view, which is of the carry while the machine needs symbols from earlier chunks.
    #[inline]
    fn next_view<'a>(&'a mut self, cursors: &mut Cursors, chunk: &'a [S], last: Boundary, limit: usize) -> View<'a, S> {
        let (room, overflow) = Self::room(limit);
        let seen = cursors.to;
        cursors.to = chunk.len().min(cursors.from + room.saturating_sub(cursors.carried));
        if cursors.carried > 0 {
            // Doubling keeps the copying linear, but the heap is never for what merely gets past a cut.
            let len = self.carry.len();
            let more = if len < N { len.max(LEAST_TOP_UP).min(N - len) } else { len.max(LEAST_TOP_UP) };
            // A fresh unit may need none of the chunk.
            cursors.to = cursors.to.min(if self.stalled { seen + more } else { seen });
            self.carry.extend(chunk.get(seen..cursors.to).unwrap_or_default());
        }
        let boundary = if cursors.to == chunk.len() {
            last
        } else if cursors.to == seen && (self.stalled || room == 0) {
            overflow
        } else {
            Boundary::More
        };
        let data = if cursors.carried > 0 {
            self.carry.as_slice()
        } else {
            chunk.get(cursors.from..cursors.to).unwrap_or_default()
        };
        View { data, base: self.base(cursors), boundary }
    }

    /// Drops what the machine no longer needs, and returns whether this chunk is done with.
    #[cfg_attr(fast, inline(never))]
    fn drop_passed(&mut self, cursors: &mut Cursors, chunk: &mut &[S], result: &RunResult) -> bool {
        self.stalled = result.outcome == Err(Stop::Pending);
        cursors.position = result.position;
        let needed = if self.stalled { result.keep.min(result.position) } else { result.position };
        let passed = needed.saturating_sub(self.base(cursors)) as usize;
        let left = cursors.carried.saturating_sub(passed);
        if cursors.carried > 0 {
            // What a unit that has ended took from this chunk and did not use goes back to the caller.
            self.carry.retain(passed, if self.stalled && left > 0 { usize::MAX } else { left });
        }
        cursors.from += passed.saturating_sub(cursors.carried);
        cursors.carried = left;
        if self.stalled && cursors.to < chunk.len() {
            return false;
        }
        let taken = if self.stalled { cursors.to } else { cursors.from };
        if self.stalled && left == 0 {
            self.carry.extend(chunk.get(cursors.from..).unwrap_or_default());
        }
        *chunk = chunk.get(taken..).unwrap_or_default();
        self.fed = self.fed.wrapping_add(taken as Pos);
        self.behind = self.fed.wrapping_sub(cursors.position) as Len;
        true
    }
}

/// How far one chunk is worked through.
struct Cursors {
    /// How many symbols of the carry are from earlier chunks.
    carried: usize,
    /// The machine needs `chunk[from..]` and has seen `chunk[..to]`.
    from: usize,
    to: usize,
    /// Where the machine resumes.
    position: Pos,
}
