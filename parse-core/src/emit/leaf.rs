//! What a field reads at its core: its type, a token, bytes up to a delimiter, or digits.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Expr, Pat};

use super::code::{Code, ok, stop};
use super::token::Scanner;
use super::{Emitter, Goal, Rule, Target};
use crate::automata::Matcher;
use crate::grammar::{
    Attributes, Case, Leaf, Spelled, Symbol, Until, integer_width, is_text_pattern, mentions, mentions_name,
};

/// A field as its layers see it.
#[derive(Clone)]
pub(super) struct Reading<'a> {
    pub attributes: &'a Attributes,
    /// As compile errors name it.
    pub name: String,
    /// The field's own name in `self`.
    pub own: Option<String>,
    /// The `Lead` of what comes after it.
    pub follow: TokenStream,
}

impl Emitter<'_> {
    /// One value or element. `count` names a number of bytes or elements that the type itself is to read.
    pub(super) fn leaf(&mut self, reading: &Reading<'_>, target: &Target, count: Option<&TokenStream>) -> Rule {
        let (attributes, alphabet) = (reading.attributes, self.alphabet.clone());
        let Target { place, ty, facts, span, .. } = target;
        let rule = match attributes.leaf() {
            Leaf::Typed => self.by_type(reading, target, count),
            Leaf::Token(token) => {
                let Scanner { memory, piece, single, facts: matched, starts, .. } =
                    self.scanner(token, integer_width(&ty.to_string()));
                let width = match (self.automata.of(token), &self.unit.settings.symbol) {
                    (Some(Matcher::General(dfa)), Symbol::Byte) => dfa.width(),
                    _ => None,
                };
                let width = width.map_or_else(|| code!(#matched.width), |width| code!(__rt::Some(#width)));
                self.require_width(reading, target, &width);
                let takes_any_pieces = target.is_nothing() || target.spelled == Some(Spelled::Collection);
                let code = match single.filter(|_| takes_any_pieces && attributes.sink.is_empty()) {
                    Some(single) => {
                        let (next, take) = (ok(single), self.take_piece(reading, target));
                        let reach = target.reach();
                        let memory_of_store = code!(let memory = &mut __rt::Memory::default(););
                        Code::step(
                            memory,
                            code!(#reach let scan = state; #memory_of_store while let __rt::Some(piece) = #next { #take }),
                        )
                    }
                    None => self.store(reading, target, &memory, &piece),
                };
                Rule { code, facts: code!(#facts.seen_as(#matched)), starts }
            }
            Leaf::Until(until, including) => {
                let or_end = attributes.eod.is_some();
                let is_dropped =
                    self.goal == Goal::Size && target.is_nothing() && !attributes.has_any(&["chunked", "sink"]);
                let code = match until {
                    Until::Token(token) if is_dropped => {
                        self.skip_through(token, or_end).continued(&target.reach(), &TokenStream::new())
                    }
                    _ => {
                        let (memory, piece) = match until {
                            Until::Token(token) => self.scan_until(token, including, or_end),
                            Until::Delimiter(delimiter) => self.scan_until_delimiter(delimiter, including, or_end),
                            Until::Element(_) => (code!(()), code!(input.scan_to_end())),
                        };
                        self.store(reading, target, &memory, &piece)
                    }
                };
                self.require_width(reading, target, &code!(__rt::None));
                let like =
                    if or_end || matches!(until, Until::Delimiter(_)) { code!(ANYTHING) } else { code!(SOMETHING) };
                Rule { code, facts: code!(#facts.seen_as(__rt::Facts::#like)), starts: code!(false) }
            }
            Leaf::Pieces => {
                let follow = &reading.follow;
                let (memory, piece) = match count {
                    Some(count) => {
                        (code!(__rt::Mark), code!(input.scan_to(scan.or(input.position().saturating_add(#count)))))
                    }
                    None => (code!(__rt::Look), code!(input.scan_before::<#alphabet, #follow>(scan, scope))),
                };
                self.require_width(reading, target, &code!(__rt::None));
                let code = self.store(reading, target, &memory, &piece);
                Rule { code, facts: code!(#facts.seen_as(__rt::Facts::BYTES)), starts: code!(false) }
            }
            Leaf::Digits(radix) => {
                let digits = ok(code_at!(*span=> input.digits::<#alphabet, #ty, #radix>(target, state)));
                let token = code_at!(*span=> const {
                    &__rt::Token::new(__rt::Pattern::Digits(#radix, <#ty as __rt::Digits>::SIGNED), "a number")
                });
                let code = Code::step(code!(__rt::u8), code!(let target = &mut #place; #digits;));
                Rule { code, facts: code!(__rt::Facts::token(#token)), starts: code!(false) }
            }
        };
        match &attributes.matches {
            Some(case) if !Self::matches_whole(attributes) => self.matching(rule, case, target, attributes),
            _ => rule,
        }
    }

    /// Whether `#[matches]` is for the `Option` itself, and not for what it holds.
    pub(super) fn matches_whole(attributes: &Attributes) -> bool {
        attributes.matches.as_ref().is_some_and(|case| {
            mentions_name(case.pattern.to_token_stream(), &|name| name == "Some" || name == "None")
                && attributes.conversion().is_none()
        })
    }

    fn by_type(&mut self, reading: &Reading<'_>, target: &Target, count: Option<&TokenStream>) -> Rule {
        let (alphabet, (context, given), follow) =
            (self.alphabet.clone(), self.inner_context(reading), &reading.follow);
        let Target { place, ty, span, .. } = target;
        let (args, once) = self.arguments(reading, target);
        let call = ok(match count {
            Some(count) => {
                code_at!(*span=> __rt::step_counted::<#alphabet, #ty, __M, #context, _>(target, state, input, #given, scope, &mut args, #count))
            }
            None => {
                code_at!(*span=> __rt::step::<#alphabet, #ty, #follow, __M, #context, _>(target, state, input, #given, scope, &mut args))
            }
        });
        let truncate =
            reading.attributes.truncate.as_ref().map(|_| code!(let scope = scope.truncating::<#alphabet, #ty>();));
        let code = Code::step(
            code_at!(*span=> __rt::Nested<#alphabet, #ty>),
            code!(#truncate let mut args = #args; let target = &mut #place; #call;),
        );
        let body = &code.body;
        let code = if once {
            code.layer(code!(begun), code!(__rt::bool), code!(let fresh = !::core::mem::replace(begun, true); #body))
        } else {
            Code { is_atomic: count.is_none() && target.is_integer(), ..code }
        };
        self.typed(target, code)
    }

    fn scan_until_delimiter(&mut self, delimiter: &Expr, including: bool, or_end: bool) -> (TokenStream, TokenStream) {
        let (alphabet, borrow) = (self.alphabet.clone(), self.borrow(&code!(delimiter), delimiter));
        if self.has_own_symbols() {
            let test = code_at!(delimiter.span()=> |symbol| symbol == delimiter);
            return (
                code!(()),
                code!({ #borrow input.scan_until_symbol(#test, "the delimiter", #including, #or_end) }),
            );
        }
        let token = code_at!(delimiter.span()=> __rt::Delimiter::token(delimiter));
        (code!(__rt::Scan), code!({ #borrow input.scan_until::<#alphabet>(scan, &#token, scope, #including, #or_end) }))
    }

    fn require_width(&mut self, reading: &Reading<'_>, target: &Target, width: &TokenStream) {
        let (name, facts) = (&reading.name, &target.facts);
        if !matches!(target.spelled, Some(Spelled::Run | Spelled::Collection)) {
            self.checks.push(code_at!(target.span=> __rt::check::holds(#name, #facts.width, #width);));
        }
    }

    /// Stores `piece`, shows it to `#[chunked]` and `#[sink]`, and moves past it.
    fn take_piece(&mut self, reading: &Reading<'_>, target: &Target) -> TokenStream {
        let (attributes, alphabet) = (reading.attributes, self.alphabet.clone());
        let Target { place, ty, span, .. } = target;
        let truncate = attributes.truncate.is_some();
        let store = code_at!(*span=> input.store::<#alphabet, #ty>(target, memory, piece, scope, #truncate));
        let mut hooks = self.hooks(&attributes.chunked, &code!(piece.symbols));
        hooks.extend(self.write_to_sinks(&attributes.sink));
        let hooks = (!hooks.is_empty()).then(|| code!(if !piece.symbols.is_empty() { #hooks }));
        let commit = ok(code!(input.commit(piece)));
        code!(let target = &mut #place; let piece = #store; #hooks #commit;)
    }

    /// A step that takes each piece that a scanner finds.
    pub(super) fn store(
        &mut self,
        reading: &Reading<'_>,
        target: &Target,
        memory: &TokenStream,
        piece: &TokenStream,
    ) -> Code {
        let (state, parts) = if target.is_nothing() {
            (memory.clone(), code!((state, &mut __rt::Memory::default())))
        } else {
            (code!((#memory, __rt::Memory)), code!(state))
        };
        let take = self.take_piece(reading, target);
        self.sinking(
            &reading.attributes.sink,
            Code::step(state, code!(let (scan, memory) = #parts; let piece = #piece; #take)),
        )
    }

    /// Whether a place matches a pattern. String literals match whatever can be seen as a string.
    pub(super) fn fits(&mut self, place: &TokenStream, case: &Case) -> TokenStream {
        let (pattern, guard) = (&case.pattern, case.guard.as_ref().map(|guard| self.expression(guard)));
        let guard = guard.map(|guard| code!(if #guard));
        let value = match is_text_pattern(pattern) {
            Some(true) => {
                code_at!(pattern.span()=> { let text = &#place; __rt::convert::AsRef::<__rt::str>::as_ref(text) })
            }
            Some(false) => {
                code_at!(pattern.span()=> { let text = &#place; __rt::convert::AsRef::<[__rt::u8]>::as_ref(text) })
            }
            None if matches!(pattern, Pat::Slice(_)) => code!(#place[..]),
            None => place.clone(),
        };
        code!(match #value { #pattern #guard => true, _ => false })
    }

    /// Fails at `start` unless the place matches.
    pub(super) fn must_match(&mut self, place: &TokenStream, case: &Case) -> TokenStream {
        let (fits, text) = (self.fits(place, case), case.text());
        let failure = stop(code!(input.refuse(__rt::ErrorKind::Mismatch, start, #text)));
        code!(let fits = #fits; if !fits { #failure })
    }

    pub(super) fn matching(&mut self, rule: Rule, case: &Case, target: &Target, attributes: &Attributes) -> Rule {
        let check = self.must_match(&target.place, case);
        let code = refusable(&rule.code, &check);
        let token = match attributes.leaf() {
            Leaf::Typed => self.pattern_token(&[case], &target.ty),
            _ => None,
        };
        let Some((token, starts)) = token else { return rule.wrapped(code, &code!(.checked())) };
        Rule { starts, ..rule.wrapped(code, &code!(.matching(#token))) }
    }

    /// The token that patterns on one symbol make: a constant `Option<&Token>`, and its test for own symbols.
    pub(super) fn pattern_token(&mut self, cases: &[&Case], ty: &TokenStream) -> Option<(TokenStream, TokenStream)> {
        let text = cases.iter().map(|case| case.text()).collect::<Vec<_>>().join(" | ");
        let (alphabet, patterns) = (&self.alphabet, cases.iter().map(|case| &case.pattern).collect::<Vec<_>>());
        let is_symbol = code!(<#ty as __rt::Field<#alphabet>>::SYMBOL);
        if self.has_own_symbols() {
            let names_state = |case: &&Case| case.guard.as_ref().is_some_and(|guard| self.names_state(guard));
            let guards = cases.iter().map(|case| case.guard.as_ref().map(|guard| code!(if #guard)));
            let token = code!(__rt::Token::only_if(const { &__rt::Token::new(__rt::Pattern::Symbol(#text), #text) }, #is_symbol));
            let starts = code!(match <#ty as __rt::Field<#alphabet>>::from_symbol(symbol) {
                __rt::Some(symbol) => match *symbol { #(#patterns #guards => true,)* _ => false },
                __rt::None => <__rt::Of<#ty> as __rt::Lead<#alphabet>>::starts(symbol),
            });
            return (!cases.iter().any(names_state)).then_some((token, starts));
        }
        let is_byte = ty.to_string() == "u8";
        let constant_arm = |case: &&Case| match (&case.pattern, &case.guard) {
            (pattern, None) => is_scalar(pattern).then(|| pattern.to_token_stream()),
            (Pat::Ident(name), Some(guard))
                if cases.len() == 1 && name.subpat.as_ref().is_none_or(|(_, inner)| is_scalar(inner)) =>
            {
                super::guard::on_ascii(guard, &name.ident, is_byte).map(|guard| code!(#name if #guard))
            }
            _ => None,
        };
        let arms = cases.iter().map(constant_arm).collect::<Option<Vec<_>>>().filter(|_| !self.is_generic(ty))?;
        let guards = cases.iter().map(|case| case.guard.as_ref().map(|guard| code!(if #guard)));
        let name = quote::format_ident!("__SET_{}", self.items.len());
        let (samples, pattern) = match self.unit.settings.symbol {
            Symbol::Char => (
                code!(ASCII),
                code!(Char(#name, |symbol| match <#ty as __rt::Field<#alphabet>>::from_symbol(&symbol) {
                    __rt::Some(symbol) => __rt::matches!(*symbol, #(#patterns #guards)|*),
                    __rt::None => false,
                })),
            ),
            _ => (code!(BYTES), code!(Set(#name))),
        };
        let token = quote::format_ident!("__TOKEN_{}", self.items.len());
        let constants = self.with_static_lifetimes(code! {
            const #name: &__rt::ByteSet = &{
                let (mut set, mut index, samples) = (__rt::ByteSet::EMPTY, 0, &__rt::user::Type::<#ty>::#samples);
                while index < samples.len() {
                    if __rt::matches!(samples[index], #(#arms)|*) { set.insert(index as __rt::u8) }
                    index += 1;
                }
                set
            };
            const #token: &__rt::Token<'static> = &__rt::Token::new(__rt::Pattern::#pattern, #text);
        });
        self.items.push(constants);
        Some((code!(#token.only_if(#is_symbol)), code!(false)))
    }

    /// Whether an expression needs more than constants.
    pub(super) fn names_state(&self, expression: &Expr) -> bool {
        let tokens = expression.to_token_stream();
        !mentions(tokens.clone()).is_empty()
            || mentions_name(tokens, &|name| self.unit.params().iter().any(|param| param.name == *name))
    }
}

/// Code whose value `check` may then refuse at its `start`.
pub(super) fn refusable(inner: &Code, check: &TokenStream) -> Code {
    if inner.state.is_none() || inner.is_atomic {
        return inner.continued(&code!(let start = input.position();), check);
    }
    let (attempt, outcome) = (inner.attempt(), ok(code!(outcome)));
    inner.started(code!(let outcome = #attempt; input.pin_refusable(outcome, start, scope); #outcome; #check))
}

/// Numbers, ranges and constants that a constant can test and that do not name `Self`.
fn is_scalar(pattern: &Pat) -> bool {
    match pattern {
        _ if mentions_name(pattern.to_token_stream(), &|name| name == "Self") => false,
        Pat::Or(or) => or.cases.iter().all(is_scalar),
        Pat::Paren(inner) => is_scalar(&inner.pat),
        Pat::Ident(name) => name.subpat.is_none() && !crate::grammar::pattern_binds(pattern),
        Pat::Lit(_) => is_text_pattern(pattern).is_none(),
        _ => matches!(pattern, Pat::Range(_) | Pat::Path(_)),
    }
}
