//! What generated code asks of its output: failures, measures and windows.

use super::memo::Laps;
use super::pass::{Halt, Measuring, Pass, Step};
use super::review::{Event, NOT_LAST};
use super::stream::{DEFERRED, Each, NO_END, Nowhere, Stream, Target, Track};
use super::traits::Emit;
use crate::config::{ERROR_PATHS, FAST_PATHS};
use crate::engine::{Bytes, Field, FirstSet, FirstSetOf, Item, Scope, Shape, Site, Text, Wide};
use crate::{Cx, Error, ErrorKind};

pub type Measure = Stream<Nowhere, Measuring>;

/// What a window hides of the one around it.
pub struct Outside {
    pub(super) start: usize,
    end: usize,
    limit: usize,
    serial: usize,
    end_serial: usize,
}

/// A place from which `cx.offset()` counts.
pub trait Origin: Copy {
    fn distance_to(self, track: &Track) -> u64;
}

impl Origin for usize {
    #[inline(always)]
    fn distance_to(self, track: &Track) -> u64 {
        track.position.saturating_sub(self) as u64
    }
}

impl<P: Pass> Output for Stream<Nowhere, P> {
    type Pass = P;
    type Hole = Measure;
}

impl<P: Pass> Output for Stream<&mut [u8], P> {
    type Pass = P;
    type Hole = Self;

    #[inline(always)]
    fn hole(&mut self, size: Option<u32>) -> Step<Option<Self>> {
        let Some(size) = size.filter(|_| P::MAY_GIVE_UP) else { return Ok(None) };
        let hole = Self::new(self.drain.split_off_mut(..size as usize).ok_or(Halt)?, self.track.position);
        self.track.position = self.track.position.wrapping_add(size as usize);
        Ok(Some(hole))
    }
}

impl<P: Pass> Output for Stream<Each<&mut dyn FnMut(&[u8]) -> Step>, P> {
    type Pass = P;
    type Hole = Measure;
}

pub trait Output: Target + Sized {
    type Pass: Pass;
    type Hole: Output;

    /// Its bytes go straight into its `buffer`, and nothing on the way needs to see them.
    const IS_BUFFER: bool = false;

    /// Leaves room for a length of a fixed size, where that can be written later. It spares a measure.
    #[inline(always)]
    fn hole(&mut self, _size: Option<u32>) -> Step<Option<Self::Hole>> {
        Ok(None)
    }

    /// Writes a value that may hold the one being written. See `Erased`.
    #[cfg_attr(fast, inline(always))]
    fn emit_held<Follow: FirstSet<Bytes>, T: Emit<C, A> + ?Sized, C, A>(
        &mut self,
        value: &T,
        scope: Scope,
        context: &C,
        args: &A,
    ) -> Step {
        value.emit_before::<Self, Follow>(self, scope, context, args)
    }

    #[inline(always)]
    fn checks(&self) -> bool {
        Self::Pass::CHECKS
    }

    #[inline(always)]
    fn measures(&self) -> bool {
        Self::Pass::MEASURES
    }

    #[inline(always)]
    fn sees_all(&self) -> bool {
        Self::Pass::SEES_ALL
    }

    /// Fails because the value that starts at `offset` would not parse back.
    #[inline(always)]
    fn refuse(&mut self, offset: usize, why: &'static str) -> Halt {
        self.review().map_or(Halt, |review| review.fail(ErrorKind::Inconsistent, offset, Text::new(why)))
    }

    /// The same with a message that has arguments. Without `alloc` it stays as it is written.
    #[inline(always)]
    fn refuse_saying(&mut self, offset: usize, written: &'static str, message: core::fmt::Arguments<'_>) -> Halt {
        if let Some(review) = self.review() {
            review.failure = Some(Error::new(ErrorKind::Inconsistent, offset as u64, written).saying(&message));
        }
        Halt
    }

    #[inline(always)]
    fn fail(&mut self, kind: ErrorKind, text: Text) -> Halt {
        let offset = self.position();
        self.review().map_or(Halt, |review| review.fail(kind, offset, text))
    }

    #[inline(always)]
    fn require(&mut self, holds: bool, offset: usize, why: &'static str) -> Step {
        if holds || !self.checks() { Ok(()) } else { Err(self.refuse(offset, why)) }
    }

    /// A length that is not solved is nearly sure to be refused. Giving up at once lets the optimiser see that the
    /// solution is what is checked later, and drop that check.
    #[inline(always)]
    fn expect_solved(&self, is_solved: bool) -> Step {
        if is_solved || !Self::Pass::MAY_GIVE_UP { Ok(()) } else { Err(Halt) }
    }

    /// What the pass cannot go on without.
    #[inline(always)]
    fn need<T>(&mut self, value: Option<T>, why: &'static str) -> Step<T> {
        let offset = self.position();
        value.ok_or_else(|| self.refuse(offset, why))
    }

    /// Fails with the error of a user's expression.
    #[inline(always)]
    fn reject(&mut self, error: Error) -> Halt {
        let offset = self.position();
        if let Some(review) = self.review() {
            review.failure = Some(error.of_kind(ErrorKind::Inconsistent).at(offset as u64));
        }
        Halt
    }

    #[inline(always)]
    fn within<T>(&mut self, outcome: Step<T>, site: Site) -> Step<T> {
        if let (true, Some(error)) = (ERROR_PATHS && outcome.is_err(), failure(self)) {
            error.path_mut().within(site);
        }
        outcome
    }

    /// Adds an index to the path, if the parser does so for the elements of a `T`.
    #[inline(always)]
    fn within_element<T: Field<Bytes>>(&mut self, outcome: Step, index: usize) -> Step {
        let has_indexes = const {
            !matches!(T::Shape::ARITY, crate::engine::Arity::One) && !<Item<Bytes, T> as Field<Bytes>>::SYMBOL
        };
        if has_indexes { self.at_index(outcome, index) } else { outcome }
    }

    #[inline(always)]
    fn at_index(&mut self, outcome: Step, index: usize) -> Step {
        if let (true, Some(error)) = (ERROR_PATHS && outcome.is_err(), failure(self)) {
            error.path_mut().within_element(index as u64);
        }
        outcome
    }

    /// A measure does not know the size of its window, and takes that for full.
    #[inline(always)]
    fn cx(&mut self, start: impl Origin) -> Cx {
        let is_in_window = self.measures();
        let track = &*self.track();
        let left = (track.limit != NO_END).then(|| track.limit.saturating_sub(track.position) as u64);
        Cx::new(crate::cx::Place {
            offset: start.distance_to(track),
            position: track.position as u64,
            remaining: left.or(is_in_window.then_some(0)),
            origin_offset: (track.origin != NO_END).then(|| track.origin.distance_to(track)),
        })
    }

    /// Gives up on a window whose size is to be written later, for code that asks how much is left of it.
    #[inline(always)]
    fn know_window(&mut self) -> Step {
        if Self::Pass::MAY_GIVE_UP && self.track().limit == DEFERRED { Err(Halt) } else { Ok(()) }
    }

    /// Sets the origin, and gives the one before.
    #[inline(always)]
    fn set_origin(&mut self, origin: usize) -> usize {
        core::mem::replace(&mut self.track().origin, origin)
    }

    #[inline(always)]
    fn apply_cx(&mut self, cx: Cx) -> Step {
        match cx.verdict() {
            Ok(false) => Ok(()),
            Ok(true) => Err(self.refuse(self.position(), "`cx.finish()` ends the unit before its last field")),
            Err(error) => Err(self.reject(error)),
        }
    }

    /// The scope of a `T` that is held through a pointer.
    #[inline(always)]
    fn descend<T: Field<Bytes>>(&mut self, scope: Scope) -> Step<Scope> {
        if const { !<FirstSetOf<T> as FirstSet<Bytes>>::FACTS.recursive } {
            return Ok(scope);
        }
        let Some(depth) = scope.depth.checked_sub(1) else {
            return Err(self.fail(ErrorKind::Limit, Text::new("nesting depth (`Limits::depth`)")));
        };
        Ok(Scope { depth, ..scope })
    }

    /// The scope of an element of `T`.
    #[inline(always)]
    fn enter_element<T: Field<Bytes>>(&mut self, scope: Scope) -> Step<Scope> {
        if T::Shape::INDIRECT { self.descend::<Item<Bytes, T>>(scope) } else { Ok(scope) }
    }

    /// One bounds check for bytes that are sure to come, which lets the optimiser drop that of each field.
    #[inline(always)]
    fn reserve(&mut self, count: usize) -> Step {
        if !FAST_PATHS || self.has_room(count) { Ok(()) } else { Err(Halt) }
    }

    /// A size or count as the parser would take it. A pass without checks may meet a stale one.
    #[inline(always)]
    fn length(&mut self, length: Wide) -> Step<usize> {
        let length = length.size();
        self.require(length.is_some(), self.position(), "a size or count is negative or overflows")?;
        Ok(length.unwrap_or(0))
    }

    #[inline]
    fn pad(&mut self, count: usize) -> Step {
        // Positions then cannot wrap, since all other bytes are in memory.
        let end = self.position().checked_add(count).filter(|&end| isize::try_from(end).is_ok());
        self.need(end, "the padding is longer than any buffer")?;
        self.put_zeros(count)
    }

    #[inline]
    fn align(&mut self, unit_start: usize, alignment: usize) -> Step {
        let excess = self.position().wrapping_sub(unit_start).checked_rem(alignment);
        self.require(excess.is_some(), self.position(), "the alignment is zero")?;
        self.pad(excess.filter(|&excess| excess > 0).map_or(0, |excess| alignment.wrapping_sub(excess)))
    }

    /// What `body` finds so many bytes ahead, or `None` if it fails. The pass that checks it then says why.
    #[inline(always)]
    fn scout<T>(&mut self, ahead: usize, body: impl FnOnce(&mut Measure) -> Step<T>) -> Option<T> {
        body(&mut Measure { drain: Nowhere, track: self.track().ahead(ahead), review: () }).ok()
    }

    /// The same for the number of bytes that `body` writes.
    #[inline(always)]
    fn measure(&mut self, ahead: usize, body: impl FnOnce(&mut Measure) -> Step) -> Option<usize> {
        let track = self.track().ahead(ahead);
        self.recall(|| {
            let mut measure = Measure { drain: Nowhere, track, review: () };
            body(&mut measure).ok()?;
            let len = measure.position().wrapping_sub(track.position);
            Some((len, len))
        })
    }

    /// A number that a resumed pass need not work out again. `compute` also gives the bytes that it went through.
    #[inline(always)]
    fn recall(&mut self, compute: impl FnOnce() -> Option<(usize, usize)>) -> Option<usize> {
        let tick = self.memo().map(super::memo::Memo::tick);
        if let Some(known) = self.memo().zip(tick).and_then(|(memo, tick)| memo.recall(tick)) {
            return Some(known);
        }
        let (number, cost) = compute()?;
        if let Some((memo, tick)) = self.memo().zip(tick) {
            memo.remember(tick, number, cost);
        }
        Some(number)
    }

    /// Notes work on so many bytes or elements that each run of a resumed pass does again.
    #[inline(always)]
    fn redo(&mut self, work: usize) {
        if let Some(memo) = self.memo() {
            memo.redone = memo.redone.max(work);
        }
    }

    /// Passes over what has been measured already. Measuring it again would double the time at each level.
    #[inline(always)]
    fn pass_over(&mut self, measured: Option<usize>) -> Step {
        let track = self.track();
        track.position = track.position.checked_add(measured.ok_or(Halt)?).ok_or(Halt)?;
        Ok(())
    }

    /// Starts a loop. A resumed pass goes on after the elements that it has finished.
    #[inline(always)]
    fn start_laps(&mut self) -> Laps {
        let mut track = *self.track();
        let Some(laps) = self.memo().map(|memo| memo.start_laps(&mut track)) else { return Laps::default() };
        *self.track() = track;
        laps
    }

    /// The element with this index is written.
    #[inline(always)]
    fn lap(&mut self, laps: &Laps, index: usize) {
        let track = *self.track();
        if let Some(memo) = self.memo() {
            memo.lap(laps, index, track);
        }
    }

    /// The parser reads to the end of the window here, so nothing more may be written in that.
    #[inline(always)]
    fn must_end(&mut self) -> Step {
        self.must_end_within(0)
    }

    /// At most so many more bytes may be written in the window.
    #[inline(always)]
    fn must_end_within(&mut self, count: usize) -> Step {
        let track = self.track();
        let position = track.position;
        let end = position.saturating_add(count);
        if track.end <= end {
            return Ok(());
        }
        track.end = end;
        if let (true, Some(review)) = (ERROR_PATHS, self.review()) {
            review.end_serial = review.expect(position, NOT_LAST)?.serial;
        }
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self) -> Outside {
        let (serial, end_serial) = self.review().map_or((0, 0), |review| (review.serial, review.end_serial));
        let track = self.track();
        let end = core::mem::replace(&mut track.end, NO_END);
        Outside { start: track.position, end, limit: track.limit, serial, end_serial }
    }

    /// Gives the window that starts here its size, if that is known.
    #[inline(always)]
    fn bound(&mut self, size: Option<usize>) {
        let track = self.track();
        track.limit = size.map_or(NO_END, |size| track.position.wrapping_add(size));
    }

    #[inline(always)]
    fn defer_bound(&mut self) {
        self.track().limit = DEFERRED;
    }

    /// Ends a window, and gives its size.
    #[inline(always)]
    fn close(&mut self, outside: Outside) -> Step<usize> {
        let track = self.track();
        let position = track.position;
        let end = core::mem::replace(&mut track.end, outside.end);
        track.limit = outside.limit;
        if end < position && self.checks() {
            let Some(review) = self.review() else { return Err(Halt) };
            review.culprit = review.end_serial;
            return Err(review.fail(ErrorKind::Inconsistent, end, NOT_LAST));
        }
        if let Some(watching) = self.watching() {
            watching.review.end_serial = outside.end_serial;
            watching.tell(Event::End(outside.serial))?;
        }
        Ok(position.wrapping_sub(outside.start))
    }

    /// Ends the window that is all of a stream, after this outcome of its value.
    #[inline(always)]
    fn conclude(&mut self, outside: Outside, outcome: Step) -> Step<usize> {
        let outcome = match outcome {
            Ok(()) => self.close(outside),
            Err(Halt) => Err(Halt),
        };
        if let (Err(Halt), Some(watching)) = (outcome, self.watching()) {
            watching.explain();
        }
        outcome
    }

    /// Ends a window that must have this size.
    #[inline(always)]
    fn close_exactly(&mut self, outside: Outside, size: Option<usize>) -> Step {
        let start = outside.start;
        let written = self.close(outside)?;
        self.require(size == Some(written), start, WRONG_SIZE)
    }

    /// Ends a window of `#[size]` beside `#[eod]`. The parser skips what the value leaves of it, so that is zeros.
    /// A value that would take those too is written as it is, and must be the last thing in the window outside.
    #[inline]
    fn close_within(&mut self, outside: Outside, size: Option<usize>) -> Step {
        let start = outside.start;
        let spare = size.and_then(|size| size.checked_sub(self.position().wrapping_sub(start)));
        let track = self.track();
        let is_open = track.end < track.position.saturating_add(spare.unwrap_or(0));
        self.require(spare.is_some(), start, WRONG_SIZE)?;
        let spare = spare.unwrap_or(0);
        if !is_open {
            self.pad(spare)?;
        }
        self.close(outside)?;
        if is_open { self.must_end() } else { Ok(()) }
    }
}

pub(super) const WRONG_SIZE: &str = "its size is not what `#[size]` gives";

#[inline(always)]
fn failure(output: &mut impl Output) -> Option<&mut Error> {
    output.review()?.failure.as_mut()
}
