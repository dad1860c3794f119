//! The layers that bound what a value may read: windows, maximum sizes and padding.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;

use super::{Code, Machine};
use crate::Goal;
use crate::analyze::{is_pure, may_fail};
use crate::backend::arithmetic::checked;
use crate::backend::labels::{ok, stop};
use crate::model::{Fit, Length, Mention, Node, Target, Window, mentions};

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
                let length = self.prefix_length(&prefix.target, &code!(*prefix));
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
            Length::Prefix(prefix) if prefix.target.is_plain() => {
                code_at!(prefix.target.span=> __rt::Integer::wide(&*prefix).claim())
            }
            Length::Prefix(prefix) => code_at!(prefix.target.span=> __rt::Prefix(&mut *prefix).claim()),
        };
        let failure = stop(code!(input.with_size(stop, end, || #claim)));
        code!(if let __rt::Err(stop) = 'step: { #statements __rt::Ok(()) } { #failure })
    }

    pub(super) fn windowed(&self, window: &Window<'_>, inner: &Node<'_>) -> Code {
        let size = match &window.size {
            Length::Prefix(prefix) if window.is_inclusive => {
                let length = self.prefix_length(&prefix.target, &code!(*prefix));
                ok(code!(input.length(#length.minus(__rt::Integer::wide(&input.position().wrapping_sub(start))))))
            }
            size => self.length_value(size),
        };
        let end =
            if window.fit == Fit::AtMost { code!(input.limit_end(size)) } else { ok(code!(input.window_end(size))) };
        // The catch's `window` holds where the window ends, and whether it has been left.
        let opened = window.is_caught.then(|| code!(window.0.set(input.limit_end(size));));
        let closed = window.is_caught.then(|| code!(window.1 = true;));
        let contents =
            if window.fit == Fit::ZeroExtended { self.zero_extended(inner) } else { self.up_to_end(window.fit, inner) };
        let body = &contents.body;
        let body = code!(#body #closed);
        let body = if window.is_inclusive { body } else { self.claiming(&window.size, body) };
        let code =
            self.with_length(&window.size, contents.marked(code!(end), code!(let size = #size; #opened #end), body));
        if window.is_inclusive { code.started(&code.body) } else { code }
    }

    /// Reads all of the window that ends at `end`.
    fn up_to_end(&self, fit: Fit, inner: &Node<'_>) -> Code {
        let drain = (fit != Fit::Exact).then(|| Code::call(code!(()), code!(input.drain())));
        let contents = match drain {
            Some(drain) => self.sequence([self.node(inner), drain]),
            None => self.node(inner),
        };
        let must_be_whole = fit != Fit::AtMost;
        let block = contents.block();
        let leave = ok(code!(input.leave_window(outside)));
        contents.around(code!(let outside = input.enter_window(end, #must_be_whole); #block #leave;))
    }

    fn zero_extended(&self, inner: &Node<'_>) -> Code {
        let inner = self.in_mode(&code!(ExtendingOf)).node(inner);
        let attempt = inner.attempt();
        let extended = Code::call(inner.state_type(), code!(input.zero_extended(end, |input| #attempt)));
        self.sequence([extended, Code::call(code!(()), code!(input.skip_to(end)))])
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
        if self.header.is_bit_stream() {
            return self.padded_by_bits(skip, alignment, inner);
        }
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
}
