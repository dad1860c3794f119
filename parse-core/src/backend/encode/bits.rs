//! Bit streams, groups of bits that are written field by field, and numbers whose width an attribute gives.
//!
//! Inside a stream the local `bits` is the runtime's `BitStream`. `outer_bits` is the one that the unit stands in.

use proc_macro2::TokenStream;

use super::{Writer, call};
use crate::backend::bits::bit_order;
use crate::model::{BitOrder, Node, NumberForm, Packed, Repetition, StreamOrder, Target};

impl<'m> Writer<'m> {
    /// In a bit stream, a statement that fails unless that is at the start of a byte.
    pub(super) fn at_byte(self) -> TokenStream {
        if self.is_in_bits { call(code!(__en::at_byte(output))) } else { code!() }
    }

    pub(super) fn bit_stream(self, order: StreamOrder, inner: &'m Node<'m>) -> TokenStream {
        let (outer, order) = match order {
            StreamOrder::OfItem(order) => (code!(outer_bits), bit_order(order.unwrap_or(BitOrder::Msb0))),
            StreamOrder::Continued => (code!(__en::BitStream::NONE), code!(bits.order)),
        };
        let inner = Self { is_in_bits: true, ..self }.node(inner);
        let end = call(code!(#outer.end_inner(output)));
        code!({ let bits = #outer.or_start(output, #order); { #inner } #end })
    }

    pub(super) fn number(self, form: NumberForm<'_>, target: &Target) -> TokenStream {
        let value = self.value_of(target);
        let (before, width, write) = match form {
            NumberForm::Bytes(size) => (
                self.at_byte(),
                self.length(size),
                code_at!(target.span=> __en::in_bytes(output, number, width, scope.order)),
            ),
            NumberForm::Bits(width) => {
                (code!(), self.length(width), code_at!(target.span=> __en::in_bits(output, number, width, bits.order)))
            }
            NumberForm::Golomb => (code!(), code!(()), code_at!(target.span=> __en::golomb(output, number))),
        };
        let write = call(write);
        code!({ #before let number = #value; let width = #width; #write })
    }

    pub(super) fn packed(self, Packed { target, width, order, .. }: &Packed) -> TokenStream {
        let value = self.value_of(target);
        let order = bit_order(*order);
        let write = call(code_at!(target.span=> __en::in_bits(output, number, #width as __rt::usize, #order)));
        code!({ let number = #value; #write })
    }

    /// A call that leaves no room in the window for another element of a list in a bit stream.
    pub(super) fn no_room_for_element(self, repetition: &Repetition<'_>) -> TokenStream {
        let sizes = self.own_sizes(self.variant, |sizer| sizer.node(&self.unit.parts[repetition.part.0]));
        call(code!(__en::no_room_for(output, const { #sizes.bits.0 })))
    }
}
