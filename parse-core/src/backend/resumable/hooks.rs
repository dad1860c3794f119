//! The user's hooks, checks and lengths, which may each stop the parse.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;
use syn::spanned::Spanned;

use super::Machine;
use crate::Goal;
use crate::analyze::may_fail;
use crate::backend::arithmetic::checked;
use crate::backend::causes::{Failing, settled};
use crate::backend::labels::{ok, stop};
use crate::model::{At, Case, Hook, Requirement, Target};

/// The `value` of an `expression` that is evaluated where no field is entered, so that a failure must be given its
/// `site`.
pub(super) fn at_site(expression: &Expr, value: TokenStream, ty: &TokenStream, site: &str) -> TokenStream {
    if !may_fail(expression) {
        return value;
    }
    let failure = stop(code!(input.within(stop, &#site)));
    code!(match 'step: { let value: #ty = #value; __rt::Ok(value) } {
        __rt::Ok(value) => value,
        __rt::Err(stop) => #failure,
    })
}

impl Machine<'_> {
    /// A size, count or offset, as a checked `u64`.
    pub(super) fn length(&self, expression: &Expr) -> TokenStream {
        self.checked_length(expression, &code!(length))
    }

    /// Calls a method of the input with the value of a length that is not checked yet.
    pub(super) fn checked_length(&self, expression: &Expr, method: &TokenStream) -> TokenStream {
        let wide = self.host().expression(&checked(expression));
        if !may_fail(expression) {
            return ok(code!(input.#method(#wide)));
        }
        // The expression itself uses the input.
        let call = ok(code!(input.#method(length)));
        code!({ let length = #wide; #call })
    }

    /// Runs a hook, and evaluates to whether it asks to stop.
    pub(super) fn hook(&self, hook: &Hook, argument: &TokenStream) -> TokenStream {
        let Failing { binding, code, failed } = self.host().failing_hook(&settled(hook));
        let value = self.host().call(&code, argument);
        let rejection = self.host().rejection(&code!(Rejected), &code!(input.position()), failed.as_ref());
        let outcome = code_at!(hook.span()=> { let value = #value; __rt::user::Outcome::stops(value) });
        let stops = code!(match #outcome { __rt::Ok(stops) => stops, __rt::Err(cause) => #rejection });
        if binding.is_some() { code!(({ #binding #stops })) } else { stops }
    }

    pub(super) fn hooks(&self, hooks: &[At<Hook>], argument: &TokenStream) -> TokenStream {
        let hooks = hooks.iter().map(|hook| self.hook(hook, argument));
        code!(#(let _ = #hooks;)*)
    }

    /// Fails at `start` unless the target matches.
    pub(super) fn must_match(&self, target: &Target, case: &Case) -> TokenStream {
        let fits = self.host().fits(&self.place(target), case);
        let text = case.whole_text();
        let place = self.place(target);
        let failure = if self.goal == Goal::Size {
            stop(code!(input.refuse(__rt::ErrorKind::Mismatch, start, #text)))
        } else {
            let error = code!(__rt::Error::new(__rt::ErrorKind::Mismatch, 0, #text));
            let raise = stop(code!(input.raise_at(error, start)));
            code!(let error = (&&&&&__rt::user::Probe(&#place)).name_in(#error); #raise)
        };
        code!(let fits = #fits; if !fits { #failure })
    }

    /// `requirements` for an item or a variant, whose start need not be in view any more.
    pub(super) fn requirements_of_whole(&self, requirements: &[At<Requirement>], start: &TokenStream) -> TokenStream {
        let checks = self.requirements(requirements, start);
        if requirements.is_empty() { checks } else { code!(input.raise_floor(); #checks) }
    }

    /// Fails at `start` unless each requirement holds.
    pub(super) fn requirements(&self, requirements: &[At<Requirement>], start: &TokenStream) -> TokenStream {
        let check = |requirement: &At<Requirement>| {
            let condition = self.host().expression(&requirement.condition);
            let message = match &requirement.message {
                Some(message) => message.to_token_stream(),
                None => format!("`{}` does not hold", requirement.text()).into_token_stream(),
            };
            let arguments = requirement.arguments.iter().map(|argument| self.host().expression(argument));
            let failure = stop(if requirement.arguments.is_empty() {
                code!(input.reject(#start, #message))
            } else {
                code!(input.reject_with(#start, #message, ::core::format_args!(#message, #(#arguments),*)))
            });
            code!(let holds: __rt::bool = #condition; if !holds { #failure })
        };
        requirements.iter().map(check).collect()
    }
}
