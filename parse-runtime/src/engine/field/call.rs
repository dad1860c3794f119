//! The one way in which a field type's parser is called.

use super::{Counted, Field, FirstSet, FirstSetOf, Initial, Kind, Last, Parse, step_any};
use crate::config::if_tuned;
use crate::engine::base::{Alphabet, Bytes, Mode, Pos, Scope, Step};
use crate::engine::cursor::{Frame, Input};
use crate::engine::facts::Ending;
use crate::error::{Site, Text};
use crate::{ErrorKind, Value};

#[cfg_attr(any(fast, lean), inline(always))]
pub fn blank<T: Field<Bytes>>() -> T {
    T::blank()
}

/// Gives the arguments of a `T` their types, so that they coerce.
#[cfg_attr(fast, inline(always))]
pub fn arguments<'i, U: Alphabet, T: Parse<'i, U, C, A>, C, A>(args: A) -> A {
    args
}

/// The value of a parameter, which is given when the unit starts and kept from then on.
#[cfg_attr(fast, inline(always))]
pub fn keep<M: Mode, T: Clone>(kept: &mut Option<T>, given: Option<&T>) -> Option<T> {
    if M::WHOLE {
        return given.cloned();
    }
    if kept.is_none() {
        *kept = given.cloned();
    }
    kept.clone()
}

/// All that a suspended `T` remembers.
pub struct Nested<U: Alphabet, T: Field<U>> {
    pub(crate) state: T::State,
    /// The machine has begun on it, so it is too late to read it directly.
    pub(crate) begun: <T::Kind as Kind>::IfDirect<bool>,
    pub(crate) any: <T::Kind as Kind>::Explorer<T>,
}

impl<U: Alphabet, T: Field<U>> Default for Nested<U, T> {
    #[cfg_attr(fast, inline(always))]
    fn default() -> Self {
        Self { state: T::State::default(), begun: Initial::INITIAL, any: Default::default() }
    }
}

#[cfg_attr(any(fast, lean), inline(always))]
pub fn step<'i, U: Alphabet, T: Parse<'i, U, C, A>, Follow: FirstSet<U>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    if M::BITS && !T::IN_BITS {
        return step_in_bytes::<U, T, Follow, M, C, A>(value, nested, input, context, scope, args);
    }
    if_tuned! {
        if M::SELDOM_RUNS {
            if const { ignores_follow::<U, T>() } {
                return step_apart::<U, T, Last, M, C, A>(value, nested, input, context, scope, args);
            }
            return step_apart::<U, T, Follow, M, C, A>(value, nested, input, context, scope, args);
        }
        if const { !M::OBSERVED && !M::BITS && !M::EXTENDS && super::is_direct_when_nested::<U, T, M>() }
            && super::read_in_place::<U, T, M, C, A>(value, nested, input, scope.order, args)
        {
            return Ok(());
        }
        if const { is_heavy::<U, T>() } {
            let nested = if M::WHOLE { None } else { Some(nested) };
            return step_heavy::<U, T, M, C, A>(value, nested, input, context, scope, args);
        }
    }
    // A condition that is a bare constant keeps what it guards from being instantiated at all.
    if const { M::OBSERVED || explores::<U, T>() } {
        return step_in_full::<U, T, Follow, M, C, A>(value, nested, input, context, scope, args);
    }
    value.step_before::<M, Follow>(&mut nested.state, input, context, scope, args)
}

/// Whether it ends where it does whatever follows, so that all its uses can share one instance.
#[cfg_attr(not(fast), allow(dead_code))]
const fn ignores_follow<U: Alphabet, T: Field<U>>() -> bool {
    let facts = <FirstSetOf<T> as FirstSet<U>>::FACTS;
    !T::NAME.is_empty() && !matches!(facts.end, Ending::Follower)
}

/// Whether a `T` is a unit that is called and not inlined.
pub const fn is_heavy<U: Alphabet, T: Field<U>>() -> bool {
    <FirstSetOf<T> as FirstSet<U>>::FACTS.is_heavy
}

/// On whole input it gets no state, which the caller then need not keep in memory.
#[inline(never)]
#[cfg_attr(not(fast), allow(dead_code))]
fn step_heavy<'i, U: Alphabet, T: Parse<'i, U, C, A>, M: Mode, C, A>(
    value: &mut T,
    nested: Option<&mut Nested<U, T>>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    let mut fresh;
    let nested = match nested {
        Some(nested) if !M::WHOLE => nested,
        _ => {
            fresh = Nested::default();
            &mut fresh
        }
    };
    step_in_full::<U, T, Last, M, C, A>(value, nested, input, context, scope, args)
}

const fn explores<U: Alphabet, T: Field<U>>() -> bool {
    <FirstSetOf<T> as FirstSet<U>>::FACTS.explores || <T::Kind as Kind>::EXPLORES
}

/// `step` with no short cut, and in line even for a heavy unit.
#[cfg_attr(any(fast, lean), inline(always))]
pub(crate) fn step_in_full<'i, U: Alphabet, T: Parse<'i, U, C, A>, Follow: FirstSet<U>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    let is_named = const { M::OBSERVED && !T::NAME.is_empty() };
    if is_named {
        input.enter(Frame::Unit(T::NAME));
    }
    let outcome = if const { explores::<U, T>() } {
        step_any::<U, T, M, C, A>(value, nested, input, context, scope, args)
    } else {
        value.step_before::<M, Follow>(&mut nested.state, input, context, scope, args)
    };
    if is_named { input.leave(outcome, value.value()) } else { outcome }
}

/// `step` for a unit of bytes in a bit stream.
#[inline]
fn step_in_bytes<'i, U: Alphabet, T: Parse<'i, U, C, A>, Follow: FirstSet<U>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    input.at_byte()?;
    let mut inner = input.in_bytes();
    let outcome = step::<U, T, Follow, M::InBytes, C, A>(value, nested, &mut inner, context, scope, args);
    let run = inner.ended(outcome);
    input.rejoin_instance(run)
}

/// `step` in a mode that seldom runs.
#[cold]
#[inline(never)]
#[cfg_attr(not(fast), allow(dead_code))]
fn step_apart<'i, U: Alphabet, T: Parse<'i, U, C, A>, Follow: FirstSet<U>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    step_in_full::<U, T, Follow, M, C, A>(value, nested, input, context, scope, args)
}

#[cfg_attr(fast, inline(always))]
pub fn step_counted<'i, U: Alphabet, T: Counted<'i, U, C, A>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
    count: Pos,
) -> Step {
    if M::BITS && !T::IN_BITS {
        input.at_byte()?;
        let mut inner = input.in_bytes();
        let outcome = value.step_counted::<M::InBytes>(&mut nested.state, &mut inner, context, scope, args, count);
        let run = inner.ended(outcome);
        return input.rejoin_instance(run);
    }
    if_tuned! {
        if M::SELDOM_RUNS {
            return step_counted_apart::<U, T, M, C, A>(value, nested, input, context, scope, args, count);
        }
    }
    value.step_counted::<M>(&mut nested.state, input, context, scope, args, count)
}

#[cold]
#[inline(never)]
#[cfg_attr(not(fast), allow(dead_code))]
fn step_counted_apart<'i, U: Alphabet, T: Counted<'i, U, C, A>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
    count: Pos,
) -> Step {
    value.step_counted::<M>(&mut nested.state, input, context, scope, args, count)
}

impl<'i, S, M: Mode> Input<'_, 'i, S, M> {
    /// `step` with no arguments.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn value<U: Alphabet<Symbol = S>, T: Parse<'i, U, C>, Follow: FirstSet<U>, C>(
        &mut self,
        value: &mut T,
        nested: &mut Nested<U, T>,
        context: &mut C,
        scope: Scope,
    ) -> Step {
        step::<U, T, Follow, M, C, ()>(value, nested, self, context, scope, &mut ())
    }

    /// A field with no attributes.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn field<U: Alphabet<Symbol = S>, T: Parse<'i, U, C>, Follow: FirstSet<U>, C>(
        &mut self,
        value: &mut T,
        nested: &mut Nested<U, T>,
        context: &mut C,
        scope: Scope,
        site: Site,
    ) -> Step {
        if_tuned! {
            if M::SELDOM_RUNS {
                if const { ignores_follow::<U, T>() } {
                    return self.field_apart::<U, T, Last, C>(value, nested, context, scope, site);
                }
                return self.field_apart::<U, T, Follow, C>(value, nested, context, scope, site);
            }
        }
        self.enter(Frame::Field(site));
        let outcome = step::<U, T, Follow, M, C, ()>(value, nested, self, context, scope, &mut ());
        // `leave_parsed` in line, which spares a debug build one function for each type.
        self.leave_field(outcome, site, if M::OBSERVED { value.value() } else { Value::None })
    }

    #[cold]
    #[inline(never)]
    #[cfg_attr(not(fast), allow(dead_code))]
    fn field_apart<U: Alphabet<Symbol = S>, T: Parse<'i, U, C>, Follow: FirstSet<U>, C>(
        &mut self,
        value: &mut T,
        nested: &mut Nested<U, T>,
        context: &mut C,
        scope: Scope,
        site: Site,
    ) -> Step {
        self.enter(Frame::Field(site));
        let outcome = step::<U, T, Follow, M, C, ()>(value, nested, self, context, scope, &mut ());
        self.leave_parsed::<U, T>(outcome, site, value)
    }

    /// Leaves a field whose type says what an observer is shown.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn leave_parsed<U: Alphabet, T: Field<U>>(&mut self, outcome: Step, site: Site, value: &T) -> Step {
        self.leave_field(outcome, site, if M::OBSERVED { value.value() } else { Value::None })
    }

    /// The scope of a `T` that is held through a pointer, and so may nest without end.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn descend<U: Alphabet, T: Field<U>>(&mut self, scope: Scope) -> Step<Scope> {
        if const { !<FirstSetOf<T> as FirstSet<U>>::FACTS.recursive } {
            return Ok(scope);
        }
        match scope.depth.checked_sub(1) {
            Some(depth) => Ok(Scope { depth, ..scope }),
            None => Err(self.fail(ErrorKind::Limit, Text::new("nesting depth (`Limits::depth`)"))),
        }
    }
}

impl Scope {
    #[inline]
    pub const fn truncating<U: Alphabet, T: Field<U>>(self) -> Self {
        Self { truncating: T::BOUNDED, ..self }
    }
}
