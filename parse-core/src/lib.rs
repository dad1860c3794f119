//! The grammar compiler behind `#[derive(Unit)]`. Users depend on `parse-runtime`, not on this crate.
//!
//! Data flows one way: `read` turns attributes into a `grammar`, `check` applies the rules that one item can be
//! held to, `automata` compiles its regexes, and `emit` writes the Rust tokens.

mod automata;
mod check;
mod emit;
mod grammar;
mod read;

use proc_macro2::TokenStream;

/// What the generated code is to be good at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Speed.
    Speed,
    /// Size, for a runtime built with `compact`.
    Size,
}

/// Expands `#[derive(Unit)]`. A bad grammar gives all of its errors and a stand-in, so that the uses of the type
/// add none.
#[must_use]
pub fn derive(item: TokenStream, goal: Goal) -> TokenStream {
    let item = match syn::parse2(item) {
        Ok(item) => item,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Errors::default();
    let unit = read::unit(&item, &mut errors);
    check::unit(&unit, &mut errors);
    let automata = automata::compile(&unit, &mut errors);
    if errors.0.is_empty() {
        return emit::unit(&unit, &automata, goal);
    }
    let mut tokens = darling::Error::multiple(errors.0).write_errors();
    tokens.extend(emit::stand_in(&unit));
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
