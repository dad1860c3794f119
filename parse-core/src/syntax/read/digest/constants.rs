//! Finds the constants that attributes name, so that generated code can add their values to the fingerprint.
//!
//! A constant is a path that ends in a name in capitals. Generated code names it again outside its expression, and
//! that must compile. So a name that may be local is left out. So is a `Type::NAME` whose `Type` may have arguments
//! that only the expression around it gives, as in `NonZero::MIN`.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, DeriveInput, Expr, ExprPath, Fields, Ident, Pat, Type};

use super::arguments::{self, Argument, Value};
use crate::syntax::{integer_width, plain_name, ungrouped};

/// The attributes that take an integer of any type, and so give no constant its type.
const AMOUNTS: &[&str] = &["size", "max_size", "count", "skip", "align_to", "parse_at", "seek", "scan", "discriminant"];
/// The macros whose arguments are known to be evaluated where they stand.
const PLAIN_MACROS: &[&str] = &["matches", "vec", "assert", "assert_eq", "assert_ne", "format"];

pub(crate) struct Constant {
    pub path: ExprPath,
    /// Its type, where the code around it gives that.
    pub ty: Option<Type>,
}

/// What is known of the types around an attribute.
pub(super) struct Surroundings<'a> {
    pub item: &'a DeriveInput,
    /// The fields of `self`.
    pub fields: &'a Fields,
    /// The type that the attribute's pattern is matched against.
    pub matched: Option<&'a Type>,
}

#[derive(Default)]
pub(super) struct Constants {
    found: Vec<Constant>,
    /// The names that a parameter or a pattern binds anywhere in the item.
    bound: Vec<String>,
}

impl Constants {
    pub fn gather(&mut self, attribute: &str, arguments: &[Argument], surroundings: &Surroundings<'_>) {
        if attribute == "params" {
            self.bound.extend(arguments.iter().filter_map(|parameter| parameter.key.clone()));
        }
        let mut finder = Finder {
            attribute,
            surroundings,
            found: Vec::new(),
            in_patterns: Vec::new(),
            bound: &mut self.bound,
            is_doubtful: false,
        };
        for argument in arguments {
            match &argument.value {
                Value::Expression(amount) if AMOUNTS.contains(&attribute) => finder.amount(amount),
                Value::Pattern(pattern) => finder.alternatives(pattern),
                _ => {}
            }
            finder.argument(argument);
        }
        let Finder { mut found, in_patterns, is_doubtful, .. } = finder;
        if is_doubtful {
            return;
        }
        // A name in both a pattern and an expression may be a binding.
        let (bindings, constants): (Vec<_>, Vec<_>) =
            in_patterns.into_iter().partition(|name| found.iter().any(|constant| constant.path.path.is_ident(name)));
        found.retain(|constant| !bindings.iter().any(|name| constant.path.path.is_ident(name)));
        self.found.extend(found);
        self.found.extend(constants.iter().map(|name| Constant { path: syn::parse_quote!(#name), ty: None }));
    }

    pub fn finish(mut self) -> Vec<Constant> {
        self.found.retain(|constant| !self.bound.iter().any(|name| constant.path.path.is_ident(name)));
        self.found
    }
}

/// Looks through one attribute.
struct Finder<'a> {
    attribute: &'a str,
    surroundings: &'a Surroundings<'a>,
    found: Vec<Constant>,
    /// The single names that patterns have.
    in_patterns: Vec<Ident>,
    bound: &'a mut Vec<String>,
    /// The code has items or a `#[cfg]` of its own, so its names may mean nothing outside it.
    is_doubtful: bool,
}

fn is_in_capitals(name: &Ident) -> bool {
    let name = plain_name(name);
    name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase)
}

fn is_constant(path: &ExprPath) -> bool {
    path.path.segments.last().is_some_and(|last| is_in_capitals(&last.ident))
}

fn bare(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => bare(&inner.expr),
        Expr::Group(inner) => bare(&inner.expr),
        other => other,
    }
}

fn last_name(ty: &Type) -> Option<&Ident> {
    let Type::Path(path) = ungrouped(ty) else { return None };
    path.path.segments.last().map(|last| &last.ident)
}

fn is_integer(ty: &Type) -> bool {
    last_name(ty).map(plain_name).is_some_and(|name| name == "usize" || integer_width(&name).is_some())
}

/// The name of the type or module that a path's last name is in.
fn owner(path: &ExprPath) -> Option<&Ident> {
    match &path.qself {
        Some(qualified) => last_name(&qualified.ty),
        None => path.path.segments.iter().nth_back(1).map(|segment| &segment.ident),
    }
}

impl Finder<'_> {
    /// Whether the path means the same with no code around it.
    fn stands_alone(&self, path: &ExprPath) -> bool {
        let Some(owner) = owner(path) else { return path.qself.is_none() };
        let is_parameter = self.surroundings.item.generics.type_params().any(|param| param.ident == *owner);
        is_parameter || owner == "Self" || !plain_name(owner).starts_with(char::is_uppercase)
    }

    /// Takes a `Type::NAME` that is known to need nothing from the code around it but `ty`.
    fn associated(&mut self, expression: &Expr, ty: Option<&Type>) {
        if let Expr::Path(path) = bare(expression)
            && is_constant(path)
            && !self.stands_alone(path)
        {
            self.found.push(Constant { path: path.clone(), ty: ty.cloned() });
        }
    }

    fn amount(&mut self, amount: &Expr) {
        match bare(amount) {
            Expr::Binary(binary) => {
                self.amount(&binary.left);
                self.amount(&binary.right);
            }
            Expr::Range(range) => range.start.iter().chain(&range.end).for_each(|end| self.amount(end)),
            other => self.associated(other, None),
        }
    }

    /// What stands at the top of a pattern has the type that is matched.
    fn alternatives(&mut self, pattern: &Pat) {
        let Some(matched) = self.surroundings.matched else { return };
        match pattern {
            Pat::Or(or) => or.cases.iter().for_each(|case| self.alternatives(case)),
            Pat::Paren(inner) => self.alternatives(&inner.pat),
            Pat::Ident(name) => name.subpat.iter().for_each(|(_, inner)| self.alternatives(inner)),
            Pat::Path(path) if is_integer(matched) || owner(path) == last_name(matched) => {
                self.associated(&Expr::Path(path.clone()), Some(matched));
            }
            Pat::Range(range) if is_integer(matched) => {
                range.start.iter().chain(&range.end).for_each(|end| self.associated(end, Some(matched)));
            }
            _ => {}
        }
    }

    /// The type of a `self.field` that is an integer.
    fn integer_field(&self, expression: &Expr) -> Option<Type> {
        let Expr::Field(access) = bare(expression) else { return None };
        let is_own = matches!(bare(&access.base), Expr::Path(base) if base.path.is_ident("self"));
        let fields = self.surroundings.fields;
        let (field, _) = fields.iter().zip(fields.members()).find(|(_, member)| *member == access.member)?;
        (is_own && is_integer(&field.ty)).then(|| field.ty.clone())
    }

    fn argument(&mut self, argument: &Argument) {
        match &argument.value {
            Value::Expression(expression) => self.visit_expr_mut(&mut expression.clone()),
            Value::Pattern(pattern) => self.visit_pat_mut(&mut pattern.clone()),
            Value::Type(_) | Value::Tokens(_) => {}
        }
    }

    /// No name in a pattern that cannot fail is a constant.
    fn bind(&mut self, pattern: TokenStream) {
        for token in pattern {
            match token {
                TokenTree::Group(group) => self.bind(group.stream()),
                TokenTree::Ident(name) => self.bound.push(name.to_string()),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }

    fn bind_untyped(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Type(typed) => self.bind(typed.pat.to_token_stream()),
            _ => self.bind(pattern.to_token_stream()),
        }
    }
}

impl VisitMut for Finder<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        match &*expression {
            // A mutable static can be read only in there.
            Expr::Unsafe(_) => return,
            Expr::Call(call) if matches!(bare(&call.func), Expr::Path(_)) => {
                return call.args.iter().for_each(|argument| self.visit_expr_mut(&mut argument.clone()));
            }
            Expr::Closure(closure) => closure.inputs.iter().for_each(|input| self.bind_untyped(input)),
            Expr::ForLoop(repetition) => self.bind_untyped(&repetition.pat),
            Expr::Cast(cast) => self.associated(&cast.expr, None),
            Expr::Binary(binary) => {
                let compares = matches!(
                    binary.op,
                    BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_)
                );
                // In an amount, the two sides of a mask may have different types.
                let masks = matches!(binary.op, BinOp::BitAnd(_)) && matches!(self.attribute, "when" | "requires");
                for (side, other) in [(&binary.left, &binary.right), (&binary.right, &binary.left)] {
                    if let Some(ty) = self.integer_field(other).filter(|_| compares || masks) {
                        self.associated(side, Some(&ty));
                    }
                }
            }
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expression);
    }

    fn visit_expr_path_mut(&mut self, path: &mut ExprPath) {
        if is_constant(path) && self.stands_alone(path) {
            self.found.push(Constant { path: path.clone(), ty: None });
        }
    }

    fn visit_pat_ident_mut(&mut self, name: &mut syn::PatIdent) {
        if name.subpat.is_some() || name.by_ref.is_some() || name.mutability.is_some() {
            self.bound.push(name.ident.to_string());
        } else if is_in_capitals(&name.ident) {
            self.in_patterns.push(name.ident.clone());
        }
        visit_mut::visit_pat_ident_mut(self, name);
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        if local.init.as_ref().is_none_or(|init| init.diverge.is_none()) {
            self.bind_untyped(&local.pat);
        }
        visit_mut::visit_local_mut(self, local);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        if PLAIN_MACROS.iter().any(|name| call.path.is_ident(name)) {
            arguments::of_macro(call).iter().flatten().for_each(|argument| self.argument(argument));
        }
    }

    fn visit_attribute_mut(&mut self, attribute: &mut syn::Attribute) {
        self.is_doubtful |= attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr");
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {
        self.is_doubtful = true;
    }
}
