//! The layers that name a field, skip it, order it and show its symbols to hooks.

use proc_macro2::TokenStream;

use super::hooks::at_site;
use super::{Code, Machine};
use crate::backend::facts::part_type;
use crate::backend::labels::{ok, stop};
use crate::backend::targets::fixed_order;
use crate::model::{Attempt, Declared, Holder, Hook, Named, Node, Order, Otherwise, Retry, Storage, Tap, When};

/// Adds a variant to the path of a failure.
pub(super) fn within(inner: &Code, site: &str) -> Code {
    let attempt = inner.attempt();
    let failure = stop(code!(input.within(stop, &#site)));
    inner.around(code!(if let __rt::Err(stop) = #attempt { #failure }))
}

impl Machine<'_> {
    pub(super) fn named(&self, named: &Named, inner: &Node<'_>) -> Code {
        let alphabet = self.header.alphabet();
        let site = &named.site;
        let Some(field) = self.variant.map(|variant| &variant.fields[named.field]) else { return self.node(inner) };
        let ty = self.ty(&field.target);
        let place = self.place(&field.target);

        let bare = inner.as_bare().filter(|typed| matches!(typed.target.holder, Holder::Field { .. }));
        if let Some(typed) = bare.filter(|_| !named.forgets) {
            let span = field.target.span;
            // Named, it makes the compiler say that a unit needs another context. A number takes any.
            let context = if field.target.is_plain() { code!(_) } else { self.context_type() };
            let follow = self.follow_type(&typed.follow);
            let call = code_at!(span=>
                input.field::<#alphabet, #ty, #follow, #context>(&mut #place, state, context, scope, &#site)
            );
            return Code::call(code_at!(span=> __rt::Nested<#alphabet, #ty>), call);
        }

        let inner = self.node(inner);
        let attempt = inner.attempt();
        let forget = named.forgets.then(|| self.forget(field));
        let leave = ok(match field.storage {
            Storage::Parsed => code!(input.leave_parsed::<#alphabet, #ty>(outcome, &#site, &#place)),
            _ => self.leave_made(site, &place),
        });
        inner.around(code!(input.enter(__rt::Frame::Field(&#site)); let outcome = #attempt; #forget #leave;))
    }

    /// The call that leaves a field whose type may be any.
    pub(super) fn leave_made(&self, site: &str, place: &TokenStream) -> TokenStream {
        let mode = &self.mode;
        let shown = code!((&&&&__rt::user::Probe(&#place)).show());
        code!(input.leave_field(outcome, &#site, if #mode::OBSERVED { #shown } else { __rt::Value::None }))
    }

    /// Makes a field ready to be parsed into.
    pub(super) fn fresh(&self, index: usize) -> Code {
        let Some(field) = self.variant.map(|variant| &variant.fields[index]) else { return Code::default() };
        let place = self.place(&field.target);
        let blank = self.blank_by_storage(field);
        Code::action(code!(#place = #blank;))
    }

    pub(super) fn forget(&self, field: &Declared<'_>) -> TokenStream {
        let alphabet = self.header.alphabet();
        let ty = self.ty(&field.target);
        let clear = self.clear_field(field);
        // A list keeps the elements that it has.
        let unless_list = matches!(field.storage, Storage::Parsed)
            .then(|| code!(&& const { !__rt::is_collection::<#alphabet, #ty>() }));
        code!(if input.is_skippable(outcome) #unless_list { #clear })
    }

    pub(super) fn conditional(&self, when: &When<'_>, inner: Code) -> Code {
        let host = self.host();
        let condition = at_site(when.condition, host.expression(when.condition), &code!(__rt::bool), &when.site);
        let otherwise = match when.otherwise {
            Otherwise::Blank => TokenStream::new(),
            Otherwise::Clear => self.clear(&when.target),
            Otherwise::Value(written) => {
                let ty = self.ty(&when.target);
                let place = self.place(&when.target);
                let value = at_site(written, self.otherwise(host, when, written), &ty, &when.site);
                code!(let value: #ty = #value; #place = value;)
            }
        };
        self.either(&condition, inner, Code::action(otherwise))
    }

    /// An order that is chosen at run time is evaluated once, when `inner` starts.
    pub(super) fn ordered(&self, order: &Order, inner: Code) -> Code {
        let Order::Chosen(order) = order else {
            let order = fixed_order(order);
            return inner.after(&code!(let scope = scope.ordered(#order);));
        };
        if inner.state.is_none() {
            return inner;
        }
        let order = self.host().expression(order);
        let block = inner.block();
        let body = code! {
            let order = match *order {
                __rt::Some(order) => order,
                __rt::None => { let chosen: __rt::ByteOrder = #order; *order.insert(chosen) }
            };
            let scope = scope.ordered(order);
            #block
        };
        inner.layer(code!(order), code!(__rt::Option<__rt::ByteOrder>), body)
    }

    /// Shows hooks the symbols that `inner` consumes, once nothing can give them back.
    pub(super) fn tapped(&self, tap: &Tap<'_>, inner: Code) -> Code {
        if inner.state.is_none() {
            return inner;
        }
        let hooks = tap.hooks.iter().map(|hook| self.hook(hook, &code!(consumed)));
        let may_seek = tap.part.map_or(code!(false), |part| {
            let facts = self.facts_of(&part_type(part));
            code!(const { #facts.may_seek() })
        });
        let so_far = code!(input.tapped(seen, start, outcome, #may_seek));
        let consumed = tap.attempt.map_or_else(
            || so_far.clone(),
            |Attempt { retry, awaits_checks }| {
                let all = code!(input.tapped_at_end(seen, start, outcome));
                let all = if awaits_checks { code!({ unchecked = #all; &[][..] }) } else { all };
                match retry {
                    Retry::Always => all,
                    Retry::WhileSearching => code!(if cause.is_set() { #all } else { #so_far }),
                }
            },
        );
        let symbol = self.header.symbol_type();
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        let body = code! {
            let start = input.position();
            let outcome = #attempt;
            let consumed: &[#symbol] = #consumed;
            if !consumed.is_empty() { #(let _ = #hooks;)* }
            #outcome;
        };
        inner.layer(code!(seen), code!(__rt::Mark), body)
    }

    pub(super) fn tapped_after_checks(&self, hooks: &[&Hook], inner: &Code) -> Code {
        let symbol = self.header.symbol_type();
        let hooks = hooks.iter().map(|hook| self.hook(hook, &code!(unchecked)));
        let block = inner.block();
        inner.around(code! {
            #[allow(unused_mut, unused_assignments)]
            let mut unchecked: &[#symbol] = &[];
            #block
            if !unchecked.is_empty() { #(let _ = #hooks;)* }
        })
    }
}
