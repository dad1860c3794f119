//! The syntax of a TOKEN.

use quote::ToTokens;
use syn::parse::{Parse, ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Error, Expr, Lit, LitStr, Result, UnOp};

use super::arguments::one_of;
use crate::syntax::{At, Regex, Token, TokenKind, integer_width};

pub(super) fn ungrouped(expression: &Expr) -> &Expr {
    match expression {
        Expr::Group(group) => ungrouped(&group.expr),
        _ => expression,
    }
}

pub(super) fn token(expression: &Expr) -> Result<Token> {
    let mut span = expression.span();
    let mut spelling = None;
    let kind = match ungrouped(expression) {
        Expr::Lit(literal) => self::literal(&literal.lit, false)?,
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => match ungrouped(&unary.expr) {
            Expr::Lit(literal) => self::literal(&literal.lit, true)?,
            _ => TokenKind::Pattern,
        },
        Expr::Path(path) if path.path.is_ident("end") => TokenKind::End,
        Expr::Path(_) => TokenKind::Constant,
        Expr::Call(call) => match ungrouped(&call.func) {
            Expr::Path(name) if name.path.is_ident("regex") => {
                let Regex(regex) = Regex::parse.parse2(call.args.to_token_stream()).map_err(|error| {
                    let (span, fault) = match call.args.first() {
                        Some(_) => (error.span(), error.to_string()),
                        None => (span, "the pattern is missing".to_owned()),
                    };
                    Error::new(span, format!("{fault}: write `regex(\"[0-9]+\")` or `regex(\"…\", shortest)`"))
                })?;
                span = regex.span;
                spelling = regex.spelling;
                regex.kind
            }
            Expr::Path(name) if name.path.is_ident("exactly") => match call.args.first() {
                Some(bytes) if call.args.len() == 1 => TokenKind::Exactly(Box::new(bytes.clone())),
                _ => return Err(Error::new(span, "this takes one expression: write `exactly(&self.name)`")),
            },
            Expr::Path(name) if name.path.is_ident("nocase") => match call.args.first().map(token).transpose()? {
                Some(Token { kind: TokenKind::Bytes(bytes), .. }) if call.args.len() == 1 => TokenKind::Nocase(bytes),
                _ => return Err(Error::new(span, "this takes one string: write `nocase(\"host\")`")),
            },
            _ => TokenKind::Pattern,
        },
        _ => TokenKind::Pattern,
    };
    Ok(Token { kind, source: expression.to_token_stream(), spelling, span })
}

fn literal(literal: &Lit, negative: bool) -> Result<TokenKind> {
    Ok(match literal {
        Lit::Int(number) => {
            let value: i128 = number.base10_parse()?;
            TokenKind::Number { value: if negative { -value } else { value }, width: integer_width(number.suffix()) }
        }
        _ if negative => TokenKind::Pattern,
        Lit::Str(text) => TokenKind::Bytes(text.value().into_bytes()),
        Lit::ByteStr(bytes) => TokenKind::Bytes(bytes.value()),
        Lit::Byte(byte) => TokenKind::Bytes(vec![byte.value()]),
        Lit::Char(character) => TokenKind::Bytes(character.value().to_string().into_bytes()),
        _ => TokenKind::Pattern,
    })
}

/// What follows the `encode` of a regex.
fn spelling(input: ParseStream<'_>) -> Result<At<Vec<u8>>> {
    input.parse::<syn::Token![=]>()?;
    let text: Lit = input.parse()?;
    match literal(&text, false)? {
        TokenKind::Bytes(value) => Ok(At { value, span: text.span() }),
        _ => Err(Error::new(text.span(), "this is no text: write `encode = \"…\"` or `encode = b\"…\"`")),
    }
}

impl Parse for Token {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        token(&input.parse()?)
    }
}

impl Parse for Regex {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let pattern: LitStr = input.parse()?;
        let mut shortest = false;
        let mut spelling = None;
        while input.parse::<Option<syn::Token![,]>>()?.is_some() && !input.is_empty() {
            let name: syn::Ident = input.parse()?;
            let is_repeated = match one_of(&name, &["shortest", "encode"])? {
                "shortest" => std::mem::replace(&mut shortest, true),
                _ => spelling.replace(self::spelling(input)?).is_some(),
            };
            if is_repeated {
                return Err(Error::new(name.span(), format!("`{name}` is given twice")));
            }
        }
        let kind = TokenKind::Regex { pattern: pattern.value(), shortest };
        Ok(Self(Token { kind, source: quote::quote!(regex(#pattern)), spelling, span: pattern.span() }))
    }
}
