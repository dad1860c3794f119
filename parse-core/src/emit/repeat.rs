//! Whether a field repeats, and whether its type or a generated loop does that.

use proc_macro2::TokenStream;
use syn::{Expr, Lit, Pat};

use super::code::Code;
use super::leaf::Reading;
use super::{Emitter, Rule, Target};
use crate::grammar::{Attributes, Count, Leaf, Size, Spelled, is_text_pattern};

/// Attributes for each element, which a type cannot apply by itself.
const PER_ELEMENT: &[&str] = &["separator", "foreach", "take_while", "synchronize"];

pub(super) fn is_positive(count: &Expr) -> bool {
    matches!(count, Expr::Lit(syn::ExprLit { lit: Lit::Int(count), .. }) if count.base10_digits() != "0")
}

/// Whether `#[matches]` can be meant for elements; a slice or string pattern is for the whole.
pub(super) fn matches_elements(attributes: &Attributes) -> bool {
    attributes.matches.as_ref().is_some_and(|case| {
        is_text_pattern(&case.pattern).is_none()
            && !matches!(case.pattern, Pat::Slice(_))
            && !Emitter::matches_whole(attributes)
    })
}

impl Emitter<'_> {
    pub(super) fn repetition(&mut self, reading: &Reading<'_>, target: &Target) -> Rule {
        let (attributes, alphabet, ty) = (reading.attributes, self.alphabet.clone(), &target.ty);
        let may_hold_many = matches!(
            target.spelled,
            Some(Spelled::Collection | Spelled::Unknown | Spelled::Held | Spelled::Primitives)
        );
        let is_typed = matches!(attributes.leaf(), Leaf::Typed);
        let per_element = (matches_elements(attributes) && target.spelled != Some(Spelled::Primitives))
            || self.has_lively_arguments(reading);
        let ignores = !self.unit.attributes.ignoring.is_empty();
        let may_be_run = matches!(target.spelled, Some(Spelled::Unknown | Spelled::Held));
        let skips_between = may_hold_many && ignores && attributes.repeats();
        if let Some(Count::Exactly(count)) = attributes.count.as_deref()
            && (!attributes.repeats()
                || (is_typed && !attributes.has_any(PER_ELEMENT) && !(may_hold_many && per_element)))
            && (may_be_run || !skips_between)
        {
            let leaf = self.leaf(reading, target, Some(&code!(count)));
            let leaf = self.counted(count, leaf);
            return if skips_between { self.each_if_collection(reading, target, leaf) } else { leaf };
        }
        if attributes.repeats() {
            let message = format!(
                "`{}` is no collection, so it cannot repeat: write `Vec<…>` or `Discard<…>`; bytes end with `#[size]` or `#[until(TOKEN)]`",
                reading.name
            );
            let fixed = if attributes.count.is_some() || attributes.last_element().is_some() {
                code!(| __rt::Arity::Exactly(_))
            } else {
                code!()
            };
            // After a branch rustc would no longer promote the facts of later checks, so this one has its own constant.
            let repeats = code!(const { !__rt::matches!(__rt::arity::<#alphabet, #ty>(), __rt::Arity::One #fixed) });
            self.checks.push(code_at!(target.span=> __rt::check::require(#repeats, #message);));
            return self.each(reading, target);
        }
        if may_hold_many && (matches!(attributes.leaf(), Leaf::Digits(_)) || (is_typed && per_element)) {
            return self.each(reading, target);
        }
        let leaf = self.leaf(reading, target, None);
        if !(is_typed
            && (ignores || attributes.synchronize.is_some())
            && may_hold_many
            && target.spelled != Some(Spelled::Primitives))
        {
            return leaf;
        }
        self.each_if_collection(reading, target, leaf)
    }

    /// For a type whose spelling does not tell whether it has elements.
    fn each_if_collection(&mut self, reading: &Reading<'_>, target: &Target, leaf: Rule) -> Rule {
        let (alphabet, ty, each) = (self.alphabet.clone(), &target.ty, self.each(reading, target));
        Rule {
            code: Code::either_const(&code!(__rt::is_collection::<#alphabet, #ty>()), &each.code, &leaf.code),
            ..leaf
        }
    }

    /// Gives `inner` its `count`, from an expression or from a number read first.
    pub(super) fn counted(&mut self, count: &Size, inner: Rule) -> Rule {
        let at_least_once = matches!(count, Size::Of(count) if is_positive(count));
        let block = inner.code.block();
        let code = |length: TokenStream| inner.code.marked(code!(count), code!(__rt::narrow(#length)), block.clone());
        let adjust = code!(.counted(#at_least_once));
        match count {
            Size::Of(count) => {
                let code = code(self.length(count));
                inner.wrapped(code, &adjust)
            }
            Size::Prefix(ty) => {
                let code = code(Self::prefix_length(ty));
                self.after_prefix(ty, inner.wrapped(code, &adjust))
            }
        }
    }
}
