//! How the fields use the item's type parameters.

use std::borrow::Cow;

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Generics, Type, TypeParamBound, TypePath, WherePredicate};

use crate::model::{Bound, Header, Usage};
use crate::syntax::{self, Attributes, Choice, Count, Guard, Leaf, NumberForm, Size, inside, ungrouped};

/// Whether it is `T` or `T::Name`.
pub(super) fn is_parameter(generics: &Generics, ty: &Type) -> bool {
    let Type::Path(path) = ungrouped(ty) else { return false };
    if let Some(owner) = &path.qself {
        return is_parameter(generics, &owner.ty);
    }
    let first = path.path.segments.first().filter(|_| path.path.leading_colon.is_none());
    first.is_some_and(|first| generics.type_params().any(|param| param.ident == first.ident))
}

/// The item says `where Path: Unit`, so that this type gets the bounds, and not the parameters in it.
fn is_bound_as_unit(generics: &Generics, path: &TypePath) -> bool {
    let text = |tokens: &dyn ToTokens| tokens.to_token_stream().to_string();
    let is_unit = |bound: &TypeParamBound| match bound {
        TypeParamBound::Trait(bound) => bound.path.segments.last().is_some_and(|last| last.ident == "Unit"),
        _ => false,
    };
    generics.where_clause.iter().flat_map(|clause| &clause.predicates).any(|predicate| match predicate {
        WherePredicate::Type(it) => it.bounds.iter().any(is_unit) && text(&it.bounded_ty) == text(path),
        _ => false,
    })
}

pub(in crate::model) fn held_parameters(generics: &Generics, ty: &Type) -> Vec<Type> {
    struct Finder<'g>(&'g Generics, Vec<Type>);

    impl VisitMut for Finder<'_> {
        fn visit_type_path_mut(&mut self, path: &mut TypePath) {
            let ty = Type::Path(path.clone());
            if is_parameter(self.0, &ty) || is_bound_as_unit(self.0, path) {
                self.1.push(ty);
            } else if path.path.segments.last().is_none_or(|last| last.ident != "PhantomData") {
                visit_mut::visit_type_path_mut(self, path);
            }
        }
    }

    let mut finder = Finder(generics, Vec::new());
    finder.visit_type_mut(&mut ty.clone());
    finder.1
}

pub(super) fn bounds<'a>(item: &'a syntax::Unit, header: &Header<'_>) -> Vec<Bound<'a>> {
    let generics = &item.generics;
    if generics.type_params().next().is_none() {
        return Vec::new();
    }
    let of_parameters = |ty: &Type, usage: Usage| {
        held_parameters(generics, ty).into_iter().map(move |ty| Bound { ty: Cow::Owned(ty), usage })
    };
    let mut bounds = Vec::new();
    for field in item.fields() {
        let attributes = &field.attributes;
        if !attributes.computes() && !attributes.converts_elements() && !item.is_converted() {
            // The error of a `#[catch]` is not parsed.
            let caught = inside(inside(&field.ty, "Option").unwrap_or(&field.ty), "Result");
            let parsed = caught.filter(|_| attributes.catch.is_some()).unwrap_or(&field.ty);
            bounds.extend(of_parameters(parsed, usage(generics, parsed, attributes)));
            bounds.extend(padded_parameter(generics, parsed, attributes));
        } else if header.is_generic(&field.ty) && attributes.catch.is_none() && attributes.blank.is_none() {
            bounds.push(Bound { ty: Cow::Borrowed(&field.ty), usage: Usage::Made });
        }
    }
    for attributes in item.all_attributes() {
        if let Some((conversion, _)) = attributes.conversion() {
            bounds.extend(of_parameters(&conversion.raw, usage(generics, &conversion.raw, attributes)));
            bounds.extend(padded_parameter(generics, &conversion.raw, attributes));
        }
        for ty in length_prefixes(attributes) {
            bounds.extend(of_parameters(ty, Usage::Parsed));
            if is_parameter(generics, ty) {
                bounds.push(Bound { ty: Cow::Borrowed(ty), usage: Usage::Length });
            }
        }
        for guard in attributes.ahead.iter().chain(&attributes.not) {
            if let Guard::Unit(ty) = &guard.value {
                bounds.extend(of_parameters(ty, Usage::Parsed));
            }
        }
    }
    if let Some(Choice::Tag(tag)) = &item.choice {
        bounds.extend(of_parameters(&tag.ty, Usage::Parsed));
    }
    bounds
}

/// The parameter that by itself fills a window with `padded = BYTE`, as the field or as each element.
fn padded_parameter<'a>(generics: &Generics, ty: &Type, attributes: &Attributes) -> Option<Bound<'a>> {
    let ty = inside(ty, "Option").unwrap_or(ty);
    let (ty, attributes) = match attributes.of_elements() {
        Some(each) => (held_parameters(generics, ty).pop().filter(|held| is_element_of(ty, held))?, each),
        None => (ty.clone(), attributes),
    };
    let is_padded_run = attributes.drops_padding() && matches!(attributes.leaf(), Leaf::Typed);
    (is_padded_run && is_parameter(generics, &ty)).then_some(Bound { ty: Cow::Owned(ty), usage: Usage::Padded })
}

/// Whether `list` is an array of `element`, or has that as its first argument.
fn is_element_of(list: &Type, element: &Type) -> bool {
    let first = match ungrouped(list) {
        Type::Array(array) => Some(&*array.elem),
        Type::Path(path) => path.path.segments.last().and_then(|last| inside(list, &last.ident.to_string())),
        _ => None,
    };
    first.is_some_and(|first| first.to_token_stream().to_string() == element.to_token_stream().to_string())
}

fn length_prefixes(attributes: &Attributes) -> impl Iterator<Item = &Type> {
    let count = match attributes.count.as_deref() {
        Some(Count::Exactly(count)) => Some(count),
        Some(Count::Range { .. }) | None => None,
    };
    attributes.size.iter().map(|window| &window.size).chain(count).filter_map(|length| match length {
        Size::Prefix(number) => Some(&number.ty),
        Size::Of(_) => None,
    })
}

fn usage(generics: &Generics, ty: &Type, attributes: &Attributes) -> Usage {
    let ty = inside(ty, "Option").unwrap_or(ty);
    match attributes.of_elements().unwrap_or(attributes).leaf() {
        Leaf::Number(NumberForm::Golomb) => Usage::Golomb,
        Leaf::Number(_) => Usage::Bits,
        _ if attributes.bits.is_some() => Usage::Bits,
        Leaf::Digits(_) => Usage::Digits,
        Leaf::Typed if attributes.count.is_some() && is_parameter(generics, ty) => Usage::Counted,
        Leaf::Typed => Usage::Parsed,
        Leaf::Token(_) | Leaf::Until(..) | Leaf::Pieces => Usage::Stored,
    }
}
