//! Questions about a unit's tree, all of which are answered before any token is written.

mod dropped;
mod first_token;
mod linear;
mod needs;
mod ownership;
mod plain;
mod purity;
mod solving;

pub(crate) use dropped::{Dropped, dropped_type};
pub(crate) use first_token::first_token;
pub(crate) use linear::{Linear, Place};
pub(crate) use needs::{Needs, height, may_fail};
pub(crate) use ownership::Owned;
pub(crate) use plain::{Plainness, bare_field, plainness, unit_plainness};
pub(crate) use purity::{is_pure, is_pure_function};
pub(crate) use solving::{Equation, Solution, Solved, fields, is_view, keeper, solutions};
