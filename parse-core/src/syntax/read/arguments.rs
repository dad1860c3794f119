//! The syntax of each attribute's arguments.

use darling::FromMeta;
use quote::ToTokens;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Block, Error, Expr, Ident, Lit, LitInt, Meta, Pat, RangeLimits, Result, Stmt, Token, Type};

use super::catalog;
use super::token::{token, ungrouped};
use crate::syntax::{
    Anchor, Args, At, BitOrder, Bits, Case, Catch, Choice, Conversion, Count, Flag, Guard, Hook, NO_TYPE, Offset,
    Order, Param, Params, Radix, Requirement, Scan, Size, TokenKind, Until, Var, When, is_trait,
};

/// A bare attribute is read as one with no arguments.
impl<T: Parse> FromMeta for At<T> {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let span = meta.path().span();
        let arguments = |input: ParseStream<'_>| {
            let value = input.parse()?;
            input.parse::<Option<Token![,]>>()?;
            if input.is_empty() { Ok(value) } else { Err(input.error("unexpected argument")) }
        };
        let value = match meta {
            Meta::List(list) if !list.tokens.is_empty() => list.parse_args_with(arguments),
            Meta::NameValue(pair) => Err(Error::new(pair.eq_token.span, "the arguments go in parentheses")),
            _ => arguments
                .parse2(proc_macro2::TokenStream::new())
                .map_err(|_| Error::new(span, "an argument is missing")),
        };
        value.map(|value| Self { value, span }).map_err(|error| {
            if error.to_string().contains(": write ") {
                return error.into();
            }
            let usage = meta.path().get_ident().and_then(catalog::find).map_or("", |entry| entry.usage);
            Error::new(error.span(), format!("{error}: write {usage}")).into()
        })
    }
}

/// Takes a `name =` if one comes next. It must be one of `names`.
pub(super) fn key(input: ParseStream<'_>, names: &[&'static str]) -> Result<Option<&'static str>> {
    if !(input.peek(<Ident as syn::ext::IdentExt>::peek_any) && input.peek2(Token![=]) && !input.peek2(Token![==])) {
        return Ok(None);
    }
    let name = input.call(<Ident as syn::ext::IdentExt>::parse_any)?;
    input.parse::<Token![=]>()?;
    one_of(&name, names).map(Some)
}

pub(super) fn one_of(name: &Ident, names: &[&'static str]) -> Result<&'static str> {
    names.iter().copied().find(|known| name == known).ok_or_else(|| {
        let error = darling::Error::unknown_value_with_alts(&name.to_string(), names).to_string();
        let hint = error.find("Did you mean").map_or_else(String::new, |at| format!(" (d{})", &error[at + 1..]));
        Error::new(name.span(), format!("unknown argument `{name}`{hint}"))
    })
}

pub(super) fn word(expression: &Expr) -> Option<String> {
    let Expr::Path(path) = ungrouped(expression) else { return None };
    path.path.get_ident().map(ToString::to_string)
}

/// A `, name = value` that may follow.
pub(super) fn named<T: Parse>(input: ParseStream<'_>, name: &'static str) -> Result<Option<T>> {
    if input.parse::<Option<Token![,]>>()?.is_none() || input.is_empty() {
        return Ok(None);
    }
    key(input, &[name])?.ok_or_else(|| input.error(format!("expected `{name} = …`")))?;
    input.parse().map(Some)
}

/// A type in an attribute. Where the derive writes it out, a bare trait would not even parse.
pub(super) fn concrete(ty: Type) -> Result<Type> {
    if is_trait(&ty) { Err(Error::new_spanned(ty, NO_TYPE)) } else { Ok(ty) }
}

impl Parse for Flag {
    fn parse(_: ParseStream<'_>) -> Result<Self> {
        Ok(Self)
    }
}

impl Parse for Order {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let expression = input.parse()?;
        Ok(match word(&expression).as_deref() {
            Some("big") => Self::Big,
            Some("little") => Self::Little,
            Some("native") => Self::Native,
            _ if matches!(expression, Expr::Lit(_)) => {
                return Err(Error::new(expression.span(), "this is no byte order"));
            }
            _ => Self::Chosen(Box::new(expression)),
        })
    }
}

impl Parse for Size {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if key(input, &["prefix"])?.is_some() {
            return input.parse().map(Self::Prefix);
        }
        match input.parse()? {
            Expr::Lit(text) if matches!(text.lit, Lit::Str(_)) => {
                Err(Error::new(text.span(), "an expression takes no quotes"))
            }
            expression => Ok(Self::Of(expression)),
        }
    }
}

impl Parse for Count {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let size = input.parse()?;
        if let Size::Of(expression) = &size
            && let Expr::Range(range) = ungrouped(expression)
        {
            let inclusive = matches!(range.limits, RangeLimits::Closed(_));
            return Ok(Self::Range { least: range.start.clone(), most: range.end.clone(), inclusive });
        }
        Ok(Self::Exactly(size))
    }
}

impl Parse for Until {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let expression: Expr = input.parse()?;
        if let Expr::Closure(closure) = ungrouped(&expression) {
            return Ok(Self::Element(Hook::Closure(Box::new(closure.clone()))));
        }
        let token = token(&expression)?;
        let is_local = word(&expression).is_some_and(|name| !name.starts_with(char::is_uppercase));
        Ok(match token.kind {
            TokenKind::Pattern => Self::Delimiter(expression),
            TokenKind::Constant if is_local => Self::Delimiter(expression),
            _ => Self::Token(token),
        })
    }
}

impl Parse for Case {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { pattern, guard })
    }
}

impl Parse for Radix {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let literal: LitInt = input.parse()?;
        let radix = literal.base10_parse().ok().filter(|radix| (2..=36).contains(radix));
        radix.map(Self).ok_or_else(|| Error::new(literal.span(), "there is no such radix"))
    }
}

impl Parse for Bits {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let number = |input: ParseStream<'_>| input.parse::<LitInt>()?.base10_parse::<u16>().map(u32::from);
        let (span, first) = (input.span(), number(input)?);
        if !input.peek(Token![..]) {
            return Ok(Self::Number(first));
        }
        let inclusive = matches!(input.parse()?, RangeLimits::Closed(_));
        let last = number(input)?.checked_sub(u32::from(!inclusive)).filter(|&last| last >= first);
        last.map(|last| Self::Range(first, last)).ok_or_else(|| Error::new(span, "the range is empty, and must rise"))
    }
}

impl Parse for BitOrder {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(if one_of(&input.parse()?, &["msb0", "lsb0"])? == "msb0" { Self::Msb0 } else { Self::Lsb0 })
    }
}

impl Parse for Conversion {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if key(input, &["from"])?.is_some() {
            return Ok(Self { raw: concrete(input.parse()?)?, function: None });
        }
        let expression: Expr = input.parse()?;
        let Expr::Closure(closure) = ungrouped(&expression) else {
            return Err(Error::new(expression.span(), "this does not say what type to parse"));
        };
        match closure.inputs.first() {
            Some(Pat::Type(typed)) if closure.inputs.len() == 1 => Ok(Self {
                raw: concrete((*typed.ty).clone())?,
                function: Some(Hook::Closure(Box::new(closure.clone()))),
            }),
            other => {
                let span = other.map_or(closure.span(), Spanned::span);
                Err(Error::new(span, "the closure needs one argument, with the type to parse"))
            }
        }
    }
}

impl Parse for Requirement {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let condition = input.parse()?;
        let has_message = input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty();
        let message = has_message.then(|| input.parse()).transpose()?;
        let has_arguments = input.parse::<Option<Token![,]>>()?.is_some();
        let arguments = if has_arguments { input.parse_terminated(Expr::parse, Token![,])? } else { Punctuated::new() };
        Ok(Self { condition, message, arguments: arguments.into_iter().collect() })
    }
}

impl Parse for When {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Self { condition: input.parse()?, otherwise: named(input, "otherwise")? })
    }
}

impl Parse for Var {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        (!input.is_empty()).then(|| input.parse()).transpose().map(Self)
    }
}

impl Parse for Params {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let param = |input: ParseStream<'_>| {
            let name = input.parse()?;
            input.parse::<Token![:]>()?;
            Ok(Param { name, ty: concrete(input.parse()?)? })
        };
        let params = Punctuated::<_, Token![,]>::parse_terminated_with(input, param)?;
        if params.is_empty() {
            Err(input.error("expected a parameter"))
        } else {
            Ok(Self(params.into_iter().collect()))
        }
    }
}

impl Parse for Args {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let args = input.parse_terminated(Expr::parse, Token![,])?;
        if args.is_empty() { Err(input.error("expected an argument")) } else { Ok(Self(args.into_iter().collect())) }
    }
}

impl Parse for Choice {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if let Some(key) = key(input, &["tag", "selector"])? {
            return if key == "tag" {
                input.parse().map(Self::Tag)
            } else {
                concrete(input.parse()?).map(Self::Selector)
            };
        }
        Ok(match one_of(&input.parse()?, &["lookahead", "first", "longest", "any"])? {
            "lookahead" => Self::Lookahead,
            "first" => Self::First,
            "longest" => Self::Longest,
            _ => Self::Any,
        })
    }
}

impl Parse for Guard {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if key(input, &["unit"])?.is_some() {
            concrete(input.parse()?).map(Self::Unit)
        } else {
            input.parse().map(Self::Token)
        }
    }
}

impl Parse for Scan {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Self { back: key(input, &["back"])?.map(|_| input.parse()).transpose()? })
    }
}

impl Parse for Catch {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut catch = Self::default();
        while let (span, Some(key)) = (input.span(), key(input, &["kind", "thru"])?) {
            let repeated = match key {
                "kind" => catch.kind.replace(Pat::parse_multi_with_leading_vert(input)?).is_some(),
                _ => catch.thru.replace(input.parse()?).is_some(),
            };
            if repeated {
                return Err(Error::new(span, format!("`{key}` is given twice")));
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(catch)
    }
}

impl Parse for Hook {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let statements = Block::parse_within(input)?;
        if let [Stmt::Expr(expression, None)] = statements.as_slice()
            && let Expr::Closure(closure) = ungrouped(expression)
        {
            return match closure.inputs.iter().nth(1) {
                Some(second) => {
                    Err(Error::new(second.span(), "a hook has at most one argument, and names `self` and `cx` freely"))
                }
                None => Ok(Self::Closure(Box::new(closure.clone()))),
            };
        }
        if statements.is_empty() { Err(input.error("expected code")) } else { Ok(Self::Statements(statements)) }
    }
}

impl ToTokens for Hook {
    fn to_tokens(&self, tokens: &mut proc_macro2::TokenStream) {
        match self {
            Self::Closure(closure) => closure.to_tokens(tokens),
            Self::Statements(statements) => statements.iter().for_each(|statement| statement.to_tokens(tokens)),
        }
    }
}

impl Parse for Offset {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let anchor = match key(input, &["from_origin", "from_end"])? {
            None => Anchor::Start,
            Some("from_origin") => Anchor::Origin,
            Some(_) => Anchor::End,
        };
        let distance = input.parse()?;
        let within = if anchor == Anchor::Start { named(input, "within")? } else { None };
        Ok(Self { anchor, distance, within })
    }
}
