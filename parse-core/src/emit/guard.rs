//! Guards that a constant can run, so that `#[matches(byte if byte.is_ascii_digit())]` is a token.

use syn::{Expr, ExprLit, Ident, Lit, UnOp};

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

/// The guard as a constant expression for a byte or an ASCII `char`, if it has only operators, literals and the
/// standard tests of `symbol`. Operators on an unknown type need not be `const`, so numbers need `is_byte`.
pub(super) fn on_ascii(guard: &Expr, symbol: &Ident, is_byte: bool) -> Option<Expr> {
    let mut guard = guard.clone();
    make_constant(&mut guard, symbol, is_byte).then_some(guard)
}

fn make_constant(expression: &mut Expr, symbol: &Ident, is_byte: bool) -> bool {
    let is_symbol = |expression: &Expr| matches!(expression, Expr::Path(name) if name.path.is_ident(symbol));
    let inner = |expression: &mut Expr| make_constant(expression, symbol, is_byte);
    match expression {
        Expr::Paren(brackets) => inner(&mut brackets.expr),
        Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => inner(&mut not.expr),
        Expr::Binary(binary) => inner(&mut binary.left) && inner(&mut binary.right),
        Expr::Lit(ExprLit { lit: Lit::Byte(_) | Lit::Char(_), .. }) => true,
        Expr::Lit(ExprLit { lit: Lit::Int(_), .. }) => is_byte,
        Expr::MethodCall(call) if is_symbol(&call.receiver) => {
            let ascii = CHAR_TESTS.iter().find(|(name, _)| call.method == name);
            if let Some((_, ascii)) = ascii {
                call.method = Ident::new(ascii, call.method.span());
            }
            (ascii.is_some() || call.method.to_string().starts_with("is_ascii"))
                && call.args.iter().all(|argument| matches!(argument, Expr::Lit(_)))
        }
        other => is_symbol(other),
    }
}
