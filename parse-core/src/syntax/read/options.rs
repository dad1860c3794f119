//! The arguments of the attributes that take several optional ones.

use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident, Meta, Result, Token};

use super::arguments::{concrete, one_of, word};
use crate::syntax::{At, Charset, Checksum, Each, Number, Rest, Size, StreamForm, Synchronize, Window};

/// Reads each `name` or `name = value` that is left, of which `read` takes the value.
fn options(
    input: ParseStream<'_>,
    names: &[&'static str],
    mut read: impl FnMut(&'static str, ParseStream<'_>) -> Result<()>,
) -> Result<()> {
    let mut seen = Vec::new();
    loop {
        input.parse::<Option<Token![,]>>()?;
        if input.is_empty() {
            return Ok(());
        }
        let name = input.call(Ident::parse_any).map_err(|error| Error::new(error.span(), "unexpected argument"))?;
        let known = one_of(&name, names)?;
        if seen.contains(&known) {
            return Err(Error::new(name.span(), format!("`{known}` is given twice")));
        }
        seen.push(known);
        read(known, input)?;
    }
}

fn value<T: Parse>(input: ParseStream<'_>) -> Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

impl Parse for Number {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let ty = concrete(input.parse()?)?;
        let ahead = input.fork();
        let next = ahead.parse::<Token![,]>().and_then(|_| ahead.parse::<Ident>());
        let Some(name) = next.ok().filter(|name| name == "bits" || name == "golomb") else {
            return Ok(Self { ty, form: None });
        };
        input.parse::<Token![,]>()?;
        input.parse::<Ident>()?;
        let form = if name == "bits" { StreamForm::Bits(value(input)?) } else { StreamForm::Golomb };
        Ok(Self { ty, form: Some(At { value: form, span: name.span() }) })
    }
}

impl Parse for Window {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut window = Self { size: input.parse()?, rest: Rest::Refused, is_inclusive: false };
        options(input, &["padded", "zero_extend", "inclusive"], |name, input| {
            let span = input.span();
            match (name, &window.rest) {
                ("inclusive", _) if matches!(window.size, Size::Prefix(_)) => window.is_inclusive = true,
                ("inclusive", _) => return Err(Error::new(span, "only a `prefix =` can count its own bytes")),
                ("padded", Rest::Refused) => {
                    window.rest = Rest::Padded(input.peek(Token![=]).then(|| value(input)).transpose()?);
                }
                (_, Rest::Refused) => window.rest = Rest::ZeroExtended,
                _ => return Err(Error::new(span, "a window is either `padded` or has `zero_extend`")),
            }
            Ok(())
        })?;
        Ok(window)
    }
}

impl Parse for Checksum {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut sum = Self { algorithm: input.parse()?, from: None, to: None, first: None, then: None, unless: None };
        let field = |input: ParseStream<'_>| {
            input.parse::<Token![=]>()?;
            if input.parse::<Option<Token![self]>>()?.is_some() {
                input.parse::<Token![.]>()?;
            }
            input.parse()
        };
        options(input, &["from", "to", "first", "then", "unless"], |name, input| {
            match name {
                "from" => sum.from = Some(field(input)?),
                "to" => sum.to = Some(field(input)?),
                "first" => sum.first = Some(value(input)?),
                "then" => sum.then = Some(value(input)?),
                _ => sum.unless = Some(value(input)?),
            }
            Ok(())
        })?;
        Ok(sum)
    }
}

impl Parse for Synchronize {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut search = Self::default();
        options(input, &["after", "within"], |name, input| {
            if name == "after" {
                search.after = Some(value(input)?);
            } else {
                search.within = Some(value(input)?);
            }
            Ok(())
        })?;
        Ok(search)
    }
}

impl Parse for Each {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let written: Vec<_> = input.parse_terminated(Meta::parse, Token![,])?.into_iter().collect();
        if written.is_empty() {
            return Err(input.error("expected an attribute"));
        }
        Ok(Self { written, attributes: Box::default() })
    }
}

impl Parse for Charset {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let expression: Expr = input.parse()?;
        Ok(match word(&expression).as_deref() {
            Some("latin1") => Self::Latin1,
            Some("utf16") => Self::Utf16,
            Some("lossy") => Self::Lossy,
            _ if matches!(expression, Expr::Lit(_)) => return Err(Error::new(expression.span(), "this is no charset")),
            _ => Self::Encoding(Box::new(expression)),
        })
    }
}
