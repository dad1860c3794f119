//! `#[checksum]`. The local `sums` is a tuple with the runtime's `Sum` for each.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;
use syn::spanned::Spanned;

use super::sequence::Plan;
use super::{Writer, call, within};
use crate::analyze::fields;
use crate::backend::checksum::sum_marker;
use crate::backend::number;
use crate::backend::targets::binding;
use crate::model::{
    Field, Holder, Layer, Node, NumberForm, Sequence, Source, SumCheck, SumEvent, SumId, SumMark, Target, Terminal,
};

fn local(sum: SumId) -> TokenStream {
    let index = number(sum.0);
    code!(sums.#index)
}

/// A call of the body of a unit with sums, which stands in this bit stream.
pub(super) fn emit_summed(outer_bits: &TokenStream) -> TokenStream {
    code!(__en::EmitSummed::emit_summed(self, output, scope, context, args, (sums, #outer_bits)))
}

/// The sum that a field holds.
fn held(node: &Node<'_>) -> Option<SumId> {
    node.layers().find_map(|layer| if let Layer::Verify(sum, _) = layer { Some(*sum) } else { None })
}

impl<'m> Writer<'m> {
    /// The sums that are computed, each with its field and the sequence of that.
    fn computed_sums(self) -> Vec<(SumId, &'m Field<'m>, &'m Sequence<'m>)> {
        let sequences = match self.generator.unit.body.terminal() {
            Terminal::Struct(sequence) => vec![sequence],
            Terminal::Enum(choice) => choice.arms.iter().map(|arm| &arm.sequence).collect(),
            _ => Vec::new(),
        };
        let mut sums = Vec::new();
        for sequence in sequences {
            let encodings = &self.encodings.variants[sequence.position.index()].fields;
            for (_, field) in fields(sequence) {
                let is_computed = matches!(encodings[field.index].source, Source::Solved);
                sums.extend(held(&field.node).filter(|_| is_computed).map(|sum| (sum, field, sequence)));
            }
        }
        sums
    }

    pub(super) fn has_sums(self) -> bool {
        !self.computed_sums().is_empty()
    }

    pub(super) fn computes_sum(self, node: &Node<'_>) -> bool {
        held(node).is_some() && matches!(self.encoding.source, Source::Solved)
    }

    fn each_sum(self, write: impl Fn(TokenStream) -> TokenStream) -> TokenStream {
        let sums = (0..self.unit.sums.len()).map(|index| write(sum_marker(SumId(index)).into_token_stream()));
        code!((#(#sums,)*))
    }

    pub(super) fn sums_type(self) -> TokenStream {
        self.each_sum(|marker| code!(__en::Sum<#marker>))
    }

    pub(super) fn new_sums(self) -> TokenStream {
        let sums = self.each_sum(|marker| code!(__en::Sum::<#marker>::new()));
        code!(let sums = &#sums;)
    }

    /// How many probes find the sums that lie before the end of their range, and how many find all.
    fn rounds(self) -> (usize, usize) {
        let sums = self.computed_sums();
        let is_late = |sum: SumId| self.unit.sums[sum.0].check == SumCheck::AtRangeEnd;
        let late_in =
            |own| sums.iter().filter(|(sum, _, sequence)| std::ptr::eq(own, *sequence) && is_late(*sum)).count();
        let late = sums.iter().map(|(_, _, sequence)| late_in(*sequence)).max().unwrap_or(0);
        // One more pass, for a trailing sum that covers one of those.
        (late, late + usize::from(sums.iter().any(|(sum, ..)| !is_late(*sum))))
    }

    /// Binds `sums`, and `has_sums` to whether they have been found for the `parts` that are settled. A recursive unit
    /// does without, since each level would double the time.
    pub(super) fn settled_sums(self) -> TokenStream {
        let new = self.new_sums();
        let (_, rounds) = self.rounds();
        let write = emit_summed(&code!(__en::BitStream::NONE));
        let mut labels = Vec::new();
        for (_, field, sequence) in self.computed_sums() {
            let plan = self.plan(sequence, Vec::new());
            let shows_it = |index: usize| index == field.index || index > field.index && plan.is_made(index);
            let fields = plan.variant.fields.iter().enumerate();
            labels.extend(fields.filter(|(index, _)| shows_it(*index)).map(|(_, field)| &field.label));
        }
        code! {
            #new
            let has_sums = const { !__en::is_recursive::<Self>() } && (#(__en::names(parts, #labels))||*);
            if has_sums { __en::probe(*output.track(), #rounds, |output| #write); }
        }
    }

    /// Runs `body` beforehand where the pass cannot sum as it goes.
    pub(super) fn probes(self, body: &TokenStream) -> TokenStream {
        let sums = self.computed_sums();
        let (late, unseen) = self.rounds();
        let shapes_bytes = sums.iter().any(|(_, field, sequence)| {
            let plan = self.plan(sequence, Vec::new());
            let others = (0..plan.variant.fields.len()).filter(|index| *index != field.index);
            matches!(field.node.terminal(), Terminal::Digits { .. } | Terminal::Number { form: NumberForm::Golomb, .. })
                || others.flat_map(|index| plan.named_in(plan.code_at(index))).any(|named| named == field.index)
        });
        let measured = if shapes_bytes { unseen } else { 0 };
        let is_filtered = self.unit.body.layers().any(|layer| matches!(layer, Layer::Filters { .. }));
        let locals = sums.iter().map(|(sum, ..)| local(*sum));
        code! {
            let rounds = if #is_filtered || output.sees_all() { #late } else if output.measures() { #measured } else { #unseen };
            if rounds > 0 {
                let (track, mut cost) = (*output.track(), __rt::None);
                let probe = &mut || *cost.get_or_insert_with(|| __en::probe(track, rounds, |output| #body));
                #(#locals.foresee(output, probe);)*
            }
        }
    }

    /// Shows the bytes of `inner` to each sum.
    pub(super) fn summed(self, inner: &TokenStream) -> TokenStream {
        let locals = self.computed_sums().into_iter().map(|(sum, ..)| local(sum));
        let begins = self.unit.is_enum().then(|| self.begin_sums());
        code!({ #(let output = &mut __en::Summed::new(output, &#locals);)* #begins #inner })
    }

    /// Starts the ranges that start with the unit.
    pub(super) fn begin_sums(self) -> TokenStream {
        let sums = self.unit.sums.iter().enumerate().filter(|(_, sum)| sum.starts_with_unit);
        sums.map(|(index, _)| self.sum_mark(SumMark(SumId(index), SumEvent::Begin))).collect()
    }

    pub(super) fn sum_mark(self, SumMark(id, event): SumMark) -> TokenStream {
        let sum = &self.unit.sums[id.0];
        let at_byte = within(&sum.site, &self.at_byte());
        if self.computed_sums().iter().all(|(computed, ..)| *computed != id) {
            return at_byte;
        }
        let (marker, local) = (sum_marker(id), local(id));
        let more = |method: TokenStream, bytes: &Expr| {
            let borrow = self.host().borrow(&code!(more), bytes);
            code_at!(bytes.span()=> { #borrow #local.#method(__rt::convert::AsRef::<[__rt::u8]>::as_ref(more)); })
        };
        let at_end = code!(<#marker as __rt::checksum::Summing>::FIRST_AT_END);
        let first = sum.written.first.as_ref();
        let statements = match event {
            SumEvent::Begin => {
                let first = first.filter(|_| !sum.first_is_late).map(|first| more(code!(add), first)).into_iter();
                code!(#local.begin(); #(if !#at_end #first)*)
            }
            SumEvent::EnterField => code!(#local.enter_field();),
            SumEvent::LeaveField => code!(#local.leave_field();),
            SumEvent::End => {
                let first = first.map(|first| more(code!(prepend), first)).into_iter();
                let then = sum.written.then.as_ref().map(|then| more(code!(add), then));
                let end = match sum.check {
                    SumCheck::AtField => code!(#local.end();),
                    SumCheck::AtRangeEnd => call(code!(#local.end_after_field(output))),
                };
                code!(#(if #at_end #first)* #then #end)
            }
        };
        let statements = within(&sum.site, &statements);
        code!(#at_byte if output.sees_all() { #local.catch_up(output); #statements })
    }

    /// `value`, in another form if `unless` reserves it.
    fn unreserved(self, id: SumId, value: TokenStream) -> TokenStream {
        let Some(unless) = &self.unit.sums[id.0].written.unless else { return value };
        let marker = sum_marker(id);
        let unless = self.host().expression(unless);
        code!(__en::Sum::<#marker>::avoiding(#value, #unless))
    }

    pub(super) fn sum_field(self, id: SumId, target: &'m Target, inner: &'m Node<'m>) -> TokenStream {
        if !matches!(self.encoding.source, Source::Solved) {
            return self.node(inner);
        }
        let local = local(id);
        let value = self.unreserved(id, code!(#local.field(scope.order)));
        let write = Self { sum: Some(target), ..self }.node(inner);
        code!({ let sum = &#value; #write })
    }

    /// The binding of a field that has been written, and its value, if it is a sum.
    fn written_sum(self, field: &Target) -> Option<(syn::Ident, TokenStream)> {
        let is_solved = matches!(self.encoding.source, Source::Solved);
        let (id, sum) = self
            .unit
            .sums
            .iter()
            .enumerate()
            .find(|(_, sum)| is_solved && std::ptr::eq(&raw const *sum.target, field))?;
        let Holder::Field { index, .. } = sum.target.holder else { return None };
        let local = local(SumId(id));
        Some((binding(index), self.unreserved(SumId(id), code!(#local.written()))))
    }

    /// Binds such a field to that.
    pub(super) fn rebind_sum(self, field: &Target) -> Option<TokenStream> {
        self.written_sum(field).map(|(name, value)| code!(let #name = &#value;))
    }

    /// The same after `settled_sums`.
    pub(super) fn settled_sum(self, field: &Target) -> Option<TokenStream> {
        self.written_sum(field)
            .map(|(name, value)| code!(let sum = #value; let #name = if has_sums { &sum } else { #name };))
    }

    /// The user's code in the sums of a variant.
    pub(super) fn code_of_sums(self, plan: &Plan<'_>) -> TokenStream {
        let sums = fields(plan.sequence).into_iter().filter_map(|(_, field)| held(&field.node));
        let written = sums.map(|sum| self.unit.sums[sum.0].written);
        written.flat_map(|sum| [&sum.first, &sum.then, &sum.unless]).map(|code| code!((#code))).collect()
    }
}
