//! Reading elsewhere, or without moving: `#[seek]`, `#[parse_at]`, `#[parse_from]`, `#[peek]`, `#[ahead]`, `#[not]`.

use proc_macro2::TokenStream;
use syn::spanned::Spanned;

use super::code::{Code, ok, stop};
use super::leaf::Reading;
use super::{Emitter, Rule};
use crate::grammar::{Anchor, Attributes, Guard, Offset};

impl Emitter<'_> {
    pub(super) fn elsewhere(&mut self, attributes: &Attributes, mut rule: Rule) -> Rule {
        let unseen = code!(.seen_as(__rt::Facts::COMPUTED));
        if let Some(bytes) = &attributes.parse_from {
            let (borrow, state, attempt) =
                (self.borrow(&code!(source), bytes), rule.code.state_type(), rule.code.attempt());
            let (symbol, leave, back) = (
                self.symbol_type(),
                ok(code!(input.leave_stream(symbols.len()))),
                ok(code!(input.return_to_stream(outcome))),
            );
            let symbols = code_at!(bytes.span()=> __rt::convert::AsRef::<[#symbol]>::as_ref(source));
            let code = Code::action(code! {
                #borrow
                let symbols = #symbols;
                #leave;
                let outcome = { let (input, state) = (&mut input.over(symbols), &mut <#state as __rt::Default>::default()); #attempt };
                #back;
            });
            rule = Rule { starts: code!(false), ..rule.wrapped(code, &unseen) };
        }
        if let Some(offset) = &attributes.parse_at {
            let (anchor, settle) = self.offset(offset);
            let (visit, block) = (ok(code!(input.visit(jump, #anchor, offset))), rule.code.block());
            let back = ok(code!(input.come_back(jump, outcome, bounds)));
            let away = rule.code.layer(
                code!(jump),
                code!(__rt::Jump),
                code! {
                    let bounds = input.bounds();
                    let outcome = 'step: { #visit; #block __rt::Ok(()) };
                    #back;
                },
            );
            rule = Rule {
                starts: code!(false),
                ..rule.wrapped(away.marked(code!(offset), settle, away.block()), &unseen)
            };
        }
        let Some(offset) = &attributes.seek else { return rule };
        let (anchor, settle) = self.offset(offset);
        let seek = Code::call(code!(__rt::Jump), code!(input.seek(state, #anchor, offset)));
        let seek = Rule {
            code: seek.marked(code!(offset), settle, seek.block()),
            facts: if offset.anchor == Anchor::Origin {
                code!(__rt::Facts::LEAP)
            } else {
                code!(__rt::Facts::ANYTHING)
            },
            starts: code!(false),
        };
        let code = rule.code.clone();
        Rule::sequence(vec![seek, rule.wrapped(code, &code!(.guarded()))])
    }

    fn offset(&mut self, offset: &Offset) -> (TokenStream, TokenStream) {
        let anchor = match offset.anchor {
            Anchor::Start => code!(__rt::Anchor::Start(unit_start)),
            Anchor::Origin => code!(__rt::Anchor::Origin),
            Anchor::End => code!(__rt::Anchor::End(unit_start)),
        };
        let length = self.length(&offset.distance);
        (anchor, code!(__rt::narrow(#length)))
    }

    pub(super) fn peeked(attributes: &Attributes, inner: Rule) -> Rule {
        if attributes.peek.is_none() {
            return inner;
        }
        let (attempt, outcome, rewind) =
            (inner.code.attempt(), ok(code!(outcome)), ok(code!(input.rewind(start, input.bounds()))));
        let code = inner
            .code
            .started(code!(let outcome = #attempt; input.bookmark(outcome, start); #outcome; input.depart(); #rewind;));
        inner.wrapped(code, &code!(.ahead()))
    }

    pub(super) fn guarded(&mut self, attributes: &Attributes, inner: Rule) -> Rule {
        let mut guards: Vec<_> = attributes.not.iter().map(|guard| self.guard(guard, false)).collect();
        guards.extend(attributes.ahead.iter().map(|guard| self.guard(guard, true)));
        Rule::sequence(guards.into_iter().chain([inner]).collect())
    }

    fn guard(&mut self, guard: &Guard, wanted: bool) -> Rule {
        let (alphabet, lead_in) = (self.alphabet.clone(), if wanted { "" } else { "anything but " });
        let (rule, code) = match guard {
            Guard::Token(token) => {
                let (rule, text) = (self.required(token), format!("{lead_in}{}", token.text()));
                let lead = self.lead(&rule);
                (
                    rule,
                    Code::call(code!(__rt::Look), code!(input.guard::<#alphabet, #lead>(state, scope, #wanted, #text))),
                )
            }
            Guard::Unit(ty) => {
                let (target, none) = (self.target(code!((*trial)), ty), Attributes::default());
                let rule = self.leaf(
                    &Reading { attributes: &none, name: String::new(), own: None, follow: code!(__rt::Last) },
                    &target,
                    None,
                );
                let trial = self.with_temporary(&code!(trial), &target, &rule.code, &TokenStream::new());
                let text = format!("{lead_in}`{}`", quote::ToTokens::to_token_stream(ty));
                let (attempt, outcome, rewind) =
                    (trial.attempt(), ok(code!(outcome)), ok(code!(input.rewind(start, bounds))));
                let failure = stop(code!(input.mismatch(#text)));
                let code = trial.started(code! {
                    let bounds = input.bounds();
                    input.enter(__rt::Frame::Trial);
                    let outcome = #attempt;
                    let outcome = input.leave(outcome, __rt::Value::None);
                    input.bookmark(outcome, start);
                    if !input.failed(outcome) { #outcome; }
                    #rewind;
                    if outcome.is_ok() != #wanted { #failure }
                });
                (rule, code)
            }
        };
        if wanted {
            return rule.wrapped(code, &code!(.ahead().blank_depth(0)));
        }
        Rule { starts: code!(false), ..rule.wrapped(code, &code!(.seen_as(__rt::Facts::COMPUTED).blank_depth(0))) }
    }
}
