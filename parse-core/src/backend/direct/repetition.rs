//! Loops that a count, an array's length, the end of the window or a bad element ends.

use proc_macro2::TokenStream;

use super::{Reader, Reading, demand};
use crate::model::{Count, Fit, Holder, Marker, Node, Repetition, Target};

/// How a loop comes by its elements.
struct Rounds {
    /// Statements before the loop.
    bounds: TokenStream,
    /// Whether it goes on at `index`.
    more: TokenStream,
    /// Statements that bind `item`, and its `start`.
    round: TokenStream,
}

/// An `Option` of the value. The reader does not note a `#[commit]`, so it never goes back where there may be one.
fn attempt(may_go_back: &TokenStream, reading: Reading) -> TokenStream {
    let read = reading.into_closure();
    code!(input.attempt(#may_go_back && const { !__rt::commits::<__rt::Bytes, Self>() }, #read)?)
}

impl Reader<'_> {
    pub(super) fn repeated(self, repetition: &Repetition<'_>, element: &Node<'_>) -> Option<Reading> {
        let is_bare = repetition.blanks.is_none()
            && repetition.hooks.is_empty()
            && repetition.synchronizes.is_none()
            && !(repetition.ends_itself() || repetition.truncates);
        is_bare.then_some(())?;
        let target = &repetition.target;
        let ty = self.ty(target);
        let (list, blank, put) = match &target.holder {
            Holder::Listed(list) => {
                let ty = self.ty(list);
                (
                    list,
                    code!((&&__rt::user::Type::<#ty>::NEW).initial()),
                    demand(&code!(__rt::List::put(&mut list, index, item?))),
                )
            }
            _ => (target, self.blank_of(target), code!(__rt::put::<#ty>(&mut list, index, item)?;)),
        };
        // Only a field type can be put into its `Option`.
        if matches!((&target.holder, &list.holder), (Holder::Listed(_), Holder::Present(_))) {
            return None;
        }
        let item = Self { fit: Fit::Exact, ..self }.node(element)?.into_expression();
        let Rounds { bounds, more, round } =
            if repetition.backtracks { self.attempts(repetition, &item)? } else { self.counted(repetition, &item)? };
        let statements = code! {
            #bounds
            let (mut list, mut index) = (#blank, 0);
            while #more {
                #round
                input.admit::<#ty>(start)?;
                #put
                index += 1;
            }
        };
        Some(Reading { statements, value: self.outermost(list, code!(list)) })
    }

    fn counted(self, repetition: &Repetition<'_>, item: &TokenStream) -> Option<Rounds> {
        repetition.separator.is_none().then_some(())?;
        let ty = self.ty(&repetition.target);
        let (count, more) = match &repetition.count {
            Count::Exactly(count) => (self.length_value(count)?, code!(index < count)),
            Count::OfType => {
                let more = self.has_another(repetition);
                (
                    code!(const { __rt::fixed_count::<#ty>() }),
                    code!(match count { __rt::Some(count) => index < count, __rt::None => #more }),
                )
            }
            Count::Range { .. } => return None,
        };
        let round = code!(let start = input.bit_address(); let item = #item;);
        Some(Rounds { bounds: code!(let count = #count;), more, round })
    }

    /// Those of a list with `#[backtrack]`.
    fn attempts(self, repetition: &Repetition<'_>, item: &TokenStream) -> Option<Rounds> {
        (!repetition.runs_to_end).then_some(())?;
        let ty = self.ty(&repetition.target);
        let bounds = match &repetition.count {
            Count::OfType => code!(const { __rt::count_bounds::<#ty>() }),
            Count::Range { least, most, includes_most } => {
                let least = least.map_or(Some(code!(0)), |least| self.length(least))?;
                let exclusive = (!includes_most).then(|| code!(.saturating_sub(1)));
                let most = most.map_or(Some(code!(__rt::usize::MAX)), |most| self.length(most))?;
                code!((#least, #most #exclusive))
            }
            Count::Exactly(_) => return None,
        };
        let separator = repetition.separator.map(|(token, _)| Marker::Token(token));
        let separator = self.markers(separator.as_slice())?;
        let read = Reading::of(code!((input.bit_address(), #item))).after(&code!(if index > 0 { #separator }));
        let attempt = attempt(&code!(index >= least), read);
        Some(Rounds {
            bounds: code!(input.without_zeros()?; let (least, most): (__rt::usize, __rt::usize) = #bounds;),
            more: code!(index < most),
            round: code!(let __rt::Some((start, item)) = #attempt else { break };),
        })
    }

    /// An `Option` with `#[backtrack]`.
    pub(super) fn backtracking_option(self, target: &Target, inner: &Node<'_>) -> Option<Reading> {
        let ty = self.ty(target);
        let attempt = attempt(&code!(const { __rt::is_optional::<__rt::Bytes, #ty>() }), self.node(inner)?);
        let absent = self.outermost(target, self.blank_of(target));
        Some(Reading::of(code!(match #attempt { __rt::Some(value) => value, __rt::None => #absent })))
    }

    /// Whether a list with no count goes on.
    fn has_another(self, repetition: &Repetition<'_>) -> TokenStream {
        if self.header.is_bit_stream() {
            let sizes = self.own_sizes(self.variant, |sizer| sizer.node(&self.unit.parts[repetition.part.0]));
            return code!(input.has_bits(const { #sizes.bits.0 })?);
        }
        let follow = self.facts_of(&self.follow_type(&repetition.follow));
        code!({ __rt::demand(const { !#follow.reads })?; input.left_here()? > 0 })
    }
}
