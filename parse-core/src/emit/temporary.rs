//! Values that are parsed and not stored, such as a length prefix.

use proc_macro2::TokenStream;

use super::code::{Code, ok};
use super::leaf::Reading;
use super::{Emitter, Goal, Rule, Target};
use crate::grammar::Attributes;

impl Emitter<'_> {
    /// The number that `after_prefix` has read.
    pub(super) fn prefix_length(ty: &syn::Type) -> TokenStream {
        let length = code_at!(syn::spanned::Spanned::span(ty)=> __rt::Integer::wide(&*prefix));
        ok(code!(input.length(#length)))
    }

    /// Reads a length of this type, which is not stored, and then `inner`.
    pub(super) fn after_prefix(&mut self, ty: &syn::Type, inner: Rule) -> Rule {
        let target = self.target(code!((*prefix)), ty);
        let none = Attributes::default();
        let length = self.leaf(
            &Reading { attributes: &none, name: String::new(), own: None, follow: code!(__rt::Last) },
            &target,
            None,
        );
        let rule = Rule::sequence(vec![length, inner]);
        Rule { code: self.with_temporary(&code!(prefix), &target, &rule.code, &TokenStream::new()), ..rule }
    }

    /// Code that parses into a value which lives in the state. `after` may take it from `temporary`.
    pub(super) fn with_temporary(
        &self,
        name: &TokenStream,
        target: &Target,
        inner: &Code,
        after: &TokenStream,
    ) -> Code {
        let (alphabet, ty, block) = (&self.alphabet, &target.ty, inner.block());
        let blank = code_at!(target.span=> <#ty as __rt::Field<#alphabet>>::blank);
        if inner.is_atomic {
            let before = code!(let mut held = #blank(); let #name = &mut held;);
            return inner.continued(&before, &code!(let temporary = &mut __rt::Some(held); #after));
        }
        if self.goal == Goal::Size && target.is_integer() {
            let (attempt, outcome) = (inner.attempt(), ok(code!(outcome)));
            let body = code! {
                let mut held = temporary.0;
                let outcome = { let #name = &mut held; #attempt };
                temporary.0 = held;
                #outcome;
                let temporary = &mut __rt::Some(held);
                #after
            };
            return inner.layer(code!(temporary), code!(__rt::Packed<#ty>), body);
        }
        inner.layer(
            code!(temporary),
            code!(__rt::Option<#ty>),
            code!({ let #name = temporary.get_or_insert_with(#blank); #block } #after),
        )
    }
}
