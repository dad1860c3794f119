//! The arguments of `#[filter]`, `#[sink]` and the hooks of a connected unit.

use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, Result, Token, Type};

use super::arguments::{concrete, named};
use super::token::ungrouped;
use crate::syntax::{Filter, Hook, Sink, SinkHook};

/// The `Type` of an expression that starts with `Type::function(…)`.
fn constructed(expression: &Expr) -> Option<Type> {
    match ungrouped(expression) {
        Expr::MethodCall(call) => constructed(&call.receiver),
        Expr::Try(question) => constructed(&question.expr),
        Expr::Call(call) => {
            let Expr::Path(function) = ungrouped(&call.func) else { return None };
            if let Some(owner) = &function.qself {
                return Some((*owner.ty).clone());
            }
            let (colon, segments) = (&function.path.leading_colon, &function.path.segments);
            let owner = segments.iter().take(segments.len() - 1);
            syn::parse2(quote::quote!(#colon #(#owner)::*)).ok()
        }
        _ => None,
    }
}

impl Parse for Filter {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let expression = input.parse()?;
        let is_lent = matches!(ungrouped(&expression), Expr::Reference(place) if place.mutability.is_some());
        match named(input, "type")?.or_else(|| constructed(&expression)) {
            Some(ty) => Ok(Self { expression, ty: concrete(ty)?, is_lent }),
            None => Err(Error::new(expression.span(), "this does not name the filter's type")),
        }
    }
}

impl Parse for Sink {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Self { place: input.parse()?, seq: named(input, "seq")? })
    }
}

impl Parse for SinkHook {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if input.peek(Token![|]) {
            input.parse().map(|closure| Self(Hook::Closure(Box::new(closure))))
        } else {
            input.parse().map(Self)
        }
    }
}
