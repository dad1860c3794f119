//! The marker type that stands for each `#[checksum]`, which all back ends name.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};
use syn::spanned::Spanned;

use super::Generator;
use super::generics::with_self;
use crate::model::SumId;

/// The type that has the runtime's `Summing` for a sum.
pub(super) fn sum_marker(sum: SumId) -> Ident {
    format_ident!("__Sum{}", sum.0)
}

impl Generator<'_> {
    pub(super) fn sum_markers(&self) -> TokenStream {
        let markers = self.unit.sums.iter().enumerate().map(|(index, sum)| {
            let name = sum_marker(SumId(index));
            let ty = self.ty(&sum.target);
            let span = sum.written.algorithm.span();
            let algorithm = with_self(sum.written.algorithm.to_token_stream(), &self.header.this_type());
            let bits = sum.bits.map(|bits| code!(, bits = #bits));
            code_at!(span=> __rt::checksum::marker!(struct #name: #ty = #algorithm #bits);)
        });
        self.header.with_static_lifetimes(markers.collect())
    }
}
