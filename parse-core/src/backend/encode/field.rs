//! The layers that skip a field, order it and check it.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::places::{ABSENT, Supply, unwrapped};
use super::{Writer, call, require, within};
use crate::backend::facts::part_type;
use crate::backend::labels::stop;
use crate::backend::targets::fixed_order;
use crate::model::{
    At, Case, Catch, Expects, Follow, Guard, GuardTest, Holder, Mention, Order, Otherwise, Part, Requirement, Source,
    Target, When, Wrapper, mentions,
};

impl Writer<'_> {
    /// Binds `scope`.
    pub(super) fn order(self, order: &Order) -> TokenStream {
        let order = match order {
            Order::Chosen(order) => Some(self.host().expression(order)),
            fixed => fixed_order(fixed),
        };
        code!(let order: __rt::ByteOrder = #order; let scope = scope.ordered(order);)
    }

    /// Binds `is_there`. A measure goes by the value, since the condition may name what is not solved yet.
    pub(super) fn condition(self, when: &When<'_>) -> TokenStream {
        let condition = self.host().expression(when.condition);
        if self.supply != Supply::Field || matches!(when.otherwise, Otherwise::Value(_)) {
            return code!(let is_there: __rt::bool = #condition;);
        }
        let value = self.value_of(&when.target);
        code!(let is_there: __rt::bool = match (&&__en::Ask(#value)).presence() {
            __rt::Some(is_some) if output.measures() => is_some,
            _ => #condition,
        };)
    }

    pub(super) fn conditional(self, when: &When<'_>, inner: &TokenStream) -> TokenStream {
        let condition = self.condition(when);
        let here = code!(output.position());
        let mut agrees = TokenStream::new();
        if let (Supply::Field, Holder::Field { index, .. }, Some(variant)) =
            (self.supply, &when.target.holder, self.variant)
        {
            let value = self.value_of(&when.target);
            let ty = self.ty(&when.target);
            let is_otherwise = if let Otherwise::Value(written) = when.otherwise {
                let otherwise = self.otherwise(self.host(), when, written);
                code_at!(when.target.span=> { let otherwise: #ty = #otherwise; __en::Comparable::equals(#value, &otherwise) })
            } else {
                let blank = self.blank_field(&variant.fields[*index]);
                code_at!(when.target.span=> (&&__en::Ask(#value)).is_blank(|| #blank))
            };
            let present = require(&code!((&&__en::Ask(#value)).presence() != __rt::Some(false)), &here, ABSENT);
            let absent = require(&is_otherwise, &here, "it has a value, where `#[when]` does not hold");
            agrees = code!(if is_there { #present } else { #absent });
        }
        let decide = within(&when.site, &code!(#condition #agrees *writes = is_there;));
        code!({ let writes = &mut false; #decide if *writes { #inner } })
    }

    pub(super) fn caught(self, catch: &Catch<'_>, inner: &TokenStream) -> TokenStream {
        if self.supply != Supply::Field {
            return inner.clone();
        }
        let value =
            unwrapped(&self.value_of(&catch.target), if catch.is_optional { Wrapper::SomeOk } else { Wrapper::Ok });
        code!(let _ = #value; #inner)
    }

    pub(super) fn optional(self, target: &Target, part: Part, follow: &Follow, inner: &TokenStream) -> TokenStream {
        let ty = self.ty(target);
        let is_present = self.is_present(target);
        let at_byte = self.at_byte();
        let part = part_type(part);
        let follow = self.follow_type(follow);
        let starts = call(code!(__en::starts::<#part, #follow>(output, scope, is_present)));
        code!({
            let is_present = #is_present;
            if const { __rt::is_optional::<__rt::Bytes, #ty>() } { #at_byte #starts }
            if is_present { #inner }
        })
    }

    pub(super) fn checked(
        self,
        case: Option<&Case>,
        requirements: &[At<Requirement>],
        target: &Target,
        inner: &TokenStream,
    ) -> TokenStream {
        let matches = case.map(|case| self.must_match(target, case));
        let requirements = self.field_requirements(requirements);
        let sum = self.rebind_sum(target);
        code!({ let start = output.position(); #inner #sum #matches #requirements })
    }

    /// Refuses the target at `start` unless it matches.
    pub(super) fn must_match(self, target: &Target, case: &Case) -> TokenStream {
        let value = self.value_of(target);
        let fits = self.host().fits(&code!((*matched)), case);
        require(&code!({ let matched = #value; #fits }), &code!(start), format!("it does not match `{}`", case.text()))
    }

    /// The `#[var]` that a requirement names. Hooks do not run, so nothing is known of that.
    fn variable_in(self, requirement: &Requirement) -> Option<String> {
        mentions(requirement.condition.to_token_stream()).into_iter().find_map(|mention| {
            let Mention::Field { name, .. } = mention else { return None };
            self.variant?.fields[self.variant?.position(&name)?].is_variable.then_some(name)
        })
    }

    pub(super) fn field_requirements(self, requirements: &[At<Requirement>]) -> TokenStream {
        for requirement in requirements.iter().filter(|_| matches!(self.encoding.source, Source::Solved)) {
            if let Some(name) = self.variable_in(requirement) {
                let message = format!(
                    "hooks do not run in encoding, so `{name}` is not known: add `#[encode(value = …)]` or `#[encode(stored)]` to this field"
                );
                self.no_inverse(requirement.span, message);
            }
        }
        self.requirements(requirements, &code!(start))
    }

    pub(super) fn requirements(self, requirements: &[At<Requirement>], start: &TokenStream) -> TokenStream {
        let check = |requirement: &At<Requirement>| {
            let why = match &requirement.message {
                Some(message) => message.to_token_stream(),
                None => format!("`{}` does not hold", requirement.text()).into_token_stream(),
            };
            let holds = self.host().expression(&requirement.condition);
            if requirement.arguments.is_empty() {
                return require(&holds, start, why);
            }
            let arguments = requirement.arguments.iter().map(|argument| self.host().expression(argument));
            let refuse = stop(code!(output.refuse_saying(#start, #why, ::core::format_args!(#why, #(#arguments),*))));
            code!(if output.checks() { let holds: __rt::bool = #holds; if !holds { #refuse } })
        };
        requirements.iter().filter(|requirement| self.variable_in(requirement).is_none()).map(check).collect()
    }
}

/// A unit that is tried is outside the promise.
pub(super) fn guard(guard: &Guard<'_>) -> TokenStream {
    let GuardTest::Token(_, part) = guard.test else { return TokenStream::new() };
    let part = part_type(part);
    let sees = guard.expects == Expects::Match;
    let why = format!("{} must {}come next", guard.text, if sees { "" } else { "not " });
    call(code!(__en::guard::<#part>(output, scope, #sees, #why)))
}
