//! Putting numbered pieces of a stream in order.

mod fixed;
mod fragment;
#[cfg(feature = "alloc")]
mod heap;

pub use fixed::Fixed;
pub(crate) use fragment::Buffer;
use fragment::Fragment;
#[cfg(feature = "alloc")]
pub use heap::Heap;

use crate::{Error, ErrorKind};

#[cfg(feature = "alloc")]
pub(crate) type DefaultBuffer = Heap;
#[cfg(not(feature = "alloc"))]
pub(crate) type DefaultBuffer = Fixed<0, 0>;

/// What a [`Reassembler`] reports. Sequence numbers are absolute, as they were written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Event<'a> {
    /// The next bytes of the stream.
    Data { seq: u64, data: &'a [u8] },
    /// Delivery has reached a range that was declared missing, and waits for a skip.
    Gap { seq: u64, len: u64 },
    /// Delivery was moved to `seq`.
    Skipped { seq: u64 },
    /// A write covers bytes that are held, which win. Both sides are just the shared range; that of a gap is empty.
    Overlap { seq: u64, old: &'a [u8], new: &'a [u8] },
    /// A skip or trim dropped bytes that were waiting.
    Undelivered { seq: u64, data: &'a [u8] },
}

/// Puts out-of-order writes in order, and reports the result to a closure. A [`Sink`](crate::Sink) has one inside.
///
/// Data that is in order is handed on without a copy. Where writes overlap, the first to arrive wins.
///
/// ```
/// use parse_runtime::Reassembler;
/// use parse_runtime::sink::Event;
///
/// let mut reassembler = Reassembler::new();
/// reassembler.set_wrapping(true);
/// reassembler.set_initial_sequence_number(0xFFFF_FFFE)?;
/// let mut stream = Vec::new();
/// for (seq, segment) in [(1, "def"), (0xFFFF_FFFE, "abc")] {
///     reassembler.write_at(seq, segment.as_bytes(), |event| {
///         if let Event::Data { data, .. } = event {
///             stream.extend_from_slice(data);
///         }
///     })?;
/// }
/// assert_eq!((&stream[..], reassembler.sequence_number()), (&b"abcdef"[..], 4));
/// # Ok::<(), parse_runtime::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Reassembler<B = DefaultBuffer> {
    buffer: B,
    initial: u64,
    /// The next position to deliver. Positions count from the initial number, and never wrap.
    next: u64,
    /// Nothing below this is held or accepted. It is `next` unless delivered data is kept.
    floor: u64,
    /// The end of the last gap that was reported.
    reported: u64,
    max_bytes: usize,
    max_fragments: usize,
    wrapping: bool,
    auto_trim: bool,
}

impl<B: Buffer> Default for Reassembler<B> {
    fn default() -> Self {
        Self::empty()
    }
}

#[cfg(feature = "alloc")]
impl Reassembler {
    /// One that holds data on the heap. It starts at 0, with 64-bit sequence numbers.
    #[must_use]
    pub const fn new() -> Self {
        Self::empty()
    }
}

impl<const BYTES: usize, const FRAGMENTS: usize> Reassembler<Fixed<BYTES, FRAGMENTS>> {
    /// One that holds data in itself. It starts at 0, with 64-bit sequence numbers.
    #[must_use]
    pub const fn fixed() -> Self {
        Self::empty()
    }
}

impl<B: Buffer> Reassembler<B> {
    const fn empty() -> Self {
        Self {
            buffer: B::EMPTY,
            initial: 0,
            next: 0,
            floor: 0,
            reported: 0,
            max_bytes: B::DEFAULT_BOUNDS.0,
            max_fragments: B::DEFAULT_BOUNDS.1,
            wrapping: false,
            auto_trim: true,
        }
    }

    /// Sets the number of the first byte.
    ///
    /// # Errors
    ///
    /// Once anything is held or delivered.
    pub fn set_initial_sequence_number(&mut self, seq: u64) -> Result<(), Error> {
        if self.next > 0 || self.held_fragments() > 0 {
            return Err(Error::new(ErrorKind::Rejected, self.next, "the initial sequence number is set after a write"));
        }
        self.initial = seq;
        Ok(())
    }

    /// Makes sequence numbers wrap at 32 bits, as TCP's do. Each is then taken as the nearest to the current one.
    pub fn set_wrapping(&mut self, wrapping: bool) {
        self.wrapping = wrapping;
    }

    /// With `false`, delivered data is held until [`trim`](Self::trim), so that overlaps with it are reported.
    pub fn set_auto_trim(&mut self, auto_trim: bool) {
        self.auto_trim = auto_trim;
        self.deliver(&mut |_| {});
    }

    /// Bounds what may be held. On the heap the defaults are 16 MiB and 16,384 fragments.
    pub fn set_bounds(&mut self, bytes: usize, fragments: usize) {
        self.max_bytes = bytes;
        self.max_fragments = fragments;
    }

    /// Forgets the stream, its initial number and `set_auto_trim`. The bounds and the wrapping stay.
    pub fn reset(&mut self) {
        self.buffer.cut(u64::MAX);
        self.initial = 0;
        self.next = 0;
        self.floor = 0;
        self.reported = 0;
        self.auto_trim = true;
    }

    /// The number of the next byte to deliver.
    pub fn sequence_number(&self) -> u64 {
        self.absolute(self.next)
    }

    /// How far delivery is from the initial number. It does not wrap.
    pub fn position(&self) -> u64 {
        self.next
    }

    /// The number of the first byte that waits behind a hole or a gap. Skip to it to give up on what is missing.
    pub fn first_waiting(&self) -> Option<u64> {
        let fragment = self.overlapping(self.next, u64::MAX).find(|fragment| fragment.data.is_some())?;
        Some(self.absolute(fragment.start))
    }

    /// How many bytes are held.
    pub fn held_bytes(&self) -> usize {
        self.buffer.usage().0
    }

    /// How many fragments they are in, gaps included. A write that continues a fragment joins it.
    pub fn held_fragments(&self) -> usize {
        self.buffer.usage().1
    }

    /// Writes `data` at `seq`. What lies before the current number is dropped, and empty data does nothing.
    ///
    /// # Errors
    ///
    /// If it would have to hold more than its bounds allow, or the range overflows. Nothing has changed then.
    #[inline]
    pub fn write_at(&mut self, seq: u64, data: &[u8], report: impl FnMut(Event<'_>)) -> Result<(), Error> {
        self.write_spanning(seq, data.len() as u64, data, report)
    }

    /// Like [`write_at`](Self::write_at), for data that takes up `len` sequence numbers whatever its length. Where it
    /// must be cut, each number stands for one byte, and the last for all that are left.
    ///
    /// # Errors
    ///
    /// As for `write_at`.
    #[inline]
    pub fn write_spanning(
        &mut self,
        seq: u64,
        len: u64,
        data: &[u8],
        mut report: impl FnMut(Event<'_>),
    ) -> Result<(), Error> {
        if data.is_empty() || len == 0 {
            return Ok(());
        }
        if let (true, Some(end)) = (seq == self.sequence_number() && self.auto_trim, self.next.checked_add(len))
            && self.held_fragments() == 0
        {
            self.next = end;
            self.floor = end;
            report(Event::Data { seq, data });
            return Ok(());
        }
        self.place(seq, len, Some(data), &mut report)
    }

    /// Declares `len` numbers from `seq` on as missing. Delivery stops there until a [`skip`](Self::skip).
    ///
    /// # Errors
    ///
    /// As for [`write_at`](Self::write_at).
    pub fn gap(&mut self, seq: u64, len: u64, mut report: impl FnMut(Event<'_>)) -> Result<(), Error> {
        self.place(seq, len, None, &mut report)
    }

    /// Moves delivery forward to `seq`, and drops what waits before it.
    pub fn skip(&mut self, seq: u64, mut report: impl FnMut(Event<'_>)) {
        self.abandon(self.clamped(seq), &mut report);
        report(Event::Skipped { seq });
        self.deliver(&mut report);
    }

    /// Drops all that is held before `seq`, and whatever is written there later. Delivery goes on from there if
    /// it had not come so far.
    pub fn trim(&mut self, seq: u64, mut report: impl FnMut(Event<'_>)) {
        let position = self.clamped(seq);
        self.abandon(position, &mut report);
        self.floor = self.floor.max(position);
        self.deliver(&mut report);
    }

    /// How many numbers a skip or trim to `seq` would pass undelivered.
    pub(crate) fn distance_to(&self, seq: u64) -> u64 {
        self.clamped(seq).saturating_sub(self.next)
    }

    /// How many numbers delivery is known to wait for: those up to the end of the first gap or fragment ahead.
    pub(crate) fn awaited(&self) -> u64 {
        self.overlapping(self.next, u64::MAX).next().map_or(0, |fragment| fragment.end.saturating_sub(self.next))
    }

    #[inline]
    fn absolute(&self, position: u64) -> u64 {
        self.initial.wrapping_add(position) & if self.wrapping { u32::MAX.into() } else { u64::MAX }
    }

    /// Negative before the initial number.
    fn relative(&self, seq: u64) -> i128 {
        if !self.wrapping {
            return seq.wrapping_sub(self.initial).into();
        }
        #[allow(clippy::cast_possible_truncation, reason = "only the low 32 bits count")]
        let distance = seq.wrapping_sub(self.sequence_number()) as i32;
        i128::from(self.next) + i128::from(distance)
    }

    fn clamped(&self, seq: u64) -> u64 {
        u64::try_from(self.relative(seq).max(0)).unwrap_or(u64::MAX)
    }

    /// The held fragments that reach into a range, cut to it.
    fn overlapping(&self, mut start: u64, end: u64) -> impl Iterator<Item = Fragment<'_>> {
        core::iter::from_fn(move || {
            let fragment = self.buffer.ending_after(start).filter(|fragment| fragment.start.max(start) < end)?;
            Some(fragment.within(core::mem::replace(&mut start, fragment.end), end))
        })
    }

    fn place(
        &mut self,
        seq: u64,
        len: u64,
        data: Option<&[u8]>,
        report: &mut dyn FnMut(Event<'_>),
    ) -> Result<(), Error> {
        let start = self.relative(seq);
        let Ok(end) = u64::try_from((start + i128::from(len)).max(0)) else {
            return Err(Error::new(ErrorKind::Length, self.next, "the sequence numbers overflow"));
        };
        let start = self.clamped(seq).max(self.floor);
        if start >= end {
            return Ok(());
        }
        let new =
            Fragment { start, end, data: Fragment { start: 0, end: len, data }.within(len - (end - start), len).data };
        self.check_room(new)?;
        for old in self.overlapping(start, end) {
            let new = new.within(old.start, old.end);
            report(Event::Overlap { seq: self.absolute(old.start), old: old.bytes(), new: new.bytes() });
        }
        let mut at = start;
        while let Some(piece) = self.first_hole(new, at.max(self.next)) {
            if piece.start == self.next && piece.data.is_some() && self.auto_trim {
                self.hand_on(piece, report);
                self.next = piece.end;
            } else {
                self.buffer.insert(piece);
            }
            self.deliver(report);
            at = piece.end;
        }
        Ok(())
    }

    /// The first part of `new`, from `at` on, that nothing held covers.
    fn first_hole<'a>(&self, new: Fragment<'a>, mut at: u64) -> Option<Fragment<'a>> {
        for old in self.overlapping(at, new.end) {
            if old.start > at {
                return Some(new.within(at, old.start));
            }
            at = old.end;
        }
        (at < new.end).then(|| new.within(at, new.end))
    }

    /// What can be delivered at once needs no room, so a full buffer never refuses the write that would empty it.
    fn check_room(&self, new: Fragment<'_>) -> Result<(), Error> {
        let (mut bytes, mut fragments) = self.buffer.usage();
        let mut at = new.start.max(self.next);
        if at == self.next && new.data.is_some() && self.auto_trim {
            let Some(gap) = self.overlapping(at, new.end).find(|old| old.data.is_none()) else { return Ok(()) };
            at = gap.end;
        }
        while let Some(piece) = self.first_hole(new, at) {
            let before = piece.start.checked_sub(1).and_then(|last| self.buffer.ending_after(last));
            bytes = bytes.saturating_add(piece.bytes().len());
            fragments += usize::from(!before.is_some_and(|before| before.is_continued_by(piece)));
            at = piece.end;
        }
        let (kind, message) = match B::CAPACITY {
            (most, _) if bytes > most => (ErrorKind::Capacity, "no room for more bytes that are out of order"),
            (_, most) if fragments > most => (ErrorKind::Capacity, "no room for more fragments that are out of order"),
            _ if bytes > self.max_bytes => (ErrorKind::Limit, "bytes held for reassembly (`set_bounds`)"),
            _ if fragments > self.max_fragments => (ErrorKind::Limit, "fragments held for reassembly (`set_bounds`)"),
            _ => return Ok(()),
        };
        Err(Error::new(kind, self.next, message))
    }

    fn hand_on(&self, fragment: Fragment<'_>, report: &mut dyn FnMut(Event<'_>)) {
        if let data @ [_, ..] = fragment.bytes() {
            report(Event::Data { seq: self.absolute(fragment.start), data });
        }
    }

    /// Delivers what is held and in order, and drops what lies under the floor.
    fn deliver(&mut self, report: &mut dyn FnMut(Event<'_>)) {
        while let Some(fragment) = self.buffer.ending_after(self.next).filter(|fragment| fragment.start <= self.next) {
            let fragment = fragment.within(self.next, fragment.end);
            if fragment.data.is_none() {
                if core::mem::replace(&mut self.reported, fragment.end) < fragment.end {
                    report(Event::Gap { seq: self.absolute(fragment.start), len: fragment.end - fragment.start });
                }
                break;
            }
            self.hand_on(fragment, report);
            self.next = fragment.end;
        }
        if self.auto_trim {
            self.floor = self.next;
        }
        self.buffer.cut(self.floor);
    }

    fn abandon(&mut self, position: u64, report: &mut dyn FnMut(Event<'_>)) {
        for fragment in self.overlapping(self.next, position) {
            if let data @ [_, ..] = fragment.bytes() {
                report(Event::Undelivered { seq: self.absolute(fragment.start), data });
            }
        }
        self.next = self.next.max(position);
    }
}
