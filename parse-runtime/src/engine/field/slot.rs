//! Where an element waits when a chunk ends inside it.
//!
//! An element lives in locals while it is parsed. It is parked in the state itself unless its type is
//! recursive, in which case the state would have no size, and it goes behind a pointer.

use super::Kind;
use crate::engine::base::{Mode, Packed, Pos, Step, Stop};

pub trait Slot<X>: Default {
    /// A push parser works on it where it is parked, as moving it would cost more than it saves.
    const IN_PLACE: bool;

    fn peek(&self) -> Option<&X>;
    fn parked(&mut self) -> Option<&mut Option<X>>;
    fn place(&mut self) -> &mut Option<X>;

    #[cfg_attr(fast, inline(always))]
    fn is_busy(&mut self) -> bool {
        self.parked().is_some_and(|parked| parked.is_some())
    }

    /// The interrupted element, or a fresh one.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn resume<'a, M: Mode>(&'a mut self, local: &'a mut Option<X>, fresh: impl FnOnce() -> X) -> &'a mut X {
        if !M::WHOLE && Self::IN_PLACE {
            return self.place().get_or_insert_with(fresh);
        }
        let parked = if M::WHOLE { None } else { self.parked().and_then(Option::take) };
        local.insert(match parked {
            Some(element) => element,
            None => fresh(),
        })
    }

    /// Parks the element if it is suspended, and else gives it up.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn release<M: Mode>(&mut self, local: Option<X>, outcome: Step) -> Option<X> {
        let suspended = !M::WHOLE && outcome == Err(Stop::Pending);
        match (Self::IN_PLACE && !M::WHOLE, suspended) {
            (false, false) => local,
            (true, false) => self.place().take(),
            (false, true) => {
                *self.place() = local;
                None
            }
            (true, true) => None,
        }
    }
}

/// The slot of an element of a repetition: its value, its state and its start.
///
/// The value and the state have a local each. If they shared one, a call that is given the value would keep the state
/// in memory too, and each move would copy both.
pub trait ElementSlot<Item, State: Default>: Slot<(Item, State, Packed<Pos>)> {
    /// The interrupted element with its start, or a blank one that starts at `position`.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn resume_element<'a, M: Mode>(
        &'a mut self,
        item: &'a mut Option<Item>,
        state: &'a mut Option<State>,
        blank: impl FnOnce() -> Item,
        position: Pos,
    ) -> (&'a mut Item, &'a mut State, Pos) {
        if !M::WHOLE && Self::IN_PLACE {
            let (item, state, start) =
                self.place().get_or_insert_with(|| (blank(), State::default(), Packed(position)));
            return (item, state, start.0);
        }
        if !M::WHOLE
            && let Some(parked) = self.parked().and_then(Option::take)
        {
            return (occupy(item, parked.0), occupy(state, parked.1), parked.2.0);
        }
        (occupy(item, blank()), occupy(state, State::default()), position)
    }

    /// Parks the element if it is suspended, and else gives up its value.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn release_element<M: Mode>(
        &mut self,
        item: Option<Item>,
        state: &mut Option<State>,
        start: Pos,
        outcome: Step,
    ) -> Option<Item> {
        if !M::WHOLE && outcome == Err(Stop::Pending) {
            if !Self::IN_PLACE
                && let (Some(item), Some(state)) = (item, state.take())
            {
                *self.place() = Some((item, state, Packed(start)));
            }
            return None;
        }
        if !M::WHOLE && Self::IN_PLACE { Some(self.place().take()?.0) } else { item }
    }
}

impl<Item, State: Default, P: Slot<(Item, State, Packed<Pos>)>> ElementSlot<Item, State> for P {}

/// `Option::insert` for a local that is `None`. That is not always inlined, and then the value is copied through memory.
#[cfg_attr(any(fast, lean), inline(always))]
fn occupy<X>(local: &mut Option<X>, value: X) -> &mut X {
    core::mem::forget(local.replace(value));
    match local {
        Some(value) => value,
        None => unreachable!(),
    }
}

/// The slot of a kind, as a type that has impls even where the kind depends on a type parameter.
pub struct SlotOf<K: Kind, X>(K::Slot<X>);

impl<K: Kind, X> Default for SlotOf<K, X> {
    #[cfg_attr(fast, inline(always))]
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<K: Kind, X> Slot<X> for SlotOf<K, X> {
    const IN_PLACE: bool = <K::Slot<X>>::IN_PLACE;

    fn peek(&self) -> Option<&X> {
        self.0.peek()
    }

    #[cfg_attr(fast, inline(always))]
    fn parked(&mut self) -> Option<&mut Option<X>> {
        self.0.parked()
    }

    #[cfg_attr(fast, inline(always))]
    fn place(&mut self) -> &mut Option<X> {
        self.0.place()
    }
}

pub struct Inline<X>(Option<X>);

impl<X> Default for Inline<X> {
    #[cfg_attr(fast, inline(always))]
    fn default() -> Self {
        Self(None)
    }
}

impl<X> Slot<X> for Inline<X> {
    const IN_PLACE: bool = true;

    fn peek(&self) -> Option<&X> {
        self.0.as_ref()
    }

    #[cfg_attr(fast, inline(always))]
    fn parked(&mut self) -> Option<&mut Option<X>> {
        Some(&mut self.0)
    }

    #[cfg_attr(fast, inline(always))]
    fn place(&mut self) -> &mut Option<X> {
        &mut self.0
    }
}

#[cfg(not(feature = "alloc"))]
pub use Inline as Boxed;

/// Allocates when a chunk first ends inside an element, and keeps that room for the next.
#[cfg(feature = "alloc")]
pub struct Boxed<X>(core::mem::ManuallyDrop<Option<alloc::boxed::Box<Option<X>>>>);

/// By hand, because rustc's check of what a drop reaches has a limit on depth, and stops at `ManuallyDrop`.
#[cfg(feature = "alloc")]
impl<X> Drop for Boxed<X> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn free<X>(parked: alloc::boxed::Box<X>) {
            drop(parked);
        }

        if let Some(parked) = self.0.take() {
            free(parked);
        }
    }
}

#[cfg(feature = "alloc")]
impl<X> Default for Boxed<X> {
    #[cfg_attr(fast, inline(always))]
    fn default() -> Self {
        Self(core::mem::ManuallyDrop::new(None))
    }
}

#[cfg(feature = "alloc")]
impl<X> Slot<X> for Boxed<X> {
    const IN_PLACE: bool = false;

    fn peek(&self) -> Option<&X> {
        self.0.as_deref()?.as_ref()
    }

    #[cfg_attr(fast, inline(always))]
    fn parked(&mut self) -> Option<&mut Option<X>> {
        self.0.as_deref_mut()
    }

    #[inline]
    fn place(&mut self) -> &mut Option<X> {
        self.0.get_or_insert_default()
    }
}
