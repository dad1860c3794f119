//! Fragments in arrays, for where there is no allocator.

use super::{Buffer, Fragment};

/// Holds up to `BYTES` bytes of out-of-order data in up to `FRAGMENTS` fragments, with no allocator.
///
/// A write that is out of order moves what is held behind it.
#[derive(Debug, Clone)]
pub struct Fixed<const BYTES: usize, const FRAGMENTS: usize> {
    /// The bytes of all fragments side by side, in sequence order.
    bytes: [u8; BYTES],
    slots: [Slot; FRAGMENTS],
    count: usize,
}

#[derive(Debug, Clone, Copy)]
struct Slot {
    start: u64,
    end: u64,
    /// Where its bytes end. They start where those of the slot before end.
    bytes_end: usize,
    is_gap: bool,
}

impl<const BYTES: usize, const FRAGMENTS: usize> Fixed<BYTES, FRAGMENTS> {
    /// How many bytes the slots before this one hold.
    fn bytes_before(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.slots[before].bytes_end)
    }

    fn index_after(&self, position: u64) -> usize {
        self.slots[..self.count].partition_point(|slot| slot.end <= position)
    }

    fn fragment(&self, index: usize) -> Option<Fragment<'_>> {
        let slot = self.slots[..self.count].get(index)?;
        let data = self.bytes.get(self.bytes_before(index)..slot.bytes_end).filter(|_| !slot.is_gap);
        Some(Fragment { start: slot.start, end: slot.end, data })
    }
}

impl<const BYTES: usize, const FRAGMENTS: usize> Buffer for Fixed<BYTES, FRAGMENTS> {
    const EMPTY: Self = Self {
        bytes: [0; BYTES],
        slots: [Slot { start: 0, end: 0, bytes_end: 0, is_gap: false }; FRAGMENTS],
        count: 0,
    };
    const CAPACITY: (usize, usize) = (BYTES, FRAGMENTS);
    const DEFAULT_BOUNDS: (usize, usize) = Self::CAPACITY;

    #[inline]
    fn usage(&self) -> (usize, usize) {
        (self.bytes_before(self.count), self.count)
    }

    fn ending_after(&self, position: u64) -> Option<Fragment<'_>> {
        self.fragment(self.index_after(position))
    }

    fn insert(&mut self, fragment: Fragment<'_>) {
        let (data, mut index) = (fragment.bytes(), self.index_after(fragment.start));
        let (at, used) = (self.bytes_before(index), self.bytes_before(self.count));
        let before = index.checked_sub(1).and_then(|before| self.fragment(before));
        if before.is_some_and(|before| before.is_continued_by(fragment)) {
            index -= 1;
            self.slots[index].end = fragment.end;
        } else {
            self.slots.copy_within(index..self.count, index + 1);
            self.slots[index] =
                Slot { start: fragment.start, end: fragment.end, bytes_end: at, is_gap: fragment.data.is_none() };
            self.count += 1;
        }
        self.bytes.copy_within(at..used, at + data.len());
        self.bytes[at..at + data.len()].copy_from_slice(data);
        self.slots[index..self.count].iter_mut().for_each(|slot| slot.bytes_end += data.len());
    }

    fn cut(&mut self, position: u64) {
        let (index, used) = (self.index_after(position), self.bytes_before(self.count));
        let mut dropped = self.bytes_before(index);
        if let Some(straddling) = self.fragment(index).filter(|fragment| fragment.start < position) {
            dropped += straddling.within(0, position).bytes().len();
            self.slots[index].start = position;
        }
        self.bytes.copy_within(dropped..used, 0);
        self.slots.copy_within(index..self.count, 0);
        self.count -= index;
        self.slots[..self.count].iter_mut().for_each(|slot| slot.bytes_end -= dropped);
    }
}
