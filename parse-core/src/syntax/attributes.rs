//! The attributes of an item, variant or field, with their arguments typed.

use std::ops::Deref;

use darling::FromMeta;
use proc_macro2::{Span, TokenStream};
use syn::{Expr, ExprClosure, Ident, Pat, Stmt, Type};

/// An attribute's arguments, and where its name stands.
pub(crate) struct At<T> {
    pub value: T,
    pub span: Span,
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

#[derive(Default, FromMeta)]
#[darling(default)]
pub(crate) struct Attributes {
    /// The name and place of each attribute, as written.
    #[darling(skip)]
    pub written: Vec<Ident>,
    /// The field is spelled as a list of runs, so a token or delimiter is for each of them.
    #[darling(skip)]
    pub lists_runs: bool,

    pub byte_order: Option<At<Order>>,
    pub size: Option<At<Window>>,
    pub frame: Option<At<Token>>,
    pub checksum: Option<At<Checksum>>,
    pub commit: Option<At<Flag>>,
    pub backtrack: Option<At<Flag>>,
    pub each: Option<At<Each>>,
    pub bytes: Option<At<Expr>>,
    pub golomb: Option<At<Flag>>,
    /// `#[bits]` in a bit stream, where it is an expression.
    pub stream_bits: Option<At<Expr>>,
    pub charset: Option<At<Charset>>,
    pub eod: Option<At<Flag>>,
    pub max_size: Option<At<Expr>>,
    pub until: Option<At<Until>>,
    pub until_including: Option<At<Until>>,
    pub literal: Option<At<Token>>,
    pub regex: Option<At<Regex>>,
    #[darling(multiple)]
    pub prefix: Vec<At<Token>>,
    #[darling(multiple)]
    pub suffix: Vec<At<Token>>,
    pub matches: Option<At<Case>>,
    #[darling(multiple)]
    pub ignoring: Vec<At<Token>>,
    pub radix: Option<At<Radix>>,
    pub bits: Option<At<Bits>>,
    pub bitfield: Option<At<Type>>,
    pub bit_order: Option<At<BitOrder>>,
    pub skip: Option<At<Expr>>,
    pub align_to: Option<At<Expr>>,

    pub convert: Option<At<Conversion>>,
    pub try_convert: Option<At<Conversion>>,
    #[darling(multiple)]
    pub requires: Vec<At<Requirement>>,
    pub when: Option<At<When>>,
    pub value: Option<At<Expr>>,
    pub var: Option<At<Var>>,
    pub params: Option<At<Params>>,
    pub args: Option<At<Args>>,

    pub count: Option<At<Count>>,
    pub take_while: Option<At<Expr>>,
    pub separator: Option<At<Token>>,

    /// On a field. That of an enum is its `Choice`.
    pub switch: Option<At<Expr>>,
    pub case: Option<At<Case>>,
    pub blank: Option<At<Var>>,
    #[darling(multiple)]
    pub ahead: Vec<At<Guard>>,
    #[darling(multiple)]
    pub not: Vec<At<Guard>>,
    pub peek: Option<At<Flag>>,
    pub scan: Option<At<Scan>>,
    pub catch: Option<At<Catch>>,
    pub synchronize: Option<At<Synchronize>>,
    pub truncate: Option<At<Flag>>,

    #[darling(multiple)]
    pub on_init: Vec<At<Hook>>,
    #[darling(multiple)]
    pub on_done: Vec<At<Hook>>,
    #[darling(multiple)]
    pub on_error: Vec<At<Hook>>,
    #[darling(multiple)]
    pub hook: Vec<At<Hook>>,
    #[darling(multiple)]
    pub foreach: Vec<At<Hook>>,
    #[darling(multiple)]
    pub chunked: Vec<At<Hook>>,
    #[darling(multiple)]
    pub tap: Vec<At<Hook>>,

    pub parse_from: Option<At<Expr>>,
    pub parse_at: Option<At<Offset>>,
    pub seek: Option<At<Offset>>,
    #[darling(multiple)]
    pub filter: Vec<At<Filter>>,
    #[darling(multiple)]
    pub sink: Vec<At<Sink>>,
    #[darling(multiple)]
    pub on_gap: Vec<At<SinkHook>>,
    #[darling(multiple)]
    pub on_skipped: Vec<At<SinkHook>>,
    #[darling(multiple)]
    pub on_overlap: Vec<At<SinkHook>>,
    #[darling(multiple)]
    pub on_undelivered: Vec<At<SinkHook>>,
}

pub(crate) struct Flag;

pub(crate) enum Order {
    Big,
    Little,
    Native,
    Chosen(Box<Expr>),
}

pub(crate) enum Size {
    Of(Expr),
    Prefix(Number),
}

/// A number that is read and not stored: a length or a tag.
pub(crate) struct Number {
    pub ty: Type,
    /// How a bit stream reads it, if not by its type.
    pub form: Option<At<StreamForm>>,
}

pub(crate) enum StreamForm {
    Bits(Box<Expr>),
    Golomb,
}

pub(crate) struct Window {
    pub size: Size,
    pub rest: Rest,
    /// The prefix counts its own bytes.
    pub is_inclusive: bool,
}

/// What becomes of the part of a window that the field does not read.
pub(crate) enum Rest {
    Refused,
    /// With the byte that a run drops at its end, if one is given.
    Padded(Option<Box<Expr>>),
    ZeroExtended,
}

pub(crate) struct Checksum {
    pub algorithm: Expr,
    pub from: Option<syn::Member>,
    pub to: Option<syn::Member>,
    pub first: Option<Expr>,
    pub then: Option<Expr>,
    pub unless: Option<Expr>,
}

#[derive(Default)]
pub(crate) struct Synchronize {
    pub after: Option<Token>,
    pub within: Option<Expr>,
}

/// The attributes in `#[each(…)]`, as they are written and once they are read.
pub(crate) struct Each {
    pub written: Vec<syn::Meta>,
    pub attributes: Box<Attributes>,
}

pub(crate) enum Charset {
    Latin1,
    Utf16,
    Lossy,
    Encoding(Box<Expr>),
}

#[allow(clippy::large_enum_variant, reason = "the large variant is the usual one")]
pub(crate) enum Count {
    Exactly(Size),
    Range { least: Option<Box<Expr>>, most: Option<Box<Expr>>, inclusive: bool },
}

pub(crate) enum Until {
    Token(Token),
    /// A delimiter known at run time.
    Delimiter(Expr),
    Element(Hook),
}

pub(crate) struct Token {
    pub kind: TokenKind,
    /// As written, which among a user's own symbols is a pattern.
    pub source: TokenStream,
    /// What an encoder writes for a regex that stores nothing.
    pub spelling: Option<At<Vec<u8>>>,
    pub span: Span,
}

pub(crate) enum TokenKind {
    Bytes(Vec<u8>),
    Nocase(Vec<u8>),
    /// Its width in bytes is that of its suffix, if it has one.
    Number {
        value: i128,
        width: Option<u8>,
    },
    Regex {
        pattern: String,
        shortest: bool,
    },
    End,
    Constant,
    /// Bytes that are known at run time.
    Exactly(Box<Expr>),
    /// Anything else, which can only be a pattern for a user's own symbols.
    Pattern,
}

pub(crate) struct Regex(pub Token);

pub(crate) struct Case {
    pub pattern: Pat,
    pub guard: Option<Expr>,
}

pub(crate) struct Radix(pub u8);

pub(crate) enum Bits {
    /// A width, or in a `#[bitfield]` the index of one bit.
    Number(u32),
    /// The first and the last bit.
    Range(u32, u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BitOrder {
    Msb0,
    Lsb0,
}

pub(crate) struct Conversion {
    pub raw: Type,
    /// `None` for `From` or `TryFrom`.
    pub function: Option<Hook>,
}

pub(crate) struct Requirement {
    pub condition: Expr,
    pub message: Option<Expr>,
    /// Those for the message, which is then a format string.
    pub arguments: Vec<Expr>,
}

pub(crate) struct When {
    pub condition: Expr,
    pub otherwise: Option<Expr>,
}

pub(crate) struct Var(pub Option<Expr>);

pub(crate) struct Params(pub Vec<Param>);

pub(crate) struct Param {
    pub name: Ident,
    pub ty: Type,
}

pub(crate) struct Args(pub Vec<Expr>);

pub(crate) enum Choice {
    Tag(Number),
    Selector(Type),
    Lookahead,
    First,
    Longest,
    Any,
}

pub(crate) enum Guard {
    Token(Token),
    Unit(Type),
}

pub(crate) struct Scan {
    pub back: Option<Expr>,
}

#[derive(Default)]
pub(crate) struct Catch {
    pub kind: Option<Pat>,
    pub thru: Option<Token>,
}

#[derive(Clone)]
pub(crate) enum Hook {
    Closure(Box<ExprClosure>),
    Statements(Vec<Stmt>),
}

pub(crate) struct Offset {
    pub anchor: Anchor,
    pub distance: Expr,
    /// The `Span` that it counts from, in place of the anchor.
    pub within: Option<Box<Expr>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Origin,
    End,
}

pub(crate) struct Filter {
    pub expression: Expr,
    pub ty: Type,
    /// It is `&mut PLACE`, and outlives the field.
    pub is_lent: bool,
}

pub(crate) struct Sink {
    pub place: Expr,
    pub seq: Option<Expr>,
}

/// A hook by which a unit hears of trouble in its sink. Its closure may have several arguments.
pub(crate) struct SinkHook(pub Hook);
