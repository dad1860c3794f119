//! The members of a struct or variant: its tokens, its fields, and the words that its bit fields share.

use quote::ToTokens;

use super::{Lowering, Subject, terminal, wrap, wrap_if};
use crate::model::{
    BitField, Declared, Follow, Layer, Marker, Member, MemberKind, Position, Rule, Sequence, Tap, Terminal, Variant,
    Word, WordField, WordOrder,
};
use crate::syntax::{self, At, BitOrder, Bits, Choice, Mention, Order, Spelled, Token, bitfield_width, mentions};

/// A member before it is lowered, which takes knowing the members after it.
enum Outline<'a> {
    Token(&'a Token, &'static str),
    Blanks,
    Field(usize),
    Word(WordOutline),
}

struct WordOutline {
    /// The index of each field, with its shift and width if it is not computed.
    fields: Vec<(usize, Option<(u32, u32)>)>,
    bytes: usize,
    order: WordOrder,
}

impl Outline<'_> {
    fn name(&self, variant: &Variant<'_>) -> Option<String> {
        let site = &variant.site;
        match self {
            Self::Token(_, role) => Some(format!("the {role} of `{site}`")),
            Self::Blanks => None,
            Self::Field(index) => Some(format!("`{site}.{}`", variant.fields[*index].label)),
            Self::Word(word) => Some(format!("`{site}.{}`", variant.fields[word.fields[0].0].label)),
        }
    }

    /// The last field that is parsed once this member is.
    fn last_field(&self) -> Option<usize> {
        match self {
            Self::Token(..) | Self::Blanks => None,
            Self::Field(index) => Some(*index),
            Self::Word(word) => word.fields.last().map(|(index, _)| *index),
        }
    }
}

/// The first member after the fields that a chosen byte order names.
fn ordered_from(order: Option<&Order>, written: &syntax::Variant, outlines: &[Outline<'_>]) -> usize {
    let Some(Order::Chosen(order)) = order else { return 0 };
    let named = mentions(order.to_token_stream()).into_iter().filter_map(|mention| match mention {
        Mention::Field { name, .. } => written.position(&name),
        _ => None,
    });
    let Some(last) = named.filter(|&index| written.fields[index].attributes.var.is_none()).max() else { return 0 };
    outlines.iter().position(|outline| outline.last_field() >= Some(last)).map_or(0, |member| member + 1)
}

fn is_bare_number(field: &syntax::Field) -> bool {
    Spelled::of(&field.ty).is_plain() && field.attributes.has_only(&["byte_order", "requires", "hook"])
}

impl<'a> Lowering<'a> {
    pub(super) fn sequence(&mut self, position: Position, variant: &Variant<'a>) -> Sequence<'a> {
        let written = &self.item.variants[position.index()];
        let outlines = self.outlines(written);
        let mut members = Vec::new();
        for (index, outline) in outlines.iter().enumerate() {
            let later = &outlines[index + 1..];
            let kind = match outline {
                Outline::Token(token, _) => {
                    let token = self.token(token, None);
                    self.marker(Marker::Token(token), variant)
                }
                Outline::Blanks => self.marker(Marker::Blanks, variant),
                Outline::Word(word) => MemberKind::Word(self.word(word, written, variant)),
                &Outline::Field(field) => {
                    // A number does not ask what follows it, and all of one type then share one instance of its parser.
                    let asks = !later.is_empty() && !is_bare_number(&written.fields[field]);
                    let subject = Subject {
                        follow: if asks { Follow::Members(position, index + 1) } else { Follow::Nothing },
                        next: later.iter().find_map(|later| later.name(variant)).unwrap_or_default(),
                        ..subject(written, variant, field)
                    };
                    MemberKind::Field(self.field(&subject, written, field, &variant.fields[field].target))
                }
            };
            members.push(Member { name: outline.name(variant).unwrap_or_default(), kind });
        }
        let order = match position {
            Position::Variant(_) => written.attributes.byte_order.as_deref(),
            Position::Struct => self.item.attributes.byte_order.as_deref().filter(|it| matches!(it, Order::Chosen(_))),
        };
        let ordered_from = ordered_from(order, written, &outlines);
        let has_prefix = matches!(outlines.first(), Some(Outline::Token(_, "prefix")));
        Sequence { position, members, has_prefix, order, ordered_from, requirements: &written.attributes.requires }
    }

    fn outlines(&self, variant: &'a syntax::Variant) -> Vec<Outline<'a>> {
        let item = self.item;
        let tokens = |tokens: &'a [At<Token>], role| tokens.iter().map(move |token| Outline::Token(token, role));
        // An enum has read its own prefixes before it chose.
        let prefixes = if item.is_enum() { &variant.attributes.prefix } else { &item.attributes.prefix };
        let mut members: Vec<_> = tokens(prefixes, "prefix").collect();
        let mut index = 0;
        while let Some(field) = variant.fields.get(index) {
            if let Some(word) = field.attributes.bits.as_ref().and_then(|_| self.word_outline(variant, index)) {
                index += word.fields.len();
                members.push(Outline::Word(word));
            } else {
                members.extend(field.attributes.var.is_none().then_some(Outline::Field(index)));
                index += 1;
            }
        }
        members.extend(tokens(&variant.attributes.suffix, "suffix"));
        members.extend(tokens(&item.attributes.suffix, "suffix"));
        if item.attributes.ignoring.is_empty() {
            return members;
        }

        // An enum has skipped blanks before it chose, but not those after a tag.
        let has_skipped = item.is_enum() && !matches!(item.choice, Some(Choice::Tag(_)));
        let mut spaced = if has_skipped { Vec::new() } else { vec![Outline::Blanks] };
        for member in members {
            let is_computed =
                matches!(member, Outline::Field(index) if variant.fields[index].attributes.value.is_some());
            spaced.push(member);
            spaced.extend((!is_computed).then_some(Outline::Blanks));
        }
        spaced
    }

    /// The taps of a struct, for a member that never seeks.
    fn member_tap(&self) -> Option<Tap<'a>> {
        let hooks = self.taps_of_struct();
        (!hooks.is_empty()).then(|| Tap {
            hooks: hooks.iter().map(|hook| &hook.value).collect(),
            part: None,
            attempt: None,
        })
    }

    fn marker(&self, marker: Marker, variant: &Variant<'_>) -> MemberKind<'a> {
        let node = terminal(Terminal::Marker(marker));
        MemberKind::Marker(if self.item.is_enum() {
            wrap(Layer::Within(variant.site.clone()), node)
        } else {
            wrap_if(self.member_tap().map(Layer::Tap), node)
        })
    }

    /// The word that starts at this field: a whole `#[bitfield]`, or the fields up to the next byte boundary.
    fn word_outline(&self, variant: &syntax::Variant, first: usize) -> Option<WordOutline> {
        let bit_order = [&variant.fields[first].attributes, &variant.attributes, &self.item.attributes]
            .into_iter()
            .find_map(|attributes| attributes.bit_order.as_deref().copied());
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
            widths.push((index, total, width));
            total += width;
            if total % 8 == 0 {
                break;
            }
        }
        let order = if bit_order == Some(BitOrder::Lsb0) { WordOrder::Little } else { WordOrder::Big };
        let fields = widths.into_iter().map(|(index, before, width)| {
            let shift = if order == WordOrder::Big { total - before - width } else { before };
            (index, Some((shift, width)))
        });
        Some(WordOutline { fields: fields.collect(), bytes: total as usize / 8, order })
    }

    fn word(&mut self, outline: &WordOutline, written: &'a syntax::Variant, variant: &Variant<'a>) -> Word<'a> {
        let mut fields = Vec::new();
        for &(index, range) in &outline.fields {
            let subject = subject(written, variant, index);
            let declared = &variant.fields[index];
            fields.push(match range {
                Some(range) => WordField::Bits(self.bit_field(subject, index, declared, range)),
                None if subject.attributes.var.is_some() => continue,
                None => WordField::Computed(self.field(&subject, written, index, &declared.target)),
            });
        }
        let site = subject(written, variant, outline.fields[0].0).name;
        Word { bytes: outline.bytes, order: outline.order, fields, site, tap: self.member_tap() }
    }

    fn bit_field(
        &mut self,
        subject: Subject<'a>,
        index: usize,
        declared: &Declared<'a>,
        (shift, width): (u32, u32),
    ) -> BitField<'a> {
        let attributes = subject.attributes;
        let convert = self.convert(attributes, &declared.target);
        let raw = convert.as_ref().map_or(&declared.target, |convert| &convert.raw).clone();
        self.require(&subject.name, raw.span, Rule::HoldsBits { target: raw.clone(), width });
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
        }
    }
}

/// A field that nothing follows.
fn subject<'a>(written: &'a syntax::Variant, variant: &Variant<'_>, index: usize) -> Subject<'a> {
    let label = &variant.fields[index].label;
    Subject {
        attributes: &written.fields[index].attributes,
        name: format!("{}.{label}", variant.site),
        label: Some(label.clone()),
        follow: Follow::Nothing,
        next: String::new(),
    }
}
