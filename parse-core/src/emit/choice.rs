//! Enums: choosing a variant, in each of the six ways.

use proc_macro2::{Literal, TokenStream};
use quote::format_ident;
use syn::spanned::Spanned;
use syn::{Pat, Type};

use super::code::{Code, number, ok, stop};
use super::leaf::Reading;
use super::recover::tentatively;
use super::user::binding;
use super::{Emitter, Goal, Rule};
use crate::automata::Merged;
use crate::grammar::{Attributes, Case, Choice, Spelled, Variant, is_text_pattern, pattern_binds};

/// A merged DFA of more entries is larger than the code that tries tokens in turn.
const SMALL_TABLE: u16 = 512;

/// A variant, ready to be chosen.
struct Arm {
    /// Makes `this` a blank of the variant, keeping its buffers if it is one already.
    opening: TokenStream,
    code: Code,
}

/// An enum's parser, the members of its facts, and whether each of its fields starts with `symbol`.
pub(super) struct Chosen {
    pub code: Code,
    pub facts: Vec<TokenStream>,
    pub starts: TokenStream,
    pub field_starts: Vec<Vec<TokenStream>>,
}

impl<'a> Emitter<'a> {
    /// The pattern that binds each field of a variant.
    pub(super) fn destructure(variant: &Variant) -> TokenStream {
        let (name, members) = (&variant.name, variant.fields.iter().map(|field| &field.member));
        let bindings = (0..variant.fields.len()).map(binding);
        code!(Self::#name { #(#members: #bindings),* })
    }

    pub(super) fn cases_bind(&self) -> bool {
        self.unit
            .variants
            .iter()
            .filter_map(|variant| variant.attributes.case.as_ref())
            .any(|case| pattern_binds(&case.pattern))
    }

    pub(super) fn choice(&mut self, choice: &Choice) -> Chosen {
        let (unit, alphabet) = (self.unit, self.alphabet.clone());
        let (mut arms, mut facts, mut field_starts) = (Vec::new(), Vec::new(), Vec::new());
        for (index, variant) in unit.variants.iter().enumerate() {
            let index = number(index);
            let sequence = self.sequence(variant, &code!(#index));
            let rest = matches!(choice, Choice::Lookahead) && variant.attributes.case.is_some();
            let (own, fallback) = (&sequence.rule.facts, rest.then(|| code!(.fallback())));
            facts.push(code!(#own #fallback));
            arms.push(self.arm(variant, sequence.rule.code));
            field_starts.push(sequence.starts);
        }
        self.variant = None;
        let count = number(arms.len());
        let mut body = code!(__rt::Facts::choice(&[#(#facts),*]));
        let mut starts =
            code!((0..#count).any(|variant| __rt::fields_start::<#alphabet, __F, Self>(variant, 0, symbol)));
        let (mut head, expected) = (Vec::new(), format!("a variant of `{}`", unit.label()));
        let code = match choice {
            Choice::Tag(ty) => {
                let tag = self.tagged(ty, arms, &expected);
                (starts, head) = (tag.starts, vec![tag.facts]);
                tag.code
            }
            Choice::Selector(_) => {
                (body, starts) = (code!(#body.seen_as(__rt::Facts::ANYTHING)), code!(false));
                let (tag, select) = (self.selected(), self.select(&code!(input.position()), &expected));
                let select = Code::action(code!(#tag #select));
                Code::choice(&select, &opened(arms))
            }
            Choice::Lookahead => {
                let names = unit.variants.iter().map(|variant| unit.site(variant).replace('.', "::"));
                self.checks.push(code_at!(unit.name.span()=> __rt::check::variants(&[#(#names),*], own.body());));
                let (choose, failure) = (ok(self.look_ahead()), stop(code!(input.no_variant(index, #expected))));
                let head = Code::step(
                    code!(__rt::Look),
                    code!(let index = #choose; if index >= #count { #failure } *chosen = index as _;),
                );
                Code::choice(&head, &opened(arms))
            }
            Choice::First => Self::first(arms, &expected),
            Choice::Longest => self.longest(&arms, &expected),
            Choice::Any => {
                body = code!(#body.undecided());
                let choose = ok(code!(input.choose_any(#count)));
                Code::choice(&Code::action(code!(*chosen = #choose as _;)), &opened(arms))
            }
        };
        head.push(body);
        Chosen { code, facts: head, starts, field_starts }
    }

    /// The call that picks a variant by its first token.
    fn look_ahead(&self) -> TokenStream {
        let most_entries = if self.goal == Goal::Size { SMALL_TABLE } else { u16::MAX };
        let Some(merged) = Merged::new(self.unit, self.automata, most_entries) else {
            let alphabet = &self.alphabet;
            return code!(input.choose::<#alphabet, __rt::Variants<Self>>(state, scope));
        };
        let next: Vec<_> = merged.next.iter().flat_map(|entry| entry.to_le_bytes()).collect();
        let [columns, next] = [&merged.columns[..], &next].map(Literal::byte_string);
        let [tokens, fallback, end] =
            [merged.tokens, merged.fallback.unwrap_or(u16::MAX.into()), merged.stride - 1].map(number);
        code!(input.choose_merged::<__rt::Variants<Self>, #tokens, #fallback>(
            state,
            &__rt::Merged { columns: #columns, next: #next, end: #end },
            scope,
        ))
    }

    fn arm(&mut self, variant: &'a Variant, fields: Code) -> Arm {
        let (name, blank) = (&variant.name, self.blank_variant(variant));
        let binds = variant.attributes.case.as_ref().is_some_and(|case| pattern_binds(&case.pattern));
        if variant.fields.is_empty() && (fields.body.is_empty() || !binds) {
            return Arm { opening: code!(*this = #blank;), code: fields };
        }
        let opening = code!(if !__rt::matches!(this, Self::#name { .. }) { *this = #blank; });
        let code = Code::sequence([Code::action(self.initialize(variant)), fields]);
        let (pattern, failure, body) = (Self::destructure(variant), stop(code!(input.derailed())), &code.body);
        let case = variant
            .attributes
            .case
            .as_ref()
            .filter(|case| pattern_binds(&case.pattern) && is_text_pattern(&case.pattern).is_none());
        let bindings = case.map(|case| {
            let pattern = &case.pattern;
            let tag = self.selected();
            code_at!(pattern.span()=> #tag let (#pattern) = __rt::Clone::clone(&*tag) else { #failure };)
        });
        let code = code.around(code!(let #pattern = &mut *this else { #failure }; #bindings #body));
        Arm { opening, code: self.framed(code) }
    }

    /// Gives a variant of a large enum a stack frame of its own. Unoptimised, a shared one has room for the locals
    /// of them all, at each level of a recursion.
    fn framed(&self, variant: Code) -> Code {
        const MOST_IN_ONE_FRAME: usize = 8;
        if self.unit.variants.iter().filter(|variant| !variant.fields.is_empty()).count() <= MOST_IN_ONE_FRAME {
            return variant;
        }
        let attempt = variant.attempt();
        let outcome = ok(code!((|| -> __rt::Step { #attempt })()));
        variant.around(code!(#outcome;))
    }

    /// Binds `tag` to the selector, if the enum has one.
    fn selected(&self) -> Option<TokenStream> {
        let failure = stop(code!(input.derailed()));
        self.selector().map(|_| code!(let __rt::Some(tag) = selector else { #failure };))
    }

    /// The case of each variant, written or implied by its discriminant.
    fn cases(&mut self, ty: &TokenStream) -> Vec<Case> {
        let (unit, fieldless) = (self.unit, self.unit.fields().next().is_none());
        let case = |(index, variant): (usize, &Variant)| {
            if let Some(case) = &variant.attributes.case {
                return Case { pattern: case.pattern.clone(), guard: case.guard.clone() };
            }
            let (item, name, constant) = (&unit.name, &variant.name, format_ident!("__CASE_{index}"));
            let value = variant
                .discriminant
                .as_ref()
                .filter(|_| !fieldless)
                .map_or_else(|| code!(#item::#name), |value| code!((#value)));
            self.items.push(code_at!(variant.span()=> const #constant: #ty = #value as #ty;));
            Case { pattern: syn::parse_quote!(#constant), guard: None }
        };
        unit.variants.iter().enumerate().map(case).collect()
    }

    /// Sets `*chosen` by `tag`, or fails at `start`.
    fn select(&mut self, start: &TokenStream, expected: &str) -> TokenStream {
        let Some(Choice::Tag(ty) | Choice::Selector(ty)) = &self.unit.choice else { return TokenStream::new() };
        let cases = self.cases(&self.spell(ty));
        let arms: Vec<_> = cases
            .iter()
            .enumerate()
            .map(|(index, case)| {
                let (index, pattern) = (number(index), &case.pattern);
                if is_text_pattern(pattern).is_some() {
                    let fits = self.fits(&code!((*tag)), case);
                    return code!(_ if #fits => #index,);
                }
                let guard = case.guard.as_ref().map(|guard| self.expression(guard)).map(|guard| code!(if #guard));
                code!(#pattern #guard => #index,)
            })
            .collect();
        self.cases = cases;
        let value = if self.cases_bind() { code_at!(ty.span()=> __rt::Clone::clone(&*tag)) } else { code!(*tag) };
        let failure = stop(code!(input.raise_at((&&&__rt::user::Probe(&*tag)).name_in(error), #start)));
        code!(*chosen = match #value {
            #(#arms)*
            #[allow(unreachable_patterns)]
            _ => {
                let error = __rt::Error::new(__rt::ErrorKind::NoVariant, 0, #expected);
                #failure
            }
        };)
    }

    /// The rule of the tag, with the code of the whole enum.
    fn tagged(&mut self, ty: &Type, arms: Vec<Arm>, expected: &str) -> Rule {
        let (target, none) = (self.target(code!((*tag)), ty), Attributes::default());
        let read = self.leaf(
            &Reading { attributes: &none, name: String::new(), own: None, follow: code!(__rt::Last) },
            &target,
            None,
        );
        let head = super::leaf::refusable(&read.code, &self.select(&code!(start), expected));
        let none = TokenStream::new();
        let code = if self.cases_bind() {
            self.with_temporary(&code!(tag), &target, &Code::choice(&head, &opened(arms)), &none)
        } else {
            Code::choice(&self.with_temporary(&code!(tag), &target, &head, &none), &opened(arms))
        };
        let cases = std::mem::take(&mut self.cases);
        let token = if cases.iter().any(|case| matches!(case.pattern, Pat::Wild(_))) {
            None
        } else {
            self.pattern_token(&cases.iter().collect::<Vec<_>>(), &target.ty)
        };
        self.cases = cases;
        let rule = read.wrapped(code, &code!(.blank_depth(0)));
        let Some((token, starts)) = token else { return rule };
        let code = rule.code.clone();
        Rule { starts, ..rule.wrapped(code, &code!(.matching(#token))) }
    }

    /// Lets a fieldless enum with an integer tag be a bit field.
    pub(super) fn bits_impl(&self) -> Option<TokenStream> {
        let Some(Choice::Tag(ty)) = &self.unit.choice else { return None };
        let is_integer =
            crate::grammar::bitfield_width(ty).is_some_and(|width| width != 24) && Spelled::of(ty).is_plain();
        let is_bare = |variant: &Variant| variant.fields.is_empty() && variant.attributes.has_only(&["case", "blank"]);
        if !is_integer
            || !self.unit.variants.iter().all(is_bare)
            || self.cases.iter().any(|case| case.guard.is_some())
            || self.cases.is_empty()
        {
            return None;
        }
        let (patterns, names) =
            (self.cases.iter().map(|case| &case.pattern), self.unit.variants.iter().map(|variant| &variant.name));
        Some(self.implement(
            &code!(),
            &code!(__rt::Bits),
            &[],
            &code! {
                const WIDTH: __rt::u32 = <#ty as __rt::Bits>::WIDTH;
                const TOTAL: __rt::bool = false;

                #[inline]
                #[allow(unreachable_patterns)]
                fn from_bits(raw: __rt::u128, width: __rt::u32) -> __rt::Option<Self> {
                    match <#ty as __rt::Bits>::from_bits(raw, width) {
                        #(__rt::Some(#patterns) => __rt::Some(Self::#names {}),)*
                        _ => __rt::None,
                    }
                }
            },
        ))
    }

    fn first(arms: Vec<Arm>, expected: &str) -> Code {
        let last = number(arms.len() - 1);
        let variant = Code::choice(&Code::action(code!(*chosen = *tried as _;)), &opened(arms));
        let attempt = tentatively(&variant, &TokenStream::new());
        let (outcome, rewind) = (ok(code!(outcome)), ok(code!(input.rewind(start, bounds))));
        let failure = stop(code!(input.all_failed(furthest, start, #expected)));
        let rounds = variant.layer(
            code!((tried, furthest)),
            code!((__rt::u16, __rt::Furthest)),
            code! {
                let bounds = input.bounds();
                'each: loop {
                    #attempt
                    if *tried < #last || scope.recovering { input.bookmark(outcome, start); }
                    if !input.failed(outcome) { #outcome; break 'each }
                    input.note(furthest);
                    if *tried >= #last { #failure }
                    #rewind;
                    (*tried, *state) = (*tried + 1, __rt::Default::default());
                }
            },
        );
        rounds.started(rounds.block())
    }

    fn longest(&mut self, arms: &[Arm], expected: &str) -> Code {
        let this = self.this_type();
        // A list of pairs, since tuples have `Default` only up to twelve.
        let (mut states, mut pattern) = (code!(()), code!(_));
        let mut lanes = Vec::new();
        for (index, (arm, variant)) in arms.iter().zip(&self.unit.variants).enumerate().rev() {
            let (lane, state) =
                (format_ident!("lane_{index}", span = proc_macro2::Span::mixed_site()), arm.code.state_type());
            let (blank, attempt, index) = (self.blank_variant(variant), arm.code.attempt(), number(index));
            (states, pattern) = (code!((__rt::Lane<#this, #state>, #states)), code!((#lane, #pattern)));
            lanes.insert(
                0,
                code!(input.run_lane((race, &mut lap), (#lane, #index), || #blank, |this, state, input| #attempt);),
            );
        }
        let end = ok(code!(input.end_lap(race, &lap, this, #expected)));
        Code::step(
            code!((__rt::Race<#this>, #states)),
            code! {
                let (race, #pattern) = state;
                let mut lap = input.start_lap(race);
                #(#lanes)*
                #end;
            },
        )
    }
}

fn opened(arms: Vec<Arm>) -> Vec<(TokenStream, Code)> {
    arms.into_iter().map(|arm| (arm.opening, arm.code)).collect()
}
