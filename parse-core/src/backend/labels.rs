//! Leaving a step early.
//!
//! Code stops by breaking out of the nearest `'step` block, so that a piece reads the same wherever it is put.
//! `finish` then prints a function's body: it numbers labels by their depth, since rustc warns of one that shadows
//! another, and outside any block it writes `return` and `?`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit_mut::VisitMut;

const LABELS: [&str; 3] = ["step", "each", "user"];

/// How many blocks with each label enclose a token.
type Depths = [usize; LABELS.len()];

/// The value of a `Step`, or else its stop. `step` is a name or a call.
pub(super) fn ok(step: impl ToTokens) -> TokenStream {
    code!(__ok(#step))
}

pub(super) fn stop(stop: impl ToTokens) -> TokenStream {
    code!(__stop(#stop))
}

pub(super) fn finish(body: TokenStream) -> TokenStream {
    print(body, [0; LABELS.len()])
}

fn print(tokens: TokenStream, depths: Depths) -> TokenStream {
    let mut tokens = tokens.into_iter().peekable();
    let mut output: Vec<TokenTree> = Vec::new();
    // Those of the next group, which is deeper if a label is declared before it.
    let mut inside = depths;
    while let Some(token) = tokens.next() {
        let after_quote = matches!(output.last(), Some(TokenTree::Punct(quote)) if quote.as_char() == '\'');
        match (token, tokens.peek()) {
            (TokenTree::Group(group), _) => {
                let stream = print(group.stream(), std::mem::replace(&mut inside, depths));
                let mut inner = Group::new(group.delimiter(), stream);
                inner.set_span(group.span());
                output.push(inner.into());
            }
            (TokenTree::Ident(name), Some(TokenTree::Group(operand)))
                if operand.delimiter() == Delimiter::Parenthesis && (name == "__ok" || name == "__stop") =>
            {
                let operand = print(operand.stream(), depths);
                tokens.next();
                let is_statement = output.last().is_none_or(is_semicolon) && tokens.peek().is_some_and(is_semicolon);
                let exit = match is_statement {
                    _ if name == "__stop" => Exit::Always,
                    true => Exit::UnlessOk,
                    false => Exit::UnlessValue,
                };
                if exit == Exit::UnlessOk && is_only_success(tokens.clone()) {
                    // The last call's outcome is that of the block.
                    output.extend(operand);
                    break;
                }
                output.extend(exit.print(&operand, depths[0]));
                // A statement that is a block needs no semicolon.
                tokens.next_if(|_| exit == Exit::UnlessOk && depths[0] > 0);
            }
            (TokenTree::Ident(name), next) if after_quote && LABELS.iter().any(|label| name == label) => {
                let label = LABELS.iter().position(|label| name == label).unwrap_or_default();
                inside[label] += usize::from(matches!(next, Some(TokenTree::Punct(colon)) if colon.as_char() == ':'));
                output.push(Ident::new(&format!("{name}{}", inside[label]), name.span()).into());
            }
            (other, _) => output.push(other),
        }
    }
    output.into_iter().collect()
}

/// Whether these tokens end a statement, and are then the `Ok(())` that ends a `'step` block or a function.
fn is_only_success(tokens: impl Iterator<Item = TokenTree>) -> bool {
    // `; __rt :: Ok (())`, where each colon is a token.
    const LEN: usize = 6;
    let rest: Vec<_> = tokens.take(LEN + 1).collect();
    rest.len() == LEN && TokenStream::from_iter(rest).to_string() == code!(; __rt::Ok(())).to_string()
}

fn is_semicolon(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == ';')
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Always,
    UnlessValue,
    /// The value is not used.
    UnlessOk,
}

impl Exit {
    fn print(self, operand: &TokenStream, depth: usize) -> TokenStream {
        if depth == 0 {
            return if self == Self::Always { code!(return __rt::Err(#operand)) } else { code!(#operand?) };
        }
        let label = syn::Lifetime::new(&format!("'step{depth}"), proc_macro2::Span::mixed_site());
        let leave = code!(break #label __rt::Err(stop));
        match self {
            Self::Always => code!(break #label __rt::Err(#operand)),
            Self::UnlessValue => code!(match #operand { __rt::Ok(value) => value, __rt::Err(stop) => #leave }),
            Self::UnlessOk => code!(if let __rt::Err(stop) = #operand { #leave }),
        }
    }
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
