//! The members of a struct or variant, and the ways in which an enum picks a variant.

use std::rc::Rc;

use syn::Expr;

use super::{
    At, BitSetId, Case, Convert, Hook, IsList, Marker, Node, Order, Requirement, SetId, Tap, Target, Temporary,
};
use crate::syntax::{is_text_pattern, pattern_binds};

/// Which sequence of a unit is meant.
#[derive(Clone, Copy)]
pub(crate) enum Position {
    Struct,
    Variant(usize),
}

pub(crate) struct Sequence<'a> {
    pub position: Position,
    pub members: Vec<Member<'a>>,
    /// It is part of a bit stream.
    pub is_of_bits: bool,
    /// Its first member is a prefix.
    pub has_prefix: bool,
    /// A variant's own byte order, or one that is chosen at run time.
    pub order: Option<&'a Order>,
    /// The first member that a chosen byte order holds for, which comes after the fields that it names.
    pub ordered_from: usize,
    /// The item's taps, for bytes that no member reads.
    pub tap: Option<Tap<'a>>,
    /// Those of a variant.
    pub requirements: &'a [At<Requirement>],
}

pub(crate) struct Member<'a> {
    /// As compile errors name it, with quotes.
    pub name: String,
    pub kind: MemberKind<'a>,
}

pub(crate) enum MemberKind<'a> {
    /// A prefix, a suffix, blanks, or a mark for a checksum.
    Marker(Rc<Node<'a>>),
    Field(Field<'a>),
    Word(Word<'a>),
}

pub(crate) struct Field<'a> {
    /// Its index in the variant.
    pub index: usize,
    pub node: Rc<Node<'a>>,
    /// What its blank is the blank of, if that may nest.
    pub blank_of: Option<Rc<Target>>,
    pub sync_point: Option<SyncPoint>,
}

/// A field that is searched for after an earlier one has failed.
pub(crate) enum SyncPoint {
    Always,
    UnlessList(Rc<Target>, IsList),
}

/// Fields that are read as one integer.
pub(crate) struct Word<'a> {
    pub bytes: usize,
    pub order: WordOrder,
    pub fields: Vec<WordField<'a>>,
    /// That of its first field, which a failure to read it is laid to.
    pub site: String,
    pub tap: Option<Tap<'a>>,
    pub token: Option<BitSetId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WordOrder {
    Big,
    Little,
    InForce,
}

pub(crate) enum WordField<'a> {
    Bits(BitField<'a>),
    Computed(Field<'a>),
}

pub(crate) struct BitField<'a> {
    pub index: usize,
    pub site: String,
    pub shift: u32,
    pub width: u32,
    /// What takes the bits: the field, or the argument of its conversion.
    pub raw: Rc<Target>,
    pub case: Option<&'a Case>,
    pub convert: Option<Convert<'a>>,
    pub requirements: &'a [At<Requirement>],
    pub hooks: &'a [At<Hook>],
    /// A later field has `#[synchronize]`, so this one is made blank if it fails.
    pub forgets: bool,
}

pub(crate) struct Choice<'a> {
    pub before: Vec<Marker>,
    pub method: Method<'a>,
    pub arms: Vec<Arm<'a>>,
}

pub(crate) enum Method<'a> {
    /// By a value that is read first.
    Tag(Temporary<'a>, Option<SetId>),
    /// By a value that the caller gives.
    Selector,
    /// By the first token.
    Lookahead,
    /// The first that parses.
    First,
    Longest,
    /// Any with which the unit around it parses.
    Any,
}

pub(crate) struct Arm<'a> {
    /// Under a tag or a selector, the values that pick it. Under look-ahead, `Some` marks the fallback.
    pub selection: Option<Selection<'a>>,
    pub sequence: Sequence<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    Case(&'a Case),
    /// The discriminant of the variant with this index. It is `written` if the enum cannot be cast.
    Discriminant {
        variant: usize,
        written: Option<&'a Expr>,
    },
}

impl Position {
    /// The index in the unit's `variants`.
    pub fn index(self) -> usize {
        match self {
            Self::Struct => 0,
            Self::Variant(index) => index,
        }
    }
}

impl BitField<'_> {
    /// Nothing but its type may refuse or change the bits.
    pub fn is_bare(&self) -> bool {
        self.case.is_none() && self.convert.is_none() && self.requirements.is_empty() && self.hooks.is_empty()
    }
}

impl Choice<'_> {
    /// Whether a case binds a name, for which the tag must be kept.
    pub fn binds(&self) -> bool {
        self.arms.iter().any(|arm| arm.selection.is_some_and(Selection::binds))
    }
}

impl<'a> Selection<'a> {
    pub fn case(self) -> Option<&'a Case> {
        match self {
            Self::Case(case) => Some(case),
            Self::Discriminant { .. } => None,
        }
    }

    pub fn guard(self) -> Option<&'a Expr> {
        self.case()?.guard.as_ref()
    }

    pub fn binds(self) -> bool {
        self.case().is_some_and(|case| pattern_binds(&case.pattern))
    }

    /// It is a pattern of string literals.
    pub fn is_text(self) -> bool {
        self.case().is_some_and(|case| is_text_pattern(&case.pattern).is_some())
    }
}
