//! Gathering a run or a repetition beside a value that has no room to grow, such as a `Box<[T]>`.

use proc_macro2::TokenStream;

use super::{Code, Machine};
use crate::backend::labels::ok;
use crate::model::{Holder, Spelled, Target};

fn may_have_draft(target: &Target) -> bool {
    matches!(target.spelled, None | Some(Spelled::Unknown | Spelled::Held))
        && !matches!(target.holder, Holder::Listed(_))
}

impl Machine<'_> {
    /// Gives `inner`, which fills `target`, its `draft`.
    pub(super) fn drafted(&self, target: &Target, inner: Code) -> Code {
        if !may_have_draft(target) {
            return inner;
        }
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        let place = self.place(target);
        let state = inner.state_type();
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        let body = code! {
            let __rt::Drafting(draft, state) = state;
            let outcome = #attempt;
            if const { __rt::has_draft::<#alphabet, #ty>() } {
                __rt::Draft::<#alphabet, #ty>::settle(draft, &mut #place, outcome);
            }
            #outcome;
        };
        Code::step(code!(__rt::Drafting<__rt::DraftOf<#alphabet, #ty>, #state>), body)
    }

    /// Moves the element that was just added to `target` on to its draft.
    pub(super) fn gather(&self, target: &Target) -> Option<TokenStream> {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        may_have_draft(target).then(|| code!(__rt::Draft::<#alphabet, #ty>::gather(draft, target);))
    }
}
