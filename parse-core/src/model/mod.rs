//! The typed tree between attributes and tokens.
//!
//! `lower` makes it from an item that has passed `check`, and is the one place that knows how attributes nest.
//! Back ends see only this tree. The arguments in it (expressions, hooks, tokens, patterns) are those of `syntax`.

mod arguments;
mod bits;
mod checksum;
mod lower;
mod node;
mod repetition;
mod run;
mod sequence;
mod target;
mod walk;

use std::rc::Rc;

use proc_macro2::Span;
use quote::ToTokens;
use syn::{Expr, Generics, Ident, Member as FieldName, Type};

pub(crate) use crate::syntax::read::digest::{CRC as DIGEST, Declaration};
pub(crate) use crate::syntax::{
    Anchor, At, BitOrder, Case, Charset, Hook, Mention, NumberForm, Offset, Order, Own, Param, Requirement, Settings,
    Sink, Spelled, Symbol, Token, TokenKind, as_written, bitfield_width, is_text_pattern, mentions, mentions_name,
    ungrouped,
};
pub(crate) use crate::syntax::{Encoding, Encodings, Source};
pub(crate) use arguments::*;
pub(crate) use bits::*;
pub(crate) use checksum::*;
pub(crate) use lower::{borrows_context, header, lower};
pub(crate) use node::*;
pub(crate) use repetition::*;
pub(crate) use run::*;
pub(crate) use sequence::*;
pub(crate) use target::{Call, Gate, GateId, Holder, Target, TypeName};
pub(crate) use walk::Contents;

/// What a unit shows to its callers. An item with errors has one too.
pub(crate) struct Header<'a> {
    pub name: &'a Ident,
    pub generics: &'a Generics,
    pub settings: &'a Settings,
    pub params: &'a [Param],
    pub selector: Option<&'a Type>,
    /// A stream of it goes on after a failure.
    pub synchronizes: bool,
    pub sink_hooks: Vec<SinkHooks<'a>>,
    /// A value of a user's own symbol type that the item's patterns spell out, so that it need not have `Default`.
    pub sample_symbol: Option<Expr>,
}

/// The hooks by which a unit hears of one kind of trouble in the sink that it is connected to.
pub(crate) struct SinkHooks<'a> {
    /// The variant of the runtime's `Event`.
    pub event: &'static str,
    pub arguments: &'static [&'static str],
    pub hooks: Vec<&'a Hook>,
}

pub(crate) struct Unit<'a> {
    pub header: &'a Header<'a>,
    /// The type as it is declared. A struct has one variant, with no name.
    pub variants: Vec<Variant<'a>>,
    pub blank: Blank,
    /// All that it reads.
    pub body: Rc<Node<'a>>,
    pub lifecycle: Lifecycle<'a>,
    /// By `TokenId`.
    pub tokens: Vec<TokenUse<'a>>,
    /// Every token of the item in the order of its attributes, which is the order that a snapshot hashes them in.
    pub written_tokens: Vec<&'a Token>,
    /// By `SetId`.
    pub symbol_sets: Vec<SymbolSet<'a>>,
    /// By `Part`.
    pub parts: Vec<Rc<Node<'a>>>,
    /// The tokens of `Marker::Blanks`.
    pub ignored: Vec<(TokenId, Part)>,
    /// By `BitSetId`.
    pub bit_sets: Vec<BitSet<'a>>,
    /// By `SumId`.
    pub sums: Vec<Sum<'a>>,
    /// What the item's `#[synchronize]` says.
    pub search: SearchRules<'a>,
    pub obligations: Vec<Obligation<'a>>,
    /// By `GateId`.
    pub gates: Vec<Gate>,
    pub bounds: Vec<Bound<'a>>,
}

pub(crate) struct Variant<'a> {
    pub name: Option<&'a Ident>,
    /// `Unit` or `Unit.Variant`, as error paths have it.
    pub site: String,
    pub discriminant: Option<&'a Expr>,
    pub fields: Vec<Declared<'a>>,
}

/// A field of the Rust type.
pub(crate) struct Declared<'a> {
    pub name: &'a FieldName,
    pub label: String,
    pub ty: &'a Type,
    pub target: Rc<Target>,
    pub storage: Storage,
    /// Its `#[blank(…)]`, which stands in place of the blank that `storage` gives.
    pub blank: Option<&'a Expr>,
    /// The value that a `#[var(…)]` starts with.
    pub initial: Option<&'a Expr>,
    /// It is a `#[var]`, which only hooks change.
    pub is_variable: bool,
    /// It is a `#[var]` whose type only the compiler can tell from a sink.
    pub may_be_sink: bool,
}

/// Where a field's blank comes from.
#[derive(Clone)]
pub(crate) enum Storage {
    /// Its type is a field type, with a blank and a reset of its own.
    Parsed,
    /// Its value is made from something else, so its type need only have a default.
    Made,
    /// A `Result` whose blank is `Ok` of a blank `inner`.
    Caught { inner: Rc<Target>, is_parsed: bool },
    /// An `Option` of a `Result`.
    CaughtIfPresent,
}

/// The variant that parsing starts from, which must not hold the enum again.
#[derive(Clone, Copy)]
pub(crate) enum Blank {
    /// The user marked it, or the unit is converted and none of its fields is parsed.
    Given(usize),
    /// Its fields are spelled as types that hold no unit.
    Flat(usize),
    /// Only the facts of the fields' types can tell.
    Shallowest,
}

/// The code that runs before and after the body.
pub(crate) struct Lifecycle<'a> {
    pub on_init: &'a [At<Hook>],
    pub requirements: &'a [At<Requirement>],
    pub on_done: &'a [At<Hook>],
    pub on_error: &'a [At<Hook>],
}

#[derive(Clone, Copy)]
pub(crate) struct TokenId(pub usize);

pub(crate) struct TokenUse<'a> {
    pub token: &'a Token,
    /// The size of the integer that stores it, which a number with no suffix takes on.
    pub stored_width: Option<u8>,
}

#[derive(Clone, Copy)]
pub(crate) struct SetId(pub usize);

/// Patterns that make a token, if the type that they are for turns out to be one symbol.
pub(crate) struct SymbolSet<'a> {
    pub cases: Vec<Selection<'a>>,
    pub target: Rc<Target>,
    /// What a constant runs in place of the guard of the only case.
    pub constant_guard: Option<ConstantGuard>,
}

pub(crate) enum ConstantGuard {
    /// It is constant for any type that has its methods.
    OnTarget(Expr),
    /// It has numbers, and so is constant only for a `u8`, however the type is spelled.
    OnByte(Expr),
}

/// A node that look-ahead asks about by itself: an element, a suffix, what a search is for.
#[derive(Clone, Copy)]
pub(crate) struct Part(pub usize);

/// A rule that depends on other types, and so is left to the Rust compiler's constant evaluation.
pub(crate) struct Obligation<'a> {
    /// The field, as compile errors name it.
    pub name: String,
    pub span: Span,
    pub rule: Rule<'a>,
}

pub(crate) enum Rule<'a> {
    /// The node knows where it ends, and leaves something for `next`.
    Ends {
        node: Rc<Node<'a>>,
        next: String,
        follow: Follow,
    },
    /// A target of a fixed size is as wide as the token; `None` is a run of any length.
    Holds {
        target: Rc<Target>,
        token: Option<TokenId>,
    },
    /// The target has many elements, and is an array only if its length does not end the repetition.
    Repeats {
        target: Rc<Target>,
        may_be_array: bool,
    },
    /// The target has a capacity to be cut at.
    Truncates(Rc<Target>),
    /// The node holds no reference, since it reads the output of a filter.
    Owns(Rc<Node<'a>>),
    HoldsBits {
        target: Rc<Target>,
        width: u32,
    },
    /// What follows an `#[eod]` field has a constant size.
    Trails(Follow),
    /// The target is no array, since its group was laid out as if it were one value.
    IsOneValue(Rc<Target>),
    /// The bits of a group end at a byte.
    FillsBytes(BitOffset),
    /// A checksum's range starts or ends at a byte.
    SumAtByte(BitOffset),
    /// The algorithm can take `first` at the end of the range.
    TakesFirstLate(SumId),
    /// The units in a bit stream have its order.
    BitOrderAgrees(Rc<Node<'a>>, BitOrder),
    /// The target owns text that a `#[charset]` decodes.
    Decodes(Rc<Target>),
    /// The delimiter of UTF-16 text is not half a code unit.
    IsCodeUnits(TokenId),
    /// The target is an `Option` or a collection.
    Backtracks(Rc<Target>),
    /// `#[synchronize]` is for the target's elements.
    SynchronizesList(Rc<Target>, IsList),
}

/// What the impls ask of a type that depends on the item's type parameters.
pub(crate) struct Bound<'a> {
    pub ty: std::borrow::Cow<'a, Type>,
    pub usage: Usage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usage {
    /// It is not parsed, and starts from its default.
    Made,
    Parsed,
    Counted,
    Stored,
    /// Beside `Parsed`: its `padded = BYTE` is dropped if it keeps a run, which takes this bound to find out.
    Padded,
    Digits,
    Bits,
    Golomb,
    /// It is parsed as a length, which `Parsed` says too.
    Length,
}

impl Header<'_> {
    pub fn label(&self) -> String {
        crate::syntax::plain_name(self.name)
    }

    pub fn has_own_symbols(&self) -> bool {
        matches!(self.settings.symbol, Symbol::Other(_))
    }

    pub fn reads_bytes(&self) -> bool {
        matches!(self.settings.symbol, Symbol::Byte)
    }

    pub fn is_bit_stream(&self) -> bool {
        self.settings.bits.is_some()
    }

    /// Whether the tokens name a type or const parameter of the item.
    pub fn is_generic(&self, tokens: impl ToTokens) -> bool {
        mentions_name(tokens.into_token_stream(), &|name| {
            self.generics.type_params().any(|param| param.ident == *name)
                || self.generics.const_params().any(|param| param.ident == *name)
                || (name == "Self" && self.has_generics())
        })
    }

    /// Whether the item has type or const parameters.
    pub fn has_generics(&self) -> bool {
        self.generics.type_params().next().is_some() || self.generics.const_params().next().is_some()
    }

    pub fn param(&self, expression: &Expr) -> Option<&Param> {
        let Expr::Path(name) = expression else { return None };
        self.params.iter().find(|param| name.path.is_ident(&param.name))
    }

    /// The type parameters, and their associated types, that a type holds.
    pub fn held_parameters(&self, ty: &Type) -> Vec<Type> {
        lower::held_parameters(self.generics, ty)
    }
}

impl<'a> Unit<'a> {
    pub fn is_enum(&self) -> bool {
        self.variants.first().is_none_or(|variant| variant.name.is_some())
    }

    pub fn fields(&self) -> impl Iterator<Item = &Declared<'a>> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    pub fn token(&self, id: TokenId) -> &'a Token {
        self.tokens[id.0].token
    }

    /// How an enum picks its variant; `None` for a struct and for a converted item.
    pub fn choice(&self) -> Option<&Choice<'a>> {
        match self.body.terminal() {
            Terminal::Enum(choice) => Some(choice),
            _ => None,
        }
    }

    /// That of a struct, or one for each variant; none for a converted item.
    pub fn sequences(&self) -> Vec<&Sequence<'a>> {
        match self.body.terminal() {
            Terminal::Struct(sequence) => vec![sequence],
            Terminal::Enum(choice) => choice.arms.iter().map(|arm| &arm.sequence).collect(),
            _ => Vec::new(),
        }
    }

    pub fn is_converted(&self) -> bool {
        matches!(self.body.terminal(), Terminal::Converted { .. })
    }
}

impl Variant<'_> {
    pub fn position(&self, label: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.label == label)
    }

    /// `Unit` or `Unit::Variant`.
    pub fn path(&self) -> String {
        self.site.replace('.', "::")
    }
}

impl Lifecycle<'_> {
    pub fn has_hooks(&self) -> bool {
        !self.on_init.is_empty() || !self.on_done.is_empty() || !self.on_error.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_hooks() && self.requirements.is_empty()
    }
}
