//! The cursor that the steps of the small machine read from.

use super::{Bounds, Flow, Halt, Line, MOST_HELD, Mark, Phase, Scope, waits};
use crate::engine::Wide;
use crate::{ByteOrder, Cx, Error, ErrorKind};

/// An index counts from the oldest byte that is held. A position is the low 32 bits of a stream offset.
#[repr(C)]
pub struct Cursor<'a> {
    pub(crate) line: &'a mut Line,
    pub(crate) at: usize,
    /// After a wait, how many bytes must come, besides the next, before anything more is decided. After a failure, how
    /// far its offset is from `at`, wrapping. Otherwise 0.
    pub(crate) distance: u32,
    /// After a wait, how far before `at` a step may come back to. In a gathered frame, where no step waits, how many
    /// bytes of the stream that frame took.
    pub(crate) pinned: usize,
    /// The size of the numbers that the step under way has come to.
    pub(crate) loading: u32,
    pub(crate) bounds: Bounds<'a>,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn new(line: &'a mut Line, data: &'a [u8], edge: Halt) -> Self {
        Self { at: line.at.into(), line, distance: 0, pinned: 0, loading: 0, bounds: Bounds::new(data, edge) }
    }

    /// The cursor of a `#[parse_from]`.
    #[inline(always)]
    pub fn over(line: &'a mut Line, data: &'a [u8]) -> Self {
        Self::new(line, data, Halt::END)
    }

    #[inline(always)]
    pub fn index(&self) -> usize {
        self.at
    }

    #[inline(always)]
    pub fn position(&self) -> u32 {
        self.line.low_offset.wrapping_add(self.at as u32)
    }

    #[inline(always)]
    pub(crate) fn index_of<const HALVES: usize>(&self, mark: &Mark<HALVES>) -> u32 {
        match mark.0[..] {
            [low, high] => Mark([low, high]).get().wrapping_sub(self.line.low_offset),
            [index] => index.into(),
            _ => 0,
        }
    }

    #[inline(always)]
    pub(crate) fn mark_index<const HALVES: usize>(&self, mark: &mut Mark<HALVES>, index: u32) {
        let position = self.line.low_offset.wrapping_add(index);
        match &mut mark.0[..] {
            [low, high] => (*low, *high) = (position as u16, (position >> 16) as u16),
            // No carry reaches so far.
            [place] => *place = u16::try_from(index).unwrap_or(u16::MAX),
            _ => {}
        }
    }

    /// The stream offset of a position, which may lie before all that is held.
    #[inline(always)]
    pub(super) fn offset(&self, position: u32) -> u64 {
        self.line.offset_at(position.wrapping_sub(self.line.low_offset))
    }

    /// Consumes the byte that was looked at.
    #[inline(always)]
    pub fn pass(&mut self) {
        self.at = self.at.wrapping_add(1);
    }

    /// The bytes that were consumed from this index on.
    #[inline(always)]
    pub fn since(&self, index: usize) -> &'a [u8] {
        self.bounds.data.get(index..self.at).unwrap_or_default()
    }

    /// How many bytes may be consumed now.
    #[inline(always)]
    pub(super) fn at_hand(&self) -> usize {
        self.bounds.data.len().wrapping_sub(self.at)
    }

    /// The next byte, which is not consumed yet and may be.
    #[inline(always)]
    pub fn next_byte(&self) -> Flow<u8> {
        self.bounds.data.get(self.at).copied().ok_or(self.bounds.edge)
    }

    /// The same, or `None` at the end.
    #[inline(always)]
    pub fn byte_or_end(&self, scope: Scope) -> Flow<Option<u8>> {
        match self.next_byte() {
            Ok(byte) => Ok(Some(byte)),
            Err(_) if self.at_end(scope)? => Ok(None),
            Err(edge) => Err(edge),
        }
    }

    /// A byte that lies past a maximum size counts.
    #[inline(always)]
    pub fn at_end(&self, scope: Scope) -> Flow<bool> {
        Ok(self.at >= self.bounds.data.len() && self.bounds.look_past(self.at, scope.sight())?.is_none())
    }

    #[inline(always)]
    pub fn expect_end(&self, scope: Scope) -> Flow {
        if self.at_end(scope)? { Ok(()) } else { Err(Halt::of(ErrorKind::Trailing)) }
    }

    /// Skips what is left of the window.
    #[inline(always)]
    pub fn drain(&mut self, scope: Scope) -> Flow {
        self.at = self.bounds.data.len();
        if self.bounds.edge == Halt::WAIT {
            self.distance = MOST_HELD as u32;
        }
        self.byte_or_end(scope).map(drop)
    }

    /// Moves behind the delimiter of a gathered frame, for the hooks that ask where they are.
    #[inline(always)]
    pub fn leave_frame(&mut self) {
        self.at = self.pinned;
    }

    /// Keeps a search from going back before this place.
    #[inline(always)]
    pub fn commit(&mut self, scope: Scope) {
        if scope.is_sought() {
            self.line.phase = Phase::Within;
        }
    }

    /// Starts a step that takes so many bytes. A claim that cannot fit fails before any of it is read.
    #[inline(always)]
    pub fn begin_sized(&mut self, size: u32, scope: Scope) -> Flow {
        self.check_claim(size, scope)?;
        self.line.scratch = size;
        Ok(())
    }

    /// Starts one that takes all up to a mark.
    #[inline(always)]
    pub fn begin_up_to(&mut self, end: &Mark) {
        self.line.scratch = end.get().wrapping_sub(self.position());
    }

    /// Skips the bytes of such a step.
    #[inline]
    pub fn skip_sized(&mut self) -> Flow {
        let end = self.line.scratch.wrapping_add(self.at as u32);
        let held = self.bounds.data.len();
        if end <= held as u32 {
            self.at = end as usize;
            self.line.scratch = 0;
            return Ok(());
        }
        self.at = held;
        self.line.scratch = end - held as u32;
        if self.bounds.edge == Halt::WAIT {
            self.distance = self.line.scratch - 1;
        }
        Err(self.bounds.edge)
    }

    /// The next of them, which is counted and not consumed yet.
    #[inline(always)]
    pub fn sized_byte(&mut self) -> Flow<Option<u8>> {
        let Some(left) = self.line.scratch.checked_sub(1) else { return Ok(None) };
        let byte = self.next_byte()?;
        self.line.scratch = left;
        Ok(Some(byte))
    }

    /// Lets a list that has room for `room` more bytes wait for `left` of them at once. The first that it cannot
    /// take still fails it in the `feed` that brings it.
    #[inline(always)]
    pub(crate) fn gather(&mut self, flow: Flow, left: u32, room: usize, scope: Scope) {
        if scope.is_held() && waits(flow) {
            self.distance = left.wrapping_sub(1).min(room.min(MOST_HELD) as u32);
        }
    }

    #[inline]
    pub fn mark(&self, mark: &mut Mark) {
        mark.set(self.position());
    }

    /// Asks the driver to keep the input from this mark on, if the run has ended in a wait.
    #[inline(always)]
    pub fn pin(&mut self, flow: Flow, mark: &Mark, scope: Scope) {
        if !scope.is_held() && waits(flow) {
            self.keep(mark);
        }
    }

    #[inline]
    fn keep(&mut self, mark: &Mark) {
        self.pinned = self.pinned.max(self.position().wrapping_sub(mark.get()) as usize);
    }

    /// Marks the start of a value that may be refused there.
    #[inline(always)]
    pub fn mark_start(&self, mark: &mut Mark, scope: Scope) {
        if !scope.is_sought() {
            self.mark(mark);
        }
    }

    /// `pin` for such a mark.
    #[inline(always)]
    pub fn pin_start(&mut self, flow: Flow, mark: &Mark, scope: Scope) {
        if scope.is_recovering() {
            self.pin(flow, mark, scope);
        }
    }

    /// Where that value is refused. A search goes on from the position that was reached.
    #[inline(always)]
    pub fn start(&self, mark: &Mark, scope: Scope) -> u32 {
        if scope.is_sought() { self.position() } else { mark.get() }
    }

    /// A size or a count. One that 32 bits do not hold can never be reached.
    #[inline(always)]
    pub fn length(&self, length: Wide) -> Flow<u32> {
        match length.0.map(u64::try_from) {
            Some(Ok(length)) => Ok(u32::try_from(length).unwrap_or(u32::MAX)),
            _ => Err(Halt::of(ErrorKind::Length)),
        }
    }

    /// The padding that brings the distance from `start` to a multiple of `alignment`.
    #[inline(always)]
    pub fn padding(&self, start: u32, alignment: u32) -> Flow<u32> {
        let over = self.position().wrapping_sub(start).checked_rem(alignment).ok_or(Halt::of(ErrorKind::Length))?;
        Ok(if over == 0 { 0 } else { alignment.wrapping_sub(over) })
    }

    /// Consumes the next number, if it is to be loaded now: it is at hand, and no earlier run has loaded it.
    #[inline(always)]
    pub(crate) fn admit(&mut self, size: usize) -> Option<&'a [u8]> {
        let before = self.loading;
        self.loading = before.wrapping_add(size as u32);
        if before != self.line.scratch {
            return None;
        }
        let end = self.at.wrapping_add(size);
        let bytes = self.bounds.data.get(self.at..end)?;
        self.at = end;
        self.line.scratch = self.loading;
        Some(bytes)
    }

    /// The same for one of up to four bytes, as its value.
    #[inline(never)]
    pub(crate) fn next_number(&mut self, size: usize, order: ByteOrder) -> Option<u32> {
        self.admit(size).map(|bytes| number_in(bytes, order))
    }

    /// A step that consumes a number of up to four bytes, whole or not at all. A pair is returned in registers.
    #[inline(never)]
    pub(crate) fn number(&mut self, size: usize, order: ByteOrder) -> (Flow, u32) {
        let end = self.at.wrapping_add(size);
        let Some(bytes) = self.bounds.data.get(self.at..end) else { return (Err(self.lack(size as u32)), 0) };
        self.at = end;
        (Ok(()), number_in(bytes, order))
    }

    /// As `admit`, in a window with `zero_extend`. The cursor goes on past its end, until `leave_extended`.
    #[inline(never)]
    pub(crate) fn next_extended(&mut self, bytes: &mut [u8]) -> bool {
        let before = self.loading;
        self.loading = before.wrapping_add(bytes.len() as u32);
        let end = self.at.wrapping_add(bytes.len());
        let is_due = before == self.line.scratch && (end <= self.bounds.data.len() || self.bounds.edge == Halt::END);
        if is_due {
            self.line.scratch = self.loading;
            for byte in bytes {
                *byte = self.bounds.data.get(self.at).copied().unwrap_or(0);
                self.pass();
            }
        }
        is_due
    }

    /// Brings the cursor, and the offset of a failure, back to the end of such a window.
    #[inline(always)]
    pub fn leave_extended(&mut self, flow: Flow) {
        let past = self.at.saturating_sub(self.bounds.data.len());
        self.at -= past;
        if flow.is_err() && past > 0 {
            self.distance = self.distance.wrapping_add(past as u32).cast_signed().min(0).cast_unsigned();
        }
    }

    /// Ends a step of loads, or waits for all that it lacks.
    #[inline(never)]
    pub fn end_loads(&mut self) -> Flow {
        let lacking = core::mem::take(&mut self.loading).wrapping_sub(self.line.scratch);
        if lacking == 0 {
            self.line.scratch = 0;
            return Ok(());
        }
        Err(self.lack(lacking))
    }

    /// Waits until so many bytes are at hand, or fails where the input ends.
    #[inline(always)]
    pub(crate) fn lack(&mut self, len: u32) -> Halt {
        let at_hand = self.at_hand() as u32;
        self.distance = if self.bounds.edge == Halt::WAIT { len.wrapping_add(!at_hand) } else { at_hand };
        self.bounds.edge
    }

    /// Fails with this kind at a position.
    #[inline(always)]
    pub fn refuse(&mut self, kind: ErrorKind, position: u32) -> Halt {
        self.distance = position.wrapping_sub(self.position());
        Halt::of(kind)
    }

    /// The same, unless nothing will look at the offset.
    #[inline(always)]
    pub fn refuse_in(&mut self, scope: Scope, kind: ErrorKind, position: u32) -> Halt {
        if scope.is_sought() && scope.is_held() { Halt::of(kind) } else { self.refuse(kind, position) }
    }

    /// Refuses the value of this size that was just read.
    #[inline(always)]
    pub fn refuse_last(&mut self, kind: ErrorKind, size: usize) -> Halt {
        self.distance = (size as u32).wrapping_neg();
        Halt::of(kind)
    }

    #[inline(always)]
    #[allow(clippy::needless_pass_by_value, reason = "generated code calls it as it does the resumable machine's")]
    pub fn raise_at(&mut self, error: Error, position: u32) -> Halt {
        self.refuse(error.kind(), position)
    }

    /// The failure of a step whose memory and value disagree, which only a hook that replaces `self` causes.
    #[inline(always)]
    pub fn broken_state(&self) -> Halt {
        Halt::of(ErrorKind::Rejected)
    }

    /// The error for a failure that can be caught.
    #[inline(always)]
    pub fn error(&self, halt: Halt) -> Error {
        let offset = self.line.offset_at((self.at as u32).wrapping_add(self.distance));
        // No such kind is fatal, so the code that tells is left out.
        Error::new(ErrorKind::Mismatch, offset, "").of_kind(halt.kind())
    }

    /// Goes on after a failure, where the cursor stands.
    #[inline(always)]
    pub fn recover(&mut self) {
        self.distance = 0;
        self.line.scratch = 0;
    }

    /// The same, at the failure's offset.
    #[inline(always)]
    pub fn recover_at_error(&mut self) {
        self.at = (self.at as u32).wrapping_add(self.distance) as usize;
        self.recover();
    }

    /// The same, at a mark that was pinned.
    #[inline(always)]
    pub fn recover_at(&mut self, mark: &Mark) {
        self.at = self.index_of(mark) as usize;
        self.recover();
    }

    #[inline(always)]
    pub fn cx(&self, start: u32) -> Cx {
        let position = self.offset(self.position());
        Cx::new(crate::cx::Place {
            offset: position.saturating_sub(self.offset(start)),
            position,
            remaining: None,
            origin_offset: None,
        })
    }

    /// Acts on what a hook asked of its `cx`. It cannot be to end the unit.
    #[inline(always)]
    pub fn apply_cx(&mut self, cx: Cx) -> Flow {
        cx.verdict().map(drop).map_err(|error| self.refuse_last(error.kind(), 0))
    }
}

/// Of one to four bytes.
#[inline(always)]
fn number_in(mut bytes: &[u8], order: ByteOrder) -> u32 {
    let unused = 32_u32.wrapping_sub(8 * bytes.len() as u32);
    let mut number = 0_u32;
    while let [byte, rest @ ..] = bytes {
        number = number << 8 | u32::from(*byte);
        bytes = rest;
    }
    if order == ByteOrder::Big { number } else { number.swap_bytes().wrapping_shr(unused) }
}
