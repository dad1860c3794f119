//! What a field inherits.

use crate::ByteOrder;
use crate::config::Levels;

/// Something outside will go on from an error's offset, so a value that may yet be refused keeps its start.
const FROM_ERROR: u8 = 1;
/// A search outside may go on from where the cursor stands at a failure, so that must not depend on the cuts.
const FROM_CURSOR: u8 = 2;

/// What a field inherits from the units around it.
#[derive(Clone, Copy)]
pub struct Scope {
    pub order: ByteOrder,
    /// A set of `FROM_ERROR` and `FROM_CURSOR`. They share a byte, so that a lean scope fits a register.
    pub(crate) recovery: u8,
    /// The store or collection that is read next drops what does not fit. It does not pass that on.
    pub truncating: bool,
    /// Levels of recursion left.
    pub depth: Levels,
}

impl Scope {
    /// That of a top-level unit.
    #[inline]
    #[allow(clippy::unnecessary_cast, reason = "`Levels` is narrower in a lean build, and so is the limit")]
    pub(crate) fn new(depth: u16) -> Self {
        Self { order: ByteOrder::Big, recovery: 0, truncating: false, depth: depth as Levels }
    }

    #[inline]
    #[allow(clippy::useless_conversion, reason = "`Levels` is narrower in a lean build")]
    pub(crate) fn levels(self) -> u16 {
        self.depth.into()
    }

    #[inline]
    pub const fn ordered(self, order: ByteOrder) -> Self {
        Self { order, ..self }
    }

    #[inline]
    pub const fn not_recovering(self) -> Self {
        Self { recovery: self.recovery & !FROM_ERROR, ..self }
    }

    #[inline]
    pub const fn recovering(self) -> Self {
        Self { recovery: self.recovery | FROM_ERROR, ..self }
    }

    #[inline(always)]
    pub const fn is_recovering(self) -> bool {
        self.recovery & FROM_ERROR != 0
    }

    #[inline(always)]
    pub(crate) const fn going_on_from_cursor(self) -> Self {
        Self { recovery: self.recovery | FROM_CURSOR, ..self }
    }

    #[inline(always)]
    pub(crate) const fn goes_on_from_cursor(self) -> bool {
        self.recovery & FROM_CURSOR != 0
    }
}
