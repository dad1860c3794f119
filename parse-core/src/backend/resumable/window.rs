//! The layers that bound what a value may read, or give it other input: windows, maximum sizes, padding and filters.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;
use syn::spanned::Spanned;

use super::{Code, Machine};
use crate::Goal;
use crate::analyze::{is_pure, may_fail};
use crate::backend::arithmetic::checked;
use crate::backend::labels::{ok, stop};
use crate::model::{At, Filter, Fit, Length, Mention, Node, Target, Window, mentions};

impl Machine<'_> {
    /// The value of a length, inside `with_length`.
    pub(super) fn length_value(&self, length: &Length<'_>) -> TokenStream {
        self.given_length(length, &code!(length))
    }

    /// Where a window of this size ends, inside `with_length`.
    pub(super) fn window_end(&self, size: &Length<'_>) -> TokenStream {
        self.given_length(size, &code!(end_after))
    }

    fn given_length(&self, length: &Length<'_>, method: &TokenStream) -> TokenStream {
        match length {
            Length::Of(length) => self.checked_length(length, method),
            Length::Prefix(prefix) => {
                let length = code_at!(prefix.target.span=> __rt::Integer::wide(&*prefix));
                ok(code!(input.#method(#length)))
            }
        }
    }

    /// Reads the length, if it is a prefix, and then `inner`.
    pub(super) fn with_length(&self, length: &Length<'_>, inner: Code) -> Code {
        let Length::Prefix(prefix) = length else { return inner };
        let both = self.sequence([self.node(&prefix.node), inner]);
        self.with_temporary(&code!(prefix), &prefix.target, &both, &TokenStream::new())
    }

    /// An `Option<u64>`: the value of a size, if working that out again for an error gives the same.
    fn claim(&self, size: &Expr) -> TokenStream {
        let may_change = mentions(size.to_token_stream()).iter().any(|mention| match mention {
            Mention::Field { name, .. } => self.unit.fields().any(|field| field.is_variable && field.label == *name),
            Mention::This(_) | Mention::Context(_) | Mention::Cx(..) => true,
        });
        if may_change || may_fail(size) || !is_pure(size) {
            return code!(__rt::None);
        }
        let size = self.host().expression(&checked(size));
        code!((#size).claim())
    }

    /// Statements that read up to `end`, and give a failure the size.
    pub(super) fn claiming(&self, size: &Length<'_>, statements: TokenStream) -> TokenStream {
        if self.goal == Goal::Size {
            return statements;
        }
        let claim = match size {
            Length::Of(size) => self.claim(size),
            Length::Prefix(prefix) => code_at!(prefix.target.span=> __rt::Integer::wide(&*prefix).claim()),
        };
        let failure = stop(code!(input.with_size(stop, end, || #claim)));
        code!(if let __rt::Err(stop) = 'step: { #statements __rt::Ok(()) } { #failure })
    }

    pub(super) fn windowed(&self, window: &Window<'_>, inner: Code) -> Code {
        let size = self.length_value(&window.size);
        let is_exact = window.fit == Fit::Exact;
        let (end, contents) = match window.fit {
            Fit::Exact => (ok(code!(input.window_end(size))), inner),
            Fit::AtMost => {
                (code!(input.limit_end(size)), self.sequence([inner, Code::call(code!(()), code!(input.drain()))]))
            }
        };
        // The catch's `window` holds where the window ends, and whether it has been left.
        let opened = window.is_caught.then(|| code!(window.0.set(input.limit_end(size));));
        let closed = window.is_caught.then(|| code!(window.1 = true;));
        let block = contents.block();
        let leave = ok(code!(input.leave_window(outside)));
        let body = code!(let outside = input.enter_window(end, #is_exact); #block #leave; #closed);
        let body = self.claiming(&window.size, body);
        self.with_length(&window.size, contents.marked(code!(end), code!(let size = #size; #opened #end), body))
    }

    pub(super) fn limited(&self, most: &Expr, forget: Option<&Target>, inner: &Code) -> Code {
        let claim = self.claim(most);
        let note = (self.goal != Goal::Size).then(|| code!(input.note_maximum(stop, end, || #claim);));
        let most = self.length(most);
        let attempt = inner.attempt();
        let failure = stop(code!(stop));
        let forget = forget.map(|target| {
            let clear = self.clear(target);
            code!(if stop == __rt::Stop::Fail && input.failed_with(__rt::ErrorKind::TooLong) { #clear })
        });
        let body = code! {
            let outside = input.enter_max(end);
            if let __rt::Err(stop) = #attempt { #note #forget #failure }
            input.restore_bounds(outside);
        };
        inner.marked(code!(end), code!(let size = #most; input.limit_end(size)), body)
    }

    pub(super) fn padded(&self, skip: Option<&Expr>, alignment: Option<&Expr>, inner: Code) -> Code {
        let skip = skip.map(|skip| self.length(skip));
        let alignment = alignment.map(|alignment| {
            let alignment = self.length(alignment);
            let padding = ok(code!(input.padding(unit_start, alignment)));
            code!({ let alignment = #alignment; #padding })
        });
        let paddings = skip.into_iter().chain(alignment).map(|size| {
            let end = ok(code!(input.window_end(size)));
            let skip = ok(code!(input.skip_to(end)));
            Code::default().marked(code!(end), code!(let size = #size; #end), code!(#skip; input.arrive(end, false);))
        });
        self.sequence(paddings.chain([inner]))
    }

    /// The first filter is outermost.
    pub(super) fn filtered(&self, filters: &[At<Filter>], fit: Fit, inner: &Node<'_>) -> Code {
        let Some((filter, later)) = filters.split_first() else { return self.node(inner) };
        // A filter's output comes in pieces, even if its input does not.
        let mode = &self.mode;
        let inner = Self { mode: code!(__rt::PushedOf::<#mode>), ..self.clone() }.filtered(later, fit, inner);

        let span = filter.ty.span();
        let ty = self.header.spell(&filter.ty);
        let value = self.host().expression(&filter.expression);
        let is_new = code_at!(span=> __rt::filter_is_new::<#ty>(filtering));
        let begin = code_at!(span=> __rt::begin_filter::<#ty>(filtering, input, filter));
        let is_lenient = fit == Fit::AtMost;
        let attempt = inner.attempt();
        let run = ok(code_at!(span=> input.filter::<#ty>(filtering, scope, #is_lenient, |input| #attempt)));
        let body = code!(if #is_new { let filter = #value; #begin; } #run;);
        inner.layer(code!(filtering), code_at!(span=> __rt::Filtering<#ty>), body)
    }
}
