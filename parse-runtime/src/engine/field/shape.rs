//! Looking inside an `Option`, an array or a collection.

use super::{Depth, Draft, Field, FirstSet, FirstSetOf, Flat, Kind, NoDraft};
use crate::engine::base::{Alphabet, Pos};

/// How many elements a type holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    One,
    Exactly(usize),
    Many,
}

/// Looks inside a type for generated code, which must not go by how the type is spelled.
pub trait Shape<U: Alphabet, T> {
    /// What an `Option` holds; any other type itself.
    type Present: Field<U>;
    /// The element of a collection or array; any other type itself.
    type Item: Field<U>;
    /// Decides how an interrupted element is parked.
    type Parking: Kind;
    type Draft: Draft<U, T>;
    /// The element's facts, which cost a level of depth if the type may hold itself.
    type AtDepth<F: Depth>: FirstSet<U>;
    const OPTIONAL: bool = false;
    const ARITY: Arity = Arity::One;
    const ON_HEAP: bool = false;
    /// It may have no room for an element.
    const FILLS: bool = false;
    /// The most elements that a collection has room for.
    const CAPACITY: u64 = u64::MAX;
    /// The type may hold itself.
    const INDIRECT: bool = false;

    fn present(value: &mut T) -> &mut Self::Present;
    fn wrap(present: Self::Present) -> T;
    fn unwrap(value: &T) -> Option<&Self::Present>;
    /// False if there is no room.
    fn put(value: &mut T, index: usize, item: Self::Item) -> bool;

    /// What the next element is parsed into.
    #[cfg_attr(fast, inline(always))]
    fn next_item(_value: &mut T) -> Self::Item {
        Field::blank()
    }
}

pub type Present<U, T> = <<T as Field<U>>::Shape as Shape<U, T>>::Present;
pub type Item<U, T> = <<T as Field<U>>::Shape as Shape<U, T>>::Item;

pub struct Single;

impl<U: Alphabet, T: Field<U>> Shape<U, T> for Single {
    type Present = T;
    type Item = T;
    type Parking = Flat;
    type Draft = NoDraft;
    type AtDepth<F: Depth> = FirstSetOf<T, F>;

    #[cfg_attr(fast, inline(always))]
    fn present(value: &mut T) -> &mut T {
        value
    }

    #[inline(always)]
    fn wrap(present: T) -> T {
        present
    }

    #[inline(always)]
    fn unwrap(value: &T) -> Option<&T> {
        Some(value)
    }

    #[cfg_attr(fast, inline(always))]
    fn put(value: &mut T, _: usize, item: T) -> bool {
        *value = item;
        true
    }

    /// The item will replace the value, so it may have that one's buffers.
    #[cfg_attr(fast, inline(always))]
    fn next_item(value: &mut T) -> T {
        let mut item = T::blank();
        if core::mem::needs_drop::<T>() {
            core::mem::swap(&mut item, value);
            item.reset();
        }
        item
    }
}

#[cfg_attr(fast, inline(always))]
pub fn present<U: Alphabet, T: Field<U>>(value: &mut T) -> &mut Present<U, T> {
    T::Shape::present(value)
}

#[cfg_attr(fast, inline(always))]
pub fn next_item<U: Alphabet, T: Field<U>>(value: &mut T) -> Item<U, T> {
    T::Shape::next_item(value)
}

pub const fn is_optional<U: Alphabet, T: Field<U>>() -> bool {
    T::Shape::OPTIONAL
}

pub const fn arity<U: Alphabet, T: Field<U>>() -> Arity {
    T::Shape::ARITY
}

/// The fewest and the most elements of a `T`.
pub const fn extent<U: Alphabet, T: Field<U>>() -> (Pos, Pos) {
    match T::Shape::ARITY {
        Arity::One => (1, 1),
        Arity::Exactly(count) => (count as Pos, count as Pos),
        Arity::Many => (0, Pos::MAX),
    }
}

/// The same, within its capacity.
pub const fn capacity<U: Alphabet, T: Field<U>>() -> (u64, u64) {
    match T::Shape::ARITY {
        Arity::One => (1, 1),
        Arity::Exactly(count) => (count as u64, count as u64),
        Arity::Many => (0, T::Shape::CAPACITY),
    }
}

/// A collection of something other than bytes or characters.
pub const fn is_collection<U: Alphabet, T: Field<U>>() -> bool {
    matches!(T::Shape::ARITY, Arity::Many) && !(U::TEXT && <Item<U, T> as Field<U>>::SYMBOL)
}
