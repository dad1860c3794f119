//! The loops of collections and arrays that have no attribute but a count.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "hidden from users")]
#![allow(clippy::cast_possible_truncation, reason = "a distance within a view fits both `usize` and `Pos`")]

use super::direct::load_into;
use crate::Collection;
use crate::config::FAST_PATHS;
use crate::engine::{
    Alphabet, ElementSlot, Field, FirstSet, FirstSetOf, Input, Item, Last, LookaheadState, Mode, Nested, Packed, Parse,
    Pos, Scope, Slot, Step, Stop, heap_cost, plain_size, step,
};

/// The code of an element with a greater `Facts::weight` is not worth having twice.
const MOST_WEIGHT_TO_COPY: u16 = 48;

/// The state of a collection or array with no attributes but a count. `P` is its `Parked`.
#[derive(Default)]
pub struct Repeat<P> {
    index: Pos,
    lookahead: LookaheadState,
    parked: P,
}
saved!(Repeat<P> as "Repeat" { index, lookahead, parked });

/// How many elements are wanted: a `Pos`, or `Open`. As a type, it keeps the code for the other from being compiled.
/// A branch would not do, since rustc builds the look-ahead tables of each function that is so much as named.
pub trait Wanted: Copy {
    const IS_OPEN: bool;

    /// How many more elements are sure to be wanted, after `index` of them.
    fn at_least<U: Alphabet, Follow: FirstSet<U>>(
        self,
        input: &Input<'_, '_, U::Symbol, impl Mode>,
        index: Pos,
        scope: Scope,
    ) -> usize;

    /// Whether another is wanted.
    fn more<U: Alphabet, Element: FirstSet<U>, Follow: FirstSet<U>>(
        self,
        input: &mut Input<'_, '_, U::Symbol, impl Mode>,
        index: Pos,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Step<bool>;
}

/// As many as come before what follows.
#[derive(Clone, Copy)]
pub struct Open;

impl Wanted for Open {
    const IS_OPEN: bool = true;

    #[inline(always)]
    fn at_least<U: Alphabet, Follow: FirstSet<U>>(
        self,
        input: &Input<'_, '_, U::Symbol, impl Mode>,
        _: Pos,
        scope: Scope,
    ) -> usize {
        if const { Follow::FACTS.reads } { input.non_starters::<U, Follow>(scope) } else { usize::MAX }
    }

    #[inline(always)]
    fn more<U: Alphabet, Element: FirstSet<U>, Follow: FirstSet<U>>(
        self,
        input: &mut Input<'_, '_, U::Symbol, impl Mode>,
        _: Pos,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Step<bool> {
        input.more::<U, Element, Follow>(lookahead, scope)
    }
}

impl Wanted for Pos {
    const IS_OPEN: bool = false;

    #[inline(always)]
    fn at_least<U: Alphabet, Follow: FirstSet<U>>(
        self,
        _: &Input<'_, '_, U::Symbol, impl Mode>,
        index: Pos,
        _: Scope,
    ) -> usize {
        usize::try_from(self.saturating_sub(index)).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn more<U: Alphabet, Element: FirstSet<U>, Follow: FirstSet<U>>(
        self,
        _: &mut Input<'_, '_, U::Symbol, impl Mode>,
        index: Pos,
        _: &mut LookaheadState,
        _: Scope,
    ) -> Step<bool> {
        Ok(index < self)
    }
}

/// Parses the next element of `target`, or goes on with the interrupted one.
///
/// A `FRESH` one lives in locals whose first values the optimiser knows, so it costs no upkeep of its state.
#[cfg_attr(fast, inline(always))]
fn element<'i, U: Alphabet, T: Field<U>, P, M: Mode, C, A, N: Wanted, const FRESH: bool>(
    target: &mut T,
    state: &mut Repeat<P>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
    to_end: bool,
) -> Step
where
    Item<U, T>: Parse<'i, U, C, A>,
    P: Slot<(Item<U, T>, Nested<U, Item<U, T>>, Packed<Pos>)>,
{
    let truncate = scope.truncating;
    let before = input.rest;
    let scope = input.enter_element::<U, T>(state.index, Scope { truncating: false, ..scope })?;
    let mut local_item = None;
    let mut local_state = None;
    // One local for all of it measures faster here than those two.
    let mut to_park = None;
    let (item, nested, start) = if FRESH {
        let (item, nested, start) = to_park.insert((Field::blank(), Nested::default(), Packed(input.position())));
        (item, nested, start.0)
    } else {
        state.parked.resume_element::<M>(&mut local_item, &mut local_state, Field::blank, input.position())
    };
    let outcome = step::<U, Item<U, T>, Last, M, C, A>(item, nested, input, context, scope, args);
    input.pin_bare_element::<U, T>(outcome, start, scope);
    let outcome = input.leave_element::<U, T>(outcome, state.index, item);
    if FRESH && outcome == Err(Stop::Pending) {
        *state.parked.place() = to_park;
        return outcome;
    }
    let item = if FRESH {
        to_park.map(|(item, ..)| item)
    } else {
        state.parked.release_element::<M>(local_item, &mut local_state, start, outcome)
    };
    outcome?;
    let Some(item) = item else { return Ok(()) };
    if N::IS_OPEN {
        input.progressed::<U, FirstSetOf<Item<U, T>>>(start, to_end)?;
    }
    input.add::<U, T>(target, &mut state.index, item, start, truncate)?;
    if M::OBSERVED && <Item<U, T> as Field<U>>::SYMBOL {
        let after = core::mem::replace(&mut input.rest, before);
        input.fragment::<U>(before.get(..1).unwrap_or_default());
        input.rest = after;
    }
    Ok(())
}

/// Parses `count` elements, or if that is `Open` up to `Follow`.
#[cfg_attr(fast, inline(always))]
pub fn repeat<'i, U: Alphabet, T, Follow: FirstSet<U>, P, M: Mode, C, A, N: Wanted>(
    target: &mut T,
    state: &mut Repeat<P>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
    count: N,
) -> Step
where
    T: Field<U> + Collection<Item: Field<U>>,
    Item<U, T>: Parse<'i, U, C, A>,
    P: Slot<(Item<U, T>, Nested<U, Item<U, T>>, Packed<Pos>)>,
{
    let to_end = const { !Follow::FACTS.reads };
    let end = |stop| if stop == Stop::Break { Ok(()) } else { Err(stop) };
    if const { has_fresh_copy::<U, T::Item, M>(P::IN_PLACE) }
        && state.parked.is_busy()
        && let Err(stop) = element::<U, T, P, M, C, A, N, false>(target, state, input, context, scope, args, to_end)
    {
        return end(stop);
    }
    // A stop must not pass the head of the loop, or all that it parks would be kept up in each round.
    loop {
        if const { has_fresh_copy::<U, T::Item, M>(P::IN_PLACE) } || M::WHOLE || !state.parked.is_busy() {
            if const { is_added_in_bulk::<U, T::Item, Follow, M>() } {
                let most = count.at_least::<U, Follow>(input, state.index, scope);
                state.index = state.index.saturating_add(input.add_in_bulk::<U, T>(target, most, scope) as Pos);
            }
            if !count.more::<U, FirstSetOf<Item<U, T>>, Follow>(input, state.index, &mut state.lookahead, scope)? {
                return Ok(());
            }
        }
        let outcome = if const { has_fresh_copy::<U, T::Item, M>(P::IN_PLACE) } {
            element::<U, T, P, M, C, A, N, true>(target, state, input, context, scope, args, to_end)
        } else {
            element::<U, T, P, M, C, A, N, false>(target, state, input, context, scope, args, to_end)
        };
        if let Err(stop) = outcome {
            return end(stop);
        }
    }
}

/// Whether a new element of pushed input starts in locals, which takes a second copy of its code.
const fn has_fresh_copy<U: Alphabet, Element: Field<U>, M: Mode>(is_parked_in_place: bool) -> bool {
    let is_light = <FirstSetOf<Element> as FirstSet<U>>::FACTS.weight <= MOST_WEIGHT_TO_COPY;
    FAST_PATHS && is_parked_in_place && is_light && !M::WHOLE && !M::SELDOM_RUNS
}

const fn is_added_in_bulk<U: Alphabet, Element: Field<U>, Follow: FirstSet<U>, M: Mode>() -> bool {
    let is_plain = plain_size::<U, Element>() > 0 && !M::OBSERVED && !Follow::FACTS.reads;
    !M::BITS && (Element::SYMBOL || is_plain)
}

/// Parses the elements of an array where they stand.
#[cfg_attr(fast, inline(always))]
pub(crate) fn fill_array<'i, U: Alphabet, T: Parse<'i, U, C, A>, const N: usize, M: Mode, C, A>(
    items: &mut [T; N],
    (index, nested): &mut (usize, Nested<U, T>),
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
) -> Step {
    if (M::WHOLE || *index == 0)
        && const { plain_size::<U, [T; N]>() > 0 }
        && (M::WHOLE || T::SYMBOL || size_of::<Nested<U, T>>() == 0)
        && let Some(symbols) = input.run(const { plain_size::<U, [T; N]>() })
    {
        items.load(symbols, scope.order);
        return Ok(());
    }
    while let Some(item) = items.get_mut(*index) {
        let scope = input.enter_element::<U, [T; N]>(*index as Pos, scope)?;
        let outcome = step::<U, T, Last, M, C, A>(item, nested, input, context, scope, args);
        input.leave_element::<U, [T; N]>(outcome, *index as Pos, item)?;
        *index += 1;
        *nested = Nested::default();
    }
    Ok(())
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// Adds as many plain elements as are in view and allowed, at most `most`. Whatever stops that is left for
    /// the path of a single element to report.
    #[cfg_attr(fast, inline(always))]
    fn add_in_bulk<U: Alphabet<Symbol = S>, T: Collection<Item: Field<U>>>(
        &mut self,
        target: &mut T,
        most: usize,
        scope: Scope,
    ) -> usize {
        let size = const { plain_size::<U, T::Item>() }.max(1);
        let mut count = (self.rest.len() / size).min(most).min(target.room());
        if T::ON_HEAP {
            let (elements, bytes) = const { heap_cost::<U, T::Item>() };
            let budget = &mut *self.session.budget;
            count = count.min(budget.elements_left().checked_div(elements).unwrap_or(usize::MAX));
            count = count.min(budget.stored_left().checked_div(bytes).unwrap_or(usize::MAX));
            budget.spend(count * elements, count * bytes);
        }
        let (symbols, rest) = self.rest.split_at_checked(count * size).unwrap_or((&[], self.rest));
        self.fragment::<U>(symbols);
        self.rest = rest;
        load_into::<U, T>(target, symbols, scope.order);
        count
    }
}
