//! One check for each type that is parsed, which stands in for all the errors of its uses. See the runtime's `Valid`.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{PathArguments, Type, TypePath};

use super::{Generator, number};
use crate::model::{Call, Gate, GateId, Spelled};

fn name(gate: GateId) -> syn::Ident {
    format_ident!("__VALID_{}", gate.0)
}

fn alias(gate: GateId) -> syn::Ident {
    format_ident!("__Type{}", gate.0)
}

/// What the spelling of a type suggests may be wrong with it. It only picks the words of an error.
#[derive(Default)]
struct Suspects {
    /// The innermost name that is none of the runtime's.
    unit: Option<TypePath>,
    library: Option<TokenStream>,
}

impl VisitMut for Suspects {
    fn visit_type_path_mut(&mut self, path: &mut TypePath) {
        let Some(last) = path.path.segments.last() else { return };
        let arguments = if let PathArguments::AngleBracketed(list) = &last.arguments { list.args.len() } else { 0 };
        let is_heapless = path.path.segments.iter().any(|segment| segment.ident == "heapless");
        match (&*last.ident.to_string(), arguments) {
            _ if is_heapless => self.library = Some(code!(Heapless)),
            ("Vec", 2..) | ("String", 1..) => self.library = Some(code!(Heapless)),
            ("Vec" | "String" | "Box" | "Cow", _) => self.library = Some(code!(Alloc)),
            ("Bytes", 0) => self.library = Some(code!(Bytes)),
            // A constant as a type's argument reads as a type.
            (name, _) if !name.contains(char::is_lowercase) && name.len() > 1 && self.library.is_some() => {}
            ("bool", _) => {}
            _ if Spelled::of(&Type::Path(path.clone())) == Spelled::Unknown => self.unit = Some(path.clone()),
            _ => {}
        }
        visit_mut::visit_type_path_mut(self, path);
    }
}

/// As a person would space it.
fn text(ty: &impl ToTokens) -> String {
    let spaced = ty.to_token_stream().to_string();
    [" <", "< ", " >", " ::", ":: ", " ,", " ;", "& "].iter().fold(spaced, |text, gap| text.replace(gap, gap.trim()))
}

impl Generator<'_> {
    /// A type that is erroneous unless its gate passes.
    pub(super) fn gated(&self, ty: &Type, gate: GateId, span: Span) -> TokenStream {
        let is_whole = text(ty) == text(&self.unit.gates[gate.0].ty);
        if is_whole && self.header.generics.params.is_empty() {
            let mut alias = alias(gate);
            alias.set_span(span.resolved_at(Span::mixed_site()));
            return alias.into_token_stream();
        }
        let ty = self.header.spell(ty);
        let name = name(gate);
        code_at!(span=> __rt::Valid<#ty, #name>)
    }

    pub(super) fn gates(&self) -> TokenStream {
        self.unit.gates.iter().enumerate().map(|(index, gate)| self.gate(GateId(index), gate)).collect()
    }

    fn gate(&self, id: GateId, Gate { ty, site, call }: &Gate) -> TokenStream {
        let alphabet = self.header.alphabet();
        let mut suspects = Suspects::default();
        suspects.visit_type_mut(&mut ty.clone());
        let unit = suspects.unit.as_ref().map(text).unwrap_or_default();
        let library = suspects.library.unwrap_or_else(|| code!(None));
        let has_context = self.header.settings.context.is_some();
        let giving = match *call {
            None => Some(code!(.giving(__rt::None))),
            Some(Call { arguments: 0, has_selector: false }) if !has_context => None,
            Some(Call { arguments, has_selector }) => {
                let arguments = number(arguments.min(usize::from(u8::MAX)));
                Some(code!(.giving(__rt::Some(__rt::Signature::new(#arguments, #has_selector, #has_context)))))
            }
        };
        let name = name(id);
        let written = text(ty);
        let span = suspects.unit.as_ref().map_or_else(|| ty.span(), Spanned::span);
        let ty = self.header.spell(ty);
        let alias = self.header.generics.params.is_empty().then(|| {
            let alias = alias(id);
            code!(type #alias = __rt::Valid<#ty, #name>;)
        });
        self.header.with_static_lifetimes(code_at! {span=>
            const #name: __rt::bool = __rt::usable(
                <__rt::Usage<#alphabet, #ty>>::SIGNATURE,
                __rt::gate(#site, #written, #unit, __rt::Library::#library) #giving
            );
            #alias
        })
    }
}
