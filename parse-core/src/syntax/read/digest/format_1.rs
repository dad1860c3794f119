//! The digest of an item as it is written. Stored snapshots of format 1 hold it, so it must never change.
//!
//! It goes by tokens and not by their printed form, whose spacing differs between compilers.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Fields};

use super::CRC;
use crate::syntax::read::catalog;

pub(super) fn digest(item: &DeriveInput) -> u64 {
    let (name, attributes) = (&item.ident, grammar(&item.attrs));
    let body = match &item.data {
        Data::Struct(data) => fields(&data.fields),
        Data::Enum(data) => {
            let variants = data.variants.iter().map(|variant| {
                let (name, attributes, fields) = (&variant.ident, grammar(&variant.attrs), fields(&variant.fields));
                let discriminant = variant.discriminant.as_ref().map(|(_, value)| value);
                quote!(#attributes #name (#fields) #discriminant;)
            });
            variants.collect()
        }
        Data::Union(_) => TokenStream::new(),
    };
    let mut digest = CRC.digest();
    absorb(&mut digest, quote!(#attributes #name #body));
    digest.finalize()
}

fn fields(fields: &Fields) -> TokenStream {
    let field = |field: &syn::Field| {
        let (attributes, name, ty) = (grammar(&field.attrs), &field.ident, &field.ty);
        quote!(#attributes #name: #ty;)
    };
    fields.iter().map(field).collect()
}

fn grammar(attributes: &[Attribute]) -> TokenStream {
    let counts = |name: &syn::Ident| name == "repr" || (name != "unit" && catalog::find(name).is_some());
    attributes
        .iter()
        .filter(|attribute| attribute.path().get_ident().is_some_and(counts))
        .map(ToTokens::to_token_stream)
        .collect()
}

fn absorb(digest: &mut crc::Digest<'_, u64>, tokens: TokenStream) {
    for token in tokens {
        let TokenTree::Group(group) = token else {
            digest.update(token.to_string().as_bytes());
            digest.update(b" ");
            continue;
        };
        let (open, close) = match group.delimiter() {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::None => ("", ""),
        };
        let mut inner: Vec<_> = group.stream().into_iter().collect();
        // A formatter adds and removes trailing commas.
        inner.pop_if(|last| matches!(last, TokenTree::Punct(mark) if mark.as_char() == ','));
        digest.update(open.as_bytes());
        absorb(digest, inner.into_iter().collect());
        digest.update(close.as_bytes());
    }
}
