//! What an item says about its grammar, for the fingerprint of a snapshot.
//!
//! The digest of format 2 follows the item's meaning. It leaves out the types of the fields, which the runtime
//! describes as the compiler has resolved them. It works on attributes in general, so a new one counts at once.

mod arguments;
mod canonical;
mod constants;
mod format_1;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Expr, Fields, Ident, Lit, Type};

use super::catalog;
use super::token::ungrouped;
use crate::syntax::{integer_width, mentions_name};
use arguments::{Argument, Value};
pub(crate) use constants::Constant;
use constants::{Constants, Surroundings};

pub(crate) static CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);

/// The settings that change nothing of what is parsed, and the two types that the runtime describes itself.
const NEUTRAL_SETTINGS: &[&str] =
    &["description", "mime_type", "port", "snapshot", "diagram", "crate", "context", "symbol"];

pub(crate) struct Declaration {
    /// The digest for format 1.
    pub written: u64,
    /// The digest for format 2.
    pub meaning: u64,
    /// The constants that the attributes name. Only the compiler knows their values.
    pub constants: Vec<Constant>,
    /// The types that the attributes name. Only the compiler knows what an alias stands for.
    pub types: Vec<Type>,
}

pub(super) fn declaration(item: &DeriveInput) -> Declaration {
    let mut reader = Reader { item, tag: None, constants: Constants::default(), types: Vec::new() };
    let meaning = canonical::digest(reader.item());
    Declaration { written: format_1::digest(item), meaning, constants: reader.constants.finish(), types: reader.types }
}

/// Writes an item in a form that is the same for all its spellings.
struct Reader<'a> {
    item: &'a DeriveInput,
    /// The type that a `#[case]` is matched against.
    tag: Option<Type>,
    constants: Constants,
    types: Vec<Type>,
}

impl Reader<'_> {
    fn item(&mut self) -> TokenStream {
        let item = self.item;
        let name = &item.ident;
        let body = match &item.data {
            Data::Struct(data) => {
                let attributes = self.attributes(&item.attrs, &data.fields, None);
                let fields = self.fields(&data.fields);
                quote!(#attributes #fields)
            }
            Data::Enum(data) => self.enumeration(data),
            Data::Union(_) => TokenStream::new(),
        };
        let settings = self.settings();
        quote!(#name #settings #body)
    }

    fn settings(&self) -> TokenStream {
        let attributes = self.item.attrs.iter().filter(|attribute| attribute.path().is_ident("unit"));
        let mut settings: Vec<_> = attributes.flat_map(|attribute| arguments::read("unit", attribute)).collect();
        settings.retain(|setting| !NEUTRAL_SETTINGS.contains(&&*setting.name()));
        settings.sort_by_key(Argument::name);
        canonical::arguments("unit", settings, &self.item.generics)
    }

    fn enumeration(&mut self, data: &syn::DataEnum) -> TokenStream {
        let item = self.item;
        let repr = integer_repr(&item.attrs);
        self.tag = repr.as_ref().map(|integer| syn::parse_quote!(#integer));
        let attributes = self.attributes(&item.attrs, &Fields::Unit, None);
        let mut tokens = quote!(enum (#repr) #attributes);
        let mut discriminant = Discriminant::default();
        for variant in &data.variants {
            if let Some((_, written)) = &variant.discriminant {
                discriminant = self.discriminant(written);
            }
            let name = &variant.ident;
            let is_blank =
                variant.attrs.iter().map(Attribute::path).any(|it| it.is_ident("blank") || it.is_ident("default"));
            let attributes = self.attributes(&variant.attrs, &variant.fields, None);
            let fields = self.fields(&variant.fields);
            let base = &discriminant.base;
            let offset = Literal::string(&discriminant.offset.to_string());
            tokens.extend(quote!({ #name #is_blank (#base) #offset #attributes #fields }));
            discriminant.offset = discriminant.offset.wrapping_add(1);
        }
        tokens
    }

    fn discriminant(&mut self, written: &Expr) -> Discriminant {
        if let Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) = ungrouped(written)
            && let Ok(offset) = number.base10_parse()
        {
            return Discriminant { base: TokenStream::new(), offset };
        }
        let arguments = vec![Argument { key: None, value: Value::Expression(written.clone()) }];
        self.constants.gather(
            "discriminant",
            &arguments,
            &Surroundings { item: self.item, fields: &Fields::Unit, matched: None },
        );
        Discriminant { base: canonical::arguments("discriminant", arguments, &self.item.generics), offset: 0 }
    }

    fn fields(&mut self, fields: &Fields) -> TokenStream {
        let field = |field: &syn::Field| {
            let name = &field.ident;
            let attributes = self.attributes(&field.attrs, fields, Some(&field.ty));
            quote!((#name #attributes))
        };
        fields.iter().map(field).collect()
    }

    /// `fields` are those that `self` has here, and `own_type` is the type of the field that has the attributes.
    fn attributes(&mut self, all: &[Attribute], fields: &Fields, own_type: Option<&Type>) -> TokenStream {
        let named =
            all.iter().filter_map(|attribute| Some((catalog::find(attribute.path().get_ident()?)?.name, attribute)));
        let mut named: Vec<_> = named.filter(|(name, _)| !matches!(*name, "unit" | "blank")).collect();
        // Only the order among those of one name matters, and a stable sort keeps that.
        named.sort_by_key(|(name, _)| *name);
        let is_converted = named.iter().any(|(name, _)| matches!(*name, "convert" | "try_convert"));
        let mut tokens = TokenStream::new();
        for (name, attribute) in named {
            let arguments = arguments::read(name, attribute);
            if let ("switch", None, [choice]) = (name, own_type, &arguments[..]) {
                match &choice.value {
                    Value::Type(tag) => self.tag = Some(tag.clone()),
                    // It is the default, unless a `#[repr]` gives the enum a tag.
                    _ if self.tag.is_none() && choice.name() == "lookahead" => continue,
                    _ => {}
                }
            }
            let matched = match name {
                "case" => self.tag.as_ref(),
                "matches" if !is_converted => own_type,
                _ => None,
            };
            self.constants.gather(name, &arguments, &Surroundings { item: self.item, fields, matched });
            let types = arguments.iter().filter_map(Argument::named_type);
            self.types.extend(types.filter(|ty| !mentions_name(ty.to_token_stream(), &|name| name == "_")).cloned());
            let arguments = canonical::arguments(name, arguments, &self.item.generics);
            tokens.extend(quote!([#name #arguments]));
        }
        tokens
    }
}

/// The last expression that was written for one, if that is no plain number, and the distance from that.
#[derive(Default)]
struct Discriminant {
    base: TokenStream,
    offset: i128,
}

/// The other hints of `#[repr]` concern memory alone.
fn integer_repr(attributes: &[Attribute]) -> Option<Ident> {
    let reprs = attributes.iter().filter(|attribute| attribute.path().is_ident("repr"));
    let hints = reprs.filter_map(|attribute| attribute.meta.require_list().ok()).flat_map(|list| list.tokens.clone());
    let mut names = hints.filter_map(|hint| syn::parse2::<Ident>(hint.into()).ok());
    names.find(|name| integer_width(&name.to_string()).is_some())
}
