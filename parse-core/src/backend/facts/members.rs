//! The facts of the members of a struct, and of the variants of an enum.

use super::{Facts, ordered, sequence_constant, sequence_starts, starting_with};
use crate::backend::targets::fixed_order;
use crate::backend::{Generator, number};
use crate::model::{BitField, Blank, Choice, Field, Holder, Member, MemberKind, Method, Sequence, Word, WordField};

impl Generator<'_> {
    pub(super) fn sequence_facts(&self, sequence: &Sequence<'_>) -> Facts {
        let members: Vec<_> = sequence.members.iter().map(|member| self.member_facts(member)).collect();
        let mut facts = Facts::tokenless(sequence_constant(&members));
        if !sequence.requirements.is_empty() {
            facts = facts.with(&code!(.checked()));
        }
        match sequence.order.filter(|order| fixed_order(order).is_some()) {
            Some(order) => ordered(facts, order),
            None => facts,
        }
    }

    pub(super) fn member_facts(&self, member: &Member<'_>) -> Facts {
        match &member.kind {
            MemberKind::Marker(node) => self.facts(node),
            MemberKind::Field(field) => self.field_facts(field),
            MemberKind::Word(word) => self.word_facts(word),
        }
    }

    fn field_facts(&self, field: &Field<'_>) -> Facts {
        let facts = self.facts(&field.node);
        match &field.blank_of {
            None => facts.with(&code!(.blank_depth(0))),
            Some(target) if target.holds_no_unit() || crate::analyze::bare_field(field).is_some() => facts,
            Some(target) => {
                let stored = self.target_facts(target).constant;
                let is_caught = matches!(target.holder, Holder::Caught { .. });
                // Where the blank of a `#[catch]` would not end, an error stands in for it.
                facts.with(&if is_caught {
                    code!(.blank_depth(#stored.blank_depth))
                } else {
                    code!(.blank_as(#stored))
                })
            }
        }
    }

    fn word_facts(&self, word: &Word<'_>) -> Facts {
        let bytes = number(word.bytes);
        let takes_any_bits = |field: &WordField<'_>| match field {
            WordField::Bits(bits @ BitField { raw, .. }) if bits.is_bare() && word.tap.is_none() => {
                let ty = self.ty(raw);
                code_at!(raw.span=> <#ty as __rt::Bits>::TOTAL)
            }
            WordField::Bits(_) | WordField::Computed(_) => code!(false),
        };
        let fields = word.fields.iter().map(takes_any_bits);
        let token = starting_with(word.token);
        Facts::tokenless(code!(__rt::Facts::fixed(#bytes).plain_if(#(#fields)&*) #token))
    }

    pub(super) fn choice_facts(&self, choice: &Choice<'_>) -> Facts {
        let alphabet = self.header.alphabet();
        let arms = choice.arms.iter().map(|arm| {
            let is_fallback = matches!(choice.method, Method::Lookahead) && arm.selection.is_some();
            let fields = self.sequence_facts(&arm.sequence).constant;
            if is_fallback { code!(#fields.fallback()) } else { fields }
        });
        let count = number(choice.arms.len());
        let given = if let Blank::Given(index) = self.unit.blank { Some(number(index)) } else { None }.into_iter();
        let variants = Facts {
            constant: code!(__rt::Facts::choice(&[#(#arms),*]) #(.blank_given(#given))*),
            starts: code!((0..#count).any(|variant| __rt::fields_start::<#alphabet, __F, Self>(variant, 0, symbol))),
        };
        let chosen = match &choice.method {
            Method::Tag(tag, set) => {
                let tag = self.facts(&tag.node).with(&code!(.blank_depth(0)));
                vec![set.map_or(tag.clone(), |set| self.matching(tag, set)), variants]
            }
            Method::Selector => vec![variants.hidden(&code!(.seen_as(__rt::Facts::ANYTHING)))],
            Method::Any => vec![variants.with(&code!(.undecided()))],
            Method::Lookahead | Method::First | Method::Longest => vec![variants],
        };
        let before = self.markers_facts(&choice.before);
        let first = Facts { constant: code!(__rt::Facts::SOMETHING), starts: chosen[0].starts.clone() };
        let starts = sequence_starts(&[&before[..], &[first]].concat());
        Facts { constant: sequence_constant(&[before, chosen].concat()), starts }
    }
}
