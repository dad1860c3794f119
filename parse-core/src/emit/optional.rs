//! An `Option` around a repetition or a leaf.

use proc_macro2::TokenStream;

use super::code::{Code, ok};
use super::leaf::Reading;
use super::{Emitter, Rule, Target};
use crate::grammar::{Leaf, Spelled, inside};

impl Emitter<'_> {
    /// The target's value, which if it is an `Option` is there if it starts here.
    pub(super) fn optional(&mut self, reading: &Reading<'_>, target: &Target) -> Rule {
        let attributes = reading.attributes;
        let looks_inside = attributes.repeats()
            || !matches!(attributes.leaf(), Leaf::Typed)
            || attributes.has_any(&["matches", "truncate", "count"])
            || self.has_lively_arguments(reading);
        if !looks_inside || !target.spelled.is_some_and(Spelled::may_be_optional) {
            return self.repetition(reading, target);
        }
        let (alphabet, ty, follow) = (self.alphabet.clone(), &target.ty, &reading.follow);
        let inner = self.repetition(reading, &self.present(target));
        let (lead, optional) = (self.lead(&inner), code!(__rt::is_optional::<#alphabet, #ty>()));
        let starts = ok(code!(input.starts::<#alphabet, #lead, #follow>(state, scope)));
        let head = Code::step(
            code!(__rt::Look),
            code! {
                *chosen = if const { #optional } && !#starts { 1 } else { 0 };
            },
        );
        let code = Code::choice(&head, &[(TokenStream::new(), inner.code.clone())]);
        inner.wrapped(code, &code!(.present_if(#optional)))
    }

    /// What an `Option` holds; any other target itself.
    pub(super) fn present(&self, target: &Target) -> Target {
        let (alphabet, Target { place, ty, span, .. }) = (&self.alphabet, target);
        if !target.spelled.is_some_and(Spelled::may_be_optional) {
            return target.clone();
        }
        let place = code!((*__rt::present::<#alphabet, #ty>(&mut #place)));
        match Self::inside(ty, "Option") {
            Some(inner) => self.target(place, &inner),
            None => {
                self.inner_target(place, code_at!(*span=> __rt::Present<#alphabet, #ty>), Some(Spelled::Held), *span)
            }
        }
    }

    /// The first type argument of a type that is spelled with this name.
    pub(super) fn inside(ty: &TokenStream, name: &str) -> Option<syn::Type> {
        inside(&syn::parse2(ty.clone()).ok()?, name).cloned()
    }
}
