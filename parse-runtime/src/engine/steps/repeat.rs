//! Repetitions and optional fields: when to go on, and how an element is added.
//!
//! Generated loops and the loop of a collection with no attributes are made of the same parts.

use super::{Either, LookaheadState, NO_ROOM, STORED_BYTES};
use crate::config::UnlessLean;
use crate::engine::base::{Alphabet, Mode, Packed, Pos, Scope, Step, Stop, widen};
use crate::engine::cursor::{Frame, Input};
use crate::engine::facts::{Ending, Facts};
use crate::engine::field::{Arity, Excluded, Field, FirstSet, FirstSetOf, Item, Shape, SlotOf};
use crate::error::Text;
use crate::{ErrorKind, Value};

/// Where an interrupted element of `T` waits with its state and its start.
pub type Parked<U, T, State> =
    SlotOf<<<T as Field<U>>::Shape as Shape<U, T>>::Parking, (Item<U, T>, State, Packed<Pos>)>;

/// The index of an element where only paths and events need it. A lean build has neither.
#[derive(Default)]
pub struct Ordinal(UnlessLean<Pos>);
saved!(Ordinal as "Ordinal" { 0 });

impl Ordinal {
    #[inline(always)]
    pub fn lend<'a>(&'a mut self, spare: &'a mut Pos) -> &'a mut Pos {
        self.0.get_mut().unwrap_or(spare)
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
    pub fn more<U: Alphabet<Symbol = S>, Element: FirstSet<U>, Follow: FirstSet<U>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Step<bool> {
        // Delimiters after the last frame start no other.
        if let Some(delimiter) = const { if Follow::FACTS.reads { None } else { Element::FACTS.frame } } {
            self.pass_delimiters::<U>(delimiter, scope)?;
        }
        if self.at_end()? {
            return Ok(false);
        }
        Ok(const { !Follow::FACTS.reads } || self.choose::<U, Either<Follow, Element>>(lookahead, scope)? == 1)
    }

    /// Whether anything comes before the end of the window, or before what follows.
    #[cfg_attr(fast, inline(always))]
    pub fn more_of_anything<U: Alphabet<Symbol = S>, Follow: FirstSet<U>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Step<bool> {
        Ok(!(self.at_end()? || (const { Follow::FACTS.reads } && self.sees::<U, Follow>(lookahead, scope)?)))
    }

    /// Whether an `Element` starts here. One that has no first token starts wherever `Follow` does not, and
    /// none starts at a token that its `#[not]` refuses.
    #[cfg_attr(fast, inline(always))]
    pub fn starts<U: Alphabet<Symbol = S>, Element: FirstSet<U>, Follow: FirstSet<U>>(
        &mut self,
        lookahead: &mut LookaheadState,
        scope: Scope,
    ) -> Step<bool> {
        let has_exclusion = const { U::TEXT && !Element::FACTS.excluded.is_empty() };
        if !(has_exclusion && lookahead.take_second()) {
            let may_start = if const { Element::FACTS.first_unknown || Element::FACTS.tokens == 0 } {
                self.more::<U, Element, Follow>(lookahead, scope)?
            } else {
                self.sees::<U, Element>(lookahead, scope)?
            };
            if !may_start || !has_exclusion {
                return Ok(may_start);
            }
        }
        if const { Element::FACTS.excluded.is_empty() } {
            return Ok(true);
        }
        let is_excluded = self.sees::<U, Excluded<Element>>(lookahead, scope);
        lookahead.set_second();
        Ok(!is_excluded?)
    }

    /// Whether a `zero_extend` window has ended, where an element that is only tried would never fail.
    #[inline(always)]
    pub fn is_among_zeros(&self) -> bool {
        M::EXTENDS && self.bounds.window == Pos::MAX && self.position() >= self.mode.real_end()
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
    pub fn progressed<U: Alphabet, Element: FirstSet<U>>(&mut self, start: Pos, to_end: bool) -> Step {
        // In a bit stream the position does not tell, and the limit on elements bounds a list that stalls.
        if const { M::BITS || Element::FACTS.progresses() } || self.position() != start {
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
        self.add_by::<U, T>(
            index,
            start,
            #[cfg_attr(fast, inline(always))]
            |index| T::Shape::put(target, index, item) || truncate,
        )
    }

    /// The same, where `put` adds it and tells whether there was room.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn add_by<U: Alphabet, T: Field<U>>(
        &mut self,
        index: &mut Pos,
        start: Pos,
        put: impl FnOnce(usize) -> bool,
    ) -> Step {
        let (elements, bytes) = if T::Shape::ON_HEAP {
            const { heap_cost::<U, Item<U, T>>() }
        } else {
            let may_be_hollow = const {
                let is_sure_to_move = !M::BITS && <FirstSetOf<Item<U, T>> as FirstSet<U>>::FACTS.progresses();
                matches!(T::Shape::ARITY, Arity::Many) && !is_sure_to_move
            };
            (usize::from(may_be_hollow && self.position() == start), 0)
        };
        if elements > self.session.budget.elements_left() {
            return Err(self.fail_at(ErrorKind::Limit, start, Text::new("elements (`Limits::elements`)")));
        }
        if bytes > self.session.budget.stored_left() {
            return Err(self.fail_at(ErrorKind::Limit, start, STORED_BYTES));
        }
        self.session.budget.spend(elements, bytes);
        if !put(*index as usize) {
            return Err(self.fail_at(ErrorKind::Capacity, start, NO_ROOM));
        }
        *index = index.wrapping_add(1);
        Ok(())
    }
}

/// Its elements have indexes in paths and events of their own.
const fn is_list<U: Alphabet, T: Field<U>>() -> bool {
    !matches!(T::Shape::ARITY, Arity::One) && !<Item<U, T> as Field<U>>::SYMBOL
}

/// What one element on the heap takes of the limits on elements and on stored bytes.
pub(crate) const fn heap_cost<U: Alphabet, T: Field<U>>() -> (usize, usize) {
    (!T::SYMBOL as usize, size_of::<T>())
}
