//! `#[filter]` and `#[unit(filter)]`.

use proc_macro2::{Group, TokenStream, TokenTree};
use syn::spanned::Spanned;

use super::code::{Code, ok, stop};
use super::generics::Bounds;
use super::{Emitter, Rule};
use crate::grammar::{At, Attributes, Filter};

/// The same code for input that comes in pieces, whichever instance it stands in.
fn piecewise(tokens: TokenStream) -> TokenStream {
    let (mut tokens, mut output) = (tokens.into_iter().peekable(), TokenStream::new());
    while let Some(token) = tokens.next() {
        let has_member = matches!(tokens.peek(), Some(TokenTree::Punct(colon)) if colon.as_char() == ':');
        match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), piecewise(group.stream()));
                inner.set_span(group.span());
                output.extend([TokenTree::from(inner)]);
            }
            TokenTree::Ident(mode) if mode == "__M" => {
                let pushed = code!(<#mode as __rt::Mode>::Pushed);
                output.extend(if has_member { code!(<#pushed as __rt::Mode>) } else { pushed });
            }
            other => output.extend([other]),
        }
    }
    output
}

impl Emitter<'_> {
    /// `inner` behind the filters of a field or item, of which the first is outermost.
    pub(super) fn filtered(&mut self, attributes: &Attributes, name: &str, inner: Rule) -> Rule {
        let Some(first) = attributes.filter.first() else { return inner };
        let message = format!(
            "`{name}` holds a reference, which cannot point into the output of a filter: store a `Cow`, `Vec<u8>` or `String`"
        );
        let facts = &inner.facts;
        self.checks.push(code_at!(first.span=> __rt::check::require(!#facts.borrows, #message);));
        let lenient = attributes.eod.is_some();
        let code =
            attributes.filter.iter().rev().fold(inner.code.clone(), |code, filter| self.filter(filter, lenient, &code));
        Rule { starts: code!(false), ..inner.wrapped(code, &code!(.seen_as(__rt::Facts::ANYTHING))) }
    }

    fn filter(&mut self, filter: &At<Filter>, lenient: bool, inner: &Code) -> Code {
        let (ty, value) = (self.spell(&filter.ty), self.expression(&filter.expression));
        let span = filter.ty.span();
        let is_new = code_at!(span=> __rt::Filtering::<#ty>::is_new(filtering));
        let begin = code_at!(span=> __rt::Filtering::<#ty>::begin(filtering, input, filter));
        let attempt = piecewise(inner.attempt());
        let run = ok(code_at!(span=> input.filter::<#ty>(filtering, scope, #lenient, |input| #attempt)));
        inner.layer(
            code!(filtering),
            code_at!(span=> __rt::Filtering<#ty>),
            code!(if #is_new { let filter = #value; #begin; } #run;),
        )
    }

    /// Lets a value of a `#[unit(filter)]` stand for the filter that runs it.
    pub(super) fn filter_impl(&self, bounds: &Bounds) -> Option<TokenStream> {
        if self.unit.settings.filter.is_none() || !self.unit.params().is_empty() || self.selector().is_some() {
            return None;
        }
        let runs = [code!(for<'__x> __rt::UnitFilter<Self>: __rt::Filter)];
        let items = code! {
            type Filter = __rt::UnitFilter<Self>;
            #[inline]
            fn into_filter(self) -> __rt::UnitFilter<Self> { __rt::UnitFilter::new() }
        };
        Some(self.implement(&code!(), &code!(__rt::IntoFilter), &[&bounds.field, &runs], &items))
    }
}

/// A call of `cx.forward` that ends the parse once the output is refused, so that a loop of them meets the limit.
pub(super) fn forwarding(call: &syn::ExprMethodCall) -> Option<TokenStream> {
    let on_cx = matches!(&*call.receiver, syn::Expr::Path(name) if name.path.is_ident("cx"));
    let failure = stop(code!(input.refuse(__rt::ErrorKind::Stopped, input.position(), "")));
    (on_cx && call.method == "forward")
        .then(|| code!({ #call; if __rt::sink::Forward::is_refused(&*context) { #failure } }))
}
