//! What all connections hold together, and which of them goes first when that is too much.

use alloc::collections::BTreeSet;

use lru::LruCache;

use super::{Ends, Side};

/// States are weighed in whole pages, so that a small one never touches the ranking.
const PAGE: usize = 4096;

#[derive(Debug)]
pub(super) struct Ledger {
    /// The streams that hold data behind a hole, in the order in which they began to.
    holes: LruCache<(Ends, Side), ()>,
    held_bytes: usize,
    /// The listener's states of a page or more, by their pages.
    states: BTreeSet<(usize, Ends)>,
    state_pages: usize,
}

impl Ledger {
    pub(super) fn new() -> Self {
        Self { holes: LruCache::unbounded(), held_bytes: 0, states: BTreeSet::new(), state_pages: 0 }
    }

    pub(super) fn note_held(&mut self, stream: (Ends, Side), before: usize, after: usize) {
        self.held_bytes = self.held_bytes - before + after;
        match (before, after) {
            (0, 1..) => _ = self.holes.put(stream, ()),
            (1.., 0) => _ = self.holes.pop(&stream),
            _ => {}
        }
    }

    pub(super) fn note_state(&mut self, ends: Ends, before: usize, after: usize) {
        let (before, after) = (before / PAGE, after / PAGE);
        if before != after {
            self.state_pages = self.state_pages - before + after;
            self.states.remove(&(before, ends));
            self.states.extend((after > 0).then_some((after, ends)));
        }
    }

    /// The oldest hole, if more than `bytes` wait behind all of them.
    pub(super) fn hole_beyond(&mut self, bytes: usize) -> Option<(Ends, Side)> {
        (self.held_bytes > bytes).then(|| self.holes.pop_lru())?.map(|(stream, ())| stream)
    }

    /// The largest state, if all of them take more than `bytes`.
    pub(super) fn state_beyond(&self, bytes: usize) -> Option<Ends> {
        (self.state_pages > bytes / PAGE).then(|| self.states.last())?.map(|&(_, ends)| ends)
    }
}
