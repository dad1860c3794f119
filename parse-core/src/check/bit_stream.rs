//! What a `#[unit(bits)]` may have, and what only it may.

use crate::Errors;
use crate::syntax::{Attributes, BitOrder, Choice, Count, Guard, Number, Size, Spelled, StreamForm, Symbol, Unit};

/// These go back, or elsewhere, by whole bytes.
const NOT_IN_A_STREAM: &[&str] =
    &["seek", "parse_at", "parse_from", "peek", "scan", "catch", "backtrack", "synchronize"];

fn numbers<'a>(unit: &'a Unit, attributes: &'a Attributes) -> impl Iterator<Item = &'a Number> {
    let count = if let Some(Count::Exactly(count)) = attributes.count.as_deref() { Some(count) } else { None };
    let lengths = attributes.size.as_ref().map(|window| &window.size).into_iter().chain(count);
    let tag = match &unit.choice {
        Some(Choice::Tag(tag)) if std::ptr::eq(attributes, &raw const unit.attributes) => Some(tag),
        _ => None,
    };
    lengths.filter_map(|length| if let Size::Prefix(number) = length { Some(number) } else { None }).chain(tag)
}

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    let is_lsb0 = unit.attributes.bit_order.as_deref() == Some(&BitOrder::Lsb0);
    for attributes in unit.all_attributes() {
        let forms = numbers(unit, attributes).filter_map(|number| number.form.as_ref());
        let forms = forms.map(|form| (form.span, matches!(form.value, StreamForm::Golomb)));
        for (span, is_golomb) in forms.chain(attributes.golomb.iter().map(|golomb| (golomb.span, true))) {
            if unit.settings.bits.is_none() {
                errors.at(span, "this is for a bit stream: add `#[unit(bits)]` to the item");
            } else if is_golomb && is_lsb0 {
                errors.at(span, "a Golomb code starts at the most significant bit: remove `#[bit_order(lsb0)]`");
            }
        }
        if let Some(Size::Prefix(Number { form: Some(form), .. })) = attributes.size.as_ref().map(|it| &it.size) {
            errors.at(form.span, "a window starts at a byte: read its size as a field, and write `#[size(self.len)]`");
        }
    }
    if let Some(span) = unit.settings.bits {
        item(unit, span, errors);
        unit.fields().for_each(|field| self::field(field, errors));
    }
}

fn item(unit: &Unit, span: proc_macro2::Span, errors: &mut Errors) {
    let settings = &unit.settings;
    if !matches!(settings.symbol, Symbol::Byte) || settings.own.is_some() || settings.origin {
        errors
            .at(span, "a bit stream reads bytes in order: remove `symbol`, `origin`, `leaf`, `store` and `collection`");
    }
    for name in ["bitfield", "ignoring"] {
        if let Some(span) = unit.attributes.find(name) {
            errors.at(span, format!("`#[{name}]` is for a unit of bytes: put it on one that a field holds"));
        }
    }
    for order in unit.all_attributes().skip(1).filter_map(|attributes| attributes.bit_order.as_ref()) {
        errors.at(order.span, "a bit stream has one bit order: move `#[bit_order]` to the item");
    }
    let has_tokens = matches!(unit.choice, Some(Choice::Lookahead | Choice::First | Choice::Longest | Choice::Any));
    if has_tokens && !unit.is_converted() && !unit.incomplete {
        errors.on(
            &unit.name,
            "an enum of bits needs a tag or a selector: add `#[switch(tag = u8, bits = 4)]` or the like",
        );
    }
}

fn field(field: &crate::syntax::Field, errors: &mut Errors) {
    for attributes in field.attributes.and_inner() {
        for name in attributes.written.iter().filter(|name| NOT_IN_A_STREAM.iter().any(|other| *name == other)) {
            errors.on(name, format!("a bit stream only goes forwards: move `#[{name}]` to a unit of bytes"));
        }
        for trial in attributes.ahead.iter().chain(&attributes.not).filter(|it| matches!(it.value, Guard::Unit(_))) {
            errors.at(trial.span, "a bit stream only goes forwards: move this to a unit of bytes");
        }
    }
    let attributes = &field.attributes;
    if Spelled::of(&field.ty) == Spelled::Option && attributes.when.is_none() && !attributes.computes() {
        errors.on(&field.ty, "in a bit stream no token tells whether this is there: add `#[when(…)]`");
    }
}
