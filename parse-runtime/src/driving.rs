//! How a `Parser` runs a top-level unit, as a type, so that it has room only for what that takes.

#![allow(missing_docs, reason = "hidden from users")]

use crate::engine::{Initial, Pos, Recovers, Recovery};

pub trait Driver: Recovery {
    /// How many symbols a search has passed over.
    type Skipped: Counter;
}

impl<const MAY: bool> Driver for Recovers<MAY>
where
    Self: Recovery,
{
    type Skipped = ();
}

/// That of an item with `#[synchronize]`.
pub struct Searches;

impl Recovery for Searches {
    type Gap = Pos;
    const NONE: Pos = 0;

    #[inline]
    fn len(gap: Pos) -> Pos {
        gap
    }

    #[inline]
    fn gap(len: Pos) -> Pos {
        len
    }
}

impl Driver for Searches {
    type Skipped = u32;
}

/// A wrapping count, or nothing where it would always be 0.
pub trait Counter: Initial + Copy {
    fn get(self) -> u32;
    fn set(&mut self, count: u32);
}

impl Counter for () {
    #[inline(always)]
    fn get(self) -> u32 {
        0
    }

    #[inline(always)]
    fn set(&mut self, _: u32) {}
}

impl Initial for u32 {
    const INITIAL: Self = 0;
}

impl Counter for u32 {
    #[inline(always)]
    fn get(self) -> u32 {
        self
    }

    #[inline(always)]
    fn set(&mut self, count: u32) {
        *self = count;
    }
}
