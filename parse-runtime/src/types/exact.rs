//! Slices and strings behind a pointer, which have no room to grow.
//!
//! Each is gathered in a *draft*, a `Vec` or a `String` in the field's state, and moves out of that when it ends or
//! fails. Until then the field is blank.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem::{replace, take};

use crate::engine::{
    Alphabet, Arity, Bytes, Chars, Counted, Depth, Direct, Draft, Field, FirstSet, FirstSetOf, Flat, Input, Memory,
    Mode, Parse, Place, Pos, Refusal, Scope, Shape, Step, Stop, Store, facts,
};
use crate::{ByteOrder, Value};

/// A type with no spare room, and the draft `D` that grows in its place.
pub trait Exact<U, D>: Default + From<D> {
    /// Takes its content, and leaves it blank.
    fn take_draft(&mut self) -> D;
}

impl<U, T> Exact<U, Vec<T>> for Box<[T]> {
    #[inline]
    fn take_draft(&mut self) -> Vec<T> {
        take(self).into()
    }
}

impl<U> Exact<U, String> for Box<str> {
    #[inline]
    fn take_draft(&mut self) -> String {
        take(self).into()
    }
}

macro_rules! counted {
    ($pointer:ident) => {
        /// It is never shared while it has elements, since no user's code runs before the draft gathers them.
        impl<U: Alphabet, T: Field<U>> Exact<U, Vec<T>> for $pointer<[T]> {
            #[inline]
            fn take_draft(&mut self) -> Vec<T> {
                let mut whole = take(self);
                let items = Self::get_mut(&mut whole).unwrap_or_default();
                items.iter_mut().map(|item| replace(item, T::blank())).collect()
            }
        }

        impl<U> Exact<U, String> for $pointer<str> {
            #[inline]
            fn take_draft(&mut self) -> String {
                String::from(&*take(self))
            }
        }

        behind!($pointer);
    };
}

macro_rules! draft {
    ([$($generics:tt)*] $draft:ty, |$this:ident, $more:ident| $append:expr) => {
        impl<U, P: Exact<U, Self>, $($generics)*> Draft<U, P> for $draft {
            #[inline]
            fn gather(&mut self, value: &mut P) {
                let $this = self;
                let $more = value.take_draft();
                $append;
            }

            #[inline]
            fn deliver(&mut self, value: &mut P) {
                if !self.is_empty() {
                    Draft::<U, P>::gather(self, value);
                    *value = take(self).into();
                }
            }
        }
    };
}
draft!([T] Vec<T>, |items, more| items.extend(more));
draft!([] String, |text, more| text.push_str(&more));

/// The shape of a slice or a `str` behind a pointer.
pub struct Unsized;

/// Makes it a field that parses as its draft does. The three lists of generics are for its field, its parser and its
/// store.
macro_rules! exact {
    (
        [$($generics:tt)*] [$($parser:tt)*] [$($store:tt)*] $U:ty, $A:ty, $type:ty, draft $draft:ty,
        |$this:ident| $value:expr
    ) => {
        field! {
            [$($generics)*] $U, $type: facts::<$U, F, $draft>().nesting(1),
            starts |symbol| <FirstSetOf<$draft> as FirstSet<$U>>::starts(symbol)
            => crate::engine::sizes::<$U, F, $draft>();
            type State = ($draft, <$draft as Field<$U>>::State);
            type Shape = Unsized;
            type Kind = Flat;
            type Holds = <$draft as Field<$U>>::Holds;
            const BOUNDED: bool = true;
            const REFERENCES: u64 = <$draft as Field<$U>>::REFERENCES;
            const SIGNATURE: crate::engine::Signature = <$draft as Field<$U>>::SIGNATURE;

            #[inline]
            fn blank() -> Self {
                Self::default()
            }

            #[inline]
            fn value(&self) -> Value<'_> {
                let $this = self;
                $value
            }
        }
        parse!(['i, $($parser)*] $U, $A, $type: |this, (draft, state), input, context, scope, args| {
            let outcome = Parse::<$U, C, $A>::step_before::<M, Follow>(draft, state, input, context, scope, args);
            settle(this, draft, outcome)
        }, directly |input, order, args| <$draft as Parse<$U, C, $A>>::read_directly(input, order, args).map(Self::from));

        #[diagnostic::do_not_recommend]
        impl<'i, $($parser)* C> Counted<'i, $U, C, $A> for $type {
            #[inline]
            fn step_counted<M: Mode>(
                &mut self,
                (draft, state): &mut Self::State,
                input: &mut Input<'_, 'i, <$U as Alphabet>::Symbol, M>,
                context: &mut C,
                scope: Scope,
                args: &mut $A,
                count: Pos,
            ) -> Step {
                let outcome = Counted::<$U, C, $A>::step_counted::<M>(draft, state, input, context, scope, args, count);
                settle(self, draft, outcome)
            }

            #[inline]
            fn read_counted(
                input: &mut Direct<'_, 'i, <$U as Alphabet>::Symbol>,
                order: ByteOrder,
                args: &mut $A,
                count: usize,
            ) -> Option<Self> {
                <$draft as Counted<$U, C, $A>>::read_counted(input, order, args, count).map(Self::from)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'i, $($store)*> Store<'i, $U> for $type {
            const ON_HEAP: bool = true;
            const DECODES: bool = <$draft as Store<'i, $U>>::DECODES;

            #[inline]
            fn put(&mut self, memory: &mut Memory, symbols: &[<$U as Alphabet>::Symbol], place: Place<'i>) -> Result<(), Refusal> {
                let mut draft = Exact::<$U, $draft>::take_draft(self);
                let outcome = Store::<$U>::put(&mut draft, memory, symbols, place);
                *self = draft.into();
                outcome
            }
        }
    };
}

#[inline]
fn settle<T: From<D>, D: Default>(value: &mut T, draft: &mut D, outcome: Step) -> Step {
    if outcome != Err(Stop::Pending) {
        *value = take(draft).into();
    }
    outcome
}

macro_rules! behind {
    ($pointer:ident) => {
        impl<U: Alphabet, T: Field<U>> Shape<U, $pointer<[T]>> for Unsized {
            type Present = $pointer<[T]>;
            type Item = T;
            type Parking = T::Kind;
            type Draft = Vec<T>;
            type AtDepth<F: Depth> = F::Descend<U, T>;
            const ARITY: Arity = Arity::Many;
            const ON_HEAP: bool = true;
            const INDIRECT: bool = true;

            #[inline]
            fn present(value: &mut $pointer<[T]>) -> &mut $pointer<[T]> {
                value
            }

            #[inline]
            fn wrap(present: $pointer<[T]>) -> $pointer<[T]> {
                present
            }

            #[inline]
            fn unwrap(value: &$pointer<[T]>) -> Option<&$pointer<[T]>> {
                Some(value)
            }

            #[inline]
            fn put(value: &mut $pointer<[T]>, _: usize, item: T) -> bool {
                let mut items = Exact::<U, Vec<T>>::take_draft(value);
                items.reserve_exact(1);
                items.push(item);
                *value = items.into();
                true
            }
        }

        impl<U: Alphabet> Shape<U, $pointer<str>> for Unsized
        where
            $pointer<str>: Field<U>,
        {
            type Present = $pointer<str>;
            type Item = $pointer<str>;
            type Parking = Flat;
            type Draft = String;
            type AtDepth<F: Depth> = FirstSetOf<$pointer<str>, F>;

            #[inline]
            fn present(value: &mut $pointer<str>) -> &mut $pointer<str> {
                value
            }

            #[inline]
            fn wrap(present: $pointer<str>) -> $pointer<str> {
                present
            }

            #[inline]
            fn unwrap(value: &$pointer<str>) -> Option<&$pointer<str>> {
                Some(value)
            }

            #[inline]
            fn put(value: &mut $pointer<str>, _: usize, item: $pointer<str>) -> bool {
                *value = item;
                true
            }
        }

        exact! {
            [U: Alphabet, T: Field<U>,] [U: Alphabet, T: Parse<'i, U, C, A>, A,] [U: Alphabet<Symbol = T>, T: Field<U> + Clone]
            U, A, $pointer<[T]>, draft Vec<T>, |items| T::slice_value(items)
        }
        unit!([T] $pointer<[T]>);

        exact!([] [] [] Bytes, (), $pointer<str>, draft String, |text| Value::Text(text));
        exact!([] [] [] Chars, (), $pointer<str>, draft String, |text| Value::Text(text));
        unit!([] $pointer<str>);
    };
}

behind!(Box);
counted!(Rc);
#[cfg(target_has_atomic = "ptr")]
counted!(Arc);
