//! One item with its attributes as they are written, and their arguments typed. Only `read` reads attributes.

mod attributes;
mod encoding;
mod mentions;
mod queries;
pub(crate) mod read;
mod spelling;

pub(crate) use attributes::*;
pub(crate) use encoding::{Encoding, Encodings, Inverse, Source, VariantEncoding};
pub(crate) use mentions::{Mention, mentions, mentions_name};
pub(crate) use spelling::{
    NO_TYPE, Spelled, as_written, bitfield_width, inside, integer_width, is_blank_pattern, is_text_pattern, is_trait,
    pattern_binds, ungrouped,
};

use proc_macro2::Span;
use syn::{Expr, Generics, Ident, Member, Path, Type};

pub(crate) struct Unit {
    pub name: Ident,
    pub generics: Generics,
    pub attributes: Attributes,
    pub settings: Settings,
    /// A struct has one, with no name.
    pub variants: Vec<Variant>,
    /// `None` for a struct.
    pub choice: Option<Choice>,
    /// Some attribute could not be read, so rules about what is missing would mislead.
    pub incomplete: bool,
}

/// What `#[unit(…)]` says.
pub(crate) struct Settings {
    pub runtime: Path,
    pub description: Option<Expr>,
    pub mime_types: Vec<Expr>,
    pub ports: Vec<Expr>,
    pub context: Option<Type>,
    pub symbol: Symbol,
    pub origin: bool,
    /// Where `bits` stands, which makes it a bit stream.
    pub bits: Option<Span>,
    /// Where `filter` stands.
    pub filter: Option<Span>,
    /// What goes into the fingerprint.
    pub snapshot: Option<At<read::digest::Declaration>>,
    /// Where `diagram` stands.
    pub diagram: Option<Span>,
    pub own: Option<At<Own>>,
}

pub(crate) enum Symbol {
    Byte,
    Char,
    Other(Box<Type>),
}

/// The trait by which a type parses itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Own {
    Leaf,
    Store,
    Collection,
}

pub(crate) struct Variant {
    pub name: Option<Ident>,
    pub attributes: Attributes,
    pub discriminant: Option<Expr>,
    /// It has `#[blank]` or `#[default]`.
    pub blank: bool,
    pub fields: Vec<Field>,
}

pub(crate) struct Field {
    pub member: Member,
    pub ty: Type,
    pub attributes: Attributes,
    pub span: Span,
}

/// What a field reads at its core, inside its windows and repetitions.
#[derive(Clone, Copy)]
pub(crate) enum Leaf<'a> {
    /// Whatever its type reads.
    Typed,
    Token(&'a Token),
    Until(&'a Until, bool),
    Digits(u8),
    Number(NumberForm<'a>),
    /// Bytes up to the end or the next token, piece by piece.
    Pieces,
}

/// How a number is read, if not by its type.
#[derive(Clone, Copy)]
pub(crate) enum NumberForm<'a> {
    Bytes(&'a Expr),
    /// In a bit stream.
    Bits(&'a Expr),
    Golomb,
}

impl Unit {
    pub fn label(&self) -> String {
        plain_name(&self.name)
    }

    pub fn is_enum(&self) -> bool {
        self.choice.is_some()
    }

    pub fn params(&self) -> &[Param] {
        self.attributes.params.as_ref().map_or(&[], |params| &params.0)
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    /// The attributes of the item, its variants and their fields.
    pub fn all_attributes(&self) -> impl Iterator<Item = &Attributes> {
        let variants = self.variants.iter().map(|variant| &variant.attributes);
        self.attributes.and_inner().chain(variants).chain(self.fields().flat_map(|field| field.attributes.and_inner()))
    }

    /// The item is made from another type, and its own fields are not parsed.
    pub fn is_converted(&self) -> bool {
        self.attributes.conversion().is_some()
    }

    /// `Unit` or `Unit.Variant`, as error paths have it.
    pub fn site(&self, variant: &Variant) -> String {
        variant.name.as_ref().map_or_else(|| self.label(), |name| format!("{}.{}", self.label(), plain_name(name)))
    }
}

impl Variant {
    pub fn span(&self) -> Span {
        self.name.as_ref().map_or_else(Span::call_site, Ident::span)
    }

    pub fn label(&self) -> String {
        self.name.as_ref().map(plain_name).unwrap_or_default()
    }

    pub fn position_of(&self, member: &Member) -> Option<usize> {
        self.fields.iter().position(|field| field.member == *member)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.label() == name)
    }
}

impl Field {
    pub fn label(&self) -> String {
        match &self.member {
            Member::Named(name) => plain_name(name),
            Member::Unnamed(index) => index.index.to_string(),
        }
    }
}

pub(crate) fn plain_name(name: &Ident) -> String {
    syn::ext::IdentExt::unraw(name).to_string()
}
