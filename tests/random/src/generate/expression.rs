//! Expressions and hooks.

use super::{Forms, Generator, Place};
use crate::model::{Amount, Atom, Condition, Effect, Hook, Length, Number, Order};

impl Generator {
    pub(super) fn atom(&mut self, place: &Place) -> Atom {
        match self.random.u8(..10) {
            0 | 1 if self.sometimes("remaining") => Atom::Remaining,
            0..4 if place.around.has_origin && self.forms == Forms::All && self.chance(50) => Atom::OriginOffset,
            0 if self.sometimes("origin offset") => Atom::OriginOffset,
            0 => Atom::Offset,
            1..9 if !place.atoms.is_empty() => self.pick(&place.atoms),
            _ => Atom::Constant(self.random.u8(..5)),
        }
    }

    pub(super) fn condition(&mut self, place: &Place) -> Condition {
        let atom = self.atom(place);
        match self.random.u8(..3) {
            0 => Condition::Even(atom),
            1 => Condition::Below(atom, self.random.u8(2..5)),
            _ => Condition::Not(atom, self.random.u8(..3)),
        }
    }

    pub(super) fn amount(&mut self, place: &Place) -> Amount {
        match self.atom(place) {
            atom @ Atom::Constant(_) => Amount { atom, times: 1, plus: 0 },
            atom => Amount { atom, times: self.pick(&[1, 1, 1, 2]), plus: self.pick(&[0, 0, 0, 1, 2, -1]) },
        }
    }

    /// A `#[max_size]` that most samples stay within.
    pub(super) fn bound(&mut self, place: &Place) -> Amount {
        Amount { plus: self.random.i8(1..8), ..self.amount(place) }
    }

    pub(super) fn length(&mut self, place: &Place) -> Length {
        if self.sometimes("length unit") {
            Length::Halves
        } else if self.chance(50) {
            Length::Prefix(self.pick(&[Number::BYTE, Number::BYTE, Number::Unsigned(2), Number::Varint]))
        } else {
            Length::Of(self.amount(place))
        }
    }

    pub(super) fn order(&mut self, place: &Place) -> Order {
        let chosen = Order::LittleIf(self.condition(place));
        self.pick(&[Order::Big, Order::Little, Order::Little, Order::Native, chosen, chosen])
    }

    /// That of an item or variant, whose value no hook may change while it holds.
    pub(super) fn steady_order(&mut self, place: &Place) -> Order {
        loop {
            match self.order(place) {
                Order::LittleIf(test)
                    if test.atom().is_position()
                        || matches!(test.atom(), Atom::Context | Atom::Shared)
                        || place.counters.contains(&test.atom()) => {}
                order => return order,
            }
        }
    }

    pub(super) fn hook_id(&mut self) -> u32 {
        self.hooks += 1;
        self.hooks
    }

    pub(super) fn hook(&mut self, place: &Place) -> Hook {
        let effect = match self.random.u8(..10) {
            0..4 if !place.counters.is_empty() => Effect::Bump(self.pick(&place.counters)),
            4 => Effect::FailUnless(self.condition(place)),
            5 | 6 if place.may_finish => Effect::FinishUnless(self.condition(place)),
            _ => Effect::None,
        };
        Hook { id: self.hook_id(), effect }
    }

    /// Hooks cost little and show the order of events, so they are common in every grammar.
    pub(super) fn hooks(&mut self, place: &Place) -> Vec<Hook> {
        (0..self.pick(&[0, 0, 0, 0, 0, 0, 0, 1, 1, 2])).map(|_| self.hook(place)).collect()
    }
}
