//! A size or count as a linear function of one field.

use quote::ToTokens;
use syn::{BinOp, Expr, Member, UnOp};

use crate::model::{Mention, Variant, mentions};

/// A field, or a part of one, as in `self.header.count`.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Place {
    /// Its index in the variant.
    pub field: usize,
    pub path: Vec<Member>,
}

pub(crate) enum Linear<'e> {
    Unknown,
    Known(&'e Expr),
    /// A method of the runtime's `Wide`, and its operands.
    Operation(&'static str, Vec<Linear<'e>>),
}

pub(crate) fn unwrapped(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => unwrapped(&inner.expr),
        Expr::Group(inner) => unwrapped(&inner.expr),
        _ => expression,
    }
}

impl Place {
    pub fn of(expression: &Expr, variant: &Variant<'_>) -> Option<Self> {
        let Expr::Field(access) = unwrapped(expression) else { return None };
        if matches!(unwrapped(&access.base), Expr::Path(base) if base.path.is_ident("self")) {
            let label = access.member.to_token_stream().to_string();
            return Some(Self { field: variant.position(label.trim_start_matches("r#"))?, path: Vec::new() });
        }
        let mut place = Self::of(&access.base, variant)?;
        place.path.push(access.member.clone());
        Some(place)
    }
}

/// The operation at the top of an expression, if that can be linear. A conversion is an operation with no name.
fn operation(expression: &Expr) -> Option<(&'static str, Vec<&Expr>)> {
    Some(match unwrapped(expression) {
        Expr::Binary(binary) => {
            let name = match binary.op {
                BinOp::Add(_) => "plus",
                BinOp::Sub(_) => "minus",
                BinOp::Mul(_) => "times",
                BinOp::Shl(_) => "left",
                _ => return None,
            };
            (name, vec![&binary.left, &binary.right])
        }
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => ("negated", vec![&unary.expr]),
        Expr::Cast(cast) => ("", vec![&cast.expr]),
        Expr::Try(question) => return operation(&question.expr),
        Expr::Call(call) if call.args.len() == 1 => {
            let Expr::Path(function) = &*call.func else { return None };
            let name = &function.path.segments.last()?.ident;
            (name == "from" || name == "try_from").then(|| ("", vec![&call.args[0]]))?
        }
        Expr::MethodCall(call) => {
            let name = match (&*call.method.to_string(), call.args.len()) {
                ("into" | "get", 0) => "",
                ("checked_add", 1) => "plus",
                ("checked_sub" | "saturating_sub", 1) => "minus",
                ("checked_mul", 1) => "times",
                _ => return None,
            };
            (name, std::iter::once(&*call.receiver).chain(&call.args).collect())
        }
        _ => return None,
    })
}

/// Of a size that is either a constant, as for "the rest", or something else, that other.
pub(crate) fn usual_branch(size: &Expr) -> &Expr {
    fn value(block: &syn::Block) -> Option<&Expr> {
        if let [syn::Stmt::Expr(value, None)] = &block.stmts[..] { Some(value) } else { None }
    }

    let branches = match unwrapped(size) {
        Expr::If(choice) => match choice.else_branch.as_ref().map(|(_, other)| &**other) {
            Some(Expr::Block(other)) => value(&choice.then_branch).zip(value(&other.block)),
            _ => None,
        },
        Expr::MethodCall(call) => match (&*call.method.to_string(), call.args.first(), call.args.get(1)) {
            ("unwrap_or", Some(other), None) => Some((&*call.receiver, other)),
            ("map_or", Some(other), Some(Expr::Path(function))) => {
                let converts = function.path.segments.last().is_some_and(|last| last.ident == "from");
                converts.then_some((&*call.receiver, other))
            }
            _ => None,
        },
        _ => None,
    };
    let is_constant = |branch: &Expr| mentions(branch.to_token_stream()).is_empty();
    match branches {
        Some((usual, other) | (other, usual)) if is_constant(other) && !is_constant(usual) => usual,
        _ => size,
    }
}

/// The places that stand in its arithmetic.
pub(crate) fn terms(expression: &Expr, variant: &Variant<'_>) -> Vec<Place> {
    let mut places = Vec::new();
    let operands = operation(expression).into_iter().flat_map(|(_, operands)| operands);
    for place in operands.flat_map(|operand| terms(operand, variant)).chain(Place::of(expression, variant)) {
        if !places.contains(&place) {
            places.push(place);
        }
    }
    places
}

/// Whether the expression may depend on the place.
fn depends(expression: &Expr, unknown: &Place, variant: &Variant<'_>) -> bool {
    struct Finder<'f, 'v>(&'f Place, &'f Variant<'v>, bool);

    impl syn::visit_mut::VisitMut for Finder<'_, '_> {
        fn visit_expr_mut(&mut self, expression: &mut Expr) {
            let Self(unknown, variant, _) = *self;
            if let Some(place) = Place::of(expression, variant) {
                self.2 |= place.field == unknown.field && place.path.iter().zip(&unknown.path).all(|(a, b)| a == b);
            } else if let Expr::Macro(call) = expression {
                let label = &variant.fields[unknown.field].label;
                let names = |mention: &Mention| matches!(mention, Mention::Field { name, .. } if name == label);
                self.2 |= mentions(call.mac.tokens.clone()).iter().any(names);
            } else {
                syn::visit_mut::visit_expr_mut(self, expression);
            }
        }
    }

    let mut finder = Finder(unknown, variant, false);
    syn::visit_mut::VisitMut::visit_expr_mut(&mut finder, &mut expression.clone());
    finder.2
}

impl<'e> Linear<'e> {
    /// `None` if the expression is not linear in `unknown`.
    pub fn of(expression: &'e Expr, unknown: &Place, variant: &Variant<'_>) -> Option<Self> {
        if Place::of(expression, variant).as_ref() == Some(unknown) {
            return Some(Self::Unknown);
        }
        if !depends(expression, unknown, variant) {
            return Some(Self::Known(expression));
        }
        let (name, operands) = operation(expression)?;
        let mut operands: Vec<_> =
            operands.into_iter().map(|it| Self::of(it, unknown, variant)).collect::<Option<_>>()?;
        match (name, &operands[..]) {
            ("", _) => operands.pop(),
            ("times", [Self::Known(_), _]) | (_, [_, Self::Known(_)]) | ("plus" | "minus" | "negated", _) => {
                Some(Self::Operation(name, operands))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::operation;

    #[test]
    fn only_what_can_be_linear_is_an_operation() {
        let name = |source: &str| operation(&syn::parse_str(source).unwrap()).map(|(name, _)| name);
        assert_eq!(name("(self.len - 4)"), Some("minus"));
        assert_eq!(name("self.len.checked_sub(4)?"), Some("minus"));
        assert_eq!(name("usize::from(self.len)"), Some(""));
        for source in ["self.len / 2", "self.len & 7", "self.data.len()", "size(self.len)"] {
            assert_eq!(name(source), None, "{source}");
        }
    }
}
