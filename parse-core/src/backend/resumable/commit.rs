//! Attempts that go back to their start unless a `#[commit]` has come, and `#[backtrack]`.

use proc_macro2::TokenStream;

use super::{Code, Machine};
use crate::backend::labels::{ok, stop};
use crate::model::Target;

impl Machine<'_> {
    /// A constant for whether the unit may come to a `#[commit]`.
    pub(super) fn commits(&self) -> TokenStream {
        let alphabet = self.header.alphabet();
        code!(const { __rt::commits::<#alphabet, Self>() })
    }

    /// `tentatively` for an attempt from `start`, which `mark` keeps. Afterwards `start` says if it was committed.
    pub(super) fn committable(&self, mark: &TokenStream, inner: &Code, before_leaving: &TokenStream) -> TokenStream {
        let commits = self.commits();
        let attempt = inner.tentatively(before_leaving);
        code! {
            let outer = input.begin_attempt(#commits, start);
            #attempt
            let start = input.end_attempt(#commits, outer, #mark, start);
        }
    }

    /// The same, which binds `is_committed` too.
    pub(super) fn attempt_from(&self, mark: &TokenStream, inner: &Code, before_leaving: &TokenStream) -> TokenStream {
        let commits = self.commits();
        let attempt = self.committable(mark, inner, before_leaving);
        code!(#attempt let is_committed = __rt::is_committed(#commits, start);)
    }

    /// Code after which something goes back in any case, so that a `#[commit]` inside it has no effect.
    pub(super) fn shielded(&self, inner: &Code) -> Code {
        if !self.needs.other_units {
            return inner.clone();
        }
        let commits = self.commits();
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        inner.around(code!(let outer = input.shield(#commits); let outcome = #attempt; input.unshield(#commits, outer); #outcome;))
    }

    /// Runs `inner`, and if that fails while `may_go_back` holds, goes back to its start and runs `instead`.
    fn given_back(&self, inner: &Code, may_go_back: &TokenStream, instead: &TokenStream) -> Code {
        let attempt = self.attempt_from(&code!(mark), inner, &TokenStream::new());
        let rewind = ok(code!(input.rewind(start, bounds)));
        let outcome = ok(code!(outcome));
        inner.started(code! {
            let (bounds, may_go_back) = (input.bounds(), #may_go_back);
            #attempt
            if may_go_back { input.bookmark(outcome, start); }
            if may_go_back && !is_committed && input.failed(outcome) && !input.failed_with(__rt::ErrorKind::Capacity) {
                input.take_error();
                #rewind;
                #instead
            } else {
                #outcome;
            }
        })
    }

    pub(super) fn backtracking_option(&self, target: &Target, inner: &Code) -> Code {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        self.given_back(inner, &code!(const { __rt::is_optional::<#alphabet, #ty>() }), &self.clear(target))
    }

    /// One round of a repetition with `#[backtrack]`.
    pub(super) fn backtracking_round(&self, round: &Code) -> Code {
        self.given_back(round, &code!(*index >= least), &stop(code!(__rt::Stop::Break)))
    }
}
