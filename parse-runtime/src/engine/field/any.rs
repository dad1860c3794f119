//! `#[switch(any)]`: parsing the unit around it once for each way of choosing.

use super::{FirstSet, FirstSetOf, Kind, Nested, Parse};
use crate::engine::base::{Alphabet, Mark, Mode, Pos, Scope, Step, Stop};
use crate::engine::cursor::{AnyChoices, Frame, Furthest, Input};
use crate::error::Text;
use crate::{ErrorKind, Value};

pub struct AnyState<T> {
    start: Mark,
    choices: AnyChoices,
    attempt: u16,
    /// The attempt that parsed, its end and its number.
    found: Option<(T, Pos, u16)>,
    furthest: Furthest,
}
saved!(AnyState<T> as "Explorer" { start, choices, attempt, found, furthest });

impl<T> Default for AnyState<T> {
    #[inline]
    fn default() -> Self {
        Self {
            start: Mark::default(),
            choices: AnyChoices::default(),
            attempt: 0,
            found: None,
            furthest: Furthest::default(),
        }
    }
}

pub trait MaybeAnyState<T>: Default {
    fn get(&mut self) -> Option<&mut AnyState<T>>;

    #[cfg(feature = "serde")]
    fn peek(&self) -> Option<&AnyState<T>> {
        None
    }
}

impl<T> MaybeAnyState<T> for () {
    fn get(&mut self) -> Option<&mut AnyState<T>> {
        None
    }
}

impl<T> MaybeAnyState<T> for AnyState<T> {
    fn get(&mut self) -> Option<&mut AnyState<T>> {
        Some(self)
    }

    #[cfg(feature = "serde")]
    fn peek(&self) -> Option<&Self> {
        Some(self)
    }
}

pub(crate) fn step_any<'i, U: Alphabet, T: Parse<'i, U, C, A>, M: Mode, C, A>(
    value: &mut T,
    Nested { state, any, .. }: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    const {
        crate::engine::facts::check::require(
            <T::Kind as Kind>::EXPLORES || !<FirstSetOf<T> as FirstSet<U>>::FACTS.explores,
            "a `#[switch(any)]` enum cannot come in through a type parameter: name it in a field of the unit",
        );
    }
    // An enum that is itself the choice leaves it to the unit around it, if there is one.
    let settled_outside = !<FirstSetOf<T> as FirstSet<U>>::FACTS.explores && input.choices.is_some();
    let Some(any) = any.get().filter(|_| !settled_outside) else {
        return value.step(state, input, context, scope, args);
    };
    let start = any.start.or(input.position());
    let bounds = input.bounds;
    input.enter(Frame::Alternatives);
    let outcome = loop {
        let outer = input.choices.replace(any.choices);
        input.enter(Frame::Alternative(any.attempt));
        let around = input.shield(true);
        let outcome = value.step(state, input, context, scope, args);
        input.unshield(true, around);
        let outcome = input.leave(outcome, Value::None);
        any.choices = core::mem::replace(&mut input.choices, outer).unwrap_or_default();
        input.pin(outcome, start);
        match outcome {
            Ok(()) if any.found.is_some() => {
                break Err(input.fail_at(
                    ErrorKind::Ambiguous,
                    start,
                    Text::new("two variants both let the unit parse"),
                ));
            }
            Ok(()) => {
                any.found = Some((core::mem::replace(value, T::blank()), input.position(), any.attempt));
            }
            Err(Stop::Fail) if input.failed(outcome) => input.note(&mut any.furthest),
            Err(stop) => break Err(stop),
        }
        let Some(next) = any.choices.next_attempt() else {
            let Some((found, end, attempt)) = any.found.take() else {
                break Err(input.all_failed(&mut any.furthest, start, "a variant with which the unit parses"));
            };
            *value = found;
            input.restore(end, bounds);
            input.emit(end, |events, _| events.winner(attempt));
            break Ok(());
        };
        if let Err(stop) = input.rewind(start, bounds) {
            break Err(stop);
        }
        any.choices = next;
        *value = T::blank();
        T::restart(state);
        any.attempt = any.attempt.wrapping_add(1);
    };
    input.leave(outcome, Value::None)
}
