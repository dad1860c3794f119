//! Reading the attributes of one item, variant or field.

use darling::FromMeta;
use darling::ast::NestedMeta;
use syn::{Attribute, Ident, Meta};

use super::catalog::{self, Place};
use crate::Errors;
use crate::syntax::Attributes;

/// What a unit reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Symbols,
    Bits,
}

/// What `#[each(…)]` takes: the attributes from `skip` to the conversion, and those for one value.
const FOR_EACH: &[&str] = &[
    "skip",
    "align_to",
    "scan",
    "synchronize",
    "peek",
    "requires",
    "not",
    "ahead",
    "tap",
    "max_size",
    "prefix",
    "suffix",
    "size",
    "frame",
    "eod",
    "filter",
    "convert",
    "try_convert",
    "chunked",
    "sink",
    "truncate",
    "byte_order",
];

/// Those for one value, which mean the same in `#[each(…)]` as beside it.
const FOR_ONE_VALUE: &[&str] = &[
    "matches",
    "literal",
    "regex",
    "radix",
    "until",
    "until_including",
    "args",
    "switch",
    "bytes",
    "bits",
    "golomb",
    "charset",
];

fn is_one_of(meta: &Meta, names: &[&str]) -> bool {
    names.iter().any(|name| meta.path().is_ident(name))
}

/// Whether it is an `#[until]` with a closure, which is for the list.
fn ends_list(meta: &Meta) -> bool {
    is_one_of(meta, &["until", "until_including"])
        && meta.require_list().is_ok_and(|list| list.parse_args::<syn::ExprClosure>().is_ok())
}

pub(super) fn read(all: &[Attribute], place: Place, reading: Reading, errors: &mut Errors) -> Attributes {
    let all = all.iter().map(|attribute| &attribute.meta);
    let has_each = all.clone().any(|meta| meta.path().is_ident("each"));
    let (inner, own): (Vec<_>, Vec<_>) =
        all.partition(|meta| has_each && is_one_of(meta, FOR_ONE_VALUE) && !ends_list(meta));
    let mut attributes = read_list(own, place, reading, errors);
    if let Some(each) = &mut attributes.each {
        let each = &mut each.value;
        let is_allowed =
            |meta: &&Meta| (is_one_of(meta, FOR_EACH) || is_one_of(meta, FOR_ONE_VALUE)) && !ends_list(meta);
        for meta in each.written.iter().filter(|meta| !is_allowed(meta)) {
            errors.on(
                meta.path(),
                "this cannot be for each element: put it beside `#[each]`, or in a unit for the element",
            );
        }
        *each.attributes =
            read_list(each.written.iter().filter(is_allowed).chain(inner), Place::Field, reading, errors);
        // A search for the next good element is the list's.
        if let Some(at) = each.attributes.written.iter().position(|name| name == "synchronize") {
            attributes.written.push(each.attributes.written.remove(at));
            attributes.synchronize = each.attributes.synchronize.take();
        }
    }
    attributes
}

fn read_list<'a>(
    all: impl IntoIterator<Item = &'a Meta>,
    place: Place,
    reading: Reading,
    errors: &mut Errors,
) -> Attributes {
    let mut written = Vec::new();
    let mut list = Vec::new();
    for meta in all {
        let Some((name, entry)) = meta.path().get_ident().and_then(|name| Some((name, catalog::find(name)?))) else {
            continue;
        };
        if let Some(message) = entry.misplaced(place) {
            errors.on(name, message);
        } else if name != "unit" && (name != "switch" || place == Place::Field) {
            // Each is tried alone first, so that one bad attribute does not hide the rules for the others.
            let own = NestedMeta::Meta(in_stream_form(meta, reading));
            list.push(own.clone());
            let repeated = written.contains(name);
            match Attributes::from_list(if repeated { &list } else { &list[list.len() - 1..] }) {
                Ok(_) => written.push(name.clone()),
                Err(error) => {
                    list.pop();
                    // It is good by itself, so the fault is that it is repeated.
                    if repeated && Attributes::from_list(&[own]).is_ok() {
                        errors.on(name, format!("`#[{name}]` is given twice: remove one"));
                    } else {
                        errors.0.push(error);
                    }
                }
            }
        }
    }
    Attributes { written, ..Attributes::from_list(&list).unwrap_or_default() }
}

/// In a bit stream `#[bits]` has another syntax, and so another field of `Attributes`.
fn in_stream_form(meta: &Meta, reading: Reading) -> Meta {
    let mut meta = meta.clone();
    if let (Meta::List(list), Reading::Bits) = (&mut meta, reading)
        && let Some(name) = list.path.get_ident().filter(|name| *name == "bits" && !list.tokens.is_empty())
    {
        list.path = Ident::new("stream_bits", name.span()).into();
    }
    meta
}
