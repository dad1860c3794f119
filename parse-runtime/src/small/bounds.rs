//! Windows and maximum sizes. A unit enters those around a step again in each run, and leaves them before it returns.

use super::{Cursor, Flow, Halt, Mark, Next, Scope};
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
    narrowed: Option<Narrowed<'a>>,
}

#[derive(Clone, Copy)]
struct Narrowed<'a> {
    /// What may be looked at, which under a `#[max_size]` is more than may be consumed.
    ahead: &'a [u8],
    beyond: Halt,
    /// The index of the end of the innermost window or maximum size, whether or not its bytes have come.
    room: u32,
    /// What a size that reaches past that is.
    excess: Halt,
}

impl<'a> Bounds<'a> {
    #[inline(always)]
    pub(super) fn new(data: &'a [u8], edge: Halt) -> Self {
        Self { data, edge, narrowed: None }
    }

    /// An assignment of the whole would link `memcpy`.
    #[inline(never)]
    fn set(&mut self, other: &Self) {
        self.data = other.data;
        self.edge = other.edge;
        self.narrowed = None;
        if let Some(other) = &other.narrowed {
            let own = self.narrowed();
            (own.ahead, own.beyond, own.room, own.excess) = (other.ahead, other.beyond, other.room, other.excess);
        }
    }

    /// What may be looked at, at an index past `data`.
    #[inline(never)]
    pub(super) fn look_past(&self, index: usize) -> Next {
        let beyond = match &self.narrowed {
            Some(Narrowed { ahead, beyond, .. }) => match ahead.get(index) {
                Some(&byte) => return Next::byte(byte),
                None => *beyond,
            },
            None => self.edge,
        };
        if beyond == Halt::END { Next::NONE } else { Next::halt(beyond) }
    }

    #[inline(always)]
    fn narrowed(&mut self) -> &mut Narrowed<'a> {
        let (ahead, beyond) = (self.data, self.edge);
        self.narrowed.get_or_insert(Narrowed { ahead, beyond, room: u32::MAX, excess: beyond })
    }
}

#[inline(always)]
fn first(bytes: &[u8], len: u32) -> Option<&[u8]> {
    bytes.get(..usize::try_from(len).ok()?)
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn check_claim(&self, size: u32, scope: Scope) -> Flow {
        match &self.bounds.narrowed {
            Some(narrowed) if scope.is_bounded() && size > narrowed.room.wrapping_sub(self.at as u32) => {
                Err(narrowed.excess)
            }
            _ if size > LONGEST => Err(Halt::of(ErrorKind::Length)),
            _ => Ok(()),
        }
    }

    /// Marks the end of so many bytes. A claim that cannot fit fails before any of it is read.
    #[inline(always)]
    pub fn claim(&self, end: &mut Mark, size: u32, scope: Scope) -> Flow {
        self.check_claim(size, scope)?;
        end.set(self.position().wrapping_add(size));
        Ok(())
    }

    /// Marks where at most so many bytes would end.
    #[inline(always)]
    pub fn allow(&self, end: &mut Mark, size: u32) {
        end.set(self.position().wrapping_add(size.min(LONGEST)));
    }

    #[inline(always)]
    pub fn bounds(&self) -> Bounds<'a> {
        let mut copy = Bounds::new(&[], Halt::END);
        copy.set(&self.bounds);
        copy
    }

    #[inline(always)]
    pub fn restore(&mut self, bounds: &Bounds<'a>) {
        self.bounds.set(bounds);
    }

    /// Enters a window that the input must fill.
    #[inline(always)]
    pub fn enter_window(&mut self, end: &Mark) {
        self.enter(end, Halt::of(ErrorKind::Truncated));
    }

    /// Enters a window that the end of the input may cut short.
    #[inline(always)]
    pub fn enter_at_most(&mut self, end: &Mark) {
        self.enter(end, Halt::END);
    }

    /// `cut` is what the end of the input is inside it.
    #[inline(never)]
    fn enter(&mut self, end: &Mark, cut: Halt) {
        let end = self.index_of(end);
        let narrowed = self.bounds.narrowed();
        if end <= narrowed.room {
            narrowed.room = end;
            narrowed.excess = Halt::of(ErrorKind::Truncated);
        }
        if let Some(ahead) = first(narrowed.ahead, end) {
            narrowed.ahead = ahead;
            narrowed.beyond = Halt::END;
        } else if narrowed.beyond == Halt::END {
            narrowed.beyond = cut;
        }
        if let Some(data) = first(self.bounds.data, end) {
            self.bounds.data = data;
            self.bounds.edge = Halt::END;
        } else if self.bounds.edge == Halt::END {
            self.bounds.edge = cut;
        }
    }

    /// Hides the last bytes that are at hand, which may turn out to be a trailer of this size.
    #[inline(never)]
    pub fn enter_before(&mut self, size: usize) {
        let at = self.at;
        let before = |bytes: &'a [u8]| bytes.get(..bytes.len().saturating_sub(size).max(at)).unwrap_or(bytes);
        self.bounds.data = before(self.bounds.data);
        if let Some(narrowed) = &mut self.bounds.narrowed {
            narrowed.ahead = before(narrowed.ahead);
        }
    }

    /// Checks that all of the window was used.
    #[inline(always)]
    pub fn leave_window(&self) -> Flow {
        let is_used = self.at_hand() == 0 && self.bounds.edge == Halt::END;
        if is_used { Ok(()) } else { Err(Halt::of(ErrorKind::Trailing)) }
    }

    #[inline(never)]
    pub fn enter_max(&mut self, end: &Mark) {
        let end = self.index_of(end);
        let narrowed = self.bounds.narrowed();
        if end < narrowed.room {
            narrowed.room = end;
            narrowed.excess = Halt::of(ErrorKind::TooLong);
            if let Some(data) = first(self.bounds.data, end) {
                self.bounds.data = data;
                self.bounds.edge = Halt::of(ErrorKind::TooLong);
            }
        }
    }

    /// Ends a wait no later than the innermost bound, which decides something.
    #[inline]
    pub fn bound_wait(&mut self) {
        if let Some(narrowed) = &self.bounds.narrowed {
            self.distance = self.distance.min(narrowed.room.wrapping_sub(self.at as u32));
        }
    }
}
