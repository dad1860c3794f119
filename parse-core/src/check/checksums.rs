//! The range of a `#[checksum]`.

use quote::ToTokens;
use syn::Member;

use crate::Errors;
use crate::syntax::{At, Checksum, Field, Mention, Unit, Variant, mentions};

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    for variant in &unit.variants {
        for (index, field) in variant.fields.iter().enumerate() {
            if let Some(sum) = &field.attributes.checksum {
                range(variant, index, sum, errors);
                is_one_number(field, sum, errors);
            }
        }
    }
}

fn is_one_number(field: &Field, sum: &At<Checksum>, errors: &mut Errors) {
    let attributes = &field.attributes;
    if attributes.repeats() || attributes.each.is_some() || attributes.golomb.is_some() {
        errors.at(sum.span, "a checksum is one number of a fixed width: put it on a field of its own");
    }
}

fn range(variant: &Variant, own: usize, sum: &At<Checksum>, errors: &mut Errors) {
    let mut end_of_range = |name: &Option<Member>| {
        let name = name.as_ref()?;
        let Some(index) = variant.position_of(name) else {
            errors.on(name, "there is no such field: write the name of one beside this");
            return None;
        };
        if variant.fields[index].attributes.has_any(&["parse_from", "parse_at", "peek", "var", "value"]) {
            errors.on(name, "this field consumes none of the unit's input: name one that does");
        }
        Some(index)
    };
    let from = end_of_range(&sum.from);
    let to = end_of_range(&sum.to);
    let is_empty = match (from, to) {
        (Some(from), Some(to)) => from > to,
        (Some(from), None) => from >= own && sum.to.is_none(),
        (None, _) => false,
    };
    if is_empty {
        errors.on(&sum.from, "the range would end before it starts: write `to =` with this field or a later one");
    }
    // `first` may be evaluated at the range's end too, which depends on the algorithm.
    let known = to.map_or(own, |to| to + 1);
    let named = [&sum.first, &sum.then].into_iter().flat_map(|bytes| mentions(bytes.to_token_stream()));
    for mention in named {
        if let Mention::Field { name, span, .. } = mention
            && variant.position(&name).is_some_and(|it| it >= known && variant.fields[it].attributes.var.is_none())
        {
            errors.at(span, format!("`{name}` is parsed after the range has ended: name an earlier field"));
        }
    }
}
