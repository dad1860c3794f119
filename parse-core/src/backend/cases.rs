//! The patterns of `#[case]` and `#[matches]`: as arms of a `match`, and as tokens.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::spanned::Spanned;
use syn::{Expr, ExprLit, Lit, Pat, RangeLimits, Type};

use super::Generator;
use super::tokens::token_constant;
use super::user::Host;
use crate::model::{Choice, ConstantGuard, Method, Selection, SetId, Symbol, SymbolSet};

pub(super) fn pattern(selection: Selection<'_>) -> TokenStream {
    match selection {
        Selection::Case(case) => case.pattern.to_token_stream(),
        Selection::Discriminant { variant, .. } => format_ident!("__CASE_{variant}").into_token_stream(),
    }
}

/// What stands before the `=>` of a variant's arm, in a `match` on `tag`.
pub(super) fn arm_head(host: Host<'_>, selection: Selection<'_>) -> TokenStream {
    if let Some(case) = selection.case().filter(|_| selection.is_text()) {
        let fits = host.fits(&code!((*tag)), case);
        return code!(_ if #fits);
    }
    let pattern = pattern(selection);
    let guard = host.guard(selection.guard());
    code!(#pattern #guard)
}

/// The arms of a `match` for a set's patterns, with their guards as they are written.
fn written_arms(set: &SymbolSet<'_>) -> Vec<TokenStream> {
    let arm = |&case: &Selection<'_>| {
        let pattern = pattern(case);
        let guard = case.guard().map(|guard| code!(if #guard));
        code!(#pattern #guard)
    };
    set.cases.iter().map(arm).collect()
}

impl Generator<'_> {
    /// The type of the value by which the enum chooses.
    pub(super) fn chosen_by(&self) -> Option<&Type> {
        match &self.unit.choice()?.method {
            Method::Tag(tag, _) => tag.target.written(),
            Method::Selector => self.header.selector,
            Method::Lookahead | Method::First | Method::Longest | Method::Any => None,
        }
    }

    /// What the arms of a choice match on, given the reference `tag`.
    pub(super) fn scrutinee(&self, choice: &Choice<'_>) -> TokenStream {
        match self.chosen_by() {
            Some(ty) if choice.binds() => code_at!(ty.span()=> __rt::Clone::clone(&*tag)),
            _ => code!(*tag),
        }
    }

    pub(super) fn case_constants(&self) -> TokenStream {
        let selections = self.unit.choice().into_iter().flat_map(|choice| &choice.arms).filter_map(|arm| arm.selection);
        let discriminants = selections.filter_map(|selection| {
            let Selection::Discriminant { variant, written } = selection else { return None };
            let item = self.header.name;
            let name = self.unit.variants[variant].name?;
            let value = written.map_or_else(|| code!(#item::#name), |value| code!((#value)));
            let constant = pattern(selection);
            let ty = self.header.spell(self.chosen_by()?);
            let site = self.unit.variants[variant].path();
            let check = (!self.has_small_discriminants())
                .then(|| code_at!(name.span()=> __rt::check::fits_tag(#site, #value as ::core::primitive::i128, ::core::mem::size_of::<#ty>());));
            let value = code_at!(name.span()=> #value as #ty);
            let value = check.map_or_else(|| value.clone(), |check| code!({ #check #value }));
            Some(code_at!(name.span()=> const #constant: #ty = #value;))
        });
        let sets = (0..self.unit.symbol_sets.len()).filter(|_| !self.header.has_own_symbols());
        let sets = sets.map(|index| self.set_constants(SetId(index)));
        code!(#(#discriminants)* #(#sets)*)
    }

    /// Whether they fit any tag.
    fn has_small_discriminants(&self) -> bool {
        let is_small = |value: &Expr| {
            matches!(value, Expr::Lit(ExprLit { lit: Lit::Int(value), .. })
                if value.base10_parse::<usize>().is_ok_and(|value| value < 256_usize.saturating_sub(self.unit.variants.len())))
        };
        self.unit.variants.len() <= 256 && self.unit.variants.iter().filter_map(|it| it.discriminant).all(is_small)
    }

    fn set_text(&self, set: &SymbolSet<'_>) -> String {
        let text = |case: &Selection<'_>| match *case {
            Selection::Case(case) => case.whole_text(),
            Selection::Discriminant { variant, .. } => self.unit.variants[variant].path(),
        };
        set.cases.iter().map(text).collect::<Vec<_>>().join(" | ")
    }

    fn set_constants(&self, id: SetId) -> TokenStream {
        let set = &self.unit.symbol_sets[id.0];
        let alphabet = self.header.alphabet();
        let ty = self.ty(&set.target);
        let name = format_ident!("__SET_{}", id.0);
        let written = written_arms(set);
        let (samples, token_pattern) = match self.header.settings.symbol {
            Symbol::Char => {
                let test = code!(|symbol| match <#ty as __rt::Field<#alphabet>>::from_symbol(&symbol) {
                    __rt::Some(symbol) => match *symbol { #(#written => true,)* _ => false },
                    __rt::None => false,
                });
                (code!(ASCII), code!(Char(#name, #test)))
            }
            Symbol::Byte | Symbol::Other(_) => (code!(BYTES), code!(Set(#name))),
        };
        // A type that is no symbol has no samples.
        let samples = code!(&__rt::user::Type::<#ty>::#samples);
        let patterns = set.cases.iter().map(|&case| pattern(case));
        let (sample, guard) = match &set.constant_guard {
            None => (code!(samples[index]), None),
            Some(ConstantGuard::OnTarget(guard)) => (code!(samples[index]), Some(code!(if #guard))),
            Some(ConstantGuard::OnByte(guard)) => (code!(index as __rt::u8), Some(code!(if #guard))),
        };
        // `matches!` takes no pattern that starts with `..=`, unless it is in brackets.
        let test = code!(__rt::matches!(#sample, (#(#patterns)|*) #guard));
        let allowed = matches!(set.constant_guard, Some(ConstantGuard::OnByte(_)))
            .then(|| code!(#[allow(arithmetic_overflow, unconditional_panic, unused_comparisons, clippy::all)]));
        let token = token_constant(&set_token_name(id), &token_pattern, &self.set_text(set));
        if let Some(ranges) = literal_ranges(set).filter(|_| self.header.reads_bytes()) {
            let ranges = ranges.iter().map(|(low, high)| code!((#low, #high)));
            return code!(const #name: &__rt::ByteSet = &__rt::ByteSet::of_ranges(&[#(#ranges),*]); #token);
        }
        self.header.with_static_lifetimes(code! {
            #allowed
            #[allow(unused_parens)]
            const #name: &__rt::ByteSet = &{
                let (mut set, mut index, samples) = (__rt::ByteSet::EMPTY, 0, #samples);
                while index < samples.len() {
                    if #test { set.insert(index as __rt::u8) }
                    index += 1;
                }
                set
            };
            #token
        })
    }

    /// A constant `Option<&Token>`, which is `None` if the set's type is no symbol.
    pub(super) fn set_token(&self, id: SetId) -> TokenStream {
        let set = &self.unit.symbol_sets[id.0];
        let alphabet = self.header.alphabet();
        let ty = self.ty(&set.target);
        let text = self.set_text(set);
        let token = if self.header.has_own_symbols() {
            code!(const { &__rt::Token::new(__rt::Pattern::Symbol(#text), #text) })
        } else {
            set_token_name(id)
        };
        code!(__rt::Token::only_if(#token, <#ty as __rt::Field<#alphabet>>::SYMBOL))
    }

    /// Whether the set holds `symbol`, for a user's own symbols.
    pub(super) fn set_starts(&self, id: SetId) -> TokenStream {
        if !self.header.has_own_symbols() {
            return code!(false);
        }
        let set = &self.unit.symbol_sets[id.0];
        let alphabet = self.header.alphabet();
        let ty = self.ty(&set.target);
        let arms = written_arms(set);
        code!(match <#ty as __rt::Field<#alphabet>>::from_symbol(symbol) {
            __rt::Some(symbol) => match *symbol { #(#arms => true,)* _ => false },
            __rt::None => <__rt::FirstSetOf<#ty> as __rt::FirstSet<#alphabet>>::starts(symbol),
        })
    }
}

fn set_token_name(id: SetId) -> TokenStream {
    format_ident!("__SET_TOKEN_{}", id.0).into_token_stream()
}

/// The members of a set, if literals spell them all. Constant evaluation then need not try each byte.
fn literal_ranges(set: &SymbolSet<'_>) -> Option<Vec<(u8, u8)>> {
    let mut ranges = Vec::new();
    for selection in &set.cases {
        add_ranges(&selection.case()?.pattern, &mut ranges)?;
    }
    set.constant_guard.is_none().then_some(ranges)
}

fn add_ranges(pattern: &Pat, ranges: &mut Vec<(u8, u8)>) -> Option<()> {
    let byte = |literal: &Lit| match literal {
        Lit::Byte(byte) => Some(byte.value()),
        Lit::Int(number) => number.base10_parse().ok(),
        _ => None,
    };
    let bound = |bound: Option<&Expr>, open: u8| match bound {
        None => Some(open),
        Some(Expr::Lit(literal)) => byte(&literal.lit),
        Some(_) => None,
    };
    match pattern {
        Pat::Or(choice) => return choice.cases.iter().try_for_each(|case| add_ranges(case, ranges)),
        Pat::Lit(literal) => ranges.push((byte(&literal.lit)?, byte(&literal.lit)?)),
        Pat::Range(range) if range.end.is_none() || matches!(range.limits, RangeLimits::Closed(_)) => {
            ranges.push((bound(range.start.as_deref(), 0)?, bound(range.end.as_deref(), u8::MAX)?));
        }
        _ => return None,
    }
    Some(())
}
