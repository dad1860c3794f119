//! Fields whose value is computed: `#[value]`, `#[convert]` and `#[try_convert]`, and `#[requires]` on any.

use proc_macro2::TokenStream;
use syn::Type;
use syn::spanned::Spanned;

use super::code::{Code, ok, stop};
use super::leaf::Reading;
use super::user::reject;
use super::{Emitter, Rule, Target};
use crate::grammar::{At, Attributes, Conversion, Requirement, Symbol, ungrouped};

/// What a conversion's argument is.
pub(super) enum Raw {
    Owned,
    /// A `&[u8]` or `&str`: parsed as a `Span`, and then looked at where it lies.
    Slice {
        text: bool,
    },
    /// A `&str` of characters, which have to be encoded first.
    Encoded,
    Reference,
}

impl Emitter<'_> {
    /// Stores `value` in a computed field, inside what `#[catch]` and `#[when]` put around it.
    pub(super) fn assign(attributes: &Attributes, target: &Target, value: &TokenStream, settled: bool) -> TokenStream {
        let Target { place, ty, span, .. } = target;
        let optional = attributes.when.as_ref().is_some_and(|when| when.otherwise.is_none());
        let value = match (attributes.catch.is_some(), attributes.when.is_some(), Self::inside(ty, "Option")) {
            (true, ..) if optional => code!(__rt::Some(__rt::Ok(#value))),
            (true, ..) => code!(__rt::Ok(#value)),
            (_, true, Some(_)) if settled => code!(__rt::Some(#value)),
            (_, true, _) if !settled => code_at!(*span=> <#ty as __rt::user::Assign<_>>::assign(#value)),
            _ => value.clone(),
        };
        code!(let value: #ty = #value; #place = value;)
    }

    pub(super) fn computed(&mut self, attributes: &Attributes, target: &Target, value: &syn::Expr) -> Rule {
        let value = self.expression(value);
        Rule::action(Self::assign(attributes, target, &value, false))
    }

    pub(super) fn raw(&self, conversion: &Conversion, result: &Target, place: TokenStream) -> (Target, Raw) {
        let Type::Reference(reference) = ungrouped(&conversion.raw) else {
            return (self.target(place, &conversion.raw), Raw::Owned);
        };
        // A result that goes on pointing into the input needs an argument that lives as long.
        let kept = match syn::parse2(result.ty.clone()).as_ref().map(ungrouped) {
            Ok(Type::Reference(result)) => reference.lifetime.clone().or(result.lifetime.clone()),
            _ => reference.lifetime.clone(),
        };
        if let Some(lifetime) = kept.filter(|kept| self.unit.generics.lifetimes().any(|own| own.lifetime == *kept)) {
            let reference = syn::TypeReference { lifetime: Some(lifetime), ..reference.clone() };
            return (self.target(place, &Type::Reference(reference)), Raw::Owned);
        }
        let (ty, raw) = match (ungrouped(&reference.elem), &self.unit.settings.symbol) {
            (Type::Path(name), Symbol::Char) if name.path.is_ident("str") => (code!(__rt::String), Raw::Encoded),
            (Type::Path(name), _) if name.path.is_ident("str") => (code!(__rt::Span), Raw::Slice { text: true }),
            (Type::Slice(_), _) => (code!(__rt::Span), Raw::Slice { text: false }),
            (inner, _) => return (self.target(place, inner), Raw::Reference),
        };
        (self.inner_target(place, ty, Some(crate::grammar::Spelled::Run), conversion.raw.span()), raw)
    }

    /// Reads the conversion's argument by `read`, and stores its result.
    pub(super) fn converted(
        &mut self,
        attributes: &Attributes,
        target: &Target,
        read: impl FnOnce(&mut Self, &Target) -> Rule,
    ) -> Rule {
        let Some((conversion, fallible)) = attributes.conversion() else { return read(self, target) };
        let (raw, kind) = self.raw(conversion, target, code!((*raw)));
        let inner = read(self, &raw);
        let argument = match kind {
            Raw::Owned => code!(raw),
            Raw::Slice { text: false } => code!(input.spanned(raw)),
            Raw::Slice { text: true } => ok(code!(input.spanned_text(raw))),
            Raw::Encoded => code!(raw.as_str()),
            Raw::Reference => code!(&raw),
        };
        let mut value = match (&conversion.function, fallible) {
            (Some(function), _) => self.call(function, Some(argument)),
            (None, false) => code_at!(conversion.span=> __rt::convert::From::from(#argument)),
            (None, true) => code_at!(conversion.span=> __rt::convert::TryFrom::try_from(#argument)),
        };
        if fallible {
            let reject = reject(&code!(Conversion), &code!(start));
            value = code_at!(conversion.span=> match #value { value => match __rt::user::Fallible::result(value) { __rt::Ok(value) => value, __rt::Err(cause) => #reject } });
        }
        let assign = Self::assign(attributes, target, &value, fallible || conversion.function.is_none());
        let assign = code!(if let __rt::Some(raw) = temporary.take() { #assign });
        let code = if inner.code.state.is_none() {
            let (alphabet, ty, block) = (&self.alphabet, &raw.ty, inner.code.block());
            Code::action(code! {
                let temporary = &mut __rt::None;
                { let raw = temporary.insert(<#ty as __rt::Field<#alphabet>>::blank()); #block }
                #assign
            })
        } else if inner.code.is_atomic {
            let code = self.with_temporary(&code!(raw), &raw, &inner.code, &assign);
            code.continued(&code!(let start = input.position();), &TokenStream::new())
        } else if fallible || matches!(kind, Raw::Slice { .. }) {
            let pin = if matches!(kind, Raw::Slice { .. }) {
                code!(input.pin(outcome, start))
            } else {
                code!(input.pin_refusable(outcome, start, scope))
            };
            let (attempt, outcome) = (inner.code.attempt(), ok(code!(outcome)));
            let pinned = inner.code.around(code!(let outcome = #attempt; #pin; #outcome;));
            let code = self.with_temporary(&code!(raw), &raw, &pinned, &assign);
            code.started(code.block())
        } else {
            self.with_temporary(&code!(raw), &raw, &inner.code, &assign)
        };
        inner.wrapped(code, &code!(.checked()))
    }

    /// The whole of a field's value, from its conversion inwards.
    pub(super) fn valued(&mut self, reading: &Reading<'_>, target: &Target) -> Rule {
        let attributes = reading.attributes;
        self.converted(attributes, target, |emitter, raw| {
            // With `#[when]` the condition has said that the value is there.
            let is_there = attributes.when.is_some() && attributes.conversion().is_none();
            let rule = if is_there { emitter.repetition(reading, raw) } else { emitter.optional(reading, raw) };
            emitter.require_end(reading, &rule, raw.span);
            emitter.require_capacity(reading, raw);
            rule
        })
    }

    /// Has the compiler check that `#[truncate]` has something to cut.
    fn require_capacity(&mut self, reading: &Reading<'_>, Target { ty, .. }: &Target) {
        let Some(truncate) = &reading.attributes.truncate else { return };
        let (alphabet, name) = (&self.alphabet, &reading.name);
        let message = format!("`{name}` is no store or collection, so nothing in it can be cut: remove `#[truncate]`");
        let present = code!(__rt::Present<#alphabet, #ty>);
        let holds_many = code!(const {
            <#present as __rt::Field<#alphabet>>::BOUNDED
                || !__rt::matches!(__rt::arity::<#alphabet, #present>(), __rt::Arity::One)
        });
        self.checks.push(code_at!(truncate.span=> __rt::check::require(#holds_many, #message);));
    }

    /// Fails at `start` unless each requirement holds.
    pub(super) fn requirements(&mut self, requirements: &[At<Requirement>], start: &TokenStream) -> TokenStream {
        let check = |requirement: &At<Requirement>| {
            let condition = self.expression(&requirement.condition);
            let message = requirement.message.as_ref().map_or_else(
                || {
                    let text = format!("`{}` does not hold", requirement.text());
                    code!(#text)
                },
                quote::ToTokens::to_token_stream,
            );
            let failure = stop(code!(input.refuse(__rt::ErrorKind::Rejected, #start, #message)));
            code!(let holds: __rt::bool = #condition; if !holds { #failure })
        };
        requirements.iter().map(check).collect()
    }
}
