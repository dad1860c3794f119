//! Repetitions and optional fields: when to go on, and how an element is added.
//!
//! Generated loops and the loop of a collection with no attributes are made of the same parts.

use super::candidates::Either;
use super::contest::Look;
use super::describe::{Last, Lead, Of};
use super::facts::{Ending, Facts};
use super::field::{Arity, Item, Nested, Shape, loaded, plain_size, step};
use super::slot::{Slot, SlotOf};
use super::store::{NO_ROOM, STORED_BYTES};
use super::{Alphabet, Field, Frame, Input, Mode, Packed, Parse, Pos, Scope, Step, Stop, Text, widen};
use crate::{Collection, ErrorKind, Value};

/// Where an interrupted element of `T` waits with its state and its start.
pub type Parked<U, T, State> =
    SlotOf<<<T as Field<U>>::Shape as Shape<U, T>>::Parking, (Item<U, T>, State, Packed<Pos>)>;

/// The index of an element where only paths and events need it. A lean build has neither.
#[derive(Default)]
pub struct Ordinal(#[cfg(not(lean))] Pos);
saved!(Ordinal { 0 });

impl Ordinal {
    #[inline(always)]
    #[cfg_attr(not(lean), allow(unused_variables))]
    pub fn lend<'a>(&'a mut self, spare: &'a mut Pos) -> &'a mut Pos {
        #[cfg(not(lean))]
        let spare = &mut self.0;
        spare
    }
}

/// The facts of a `T` whose elements have these facts and which has no attribute that ends it.
pub const fn elements<U: Alphabet, T: Field<U>>(item: Facts, end: Ending) -> Facts {
    match T::Shape::ARITY {
        Arity::One => item,
        Arity::Exactly(count) => item.array(count).checked(),
        Arity::Many => item.unbounded(false, end).blank_depth(0),
    }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// Whether another element comes before the end of the window, or before what follows.
    #[cfg_attr(fast, inline(always))]
    pub fn more<U: Alphabet<Symbol = S>, Element: Lead<U>, Follow: Lead<U>>(
        &mut self,
        look: &mut Look,
        scope: Scope,
    ) -> Step<bool> {
        if self.at_end()? {
            return Ok(false);
        }
        Ok(!Follow::FACTS.reads || self.choose::<U, Either<Follow, Element>>(look, scope)? == 1)
    }

    /// Whether anything comes before the end of the window, or before what follows.
    #[cfg_attr(fast, inline(always))]
    pub fn more_of_anything<U: Alphabet<Symbol = S>, Follow: Lead<U>>(
        &mut self,
        look: &mut Look,
        scope: Scope,
    ) -> Step<bool> {
        Ok(!(self.at_end()? || (Follow::FACTS.reads && self.sees::<U, Follow>(look, scope)?)))
    }

    /// Whether an `Element` starts here. One that has no first token starts wherever `Follow` does not.
    #[cfg_attr(fast, inline(always))]
    pub fn starts<U: Alphabet<Symbol = S>, Element: Lead<U>, Follow: Lead<U>>(
        &mut self,
        look: &mut Look,
        scope: Scope,
    ) -> Step<bool> {
        if Element::FACTS.opaque || Element::FACTS.tokens == 0 {
            self.more::<U, Element, Follow>(look, scope)
        } else {
            self.sees::<U, Element>(look, scope)
        }
    }

    /// The scope of an element of `T`.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn enter_element<U: Alphabet, T: Field<U>>(&mut self, index: Pos, scope: Scope) -> Step<Scope> {
        let scope = if T::Shape::INDIRECT { self.descend::<U, Item<U, T>>(scope)? } else { scope };
        if const { is_list::<U, T>() } {
            self.enter(Frame::Element(widen(index)));
        }
        Ok(scope)
    }

    #[cfg_attr(fast, inline(always))]
    pub fn leave_element<U: Alphabet, T: Field<U>>(&mut self, outcome: Step, index: Pos, item: &Item<U, T>) -> Step {
        if const { !is_list::<U, T>() } {
            return outcome;
        }
        match self.leave(outcome, if M::OBSERVED { item.value() } else { Value::None }) {
            Ok(()) => Ok(()),
            Err(stop) => Err(self.within_element(stop, widen(index))),
        }
    }

    /// Ends an open repetition at an element that consumed nothing.
    #[cfg_attr(fast, inline(always))]
    pub fn progressed<U: Alphabet, Element: Lead<U>>(&mut self, start: Pos, to_end: bool) -> Step {
        if Element::FACTS.solid || self.position() != start {
            Ok(())
        } else if to_end {
            Err(self.fail(ErrorKind::NoProgress, Text::new("an element consumed nothing before the end")))
        } else {
            Err(Stop::Break)
        }
    }

    /// Adds an element that began at `start`, within the limits.
    #[cfg_attr(fast, inline(always))]
    pub fn add<U: Alphabet, T: Field<U>>(
        &mut self,
        target: &mut T,
        index: &mut Pos,
        item: Item<U, T>,
        start: Pos,
        truncate: bool,
    ) -> Step {
        let (elements, bytes) = if T::Shape::ON_HEAP {
            const { heap_cost::<U, Item<U, T>>() }
        } else {
            let may_be_hollow =
                const { matches!(T::Shape::ARITY, Arity::Many) && !<Of<Item<U, T>> as Lead<U>>::FACTS.solid };
            (usize::from(may_be_hollow && self.position() == start), 0)
        };
        if elements > self.session.budget.elements_left() {
            return Err(self.fail_at(ErrorKind::Limit, start, Text::new("elements (`Limits::elements`)")));
        }
        if bytes > self.session.budget.stored_left() {
            return Err(self.fail_at(ErrorKind::Limit, start, STORED_BYTES));
        }
        self.session.budget.spend(elements, bytes);
        if !T::Shape::put(target, *index as usize, item) && !truncate {
            return Err(self.fail_at(ErrorKind::Capacity, start, NO_ROOM));
        }
        *index = index.wrapping_add(1);
        Ok(())
    }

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
        #[cfg(feature = "alloc")]
        if let Some(items) = target.as_vec() {
            <T::Item as Field<U>>::load_all(items, symbols, scope.order);
            return count;
        }
        if T::KEEPS {
            loaded::<U, T::Item>(symbols, scope.order).for_each(|item| _ = target.push(item));
        }
        count
    }
}

/// Its elements have indexes in paths and events of their own.
const fn is_list<U: Alphabet, T: Field<U>>() -> bool {
    !matches!(T::Shape::ARITY, Arity::One) && !<Item<U, T> as Field<U>>::SYMBOL
}

/// What one element on the heap takes of the limits on elements and on stored bytes.
const fn heap_cost<U: Alphabet, T: Field<U>>() -> (usize, usize) {
    (!T::SYMBOL as usize, size_of::<T>())
}

/// The state of a collection or array with no attributes but a count. `P` is its `Parked`.
#[derive(Default)]
pub struct Repeat<P> {
    index: Pos,
    look: Look,
    parked: P,
}
saved!(Repeat<P> { index, look, parked });

/// Parses the next element of `target`, or goes on with the interrupted one.
///
/// A `FRESH` one lives in locals whose first values the optimiser knows, so it costs no upkeep of its state.
#[cfg_attr(fast, inline(always))]
fn element<'i, U: Alphabet, T: Field<U>, P, M: Mode, C, A, const FRESH: bool>(
    target: &mut T,
    state: &mut Repeat<P>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
    to_end: Option<bool>,
) -> Step
where
    Item<U, T>: Parse<'i, U, C, A>,
    P: Slot<(Item<U, T>, Nested<U, Item<U, T>>, Packed<Pos>)>,
{
    let (truncate, before) = (scope.truncating, input.rest);
    let scope = input.enter_element::<U, T>(state.index, Scope { truncating: false, ..scope })?;
    let (mut local, position) = (None, input.position());
    let fresh = || (Field::blank(), Nested::default(), Packed(position));
    let (item, nested, start) = if FRESH { local.insert(fresh()) } else { state.parked.resume::<M>(&mut local, fresh) };
    let outcome = step::<U, Item<U, T>, Last, M, C, A>(item, nested, input, context, scope, args);
    input.pin_element::<U, T>(outcome, start.0, scope);
    let outcome = input.leave_element::<U, T>(outcome, state.index, item);
    if FRESH && !M::WHOLE && outcome == Err(Stop::Pending) {
        *state.parked.place() = local;
        return outcome;
    }
    let element = if FRESH { local } else { state.parked.release::<M>(local, outcome) };
    outcome?;
    let Some((item, _, Packed(start))) = element else { return Ok(()) };
    if let Some(to_end) = to_end {
        input.progressed::<U, Of<Item<U, T>>>(start, to_end)?;
    }
    input.add::<U, T>(target, &mut state.index, item, start, truncate)?;
    if M::OBSERVED && <Item<U, T> as Field<U>>::SYMBOL {
        let after = core::mem::replace(&mut input.rest, before);
        input.fragment::<U>(before.get(..1).unwrap_or_default());
        input.rest = after;
    }
    Ok(())
}

/// Parses `count` elements, or without one up to `Follow`.
#[cfg_attr(fast, inline(always))]
pub fn repeat<'i, U: Alphabet, T, Follow: Lead<U>, P, M: Mode, C, A>(
    target: &mut T,
    state: &mut Repeat<P>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    context: &mut C,
    scope: Scope,
    args: &mut A,
    count: Option<Pos>,
) -> Step
where
    T: Field<U> + Collection<Item: Field<U>>,
    Item<U, T>: Parse<'i, U, C, A>,
    P: Slot<(Item<U, T>, Nested<U, Item<U, T>>, Packed<Pos>)>,
{
    let in_bulk = const {
        <T::Item as Field<U>>::SYMBOL || (plain_size::<U, T::Item>() > 0 && !M::OBSERVED && !Follow::FACTS.reads)
    };
    let to_end = count.is_none().then_some(!Follow::FACTS.reads);
    // The second copy of the element's code is worth its size only where speed is the goal.
    let apart = const { cfg!(fast) && P::IN_PLACE && !M::OBSERVED };
    let end = |stop| if stop == Stop::Break { Ok(()) } else { Err(stop) };
    if apart
        && !M::WHOLE
        && state.parked.is_busy()
        && let Err(stop) = element::<U, T, P, M, C, A, false>(target, state, input, context, scope, args, to_end)
    {
        return end(stop);
    }
    // A stop must not pass the head of the loop, or all that it parks would be kept up in each round.
    loop {
        if apart || M::WHOLE || !state.parked.is_busy() {
            if in_bulk {
                let most = match count {
                    Some(count) => usize::try_from(count.saturating_sub(state.index)).unwrap_or(usize::MAX),
                    None if Follow::FACTS.reads => input.strangers::<U, Follow>(scope),
                    None => usize::MAX,
                };
                state.index = state.index.saturating_add(input.add_in_bulk::<U, T>(target, most, scope) as Pos);
            }
            let more = match count {
                Some(count) => state.index < count,
                None => input.more::<U, Of<Item<U, T>>, Follow>(&mut state.look, scope)?,
            };
            if !more {
                return Ok(());
            }
        }
        let outcome = if apart {
            element::<U, T, P, M, C, A, true>(target, state, input, context, scope, args, to_end)
        } else {
            element::<U, T, P, M, C, A, false>(target, state, input, context, scope, args, to_end)
        };
        if let Err(stop) = outcome {
            return end(stop);
        }
    }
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
        && let Some(symbols) = input.run(<Of<[T; N]> as Lead<U>>::FACTS.plain)
    {
        items.load(symbols, scope.order);
        return Ok(());
    }
    while let Some(item) = items.get_mut(*index) {
        let scope = input.enter_element::<U, [T; N]>(*index as Pos, scope)?;
        let outcome = step::<U, T, Last, M, C, A>(item, nested, input, context, scope, args);
        input.leave_element::<U, [T; N]>(outcome, *index as Pos, item)?;
        (*index, *nested) = (*index + 1, Nested::default());
    }
    Ok(())
}
