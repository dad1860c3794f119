//! What `#[encode(…)]` says. Only `#[derive(Encode)]` reads it.

use syn::Expr;

use super::{At, Hook};

pub(crate) struct Encodings {
    /// That of a converted item.
    pub item: Encoding,
    /// A struct has one.
    pub variants: Vec<VariantEncoding>,
}

pub(crate) struct VariantEncoding {
    pub case: Option<Expr>,
    pub is_refused: bool,
    pub fields: Vec<Encoding>,
}

/// That of a field or a converted item.
#[derive(Default)]
pub(crate) struct Encoding {
    pub inverse: Option<At<Inverse>>,
    pub source: Source,
    /// The element that ends a repetition.
    pub end: Option<Expr>,
    pub is_upper: bool,
    /// The fewest digits.
    pub width: Option<Expr>,
}

pub(crate) struct Inverse {
    pub function: Hook,
    pub may_fail: bool,
}

/// Where the value that a field writes comes from.
#[derive(Default)]
pub(crate) enum Source {
    /// The field, unless a later one solves it.
    #[default]
    Solved,
    Stored,
    Given(Box<Expr>),
    Skipped,
    /// These are written as they are, in place of all that the field reads.
    Bytes(Box<Expr>),
}

impl Source {
    /// Neither the field's value nor its type says what is written.
    pub fn passes_over(&self) -> bool {
        matches!(self, Self::Skipped | Self::Bytes(_))
    }
}
