//! Questions about a unit's tree, all of which are answered before any token is written.

mod first_token;
mod needs;
mod ownership;
mod plain;
mod purity;

pub(crate) use first_token::first_token;
pub(crate) use needs::{Needs, height, may_fail};
pub(crate) use ownership::Owned;
pub(crate) use plain::{Plainness, bare_field, plainness, unit_plainness};
pub(crate) use purity::{is_pure, is_pure_function};
