//! Which attributes of a field go together.

use syn::Type;

use crate::Errors;
use crate::syntax::{Attributes, Count, Hook, Leaf, Size, ungrouped};

/// At most one of each list may be there, for the reason given.
const RIVALS: &[(&[&str], &str)] = &[
    (&["convert", "try_convert"], "each make the value"),
    (&["until", "until_including"], "each say where the field ends"),
    (&["literal", "regex", "radix", "bytes", "golomb", "bits"], "each say what the field reads"),
    (&["charset", "radix", "bytes", "golomb", "bits"], "each say what the field's bytes are"),
    (&["size", "frame"], "each say where the field ends"),
    (&["backtrack", "synchronize"], "each say what follows a bad element"),
    (&["parse_from", "parse_at"], "each say where the field is read"),
    (&["parse_from", "peek"], "each leave the position where it was"),
    (&["parse_at", "peek"], "each leave the position where it was"),
    (&["count", "take_while"], "each say when the repetition ends"),
    (&["chunked", "radix"], "cannot both take the field's bytes"),
    (&["sink", "radix"], "cannot both take the field's bytes"),
    (&["scan", "synchronize"], "each search for the field"),
];

/// A field with the first attribute may have only these beside it.
const LONERS: &[(&str, &[&str], &str)] = &[
    ("var", &["blank"], "is state for hooks and reads nothing"),
    ("value", &["when", "requires", "hook", "catch", "blank", "commit"], "computes the field and reads nothing"),
    (
        "bits",
        &[
            "bit_order",
            "convert",
            "try_convert",
            "matches",
            "requires",
            "hook",
            "skip",
            "align_to",
            "prefix",
            "blank",
            "checksum",
            "commit",
        ],
        "takes a fixed place in a group of bits",
    ),
];

pub(super) fn attributes(attributes: &Attributes, errors: &mut Errors) {
    let is_alone = |name: &str| attributes.find(name).is_some() && (name != "bits" || attributes.bits.is_some());
    if let Some((loner, companions, reason)) = LONERS.iter().find(|(loner, ..)| is_alone(loner)) {
        for name in
            attributes.written.iter().filter(|name| *name != loner && !companions.iter().any(|other| *name == other))
        {
            errors.on(name, format!("`#[{loner}]` {reason}, so `#[{name}]` has no meaning beside it: remove one"));
        }
        return;
    }
    for (names, reason) in RIVALS {
        let mut found = attributes.written.iter().filter(|written| names.iter().any(|name| *written == name));
        if let Some(first) = found.next()
            && let Some(second) = found.find(|second| *second != first)
        {
            errors.on(second, format!("`#[{first}]` and `#[{second}]` {reason}: remove one"));
        }
    }
    endings_agree(attributes, errors);
    leaf_takes_its_attributes(attributes, errors);
    closures_take_their_argument(attributes, errors);
    raw_type_can_be_kept(attributes, errors);
}

/// A conversion's argument waits in the state, so only a reference to it may leave its lifetime out.
fn raw_type_can_be_kept(attributes: &Attributes, errors: &mut Errors) {
    let Some((conversion, _)) = attributes.conversion() else { return };
    let held =
        if let Type::Reference(reference) = ungrouped(&conversion.raw) { &reference.elem } else { &conversion.raw };
    if quote::ToTokens::to_token_stream(held).to_string().split([' ', ',', '<', '>', '&']).any(|word| word == "'_") {
        errors.on(
            held,
            "this borrows for no known lifetime: write `&str`, `&[u8]`, an owned type, or a lifetime of the item",
        );
    }
}

fn endings_agree(attributes: &Attributes, errors: &mut Errors) {
    let mut clash = |name: &str, message: &str| {
        if let Some(span) = attributes.find(name) {
            errors.at(span, message);
        }
    };
    if attributes.last_element().is_some() {
        clash(
            "count",
            "the closure of `#[until]` already ends the repetition: remove one, or stop early from `#[foreach]`",
        );
        clash("take_while", "the closure of `#[until]` already ends the repetition: remove one");
    }
    if !attributes.has_any(&["size", "frame"]) && matches!(attributes.count.as_deref(), Some(Count::Exactly(_))) {
        clash("eod", "`#[count]` already says where the field ends: remove `#[eod]`, or write `#[count(..=n)]`");
    }
    if attributes.size.is_some() && attributes.catch.as_ref().is_some_and(|catch| catch.thru.is_some()) {
        clash("catch", "with `#[size]` a failure skips the window: remove `thru`");
    }
    if attributes.bits.is_none() {
        clash("bit_order", "`#[bit_order]` needs `#[bits(…)]` on the same field: add that, or move it to the item");
    }
}

fn leaf_takes_its_attributes(attributes: &Attributes, errors: &mut Errors) {
    let mut refuse = |names: &[&str], message: &str| {
        for name in attributes.written.iter().filter(|written| names.iter().any(|name| *written == name)) {
            errors.on(name, format!("`#[{name}]` {message}"));
        }
    };
    let leaf = attributes.leaf();
    if !matches!(leaf, Leaf::Typed) {
        refuse(&["args", "switch"], "is for a unit, and this field reads text or bytes: remove it");
    }
    if attributes.ending().is_some() && attributes.last_element().is_none() {
        refuse(
            &["literal", "regex", "radix", "bytes", "golomb", "bits"],
            "ends by itself: write the delimiter as `#[suffix(…)]`",
        );
    }
    if attributes.is_heard() {
        refuse(
            &["bytes", "golomb", "bits"],
            "reads a number, and `#[chunked]` and `#[sink]` are for bytes: remove one",
        );
    }
    if matches!(attributes.count.as_deref(), Some(Count::Exactly(_))) {
        refuse(&["backtrack"], "cannot end a list that has an exact count: write `#[count(..=n)]`");
    }
    if matches!(leaf, Leaf::Pieces) && !attributes.lists_runs {
        refuse(
            &["take_while", "separator", "foreach"],
            "is for elements, and `#[chunked]` and `#[sink]` are for bytes: remove one",
        );
        if !matches!(attributes.count.as_deref(), None | Some(Count::Exactly(Size::Of(_) | Size::Prefix(_)))) {
            refuse(&["count"], "with a range is for elements: give the bytes `#[size(…)]` and `#[eod]`");
        }
        if attributes.last_element().is_some() {
            refuse(&["until", "until_including"], "with a closure is for elements: give the bytes a token");
        }
    }
    if matches!(leaf, Leaf::Digits(_) | Leaf::Number(_)) && !attributes.repeats() {
        refuse(&["truncate"], "is for a bounded store or collection: remove it");
    }
}

/// A hook that is given something needs a closure, or the name of a function, to take it.
fn closures_take_their_argument(attributes: &Attributes, errors: &mut Errors) {
    if let Some((Hook::Closure(closure), _)) = attributes.last_element()
        && closure.inputs.len() != 1
    {
        errors.on(closure, "the closure takes the element: write `|item| …`");
    }
}
