//! The attributes of an item, variant or field, with their arguments typed.

use std::ops::Deref;

use darling::FromMeta;
use proc_macro2::{Span, TokenStream};
use syn::{Expr, ExprClosure, Ident, Pat, Stmt, Type};

use super::Leaf;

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
    pub size: Option<At<Size>>,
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
    pub blank: Option<At<Flag>>,
    #[darling(multiple)]
    pub ahead: Vec<At<Guard>>,
    #[darling(multiple)]
    pub not: Vec<At<Guard>>,
    pub peek: Option<At<Flag>>,
    pub scan: Option<At<Scan>>,
    pub catch: Option<At<Catch>>,
    pub synchronize: Option<At<Flag>>,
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
    Prefix(Type),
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
    Tag(Type),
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

pub(crate) enum Hook {
    Closure(Box<ExprClosure>),
    Statements(Vec<Stmt>),
}

pub(crate) struct Offset {
    pub anchor: Anchor,
    pub distance: Expr,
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
}

pub(crate) struct Sink {
    pub place: Expr,
    pub seq: Option<Expr>,
}

/// A hook by which a unit hears of trouble in its sink. Its closure may have several arguments.
pub(crate) struct SinkHook(pub Hook);

/// The attribute for one kind of trouble, its hooks, and the names of their arguments.
type SinkHooks<'a> = (&'static str, &'a [At<SinkHook>], &'static [&'static str]);

impl Attributes {
    pub fn sink_hooks(&self) -> [SinkHooks<'_>; 4] {
        [
            ("on_gap", &self.on_gap, &["seq", "len"]),
            ("on_skipped", &self.on_skipped, &["seq"]),
            ("on_overlap", &self.on_overlap, &["seq", "old", "new"]),
            ("on_undelivered", &self.on_undelivered, &["seq", "data"]),
        ]
    }

    /// Where the attribute of this name stands, if it is there.
    pub fn find(&self, name: &str) -> Option<Span> {
        self.written.iter().find(|written| *written == name).map(Ident::span)
    }

    pub fn has_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.find(name).is_some())
    }

    pub fn has_only(&self, names: &[&str]) -> bool {
        self.written.iter().all(|written| names.iter().any(|name| written == name))
    }

    /// The conversion, and whether it may fail.
    pub fn conversion(&self) -> Option<(&At<Conversion>, bool)> {
        self.convert
            .as_ref()
            .map(|convert| (convert, false))
            .or(self.try_convert.as_ref().map(|convert| (convert, true)))
    }

    /// The ending, and whether it is stored.
    pub fn ending(&self) -> Option<(&At<Until>, bool)> {
        self.until.as_ref().map(|until| (until, false)).or(self.until_including.as_ref().map(|until| (until, true)))
    }

    /// The closure that ends a repetition, and whether its element is stored.
    pub fn last_element(&self) -> Option<(&Hook, bool)> {
        self.ending().and_then(|(until, including)| match &until.value {
            Until::Element(test) => Some((test, including)),
            Until::Token(_) | Until::Delimiter(_) => None,
        })
    }

    pub fn leaf(&self) -> Leaf<'_> {
        let token = self.literal.as_deref().or(self.regex.as_ref().map(|regex| &regex.0));
        match (token, self.ending(), &self.radix) {
            (Some(token), ..) => Leaf::Token(token),
            (_, Some((until, including)), _) if self.last_element().is_none() => Leaf::Until(until, including),
            (.., Some(radix)) => Leaf::Digits(radix.0),
            _ if !self.chunked.is_empty() || !self.sink.is_empty() => Leaf::Pieces,
            _ => Leaf::Typed,
        }
    }

    /// An attribute says that the field is a repetition.
    pub fn repeats(&self) -> bool {
        let counts_elements = self.count.is_some() && !matches!(self.leaf(), Leaf::Pieces);
        let tokens_to_end = self.eod.is_some() && self.size.is_none() && matches!(self.leaf(), Leaf::Token(_));
        counts_elements
            || tokens_to_end
            || self.lists_runs
            || self.last_element().is_some()
            || self.has_any(&["take_while", "separator", "foreach"])
    }

    /// The field's own type is not parsed.
    pub fn computes(&self) -> bool {
        self.has_any(&["convert", "try_convert", "value", "var"])
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        let lists =
            self.prefix.iter().chain(&self.suffix).chain(&self.ignoring).chain(&self.literal).chain(&self.separator);
        let until = self.until.iter().chain(&self.until_including).filter_map(|until| match &until.value {
            Until::Token(token) => Some(token),
            Until::Delimiter(_) | Until::Element(_) => None,
        });
        let guards = self.ahead.iter().chain(&self.not).filter_map(|guard| match &guard.value {
            Guard::Token(token) => Some(token),
            Guard::Unit(_) => None,
        });
        let thru = self.catch.iter().filter_map(|catch| catch.thru.as_ref());
        lists.map(Deref::deref).chain(self.regex.iter().map(|regex| &regex.0)).chain(until).chain(guards).chain(thru)
    }
}

impl Token {
    /// What error messages call it.
    pub fn text(&self) -> String {
        super::spelling::as_written(&self.source)
    }
}

impl Case {
    pub fn text(&self) -> String {
        super::spelling::as_written(&quote::ToTokens::to_token_stream(&self.pattern))
    }

    /// With its guard.
    pub fn whole_text(&self) -> String {
        let guard = self.guard.as_ref().map(|guard| super::spelling::as_written(&quote::quote!(#guard)));
        guard.map_or_else(|| self.text(), |guard| format!("{} if {guard}", self.text()))
    }
}

impl Requirement {
    pub fn text(&self) -> String {
        super::spelling::as_written(&quote::ToTokens::to_token_stream(&self.condition))
    }
}

impl Param {
    /// Whether it is or holds a reference of no named lifetime, so that no state can keep it.
    pub fn borrows(ty: &Type) -> bool {
        Self::reference(ty).is_some() || super::spelling::inner_reference(ty).is_some()
    }

    /// Whether it holds such a reference that is mutable, so that it cannot be cloned either.
    pub fn holds_mutable(ty: &Type) -> bool {
        Self::reference(ty).is_none() && super::spelling::inner_reference(ty) == Some(true)
    }

    /// Whether it is a reference, and if so whether a mutable one.
    pub fn reference(ty: &Type) -> Option<bool> {
        match super::ungrouped(ty) {
            Type::Reference(reference) => Some(reference.mutability.is_some()),
            _ => None,
        }
    }
}
