//! What a field passes to its unit.

use proc_macro2::Span;
use syn::Expr;

/// What `#[switch]` and `#[args]` pass to a field's unit.
pub(crate) struct Arguments<'a> {
    pub selector: Option<Passed<'a>>,
    pub values: Vec<Passed<'a>>,
    /// One may change or have an effect, so they are evaluated only when the field starts.
    pub have_side_effects: bool,
    /// One borrows from the context, so the unit gets none.
    pub borrow_context: bool,
    pub span: Span,
}

pub(crate) struct Passed<'a> {
    pub expression: &'a Expr,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passing {
    /// A place, which is cloned.
    Cloned,
    Moved,
    Lent,
    LentMutably,
    /// A parameter that is a `&mut`.
    Reborrowed,
}

impl Passing {
    pub fn is_reference(self) -> bool {
        matches!(self, Self::Lent | Self::LentMutably | Self::Reborrowed)
    }
}

impl<'a> Arguments<'a> {
    pub fn all(&self) -> impl Iterator<Item = &Passed<'a>> {
        self.selector.iter().chain(&self.values)
    }
}
