//! The item's generic parameters, and the bounds that its fields need of them.

use proc_macro2::{Group, Ident, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{GenericParam, Type};

use super::Generator;
use crate::model::{Header, Symbol, Usage};

/// What the impls ask of type parameters.
#[derive(Default)]
pub(super) struct Bounds {
    /// For every impl, and for the state.
    pub field: Vec<TokenStream>,
    /// For the parser only.
    pub parse: Vec<TokenStream>,
    /// The parameters that are parsed.
    pub parsed: Vec<TokenStream>,
}

/// Replaces names. `map` is also told whether a name is that of a lifetime.
fn map_names(tokens: TokenStream, map: &dyn Fn(&Ident, bool) -> Option<TokenStream>) -> TokenStream {
    let mut after_quote = false;
    let replace = |token| {
        let is_quote =
            matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '\'' && mark.spacing() == Spacing::Joint);
        let is_lifetime = std::mem::replace(&mut after_quote, is_quote);
        match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), map_names(group.stream(), map));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            TokenTree::Ident(name) => map(&name, is_lifetime).unwrap_or_else(|| name.into_token_stream()),
            other => other.into_token_stream(),
        }
    };
    tokens.into_iter().map(replace).collect()
}

/// The same tokens with another name for `Self`.
pub(super) fn with_self(tokens: TokenStream, this: &TokenStream) -> TokenStream {
    map_names(tokens, &|name, _| (name == "Self").then(|| this.clone()))
}

impl Header<'_> {
    pub(super) fn this_type(&self) -> TokenStream {
        let name = self.name;
        let arguments = self.type_arguments();
        code!(#name #arguments)
    }

    pub(super) fn type_arguments(&self) -> TokenStream {
        self.generics.split_for_impl().1.into_token_stream()
    }

    /// A type as it must be written outside the item's own impls.
    pub(super) fn spell(&self, ty: &Type) -> TokenStream {
        with_self(ty.to_token_stream(), &self.this_type())
    }

    /// The same tokens for a constant beside the impls, which has none of the item's lifetimes.
    pub(super) fn with_static_lifetimes(&self, tokens: TokenStream) -> TokenStream {
        if self.generics.lifetimes().next().is_none() {
            return tokens;
        }
        let is_own = |name: &Ident| self.generics.lifetimes().any(|own| own.lifetime.ident == *name);
        map_names(tokens, &|name, is_lifetime| (is_lifetime && is_own(name)).then(|| code!(static)))
    }

    /// The value of a constant `usize` that asks about `Self`, for use in a function.
    pub(super) fn settled(&self, constant: TokenStream) -> TokenStream {
        if self.has_generics() {
            return code!(const { #constant });
        }
        let constant = self.with_static_lifetimes(with_self(constant, &self.this_type()));
        code!(__rt::settled::<{ #constant }>())
    }

    /// The alphabet in which the fields are read.
    pub(super) fn alphabet(&self) -> TokenStream {
        match &self.settings.symbol {
            Symbol::Byte => code!(__rt::Bytes),
            Symbol::Char => code!(__rt::Chars),
            Symbol::Other(symbol) => code!(__Alphabet<#symbol>),
        }
    }

    pub(super) fn symbol_type(&self) -> TokenStream {
        match &self.settings.symbol {
            Symbol::Byte => code!(__rt::u8),
            Symbol::Char => code!(__rt::char),
            Symbol::Other(symbol) => symbol.to_token_stream(),
        }
    }

    /// A unit that declares no context works under any.
    pub(super) fn context_type(&self) -> TokenStream {
        self.settings.context.as_ref().map_or_else(|| code!(__C), ToTokens::to_token_stream)
    }

    /// The item's parameters as an impl declares them, with `extra` ones.
    pub(super) fn declared(&self, extra: &TokenStream) -> TokenStream {
        let params = self.generics.params.iter().cloned().map(|mut param| {
            match &mut param {
                GenericParam::Type(param) => param.default = None,
                GenericParam::Const(param) => param.default = None,
                GenericParam::Lifetime(_) => {}
            }
            param
        });
        let extra =
            syn::parse::Parser::parse2(Punctuated::<GenericParam, syn::Token![,]>::parse_terminated, extra.clone());
        let (lifetimes, others): (Vec<_>, Vec<_>) =
            params.chain(extra.into_iter().flatten()).partition(|param| matches!(param, GenericParam::Lifetime(_)));
        code!(#(#lifetimes,)* #(#others,)*)
    }

    pub(super) fn where_clause(&self, bounds: &[&[TokenStream]]) -> TokenStream {
        let own = self.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let own = own.map(|predicate| with_self(predicate.to_token_stream(), &self.this_type()));
        let bounds = bounds.iter().copied().flatten();
        code!(where #(#own,)* #(#bounds,)*)
    }

    pub(super) fn implement(
        &self,
        extra: &TokenStream,
        name: &TokenStream,
        bounds: &[&[TokenStream]],
        items: &TokenStream,
    ) -> TokenStream {
        let params = self.declared(extra);
        let this = self.this_type();
        let clause = self.where_clause(bounds);
        code!(impl<#params> #name for #this #clause { #items })
    }
}

impl Generator<'_> {
    pub(super) fn bounds(&self) -> Bounds {
        let alphabet = self.header.alphabet();
        let context = self.header.context_type();
        let mut bounds = Bounds::default();
        for bound in &self.unit.bounds {
            let ty = self.header.spell(&bound.ty);
            if !matches!(bound.usage, Usage::Made | Usage::Length) {
                bounds.parsed.push(ty.clone());
                bounds.field.push(code!(#ty: __rt::Field<#alphabet>));
            }
            match bound.usage {
                Usage::Made => bounds.field.push(code!(#ty: __rt::Default)),
                Usage::Bits => bounds.field.push(code!(#ty: __rt::Bits + __rt::Default)),
                Usage::Golomb => bounds.field.push(code!(#ty: __rt::Golomb)),
                Usage::Digits => bounds.field.push(code!(#ty: __rt::Digits)),
                Usage::Parsed => bounds.parse.push(code!(#ty: __rt::Parse<'__i, #alphabet, #context>)),
                Usage::Counted => bounds.parse.push(code!(#ty: __rt::Counted<'__i, #alphabet, #context>)),
                Usage::Stored | Usage::Padded => bounds.parse.push(code!(#ty: __rt::Store<'__i, #alphabet>)),
                Usage::Length => bounds.parse.push(code!(#ty: __rt::Integer)),
            }
        }
        bounds
    }
}
