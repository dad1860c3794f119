//! A value as it would parse back, with its solved fields, for the expressions outside it that look into it.

use super::output::{Measure, Output};
use super::pass::Step;
use super::stream::Nowhere;
use super::traits::{Emit, Outline};
use crate::engine::{Bytes, Field, FirstSet, FirstSetOf, Scope};

/// The fields of a unit that an expression outside it names; `None` if it may look at any.
pub type Parts = Option<&'static [&'static str]>;

#[inline(always)]
pub fn names(parts: Parts, field: &str) -> bool {
    parts.is_none_or(|parts| parts.contains(&field))
}

/// A unit as it would parse back.
pub enum Settled<T> {
    Same,
    Changed(T),
    /// It differs, and cannot be copied.
    Stale,
}

pub const STALE: &str = "an expression names a field that is out of date: derive `Clone` for the types in its unit";

/// Runs `body`, which gives its result through a reference. A failure is left to the pass that writes the unit.
#[inline(always)]
pub fn settle<T>(parts: Parts, body: impl FnOnce(&mut Measure, &mut Settled<T>) -> Step) -> Settled<T> {
    let mut result = Settled::Same;
    if parts.is_none_or(|parts| !parts.is_empty()) {
        let mut output = Measure::new(Nowhere, 0);
        output.track.origin = 0;
        let _ = body(&mut output, &mut result);
    }
    result
}

impl<T> Settled<T> {
    #[inline(always)]
    pub fn is_stale(&self) -> bool {
        matches!(self, Self::Stale)
    }

    #[inline(always)]
    pub fn or<'a>(&'a self, stored: &'a T) -> &'a T {
        if let Self::Changed(changed) = self { changed } else { stored }
    }

    #[inline(always)]
    pub(super) fn map<U>(self, wrap: impl FnOnce(T) -> U) -> Settled<U> {
        match self {
            Self::Same => Settled::Same,
            Self::Changed(changed) => Settled::Changed(wrap(changed)),
            Self::Stale => Settled::Stale,
        }
    }

    #[inline(always)]
    pub(super) fn is_same(&self) -> bool {
        matches!(self, Self::Same)
    }

    #[inline]
    pub(super) fn into_owned(self, stored: &T) -> Option<T>
    where
        T: Outline,
    {
        match self {
            Self::Same => stored.duplicate(),
            Self::Changed(changed) => Some(changed),
            Self::Stale => None,
        }
    }
}

#[inline(always)]
pub const fn is_recursive<T: Field<Bytes>>() -> bool {
    <FirstSetOf<T> as FirstSet<Bytes>>::FACTS.recursive
}

/// The parts of a `T` that are to be settled. Settling measures, so a measure that settled a recursive value would
/// double the time at each level. It takes that as it is stored, since it promises nothing.
#[inline(always)]
pub fn worth_settling<T: Field<Bytes>>(output: &impl Output, parts: Parts) -> Parts {
    if output.measures() && const { is_recursive::<T>() } { Some(&[]) } else { parts }
}

/// Settles a value that another holds. One that lies too deep is left to the pass that writes it, which refuses it.
#[inline]
pub(super) fn settle_held<T: Field<Bytes> + Emit<C, A>, C, A>(
    value: &T,
    parts: Parts,
    (scope, context, args): (Scope, &C, &A),
) -> Settled<T> {
    let scope = Measure::new(Nowhere, 0).descend::<T>(scope);
    scope.map_or(Settled::Same, |scope| value.settled(parts, scope, context, args))
}

/// A list that can be made anew from as many elements as it had.
pub(super) trait Rebuilt<T>: Sized {
    fn rebuilt(items: impl Iterator<Item = Option<T>>) -> Option<Self>;
}

/// Settles each element once.
#[inline]
pub(super) fn settle_list<'a, T: Field<Bytes> + Emit<C, A> + 'a, L: Rebuilt<T>, C, A>(
    items: impl Iterator<Item = &'a T> + Clone,
    parts: Parts,
    with: (Scope, &C, &A),
) -> Settled<L> {
    if T::SOLVES_NOTHING || parts.is_some_and(<[_]>::is_empty) {
        return Settled::Same;
    }
    let mut settled = items.clone().map(|item| (item, settle_held(item, None, with)));
    let Some((index, first)) = settled.by_ref().enumerate().find(|(_, (_, item))| !item.is_same()) else {
        return Settled::Same;
    };
    let later = core::iter::once(first).chain(settled).map(|(stored, item)| item.into_owned(stored));
    L::rebuilt(items.take(index).map(T::duplicate).chain(later)).map_or(Settled::Stale, Settled::Changed)
}

/// The `settled` of a list that is `Rebuilt`.
macro_rules! settled_list {
    () => {
        #[inline]
        fn settled(&self, parts: Parts, scope: Scope, context: &C, args: &A) -> Settled<Self> {
            $crate::encode::settled::settle_list(self.iter(), parts, (scope, context, args))
        }
    };
}

impl<T: Field<Bytes>, const N: usize> Rebuilt<T> for [T; N] {
    #[inline]
    fn rebuilt(items: impl Iterator<Item = Option<T>>) -> Option<Self> {
        let mut array = core::array::from_fn(|_| T::blank());
        for (place, item) in array.iter_mut().zip(items) {
            *place = item?;
        }
        Some(array)
    }
}

/// `collect` would link a panic.
#[cfg(feature = "heapless")]
impl<T, const N: usize, L: heapless::LenType> Rebuilt<T> for heapless::Vec<T, N, L> {
    #[inline]
    fn rebuilt(items: impl Iterator<Item = Option<T>>) -> Option<Self> {
        let mut list = Self::new();
        for item in items {
            list.push(item?).ok()?;
        }
        Some(list)
    }
}

#[cfg(feature = "alloc")]
macro_rules! collected {
    ($($type:ty),*) => {$(
        impl<T> Rebuilt<T> for $type {
            #[inline]
            fn rebuilt(items: impl Iterator<Item = Option<T>>) -> Option<Self> {
                items.collect()
            }
        }
    )*};
}
#[cfg(feature = "alloc")]
collected!(alloc::vec::Vec<T>, alloc::collections::VecDeque<T>, alloc::boxed::Box<[T]>, alloc::rc::Rc<[T]>);
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
collected!(alloc::sync::Arc<[T]>);

/// A field whose attributes are for what it holds, so that its own type need not be one that is encoded. Autoref picks
/// among the traits below.
pub struct Settling<'a, T, C, A>(pub &'a T, pub Scope, pub &'a C, pub &'a A);

pub trait SettledField<T> {
    fn settled_field(&self, parts: Parts) -> Settled<T>;
}

impl<T: Emit<C, A>, C, A> SettledField<T> for &&&Settling<'_, T, C, A> {
    #[inline(always)]
    fn settled_field(&self, parts: Parts) -> Settled<T> {
        self.0.settled(parts, self.1, self.2, self.3)
    }
}

impl<T: Emit<C, A>, E, C, A> SettledField<Result<T, E>> for &&Settling<'_, Result<T, E>, C, A> {
    #[inline(always)]
    fn settled_field(&self, parts: Parts) -> Settled<Result<T, E>> {
        let Ok(value) = self.0 else { return Settled::Same };
        value.settled(parts, self.1, self.2, self.3).map(Ok)
    }
}

impl<T: Emit<C, A>, E, C, A> SettledField<Option<Result<T, E>>> for &Settling<'_, Option<Result<T, E>>, C, A> {
    #[inline(always)]
    fn settled_field(&self, parts: Parts) -> Settled<Option<Result<T, E>>> {
        let Some(Ok(value)) = self.0 else { return Settled::Same };
        value.settled(parts, self.1, self.2, self.3).map(|value| Some(Ok(value)))
    }
}

impl<T, C, A> SettledField<T> for Settling<'_, T, C, A> {
    #[inline(always)]
    fn settled_field(&self, _: Parts) -> Settled<T> {
        Settled::Same
    }
}
