//! A value in a grammar: layers around a terminal.

use std::rc::Rc;

use proc_macro2::Span;
use syn::{Expr, Pat};

use super::{
    Arguments, At, Case, Choice, Hook, NumberForm, Offset, Order, Packed, Part, Position, Repetition, Requirement, Run,
    Sequence, SetId, StreamOrder, SumId, SumMark, Target, TokenId,
};
pub(crate) use crate::syntax::Filter;

pub(crate) enum Node<'a> {
    Layer(Layer<'a>, Rc<Node<'a>>),
    Terminal(Terminal<'a>),
}

/// What stands around a node. The variants are in the order in which a field nests them, from the outside.
pub(crate) enum Layer<'a> {
    When(When<'a>),
    Commit,
    /// Gives errors and events the name of a field.
    Named(Named),
    /// Adds a variant to the path of a failure in something that is no field.
    Within(String),
    /// Puts the blank of its type into the field with this index, in place of its `#[blank(…)]`.
    Fresh(usize),
    Order(&'a Order),
    /// Run on the value once it is parsed.
    Hooks(&'a [At<Hook>], Rc<Target>),
    Catch(Catch<'a>),
    Seek(&'a Offset),
    ParseAt(&'a Offset),
    ParseFrom(&'a Expr),
    Padding {
        skip: Option<&'a Expr>,
        alignment: Option<&'a Expr>,
    },
    Search(Search<'a>),
    Peek,
    /// Runs the hooks of a `Tap` inside it that `awaits_checks`.
    CheckedTap(Vec<&'a Hook>),
    /// May refuse the value once it is parsed.
    Checks {
        case: Option<&'a Case>,
        requirements: &'a [At<Requirement>],
        target: Rc<Target>,
    },
    /// These come before the node, where padding or a search stands between it and the member before.
    SumMarks(Vec<SumMark>),
    Guards(Vec<Guard<'a>>),
    /// A bit stream must be at the start of a byte.
    AtByte,
    Tap(Tap<'a>),
    MaxSize {
        most: &'a Expr,
        /// Made blank if the maximum is what fails.
        forget: Option<Rc<Target>>,
    },
    Delimited {
        before: Vec<Marker>,
        after: Vec<Marker>,
    },
    /// A bit stream reads the node as bytes.
    InBytes,
    Window(Window<'a>),
    /// Skips the delimiters before an item's frame.
    Delimiters(TokenId),
    Frame(Framing),
    /// Leaves the end of the window to what follows, which has a constant size.
    Trailer {
        later: Follow,
        site: String,
    },
    /// Nothing may be left after it.
    ToEnd,
    Filters {
        filters: &'a [At<Filter>],
        fit: Fit,
    },
    /// The offsets of a unit count from here, since a filter outside makes the input that they point into.
    Start,
    /// Keeps the unit's checksums.
    Sums,
    /// The node reads bits. Unless it stands in a stream itself, the rest of its last byte is skipped.
    BitStream(StreamOrder),
    Convert(Convert<'a>),
    /// The value is a checksum.
    Verify(SumId, Rc<Target>),
    /// An `Option` that is there if it parses.
    Backtrack(Rc<Target>),
    /// An `Option` that is there if its first token is.
    Optional {
        target: Rc<Target>,
        part: Part,
        follow: Follow,
    },
    /// Gives a counted terminal its count.
    Count(Length<'a>),
    Repeat(Box<Repetition<'a>>),
    Matches {
        case: &'a Case,
        target: Rc<Target>,
        set: Option<SetId>,
    },
}

pub(crate) enum Terminal<'a> {
    /// Whatever the target's type reads.
    Typed(Typed<'a>),
    /// Symbols that go into a store as they come.
    Run(Run<'a>),
    Digits {
        radix: u8,
        target: Rc<Target>,
    },
    /// An integer whose form an attribute gives.
    Number {
        form: NumberForm<'a>,
        target: Rc<Target>,
    },
    Packed(Packed),
    /// Reads nothing.
    SumMark(SumMark),
    /// One of two, as the target turns out to keep a run or not.
    ByStore {
        target: Rc<Target>,
        run: Rc<Node<'a>>,
        other: Rc<Node<'a>>,
    },
    /// Reads nothing.
    Computed {
        value: &'a Expr,
        assignment: Assignment,
    },
    /// Read and not stored.
    Marker(Marker),
    /// One of two, as the target turns out to be a collection or not.
    ByShape {
        target: Rc<Target>,
        collection: Rc<Node<'a>>,
        single: Rc<Node<'a>>,
    },
    Struct(Sequence<'a>),
    Enum(Choice<'a>),
    /// An item that is made from a value of another type.
    Converted {
        before: Vec<Marker>,
        value: Rc<Node<'a>>,
        after: Vec<Marker>,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Marker {
    Token(TokenId),
    /// Any number of the item's `#[ignoring]` tokens.
    Blanks,
}

/// What comes after a value, which may be what ends it.
#[derive(Clone)]
pub(crate) enum Follow {
    Nothing,
    /// The end of a window, up to which even `()` reads.
    WindowEnd,
    /// The members of a sequence from this index on.
    Members(Position, usize),
    Only(Part),
    Then(Part, Rc<Follow>),
    OneOf(Part, Rc<Follow>),
    /// The other, if the target is its own one element; else nothing that is known.
    IfSingle(Rc<Target>, Rc<Follow>),
}

pub(crate) struct When<'a> {
    pub condition: &'a Expr,
    pub otherwise: Otherwise<'a>,
    pub target: Rc<Target>,
    pub site: String,
    pub span: Span,
}

pub(crate) enum Otherwise<'a> {
    Value(&'a Expr),
    /// The field is blank already.
    Blank,
    /// A reset may have left an enum in the field at its last variant.
    Clear,
}

pub(crate) struct Named {
    pub site: String,
    /// The index of the field in its variant.
    pub field: usize,
    /// A failure leaves the field blank, because the unit may go on without it.
    pub forgets: bool,
}

pub(crate) struct Catch<'a> {
    pub kind: Option<&'a Pat>,
    pub resumption: Resumption,
    /// A `Window` or a `Frame` inside tells it when that is entered and left.
    pub has_window: bool,
    pub target: Rc<Target>,
    /// The `Result` is in an `Option`.
    pub is_optional: bool,
    pub site: String,
}

/// Where parsing goes on after a failure is caught.
pub(crate) enum Resumption {
    Start,
    /// After this token, which is searched for from the failure on.
    Through(TokenId),
    /// After the field's window and its suffixes.
    AfterWindow {
        fit: Fit,
        suffixes: Vec<Marker>,
    },
    /// After the delimiter of the field's frame, and its suffixes.
    AfterFrame {
        delimiter: TokenId,
        fit: Fit,
        suffixes: Vec<Marker>,
    },
}

pub(crate) struct Search<'a> {
    pub kind: SearchKind<'a>,
    pub part: Part,
    /// Made blank after each attempt that fails.
    pub forget: Option<Rc<Target>>,
}

pub(crate) enum SearchKind<'a> {
    Forward,
    /// From the end, at most so far.
    Backward(&'a Expr),
    /// Only after an earlier field has failed.
    Synchronize,
}

pub(crate) struct Guard<'a> {
    pub expects: Expects,
    pub test: GuardTest<'a>,
    /// What error messages call the token or type.
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expects {
    Match,
    Mismatch,
}

pub(crate) enum GuardTest<'a> {
    Token(TokenId, Part),
    Trial(Temporary<'a>),
}

/// A value that is parsed and not stored.
pub(crate) struct Temporary<'a> {
    pub node: Rc<Node<'a>>,
    pub target: Rc<Target>,
}

/// Hooks that see the symbols which a node consumes.
pub(crate) struct Tap<'a> {
    pub hooks: Vec<&'a Hook>,
    /// The node, if it may seek.
    pub part: Option<Part>,
    /// That which the node is part of, if it may be given up. The hooks then see only one that succeeds.
    pub attempt: Option<Attempt>,
}

#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    pub retry: Retry,
    /// It may still be refused once the node is read, so a `CheckedTap` further out runs the hooks.
    pub awaits_checks: bool,
}

/// When a failure leads to the same symbols being read again.
#[derive(Clone, Copy)]
pub(crate) enum Retry {
    Always,
    /// While the field is searched for after an earlier one has failed.
    WhileSearching,
}

pub(crate) struct Window<'a> {
    pub size: Length<'a>,
    pub fit: Fit,
    /// A `Catch` outside goes on after it, and so must know its end.
    pub is_caught: bool,
    /// The size counts the bytes of its prefix too.
    pub is_inclusive: bool,
    /// The byte that is written where the value leaves room.
    pub padding: Option<&'a Expr>,
}

pub(crate) struct Framing {
    pub delimiter: TokenId,
    /// `Exact` or `AtMost`.
    pub fit: Fit,
    pub owner: FrameOwner,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FrameOwner {
    Item,
    Field,
    /// A `Catch` outside goes on after it.
    CaughtField,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Exact,
    /// The input may end sooner, and what the value leaves is skipped.
    AtMost,
    /// The window must be whole, and what the value leaves is skipped.
    Padded,
    /// The same, and past its end the value reads zeros.
    ZeroExtended,
}

/// A size or a count.
pub(crate) enum Length<'a> {
    Of(&'a Expr),
    /// A number that is read first.
    Prefix(Temporary<'a>),
}

pub(crate) struct Convert<'a> {
    pub raw: Rc<Target>,
    pub argument: Argument,
    /// `None` for `From` or `TryFrom`.
    pub function: Option<&'a Hook>,
    pub may_fail: bool,
    pub assignment: Assignment,
    pub span: Span,
}

/// How the raw value is handed to a conversion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Argument {
    Owned,
    Reference,
    /// A `Span`, looked at where it lies.
    Slice,
    /// The same as a `&str`.
    Text,
    /// A `String` of characters, as a `&str`.
    Encoded,
}

/// How a computed value gets into its field.
pub(crate) struct Assignment {
    pub target: Rc<Target>,
    pub wrapper: Wrapper,
}

#[derive(Clone, Copy)]
pub(crate) enum Wrapper {
    None,
    Some,
    Ok,
    SomeOk,
    /// `Some` if the types ask for it.
    Inferred,
}

pub(crate) struct Typed<'a> {
    pub target: Rc<Target>,
    pub follow: Follow,
    /// A `Count` outside says how many elements or symbols it takes.
    pub is_counted: bool,
    pub truncates: bool,
    pub arguments: Option<Arguments<'a>>,
}

impl<'a> Node<'a> {
    /// What is inside all of its layers.
    pub fn terminal(&self) -> &Terminal<'a> {
        match self {
            Self::Layer(_, inner) => inner.terminal(),
            Self::Terminal(terminal) => terminal,
        }
    }

    /// From the outside in.
    pub fn layers(&self) -> impl Iterator<Item = &Layer<'a>> {
        let mut node = self;
        std::iter::from_fn(move || {
            let Self::Layer(layer, inner) = node else { return None };
            node = inner;
            Some(layer)
        })
    }

    /// The terminal, if the node is only that and passes nothing to its type.
    pub fn as_bare(&self) -> Option<&Typed<'a>> {
        match self {
            Self::Terminal(Terminal::Typed(typed)) if typed.arguments.is_none() && !typed.truncates => Some(typed),
            _ => None,
        }
    }
}

impl Length<'_> {
    pub fn is_never_zero(&self) -> bool {
        matches!(self, Self::Of(length) if super::is_positive(length))
    }
}
