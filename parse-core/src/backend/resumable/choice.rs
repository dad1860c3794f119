//! Enums: choosing a variant, in each of the six ways.

use proc_macro2::{Literal, Span, TokenStream};
use quote::format_ident;
use syn::spanned::Spanned;

use super::code::Branch;
use super::{Code, Machine};
use crate::Goal;
use crate::analyze::first_token;
use crate::automata::Merged;
use crate::backend::cases::arm_head;
use crate::backend::labels::{ok, stop};
use crate::backend::number;
use crate::backend::targets::with_bindings;
use crate::model::{Arm, Choice, Method, Selection, Temporary};

/// A merged DFA of more entries is larger than the code that tries tokens in turn.
const SMALL_TABLE: u16 = 512;

/// With more variants than this, each gets a stack frame of its own. Unoptimised, a shared one has room for the
/// locals of them all, at each level of a recursion.
const MOST_IN_ONE_FRAME: usize = 8;

impl Machine<'_> {
    pub(super) fn variants(&self, choice: &Choice<'_>) -> Code {
        let branches: Vec<_> = choice.arms.iter().map(|arm| self.branch(arm)).collect();
        let count = number(branches.len());
        let expected = format!("a variant of `{}`", self.header.label());
        match &choice.method {
            Method::Tag(tag, _) => self.tagged(choice, tag, &branches, &expected),
            Method::Selector => {
                let tag = self.selected();
                let select = self.select(choice, &code!(input.position()), &expected);
                self.choice(&Code::action(self.selecting_once(code!(#tag #select))), &branches)
            }
            Method::Lookahead => {
                let choose = ok(self.look_ahead(choice));
                let alphabet = self.header.alphabet();
                let expected = if self.goal == Goal::Size {
                    code!("")
                } else {
                    code!(__rt::Variants::<Self>::expected::<#alphabet>())
                };
                let failure = stop(code!(input.no_variant::<#alphabet>(index, #expected)));
                let head = code!(let index = #choose; if index >= #count { #failure } *chosen = index as _;);
                self.choice(&Code::step(code!(__rt::LookaheadState), head), &branches)
            }
            Method::First => self.first(&branches, &expected),
            Method::Longest => self.longest(&branches, &expected),
            Method::Any => {
                let choose = ok(code!(input.choose_any(#count)));
                self.choice(&Code::action(code!(*chosen = #choose as _;)), &branches)
            }
        }
    }

    /// Its opening makes `this` a blank of the variant, keeping its buffers if it is one already.
    fn branch(&self, arm: &Arm<'_>) -> Branch {
        let variant = &self.unit.variants[arm.sequence.position.index()];
        let inside = Self { variant: Some(variant), ..self.clone() };
        let members = inside.members(&arm.sequence);
        let blank = self.blank_variant(variant);
        let binding = arm.selection.filter(|selection| selection.binds());
        if variant.fields.is_empty() && (members.body.is_empty() || binding.is_none()) {
            return Branch { opening: code!(*this = #blank;), code: members };
        }

        let name = variant.name;
        let failure = stop(code!(input.broken_state()));
        let pattern = with_bindings(variant);
        let bindings = binding.filter(|selection| !selection.is_text()).and_then(Selection::case).map(|case| {
            let pattern = &case.pattern;
            let tag = self.selected();
            code_at!(pattern.span()=> #tag let (#pattern) = __rt::Clone::clone(&*tag) else { #failure };)
        });
        let code = self.sequence([Code::action(inside.initialize(variant)), members]);
        let mut code = code.after(&code!(let #pattern = &mut *this else { #failure }; #bindings));
        if self.unit.variants.iter().filter(|variant| !variant.fields.is_empty()).count() > MOST_IN_ONE_FRAME {
            let attempt = code.attempt();
            let outcome = ok(code!((|| -> __rt::Step { #attempt })()));
            code = code.around(code!(#outcome;));
        }
        Branch { opening: code!(if !__rt::matches!(this, Self::#name { .. }) { *this = #blank; }), code }
    }

    /// `select`, which in an enum that settles a `#[switch(any)]` runs only in the first attempt.
    fn selecting_once(&self, select: TokenStream) -> TokenStream {
        if !self.needs.other_units {
            return select;
        }
        let own = self.facts_of(&code!(__rt::FirstSetOf<Self>));
        code!(match if const { #own.explores } { input.selected() } else { __rt::None } {
            __rt::Some(selected) => *chosen = selected as _,
            __rt::None => {
                #select
                if const { #own.explores } { input.select(*chosen as _) }
            }
        })
    }

    /// Binds `tag` to the selector, if the enum has one.
    fn selected(&self) -> Option<TokenStream> {
        let failure = stop(code!(input.broken_state()));
        self.header.selector.map(|_| code!(let __rt::Some(tag) = selector else { #failure };))
    }

    /// Sets `*chosen` by `tag`, or fails at `start`.
    fn select(&self, choice: &Choice<'_>, start: &TokenStream, expected: &str) -> TokenStream {
        let heads = choice.arms.iter().filter_map(|arm| arm.selection).map(|it| arm_head(self.host(), it));
        let indexes = (0..choice.arms.len()).map(number);
        let value = self.scrutinee(choice);
        let failure = stop(code!(input.raise_at((&&&&&__rt::user::Probe(&*tag)).name_in(error), #start)));
        code!(*chosen = match #value {
            #(#heads => #indexes,)*
            #[allow(unreachable_patterns)]
            _ => { let error = __rt::Error::new(__rt::ErrorKind::NoVariant, 0, #expected); #failure }
        };)
    }

    fn tagged(&self, choice: &Choice<'_>, tag: &Temporary<'_>, branches: &[Branch], expected: &str) -> Code {
        let head = self.node(&tag.node).refusable(&self.select(choice, &code!(start), expected));
        let with_tag = |inner: &Code| self.with_temporary(&code!(tag), &tag.target, inner, &TokenStream::new());
        if choice.binds() { with_tag(&self.choice(&head, branches)) } else { self.choice(&with_tag(&head), branches) }
    }

    /// The call that picks a variant by its first token.
    fn look_ahead(&self, choice: &Choice<'_>) -> TokenStream {
        let most_entries = if self.goal == Goal::Size { SMALL_TABLE } else { u16::MAX };
        let first_tokens: Vec<_> = choice
            .arms
            .iter()
            .map(|arm| first_token(arm).map(|id| self.unit.token(id)).filter(|it| it.computed().is_none()))
            .collect();
        let merged = self.header.reads_bytes().then(|| Merged::new(&first_tokens, self.automata, most_entries));
        let Some(merged) = merged.flatten() else {
            let alphabet = self.header.alphabet();
            return code!(input.choose::<#alphabet, __rt::Variants<Self>>(state, scope));
        };
        let columns = Literal::byte_string(&merged.columns);
        let next = Literal::byte_string(&merged.next.iter().flat_map(|entry| entry.to_le_bytes()).collect::<Vec<_>>());
        let end = number(merged.stride - 1);
        let tokens = number(merged.tokens);
        let fallback = number(merged.fallback.unwrap_or(u16::MAX.into()));
        let table = code!(&__rt::Merged { columns: #columns, next: #next, end: #end });
        code!(input.choose_merged::<__rt::Variants<Self>, #tokens, #fallback>(state, #table, scope))
    }

    fn first(&self, branches: &[Branch], expected: &str) -> Code {
        let last = number(branches.len() - 1);
        let variant = self.choice(&Code::action(code!(*chosen = *tried as _;)), branches);
        let attempt = self.attempt_from(&code!(mark), &variant, &TokenStream::new());
        let outcome = ok(code!(outcome));
        let rewind = ok(code!(input.rewind(start, bounds)));
        let failure = stop(code!(input.all_failed(furthest, start, #expected)));
        let rounds = code! {
            let bounds = input.bounds();
            'each: loop {
                #attempt
                if *tried < #last || scope.is_recovering() { input.bookmark(outcome, start); }
                if is_committed || !input.failed(outcome) { #outcome; break 'each }
                input.note(furthest);
                if *tried >= #last { #failure }
                #rewind;
                (*tried, *state) = (*tried + 1, __rt::Default::default());
            }
        };
        let rounds = variant.layer(code!((tried, furthest)), code!((__rt::u16, __rt::Furthest)), rounds);
        rounds.started(&rounds.body)
    }

    fn longest(&self, branches: &[Branch], expected: &str) -> Code {
        let this = self.header.this_type();
        // A list of pairs, since tuples have `Default` only up to twelve.
        let mut states = code!(());
        let mut pattern = code!(_);
        let mut runs = Vec::new();
        for (index, (branch, variant)) in branches.iter().zip(&self.unit.variants).enumerate().rev() {
            let name = format_ident!("variant_{index}", span = Span::mixed_site());
            let state = branch.code.state_type();
            let attempt = branch.code.attempt();
            let blank = self.blank_variant(variant);
            let index = number(index);
            states = code!((__rt::LongestVariant<#this, #state>, #states));
            pattern = code!((#name, #pattern));
            runs.push(code!(input.run_variant((longest, &mut round), (#name, #index), || #blank, |this, state, input| #attempt);));
        }
        runs.reverse();
        let end = ok(code!(input.end_longest(longest, &round, this, #expected)));
        let body =
            code!(let (longest, #pattern) = state; let mut round = input.begin_longest(longest); #(#runs)* #end;);
        Code::step(code!((__rt::Longest<#this>, #states)), body)
    }
}
