//! Turns chunks cut anywhere into the views that the machine runs on.
//!
//! A view never reaches further than the limit past the oldest symbol still needed. So the limit is met at the
//! same symbol wherever the cuts fall, and no step has to check it.

use super::carry::Carry;
use super::input::{Edge, View};
use super::{Len, Pos, Step, Stop};

/// The least that is added to the carry for one run, to get past a value that a cut split.
const STITCH: usize = 32;

/// How a run ended.
pub struct Halt {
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
    pub(super) behind: Len,
    /// The machine has seen all that is carried, and wants more.
    pub(crate) stalled: bool,
}

impl<S: Clone, const N: usize> Default for Stream<S, N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Clone, const N: usize> Stream<S, N> {
    pub(crate) const fn new() -> Self {
        Self { carry: Carry::new(), fed: 0, behind: 0, stalled: false }
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn position(&self) -> Pos {
        self.fed.wrapping_sub(Pos::from(self.behind))
    }

    /// Forgets what is carried, and goes on at `fed`.
    pub(crate) fn restart_at(&mut self, fed: Pos) {
        self.carry.retain(0, 0);
        (self.fed, self.behind, self.stalled) = (fed, 0, false);
    }

    /// Runs the machine until it stops or has taken all of `chunk`, after which comes `last`.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn feed(
        &mut self,
        chunk: &mut &[S],
        last: Edge,
        limit: usize,
        mut run: impl FnMut(View<'_, S>, Pos) -> Halt,
    ) -> Step {
        let (room, overflow) = if limit <= Carry::<S, N>::CAPACITY || cfg!(feature = "alloc") {
            (limit.min(Carry::<S, N>::CAPACITY), Edge::Limit)
        } else {
            (Carry::<S, N>::CAPACITY, Edge::Full)
        };
        let (whole, start) = (*chunk, self.fed);
        // `carried` symbols are from earlier chunks. The machine needs `whole[from..]` and has seen `whole[..seen]`.
        let (mut carried, mut from, mut seen) = (self.carry.len(), 0, 0);
        let mut position = self.position();
        loop {
            let mut to = whole.len().min(from + room.saturating_sub(carried));
            let data = if carried == 0 {
                whole.get(from..to).unwrap_or_default()
            } else {
                // Doubling keeps the copying linear; a fresh unit may need none of the chunk.
                let mut more = self.carry.len().max(STITCH);
                if self.carry.len() < N {
                    // The heap is for what the machine needs, never for what is merely stitched on.
                    more = more.min(N - self.carry.len());
                }
                to = to.min(if self.stalled { seen + more } else { seen });
                self.carry.extend(whole.get(seen..to).unwrap_or_default());
                self.carry.as_slice()
            };
            let base = start.wrapping_add(from as Pos).wrapping_sub(carried as Pos);
            let edge = if to == whole.len() {
                last
            } else if to == seen && (self.stalled || room == 0) {
                overflow
            } else {
                Edge::More
            };
            let halt = run(View { data, base, edge }, position);
            (position, seen, self.stalled) = (halt.position, to, halt.outcome == Err(Stop::Pending));
            let needed = if self.stalled { halt.keep.min(position) } else { position };
            let passed = needed.saturating_sub(base) as usize;
            if carried > 0 {
                // What a unit that has ended took from this chunk and did not use goes back to the caller.
                let left = carried.saturating_sub(passed);
                self.carry.retain(passed, if self.stalled && left > 0 { usize::MAX } else { left });
            }
            (from, carried) = (from + passed.saturating_sub(carried), carried.saturating_sub(passed));
            if self.stalled && to < whole.len() {
                continue;
            }
            let taken = if self.stalled { to } else { from };
            if self.stalled && carried == 0 && from < to {
                self.carry.extend(whole.get(from..).unwrap_or_default());
            }
            *chunk = whole.get(taken..).unwrap_or_default();
            self.fed = start.wrapping_add(taken as Pos);
            self.behind = self.fed.wrapping_sub(position) as Len;
            return halt.outcome;
        }
    }
}
