//! The loop over the elements of a repetition.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;

use super::program::Label;
use super::{Writer, refuse};
use crate::backend::facts::part_type;
use crate::backend::labels::ok;
use crate::backend::targets::item_name;
use crate::model::{Count, Fit, Holder, Layer, Length, Node, Repetition, Spelled, Target, Window, mentions_name};

/// Expressions for how far a loop has come and may go.
struct Extent {
    /// The mark that counts its elements, if anything needs their number.
    index: Option<TokenStream>,
    least: TokenStream,
    most: TokenStream,
}

fn is_ordinary(repetition: &Repetition<'_>) -> bool {
    let searches = repetition.synchronizes.is_some() || repetition.backtracks;
    repetition.blanks.is_none() && !searches && !matches!(repetition.target.holder, Holder::Listed(_))
}

/// The collection of `u8` that does nothing but fill a window, which so need not be entered.
pub(super) fn list_of_bytes<'n>(window: &Window<'_>, inner: &'n Node<'_>) -> Option<&'n Target> {
    let list = match inner {
        Node::Layer(Layer::Repeat(repetition), element) => {
            let Repetition { count: Count::OfType, separator: None, condition: None, last_element: None, .. } =
                &**repetition
            else {
                return None;
            };
            let only_adds = repetition.hooks.is_empty() && !repetition.truncates && element.as_bare().is_some();
            (only_adds && is_ordinary(repetition)).then_some(&*repetition.target)?
        }
        _ => &*inner.as_bare().filter(|typed| !typed.is_counted)?.target,
    };
    let written = list.written().to_token_stream().to_string().replace(' ', "");
    let is_list = list.is(Spelled::Collection) && written.split_once('<').is_some_and(|(_, it)| it.starts_with("u8,"));
    let is_exact = window.fit == Fit::Exact && !window.is_caught && !window.is_inclusive;
    (is_list && is_exact).then_some(list)
}

impl Writer<'_> {
    pub(super) fn sized_list(&mut self, size: &Length<'_>, list: &Target) -> Option<()> {
        let ty = self.ty(list);
        let place = self.place(list);
        self.need(code!(__rt::small::ByteList::<#ty>::NEEDS));
        let claim = ok(code!(input.begin_sized(size, scope)));
        self.sized(size, &code!(#claim; let _ = &mut #place;))?;
        let fill = ok(code!(__rt::small::ByteList::<#ty>::fill_sized(target, input, scope)));
        self.program.step(&code!(let target = &mut #place; #fill;));
        Some(())
    }

    pub(super) fn repeated(&mut self, repetition: &Repetition<'_>, element: &Node<'_>) -> Option<()> {
        is_ordinary(repetition).then_some(())?;
        let ty = self.ty(&repetition.target);
        // Elements that consume nothing have rules and limits of their own.
        if repetition.separator.is_none() {
            let facts = self.facts_of(&part_type(repetition.part));
            self.need(code!(__rt::small::Needs::that(#facts.consumes)));
        }
        let write = |this: &mut Self, least, most| {
            this.with_mark(|this, index| {
                this.act(&code!(#index.set(0);));
                this.rounds(repetition, element, &Extent { index: Some(index.clone()), least, most })
            })
        };
        match &repetition.count {
            Count::OfType if repetition.target.is(Spelled::Collection) => {
                self.need(code!(__rt::small::Needs::that(
                    __rt::matches!(__rt::arity::<__rt::Bytes, #ty>(), __rt::Arity::Many)
                )));
                self.rounds(repetition, element, &Extent { index: None, least: code!(0), most: code!(__rt::u32::MAX) })
            }
            Count::OfType => {
                let extent = code!(const { __rt::extent::<__rt::Bytes, #ty>() });
                write(self, code!(#extent.0), code!(#extent.1))
            }
            Count::Exactly(count) => self.with_mark(|this, mark| {
                this.need(code!(__rt::small::Needs::REAL_BYTES));
                this.sized(count, &code!(#mark.set(size);))?;
                write(this, code!(#mark.get()), code!(#mark.get()))
            }),
            Count::Range { least, most, includes_most } => self.with_bound(*least, &code!(0), |this, least| {
                this.with_bound(*most, &code!(__rt::u32::MAX), |this, bound| {
                    write(
                        this,
                        least,
                        if *includes_most || most.is_none() { bound } else { code!(#bound.saturating_sub(1)) },
                    )
                })
            }),
        }
    }

    /// A literal need not be remembered.
    fn with_bound(
        &mut self,
        bound: Option<&Expr>,
        default: &TokenStream,
        write: impl FnOnce(&mut Self, TokenStream) -> Option<()>,
    ) -> Option<()> {
        match bound {
            None => write(self, default.clone()),
            Some(bound @ Expr::Lit(_)) => write(self, self.length(bound)),
            Some(bound) => self.with_mark(|this, mark| {
                let bound = this.length(bound);
                this.act(&code!(let bound = #bound; #mark.set(bound);));
                write(this, code!(#mark.get()))
            }),
        }
    }

    /// With a separator the first round is written apart, so that no index need tell it from the others.
    fn rounds(&mut self, repetition: &Repetition<'_>, element: &Node<'_>, extent: &Extent) -> Option<()> {
        let place = self.place(&repetition.target);
        self.act(&code!(let _ = &mut #place;));
        let end = self.program.label();
        let part = part_type(repetition.part);
        let follow = self.follow_type(&repetition.follow);
        let is_greedy = matches!(repetition.count, Count::Range { .. });
        let to_end = repetition.runs_to_end.then(|| code!(__rt::small::More<#part, __rt::Last>));
        let top = if let Some((token, separator)) = repetition.separator {
            let separator = part_type(separator);
            let opens = code!(__rt::small::Opens<#part, #separator, #follow, #is_greedy>);
            self.decide(repetition, extent, to_end.as_ref().unwrap_or(&opens), end);
            let first = self.program.label();
            self.program.jump(first);
            let top = self.program.entry();
            self.decide(repetition, extent, &to_end.unwrap_or_else(|| code!(__rt::small::Sees<#separator>)), end);
            self.skip(token)?;
            self.program.place(first);
            top
        } else {
            let top = self.program.entry();
            let question = if is_greedy {
                code!(__rt::small::Starts<#part, __rt::Last>)
            } else {
                code!(__rt::small::More<#part, #follow>)
            };
            self.decide(repetition, extent, &to_end.unwrap_or(question), end);
            top
        };
        self.element(repetition, element, extent, end)?;
        self.program.jump_back(top);
        self.program.place(end);
        Some(())
    }

    /// Ends the loop unless another element is due.
    fn decide(&mut self, repetition: &Repetition<'_>, extent: &Extent, question: &TokenStream, end: Label) {
        let Extent { index, least, most } = extent;
        let end = end.jump();
        let is_full = index.as_ref().map(|index| code!(if #index.get() >= #most { #end }));
        let condition = repetition.condition.map(|condition| {
            let condition = self.host().expression(condition);
            code!(let holds: __rt::bool = #condition; if !holds { #end })
        });
        self.act(&code!(#is_full #condition));
        if !matches!(repetition.count, Count::Exactly(_)) && (repetition.runs_to_end || !repetition.ends_itself()) {
            let may_end = index.as_ref().map(|index| code!(#index.get() >= #least &&));
            let has_more = self.ask(question);
            self.program.step(&code!(if #may_end !#has_more { #end }));
        }
    }

    /// Parses one element, shows it to the hooks, and adds it.
    fn element(&mut self, repetition: &Repetition<'_>, element: &Node<'_>, extent: &Extent, end: Label) -> Option<()> {
        let end = end.jump();
        let (mut dropped, mut is_last) = (None, code!(false));
        if let Some(last) = &repetition.last_element {
            let test = self.host().call(last.test, &code!(&*item));
            if last.is_stored {
                is_last = test;
            } else {
                dropped = Some(code!(let last: __rt::bool = #test; if last { #end }));
            }
        }
        let hooks: Vec<_> = repetition.hooks.iter().map(|hook| self.hook(hook, &code!(&mut *item))).collect();

        let ty = self.ty(&repetition.target);
        let place = self.place(&repetition.target);
        let written = repetition.target.written().to_token_stream();
        let is_discarded = repetition.target.is(Spelled::Collection) && !mentions_name(written, &|name| name == "Vec");
        let may_be_full = !is_discarded && !repetition.truncates;
        if is_discarded {
            self.need(code!(__rt::small::Needs::that(!__rt::small::may_fill::<#ty>())));
        }
        let full = may_be_full.then(|| refuse(&code!(Capacity)));
        let (index, count) = match &extent.index {
            Some(index) => (code!(#index.get()), code!(#index.set(#index.get().wrapping_add(1));)),
            None => (code!(0), code!()),
        };
        let accept = code! {
            #dropped
            #(if #hooks { #end })*
            let last: __rt::bool = #is_last;
            let target = &mut #place;
            if !__rt::small::add::<#ty>(target, #index, item) { #full }
            #count
            if last { #end }
        };
        (item_name(&repetition.element) == "item").then_some(())?;
        self.with_temporary(&code!(item), (&repetition.element, Some(element)), |this| {
            if may_be_full {
                this.refusable(element, &accept)
            } else {
                this.refusable_if(false, |this| this.node(element), &accept)
            }
        })
    }
}
