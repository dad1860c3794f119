//! Counts, and the loop over the elements of a repetition.

use proc_macro2::TokenStream;
use syn::Expr;

use super::{Code, Machine};
use crate::Goal;
use crate::backend::facts::part_type;
use crate::backend::labels::{ok, stop};
use crate::backend::targets::item_name;
use crate::model::{BlanksBetween, Count, Holder, Layer, Length, Marker, Repetition, Spelled, Terminal};

fn end_loop() -> TokenStream {
    stop(code!(__rt::Stop::Break))
}

impl Machine<'_> {
    /// Gives `inner` its `count`.
    pub(super) fn counted(&self, count: &Length<'_>, inner: &Code) -> Code {
        let value = self.length_value(count);
        let attempt = inner.attempt();
        let failure = stop(code!(input.with_count(stop, count)));
        let body = if self.goal == Goal::Size {
            inner.body.clone()
        } else {
            code!(if let __rt::Err(stop) = #attempt { #failure })
        };
        self.with_length(count, inner.marked(code!(count), code!(__rt::narrow(#value)), body))
    }

    /// Each round skips blanks, decides whether to go on, reads a separator, and then an element.
    pub(super) fn repeated(&self, repetition: &Repetition<'_>, element: &Code) -> Code {
        let synchronizes = repetition.synchronizes.is_some();
        let blanks = self.blanks_between(repetition);
        let separator = repetition.separator.map(|(token, _)| {
            let is_due = if synchronizes { code!(*index > 0 && !*searching) } else { code!(*index > 0) };
            self.either(&is_due, self.sequence([self.marker(Marker::Token(token)), blanks.clone()]), Code::default())
        });
        let steps = [blanks, self.decide(repetition), separator.unwrap_or_default(), self.element(repetition, element)];
        let mut round = self.sequence(steps);
        if let Some(is_list) = repetition.synchronizes {
            round = self.synchronized(repetition, is_list, &round);
        }

        if repetition.backtracks {
            round = self.backtracking_round(&round);
        }
        let needs_index = !matches!(repetition.count, Count::OfType)
            || repetition.separator.is_some()
            || synchronizes
            || !repetition.target.is(Spelled::Collection);
        let (index, lend) = if needs_index || self.goal != Goal::Size {
            (code!(__rt::Pos), None)
        } else {
            (code!(__rt::Ordinal), Some(code!(let mut spare = 0; let index = index.lend(&mut spare);)))
        };
        let (searching, passing) = match repetition.synchronizes {
            Some(_) if repetition.search.are_given() => {
                (code!((__rt::bool, __rt::Passing)), code!(let (searching, passing) = searching;))
            }
            Some(_) => (code!(__rt::bool), code!(let passing = &mut __rt::Passing::default();)),
            None => (code!(()), code!()),
        };
        let reach = self.reach(&repetition.target);
        let attempt = round.attempt();
        let failure = stop(code!(stop));
        let rounds = code!(#reach #passing 'each: loop {
            #lend
            match #attempt {
                __rt::Ok(()) => *state = __rt::Default::default(),
                __rt::Err(__rt::Stop::Break) => break 'each,
                __rt::Err(stop) => #failure,
            }
        });
        self.bounded(repetition, &round.layer(code!((index, searching)), code!((#index, #searching)), rounds))
    }

    fn blanks_between(&self, repetition: &Repetition<'_>) -> Code {
        let Some(between) = repetition.blanks else { return Code::default() };
        let alphabet = self.header.alphabet();
        let whole = self.ty(&repetition.target);
        let element = self.ty(&repetition.element);
        let is_lone = code!(__rt::matches!(__rt::arity::<#alphabet, #whole>(), __rt::Arity::One));
        let or_is_word = match between {
            BlanksBetween::AnyElements => None,
            BlanksBetween::ElementsButSymbols => Some(code!(|| <#element as __rt::Field<#alphabet>>::SYMBOL)),
        };
        let blanks = self.marker(Marker::Blanks);
        let block = blanks.block();
        blanks.around(code!(if const { !(#is_lone #or_is_word) } #block))
    }

    /// Gives the loop its `least` and `most`.
    fn bounded(&self, repetition: &Repetition<'_>, rounds: &Code) -> Code {
        match &repetition.count {
            Count::OfType => {
                let alphabet = self.header.alphabet();
                let ty = self.ty(&repetition.target);
                rounds.after(&code!(let (least, most) = const { __rt::extent::<#alphabet, #ty>() };))
            }
            Count::Exactly(count) => self.counted(count, &rounds.after(&code!(let (least, most) = (count, count);))),
            Count::Range { least, most, includes_most } => {
                let exclusive = (!includes_most).then(|| code!(.saturating_sub(1)));
                let rounds = match most {
                    Some(most) => self.with_bound(&code!(most), most, exclusive.as_ref(), rounds),
                    None => rounds.after(&code!(let most = __rt::Pos::MAX;)),
                };
                match least {
                    Some(least) => self.with_bound(&code!(least), least, None, &rounds),
                    None => rounds.after(&code!(let least: __rt::Pos = 0;)),
                }
            }
        }
    }

    /// A literal need not be remembered.
    pub(super) fn with_bound(
        &self,
        name: &TokenStream,
        bound: &Expr,
        adjust: Option<&TokenStream>,
        inner: &Code,
    ) -> Code {
        let length = self.length(bound);
        let value = code!(__rt::narrow(#length) #adjust);
        match bound {
            Expr::Lit(_) => inner.after(&code!(let #name = #value;)),
            _ => inner.marked(name, value, &inner.body),
        }
    }

    /// Ends the loop unless another element is due.
    fn decide(&self, repetition: &Repetition<'_>) -> Code {
        let end = end_loop();
        let condition = repetition.condition.map(|condition| {
            let condition = self.host().expression(condition);
            code!(let holds: __rt::bool = #condition; if !holds { #end })
        });
        let bounds = code!(if *index >= most { #end } #condition);
        let more = match repetition.count {
            Count::Exactly(_) => return Code::action(bounds),
            _ if repetition.backtracks && !repetition.runs_to_end => {
                return Code::action(code!(#bounds if *index >= least && input.is_among_zeros() { #end }));
            }
            _ if repetition.runs_to_end || !repetition.ends_itself() => ok(self.sees_element(repetition)),
            // Only a collection can end at an element, and it has no bounds.
            Count::OfType if condition.is_none() => return Code::default(),
            Count::OfType | Count::Range { .. } => return Code::action(bounds),
        };
        let look = Code::step(code!(__rt::LookaheadState), code!(if *index >= least && !#more { #end }));
        // With no user's code in it, the test of the bounds may run again at a resume.
        if condition.is_some() { self.sequence([Code::action(bounds), look]) } else { look.after(&bounds) }
    }

    /// The look-ahead that tells whether another element comes.
    fn sees_element(&self, repetition: &Repetition<'_>) -> TokenStream {
        let alphabet = self.header.alphabet();
        let element = part_type(repetition.part);
        let follow = self.follow_type(&repetition.follow);
        let is_greedy = matches!(repetition.count, Count::Range { .. });
        match repetition.separator {
            None if self.header.is_bit_stream() => self.fits_element(repetition),
            _ if repetition.runs_to_end => code!(input.more::<#alphabet, #element, __rt::Last>(state, scope)),
            _ if repetition.synchronizes.is_some() => code!(input.more_of_anything::<#alphabet, #follow>(state, scope)),
            Some((_, separator)) => {
                let separator = part_type(separator);
                let own = self.facts_of(&element);
                let next = self.facts_of(&follow);
                // Where a token must follow the list, a first element that is begun reports its own failure.
                code!((if *index > 0 {
                    input.sees::<#alphabet, #separator>(state, scope)
                } else if const { #own.nullable } {
                    input.starts::<#alphabet, __rt::OneOf<#element, #separator>, #follow>(state, scope)
                } else if const { !#is_greedy && #next.consumes && !#next.first_unknown } {
                    input.more::<#alphabet, #element, #follow>(state, scope)
                } else {
                    input.starts::<#alphabet, #element, #follow>(state, scope)
                }))
            }
            None if is_greedy => code!(input.starts::<#alphabet, #element, __rt::Last>(state, scope)),
            None => code!(input.more::<#alphabet, #element, #follow>(state, scope)),
        }
    }

    /// Parses one element in locals, and hands it to `accept`.
    fn element(&self, repetition: &Repetition<'_>, element: &Code) -> Code {
        let alphabet = self.header.alphabet();
        let mode = &self.mode;
        let ty = self.ty(&repetition.target);
        let may_be_lone = matches!(repetition.count, Count::OfType)
            && matches!(repetition.element.holder, Holder::Element(_))
            && !matches!(repetition.target.holder, Holder::Listed(_))
            && (repetition.target.is(Spelled::Unknown) || repetition.target.is(Spelled::Held));
        let blank = if may_be_lone && self.goal != Goal::Size {
            // Reaching the place may fail, which a closure cannot.
            let place = self.place(&repetition.target);
            code_at!(repetition.target.span=> { let whole = &mut #place; || __rt::next_item::<#alphabet, #ty>(whole) })
        } else {
            let blank = self.blank_of(&repetition.element);
            code!(|| #blank)
        };
        let state = element.state_type();
        let attempt = element.attempt();
        let enter = ok(code!(input.enter_element::<#alphabet, #ty>(*index, scope)));
        let outcome = ok(code!(outcome));
        let accept = self.accept(repetition);
        let node = &self.unit.parts[repetition.part.0];
        let is_bare = matches!(node.terminal(), Terminal::Typed(_))
            && node.layers().all(|layer| matches!(layer, Layer::Matches { .. }));
        let pin = if is_bare { code!(pin_bare_element) } else { code!(pin_element) };
        let item = item_name(&repetition.element);
        let body = code! {
            let (parked, scope) = (&mut *state, #enter);
            let (mut local_item, mut local_state) = (__rt::None, __rt::None);
            let (#item, state, start) = __rt::ElementSlot::resume_element::<#mode>(
                parked, &mut local_item, &mut local_state, #blank, input.position()
            );
            let outcome = #attempt;
            input.#pin::<#alphabet, #ty>(outcome, start, scope);
            let outcome = input.leave_element::<#alphabet, #ty>(outcome, *index, #item);
            let element = __rt::ElementSlot::release_element::<#mode>(parked, local_item, &mut local_state, start, outcome);
            #outcome;
            if let __rt::Some(mut #item) = element { #accept }
        };
        Code::step(code_at!(repetition.target.span=> __rt::Parked<#alphabet, #ty, #state>), body)
    }

    /// Shows `item` to the hooks, and adds it.
    fn accept(&self, repetition: &Repetition<'_>) -> TokenStream {
        let alphabet = self.header.alphabet();
        let end = end_loop();
        let item = item_name(&repetition.element);
        let is_made = matches!(repetition.target.holder, Holder::Listed(_));
        let broken = stop(code!(input.broken_state()));
        let made = is_made.then(|| code!(let __rt::Some(mut #item) = #item.0.take() else { #broken };));
        let mut dropped = None;
        let mut is_last = code!(false);
        if let Some(last) = &repetition.last_element {
            let test = self.host().call(last.test, &code!(&#item));
            if last.is_stored {
                is_last = test;
            } else {
                dropped = Some(code!(let last: __rt::bool = #test; if last { #end }));
            }
        }
        let hooks = repetition.hooks.iter().map(|hook| self.hook(hook, &code!(&mut #item)));

        let may_stall = !matches!(repetition.count, Count::Exactly(_)) && repetition.separator.is_none();
        let progressed = may_stall.then(|| {
            let element = part_type(repetition.part);
            let follow = self.facts_of(&self.follow_type(&repetition.follow));
            let is_open =
                matches!(repetition.count, Count::OfType) && !repetition.ends_itself() && !repetition.backtracks;
            let progressed =
                ok(code!(input.progressed::<#alphabet, #element>(start, #is_open && const { !#follow.reads })));
            code!(if *index >= least && !last { #progressed; })
        });

        let ty = self.ty(&repetition.target);
        let place = self.place(&repetition.target);
        let truncates = repetition.truncates;
        let gather = self.gather(&repetition.target);
        let span = repetition.target.span;
        let add = ok(if is_made {
            code_at!(span=> input.add_by::<#alphabet, #ty>(index, start, |index| __rt::List::put(target, index, #item) || #truncates))
        } else {
            code_at!(span=> input.add::<#alphabet, #ty>(target, index, #item, start, #truncates))
        });
        code! {
            #made
            #dropped
            #(if #hooks { #end })*
            let last: __rt::bool = #is_last;
            #progressed
            let target = &mut #place;
            #add;
            #gather
            if last { #end }
        }
    }
}
