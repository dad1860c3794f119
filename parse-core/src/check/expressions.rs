//! What an expression may name: fields that are parsed by then, and a context that is declared.

use proc_macro2::TokenStream;
use quote::ToTokens;

use crate::Errors;
use crate::syntax::{Attributes, Count, Mention, Order, Size, TokenKind, Unit, Until, Variant, mentions};

/// When an expression is evaluated, seen from the field that it stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Moment {
    Before,
    /// The field is there, whole or in part.
    After,
    /// In a hook, which may set any field.
    Any,
}

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    let only = unit.variants.first().filter(|_| !unit.is_enum());
    check(unit, &unit.attributes, only, None, errors);
    for variant in &unit.variants {
        check(unit, &variant.attributes, Some(variant), None, errors);
        for (index, field) in variant.fields.iter().enumerate() {
            check(unit, &field.attributes, Some(variant), Some(index), errors);
            if let Some(each) = field.attributes.of_elements() {
                check_elements(unit, each, variant, index, errors);
            }
        }
    }
}

/// The expressions for an element may name the list so far.
fn check_elements(unit: &Unit, each: &Attributes, variant: &Variant, index: usize, errors: &mut Errors) {
    let later = |(tokens, moment)| (tokens, if moment == Moment::Before { Moment::After } else { moment });
    check_code(unit, expressions(each, true).into_iter().map(later).collect(), Some(variant), Some(index), errors);
}

fn check(unit: &Unit, attributes: &Attributes, variant: Option<&Variant>, index: Option<usize>, errors: &mut Errors) {
    check_code(unit, expressions(attributes, index.is_some()), variant, index, errors);
}

fn check_code(
    unit: &Unit,
    code: Vec<(TokenStream, Moment)>,
    variant: Option<&Variant>,
    index: Option<usize>,
    errors: &mut Errors,
) {
    for (tokens, moment) in code {
        // A hook that is one name is a function.
        let is_function = moment == Moment::Any && syn::parse2::<syn::Ident>(tokens.clone()).is_ok();
        if let Some(variant) = variant.filter(|_| !unit.incomplete && !is_function) {
            super::bare_names::report(unit, variant, tokens.clone(), errors);
        }
        for mention in mentions(tokens) {
            match (mention, variant) {
                (Mention::Context(span), _) if unit.settings.context.is_none() && !unit.incomplete => {
                    errors.at(span, "this unit has no context: add `#[unit(context = Type)]`");
                }
                (Mention::Cx(span, Some(method)), _)
                    if method == "forward" && unit.settings.filter.is_none() && !unit.incomplete =>
                {
                    errors.at(span, "this unit is no filter: add `#[unit(filter)]`");
                }
                (Mention::This(span), Some(Variant { name: Some(_), .. })) => {
                    errors.at(span, "in a variant `self` is only its fields: write `self.name` or `self.0`");
                }
                (Mention::Field { span, .. }, None) => {
                    errors.at(
                        span,
                        "the enum has no fields of its own: move the attribute to a variant, or match on `self`",
                    );
                }
                (Mention::Field { name, span, .. }, Some(variant)) => {
                    if let Some(message) = fault(variant, &name, index, moment) {
                        errors.at(span, message);
                    }
                }
                _ => {}
            }
        }
    }
}

fn fault(variant: &Variant, name: &str, index: Option<usize>, moment: Moment) -> Option<String> {
    let Some(named) = variant.position(name) else {
        let names: Vec<_> = variant.fields.iter().map(crate::syntax::Field::label).collect();
        let error = darling::Error::unknown_field_with_alts(name, &names).to_string();
        // darling's measure misses swapped letters in a short name.
        let swapped = names.iter().find(|other| letters(other) == letters(name));
        return Some(match (error.find("Did you mean"), swapped) {
            (_, Some(other)) => format!("there is no field `{name}`: did you mean `{other}`?"),
            (Some(at), _) => format!("there is no field `{name}`: d{}", &error[at + 1..]),
            _ if names.is_empty() => format!("there is no field `{name}`: add it"),
            _ => format!("there is no field `{name}`: the fields are `{}`", names.join("`, `")),
        });
    };
    if variant.fields[named].attributes.var.is_some() || moment == Moment::Any {
        return None;
    }
    match index {
        Some(index) if named > index => {
            Some(format!("`{name}` is parsed later: name an earlier field, or move this attribute to `{name}`"))
        }
        Some(index) if named == index && moment == Moment::Before => {
            Some(format!("`{name}` is not parsed yet: name an earlier field"))
        }
        None if moment == Moment::Before => {
            Some(format!("`{name}` is not parsed yet: move this attribute to a later field"))
        }
        _ => None,
    }
}

fn letters(name: &str) -> Vec<char> {
    let mut letters: Vec<_> = name.chars().collect();
    letters.sort_unstable();
    letters
}

fn expressions(attributes: &Attributes, on_field: bool) -> Vec<(TokenStream, Moment)> {
    let mut all = Vec::new();
    let mut add = |tokens: &dyn ToTokens, moment| all.push((tokens.to_token_stream(), moment));
    let early =
        [&attributes.max_size, &attributes.skip, &attributes.align_to, &attributes.value, &attributes.parse_from];
    early.into_iter().flatten().for_each(|expression| add(&expression.value, Moment::Before));
    attributes.parse_at.iter().chain(&attributes.seek).for_each(|offset| add(&offset.distance, Moment::Before));
    attributes.var.iter().for_each(|var| add(&var.0, Moment::Before));
    attributes.scan.iter().for_each(|scan| add(&scan.back, Moment::Before));
    attributes.case.iter().chain(&attributes.matches).for_each(|case| add(&case.guard, Moment::Before));
    attributes.convert.iter().chain(&attributes.try_convert).for_each(|convert| add(&convert.function, Moment::Before));
    attributes.filter.iter().for_each(|filter| add(&filter.expression, Moment::Before));
    for sink in &attributes.sink {
        add(&sink.place, Moment::Before);
        add(&sink.seq, Moment::Before);
    }
    attributes.sink_hooks().into_iter().flat_map(|(_, alerts, _)| alerts).for_each(|alert| add(&alert.0, Moment::Any));
    if let Some(when) = &attributes.when {
        add(&when.condition, Moment::Before);
        add(&when.otherwise, Moment::Before);
    }
    if let Some(Order::Chosen(order)) = attributes.byte_order.as_deref() {
        // That of an item or variant holds from the field after the last one that it names.
        add(order, if on_field { Moment::Before } else { Moment::Any });
    }
    for width in attributes.bytes.iter().chain(&attributes.stream_bits) {
        add(&width.value, Moment::After);
    }
    attributes.parse_at.iter().for_each(|offset| add(&offset.within, Moment::Before));
    attributes.synchronize.iter().for_each(|search| add(&search.within, Moment::Before));
    if let Some(sum) = &attributes.checksum {
        // Which fields are there by the end of the range is checked with the range.
        for bytes in [&sum.first, &sum.then, &sum.unless] {
            add(bytes, Moment::Any);
        }
    }
    for token in attributes.tokens() {
        if let TokenKind::Exactly(bytes) = &token.kind {
            let is_suffix = attributes.suffix.iter().any(|suffix| std::ptr::eq(&raw const suffix.value, token));
            add(bytes, if is_suffix { Moment::After } else { Moment::Before });
        }
    }
    if let Some(Size::Of(size)) = attributes.size.as_ref().map(|window| &window.size) {
        add(size, Moment::Before);
    }
    match attributes.count.as_deref() {
        Some(Count::Exactly(Size::Of(count))) => add(count, Moment::Before),
        Some(Count::Range { least, most, .. }) => [least, most].into_iter().for_each(|end| add(end, Moment::Before)),
        _ => {}
    }
    match attributes.ending().map(|(until, _)| &until.value) {
        Some(Until::Delimiter(delimiter)) => add(delimiter, Moment::Before),
        Some(Until::Element(test)) => add(test, Moment::After),
        _ => {}
    }
    attributes.take_while.iter().chain(&attributes.switch).for_each(|expression| add(&expression.value, Moment::After));
    attributes.args.iter().flat_map(|args| &args.0).for_each(|argument| add(argument, Moment::After));
    for requirement in &attributes.requires {
        std::iter::once(&requirement.condition).chain(&requirement.arguments).for_each(|it| add(it, Moment::After));
    }
    let hooks = [&attributes.on_init, &attributes.on_done, &attributes.on_error, &attributes.hook, &attributes.foreach];
    hooks
        .into_iter()
        .chain([&attributes.chunked, &attributes.tap])
        .flatten()
        .for_each(|hook| add(&hook.value, Moment::Any));
    all
}
