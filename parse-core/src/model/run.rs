//! Symbols that go into a store as they come, and where they end.

use std::rc::Rc;

use syn::Expr;

use super::{At, Charset, Follow, Hook, Length, Sink, Target, TokenId};

pub(crate) struct Run<'a> {
    pub extent: Extent<'a>,
    pub target: Rc<Target>,
    pub truncates: bool,
    pub chunk_hooks: &'a [At<Hook>],
    pub sinks: &'a [At<Sink>],
    /// The byte that is dropped at its end.
    pub padding: Option<&'a Expr>,
    pub charset: Option<&'a Charset>,
}

/// Where a run ends.
pub(crate) enum Extent<'a> {
    Token(TokenId),
    Until {
        delimiter: Delimiter<'a>,
        is_stored: bool,
        or_end: bool,
    },
    /// Before what follows, or at the end.
    Before(Follow),
    /// After as many symbols as a `Count` outside says.
    Counted,
    /// A size with no window, since nothing inside a run has to be bounded.
    Sized(Length<'a>),
}

pub(crate) enum Delimiter<'a> {
    Token(TokenId),
    /// Known at run time.
    Computed(&'a Expr),
}

impl Run<'_> {
    /// What is stored differs from what is read.
    pub fn is_decoded(&self) -> bool {
        self.padding.is_some() || self.charset.is_some()
    }

    /// A hook or a sink looks at its pieces.
    pub fn is_heard(&self) -> bool {
        !self.chunk_hooks.is_empty() || !self.sinks.is_empty()
    }
}
