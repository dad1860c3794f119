//! What can be told from how types and patterns are written.
//!
//! The spelling of a type only ever picks a shorter way to the same result, since an alias must mean the same.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{Expr, GenericArgument, Lit, Pat, PathArguments, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelled {
    /// A number or an address.
    Primitive,
    /// An array of those.
    Primitives,
    Option,
    /// A `Vec` or `Discard`.
    Collection,
    /// A string, reference, span or the like: neither plain, optional nor a collection.
    Run,
    /// What an `Option` or a collection of unknown spelling holds.
    Held,
    Unknown,
}

pub(crate) fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungrouped(&group.elem),
        Type::Paren(paren) => ungrouped(&paren.elem),
        _ => ty,
    }
}

/// The `T` of a `Name<T, …>`.
pub(crate) fn inside<'t>(ty: &'t Type, name: &str) -> Option<&'t Type> {
    let Type::Path(path) = ungrouped(ty) else { return None };
    let segment = path.path.segments.last().filter(|last| last.ident == name)?;
    let PathArguments::AngleBracketed(list) = &segment.arguments else { return None };
    if let GenericArgument::Type(inner) = list.args.first()? { Some(inner) } else { None }
}

pub(crate) const NO_TYPE: &str = "a trait is no type: write a concrete type, or a type parameter of the item";

/// Whether it is a bare trait, or holds one where the derive looks inside.
pub(crate) fn is_trait(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::TraitObject(_) | Type::ImplTrait(_))
        || ["Option", "Result", "Vec"].iter().filter_map(|name| inside(ty, name)).any(is_trait)
}

/// Whether a type holds a reference or a lifetime that is elided, and if so whether a mutable reference.
pub(super) fn inner_reference(ty: &Type) -> Option<bool> {
    struct Finder(Option<bool>);
    impl syn::visit_mut::VisitMut for Finder {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                // The references in a function's signature are its own.
                Type::FnPtr(_) => return,
                Type::Reference(reference) if reference.lifetime.is_none() => {
                    self.0 = self.0.max(Some(reference.mutability.is_some()));
                }
                _ => {}
            }
            syn::visit_mut::visit_type_mut(self, ty);
        }

        fn visit_parenthesized_generic_arguments_mut(&mut self, _: &mut syn::ParenthesizedGenericArguments) {}

        fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
            self.0 = self.0.max((lifetime.ident == "_").then_some(false));
        }
    }
    let mut finder = Finder(None);
    syn::visit_mut::VisitMut::visit_type_mut(&mut finder, &mut ty.clone());
    finder.0
}

/// The size in bytes of an integer type with this name.
pub(crate) fn integer_width(name: &str) -> Option<u8> {
    let bits: u8 = name.strip_prefix(['u', 'i'])?.parse().ok()?;
    matches!(bits, 8 | 16 | 32 | 64 | 128).then_some(bits / 8)
}

/// The size in bits of an integer type.
pub(crate) fn bitfield_width(ty: &Type) -> Option<u32> {
    let Type::Path(path) = ungrouped(ty) else { return None };
    let name = path.path.segments.last()?.ident.to_string();
    if name == "U24" { Some(24) } else { integer_width(&name).map(|bytes| u32::from(bytes) * 8) }
}

impl Spelled {
    pub fn of(ty: &Type) -> Self {
        match ungrouped(ty) {
            Type::Array(array) if matches!(Self::of(&array.elem), Self::Primitive | Self::Primitives) => {
                Self::Primitives
            }
            Type::Reference(_) => Self::Run,
            Type::Tuple(tuple) if tuple.elems.is_empty() => Self::Run,
            Type::Path(path) if path.qself.is_none() => {
                let Some(last) = path.path.segments.last() else { return Self::Unknown };
                match (last.ident.to_string().as_str(), last.arguments.is_none()) {
                    (name, true) if integer_width(name).is_some() => Self::Primitive,
                    ("f32" | "f64" | "Ipv4Addr" | "Ipv6Addr", true) => Self::Primitive,
                    ("String", _) | ("Cow", false) => Self::Run,
                    ("Option", false) => Self::Option,
                    ("Vec" | "Discard", false) => Self::Collection,
                    _ => Self::Unknown,
                }
            }
            _ => Self::Unknown,
        }
    }

    pub fn may_be_optional(self) -> bool {
        matches!(self, Self::Option | Self::Unknown)
    }

    pub fn is_plain(self) -> bool {
        matches!(self, Self::Primitive | Self::Primitives)
    }
}

fn alternatives(pattern: &Pat) -> Vec<&Pat> {
    match pattern {
        Pat::Or(or) => or.cases.iter().flat_map(alternatives).collect(),
        Pat::Paren(paren) => alternatives(&paren.pat),
        _ => vec![pattern],
    }
}

/// `Some(true)` for a pattern of string literals, and `Some(false)` for one of byte strings.
pub(crate) fn is_text_pattern(pattern: &Pat) -> Option<bool> {
    alternatives(pattern).iter().find_map(|case| match case {
        Pat::Lit(literal) if matches!(literal.lit, Lit::Str(_) | Lit::ByteStr(_)) => {
            Some(matches!(literal.lit, Lit::Str(_)))
        }
        _ => None,
    })
}

/// Whether it has a binding. A lone name is taken for a constant if it starts in upper case.
pub(crate) fn pattern_binds(pattern: &Pat) -> bool {
    struct Finder(bool);

    impl syn::visit_mut::VisitMut for Finder {
        fn visit_pat_ident_mut(&mut self, name: &mut syn::PatIdent) {
            self.0 |= name.subpat.is_some() || !name.ident.to_string().starts_with(char::is_uppercase);
        }
    }

    let mut finder = Finder(false);
    syn::visit_mut::VisitMut::visit_pat_mut(&mut finder, &mut pattern.clone());
    finder.0
}

/// Whether it is a path such as `Token::Plus`, or one with only wildcards and bindings, such as `Token::Number(_)`.
pub(crate) fn is_blank_pattern(pattern: &Pat) -> Option<Expr> {
    let takes_any = |element: &Pat| match element {
        Pat::Ident(name) => name.subpat.is_none() && pattern_binds(element),
        other => matches!(other, Pat::Wild(_)),
    };
    alternatives(pattern).iter().find_map(|case| match case {
        Pat::Path(path) => Some(Expr::Path(path.clone())),
        Pat::TupleStruct(variant) if variant.elems.iter().all(takes_any) => {
            let (path, values) =
                (&variant.path, variant.elems.iter().map(|_| quote::quote!(::core::default::Default::default())));
            Some(syn::parse_quote!(#path(#(#values),*)))
        }
        _ => None,
    })
}

/// Tokens as a person would space them, whatever the compiler's printer does.
pub(crate) fn as_written(tokens: &TokenStream) -> String {
    let mut text = String::new();
    let mut glued = true;
    for token in tokens.clone() {
        let operand_before = text.ends_with(|last: char| last.is_alphanumeric() || "_)]\"'!?".contains(last));
        let (piece, glues_back, glues_on) = match &token {
            TokenTree::Group(group) => {
                let inner = as_written(&group.stream());
                match group.delimiter() {
                    Delimiter::Parenthesis => (format!("({inner})"), operand_before, false),
                    Delimiter::Bracket => (format!("[{inner}]"), operand_before, false),
                    Delimiter::Brace => (format!("{{ {inner} }}"), false, false),
                    Delimiter::None => (inner, false, false),
                }
            }
            TokenTree::Punct(punct) => {
                let (symbol, joint) = (punct.as_char(), punct.spacing() == proc_macro2::Spacing::Joint);
                let prefix = !(operand_before || glued && text.ends_with(['&', '|', '=', '<', '>']));
                let is_macro = symbol == '!' && !joint && operand_before;
                let on =
                    joint || matches!(symbol, '.' | ':') || text.ends_with("..") || (prefix && "!-*&".contains(symbol));
                (symbol.to_string(), is_macro || ".,;?:".contains(symbol), on)
            }
            TokenTree::Ident(_) | TokenTree::Literal(_) => (token.to_string(), false, false),
        };
        if !glued && !glues_back {
            text.push(' ');
        }
        text.push_str(&piece);
        glued = glues_on;
    }
    text
}
