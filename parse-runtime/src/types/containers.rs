//! The standard collections beside `Vec`: a deque, maps of pairs, and sets.

use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
#[cfg(feature = "std")]
use core::hash::{BuildHasher, Hash};
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use super::direct::read_collection;
use super::{Collection, Many, Repeat, repeat};
use crate::engine::{
    Alphabet, Counted, Direct, Ending, Field, FirstSet, FirstSetOf, Flat, Input, Last, Memory, Mode, Nested, Parked,
    Parse, Place, Pos, Refusal, Scope, Sizes, Step, Store, UNBOUNDED, elements, item_facts, item_sizes,
};
use crate::{ByteOrder, Value};

/// Makes a collection on the heap a field. `$parsed` are the type parameters that its `$item` is made of.
macro_rules! container {
    (
        [$($generics:tt)*] $type:ty, of $item:ty [$($parsed:ident),*],
        |$this:ident, $new:pat_param| $push:expr; $($items:tt)*
    ) => {
        impl<$($generics)*> Collection for $type {
            type Item = $item;
            const ON_HEAP: bool = true;

            #[inline]
            fn push(&mut self, $new: $item) -> bool {
                let $this = self;
                $push;
                true
            }

            #[inline]
            fn clear(&mut self) {
                Self::clear(self);
            }

            #[inline]
            fn room(&self) -> usize {
                usize::MAX
            }
        }

        container!(@field [U: Alphabet, $($generics)*] $type, $item, [$($parsed),*] $($items)*);
        unit!([$($generics)*] $type);
    };
    (@field [$($generics:tt)*] $type:ty, $item:ty, [$($parsed:ident),*] $($items:tt)*) => {
        impl<$($generics)*> Field<U> for $type where $($parsed: Field<U>),* {
            type At<F: $crate::engine::Depth> = Self;
            type State = Repeat<Parked<U, Self, Nested<U, $item>>>;
            type Shape = Many<true>;
            type Kind = Flat;
            type Holds = <$item as Field<U>>::Holds;
            const BOUNDED: bool = true;
            const REFERENCES: u64 = <$item as Field<U>>::REFERENCES;
            const SIGNATURE: crate::engine::Signature = <$item as Field<U>>::SIGNATURE;

            #[inline]
            fn blank() -> Self {
                Self::default()
            }

            #[inline]
            fn reset(&mut self) {
                Self::clear(self);
            }

            $($items)*
        }

        impl<$($generics)*, F: $crate::engine::Depth> $crate::engine::Describe<U, F> for $type
        where
            $($parsed: Field<U>),*
        {
            const FACTS: $crate::engine::Facts = elements::<U, Self>(item_facts::<U, F, Self>(), Ending::Follower);
            const SIZES: Sizes = item_sizes::<U, F, Self>().list((0, UNBOUNDED));

            #[inline]
            fn starts(_: $crate::engine::Part, symbol: &U::Symbol) -> bool {
                <FirstSetOf<$item> as FirstSet<U>>::starts(symbol)
            }
        }

        container!(@parse [$($generics)*] $type, $item, [$($parsed),*]);
    };
    // An element takes the field's arguments, and a pair takes none.
    (@parse [$($generics:tt)*] $type:ty, $item:ty, [$only:ident]) => {
        container!(@steps [$($generics)*, A] $type, A, [$only]);
    };
    (@parse [$($generics:tt)*] $type:ty, $item:ty, $pair:tt) => {
        container!(@steps [$($generics)*] $type, (), $pair);
    };
    (@steps [$($generics:tt)*] $type:ty, $A:ty, [$($parsed:ident),*]) => {
        impl<'i, $($generics)*, C> Parse<'i, U, C, $A> for $type where $($parsed: Parse<'i, U, C, $A>),* {
            #[inline]
            fn step_before<M: Mode, Follow: FirstSet<U>>(
                &mut self,
                state: &mut Self::State,
                input: &mut Input<'_, 'i, U::Symbol, M>,
                context: &mut C,
                scope: Scope,
                args: &mut $A,
            ) -> Step {
                repeat::<U, Self, Follow, _, M, C, $A, _>(self, state, input, context, scope, args, super::Open)
            }

            #[inline]
            fn read_directly(input: &mut Direct<'_, 'i, U::Symbol>, order: ByteOrder, args: &mut $A) -> Option<Self> {
                read_collection::<U, Self, C, $A>(input, order, args, None)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'i, $($generics)*, C> Counted<'i, U, C, $A> for $type where $($parsed: Parse<'i, U, C, $A>),* {
            #[inline]
            fn step_counted<M: Mode>(
                &mut self,
                state: &mut Self::State,
                input: &mut Input<'_, 'i, U::Symbol, M>,
                context: &mut C,
                scope: Scope,
                args: &mut $A,
                count: Pos,
            ) -> Step {
                repeat::<U, Self, Last, _, M, C, $A, _>(self, state, input, context, scope, args, count)
            }

            #[inline]
            fn read_counted(
                input: &mut Direct<'_, 'i, U::Symbol>,
                order: ByteOrder,
                args: &mut $A,
                count: usize,
            ) -> Option<Self> {
                read_collection::<U, Self, C, $A>(input, order, args, Some(count))
            }
        }
    };
}

/// Lets a collection of symbols take a run of them.
macro_rules! run_of_symbols {
    ([$($generics:tt)*] $type:ty) => {
        #[diagnostic::do_not_recommend]
        impl<U: Alphabet<Symbol = T>, $($generics)*> Store<'_, U> for $type where T: Field<U> + Clone {
            const ON_HEAP: bool = true;

            #[inline]
            fn put(&mut self, _: &mut Memory, symbols: &[T], _: Place<'_>) -> Result<(), Refusal> {
                self.extend(symbols.iter().cloned());
                Ok(())
            }
        }
    };
}

macro_rules! shown_as_list {
    () => {
        #[inline]
        fn value(&self) -> Value<'_> {
            Value::List
        }
    };
}

container! {
    [T] VecDeque<T>, of T [T], |deque, item| deque.push_back(item);

    #[inline]
    fn value(&self) -> Value<'_> {
        // It lies in two parts only if a hook has rotated it.
        if let (items, []) = self.as_slices() { T::slice_value(items) } else { Value::List }
    }
}
run_of_symbols!([T] VecDeque<T>);

container!([K: Ord, V] BTreeMap<K, V>, of (K, V) [K, V], |map, (key, value)| map.insert(key, value); shown_as_list!(););

// `insert` would keep the first of two equal elements.
container!([T: Ord] BTreeSet<T>, of T [T], |set, item| set.replace(item); shown_as_list!(););
run_of_symbols!([T: Ord] BTreeSet<T>);

#[cfg(feature = "std")]
container! {
    [K: Eq + Hash, V, H: BuildHasher + Default] HashMap<K, V, H>, of (K, V) [K, V],
    |map, (key, value)| map.insert(key, value);
    shown_as_list!();
}

#[cfg(feature = "std")]
container! {
    [T: Eq + Hash, H: BuildHasher + Default] HashSet<T, H>, of T [T], |set, item| set.replace(item);
    shown_as_list!();
}
#[cfg(feature = "std")]
run_of_symbols!([T: Eq + Hash, H: BuildHasher + Default] HashSet<T, H>);
