//! The choices that one attempt at a `#[switch(any)]` makes.

use super::Input;
use crate::ErrorKind;
use crate::engine::base::{Mode, Step};
use crate::error::Text;

/// Dictates the choices of one attempt, and works out those of the next.
#[derive(Default, Clone, Copy)]
pub struct AnyChoices {
    /// The choices, the first in the lowest bits.
    path: u64,
    /// The low half counts the bits of `path` that are used. The high half is one more than the variant that the unit's
    /// own selector has picked, or 0. They share a number since snapshots hold just that.
    used: u32,
    /// The path with its last choice that has another variant moved on to that; 0 if there is none.
    next: u64,
}
saved!(AnyChoices as "Oracle" { path, used, next });

const HALF: u32 = 16;
const LOW_HALF: u32 = (1 << HALF) - 1;

impl AnyChoices {
    /// The choices of the attempt after this one, if there is one.
    #[inline]
    pub(crate) fn next_attempt(self) -> Option<Self> {
        (self.next != 0).then_some(Self { path: self.next, used: self.used & !LOW_HALF, next: 0 })
    }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// The variant that a selector picked in the first attempt at its enum. Evaluated later, it might pick another.
    #[inline]
    pub fn selected(&self) -> Option<u16> {
        ((self.choices?.used >> HALF) as u16).checked_sub(1)
    }

    #[inline]
    pub fn select(&mut self, variant: u16) {
        if let Some(choices) = &mut self.choices {
            choices.used |= u32::from(variant.wrapping_add(1)) << HALF;
        }
    }

    /// Which of so many variants this attempt takes.
    pub fn choose_any(&mut self, variants: u16) -> Step<u16> {
        let bits = variants.next_power_of_two().ilog2();
        let Some(choices) = self.choices.as_mut().filter(|choices| choices.used & LOW_HALF < u64::BITS - bits) else {
            return Err(self.fail(ErrorKind::Limit, Text::new("choices of `#[switch(any)]` in one unit (63 bits)")));
        };
        let used = choices.used & LOW_HALF;
        let choice = (choices.path >> used) & ((1 << bits) - 1);
        if choice + 1 < u64::from(variants) {
            choices.next = (choices.path & ((1 << used) - 1)) | (choice + 1) << used;
        }
        choices.used += bits;
        Ok(choice as u16)
    }
}
