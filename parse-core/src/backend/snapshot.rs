//! `#[unit(snapshot)]`: saving a value field by field, and the state around the runtime's own impls.

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::Type;
use syn::spanned::Spanned;

use super::{Generator, number};
use crate::automata::Matcher;
use crate::model::{DIGEST, Declaration, Declared, Header, Own, Storage, TokenKind};

/// The bodies of the three methods of `Saved`.
struct Methods {
    describe: TokenStream,
    save: TokenStream,
    load: TokenStream,
}

/// How a type is saved: as a field type if it is one, and else through serde.
fn codec(ty: &TokenStream, span: Span) -> TokenStream {
    code_at!(span=> (&&&__rt::user::Type::<#ty>::NEW).codec())
}

/// The same for a value that is not parsed, which prefers serde for the standard containers.
fn computed_codec(ty: &TokenStream, span: Span) -> TokenStream {
    code_at!(span=> (&&&&__rt::user::Type::<#ty>::NEW).codec())
}

fn local(index: usize) -> Ident {
    format_ident!("part_{index}", span = Span::mixed_site())
}

impl Generator<'_> {
    pub(super) fn snapshot(&self) -> Option<TokenStream> {
        let (snapshot, runtime) = (self.header.settings.snapshot.as_ref()?, &self.header.settings.runtime);
        let (params, clause) = (self.header.declared(&code!()), self.header.where_clause(&[&self.saved_bounds()]));
        let implement = |ty: TokenStream, Methods { describe, save, load }| {
            code! {
                #[automatically_derived]
                impl<#params> __rt::snapshot::Saved for #ty #clause {
                    fn describe(layout: &mut __rt::snapshot::Layout) { #describe }
                    fn save(&self, out: &mut __rt::snapshot::Writer) -> __rt::Result<(), __rt::snapshot::SnapshotError> { #save __rt::Ok(()) }
                    fn load(from: &mut __rt::snapshot::Reader<'_>) -> __rt::Result<Self, __rt::snapshot::SnapshotError> { __rt::Ok({ #load }) }
                }
            }
        };
        let digests = [snapshot.written, snapshot.meaning].map(|digest| self.with_automata(digest));
        let digests = code!([#(#digests),*]);
        let (value, (_, arguments, _)) = (
            implement(self.header.this_type(), self.saved_value(&digests, snapshot)),
            self.header.generics.split_for_impl(),
        );
        let state = self
            .header
            .settings
            .own
            .is_none()
            .then(|| implement(code!(__State #arguments), self.saved_state(&digests, snapshot.span)));
        let impls = code!(use __rt::snapshot::prelude::*; #value #state);
        Some(code_at!(snapshot.span=> #runtime::__snapshot! { const _: () = { #impls }; }))
    }

    /// A state holds the numbers of DFA states, which the same regex need not have in another version.
    fn with_automata(&self, declaration: u64) -> u64 {
        let mut digest = DIGEST.digest_with_initial(declaration);
        let regexes = self.unit.written_tokens.iter().filter_map(|token| self.automata.of(token));
        for matcher in regexes.chain(&self.automata.ignoring) {
            let Matcher::General(dfa) = matcher else { continue };
            digest.update(&dfa.columns);
            for next in dfa.states.iter().flat_map(|state| &state.next) {
                digest.update(&next.map_or(u64::MAX, |next| next as u64).to_le_bytes());
            }
        }
        digest.finalize()
    }

    /// A type parameter that is parsed is saved as a field type, and any other that a value holds through serde.
    fn saved_bounds(&self) -> Vec<TokenStream> {
        let (bounds, alphabet) = (self.bounds(), self.header.alphabet());
        let mut saved: Vec<_> =
            bounds.parsed.iter().map(|parameter| code!(#parameter: __rt::snapshot::Resumable<#alphabet>)).collect();
        let is_parsed = |held: &TokenStream| bounds.parsed.iter().any(|parsed| parsed.to_string() == held.to_string());
        let held =
            self.unit.fields().map(|field| field.ty).chain(self.kept()).flat_map(|ty| self.header.held_parameters(ty));
        let held = held.map(|ty| code!(#ty));
        saved.extend(held.filter(|held| !is_parsed(held)).map(|held| code!(#held: __rt::snapshot::Portable)));
        if self.header.settings.own.is_none() {
            saved.extend(bounds.field);
        }
        saved
    }

    fn saved_value(&self, digests: &TokenStream, declaration: &Declaration) -> Methods {
        let unit = self.unit;
        let codec = |field: &Declared<'_>| {
            let is_parsed = matches!(field.storage, Storage::Parsed | Storage::Caught { is_parsed: true, .. });
            let choose = if is_parsed { codec } else { computed_codec };
            choose(&self.header.spell(field.ty), field.ty.span())
        };
        let (mut saves, mut loads) = (Vec::new(), Vec::new());
        for (index, variant) in unit.variants.iter().enumerate() {
            let (index, path) =
                (number(index), variant.name.as_ref().map_or_else(|| code!(Self), |name| code!(Self::#name)));
            let members: Vec<_> = variant.fields.iter().map(|field| field.name).collect();
            let (locals, codecs): (Vec<_>, Vec<_>) =
                variant.fields.iter().enumerate().map(|(index, field)| (local(index), codec(field))).unzip();
            let tag = unit.is_enum().then(|| code!(out.variant(#index)?;));
            saves.push(code!(#path { #(#members: #locals),* } => { #tag #((#codecs.save)(#locals, out)?;)* }));
            loads.push(code!(#index => #path { #(#members: (#codecs.load)(from)?),* },));
        }
        let variant = if unit.is_enum() { code!(from.variant()?) } else { code!(0) };
        let (fields, numbers) =
            (unit.fields().map(codec), self.header.generics.const_params().map(|param| &param.ident));
        let tokens = unit
            .written_tokens
            .iter()
            .filter(|token| matches!(token.kind, TokenKind::Constant) && !self.header.has_own_symbols());
        let tokens = tokens.map(|token| &token.source);
        let named = self.named_parts(declaration);
        Methods {
            describe: code!(layout.derived::<Self>(#digests, |layout| {
                #(layout.number(#numbers as __rt::u64);)*
                #(layout.token(&const { __rt::Constant(&#tokens).spelling() });)*
                #((#fields.describe)(layout);)*
                #named
            });),
            save: code!(match self { #(#saves)* }),
            load: code!(match #variant { #(#loads)* _ => return __rt::Err(__rt::snapshot::SnapshotError::Damaged) }),
        }
    }

    /// Describes the constants and types that the item names, which only the compiler can resolve.
    fn named_parts(&self, declaration: &Declaration) -> Option<TokenStream> {
        let header = self.header;
        let mut constants: Vec<_> =
            header.generics.const_params().map(|param| &param.ident).map(|name| code!((&#name))).collect();
        constants.extend(declaration.constants.iter().map(|constant| {
            let path = &constant.path;
            let ty = constant.ty.iter();
            code!(#(::<#ty>)* (&#path))
        }));
        if header.settings.own.as_ref().is_some_and(|own| own.value == Own::Leaf) && !header.has_generics() {
            constants.push(code_at!(header.name.span()=> (&<Self as __rt::Leaf>::SIZE)));
        }
        let types = &declaration.types;
        // A parameter that is not parsed may still give an attribute its functions.
        let parsed: Vec<_> = self.bounds().parsed.iter().map(ToString::to_string).collect();
        let parameters = header.generics.type_params().map(|param| &param.ident);
        let markers: Vec<_> = parameters.filter(|name| !parsed.contains(&name.to_string())).collect();
        let has_any = !constants.is_empty() || !types.is_empty() || !markers.is_empty();
        has_any.then(|| {
            code!(#[allow(deprecated)] layout.since_2(|layout| {
                #((&&&__rt::user::Probe #constants).describe_constant(layout);)*
                #((&&__rt::user::Type::<#types>::NEW).describe_type(layout);)*
                #(layout.named::<#markers>();)*
            });)
        })
    }

    /// The state is each kept parameter paired with the rest. Only those may need serde.
    fn saved_state(&self, digests: &TokenStream, span: Span) -> Methods {
        let optional = |ty: &Type| {
            let kept = self.header.spell(ty);
            computed_codec(&code_at!(ty.span()=> __rt::Option<#kept>), ty.span())
        };
        let kept: Vec<_> = self.kept().into_iter().map(optional).collect();
        let (locals, rest) = ((0..kept.len()).map(local).collect::<Vec<_>>(), local(kept.len()));
        let parts = locals.iter().rev().fold(code!(#rest), |inner, kept| code!((#kept, #inner)));
        let steps = code_at!(span=> __rt::snapshot::steps(|Self(#parts, ..)| { #rest }));
        let marker = (!self.header.generics.params.is_empty()).then(|| code!(__rt::PhantomData));
        Methods {
            describe: code!(layout.derived::<Self>(#digests, |layout| { #((#kept.describe)(layout);)* (#steps.describe)(layout); });),
            save: code!(let Self(#parts, ..) = self; #((#kept.save)(#locals, out)?;)* (#steps.save)(#rest, out)?;),
            load: code!(#(let #locals = (#kept.load)(from)?;)* let #rest = (#steps.load)(from)?; Self(#parts, #marker)),
        }
    }
}

/// Lets the units that hold an item with errors be saved, so that they add none.
pub(super) fn stand_in(header: &Header<'_>) -> Option<TokenStream> {
    let (snapshot, runtime) = (header.settings.snapshot.as_ref()?, &header.settings.runtime);
    let methods = code! {
        fn describe(_: &mut __rt::snapshot::Layout) {}
        fn save(&self, _: &mut __rt::snapshot::Writer) -> __rt::Result<(), __rt::snapshot::SnapshotError> { __rt::Ok(()) }
        fn load(_: &mut __rt::snapshot::Reader<'_>) -> __rt::Result<Self, __rt::snapshot::SnapshotError> { ::core::unreachable!() }
    };
    let saved = header.implement(&code!(), &code!(__rt::snapshot::Saved), &[], &methods);
    Some(code_at!(snapshot.span=> #runtime::__snapshot! { #saved }))
}
