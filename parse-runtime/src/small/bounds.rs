//! Windows and maximum sizes. A unit enters those around a step again in each run, and leaves them before it returns.

use super::{Cursor, Flow, Halt, Mark, Next, Scope, Sight};
use crate::ErrorKind;

/// The most that a size may be, so that an index of its end never wraps.
const LONGEST: u32 = u32::MAX - 0x1_0000;

/// How far the steps may read.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Bounds<'a> {
    /// All that is held, up to the end of what may be consumed.
    pub(crate) data: &'a [u8],
    /// What lies after that.
    pub(crate) edge: Halt,
    /// The index of the end of the innermost window or maximum size, whether or not its bytes have come. It is
    /// inverted, so that a new cursor has 0 here.
    inverted_room: u32,
    /// If that is a maximum size, what may be looked at, which is more than may be consumed, and what lies after that.
    ahead: Option<(&'a [u8], Halt)>,
}

impl<'a> Bounds<'a> {
    #[inline(always)]
    pub(super) fn new(data: &'a [u8], edge: Halt) -> Self {
        Self { data, edge, inverted_room: 0, ahead: None }
    }

    #[inline(always)]
    fn room(&self) -> u32 {
        !self.inverted_room
    }

    /// What may be looked at and what lies after it, if that is more than may be consumed.
    #[inline(always)]
    pub(super) fn further(&self, sight: Sight) -> Option<(&'a [u8], Halt)> {
        self.ahead.filter(|_| sight == Sight::Further)
    }

    /// What may be looked at, at an index past `data`.
    #[inline(always)]
    pub(super) fn look_past(&self, index: usize, sight: Sight) -> Flow<Option<u8>> {
        match sight {
            Sight::Further => self.look_further(index).get(),
            Sight::Same if self.edge == Halt::END => Ok(None),
            Sight::Same => Err(self.edge),
        }
    }

    #[inline(never)]
    fn look_further(&self, index: usize) -> Next {
        let (ahead, beyond) = self.further(Sight::Further).unwrap_or((&[], self.edge));
        match ahead.get(index) {
            Some(&byte) => Next::byte(byte),
            None if beyond == Halt::END => Next::NONE,
            None => Next::halt(beyond),
        }
    }
}

#[inline(always)]
fn first(bytes: &[u8], len: u32) -> Option<&[u8]> {
    bytes.get(..usize::try_from(len).ok()?)
}

/// Some bytes and what lies after them, in a window with this end. `cut` is what the end of the input is inside it.
#[inline(always)]
fn windowed((bytes, edge): (&[u8], Halt), end: u32, cut: Halt) -> (&[u8], Halt) {
    match first(bytes, end) {
        Some(bytes) => (bytes, Halt::END),
        None if edge == Halt::END => (bytes, cut),
        None => (bytes, edge),
    }
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn check_claim(&self, size: u32, scope: Scope) -> Flow {
        if scope.is_bounded() && size > self.bounds.room().wrapping_sub(self.at as u32) {
            let is_limited = self.bounds.further(scope.sight()).is_some();
            return Err(Halt::of(if is_limited { ErrorKind::TooLong } else { ErrorKind::Truncated }));
        }
        if size > LONGEST { Err(Halt::of(ErrorKind::Length)) } else { Ok(()) }
    }

    /// Marks the end of so many bytes. A claim that cannot fit fails before any of it is read.
    #[inline(always)]
    pub fn claim<const HALVES: usize>(&self, end: &mut Mark<HALVES>, size: u32, scope: Scope) -> Flow {
        self.check_claim(size, scope)?;
        self.mark_index(end, size.wrapping_add(self.at as u32));
        Ok(())
    }

    /// Marks where at most so many bytes would end.
    #[inline(always)]
    pub fn allow<const HALVES: usize>(&self, end: &mut Mark<HALVES>, size: u32) {
        self.mark_index(end, size.min(LONGEST).wrapping_add(self.at as u32));
    }

    /// A copy, of only those parts that the scope does not settle.
    #[inline(always)]
    pub fn bounds(&self, scope: Scope) -> Bounds<'a> {
        let mut copy = Bounds::new(self.bounds.data, self.bounds.edge);
        if scope.is_bounded() {
            copy.inverted_room = self.bounds.inverted_room;
            copy.ahead = self.bounds.further(scope.sight());
        }
        copy
    }

    /// An assignment of the whole would link `memcpy`.
    #[inline(always)]
    pub fn restore(&mut self, bounds: &Bounds<'a>, scope: Scope) {
        self.bounds.data = bounds.data;
        self.bounds.edge = bounds.edge;
        self.bounds.inverted_room = bounds.inverted_room;
        if scope.sight() == Sight::Further {
            self.bounds.ahead = bounds.ahead;
        }
    }

    /// Enters a window that the input must fill.
    #[inline(always)]
    pub fn enter_window<const HALVES: usize>(&mut self, end: &Mark<HALVES>, scope: Scope) {
        self.enter(self.index_of(end), Halt::of(ErrorKind::Truncated), scope.sight());
    }

    /// Enters a window that the end of the input may cut short.
    #[inline(always)]
    pub fn enter_at_most<const HALVES: usize>(&mut self, end: &Mark<HALVES>, scope: Scope) {
        self.enter(self.index_of(end), Halt::END, scope.sight());
    }

    #[inline(never)]
    fn enter(&mut self, end: u32, cut: Halt, sight: Sight) {
        let bounds = &mut self.bounds;
        if let Some(further) = bounds.further(sight) {
            // A maximum size that ends no sooner than the window has no effect in it.
            bounds.ahead = (end > bounds.room()).then(|| windowed(further, end, cut));
        }
        bounds.inverted_room = bounds.inverted_room.max(!end);
        (bounds.data, bounds.edge) = windowed((bounds.data, bounds.edge), end, cut);
    }

    /// Hides the last bytes that are at hand, which may turn out to be a trailer of this size.
    #[inline(always)]
    pub fn enter_before(&mut self, size: usize, scope: Scope) {
        let at = self.at;
        let before = |bytes: &'a [u8]| bytes.get(..bytes.len().saturating_sub(size).max(at)).unwrap_or(bytes);
        self.bounds.data = before(self.bounds.data);
        if scope.sight() == Sight::Further {
            self.bounds.ahead = self.bounds.ahead.map(|(bytes, edge)| (before(bytes), edge));
        }
    }

    /// Checks that all of the window was used.
    #[inline(always)]
    pub fn leave_window(&self) -> Flow {
        let is_used = self.at_hand() == 0 && self.bounds.edge == Halt::END;
        if is_used { Ok(()) } else { Err(Halt::of(ErrorKind::Trailing)) }
    }

    #[inline(always)]
    pub fn enter_max<const HALVES: usize>(&mut self, end: &Mark<HALVES>) {
        self.limit(self.index_of(end));
    }

    #[inline(never)]
    fn limit(&mut self, end: u32) {
        let bounds = &mut self.bounds;
        if end >= bounds.room() {
            return;
        }
        bounds.inverted_room = !end;
        bounds.ahead.get_or_insert((bounds.data, bounds.edge));
        if let Some(data) = first(bounds.data, end) {
            bounds.data = data;
            bounds.edge = Halt::of(ErrorKind::TooLong);
        }
    }

    /// Ends a wait no later than the innermost bound, which decides something.
    #[inline(always)]
    pub fn bound_wait(&mut self) {
        self.distance = self.distance.min(self.bounds.room().wrapping_add(!(self.bounds.data.len() as u32)));
    }
}
