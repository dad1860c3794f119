//! A few stretches of a file in memory, so that a grammar may go back and forth between some places.

use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read, Seek, SeekFrom};

/// The most that is read after a jump, which is most often to a small record.
pub(super) const PAGE: usize = 4 << 10;
/// What is read at a time once the parse has gone on from there for a while.
const STRIDE: usize = 64 << 10;
const STRETCHES: usize = 4;

#[derive(Default)]
struct Stretch {
    start: u64,
    bytes: Vec<u8>,
    stride: usize,
}

impl Stretch {
    fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }
}

pub(super) struct Pages<R> {
    source: R,
    /// The part of the source that is input.
    pub extent: Range<u64>,
    /// Where the source stands, unless it has failed.
    cursor: Option<u64>,
    /// What is read after a jump. It doubles with each read up to a `PAGE`, so that a small unit reads little.
    page: usize,
    /// The one used last comes first, and only that may be long.
    stretches: [Stretch; STRETCHES],
    /// Bytes read for ranges longer than a stride, of which few bytes of input can ask for any amount.
    pub long_reads: u64,
}

impl<R: Read + Seek> Pages<R> {
    /// The input is all from where the source stands. The first read is of about `first_read` bytes.
    pub fn new(mut source: R, first_read: usize) -> io::Result<Self> {
        let start = source.stream_position()?;
        let end = source.seek(SeekFrom::End(0))?;
        Ok(Self {
            source,
            extent: start..end.max(start),
            cursor: Some(end),
            page: first_read.clamp(1, PAGE),
            stretches: Default::default(),
            long_reads: 0,
        })
    }

    pub fn into_source(self) -> R {
        self.source
    }

    pub fn leave_at(&mut self, offset: u64) -> io::Result<()> {
        if self.cursor.take() != Some(offset) {
            self.source.seek(SeekFrom::Start(offset))?;
        }
        self.cursor = Some(offset);
        Ok(())
    }

    /// A stretch that has this range of the extent, and its offset. The caller has bounded the range's length.
    pub fn fetch(&mut self, range: Range<u64>) -> io::Result<(&[u8], u64)> {
        let reaching = self
            .stretches
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, stretch)| stretch.stride > 0 && (stretch.start..=stretch.end()).contains(&range.start));
        let found = reaching.max_by_key(|(_, stretch)| stretch.end().min(range.end)).map(|(index, _)| index);
        if found != Some(0) && self.stretches[0].bytes.capacity() > 4 * STRIDE {
            self.stretches[0] = Stretch::default();
        }
        self.stretches[..=found.unwrap_or(STRETCHES - 1)].rotate_right(1);
        if found.is_none() {
            // A range that grows backwards is read anew, so doubling it keeps that linear.
            let start = range.start.saturating_sub((range.end - range.start).saturating_sub(1));
            let stretch = &mut self.stretches[0];
            stretch.start = (start - start % self.page as u64).max(self.extent.start);
            stretch.stride = self.page;
            stretch.bytes.clear();
        }
        if self.stretches[0].end() < range.end {
            self.extend(range)?;
        }
        Ok((&self.stretches[0].bytes, self.stretches[0].start))
    }

    #[allow(clippy::cast_possible_truncation, reason = "each is a distance within what is held")]
    fn extend(&mut self, range: Range<u64>) -> io::Result<()> {
        let stretch = &mut self.stretches[0];
        let from = stretch.end();
        let passed = (range.start - stretch.start) as usize;
        // Moving only when most of it is dead keeps the cost linear.
        if from >= range.start && passed >= PAGE.max(stretch.bytes.len() / 2) {
            stretch.bytes.drain(..passed);
            stretch.start = range.start;
        }
        // Reads end where the source's blocks do, once they are that long.
        let past_block = if stretch.stride < PAGE { 0 } else { from % PAGE as u64 };
        let to = range.end.max((from - past_block).saturating_add(stretch.stride as u64)).min(self.extent.end);
        stretch.stride = STRIDE.min(stretch.stride * 2);
        self.page = PAGE.min(self.page * 2);
        if range.end - range.start > STRIDE as u64 {
            self.long_reads = self.long_reads.saturating_add(to - from);
        }
        self.leave_at(from)?;
        let bytes = &mut self.stretches[0].bytes;
        let len = bytes.len();
        bytes.resize(len + (to - from) as usize, 0);
        let read = self.source.read_exact(&mut bytes[len..]).inspect_err(|_| bytes.truncate(len));
        self.cursor = read.is_ok().then_some(to);
        read
    }
}
