//! How the standard collections beside `Vec`, and `CString`, are written. A map or set is written in its own order.

use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ops::Deref;
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use super::holders::{each, held_elements};
use super::output::Output;
use super::pass::Step;
use super::settled::{Parts, Settled};
use super::text::Run;
use super::traits::{Counted, Emit, List, Outline, Selected};
use crate::ByteOrder;
use crate::engine::{Bytes, Field, FirstSet, FirstSetOf, Last, Scope, Then};

impl Outline for CString {}

impl<C> Emit<C> for CString {
    #[inline]
    fn emit<O: Output>(&self, output: &mut O, _: Scope, _: &C, (): &()) -> Step {
        output.put(self.as_bytes_with_nul())
    }
}

macro_rules! counted {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Outline for $type {}

        impl<$($generics)*> Counted for $type {
            #[inline]
            fn count(&self) -> usize {
                self.len()
            }
        }
    };
}

macro_rules! of_elements {
    ([$($generics:tt)*] $type:ty, $bytes:ty, {$($items:tt)*}) => {
        counted!([T, $($generics)*] $type);

        impl<T, $($generics)*> List for $type {
            type Item<'a> = &'a T where Self: 'a;

            #[inline]
            fn items(&self) -> impl Iterator<Item = &T> {
                self.iter()
            }
        }

        impl<S, T: Selected<S>, $($generics)*> Selected<S> for $type {
            #[inline]
            fn selector(&self) -> Option<S> {
                self.iter().find_map(T::selector)
            }
        }

        impl<$($generics)*> Run for $bytes {
            fn bytes(&self, _: ByteOrder) -> impl AsRef<[u8]> {
                self.iter().copied().collect::<Vec<_>>()
            }
        }

        impl<T: Field<Bytes> + Emit<C, A>, C, A, $($generics)*> Emit<C, A> for $type {
            #[inline]
            fn emit_before<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
                output.redo(self.len());
                held_elements::<T, Follow, O, C, A, true>(self.iter(), output, (scope, context, args))
            }

            #[inline]
            fn emit_counted<O: Output>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
                output.redo(self.len());
                held_elements::<T, Last, O, C, A, false>(self.iter(), output, (scope, context, args))
            }

            $($items)*
        }
    };
}

of_elements!([] VecDeque<T>, VecDeque<u8>, { settled_list!(); });
of_elements!([] BTreeSet<T>, BTreeSet<u8>, {});
#[cfg(feature = "std")]
of_elements!([H] HashSet<T, H>, HashSet<u8, H>, {});

/// An entry of a map, which is written as the tuple that it is read from.
pub struct Pair<'a, K, V>(&'a K, &'a V);

impl<K, V> Deref for Pair<'_, K, V> {
    type Target = Self;

    #[inline]
    fn deref(&self) -> &Self {
        self
    }
}

impl<K, V> Outline for Pair<'_, K, V> {}

impl<K: Emit<C>, V: Field<Bytes> + Emit<C>, C> Emit<C> for Pair<'_, K, V> {
    #[inline]
    fn emit_before<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        (): &(),
    ) -> Step {
        let outcome = self.0.emit_before::<O, Then<FirstSetOf<V>, Follow>>(output, scope, context, &());
        output.within(outcome, &".0")?;
        let outcome = self.1.emit_before::<O, Follow>(output, scope, context, &());
        output.within(outcome, &".1")
    }
}

fn pairs<'a, K, V, Follow: FirstSet<Bytes>, O: Output, C, const OPEN: bool>(
    pairs: impl Iterator<Item = Pair<'a, K, V>>,
    output: &mut O,
    scope: Scope,
    context: &C,
) -> Step
where
    K: Field<Bytes> + Emit<C> + 'a,
    V: Field<Bytes> + Emit<C> + 'a,
{
    each::<(K, V), Follow, O, _, OPEN>(pairs, output, scope, |pair, output| {
        let scope = output.descend::<(K, V)>(scope)?;
        output.emit_held::<Last, _, C, ()>(&pair, scope, context, &())
    })
}

macro_rules! of_pairs {
    ([$($generics:tt)*] $type:ty) => {
        counted!([K, V, $($generics)*] $type);

        impl<K, V, $($generics)*> List for $type {
            type Item<'a> = Pair<'a, K, V> where Self: 'a;

            #[inline]
            fn items(&self) -> impl Iterator<Item = Pair<'_, K, V>> {
                self.iter().map(|(key, value)| Pair(key, value))
            }
        }

        impl<K: Field<Bytes> + Emit<C>, V: Field<Bytes> + Emit<C>, C, $($generics)*> Emit<C> for $type {
            #[inline]
            fn emit_before<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, context: &C, (): &()) -> Step {
                output.redo(self.len());
                pairs::<K, V, Follow, O, C, true>(self.items(), output, scope, context)
            }

            #[inline]
            fn emit_counted<O: Output>(&self, output: &mut O, scope: Scope, context: &C, (): &()) -> Step {
                output.redo(self.len());
                pairs::<K, V, Last, O, C, false>(self.items(), output, scope, context)
            }
        }
    };
}

of_pairs!([] BTreeMap<K, V>);
#[cfg(feature = "std")]
of_pairs!([H] HashMap<K, V, H>);
