//! Where the ranges of a variant's checksums start and end.

use quote::ToTokens;
use syn::{Expr, ExprLit, Lit};

use super::Lowering;
use crate::model::{Rule, Sum, SumCheck, SumEvent, SumId, SumMark, Variant};
use crate::syntax::{self, Attributes, Bits, Mention, mentions};

/// Each list is by the index of a field.
pub(super) struct Marks {
    pub before: Vec<Vec<SumMark>>,
    /// Between a field's padding and its own bytes.
    pub inside: Vec<Vec<SumMark>>,
    pub after: Vec<Vec<SumMark>>,
    /// The sum that the field holds.
    pub held: Vec<Option<SumId>>,
}

impl Marks {
    /// Puts a mark where the bytes of a field start.
    fn at_start(&mut self, variant: &syntax::Variant, field: usize, mark: SumMark) {
        let attributes = &variant.fields[field].attributes;
        let starts_later = attributes.has_any(&["skip", "align_to", "seek"]);
        if starts_later {
            self.inside[field].push(mark);
        }
        // A range starts even if the field is not there.
        if !starts_later || (attributes.when.is_some() && mark.1 == SumEvent::Begin) {
            self.before[field].push(mark);
        }
    }
}

/// How many bits a field reads, if an attribute has that as a literal.
fn width(attributes: &Attributes) -> Option<u32> {
    let literal = |width: &Expr| match width {
        Expr::Lit(ExprLit { lit: Lit::Int(width), .. }) => width.base10_parse::<u32>().ok(),
        _ => None,
    };
    match attributes.bits.as_deref() {
        Some(Bits::Number(width)) => Some(*width),
        _ => attributes
            .stream_bits
            .as_deref()
            .and_then(literal)
            .or_else(|| literal(attributes.bytes.as_ref()?)?.checked_mul(8)),
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn sums(&mut self, written: &'a syntax::Variant, variant: &Variant<'a>) -> Marks {
        let none = vec![Vec::new(); written.fields.len()];
        let mut marks =
            Marks { before: none.clone(), inside: none.clone(), after: none, held: vec![None; written.fields.len()] };
        for (own, field) in written.fields.iter().enumerate() {
            let attributes = &field.attributes;
            let Some(sum) = &attributes.checksum else { continue };
            let id = SumId(self.sums.len());
            let from = sum.from.as_ref().and_then(|name| written.position_of(name));
            let to = sum.to.as_ref().and_then(|name| written.position_of(name));
            let check = if to.is_some_and(|to| to >= own) { SumCheck::AtRangeEnd } else { SumCheck::AtField };
            marks.held[own] = Some(id);
            if let Some(from) = from {
                marks.at_start(written, from, SumMark(id, SumEvent::Begin));
            }
            if check == SumCheck::AtRangeEnd && from.is_none_or(|from| from <= own) {
                marks.at_start(written, own, SumMark(id, SumEvent::EnterField));
                marks.after[own].push(SumMark(id, SumEvent::LeaveField));
            }
            match to {
                Some(to) => marks.after[to].push(SumMark(id, SumEvent::End)),
                None => marks.at_start(written, own, SumMark(id, SumEvent::End)),
            }

            let is_unparsed = |mention: &Mention| match mention {
                Mention::Field { name, .. } => written.position(name).is_some_and(|named| {
                    let is_set =
                        written.fields[named].attributes.var.is_some() && (from.is_some() || variant.name.is_none());
                    named >= from.unwrap_or(0) && !is_set
                }),
                _ => false,
            };
            let first_is_late = mentions(sum.first.to_token_stream()).iter().any(is_unparsed);
            let site = format!("{}.{}", variant.site, variant.fields[own].label);
            if first_is_late {
                self.require(&site, sum.span, Rule::TakesFirstLate(id));
            }
            let parsed = self.parsed_part(attributes, &variant.fields[own].target);
            let target = self.convert(attributes, &parsed).map_or(parsed, |convert| convert.raw);
            let bits = width(attributes);
            self.sums.push(Sum {
                written: sum,
                target,
                bits,
                site,
                starts_with_unit: from.is_none(),
                first_is_late,
                check,
            });
        }
        marks
    }
}
