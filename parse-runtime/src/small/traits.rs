//! What a type must be for the small machine to read it.

use super::{Cursor, Flow, Halt, Mark, Scope};
use crate::ErrorKind;
use crate::engine::{Bytes, Field};

/// What reading a type takes, as a set.
#[derive(Clone, Copy)]
pub struct Needs(u8);

impl Needs {
    pub const NOTHING: Self = Self(0);
    /// The small machine cannot read it.
    pub const RESUMABLE: Self = Self(1);
    /// It may go back over bytes that it has consumed.
    pub const REWINDS: Self = Self(2);
    /// A hook must get its bytes in the `feed` that brings them.
    pub const PROMPT: Self = Self(4);
    /// It reads something other than numbers and lists, and so cannot read the zeros past a window's end.
    pub const REAL_BYTES: Self = Self(8);
    /// It is a unit with `#[synchronize]`, whose steps count on being at the top.
    pub const TOP: Self = Self(16);
    /// It has a `#[commit]`.
    pub const COMMITS: Self = Self(32);
    /// It has a token that passes over most bytes.
    pub const SKIPS: Self = Self(64);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn all(mut parts: &[Self]) -> Self {
        let mut all = Self::NOTHING;
        while let [part, rest @ ..] = parts {
            all = all.and(*part);
            parts = rest;
        }
        all
    }

    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The small machine can read it only if this holds.
    pub const fn that(holds: bool) -> Self {
        if holds { Self::NOTHING } else { Self::RESUMABLE }
    }

    /// The same, in a place that does not allow `other`.
    pub const fn without(self, other: Self) -> Self {
        self.and(Self::that(!self.has(other)))
    }

    pub const fn only_if(self, applies: bool) -> Self {
        if applies { self } else { Self::NOTHING }
    }

    pub const fn are_met(self) -> bool {
        !self.has(Self::RESUMABLE)
    }
}

/// A type that does not ask what follows it, as a unit never does.
pub trait Alone: Field<Bytes> {
    type Memory: Default;
    const NEEDS: Needs;
    /// With `#[synchronize(after = …)]`, the `Rules` for anything up to and including that token.
    const AFTER: Option<&'static [u8]> = None;
}

/// Its steps, under the context `C` and with the arguments `A`.
pub trait Steps<C, A>: Alone {
    /// Fills a blank or partly filled `self` as far as the input allows. Unless that ends in a wait, `memory` is ready
    /// for the next value. Unless it `WAITS`, the input is whole, and a unit keeps its memory in locals.
    #[inline(always)]
    fn steps<const WAITS: bool>(
        &mut self,
        _: &mut Self::Memory,
        _: &mut Cursor<'_>,
        _: &mut C,
        _: Scope,
        _: &mut A,
    ) -> Flow {
        Err(Halt::of(ErrorKind::Rejected))
    }
}

/// Any field type, before the first tokens of `Follow`.
pub trait Before<Follow>: Field<Bytes> {
    type Memory: Default;
    const NEEDS: Needs;
}

pub trait Advance<Follow, C, A>: Before<Follow> {
    /// As `Steps::steps`.
    fn advance<const WAITS: bool>(
        &mut self,
        memory: &mut Self::Memory,
        input: &mut Cursor<'_>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Flow;

    /// The same for a store or a collection that is to take `left` more bytes or elements.
    #[inline(always)]
    fn advance_counted<const WAITS: bool>(
        &mut self,
        _memory: &mut Self::Memory,
        _input: &mut Cursor<'_>,
        _context: &mut C,
        _scope: Scope,
        _args: &mut A,
        _left: &mut Mark,
    ) -> Flow {
        Err(Halt::of(ErrorKind::Rejected))
    }
}

impl<T: Alone, Follow> Before<Follow> for T {
    type Memory = <T as Alone>::Memory;
    const NEEDS: Needs = <T as Alone>::NEEDS.without(Needs::TOP);
}

impl<T: Alone + Steps<C, A>, Follow, C, A> Advance<Follow, C, A> for T {
    #[inline(always)]
    fn advance<const WAITS: bool>(
        &mut self,
        memory: &mut <T as Alone>::Memory,
        input: &mut Cursor<'_>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Flow {
        self.steps::<WAITS>(memory, input, context, scope, args)
    }
}

pub type MemoryOf<T, Follow> = <T as Before<Follow>>::Memory;

/// A number, or an array of numbers. Neighbours are loaded in one step, which `Cursor::end_loads` ends.
pub trait Load: Copy {
    const SIZE: usize;
    /// Its blank. A constant is stored in its place, where a call would make it elsewhere and link a copy.
    const ZERO: Self;
    /// Outside a window with `zero_extend`, `load_alone` leaves the line's `scratch` alone.
    const IS_NARROW: bool = false;

    /// Does nothing if an earlier run has loaded it, or its bytes have not all come.
    fn load_next(&mut self, input: &mut Cursor<'_>, scope: Scope);

    /// Changes nothing, and hides that of its first number from the optimiser. An array in a new enum is then cleared in
    /// its place. Otherwise it is cleared elsewhere and copied with the padding before it, which links `memcpy`.
    #[inline(always)]
    fn anchor(&mut self) {
        *self = core::hint::black_box(*self);
    }

    /// A step that loads only this.
    fn load_alone(&mut self, input: &mut Cursor<'_>, scope: Scope) -> Flow;
}

/// Stands in for `Load` where a type is spelled as a number and is none.
pub trait NoLoad<T> {
    const NEEDS: Needs = Needs::RESUMABLE;

    fn load_next(_: &mut T, _: &mut Cursor<'_>, _: Scope) {}

    fn anchor(_: &mut T) {}

    fn load_alone(_: &mut T, _: &mut Cursor<'_>, _: Scope) -> Flow {
        Ok(())
    }

    fn blank() -> T
    where
        T: Field<Bytes>,
    {
        T::blank()
    }
}

/// Has the items of `NoLoad`, unless `T` is a `Load`.
pub struct Loader<T>(core::marker::PhantomData<T>);

impl<T> NoLoad<T> for Loader<T> {}

impl<T: Load> Loader<T> {
    pub const NEEDS: Needs = Needs::NOTHING;

    #[inline(always)]
    pub fn blank() -> T {
        T::ZERO
    }

    #[inline(always)]
    pub fn load_next(value: &mut T, input: &mut Cursor<'_>, scope: Scope) {
        value.load_next(input, scope);
    }

    #[inline(always)]
    pub fn anchor(value: &mut T) {
        value.anchor();
    }

    #[inline(always)]
    pub fn load_alone(value: &mut T, input: &mut Cursor<'_>, scope: Scope) -> Flow {
        value.load_alone(input, scope)
    }
}
