//! How the user's own error is handed to the runtime, which keeps it as a source if it surely borrows nothing.
//!
//! Where a function is lent a value, its type shows that. It is then bound to a local for both the call and the
//! question, since a second mention of a generic function could not be inferred.

use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{Expr, ExprMethodCall, Ident, Pat, Stmt};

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
    match failed.map(without_braces) {
        Some(Expr::Path(local)) if local.path.is_ident(FUNCTION) => {
            code!((&&&__rt::user::Called(&#local)).cause(cause))
        }
        Some(failed) if owned.holds(failed) => code!(__rt::user::Cause(cause)),
        Some(Expr::MethodCall(call)) if owned.has_owned_fields() && is_settled(call) => cause_of_method(owned, call),
        _ => code!(__rt::user::BorrowingCause(cause)),
    }
}

fn without_braces(expression: &Expr) -> &Expr {
    let Expr::Block(block) = expression else { return expression };
    if let [Stmt::Expr(only @ Expr::MethodCall(_), None)] = &block.block.stmts[..] { only } else { expression }
}

/// `cause` for `self.method()`. The path `Type::method` would not compile for one that is reached by `Deref`, so a trait
/// stands in for that. It would be ambiguous beside a trait of the user's, so it stands in a module, which sees none.
fn cause_of_method(owned: Owned<'_>, call: &ExprMethodCall) -> TokenStream {
    let method = &call.method;
    let this = owned.header.this_type();
    code!({
        #[no_implicit_prelude]
        #[allow(warnings, clippy::all, clippy::pedantic)]
        mod __method {
            pub(super) trait Names { type This; type Methods; }
            trait StandIn { fn #method() {} }
            impl<T> StandIn for T {}
            type Methods = <() as Names>::Methods;
            pub(super) const IS_OWNED: bool = Methods::gives_owned(&|| Methods::of(&<<() as Names>::This>::#method).cause());
        }
        #[allow(non_local_definitions)]
        impl __method::Names for () { type This = #this; type Methods = __rt::user::Methods<#this>; }
        __rt::user::OwnedIf::<{ __method::IS_OWNED }>::cause(cause)
    })
}

/// Marks a `self.method()`, with or without a `?`, whose value is put to no use from which type arguments could be
/// inferred. So it has none, which is what the mark says: `self.method::<>()`.
pub(super) fn settle(expression: &mut Expr) {
    match expression {
        Expr::Try(question) => settle(&mut question.expr),
        Expr::MethodCall(call) if is_on_self(call) && call.turbofish.is_none() => {
            call.turbofish = Some(syn::parse_quote_spanned!(call.method.span()=> ::<>));
        }
        _ => {}
    }
}

fn is_on_self(call: &ExprMethodCall) -> bool {
    call.args.is_empty() && matches!(&*call.receiver, Expr::Path(name) if name.path.is_ident("self"))
}

fn is_settled(call: &ExprMethodCall) -> bool {
    is_on_self(call) && call.turbofish.as_ref().is_some_and(|arguments| arguments.args.is_empty())
}

/// A hook whose last statement is settled. The value of a hook may have several types.
pub(super) fn settled(hook: &Hook) -> Hook {
    let mut hook = hook.clone();
    if let Hook::Statements(statements) = &mut hook
        && let Some(Stmt::Expr(last, None)) = statements.last_mut()
    {
        settle(last);
    }
    hook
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
