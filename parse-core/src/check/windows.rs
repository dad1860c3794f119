//! The rules of frames, padded windows, spans, lent filters and searches.

use crate::Errors;
use crate::syntax::{Attributes, Rest, Symbol, Unit};

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    for attributes in unit.all_attributes() {
        window(unit, attributes, errors);
        jumps(attributes, errors);
        lent_filters(attributes, errors);
        search(unit, attributes, errors);
    }
}

fn window(unit: &Unit, attributes: &Attributes, errors: &mut Errors) {
    if let (Some(frame), Symbol::Other(_)) = (&attributes.frame, &unit.settings.symbol) {
        errors.at(frame.span, "a frame is of bytes or `char`: write `#[until(…)]` or `#[suffix(…)]`");
    }
    if let (Some(_), Some(catch)) = (&attributes.frame, attributes.catch.as_ref().filter(|it| it.thru.is_some())) {
        errors.at(catch.span, "with `#[frame]` a failure skips the frame: remove `thru`");
    }
    let Some(size) = attributes.size.as_ref().filter(|size| !matches!(size.rest, Rest::Refused)) else { return };
    if let Some(eod) = &attributes.eod {
        errors.at(eod.span, "this window must be whole, and `#[eod]` lets it end sooner: remove one");
    }
    if !matches!(size.rest, Rest::Padded(None)) && !matches!(unit.settings.symbol, Symbol::Byte) {
        errors.at(size.span, "this is for bytes, and the unit reads other symbols: write `#[size(…, padded)]`");
    }
}

fn jumps(attributes: &Attributes, errors: &mut Errors) {
    if let Some(span) = attributes.seek.as_ref().and_then(|seek| seek.within.as_ref()) {
        errors.on(span, "a `#[seek]` does not come back out of a span: write `#[parse_at(…, within = …)]`");
    }
}

fn lent_filters(attributes: &Attributes, errors: &mut Errors) {
    for filter in attributes.filter.iter().filter(|filter| filter.is_lent) {
        if !attributes.has_any(&["size", "frame", "eod", "parse_from"]) {
            errors.at(filter.span, "a lent filter is flushed at the end of a window: add `#[size(…)]` or `#[eod]`");
        }
    }
}

fn search(unit: &Unit, attributes: &Attributes, errors: &mut Errors) {
    let Some(search) = &attributes.synchronize else { return };
    if let (Some(after), Symbol::Other(_)) = (&search.after, &unit.settings.symbol) {
        errors.at(after.span, "`after` is for bytes or `char`: remove it, or use `#[catch(thru = …)]`");
    }
    let is_framed_item = attributes.frame.is_some() && std::ptr::eq(attributes, &raw const unit.attributes);
    if let (Some(after), true) = (&search.after, is_framed_item) {
        errors.at(after.span, "a bad frame is dropped up to its own delimiter: remove `after`");
    }
}
