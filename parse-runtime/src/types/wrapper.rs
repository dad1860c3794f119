//! Types that hold other field types: `Option`, `Box`, arrays and tuples.

use core::marker::PhantomData;

use super::direct::read_array;
use super::repeat::fill_array;
use crate::engine::{
    Alphabet, Arity, At2, At12, Depth, Facts, Field, FirstSet, FirstSetOf, Flat, Frame, Kind, Last, LookaheadState,
    Nested, NoDraft, Parse, Shape, Single, Sizes, Then, facts, load, sizes, step,
};
use crate::{ByteOrder, Value};

pub struct Optional;

impl<U: Alphabet, T: Field<U>> Shape<U, Option<T>> for Optional {
    type Present = T;
    type Item = Option<T>;
    type Parking = Flat;
    type Draft = NoDraft;
    type AtDepth<F: Depth> = FirstSetOf<Option<T>, F>;
    const OPTIONAL: bool = true;

    #[cfg_attr(fast, inline(always))]
    fn present(value: &mut Option<T>) -> &mut T {
        value.get_or_insert_with(T::blank)
    }

    #[inline(always)]
    fn wrap(present: T) -> Option<T> {
        Some(present)
    }

    #[inline(always)]
    fn unwrap(value: &Option<T>) -> Option<&T> {
        value.as_ref()
    }

    #[inline]
    fn put(value: &mut Option<T>, _: usize, item: Option<T>) -> bool {
        *value = item;
        true
    }
}

field! {
    [U: Alphabet, T: Field<U>,] U, Option<T>: facts::<U, F, T>().if_present().blank_depth(0).nesting(2),
    starts |symbol| <FirstSetOf<T> as FirstSet<U>>::starts(symbol)
    => sizes::<U, F, T>().optional();
    type State = At2<LookaheadState, Nested<U, T>>;
    type Shape = Optional;
    type Kind = <T::Kind as Kind>::Held;
    type Holds = T::Holds;
    const REFERENCES: u64 = T::REFERENCES;
    const SIGNATURE: crate::engine::Signature = T::SIGNATURE;
    const IN_BITS: bool = T::IN_BITS;

    #[cfg_attr(fast, inline(always))]
    fn blank() -> Self {
        None
    }

    #[inline]
    fn value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::None, T::value)
    }
}
parse!(['i, U: Alphabet, T: Parse<'i, U, C, A>, A,] U, A, Option<T>: |this, state, input, context, scope, args| {
    if let At2::S0(lookahead) = state {
        if !input.starts::<U, FirstSetOf<T>, Follow>(lookahead, scope)? {
            return Ok(());
        }
        *state = At2::S1(Nested::default());
    }
    let At2::S1(nested) = state else { return Ok(()) };
    step::<U, T, Follow, M, C, A>(this.get_or_insert_with(T::blank), nested, input, context, scope, args)
});

#[cfg(feature = "alloc")]
mod boxed {
    use alloc::boxed::Box;

    #[allow(clippy::wildcard_imports, reason = "the macros name these")]
    use super::*;
    use crate::engine::{Slot, SlotOf};

    field! {
        [U: Alphabet, T: Field<U>,] U, Box<T>: <F::Descend<U, T> as FirstSet<U>>::FACTS.held().boxed().parked(),
        starts |symbol| <FirstSetOf<T> as FirstSet<U>>::starts(symbol)
    => <F::Descend<U, T> as FirstSet<U>>::SIZES, blank of [T];
        type State = SlotOf<T::Kind, Nested<U, T>>;
        type Shape = Single;
        type Kind = Flat;
        type Holds = T::Holds;
        const REFERENCES: u64 = T::REFERENCES;
        const SIGNATURE: crate::engine::Signature = T::SIGNATURE;
        const IN_BITS: bool = T::IN_BITS;

        #[inline]
        fn blank() -> Self {
            const { crate::engine::follow_blank::<U, crate::engine::Full, T>() }
            Box::new(T::blank())
        }

        #[inline]
        fn reset(&mut self) {
            T::reset(self);
        }

        #[inline]
        fn value(&self) -> Value<'_> {
            T::value(self)
        }
    }
    parse!(['i, U: Alphabet, T: Parse<'i, U, C, A>, A,] U, A, Box<T>: |this, parked, input, context, scope, args| {
        let scope = input.descend::<U, T>(scope)?;
        let mut local = None;
        let outcome = step::<U, T, Follow, M, C, A>(this, parked.resume::<M>(&mut local, Nested::default), input, context, scope, args);
        parked.release::<M>(local, outcome);
        outcome
    }, directly |input, order, args| T::read_directly(input, order, args).map(Box::new));
    unit!([T] Box<T>);
}

pub struct Array;

impl<U: Alphabet, T: Field<U>, const N: usize> Shape<U, [T; N]> for Array {
    type Present = [T; N];
    type Item = T;
    type Parking = Flat;
    type Draft = NoDraft;
    type AtDepth<F: Depth> = FirstSetOf<T, F>;
    const ARITY: Arity = Arity::Exactly(N);

    #[cfg_attr(fast, inline(always))]
    fn present(value: &mut [T; N]) -> &mut [T; N] {
        value
    }

    #[inline(always)]
    fn wrap(present: [T; N]) -> [T; N] {
        present
    }

    #[inline(always)]
    fn unwrap(value: &[T; N]) -> Option<&[T; N]> {
        Some(value)
    }

    #[cfg_attr(fast, inline(always))]
    fn put(value: &mut [T; N], index: usize, item: T) -> bool {
        value.get_mut(index).map(|place| *place = item).is_some()
    }
}

field! {
    [U: Alphabet, T: Field<U>, const N: usize,] U, [T; N]: facts::<U, F, T>().array(N).nesting(2),
    starts |symbol| <FirstSetOf<T> as FirstSet<U>>::starts(symbol)
    => sizes::<U, F, T>().list((N as u64, N as u64));
    type State = (usize, Nested<U, T>);
    type Shape = Array;
    type Kind = <T::Kind as Kind>::Held;
    type Holds = T::Holds;
    const REFERENCES: u64 = T::REFERENCES;
    const SIGNATURE: crate::engine::Signature = T::SIGNATURE;
    const IN_BITS: bool = T::IN_BITS;

    #[cfg_attr(fast, inline(always))]
    fn blank() -> Self {
        core::array::from_fn(|_| T::blank())
    }

    #[cfg_attr(fast, inline(always))]
    fn reset(&mut self) {
        self.iter_mut().for_each(T::reset);
    }

    #[inline]
    fn value(&self) -> Value<'_> {
        T::slice_value(self)
    }

    #[cfg_attr(fast, inline(always))]
    fn load(&mut self, symbols: &[U::Symbol], order: ByteOrder) {
        T::load_slice(self, symbols, order);
    }
}
parse!(['i, U: Alphabet, T: Parse<'i, U, C, A>, A, const N: usize,] U, A, [T; N]: |this, state, input, context, scope, args| {
    fill_array::<U, T, N, M, C, A>(this, state, input, context, scope, args)
}, directly |input, order, args| read_array::<U, T, N, C, A>(input, order, args));
unit!([T, const N: usize] [T; N]);

field! {
    [U: Alphabet, T: ?Sized,] U, PhantomData<T>: Facts::NOTHING;
    type State = ();
    type Shape = Single;
    type Kind = Flat;
    type Holds = holds!();
    const IN_BITS: bool = true;

    #[inline]
    fn blank() -> Self {
        PhantomData
    }
}
parse!(['i, U: Alphabet, T: ?Sized,] U, (), PhantomData<T>: |_this, (), _, _, _, ()| Ok(()));

/// What follows a tuple's member: the members after it, and then what follows the tuple.
macro_rules! follow {
    () => { Follow };
    ($first:ident $($rest:ident)*) => { Then<FirstSetOf<$first>, follow!($($rest)*)> };
}

macro_rules! kind {
    () => { Flat };
    ($first:ident $($rest:ident)*) => { <$first::Kind as Kind>::With<kind!($($rest)*)> };
}

macro_rules! members {
    ($this:ident $state:ident $input:ident $context:ident $scope:ident;) => {};
    ($this:ident $state:ident $input:ident $context:ident $scope:ident; $type:ident $index:tt $at:ident $(, $rest:ident $rest_index:tt $rest_at:ident)*) => {
        if let At12::$at(nested) = $state {
            let site = &concat!(".", $index);
            $input.enter(Frame::Field(site));
            let outcome = step::<U, $type, follow!($($rest)*), M, C, ()>(&mut $this.$index, nested, $input, $context, $scope, &mut ());
            $input.leave_field(outcome, site, if M::OBSERVED { $this.$index.value() } else { Value::None })?;
            members!(@next $state $($rest_at)*);
        }
        members!($this $state $input $context $scope; $($rest $rest_index $rest_at),*);
    };
    (@next $state:ident $($at:ident $($rest:ident)*)?) => { $(*$state = At12::$at(Nested::default());)? };
}

macro_rules! tuples {
    ($(($($type:ident $index:tt $at:ident),*))*) => {$(
        field! {
            [U: Alphabet, $($type: Field<U>,)*] U, ($($type,)*): Facts::tuple(&[$(facts::<U, F, $type>()),*]).nesting(2),
            starts |symbol| {
                type Follow = Last;
                <follow!($($type)*) as FirstSet<U>>::starts(symbol)
            } => Sizes::all(&[$(sizes::<U, F, $type>()),*]), blank of [$($type),*];
            type State = At12<$(Nested<U, $type>),*>;
            type Shape = Single;
            type Kind = kind!($($type)*);
            type Holds = holds!($($type)*);
            const IN_BITS: bool = true $(&& $type::IN_BITS)*;

            #[cfg_attr(fast, inline(always))]
            fn blank() -> Self {
                ($($type::blank(),)*)
            }

            #[cfg_attr(fast, inline(always))]
            fn reset(&mut self) {
                $(self.$index.reset();)*
            }

            #[cfg_attr(fast, inline(always))]
            fn load(&mut self, mut symbols: &[U::Symbol], order: ByteOrder) {
                $(load::<U, $type>(&mut self.$index, &mut symbols, order);)*
            }
        }
        parse!(['i, U: Alphabet, $($type: Parse<'i, U, C>,)*] U, (), ($($type,)*): |this, state, input, context, scope, ()| {
            members!(this state input context scope; $($type $index $at),*);
            Ok(())
        }, directly |input, order, ()| Some(($($type::read_directly(input, order, &mut ())?,)*)));
        unit!([$($type),*] ($($type,)*));
    )*};
}
tuples! {
    (T0 0 S0)
    (T0 0 S0, T1 1 S1)
    (T0 0 S0, T1 1 S1, T2 2 S2)
    (T0 0 S0, T1 1 S1, T2 2 S2, T3 3 S3)
    (T0 0 S0, T1 1 S1, T2 2 S2, T3 3 S3, T4 4 S4)
    (T0 0 S0, T1 1 S1, T2 2 S2, T3 3 S3, T4 4 S4, T5 5 S5)
    (T0 0 S0, T1 1 S1, T2 2 S2, T3 3 S3, T4 4 S4, T5 5 S5, T6 6 S6)
    (T0 0 S0, T1 1 S1, T2 2 S2, T3 3 S3, T4 4 S4, T5 5 S5, T6 6 S6, T7 7 S7)
}
