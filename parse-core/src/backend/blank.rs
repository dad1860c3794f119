//! The value that parsing starts from, the way back to it, and loading a plain unit into it.

use proc_macro2::TokenStream;

use super::targets::{construct, fixed_order, with_bindings, word_order};
use super::{Generator, number};
use crate::analyze::{Plainness, bare_field, unit_plainness};
use crate::model::{BitField, Blank, Declared, Layer, Member, MemberKind, Storage, Target, Variant, WordField};

impl Generator<'_> {
    pub(super) fn blank_field(&self, field: &Declared<'_>) -> TokenStream {
        field.blank.map_or_else(|| self.blank_by_storage(field), quote::ToTokens::to_token_stream)
    }

    /// The same, whatever its `#[blank(…)]` says.
    pub(super) fn blank_by_storage(&self, field: &Declared<'_>) -> TokenStream {
        let span = field.target.span;
        let ty = self.ty(&field.target);
        let initial = |target: &Target| {
            let ty = self.ty(target);
            code_at!(span=> (&&__rt::user::Type::<#ty>::NEW).initial())
        };
        match &field.storage {
            Storage::Parsed if field.target.is_plain() && self.header.reads_bytes() && self.has_small_machine => {
                code_at!(span=> __rt::small::Loader::<#ty>::blank())
            }
            Storage::Parsed if field.target.is_plain() && self.header.reads_bytes() => code_at!(span=> __rt::blank()),
            Storage::Parsed => self.blank_of(&field.target),
            Storage::Made => initial(&field.target),
            Storage::CaughtIfPresent => code_at!(span=> __rt::None),
            Storage::Caught { inner, is_parsed } => {
                let blank = if *is_parsed { self.blank_of(inner) } else { initial(inner) };
                let ok = code_at!(span=> <#ty as __rt::user::Catching>::ok(#blank));
                match self.has_deep_blank(inner).filter(|_| *is_parsed) {
                    Some(is_deep) => {
                        code_at!(span=> if #is_deep { <#ty as __rt::user::Catching>::unread() } else { #ok })
                    }
                    None => ok,
                }
            }
        }
    }

    /// A constant for whether the blank of a target may hold this unit again.
    pub(super) fn has_deep_blank(&self, target: &Target) -> Option<TokenStream> {
        let ty = self.ty(target);
        let facts = self.facts_of(&code!(__rt::FirstSetOf<#ty>));
        (!target.holds_no_unit()).then(|| code!(const { #facts.has_deep_blank() }))
    }

    pub(super) fn blank_variant(&self, variant: &Variant<'_>) -> TokenStream {
        construct(variant, variant.fields.iter().map(|field| self.blank_field(field)))
    }

    /// The body of `blank`.
    pub(super) fn blank(&self) -> TokenStream {
        let variants = &self.unit.variants;
        if let Blank::Given(index) | Blank::Flat(index) = self.unit.blank {
            return self.blank_variant(&variants[index]);
        }
        let name = self.header.label();
        let own = self.facts_of(&code!(__rt::FirstSetOf<Self, __rt::Full>));
        let arms = variants.iter().enumerate().map(|(index, variant)| {
            let blank = self.blank_variant(variant);
            let is_last = index + 1 == variants.len();
            let index = number(index);
            if is_last { code!(_ => #blank,) } else { code!(#index => #blank,) }
        });
        code!(match const { __rt::check::blank_variant(#name, #own.body()) } { #(#arms)* })
    }

    /// The constant by which the compiler finds a blank that never ends.
    pub(super) fn blank_cycle(&self) -> Option<TokenStream> {
        let (Blank::Given(index) | Blank::Flat(index)) = self.unit.blank else { return None };
        let alphabet = self.header.alphabet();
        let may_hold_unit = |field: &&Declared<'_>| {
            matches!(field.storage, Storage::Parsed) && field.blank.is_none() && !field.target.holds_no_unit()
        };
        let held = self.unit.variants[index].fields.iter().filter(may_hold_unit).map(|field| {
            let ty = self.ty(&field.target);
            code_at!(field.target.span=> __rt::follow_blank::<#alphabet, __F, #ty>();)
        });
        let held: TokenStream = held.collect();
        (!held.is_empty()).then(|| code!(const HOLDS_ITSELF_SO_WRITE_OPTION_BOX: () = { #held };))
    }

    /// Makes a field equal to a blank.
    pub(super) fn clear_field(&self, field: &Declared<'_>) -> TokenStream {
        if matches!(field.storage, Storage::Parsed) && field.blank.is_none() {
            return self.clear(&field.target);
        }
        let place = self.place(&field.target);
        let blank = self.blank_field(field);
        code!(#place = #blank;)
    }

    /// The method `reset`, where it can do better than a new blank by keeping buffers.
    pub(super) fn reset(&self) -> Option<TokenStream> {
        let may_own = |field: &Declared<'_>| matches!(field.storage, Storage::Parsed) && !field.target.is_plain();
        if !self.unit.fields().any(may_own) {
            return None;
        }
        let resets = |variant: &Variant<'_>| variant.fields.iter().map(|field| self.reset_field(field)).collect();
        let body: TokenStream = if self.unit.is_enum() {
            let variants = self.unit.variants.iter().filter(|variant| !variant.fields.is_empty());
            let patterns = variants.clone().map(with_bindings);
            let resets = variants.map(resets);
            code!(match this { #(#patterns => { #resets })* #[allow(unreachable_patterns)] _ => {} })
        } else {
            resets(&self.unit.variants[0])
        };
        Some(code!(#[inline] fn reset(&mut self) { let this = self; #body }))
    }

    fn reset_field(&self, field: &Declared<'_>) -> TokenStream {
        // A field that may be passed over must not keep an enum at the variant that it had.
        if self.needs.early_end
            || self.needs.recovery
            || field.blank.is_some()
            || !matches!(field.storage, Storage::Parsed)
        {
            return self.clear_field(field);
        }
        let alphabet = self.header.alphabet();
        let ty = self.ty(&field.target);
        let place = self.place(&field.target);
        code_at!(field.target.span=> <#ty as __rt::Field<#alphabet>>::reset(&mut #place);)
    }

    /// The method `load` of a struct that may turn out plain.
    pub(super) fn load(&self) -> Option<TokenStream> {
        if unit_plainness(self.unit) == Plainness::Never {
            return None;
        }
        let symbol = self.header.symbol_type();
        let this = self.bind_this();
        let order = self.unit.body.layers().find_map(|layer| match layer {
            Layer::Order(order) => fixed_order(order).map(|order| code!(let order = #order;)),
            _ => None,
        });
        let loads = self.unit.sequences().into_iter().flat_map(|it| &it.members).map(|member| self.load_member(member));
        Some(code! {
            #[inline]
            fn load(&mut self, mut run: &[#symbol], order: __rt::ByteOrder) { #this #order #(#loads)* }
        })
    }

    /// Loads a plain member from the start of `run` in `order`, and advances that.
    pub(super) fn load_member(&self, member: &Member<'_>) -> TokenStream {
        let alphabet = self.header.alphabet();
        match &member.kind {
            MemberKind::Marker(_) => TokenStream::new(),
            MemberKind::Field(field) => bare_field(field).map_or_else(TokenStream::new, |(typed, order)| {
                let ty = self.ty(&typed.target);
                let place = self.place(&typed.target);
                let order = order.and_then(fixed_order).unwrap_or_else(|| code!(order));
                code_at!(typed.target.span=> __rt::load::<#alphabet, #ty>(&mut #place, &mut run, #order);)
            }),
            MemberKind::Word(word) => {
                let loads = word.fields.iter().filter_map(|field| {
                    let WordField::Bits(BitField { raw, shift, width, .. }) = field else { return None };
                    let ty = self.ty(raw);
                    let vouch = self.vouch_for_bits(raw);
                    let place = self.place(raw);
                    Some(code_at!(raw.span=> #vouch __rt::load_bits::<#ty>(&mut #place, word, #shift, #width);))
                });
                let bytes = number(word.bytes);
                let order = word_order(word.order);
                code!(let word = __rt::word::<#bytes>(&mut run, #order); #(#loads)*)
            }
        }
    }
}
