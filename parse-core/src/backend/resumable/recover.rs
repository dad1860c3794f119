//! Going on after a failure: `#[catch]`, `#[scan]` and `#[synchronize]`.

use proc_macro2::TokenStream;

use super::{Code, Machine};
use crate::backend::facts::part_type;
use crate::backend::labels::{ok, stop};
use crate::model::{Catch, Count, Fit, IsList, Marker, Repetition, Resumption, Search, SearchKind};

/// The parts of a `#[catch]` that depend on where it goes on.
struct Recovery {
    /// Keeps the input that it may go back to.
    pin: TokenStream,
    /// Moves to where `skip` starts.
    go_back: TokenStream,
    skip: Code,
}

/// The parts of a search that depend on its kind.
struct Rounds {
    /// The start of the next attempt.
    start: TokenStream,
    before_leaving: TokenStream,
    pin: TokenStream,
    has_failed: TokenStream,
    go_on: TokenStream,
}

/// `earlier`, whose failure is kept in `cause` and starts the search for `point`.
pub(super) fn around_sync_point(is_point: &TokenStream, earlier: &Code, point: &Code) -> [Code; 2] {
    let attempt = earlier.attempt();
    let begin_search = ok(code!(input.begin_field_search(cause, bounds)));
    let outcome = ok(code!(outcome));
    let earlier = earlier.around(code! {
        let (bounds, scope) = (input.bounds(), if #is_point { scope.recovering() } else { scope });
        let outcome = #attempt;
        if #is_point && input.is_skippable(outcome) { #begin_search; } else { #outcome; }
    });
    // Outside the field, whose name does not belong in the path of the cause.
    let attempt = point.attempt();
    let give_up = stop(code!(input.fail_field_search(cause, stop)));
    [earlier, point.around(code!(if let __rt::Err(stop) = #attempt { #give_up }))]
}

impl Machine<'_> {
    pub(super) fn caught(&self, catch: &Catch<'_>, inner: &Code) -> Code {
        let Recovery { pin, mut go_back, skip } = self.recovery(&catch.resumption);
        let goes_on_from_failure = matches!(catch.resumption, Resumption::Through(_));
        let is_caught = match catch.kind {
            Some(kind) => {
                code!(input.failed(outcome) && input.error().is_some_and(|error| __rt::matches!(error.kind(), #kind)))
            }
            None if goes_on_from_failure => {
                go_back = ok(code!(input.fall_back(stop, bounds)));
                code!(let __rt::Err(stop) = outcome)
            }
            None => code!(input.failed(outcome)),
        };

        let result = self.result_type(&catch.target, catch.is_optional);
        let value = code_at!(catch.target.span=> <#result as __rt::user::Catching>::caught(error));
        let value = if catch.is_optional { code!(__rt::Some(#value)) } else { value };
        let place = self.place(&catch.target);
        let site = &catch.site;
        let scope = goes_on_from_failure.then(|| code!(let scope = scope.recovering();));
        let attempt = inner.tentatively(&TokenStream::new());
        let outcome = ok(code!(outcome));
        let body = code! {
            let bounds = input.bounds();
            #scope #attempt #pin
            if #is_caught {
                #go_back;
                let error = input.catch(&#site);
                #place = #value;
                *chosen = 0;
            } else {
                #outcome;
            }
        };
        let head = if goes_on_from_failure { Code::step(inner.state_type(), body) } else { inner.started(body) };
        let code = self.choice(&head, &[skip.into()]);
        if catch.has_window { code.layer(code!(window), code!((__rt::Mark, __rt::bool)), &code.body) } else { code }
    }

    fn recovery(&self, resumption: &Resumption) -> Recovery {
        let rewind = ok(code!(input.rewind(start, bounds)));
        match resumption {
            Resumption::Start => {
                Recovery { pin: code!(input.bookmark(outcome, start);), go_back: rewind, skip: Code::default() }
            }
            Resumption::Through(token) => Recovery {
                pin: code!(),
                go_back: ok(code!(input.return_to_error(bounds))),
                skip: self.skip_through(*token, true),
            },
            Resumption::AfterWindow { fit, suffixes } => {
                let must_be_whole = *fit != Fit::AtMost;
                self.after_window(Code::call(code!(()), code!(input.skip_window(window.0, #must_be_whole))), suffixes)
            }
            Resumption::AfterFrame { delimiter, fit, suffixes } => {
                self.after_window(self.skip_through(*delimiter, *fit == Fit::AtMost), suffixes)
            }
        }
    }

    /// `window.0` is set once the window is entered, for a `#[size]` to its end; `window.1` says that it has been left.
    fn after_window(&self, skip: Code, suffixes: &[Marker]) -> Recovery {
        let rewind = ok(code!(input.rewind(start, bounds)));
        let rest = self.between(&[], skip, suffixes);
        let block = rest.block();
        Recovery {
            pin: code!(if window.0.get().is_none() {
                input.bookmark(outcome, start);
            }),
            go_back: code!(if window.0.get().is_some() { input.restore_bounds(bounds) } else { #rewind }),
            skip: rest.around(code!(if window.0.get().is_some() && !window.1 #block)),
        }
    }

    pub(super) fn searched(&self, search: &Search<'_>, inner: &Code) -> Code {
        let Rounds { start, before_leaving, pin, has_failed, go_on } = self.rounds(search);
        let mark = if matches!(search.kind, SearchKind::Backward(_)) { code!(search.start()) } else { code!(search) };
        let attempt = self.attempt_from(&mark, inner, &before_leaving);
        let outcome = ok(code!(outcome));
        let forget = search.forget.as_ref().map(|target| self.clear(target));
        let body = code! {
            let bounds = input.bounds();
            'each: loop {
                let start = #start;
                #attempt #pin
                if is_committed || !(#has_failed) { #outcome; break 'each }
                #forget
                *state = __rt::Default::default();
                #go_on
            }
        };
        let SearchKind::Backward(reach) = search.kind else {
            return inner.layer(code!(search), code!(__rt::Mark), body);
        };
        let reach = self.length(reach);
        let code = inner.layer(code!(search), code!(__rt::Backwards), body);
        code.marked(code!(reach), code!(__rt::narrow(#reach)), &code.body)
    }

    fn rounds(&self, search: &Search<'_>) -> Rounds {
        let alphabet = self.header.alphabet();
        let part = part_type(search.part);
        let commits = self.commits();
        let arriving = |search: TokenStream| {
            let start = ok(search);
            code!({ let start = #start; input.arrive(__rt::plain_start(#commits, start), false); start })
        };
        let next = arriving(code!(input.search::<#alphabet, #part>(search, scope)));
        let afresh = |step: TokenStream| {
            let step = ok(step);
            code!(*search = __rt::Default::default(); #step;)
        };
        match search.kind {
            SearchKind::Forward => Rounds {
                start: next,
                before_leaving: code!(),
                pin: code!(input.pin(outcome, start);),
                has_failed: code!(input.failed(outcome)),
                go_on: afresh(code!(input.search_on(start, bounds))),
            },
            SearchKind::Backward(_) => {
                let further = ok(code!(input.search_further_back(search, start, bounds)));
                Rounds {
                    start: arriving(code!(input.search_back(search, reach))),
                    before_leaving: code!(),
                    pin: code!(input.bookmark(outcome, start);),
                    has_failed: code!(input.failed(outcome)),
                    go_on: code!(#further;),
                }
            }
            SearchKind::Synchronize => Rounds {
                start: code!(if cause.is_set() { #next } else { input.position() }),
                before_leaving: code!(if cause.is_set() && outcome.is_ok() {
                    input.end_skip(__rt::plain_start(#commits, start));
                    *cause = __rt::Default::default();
                }),
                pin: code!(if cause.is_set() {
                    input.pin(outcome, start);
                }),
                has_failed: code!(cause.is_set() && input.is_skippable(outcome)),
                go_on: afresh(code!(input.resynchronize::<#alphabet, #part>(start, bounds, scope))),
            },
        }
    }

    /// One round of a repetition with `#[synchronize]`.
    pub(super) fn synchronized(&self, repetition: &Repetition<'_>, is_list: IsList, round: &Code) -> Code {
        let alphabet = self.header.alphabet();
        let element = part_type(repetition.part);
        let follow = self.follow_type(&repetition.follow);
        // A lone value may be read as a loop of one, and is searched for only after an earlier field has failed.
        let is_list = self.is_list(is_list, &self.ty(&repetition.target));
        let commits = self.commits();
        let end_skip = code!(if let __rt::Ok(()) | __rt::Err(__rt::Stop::Break) = outcome {
            input.end_skip(__rt::plain_start(#commits, start));
        });
        let attempt = self.committable(&code!(mark), round, &end_skip);
        // A bad element uses up one of an exact count, however many false starts follow it.
        let count = matches!(repetition.count, Count::Exactly(_)).then(|| {
            code!(if !*searching {
                *index = index.saturating_add(1);
            })
        });
        let after = repetition.search.after.map(|token| self.token(token));
        let after = after.map_or_else(|| code!(__rt::None), |token| code!(__rt::Some(#token)));
        let within = repetition.search.within.map(|most| self.length(most)).into_iter();
        let begin = ok(code!(input.begin_round::<#alphabet>(mark, passing, rules, scope)));
        let go_on = ok(code!(
            input.give_up_round::<#alphabet, __rt::OneOf<#element, #follow>>((mark, start), passing, (rules, bounds), scope)
        ));
        let outcome = ok(code!(outcome));
        // The mark stays set while a bad element is skipped, and the round does not end before that has.
        let body = code! {
            let rules = const { __rt::SearchRules::of::<#alphabet, #element>(#after) } #(.within(#within))*;
            let (bounds, scope) = (input.bounds(), rules.scope(scope));
            'each: loop {
                let start = #begin;
                #attempt
                if #is_list { input.pin_round(outcome, start, rules); }
                if !(#is_list && input.is_skippable(outcome)) {
                    #outcome;
                    (*searching, *passing) = (false, __rt::Default::default());
                    break 'each;
                }
                #count
                (*state, *searching) = (__rt::Default::default(), true);
                #go_on;
                if mark.get().is_none() { break 'each }
            }
        };
        round.layer(code!(mark), code!(__rt::Mark), body)
    }
}
