//! How the encoder reaches the value of a target.

use proc_macro2::TokenStream;

use super::Writer;
use crate::backend::labels::ok;
use crate::backend::targets::binding;
use crate::model::{Assignment, Holder, Spelled, Target, Wrapper};

/// What stands in for the value of a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Supply {
    /// Nothing: it is the field's binding.
    Field,
    /// The slice `given`, for a field that drops what it reads.
    Slice,
    /// An empty `given`.
    Nothing,
}

pub(super) const ABSENT: &str = "it is `None`, where the parser would read a value";

/// What an `Option` holds, or else a halt.
pub(super) fn needed(option: &TokenStream, why: impl quote::ToTokens) -> TokenStream {
    let value = ok(code!(output.need(value, #why)));
    code!(({ let value = #option; #value }))
}

impl Writer<'_> {
    /// A reference to the value of a target. It halts the pass if there is none.
    pub(super) fn value_of(self, target: &Target) -> TokenStream {
        match &target.holder {
            _ if self.sum.is_some_and(|sum| std::ptr::eq(sum, target)) => code!(sum),
            Holder::Field { .. } | Holder::Caught { .. } if self.supply != Supply::Field => code!(given),
            Holder::Present(outer) if self.is_given(outer) => code!(given),
            Holder::Field { index, .. } => {
                let mut field = binding(*index);
                field.set_span(target.span.resolved_at(field.span()));
                code!(#field)
            }
            Holder::Unit => code!(this),
            Holder::Raw => code_at!(target.span=> raw),
            Holder::Length => code_at!(target.span=> prefix),
            Holder::Tag => code_at!(target.span=> tag),
            Holder::Trial => code!(trial),
            Holder::Listed(list) => match &list.holder {
                // It is no field type, and so has no `Shape` to ask.
                Holder::Present(option) => unwrapped(&self.value_of(option), Wrapper::Some),
                _ => self.value_of(list),
            },
            Holder::Element(_) | Holder::Made(_) => code_at!(target.span=> item),
            Holder::Present(outer) => {
                let outer = self.value_of(outer);
                needed(&code_at!(target.span=> __rt::unwrap::<__rt::Bytes, _>(#outer)), ABSENT)
            }
            Holder::Caught { field, is_optional } => {
                unwrapped(&self.value_of(field), if *is_optional { Wrapper::SomeOk } else { Wrapper::Ok })
            }
        }
    }

    pub(super) fn is_given(self, target: &Target) -> bool {
        match &target.holder {
            Holder::Field { .. } | Holder::Caught { .. } => self.supply != Supply::Field,
            Holder::Present(outer) => self.is_given(outer),
            _ => false,
        }
    }

    /// A reference to what a conversion has made, inside what `#[catch]` and `#[when]` put around that.
    pub(super) fn result_of(self, assignment: &Assignment) -> TokenStream {
        let wrapper = match assignment.wrapper {
            _ if matches!(assignment.target.holder, Holder::Made(_)) => Wrapper::None,
            Wrapper::Inferred if assignment.target.is(Spelled::Option) => Wrapper::Some,
            other => other,
        };
        unwrapped(&self.value_of(&assignment.target), wrapper)
    }

    /// A `bool` for whether an `Option` holds a value. Any other type does.
    pub(super) fn is_present(self, target: &Target) -> TokenStream {
        let ty = self.ty(target);
        let value = self.value_of(target);
        match self.supply {
            Supply::Slice if self.is_given(target) => code!(true),
            Supply::Nothing if self.is_given(target) => code!(const { !__rt::is_optional::<__rt::Bytes, #ty>() }),
            _ => code!(__rt::unwrap::<__rt::Bytes, _>(#value).is_some()),
        }
    }
}

pub(super) fn unwrapped(value: &TokenStream, wrapper: Wrapper) -> TokenStream {
    let some = || needed(&code!(__rt::Option::as_ref(#value)), ABSENT);
    let okay = |result: &TokenStream| needed(&code!(__rt::Result::as_ref(#result).ok()), "it holds an error");
    match wrapper {
        Wrapper::None | Wrapper::Inferred => value.clone(),
        Wrapper::Some => some(),
        Wrapper::Ok => okay(value),
        Wrapper::SomeOk => okay(&some()),
    }
}
