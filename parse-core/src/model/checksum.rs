//! A `#[checksum]`: a range of the unit's input, and the field that holds its sum.

use std::rc::Rc;

use super::Target;
pub(crate) use crate::syntax::Checksum;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct SumId(pub usize);

pub(crate) struct Sum<'a> {
    pub written: &'a Checksum,
    /// What the sum is read into: the field, or the argument of its conversion.
    pub target: Rc<Target>,
    /// How many bits that reads, if an attribute says so.
    pub bits: Option<u32>,
    /// The field, as errors name it.
    pub site: String,
    /// The range has no `Begin` mark, and starts where the `Sums` layer does.
    pub starts_with_unit: bool,
    /// `first` names a field that is not parsed when the range starts.
    pub first_is_late: bool,
    pub check: SumCheck,
}

/// When a sum is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SumCheck {
    AtField,
    /// The range ends after the field.
    AtRangeEnd,
}

/// A place among the members of a sequence that a sum takes note of.
#[derive(Clone, Copy)]
pub(crate) struct SumMark(pub SumId, pub SumEvent);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SumEvent {
    Begin,
    /// The field that holds the sum starts, inside the range.
    EnterField,
    LeaveField,
    End,
}
