//! What a field inherits.

use crate::ByteOrder;
use crate::config::Levels;

/// What a field inherits from the units around it.
#[derive(Clone, Copy)]
pub struct Scope {
    pub order: ByteOrder,
    /// Something outside will go on from an error's offset, so a value that may yet be refused keeps its start.
    pub recovering: bool,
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
        Self { order: ByteOrder::Big, recovering: false, truncating: false, depth: depth as Levels }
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
        Self { recovering: false, ..self }
    }

    #[inline]
    pub const fn recovering(self) -> Self {
        Self { recovering: true, ..self }
    }
}
