//! `#[checksum]`: each range is summed when it ends, and whenever the unit is suspended inside it.

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::Expr;
use syn::spanned::Spanned;

use super::field::within;
use super::{Code, Machine};
use crate::backend::checksum::sum_marker;
use crate::backend::labels::ok;
use crate::model::{SumCheck, SumEvent, SumId, SumMark, Target};

/// The name of a sum's `Range`.
fn range(sum: SumId) -> Ident {
    format_ident!("range_{}", sum.0, span = Span::mixed_site())
}

/// The name of its `Received`, if it is checked at the end of the range.
fn received(sum: SumId) -> Ident {
    format_ident!("received_{}", sum.0, span = Span::mixed_site())
}

impl Machine<'_> {
    pub(super) fn with_sums(&self, inner: Code) -> Code {
        let mut begins = Vec::new();
        let mut suspends = Vec::new();
        let mut memories = Vec::new();
        for (index, sum) in self.unit.sums.iter().enumerate() {
            let id = SumId(index);
            let (marker, range, received) = (sum_marker(id), range(id), received(id));
            let ty = self.sum_ty(&sum.target);
            begins.extend(sum.starts_with_unit.then(|| self.sum_mark(SumMark(id, SumEvent::Begin))));
            suspends.push(code!(#range.suspend::<#marker, _>(input, outcome);));
            memories.push((range, code_at!(sum.target.span=> __rt::checksum::Range<#ty>)));
            if sum.check == SumCheck::AtRangeEnd {
                suspends.push(code!(#received.suspend(input, outcome, scope);));
                memories.push((received, code_at!(sum.target.span=> __rt::checksum::Received<#ty>)));
            }
        }
        let inner = self.sequence(begins.into_iter().chain([inner]));
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        let code = inner.around(code!(let outcome = #attempt; #(#suspends)* #outcome;));
        memories.into_iter().fold(code, |code, (name, memory)| code.layer(name, memory, &code.body))
    }

    pub(super) fn sum_mark(&self, SumMark(id, event): SumMark) -> Code {
        let sum = &self.unit.sums[id.0];
        let (marker, range, received) = (sum_marker(id), range(id), received(id));
        let more = |method: TokenStream, bytes: &Expr| {
            let borrow = self.host().borrow(&code!(more), bytes);
            code_at!(bytes.span()=> { #borrow #range.#method::<#marker>(__rt::convert::AsRef::<[__rt::u8]>::as_ref(more)); })
        };
        let at_end = code!(<#marker as __rt::checksum::Summing>::FIRST_AT_END);
        let first = sum.written.first.as_ref();
        let statements = match event {
            SumEvent::Begin => {
                let first = first.filter(|_| !sum.first_is_late).map(|first| more(code!(add), first)).into_iter();
                code!(#range.begin::<#marker>(input.position()); #(if !#at_end #first)*)
            }
            SumEvent::EnterField => code!(#range.enter_field::<#marker, _>(input);),
            SumEvent::LeaveField => code!(#range.leave_field::<#marker, _>(input);),
            SumEvent::End => {
                let first = first.map(|first| more(code!(prepend), first)).into_iter();
                let then = sum.written.then.as_ref().map(|then| more(code!(add), then));
                let verify = (sum.check == SumCheck::AtRangeEnd)
                    .then(|| ok(code!(#received.verify::<#marker, _>(#range, input))))
                    .into_iter();
                code!(#range.end::<#marker, _>(input); #(if #at_end #first)* #then #(#verify;)*)
            }
        };
        let at_byte = self.at_byte();
        within(&Code::action(code!(#at_byte #statements)), &sum.site)
    }

    /// Checks the value that began at `start`, or keeps it until the range ends.
    pub(super) fn verify(&self, id: SumId, target: &Target) -> TokenStream {
        let sum = &self.unit.sums[id.0];
        let (marker, range, received) = (sum_marker(id), range(id), received(id));
        let place = self.place(target);
        let check = match sum.check {
            SumCheck::AtField => ok(code!(#range.verify::<#marker, _>(input, value, start, scope.order))),
            SumCheck::AtRangeEnd => code!(#received.keep(value, start, scope.order)),
        };
        let Some(unless) = &sum.written.unless else { return code!(let value = #place; #check;) };
        let unless = self.host().expression(unless);
        code!(let (value, unless) = (#place, #unless); if value != unless { #check; })
    }
}
