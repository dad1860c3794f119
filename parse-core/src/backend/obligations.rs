//! The rules that span types, as statements for constant evaluation.

use proc_macro2::TokenStream;

use super::Generator;
use super::checksum::sum_marker;
use super::generics::with_self;
use crate::automata::Matcher;
use crate::model::{BitOrder, Blank, Method, Obligation, Rule, Terminal, TokenId};

impl Generator<'_> {
    /// Constants beside the impls. There are several, since one constant can report only one fault.
    pub(super) fn checks_beside(&self) -> TokenStream {
        let alphabet = self.header.alphabet();
        let this = self.header.this_type();
        // Those on the unit as a whole stay together, as a left recursion would fail all of them.
        let whole = self.unit_checks();
        let whole = (!whole.is_empty())
            .then(|| code!(const _: () = { let own = <Self as __rt::Describe<#alphabet, __F>>::FACTS; #(#whole)* };));
        if whole.is_none() && self.unit.obligations.is_empty() {
            return TokenStream::new();
        }
        let fields = self.unit.obligations.iter().map(|obligation| self.obligation(obligation));
        let checks = code!(type __This = #this; type __F = __rt::Full; #whole #(const _: () = { #fields };)*);
        self.header.with_static_lifetimes(with_self(checks, &code!(__This)))
    }

    /// The constant `CHECKS` of a generic unit, which can be evaluated only for each use.
    pub(super) fn checks_within(&self) -> TokenStream {
        let alphabet = self.header.alphabet();
        let whole = self.unit_checks();
        let fields = self.unit.obligations.iter().map(|obligation| self.obligation(obligation));
        code!(const CHECKS: () = { let own = <Self as __rt::Describe<#alphabet, __F>>::FACTS; #(#whole)* #(#fields)* };)
    }

    /// Statements about the facts `own`.
    fn unit_checks(&self) -> Vec<TokenStream> {
        let span = self.header.name.span();
        let label = self.header.label();
        let variants: Vec<_> = self.unit.variants.iter().map(crate::model::Variant::path).collect();
        let members = match self.unit.body.terminal() {
            Terminal::Struct(sequence) => sequence.members.iter().map(|member| member.name.clone()).collect(),
            Terminal::Converted { after, .. } => vec![format!("`{label}`"); after.len() + 1],
            _ => variants.iter().map(|variant| format!("`{variant}`")).collect(),
        };
        let identity = self.identity();
        let looks_ahead = self.unit.choice().is_some_and(|choice| matches!(choice.method, Method::Lookahead));
        [
            self.needs
                .other_units
                .then(|| code_at!(span=> __rt::check::no_left_recursion(&[#(#members),*], &own, #identity);)),
            (self.needs.other_units && !self.unit.is_enum() && !self.unit.is_converted())
                .then(|| code_at!(span=> __rt::check::blank_ends(#label, &own, #identity);)),
            looks_ahead.then(|| code_at!(span=> __rt::check::variants(&[#(#variants),*], own.body());)),
            matches!(self.unit.blank, Blank::Shallowest)
                .then(|| code_at!(span=> __rt::check::blank_variant(#label, own.body());)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    #[allow(clippy::too_many_lines, reason = "one short arm for each rule")]
    fn obligation(&self, Obligation { name, span, rule }: &Obligation<'_>) -> TokenStream {
        let alphabet = self.header.alphabet();
        let require = |holds: TokenStream, fault: &str| {
            let message = format!("`{name}` {fault}");
            code_at!(*span=> __rt::check::require(#holds, #message);)
        };
        match rule {
            Rule::Ends { node, next, follow } => {
                let facts = self.facts(node).constant;
                let follow = self.facts_of(&self.follow_type(follow));
                code_at!(*span=> __rt::check::ends(#name, #facts, #next, #follow);)
            }
            Rule::Holds { target, token } => {
                let facts = self.target_facts(target).constant;
                let width = token.map_or_else(|| code!(__rt::None), |token| self.stored_width(token));
                code_at!(*span=> __rt::check::holds(#name, #facts.width, #width);)
            }
            Rule::Repeats { target, may_be_array } => {
                let ty = self.ty(target);
                let array = (!may_be_array).then(|| code!(| __rt::Arity::Exactly(_)));
                // After a branch rustc would no longer promote the facts of later checks, so this has its own constant.
                require(
                    code!(const { !__rt::matches!(__rt::arity::<#alphabet, #ty>(), __rt::Arity::One #array) }),
                    "is no collection, so it cannot repeat: write `Vec<…>` or `Discard<…>`; \
                     bytes end with `#[size]` or `#[until(TOKEN)]`",
                )
            }
            Rule::Truncates(target) => {
                let ty = self.ty(target);
                let present = code!(__rt::Present<#alphabet, #ty>);
                let holds_many = code!(const {
                    <#present as __rt::Field<#alphabet>>::BOUNDED
                        || !__rt::matches!(__rt::arity::<#alphabet, #present>(), __rt::Arity::One)
                });
                require(holds_many, "is no store or collection, so nothing in it can be cut: remove `#[truncate]`")
            }
            Rule::Owns(node) => {
                let facts = self.facts(node).constant;
                require(
                    code!(!#facts.borrows),
                    "holds a reference, which cannot point into the output of a filter: \
                     store a `Cow`, `Vec<u8>` or `String`",
                )
            }
            Rule::HoldsBits { target, width } => {
                let ty = self.ty(target);
                let holds = code_at!(*span=> <#ty as __rt::Bits>::WIDTH >= #width);
                require(holds, &format!("cannot hold {width} bits: widen its type"))
            }
            Rule::Trails(later) => {
                let check = self.own_sizes(None, |sizer| sizer.trailer_at(*span, later, name));
                code!(#check;)
            }
            Rule::IsOneValue(target) => {
                let ty = self.ty(target);
                require(
                    code_at!(*span=> !<#ty as __rt::Bits>::IS_ARRAY),
                    "is an array of bit fields: write its type as `[T; N]`",
                )
            }
            Rule::FillsBytes(bits) => {
                let bits = self.bit_offset(bits);
                code_at!(*span=> __rt::check::fills_bytes(#name, #bits);)
            }
            Rule::SumAtByte(bits) => {
                let bits = self.bit_offset(bits);
                require(
                    code!(__rt::u32::is_multiple_of(#bits, 8)),
                    "shares a byte, where a checksum's range cannot start or end: name another field",
                )
            }
            Rule::TakesFirstLate(sum) => {
                let marker = sum_marker(*sum);
                require(
                    code!(<#marker as __rt::checksum::Summing>::FIRST_AT_END),
                    "needs `first` when its range starts, before the field that this names: write `from =` with a later field",
                )
            }
            Rule::BitOrderAgrees(node, order) => {
                let facts = self.facts(node).constant;
                let is_lsb0 = *order == BitOrder::Lsb0;
                code_at!(*span=> __rt::check::bit_order_agrees(#name, &#facts, #is_lsb0);)
            }
            Rule::Decodes(target) => {
                let ty = self.ty(target);
                let facts = self.target_facts(target).constant;
                let is_nothing = target.is_nothing();
                require(
                    code!((#is_nothing | __rt::Storing::<#ty>::IS_STORE) & !#facts.borrows),
                    "must own the text that `#[charset]` decodes: write `String`",
                )
            }
            Rule::IsCodeUnits(token) => {
                let width = self.stored_width(*token);
                require(
                    code!(const { !__rt::matches!(#width, __rt::Some(width) if width % 2 == 1) }),
                    "is UTF-16, so its delimiter must be whole code units: write `0_u16` or the like",
                )
            }
            Rule::Backtracks(target) => {
                let ty = self.ty(target);
                require(
                    code!(const { __rt::is_optional::<#alphabet, #ty>() || __rt::matches!(__rt::arity::<#alphabet, #ty>(), __rt::Arity::Many) }),
                    "has nothing to give back: write `Option<…>` or `Vec<…>`, or remove `#[backtrack]`",
                )
            }
            Rule::SynchronizesList(target, is_list) => {
                let ty = self.ty(target);
                require(
                    self.is_list(*is_list, &code!(__rt::Present<#alphabet, #ty>)),
                    "is one value, and `after` and `within` are for a list or an item: write `#[synchronize]`, with `#[max_size(…)]` on the item",
                )
            }
        }
    }

    /// A constant `Option<u32>`. The runtime does not work out the width of an automaton.
    fn stored_width(&self, token: TokenId) -> TokenStream {
        let constant = self.token(token);
        let width = match self.automata.of(self.unit.token(token)) {
            Some(Matcher::General(dfa)) if self.header.reads_bytes() => dfa.width(),
            Some(Matcher::General(dfa)) => dfa.is_one_char().then_some(1),
            _ => None,
        };
        let method = if self.header.reads_bytes() { code!(width) } else { code!(width_in_chars) };
        width.map_or_else(|| code!(#constant.#method()), |width| code!(__rt::Some(#width)))
    }
}
