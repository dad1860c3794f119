//! Rewrites the arithmetic of a size, count or offset, so that it is checked.

use proc_macro2::Span;
use quote::{ToTokens, format_ident};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprCall, ExprMethodCall, Lit, Stmt};

/// The same arithmetic on `Wide`, which cannot overflow, through brackets, branches and the usual methods.
pub(super) fn widen(expression: &Expr) -> Expr {
    let operand = |expression: &Expr| widen(expression).into_token_stream();
    let widen_block = |block: &mut syn::Block| {
        if let Some(Stmt::Expr(last, None)) = block.stmts.last_mut() {
            *last = widen(last);
        }
    };
    let mut copy = expression.clone();
    match &mut copy {
        Expr::Paren(inner) => return widen(&inner.expr),
        Expr::Group(inner) => return widen(&inner.expr),
        Expr::Cast(cast) if is_arithmetic(&cast.expr) && is_roomy(&cast.ty) => return widen(&cast.expr),
        Expr::Call(call) if is_widening(call) => return widen(&call.args[0]),
        Expr::MethodCall(call) if is_checked(call) => {
            let (method, operands) = (&call.method, [&*call.receiver].into_iter().chain(&call.args).map(operand));
            return syn::parse_quote_spanned!(method.span().resolved_at(Span::mixed_site())=> __rt::Wide::#method(#(#operands),*));
        }
        Expr::Binary(binary) if operator(binary.op).is_some() => {
            let (left, right, span) = (operand(&binary.left), operand(&binary.right), binary.op.span());
            let method = format_ident!("{}", operator(binary.op).unwrap_or_default());
            return syn::parse_quote_spanned!(span.resolved_at(Span::mixed_site())=> __rt::Wide::#method(#left, #right));
        }
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) if number.suffix().is_empty() => {
            return Expr::Verbatim(code!(__rt::Wide(__rt::Some(#number))));
        }
        Expr::Block(block) if block.label.is_none() => widen_block(&mut block.block),
        Expr::Match(choice) => choice.arms.iter_mut().for_each(|arm| *arm.body = widen(&arm.body)),
        Expr::If(syn::ExprIf { then_branch, else_branch: Some((_, otherwise)), .. }) => {
            widen_block(then_branch);
            **otherwise = widen(otherwise);
        }
        Expr::Return(_) | Expr::Macro(_) if diverges(expression) => {}
        _ => {
            return syn::parse_quote_spanned!(expression.span().resolved_at(Span::mixed_site())=> __rt::Integer::wide(&(#expression)));
        }
    }
    copy
}

fn diverges(expression: &Expr) -> bool {
    let Expr::Macro(call) = expression else { return true };
    ["unreachable", "panic"].iter().any(|name| call.mac.path.is_ident(name))
}

fn is_arithmetic(expression: &Expr) -> bool {
    match expression {
        Expr::Paren(inner) => is_arithmetic(&inner.expr),
        Expr::Binary(binary) => operator(binary.op).is_some(),
        Expr::MethodCall(call) => is_checked(call),
        _ => false,
    }
}

/// A cast to such a type is there to please the type checker, and not to drop bits.
fn is_roomy(ty: &impl ToTokens) -> bool {
    ["usize", "u64", "u32"].contains(&&*ty.to_token_stream().to_string())
}

/// Such as `usize::from(self.len - 4)`.
fn is_widening(call: &ExprCall) -> bool {
    let Expr::Path(function) = &*call.func else { return false };
    let segments: Vec<_> = function.path.segments.iter().collect();
    matches!(segments[..], [ty, name] if is_roomy(ty) && name.ident == "from")
        && call.args.len() == 1
        && is_arithmetic(&call.args[0])
}

/// A method that `Wide` has. Those that cannot overflow by themselves may be another type's, so they count only
/// beside arithmetic.
fn is_checked(call: &ExprMethodCall) -> bool {
    match (&*call.method.to_string(), call.args.len()) {
        ("pow" | "div_ceil" | "next_multiple_of", 1) => true,
        ("min" | "max" | "saturating_sub", 1) | ("clamp", 2) => {
            is_arithmetic(&call.receiver) || call.args.iter().any(is_arithmetic)
        }
        _ => false,
    }
}

fn operator(operator: BinOp) -> Option<&'static str> {
    Some(match operator {
        BinOp::Add(_) => "plus",
        BinOp::Sub(_) => "minus",
        BinOp::Mul(_) => "times",
        BinOp::Div(_) => "over",
        BinOp::Rem(_) => "modulo",
        BinOp::Shl(_) => "left",
        BinOp::Shr(_) => "right",
        BinOp::BitAnd(_) => "and",
        BinOp::BitOr(_) => "or",
        BinOp::BitXor(_) => "xor",
        _ => return None,
    })
}
