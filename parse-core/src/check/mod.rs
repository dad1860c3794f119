//! The rules that one item can be held to. Those that span types are in the runtime, as const evaluation.

mod bare_names;
mod bit_stream;
mod bits;
mod checksums;
mod expressions;
mod field;
mod literals;
mod pipes;
mod tokens;
mod types;
mod windows;

use crate::Errors;
use crate::syntax::{Choice, Param, Symbol, Unit, Variant, mentions, mentions_name};

pub(crate) fn unit(unit: &Unit, errors: &mut Errors) {
    own_type_has_no_grammar(unit, errors);
    converted_item_has_no_grammar(unit, errors);
    params_are_distinct(unit, errors);
    diagram_is_of_bytes(unit, errors);
    bit_stream::unit(unit, errors);
    bits::unit(unit, errors);
    checksums::unit(unit, errors);
    expressions::unit(unit, errors);
    literals::unit(unit, errors);
    pipes::unit(unit, errors);
    tokens::unit(unit, errors);
    types::unit(unit, errors);
    windows::unit(unit, errors);
    if unit.is_converted() {
        field::attributes(&unit.attributes, errors);
    } else if let (Some(choice), None) = (&unit.choice, &unit.settings.own) {
        cases_fit_the_choice(unit, choice, errors);
    }
    for attributes in unit.fields().flat_map(|field| field.attributes.and_inner()).chain(unit.attributes.of_elements())
    {
        field::attributes(attributes, errors);
    }
    blanks_fit_their_place(unit, errors);
    if unit.variants.is_empty() {
        errors.on(&unit.name, "an enum with no variants has no value to parse: add a variant");
    }
    if let Some(second) = unit.variants.iter().filter_map(|variant| variant.attributes.blank.as_ref()).nth(1) {
        errors.at(second.span, "only one variant can be the blank: remove one `#[blank]`");
    }
}

fn blanks_fit_their_place(unit: &Unit, errors: &mut Errors) {
    for value in unit.variants.iter().filter_map(|variant| variant.attributes.blank.as_ref()?.0.as_ref()) {
        errors.on(value, "a variant is the blank as a whole: write `#[blank]`, and put `#[blank(EXPR)]` on its fields");
    }
    for blank in unit.fields().filter_map(|field| field.attributes.blank.as_ref()) {
        let Some(value) = &blank.0 else {
            errors.at(blank.span, "a bare `#[blank]` belongs on a variant: on a field write `#[blank(EXPR)]`");
            continue;
        };
        let tokens = quote::ToTokens::to_token_stream(value);
        let is_param = |name: &syn::Ident| unit.params().iter().any(|param| param.name == *name);
        if !mentions(tokens.clone()).is_empty() || mentions_name(tokens, &is_param) {
            errors.on(value, "a blank is made before any parse, so it names no field or parameter: write `#[var(…)]`");
        }
    }
}

/// A leaf, store or collection parses itself through its trait.
fn own_type_has_no_grammar(unit: &Unit, errors: &mut Errors) {
    let Some(own) = &unit.settings.own else { return };
    for name in unit.all_attributes().flat_map(|attributes| &attributes.written) {
        errors.on(name, format!("this type is parsed by its trait, so `#[{name}]` has no effect: put it on the field that holds the type"));
    }
    if !matches!(unit.settings.symbol, Symbol::Byte) || unit.settings.context.is_some() {
        errors.at(own.span, "such a type is read from bytes and has no context: remove `symbol` and `context`");
    }
}

/// The fields of a converted item come from the conversion.
fn converted_item_has_no_grammar(unit: &Unit, errors: &mut Errors) {
    let inner = unit.all_attributes().skip(1).flat_map(|attributes| &attributes.written);
    for name in inner.filter(|name| unit.is_converted() && *name != "blank") {
        errors.on(
            name,
            format!("the item is converted from another type, so `#[{name}]` has no effect: put it on that type"),
        );
    }
    if let (true, Some(bitfield)) = (unit.is_converted(), &unit.attributes.bitfield) {
        errors.at(bitfield.span, "the item is converted from another type: put `#[bitfield]` on that type");
    }
}

fn diagram_is_of_bytes(unit: &Unit, errors: &mut Errors) {
    let Some(span) = unit.settings.diagram else { return };
    if unit.settings.own.is_some() {
        errors.at(span, "this type is parsed by its trait, so it has no layout: put `diagram` on a unit that holds it");
    } else if !matches!(unit.settings.symbol, Symbol::Byte) {
        errors.at(span, "a diagram shows bytes, and this unit reads other symbols: remove `diagram`");
    }
}

fn params_are_distinct(unit: &Unit, errors: &mut Errors) {
    for (index, Param { name, .. }) in unit.params().iter().enumerate() {
        if unit.params()[..index].iter().any(|earlier| earlier.name == *name) || name == "cx" {
            errors.on(name, format!("the name `{name}` is taken: choose another"));
        } else if index == 8 {
            errors.on(name, "a unit has at most 8 parameters: pass a struct");
        }
    }
}

fn cases_fit_the_choice(unit: &Unit, choice: &Choice, errors: &mut Errors) {
    let is_rest = |variant: &Variant| {
        variant
            .attributes
            .case
            .as_ref()
            .is_some_and(|case| matches!(case.pattern, syn::Pat::Wild(_)) && case.guard.is_none())
    };
    let fieldless = unit.fields().next().is_none();
    let numbered = unit.variants.iter().any(|variant| variant.discriminant.is_some());
    let mut rest: Option<&Variant> = None;
    for variant in &unit.variants {
        let case = variant.attributes.case.as_ref();
        match (choice, case, rest) {
            (Choice::Tag(_) | Choice::Selector(_), _, Some(rest)) => errors.at(
                variant.span(),
                format!("`{}` is never chosen, as `{}` takes every value: move that variant last", variant.label(), rest.label()),
            ),
            (Choice::Tag(_) | Choice::Selector(_), None, _) => {
                let all_bare = unit.variants.iter().all(|variant| variant.attributes.case.is_none() || is_rest(variant));
                let has_number = variant.discriminant.is_some() || (fieldless && (numbered || all_bare));
                if !has_number && !unit.incomplete {
                    errors.at(variant.span(), format!("`{}` needs the value that picks it: add `#[case(…)]`", variant.label()));
                }
            }
            (Choice::Lookahead, Some(case), Some(rest)) if is_rest(variant) => {
                errors.at(case.span, format!("`{}` already takes the rest: remove one `#[case(_)]`", rest.label()));
            }
            (Choice::Lookahead, Some(case), _) if !is_rest(variant) => errors.at(
                case.span,
                "there is no value to match: add `#[switch(tag = Type)]` to the enum, or start the variant with `#[prefix(…)]`",
            ),
            (Choice::First | Choice::Longest | Choice::Any, Some(case), _) if !unit.incomplete => {
                errors.at(case.span, "this choice tries the variants themselves: remove `#[case]`, or use `#[switch(tag = Type)]`");
            }
            _ => {}
        }
        rest = rest.or(is_rest(variant).then_some(variant));
    }
    let has_no_tokens = unit.variants.iter().all(|variant| variant.attributes.written.is_empty());
    if matches!(choice, Choice::Lookahead) && fieldless && has_no_tokens && unit.variants.len() > 1 && !unit.incomplete
    {
        errors.on(
            &unit.name,
            "nothing tells the variants apart: add `#[repr(u8)]` for a number, or `#[prefix(…)]` to each variant",
        );
    }
}
