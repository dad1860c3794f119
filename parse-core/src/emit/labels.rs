//! Numbering labels by their depth, since rustc warns of one that shadows another.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use syn::visit_mut::VisitMut;

const LABELS: [&str; 3] = ["step", "each", "user"];

pub(super) fn numbered(tokens: TokenStream) -> TokenStream {
    number(tokens, [0; LABELS.len()])
}

/// `depths` counts the enclosing blocks with each label.
fn number(tokens: TokenStream, depths: [usize; LABELS.len()]) -> TokenStream {
    let mut tokens = tokens.into_iter().peekable();
    let (mut output, mut inside, mut after_quote) = (Vec::new(), depths, false);
    while let Some(mut token) = tokens.next() {
        match &token {
            TokenTree::Group(group) => {
                let mut inner =
                    Group::new(group.delimiter(), number(group.stream(), std::mem::replace(&mut inside, depths)));
                inner.set_span(group.span());
                token = inner.into();
            }
            TokenTree::Ident(name) if after_quote => {
                if let Some(label) = LABELS.iter().position(|label| name == label) {
                    inside[label] +=
                        usize::from(matches!(tokens.peek(), Some(TokenTree::Punct(colon)) if colon.as_char() == ':'));
                    token = Ident::new(&format!("{name}{}", inside[label]), name.span()).into();
                }
            }
            _ => {}
        }
        after_quote = matches!(&token, TokenTree::Punct(quote) if quote.as_char() == '\'');
        output.push(token);
    }
    output.into_iter().collect()
}

/// Moves a user's labels of the same names out of the way.
pub(super) struct Aside;

impl VisitMut for Aside {
    fn visit_lifetime_mut(&mut self, label: &mut syn::Lifetime) {
        if LABELS.iter().any(|name| label.ident == name) {
            label.ident = Ident::new(&format!("{}_", label.ident), label.ident.span());
        }
    }
}
