//! Whether the value of an expression surely borrows nothing, so that an error can keep it as its source.
//!
//! A bound of `'static` cannot be tried: where it does not hold, the user's code no longer compiles. So it is asked
//! only of a value that is made from nothing but owned values and constants, or where a function's signature shows it.

use syn::{Block, Expr, Ident, Pat, Stmt, UnOp};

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
    /// Whether the error that the expression may give is owned.
    pub fn holds(self, expression: &Expr) -> bool {
        self.has_owned_fields() && self.error(expression)
    }

    /// A field of a generic item may itself be a reference.
    pub fn has_owned_fields(self) -> bool {
        self.header.generics.params.is_empty()
    }

    /// The function, if the expression only calls that with a reference to a field, or with a closure's `argument`.
    pub fn called<'e>(self, expression: &'e mut Expr, argument: Option<&Ident>) -> Option<&'e mut Expr> {
        match expression {
            Expr::Block(block) => match &mut block.block.stmts[..] {
                [Stmt::Expr(only, None)] => self.called(only, argument),
                _ => None,
            },
            Expr::Call(call) if call.args.len() == 1 && self.is_function(&call.func) => {
                let is_lent = match &call.args[0] {
                    Expr::Reference(reference) => is_in_self(&reference.expr),
                    Expr::Path(name) => argument.is_some_and(|argument| name.path.is_ident(argument)),
                    _ => false,
                };
                is_lent.then_some(&mut call.func)
            }
            _ => None,
        }
    }

    /// Whether it names a function, and no constructor, static or parameter.
    pub fn is_function(self, expression: &Expr) -> bool {
        let Expr::Path(path) = expression else { return false };
        let name = path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
        name.starts_with(char::is_lowercase) && self.header.param(expression).is_none()
    }

    fn error(self, expression: &Expr) -> bool {
        let Expr::MethodCall(call) = expression else { return self.value(expression) };
        let is_owned = match (&*call.method.to_string(), call.args.first()) {
            ("map", _) => self.error(&call.receiver),
            ("ok_or", Some(error)) => self.value(error),
            ("map_err" | "ok_or_else", Some(Expr::Closure(closure))) => {
                closure.inputs.iter().all(|input| matches!(input, Pat::Wild(_))) && self.value(&closure.body)
            }
            _ => false,
        };
        is_owned || self.value(expression)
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

fn is_in_self(place: &Expr) -> bool {
    match place {
        Expr::Path(name) => name.path.is_ident("self"),
        Expr::Field(field) => is_in_self(&field.base),
        _ => false,
    }
}

fn returns(expression: &Expr) -> bool {
    crate::model::mentions_name(quote::ToTokens::to_token_stream(expression), &|name| name == "return")
}
