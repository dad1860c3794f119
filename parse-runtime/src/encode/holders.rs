//! How the types that hold other field types are written: lists, arrays, `Option`, `Box` and tuples.

#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
use alloc::sync::Arc;
#[cfg(feature = "alloc")]
use alloc::{boxed::Box, rc::Rc};

#[cfg(feature = "alloc")]
use super::bits::Bitwise;
use super::bits::{BitStream, at_byte};
use super::look::{more, run_before, starts};
use super::output::Output;
use super::pass::Step;
use super::settled::{Parts, Settled, names};
use super::text::Run;
use super::traits::{Counted, Emit, List, Outline, Selected};
use crate::ByteOrder;
use crate::engine::{Arity, Bytes, Field, FirstSet, FirstSetOf, Last, Scope, Then, arity};

pub const EMPTY_ELEMENT: &str = "an element with no bytes would not be read";

/// The fewest and the most elements that the parser reads into a `T`, which holds so many.
#[inline(always)]
pub fn bounds<T: Field<Bytes>>(count: usize) -> (usize, usize) {
    if const { matches!(arity::<Bytes, T>(), Arity::Many) } { (0, usize::MAX) } else { (count, count) }
}

/// Writes elements that a count ends, or if they are `OPEN`, that go on up to `Follow`.
#[cfg_attr(any(fast, lean), inline(always))]
pub(super) fn each<T: Field<Bytes>, Follow: FirstSet<Bytes>, O: Output, I, const OPEN: bool>(
    items: impl Iterator<Item = I>,
    output: &mut O,
    scope: Scope,
    emit: impl Fn(I, &mut O) -> Step,
) -> Step {
    let laps = output.start_laps();
    let mut items = items.enumerate();
    if let Some(last_done) = laps.done.checked_sub(1) {
        items.nth(last_done);
    }
    for (index, item) in items {
        let start = output.position();
        let mut outcome = if OPEN { more::<FirstSetOf<T>, Follow>(output, scope, true) } else { Ok(()) };
        outcome = outcome.and_then(|()| emit(item, output));
        if OPEN && const { !<FirstSetOf<T> as FirstSet<Bytes>>::FACTS.consumes } {
            outcome = outcome.and_then(|()| output.require(output.position() != start, start, EMPTY_ELEMENT));
        }
        if T::SYMBOL { outcome } else { output.at_index(outcome, index) }?;
        output.lap(&laps, index);
    }
    if OPEN { more::<FirstSetOf<T>, Follow>(output, scope, false) } else { Ok(()) }
}

/// The same for elements that are held through a pointer.
#[cfg_attr(any(fast, lean), inline(always))]
pub fn held_elements<
    'a,
    T: Field<Bytes> + Emit<C, A> + 'a,
    Follow: FirstSet<Bytes>,
    O: Output,
    C,
    A,
    const OPEN: bool,
>(
    items: impl Iterator<Item = &'a T>,
    output: &mut O,
    (scope, context, args): (Scope, &C, &A),
) -> Step {
    each::<T, Follow, O, _, OPEN>(items, output, scope, |item, output| {
        let scope = output.descend::<T>(scope)?;
        output.emit_held::<Last, T, C, A>(item, scope, context, args)
    })
}

#[cfg_attr(any(fast, lean), inline(always))]
fn inline_elements<
    'a,
    T: Field<Bytes> + Emit<C, A> + 'a,
    Follow: FirstSet<Bytes>,
    O: Output,
    C,
    A,
    const OPEN: bool,
>(
    items: impl Iterator<Item = &'a T>,
    output: &mut O,
    (scope, context, args): (Scope, &C, &A),
) -> Step {
    each::<T, Follow, O, _, OPEN>(items, output, scope, |item, output| item.emit(output, scope, context, args))
}

/// What all types that dereference to a slice have in common.
macro_rules! slice {
    ([$($generics:tt)*] $type:ty) => {
        impl<T, $($generics)*> Counted for $type {
            #[inline(always)]
            fn count(&self) -> usize {
                self.len()
            }
        }

        impl<T, $($generics)*> List for $type {
            type Item<'a> = &'a T where Self: 'a;

            #[inline(always)]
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
    };
}

macro_rules! list {
    ([$($generics:tt)*] $type:ty, $bytes:ty, $elements:ident, {$($items:tt)*}) => {
        slice!([$($generics)*] $type);

        impl<$($generics)*> Run for $bytes {
            #[inline(always)]
            fn bytes(&self, _: ByteOrder) -> impl AsRef<[u8]> {
                &self[..]
            }
        }

        impl<T: Field<Bytes> + Emit<C, A>, C, A, $($generics)*> Emit<C, A> for $type {
            #[cfg_attr(any(fast, lean), inline(always))]
            fn emit_before<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
                match T::as_bytes(self) {
                    Some(bytes) => run_before::<Follow>(output, scope, bytes),
                    None => $elements::<T, Follow, O, C, A, true>(self.iter(), output, (scope, context, args)),
                }
            }

            #[cfg_attr(any(fast, lean), inline(always))]
            fn emit_counted<O: Output>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
                match T::as_bytes(self) {
                    Some(bytes) => output.put(bytes),
                    None => $elements::<T, Last, O, C, A, false>(self.iter(), output, (scope, context, args)),
                }
            }

            $($items)*
        }
    };
}

/// The same for a list that owns its elements.
#[cfg(any(feature = "alloc", feature = "heapless"))]
macro_rules! owned_list {
    ([$($generics:tt)*] $type:ty, $bytes:ty, $elements:ident) => {
        list!([$($generics)*] $type, $bytes, $elements, { settled_list!(); });

        impl<T: Outline, $($generics)*> Outline for $type {
            const SOLVES_NOTHING: bool = T::SOLVES_NOTHING;

            #[inline]
            fn duplicate(&self) -> Option<Self> {
                super::settled::Rebuilt::rebuilt(self.iter().map(T::duplicate))
            }
        }
    };
}

impl<T> Outline for [T] {}

list!([][T], [u8], held_elements, {});
#[cfg(feature = "alloc")]
owned_list!([] alloc::vec::Vec<T>, alloc::vec::Vec<u8>, held_elements);
#[cfg(feature = "heapless")]
owned_list!([const N: usize, L: heapless::LenType,] heapless::Vec<T, N, L>, heapless::Vec<u8, N, L>, inline_elements);

slice!([const N: usize,] [T; N]);

impl<const N: usize> Run for [u8; N] {
    #[inline(always)]
    fn bytes(&self, _: ByteOrder) -> impl AsRef<[u8]> {
        self
    }
}

impl<T: Outline, const N: usize> Outline for [T; N] {
    const LEAST: usize = T::LEAST.saturating_mul(N);
    const SOLVES_NOTHING: bool = T::SOLVES_NOTHING;
}

impl<T: Field<Bytes> + Emit<C, A>, C, A, const N: usize> Emit<C, A> for [T; N] {
    #[cfg_attr(any(fast, lean), inline(always))]
    fn emit<O: Output>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
        match T::as_bytes(self) {
            Some(bytes) => output.put(bytes),
            None => inline_elements::<T, Last, O, C, A, false>(self.iter(), output, (scope, context, args)),
        }
    }

    #[inline]
    fn emit_bits<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
        stream: BitStream,
    ) -> Step {
        each::<T, Last, O, _, false>(self.iter(), output, scope, |item, output| {
            item.emit_bits::<O, Last>(output, scope, context, args, stream)
        })
    }

    settled_list!();
}

// A reference is a borrowed run, or what `#[encode(value = …)]` gives.

impl<T: ?Sized> Outline for &T {
    #[inline]
    fn duplicate(&self) -> Option<Self> {
        Some(self)
    }
}

impl<T: Emit<C, A> + ?Sized, C, A> Emit<C, A> for &T {
    #[cfg_attr(any(fast, lean), inline(always))]
    fn emit_before<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
    ) -> Step {
        T::emit_before::<O, Follow>(self, output, scope, context, args)
    }

    #[cfg_attr(any(fast, lean), inline(always))]
    fn emit_counted<O: Output>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
        T::emit_counted(self, output, scope, context, args)
    }

    #[inline]
    fn emit_bits<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
        stream: BitStream,
    ) -> Step {
        T::emit_bits::<O, Follow>(self, output, scope, context, args, stream)
    }
}

impl<T: Run + ?Sized> Run for &T {
    #[inline(always)]
    fn bytes(&self, order: ByteOrder) -> impl AsRef<[u8]> {
        T::bytes(self, order)
    }
}

impl<T: Counted + ?Sized> Counted for &T {
    #[inline(always)]
    fn count(&self) -> usize {
        T::count(self)
    }
}

impl<T: Outline> Outline for Option<T> {
    const SOLVES_NOTHING: bool = T::SOLVES_NOTHING;

    #[inline]
    fn duplicate(&self) -> Option<Self> {
        self.as_ref().map_or(Some(None), |value| value.duplicate().map(Some))
    }
}

impl<T: Field<Bytes> + Emit<C, A>, C, A> Emit<C, A> for Option<T> {
    #[cfg_attr(any(fast, lean), inline(always))]
    fn emit_before<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
    ) -> Step {
        starts::<FirstSetOf<T>, Follow>(output, scope, self.is_some())?;
        self.as_ref().map_or(Ok(()), |value| value.emit_before::<O, Follow>(output, scope, context, args))
    }

    #[inline]
    fn emit_bits<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
        stream: BitStream,
    ) -> Step {
        at_byte(output)?;
        starts::<FirstSetOf<T>, Follow>(output, scope, self.is_some())?;
        self.as_ref().map_or(Ok(()), |value| value.emit_bits::<O, Follow>(output, scope, context, args, stream))
    }

    #[inline]
    fn settled(&self, parts: Parts, scope: Scope, context: &C, args: &A) -> Settled<Self> {
        self.as_ref().map_or(Settled::Same, |value| value.settled(parts, scope, context, args).map(Some))
    }
}

impl<S, T: Selected<S>> Selected<S> for Option<T> {
    #[inline]
    fn selector(&self) -> Option<S> {
        self.as_ref()?.selector()
    }
}

#[cfg(feature = "alloc")]
macro_rules! pointers {
    ($($type:ty: $slice:ty, $bytes:ty, $text:ty;)*) => {$(
        owned_list!([] $slice, $bytes, held_elements);
        run!([] $text, |text| text.as_bytes());

        impl<T: Outline> Outline for $type {
            #[inline]
            fn duplicate(&self) -> Option<Self> {
                T::duplicate(self).map(Self::new)
            }
        }

        impl<T: Field<Bytes> + Emit<C, A>, C, A> Emit<C, A> for $type {
            #[inline]
            fn emit_before<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
                // As a loop of one, so that a resumed pass does not go through a finished tree again.
                let laps = output.start_laps();
                if laps.done == 0 {
                    let scope = output.descend::<T>(scope)?;
                    output.emit_held::<Follow, T, C, A>(self, scope, context, args)?;
                    output.lap(&laps, 0);
                }
                Ok(())
            }

            #[inline]
            fn emit_bits<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, context: &C, args: &A, stream: BitStream) -> Step {
                let scope = output.descend::<T>(scope)?;
                output.emit_held::<Follow, _, C, A>(&Bitwise::<T>(self, stream), scope, context, args)
            }

            #[inline]
            fn settled(&self, parts: Parts, scope: Scope, context: &C, args: &A) -> Settled<Self> {
                super::settled::settle_held::<T, C, A>(self, parts, (scope, context, args)).map(Self::new)
            }
        }

        impl<S, T: Selected<S>> Selected<S> for $type {
            #[inline]
            fn selector(&self) -> Option<S> {
                T::selector(self)
            }
        }
    )*};
}
#[cfg(feature = "alloc")]
pointers! {
    Box<T>: Box<[T]>, Box<[u8]>, Box<str>;
    Rc<T>: Rc<[T]>, Rc<[u8]>, Rc<str>;
}
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
pointers! {
    Arc<T>: Arc<[T]>, Arc<[u8]>, Arc<str>;
}

/// What follows a tuple's member: the members after it, and then what follows the tuple.
macro_rules! follow {
    () => { Follow };
    ($first:ident $($rest:ident)*) => { Then<FirstSetOf<$first>, follow!($($rest)*)> };
}

macro_rules! members {
    ($this:ident $output:ident $scope:ident $context:ident;) => {};
    ($this:ident $output:ident $scope:ident $context:ident; $type:ident $index:tt $(, $rest:ident $rest_index:tt)*) => {
        let outcome = $this.$index.emit_before::<O, follow!($($rest)*)>($output, $scope, $context, &());
        $output.within(outcome, &concat!(".", $index))?;
        members!($this $output $scope $context; $($rest $rest_index),*);
    };
}

macro_rules! tuples {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Outline),*> Outline for ($($type,)*) {
            const LEAST: usize = 0_usize $(.saturating_add($type::LEAST))*;
            const SOLVES_NOTHING: bool = $($type::SOLVES_NOTHING)&&*;

            #[inline]
            fn duplicate(&self) -> Option<Self> {
                Some(($(self.$index.duplicate()?,)*))
            }
        }

        impl<$($type: Field<Bytes> + Emit<C>,)* C> Emit<C> for ($($type,)*) {
            #[cfg_attr(any(fast, lean), inline(always))]
            fn emit_before<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, context: &C, (): &()) -> Step {
                members!(self output scope context; $($type $index),*);
                Ok(())
            }

            #[inline]
            fn emit_bits<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, context: &C, (): &(), stream: BitStream) -> Step {
                $(
                    let outcome = self.$index.emit_bits::<O, Last>(output, scope, context, &(), stream);
                    output.within(outcome, &concat!(".", $index))?;
                )*
                Ok(())
            }

            #[inline]
            fn settled(&self, parts: Parts, scope: Scope, context: &C, (): &()) -> Settled<Self> {
                let parts_of = |member| if names(parts, member) { None } else { Some(&[][..]) };
                let members = ($(self.$index.settled(parts_of(stringify!($index)), scope, context, &()),)*);
                if $(members.$index.is_same())&&* {
                    return Settled::Same;
                }
                let copy = || Some(($(members.$index.into_owned(&self.$index)?,)*));
                copy().map_or(Settled::Stale, Settled::Changed)
            }
        }
    )*};
}

tuples! {
    (T0 0)
    (T0 0, T1 1)
    (T0 0, T1 1, T2 2)
    (T0 0, T1 1, T2 2, T3 3)
    (T0 0, T1 1, T2 2, T3 3, T4 4)
    (T0 0, T1 1, T2 2, T3 3, T4 4, T5 5)
    (T0 0, T1 1, T2 2, T3 3, T4 4, T5 5, T6 6)
    (T0 0, T1 1, T2 2, T3 3, T4 4, T5 5, T6 6, T7 7)
}
