//! The direct reader: straight-line code over a slice, which builds a value in locals and keeps no state.
//!
//! It either returns the value that the resumable machine would, or `None`, after which the machine reads the same
//! input and says what is wrong. So it is written only for grammars whose code may run twice. Each function here
//! returns `None` for what it has no such reader for.

mod bits;
mod checksum;
mod repetition;
mod run;
mod sequence;
mod value;
mod window;

use std::ops::Deref;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Expr, Stmt};

use super::arithmetic::checked;
use super::labels::finish;
use super::user::Host;
use super::{Generator, number};
use crate::Goal;
use crate::analyze::{is_pure, is_pure_function};
use crate::model::{At, Case, Fit, Header, Hook, Layer, Mention, Node, Param, Requirement, Variant, mentions};

/// Where in a unit code is being written. That code is statements that use `input` and `order`.
#[derive(Clone, Copy)]
struct Reader<'m> {
    generator: &'m Generator<'m>,
    variant: Option<&'m Variant<'m>>,
    /// How many of the variant's fields have their locals.
    bound: usize,
    /// That of the field's window, if it has one.
    fit: Fit,
    source: Source,
}

/// The bytes that a field is read from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Unit,
    /// That of a `#[parse_at(…, within = …)]`.
    Span,
    /// A window with `zero_extend`, or a copy of it, whose addresses are not those of the unit.
    Extended,
}

impl<'m> Deref for Reader<'m> {
    type Target = Generator<'m>;

    fn deref(&self) -> &Self::Target {
        self.generator
    }
}

impl Header<'_> {
    pub(super) fn direct_signature(&self) -> TokenStream {
        let arguments = self.arguments_type();
        code!(fn read_directly(
            input: &mut __rt::Direct<'_, '__i, __rt::u8>,
            order: __rt::ByteOrder,
            args: &mut #arguments,
        ) -> __rt::Option<Self>)
    }
}

impl Generator<'_> {
    /// The method `read_directly`, unless the trait's own will do.
    pub(super) fn direct_reader(&self) -> Option<TokenStream> {
        let header = self.header;
        let may_run_twice = !self.unit.lifecycle.has_hooks()
            && header.sink_hooks.is_empty()
            && !header.settings.origin
            && self.unit.fields().all(|field| !field.is_variable);
        if self.goal != Goal::Speed || !header.reads_bytes() || !may_run_twice || self.is_record {
            return None;
        }
        let params = header.params.iter().enumerate().map(|(index, Param { name, ty })| {
            let params = header.params_place();
            let index = number(index);
            match Param::reference(ty) {
                Some(true) => None,
                None if Param::holds_mutable(ty) => None,
                Some(false) => Some(code!(let #name = #params.#index?;)),
                None => Some(code!(let #name = __rt::Clone::clone(#params.#index.as_ref()?);)),
            }
        });
        let params: TokenStream = params.collect::<Option<_>>()?;
        let reader = Reader { generator: self, variant: None, bound: 0, fit: Fit::Exact, source: Source::Unit };
        // A unit starts after the delimiters before its frame.
        let (delimiters, body) = match &*self.unit.body {
            Node::Layer(Layer::Delimiters(token), inner) => {
                let token = self.token(*token);
                (Some(code!(input.skip_delimiters(#token, order)?;)), &**inner)
            }
            body => (None, body),
        };
        let body = finish(reader.node(body)?.into_body());
        let signature = header.direct_signature();
        let start = self.needs.start.then(|| code!(let unit_start = input.address();));
        let kept = self.needs.input_from_start.then(|| code!(let unit_input = input.keep()?;));
        Some(code!(#signature { #params #delimiters #start #kept #body }))
    }
}

/// Statements, and then an expression for the value that they have read.
struct Reading {
    statements: TokenStream,
    value: TokenStream,
}

impl Reading {
    fn of(value: TokenStream) -> Self {
        Self { statements: TokenStream::new(), value }
    }

    fn after(self, before: &TokenStream) -> Self {
        let statements = self.statements;
        Self { statements: code!(#before #statements), value: self.value }
    }

    /// The same with statements that run once the value is bound to `name`.
    fn then(self, name: impl ToTokens, after: &TokenStream) -> Self {
        if after.is_empty() {
            return self;
        }
        let value = self.into_expression();
        Self { statements: code!(let #name = #value; #after), value: name.into_token_stream() }
    }

    fn into_expression(self) -> TokenStream {
        let Self { statements, value } = self;
        if statements.is_empty() { value } else { code!({ #statements #value }) }
    }

    fn into_body(self) -> TokenStream {
        let Self { statements, value } = self;
        code!(#statements __rt::Some(#value))
    }

    /// A closure that reads it from the `input` that it is given.
    fn into_closure(self) -> TokenStream {
        let body = self.into_body();
        code!(|input| { #body })
    }
}

/// Gives up unless a `bool` is true.
fn demand(condition: &TokenStream) -> TokenStream {
    code!(__rt::demand(#condition)?;)
}

/// The same for a check of the grammar, whose failure a `#[backtrack]` may go back from.
fn check(condition: &TokenStream) -> TokenStream {
    code!(input.check(#condition)?;)
}

impl<'m> Reader<'m> {
    fn host(self) -> Host<'m> {
        Host::Direct(self.variant)
    }

    /// Whether an expression may run twice, and names nothing that only the resumable machine has.
    fn can_evaluate(self, expression: &Expr) -> bool {
        let is_bound = |mention: &Mention| match mention {
            Mention::Field { name, .. } => {
                self.variant.and_then(|variant| variant.position(name)).is_some_and(|index| index < self.bound)
            }
            Mention::Cx(_, method) => method.as_deref() == Some("remaining") && !self.header.is_bit_stream(),
            Mention::This(_) | Mention::Context(_) => false,
        };
        is_pure(expression) && mentions(expression.to_token_stream()).iter().all(is_bound)
    }

    fn can_call(self, hook: &Hook) -> bool {
        match hook {
            Hook::Closure(closure) => self.can_evaluate(&Expr::Closure((**closure).clone())),
            Hook::Statements(statements) => match statements.as_slice() {
                [Stmt::Expr(Expr::Path(function), None)] => is_pure_function(&function.path),
                _ => self.can_evaluate(&syn::parse_quote!({ #(#statements)* })),
            },
        }
    }

    fn expression(self, expression: &Expr) -> Option<TokenStream> {
        self.can_evaluate(expression).then(|| self.host().expression(expression))
    }

    /// A size or a count, as a `usize`.
    fn length(self, expression: &Expr) -> Option<TokenStream> {
        let wide = self.can_evaluate(expression).then(|| self.host().expression(&checked(expression)))?;
        Some(code!(__rt::Wide::size(#wide)?))
    }

    fn must_match(self, place: &TokenStream, case: &Case) -> Option<TokenStream> {
        case.guard.iter().all(|guard| self.can_evaluate(guard)).then(|| check(&self.host().fits(place, case)))
    }

    fn requirements(self, requirements: &[At<Requirement>]) -> Option<TokenStream> {
        requirements.iter().map(|requirement| Some(check(&self.expression(&requirement.condition)?))).collect()
    }
}
