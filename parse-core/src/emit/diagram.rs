//! `#[unit(diagram)]`: the cells of a unit's picture, which the runtime draws.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Expr, Lit, Type};

use super::Emitter;
use super::bits::Word;
use crate::grammar::{
    Anchor, At, Attributes, BitOrder, Choice, Count, Leaf, Offset, Size, Token, Until, Variant, as_written,
    integer_width, ungrouped,
};

/// A field with one of these takes a room that its type does not tell.
const UNSIZED: &[&str] = &["scan", "synchronize", "catch", "filter", "count"];

/// `bytes` is a constant `Option<u32>`.
fn cell(label: &str, bytes: &TokenStream, note: &str) -> TokenStream {
    code!(__rt::Cell::bytes(#label, #bytes, #note))
}

fn unknown() -> TokenStream {
    code!(__rt::None)
}

/// A remark beside the picture, on something that has no room of its own in it.
fn aside(label: &str, note: &str) -> TokenStream {
    cell(label, &code!(__rt::Some(0)), note)
}

/// An expression as a reader of the picture wants it.
fn text(tokens: impl ToTokens) -> String {
    let tokens = tokens.into_token_stream();
    let is_literal = syn::parse2::<Lit>(tokens.clone()).is_ok();
    if is_literal { as_written(&tokens) } else { as_written(&tokens).replace("self.", "") }
}

/// So many bytes or times.
fn quantity(amount: &str, what: &str) -> String {
    if amount.contains(' ') { format!("({amount}) {what}") } else { format!("{amount} {what}") }
}

fn literal(expression: &Expr) -> Option<u32> {
    let Ok(Lit::Int(number)) = syn::parse2(expression.to_token_stream()) else { return None };
    number.base10_parse().ok()
}

fn place(Offset { anchor, distance }: &Offset) -> String {
    let from = match anchor {
        Anchor::Start => "",
        Anchor::Origin => " from the origin",
        Anchor::End => " from the end",
    };
    format!("at offset {}{from}", text(distance))
}

fn amount(count: &Count) -> Option<String> {
    let bound = |bound: &Option<Box<Expr>>| bound.as_ref().map(text).unwrap_or_default();
    match count {
        Count::Exactly(Size::Of(count)) => Some(text(count)),
        Count::Exactly(Size::Prefix(_)) => None,
        Count::Range { least, most, inclusive } => {
            Some(format!("{}..{}{}", bound(least), if *inclusive { "=" } else { "" }, bound(most)))
        }
    }
}

/// What a box alone does not say of a field.
fn note(attributes: &Attributes) -> String {
    let size = attributes.size.as_deref().and_then(|size| match size {
        Size::Of(size) if attributes.eod.is_some() => Some(format!("up to {}", quantity(&text(size), "bytes"))),
        Size::Of(size) if literal(size).is_none() => Some(quantity(&text(size), "bytes")),
        Size::Of(_) | Size::Prefix(_) => None,
    });
    let leaf = match attributes.leaf() {
        Leaf::Token(token) => Some(token.text()),
        Leaf::Until(Until::Token(token), _) => Some(format!("ends with {}", token.text())),
        Leaf::Until(Until::Delimiter(delimiter), _) => Some(format!("ends with {}", text(delimiter))),
        Leaf::Digits(radix) => Some(format!("digits in radix {radix}")),
        _ => None,
    };
    let remarks = [
        attributes.when.as_ref().map(|when| format!("if {}", text(&when.condition))),
        attributes.seek.as_deref().or(attributes.parse_at.as_deref()).map(place),
        attributes.parse_from.as_deref().map(|bytes| format!("read from {}", text(bytes))),
        attributes.peek.as_ref().map(|_| "peeked at".to_owned()),
        size,
        attributes.count.as_deref().and_then(amount).map(|amount| quantity(&amount, "times")),
        attributes.separator.as_ref().map(|token| format!("separated by {}", token.text())),
        leaf,
        attributes.matches.as_ref().map(|case| case.text()),
        attributes.switch.as_deref().map(|selector| format!("chosen by {}", text(selector))),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

impl Emitter<'_> {
    pub(super) fn diagram(&mut self) -> Option<TokenStream> {
        let unit = self.unit;
        unit.settings.diagram?;
        let figures: Vec<_> = if unit.is_converted() {
            let cells = self.value_cells(&unit.label(), &unit.attributes, &syn::parse_quote!(Self));
            vec![(unit.label(), cells)]
        } else {
            unit.variants.iter().map(|variant| (self.title(variant), self.variant_cells(variant))).collect()
        };
        let figures = figures.iter().map(|(title, cells)| code!((#title, &[#(#cells),*])));
        let figures = code!(const FIGURES: &'static [__rt::Figure] = &[#(#figures),*];);
        Some(self.implement(&code!(), &code!(__rt::Drawn), &[&self.bounds().field], &figures))
    }

    pub(super) fn stand_in_diagram(&self) -> Option<TokenStream> {
        self.unit.settings.diagram?;
        Some(self.implement(
            &code!(),
            &code!(__rt::Drawn),
            &[],
            &code!(
                const FIGURES: &'static [__rt::Figure] = &[];
            ),
        ))
    }

    fn title(&self, variant: &Variant) -> String {
        let name = self.unit.site(variant).replace('.', "::");
        let case = variant.attributes.case.as_ref().map(|case| match &case.guard {
            Some(guard) => format!("{} if {}", case.text(), text(guard)),
            None => case.text(),
        });
        let filtered = if self.unit.attributes.filter.is_empty() { "" } else { ", after its filter" };
        match case.or(variant.discriminant.as_ref().map(text)) {
            Some(case) => format!("{name} ({case}){filtered}"),
            None => format!("{name}{filtered}"),
        }
    }

    fn variant_cells(&mut self, variant: &Variant) -> Vec<TokenStream> {
        let item = &self.unit.attributes;
        let mut cells = self.token_cells(&item.prefix);
        if let Some(Choice::Tag(ty)) = &self.unit.choice {
            cells.push(cell("(tag)", &self.width_of(ty), ""));
        }
        cells.extend(self.token_cells(&variant.attributes.prefix));
        let mut index = 0;
        while let Some(field) = variant.fields.get(index) {
            if let Some(word) = self.word(variant, index) {
                cells.extend(self.word_cells(variant, &word));
                index += word.fields.len();
            } else {
                cells.extend(self.field_cells(&field.label(), &field.attributes, &field.ty));
                index += 1;
            }
        }
        cells.extend(self.token_cells(&variant.attributes.suffix));
        cells.extend(self.token_cells(&item.suffix));
        cells.extend(item.ignoring.iter().map(|token| aside("between fields", &token.text())));
        cells
    }

    /// The fields of one integer, from its most significant bit.
    fn word_cells(&self, variant: &Variant, word: &Word) -> Vec<TokenStream> {
        let bits = |label: &str, width: u32| code!(__rt::Cell::bits(#label, #width));
        let ranges = word.fields.iter().filter_map(|&(index, range)| Some((range?, variant.fields[index].label())));
        let mut ranges: Vec<_> = ranges.collect();
        ranges.sort_by_key(|((shift, width), _)| std::cmp::Reverse(shift + width));
        let total = u32::try_from(word.bytes * 8).unwrap_or(u32::MAX);
        let (mut cells, mut top) = (Vec::new(), total);
        for ((shift, width), label) in &ranges {
            if shift + width > top {
                cells.push(aside(label, &format!("{width} bits, {shift} from the right")));
            } else {
                cells.extend([bits("", top - shift - width), bits(label, *width)]);
                top = *shift;
            }
        }
        cells.push(bits("", top));
        // Bits that are packed from the top are the only ones that lie in the order in which they are drawn.
        let order = match (&self.unit.attributes.bitfield, self.bit_order(variant, word.fields[0].0)) {
            (Some(_), _) => Some("in the byte order in force"),
            (None, Some(BitOrder::Lsb0)) => Some("that is little-endian"),
            (None, _) => None,
        };
        if let (Some(order), true, [(_, first), .., (_, last)]) = (order, total > 8, &ranges[..]) {
            cells.push(aside(&format!("{first} to {last}"), &format!("one {total}-bit number {order}")));
        }
        cells
    }

    fn field_cells(&mut self, label: &str, attributes: &Attributes, ty: &Type) -> Vec<TokenStream> {
        if attributes.has_any(&["value", "var"]) && attributes.has_only(&["value", "var", "when", "requires", "hook"]) {
            return Vec::new();
        }
        if attributes.has_any(&["parse_at", "parse_from"]) {
            return vec![aside(label, &note(attributes))];
        }
        if attributes.when.is_some() {
            return vec![cell(label, &unknown(), &note(attributes))];
        }
        let mut cells = Vec::new();
        if attributes.has_any(&["seek", "scan"]) {
            cells.push(cell("(skipped)", &unknown(), ""));
        }
        cells.extend(attributes.skip.as_deref().map(|skip| match literal(skip) {
            Some(bytes) => cell("(padding)", &code!(__rt::Some(#bytes)), ""),
            None => cell("(padding)", &unknown(), &quantity(&text(skip), "bytes")),
        }));
        let aligned = attributes.align_to.as_deref().map(|multiple| format!("to a multiple of {}", text(multiple)));
        cells.extend(aligned.map(|note| cell("(padding)", &unknown(), &note)));
        if attributes.peek.is_some() {
            cells.push(aside(label, &note(attributes)));
        } else {
            cells.extend(self.value_cells(label, attributes, ty));
        }
        cells
    }

    /// A value with its tokens and length prefixes.
    fn value_cells(&mut self, label: &str, attributes: &Attributes, ty: &Type) -> Vec<TokenStream> {
        let mut cells = self.token_cells(&attributes.prefix);
        let ty = attributes.conversion().map_or(ty, |(conversion, _)| &conversion.raw);
        let count = attributes.count.as_deref().filter(|_| attributes.size.is_none() && attributes.filter.is_empty());
        match (attributes.size.as_deref(), count) {
            (Some(Size::Prefix(ty)), _) => cells.push(cell("(size)", &self.width_of(ty), "")),
            (_, Some(Count::Exactly(Size::Prefix(ty)))) => cells.push(cell("(count)", &self.width_of(ty), "")),
            _ => {}
        }
        let bytes = match (attributes.size.as_deref(), attributes.leaf()) {
            _ if attributes.eod.is_some() => unknown(),
            (Some(Size::Of(size)), _) => literal(size).map_or_else(unknown, |bytes| code!(__rt::Some(#bytes))),
            (Some(Size::Prefix(_)), _) => unknown(),
            _ if attributes.has_any(&["value", "var"]) => code!(__rt::Some(0)),
            _ if attributes.repeats() || attributes.has_any(UNSIZED) => unknown(),
            (None, Leaf::Token(token)) => self.token_width(token, integer_width(&text(ty))),
            (None, Leaf::Typed) => self.width_of(ty),
            (None, Leaf::Until(..) | Leaf::Digits(_) | Leaf::Pieces) => unknown(),
        };
        cells.push(cell(label, &bytes, &note(attributes)));
        cells.extend(self.token_cells(&attributes.suffix));
        cells
    }

    fn token_cells(&mut self, tokens: &[At<Token>]) -> Vec<TokenStream> {
        tokens.iter().map(|token| cell(&token.text(), &self.token_width(token, None), "")).collect()
    }

    fn token_width(&mut self, token: &Token, field_width: Option<u8>) -> TokenStream {
        let token = self.token(token, field_width);
        code!(#token.width())
    }

    fn width_of(&self, ty: &Type) -> TokenStream {
        if matches!(ungrouped(ty), Type::Reference(_)) {
            return unknown();
        }
        let ty = self.spell(ty);
        code!(__rt::facts::<__rt::Bytes, __rt::Full, #ty>().width)
    }
}
