//! What `#[args]` and `#[switch]` pass to a field's unit.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;
use syn::spanned::Spanned;

use super::code::number;
use super::leaf::Reading;
use super::{Emitter, Target};
use crate::grammar::{Mention, Param, mentions};

/// It only reads places and does arithmetic.
fn is_inert(expression: &Expr) -> bool {
    match expression {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Field(inner) => is_inert(&inner.base),
        Expr::Paren(inner) => is_inert(&inner.expr),
        Expr::Group(inner) => is_inert(&inner.expr),
        Expr::Cast(inner) => is_inert(&inner.expr),
        Expr::Unary(inner) => is_inert(&inner.expr),
        Expr::Binary(inner) => is_inert(&inner.left) && is_inert(&inner.right),
        Expr::Tuple(inner) => inner.elems.iter().all(is_inert),
        _ => false,
    }
}

/// It is `cx.context()`, or a place inside that.
fn is_in_context(place: &Expr) -> bool {
    match place {
        Expr::Field(field) => is_in_context(&field.base),
        Expr::Index(index) => is_in_context(&index.expr),
        Expr::Paren(inner) => is_in_context(&inner.expr),
        Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Deref(_)) && is_in_context(&unary.expr),
        Expr::MethodCall(call) => call.method == "context" && call.receiver.to_token_stream().to_string() == "cx",
        _ => false,
    }
}

impl Emitter<'_> {
    /// Whether an argument may change or have an effect, so that it matters when and how often it is evaluated.
    pub(super) fn has_lively_arguments(&self, reading: &Reading<'_>) -> bool {
        let all: Vec<_> = reading
            .attributes
            .args
            .iter()
            .flat_map(|args| &args.0)
            .chain(reading.attributes.switch.as_deref())
            .collect();
        let lends_mutably = all.iter().any(|argument| self.lends(argument) == Some(true));
        let is_own =
            |mention: &Mention| !matches!(mention, Mention::Field { name, .. } if Some(name) != reading.own.as_ref());
        all.iter().filter(|argument| self.lends(argument).is_none()).any(|argument| {
            (lends_mutably && !matches!(argument, Expr::Lit(_)))
                || !is_inert(argument)
                || mentions(argument.to_token_stream()).iter().any(is_own)
        })
    }

    /// Whether an argument is plainly a reference, and if so whether a mutable one.
    fn lends(&self, argument: &Expr) -> Option<bool> {
        match argument {
            Expr::Reference(reference) => Some(reference.mutability.is_some()),
            Expr::Path(name) => {
                Param::reference(&self.unit.params().iter().find(|param| name.path.is_ident(&param.name))?.ty)
            }
            _ => None,
        }
    }

    /// The type and value of the context that a field's unit gets: none, while an argument has borrowed it.
    pub(super) fn inner_context(&self, reading: &Reading<'_>) -> (TokenStream, TokenStream) {
        let borrows = |argument: &Expr| match argument {
            Expr::Reference(reference) => is_in_context(&reference.expr),
            Expr::MethodCall(_) => is_in_context(argument),
            _ => false,
        };
        if reading.attributes.args.iter().flat_map(|args| &args.0).any(borrows) {
            (code!(()), code!(&mut ()))
        } else {
            (self.context_type(), code!(context))
        }
    }

    /// The arguments, and whether they name `fresh`.
    pub(super) fn arguments(&mut self, reading: &Reading<'_>, Target { ty, .. }: &Target) -> (TokenStream, bool) {
        let attributes = reading.attributes;
        let Some(span) = attributes.find("args").or(attributes.find("switch")) else { return (code!(()), false) };
        let (alphabet, context, once) =
            (self.alphabet.clone(), self.inner_context(reading).0, self.has_lively_arguments(reading));
        let mut pass = |index: usize, argument: &Expr| {
            let (lends, index) = (self.lends(argument), number(index));
            let value = match (argument, lends) {
                (Expr::Path(_), Some(true)) => code!(&mut *#argument),
                (Expr::Path(_) | Expr::Field(_) | Expr::Index(_), None) => {
                    let borrow = self.borrow(&code_at!(argument.span()=> original), argument);
                    code_at!(argument.span()=> { #borrow __rt::Clone::clone(original) })
                }
                _ => self.expression(argument),
            };
            let given = code_at!(argument.span()=> __rt::Some(#value));
            if once && lends.is_none() {
                code!(if fresh || const { __rt::is_retaken::<#alphabet, #ty>(#index) } { #given } else { __rt::None })
            } else {
                given
            }
        };
        let selector = attributes.switch.as_ref().map(|selector| pass(0, selector));
        let args = attributes
            .args
            .iter()
            .flat_map(|args| &args.0)
            .enumerate()
            .map(|(index, argument)| pass(index + 1, argument));
        let args: Vec<_> = args.collect();
        let args = code_at!(span=> (#(#args,)*));
        let args =
            if let Some(selector) = selector { code_at!(span=> __rt::user::Selector(#selector, #args)) } else { args };
        (code_at!(span=> __rt::arguments::<#alphabet, #ty, #context, _>(#args)), once)
    }
}
