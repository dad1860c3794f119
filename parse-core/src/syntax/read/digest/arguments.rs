//! The arguments of any attribute as Rust syntax, with no regard to what they are for.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Block, Expr, ExprBlock, Ident, Meta, Pat, Result, Stmt, Token, Type};

use crate::syntax::plain_name;
use crate::syntax::read::token::ungrouped;

/// The keys whose value is a type. Most types would parse as an expression too.
const TYPE_KEYS: &[&str] = &["prefix", "from", "tag", "selector", "unit", "type", "context", "symbol"];

pub(super) struct Argument {
    /// The `name` of `name = value`, or of a parameter. A guard has `if`.
    pub key: Option<String>,
    pub value: Value,
}

pub(super) enum Value {
    Expression(Expr),
    Pattern(Pat),
    Type(Type),
    /// What is none of these.
    Tokens(TokenStream),
}

impl Argument {
    /// Its key, or the word that it is.
    pub fn name(&self) -> String {
        match (&self.key, &self.value) {
            (Some(key), _) => key.clone(),
            (None, Value::Expression(word)) => word.to_token_stream().to_string(),
            (None, _) => String::new(),
        }
    }

    /// The type that it is, or that it takes as a closure.
    pub fn named_type(&self) -> Option<&Type> {
        match &self.value {
            Value::Type(ty) => Some(ty),
            Value::Expression(expression) => {
                let Expr::Closure(closure) = ungrouped(expression) else { return None };
                let Pat::Type(typed) = closure.inputs.first()? else { return None };
                Some(&typed.ty)
            }
            Value::Pattern(_) | Value::Tokens(_) => None,
        }
    }
}

pub(super) fn read(name: &str, attribute: &Attribute) -> Vec<Argument> {
    of_meta(name, &attribute.meta)
}

/// The attributes in `#[each(…)]`, each as a key with no value and then its own arguments.
fn of_each(list: &syn::MetaList) -> Option<Vec<Argument>> {
    let mut inner: Vec<_> =
        list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()?.into_iter().collect();
    let name = |meta: &Meta| meta.path().to_token_stream().to_string();
    inner.sort_by_key(name);
    let heading = |meta: &Meta| Argument { key: Some(name(meta)), value: Value::Tokens(TokenStream::new()) };
    Some(inner.iter().flat_map(|meta| std::iter::once(heading(meta)).chain(of_meta(&name(meta), meta))).collect())
}

fn of_meta(name: &str, meta: &Meta) -> Vec<Argument> {
    let Meta::List(list) = meta else { return Vec::new() };
    if name == "each" {
        return of_each(list).unwrap_or_default();
    }
    let is_hook = name.starts_with("on_") || matches!(name, "hook" | "foreach" | "chunked" | "tap");
    let hook = is_hook.then(|| statements.parse2(list.tokens.clone()).ok()).flatten();
    let arguments =
        hook.or_else(|| (|input: ParseStream<'_>| self::list(name, input)).parse2(list.tokens.clone()).ok());
    arguments.unwrap_or_else(|| vec![Argument { key: None, value: Value::Tokens(list.tokens.clone()) }])
}

/// The arguments of a macro that takes expressions, or of `matches!`.
pub(super) fn of_macro(call: &syn::Macro) -> Option<Vec<Argument>> {
    let is_matches = call.path.segments.last().is_some_and(|last| last.ident == "matches");
    let arguments = |input: ParseStream<'_>| {
        if !is_matches {
            return list("", input);
        }
        let mut arguments = vec![Argument { key: None, value: Value::Expression(input.parse()?) }];
        input.parse::<Token![,]>()?;
        arguments.extend(list("matches", input)?);
        Ok(arguments)
    };
    arguments.parse2(call.tokens.clone()).ok()
}

fn statements(input: ParseStream<'_>) -> Result<Vec<Argument>> {
    let stmts = Block::parse_within(input)?;
    let code = if let [Stmt::Expr(only, None)] = &stmts[..] {
        only.clone()
    } else {
        let block = Block { brace_token: syn::token::Brace::default(), stmts };
        Expr::Block(ExprBlock { attrs: Vec::new(), label: None, block })
    };
    Ok(vec![Argument { key: None, value: Value::Expression(code) }])
}

fn list(name: &str, input: ParseStream<'_>) -> Result<Vec<Argument>> {
    let mut arguments = Vec::new();
    while !input.is_empty() {
        let key = key(name, input)?;
        let value = value(name, key.as_deref(), input)?;
        arguments.push(Argument { key, value });
        if input.parse::<Option<Token![if]>>()?.is_some() {
            arguments.push(Argument { key: Some("if".to_owned()), value: Value::Expression(input.parse()?) });
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    if matches!(name, "catch" | "checksum" | "synchronize") {
        arguments.sort_by_key(Argument::name);
    }
    Ok(arguments)
}

fn key(name: &str, input: ParseStream<'_>) -> Result<Option<String>> {
    let is_assigned = input.peek(Ident::peek_any) && input.peek2(Token![=]) && !input.peek2(Token![==]);
    if name != "params" && !is_assigned {
        return Ok(None);
    }
    let key = input.call(Ident::parse_any)?;
    input.parse::<proc_macro2::Punct>()?;
    Ok(Some(plain_name(&key)))
}

fn value(name: &str, key: Option<&str>, input: ParseStream<'_>) -> Result<Value> {
    let is_macro = name.is_empty();
    if matches!(name, "params" | "bitfield")
        || (!is_macro && name != "checksum" && key.is_some_and(|key| TYPE_KEYS.contains(&key)))
    {
        input.parse().map(Value::Type)
    } else if matches!((name, key), ("matches" | "case", None) | ("catch", Some("kind"))) {
        Pat::parse_multi_with_leading_vert(input).map(Value::Pattern)
    } else {
        input.parse().map(Value::Expression)
    }
}
