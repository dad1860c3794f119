//! Positions in the input, and how a state remembers them.

pub use crate::config::{Len, Pos};
use crate::error::Text;

pub(crate) const TOO_FAR: Text = Text::new("the length of one unit (what a stream offset holds)");

/// A position or count that is settled once, when its step starts.
#[derive(Clone, Copy)]
#[cfg_attr(lean, repr(C, packed))]
pub struct Mark(pub(crate) Pos);
saved!(Mark as "Mark" { 0 });

impl Default for Mark {
    #[cfg_attr(fast, inline(always))]
    fn default() -> Self {
        Self(Pos::MAX)
    }
}

impl Mark {
    pub(crate) const UNSET: Self = Self(Pos::MAX);

    #[cfg_attr(fast, inline(always))]
    pub fn get(self) -> Option<Pos> {
        (self.0 != Pos::MAX).then_some(self.0)
    }

    /// Remembers `value` for the next run, and returns it.
    #[cfg_attr(fast, inline(always))]
    pub fn set(&mut self, value: Pos) -> Pos {
        self.0 = value;
        value
    }

    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(lean, inline(never))]
    pub fn or(&mut self, value: Pos) -> Pos {
        match self.get() {
            Some(value) => value,
            None => self.set(value),
        }
    }
}

/// A count or offset in the width of a position. One too large for that can never be reached.
#[cfg_attr(fast, inline(always))]
pub fn narrow(value: u64) -> Pos {
    Pos::try_from(value).unwrap_or(Pos::MAX)
}

#[cfg_attr(fast, inline(always))]
#[allow(clippy::useless_conversion, reason = "`Pos` is narrower in a compact build")]
pub fn widen(value: Pos) -> u64 {
    value.into()
}

/// A number in a state. A lean build does not align it, since each step around it would be padded to match.
#[derive(Default, Clone, Copy)]
#[cfg_attr(lean, repr(C, packed))]
pub struct Packed<T: Copy>(pub T);

/// An `Option<Len>` in the room of a `Len`. All zeros are `None`.
#[derive(Default, Clone, Copy)]
pub struct OptionalLen(pub(crate) Len);

impl OptionalLen {
    #[inline(always)]
    pub(crate) fn new(len: Option<usize>) -> Self {
        Self(len.map_or(0, |len| (len as Len).wrapping_add(1)))
    }

    #[inline(always)]
    pub(crate) fn get(self) -> Option<usize> {
        (self.0 as usize).checked_sub(1)
    }
}

/// In place of a size that is not fixed.
pub(crate) const VARIABLE: usize = usize::MAX;
