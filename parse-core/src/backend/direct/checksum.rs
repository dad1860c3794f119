//! `#[checksum]`, over the slice that holds the range.

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::Expr;

use super::{Reader, check};
use crate::backend::checksum::sum_marker;
use crate::model::{SumCheck, SumEvent, SumId, SumMark};

/// The names of a sum's `Sliced`, and of the `Option` of what its field holds.
fn names(sum: SumId) -> [Ident; 2] {
    ["range", "received"].map(|name| format_ident!("{name}_{}", sum.0, span = Span::mixed_site()))
}

impl Reader<'_> {
    /// Declares each sum, and begins those that start with the unit.
    pub(super) fn sums(self) -> Option<TokenStream> {
        let declare = |(index, sum): (usize, &crate::model::Sum<'_>)| {
            let id = SumId(index);
            let marker = sum_marker(id);
            let [range, received] = names(id);
            let received = (sum.check == SumCheck::AtRangeEnd).then(|| code!(let #received = &mut __rt::None;));
            let begin = if sum.starts_with_unit { self.sum_mark(SumMark(id, SumEvent::Begin))? } else { code!() };
            Some(code!(let #range = &mut __rt::checksum::Sliced::<#marker>::begin(input.rest()); #received #begin))
        };
        let sums: TokenStream = self.unit.sums.iter().enumerate().map(declare).collect::<Option<_>>()?;
        Some(code!(input.without_zeros()?; #sums))
    }

    pub(super) fn sum_mark(self, SumMark(id, event): SumMark) -> Option<TokenStream> {
        let sum = &self.unit.sums[id.0];
        let marker = sum_marker(id);
        let [range, received] = names(id);
        let more = |method: TokenStream, bytes: Option<&Expr>| {
            let Some(bytes) = bytes else { return Some(None) };
            let borrow = self.can_evaluate(bytes).then(|| self.host().borrow(&code!(more), bytes))?;
            Some(Some(code!({ #borrow #range.#method(__rt::convert::AsRef::<[__rt::u8]>::as_ref(more)); })))
        };
        let at_end = code!(<#marker as __rt::checksum::Summing>::FIRST_AT_END);
        let statements = match event {
            SumEvent::Begin => {
                let first = more(code!(add), sum.written.first.as_ref().filter(|_| !sum.first_is_late))?.into_iter();
                code!(*#range = __rt::checksum::Sliced::begin(input.rest()); #(if !#at_end #first)*)
            }
            SumEvent::EnterField => code!(#range.catch_up(input.rest());),
            SumEvent::LeaveField => code!(#range.pass_as_zeros(input.rest());),
            SumEvent::End => {
                let first = more(code!(prepend), sum.written.first.as_ref())?.into_iter();
                let then = more(code!(add), sum.written.then.as_ref())?;
                let verify = (sum.check == SumCheck::AtRangeEnd)
                    .then(|| check(&code!(#received.take().is_none_or(|it| #range.is(it)))));
                code!(#range.catch_up(input.rest()); #(if #at_end #first)* #then #verify)
            }
        };
        let at_byte = self.at_byte();
        Some(code!(#at_byte #statements))
    }

    /// Checks the value in `place`, or keeps it until the range ends.
    pub(super) fn verify(self, id: SumId, place: &TokenStream) -> Option<TokenStream> {
        let sum = &self.unit.sums[id.0];
        let [range, received] = names(id);
        let verify = match sum.check {
            SumCheck::AtField => check(&code!(#range.is((#place, order)))),
            SumCheck::AtRangeEnd => code!(*#received = __rt::Some((#place, order));),
        };
        let Some(unless) = &sum.written.unless else { return Some(verify) };
        let unless = self.expression(unless)?;
        Some(code!(let unless = #unless; if #place != unless { #verify }))
    }
}
