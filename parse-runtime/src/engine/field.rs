//! What a type must be to stand in a grammar, and the one way in which its parser is called.

use super::describe::{Describe, Fuel, Last, Lead, Of};
use super::explore::explore;
use super::facts::Facts;
use super::loan::Holding;
use super::slot::Kind;
use super::{Alphabet, Frame, Input, Mode, Scope, Site, Step, Text};
use crate::{ByteOrder, ErrorKind, Value};

/// The half of a parser that does not depend on how it is called.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be parsed",
    label = "not a field type",
    note = "put `#[derive(Unit)]` on it, or read another type with `#[convert(|raw: Type| …)]`, or compute it with `#[value(…)]`; a `Result` needs `#[catch]`"
)]
pub trait Field<U: Alphabet>: Sized {
    type State: Default;
    type Shape: Shape<U, Self>;
    type Kind: Kind;
    /// Whether it has a lifetime, or parses a type argument that has one.
    type Holds: Holding;
    /// Always `Self`. Going through it lets `T: Field` stand for facts at any amount of fuel.
    type At<F: Fuel>: Describe<U, F>;
    /// A unit's name; empty for any other type.
    const NAME: Site = &"";
    /// It is one symbol, so a collection of it is a run of symbols and no list.
    const SYMBOL: bool = false;
    /// It is a store or collection, which `#[truncate]` can apply to.
    const BOUNDED: bool = false;
    /// A bit for each argument that is a reference.
    const REFERENCES: u64 = 0;

    /// The value that parsing starts from.
    fn blank() -> Self;

    /// Makes it blank for another parse, keeping its buffers.
    #[inline]
    fn reset(&mut self) {
        *self = Self::blank();
    }

    #[inline]
    fn value(&self) -> Value<'_> {
        Value::None
    }

    /// The symbol as a `Self`, if that is the symbol type.
    #[inline]
    fn from_symbol(_symbol: &U::Symbol) -> Option<&Self> {
        None
    }

    #[inline]
    fn slice_value(_items: &[Self]) -> Value<'_> {
        Value::List
    }

    /// Takes its value from exactly as many symbols as its facts call plain.
    #[inline]
    fn load(&mut self, _symbols: &[U::Symbol], _order: ByteOrder) {}

    #[cfg(feature = "alloc")]
    #[inline]
    fn load_all(items: &mut alloc::vec::Vec<Self>, symbols: &[U::Symbol], order: ByteOrder) {
        items.extend(loaded::<U, Self>(symbols, order));
    }
}

/// An implementation provides one of the two methods. `C` is the context and `A` the arguments.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be parsed here",
    label = "not with these arguments, context and symbols",
    note = "a field's type needs `#[derive(Unit)]`; its `#[params]` need `#[args(…)]` on the field, and its `selector` needs `#[switch(…)]`",
    note = "if it has a `context` or `symbol`, the unit that holds it needs the same `#[unit(…)]`"
)]
pub trait Parse<'i, U: Alphabet, C, A = ()>: Field<U> {
    /// Fills a blank or partly filled `self` as far as the input allows.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn step<M: Mode>(
        &mut self,
        state: &mut Self::State,
        input: &mut Input<'_, 'i, U::Symbol, M>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Step {
        self.step_before::<M, Last>(state, input, context, scope, args)
    }

    /// The same for a type whose end depends on what follows it.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn step_before<M: Mode, Follow: Lead<U>>(
        &mut self,
        state: &mut Self::State,
        input: &mut Input<'_, 'i, U::Symbol, M>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Step {
        self.step(state, input, context, scope, args)
    }

    /// Runs the hooks by which a unit hears of trouble in the sink that it is connected to.
    #[inline]
    fn hear<M: Mode>(
        &mut self,
        _input: &mut Input<'_, 'i, U::Symbol, M>,
        _context: &mut C,
        _unit_start: super::Pos,
        _event: crate::sink::Event<'_>,
    ) -> Step {
        Ok(())
    }
}

#[diagnostic::on_unimplemented(
    message = "`#[count]` needs a collection or a run of bytes, which `{Self}` is not",
    note = "write `Vec<{Self}>`, or an array for a constant count"
)]
pub trait Counted<'i, U: Alphabet, C, A = ()>: Field<U> {
    fn step_counted<M: Mode>(
        &mut self,
        state: &mut Self::State,
        input: &mut Input<'_, 'i, U::Symbol, M>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
        count: super::Pos,
    ) -> Step;
}

/// How many elements a type holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    One,
    Exactly(usize),
    Many,
}

/// Looks inside a type for generated code, which must not go by how the type is spelled.
pub trait Shape<U: Alphabet, T> {
    /// What an `Option` holds; any other type itself.
    type Present: Field<U>;
    /// The element of a collection or array; any other type itself.
    type Item: Field<U>;
    /// Decides how an interrupted element is parked.
    type Parking: Kind;
    /// The element's facts, which cost fuel if the type may hold itself.
    type Fuelled<F: Fuel>: Lead<U>;
    const OPTIONAL: bool = false;
    const ARITY: Arity = Arity::One;
    const ON_HEAP: bool = false;
    /// It may have no room for an element.
    const FILLS: bool = false;
    /// The type may hold itself.
    const INDIRECT: bool = false;

    fn present(value: &mut T) -> &mut Self::Present;
    /// False if there is no room.
    fn put(value: &mut T, index: usize, item: Self::Item) -> bool;
}

pub type Present<U, T> = <<T as Field<U>>::Shape as Shape<U, T>>::Present;
pub type Item<U, T> = <<T as Field<U>>::Shape as Shape<U, T>>::Item;

pub struct Single;

impl<U: Alphabet, T: Field<U>> Shape<U, T> for Single {
    type Present = T;
    type Item = T;
    type Parking = super::slot::Flat;
    type Fuelled<F: Fuel> = Of<T, F>;

    #[cfg_attr(fast, inline(always))]
    fn present(value: &mut T) -> &mut T {
        value
    }

    #[cfg_attr(fast, inline(always))]
    fn put(value: &mut T, _: usize, item: T) -> bool {
        *value = item;
        true
    }
}

#[cfg_attr(fast, inline(always))]
pub fn present<U: Alphabet, T: Field<U>>(value: &mut T) -> &mut Present<U, T> {
    T::Shape::present(value)
}

pub const fn is_optional<U: Alphabet, T: Field<U>>() -> bool {
    T::Shape::OPTIONAL
}

pub const fn arity<U: Alphabet, T: Field<U>>() -> Arity {
    T::Shape::ARITY
}

/// The fewest and the most elements of a `T`.
pub const fn extent<U: Alphabet, T: Field<U>>() -> (super::Pos, super::Pos) {
    match T::Shape::ARITY {
        Arity::One => (1, 1),
        Arity::Exactly(count) => (count as super::Pos, count as super::Pos),
        Arity::Many => (0, super::Pos::MAX),
    }
}

/// A collection of something other than bytes or characters.
pub const fn is_collection<U: Alphabet, T: Field<U>>() -> bool {
    matches!(T::Shape::ARITY, Arity::Many) && !(U::TEXT && <Item<U, T> as Field<U>>::SYMBOL)
}

pub const fn facts<U: Alphabet, F: Fuel, T: Field<U>>() -> Facts {
    <T::At<F::Inner> as Describe<U, F::Inner>>::FACTS.held()
}

/// The facts of `T`'s element.
pub const fn item_facts<U: Alphabet, F: Fuel, T: Field<U>>() -> Facts {
    <<T::Shape as Shape<U, T>>::Fuelled<F::Inner> as Lead<U>>::FACTS.held()
}

/// Whether the argument at this index must be evaluated again at each resume.
pub const fn is_retaken<U: Alphabet, T: Field<U>>(index: u32) -> bool {
    T::REFERENCES >> index & 1 == 1 || <Of<T> as Lead<U>>::FACTS.explores
}

/// Makes a field that will not be parsed equal to a blank one.
#[inline]
pub fn clear<U: Alphabet, T: Field<U>>(value: &mut T) {
    if <Of<T> as Lead<U>>::FACTS.sticky { *value = T::blank() } else { value.reset() }
}

/// The values of plain `T`s that lie side by side.
#[cfg_attr(fast, inline(always))]
pub(crate) fn loaded<U: Alphabet, T: Field<U>>(symbols: &[U::Symbol], order: ByteOrder) -> impl Iterator<Item = T> {
    symbols.chunks_exact(const { plain_size::<U, T>() }.max(1)).map(move |symbols| {
        let mut item = T::blank();
        item.load(symbols, order);
        item
    })
}

/// 0 for a type that is not plain.
pub(crate) const fn plain_size<U: Alphabet, T: Field<U>>() -> usize {
    match <Of<T> as Lead<U>>::FACTS.plain {
        Some(size) => size as usize,
        None => 0,
    }
}

/// Loads the next field of a run, whose bounds were checked as a whole.
#[cfg_attr(fast, inline(always))]
pub fn load<U: Alphabet, T: Field<U>>(value: &mut T, run: &mut &[U::Symbol], order: ByteOrder) {
    if let Some((symbols, rest)) = run.split_at_checked(const { plain_size::<U, T>() }) {
        value.load(symbols, order);
        *run = rest;
    }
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
    pub(crate) explorer: <T::Kind as Kind>::Explorer<T>,
}

impl<U: Alphabet, T: Field<U>> Default for Nested<U, T> {
    #[cfg_attr(fast, inline(always))]
    fn default() -> Self {
        Self { state: T::State::default(), explorer: Default::default() }
    }
}

#[cfg_attr(any(fast, lean), inline(always))]
pub fn step<'i, U: Alphabet, T: Parse<'i, U, C, A>, Follow: Lead<U>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    let named = const { M::OBSERVED && !T::NAME.is_empty() };
    if named {
        input.enter(Frame::Unit(T::NAME));
    }
    let outcome = if const { <Of<T> as Lead<U>>::FACTS.explores || <T::Kind as Kind>::EXPLORES } {
        explore::<U, T, M, C, A>(value, nested, input, context, scope, args)
    } else {
        value.step_before::<M, Follow>(&mut nested.state, input, context, scope, args)
    };
    if named { input.leave(outcome, value.value()) } else { outcome }
}

#[cfg_attr(fast, inline(always))]
pub fn step_counted<'i, U: Alphabet, T: Counted<'i, U, C, A>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
    count: super::Pos,
) -> Step {
    value.step_counted::<M>(&mut nested.state, input, context, scope, args, count)
}

/// A field with no attributes.
#[cfg_attr(any(fast, lean), inline(always))]
pub fn field<'i, U: Alphabet, T: Parse<'i, U, C>, Follow: Lead<U>, M: Mode, C>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    site: Site,
) -> Step {
    input.enter(Frame::Field(site));
    let outcome = step::<U, T, Follow, M, C, ()>(value, nested, input, context, scope, &mut ());
    input.leave_field(outcome, site, if M::OBSERVED { value.value() } else { Value::None })
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// The scope of a `T` that is held through a pointer, and so may nest without end.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn descend<U: Alphabet, T: Field<U>>(&mut self, scope: Scope) -> Step<Scope> {
        if const { !<Of<T> as Lead<U>>::FACTS.recursive } {
            return Ok(scope);
        }
        match scope.depth.checked_sub(1) {
            Some(depth) => Ok(Scope { depth, ..scope }),
            None => Err(self.fail(ErrorKind::Limit, Text::new("nesting depth (`Limits::depth`)"))),
        }
    }
}
