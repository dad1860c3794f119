//! Fields that keep none of what they read.

use syn::{GenericArgument, PathArguments, Type};

use crate::model::{Extent, Field, Follow, Layer, Terminal, Variant, ungrouped};

pub(crate) enum Dropped<'a> {
    Bytes,
    Elements(&'a Type),
}

/// The name of a type, and its first type argument.
fn parts(ty: &Type) -> Option<(String, Option<&Type>)> {
    let Type::Path(path) = ungrouped(ty) else { return None };
    let segment = path.path.segments.last()?;
    let argument = match &segment.arguments {
        PathArguments::AngleBracketed(list) => list.args.first(),
        _ => None,
    };
    Some((
        segment.ident.to_string(),
        if let Some(GenericArgument::Type(inner)) = argument { Some(inner) } else { None },
    ))
}

/// What the field drops, if it is spelled as a `Span`, a `Discard` or a `()` that takes a run. That says what
/// `#[encode(value = …)]` gives for it, and that `#[encode(skip)]` leaves it empty.
pub(crate) fn dropped_type<'a>(field: &Field<'_>, variant: &Variant<'a>) -> Option<Dropped<'a>> {
    if field.node.layers().any(|layer| matches!(layer, Layer::Convert(_) | Layer::Seek(_))) {
        return None;
    }
    let takes_run = match field.node.terminal() {
        Terminal::Run(run) => !matches!(run.extent, Extent::Token(_)),
        Terminal::Typed(typed) => typed.is_counted || matches!(typed.follow, Follow::WindowEnd),
        Terminal::ByStore { .. } => true,
        Terminal::Computed { .. } => return None,
        _ => false,
    };
    let mut ty = variant.fields[field.index].ty;
    while let Some((name, argument)) = parts(ty) {
        match (&*name, argument) {
            ("Option" | "Result", Some(inner)) => ty = inner,
            ("Span", None) => return Some(Dropped::Bytes),
            ("Discard", Some(element)) => return Some(Dropped::Elements(element)),
            _ => return None,
        }
    }
    (takes_run && matches!(ungrouped(ty), Type::Tuple(tuple) if tuple.elems.is_empty())).then_some(Dropped::Bytes)
}
