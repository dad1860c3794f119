//! How the user's own error is handed to the runtime, which keeps it as a source if it surely borrows nothing.
//!
//! Where a function is lent a value, its type shows that. It is then bound to a local for both the call and the
//! question, since a second mention of a generic function could not be inferred.

use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Pat, Stmt};

use super::user::{Host, body_of};
use crate::analyze::Owned;
use crate::model::Hook;

const FUNCTION: &str = "__function";

/// The user's code, ready to be run where it may fail.
pub(super) struct Failing<T> {
    /// A statement that must come first.
    pub binding: Option<TokenStream>,
    pub code: T,
    /// What the error comes from, for `Host::rejection`.
    pub failed: Option<Expr>,
}

/// An expression for `cause`, which comes from `failed`, as a `Cause` or a `BorrowingCause` of the runtime.
pub(super) fn cause(owned: Owned<'_>, failed: Option<&Expr>) -> TokenStream {
    match failed {
        Some(Expr::Path(local)) if local.path.is_ident(FUNCTION) => {
            code!((&&&__rt::user::Called(&#local)).cause(cause))
        }
        Some(failed) if owned.holds(failed) => code!(__rt::user::Cause(cause)),
        _ => code!(__rt::user::BorrowingCause(cause)),
    }
}

/// Puts a local in the place of a function. Returns the statement that binds it, and the local.
fn bind(function: &mut Expr) -> (TokenStream, Expr) {
    let name = Ident::new(FUNCTION, function.span().resolved_at(Span::mixed_site()));
    let local: Expr = syn::parse_quote!(#name);
    let function = std::mem::replace(function, local.clone());
    (code!(let #name = #function;), local)
}

/// The name of a closure's argument.
pub(super) fn argument_name(hook: &Hook) -> Option<&Ident> {
    let Hook::Closure(closure) = hook else { return None };
    let mut pattern = closure.inputs.first()?;
    if let Pat::Type(typed) = pattern {
        pattern = &typed.pat;
    }
    if let Pat::Ident(name) = pattern { Some(&name.ident) } else { None }
}

impl<'m> Host<'m> {
    /// What is owned, if it is open whether the error of `failed` is.
    fn in_doubt(self, failed: Option<&Expr>) -> Option<Owned<'m>> {
        let Self::Machine(_, owned) = self else { return None };
        (owned.has_owned_fields() && !failed.is_some_and(|failed| owned.holds(failed))).then_some(owned)
    }

    /// The operand of a `?`.
    pub fn failing_operand(self, operand: &Expr) -> Failing<Expr> {
        let mut code = operand.clone();
        let function = self.in_doubt(Some(operand)).and_then(|owned| owned.called(&mut code, None));
        let (binding, local) = function.map(bind).unzip();
        Failing { binding, code, failed: local.or_else(|| Some(operand.clone())) }
    }

    pub fn failing_hook(self, hook: &Hook) -> Failing<Hook> {
        let body = body_of(hook);
        let mut code = hook.clone();
        let function = self.in_doubt(body.as_ref()).and_then(|owned| match &mut code {
            Hook::Closure(closure) => owned.called(&mut closure.body, argument_name(hook)),
            Hook::Statements(statements) => match &mut statements[..] {
                [Stmt::Expr(only, None)] => {
                    if owned.is_function(only) {
                        Some(only)
                    } else {
                        owned.called(only, None)
                    }
                }
                _ => None,
            },
        });
        let (binding, local) = function.map(bind).unzip();
        Failing { binding, code, failed: local.or(body) }
    }
}
