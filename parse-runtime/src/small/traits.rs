//! What a type must be for the small machine to read it.

use super::{Cursor, Flow, Halt, Mark};
use crate::engine::{Bytes, Field};
use crate::{ByteOrder, ErrorKind};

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

/// What a field inherits from the units around it. Its flags are nearly always known to the optimiser, which then drops
/// the code that they guard.
#[derive(Clone, Copy)]
pub struct Scope {
    pub order: ByteOrder,
    flags: u8,
}

impl Scope {
    /// Something outside will go on from an error's offset, so a value that may yet be refused keeps its start.
    const RECOVERING: u8 = 1;
    /// It is in a window or has a maximum size.
    const BOUNDED: u8 = 2;
    /// Past the end of its window, numbers read zeros.
    const EXTENDED: u8 = 4;

    #[inline(always)]
    pub(super) const fn new(order: ByteOrder) -> Self {
        Self { order, flags: 0 }
    }

    #[inline(always)]
    pub const fn ordered(self, order: ByteOrder) -> Self {
        Self { order, ..self }
    }

    #[inline(always)]
    pub const fn recovering(self) -> Self {
        Self { flags: self.flags | Self::RECOVERING, ..self }
    }

    #[inline(always)]
    pub const fn bounded(self) -> Self {
        Self { flags: self.flags | Self::BOUNDED, ..self }
    }

    #[inline(always)]
    pub const fn extended(self) -> Self {
        Self { flags: self.flags | Self::EXTENDED, ..self }
    }

    #[inline(always)]
    pub(crate) const fn is_extended(self) -> bool {
        self.flags & Self::EXTENDED != 0
    }

    #[inline(always)]
    pub const fn is_recovering(self) -> bool {
        self.flags & Self::RECOVERING != 0
    }

    #[inline(always)]
    pub(super) const fn is_bounded(self) -> bool {
        self.flags & Self::BOUNDED != 0
    }
}

/// A type that does not ask what follows it, as a unit never does.
pub trait Alone: Field<Bytes> {
    type Memory: Default;
    const NEEDS: Needs;
}

/// Its steps, under the context `C` and with the arguments `A`.
pub trait Steps<C, A>: Alone {
    /// Fills a blank or partly filled `self` as far as the input allows. Unless that ends in a wait, `memory` is ready
    /// for the next value.
    #[inline(always)]
    fn steps(&mut self, _: &mut Self::Memory, _: &mut Cursor<'_>, _: &mut C, _: Scope, _: &mut A) -> Flow {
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
    fn advance(
        &mut self,
        memory: &mut Self::Memory,
        input: &mut Cursor<'_>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Flow;

    /// The same for a store or a collection that is to take `left` more bytes or elements.
    #[inline(always)]
    fn advance_counted(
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
    fn advance(
        &mut self,
        memory: &mut <T as Alone>::Memory,
        input: &mut Cursor<'_>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Flow {
        self.steps(memory, input, context, scope, args)
    }
}

pub type MemoryOf<T, Follow> = <T as Before<Follow>>::Memory;

/// A number, or an array of numbers. Neighbours are loaded in one step, which `Cursor::end_loads` ends.
pub trait Load {
    const SIZE: usize;
    /// Its blank. A constant is stored in its place, where a call would make it elsewhere and link a copy.
    const ZERO: Self;

    /// Does nothing if an earlier run has loaded it, or its bytes have not all come.
    fn load_next(&mut self, input: &mut Cursor<'_>, scope: Scope);
}

/// Stands in for `Load` where a type is spelled as a number and is none.
pub trait NoLoad<T> {
    const NEEDS: Needs = Needs::RESUMABLE;

    fn load_next(_: &mut T, _: &mut Cursor<'_>, _: Scope) {}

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
}
