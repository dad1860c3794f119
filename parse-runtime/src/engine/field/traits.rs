//! What a type must be to stand in a grammar.

use super::{Depth, Describe, FirstSet, FirstSetOf, Item, Kind, Last, Shape, Signature};
use crate::engine::base::{Alphabet, Mode, Ownership, Pos, Scope, Step};
use crate::engine::cursor::{Direct, Input};
use crate::engine::facts::{Facts, Sizes, UNBOUNDED};
use crate::error::Site;
use crate::reassembly::Event;
use crate::{ByteOrder, Value};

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
    type Holds: Ownership;
    /// Always `Self`. Going through it lets `T: Field` stand for facts at any depth.
    type At<F: Depth>: Describe<U, F>;
    /// A unit's name; empty for any other type.
    const NAME: Site = &"";
    /// It is one symbol, so a collection of it is a run of symbols and no list.
    const SYMBOL: bool = false;
    /// It is a store or collection, which `#[truncate]` can apply to.
    const BOUNDED: bool = false;
    /// In a bit stream it starts at any bit.
    const IN_BITS: bool = false;
    /// A bit for each argument that is a reference.
    const REFERENCES: u64 = 0;
    const SIGNATURE: Signature = Signature::NONE;
    /// Grows as a generic unit is nested in itself, which tells `List<List<T>>` from the `List<T>` in it.
    const GENERIC_NESTING: usize = 0;

    /// The value that parsing starts from.
    fn blank() -> Self;

    /// Makes its state ready for another attempt at the same input, with the arguments that it was given.
    #[inline]
    fn restart(state: &mut Self::State) {
        *state = Self::State::default();
    }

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

    /// The same for as many as lie side by side.
    #[inline(always)]
    fn load_slice(items: &mut [Self], mut symbols: &[U::Symbol], order: ByteOrder) {
        for item in items {
            load::<U, Self>(item, &mut symbols, order);
        }
    }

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
    fn step_before<M: Mode, Follow: FirstSet<U>>(
        &mut self,
        state: &mut Self::State,
        input: &mut Input<'_, 'i, U::Symbol, M>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Step {
        self.step(state, input, context, scope, args)
    }

    /// Its direct reader. A type that has none here says so in its facts, unless it is plain.
    #[inline(always)]
    fn read_directly(input: &mut Direct<'_, 'i, U::Symbol>, order: ByteOrder, _args: &mut A) -> Option<Self> {
        let symbols = input.take(const { <FirstSetOf<Self> as FirstSet<U>>::FACTS.plain }? as usize)?;
        let mut value = Self::blank();
        value.load(symbols, order);
        Some(value)
    }

    /// Runs the hooks by which a unit hears of trouble in the sink that it is connected to.
    #[inline]
    fn on_sink_event<M: Mode>(
        &mut self,
        _input: &mut Input<'_, 'i, U::Symbol, M>,
        _context: &mut C,
        _unit_start: Pos,
        _event: Event<'_>,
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
        count: Pos,
    ) -> Step;

    /// As `Parse::read_directly`.
    #[inline]
    fn read_counted(
        _input: &mut Direct<'_, 'i, U::Symbol>,
        _order: ByteOrder,
        _args: &mut A,
        _count: usize,
    ) -> Option<Self> {
        None
    }
}

pub const fn facts<U: Alphabet, F: Depth, T: Field<U>>() -> Facts {
    let facts = <T::At<F::Inner> as Describe<U, F::Inner>>::FACTS.held();
    if T::IN_BITS { facts } else { facts.in_bytes() }
}

/// The facts of `T`'s element.
pub const fn item_facts<U: Alphabet, F: Depth, T: Field<U>>() -> Facts {
    <<T::Shape as Shape<U, T>>::AtDepth<F::Inner> as FirstSet<U>>::FACTS.held().parked()
}

pub const fn sizes<U: Alphabet, F: Depth, T: Field<U>>() -> Sizes {
    let sizes = <T::At<F::Inner> as Describe<U, F::Inner>>::SIZES;
    if T::IN_BITS { sizes } else { sizes.in_bytes() }
}

/// The same where a count or a window gives it an end, up to which `()` reads too.
pub const fn sizes_to_end<U: Alphabet, F: Depth, T: Field<U>>() -> Sizes {
    let sizes = sizes::<U, F, T>();
    let is_nothing = T::BOUNDED && size_of::<T>() == 0 && matches!(T::Shape::ARITY, super::Arity::One);
    if is_nothing && T::NAME.is_empty() { sizes.unbounded() } else { sizes }
}

/// Does not compile if the blank of `T` never ends.
pub const fn follow_blank<U: Alphabet, F: Depth, T: Field<U>>() {
    let () = <T::At<F> as Describe<U, F>>::HOLDS_ITSELF_SO_WRITE_OPTION_BOX;
}

/// The sizes of `T`'s element.
pub const fn item_sizes<U: Alphabet, F: Depth, T: Field<U>>() -> Sizes {
    let sizes = <<T::Shape as Shape<U, T>>::AtDepth<F::Inner> as FirstSet<U>>::SIZES;
    if <Item<U, T> as Field<U>>::IN_BITS { sizes } else { sizes.in_bytes() }
}

/// The range of the values of a length prefix.
pub const fn prefix_range<U: Alphabet, F: Depth, T: Field<U>>() -> (u64, u64) {
    match facts::<U, F, T>().width {
        // A unit may convert to any number.
        Some(size @ 1..8) if T::NAME.is_empty() => (0, (1 << (8 * size)) - 1),
        _ => (0, UNBOUNDED),
    }
}

/// Whether a unit may have a `#[commit]`.
pub const fn commits<U: Alphabet, T: Field<U>>() -> bool {
    <FirstSetOf<T> as FirstSet<U>>::FACTS.commits
}

/// Whether the argument at this index must be evaluated again at each resume. The selector, at 0, is not always kept, and
/// a `#[switch(any)]` that was saved by an earlier version asks for it in each attempt.
pub const fn is_retaken<U: Alphabet, T: Field<U>>(index: u32) -> bool {
    T::REFERENCES >> index & 1 == 1 || (index == 0 && <FirstSetOf<T> as FirstSet<U>>::FACTS.explores)
}

/// Makes a field that will not be parsed equal to a blank one.
#[inline]
pub fn clear<U: Alphabet, T: Field<U>>(value: &mut T) {
    if const { <FirstSetOf<T> as FirstSet<U>>::FACTS.keeps_variant } { *value = T::blank() } else { value.reset() }
}

/// The values of plain `T`s that lie side by side.
#[cfg_attr(fast, inline(always))]
pub(crate) fn loaded<U: Alphabet, T: Field<U>>(symbols: &[U::Symbol], order: ByteOrder) -> impl Iterator<Item = T> {
    symbols.chunks_exact(const { plain_size::<U, T>() }.max(1)).map(move |symbols| {
        // The loop is not always inlined, and would then know the size only from this.
        let symbols = symbols.get(..const { plain_size::<U, T>() }).unwrap_or_default();
        let mut item = T::blank();
        item.load(symbols, order);
        item
    })
}

/// 0 for a type that is not plain.
pub(crate) const fn plain_size<U: Alphabet, T: Field<U>>() -> usize {
    match <FirstSetOf<T> as FirstSet<U>>::FACTS.plain {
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
