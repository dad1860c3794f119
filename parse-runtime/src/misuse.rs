//! Bounds that never hold, and are there to word the error for a call that a unit does not have.

#![allow(missing_docs, reason = "hidden from users")]

use crate::Grammar;
use crate::engine::{Allowed, Owned, Parse, Plainly};

#[diagnostic::on_unimplemented(
    message = "`{Self}` takes arguments, so write `Options::new().args((…,)).parse::<{Self}>(input)`",
    label = "this unit has `#[params]` or a `selector`",
    note = "a selector is given with `.selector(…)`, after any `.args(…)`"
)]
pub trait TakesNoArguments<S>:
    Grammar<Symbol = S, Context: Default, Borrows: Allowed<Owned>>
    + Parse<'static, Self::Alphabet, Self::Context>
    + Plainly<Owned>
{
}
