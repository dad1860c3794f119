//! Values that a type reads, or that are converted or computed.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;

use super::Writer;
use super::layers::named_fields;
use crate::analyze::is_pure;
use crate::backend::facts::part_type;
use crate::backend::labels::ok;
use crate::backend::number;
use crate::backend::user::wrapped;
use crate::model::{
    Argument, Arguments, Assignment, Convert, Delimiter, Extent, Follow, Node, Part, Passing, Target, Terminal,
    TokenKind, Typed,
};

impl Writer<'_> {
    /// Loads a target that is spelled as a number or an array of them, in a step that `end_loads` ends.
    pub(super) fn load(&mut self, target: &Target, scope: &TokenStream) -> TokenStream {
        let ty = self.ty(target);
        let place = self.place(target);
        self.need(code!(__rt::small::Loader::<#ty>::NEEDS));
        code!(let target = &mut #place; __rt::small::Loader::<#ty>::load_next(target, input, #scope);)
    }

    /// A step that loads only such a target.
    pub(super) fn load_alone(&mut self, target: &Target, scope: &TokenStream) {
        let ty = self.ty(target);
        let place = self.place(target);
        self.need(code!(__rt::small::Loader::<#ty>::NEEDS));
        let load = ok(code!(__rt::small::Loader::<#ty>::load_alone(target, input, #scope)));
        self.program.step(&code!(let target = &mut #place; #load;));
    }

    /// `#[bytes]`, if its size is a literal.
    pub(super) fn sized_integer(&mut self, size: &Expr, target: &Target) -> Option<()> {
        matches!(size, Expr::Lit(_)).then_some(())?;
        let ty = self.ty(target);
        let place = self.place(target);
        let size = self.length(size);
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        let read = ok(code!(input.sized_integer::<#ty>(target, size, scope.order)));
        self.program.step(&code!(let size = #size; let target = &mut #place; #read;));
        Some(())
    }

    /// Whether the arguments are the same each time they are evaluated, so that the field's unit need not keep them.
    fn are_steady(&self, arguments: &Arguments<'_>) -> bool {
        let lends_mutably = arguments.all().any(|it| matches!(it.passing, Passing::LentMutably | Passing::Reborrowed));
        arguments.all().filter(|it| !it.passing.is_reference()).all(|passed| {
            let named = named_fields(&[passed.expression.to_token_stream()]);
            let is_untouched = named.is_some_and(|named| named.iter().all(|name| !self.tapped_fields.contains(name)));
            is_untouched
                && (!arguments.have_side_effects
                    || (!lends_mutably && is_pure(passed.expression) && self.count.is_none()))
        })
    }

    pub(super) fn typed(&mut self, typed: &Typed<'_>) -> Option<()> {
        (!typed.truncates && typed.arguments.iter().all(|it| self.are_steady(it))).then_some(())?;
        if typed.target.is_plain() && !typed.is_counted && typed.arguments.is_none() {
            self.load_alone(&typed.target, &code!(scope));
            return Some(());
        }
        let ty = self.ty(&typed.target);
        let place = self.place(&typed.target);
        let follow = self.follow_type(if typed.is_counted { &Follow::Nothing } else { &typed.follow });
        let (context_type, context) = if typed.arguments.as_ref().is_some_and(|it| it.borrow_context) {
            (code!(()), code!(&mut ()))
        } else {
            (self.header.context_type(), code!(context))
        };
        let arguments = self.argument_tuple(typed, &context_type, &mut |_, passed| self.host().passed(passed));
        self.need(code!(<#ty as __rt::small::Before<#follow>>::NEEDS));
        let memory = self.part(code!(__rt::small::MemoryOf<#ty, #follow>));
        let waits = if self.passing_parts.is_some() { code!(false) } else { code!(__WAITS) };
        let (method, left) = if typed.is_counted {
            let left = self.count.take()?;
            self.need(code!(__rt::small::Needs::REAL_BYTES));
            (code!(advance_counted), code!(&mut #left))
        } else {
            (code!(advance), code!())
        };
        let call = ok(code!(<#ty as __rt::small::Advance<#follow, #context_type, _>>::#method::<#waits>(
            target, &mut #memory, input, #context, scope, &mut args, #left
        )));
        // The arguments may borrow `this`, so they come before the place.
        self.program.step(&code!(let mut args = #arguments; let target = &mut #place; #call;));
        Some(())
    }

    pub(super) fn optional(&mut self, target: &Target, part: Part, follow: &Follow, inner: &Node<'_>) -> Option<()> {
        let ty = self.ty(target);
        let part = part_type(part);
        let follow = self.follow_type(follow);
        let question = code!(<__rt::small::Starts<#part, #follow> as __rt::small::Question>);
        let is_optional = code!(__rt::is_optional::<__rt::Bytes, #ty>());
        self.need(code!(#question::NEEDS.only_if(#is_optional)));
        let starts = ok(code!(#question::ask(input, scope)));
        let end = self.program.label();
        let skip = end.jump();
        self.program.step(&code!(if const { #is_optional } && !#starts { #skip }));
        self.node(inner)?;
        self.program.place(end);
        Some(())
    }

    pub(super) fn assign(&self, assignment: &Assignment, value: &TokenStream) -> TokenStream {
        let ty = self.ty(&assignment.target);
        let place = self.place(&assignment.target);
        let value = wrapped(assignment, &ty, value);
        code!(let value: #ty = #value; #place = value;)
    }

    /// Statements that convert `*raw`, and may refuse it at `start`.
    pub(super) fn conversion(&self, convert: &Convert<'_>) -> Option<TokenStream> {
        let argument = match convert.argument {
            Argument::Owned => code!(raw),
            Argument::Reference => code!(&raw),
            Argument::Slice => code!(input.spanned(raw)),
            Argument::Text => ok(code!(input.text(input.spanned(raw), raw.start as __rt::u32))),
            Argument::Encoded => return None,
        };
        let assign = self.assign(&convert.assignment, &self.host().converted(convert, &argument));
        Some(code!(let raw = __rt::small::take(raw); #assign))
    }

    /// The run that a conversion takes as a slice, if that is all it consumes but for a delimiter of a known length.
    fn run_in_view<'n>(&self, convert: &Convert<'_>, inner: &'n Node<'_>) -> Option<(&'n Extent<'n>, usize)> {
        let Node::Terminal(Terminal::Run(run)) = inner else { return None };
        let is_slice = matches!(convert.argument, Argument::Slice | Argument::Text);
        (is_slice && !run.is_heard() && !run.is_decoded()).then_some(())?;
        let trailing = match run.extent {
            Extent::Token(_) => 0,
            Extent::Until { delimiter: Delimiter::Token(token), is_stored, or_end: false } => {
                let TokenKind::Bytes(bytes) = &self.unit.token(token).kind else { return None };
                if is_stored { 0 } else { bytes.len() }
            }
            _ => return None,
        };
        Some((&run.extent, trailing))
    }

    /// Such a run needs no `Span`.
    fn converted_in_view(&mut self, convert: &Convert<'_>, extent: &Extent<'_>, trailing: usize) -> Option<()> {
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        let trailing = number(trailing);
        self.with_mark(|this, mark| {
            this.act(&code!(input.mark(&mut #mark);));
            let skip = |this: &mut Self| match *extent {
                Extent::Token(token) => this.skip(token),
                Extent::Until { delimiter: Delimiter::Token(token), .. } => this.skip_through(token, false),
                _ => None,
            };
            this.region(skip, &code!(input.pin(flow, &#mark, scope);))?;
            let bytes = code!(input.since_mark(&#mark, #trailing));
            let raw =
                if convert.argument == Argument::Text { ok(code!(input.text(#bytes, #mark.get()))) } else { bytes };
            let assign = this.assign(&convert.assignment, &this.host().converted(convert, &code!(raw)));
            this.act(&code!(let start = #mark.get(); let raw = #raw; #assign));
            Some(())
        })
    }

    /// `inner` reads the conversion's argument.
    pub(super) fn converted(&mut self, convert: &Convert<'_>, inner: &Node<'_>) -> Option<()> {
        if let Some((run, trailing)) = self.run_in_view(convert, inner) {
            return self.converted_in_view(convert, run, trailing);
        }
        let conversion = self.conversion(convert)?;
        self.with_temporary(&code!(raw), (&convert.raw, Some(inner)), |this| match convert.argument {
            // The argument is looked at where it lies.
            Argument::Slice | Argument::Text => this.with_mark(|this, mark| {
                this.act(&code!(input.mark(&mut #mark);));
                this.region(|this| this.node(inner), &code!(input.pin(flow, &#mark, scope);))?;
                this.act(&code!(let start = #mark.get(); #conversion));
                Some(())
            }),
            _ if convert.may_fail => this.refusable(inner, &conversion),
            _ => this.refusable_if(false, |this| this.node(inner), &conversion),
        })
    }
}
