//! The members of a struct or variant, in order.

use proc_macro2::TokenStream;

use super::Writer;
use super::layers::{code_of, named_fields};
use crate::backend::bits::bit_order;
use crate::backend::labels::ok;
use crate::backend::number;
use crate::backend::targets::{fixed_order, word_order};
use crate::model::{
    BitField, Layer, Member, MemberKind, Node, Order, Packed, Sequence, Spelled, Tap, Target, Word, WordField,
};

/// A member, with the tap taken off that stands around all of it.
#[derive(Clone, Copy)]
struct Peeled<'n, 'a> {
    tap: Option<&'n Tap<'a>>,
    inner: Inner<'n, 'a>,
}

#[derive(Clone, Copy)]
enum Inner<'n, 'a> {
    Node(&'n Node<'a>),
    Word(&'n Word<'a>),
}

impl<'n, 'a> Peeled<'n, 'a> {
    fn new(member: &'n Member<'a>) -> Option<Self> {
        let node = match &member.kind {
            MemberKind::Word(word) => return Some(Self { tap: None, inner: Inner::Word(word) }),
            MemberKind::Marker(node) => node,
            MemberKind::Field(field) if field.sync_point.is_some() => return None,
            MemberKind::Field(field) => &field.node,
        };
        let node = if let Node::Layer(Layer::Named(_), inner) = &**node { inner } else { node };
        Some(match &**node {
            Node::Layer(Layer::Tap(tap), inner) => Self { tap: Some(tap), inner: Inner::Node(inner) },
            node => Self { tap: None, inner: Inner::Node(node) },
        })
    }

    /// Its target and scope, if it is only a number or an array of them.
    fn plain(self) -> Option<(&'n Target, TokenStream)> {
        let (node, order) = match self.inner {
            Inner::Node(Node::Layer(Layer::Order(order), inner)) => {
                let order = fixed_order(order)?;
                (&**inner, code!(scope.ordered(#order)))
            }
            Inner::Node(node) => (node, code!(scope)),
            Inner::Word(_) => return None,
        };
        node.as_bare().filter(|typed| typed.target.is_plain()).map(|typed| (&*typed.target, order))
    }
}

impl Writer<'_> {
    pub(super) fn members(&mut self, sequence: &Sequence<'_>) -> Option<()> {
        let members: Vec<_> = sequence.members.iter().map(Peeled::new).collect::<Option<_>>()?;
        let write = |this: &mut Self| match sequence.order {
            Some(order @ Order::Chosen(_)) => {
                let (before, ordered) = members.split_at(sequence.ordered_from);
                this.tapped_groups(before)?;
                if ordered.is_empty() { Some(()) } else { this.ordered(order, |this| this.tapped_groups(ordered)) }
            }
            Some(order) => this.ordered(order, |this| this.tapped_groups(&members)),
            None => this.tapped_groups(&members),
        };
        if sequence.requirements.is_empty() {
            return write(self);
        }
        self.refusable_if(true, write, &self.requirements(sequence.requirements))
    }

    /// Neighbours with the same tap share one copy of it, where their own code cannot tell.
    fn tapped_groups(&mut self, members: &[Peeled<'_, '_>]) -> Option<()> {
        let text = |member: &Peeled<'_, '_>| {
            member.tap.map(|tap| code_of(&tap.hooks).iter().map(ToString::to_string).collect::<Vec<_>>())
        };
        let groups: Vec<_> = members
            .chunk_by(|first, next| {
                text(first) == text(next) && self.can_defer_tap(*first) && self.can_defer_tap(*next)
            })
            .collect();
        groups.into_iter().try_for_each(|group| match group[0].tap {
            Some(tap) => self.tapped(tap, |this| this.loaded_groups(group)),
            None => self.loaded_groups(group),
        })
    }

    /// Whether its tap names only `#[var]` fields, and the member itself none of those.
    fn can_defer_tap(&self, member: Peeled<'_, '_>) -> bool {
        let (Some(tap), Inner::Node(node)) = (member.tap, member.inner) else { return true };
        let mut code = Vec::new();
        node.walk(&mut |_, contents| code.extend(contents.code.iter().cloned()));
        let (Some(tapped), Some(own), Some(variant)) =
            (named_fields(&code_of(&tap.hooks)), named_fields(&code), self.variant)
        else {
            return false;
        };
        let is_variable = |name: &String| variant.position(name).is_some_and(|index| variant.fields[index].is_variable);
        tapped.iter().all(|name| is_variable(name) && !own.contains(name))
    }

    /// Numbers that stand side by side are loaded in one step, which an array ends.
    fn loaded_groups(&mut self, members: &[Peeled<'_, '_>]) -> Option<()> {
        let is_number =
            |member: &Peeled<'_, '_>| member.plain().is_some_and(|(target, _)| target.is(Spelled::Primitive));
        for group in members.chunk_by(|first, next| is_number(first) && next.plain().is_some()) {
            let plain: Vec<_> = group.iter().filter_map(|member| member.plain()).collect();
            match group[0].inner {
                _ if plain.len() == 1 => self.load_alone(plain[0].0, &plain[0].1),
                _ if !plain.is_empty() => {
                    let loads: TokenStream = plain.iter().map(|(target, scope)| self.load(target, scope)).collect();
                    let end = ok(code!(input.end_loads()));
                    self.program.step(&code!(#loads #end;));
                }
                Inner::Node(node) => self.node(node)?,
                Inner::Word(word) => self.word(word)?,
            }
        }
        Some(())
    }

    fn word(&mut self, word: &Word<'_>) -> Option<()> {
        let bytes = number(word.bytes);
        let order = word_order(word.order);
        let value = self.local(&code!(0));
        let read = ok(code!(input.word::<#bytes>(#order, scope)));
        let read = |this: &mut Self| {
            this.program.step(&code!(let order = scope.order; #value = #read;));
            Some(())
        };
        match &word.tap {
            Some(tap) => self.tapped(tap, read)?,
            None => read(self)?,
        }
        word.fields.iter().try_for_each(|field| match field {
            WordField::Bits(bits) => {
                let statements = self.bit_field(bits)?;
                self.act(&code!(let (word, start) = (#value, input.position().wrapping_sub(#bytes)); #statements));
                Some(())
            }
            WordField::Computed(field) => self.node(&field.node),
        })
    }

    pub(super) fn packed(&mut self, Packed { target, width, offset, order, .. }: &Packed) {
        let ty = self.ty(target);
        let place = self.place(target);
        let offset = self.bit_offset(offset);
        let order = bit_order(*order);
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        self.call(code!(input.packed::<#ty>(&mut #place, (const { #offset }, #width), #order)));
    }

    fn bit_field(&self, field: &BitField<'_>) -> Option<TokenStream> {
        let BitField { shift, width, raw, .. } = field;
        let raw_type = self.ty(raw);
        let mut place = self.place(raw);
        let take = ok(code!(input.bits::<#raw_type>(&mut #place, word, (#shift, #width), start)));
        let matches = field.case.map(|case| self.must_match(raw, case));
        let vouch = self.vouch_for_bits(raw);
        let mut read = code!(#vouch #take; #matches);
        if let Some(convert) = &field.convert {
            let blank = self.blank_of(raw);
            let conversion = self.conversion(convert)?;
            read = code!({ let raw = &mut #blank; #read #conversion });
            place = self.place(&convert.assignment.target);
        }
        let checks = self.requirements(field.requirements);
        let hooks = self.hooks(field.hooks, &code!(&mut #place));
        Some(code!(#read #checks #hooks))
    }
}
