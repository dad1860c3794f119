//! The least and the most that an expression for a size or a count may be.

use proc_macro2::TokenStream;
use syn::{BinOp, Expr, ExprLit, Lit};

use super::Sizer;

pub(super) fn any_number() -> TokenStream {
    code!((0, __rt::UNBOUNDED))
}

fn operator(operator: BinOp) -> Option<char> {
    Some(match operator {
        BinOp::Add(_) => '+',
        BinOp::Sub(_) => '-',
        BinOp::Mul(_) => '*',
        BinOp::Div(_) => '/',
        BinOp::Rem(_) => '%',
        BinOp::BitAnd(_) => '&',
        BinOp::Shl(_) => '<',
        BinOp::Shr(_) => '>',
        _ => return None,
    })
}

impl Sizer<'_> {
    /// A constant `(u64, u64)`: the least and the most that a size or count may be.
    pub(super) fn range(self, expression: &Expr) -> TokenStream {
        self.known_range(expression).unwrap_or_else(any_number)
    }

    fn known_range(self, expression: &Expr) -> Option<TokenStream> {
        match expression {
            Expr::Lit(ExprLit { lit: Lit::Int(value), .. }) => {
                let value = value.base10_parse::<u64>().ok()?;
                Some(code!((#value, #value)))
            }
            Expr::Paren(inner) => self.known_range(&inner.expr),
            Expr::Group(inner) => self.known_range(&inner.expr),
            Expr::Path(path) => {
                let name = path.path.segments.last()?.ident.to_string();
                let is_constant =
                    !name.contains(char::is_lowercase) && self.generator.header.param(expression).is_none();
                is_constant.then(|| code!((__rt::Known(#path).size(), __rt::Known(#path).size())))
            }
            Expr::Field(_) => self.field_range(expression),
            // A narrower type may cut a constant, and cannot raise the most that an unsigned field is.
            Expr::Cast(cast) => self.field_range(&cast.expr),
            Expr::Call(call) if call.args.len() == 1 => {
                let Expr::Path(function) = &*call.func else { return None };
                let names: Vec<_> = function.path.segments.iter().map(|segment| segment.ident.to_string()).collect();
                let widens = matches!(&names[..], [ty, from] if from == "from" && ["u16", "u32", "u64", "usize"].contains(&&**ty));
                widens.then(|| self.known_range(&call.args[0]))?
            }
            Expr::Binary(binary) => {
                let operator = operator(binary.op)?;
                let [left, right] = [&binary.left, &binary.right].map(|side| self.range(side));
                Some(code!(__rt::combined(#left, #operator, #right)))
            }
            _ => None,
        }
    }

    /// That of `self.name`, if it is an unsigned integer.
    fn field_range(self, expression: &Expr) -> Option<TokenStream> {
        let Expr::Field(field) = expression else { return None };
        matches!(&*field.base, Expr::Path(base) if base.path.is_ident("self")).then_some(())?;
        let target = &self.variant?.fields.iter().find(|declared| *declared.name == field.member)?.target;
        let width = target.integer_width().filter(|width| target.is_unsigned() && *width < 8)?;
        let most = (1_u64 << (8 * width)) - 1;
        Some(code!((0, #most)))
    }
}
