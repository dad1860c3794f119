//! The value that parsing starts from, and the way back to it.

use proc_macro2::TokenStream;
use syn::spanned::Spanned;

use super::code::number;
use super::{Emitter, Target};
use crate::grammar::{Field, Spelled, Variant, mentions_name};

impl Emitter<'_> {
    /// The type is a `Field`, and so has its own blank and reset.
    fn is_parsed(&self, field: &Field) -> bool {
        !self.unit.is_converted()
            && !field.attributes.computes()
            && field.attributes.catch.is_none()
            && field.attributes.bits.is_none()
    }

    fn blank_field(&self, field: &Field) -> TokenStream {
        let (alphabet, attributes, target) =
            (&self.alphabet, &field.attributes, self.target(TokenStream::new(), &field.ty));
        let (span, ty) = (field.ty.span(), &target.ty);
        let initial = |ty: &TokenStream| code_at!(span=> (&&__rt::user::Type::<#ty>::NEW).initial());
        match &attributes.catch {
            _ if self.is_parsed(field) => code_at!(span=> <#ty as __rt::Field<#alphabet>>::blank()),
            None => initial(ty),
            Some(_) if Self::catch_is_optional(attributes) => code_at!(span=> __rt::None),
            Some(_) => {
                let inner = self.inside_catch(attributes, &target).ty;
                let blank = if attributes.computes() {
                    initial(&inner)
                } else {
                    code_at!(span=> <#inner as __rt::Field<#alphabet>>::blank())
                };
                code_at!(span=> <#ty as __rt::user::Catching>::ok(#blank))
            }
        }
    }

    pub(super) fn blank_variant(&self, variant: &Variant) -> TokenStream {
        let (members, blanks) = (
            variant.fields.iter().map(|field| &field.member),
            variant.fields.iter().map(|field| self.blank_field(field)),
        );
        let name = variant.name.as_ref().map(|name| code!(::#name));
        code!(Self #name { #(#members: #blanks),* })
    }

    /// The body of `blank`. An enum's is a variant that does not hold the enum again.
    pub(super) fn blank(&mut self) -> TokenStream {
        let unit = self.unit;
        let is_flat =
            |field: &Field| field.attributes.computes() || !matches!(Spelled::of(&field.ty), Spelled::Unknown);
        let names_item = |field: &Field| {
            mentions_name(quote::ToTokens::to_token_stream(&field.ty), &|name| name == "Self" || *name == unit.name)
        };
        let find = |test: &dyn Fn(&Variant) -> bool| unit.variants.iter().find(|variant| test(variant));
        let plain = find(&|variant| variant.blank)
            .or_else(|| find(&|variant| variant.fields.is_empty()))
            .or_else(|| find(&|variant| variant.fields.iter().all(is_flat)));
        let guessed = unit
            .is_converted()
            .then(|| find(&|variant| !variant.fields.iter().any(names_item)).or(unit.variants.first()));
        if let Some(variant) = plain.or(guessed.flatten()) {
            return self.blank_variant(variant);
        }
        let (name, own) = (unit.label(), self.facts_of(&code!(__rt::Of<Self, __rt::Full>)));
        self.checks.push(code_at!(unit.name.span()=> __rt::check::blank_variant(#name, own.body());));
        let arms = unit.variants.iter().enumerate().map(|(index, variant)| {
            let (index, blank) = (
                if index + 1 == unit.variants.len() {
                    code!(_)
                } else {
                    quote::ToTokens::to_token_stream(&number(index))
                },
                self.blank_variant(variant),
            );
            code!(#index => #blank,)
        });
        code!(match const { __rt::check::blank_variant(#name, #own.body()) } { #(#arms)* })
    }

    /// Makes a place equal to a blank.
    pub(super) fn clear_target(&self, Target { place, ty, span, .. }: &Target) -> TokenStream {
        let alphabet = &self.alphabet;
        code_at!(*span=> __rt::clear::<#alphabet, #ty>(&mut #place);)
    }

    pub(super) fn clear(&self, field: &Field, place: &TokenStream) -> TokenStream {
        if self.is_parsed(field) {
            return self.clear_target(&self.target(place.clone(), &field.ty));
        }
        let blank = self.blank_field(field);
        code!(#place = #blank;)
    }

    /// The method `reset`, where it can do better than a new blank by keeping buffers.
    pub(super) fn reset(&self) -> Option<TokenStream> {
        let unit = self.unit;
        let may_own = |field: &Field| self.is_parsed(field) && !Spelled::of(&field.ty).is_plain();
        if !unit.fields().any(may_own) {
            return None;
        }
        // A field that may be passed over must not keep an enum at the variant that it had.
        let skips = self.finishes || unit.fields().any(|field| field.attributes.synchronize.is_some());
        let reset = |variant: &Variant| {
            let fields = variant.fields.iter().enumerate().map(|(index, field)| {
                let (alphabet, place, ty) = (&self.alphabet, self.place(variant, index), self.spell(&field.ty));
                if skips || !self.is_parsed(field) {
                    self.clear(field, &place)
                } else {
                    code_at!(field.ty.span()=> <#ty as __rt::Field<#alphabet>>::reset(&mut #place);)
                }
            });
            code!(#(#fields)*)
        };
        let body = if unit.is_enum() {
            let arms = unit.variants.iter().filter(|variant| !variant.fields.is_empty());
            let (patterns, resets): (Vec<_>, Vec<_>) =
                arms.map(|variant| (Self::destructure(variant), reset(variant))).unzip();
            code!(match this { #(#patterns => { #resets })* #[allow(unreachable_patterns)] _ => {} })
        } else {
            reset(&unit.variants[0])
        };
        Some(code!(#[inline] fn reset(&mut self) { let this = self; #body }))
    }
}
