//! `#[checksum]`: each range is summed when it ends, and before a wait unless a search holds all of it.

use proc_macro2::TokenStream;
use syn::Expr;

use super::{Writer, refuse};
use crate::backend::checksum::sum_marker;
use crate::model::{Node, SumCheck, SumEvent, SumId, SumMark, Target};

/// The places of one sum.
#[derive(Clone)]
pub(super) struct SumPlaces {
    range: TokenStream,
    /// The value and byte order of a field whose range ends after it.
    received: Option<TokenStream>,
}

impl Writer<'_> {
    pub(super) fn with_sums(&mut self, inner: &Node<'_>) -> Option<()> {
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        let mut suspends = Vec::new();
        for (index, sum) in self.generator.unit.sums.iter().enumerate() {
            let ty = self.sum_ty(&sum.target);
            let marker = sum_marker(SumId(index));
            let sizes = self.is_held.iter().map(|it| code!(, { 2 - #it as __rt::usize }, { 1 - #it as __rt::usize }));
            let range = code!(__rt::checksum::SmallRange<#ty #(#sizes)*>);
            let range = self.part(range);
            let received =
                (sum.check == SumCheck::AtRangeEnd).then(|| self.part(code!(__rt::Option<(#ty, __rt::ByteOrder)>)));
            suspends.push(code!(#range.suspend::<#marker>(input, flow, scope);));
            self.sums.push(SumPlaces { range, received });
            if sum.starts_with_unit {
                self.sum_mark(SumMark(SumId(index), SumEvent::Begin))?;
            }
        }
        self.region(|this| this.node(inner), &code!(#(#suspends)*))
    }

    pub(super) fn sum_mark(&mut self, SumMark(id, event): SumMark) -> Option<()> {
        let sum = &self.generator.unit.sums[id.0];
        let marker = sum_marker(id);
        let SumPlaces { range, received } = self.sums.get(id.0)?.clone();
        let more = |method: TokenStream, bytes: &Expr| {
            let borrow = self.host().borrow(&code!(more), bytes);
            code!({ #borrow #range.#method::<#marker>(__rt::convert::AsRef::<[__rt::u8]>::as_ref(more)); })
        };
        let at_end = code!(<#marker as __rt::checksum::Summing>::FIRST_AT_END);
        let first = sum.written.first.as_ref();
        let statements = match event {
            SumEvent::Begin => {
                let first = first.filter(|_| !sum.first_is_late).map(|first| more(code!(add), first)).into_iter();
                code!(#range.begin::<#marker>(input); #(if !#at_end #first)*)
            }
            SumEvent::EnterField => code!(#range.enter_field::<#marker>(input);),
            SumEvent::LeaveField => code!(#range.leave_field::<#marker>(input);),
            SumEvent::End => {
                let first = first.map(|first| more(code!(prepend), first)).into_iter();
                let then = sum.written.then.as_ref().map(|then| more(code!(add), then));
                let failure = refuse(&code!(Checksum));
                let verify = received.map(|received| {
                    code!(if let __rt::Some((value, order)) = #received.take() {
                        let start = input.position();
                        if !#range.is::<#marker>(&value, order) { #failure }
                    })
                });
                code!(#range.end::<#marker>(input); #(if #at_end #first)* #then #verify)
            }
        };
        self.act(&statements);
        Some(())
    }

    /// Checks the value that `inner` reads, or keeps it until the range ends.
    pub(super) fn verified(&mut self, id: SumId, target: &Target, inner: &Node<'_>) -> Option<()> {
        let marker = sum_marker(id);
        let SumPlaces { range, received } = self.sums.get(id.0)?.clone();
        let failure = refuse(&code!(Checksum));
        let check = match received {
            // The field's offset is not kept.
            Some(_) if self.shows_offsets => return None,
            Some(received) => code!(#received = __rt::Some((value, scope.order));),
            None => code!(if !#range.is::<#marker>(&value, scope.order) { #failure }),
        };
        let check = match &self.generator.unit.sums[id.0].written.unless {
            Some(unless) => {
                let unless = self.host().expression(unless);
                code!(let unless = #unless; if value != unless { #check })
            }
            None => check,
        };
        let place = self.place(target);
        self.refusable(inner, &code!(let value = #place; #check))
    }
}
