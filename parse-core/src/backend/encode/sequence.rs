//! The members of a struct or variant, in order.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::spanned::Spanned;

use super::places::{Supply, needed};
use super::{Writer, call, require, within};
use crate::Goal;
use crate::analyze::{Dropped, Solution, dropped_type, is_view, solutions};
use crate::backend::number;
use crate::backend::targets::{with_bindings, word_order};
use crate::model::{
    BitField, Encoding, Field, Layer, Marker, Member, MemberKind, Node, Sequence, Source, Terminal, TokenKind, Variant,
    Word, WordField,
};

/// A struct or a variant, with what is solved in it.
pub(super) struct Plan<'m> {
    pub sequence: &'m Sequence<'m>,
    pub variant: &'m Variant<'m>,
    pub encodings: &'m [Encoding],
    pub solutions: Vec<Solution<'m, 'm>>,
    /// The fields that keep a tag.
    pub keepers: Vec<usize>,
}

impl<'m> Writer<'m> {
    pub(super) fn plan(self, sequence: &'m Sequence<'m>, keepers: Vec<usize>) -> Plan<'m> {
        let variant = &self.generator.unit.variants[sequence.position.index()];
        let encodings = &self.encodings.variants[sequence.position.index()].fields;
        Plan { sequence, variant, encodings, solutions: solutions(sequence, variant, encodings, &keepers), keepers }
    }

    pub(super) fn inside(self, plan: &'m Plan<'m>) -> Self {
        Self { variant: Some(plan.variant), solutions: &plan.solutions, ..self }
    }

    /// The writer for a field.
    pub(super) fn at(self, plan: &'m Plan<'m>, field: &Field<'_>) -> Self {
        let encoding = &plan.encodings[field.index];
        let supply = match (&encoding.source, dropped_type(field, plan.variant)) {
            (Source::Given(_), Some(_)) => Supply::Slice,
            (Source::Skipped, Some(_)) => Supply::Nothing,
            _ => Supply::Field,
        };
        Self { encoding, supply, ..self }
    }

    pub(super) fn structure(self, sequence: &'m Sequence<'m>) -> TokenStream {
        let plan = self.plan(sequence, Vec::new());
        let writer = self.inside(&plan);
        let fields = with_bindings(plan.variant);
        let solve = writer.solve(&plan);
        let members = writer.members(&plan, sequence.members.len());
        let requirements = writer.requirements(self.unit.lifecycle.requirements, &code!(unit_start));
        let begins = writer.begin_sums();
        code!({ let #fields = this; #solve #begins #members #requirements })
    }

    /// Binds and writes the members before `end`.
    pub(super) fn members(self, plan: &'m Plan<'m>, end: usize) -> TokenStream {
        let sequence = plan.sequence;
        let mut code = TokenStream::new();
        for (index, member) in sequence.members.iter().enumerate().take(end) {
            if let Some(order) = sequence.order.filter(|_| index == sequence.ordered_from) {
                code.extend(self.order(order));
            }
            code.extend(self.reservation(plan, index));
            code.extend(match &member.kind {
                MemberKind::Marker(node) => self.node(node),
                MemberKind::Field(field) => self.field(plan, field),
                MemberKind::Word(word) => self.word(plan, word),
            });
        }
        code
    }

    /// Binds `given`, for a field that drops what it reads.
    pub(super) fn given(self, plan: &Plan<'_>, field: &Field<'_>) -> TokenStream {
        match (&self.encoding.source, dropped_type(field, plan.variant)) {
            (Source::Given(value), Some(dropped)) => {
                let element = match dropped {
                    Dropped::Bytes => code!(__rt::u8),
                    Dropped::Elements(ty) => ty.to_token_stream(),
                };
                let borrow = self.host().borrow(&code!(given), value);
                code_at!(value.span()=> #borrow let given: &[#element] = __rt::convert::AsRef::as_ref(given);)
            }
            (Source::Skipped, Some(_)) => code!(let given: &[__rt::u8] = &[];),
            _ => TokenStream::new(),
        }
    }

    /// Reports a field that needs `value` or `skip`.
    fn check_source(self, plan: &Plan<'_>, field: &Field<'_>) {
        let span = plan.variant.fields[field.index].target.span;
        let has = |test: fn(&Layer<'_>) -> bool| field.node.layers().any(test);
        let is_nothing = match field.node.terminal() {
            Terminal::Typed(typed) => typed.target.is_nothing(),
            Terminal::Run(run) => run.target.is_nothing() && run.sinks.is_empty(),
            _ => false,
        };
        let message = match self.encoding.source {
            Source::Skipped | Source::Bytes(_) => return,
            _ if has(|layer| matches!(layer, Layer::ParseAt(_) | Layer::ParseFrom(_))) => {
                "this field is a view of other bytes, which the encoder does not lay out: add `#[encode(skip)]`"
            }
            Source::Given(_) => return,
            _ if is_view(&field.node) => return,
            _ if has(|layer| matches!(layer, Layer::Seek(_))) => {
                "the encoder cannot seek: add `#[encode(value = …)]` to write it in place, or `#[encode(skip)]`"
            }
            _ if is_nothing && dropped_type(field, plan.variant).is_some() => {
                "this field drops what it reads: add `#[encode(value = BYTES)]` or `#[encode(skip)]`"
            }
            _ => return,
        };
        self.no_inverse(span, message);
    }

    fn field(self, plan: &'m Plan<'m>, field: &'m Field<'m>) -> TokenStream {
        let writer = self.at(plan, field);
        writer.check_source(plan, field);
        if let Source::Bytes(bytes) = &writer.encoding.source {
            let declared = &plan.variant.fields[field.index];
            let borrow = self.host().borrow(&code!(bytes), bytes);
            let put = call(code_at!(bytes.span()=> output.put(__rt::convert::AsRef::as_ref(bytes))));
            return within(&format!("{}.{}", plan.variant.site, declared.label), &code!(#borrow #put));
        }
        let is_skipped = matches!(writer.encoding.source, Source::Skipped);
        if is_skipped && (writer.supply == Supply::Field || is_view(&field.node)) {
            return TokenStream::new();
        }
        let bind = self.bind(plan, field.index);
        let given = writer.given(plan, field);
        let write = match (&*field.node, field.node.terminal()) {
            // It has been computed under the same condition.
            (Node::Layer(Layer::When(when), inner), Terminal::Computed { .. }) => {
                let condition = self.host().expression(when.condition);
                let checks = writer.node(inner);
                code!(let is_there: __rt::bool = #condition; if is_there { #checks })
            }
            (Node::Layer(Layer::When(_), inner), _) if is_view(inner) => TokenStream::new(),
            (node, _) => writer.node(node),
        };
        let sum = writer.rebind_sum(&plan.variant.fields[field.index].target);
        code!(#bind { #given #write } #sum)
    }

    fn word(self, plan: &'m Plan<'m>, word: &'m Word<'m>) -> TokenStream {
        let mut code = code!(let mut word: __rt::u128 = 0;);
        let mut taken = 0_u128;
        for field in &word.fields {
            match field {
                WordField::Computed(field) => code.extend(self.field(plan, field)),
                WordField::Bits(bits) => {
                    let writer = Self { encoding: &plan.encodings[bits.index], ..self };
                    if bits.raw.is_nothing() || matches!(writer.encoding.source, Source::Skipped) {
                        continue;
                    }
                    let mask = u128::MAX >> (u128::BITS - bits.width) << bits.shift;
                    code.extend(self.bind(plan, bits.index));
                    code.extend(within(&bits.site, &writer.bit_field(bits, taken & mask)));
                    taken |= mask;
                }
            }
        }
        let bytes = number(word.bytes);
        let order = word_order(word.order);
        let write = call(code!(__en::word::<#bytes>(output, word, #order)));
        code!(#code let order = scope.order; #write)
    }

    /// Adds it to `word`, where the bits of `shared` are set by an earlier field.
    fn bit_field(self, field: &BitField<'_>, shared: u128) -> TokenStream {
        let BitField { shift, width, raw, .. } = field;
        let value = self.value_of(raw);
        let bits = needed(&code_at!(raw.span=> __en::ToBits::to_bits(#value, #width)), code!(__en::TOO_WIDE));
        let agrees = (shared != 0).then(|| {
            require(
                &code!((word ^ bits) & #shared == 0),
                &code!(start),
                "it disagrees with a field that shares its bits",
            )
        });
        let matches = field.case.map(|case| self.must_match(raw, case));
        let mut add = code!(let bits = #bits << #shift; #agrees word |= bits; #matches);
        if let Some(convert) = &field.convert {
            add = self.converted(convert, &add);
        }
        let requirements = self.field_requirements(field.requirements);
        code!(let start = output.position(); #add #requirements)
    }

    /// A constant for the bytes that a member is sure to write, if it is of the kind that mostly has a fixed size.
    pub(super) fn least(self, plan: &Plan<'_>, member: &Member<'_>) -> Option<TokenStream> {
        let node = match &member.kind {
            _ if self.header.is_bit_stream() => return None,
            MemberKind::Word(word) => return Some(number(word.bytes).into_token_stream()),
            MemberKind::Field(field) if plan.encodings[field.index].source.passes_over() => return None,
            MemberKind::Field(field) if dropped_type(field, plan.variant).is_some() => return None,
            MemberKind::Field(field) => &field.node,
            MemberKind::Marker(node) => node,
        };
        let is_sure = |layer: &Layer<'_>| {
            matches!(
                layer,
                Layer::Named(_)
                    | Layer::Within(_)
                    | Layer::Order(_)
                    | Layer::Checks { .. }
                    | Layer::Matches { .. }
                    | Layer::Convert(_)
            )
        };
        match node.terminal() {
            _ if !node.layers().all(is_sure) => None,
            Terminal::Typed(typed) if typed.target.written().is_some() => {
                let ty = self.ty(&typed.target);
                Some(code_at!(typed.target.span=> <#ty as __en::Outline>::LEAST))
            }
            Terminal::Marker(Marker::Token(id)) => match &self.unit.token(*id).kind {
                TokenKind::Bytes(bytes) => Some(number(bytes.len()).into_token_stream()),
                TokenKind::Number { width, .. } => Some(number(width.unwrap_or(1).into()).into_token_stream()),
                _ => None,
            },
            _ => None,
        }
    }

    /// One bounds check for the run of such members that starts here.
    fn reservation(self, plan: &Plan<'_>, index: usize) -> Option<TokenStream> {
        let members = &plan.sequence.members;
        let continues_run = index > 0 && self.least(plan, &members[index - 1]).is_some();
        if self.goal != Goal::Speed || continues_run {
            return None;
        }
        let sizes: Vec<_> = members[index..].iter().map_while(|member| self.least(plan, member)).collect();
        (sizes.len() > 1).then(|| call(code!(output.reserve(const { #(#sizes)+* }))))
    }
}
