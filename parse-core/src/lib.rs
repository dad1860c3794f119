//! The grammar compiler behind `#[derive(Unit)]`. Users depend on `parse-runtime`, not on this crate.
//!
//! Data flows one way. `syntax` reads the attributes, `check` applies the rules that one item can be held to,
//! `model` lowers it to a typed tree, `analyze` asks that tree questions, `automata` compiles its regexes, and
//! `backend` writes the Rust tokens.

mod analyze;
mod automata;
mod backend;
mod check;
mod model;
mod syntax;

use proc_macro2::TokenStream;

/// What the generated code is to be good at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Being compiled quickly, for a build that is not optimised.
    CompileTime,
    /// Speed.
    Speed,
    /// Size, for a runtime built with `compact`.
    Size,
    /// Size and little state, for such a runtime with no allocator. It adds the small machine to `Size`.
    SmallCore,
}

/// Expands `#[derive(Unit)]`. A bad grammar gives all of its errors and a stand-in, so that the uses of the type
/// add none.
#[must_use]
pub fn derive(item: TokenStream, goal: Goal) -> TokenStream {
    derive_beside(item, goal, &|| true)
}

/// The same, where `has_peer` can tell that the item derives no trait of binrw or deku. Their attributes are then
/// mistakes.
#[must_use]
pub fn derive_beside(item: TokenStream, goal: Goal, has_peer: &dyn Fn() -> bool) -> TokenStream {
    let item = match syn::parse2(item) {
        Ok(item) => item,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Errors::default();
    syntax::read::foreign::report(&item, has_peer, &mut errors);
    let item = syntax::read::unit(&item, &mut errors);
    check::unit(&item, &mut errors);
    let automata = automata::compile(&item, &mut errors);
    let header = model::header(&item);
    if errors.0.is_empty() {
        return backend::unit(&model::lower(&item, &header), &automata, goal);
    }
    let mut tokens = darling::Error::multiple(errors.0).write_errors();
    tokens.extend(backend::stand_in(&header, goal));
    tokens
}

/// Expands `#[derive(Encode)]`. The errors of the grammar itself are left to `Unit`.
#[must_use]
pub fn derive_encode(item: TokenStream, goal: Goal) -> TokenStream {
    let Ok(written) = syn::parse2(item) else { return TokenStream::new() };
    let mut errors = Errors::default();
    let item = syntax::read::unit(&written, &mut errors);
    check::unit(&item, &mut errors);
    let automata = automata::compile(&item, &mut errors);
    let header = model::header(&item);
    if !errors.0.is_empty() {
        return backend::encode_stand_in(&header);
    }
    let encodings = syntax::read::encoding::encodings(&written, &item, &mut errors);
    if errors.0.is_empty() {
        return backend::encode(&model::lower(&item, &header), &encodings, &automata, goal);
    }
    let mut tokens = darling::Error::multiple(errors.0).write_errors();
    tokens.extend(backend::encode_stand_in(&header));
    tokens
}

/// The errors of all stages, which are reported together.
#[derive(Default)]
struct Errors(Vec<darling::Error>);

impl Errors {
    fn at(&mut self, span: proc_macro2::Span, message: impl std::fmt::Display) {
        self.0.push(syn::Error::new(span, message).into());
    }

    fn on(&mut self, tokens: impl quote::ToTokens, message: impl std::fmt::Display) {
        self.0.push(syn::Error::new_spanned(tokens, message).into());
    }
}
