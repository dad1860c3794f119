//! A loop over elements that the target's type cannot run by itself.

use std::rc::Rc;

use syn::{Expr, ExprLit, Lit};

use super::{At, Follow, Hook, Length, Part, Target, TokenId};

/// The node inside it is one element. A type that holds one value is a loop of one.
#[allow(clippy::struct_excessive_bools, reason = "each comes from an attribute of its own")]
pub(crate) struct Repetition<'a> {
    pub target: Rc<Target>,
    pub element: Rc<Target>,
    /// The element's node.
    pub part: Part,
    pub follow: Follow,
    pub count: Count<'a>,
    pub separator: Option<(TokenId, Part)>,
    /// Asked before each element.
    pub condition: Option<&'a Expr>,
    pub last_element: Option<LastElement<'a>>,
    /// The input may end before the condition or the last element does.
    pub may_end_early: bool,
    /// Only the end of the window is looked for between elements, and not what follows.
    pub runs_to_end: bool,
    pub blanks: Option<BlanksBetween>,
    pub hooks: &'a [At<Hook>],
    pub truncates: bool,
    /// A bad element starts a search for the next.
    pub synchronizes: Option<IsList>,
    pub search: SearchRules<'a>,
    /// A bad element is given back, and ends it.
    pub backtracks: bool,
    /// The field, as compile errors name it.
    pub site: String,
}

/// The arguments of a `#[synchronize]`.
#[derive(Clone, Copy, Default)]
pub(crate) struct SearchRules<'a> {
    pub after: Option<TokenId>,
    pub within: Option<&'a Expr>,
}

impl SearchRules<'_> {
    pub fn are_given(self) -> bool {
        self.after.is_some() || self.within.is_some()
    }
}

pub(crate) enum Count<'a> {
    /// As many as the type holds.
    OfType,
    Exactly(Length<'a>),
    Range {
        least: Option<&'a Expr>,
        most: Option<&'a Expr>,
        includes_most: bool,
    },
}

pub(crate) struct LastElement<'a> {
    pub test: &'a Hook,
    pub is_stored: bool,
}

/// Where `#[ignoring]` applies in a repetition. It never does around a lone value.
#[derive(Clone, Copy)]
pub(crate) enum BlanksBetween {
    AnyElements,
    /// Not between the symbols of a word.
    ElementsButSymbols,
}

/// When `#[synchronize]` on a field is for its elements. Bytes are elements only if they are read one by one.
#[derive(Clone, Copy)]
pub(crate) enum IsList {
    Always,
    IfManyElements,
    IfCollection,
}

impl Repetition<'_> {
    /// A condition or a last element ends it.
    pub fn ends_itself(&self) -> bool {
        self.condition.is_some() || self.last_element.is_some()
    }
}

/// Whether it is a literal other than zero.
pub(crate) fn is_positive(count: &Expr) -> bool {
    matches!(count, Expr::Lit(ExprLit { lit: Lit::Int(count), .. }) if count.base10_digits() != "0")
}

/// Whether it is a literal that is less than `bound`.
pub(crate) fn is_below(count: &Expr, bound: u64) -> bool {
    matches!(count, Expr::Lit(ExprLit { lit: Lit::Int(count), .. }) if count.base10_parse().is_ok_and(|it: u64| it < bound))
}
