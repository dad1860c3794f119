//! What the pattern of a `#[matches]` or a `#[case]` is for, and when it makes a token.

use std::rc::Rc;

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprLit, Ident, Lit, Pat, PatIdent, Path, UnOp};

use super::Lowering;
use crate::model::{ConstantGuard, Holder, Selection, SetId, SymbolSet, Target};
use crate::syntax::{Attributes, Spelled, is_text_pattern, mentions, mentions_name, pattern_binds};

/// Tests of a `char`, each with the `const` one that agrees with it on ASCII.
const CHAR_TESTS: &[(&str, &str)] = &[
    ("is_alphabetic", "is_ascii_alphabetic"),
    ("is_alphanumeric", "is_ascii_alphanumeric"),
    ("is_control", "is_ascii_control"),
    ("is_digit", "is_digit"),
    ("is_lowercase", "is_lowercase"),
    ("is_numeric", "is_ascii_digit"),
    ("is_uppercase", "is_uppercase"),
    ("is_whitespace", "is_whitespace"),
];

/// What follows `is_ascii` in the names of the tests that a `u8` has.
const BYTE_TESTS: &[&str] = &[
    "",
    "_alphabetic",
    "_alphanumeric",
    "_control",
    "_digit",
    "_graphic",
    "_hexdigit",
    "_lowercase",
    "_punctuation",
    "_uppercase",
    "_whitespace",
];

/// Whether `#[matches]` is for the field's `Option` itself, and not for what it holds.
pub(super) fn is_for_whole(attributes: &Attributes, target: &Target) -> bool {
    let Some(case) = attributes.matches.as_ref().filter(|_| attributes.conversion().is_none()) else { return false };
    names_option_variant(&case.pattern) && !field_of(target).is(Spelled::Collection)
}

/// Whether `#[matches]` can be meant for elements; a slice or string pattern is for the whole.
pub(super) fn is_for_elements(attributes: &Attributes, target: &Target) -> bool {
    attributes.matches.as_ref().is_some_and(|case| {
        is_text_pattern(&case.pattern).is_none()
            && !matches!(case.pattern, Pat::Slice(_))
            && !is_for_whole(attributes, target)
    })
}

fn field_of(target: &Target) -> &Target {
    match &target.holder {
        Holder::Present(outer)
        | Holder::Element(outer)
        | Holder::Listed(outer)
        | Holder::Made(outer)
        | Holder::Caught { field: outer, .. } => field_of(outer),
        Holder::Field { .. } | Holder::Unit | Holder::Raw | Holder::Length | Holder::Tag | Holder::Trial => target,
    }
}

/// Whether it has `Some` or `None`, and not another enum's variant of that name.
fn names_option_variant(pattern: &Pat) -> bool {
    struct Finder(bool);

    impl VisitMut for Finder {
        fn visit_pat_ident_mut(&mut self, name: &mut PatIdent) {
            self.0 |= name.ident == "None";
            visit_mut::visit_pat_ident_mut(self, name);
        }

        fn visit_path_mut(&mut self, path: &mut Path) {
            let mut names = path.segments.iter().rev().map(|segment| &segment.ident);
            self.0 |= names.next().is_some_and(|variant| variant == "Some" || variant == "None")
                && names.next().is_none_or(|owner| owner == "Option");
        }
    }

    let mut finder = Finder(false);
    finder.visit_pat_mut(&mut pattern.clone());
    finder.0
}

/// Numbers, ranges and constants that a constant can test and that do not name `Self`.
pub(super) fn is_scalar(pattern: &Pat) -> bool {
    match pattern {
        _ if mentions_name(pattern.to_token_stream(), &|name| name == "Self") => false,
        Pat::Or(or) => or.cases.iter().all(is_scalar),
        Pat::Paren(inner) => is_scalar(&inner.pat),
        Pat::Ident(name) => name.subpat.is_none() && !pattern_binds(pattern),
        Pat::Lit(_) => is_text_pattern(pattern).is_none(),
        _ => matches!(pattern, Pat::Range(_) | Pat::Path(_)),
    }
}

/// Whether the pattern has only literals that are bytes, and so is one for a `u8` whatever it was written for.
fn fits_byte(pattern: &Pat) -> bool {
    let is_byte = |bound: &Expr| matches!(bound, Expr::Lit(bound) if is_byte_literal(&bound.lit));
    match pattern {
        Pat::Or(or) => or.cases.iter().all(fits_byte),
        Pat::Paren(inner) => fits_byte(&inner.pat),
        Pat::Lit(literal) => is_byte_literal(&literal.lit),
        Pat::Range(range) => range.start.iter().chain(&range.end).all(|bound| is_byte(bound)),
        _ => false,
    }
}

fn is_byte_literal(literal: &Lit) -> bool {
    match literal {
        Lit::Int(number) => matches!(number.suffix(), "" | "u8") && number.base10_parse::<u8>().is_ok(),
        other => matches!(other, Lit::Byte(_)),
    }
}

/// The type for which a guard is to be constant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Operand {
    /// Operators with a number on an unknown type need not be `const`.
    Unknown,
    /// It is spelled `u8`.
    Byte,
    /// A `u8` stands in for it, so the guard must be one for a `u8` whatever it was written for.
    StandIn,
}

/// Rewrites a guard to a constant expression for a byte or an ASCII `char`. False unless it has only operators,
/// literals and the standard tests of `symbol`.
fn make_constant(expression: &mut Expr, symbol: &Ident, operand: Operand) -> bool {
    let is_symbol = |expression: &Expr| matches!(expression, Expr::Path(name) if name.path.is_ident(symbol));
    let inner = |expression: &mut Expr| make_constant(expression, symbol, operand);
    match expression {
        Expr::Paren(brackets) => inner(&mut brackets.expr),
        Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => inner(&mut not.expr),
        Expr::Binary(binary) => inner(&mut binary.left) && inner(&mut binary.right),
        Expr::Lit(literal) if operand == Operand::StandIn => is_byte_literal(&literal.lit),
        Expr::Lit(ExprLit { lit: Lit::Byte(_) | Lit::Char(_), .. }) => true,
        Expr::Lit(ExprLit { lit: Lit::Int(_), .. }) => operand == Operand::Byte,
        Expr::MethodCall(call) if is_symbol(&call.receiver) => {
            let name = call.method.to_string();
            if operand == Operand::StandIn {
                return name.strip_prefix("is_ascii").is_some_and(|test| BYTE_TESTS.contains(&test));
            }
            let ascii = CHAR_TESTS.iter().find(|(test, _)| name == *test);
            if let Some((_, ascii)) = ascii {
                call.method = Ident::new(ascii, call.method.span());
            }
            (ascii.is_some() || name.starts_with("is_ascii")) && call.args.iter().all(|it| matches!(it, Expr::Lit(_)))
        }
        other => is_symbol(other),
    }
}

impl<'a> Lowering<'a> {
    /// The token that patterns on one symbol make, if constants are enough to test them.
    pub(super) fn symbol_set(&mut self, cases: Vec<Selection<'a>>, target: &Rc<Target>) -> Option<SetId> {
        let mut constant_guard = None;
        if self.header.has_own_symbols() {
            if cases.iter().filter_map(|case| case.guard()).any(|guard| self.names_state(guard)) {
                return None;
            }
        } else if self.is_generic(target) || self.header.is_bit_stream() {
            return None;
        } else if let [Selection::Case(case)] = cases[..]
            && let Some(guard) = &case.guard
        {
            constant_guard = Some(self.constant_guard(&case.pattern, guard, target)?);
        } else if !cases.iter().filter_map(|it| it.case()).all(|case| case.guard.is_none() && is_scalar(&case.pattern))
        {
            return None;
        }
        self.symbol_sets.push(SymbolSet { cases, target: Rc::clone(target), constant_guard });
        Some(SetId(self.symbol_sets.len() - 1))
    }

    pub(super) fn constant_guard(&self, pattern: &Pat, guard: &Expr, target: &Target) -> Option<ConstantGuard> {
        let Pat::Ident(name) = pattern else { return None };
        let subpattern = name.subpat.as_ref().map(|(_, inner)| &**inner);
        if !subpattern.is_none_or(is_scalar) {
            return None;
        }
        let constant_for = |operand| {
            let mut guard = guard.clone();
            make_constant(&mut guard, &name.ident, operand).then_some(guard)
        };
        let is_byte = target.written().is_some_and(|ty| ty.to_token_stream().to_string() == "u8");
        let on_target = constant_for(if is_byte { Operand::Byte } else { Operand::Unknown });
        on_target.map(ConstantGuard::OnTarget).or_else(|| {
            let may_stand_in = self.header.reads_bytes() && subpattern.is_none_or(fits_byte);
            constant_for(Operand::StandIn).filter(|_| may_stand_in).map(ConstantGuard::OnByte)
        })
    }

    fn is_generic(&self, target: &Target) -> bool {
        self.header.is_generic(target.written().or(field_of(target).written()))
    }

    /// Whether an expression needs more than constants.
    fn names_state(&self, expression: &Expr) -> bool {
        let tokens = expression.to_token_stream();
        !mentions(tokens.clone()).is_empty()
            || mentions_name(tokens, &|name| self.header.params.iter().any(|param| param.name == *name))
    }
}
