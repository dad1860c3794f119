//! The user's expressions, placed in generated code.
//!
//! `self` and `cx` become hygienic locals, `?` and `return` become breaks, and a closure's body is inlined. So
//! an expression borrows only the fields that it names, and the compiler's errors stay on its tokens.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, ReturnType, Stmt, Token};

use super::causes::{Failing, argument_name, cause, settle};
use super::labels::{Aside, ok, stop};
use super::targets::binding;
use crate::analyze::Owned;
use crate::model::{
    Argument, Assignment, Case, Convert, Hook, Mention, Passed, Passing, Variant, Wrapper, is_text_pattern, mentions,
    mentions_name,
};

/// The code that an expression stands in.
#[derive(Clone, Copy)]
pub(super) enum Host<'m> {
    /// The resumable machine, with `this` and, inside a variant, a `&mut` to each of its fields.
    Machine(Option<&'m Variant<'m>>, Owned<'m>),
    /// The direct reader, with a local for each field.
    Direct(Option<&'m Variant<'m>>),
    /// The encoder, with `this` and a `&` to each field as it is written.
    Encoder(Option<&'m Variant<'m>>, &'m crate::model::Header<'m>),
}

/// What a hook evaluates to, unless it is the name of a function.
pub(super) fn body_of(hook: &Hook) -> Option<Expr> {
    match hook {
        Hook::Closure(closure) => Some((*closure.body).clone()),
        Hook::Statements(statements) if matches!(statements[..], [Stmt::Expr(Expr::Path(_), None)]) => None,
        Hook::Statements(statements) => Some(syn::parse_quote!({ #(#statements)* })),
    }
}

/// Whether it ends in a call that is known to give a `Result`.
fn gives_result(expression: &Expr) -> bool {
    const FALLIBLE: &[&str] =
        &["Ok", "from_str", "from_str_radix", "from_utf8", "ok_or", "parse", "try_from", "try_into"];
    let name = match expression {
        Expr::MethodCall(call) => Some(&call.method),
        Expr::Call(call) => match &*call.func {
            Expr::Path(function) => function.path.segments.last().map(|last| &last.ident),
            _ => None,
        },
        _ => None,
    };
    name.is_some_and(|name| FALLIBLE.iter().any(|known| name == known))
}

/// A computed value as its field holds it, inside what `#[catch]` and `#[when]` put around it.
pub(super) fn wrapped(assignment: &Assignment, ty: &TokenStream, value: &TokenStream) -> TokenStream {
    match assignment.wrapper {
        Wrapper::None => value.clone(),
        Wrapper::Some => code!(__rt::Some(#value)),
        Wrapper::Ok => code!(__rt::Ok(#value)),
        Wrapper::SomeOk => code!(__rt::Some(__rt::Ok(#value))),
        Wrapper::Inferred => code_at!(assignment.target.span=> <#ty as __rt::user::Assign<_>>::assign(#value)),
    }
}

/// Rewrites the `?` and `return` that belong to the attribute, and not to a closure inside it.
struct Exits<'m>(Host<'m>);

/// A call of `cx.forward` that ends the parse once the output is refused, so that a loop of them meets the limit.
fn forwarding(call: &syn::ExprMethodCall) -> Option<TokenStream> {
    let on_cx = matches!(&*call.receiver, Expr::Path(name) if name.path.is_ident("cx"));
    let failure = stop(code!(input.refuse(__rt::ErrorKind::Stopped, input.position(), "")));
    (on_cx && call.method == "forward")
        .then(|| code!({ #call; if __rt::sink::Forward::is_refused(&*context) { #failure } }))
}

impl VisitMut for Exits<'_> {
    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Expr(unused @ Expr::Try(_), Some(_)) = statement {
            settle(unused);
        }
        visit_mut::visit_stmt_mut(self, statement);
    }

    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if matches!(expression, Expr::Closure(_) | Expr::Async(_) | Expr::Const(_)) {
            return;
        }
        if let Expr::Try(question) = expression {
            let Failing { binding, code: mut operand, failed } = self.0.failing_operand(&question.expr);
            self.visit_expr_mut(&mut operand);
            let rejection = self.0.rejection(&code!(Rejected), &code!(input.position()), failed.as_ref());
            let span = question.question_token.span;
            let value = code_at!(span=>
                match __rt::user::Fallible::result(#operand) { __rt::Ok(value) => value, __rt::Err(cause) => #rejection }
            );
            let value = if binding.is_some() { code_at!(span=> { #binding #value }) } else { value };
            *expression = Expr::Verbatim(code_at!(span=> (#value)));
            return;
        }
        visit_mut::visit_expr_mut(self, expression);
        match expression {
            Expr::MethodCall(call) => {
                if let Some(forwarding) = forwarding(call) {
                    *expression = Expr::Verbatim(forwarding);
                }
            }
            Expr::Return(exit) => {
                let value = &exit.expr;
                *expression = Expr::Verbatim(code_at!(exit.return_token.span=> break 'user #value));
            }
            _ => {}
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        if let Ok(mut arguments) = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
            let before = arguments.to_token_stream().to_string();
            arguments.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            if arguments.to_token_stream().to_string() != before {
                call.tokens = arguments.into_token_stream();
            }
        } else if let (true, Ok(mut repeat)) = (
            call.path.is_ident("vec"),
            syn::parse2(Group::new(Delimiter::Bracket, call.tokens.clone()).into_token_stream()),
        ) {
            self.visit_expr_repeat_mut(&mut repeat);
            let syn::ExprRepeat { expr, semi_token, len, .. } = repeat;
            call.tokens = code!(#expr #semi_token #len);
        }
    }
}

/// Gives a final `Ok(…)` an error type, where nothing else would because each `?` has become a break.
fn settle_error_type(expression: &mut Expr) {
    match expression {
        Expr::Block(block) => {
            if let Some(Stmt::Expr(last, None)) = block.block.stmts.last_mut() {
                settle_error_type(last);
            }
        }
        Expr::Call(call) => {
            if let Expr::Path(name) = &*call.func
                && name.path.is_ident("Ok")
            {
                *call.func = Expr::Verbatim(code_at!(name.span()=> __rt::Ok::<_, __rt::convert::Infallible>));
            }
        }
        _ => {}
    }
}

impl Host<'_> {
    /// The value of an expression.
    pub fn expression(self, expression: &Expr) -> TokenStream {
        let span = expression.span();
        let value = self.rewritten(expression);
        if !uses_cx(expression) {
            return value;
        }
        let statements = self.with_cx(&code_at!(span=> value), &value, span);
        code_at!(span=> { #statements value })
    }

    /// Statements that bind `name` to a reference to it. That moves no field, and a temporary lives on with it.
    pub fn borrow(self, name: &TokenStream, expression: &Expr) -> TokenStream {
        let span = expression.span().resolved_at(Span::mixed_site());
        let value = self.rewritten(&syn::parse_quote_spanned!(span=> &(#expression)));
        if uses_cx(expression) { self.with_cx(name, &value, expression.span()) } else { code!(let #name = #value;) }
    }

    /// Statements that bind `name` to a value that uses `cx`, and act on what it asked of that.
    fn with_cx(self, name: &TokenStream, value: &TokenStream, span: Span) -> TokenStream {
        if let Self::Direct(_) = self {
            return code_at!(span=> let cx = input.cx()?; let #name = #value;);
        }
        let counts_bits =
            matches!(self, Self::Machine(_, Owned { header, .. }) | Self::Encoder(_, header) if header.is_bit_stream());
        let start = if counts_bits { code!(bit_start) } else { code!(unit_start) };
        let cursor = if matches!(self, Self::Encoder(..)) { code!(output) } else { code!(input) };
        let apply = ok(code!(#cursor.apply_cx(cx)));
        let before = matches!(self, Self::Encoder(..)).then(|| super::encode::before_cx(value));
        code_at!(span=> #before let mut cx = #cursor.cx(#start); let #name = #value; #apply;)
    }

    /// `Some` of an argument for a unit.
    pub fn passed(self, &Passed { expression, passing }: &Passed<'_>) -> TokenStream {
        // The compiler suggests a conversion after this span, which can be that of one token only.
        let span = if let Expr::Field(field) = expression { field.member.span() } else { expression.span() };
        let value = match passing {
            Passing::Reborrowed => code!(&mut *#expression),
            Passing::Cloned => {
                let borrow = self.borrow(&code_at!(span=> original), expression);
                code_at!(span=> { #borrow let value = __rt::Clone::clone(original); value })
            }
            Passing::Moved | Passing::Lent | Passing::LentMutably => self.expression(expression),
        };
        code_at!(span=> __rt::Some(#value))
    }

    /// What follows a failure that has a `cause` of any type, which comes from the expression `failed`.
    pub fn rejection(self, kind: &TokenStream, position: &TokenStream, failed: Option<&Expr>) -> TokenStream {
        if let Self::Encoder(..) = self {
            let failure = stop(code!(output.reject(error)));
            return code!({ let error = (&&&&__rt::user::Probe(&cause)).explain(__rt::ErrorKind::Inconsistent); #failure });
        }
        let Self::Machine(_, owned) = self else { return code!(return __rt::None) };
        let cause = cause(owned, failed);
        let failure = stop(code!(input.raise_at(#cause.keep_in(error), #position)));
        code!({ let error = (&&&&__rt::user::Probe(&cause)).explain(__rt::ErrorKind::#kind); #failure })
    }

    /// The expression in the names of generated code.
    fn rewritten(self, expression: &Expr) -> TokenStream {
        let returns = mentions_name(expression.to_token_stream(), &|name| name == "return");
        let mut expression = expression.clone();
        Aside.visit_expr_mut(&mut expression);
        Exits(self).visit_expr_mut(&mut expression);
        let named = self.rename(expression.into_token_stream());
        if returns { code!('user: { #named }) } else { named }
    }

    /// The value of a closure or of statements, given `argument`. The name of a function is called with it.
    pub fn call(self, hook: &Hook, argument: &TokenStream) -> TokenStream {
        let (mut body, mut parameter, output) = match hook {
            Hook::Closure(closure) => ((*closure.body).clone(), closure.inputs.first().cloned(), &closure.output),
            Hook::Statements(statements) => match statements.as_slice() {
                [Stmt::Expr(Expr::Path(function), None)] => return code!(#function(#argument)),
                _ => (syn::parse_quote_spanned!(Span::mixed_site()=> { #(#statements)* }), None, &ReturnType::Default),
            },
        };
        let names_error = mentions_name(body.to_token_stream(), &|name| name == "Err" || name == "return");
        if matches!(output, ReturnType::Default) && !names_error {
            settle_error_type(&mut body);
        }
        let span = if matches!(hook, Hook::Closure(_)) { body.span() } else { hook.span() };
        // `cx` needs no declaring, but a user may do so.
        parameter.take_if(|parameter| matches!(parameter, Pat::Ident(name) if name.ident == "cx"));
        let bind = parameter.map(|parameter| match &parameter {
            Pat::Reference(shared) if shared.mutability.is_none() => code!(let #parameter = &*#argument;),
            _ => code!(let #parameter = #argument;),
        });
        let body = self.expression(&body);
        let annotation = if let ReturnType::Type(_, ty) = output { Some(code!(: #ty)) } else { None };
        code_at!(span=> { #bind let value #annotation = #body; value })
    }

    /// The result of a conversion, which in the resumable machine fails at `start`.
    pub fn converted(self, convert: &Convert<'_>, argument: &TokenStream) -> TokenStream {
        let takes_value = convert.argument == Argument::Owned;
        let host = match self {
            Self::Machine(variant, owned) if takes_value => {
                Host::Machine(variant, Owned { argument: convert.function.and_then(argument_name), ..owned })
            }
            other => other,
        };
        let failing = convert.function.filter(|_| convert.may_fail).map(|function| host.failing_hook(function));
        let value = match failing.as_ref().map(|failing| &failing.code).or(convert.function) {
            Some(function) => host.call(function, argument),
            None if convert.may_fail => code_at!(convert.span=> __rt::convert::TryFrom::try_from(#argument)),
            None => code_at!(convert.span=> __rt::convert::From::from(#argument)),
        };
        if !convert.may_fail {
            // Going through a trait words the error, and would prevent a coercion, of which these have none.
            let body = convert.function.and_then(body_of);
            let is_exact = convert.assignment.target.is_plain() || body.as_ref().is_some_and(gives_result);
            let is_checked =
                is_exact && convert.function.is_some() && matches!(convert.assignment.wrapper, Wrapper::None);
            return if is_checked { code_at!(convert.span=> __rt::user::SameAs::same(#value)) } else { value };
        }
        let (binding, failed) = match failing {
            Some(Failing { binding, failed, .. }) => (binding, failed),
            // `TryFrom` is given nothing but the value.
            None => (None, takes_value.then(|| syn::parse_quote!(()))),
        };
        let rejection = host.rejection(&code!(Conversion), &code!(start), failed.as_ref());
        let value = code_at!(convert.span=> match #value {
            value => match __rt::user::Fallible::result(value) { __rt::Ok(value) => value, __rt::Err(cause) => #rejection }
        });
        if binding.is_some() { code_at!(convert.span=> { #binding #value }) } else { value }
    }

    /// `if` and the guard of a case, if it has one.
    pub fn guard(self, guard: Option<&Expr>) -> Option<TokenStream> {
        let guard = self.expression(guard?);
        Some(code!(if #guard))
    }

    /// Whether a place matches a pattern. String literals match whatever can be seen as a string.
    pub fn fits(self, place: &TokenStream, case: &Case) -> TokenStream {
        let pattern = &case.pattern;
        let guard = self.guard(case.guard.as_ref());
        let seen_as = |ty| code_at!(pattern.span()=> { let text = &#place; __rt::convert::AsRef::<#ty>::as_ref(text) });
        let value = match is_text_pattern(pattern) {
            Some(true) => seen_as(code!(__rt::str)),
            Some(false) => seen_as(code!([__rt::u8])),
            None if matches!(pattern, Pat::Slice(_)) => code!(#place[..]),
            None => place.clone(),
        };
        code!(match #value { #pattern #guard => true, _ => false })
    }

    fn rename(self, tokens: TokenStream) -> TokenStream {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut renamed = TokenStream::new();
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let (replacement, covered) = match (Mention::at(&tokens, at), token) {
                (Some((Mention::Field { name, span, rest }, covered)), _) => match self.bound_field(&name, span) {
                    Some(field) => {
                        let rest = rest.and_then(|rest| format!(".{rest}").parse::<TokenStream>().ok());
                        (code!(#field #rest), covered)
                    }
                    None => (code_at!(token.span()=> this), 1),
                },
                (Some((Mention::This(_), _)), _) => (code_at!(token.span()=> this), 1),
                (Some((Mention::Context(span), covered)), _) if matches!(self, Self::Encoder(..)) => {
                    (code_at!(span=> (&*context)), covered)
                }
                (Some((Mention::Context(span), covered)), _) => (code_at!(span=> (&mut *context)), covered),
                (Some((Mention::Cx(span, Some(method)), _)), _) if method == "forward" => (code_at!(span=> context), 1),
                (Some((Mention::Cx(span, _), _)), _) => (code_at!(span=> cx), 1),
                (None, TokenTree::Group(group)) => {
                    let mut inner = Group::new(group.delimiter(), self.rename(group.stream()));
                    inner.set_span(group.span());
                    (inner.into_token_stream(), 1)
                }
                (None, _) => (token.to_token_stream(), 1),
            };
            renamed.extend(replacement);
            at += covered;
        }
        renamed
    }

    /// The place of a field that is not reached through `this`.
    fn bound_field(self, name: &str, span: Span) -> Option<TokenStream> {
        let (Self::Machine(variant, _) | Self::Direct(variant) | Self::Encoder(variant, _)) = self;
        let variant = variant?;
        let mut field = binding(variant.position(name)?);
        field.set_span(span.resolved_at(Span::mixed_site()));
        match self {
            Self::Machine(..) => variant.name.map(|_| code_at!(span=> (*#field))),
            Self::Encoder(..) => Some(code_at!(span=> (*#field))),
            // Through a reference, so that the expression can no more move out of it than out of `self`.
            Self::Direct(_) => Some(code_at!(span=> (*&#field))),
        }
    }
}

fn uses_cx(expression: &Expr) -> bool {
    mentions(expression.to_token_stream()).iter().any(|mention| matches!(mention, Mention::Cx(..)))
}
