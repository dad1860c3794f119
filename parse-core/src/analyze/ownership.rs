//! Whether the value of an expression surely borrows nothing, so that an error can keep it as its source.
//!
//! A bound of `'static` cannot be tried: where it does not hold, the user's code no longer compiles. So it is asked
//! only of a value that is made from nothing but owned values and constants.

use syn::{Block, Expr, Ident, Stmt, UnOp};

use crate::model::{Header, Param};

/// Methods whose result holds no reference, whatever they are called on.
const OWNING: &[&str] = &["contains", "count", "is_empty", "len", "parse", "to_string", "to_vec"];

/// Standard methods that take `self` by value, so that the call itself borrows nothing.
const BY_VALUE: &[&str] =
    &["and_then", "into", "map", "map_err", "ok_or", "ok_or_else", "then", "then_some", "try_into"];

/// The names in an expression that stand for owned values.
#[derive(Clone, Copy)]
pub(crate) struct Owned<'a> {
    pub header: &'a Header<'a>,
    /// That of a conversion which takes its value.
    pub argument: Option<&'a Ident>,
}

impl Owned<'_> {
    pub fn holds(self, expression: &Expr) -> bool {
        // A field of a generic item may itself be a reference.
        self.header.generics.params.is_empty() && self.value(expression)
    }

    fn value(self, expression: &Expr) -> bool {
        match expression {
            Expr::Lit(_) | Expr::Cast(_) | Expr::Binary(_) => true,
            Expr::Path(path) => path.path.get_ident().is_none_or(|name| self.name(name)),
            Expr::Field(field) => self.place(&field.base),
            Expr::Index(index) => self.place(&index.expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => self.place(&unary.expr),
            Expr::Unary(unary) => self.value(&unary.expr),
            Expr::Paren(inner) => self.value(&inner.expr),
            Expr::Group(inner) => self.value(&inner.expr),
            Expr::Try(inner) => self.value(&inner.expr),
            Expr::Tuple(tuple) => tuple.elems.iter().all(|it| self.value(it)),
            Expr::Struct(value) => value.rest.is_none() && value.fields.iter().all(|field| self.value(&field.expr)),
            Expr::Call(call) => matches!(*call.func, Expr::Path(_)) && call.args.iter().all(|it| self.value(it)),
            Expr::MethodCall(call) => {
                let name = call.method.to_string();
                let takes_value = BY_VALUE.contains(&&*name) || name.starts_with("checked_");
                OWNING.contains(&&*name)
                    || (takes_value && self.value(&call.receiver) && call.args.iter().all(|it| self.value(it)))
            }
            Expr::Closure(closure) => self.value(&closure.body),
            Expr::Macro(call) => call.mac.path.is_ident("format"),
            Expr::Block(block) => self.block(&block.block),
            Expr::If(choice) => {
                self.block(&choice.then_branch) && choice.else_branch.iter().all(|(_, other)| self.value(other))
            }
            Expr::Match(choice) => choice.arms.iter().all(|arm| self.value(&arm.body)),
            Expr::Return(exit) => exit.expr.iter().all(|it| self.value(it)),
            _ => false,
        }
    }

    fn name(self, name: &Ident) -> bool {
        let is_owned_param = |param: &Param| param.name == *name && !Param::borrows(&param.ty);
        name.to_string().starts_with(char::is_uppercase)
            || self.argument == Some(name)
            || self.header.params.iter().any(is_owned_param)
    }

    /// What is copied out of a field or from behind a hook's argument is owned. A parameter may point to references.
    fn place(self, base: &Expr) -> bool {
        match base {
            Expr::Path(_) => self.header.param(base).is_none_or(|param| !Param::borrows(&param.ty)),
            Expr::Field(field) => self.place(&field.base),
            Expr::Paren(inner) => self.place(&inner.expr),
            _ => false,
        }
    }

    fn block(self, block: &Block) -> bool {
        // A local may shadow a name with a reference, and a `return` may stand anywhere.
        block.stmts.iter().enumerate().all(|(index, statement)| match statement {
            Stmt::Local(local) => local.init.iter().all(|init| self.value(&init.expr)),
            Stmt::Expr(last, None) if index + 1 == block.stmts.len() => self.value(last),
            Stmt::Expr(other, _) => !returns(other) || self.value(other),
            Stmt::Item(_) | Stmt::Macro(_) => true,
        })
    }
}

fn returns(expression: &Expr) -> bool {
    crate::model::mentions_name(quote::ToTokens::to_token_stream(expression), &|name| name == "return")
}
