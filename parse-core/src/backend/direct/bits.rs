//! Bit streams, groups of bits that are read field by field, and numbers whose width an attribute gives.

use proc_macro2::TokenStream;

use super::{Reader, Reading};
use crate::backend::bits::{bit_order, stream_order};
use crate::backend::number;
use crate::model::{NumberForm, Packed, StreamOrder, Target, Typed};

pub(super) fn in_stream(order: StreamOrder, inner: Reading) -> Reading {
    let order = stream_order(order);
    inner.then(code!(value), &code!(input.leave_stream(outer)?;)).after(&code!(let outer = input.enter_stream(#order);))
}

impl Reader<'_> {
    pub(super) fn at_byte(self) -> TokenStream {
        if self.header.is_bit_stream() { code!(input.at_byte()?;) } else { code!() }
    }

    pub(super) fn number(self, form: NumberForm<'_>, target: &Target) -> Option<TokenStream> {
        let ty = self.ty(target);
        let blank = self.blank_of(target);
        Some(match form {
            NumberForm::Bytes(size) => {
                let size = self.length(size)?;
                let at_byte = self.at_byte();
                code_at!(target.span=> { #at_byte input.sized_integer::<#ty>(#size, order)? })
            }
            NumberForm::Bits(width) => {
                let width = self.length(width)?;
                code_at!(target.span=> input.stream_bits::<#ty>(#width, || #blank)?)
            }
            NumberForm::Golomb => code_at!(target.span=> input.golomb::<#ty>()?),
        })
    }

    pub(super) fn packed(self, Packed { target, width, offset, order, .. }: &Packed) -> TokenStream {
        let ty = self.ty(target);
        let offset = self.bit_offset(offset);
        let order = bit_order(*order);
        code_at!(target.span=> input.packed::<#ty>((const { #offset }, #width), #order, || (&&__rt::user::Type::<#ty>::NEW).initial())?)
    }

    /// What a type reads in a bit stream. `from_bytes` is for one that must start at a byte.
    pub(super) fn typed_in_stream(
        self,
        typed: &Typed<'_>,
        arguments: &TokenStream,
        from_bytes: &TokenStream,
    ) -> TokenStream {
        let target = &typed.target;
        let ty = self.ty(target);
        let blank = self.blank_of(target);
        let width = target.integer_width().filter(|_| target.is_integer()).map(|size| 8 * usize::from(size));
        if let Some(width) = width.or(target.is_flag().then_some(1)).map(number).filter(|_| !typed.is_counted) {
            return code!(input.stream_bits::<#ty>(#width, || #blank)?);
        }
        // A type that has no elements is a list of one.
        let context = self.header.context_type();
        let item = code_at!(target.span=> __rt::reader::<__rt::Item<__rt::Bytes, #ty>, #context, _>(#arguments).read_from_bits(input, order)?);
        let count = if typed.is_counted { code!(count) } else { code!(const { __rt::fixed_count::<#ty>() }?) };
        code!(if const { <#ty as __rt::Field<__rt::Bytes>>::IN_BITS } {
            let mut list = #blank;
            for index in 0..#count {
                let start = input.bit_address();
                let item = #item;
                input.admit::<#ty>(start)?;
                __rt::put::<#ty>(&mut list, index, item)?;
            }
            list
        } else {
            input.at_byte()?;
            #from_bytes
        })
    }
}
