//! Groups of bit fields. One that fits an integer is read as that word, and any other field by field.

use std::rc::Rc;

use syn::{Expr, ExprLit, Lit, Type};

use super::checksum::Marks;
use super::field::has_sync_point;
use super::patterns::is_scalar;
use super::sequence::subject;
use super::{Lowering, Subject, terminal, wrap_if};
use crate::model::{
    BitField, BitOffset, BitSet, BitSetId, BitTest, Case, ConstantGuard, Declared, Layer, Node, Packed, Rule, SumMark,
    Target, Terminal, Variant, Word, WordField, WordOrder,
};
use crate::syntax::{self, BitOrder, Bits, Spelled, bitfield_width, ungrouped};

pub(super) enum Group {
    Word(WordOutline),
    /// For each field from the first to the last; `None` for one that is computed.
    Packed(Vec<Option<Packed>>),
}

pub(super) struct WordOutline {
    /// The index of each field, with its shift and width if it is not computed.
    pub fields: Vec<(usize, Option<(u32, u32)>)>,
    bytes: usize,
    order: WordOrder,
}

/// The type that takes a field's bits.
fn raw_type(field: &syntax::Field) -> &Type {
    ungrouped(field.attributes.conversion().map_or(&field.ty, |(conversion, _)| &conversion.raw))
}

/// How many values a type holds, if its spelling tells. `unknown` is the answer for a name that may be an alias.
fn spelled_count(ty: &Type, unknown: Option<u32>) -> Option<u32> {
    match ungrouped(ty) {
        Type::Array(array) => {
            let Expr::Lit(ExprLit { lit: Lit::Int(len), .. }) = &array.len else { return None };
            len.base10_parse::<u32>().ok()?.checked_mul(spelled_count(&array.elem, unknown)?)
        }
        Type::Path(name) if name.path.is_ident("bool") => Some(1),
        other if Spelled::of(other) == Spelled::Unknown => unknown,
        _ => Some(1),
    }
}

impl<'a> Lowering<'a> {
    /// The group that starts at this field.
    pub(super) fn group(
        &mut self,
        written: &'a syntax::Variant,
        variant: &Variant<'a>,
        first: usize,
        marks: &Marks,
    ) -> Group {
        match self.word_outline(written, first, marks) {
            Some(word) => Group::Word(word),
            None => Group::Packed(self.packed_group(written, variant, first, marks)),
        }
    }

    fn bit_order(&self, variant: &syntax::Variant, field: usize) -> Option<BitOrder> {
        [&variant.fields[field].attributes, &variant.attributes, &self.item.attributes]
            .into_iter()
            .find_map(|attributes| attributes.bit_order.as_deref().copied())
    }

    fn packed_group(
        &mut self,
        written: &'a syntax::Variant,
        variant: &Variant<'a>,
        first: usize,
        marks: &Marks,
    ) -> Vec<Option<Packed>> {
        let mut fields: Vec<Option<Packed>> = Vec::new();
        let mut order = self.bit_order(written, first).unwrap_or(BitOrder::Msb0);
        let mut offset = BitOffset::default();
        let mut spelled_offset = Some(0_u32);
        let mut tests = Vec::new();
        // Groups that run together read the same, unless something is skipped between them. So only then must their
        // ends be guessed, and a wrong guess that splits a byte does not compile.
        let unknown = (!self.item.attributes.ignoring.is_empty()).then_some(1);
        for (index, field) in written.fields.iter().enumerate().skip(first) {
            let attributes = &field.attributes;
            if attributes.has_any(&["value", "var"]) {
                fields.push(None);
                continue;
            }
            let goes_on =
                index == first || (attributes.continues_bits() && spelled_offset.is_none_or(|it| it % 8 != 0));
            let Some(&Bits::Number(width)) = attributes.bits.as_deref().filter(|_| goes_on) else { break };
            let declared = &variant.fields[index].target;
            let target = self.convert(attributes, declared).map_or_else(|| Rc::clone(declared), |convert| convert.raw);
            order = attributes.bit_order.as_deref().copied().unwrap_or(order);
            if let (Some(before), Some(case)) = (spelled_offset, attributes.matches.as_deref()) {
                let shift = if order == BitOrder::Lsb0 {
                    Some(before)
                } else {
                    8_u32.checked_sub(before.saturating_add(width))
                };
                tests.extend(shift.and_then(|shift| self.bit_test(case, &target, shift, width)));
            }
            let site = subject(written, variant, index).name;
            if !marks.before[index].is_empty() {
                self.require(&site, field.span, Rule::SumAtByte(offset.clone()));
            }
            fields.push(Some(Packed { target: Rc::clone(&target), width, offset: offset.clone(), order, token: None }));
            offset.0.push((width, target));
            if !marks.after[index].is_empty() {
                self.require(&site, field.span, Rule::SumAtByte(offset.clone()));
            }
            let bits = spelled_count(raw_type(field), unknown).and_then(|count| count.checked_mul(width));
            spelled_offset = spelled_offset.zip(bits).and_then(|(before, bits)| before.checked_add(bits));
        }
        fields.truncate(fields.iter().rposition(Option::is_some).map_or(1, |last| last + 1));
        let last = first + fields.len() - 1;
        self.require(&subject(written, variant, last).name, written.fields[last].span, Rule::FillsBytes(offset));
        if let Some(Some(first)) = fields.first_mut() {
            first.token = self.bit_set(tests);
        }
        fields
    }

    /// The value of a field of such a group.
    pub(super) fn packed(&mut self, subject: &Subject<'a>, packed: Packed) -> Rc<Node<'a>> {
        let target = Rc::clone(&packed.target);
        self.require(&subject.name, target.span, Rule::HoldsBits { target: Rc::clone(&target), width: packed.width });
        let matches = subject.attributes.matches.as_deref().map(|case| Layer::Matches { case, target, set: None });
        wrap_if(matches, terminal(Terminal::Packed(packed)))
    }

    /// `None` unless the bits lie in one byte, and a constant can test them.
    fn bit_test(&self, case: &'a Case, target: &Rc<Target>, shift: u32, width: u32) -> Option<BitTest<'a>> {
        if shift.saturating_add(width) > 8 || !(target.is_unsigned() || target.is_flag()) {
            return None;
        }
        let guard = match &case.guard {
            None => is_scalar(&case.pattern).then_some(None)?,
            Some(guard) => match self.constant_guard(&case.pattern, guard, target)? {
                ConstantGuard::OnTarget(guard) | ConstantGuard::OnByte(guard) => Some(guard),
            },
        };
        Some(BitTest { shift, width, target: Rc::clone(target), case, guard })
    }

    fn bit_set(&mut self, tests: Vec<BitTest<'a>>) -> Option<BitSetId> {
        if tests.is_empty() {
            return None;
        }
        self.bit_sets.push(BitSet(tests));
        Some(BitSetId(self.bit_sets.len() - 1))
    }

    /// The word that starts at this field: a whole `#[bitfield]`, or the fields up to the next byte boundary.
    fn word_outline(&self, variant: &syntax::Variant, first: usize, marks: &Marks) -> Option<WordOutline> {
        let bit_order = self.bit_order(variant, first);
        let bits = |index: usize| variant.fields[index].attributes.bits.as_deref();
        let indexes = first..variant.fields.len();

        if let Some(total) = self.item.attributes.bitfield.as_deref().and_then(bitfield_width) {
            let range = |bits: &Bits| {
                let (Bits::Number(low) | Bits::Range(low, _)) = bits;
                let (Bits::Number(high) | Bits::Range(_, high)) = bits;
                let shift = if bit_order == Some(BitOrder::Msb0) { total - 1 - high } else { *low };
                (shift, high - low + 1)
            };
            let fields = indexes.map(|index| (index, bits(index).map(range))).collect();
            return Some(WordOutline { fields, bytes: total as usize / 8, order: WordOrder::InForce });
        }

        let mut widths = Vec::new();
        let mut total = 0;
        for index in indexes {
            let &Bits::Number(width) = bits(index)? else { return None };
            let is_inside = |marks: &[SumMark], offset: u32| !marks.is_empty() && !offset.is_multiple_of(8);
            let field = &variant.fields[index];
            let is_bare = field.attributes.continues_bits() && field.attributes.checksum.is_none();
            if !is_bare
                || matches!(raw_type(field), Type::Array(_))
                || is_inside(&marks.before[index], total)
                || is_inside(&marks.after[index], total + width)
            {
                return None;
            }
            widths.push((index, total, width));
            total += width;
            if total % 8 == 0 {
                break;
            }
        }
        if total % 8 != 0 || total > u128::BITS {
            return None;
        }
        let order = if bit_order == Some(BitOrder::Lsb0) { WordOrder::Little } else { WordOrder::Big };
        let fields = widths.into_iter().map(|(index, before, width)| {
            let shift = if order == WordOrder::Big { total - before - width } else { before };
            (index, Some((shift, width)))
        });
        Some(WordOutline { fields: fields.collect(), bytes: total as usize / 8, order })
    }

    pub(super) fn word(
        &mut self,
        outline: &WordOutline,
        written: &'a syntax::Variant,
        variant: &Variant<'a>,
    ) -> Word<'a> {
        let mut fields = Vec::new();
        for &(index, range) in &outline.fields {
            let subject = subject(written, variant, index);
            let declared = &variant.fields[index];
            fields.push(match range {
                Some(range) => WordField::Bits(self.bit_field(subject, written, index, declared, range)),
                None if subject.attributes.var.is_some() => continue,
                None => WordField::Computed(self.field(&subject, written, index, &declared.target)),
            });
        }
        let site = subject(written, variant, outline.fields[0].0).name;
        let first_byte = match outline.order {
            WordOrder::Big => Some(8 * u32::try_from(outline.bytes).unwrap_or(1) - 8),
            WordOrder::Little => Some(0),
            WordOrder::InForce => (outline.bytes == 1).then_some(0),
        };
        let tests = fields.iter().filter_map(|field| {
            let WordField::Bits(bits) = field else { return None };
            self.bit_test(bits.case?, &bits.raw, bits.shift.checked_sub(first_byte?)?, bits.width)
        });
        let token = self.bit_set(tests.collect());
        Word { token, bytes: outline.bytes, order: outline.order, fields, site, tap: self.member_tap() }
    }

    fn bit_field(
        &mut self,
        subject: Subject<'a>,
        variant: &syntax::Variant,
        index: usize,
        declared: &Declared<'a>,
        (shift, width): (u32, u32),
    ) -> BitField<'a> {
        let attributes = subject.attributes;
        let convert = self.convert(attributes, &declared.target);
        let raw = convert.as_ref().map_or(&declared.target, |convert| &convert.raw).clone();
        self.require(&subject.name, raw.span, Rule::HoldsBits { target: raw.clone(), width });
        if !raw.is_plain() && !raw.is_flag() && !raw.is_nothing() {
            self.require(&subject.name, raw.span, Rule::IsOneValue(raw.clone()));
        }
        BitField {
            index,
            site: subject.name,
            shift,
            width,
            raw,
            case: attributes.matches.as_deref(),
            convert,
            requirements: &attributes.requires,
            hooks: &attributes.hook,
            forgets: has_sync_point(variant),
        }
    }
}
