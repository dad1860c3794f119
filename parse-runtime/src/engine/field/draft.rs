//! Where a value with no room to grow, such as a `Box<[T]>`, is gathered while generated code reads it.
//!
//! Each piece or element is put into the blank value and then moved to the draft, so the time stays linear.

use super::{Field, Shape};
use crate::engine::base::{Alphabet, Step, Stop};

pub trait Draft<U, T>: Default {
    const IS_USED: bool = true;

    /// Appends what `value` holds, and leaves that blank.
    fn gather(&mut self, value: &mut T);

    /// Moves all that it has gathered in front of what `value` holds.
    fn deliver(&mut self, value: &mut T);

    /// Ends a step: `value` stays blank while that is suspended.
    #[inline]
    fn settle(&mut self, value: &mut T, outcome: Step) {
        if outcome == Err(Stop::Pending) { self.gather(value) } else { self.deliver(value) }
    }
}

/// The draft of a type that grows in place.
#[derive(Default)]
pub struct NoDraft;

impl<U, T> Draft<U, T> for NoDraft {
    const IS_USED: bool = false;

    #[inline(always)]
    fn gather(&mut self, _: &mut T) {}

    #[inline(always)]
    fn deliver(&mut self, _: &mut T) {}
}

pub type DraftOf<U, T> = <<T as Field<U>>::Shape as Shape<U, T>>::Draft;

pub const fn has_draft<U: Alphabet, T: Field<U>>() -> bool {
    <DraftOf<U, T> as Draft<U, T>>::IS_USED
}

/// A draft beside a step's own state. With `NoDraft` a snapshot holds that state alone.
#[derive(Default)]
pub struct Drafting<D, S>(pub D, pub S);
saved!(Drafting<D, S> { 0, 1 });
