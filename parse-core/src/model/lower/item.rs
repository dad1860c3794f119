//! An item: its declaration, what it reads, and the layers of its own attributes.

use std::rc::Rc;

use quote::ToTokens;
use syn::Pat;

use super::targets::catch_is_optional;
use super::{Lowering, Subject, terminal, wrap, wrap_if};
use crate::model::{
    Arm, BitOrder, Blank, Choice, Declared, Follow, FrameOwner, Holder, Layer, Lifecycle, Marker, Method, Node,
    Position, Rule, Selection, Storage, StreamOrder, Target, Terminal, TypeName, Variant,
};
use crate::syntax::{self, Attributes, Order, Spelled, mentions_name};

pub(super) fn lifecycle(attributes: &Attributes) -> Lifecycle<'_> {
    Lifecycle {
        on_init: &attributes.on_init,
        requirements: &attributes.requires,
        on_done: &attributes.on_done,
        on_error: &attributes.on_error,
    }
}

pub(super) fn blank(item: &syntax::Unit) -> Blank {
    let is_flat = |field: &syntax::Field| {
        field.attributes.computes() || field.attributes.blank.is_some() || Spelled::of(&field.ty) != Spelled::Unknown
    };
    let names_item =
        |field: &syntax::Field| mentions_name(field.ty.to_token_stream(), &|name| name == "Self" || *name == item.name);
    let find = |test: &dyn Fn(&syntax::Variant) -> bool| item.variants.iter().position(test);
    let flat = find(&|variant| variant.blank)
        .or_else(|| find(&|variant| variant.fields.is_empty()))
        .or_else(|| find(&|variant| variant.fields.iter().all(is_flat)));
    match flat {
        _ if item.is_converted() => {
            Blank::Given(flat.or_else(|| find(&|variant| !variant.fields.iter().any(names_item))).unwrap_or(0))
        }
        _ if !item.is_enum() => Blank::Flat(0),
        Some(index) if item.variants[index].blank => Blank::Given(index),
        Some(index) => Blank::Flat(index),
        None => Blank::Shallowest,
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn variants(&self) -> Vec<Variant<'a>> {
        let variant = |variant: &'a syntax::Variant| Variant {
            name: variant.name.as_ref(),
            site: self.item.site(variant),
            discriminant: variant.discriminant.as_ref(),
            fields: variant.fields.iter().enumerate().map(|(index, field)| self.declared(index, field)).collect(),
        };
        self.item.variants.iter().map(variant).collect()
    }

    fn declared(&self, index: usize, field: &'a syntax::Field) -> Declared<'a> {
        let attributes = &field.attributes;
        let holder = Holder::Field { index, name: field.member.clone() };
        let is_made = self.item.is_converted() || attributes.is_made();
        let target = if is_made || attributes.catch.is_some() {
            self.target(holder, &field.ty)
        } else {
            self.parsed(holder, &field.ty, Some(attributes))
        };
        let storage = match &attributes.catch {
            Some(_) if catch_is_optional(attributes) => Storage::CaughtIfPresent,
            Some(_) => {
                Storage::Caught { inner: self.inside_catch(attributes, &target), is_parsed: !attributes.computes() }
            }
            None if is_made => Storage::Made,
            None => Storage::Parsed,
        };
        Declared {
            name: &field.member,
            label: field.label(),
            ty: &field.ty,
            target,
            storage,
            blank: attributes.blank.as_ref().and_then(|blank| blank.0.as_ref()),
            initial: attributes.var.as_ref().and_then(|var| var.0.as_ref()),
            is_variable: attributes.var.is_some(),
            may_be_sink: attributes.var.is_some() && Spelled::of(&field.ty) == Spelled::Unknown,
        }
    }

    /// All that the item reads.
    pub(super) fn body(&mut self, variants: &[Variant<'a>]) -> Rc<Node<'a>> {
        let item = self.item;
        let attributes = &item.attributes;
        let is_struct = !item.is_enum() && !item.is_converted();
        let mut node = terminal(match &item.choice {
            _ if item.is_converted() => self.converted_item(),
            Some(method) => Terminal::Enum(self.choice(method, variants)),
            None => Terminal::Struct(self.sequence(Position::Struct, &variants[0])),
        });
        if let Some(span) = item.settings.bits {
            let order = attributes.bit_order.as_deref().copied();
            self.require(&item.label(), span, Rule::BitOrderAgrees(Rc::clone(&node), order.unwrap_or(BitOrder::Msb0)));
            node = wrap(Layer::BitStream(StreamOrder::OfItem(order)), node);
        }
        node = wrap_if((!self.sums.is_empty()).then_some(Layer::Sums), node);
        // A struct of bytes has its taps on each member, so that its fields' hooks run in between.
        if !is_struct || self.header.is_bit_stream() {
            node = self.tapped(attributes.tap.iter(), node);
        }
        if !attributes.filter.is_empty() && !item.is_converted() {
            node = self.filtered(attributes, &item.label(), wrap(Layer::Start, node));
        } else if attributes.frame.is_some() {
            node = wrap(Layer::Start, node);
        }
        node = self.framed(attributes, FrameOwner::Item, node);
        // A struct chooses its order between its fields, as the expression may name them.
        let order = attributes.byte_order.as_deref().filter(|order| !(is_struct && matches!(order, Order::Chosen(_))));
        node = wrap_if(order.map(Layer::Order), node);
        if let Some(most) = &attributes.max_size {
            node = self.at_byte(wrap(Layer::MaxSize { most, forget: None }, node));
        }
        wrap_if(attributes.frame.as_ref().map(|frame| Layer::Delimiters(self.token(frame, None))), node)
    }

    /// What an enum or a converted item reads before anything else.
    fn opening(&mut self) -> Vec<Marker> {
        self.blanks().into_iter().chain(self.prefixes(&self.item.attributes.prefix)).collect()
    }

    fn converted_item(&mut self) -> Terminal<'a> {
        let item = self.item;
        let before = self.opening();
        let mut after = self.suffixes(&item.attributes.suffix);
        after.extend(self.blanks());
        let follow = self.markers_part(&after).map_or(Follow::Nothing, Follow::Only);
        let has_trailer = !item.attributes.suffix.is_empty();
        let subject = Subject { follow, has_trailer, ..Subject::new(&item.attributes, item.label(), None) };
        let target =
            Target { holder: Holder::Unit, ty: TypeName::OfHolder, spelled: None, span: item.name.span(), gate: None };
        Terminal::Converted { before, value: self.delimited(&subject, &Rc::new(target)), after }
    }

    fn choice(&mut self, method: &'a syntax::Choice, variants: &[Variant<'a>]) -> Choice<'a> {
        let before = self.opening();
        let goes_by_value = matches!(method, syntax::Choice::Tag(_) | syntax::Choice::Selector(_));
        let has_fields = self.item.fields().next().is_some();
        let mut arms = Vec::new();
        for (index, written) in self.item.variants.iter().enumerate() {
            let discriminant = goes_by_value.then(|| Selection::Discriminant {
                variant: index,
                written: written.discriminant.as_ref().filter(|_| has_fields),
            });
            arms.push(Arm {
                selection: written.attributes.case.as_deref().map(Selection::Case).or(discriminant),
                sequence: self.sequence(Position::Variant(index), &variants[index]),
            });
        }
        let method = match method {
            syntax::Choice::Tag(number) => {
                let tag = self.number(Holder::Tag, number);
                let cases: Vec<_> = arms.iter().filter_map(|arm| arm.selection).collect();
                let takes_any =
                    cases.iter().filter_map(|it| it.case()).any(|case| matches!(case.pattern, Pat::Wild(_)));
                let set = if takes_any { None } else { self.symbol_set(cases, &tag.target) };
                Method::Tag(tag, set)
            }
            syntax::Choice::Selector(_) => Method::Selector,
            syntax::Choice::Lookahead => Method::Lookahead,
            syntax::Choice::First => Method::First,
            syntax::Choice::Longest => Method::Longest,
            syntax::Choice::Any => Method::Any,
        };
        Choice { before, method, arms }
    }
}
