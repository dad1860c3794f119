//! Counts, and the loop over the elements of a repetition, which makes each decision that the parser will.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;

use super::places::Supply;
use super::{Writer, attempt, call, require};
use crate::backend::facts::part_type;
use crate::backend::labels::ok;
use crate::backend::targets::binding;
use crate::model::{
    BlanksBetween, Count, Holder, Layer, Length, Marker, Mention, Node, Repetition, Target, Terminal, mentions,
};

const WRONG_COUNT: &str = "the number of its elements is not what `#[count]` allows";

impl<'m> Writer<'m> {
    /// How many elements or bytes there are under a layer that counts them.
    pub(super) fn count_under(self, layer: &Layer<'_>, inner: &Node<'_>) -> TokenStream {
        let target = match (layer, inner.terminal()) {
            (Layer::Repeat(repetition), _) => {
                let list = self.value_of(&repetition.target);
                return code!(({ let list = &&__en::Ask(#list); let (count, _) = list.elements(); count }));
            }
            (_, Terminal::Typed(typed)) => &typed.target,
            (_, Terminal::Run(run)) => {
                let bytes = self.bytes_of(run);
                return code!(({ #bytes bytes.len() }));
            }
            _ => return code!(0),
        };
        let value = self.value_of(target);
        code_at!(target.span=> __en::Counted::count(#value))
    }

    pub(super) fn counted(self, layer: &Layer<'_>, count: &'m Length<'m>, inner: &'m Node<'m>) -> TokenStream {
        let length = self.count_under(layer, inner);
        let agree = match count {
            Length::Prefix(prefix) => self.prefix(prefix),
            Length::Of(count) => {
                let count = self.wide(count);
                require(&code!(__rt::Wide::size(#count) == __rt::Some(length)), &code!(output.position()), WRONG_COUNT)
            }
        };
        let inner = self.node(inner);
        code!({ let length = #length; #agree } #inner)
    }

    /// The element that ends it, where the parser drops that.
    fn end_of(self, repetition: &Repetition<'_>) -> Option<&'m Expr> {
        self.encoding.end.as_ref().filter(|_| repetition.last_element.as_ref().is_some_and(|last| !last.is_stored))
    }

    /// Binds `least` and `most`.
    fn bounds(self, repetition: &'m Repetition<'m>) -> TokenStream {
        match &repetition.count {
            Count::OfType => {
                let ty = self.ty(&repetition.target);
                code!(let (least, most) = __en::bounds::<#ty>(count);)
            }
            Count::Exactly(Length::Prefix(prefix)) => {
                let prefix = self.prefix(prefix);
                code!({ let length = count; #prefix } let (least, most) = (count, count);)
            }
            Count::Exactly(Length::Of(most)) => {
                let most = self.length(most);
                let has_end = self.end_of(repetition).is_some();
                code!(let most = if #has_end || output.checks() { #most } else { count }; let least = most;)
            }
            Count::Range { least, most, includes_most } => {
                let least = least.map_or(code!(0), |least| self.length(least));
                let exclusive = (most.is_some() && !includes_most).then(|| code!(.saturating_sub(1)));
                let most = most.map_or(code!(__rt::usize::MAX), |most| self.length(most));
                code!(let least: __rt::usize = #least; let most = (#most) #exclusive;)
            }
        }
    }

    /// Tells the output what the parser's look-ahead must answer before the element at `index`, if it looks.
    fn expect_element(self, repetition: &Repetition<'_>, comes: bool) -> Option<TokenStream> {
        let ends_otherwise = repetition.ends_itself() || repetition.backtracks;
        if matches!(repetition.count, Count::Exactly(_)) || (ends_otherwise && !repetition.runs_to_end) {
            return None;
        }
        if self.is_in_bits && repetition.separator.is_none() {
            return Some(if comes { code!() } else { self.no_room_for_element(repetition) });
        }
        let element = part_type(repetition.part);
        let follow = self.follow_type(&repetition.follow);
        let is_greedy = matches!(repetition.count, Count::Range { .. });
        let ask = |question: TokenStream| code!(__en::#question(output, scope, #comes));
        let expectation = match repetition.separator {
            _ if repetition.runs_to_end => ask(code!(more::<#element, __rt::Last>)),
            _ if repetition.synchronizes.is_some() => ask(code!(more_of_anything::<#element, #follow>)),
            Some((_, separator)) => {
                let separator = part_type(separator);
                let own = self.facts_of(&element);
                let next = self.facts_of(&follow);
                let later = ask(code!(sees::<#separator>));
                let hollow = ask(code!(starts::<__rt::OneOf<#element, #separator>, #follow>));
                let bounded = ask(code!(more::<#element, #follow>));
                let first = ask(code!(starts::<#element, #follow>));
                code!((if index > 0 {
                    #later
                } else if const { #own.nullable } {
                    #hollow
                } else if const { !#is_greedy && #next.consumes && !#next.first_unknown } {
                    #bounded
                } else {
                    #first
                }))
            }
            None if is_greedy => ask(code!(starts::<#element, __rt::Last>)),
            None => ask(code!(more::<#element, #follow>)),
        };
        Some(call(expectation))
    }

    fn blanks_between(self, repetition: &Repetition<'_>) -> Option<TokenStream> {
        let whole = self.ty(&repetition.target);
        let element = self.ty(&repetition.element);
        let is_lone = code!(__rt::matches!(__rt::arity::<__rt::Bytes, #whole>(), __rt::Arity::One));
        let or_is_word = match repetition.blanks? {
            BlanksBetween::AnyElements => None,
            BlanksBetween::ElementsButSymbols => Some(code!(|| <#element as __rt::Field<__rt::Bytes>>::SYMBOL)),
        };
        let blanks = self.marker(Marker::Blanks);
        Some(code!(if const { !(#is_lone #or_is_word) } { #blanks }))
    }

    /// Lets the code of a repetition that names its own list see the elements before `index`, as it does in the parser.
    fn list_so_far(self, repetition: &Repetition<'_>, element: &Node<'_>) -> Option<TokenStream> {
        fn field_of(target: &Target) -> Option<usize> {
            match &target.holder {
                Holder::Field { index, .. } => Some(*index),
                Holder::Present(outer) | Holder::Caught { field: outer, .. } => field_of(outer),
                _ => None,
            }
        }

        let index = field_of(&repetition.target).filter(|_| self.supply == Supply::Field)?;
        let label = &self.variant?.fields[index].label;
        let mut code = repetition.condition.to_token_stream();
        code.extend(repetition.last_element.as_ref().map(|last| last.test.to_token_stream()));
        element.walk(&mut |_, contents| code.extend(contents.code.iter().cloned()));
        let span = mentions(code).into_iter().find_map(|mention| match mention {
            Mention::Field { name, span, .. } if name == *label => Some(span),
            _ => None,
        })?;
        if !matches!(repetition.target.holder, Holder::Field { .. }) {
            let message =
                "the list so far cannot be shown inside an `Option` or a `Result`: move it to a unit of its own";
            return Some(self.no_inverse(span, message));
        }
        let field = binding(index);
        Some(code_at!(span=> let #field = #field.get(..index).unwrap_or(#field);))
    }

    /// A `bool` for whether `item`, as it would parse back, ends the repetition.
    fn is_last(self, repetition: &Repetition<'_>, element: &Node<'_>) -> Option<TokenStream> {
        let test = self.host().call(repetition.last_element.as_ref()?.test, &code!(item));
        let Terminal::Typed(typed) = element.terminal() else { return Some(test) };
        let arguments = self.arguments(typed);
        let check = call(code!(output.require(!settled.is_stale(), output.position(), __en::STALE)));
        let parts = super::settling::parts_in_closure(repetition.last_element.as_ref()?.test);
        Some(code!({
            let settled = { #arguments __en::Emit::settled(item, #parts, scope, context, args) };
            #check
            let item = settled.or(item);
            #test
        }))
    }

    /// Writes the element `item`, which is at `index`.
    fn round(self, repetition: &'m Repetition<'m>, element: &'m Node<'m>) -> TokenStream {
        let here = code!(output.position());
        let blanks = self.blanks_between(repetition);
        let condition = repetition.condition.map(|condition| {
            require(&self.host().expression(condition), &here, "`#[take_while]` would end the list before this")
        });
        let comes = self.expect_element(repetition, true).map(|comes| code!(if index >= least { #comes }));
        let separator = repetition.separator.map(|(token, _)| {
            let separator = self.marker(Marker::Token(token));
            code!(if index > 0 { #separator #blanks })
        });
        let ty = self.ty(&repetition.target);
        let scope = ok(code!(output.enter_element::<#ty>(scope)));
        let write = self.node(element);
        let ends = self.is_last(repetition, element).map(|is_last| {
            let is_stored = repetition.last_element.as_ref().is_some_and(|last| last.is_stored);
            let fits = code!({ let is_last: __rt::bool = #is_last; is_last == (index == count) || (#is_stored && index + 1 == count) });
            require(&fits, &code!(start), "`#[until]` would not end the list where it ends")
        });
        let may_stall =
            !matches!(repetition.count, Count::Exactly(_)) && repetition.separator.is_none() && !self.is_in_bits;
        let progress = may_stall.then(|| {
            let facts = self.facts_of(&part_type(repetition.part));
            let may_be_last = repetition.last_element.is_some().then(|| code!(|| index + 1 == total));
            let advances = code!(const { #facts.consumes } || index < least || output.position() != start #may_be_last);
            require(&advances, &code!(start), code!(__en::EMPTY_ELEMENT))
        });
        code! {
            #blanks #condition #comes #separator
            let start = output.position();
            { let scope = #scope; #write }
            #ends #progress
        }
    }

    /// What ends the parser's loop at `index`, after the last element.
    fn ending(self, repetition: &Repetition<'_>, element: &Node<'_>) -> TokenStream {
        let why =
            if matches!(repetition.count, Count::OfType) { "nothing would end the list here" } else { WRONG_COUNT };
        let refuse = call(code!(output.require(false, first, #why)));
        let look = match self.expect_element(repetition, false) {
            Some(ends) => code!(if index >= least { #ends } else { #refuse }),
            None if repetition.backtracks => code!(if index < least { #refuse }),
            None => refuse,
        };
        let condition = repetition.condition.map_or(code!(true), |condition| self.host().expression(condition));
        let blanks = self.blanks_between(repetition);
        let is_stored = repetition.last_element.as_ref().is_some_and(|last| last.is_stored);
        let has_ended = match self.is_last(repetition, element) {
            Some(is_last) if is_stored && self.supply != Supply::Nothing => {
                code!(match list.elements().1.last() { __rt::Some(item) => { let item = &*item; #is_last } __rt::None => false })
            }
            _ => code!(total > count),
        };
        code! {
            let has_ended: __rt::bool = #has_ended;
            if !has_ended {
                #blanks
                let goes_on: __rt::bool = index < most && (#condition);
                if goes_on { #look }
            }
        }
    }

    pub(super) fn repeated(self, repetition: &'m Repetition<'m>, element: &'m Node<'m>) -> TokenStream {
        let dropped_end = repetition.last_element.as_ref().filter(|last| !last.is_stored && !repetition.may_end_early);
        if let (Some(last), None) = (dropped_end, &self.encoding.end) {
            let message = "the element that ends the list is not stored: add `#[encode(end = ELEMENT)]`";
            return self.no_inverse(syn::spanned::Spanned::span(last.test), message);
        }
        let ty = self.ty(&repetition.target);
        let element_type = self.ty(&repetition.element);
        let mut list = self.value_of(&repetition.target);
        if self.supply == Supply::Nothing {
            list = code!(&[] as &[#element_type; 0]);
        }
        let end_type = if let Holder::Listed(_) = repetition.target.holder { code!(_) } else { element_type.clone() };
        let bounds = self.bounds(repetition);
        let fits = require(&code!(count <= most), &code!(first), WRONG_COUNT);
        let end = self.end_of(repetition).map(|end| {
            let end = self.host().expression(end);
            code! {
                let end: __rt::Option<#end_type> = if count < most { __rt::Some(#end) } else { __rt::None };
                let total = count + __rt::usize::from(end.is_some());
                let items = items.chain(&end);
            }
        });
        let so_far = self.list_so_far(repetition, element);
        let rounds = (self.supply != Supply::Nothing || end.is_some()).then(|| {
            let round = attempt(&self.round(repetition, element));
            let leave = call(code!(output.within_element::<#ty>(outcome, index)));
            let leave_end_out = (end.is_some() && repetition.may_end_early && self.is_padded()).then(|| {
                code!(if index == count && __en::is_full(output) {
                    break;
                })
            });
            code! {
                let laps = output.start_laps();
                for (index, item) in items.enumerate().skip(laps.done) {
                    let item = &*item;
                    #leave_end_out #so_far
                    let outcome = #round;
                    #leave
                    output.lap(&laps, index);
                }
            }
        });
        let ending = self.ending(repetition, element);
        code!({
            let first = output.position();
            let list = &&__en::Ask(#list);
            let (count, items) = list.elements();
            let total = count;
            #bounds #fits #end #rounds
            let index = count;
            #ending
        })
    }
}
