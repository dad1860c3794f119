//! `#[unit(…)]`.

use proc_macro2::TokenTree;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{DeriveInput, Error, Expr, Ident, Result, Token, Type};

use super::arguments::{concrete, one_of};
use crate::Errors;
use crate::syntax::{At, Own, Settings, Symbol, ungrouped};

const KEYS: &[&str] = &[
    "description",
    "mime_type",
    "port",
    "context",
    "symbol",
    "origin",
    "bits",
    "filter",
    "snapshot",
    "diagram",
    "crate",
    "leaf",
    "store",
    "collection",
];

pub(super) fn settings(item: &DeriveInput, errors: &mut Errors) -> Settings {
    let mut settings = Settings {
        runtime: syn::parse_quote!(::parse_runtime),
        description: None,
        mime_types: Vec::new(),
        ports: Vec::new(),
        context: None,
        symbol: Symbol::Byte,
        origin: false,
        bits: None,
        filter: None,
        snapshot: None,
        diagram: None,
        own: None,
    };
    let mut seen = Vec::new();
    for attribute in item.attrs.iter().filter(|attribute| attribute.path().is_ident("unit")) {
        let read = attribute.parse_args_with(|input: ParseStream<'_>| {
            while !input.is_empty() {
                if let Err(error) = setting(input, item, &mut settings, &mut seen) {
                    errors.0.push(error.into());
                    skip_setting(input)?;
                }
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(())
        });
        errors.0.extend(read.err().map(Into::into));
    }
    settings
}

/// Goes to the comma before the next setting, past any in a type's arguments.
fn skip_setting(input: ParseStream<'_>) -> Result<()> {
    let mut depth = 0_usize;
    while !input.is_empty() && (depth > 0 || !input.peek(Token![,])) {
        match input.parse()? {
            TokenTree::Punct(bracket) if bracket.as_char() == '<' => depth += 1,
            TokenTree::Punct(bracket) if bracket.as_char() == '>' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn setting(
    input: ParseStream<'_>,
    item: &DeriveInput,
    settings: &mut Settings,
    seen: &mut Vec<&'static str>,
) -> Result<()> {
    let name = input.call(Ident::parse_any)?;
    let key = one_of(&name, KEYS)
        .map_err(|error| Error::new(name.span(), format!("{error}: `#[unit]` takes {}", KEYS.join(", "))))?;
    if seen.contains(&key) && !matches!(key, "mime_type" | "port") {
        return Err(Error::new(name.span(), format!("`{key}` is given twice: remove one")));
    }
    seen.push(key);
    let own = [("leaf", Own::Leaf), ("store", Own::Store), ("collection", Own::Collection)];
    if let Some(&(_, value)) = own.iter().find(|(name, _)| *name == key) {
        return match settings.own.replace(At { value, span: name.span() }) {
            Some(_) => Err(Error::new(name.span(), "a type is one of `leaf`, `store` and `collection`: remove one")),
            None => Ok(()),
        };
    }
    if key == "filter" {
        settings.filter = Some(name.span());
        return Ok(());
    }
    if key == "snapshot" {
        settings.snapshot = Some(At {
            value: super::digest::declaration(&super::encoding::without_spellings(item)),
            span: name.span(),
        });
        return Ok(());
    }
    if key == "diagram" {
        settings.diagram = Some(name.span());
        return Ok(());
    }
    if key == "bits" {
        settings.bits = Some(name.span());
        return Ok(());
    }
    if key == "origin" {
        settings.origin = true;
        return Ok(());
    }
    input
        .parse::<Token![=]>()
        .map_err(|_| Error::new(name.span(), format!("`{key}` needs a value: write `{key} = …`")))?;
    match key {
        "description" => settings.description = Some(input.parse()?),
        "mime_type" => settings.mime_types.extend(one_or_many(input.parse()?)),
        "port" => settings.ports.extend(one_or_many(input.parse()?)),
        "context" => settings.context = Some(concrete(input.parse()?)?),
        "symbol" => settings.symbol = symbol(concrete(input.parse()?)?),
        _ => settings.runtime = input.parse()?,
    }
    Ok(())
}

/// The values of `port = 53` or `port = [53, 5353]`.
fn one_or_many(value: Expr) -> Vec<Expr> {
    match super::token::ungrouped(&value) {
        Expr::Array(list) => list.elems.iter().cloned().collect(),
        _ => vec![value],
    }
}

fn symbol(ty: Type) -> Symbol {
    match ungrouped(&ty) {
        Type::Path(name) if name.path.is_ident("u8") => Symbol::Byte,
        Type::Path(name) if name.path.is_ident("char") => Symbol::Char,
        _ => Symbol::Other(Box::new(ty)),
    }
}
