//! Lists whose elements come from `#[each(convert(…))]`, and so need be no field types.
//!
//! The generated loop asks its questions of `Listed<L>`, a field type that stands in for the list `L`.

#![allow(missing_docs, reason = "hidden from users")]

use core::marker::PhantomData;

use super::Collection;
use crate::engine::{Alphabet, Arity, Depth, Facts, FirstSetOf, Flat, Shape, Single};

#[diagnostic::on_unimplemented(message = "`#[each]` needs a list or an array, which `{Self}` is not")]
pub trait List {
    type Item;
    const ARITY: Arity;
    const ON_HEAP: bool = false;
    const CAPACITY: u64 = u64::MAX;

    /// False if there is no room.
    fn put(&mut self, index: usize, item: Self::Item) -> bool;
}

impl<T: Collection> List for T {
    type Item = T::Item;
    const ARITY: Arity = Arity::Many;
    const ON_HEAP: bool = T::ON_HEAP;
    const CAPACITY: u64 = T::MOST_ITEMS;

    #[inline]
    fn put(&mut self, _: usize, item: T::Item) -> bool {
        self.push(item)
    }
}

impl<T, const N: usize> List for [T; N] {
    type Item = T;
    const ARITY: Arity = Arity::Exactly(N);

    #[inline]
    fn put(&mut self, index: usize, item: T) -> bool {
        self.get_mut(index).map(|place| *place = item).is_some()
    }
}

/// An element, once its conversion has run.
pub struct Made<T>(pub Option<T>);
saved!(Made<T> as "Made" { 0 });

field! {
    [U: Alphabet, T,] U, Made<T>: Facts::ANYTHING;
    type State = ();
    type Shape = Single;
    type Kind = Flat;
    type Holds = holds!();

    #[inline]
    fn blank() -> Self {
        Self(None)
    }
}

pub struct Listed<L>(PhantomData<L>);

field! {
    [U: Alphabet, L: List,] U, Listed<L>: Facts::ANYTHING;
    type State = ();
    type Shape = Self;
    type Kind = Flat;
    type Holds = holds!();
    const BOUNDED: bool = true;

    fn blank() -> Self {
        Self(PhantomData)
    }
}

impl<U: Alphabet, L: List> Shape<U, Self> for Listed<L> {
    type Present = Self;
    type Item = Made<L::Item>;
    type Parking = Flat;
    type Draft = crate::engine::NoDraft;
    type AtDepth<F: Depth> = FirstSetOf<Made<L::Item>, F>;
    const ARITY: Arity = L::ARITY;
    const ON_HEAP: bool = L::ON_HEAP;
    const FILLS: bool = !L::ON_HEAP;
    const CAPACITY: u64 = L::CAPACITY;

    fn present(value: &mut Self) -> &mut Self {
        value
    }

    fn wrap(present: Self) -> Self {
        present
    }

    fn unwrap(value: &Self) -> Option<&Self> {
        Some(value)
    }

    /// It holds nothing: the loop puts the element into the list itself.
    fn put(_: &mut Self, _: usize, _: Self::Item) -> bool {
        false
    }
}
