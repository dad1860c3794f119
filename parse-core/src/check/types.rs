//! Field types that are wrong as they are spelled. Behind an alias the compiler finds the same faults, in more words.

use quote::ToTokens;
use syn::{GenericArgument, PathArguments, PathSegment, Type};

use crate::Errors;
use crate::grammar::{Field, Leaf, Spelled, Symbol, Unit, ungrouped};

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    if unit.incomplete || unit.is_converted() || unit.settings.own.is_some() {
        return;
    }
    for variant in &unit.variants {
        for field in &variant.fields {
            let recursion = || blank_recurses(unit, field).filter(|_| variant.blank);
            let misuse = || cannot_catch(field).or_else(|| cannot_read(unit, field));
            if let Some(message) = is_a_trait(field).or_else(misuse).or_else(recursion) {
                errors.on(&field.ty, message);
            }
        }
    }
}

fn last_segment(ty: &Type) -> Option<&PathSegment> {
    let Type::Path(path) = ungrouped(ty) else { return None };
    path.path.segments.last()
}

/// The `T` of a `Name<T, …>`.
fn inside<'t>(ty: &'t Type, name: &str) -> Option<&'t Type> {
    let PathArguments::AngleBracketed(list) = &last_segment(ty).filter(|last| last.ident == name)?.arguments else {
        return None;
    };
    if let GenericArgument::Type(inner) = list.args.first()? { Some(inner) } else { None }
}

fn is_named(ty: &Type, name: &str) -> bool {
    matches!(ungrouped(ty), Type::Path(path) if path.path.is_ident(name))
}

fn is_a_trait(field: &Field) -> Option<String> {
    matches!(ungrouped(&field.ty), Type::TraitObject(_) | Type::ImplTrait(_))
        .then(|| "a trait is no type to parse: write a concrete type, or a type parameter of the item".into())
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
    if attributes.computes() || attributes.bits.is_some() || !matches!(unit.settings.symbol, Symbol::Byte) {
        return None;
    }
    let item = inside(ty, "Vec");
    match attributes.leaf() {
        Leaf::Typed if ["usize", "isize"].iter().any(|name| is_named(item.unwrap_or(ty), name)) => Some(format!(
            "`{}` has no fixed size: write a type such as `u32`, or convert one with `#[convert]`",
            item.unwrap_or(ty).to_token_stream()
        )),
        Leaf::Token(_) | Leaf::Until(..) | Leaf::Pieces if !attributes.repeats() => {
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
    let boxed = inside(ty, "Box").filter(|_| !attributes.computes())?;
    (is_named(boxed, "Self") || is_named(boxed, &unit.label())).then(|| {
        if unit.is_enum() {
            "the blank variant cannot hold its own enum: move `#[blank]` to a variant that ends".into()
        } else {
            format!("every `{}` would hold another, without end: write `Option<Box<…>>` or `Vec<…>`", unit.label())
        }
    })
}
