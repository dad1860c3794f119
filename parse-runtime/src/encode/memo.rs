//! What lets an `Encoder` go on where it stopped without going through the whole value again.
//!
//! Each `fill` runs the same code from its start, and drops the bytes that were given out before. That code takes a
//! *tick* at each measure and each loop, so a tick names the same place in every run. The memo holds, by tick, the
//! results of measures and how far loops have come. It is only a cache: what it has no room for is done again.

use super::small::Small;
use super::stream::Track;
use crate::config::SMALL_CORE;

const ENTRIES: usize = if SMALL_CORE { 4 } else { 8 };
/// Going through fewer bytes again is cheaper than an entry.
const WORTH_AN_ENTRY: usize = 32;
/// And going through fewer than these is not worth an allocation.
pub(super) const WORTH_THE_HEAP: usize = 4096;

#[derive(Default, Clone, Copy)]
struct Entry {
    tick: usize,
    /// The result of a measure, or how many elements of a loop are written.
    number: usize,
    /// For a loop, the next tick and the track after those elements.
    after: Option<(usize, Track)>,
}

pub struct Memo {
    next_tick: usize,
    /// The most work on one value in this run that the next will do again.
    pub(super) redone: usize,
    entries: Small<Entry, ENTRIES>,
    /// The tick of a filter that was stopped after much work, and then its whole output. A filter cannot be resumed.
    #[cfg(feature = "alloc")]
    filtered: Option<(usize, Option<Kept>)>,
}

#[cfg(feature = "alloc")]
pub(super) struct Kept {
    pub(super) bytes: alloc::vec::Vec<u8>,
    pub(super) takes_window: bool,
}

/// A loop under way.
#[derive(Default)]
pub struct Laps {
    /// How many elements to pass over.
    pub done: usize,
    tick: usize,
    start: usize,
}

impl Memo {
    pub(super) fn new() -> Self {
        Self {
            next_tick: 0,
            redone: 0,
            entries: Small::new(),
            #[cfg(feature = "alloc")]
            filtered: None,
        }
    }

    pub(super) fn rewind(&mut self) {
        self.next_tick = 0;
        self.redone = 0;
    }

    pub(super) fn tick(&mut self) -> usize {
        let tick = self.next_tick;
        self.next_tick = tick.wrapping_add(1);
        tick
    }

    fn find(&mut self, tick: usize) -> Option<Entry> {
        self.entries.items().iter().find(|entry| entry.tick == tick).copied()
    }

    fn add(&mut self, entry: Entry, cost: usize) {
        if cost >= WORTH_THE_HEAP || (cost >= WORTH_AN_ENTRY && !self.entries.is_full()) {
            self.entries.push(entry);
        }
    }

    pub(super) fn recall(&mut self, tick: usize) -> Option<usize> {
        self.find(tick).map(|entry| entry.number)
    }

    pub(super) fn remember(&mut self, tick: usize, number: usize, cost: usize) {
        self.add(Entry { tick, number, after: None }, cost);
    }

    pub(super) fn start_laps(&mut self, track: &mut Track) -> Laps {
        let mut laps = Laps { done: 0, tick: self.tick(), start: track.position };
        if let Some(Entry { number, after: Some(after), .. }) = self.find(laps.tick) {
            laps.done = number;
            (self.next_tick, *track) = after;
        }
        laps
    }

    /// What is known of the finished elements is of no more use.
    pub(super) fn lap(&mut self, laps: &Laps, index: usize, track: Track) {
        let finished = laps.tick..self.next_tick;
        self.entries.retain(|entry| !finished.contains(&entry.tick));
        let number = index.wrapping_add(1);
        let entry = Entry { tick: laps.tick, number, after: Some((self.next_tick, track)) };
        self.add(entry, track.position.wrapping_sub(laps.start).max(number));
    }
}

#[cfg(feature = "alloc")]
impl Memo {
    /// The output of the filter at this place, or else whether that is worth keeping.
    pub(super) fn take_filtered(&mut self, place: &Laps) -> Result<Kept, bool> {
        self.filtered.take_if(|(tick, _)| *tick == place.tick).ok_or(false)?.1.ok_or(true)
    }

    pub(super) fn note_filtered(&mut self, place: &Laps, work: usize) {
        if work >= WORTH_THE_HEAP {
            self.filtered = Some((place.tick, None));
        }
    }

    pub(super) fn keep_filtered(&mut self, place: &Laps, kept: Kept) {
        self.filtered = Some((place.tick, Some(kept)));
    }
}
