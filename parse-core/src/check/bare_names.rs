//! A field that is named without `self.`, as binrw and deku do.

use proc_macro2::TokenStream;
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Ident, PatIdent};

use crate::Errors;
use crate::syntax::{Unit, Variant, mentions_name, plain_name};

/// Reports each name in `code` that nothing there binds, and that a field of the variant has.
pub(super) fn report(unit: &Unit, variant: &Variant, code: TokenStream, errors: &mut Errors) {
    let is_field = |name: &Ident| variant.position(&plain_name(name)).is_some();
    if !mentions_name(code.clone(), &is_field) {
        return;
    }
    let Ok(mut statements) = Block::parse_within.parse2(code) else { return };
    let mut names = Names::default();
    for statement in &mut statements {
        names.visit_stmt_mut(statement);
    }
    let cases = variant.fields.iter().filter_map(|field| field.attributes.matches.as_ref());
    for case in cases.chain(&variant.attributes.case) {
        names.visit_pat_mut(&mut case.pattern.clone());
    }
    names.bound.extend(unit.params().iter().map(|param| param.name.clone()));
    for name in names.used.iter().filter(|name| is_field(name) && !names.bound.contains(name)) {
        errors.on(name, format!("a field is named through `self`: write `self.{name}`"));
    }
}

#[derive(Default)]
struct Names {
    /// As values. Where a function may stand, a name is not counted, since one may be called as a field is.
    used: Vec<Ident>,
    bound: Vec<Ident>,
}

impl VisitMut for Names {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let is_name = |expression: &Expr| matches!(expression, Expr::Path(_));
        match expression {
            Expr::Path(path) => {
                self.used.extend(
                    path.path.get_ident().filter(|it| !it.to_string().starts_with(char::is_uppercase)).cloned(),
                );
            }
            Expr::Call(call) => call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument)),
            Expr::MethodCall(call) => {
                self.visit_expr_mut(&mut call.receiver);
                call.args.iter_mut().filter(|it| !is_name(it)).for_each(|argument| self.visit_expr_mut(argument));
            }
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }

    fn visit_pat_ident_mut(&mut self, name: &mut PatIdent) {
        self.bound.push(name.ident.clone());
        visit_mut::visit_pat_ident_mut(self, name);
    }
}
