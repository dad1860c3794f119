//! The item's generic parameters, and the bounds that its fields need of them.

use proc_macro2::{Group, Ident, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{GenericParam, Type, TypeParamBound, TypePath, WherePredicate};

use super::Emitter;
use crate::grammar::{Attributes, Choice, Count, Guard, Leaf, Size, Symbol, inside, mentions_name, ungrouped};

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

/// Finds the type parameters, and their associated types, that a type holds.
struct Held<'e, 'a>(&'e Emitter<'a>, Vec<TypePath>);

impl VisitMut for Held<'_, '_> {
    fn visit_type_path_mut(&mut self, path: &mut TypePath) {
        if self.0.is_parameter(&Type::Path(path.clone())) || self.0.is_bound_as_unit(path) {
            self.1.push(path.clone());
        } else if path.path.segments.last().is_none_or(|last| last.ident != "PhantomData") {
            visit_mut::visit_type_path_mut(self, path);
        }
    }
}

fn map_tokens(tokens: TokenStream, map: &dyn Fn(&Ident, bool) -> Option<TokenStream>) -> TokenStream {
    let mut after_quote = false;
    let replace = |token| {
        let is_lifetime = std::mem::replace(
            &mut after_quote,
            matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '\'' && mark.spacing() == Spacing::Joint),
        );
        match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), map_tokens(group.stream(), map));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            TokenTree::Ident(name) => map(&name, is_lifetime).unwrap_or_else(|| name.into_token_stream()),
            other => other.into_token_stream(),
        }
    };
    tokens.into_iter().map(replace).collect()
}

impl Emitter<'_> {
    pub(super) fn this_type(&self) -> TokenStream {
        let (name, (_, arguments, _)) = (&self.unit.name, self.unit.generics.split_for_impl());
        code!(#name #arguments)
    }

    /// A type as it must be written outside the item's own impls.
    pub(super) fn spell(&self, ty: &Type) -> TokenStream {
        Self::with_self(ty.to_token_stream(), &self.this_type())
    }

    /// The same tokens with another name for `Self`.
    pub(super) fn with_self(tokens: TokenStream, this: &TokenStream) -> TokenStream {
        map_tokens(tokens, &|name, _| (name == "Self").then(|| this.clone()))
    }

    /// The same tokens for a constant beside the impls, which has none of the item's lifetimes.
    pub(super) fn with_static_lifetimes(&self, tokens: TokenStream) -> TokenStream {
        let is_own = |name: &Ident| self.unit.generics.lifetimes().any(|own| own.lifetime.ident == *name);
        map_tokens(tokens, &|name, is_lifetime| (is_lifetime && is_own(name)).then(|| code!(static)))
    }

    /// It is `T` or `T::Name`.
    pub(super) fn is_parameter(&self, ty: &Type) -> bool {
        let Type::Path(path) = ungrouped(ty) else { return false };
        let first = path.path.segments.first().filter(|_| path.path.leading_colon.is_none());
        match &path.qself {
            Some(owner) => self.is_parameter(&owner.ty),
            None => first.is_some_and(|first| self.unit.generics.type_params().any(|param| param.ident == first.ident)),
        }
    }

    /// The item says `where Path: Unit`, so that this type gets the bounds, and not the parameters in it.
    fn is_bound_as_unit(&self, path: &TypePath) -> bool {
        let text = |tokens: &dyn ToTokens| tokens.to_token_stream().to_string();
        let is_unit = |bound: &TypeParamBound| matches!(bound, TypeParamBound::Trait(bound) if bound.path.segments.last().is_some_and(|last| last.ident == "Unit"));
        self.unit.generics.where_clause.iter().flat_map(|clause| &clause.predicates).any(|predicate| {
            matches!(predicate, WherePredicate::Type(it) if it.bounds.iter().any(is_unit) && text(&it.bounded_ty) == text(path))
        })
    }

    /// It names a type or const parameter.
    pub(super) fn is_generic(&self, tokens: &TokenStream) -> bool {
        let generics = &self.unit.generics;
        mentions_name(tokens.clone(), &|name| {
            generics.type_params().any(|param| param.ident == *name)
                || generics.const_params().any(|param| param.ident == *name)
        })
    }

    pub(super) fn symbol_type(&self) -> TokenStream {
        match &self.unit.settings.symbol {
            Symbol::Byte => code!(__rt::u8),
            Symbol::Char => code!(__rt::char),
            Symbol::Other(symbol) => symbol.to_token_stream(),
        }
    }

    /// A unit that declares no context works under any.
    pub(super) fn context_type(&self) -> TokenStream {
        self.unit.settings.context.as_ref().map_or_else(|| code!(__C), ToTokens::to_token_stream)
    }

    /// The item's parameters as an impl declares them, with `extra` ones.
    pub(super) fn declared(&self, extra: &TokenStream) -> TokenStream {
        let params = self.unit.generics.params.iter().cloned().map(|mut param| {
            match &mut param {
                GenericParam::Type(param) => param.default = None,
                GenericParam::Const(param) => param.default = None,
                GenericParam::Lifetime(_) => {}
            }
            param
        });
        let extra = syn::parse::Parser::parse2(
            syn::punctuated::Punctuated::<GenericParam, syn::Token![,]>::parse_terminated,
            extra.clone(),
        );
        let (lifetimes, others): (Vec<_>, Vec<_>) =
            params.chain(extra.into_iter().flatten()).partition(|param| matches!(param, GenericParam::Lifetime(_)));
        code!(#(#lifetimes,)* #(#others,)*)
    }

    pub(super) fn where_clause(&self, bounds: &[&[TokenStream]]) -> TokenStream {
        let own =
            self.unit.generics.where_clause.iter().flat_map(|clause| &clause.predicates).map(ToTokens::to_token_stream);
        let own = own.map(|predicate| map_tokens(predicate, &|name, _| (name == "Self").then(|| self.this_type())));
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
        let (params, this, clause) = (self.declared(extra), self.this_type(), self.where_clause(bounds));
        code!(#[automatically_derived] impl<#params> #name for #this #clause { #items })
    }

    pub(super) fn bounds(&self) -> Bounds {
        let (unit, none) = (self.unit, Attributes::default());
        let mut bounds = Bounds::default();
        if unit.generics.type_params().next().is_none() {
            return bounds;
        }
        for field in unit.fields() {
            let (attributes, ty) = (&field.attributes, self.spell(&field.ty));
            if !attributes.computes() && !unit.is_converted() {
                // The error of a `#[catch]` is not parsed.
                let caught = inside(inside(&field.ty, "Option").unwrap_or(&field.ty), "Result");
                self.bound(caught.filter(|_| attributes.catch.is_some()).unwrap_or(&field.ty), attributes, &mut bounds);
            } else if self.is_generic(&ty) && attributes.catch.is_none() {
                bounds.field.push(code!(#ty: __rt::Default));
            }
        }
        for attributes in unit.all_attributes() {
            if let Some((conversion, _)) = attributes.conversion() {
                self.bound(&conversion.raw, attributes, &mut bounds);
            }
            let count = attributes
                .count
                .as_deref()
                .and_then(|count| if let Count::Exactly(count) = count { Some(count) } else { None });
            for size in attributes.size.as_deref().into_iter().chain(count) {
                if let Size::Prefix(ty) = size {
                    self.bound(ty, &none, &mut bounds);
                    bounds.parse.extend(self.is_parameter(ty).then(|| code!(#ty: __rt::Integer)));
                }
            }
            for guard in attributes.ahead.iter().chain(&attributes.not) {
                if let Guard::Unit(ty) = &guard.value {
                    self.bound(ty, &none, &mut bounds);
                }
            }
        }
        if let Some(Choice::Tag(ty)) = &unit.choice {
            self.bound(ty, &none, &mut bounds);
        }
        bounds
    }

    pub(super) fn held_parameters(&self, ty: &Type) -> Vec<TokenStream> {
        let mut held = Held(self, Vec::new());
        held.visit_type_mut(&mut ty.clone());
        held.1.iter().map(ToTokens::to_token_stream).collect()
    }

    fn bound(&self, ty: &Type, attributes: &Attributes, bounds: &mut Bounds) {
        let (alphabet, context) = (&self.alphabet, self.context_type());
        for parameter in self.held_parameters(ty) {
            bounds.parsed.push(parameter.clone());
            bounds.field.push(code!(#parameter: __rt::Field<#alphabet>));
            match attributes.leaf() {
                _ if attributes.bits.is_some() => bounds.field.push(code!(#parameter: __rt::Bits + __rt::Default)),
                Leaf::Digits(_) => bounds.field.push(code!(#parameter: __rt::Digits)),
                Leaf::Typed if attributes.count.is_some() && self.is_parameter(ty) => {
                    bounds.parse.push(code!(#parameter: __rt::Counted<'__i, #alphabet, #context>));
                }
                Leaf::Typed => bounds.parse.push(code!(#parameter: __rt::Parse<'__i, #alphabet, #context>)),
                Leaf::Token(_) | Leaf::Until(..) | Leaf::Pieces => {
                    bounds.parse.push(code!(#parameter: __rt::Store<'__i, #alphabet>));
                }
            }
        }
    }
}
