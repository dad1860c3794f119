//! The marker type that stands for each `#[checksum]`, which all back ends name.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};
use syn::spanned::Spanned;

use super::Generator;
use super::generics::with_self;
use crate::model::{SumId, Target};

/// The type that has the runtime's `Summing` for a sum.
pub(super) fn sum_marker(sum: SumId) -> Ident {
    format_ident!("__Sum{}", sum.0)
}

impl Generator<'_> {
    /// The type of a sum's field. One that cannot hold a sum is reported beside its marker, and has a stand-in here.
    pub(super) fn sum_ty(&self, target: &Target) -> TokenStream {
        let ty = self.ty(target);
        if target.is_integer() {
            return ty;
        }
        let is_fit =
            code!({ #[allow(unused_imports)] use __rt::checksum::Unfit as _; __rt::checksum::Fitness::<#ty>::IS_FIT });
        self.header
            .with_static_lifetimes(code!(<__rt::checksum::Fitness<#ty> as __rt::checksum::OrStandIn<#is_fit>>::Field))
    }

    pub(super) fn sum_markers(&self) -> TokenStream {
        let markers = self.unit.sums.iter().enumerate().map(|(index, sum)| {
            let name = sum_marker(SumId(index));
            let ty = self.sum_ty(&sum.target);
            let span = sum.written.algorithm.span();
            let algorithm = with_self(sum.written.algorithm.to_token_stream(), &self.header.this_type());
            let bits = sum.bits.map(|bits| code!(, bits = #bits));
            let written = self.ty(&sum.target);
            let fits =
                code_at!(sum.target.span=> const _: () = { let _ = <#written as __rt::checksum::SumField>::SHAPE; };);
            let fits = (!sum.target.is_integer()).then_some(fits);
            code_at!(span=> #fits __rt::checksum::marker!(struct #name: #ty = #algorithm #bits);)
        });
        self.header.with_static_lifetimes(markers.collect())
    }
}
