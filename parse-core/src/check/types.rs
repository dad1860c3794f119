//! Field types that are wrong as they are spelled. Behind an alias the compiler finds the same faults, in more words.

use quote::ToTokens;
use syn::Type;

use crate::Errors;
use crate::syntax::{Field, Leaf, NO_TYPE, Spelled, Symbol, Unit, inside, is_trait, ungrouped};

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    for field in unit.fields().filter(|field| is_trait(&field.ty)) {
        errors.on(&field.ty, NO_TYPE);
    }
    if unit.incomplete || unit.is_converted() || unit.settings.own.is_some() {
        return;
    }
    for variant in &unit.variants {
        for field in &variant.fields {
            let recursion = || blank_recurses(unit, field).filter(|_| variant.blank);
            if let Some(message) = cannot_catch(field).or_else(|| cannot_read(unit, field)).or_else(recursion) {
                errors.on(&field.ty, message);
            }
        }
    }
}

fn is_named(ty: &Type, name: &str) -> bool {
    matches!(ungrouped(ty), Type::Path(path) if path.path.is_ident(name))
}

fn cannot_catch(Field { attributes, ty, .. }: &Field) -> Option<String> {
    attributes.catch.as_ref()?;
    let is_optional = attributes.when.as_ref().is_some_and(|when| when.otherwise.is_none());
    let is_known = |ty: &Type| Spelled::of(ty) != Spelled::Unknown;
    if !is_optional {
        return is_known(ty).then(|| "`#[catch]` stores an error: write `Result<…, parse_runtime::Error>`".into());
    }
    inside(ty, "Option").map_or_else(|| is_known(ty) || inside(ty, "Result").is_some(), is_known).then(|| {
        "`#[catch]` with `#[when]` stores an error or nothing: write `Option<Result<…, parse_runtime::Error>>`".into()
    })
}

fn cannot_read(unit: &Unit, Field { attributes, ty, .. }: &Field) -> Option<String> {
    if attributes.computes()
        || attributes.bits.is_some()
        || attributes.each.is_some()
        || !matches!(unit.settings.symbol, Symbol::Byte)
    {
        return None;
    }
    let item = inside(ty, "Vec");
    match attributes.leaf() {
        Leaf::Typed if ["usize", "isize"].iter().any(|name| is_named(item.unwrap_or(ty), name)) => Some(format!(
            "`{}` has no fixed size: write a type such as `u32`, or convert one with `#[convert]`",
            item.unwrap_or(ty).to_token_stream()
        )),
        _ if attributes.charset.is_some() && matches!(ungrouped(ty), Type::Reference(_)) => {
            Some("decoded text does not lie in the input: write `String`, `Cow<str>` or `heapless::String<N>`".into())
        }
        _ if is_named(item.unwrap_or(ty), "char") => Some(
            "`char` has no fixed size: write `u8`, or convert one with `#[convert(from = u8)]`; \
             for text that is made of `char`s, add `#[unit(symbol = char)]`"
                .into(),
        ),
        Leaf::Token(_) | Leaf::Until(..) | Leaf::Pieces if !attributes.repeats() && attributes.backtrack.is_none() => {
            item.filter(|item| Spelled::of(item) != Spelled::Unknown && !is_named(item, "u8")).map(|_| {
                "this field reads one run of bytes: write `Vec<u8>` or `String`, or make it a list with `#[count(..)]`"
                    .into()
            })
        }
        _ => None,
    }
}

/// Making a blank that holds a box of itself would never end.
fn blank_recurses(unit: &Unit, Field { attributes, ty, .. }: &Field) -> Option<String> {
    let boxed = inside(ty, "Box").filter(|_| !attributes.computes() && attributes.blank.is_none())?;
    (is_named(boxed, "Self") || is_named(boxed, &unit.label())).then(|| {
        if unit.is_enum() {
            "the blank variant cannot hold its own enum: move `#[blank]` to a variant that ends".into()
        } else {
            format!("every `{}` would hold another, without end: write `Option<Box<…>>` or `Vec<…>`", unit.label())
        }
    })
}
