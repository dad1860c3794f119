//! Slices and strings behind a pointer, which have no room to grow.
//!
//! Each is gathered in a *draft*, a `Vec` or a `String` in the field's state, and moves out of that when it ends or
//! fails. Until then the field is blank.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem::take;

use crate::engine::{
    Alphabet, Arity, Bytes, Chars, Counted, Depth, Direct, Field, FirstSet, FirstSetOf, Flat, Input, Memory, Mode,
    Parse, Place, Pos, Refusal, Scope, Shape, Single, Step, Stop, Store, facts,
};
use crate::{ByteOrder, Value};

/// A type with no spare room, and the `Draft` that grows in its place.
pub trait Exact<U, Draft>: Default + From<Draft> {
    /// Takes its content, and leaves it blank.
    fn take_draft(&mut self) -> Draft;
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

/// The shape of a slice behind a pointer.
pub struct Slice;

/// Makes it a field that parses as its draft does. The three lists of generics are for its field, its parser and its
/// store.
macro_rules! exact {
    (
        [$($generics:tt)*] [$($parser:tt)*] [$($store:tt)*] $U:ty, $A:ty, $type:ty, draft $draft:ty, shape $shape:ty,
        |$this:ident| $value:expr
    ) => {
        field! {
            [$($generics)*] $U, $type: facts::<$U, F, $draft>().nesting(1),
            starts |symbol| <FirstSetOf<$draft> as FirstSet<$U>>::starts(symbol);
            type State = ($draft, <$draft as Field<$U>>::State);
            type Shape = $shape;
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
fn settle<T: From<Draft>, Draft: Default>(value: &mut T, draft: &mut Draft, outcome: Step) -> Step {
    if outcome != Err(Stop::Pending) {
        *value = take(draft).into();
    }
    outcome
}

macro_rules! behind {
    ($pointer:ident) => {
        impl<U: Alphabet, T: Field<U>> Shape<U, $pointer<[T]>> for Slice {
            type Present = $pointer<[T]>;
            type Item = T;
            type Parking = T::Kind;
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

        exact! {
            [U: Alphabet, T: Field<U>,] [U: Alphabet, T: Parse<'i, U, C, A>, A,] [U: Alphabet<Symbol = T>, T: Field<U> + Clone]
            U, A, $pointer<[T]>, draft Vec<T>, shape Slice, |items| T::slice_value(items)
        }
        unit!([T] $pointer<[T]>);

        exact!([] [] [] Bytes, (), $pointer<str>, draft String, shape Single, |text| Value::Text(text));
        exact!([] [] [] Chars, (), $pointer<str>, draft String, shape Single, |text| Value::Text(text));
        unit!([] $pointer<str>);
    };
}

behind!(Box);
