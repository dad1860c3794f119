//! Frames, and the windows that their value need not fill.

use core::marker::PhantomData;

use super::filters::HasInverse;
use super::output::{Output, Outside, WRONG_SIZE};
use super::pass::{Halt, Producing, Step};
use super::stream::{Drain, NO_END, Stream, Target, Track};
use super::text::Spelling;
use crate::ByteOrder;
use crate::config::FAST_PATHS;
use crate::engine::Token;

/// An output whose bytes must not hold a delimiter.
pub struct Framed<'a, O, D>(&'a mut O, D);

pub trait Delimiter {
    /// The bytes of a frame must be searched for it.
    const MAY_OCCUR: bool = true;

    fn bytes(&self) -> &[u8];

    /// Whether these further bytes complete it.
    fn ends_in(&mut self, bytes: &[u8]) -> bool;
}

/// A delimiter of one byte, around the filter `F`.
pub struct OneByte<F, const BYTE: u8>(PhantomData<F>);

impl<F, const BYTE: u8> OneByte<F, BYTE> {
    pub const NEW: Self = Self(PhantomData);
}

impl<F, const BYTE: u8> Clone for OneByte<F, BYTE> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::NEW
    }
}

impl<F: HasInverse, const BYTE: u8> Delimiter for OneByte<F, BYTE> {
    const MAY_OCCUR: bool = !matches!(F::NEVER_WRITES, Some(byte) if byte == BYTE);

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        &[BYTE]
    }

    #[inline(always)]
    #[allow(clippy::manual_contains, reason = "that would link `memchr`")]
    fn ends_in(&mut self, bytes: &[u8]) -> bool {
        Self::MAY_OCCUR && if FAST_PATHS { bytes.contains(&BYTE) } else { bytes.iter().any(|&byte| byte == BYTE) }
    }
}

#[derive(Clone)]
pub struct AnyBytes<'a> {
    spelling: Spelling<'a>,
    /// The length of its longest start with which the frame ends so far.
    matched: usize,
}

impl<'a> AnyBytes<'a> {
    #[inline(always)]
    pub fn of(token: &Token<'a>, order: ByteOrder) -> Self {
        Self { spelling: Spelling::of(token, order), matched: 0 }
    }
}

impl Delimiter for AnyBytes<'_> {
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.spelling.bytes()
    }

    #[inline]
    fn ends_in(&mut self, bytes: &[u8]) -> bool {
        let own = self.spelling.bytes();
        bytes.iter().any(|byte| {
            let seen = own.get(..self.matched).unwrap_or_default();
            let goes_on =
                |len: &usize| own.get(*len) == Some(byte) && own.get(..*len).is_some_and(|start| seen.ends_with(start));
            self.matched = (0..=self.matched).rfind(goes_on).map_or(0, |len| len.wrapping_add(1));
            self.matched == own.len()
        })
    }
}

const HOLDS_DELIMITER: &str = "it holds the delimiter of its frame";

impl<'a, O: Output, D: Delimiter + Clone> Framed<'a, O, D> {
    #[inline(always)]
    pub fn new(output: &'a mut O, delimiter: D) -> (Self, Outside) {
        let outside = output.open();
        output.bound(None);
        (Self(output, delimiter), outside)
    }

    /// Writes the delimiter. The parser would skip an item's frame if that were empty.
    #[inline(always)]
    pub fn end(self, outside: Outside, may_be_empty: bool) -> Step {
        let Self(output, delimiter) = self;
        let start = outside.start;
        let size = output.close(outside)?;
        output.require(may_be_empty || size > 0, start, "its frame is empty")?;
        let early = delimiter.bytes().split_last().map_or(&[][..], |(_, early)| early);
        let is_clear = !output.checks() || !delimiter.clone().ends_in(early);
        output.require(is_clear, start, "its end would run on into the delimiter of its frame")?;
        output.put(delimiter.bytes())
    }
}

impl<O: Output, D: Delimiter> Target for Framed<'_, O, D> {
    forward!();

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Step {
        let is_clear = !self.checks() || !self.1.ends_in(bytes);
        self.0.require(is_clear, self.position(), HOLDS_DELIMITER)?;
        self.0.put(bytes)
    }

    #[inline]
    fn put_zeros(&mut self, count: usize) -> Step {
        let is_clear = !self.checks() || !(0..count.min(self.1.bytes().len())).any(|_| self.1.ends_in(&[0]));
        self.0.require(is_clear, self.position(), HOLDS_DELIMITER)?;
        self.0.put_zeros(count)
    }
}

wrapper!([D: Delimiter] Framed<'_, O, D>, is_buffer = O::IS_BUFFER && !D::MAY_OCCUR);

/// How many bytes are left in the window, if its size is known and not exceeded.
#[inline(always)]
pub(super) fn spare(output: &mut impl Output) -> Option<usize> {
    let track = output.track();
    track.limit.checked_sub(track.position).filter(|_| track.limit != NO_END)
}

/// Ends a `padded` window.
#[inline]
pub fn close_padded(output: &mut impl Output, outside: Outside, byte: u8) -> Step {
    let spare = spare(output);
    output.require(spare.is_some(), outside.start, WRONG_SIZE)?;
    let spare = spare.unwrap_or(0);
    let track = *output.track();
    output.require(track.limit <= track.end, outside.start, "the parser would read its padding as more of it")?;
    if byte == 0 || output.measures() {
        output.pad(spare)?;
    } else {
        (0..spare).try_for_each(|_| output.put(&[byte]))?;
    }
    output.close(outside).map(drop)
}

/// Ends the measure of what a `padded` window holds. That keeps its size if the value fits.
#[inline(always)]
pub fn keep_size(output: &mut impl Output) {
    let fits = spare(output).is_some();
    let track = output.track();
    if fits && track.limit <= track.end {
        track.position = track.limit;
    }
}

/// Makes a measure of several elements that of the longest.
pub struct Longest {
    start: Track,
    end: Option<usize>,
}

impl Longest {
    #[inline]
    pub fn new(output: &mut impl Output) -> Self {
        Self { start: *output.track(), end: None }
    }

    #[inline]
    pub fn next(&mut self, output: &mut impl Output) {
        self.end = self.end.max(Some(core::mem::replace(output.track(), self.start).position));
    }

    #[inline]
    pub fn end(self, output: &mut impl Output) -> Step {
        output.track().position = self.end.ok_or(Halt)?;
        Ok(())
    }
}

#[inline(always)]
pub fn is_full(output: &mut impl Output) -> bool {
    spare(output) == Some(0)
}

/// The shortest length that counts `size` and the bytes that `measure` gives for that length itself.
#[inline]
pub fn inclusive(size: usize, width: Option<u32>, mut measure: impl FnMut(usize) -> Option<usize>) -> Option<usize> {
    const LONGEST: usize = 24;
    if let Some(width) = width {
        return size.checked_add(width as usize);
    }
    (0..=LONGEST).find_map(|own| size.checked_add(own).filter(|length| measure(*length) == Some(own)))
}

/// Finds the end of the last byte that the parser must see.
pub struct Trimming(usize);

impl Drain for Trimming {
    #[inline]
    fn write(&mut self, bytes: &[u8], position: usize) -> Step {
        if let Some(last) = bytes.iter().rposition(|&byte| byte != 0) {
            self.need_byte(position.wrapping_add(last));
        }
        Ok(())
    }

    #[inline(always)]
    fn write_zeros(&mut self, _: usize, _: usize) -> Step {
        Ok(())
    }

    #[inline(always)]
    fn need_byte(&mut self, position: usize) {
        self.0 = self.0.max(position.wrapping_add(1));
    }
}

impl Output for Stream<Trimming, Producing> {
    type Pass = Producing;
    type Hole = super::output::Measure;
}

/// As `Output::measure`, without the zeros at the end, but for the first byte and those that a list or run holds.
#[inline]
pub fn measure_trimmed(
    output: &mut impl Output,
    ahead: usize,
    body: impl FnOnce(&mut Stream<Trimming, Producing>) -> Step,
) -> Option<usize> {
    let track = output.track().ahead(ahead);
    output.recall(|| {
        let mut stream = Stream { drain: Trimming(track.position.wrapping_add(1)), track, review: () };
        body(&mut stream).ok()?;
        let end = stream.position();
        let kept = if stream.track.end == NO_END { stream.drain.0.min(end) } else { end };
        Some((kept.wrapping_sub(track.position), end.wrapping_sub(track.position)))
    })
}

/// An output that leaves out the zeros past a position.
pub struct Trimmed<'a, O>(&'a mut O, usize);

impl<'a, O: Output> Trimmed<'a, O> {
    /// It ends with the window that has been opened, if the size of that `is_solved`.
    #[inline(always)]
    pub fn new(output: &'a mut O, is_solved: bool) -> Self {
        let end = if is_solved { output.track().limit } else { NO_END };
        Self(output, end)
    }

    #[inline(always)]
    pub fn end(mut self) {
        let end = self.1;
        let track = self.track();
        track.position = track.position.min(end);
    }

    /// Writes the first of `count` bytes by `put`, which gets their number, and passes over the others.
    #[inline(always)]
    fn put_kept(&mut self, count: usize, put: impl FnOnce(&mut O, usize) -> Step) -> Step {
        let position = self.position();
        let kept = self.1.saturating_sub(position).min(count);
        if kept > 0 {
            put(self.0, kept)?;
        }
        self.track().position = position.wrapping_add(count);
        Ok(())
    }
}

impl<O: Output> Target for Trimmed<'_, O> {
    forward!(but room);

    #[inline(always)]
    fn has_room(&self, _: usize) -> bool {
        true
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Step {
        let dropped = bytes.get(self.1.saturating_sub(self.position())..).unwrap_or_default();
        let is_zeros = !self.checks() || dropped.iter().all(|&byte| byte == 0);
        self.0.require(is_zeros, self.position(), WRONG_SIZE)?;
        self.put_kept(bytes.len(), |output, kept| output.put(bytes.get(..kept).unwrap_or_default()))
    }

    #[inline]
    fn put_zeros(&mut self, count: usize) -> Step {
        self.put_kept(count, O::put_zeros)
    }
}

wrapper!([] Trimmed<'_, O>, is_buffer = false);
