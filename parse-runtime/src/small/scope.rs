//! What a field inherits from the units around it.

use crate::ByteOrder;

/// Its flags are nearly always known to the optimiser, which then drops the code that they guard.
#[derive(Clone, Copy)]
pub struct Scope {
    pub order: ByteOrder,
    flags: u8,
}

/// How far a step may look. A function that is not inlined takes this and no `Scope`, whose other flags would differ
/// between its callers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sight {
    /// As far as it may consume.
    Same,
    /// Perhaps past a `#[max_size]`.
    Further,
}

impl Scope {
    /// Something outside will go on from an error's offset, so a value that may yet be refused keeps its start.
    const RECOVERING: u8 = 1;
    /// It is in a window or has a maximum size.
    const BOUNDED: u8 = 2;
    /// Past the end of its window, numbers read zeros.
    const EXTENDED: u8 = 4;
    /// Its unit, or one around that, has a `#[max_size]` somewhere.
    const LIMITED: u8 = 8;
    /// A failure goes to a search, and nobody sees its offset. A `#[commit]` binds that search.
    const SOUGHT: u8 = 16;
    /// Nothing of the top-level unit is dropped before it ends.
    const HELD: u8 = 32;
    /// Nothing outside needs the bytes that a step consumes, so `feed` may pass over them.
    const UNWATCHED: u8 = 64;

    /// That of a top-level unit which is read as it comes.
    pub(crate) const STREAMED: Self = Self { order: ByteOrder::Big, flags: Self::UNWATCHED };
    /// That of a candidate of a search.
    pub(crate) const SEARCHED: Self = Self { order: ByteOrder::Big, flags: Self::SOUGHT };
    /// That of one which is held whole.
    pub(crate) const GATHERED: Self = Self::SEARCHED.with(Self::HELD);

    #[inline(always)]
    const fn with(self, flags: u8) -> Self {
        Self { flags: self.flags | flags, ..self }
    }

    #[inline(always)]
    const fn without(self, flags: u8) -> Self {
        Self { flags: self.flags & !flags, ..self }
    }

    #[inline(always)]
    const fn has(self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    #[inline(always)]
    pub const fn ordered(self, order: ByteOrder) -> Self {
        Self { order, ..self }
    }

    /// Inside a `#[catch]`.
    #[inline(always)]
    pub const fn caught(self) -> Self {
        self.without(Self::SOUGHT)
    }

    /// Inside a `#[parse_from]`, whose input is whole and whose failures are all laid at the cursor outside.
    #[inline(always)]
    pub const fn elsewhere(self) -> Self {
        Self::GATHERED.ordered(self.order).with(self.flags & Self::LIMITED)
    }

    #[inline(always)]
    pub const fn recovering(self) -> Self {
        self.with(Self::RECOVERING)
    }

    #[inline(always)]
    pub const fn bounded(self) -> Self {
        self.with(Self::BOUNDED).watched()
    }

    #[inline(always)]
    pub const fn extended(self) -> Self {
        self.with(Self::EXTENDED)
    }

    #[inline(always)]
    pub const fn limited(self) -> Self {
        self.with(Self::LIMITED)
    }

    #[inline(always)]
    pub const fn watched(self) -> Self {
        self.without(Self::UNWATCHED)
    }

    #[inline(always)]
    pub(crate) const fn is_extended(self) -> bool {
        self.has(Self::EXTENDED)
    }

    #[inline(always)]
    pub(crate) const fn is_recovering(self) -> bool {
        self.has(Self::RECOVERING)
    }

    #[inline(always)]
    pub(super) const fn is_bounded(self) -> bool {
        self.has(Self::BOUNDED)
    }

    #[inline(always)]
    pub const fn is_sought(self) -> bool {
        self.has(Self::SOUGHT)
    }

    #[inline(always)]
    pub(crate) const fn is_held(self) -> bool {
        self.has(Self::HELD)
    }

    #[inline(always)]
    pub(super) const fn is_watched(self) -> bool {
        !self.has(Self::UNWATCHED)
    }

    #[inline(always)]
    pub(super) const fn sight(self) -> Sight {
        if self.has(Self::LIMITED) { Sight::Further } else { Sight::Same }
    }
}
