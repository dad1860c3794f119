//! `Rc` and `Arc` of a field type.
//!
//! A clone of `partial()` shares the pointer, after which nothing may be written through it. So the value is parsed
//! beside it, as an element is, and moves in when it ends or fails.

use alloc::rc::Rc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;

use crate::Value;
use crate::engine::{Alphabet, Field, FirstSet, FirstSetOf, Flat, Nested, Parse, Single, Slot, SlotOf, step};

macro_rules! counted {
    ($pointer:ident) => {
        field! {
            [U: Alphabet, T: Field<U>,] U, $pointer<T>: <F::Descend<U, T> as FirstSet<U>>::FACTS.held().boxed().parked(),
            starts |symbol| <FirstSetOf<T> as FirstSet<U>>::starts(symbol)
            => <F::Descend<U, T> as FirstSet<U>>::SIZES, blank of [T];
            type State = SlotOf<T::Kind, (T, Nested<U, T>)>;
            type Shape = Single;
            type Kind = Flat;
            type Holds = T::Holds;
            const REFERENCES: u64 = T::REFERENCES;
            const SIGNATURE: crate::engine::Signature = T::SIGNATURE;

            #[inline]
            fn blank() -> Self {
                const { crate::engine::follow_blank::<U, crate::engine::Full, T>() }
                Self::new(T::blank())
            }

            #[inline]
            fn reset(&mut self) {
                match Self::get_mut(self) {
                    Some(value) => value.reset(),
                    None => *self = Self::blank(),
                }
            }

            #[inline]
            fn value(&self) -> Value<'_> {
                T::value(self)
            }
        }
        parse!(['i, U: Alphabet, T: Parse<'i, U, C, A>, A,] U, A, $pointer<T>: |this, parked, input, context, scope, args| {
            let scope = input.descend::<U, T>(scope)?;
            let mut local = None;
            let (value, nested) = parked.resume::<M>(&mut local, || (T::blank(), Nested::default()));
            let outcome = step::<U, T, Follow, M, C, A>(value, nested, input, context, scope, args);
            if let Some((value, _)) = parked.release::<M>(local, outcome) {
                match Self::get_mut(this) {
                    Some(held) => *held = value,
                    None => *this = Self::new(value),
                }
            }
            outcome
        }, directly |input, order, args| T::read_directly(input, order, args).map(Self::new));
        unit!([T] $pointer<T>);
    };
}

counted!(Rc);
#[cfg(target_has_atomic = "ptr")]
counted!(Arc);
