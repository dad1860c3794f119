//! The first stage, and the only one that reads attributes.

mod arguments;
mod attributes;
mod catalog;
pub(crate) mod digest;
pub(crate) mod encoding;
pub(crate) mod foreign;
mod options;
mod pipes;
mod settings;
mod token;

use darling::FromMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, Ident, Type};

use crate::Errors;
use crate::syntax::{At, Attributes, Choice, Field, Leaf, Number, Spelled, Unit, Variant, inside, integer_width};
use attributes::Reading;
use catalog::Place;

/// Reads as much as it can; what it cannot is left out and reported.
pub(crate) fn unit(item: &DeriveInput, errors: &mut Errors) -> Unit {
    let is_named = |attribute: &Attribute, name| attribute.path().is_ident(name);
    let converted =
        item.attrs.iter().any(|attribute| is_named(attribute, "convert") || is_named(attribute, "try_convert"));
    let place = match (converted, item.attrs.iter().any(|attribute| is_named(attribute, "frame"))) {
        (true, _) => Place::ConvertedItem,
        (false, true) => Place::FramedItem,
        (false, false) => Place::Item,
    };
    let mut setting_errors = Errors::default();
    let settings = settings::settings(item, &mut setting_errors);
    let reading = if settings.bits.is_some() { Reading::Bits } else { Reading::Symbols };
    let attributes = attributes::read(&item.attrs, place, reading, errors);
    errors.0.append(&mut setting_errors.0);
    let mut switches = item.attrs.iter().filter(|attribute| is_named(attribute, "switch"));
    let switch = switches.next();
    if let Some(second) = switches.next() {
        errors.on(second.path(), "`#[switch]` is given twice: remove one");
    }
    let bare =
        |fields| Variant { name: None, attributes: Attributes::default(), discriminant: None, blank: true, fields };
    let (variants, choice) = match &item.data {
        Data::Struct(data) => {
            if let Some(switch) = switch {
                errors.on(
                    switch.path(),
                    "a struct has no variants to choose from: move `#[switch]` to an enum, or to a field",
                );
            }
            (vec![bare(fields(&data.fields, reading, errors))], None)
        }
        Data::Enum(data) => {
            let mut variants: Vec<_> =
                data.variants.iter().map(|variant| self::variant(variant, reading, errors)).collect();
            number_on(&mut variants);
            let choice = match switch.map(|switch| At::<Choice>::from_meta(&switch.meta)) {
                Some(Ok(choice)) => choice.value,
                Some(Err(error)) => {
                    errors.0.push(error);
                    Choice::First
                }
                None => implied_choice(&item.attrs, &variants),
            };
            (variants, Some(choice))
        }
        Data::Union(data) => {
            errors.on(data.union_token, "a union cannot be a unit: write an enum");
            (vec![bare(Vec::new())], None)
        }
    };
    let incomplete = !errors.0.is_empty();
    Unit {
        name: item.ident.clone(),
        generics: item.generics.clone(),
        attributes,
        settings,
        variants,
        choice,
        incomplete,
    }
}

/// An enum with fields cannot be cast, so the discriminants that Rust counts on from the written ones are spelled out.
fn number_on(variants: &mut [Variant]) {
    let has_fields = variants.iter().any(|variant| !variant.fields.is_empty());
    if !has_fields || variants.iter().all(|variant| variant.discriminant.is_none()) {
        return;
    }
    let mut last: syn::Expr = syn::parse_quote!(0);
    let mut since = 0;
    for variant in variants {
        if let Some(written) = &variant.discriminant {
            last = written.clone();
            since = 0;
        } else if variant.attributes.case.is_none() {
            let since = proc_macro2::Literal::usize_unsuffixed(since);
            variant.discriminant = Some(syn::parse_quote!((#last) + #since));
        }
        since += 1;
    }
}

/// An enum with an integer `repr` and a number for each variant is chosen by that, unless its variants start with tokens.
fn implied_choice(attributes: &[Attribute], variants: &[Variant]) -> Choice {
    let hints = attributes.iter().filter(|attribute| attribute.path().is_ident("repr"));
    let hints = hints.filter_map(|attribute| attribute.meta.require_list().ok()).flat_map(|list| list.tokens.clone());
    let mut names = hints.filter_map(|hint| syn::parse2::<Ident>(hint.into()).ok());
    let has_token =
        |field: &Field| field.attributes.has_any(&["prefix", "literal", "regex", "radix", "matches", "ahead"]);
    let starts_with_tokens = variants
        .iter()
        .all(|variant| variant.attributes.case.is_some() || variant.fields.first().is_some_and(has_token));
    let is_number = |variant: &Variant| {
        let attributes = &variant.attributes;
        let is_numbered = variant.discriminant.is_some() && !starts_with_tokens;
        attributes.prefix.is_empty() && (variant.fields.is_empty() || attributes.case.is_some() || is_numbered)
    };
    match names.find(|name| integer_width(&name.to_string()).is_some()) {
        Some(integer) if variants.iter().all(is_number) => {
            Choice::Tag(Number { ty: syn::parse_quote!(#integer), form: None })
        }
        _ => Choice::Lookahead,
    }
}

fn variant(variant: &syn::Variant, reading: Reading, errors: &mut Errors) -> Variant {
    let attributes = attributes::read(&variant.attrs, Place::Variant, reading, errors);
    Variant {
        name: Some(variant.ident.clone()),
        blank: attributes.blank.is_some() || variant.attrs.iter().any(|attribute| attribute.path().is_ident("default")),
        attributes,
        discriminant: variant.discriminant.as_ref().map(|(_, value)| value.clone()),
        fields: fields(&variant.fields, reading, errors),
    }
}

fn fields(fields: &Fields, reading: Reading, errors: &mut Errors) -> Vec<Field> {
    let field = |(field, member): (&syn::Field, _)| Field {
        member,
        ty: Type::clone(&field.ty),
        attributes: attributes::read(&field.attrs, Place::Field, reading, errors),
        span: field.ident.as_ref().map_or_else(|| field.ty.span(), Ident::span),
    };
    fields.iter().zip(fields.members()).map(field).map(owning_static_cow).map(listing_runs).collect()
}

/// Such a field has no other meaning, as a list of strings cannot hold one run of bytes.
fn listing_runs(mut field: Field) -> Field {
    let parsed = field.attributes.conversion().map_or(&field.ty, |(conversion, _)| &conversion.raw);
    let element = inside(inside(parsed, "Option").unwrap_or(parsed), "Vec");
    let is_run = |element: &Type| matches!(Spelled::of(element), Spelled::Run | Spelled::Collection);
    let is_for_each = match field.attributes.leaf() {
        Leaf::Until(..) => true,
        Leaf::Pieces => !field.attributes.is_heard(),
        Leaf::Typed | Leaf::Token(_) | Leaf::Digits(_) | Leaf::Number(_) => false,
    };
    field.attributes.lists_runs = is_for_each && element.is_some_and(is_run);
    field
}

/// Input does not live for ever, so a `Cow<'static, _>` is made from its owned form.
fn owning_static_cow(mut field: Field) -> Field {
    let Type::Path(path) = crate::syntax::ungrouped(&field.ty) else { return field };
    let Some(last) = path.path.segments.last().filter(|last| last.ident == "Cow") else { return field };
    let syn::PathArguments::AngleBracketed(arguments) = &last.arguments else { return field };
    let raw = match arguments.args.iter().collect::<Vec<_>>()[..] {
        _ if field.attributes.computes() => return field,
        [syn::GenericArgument::Lifetime(lifetime), syn::GenericArgument::Type(held)] if lifetime.ident == "static" => {
            if matches!(held, Type::Slice(_)) {
                syn::parse_quote!(__rt::Vec<__rt::u8>)
            } else {
                syn::parse_quote!(__rt::String)
            }
        }
        _ => return field,
    };
    let (value, span) = (crate::syntax::Conversion { raw, function: None }, field.span);
    field.attributes.convert = Some(crate::syntax::At { value, span });
    field.attributes.written.push(Ident::new("convert", span));
    field
}
