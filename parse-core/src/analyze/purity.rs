//! Whether an expression may be evaluated twice without anyone being able to tell.
//!
//! A macro cannot see into a function, so only those whose names the standard library gives a meaning count as pure,
//! with constructors and operators. The answer only picks the direct reader or the resumable machine.

use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Macro, Path, Token};

/// Functions and methods that only compute.
const PURE: &[&str] = &[
    "abs",
    "abs_diff",
    "all",
    "and_then",
    "any",
    "as_bytes",
    "as_ref",
    "as_slice",
    "as_str",
    "bytes",
    "ceil",
    "chars",
    "clamp",
    "cloned",
    "contains",
    "copied",
    "count",
    "count_ones",
    "count_zeros",
    "div_ceil",
    "div_euclid",
    "ends_with",
    "eq_ignore_ascii_case",
    "filter",
    "first",
    "floor",
    "fold",
    "from",
    "from_be",
    "from_be_bytes",
    "from_bits",
    "from_le",
    "from_le_bytes",
    "from_micros",
    "from_millis",
    "from_nanos",
    "from_secs",
    "from_u32",
    "get",
    "ilog2",
    "into",
    "is_empty",
    "is_finite",
    "is_multiple_of",
    "is_nan",
    "is_none",
    "is_none_or",
    "is_power_of_two",
    "is_some",
    "is_some_and",
    "iter",
    "last",
    "leading_zeros",
    "len",
    "map",
    "map_or",
    "max",
    "min",
    "next_multiple_of",
    "ok",
    "ok_or",
    "pow",
    "powi",
    "rem_euclid",
    "reverse_bits",
    "rotate_left",
    "rotate_right",
    "round",
    "signum",
    "size_of",
    "starts_with",
    "sum",
    "swap_bytes",
    "then_some",
    "to_be_bytes",
    "to_bits",
    "to_le_bytes",
    "trailing_zeros",
    "try_from",
    "try_into",
    "unsigned_abs",
    "unwrap_or",
    "unwrap_or_default",
];

/// The starts of the names of whole families of them.
const PURE_FAMILIES: &[&str] = &["cast_", "checked_", "is_ascii", "saturating_", "to_ascii_", "wrapping_"];

fn is_pure_name(name: &str) -> bool {
    PURE.contains(&name) || PURE_FAMILIES.iter().any(|family| name.starts_with(family))
}

pub(crate) fn is_pure_function(path: &Path) -> bool {
    path.segments.last().is_some_and(|last| {
        let name = last.ident.to_string();
        let is_constructor = name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
        is_constructor || is_pure_name(&name)
    })
}

pub(crate) fn is_pure(expression: &Expr) -> bool {
    let mut judge = Judge { is_pure: true };
    judge.visit_expr_mut(&mut expression.clone());
    judge.is_pure
}

struct Judge {
    is_pure: bool,
}

fn assigns(operator: BinOp) -> bool {
    matches!(
        operator,
        BinOp::AddAssign(_)
            | BinOp::SubAssign(_)
            | BinOp::MulAssign(_)
            | BinOp::DivAssign(_)
            | BinOp::RemAssign(_)
            | BinOp::BitXorAssign(_)
            | BinOp::BitAndAssign(_)
            | BinOp::BitOrAssign(_)
            | BinOp::ShlAssign(_)
            | BinOp::ShrAssign(_)
    )
}

/// A function that is handed to a method, such as `map`, runs too.
fn may_be_impure_function(argument: &Expr) -> bool {
    matches!(argument, Expr::Path(name) if !is_pure_function(&name.path))
}

impl VisitMut for Judge {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        self.is_pure &= match &*expression {
            Expr::Call(call) => matches!(&*call.func, Expr::Path(name) if is_pure_function(&name.path)),
            Expr::MethodCall(call) => {
                let name = call.method.to_string();
                let takes_function = matches!(
                    &*name,
                    "all" | "and_then" | "any" | "filter" | "fold" | "is_none_or" | "is_some_and" | "map" | "map_or"
                );
                let is_on_cx = matches!(&*call.receiver, Expr::Path(receiver) if receiver.path.is_ident("cx"));
                (is_pure_name(&name) || (is_on_cx && name == "remaining"))
                    && !(takes_function && call.args.last().is_some_and(may_be_impure_function))
            }
            Expr::Binary(binary) => !assigns(binary.op),
            Expr::Reference(reference) => reference.mutability.is_none(),
            Expr::Assign(_) | Expr::Unsafe(_) | Expr::ForLoop(_) | Expr::Verbatim(_) => false,
            _ => true,
        };
        visit_mut::visit_expr_mut(self, expression);
    }

    fn visit_pat_ident_mut(&mut self, name: &mut syn::PatIdent) {
        self.is_pure &= name.mutability.is_none();
        visit_mut::visit_pat_ident_mut(self, name);
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        // The pattern of a `matches!` with no guard reads as an expression.
        match call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
            Ok(mut arguments) if call.path.is_ident("matches") => {
                arguments.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            }
            _ => self.is_pure = false,
        }
    }
}

#[cfg(test)]
mod tests {
    fn is_pure(source: &str) -> bool {
        super::is_pure(&syn::parse_str(source).unwrap())
    }

    #[test]
    fn arithmetic_constructors_and_standard_functions_are_pure() {
        for source in [
            "self.len - 2",
            "cx.remaining() >= Some(2)",
            "Celsius(f32::from(raw) / 10.0)",
            "self.len.checked_sub(4)?",
            "matches!(self.kind, 1 | 2)",
            "self.name.iter().all(u8::is_ascii_graphic)",
            "{ let half = self.len / 2; half + 1 }",
        ] {
            assert!(is_pure(source), "{source}");
        }
    }

    #[test]
    fn whatever_may_run_other_code_or_change_something_is_not() {
        for source in [
            "lookup(self.kind)",
            "CALLS.fetch_add(1, Relaxed)",
            "HANDLER(raw)",
            "self.kind.map(note)",
            "self.items.iter().all(|item| note(item))",
            "{ self.seen += 1; true }",
            "{ println!(\"seen\"); true }",
            "matches!(next(), 1)",
            "&mut self.table",
        ] {
            assert!(!is_pure(source), "{source}");
        }
    }
}
