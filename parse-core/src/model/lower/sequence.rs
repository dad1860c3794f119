//! The members of a struct or variant: its tokens, its fields, and the words that its bit fields share.

use quote::ToTokens;

use super::bits::{Group, WordOutline};
use super::checksum::Marks;
use super::{Lowering, Subject, terminal, wrap, wrap_if};
use crate::model::{
    Follow, Layer, Marker, Member, MemberKind, Packed, Position, Sequence, SumMark, Tap, Terminal, Variant,
};
use crate::syntax::{self, At, Choice, Mention, Order, Spelled, Token, mentions};

/// A member before it is lowered, which takes knowing the members after it.
enum Outline<'a> {
    Token(&'a Token, &'static str),
    Blanks,
    Field(usize),
    /// A field of a group of bits, and whether that ends with it.
    Packed(usize, Packed, bool),
    Sum(SumMark),
    Word(WordOutline),
}

impl Outline<'_> {
    fn name(&self, variant: &Variant<'_>) -> Option<String> {
        let site = &variant.site;
        match self {
            Self::Token(_, role) => Some(format!("the {role} of `{site}`")),
            Self::Blanks | Self::Sum(_) => None,
            Self::Field(index) | Self::Packed(index, ..) => Some(format!("`{site}.{}`", variant.fields[*index].label)),
            Self::Word(word) => Some(format!("`{site}.{}`", variant.fields[word.fields[0].0].label)),
        }
    }

    /// The fields that it parses.
    fn fields(&self) -> Vec<usize> {
        match self {
            Self::Token(..) | Self::Blanks | Self::Sum(_) => Vec::new(),
            Self::Field(index) | Self::Packed(index, ..) => vec![*index],
            Self::Word(word) => word.fields.iter().map(|(index, _)| *index).collect(),
        }
    }

    /// Whether it may be meant to read where it stands, whatever came before.
    fn may_trail(&self, variant: &syntax::Variant) -> bool {
        match self {
            Self::Blanks | Self::Sum(_) => false,
            Self::Token(..) | Self::Packed(..) | Self::Word(_) => true,
            Self::Field(index) => {
                !variant.fields[*index].attributes.has_any(&["value", "when", "parse_at", "parse_from", "peek", "seek"])
            }
        }
    }
}

/// The members, each between the marks of its fields.
fn marked<'a>(members: Vec<Outline<'a>>, marks: &Marks) -> Vec<Outline<'a>> {
    let mut all = Vec::new();
    for member in members {
        let fields = member.fields();
        all.extend(fields.iter().flat_map(|&field| &marks.before[field]).map(|&mark| Outline::Sum(mark)));
        all.push(member);
        all.extend(fields.iter().flat_map(|&field| &marks.after[field]).map(|&mark| Outline::Sum(mark)));
    }
    all
}

/// The first member after the fields that a chosen byte order names.
fn ordered_from(order: Option<&Order>, written: &syntax::Variant, outlines: &[Outline<'_>]) -> usize {
    let Some(Order::Chosen(order)) = order else { return 0 };
    let named = mentions(order.to_token_stream()).into_iter().filter_map(|mention| match mention {
        Mention::Field { name, .. } => written.position(&name),
        _ => None,
    });
    let Some(last) = named.filter(|&index| written.fields[index].attributes.var.is_none()).max() else { return 0 };
    outlines.iter().position(|outline| outline.fields().last() >= Some(&last)).map_or(0, |member| member + 1)
}

fn is_bare_number(field: &syntax::Field) -> bool {
    Spelled::of(&field.ty).is_plain() && field.attributes.has_only(&["byte_order", "requires", "hook"])
}

impl<'a> Lowering<'a> {
    pub(super) fn sequence(&mut self, position: Position, variant: &Variant<'a>) -> Sequence<'a> {
        let written = &self.item.variants[position.index()];
        let marks = self.sums(written, variant);
        let outlines = marked(self.outlines(written, variant, &marks), &marks);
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
                Outline::Sum(mark) => MemberKind::Marker(terminal(Terminal::SumMark(*mark))),
                &Outline::Field(field) | &Outline::Packed(field, ..) => {
                    // A number does not ask what follows it, and all of one type then share one instance of its parser.
                    let asks = !later.is_empty() && !is_bare_number(&written.fields[field]);
                    let subject = Subject {
                        follow: if asks { Follow::Members(position, index + 1) } else { Follow::Nothing },
                        next: later.iter().find_map(|later| later.name(variant)).unwrap_or_default(),
                        has_trailer: later.iter().any(|later| later.may_trail(written)),
                        packed: if let Outline::Packed(_, packed, _) = outline { Some(packed.clone()) } else { None },
                        sum: marks.held[field],
                        sum_marks: marks.inside[field].clone(),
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
        let is_of_bits = self.header.is_bit_stream();
        Sequence {
            position,
            is_of_bits,
            members,
            has_prefix,
            order,
            ordered_from,
            tap: self.member_tap(),
            requirements: &written.attributes.requires,
        }
    }

    fn outlines(&mut self, variant: &'a syntax::Variant, declared: &Variant<'a>, marks: &Marks) -> Vec<Outline<'a>> {
        let item = self.item;
        let tokens = |tokens: &'a [At<Token>], role| tokens.iter().map(move |token| Outline::Token(token, role));
        // An enum has read its own prefixes before it chose.
        let prefixes = if item.is_enum() { &variant.attributes.prefix } else { &item.attributes.prefix };
        let mut members: Vec<_> = tokens(prefixes, "prefix").collect();
        let mut index = 0;
        while let Some(field) = variant.fields.get(index) {
            if field.attributes.bits.is_some() {
                match self.group(variant, declared, index, marks) {
                    Group::Word(word) => {
                        index += word.fields.len();
                        members.push(Outline::Word(word));
                    }
                    Group::Packed(fields) => {
                        let end = index + fields.len();
                        members.extend((index..).zip(fields).filter_map(|(index, packed)| match packed {
                            Some(packed) => Some(Outline::Packed(index, packed, index + 1 == end)),
                            None => variant.fields[index].attributes.var.is_none().then_some(Outline::Field(index)),
                        }));
                        index = end;
                    }
                }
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
            let is_in_group = matches!(member, Outline::Packed(_, _, false));
            spaced.push(member);
            spaced.extend((!is_computed && !is_in_group).then_some(Outline::Blanks));
        }
        spaced
    }

    /// The taps of a struct, for a member that never seeks.
    pub(super) fn member_tap(&self) -> Option<Tap<'a>> {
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
}

/// A field that nothing follows.
pub(super) fn subject<'a>(written: &'a syntax::Variant, variant: &Variant<'_>, index: usize) -> Subject<'a> {
    let label = &variant.fields[index].label;
    Subject::new(&written.fields[index].attributes, format!("{}.{label}", variant.site), Some(label.clone()))
}
