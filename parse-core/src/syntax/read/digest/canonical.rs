//! One spelling for all the ways of writing the same code.
//!
//! Every expression, pattern and type that has parts gets exactly one pair of parentheses. So the tokens show the
//! shape of the tree, whatever parentheses the user wrote.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, GenericParam, Generics, Ident, Lit, Pat, Stmt, Type};

use super::CRC;
use super::arguments::{self, Argument, Value};
use crate::syntax::read::token::{token, ungrouped};
use crate::syntax::{TokenKind, plain_name};

/// The attributes whose argument is a token.
const TOKEN_ATTRIBUTES: &[&str] =
    &["prefix", "suffix", "literal", "until", "until_including", "separator", "ignoring", "ahead", "not"];
/// The starts of a path that only say where the code stands, or which crate re-exports the standard library.
const ROOTS: &[&str] = &["crate", "$crate", "super", "self", "std", "core", "alloc"];
/// Attributes inside code that are for readers and tools.
const REMARKS: &[&str] = &["doc", "allow", "expect", "warn", "deny", "rustfmt", "inline"];

pub(super) fn arguments(name: &str, arguments: Vec<Argument>, generics: &Generics) -> TokenStream {
    let names = generics.params.iter().filter_map(|param| match param {
        GenericParam::Type(param) => Some(&param.ident),
        GenericParam::Const(param) => Some(&param.ident),
        GenericParam::Lifetime(_) => None,
    });
    let mut canonical = Canonical { numbered: names.map(plain_name).collect() };
    let argument = |mut argument: Argument| {
        let is_token = argument.key.as_ref().map_or(TOKEN_ATTRIBUTES.contains(&name), |key| key == "thru");
        if let Value::Expression(expression) = &mut argument.value {
            unbrace(expression);
            if is_token && let Some(bytes) = token_bytes(expression) {
                argument.value = Value::Tokens(bytes);
            }
        }
        canonical.closure_or_other(argument)
    };
    arguments.into_iter().map(argument).collect()
}

/// `"a"`, `b"a"`, `b'a'` and `'a'` are one token.
fn token_bytes(expression: &Expr) -> Option<TokenStream> {
    match token(expression).ok()?.kind {
        TokenKind::Bytes(bytes) => Some(quote!(bytes #(#bytes)*)),
        TokenKind::Nocase(bytes) => {
            let bytes = bytes.to_ascii_lowercase();
            Some(quote!(nocase #(#bytes)*))
        }
        _ => None,
    }
}

struct Canonical {
    /// The names that count only by their position: generic parameters, and those of an attribute's closure.
    numbered: Vec<String>,
}

impl Canonical {
    /// The parameters of a closure that is the whole argument hide any other use of their names.
    fn closure_or_other(&mut self, argument: Argument) -> TokenStream {
        let outer = self.numbered.len();
        if let Value::Expression(expression) = &argument.value
            && let Expr::Closure(closure) = ungrouped(expression)
        {
            self.numbered.extend(closure.inputs.iter().filter_map(bound_name).filter(|name| name != "cx"));
        }
        let tokens = self.argument(argument);
        self.numbered.truncate(outer);
        tokens
    }

    fn argument(&mut self, Argument { key, value }: Argument) -> TokenStream {
        let value = match value {
            Value::Expression(mut expression) => {
                self.visit_expr_mut(&mut expression);
                expression.into_token_stream()
            }
            Value::Pattern(mut pattern) => {
                self.visit_pat_mut(&mut pattern);
                pattern.into_token_stream()
            }
            Value::Type(mut ty) => {
                self.visit_type_mut(&mut ty);
                ty.into_token_stream()
            }
            Value::Tokens(tokens) => tokens,
        };
        quote!({ #key = #value })
    }

    fn number(&self, name: &mut Ident) {
        let plain = plain_name(name);
        if let Some(index) = self.numbered.iter().position(|other| *other == plain) {
            *name = format_ident!("__{index}");
        }
    }
}

fn bound_name(pattern: &Pat) -> Option<String> {
    match pattern {
        Pat::Ident(name) => Some(plain_name(&name.ident)),
        Pat::Type(typed) => bound_name(&typed.pat),
        Pat::Reference(reference) => bound_name(&reference.pat),
        _ => None,
    }
}

/// Takes off parentheses, and braces that hold one expression and nothing else.
fn unbrace(expression: &mut Expr) {
    loop {
        *expression = match expression {
            Expr::Paren(inner) => (*inner.expr).clone(),
            Expr::Group(inner) => (*inner.expr).clone(),
            Expr::Block(block) if block.label.is_none() => {
                settle_semicolons(&mut block.block);
                let [Stmt::Expr(only, None)] = &block.block.stmts[..] else { return };
                only.clone()
            }
            _ => return,
        };
    }
}

/// A semicolon matters only where it drops the value of a block.
fn settle_semicolons(block: &mut Block) {
    let is_empty = |statement: &Stmt| matches!(statement, Stmt::Expr(Expr::Verbatim(tokens), _) if tokens.is_empty());
    block.stmts.retain(|statement| !is_empty(statement));
    let count = block.stmts.len();
    for (index, statement) in block.stmts.iter_mut().enumerate() {
        if let Stmt::Macro(call) = statement {
            let expression = syn::ExprMacro { attrs: call.attrs.clone(), mac: call.mac.clone() };
            *statement = Stmt::Expr(Expr::Macro(expression), call.semi_token);
        }
        match statement {
            Stmt::Expr(_, semicolon) if index + 1 < count => *semicolon = Some(syn::token::Semi::default()),
            Stmt::Expr(last, semicolon) if has_no_value(last) => *semicolon = None,
            _ => {}
        }
    }
}

fn has_no_value(expression: &Expr) -> bool {
    match expression {
        Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) | Expr::Assign(_) | Expr::ForLoop(_) | Expr::While(_) => {
            true
        }
        Expr::If(choice) => choice.else_branch.is_none(),
        Expr::Binary(binary) => {
            let operator = binary.op.to_token_stream().to_string();
            operator.ends_with('=') && !matches!(&*operator, "==" | "!=" | "<=" | ">=")
        }
        _ => false,
    }
}

impl VisitMut for Canonical {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        unbrace(expression);
        visit_mut::visit_expr_mut(self, expression);
        let is_negative = matches!(expression, Expr::Unary(unary) if matches!(unary.op, syn::UnOp::Neg(_)) && matches!(*unary.expr, Expr::Lit(_)));
        // A negative number may come as one token or as two.
        if !is_negative && !matches!(expression, Expr::Lit(_) | Expr::Path(_)) {
            *expression = Expr::Verbatim(quote!((#expression)));
        }
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        loop {
            *pattern = match pattern {
                Pat::Paren(inner) => (*inner.pat).clone(),
                Pat::Or(or) if or.cases.len() == 1 => or.cases[0].clone(),
                _ => break,
            };
        }
        if let Pat::Or(or) = pattern {
            or.leading_vert = None;
        }
        visit_mut::visit_pat_mut(self, pattern);
        *pattern = match pattern {
            Pat::Lit(_) | Pat::Range(_) => Pat::Verbatim(untyped(pattern.to_token_stream())),
            _ => Pat::Verbatim(quote!((#pattern))),
        };
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        loop {
            *ty = match ty {
                Type::Paren(inner) => (*inner.elem).clone(),
                Type::Group(inner) => (*inner.elem).clone(),
                _ => break,
            };
        }
        if let Type::Reference(reference) = ty {
            reference.lifetime = None;
        }
        visit_mut::visit_type_mut(self, ty);
        *ty = Type::Verbatim(quote!((#ty)));
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        settle_semicolons(block);
        visit_mut::visit_block_mut(self, block);
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        arm.comma = Some(syn::token::Comma::default());
        visit_mut::visit_arm_mut(self, arm);
    }

    fn visit_expr_closure_mut(&mut self, closure: &mut syn::ExprClosure) {
        closure.inputs.pop_punct();
        visit_mut::visit_expr_closure_mut(self, closure);
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        field.colon_token = Some(syn::token::Colon::default());
        visit_mut::visit_field_value_mut(self, field);
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        field.colon_token = Some(syn::token::Colon::default());
        visit_mut::visit_field_pat_mut(self, field);
    }

    fn visit_pat_ident_mut(&mut self, name: &mut syn::PatIdent) {
        self.number(&mut name.ident);
        visit_mut::visit_pat_ident_mut(self, name);
    }

    fn visit_expr_path_mut(&mut self, path: &mut syn::ExprPath) {
        self.qualified(path.qself.as_mut(), &mut path.path);
    }

    fn visit_type_path_mut(&mut self, path: &mut syn::TypePath) {
        self.qualified(path.qself.as_mut(), &mut path.path);
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        self.qualified(None, path);
    }

    fn visit_angle_bracketed_generic_arguments_mut(&mut self, arguments: &mut syn::AngleBracketedGenericArguments) {
        arguments.colon2_token = None;
        for argument in &mut arguments.args {
            if let syn::GenericArgument::Lifetime(lifetime) = argument {
                *lifetime = syn::Lifetime::new("'_", Span::call_site());
            }
        }
        visit_mut::visit_angle_bracketed_generic_arguments_mut(self, arguments);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let repeat = proc_macro2::Group::new(Delimiter::Bracket, call.tokens.clone());
        if let Some(arguments) = arguments::of_macro(call) {
            call.tokens = arguments.into_iter().map(|argument| self.argument(argument)).collect();
        } else if let Ok(repeat) = syn::parse2(repeat.into_token_stream()) {
            call.tokens = self.argument(Argument { key: None, value: Value::Expression(repeat) });
        }
        call.delimiter = syn::MacroDelimiter::Paren(syn::token::Paren::default());
        drop_roots(&mut call.path);
    }

    /// An item in a hook is left as it is written. Its names are its own.
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

impl Canonical {
    fn qualified(&mut self, owner: Option<&mut syn::QSelf>, path: &mut syn::Path) {
        if let Some(owner) = owner {
            self.visit_type_mut(&mut owner.ty);
        } else {
            if let Some(first) = path.segments.first_mut() {
                self.number(&mut first.ident);
            }
            drop_roots(path);
        }
        visit_mut::visit_path_mut(self, path);
    }
}

fn drop_roots(path: &mut syn::Path) {
    let modules = path.segments.iter().take(path.segments.len().saturating_sub(1));
    let roots = modules.take_while(|segment| ROOTS.iter().any(|root| segment.ident == root)).count();
    path.leading_colon = None;
    path.segments = path.segments.iter().skip(roots).cloned().collect();
}

/// In a pattern a number has the type of what is matched, so `b'a'`, `97_u8` and `97` are the same.
fn untyped(tokens: TokenStream) -> TokenStream {
    let untyped = |token: TokenTree| {
        let TokenTree::Literal(literal) = &token else { return token };
        match Lit::new(literal.clone()) {
            Lit::Byte(byte) => proc_macro2::Literal::u8_unsuffixed(byte.value()).into(),
            Lit::Int(number) => syn::LitInt::new(number.base10_digits(), number.span()).token().into(),
            _ => token,
        }
    };
    tokens.into_iter().map(untyped).collect()
}

pub(super) fn digest(tokens: TokenStream) -> u64 {
    let mut words = Vec::new();
    spell(tokens, &mut words);
    let mut digest = CRC.digest();
    for word in words {
        digest.update(&(word.len() as u64).to_le_bytes());
        digest.update(&word);
    }
    digest.finalize()
}

/// Goes by tokens, since their printed spacing differs between compilers.
fn spell(tokens: TokenStream, words: &mut Vec<Vec<u8>>) {
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => (b"(", b")"),
                    Delimiter::Brace => (b"{", b"}"),
                    Delimiter::Bracket => (b"[", b"]"),
                    Delimiter::None => {
                        spell(group.stream(), words);
                        continue;
                    }
                };
                words.push(open.into());
                spell(group.stream(), words);
                words.push(close.into());
            }
            TokenTree::Punct(mark) => {
                let closes = |next: &TokenTree| matches!(next, TokenTree::Punct(next) if next.as_char() == '>');
                let is_trailing_comma = mark.as_char() == ',' && tokens.peek().is_none_or(closes);
                let is_remark = mark.as_char() == '#' && tokens.next_if(is_remark).is_some();
                if !is_trailing_comma && !is_remark {
                    words.push(mark.as_char().to_string().into());
                }
            }
            TokenTree::Ident(name) => words.push(name.to_string().trim_start_matches("r#").into()),
            TokenTree::Literal(literal) => spell_literal(literal, words),
        }
    }
}

fn is_remark(token: &TokenTree) -> bool {
    let TokenTree::Group(group) = token else { return false };
    let Some(TokenTree::Ident(name)) = group.stream().into_iter().next() else { return false };
    group.delimiter() == Delimiter::Bracket && REMARKS.iter().any(|remark| name == remark)
}

/// A literal goes by its value, after a mark for its kind.
fn spell_literal(literal: proc_macro2::Literal, words: &mut Vec<Vec<u8>>) {
    let mut number = |digits: &str, suffix: &str| {
        if digits.starts_with('-') {
            words.push(b"-".into());
        }
        format!("{}{suffix}", digits.trim_start_matches('-')).into_bytes()
    };
    let word = match Lit::new(literal) {
        Lit::Str(text) => [b"\"", text.value().as_bytes()].concat(),
        Lit::ByteStr(bytes) => [&b"b\""[..], &bytes.value()].concat(),
        Lit::CStr(text) => [b"c\"", text.value().as_bytes()].concat(),
        Lit::Char(character) => format!("'{}", character.value()).into_bytes(),
        Lit::Byte(byte) => number(&byte.value().to_string(), "u8"),
        Lit::Int(integer) => number(integer.base10_digits(), integer.suffix()),
        Lit::Float(float) => {
            let value: f64 = float.base10_parse().unwrap_or_default();
            let sign = if value.is_sign_negative() { "-" } else { "" };
            number(&format!("{sign}0.{:x}.", value.abs().to_bits()), float.suffix())
        }
        other => other.to_token_stream().to_string().into_bytes(),
    };
    words.push(word);
}
