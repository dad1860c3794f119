//! The layers that bound what a value writes: windows, maximum sizes, padding and filters.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;
use syn::spanned::Spanned;

use super::places::needed;
use super::{Writer, attempt, call, require};
use crate::backend::labels::ok;
use crate::model::{At, Filter, Fit, Length, Node, Temporary, Terminal, Window, mentions};

/// An `Option` of how many bytes the statements write.
pub(super) fn measure(statements: &TokenStream) -> TokenStream {
    let attempt = attempt(statements);
    code!(output.measure(0, |output| #attempt))
}

impl<'m> Writer<'m> {
    pub(super) fn padding(self, skip: Option<&Expr>, alignment: Option<&Expr>) -> TokenStream {
        let skip = skip.map(|skip| (self.length(skip), call(code!(output.pad(size)))));
        let alignment =
            alignment.map(|alignment| (self.length(alignment), call(code!(output.align(unit_start, size)))));
        skip.into_iter().chain(alignment).map(|(size, pad)| code!({ let size = #size; #pad })).collect()
    }

    pub(super) fn limited(self, most: &Expr, inner: &TokenStream) -> TokenStream {
        let most = self.length(most);
        let fits = code!(output.position().wrapping_sub(start) <= most);
        let check = require(&fits, &code!(start), "it is longer than `#[max_size]` allows");
        code!({
            let start = output.position();
            let most = if output.checks() { #most } else { 0 };
            #inner
            #check
        })
    }

    /// Writes `length` as a number that is read first.
    pub(super) fn prefix(self, prefix: &'m Temporary<'m>) -> TokenStream {
        let ty = self.ty(&prefix.target);
        let number = code_at!(prefix.target.span=> (&&__en::Like::<#ty>::NEW).prefix(length));
        let number = needed(&number, "its length does not fit its prefix");
        let write = self.node(&prefix.node);
        code!({ let prefix = &#number; #write })
    }

    pub(super) fn windowed(self, node: &'m Node<'m>, window: &'m Window<'m>, inner: &'m Node<'m>) -> TokenStream {
        let digits_fill = match (&window.size, inner.terminal()) {
            (Length::Of(size), Terminal::Digits { .. }) if mentions(size.to_token_stream()).is_empty() => Some(*size),
            _ => None,
        };
        let digits_fill = digits_fill.filter(|_| window.fit == Fit::Exact);
        self.sized(node, &window.size, window.fit, &Self { digits_fill, ..self }.node(inner))
    }

    /// `node` is the window, or a run with a size.
    pub(super) fn sized(self, node: &Node<'_>, size: &'m Length<'m>, fit: Fit, inner: &TokenStream) -> TokenStream {
        let close = match fit {
            Fit::Exact => call(code!(output.close_exactly(outside, size))),
            Fit::AtMost => call(code!(output.close_within(outside, size))),
            Fit::Padded | Fit::ZeroExtended => code!(::core::compile_error!("`Encode` cannot write this attribute");),
        };
        let unless_measured = |measured: &TokenStream, write: &TokenStream| {
            let pass_over = call(code!(output.pass_over(#measured)));
            code!(if output.measures() { #pass_over } else { #write })
        };
        match size {
            Length::Prefix(prefix) => {
                let size = measure(inner);
                let facts = self.facts_of(&{
                    let ty = self.ty(&prefix.target);
                    code!(__rt::FirstSetOf<#ty>)
                });
                let width = if fit == Fit::Exact { code!(const { #facts.width }) } else { code!(__rt::None) };
                let hole = ok(code!(output.hole(#width)));
                let prefix = self.prefix(prefix);
                let length = ok(code!(output.close(outside)));
                let write = code! {
                    let outside = output.open();
                    { #inner }
                    if let __rt::Some(hole) = &mut hole { let length = #length; let output = hole; #prefix } else { #close }
                };
                let write = unless_measured(&code!(size), &write);
                // If the measure has failed, so will the window, and with the true reason.
                code!({ let mut hole = #hole; let size = if hole.is_some() { __rt::None } else { #size }; if let __rt::Some(length) = size { #prefix } #write })
            }
            Length::Of(size) => {
                let size = self.wide(size);
                let is_needed = if fit == Fit::Exact { code!(output.checks()) } else { code!(true) };
                let write = code!(let size = if #is_needed { __rt::Wide::size(#size) } else { __rt::None }; let outside = output.open(); { #inner } #close);
                if let Some(measured) = self.measured(node) {
                    unless_measured(&measured, &write)
                } else {
                    code!({ #write })
                }
            }
        }
    }

    /// The first filter is next to the raw bytes.
    pub(super) fn filtered(self, filters: &[At<Filter>], inner: TokenStream) -> TokenStream {
        filters.iter().rev().fold(inner, |inner, filter| {
            let span = filter.ty.span();
            let ty = self.header.spell(&filter.ty);
            let value = match &filter.expression {
                Expr::Reference(lent) => &lent.expr,
                owned => owned,
            };
            let borrow = self.host().borrow(&code!(filter), value);
            let attempt = attempt(&inner);
            let run = call(code_at!(span=> __en::filtered::<#ty, _>(output, filter, |output| #attempt)));
            code!({ #borrow #run })
        })
    }
}
