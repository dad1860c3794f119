//! The facts of runs and repetitions, and of the lengths that end them.

use super::Facts;
use crate::backend::Generator;
use crate::model::{Count, Delimiter, Extent, Length, Repetition, Run, is_below, is_positive};

impl Generator<'_> {
    pub(super) fn after_length(&self, length: &Length<'_>, inner: Facts) -> Facts {
        match length {
            Length::Of(_) => inner,
            Length::Prefix(prefix) => Facts::sequence([self.facts(&prefix.node), inner]),
        }
    }

    pub(super) fn counted(&self, count: &Length<'_>, inner: Facts) -> Facts {
        let at_least_once = count.is_never_zero();
        let once = matches!(count, Length::Of(count) if is_below(count, 2)).then(|| code!(.at_most_once()));
        self.after_length(count, inner.with(&code!(.counted(#at_least_once) #once)))
    }

    pub(super) fn run_facts(&self, run: &Run<'_>) -> Facts {
        let store = self.target_facts(&run.target);
        match &run.extent {
            Extent::Token(token) => {
                let Facts { constant, starts } = self.token_facts(*token);
                Facts { starts, ..store.with(&code!(.seen_as(#constant))) }
            }
            Extent::Until { delimiter: Delimiter::Token(_), or_end: false, .. } => {
                store.hidden(&code!(.seen_as(__rt::Facts::SOMETHING)))
            }
            Extent::Until { .. } => store.hidden(&code!(.seen_as(__rt::Facts::ANYTHING))),
            Extent::Before(_) | Extent::Counted => store.hidden(&code!(.seen_as(__rt::Facts::BYTES))),
            Extent::Sized(size) => self.after_length(size, store.with(&code!(.seen_as(__rt::Facts::BYTES).sized()))),
        }
    }

    pub(super) fn repetition_facts(&self, repetition: &Repetition<'_>, element: Facts) -> Facts {
        let alphabet = self.header.alphabet();
        let ty = self.ty(&repetition.target);
        let element = if repetition.separator.is_some() { element.with(&code!(.separated())) } else { element };
        let one = &element.constant;
        let constant = match &repetition.count {
            Count::Exactly(count) => return self.counted(count, element.with(&code!(.repeating()))),
            Count::Range { least, most, includes_most } => {
                let at_least_once = least.is_some_and(is_positive);
                if let Some(most) = most {
                    let repeats = (!is_below(most, if *includes_most { 2 } else { 3 })).then(|| code!(.repeating()));
                    code!(#one #repeats.counted(#at_least_once))
                } else {
                    code!(#one.unbounded(#at_least_once, __rt::Ending::Own))
                }
            }
            Count::OfType if repetition.last_element.is_some() => {
                let at_least_once = !repetition.may_end_early;
                code!(#one.unbounded(#at_least_once, __rt::Ending::Own))
            }
            Count::OfType if repetition.condition.is_some() => code!(#one.counted(false)),
            Count::OfType if repetition.separator.is_some() || repetition.backtracks => {
                code!(__rt::elements::<#alphabet, #ty>(#one, __rt::Ending::Own).checked())
            }
            Count::OfType if self.header.is_bit_stream() => {
                code!(__rt::elements::<#alphabet, #ty>(#one, __rt::Ending::Window))
            }
            Count::OfType => code!(__rt::elements::<#alphabet, #ty>(#one, __rt::Ending::Follower)),
        };
        Facts { constant, starts: element.starts }
    }
}
