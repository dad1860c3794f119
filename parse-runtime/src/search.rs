//! What goes on between top-level units: the search of an item's `#[synchronize]`, and the delimiters between frames.

#![allow(missing_docs, reason = "hidden from users")]
#![allow(
    clippy::cast_possible_truncation,
    clippy::unnecessary_cast,
    reason = "the count wraps, and `Pos` differs between builds"
)]

use crate::engine::{
    Boundary, Bounds, FirstSet, FirstSetOf, Frame, Initial, Input, Mark, Mode, Passing, Pos, Scope, SearchRules, Step,
    Stop,
};
use crate::{Grammar, Limits, Value};

/// All that a synchronizing parser remembers beside its unit.
#[derive(Default)]
pub struct Search {
    /// How many symbols have been passed over, wrapping.
    pub(crate) skipped: u32,
    /// Set while a bad unit is skipped up to its token.
    skipping: Mark,
    /// The candidate has come past a `#[commit]`.
    is_committed: bool,
    passing: Passing,
}

saved!(Search as "Search" { skipped, skipping, is_committed, passing });

impl Initial for Search {
    const INITIAL: Self = Self { skipped: 0, skipping: Mark::UNSET, is_committed: false, passing: Passing::NEW };
}

pub(crate) const fn rules<T: Grammar>() -> SearchRules {
    SearchRules { within: T::SEARCH_WITHIN, ..SearchRules::of::<T::Alphabet, FirstSetOf<T>>(T::SEARCH_AFTER) }
}

/// Whether symbols that belong to no unit may lie before one.
pub(crate) const fn skips_between<T: Grammar>() -> bool {
    T::SYNCHRONIZES || <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.frame.is_some()
}

/// Moves the start of a framed unit that has read nothing past the delimiters before it.
#[inline(always)]
pub(crate) fn skip_delimiters<T: Grammar, M: Mode>(
    input: &mut Input<'_, '_, T::Symbol, M>,
    limits: &Limits,
    scope: Scope,
) -> Step {
    let Some(delimiter) = (const { <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.frame }) else { return Ok(()) };
    if input.position() != input.session.budget.start {
        return Ok(());
    }
    let outcome = input.skip_delimiters::<T::Alphabet>(delimiter, scope);
    let position = input.position();
    if position != input.session.budget.start {
        input.session.budget.renew(limits, position);
    }
    outcome
}

impl Search {
    /// Forgets the search that is under way.
    #[inline(always)]
    pub(crate) fn end(&mut self) {
        *self = Self { skipped: self.skipped, ..Self::INITIAL };
    }

    /// Tries one candidate after another.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub(crate) fn run<'r, 'i, T: Grammar, M: Mode>(
        &mut self,
        input: &mut Input<'r, 'i, T::Symbol, M>,
        (limits, scope): (&Limits, Scope),
        candidate: &mut impl Candidate<'i, T::Symbol, M>,
    ) -> Step {
        let rules = const { rules::<T>() };
        loop {
            let from = input.position();
            if rules.after.is_some() && self.skipping.get().is_some() {
                let outcome = input.begin_round::<T::Alphabet>(&mut self.skipping, &mut self.passing, rules, scope);
                if outcome.is_ok() {
                    self.skipping = Mark::UNSET;
                }
                self.go_on::<T, M>(input, from, (limits, scope), outcome.map(drop))?;
            }
            let outcome = skip_delimiters::<T, M>(input, limits, scope);
            let start = input.session.budget.start;
            if rules.commits && self.is_committed {
                input.commit_attempts();
            }
            input.enter(Frame::Attempt);
            let outcome = if outcome.is_ok() { candidate.step(input, rules.scope(scope)) } else { outcome };
            if outcome.is_ok() {
                input.end_skip(start);
            }
            let outcome = input.leave(outcome, Value::None);
            let attempt = input.end_outermost_attempt(rules.commits, start);
            self.is_committed = attempt != start;
            input.pin_round(outcome, attempt, rules);
            if !input.is_skippable(outcome) {
                if outcome != Err(Stop::Pending) {
                    self.end();
                }
                return outcome;
            }
            self.is_committed = false;
            let outcome = input.give_up_round::<T::Alphabet, FirstSetOf<T>>(
                (&mut self.skipping, attempt),
                &mut self.passing,
                (rules, Bounds::NONE),
                scope,
            );
            candidate.forget();
            self.go_on::<T, M>(input, start, (limits, scope), outcome)?;
        }
    }

    /// Counts what has been passed since `from`, and lets the next candidate start here.
    #[inline(always)]
    fn go_on<T: Grammar, M: Mode>(
        &mut self,
        input: &mut Input<'_, '_, T::Symbol, M>,
        from: Pos,
        (limits, scope): (&Limits, Scope),
        outcome: Step,
    ) -> Step {
        let position = input.position();
        let delimiter = const { <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.frame };
        let delimiter = delimiter.map_or(0, |delimiter| input.delimiter_behind::<T::Alphabet>(from, delimiter, scope));
        self.skipped = self.skipped.wrapping_add(position.wrapping_sub(from).wrapping_sub(delimiter) as u32);
        // A search that has gone too far fails where it began, which is not to be taken for the end of the noise.
        if !(const { T::SEARCH_WITHIN.is_some() }
            && outcome == Err(Stop::Fail)
            && input.failed_with(crate::ErrorKind::Limit))
        {
            input.session.budget.renew(limits, position);
        }
        if outcome == Err(Stop::Fail) {
            self.end();
        }
        outcome?;
        // The next candidate begins with its first symbol.
        if input.rest.is_empty() && input.boundary == Boundary::More { Err(Stop::Pending) } else { Ok(()) }
    }
}

/// The unit that a search tries.
pub(crate) trait Candidate<'i, S, M> {
    fn step(&mut self, input: &mut Input<'_, 'i, S, M>, scope: Scope) -> Step;

    /// Makes it blank for another attempt.
    fn forget(&mut self);
}
