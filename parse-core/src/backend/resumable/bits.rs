//! Bit streams, groups of bits that are read field by field, and numbers whose width an attribute gives.

use std::rc::Rc;

use proc_macro2::TokenStream;
use syn::Expr;

use super::{Code, Machine};
use crate::backend::bits::{bit_order, stream_order};
use crate::backend::labels::{ok, stop};
use crate::model::{
    Layer, Member, MemberKind, Node, NumberForm, Packed, Repetition, Sequence, StreamOrder, Target, Terminal,
};

fn node_of<'m, 'a>(member: &'m Member<'a>) -> Option<&'m Node<'a>> {
    if let MemberKind::Field(field) = &member.kind { Some(&field.node) } else { None }
}

impl Machine<'_> {
    /// In a bit stream, a statement that fails unless that is at the start of a byte.
    pub(super) fn at_byte(&self) -> TokenStream {
        let check = ok(code!(input.at_byte()));
        if self.header.is_bit_stream() { code!(#check;) } else { code!() }
    }

    /// Code that reads whole bytes, and so may check where it stands again at each resume.
    pub(super) fn of_bytes(&self, code: Code) -> Code {
        if self.header.is_bit_stream() { code.after(&self.at_byte()) } else { code }
    }

    pub(super) fn bit_stream(&self, order: StreamOrder, inner: &Node<'_>) -> Code {
        let order = stream_order(order);
        let inner = self.in_mode(&code!(InBitsOf)).node(inner);
        let attempt = inner.attempt();
        let leave = ok(code!(input.leave_stream_of_bits(kept, ended)));
        let body = code! {
            let mut inner = input.enter_stream(kept, #order);
            let outcome = { let input = &mut inner; #attempt };
            let ended = inner.stream_ended(outcome);
            #leave;
        };
        inner.layer(code!(kept), code!(__rt::BitMark), body)
    }

    pub(super) fn in_bytes(&self, inner: &Node<'_>) -> Code {
        let inner = self.in_mode(&code!(InBytesOf)).node(inner);
        let attempt = inner.attempt();
        let rejoin = ok(code!(input.rejoin_instance(run)));
        self.of_bytes(inner.around(code! {
            let bit_order = input.bit_order();
            let mut inner = input.in_bytes();
            let outcome = { let input = &mut inner; #attempt };
            let run = inner.ended(outcome);
            #rejoin;
        }))
    }

    /// `#[skip]` and `#[align_to]` in a bit stream.
    pub(super) fn padded_by_bits(&self, skip: Option<&Expr>, alignment: Option<&Expr>, inner: Code) -> Code {
        let alignment = alignment.map(|alignment| {
            let alignment = self.length(alignment);
            let padding = ok(code!(input.bit_padding(alignment)));
            code!({ let alignment = #alignment; #padding })
        });
        let paddings = skip.map(|skip| self.length(skip)).into_iter().chain(alignment).map(|distance| {
            let aim = ok(code!(input.aim_at_bit(state, distance)));
            let skip = ok(code!(input.skip_to_bit(*state)));
            Code::step(code!(__rt::BitMark), code!(if !state.is_set() { let distance = #distance; #aim; } #skip;))
        });
        self.sequence(paddings.chain([inner]))
    }

    pub(super) fn number(&self, form: NumberForm<'_>, target: &Target) -> Code {
        let ty = self.ty(target);
        let place = self.place(target);
        let step = |state: TokenStream, call: TokenStream| {
            let call = ok(call);
            Code::step(state, code!(let target = &mut #place; #call;))
        };
        match form {
            NumberForm::Bytes(size) => {
                let read = step(code!(()), code_at!(target.span=> input.sized_integer::<#ty>(target, size, scope)));
                self.of_bytes(self.with_bound(&code!(size), size, None, &read))
            }
            NumberForm::Bits(width) => {
                let read =
                    step(code!(__rt::u16), code_at!(target.span=> input.stream_bits::<#ty>(target, state, width)));
                self.with_bound(&code!(width), width, None, &read)
            }
            NumberForm::Golomb => {
                step(code!(__rt::GolombState), code_at!(target.span=> input.golomb::<#ty>(target, state, scope)))
            }
        }
    }

    pub(super) fn packed(&self, Packed { target, width, offset, order, .. }: &Packed) -> Code {
        let ty = self.ty(target);
        let place = self.place(target);
        let offset = self.bit_offset(offset);
        let order = bit_order(*order);
        Code::call(
            code!(__rt::u16),
            code_at!(target.span=> input.packed::<#ty>(&mut #place, state, (const { #offset }, #width), #order)),
        )
    }

    /// The code of the member at `index`. If its hook ends the unit inside a group of bits that is read field by field, the
    /// rest of the group's bytes are consumed, as those of a group that is read at once have been.
    pub(super) fn finishing_group(&self, sequence: &Sequence<'_>, index: usize, member: Code) -> Code {
        let has_hooks = node_of(&sequence.members[index])
            .is_some_and(|node| node.layers().any(|layer| matches!(layer, Layer::Hooks(..))));
        if !has_hooks || !self.needs.early_end {
            return member;
        }
        let later = sequence.members[index + 1..].iter().filter_map(node_of).filter_map(|node| match node.terminal() {
            Terminal::Packed(packed) => Some(packed),
            _ => None,
        });
        let later: Vec<_> = later.take_while(|packed| !packed.offset.0.is_empty()).collect();
        let Some(last) = later.last() else { return member };
        let mut end = last.offset.clone();
        end.0.push((last.width, Rc::clone(&last.target)));
        let offsets = later.iter().map(|packed| &packed.offset).chain([&end]).map(|offset| self.bit_offset(offset));

        let skip = Code::call(code!(()), code!(input.skip_to(end)));
        let size = code!(const { __rt::rest_of_group(&[#(#offsets),*]) });
        let mut skip = skip.marked(code!(end), code!(input.limit_end(#size)), &skip.body);
        if let Some(tap) = &sequence.tap {
            skip = self.tapped(tap, skip);
        }
        let finish = stop(code!(__rt::Stop::Finish));
        let attempt = member.attempt();
        let outcome = ok(code!(outcome));
        let head = member.around(code! {
            let outcome = #attempt;
            if outcome == __rt::Err(__rt::Stop::Finish) { *chosen = 0; } else { #outcome; }
        });
        self.choice(&head, &[skip.continued(&code!(), &finish).into()])
    }

    /// The call that tells whether another element of a list in a bit stream fits the window.
    pub(super) fn fits_element(&self, repetition: &Repetition<'_>) -> TokenStream {
        let alphabet = self.header.alphabet();
        let ty = self.ty(&repetition.target);
        let site = &repetition.site;
        let sizes = self.own_sizes(self.variant, |sizer| sizer.node(&self.unit.parts[repetition.part.0]));
        if repetition.ends_itself() {
            return code!(input.has_bits(const { #sizes.bits.0 }.max(1)));
        }
        let is_open = code!(__rt::matches!(__rt::arity::<#alphabet, #ty>(), __rt::Arity::Many));
        code_at!(repetition.target.span=> input.has_bits(const { if #is_open { __rt::check::element_bits(#site, #sizes) } else { 0 } }))
    }
}
