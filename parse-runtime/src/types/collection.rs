//! Types that hold the elements of a repetition.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::{fmt, hash};

use super::direct::read_collection;
use super::{Repeat, repeat};
use crate::ByteOrder;
use crate::engine::{
    Alphabet, Arity, Counted, Depth, Direct, Ending, Field, FirstSet, FirstSetOf, Flat, Input, Last, Mode, Nested,
    Packed, Parse, Pos, Scope, Shape, Step, elements, item_facts,
};

/// A type of your own that takes the elements of a repetition. Mark it with `#[unit(collection)]`.
///
/// ```
/// use parse_runtime::{Collection, Unit};
///
/// #[derive(Unit, Default)]
/// #[unit(collection)]
/// struct Highest(u16);
///
/// impl Collection for Highest {
///     type Item = u16;
///
///     fn push(&mut self, item: u16) -> bool {
///         self.0 = self.0.max(item);
///         true
///     }
/// }
///
/// #[derive(Unit)]
/// struct Samples(#[count(prefix = u8)] Highest);
///
/// assert_eq!(Samples::parse(&[2, 0, 7, 0, 3])?.0.0, 7);
/// # Ok::<(), parse_runtime::Error>(())
/// ```
pub trait Collection: Default {
    /// The type that is parsed for each element.
    type Item;
    /// Whether it grows with its elements, which then count against the [`Limits`](crate::Limits).
    const ON_HEAP: bool = false;
    #[doc(hidden)]
    const KEEPS: bool = true;
    #[doc(hidden)]
    const MOST_ITEMS: u64 = u64::MAX;

    /// Adds an element. False means that it is full: a `Capacity` error, unless the field has `#[truncate]`.
    fn push(&mut self, item: Self::Item) -> bool;

    /// Makes it empty for the next unit. Override this to keep a buffer.
    fn clear(&mut self) {
        *self = Self::default();
    }

    /// How many more elements are sure to fit. Elements of a fixed size are added that many at a time.
    fn room(&self) -> usize {
        0
    }

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    #[inline]
    fn as_vec(&mut self) -> Option<&mut Vec<Self::Item>> {
        None
    }
}

/// The shape of a collection; `INDIRECT` if it may be part of its own element.
#[doc(hidden)]
pub struct Many<const INDIRECT: bool>;

macro_rules! many {
    ($($indirect:literal, $parking:ty, $fuelled:ty;)*) => {$(
        impl<U: Alphabet, T: Field<U> + Collection<Item: Field<U>>> Shape<U, T> for Many<$indirect> {
            type Present = T;
            type Item = T::Item;
            type Parking = $parking;
            type Draft = $crate::engine::NoDraft;
            type AtDepth<F: Depth> = $fuelled;
            const ARITY: Arity = Arity::Many;
            const ON_HEAP: bool = T::ON_HEAP;
            const FILLS: bool = T::KEEPS && !T::ON_HEAP;
            const CAPACITY: u64 = T::MOST_ITEMS;
            const INDIRECT: bool = $indirect;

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
            fn put(value: &mut T, _: usize, item: T::Item) -> bool {
                value.push(item)
            }
        }
    )*};
}
many! {
    true, <T::Item as Field<U>>::Kind, F::Descend<U, T::Item>;
    false, Flat, FirstSetOf<T::Item, F>;
}

/// Makes a `Collection` of `T` a field.
macro_rules! collection {
    ([$($generics:tt)*] $type:ty, $indirect:literal, parked as $parking:ty, kind $kind:ty; $($items:tt)*) => {
        field! {
            [U: Alphabet, T: Field<U>, $($generics)*] U, $type: elements::<U, Self>(item_facts::<U, F, Self>(), Ending::Follower),
            starts |symbol| <FirstSetOf<T> as FirstSet<U>>::starts(symbol)
            => crate::engine::item_sizes::<U, F, Self>().list(crate::engine::capacity::<U, Self>());
            type State = Repeat<$crate::engine::SlotOf<$parking, (T, Nested<U, T>, Packed<Pos>)>>;
            type Shape = Many<$indirect>;
            type Kind = $kind;
            type Holds = T::Holds;
            const BOUNDED: bool = true;
            const REFERENCES: u64 = T::REFERENCES;
            const SIGNATURE: crate::engine::Signature = T::SIGNATURE;
            const IN_BITS: bool = T::IN_BITS && !T::SYMBOL;

            #[cfg_attr(fast, inline(always))]
            fn blank() -> Self {
                Self::default()
            }

            #[cfg_attr(fast, inline(always))]
            fn reset(&mut self) {
                Collection::clear(self);
            }

            $($items)*
        }
        parse!(['i, U: Alphabet, T: Parse<'i, U, C, A>, A, $($generics)*] U, A, $type: |this, state, input, context, scope, args| {
            repeat::<U, Self, Follow, _, M, C, A, _>(this, state, input, context, scope, args, super::Open)
        }, directly |input, order, args| read_collection::<U, Self, C, A>(input, order, args, None));

        impl<'i, U: Alphabet, T: Parse<'i, U, C, A>, C, A, $($generics)*> Counted<'i, U, C, A> for $type {
            #[cfg_attr(fast, inline(always))]
            fn step_counted<M: Mode>(
                &mut self,
                state: &mut Self::State,
                input: &mut Input<'_, 'i, U::Symbol, M>,
                context: &mut C,
                scope: Scope,
                args: &mut A,
                count: Pos,
            ) -> Step {
                repeat::<U, Self, Last, _, M, C, A, _>(self, state, input, context, scope, args, count)
            }

            #[inline(always)]
            fn read_counted(input: &mut Direct<'_, 'i, U::Symbol>, order: ByteOrder, args: &mut A, count: usize) -> Option<Self> {
                read_collection::<U, Self, C, A>(input, order, args, Some(count))
            }
        }
    };
}

#[cfg(feature = "alloc")]
impl<T> Collection for Vec<T> {
    type Item = T;
    const ON_HEAP: bool = true;

    #[cfg_attr(fast, inline(always))]
    fn push(&mut self, item: T) -> bool {
        self.push(item);
        true
    }

    #[inline]
    fn clear(&mut self) {
        self.clear();
    }

    #[inline]
    fn room(&self) -> usize {
        usize::MAX
    }

    #[inline]
    fn as_vec(&mut self) -> Option<&mut Self> {
        Some(self)
    }
}

#[cfg(feature = "alloc")]
collection! {
    [] Vec<T>, true, parked as T::Kind, kind Flat;

    #[inline]
    fn value(&self) -> crate::Value<'_> {
        T::slice_value(self)
    }
}
#[cfg(feature = "alloc")]
unit!([T] Vec<T>);

#[cfg(feature = "heapless")]
impl<T, const N: usize, L: heapless::LenType> Collection for heapless::Vec<T, N, L> {
    type Item = T;
    const MOST_ITEMS: u64 = N as u64;

    #[cfg_attr(fast, inline(always))]
    fn push(&mut self, item: T) -> bool {
        Self::push(self, item).is_ok()
    }

    #[inline]
    fn clear(&mut self) {
        Self::clear(self);
    }

    #[inline]
    fn room(&self) -> usize {
        N.saturating_sub(self.len())
    }
}

#[cfg(feature = "heapless")]
collection! {
    [const N: usize, L: heapless::LenType,] heapless::Vec<T, N, L>, false, parked as Flat, kind <T::Kind as crate::engine::Kind>::Held;

    #[inline]
    fn value(&self) -> crate::Value<'_> {
        T::slice_value(self)
    }
}

/// A repetition whose elements are parsed, shown to hooks and then dropped, so any number takes no memory.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Discard<T>(PhantomData<fn() -> T>);

impl<T> Collection for Discard<T> {
    type Item = T;
    const KEEPS: bool = false;

    #[cfg_attr(fast, inline(always))]
    fn push(&mut self, _: T) -> bool {
        true
    }

    #[inline]
    fn room(&self) -> usize {
        usize::MAX
    }
}

collection!([] Discard<T>, true, parked as T::Kind, kind Flat;);
unit!([T] Discard<T>);

// By hand, because the derives would ask the same of `T`.
impl<T> Default for Discard<T> {
    #[inline]
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T> Clone for Discard<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Discard<T> {}

impl<T> PartialEq for Discard<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Discard<T> {}

impl<T> hash::Hash for Discard<T> {
    fn hash<H: hash::Hasher>(&self, _: &mut H) {}
}

impl<T> fmt::Debug for Discard<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Discard")
    }
}
