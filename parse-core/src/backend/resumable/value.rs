//! Values that a type reads, that are converted or computed, or that are parsed and not stored.

use proc_macro2::TokenStream;

use super::{Code, Machine};
use crate::Goal;
use crate::backend::facts::part_type;
use crate::backend::labels::ok;
use crate::backend::number;
use crate::backend::user::wrapped;
use crate::model::{Argument, Assignment, Convert, Follow, Holder, Part, Target, Typed};

impl Machine<'_> {
    pub(super) fn typed(&self, typed: &Typed<'_>) -> Code {
        let alphabet = self.header.alphabet();
        let span = typed.target.span;
        let ty = self.ty(&typed.target);
        let place = self.place(&typed.target);
        let (context_type, context) = if typed.arguments.as_ref().is_some_and(|it| it.borrow_context) {
            (code!(()), code!(&mut ()))
        } else {
            (self.context_type(), code!(context))
        };
        let only_once = typed.arguments.as_ref().is_some_and(|it| it.have_side_effects);
        let arguments = self.argument_tuple(typed, &context_type, &mut |index, passed| {
            let given = self.host().passed(passed);
            if !only_once || passed.passing.is_reference() {
                return given;
            }
            let index = number(index);
            code!(if fresh || const { __rt::is_retaken::<#alphabet, #ty>(#index) } { #given } else { __rt::None })
        });

        let follow = self.follow_type(&typed.follow);
        // The arguments may borrow `this`, so they come before the place.
        let (prepare, arguments) = match typed.arguments {
            Some(_) => (code!(let mut args = #arguments;), code!(&mut args)),
            None => (code!(), code_at!(span=> &mut ())),
        };
        let call = ok(if typed.is_counted {
            code_at!(span=> __rt::step_counted::<#alphabet, #ty, _, #context_type, _>(
                &mut #place, state, input, #context, scope, #arguments, count
            ))
        } else if typed.arguments.is_none() && matches!(typed.target.holder, Holder::Field { .. }) {
            let context_type = if typed.target.is_plain() { code!(_) } else { context_type };
            code_at!(span=> input.value::<#alphabet, #ty, #follow, #context_type>(&mut #place, state, context, scope))
        } else {
            code_at!(span=> __rt::step::<#alphabet, #ty, #follow, _, #context_type, _>(
                &mut #place, state, input, #context, scope, #arguments
            ))
        });
        let truncate = typed.truncates.then(|| code!(let scope = scope.truncating::<#alphabet, #ty>();));
        let body = code!(#truncate #prepare #call;);
        let code = Code::step(code_at!(span=> __rt::Nested<#alphabet, #ty>), body.clone());
        if only_once {
            return code.layer(
                code!(begun),
                code!(__rt::bool),
                code!(let fresh = !::core::mem::replace(begun, true); #body),
            );
        }
        Code { is_atomic: !typed.is_counted && typed.target.is_integer(), ..code }
    }

    pub(super) fn digits(&self, radix: u8, target: &Target) -> Code {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        let place = self.place(target);
        let digits = ok(code_at!(target.span=> input.digits::<#alphabet, #ty, #radix>(target, state)));
        Code::step(code!(__rt::u8), code!(let target = &mut #place; #digits;))
    }

    pub(super) fn optional(&self, target: &Target, part: Part, follow: &Follow, inner: Code) -> Code {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        let part = part_type(part);
        let follow = self.follow_type(follow);
        let starts = ok(code!(input.starts::<#alphabet, #part, #follow>(state, scope)));
        let choose = code!(*chosen = if const { __rt::is_optional::<#alphabet, #ty>() } && !#starts { 1 } else { 0 };);
        let at_byte = self.header.is_bit_stream().then(|| self.at_byte()).into_iter();
        let choose = code!(#(if const { __rt::is_optional::<#alphabet, #ty>() } { #at_byte })* #choose);
        self.choice(&Code::step(code!(__rt::LookaheadState), choose), &[inner.into()])
    }

    pub(super) fn assign(&self, assignment: &Assignment, value: &TokenStream) -> TokenStream {
        let ty = self.ty(&assignment.target);
        let place = self.place(&assignment.target);
        let value = wrapped(assignment, &ty, value);
        code!(let value: #ty = #value; #place = value;)
    }

    /// `inner` reads the conversion's argument.
    pub(super) fn converted(&self, convert: &Convert<'_>, inner: &Code) -> Code {
        let argument = match convert.argument {
            Argument::Owned => code!(raw),
            Argument::Reference => code!(&raw),
            Argument::Slice => code!(input.spanned(raw)),
            Argument::Text => ok(code!(input.spanned_text(raw))),
            Argument::Encoded => code!(raw.as_str()),
        };
        let assign = self.assign(&convert.assignment, &self.host().converted(convert, &argument));
        let assign = code!(if let __rt::Some(raw) = temporary.take() { #assign });
        let with_raw = |inner: &Code| self.with_temporary(&code!(raw), &convert.raw, inner, &assign);

        if inner.state.is_none() {
            let blank = self.blank_of(&convert.raw);
            let block = inner.block();
            return Code::action(
                code!(let temporary = &mut __rt::None; { let raw = temporary.insert(#blank); #block } #assign),
            );
        }
        if inner.is_atomic {
            return with_raw(inner).continued(&code!(let start = input.position();), &TokenStream::new());
        }
        let pin = match convert.argument {
            // The argument is looked at where it lies.
            Argument::Slice | Argument::Text => code!(input.pin(outcome, start)),
            _ if convert.may_fail => code!(input.pin_refusable(outcome, start, scope)),
            _ => return with_raw(inner),
        };
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        let code = with_raw(&inner.around(code!(let outcome = #attempt; #pin; #outcome;)));
        code.started(&code.body)
    }

    /// Code that parses into a value which lives in the state. `after` may take it from `temporary`.
    pub(super) fn with_temporary(
        &self,
        name: &TokenStream,
        target: &Target,
        inner: &Code,
        after: &TokenStream,
    ) -> Code {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        let blank = code_at!(target.span=> <#ty as __rt::Field<#alphabet>>::blank);
        let after_held = code!(let temporary = &mut __rt::Some(held); #after);
        if inner.is_atomic {
            return inner.continued(&code!(let mut held = #blank(); let #name = &mut held;), &after_held);
        }
        if self.goal == Goal::Size && target.is_integer() {
            let attempt = inner.attempt();
            let outcome = ok(code!(outcome));
            let body = code! {
                let mut held = temporary.0;
                let outcome = { let #name = &mut held; #attempt };
                temporary.0 = held;
                #outcome;
                #after_held
            };
            return inner.layer(code!(temporary), code!(__rt::Packed<#ty>), body);
        }
        let block = inner.block();
        let body = code!({ let #name = temporary.get_or_insert_with(#blank); #block } #after);
        inner.layer(code!(temporary), code!(__rt::Option<#ty>), body)
    }
}
