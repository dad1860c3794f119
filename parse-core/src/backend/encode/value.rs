//! Values that their type writes, and the inverses of conversions.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;

use super::places::{Supply, needed};
use super::{Writer, call, require};
use crate::backend::labels::ok;
use crate::backend::user::wrapped;
use crate::model::{
    Argument, Convert, Holder, Mention, Node, Passed, Passing, Spelled, Target, Terminal, Typed, mentions,
    mentions_name,
};

fn is_element(target: &Target) -> bool {
    match &target.holder {
        Holder::Element(_) => true,
        Holder::Present(outer) => is_element(outer),
        _ => false,
    }
}

impl<'m> Writer<'m> {
    /// `Some` of an argument. The value is not changed, so what is lent is shared.
    fn passed(self, &Passed { expression, passing }: &Passed<'_>) -> TokenStream {
        match (passing, expression) {
            (Passing::LentMutably, Expr::Reference(lent)) => {
                let shared = Expr::Reference(syn::ExprReference { mutability: None, ..lent.clone() });
                self.host().passed(&Passed { expression: &shared, passing: Passing::Lent })
            }
            (Passing::Reborrowed, _) => self.host().passed(&Passed { expression, passing: Passing::Lent }),
            _ => self.host().passed(&Passed { expression, passing }),
        }
    }

    /// Binds `args` and `context` for the target's type.
    pub(super) fn arguments(self, typed: &Typed<'_>) -> TokenStream {
        let Some(arguments) = typed.arguments.as_ref().filter(|_| self.supply != Supply::Nothing) else {
            return code!(let args = &(););
        };
        let span = arguments.span;
        let values = arguments.values.iter().map(|value| self.passed(value));
        let mut tuple = code_at!(span=> (#(#values,)*));
        if let Some(selector) = &arguments.selector {
            let selector = self.passed(selector);
            tuple = code_at!(span=> __rt::user::Selector(#selector, #tuple));
        }
        let mut ty = self.ty(&typed.target);
        if self.is_given(&typed.target) {
            ty = code!([__rt::Item<__rt::Bytes, #ty>]);
        }
        let (context_type, context) = if arguments.borrow_context {
            (code!(()), code!(&()))
        } else {
            (self.header.context_type(), code!(context))
        };
        code_at!(span=> let args = &__en::arguments::<#ty, #context_type, _>(#tuple); let context = #context;)
    }

    pub(super) fn typed(self, typed: &Typed<'_>) -> TokenStream {
        let span = typed.target.span;
        let arguments = self.arguments(typed);
        let value = self.value_of(&typed.target);
        let follow = self.follow_type(&typed.follow);
        let write = call(if typed.is_counted {
            code_at!(span=> __en::Emit::emit_counted(value, output, scope, context, args))
        } else if is_element(&typed.target) {
            code_at!(span=> output.emit_held::<#follow, _, _, _>(value, scope, context, args))
        } else {
            code_at!(span=> __en::Emit::emit_before::<_, #follow>(value, output, scope, context, args))
        });
        if !self.is_in_bits {
            return code!({ let value = #value; #arguments #write });
        }
        let ty = self.ty(&typed.target);
        let at_byte = self.at_byte();
        let bitwise = self.bitwise(typed);
        code!({
            let value = #value;
            #arguments
            if const { <#ty as __rt::Field<__rt::Bytes>>::IN_BITS } { #bitwise } else { #at_byte #write }
        })
    }

    /// Writes `value`, whose type starts at any bit.
    fn bitwise(self, typed: &Typed<'_>) -> TokenStream {
        let span = typed.target.span;
        if typed.target.is_nothing() || self.is_given(&typed.target) && !typed.is_counted {
            return TokenStream::new();
        }
        let follow = self.follow_type(&typed.follow);
        let held =
            code_at!(span=> output.emit_held::<#follow, _, _, _>(&__en::Bitwise(value, bits), scope, context, args));
        if !typed.is_counted {
            let direct =
                code_at!(span=> __en::Emit::emit_bits::<_, #follow>(value, output, scope, context, args, bits));
            return call(if is_element(&typed.target) { held } else { direct });
        }
        let ty = self.ty(&typed.target);
        let enter = ok(code!(output.enter_element::<#ty>(scope)));
        let leave = call(code!(output.at_index(outcome, index)));
        code! {
            let laps = output.start_laps();
            for (index, item) in (&&__en::Ask(value)).elements().1.enumerate().skip(laps.done) {
                let (value, scope) = (&*item, #enter);
                let outcome = #held;
                #leave
                output.lap(&laps, index);
            }
        }
    }

    /// `run` if the target's type keeps a run, and else `other`. Only the first of them needs that type to have bytes.
    pub(super) fn by_store(self, target: &Target, run: &Node<'_>, other: &'m Node<'m>) -> TokenStream {
        let other = self.node(other);
        let Terminal::Run(run) = run.terminal() else { return other };
        let ty = self.ty(target);
        let value = self.value_of(target);
        let padded = self.padded_run(run);
        code!({
            let asked = &&__en::Ask(#value);
            let stored = asked.run(scope.order).filter(|_| const { __rt::Storing::<#ty>::IS_STORE });
            if let __rt::Some(bytes) = &stored {
                let bytes = __rt::convert::AsRef::<[__rt::u8]>::as_ref(bytes);
                #padded
            } else { #other }
        })
    }

    /// Binds `made` to the argument of a conversion, and `raw` to a reference to what is to be written.
    pub(super) fn inverse(self, convert: &Convert<'_>) -> TokenStream {
        let span = convert.span;
        let value = self.result_of(&convert.assignment);
        let ty = self.ty(&convert.raw);
        let made = match (&self.encoding.inverse, convert.function) {
            (Some(inverse), _) => {
                let made = self.host().call(&inverse.function, &code!(result));
                let rejection = self.host().rejection(&code!(Inconsistent), &code!(start), None);
                if inverse.may_fail {
                    code_at!(inverse.span=> match #made {
                        made => match __rt::user::Fallible::result(made) { __rt::Ok(made) => made, __rt::Err(cause) => #rejection }
                    })
                } else {
                    made
                }
            }
            (None, None) => {
                let made = code_at!(span=> <#ty as __en::Unconvert<_>>::unconvert(result));
                needed(&made, "it cannot be converted to the type that is read")
            }
            (None, Some(_)) => {
                let message =
                    "a closure has no inverse: add `#[encode(with = |value| …)]`, or `try_with` if that can fail";
                return self.no_inverse(span, message);
            }
        };
        let bind = match convert.argument {
            // What the parser borrows from its input is here borrowed from the value, for a shorter time.
            Argument::Owned if self.borrows(&convert.raw) => code!(let made = #made; let raw = &made;),
            Argument::Owned => code!(let made: #ty = #made; let raw = &made;),
            Argument::Reference => {
                code_at!(span=> let made = #made; let raw: &#ty = ::core::borrow::Borrow::borrow(&made);)
            }
            Argument::Slice | Argument::Text | Argument::Encoded => {
                code_at!(span=> let made = #made; let raw: &[__rt::u8] = __rt::convert::AsRef::as_ref(&made);)
            }
        };
        code!(let result = #value; #bind)
    }

    fn borrows(self, target: &Target) -> bool {
        let is_own = |name: &syn::Ident| self.header.generics.lifetimes().any(|own| own.lifetime.ident == *name);
        mentions_name(self.ty(target), &is_own)
    }

    /// Converts `made` as the parser would. That must succeed, and give the same value if values can be compared.
    fn reconverted(self, convert: &Convert<'_>) -> Option<TokenStream> {
        let uses_parse = |mention: &Mention| matches!(mention, Mention::Context(_) | Mention::Cx(..));
        if convert.raw.spelled.is_none()
            || self.borrows(&convert.raw)
            || mentions(convert.function.to_token_stream()).iter().any(uses_parse)
        {
            return None;
        }
        let argument = match convert.argument {
            Argument::Owned => code!(made),
            Argument::Reference | Argument::Slice => code!(raw),
            Argument::Text | Argument::Encoded => {
                ok(code!(output.need(__rt::str::from_utf8(raw).ok(), "it is not UTF-8")))
            }
        };
        let ty = self.ty(&convert.assignment.target);
        let again = wrapped(&convert.assignment, &ty, &self.host().converted(convert, &code!(argument)));
        let is_element = matches!(convert.assignment.target.holder, Holder::Made(_));
        let element = is_element.then(|| needed(&code!(again), super::places::ABSENT)).into_iter();
        let value = self.value_of(&convert.assignment.target);
        let is_same = code!({
            let argument = #argument;
            let again: #ty = #again;
            #(let again = #element;)*
            (&&__en::Ask(#value)).differs(&again) != __rt::Some(true)
        });
        let check = require(&is_same, &code!(start), "its conversion would give another value");
        // A unit may have fields that are solved only as it is written.
        let raw = self.ty(&convert.raw);
        let may_be_unit = convert.raw.is(Spelled::Unknown);
        Some(if may_be_unit { code!(if (&&__en::Like::<#raw>::NEW).solves_nothing() { #check }) } else { check })
    }

    pub(super) fn converted(self, convert: &Convert<'_>, inner: &TokenStream) -> TokenStream {
        let inverse = self.inverse(convert);
        let check = self.reconverted(convert);
        let redo = (!convert.raw.is_plain()).then(|| code!(output.redo((&&__en::Ask(raw)).bulk());));
        code!({ let start = output.position(); #inverse #redo { #inner } #check })
    }
}
