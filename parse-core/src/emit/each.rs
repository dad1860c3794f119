//! The loop over the elements of a repetition.

use proc_macro2::TokenStream;
use syn::Expr;

use super::code::{Code, number, ok, stop};
use super::leaf::Reading;
use super::repeat::is_positive;
use super::{Emitter, Goal, Rule, Target};
use crate::grammar::{Attributes, Count, Leaf, Spelled};

impl Emitter<'_> {
    /// The loop over a target's elements. A type that holds one value is a loop of one.
    pub(super) fn each(&mut self, reading: &Reading<'_>, target: &Target) -> Rule {
        let (attributes, alphabet) = (reading.attributes, self.alphabet.clone());
        let Target { ty, span, .. } = target;
        let item_type =
            Self::inside(ty, "Vec").map_or_else(|| code_at!(*span=> __rt::Item<#alphabet, #ty>), |item| code!(#item));
        let facts = code_at!(*span=> __rt::item_facts::<#alphabet, __F, #ty>());
        let item = Target { place: code!((*item)), ty: item_type, facts, spelled: Some(Spelled::Held), span: *span };
        let separator = attributes.separator.as_ref().map(|separator| self.required(separator));
        let separator_lead = separator.as_ref().map(|separator| self.lead(separator));
        // Only a lone value runs up to what follows the field; an element that has no end runs to a separator.
        let follow = match &separator_lead {
            Some(separator) => {
                let follow = &reading.follow;
                code!(__rt::OneOf<#separator, #follow>)
            }
            None if attributes.repeats() => code!(__rt::Last),
            None => {
                let follow = &reading.follow;
                code!(__rt::IfSingle<#ty, #follow>)
            }
        };
        let single = self.leaf(&Reading { follow, ..reading.clone() }, &item, None);
        let lead = self.lead(&single);
        let blanks = self.between_elements(attributes, target, &item);
        let separator = separator.map(|separator| {
            let after_first =
                if attributes.synchronize.is_some() { code!(*index > 0 && !*searching) } else { code!(*index > 0) };
            Code::either(&after_first, Code::sequence([separator.code, blanks.clone()]), Code::default())
        });
        let steps = [blanks, self.decide(reading, &lead, separator_lead.as_ref()), separator.unwrap_or_default()];
        let mut round =
            Code::sequence(steps.into_iter().chain([self.element(reading, target, &item, &single.code, &lead)]));
        if attributes.synchronize.is_some() {
            round = self.synchronized(reading, ty, &round, &lead);
        }
        let (attempt, reach) = (round.attempt(), target.reach());
        let memory = if attributes.synchronize.is_some() { code!(__rt::bool) } else { code!(()) };
        let is_numbered = attributes.has_any(&["count", "separator", "synchronize"])
            || target.spelled != Some(Spelled::Collection)
            || self.goal == Goal::Speed;
        let (index, borrow) = if is_numbered {
            (code!(__rt::Pos), None)
        } else {
            (code!(__rt::Ordinal), Some(code!(let mut spare = 0; let index = index.lend(&mut spare);)))
        };
        let code = round.layer(
            code!((index, searching)),
            code!((#index, #memory)),
            code!(#reach 'each: loop {
                #borrow
                match #attempt {
                    __rt::Ok(()) => *state = __rt::Default::default(),
                    __rt::Err(__rt::Stop::Break) => break 'each,
                    __rt::Err(stop) => break 'step __rt::Err(stop),
                }
            }),
        );
        let rule = self.bounded(attributes, target, Rule { code, ..single });
        if attributes.synchronize.is_none() {
            return rule;
        }
        let code = rule.code.clone();
        rule.wrapped(code, &code!(.fallback().recovering()))
    }

    /// `#[ignoring]` between elements, but not between the bytes of a word, nor around a lone value.
    fn between_elements(&mut self, attributes: &Attributes, whole: &Target, item: &Target) -> Code {
        let Some(Rule { code, .. }) = self.ignoring() else { return Code::default() };
        let may_be_word =
            !self.has_own_symbols() && attributes.separator.is_none() && matches!(attributes.leaf(), Leaf::Typed);
        let (alphabet, whole, item, block) = (&self.alphabet, &whole.ty, &item.ty, code.block());
        let is_lone = code!(__rt::matches!(__rt::arity::<#alphabet, #whole>(), __rt::Arity::One));
        let or_is_word = may_be_word.then(|| code!(|| <#item as __rt::Field<#alphabet>>::SYMBOL));
        code.around(code!(if const { !(#is_lone #or_is_word) } #block))
    }

    /// Gives the loop its `least` and `most`, and its facts.
    fn bounded(&mut self, attributes: &Attributes, Target { ty, .. }: &Target, each: Rule) -> Rule {
        let (alphabet, block) = (self.alphabet.clone(), each.code.block());
        match attributes.count.as_deref() {
            Some(Count::Exactly(count)) => {
                let code = each.code.around(code!(let (least, most) = (count, count); #block));
                self.counted(count, Rule { code, ..each })
            }
            Some(Count::Range { least, most, inclusive }) => {
                let at_least_once = least.as_deref().is_some_and(is_positive);
                let adjust = if most.is_some() {
                    code!(.counted(#at_least_once))
                } else {
                    code!(.unbounded(#at_least_once, __rt::Ending::Own))
                };
                let mut code = each.code.clone();
                for (name, bound, default, less) in [
                    (code!(most), most, code!(__rt::Pos::MAX), number(usize::from(!inclusive))),
                    (code!(least), least, code!(0), number(0)),
                ] {
                    let (block, length) = (code.block(), bound.as_ref().map(|bound| self.length(bound)));
                    code = match (bound.as_deref(), length) {
                        (Some(Expr::Lit(_)), Some(length)) => {
                            code.around(code!(let #name = __rt::narrow(#length).saturating_sub(#less); #block))
                        }
                        (_, Some(length)) => {
                            code.marked(name, code!(__rt::narrow(#length).saturating_sub(#less)), block)
                        }
                        (_, None) => code.around(code!(let #name: __rt::Pos = #default; #block)),
                    };
                }
                each.wrapped(code, &adjust)
            }
            None => {
                let code =
                    each.code.around(code!(let (least, most) = const { __rt::extent::<#alphabet, #ty>() }; #block));
                let (facts, or_end) = (&each.facts, attributes.eod.is_some());
                let facts = if attributes.last_element().is_some() {
                    code!(#facts.unbounded(!#or_end, __rt::Ending::Own))
                } else if attributes.take_while.is_some() {
                    code!(#facts.counted(false))
                } else if attributes.separator.is_some() {
                    code!(__rt::elements::<#alphabet, #ty>(#facts, __rt::Ending::Own).checked())
                } else {
                    code!(__rt::elements::<#alphabet, #ty>(#facts, __rt::Ending::Follower))
                };
                Rule { code, facts, starts: each.starts }
            }
        }
    }

    /// Ends the loop unless another element is due.
    fn decide(&mut self, reading: &Reading<'_>, element: &TokenStream, separator: Option<&TokenStream>) -> Code {
        let (attributes, alphabet, follow) = (reading.attributes, self.alphabet.clone(), &reading.follow);
        let end = stop(code!(__rt::Stop::Break));
        let condition = attributes.take_while.as_ref().map(|condition| {
            let condition = self.expression(condition);
            code!(let holds: __rt::bool = #condition; if !holds { #end })
        });
        let bounds = Code::action(code!(if *index >= most { #end } #condition));
        let ends_itself = attributes.take_while.is_some() || attributes.last_element().is_some();
        let greedy = matches!(attributes.count.as_deref(), Some(Count::Range { .. }));
        let next = self.facts_of(follow);
        let more = match (attributes.count.as_deref(), separator) {
            (Some(Count::Exactly(_)), _) => return bounds,
            _ if attributes.eod.is_some() && (attributes.size.is_none() || ends_itself) => {
                code!(input.more::<#alphabet, #element, __rt::Last>(state, scope))
            }
            // Only a collection can end at an element, and it has no bounds.
            (None, _) if ends_itself && condition.is_none() => return Code::default(),
            _ if ends_itself => return bounds,
            _ if attributes.synchronize.is_some() => code!(input.more_of_anything::<#alphabet, #follow>(state, scope)),
            // Where a token must follow the list, a first element that is begun reports its own failure.
            (_, Some(separator)) => code!(if *index > 0 {
                input.sees::<#alphabet, #separator>(state, scope)
            } else if const { <#element as __rt::Lead<#alphabet>>::FACTS.empty } {
                input.starts::<#alphabet, __rt::OneOf<#element, #separator>, #follow>(state, scope)
            } else if const { !#greedy && #next.solid && !#next.opaque } {
                input.more::<#alphabet, #element, #follow>(state, scope)
            } else {
                input.starts::<#alphabet, #element, #follow>(state, scope)
            }),
            _ if greedy => code!(input.starts::<#alphabet, #element, __rt::Last>(state, scope)),
            _ => code!(input.more::<#alphabet, #element, #follow>(state, scope)),
        };
        let more = ok(more);
        let look = Code::step(code!(__rt::Look), code!(if *index >= least && !#more { #end }));
        if attributes.take_while.is_some() {
            return Code::sequence([bounds, look]);
        }
        // With no user's code in it, the test of the bounds may run again at a resume.
        let (bounds, body) = (bounds.body, &look.body);
        look.around(code!(#bounds #body))
    }

    /// Parses one element in locals, shows it to the hooks, and adds it.
    fn element(
        &mut self,
        reading: &Reading<'_>,
        target: &Target,
        item: &Target,
        single: &Code,
        lead: &TokenStream,
    ) -> Code {
        let (attributes, alphabet) = (reading.attributes, self.alphabet.clone());
        let (Target { place, ty, span, .. }, item_type) = (target, &item.ty);
        let (state, attempt, end) = (single.state_type(), single.attempt(), stop(code!(__rt::Stop::Break)));
        let hooks: Vec<_> = attributes.foreach.iter().map(|hook| self.hook(hook, code!(&mut item))).collect();
        let (mut before, mut last) = (None, code!(false));
        if let Some((test, including)) = attributes.last_element() {
            let test = self.call(test, Some(code!(&item)));
            if including { last = test } else { before = Some(code!(let last: __rt::bool = #test; if last { #end })) }
        }
        let progressed = (!matches!(attributes.count.as_deref(), Some(Count::Exactly(_)))
            && attributes.separator.is_none())
        .then(|| {
            let open =
                attributes.count.is_none() && attributes.take_while.is_none() && attributes.last_element().is_none();
            let follow = self.facts_of(&reading.follow);
            let progressed = ok(code!(input.progressed::<#alphabet, #lead>(start, #open && const { !#follow.reads })));
            code!(if *index >= least && !last { #progressed; })
        });
        let truncate = attributes.truncate.is_some();
        let enter = ok(code!(input.enter_element::<#alphabet, #ty>(*index, scope)));
        let add = ok(code_at!(*span=> input.add::<#alphabet, #ty>(target, index, item, start, #truncate)));
        let outcome = ok(code!(outcome));
        Code::step(
            code_at!(*span=> __rt::Parked<#alphabet, #ty, #state>),
            code! {
                let (parked, scope) = (state, #enter);
                let (mut local, start) = (__rt::None, input.position());
                let (item, state, began) = __rt::Slot::resume::<__M>(parked, &mut local, || {
                    (<#item_type as __rt::Field<#alphabet>>::blank(), __rt::Default::default(), __rt::Packed(start))
                });
                let outcome = #attempt;
                input.pin_element::<#alphabet, #ty>(outcome, began.0, scope);
                let outcome = input.leave_element::<#alphabet, #ty>(outcome, *index, item);
                let element = __rt::Slot::release::<__M>(parked, local, outcome);
                #outcome;
                if let __rt::Some((mut item, _, __rt::Packed(start))) = element {
                    #before
                    #(if #hooks { #end })*
                    let last: __rt::bool = #last;
                    #progressed
                    let target = &mut #place;
                    #add;
                    if last { #end }
                }
            },
        )
    }
}
