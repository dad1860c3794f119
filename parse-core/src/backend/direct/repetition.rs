//! Loops that a count, an array's length or the end of the window ends.

use proc_macro2::TokenStream;

use super::{Reader, Reading, demand};
use crate::model::{Count, Fit, Holder, Node, Repetition};

impl Reader<'_> {
    pub(super) fn repeated(self, repetition: &Repetition<'_>, element: &Node<'_>) -> Option<Reading> {
        let only_counts = repetition.separator.is_none()
            && repetition.blanks.is_none()
            && repetition.hooks.is_empty()
            && repetition.synchronizes.is_none()
            && !(repetition.ends_itself() || repetition.truncates || repetition.backtracks);
        only_counts.then_some(())?;
        let target = &repetition.target;
        let ty = self.ty(target);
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
        let statements = code! {
            let count = #count;
            let (mut list, mut index) = (#blank, 0);
            while #more {
                let start = input.bit_address();
                let item = #item;
                input.admit::<#ty>(start)?;
                #put
                index += 1;
            }
        };
        Some(Reading { statements, value: self.outermost(list, code!(list)) })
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
