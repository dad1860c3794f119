//! The user's expressions, placed in generated code.
//!
//! `self` and `cx` become hygienic locals, `?` and `return` become breaks, and a closure's body is inlined. So
//! an expression borrows only the fields that it names, and the compiler's errors stay on its tokens.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat, ReturnType, Stmt, Token};

use super::Emitter;
use super::arithmetic::checked;
use super::code::{ok, stop};
use crate::grammar::{Hook, Mention, mentions, mentions_name};

/// What a field of the variant being parsed is bound to.
pub(super) fn binding(index: usize) -> syn::Ident {
    format_ident!("field_{index}", span = Span::mixed_site())
}

/// Fails with `cause`, whatever its type.
pub(super) fn reject(kind: &TokenStream, position: &TokenStream) -> TokenStream {
    let failure = stop(code!(input.raise_at(error, #position)));
    code!({
        let error = (&&&&__rt::user::Probe(&cause)).explain(__rt::ErrorKind::#kind);
        #failure
    })
}

/// A value that is worked out where no field is entered, so that a failure must be given its `site`.
pub(super) fn at_site(value: TokenStream, ty: &impl ToTokens, site: &str) -> TokenStream {
    if !mentions_name(value.clone(), &|name| name == "break") {
        return value;
    }
    let failure = stop(code!(input.within(stop, &#site)));
    code!(match 'step: { let value: #ty = #value; __rt::Ok(value) } {
        __rt::Ok(value) => value,
        __rt::Err(stop) => #failure,
    })
}

/// Rewrites the `?` and `return` that belong to the attribute, and not to a closure inside it.
struct Exits;

impl VisitMut for Exits {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if matches!(expression, Expr::Closure(_) | Expr::Async(_) | Expr::Const(_)) {
            return;
        }
        visit_mut::visit_expr_mut(self, expression);
        match expression {
            Expr::Try(question) => {
                let (operand, reject) = (&question.expr, reject(&code!(Rejected), &code!(input.position())));
                *expression = Expr::Verbatim(
                    code_at!(question.question_token.span=> (match __rt::user::Fallible::result(#operand) {
                        __rt::Ok(value) => value,
                        __rt::Err(cause) => #reject
                    })),
                );
            }
            Expr::MethodCall(call) => {
                if let Some(forwarding) = super::filter::forwarding(call) {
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

impl Emitter<'_> {
    /// The value of an expression.
    pub(super) fn expression(&mut self, expression: &Expr) -> TokenStream {
        let (span, (value, uses_cx)) = (expression.span(), self.rewritten(expression));
        if !uses_cx {
            return value;
        }
        let statements = with_cx(&code_at!(span=> value), &value, span);
        code_at!(span=> { #statements value })
    }

    /// Statements that bind `name` to a reference to it. That moves no field, and a temporary lives on with it.
    pub(super) fn borrow(&mut self, name: &TokenStream, expression: &Expr) -> TokenStream {
        let span = expression.span().resolved_at(Span::mixed_site());
        let (value, uses_cx) = self.rewritten(&syn::parse_quote_spanned!(span=> &(#expression)));
        if uses_cx { with_cx(name, &value, expression.span()) } else { code!(let #name = #value;) }
    }

    /// The expression in the names of generated code, and whether it uses `cx`.
    fn rewritten(&mut self, expression: &Expr) -> (TokenStream, bool) {
        let returns = mentions_name(expression.to_token_stream(), &|name| name == "return");
        let mut expression = expression.clone();
        super::labels::Aside.visit_expr_mut(&mut expression);
        Exits.visit_expr_mut(&mut expression);
        let written = expression.into_token_stream();
        let (mut uses_cx, named) = (false, self.rename(written.clone()));
        for mention in mentions(written) {
            if let Mention::Cx(_, method) = mention {
                (uses_cx, self.uses_cx) = (true, true);
                self.measures |= method.as_deref().is_none_or(|method| method == "offset");
                self.finishes |= method.as_deref().is_none_or(|method| method == "finish");
            }
        }
        (if returns { code!('user: { #named }) } else { named }, uses_cx)
    }

    /// A size, count or offset, as a checked `u64`.
    pub(super) fn length(&mut self, expression: &Expr) -> TokenStream {
        let (wide, length) = (self.expression(&checked(expression)), ok(code!(input.length(length))));
        code!({ let length = #wide; #length })
    }

    /// The value of a closure or of statements, given `argument`. The name of a function is called with it.
    pub(super) fn call(&mut self, hook: &Hook, argument: Option<TokenStream>) -> TokenStream {
        let (mut body, mut parameter, output) = match hook {
            Hook::Closure(closure) => ((*closure.body).clone(), closure.inputs.first().cloned(), &closure.output),
            Hook::Statements(statements) => match (statements.as_slice(), &argument) {
                ([Stmt::Expr(Expr::Path(function), None)], Some(argument)) => return code!(#function(#argument)),
                _ => (syn::parse_quote_spanned!(Span::mixed_site()=> { #(#statements)* }), None, &ReturnType::Default),
            },
        };
        if matches!(output, ReturnType::Default)
            && !mentions_name(body.to_token_stream(), &|name| name == "Err" || name == "return")
        {
            settle_error_type(&mut body);
        }
        let span = if matches!(hook, Hook::Closure(_)) { body.span() } else { hook.span() };
        // `cx` needs no declaring, but a user may do so.
        parameter.take_if(|parameter| matches!(parameter, Pat::Ident(name) if name.ident == "cx"));
        let bind = parameter.zip(argument).map(|(parameter, argument)| match &parameter {
            Pat::Reference(shared) if shared.mutability.is_none() => code!(let #parameter = &*#argument;),
            _ => code!(let #parameter = #argument;),
        });
        let (body, annotation) =
            (self.expression(&body), if let ReturnType::Type(_, ty) = output { Some(code!(: #ty)) } else { None });
        code_at!(span=> { #bind let value #annotation = #body; value })
    }

    /// Runs a hook, and evaluates to whether it asks to stop.
    pub(super) fn hook(&mut self, hook: &Hook, argument: TokenStream) -> TokenStream {
        let (value, reject) = (self.call(hook, Some(argument)), reject(&code!(Rejected), &code!(input.position())));
        let outcome = code_at!(hook.span()=> { let value = #value; __rt::user::Outcome::stops(value) });
        code!(match #outcome { __rt::Ok(stops) => stops, __rt::Err(cause) => #reject })
    }

    pub(super) fn hooks(&mut self, hooks: &[crate::grammar::At<Hook>], argument: &TokenStream) -> TokenStream {
        let hooks = hooks.iter().map(|hook| self.hook(hook, argument.clone()));
        code!(#(let _ = #hooks;)*)
    }

    fn rename(&self, tokens: TokenStream) -> TokenStream {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let (mut renamed, mut at) = (TokenStream::new(), 0);
        while let Some(token) = tokens.get(at) {
            let (replacement, covered) = match (Mention::at(&tokens, at), token) {
                (Some((Mention::Field { name, span, rest }, covered)), _) if self.bound_field(&name).is_some() => {
                    let mut field = binding(self.bound_field(&name).unwrap_or_default());
                    field.set_span(span.resolved_at(Span::mixed_site()));
                    let rest = rest.and_then(|rest| format!(".{rest}").parse::<TokenStream>().ok());
                    (code_at!(span=> (*#field) #rest), covered)
                }
                (Some((Mention::Field { .. } | Mention::This(_), _)), _) => (code_at!(token.span()=> this), 1),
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

    fn bound_field(&self, name: &str) -> Option<usize> {
        self.variant.filter(|variant| variant.name.is_some())?.position(name)
    }
}

/// Statements that bind `name` to a value that uses `cx`, and act on what it asked of that.
fn with_cx(name: &TokenStream, value: &TokenStream, span: Span) -> TokenStream {
    let obey = ok(code!(input.obey(cx)));
    code_at!(span=> let mut cx = input.cx(unit_start); let #name = #value; #obey;)
}
