//! What steps remember while they wait.

use crate::engine::{Bytes, Field};

/// A position or a count. It is in halves, since each unit's memory around it is padded to its alignment.
///
/// A top-level unit that is held whole starts at index 0 in each run. So its own marks are indexes, of one half.
#[derive(Clone, Copy)]
pub struct Mark<const HALVES: usize = 2>(pub(super) [u16; HALVES]);

impl<const HALVES: usize> Default for Mark<HALVES> {
    #[inline(always)]
    fn default() -> Self {
        Self([0; HALVES])
    }
}

impl Mark {
    #[inline(always)]
    pub fn get(&self) -> u32 {
        u32::from(self.0[1]) << 16 | u32::from(self.0[0])
    }

    #[inline(always)]
    pub fn set(&mut self, value: u32) {
        self.0 = [value as u16, (value >> 16) as u16];
    }

    /// Takes one from a count that is not 0.
    #[inline(always)]
    pub fn count_down(&mut self) {
        self.set(self.get().wrapping_sub(1));
    }
}

/// A value that is parsed and not stored in the unit: an element, a length, the argument of a conversion.
pub struct Temporary<T>(pub T);

impl<T: Field<Bytes>> Default for Temporary<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(T::blank())
    }
}

/// Takes the value out of its place.
#[inline(always)]
pub fn take<T: Field<Bytes>>(place: &mut T) -> T {
    core::mem::replace(place, T::blank())
}

/// How far a field with `#[catch]` has come through its window.
#[derive(Default, Clone, Copy)]
pub enum Stage {
    #[default]
    Before,
    Inside,
    After,
}

/// Says whether a `#[var]` of type `T` is a sink, which the resumable machine would close.
pub struct Variable<T>(core::marker::PhantomData<T>);

pub trait NotSink {
    const IS_SINK: bool = false;
}

impl<T> NotSink for Variable<T> {}

/// The number of the step that a unit is at.
pub struct Counter(pub u8);

/// That of the first step is not 0. Zeros beside those of a blank value would add up to a call of `memset`.
impl Default for Counter {
    #[inline(always)]
    fn default() -> Self {
        Self(u8::MAX)
    }
}

/// What a parser keeps of a top-level unit's memory `M` from one run to the next.
pub trait Kept<M>: Default {
    fn lend<R>(&mut self, run: impl FnOnce(&mut M) -> R) -> R;
}

/// All of it.
#[derive(Default)]
pub struct Lasting<M>(M);

impl<M: Default> Kept<M> for Lasting<M> {
    #[inline(always)]
    fn lend<R>(&mut self, run: impl FnOnce(&mut M) -> R) -> R {
        run(&mut self.0)
    }
}

impl<M: Default> Kept<M> for () {
    #[inline(always)]
    fn lend<R>(&mut self, run: impl FnOnce(&mut M) -> R) -> R {
        run(&mut M::default())
    }
}
