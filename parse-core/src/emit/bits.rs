//! Bit fields: the word that they share, and the range of each.

use proc_macro2::TokenStream;
use syn::spanned::Spanned;

use super::code::{Code, number, ok};
use super::{Emitter, Rule, Target};
use crate::grammar::{BitOrder, Bits, Field, Variant, bitfield_width};

/// Fields that are read as one integer.
pub(super) struct Word {
    /// The index of each field, with its shift and width if it is not computed.
    pub fields: Vec<(usize, Option<(u32, u32)>)>,
    pub bytes: usize,
    /// An expression for the order of its bytes, which may name `order`.
    order: TokenStream,
}

impl<'a> Emitter<'a> {
    /// The word that starts at this field: a whole `#[bitfield]`, or the fields up to the next byte boundary.
    pub(super) fn word(&self, variant: &Variant, first: usize) -> Option<Word> {
        let (item, fields) = (&self.unit.attributes, &variant.fields);
        let order = self.bit_order(variant, first);
        let bits = |index: usize| fields[index].attributes.bits.as_deref();
        if let Some(total) = item.bitfield.as_deref().and_then(bitfield_width) {
            let range = |bits: &Bits| {
                let (Bits::Number(low) | Bits::Range(low, _)) = bits;
                let (Bits::Number(high) | Bits::Range(_, high)) = bits;
                (if order == Some(BitOrder::Msb0) { total - 1 - high } else { *low }, high - low + 1)
            };
            let fields = (first..fields.len()).map(|index| (index, bits(index).map(range))).collect();
            return Some(Word { fields, bytes: total as usize / 8, order: code!(order) });
        }
        let (mut widths, mut total) = (Vec::new(), 0);
        for index in first..fields.len() {
            let &Bits::Number(width) = bits(index)? else { return None };
            widths.push((index, total, width));
            total += width;
            if total % 8 == 0 {
                break;
            }
        }
        let from_top = order != Some(BitOrder::Lsb0);
        let fields = widths.into_iter().map(|(index, before, width)| {
            (index, Some((if from_top { total - before - width } else { before }, width)))
        });
        let order = if from_top { code!(__rt::ByteOrder::Big) } else { code!(__rt::ByteOrder::Little) };
        Some(Word { fields: fields.collect(), bytes: total as usize / 8, order })
    }

    /// The `#[bit_order]` that holds for the word that starts at this field.
    pub(super) fn bit_order(&self, variant: &Variant, first: usize) -> Option<BitOrder> {
        [&variant.fields[first].attributes, &variant.attributes, &self.unit.attributes]
            .into_iter()
            .find_map(|attributes| attributes.bit_order.as_deref().copied())
    }

    /// Statements that load the word from `run`, if its fields have nothing else to do.
    pub(super) fn load_word(&self, variant: &Variant, word: &Word) -> Option<TokenStream> {
        let load = |&(index, range): &(usize, Option<(u32, u32)>)| {
            let (place, (shift, width)) = (self.place(variant, index), range?);
            let Field { attributes, ty, .. } = &variant.fields[index];
            attributes
                .has_only(&["bits", "bit_order"])
                .then(|| code_at!(ty.span()=> __rt::load_bits::<#ty>(&mut #place, word, #shift, #width);))
        };
        let (loads, bytes, order) =
            (word.fields.iter().map(load).collect::<Option<Vec<_>>>()?, number(word.bytes), &word.order);
        Some(code!(let word = __rt::word::<#bytes>(run, #order); #(#loads)*))
    }

    pub(super) fn read_word(&mut self, variant: &'a Variant, word: &Word, site: &str) -> Rule {
        let (bytes, order) = (number(word.bytes), &word.order);
        let first = format!("{site}.{}", variant.fields[word.fields[0].0].label());
        let read = ok(code!(input.word::<#bytes>(#order).map_err(|stop| input.within(stop, &#first))));
        let read = Code::step(code!(()), code!(let order = scope.order; *word = #read;));
        let taps = if self.unit.is_enum() { &[] } else { &self.unit.attributes.tap[..] };
        let read =
            self.tapped(&Rule { code: read, facts: code!(__rt::Facts::SOMETHING), starts: code!(false) }, taps.iter());
        let (mut total, mut fields) = (Vec::new(), Vec::new());
        for &(index, range) in &word.fields {
            let (field, place) = (&variant.fields[index], self.place(variant, index));
            let site = format!("{site}.{}", field.label());
            fields.push(match range {
                Some(range) => self.bit_field(field, place, &site, range, &mut total),
                None if field.attributes.var.is_some() => continue,
                None => self.field(field, place, &site, code!(__rt::Last)).code.block(),
            });
        }
        let block = read.block();
        let code = read.around(code! {
            let word = &mut 0;
            #block
            let (word, start) = (*word, input.position().wrapping_sub(#bytes));
            #(#fields)*
        });
        let plain = self.load_word(variant, word).is_some() && taps.is_empty();
        Rule { code, facts: code!(__rt::Facts::fixed(#bytes).plain_if(#plain #(& #total)*)), starts: code!(false) }
    }

    /// Adds to `total` a constant for whether any bits are a value.
    fn bit_field(
        &mut self,
        field: &Field,
        place: TokenStream,
        site: &str,
        (shift, width): (u32, u32),
        total: &mut Vec<TokenStream>,
    ) -> TokenStream {
        let (attributes, target) = (&field.attributes, self.target(place, &field.ty));
        let rule = self.converted(attributes, &target, |emitter, Target { place, ty, span, .. }| {
            let message = format!("`{site}` cannot hold {width} bits: widen its type");
            emitter
                .checks
                .push(code_at!(*span=> __rt::check::require(<#ty as __rt::Bits>::WIDTH >= #width, #message);));
            total.push(code_at!(*span=> <#ty as __rt::Bits>::TOTAL));
            let take = ok(code_at!(*span=> input.bits::<#ty>(&mut #place, word, (#shift, #width), start)));
            let check = attributes.matches.as_ref().map(|case| emitter.must_match(place, case));
            Rule::action(code!(#take; #check))
        });
        let place = &target.place;
        let (read, checks) = (rule.code.block(), self.requirements(&attributes.requires, &code!(start)));
        let hooks = self.hooks(&attributes.hook, &code!(&mut #place));
        let leave = ok(
            code!(input.leave_field(outcome, &#site, if __M::OBSERVED { (&&&&__rt::user::Probe(&#place)).show() } else { __rt::Value::None })),
        );
        code! {
            input.enter_bits(&#site, start);
            let outcome = 'step: { #read #checks #hooks __rt::Ok(()) };
            #leave;
        }
    }
}
