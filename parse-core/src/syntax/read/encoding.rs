//! The arguments of `#[encode(…)]`, and where each may stand.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Fields, Ident, Result, Stmt, Token};

use super::arguments::one_of;
use super::token::ungrouped;
use crate::Errors;
use crate::syntax::{At, Attributes, Choice, Encoding, Encodings, Hook, Inverse, Source, Unit, VariantEncoding};

const WITH_VALUE: &[&str] = &["with", "try_with", "value", "bytes", "case", "end", "width"];
const BARE: &[&str] = &["stored", "skip", "never", "upper"];
/// At most one of each of these may be given.
const RIVALS: &[&[&str]] = &[&["with", "try_with"], &["value", "bytes", "stored", "skip"], &["case", "never"]];

struct Argument {
    name: &'static str,
    span: Span,
    value: Option<Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Item,
    Variant,
    Field,
}

pub(crate) fn encodings(item: &DeriveInput, unit: &Unit, errors: &mut Errors) -> Encodings {
    let written: Vec<(&[Attribute], &Fields)> = match &item.data {
        Data::Struct(data) => vec![(&[], &data.fields)],
        Data::Enum(data) => data.variants.iter().map(|variant| (&variant.attrs[..], &variant.fields)).collect(),
        Data::Union(_) => Vec::new(),
    };
    let mut variants = Vec::new();
    for ((attributes, fields), variant) in written.into_iter().zip(&unit.variants) {
        let own = arguments(attributes, Place::Variant, &variant.attributes, unit, errors);
        let fields = fields
            .iter()
            .zip(&variant.fields)
            .map(|(written, field)| encoding(arguments(&written.attrs, Place::Field, &field.attributes, unit, errors)));
        variants.push(VariantEncoding {
            fields: fields.collect(),
            is_refused: own.iter().any(|argument| argument.name == "never"),
            case: own.into_iter().find_map(|argument| argument.value),
        });
    }
    Encodings { item: encoding(arguments(&item.attrs, Place::Item, &unit.attributes, unit, errors)), variants }
}

fn arguments(all: &[Attribute], place: Place, beside: &Attributes, unit: &Unit, errors: &mut Errors) -> Vec<Argument> {
    let mut taken: Vec<Argument> = Vec::new();
    for attribute in all.iter().filter(|attribute| attribute.path().is_ident("encode")) {
        let list = attribute.parse_args_with(|input: ParseStream<'_>| input.parse_terminated(argument, Token![,]));
        for argument in list.map_err(|error| errors.0.push(error.into())).into_iter().flatten() {
            let name = argument.name;
            let rivals = RIVALS.iter().copied().find(|names| names.contains(&name)).unwrap_or(&[]);
            if let Some(other) = taken.iter().find(|other| other.name == name || rivals.contains(&other.name)) {
                errors.at(argument.span, format!("`{}` is given already: remove one", other.name));
            } else if let Some(home) = home(name, place, beside, unit) {
                errors.at(argument.span, format!("`{name}` has no effect here: it belongs on {home}"));
            } else {
                taken.push(argument);
            }
        }
    }
    taken
}

fn argument(input: ParseStream<'_>) -> Result<Argument> {
    let ident: Ident = input.parse()?;
    let span = ident.span();
    let name = one_of(&ident, &[WITH_VALUE, BARE].concat())?;
    match (WITH_VALUE.contains(&name), input.parse::<Option<Token![=]>>()?) {
        (true, Some(_)) => Ok(Argument { name, span, value: Some(input.parse()?) }),
        (true, None) => Err(Error::new(span, format!("`{name}` needs a value: write `{name} = …`"))),
        (false, Some(_)) => Err(Error::new(span, format!("`{name}` takes no value: write it alone"))),
        (false, None) => Ok(Argument { name, span, value: None }),
    }
}

/// Where an argument belongs, if not here.
fn home(name: &str, place: Place, beside: &Attributes, unit: &Unit) -> Option<&'static str> {
    let is_parsed = !unit.is_converted() && unit.settings.own.is_none();
    let has_cases = matches!(unit.choice, Some(Choice::Tag(_) | Choice::Selector(_)));
    let (fits, home) = match name {
        "with" | "try_with" => (
            beside.and_inner().any(|it| it.conversion().is_some()),
            "a field or item with `#[convert]` or `#[try_convert]`",
        ),
        "upper" | "width" => (beside.and_inner().any(|it| it.has_any(&["radix"])), "a field with `#[radix]`"),
        "end" => {
            let ends = beside.and_inner().any(|it| matches!(it.last_element(), Some((_, false))));
            (ends, "a repetition with `#[until(|item| …)]`")
        }
        "case" => (place == Place::Variant && is_parsed && has_cases, "a variant of an enum with a tag or a selector"),
        "bytes" => {
            let is_whole = !beside.has_any(&["bits", "var"]);
            (place == Place::Field && is_parsed && is_whole, "a field that reads whole bytes")
        }
        "never" => (place == Place::Variant && is_parsed, "a variant that is parsed"),
        _ => (place == Place::Field && is_parsed, "a field that is parsed"),
    };
    (!fits).then_some(home)
}

fn encoding(arguments: Vec<Argument>) -> Encoding {
    let mut encoding = Encoding::default();
    for Argument { name, span, value } in arguments {
        match (name, value) {
            ("with" | "try_with", Some(function)) => {
                let function = match ungrouped(&function) {
                    Expr::Closure(closure) => Hook::Closure(Box::new(closure.clone())),
                    other => Hook::Statements(vec![Stmt::Expr(other.clone(), None)]),
                };
                encoding.inverse = Some(At { value: Inverse { function, may_fail: name == "try_with" }, span });
            }
            ("value", Some(value)) => encoding.source = Source::Given(Box::new(value)),
            ("bytes", Some(bytes)) => encoding.source = Source::Bytes(Box::new(bytes)),
            ("stored", _) => encoding.source = Source::Stored,
            ("skip", _) => encoding.source = Source::Skipped,
            ("end", value) => encoding.end = value,
            ("width", value) => encoding.width = value,
            _ => encoding.is_upper = true,
        }
    }
    encoding
}

/// The item without the `encode = "…"` of its regexes, which changes nothing of what is parsed.
pub(super) fn without_spellings(item: &DeriveInput) -> DeriveInput {
    fn strip(tokens: TokenStream) -> TokenStream {
        let mut kept: Vec<TokenTree> = Vec::new();
        let is = |token: &TokenTree, text: &str| token.to_string() == text;
        for token in tokens {
            kept.push(match token {
                TokenTree::Group(group) => Group::new(group.delimiter(), strip(group.stream())).into(),
                other => other,
            });
            if let [.., comma, name, equals, TokenTree::Literal(_)] = &kept[..]
                && is(comma, ",")
                && is(name, "encode")
                && is(equals, "=")
            {
                kept.truncate(kept.len() - 4);
            }
        }
        kept.into_iter().collect()
    }

    struct Stripper;

    impl syn::visit_mut::VisitMut for Stripper {
        fn visit_meta_list_mut(&mut self, list: &mut syn::MetaList) {
            if crate::syntax::mentions_name(list.tokens.clone(), &|name| name == "encode") {
                list.tokens = strip(list.tokens.clone());
            }
        }
    }

    let mut item = item.clone();
    syn::visit_mut::VisitMut::visit_derive_input_mut(&mut Stripper, &mut item);
    item
}
