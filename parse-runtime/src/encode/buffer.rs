//! The output of `encode` in a build for size: a buffer in which the bytes so far can be read and changed.
//!
//! Nothing has to see the bytes as they go by. Sums and watches catch up with the buffer when they need to, and byte
//! stuffing is done in place. So writing calls only `Buffer::append`, no call takes the address of a `Stream`, and the
//! optimiser drops each part of that which the grammar does not use.

use core::cell::Cell;

use super::filters::{Filtered, HasInverse, filtered};
use super::output::{Measure, Output};
use super::pass::{Halt, ReviewingInPlace, Step};
use super::review::Watcher;
use super::stream::{Drain, Stream};
use crate::engine::Text;
use crate::filter::stuffing::Stuff;

pub struct Buffer<'a> {
    room: &'a mut [u8],
    len: usize,
}

/// The parts of a `Buffer`, without its lifetime.
pub struct Loan<'a> {
    room: &'a mut [u8],
    len: &'a mut usize,
}

pub struct InPlace<'a, 'b>(pub(super) &'a mut Buffer<'b>, pub(super) &'a mut Watcher);

pub type InBuffer<'a, 'b> = Stream<InPlace<'a, 'b>, ReviewingInPlace>;

/// Writes the stuffed form of `data` to as much of `room` as there is, and gives its length. The two may overlap, if
/// they end at the same byte.
pub type Stuffer = fn(data: &[Cell<u8>], room: &[Cell<u8>]) -> usize;

impl<'a> Buffer<'a> {
    #[inline(always)]
    pub(super) fn new(room: &'a mut [u8]) -> Self {
        Self { room, len: 0 }
    }

    /// The bytes after the first `seen`, which then counts them too.
    #[inline(always)]
    pub(super) fn unseen(&self, seen: &mut usize) -> &[u8] {
        self.room.get(core::mem::replace(seen, self.len)..self.len).unwrap_or_default()
    }

    #[inline(never)]
    fn append(&mut self, bytes: &[u8]) -> Step {
        // A copy would link `memcpy`.
        for byte in bytes {
            *self.room.get_mut(self.len).ok_or(Halt)? = *byte;
            self.len = self.len.wrapping_add(1);
        }
        Ok(())
    }

    #[inline(never)]
    fn append_zeros(&mut self, count: usize) -> Step {
        (0..count).try_for_each(|_| self.append(&[0]))
    }

    /// Stuffs its bytes, and gives their new number. No byte after those is changed.
    #[inline(always)]
    fn stuff(self, stuffer: Stuffer) -> Option<usize> {
        let room = Cell::from_mut(self.room).as_slice_of_cells();
        let data = room.get(..self.len)?;
        let room = room.get(..stuffer(data, &[]))?;
        let moved = room.get(room.len().wrapping_sub(data.len())..)?;
        for index in (0..data.len()).rev() {
            set(moved, index, data.get(index)?.get());
        }
        Some(stuffer(moved, room))
    }
}

impl Drain for InPlace<'_, '_> {
    const IS_BUFFER: bool = true;

    #[inline(always)]
    fn write(&mut self, bytes: &[u8], _: usize) -> Step {
        self.0.append(bytes)
    }

    #[inline(always)]
    fn write_zeros(&mut self, count: usize, _: usize) -> Step {
        self.0.append_zeros(count)
    }

    #[inline(always)]
    fn buffer(&mut self) -> Option<Loan<'_>> {
        Some(Loan { room: self.0.room, len: &mut self.0.len })
    }

    #[inline(always)]
    fn watcher(&mut self) -> Option<(&mut Watcher, &Buffer<'_>)> {
        Some((self.1, self.0))
    }
}

impl Output for InBuffer<'_, '_> {
    type Pass = ReviewingInPlace;
    type Hole = Measure;

    const IS_BUFFER: bool = true;
}

/// As `filtered`. The two closures write the same value, and one of them is called.
#[inline(always)]
pub fn filtered_in_place<F: HasInverse, O: Output>(
    output: &mut O,
    filter: &F,
    in_place: impl FnOnce(&mut InBuffer<'_, '_>) -> Step,
    streamed: impl FnOnce(&mut Filtered<'_, '_, F::Inverse, O>) -> Step,
) -> Step {
    if const { O::IS_BUFFER && F::STUFFER.is_some() } {
        stuffed::<F>(output, in_place)
    } else {
        filtered(output, filter, streamed)
    }
}

#[inline(always)]
fn stuffed<F: HasInverse>(output: &mut impl Output, body: impl FnOnce(&mut InBuffer<'_, '_>) -> Step) -> Step {
    let start = output.position();
    let has_lent = output.track().has_lent;
    let (outer, stuffer) = output.buffer().zip(F::STUFFER).ok_or(Halt)?;
    let mut plain = Buffer::new(outer.room.get_mut(*outer.len..).ok_or(Halt)?);
    let mut watcher = Watcher::new();
    let mut stream = InBuffer::new(InPlace(&mut plain, &mut watcher), start);
    stream.track.has_lent = has_lent;
    let outside = stream.open();
    let outcome = body(&mut stream);
    if stream.conclude(outside, outcome).is_err() {
        // An offset among the bytes behind the filter would mislead.
        return Err(stream.review.failure.map_or(Halt, |error| output.fail(error.kind(), Text::NONE)));
    }
    let has_lent = stream.track.has_lent;
    let len = plain.stuff(stuffer).ok_or(Halt)?;
    *outer.len = outer.len.wrapping_add(len);
    output.track().position = start.wrapping_add(len);
    output.track().has_lent = has_lent;
    output.must_end()
}

#[inline(always)]
fn set(room: &[Cell<u8>], index: usize, byte: u8) {
    if let Some(place) = room.get(index) {
        place.set(byte);
    }
}

/// The `Stuffer` for a filter that holds no bytes back.
#[inline(never)]
pub(super) fn escape<S: Stuff>(data: &[Cell<u8>], room: &[Cell<u8>]) -> usize {
    let mut stuffer = S::NEW;
    let mut len = 0;
    for index in 0..=data.len() {
        match data.get(index) {
            Some(byte) => stuffer.push(byte.get()),
            None => stuffer.end(),
        }
        while let Some(byte) = stuffer.pop() {
            set(room, len, byte);
            len = len.wrapping_add(1);
        }
    }
    len
}

/// The `Stuffer` for COBS. The code of a block is its length so far, and takes the place of the zero before it.
#[inline(never)]
pub(super) fn cobs(mut data: &[Cell<u8>], room: &[Cell<u8>]) -> usize {
    let mut block = 0;
    let mut len = 1_usize;
    loop {
        let code = len.wrapping_sub(block) as u8;
        set(room, block, code);
        let [byte, rest @ ..] = data else { return len };
        if code == u8::MAX {
            block = len;
        } else {
            data = rest;
            set(room, len, byte.get());
            if byte.get() == 0 {
                block = len;
            }
        }
        len = len.wrapping_add(1);
    }
}
