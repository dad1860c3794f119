//! The carry, and the driver that pushes chunks through it.

#![allow(clippy::cast_possible_truncation, reason = "a distance within a view fits both `usize` and `Pos`")]

mod carry;
mod copying;
mod stream;
mod zero_copy;
mod zero_extend;

pub(crate) use carry::*;
pub(crate) use stream::*;
