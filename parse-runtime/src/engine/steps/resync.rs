//! One round of a `#[synchronize]`: an attempt at a unit, and the way on to the next if that fails.
//!
//! A plain search goes back to the unit's second symbol, and so keeps all of the unit. It does not go back, and keeps
//! nothing, after a `#[commit]`, with `after = TOKEN`, or where the unit is a `#[frame]`.

use super::Scan;
use crate::ErrorKind;
use crate::engine::base::{Alphabet, Mark, Mode, Pos, Scope, Step, Stop, narrow};
use crate::engine::cursor::{Boundary, Bounds, Input, is_committed, plain_start};
use crate::engine::field::FirstSet;
use crate::engine::token::Token;
use crate::error::Text;

/// In place of the start of an attempt: a bad unit is being skipped up to its token.
const SKIPPING: Pos = Pos::MAX - 1;

/// How a search goes on.
#[derive(Clone, Copy)]
pub struct SearchRules {
    /// The unit may have a `#[commit]`.
    pub commits: bool,
    /// The token behind which the next unit starts.
    pub after: Option<&'static Token<'static>>,
    /// That token is the delimiter of the unit's own frame.
    pub is_framed: bool,
    pub within: Option<u64>,
}

impl SearchRules {
    /// For units that start as `L` does.
    pub const fn of<U: Alphabet, L: FirstSet<U>>(after: Option<&'static Token<'static>>) -> Self {
        let is_framed = L::FACTS.frame.is_some();
        Self {
            commits: L::FACTS.commits,
            after: if is_framed { L::FACTS.frame } else { after },
            is_framed,
            within: None,
        }
    }

    #[inline(always)]
    pub const fn within(self, most: u64) -> Self {
        Self { within: Some(most), ..self }
    }

    /// The scope of an attempt.
    #[inline(always)]
    pub const fn scope(self, outer: Scope) -> Scope {
        let may_stay = self.commits || self.after.is_some();
        if may_stay && !self.is_framed { outer.going_on_from_cursor() } else { outer }
    }
}

/// The memory of a search with `after` or `within`. That for a frame's delimiter may start afresh with each run.
#[derive(Default)]
pub struct Passing {
    /// How many symbols it has passed since the start of the first unit that failed.
    passed: Pos,
    scan: Scan,
}
saved!(Passing as "Passing" { passed, scan });

impl Passing {
    pub(crate) const NEW: Self = Self { passed: 0, scan: Scan::NEW };
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// Where the attempt of this round starts, once a skip that is under way has ended. `mark` keeps that.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn begin_round<U: Alphabet<Symbol = S>>(
        &mut self,
        mark: &mut Mark,
        passing: &mut Passing,
        rules: SearchRules,
        scope: Scope,
    ) -> Step<Pos> {
        if let Some(token) = rules.after
            && mark.get() == Some(SKIPPING)
        {
            self.skip_behind::<U>(token, passing, rules, scope)?;
            *mark = Mark::default();
        }
        Ok(mark.or(self.position()))
    }

    #[inline]
    fn skip_behind<U: Alphabet<Symbol = S>>(
        &mut self,
        token: &Token<'_>,
        passing: &mut Passing,
        rules: SearchRules,
        scope: Scope,
    ) -> Step {
        let from = self.position();
        let piece = self.scan_until::<U>(&mut passing.scan, token, scope, false, true);
        let mut outcome = self.commit(piece);
        if outcome.is_err() && self.boundary == Boundary::Gap {
            // No token lies across a gap. With nothing kept, the driver goes on behind it.
            self.rest = &[];
            outcome = Err(Stop::Pending);
        }
        if outcome.is_ok() || self.boundary == Boundary::Gap {
            passing.scan = Scan::default();
        }
        self.count_passed(from, passing, rules)?;
        outcome
    }

    /// Keeps the input of an attempt that is suspended, if the search would go back.
    #[cfg_attr(fast, inline(always))]
    pub fn pin_round(&mut self, outcome: Step, start: Pos, rules: SearchRules) {
        if rules.after.is_none() {
            self.pin_candidate(outcome, start);
        }
    }

    /// Gives up a bad unit that began at `start`, and moves towards the next, which starts as `L` does.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn give_up_round<U: Alphabet<Symbol = S>, L: FirstSet<U>>(
        &mut self,
        (mark, start): (&mut Mark, Pos),
        passing: &mut Passing,
        (rules, bounds): (SearchRules, Bounds),
        scope: Scope,
    ) -> Step {
        *mark = Mark::default();
        let goes_back = rules.after.is_none() && !is_committed(rules.commits, start);
        let start = plain_start(rules.commits, start);
        let outcome = if goes_back {
            self.resynchronize::<U, L>(start, bounds, scope)
        } else {
            self.go_on_from_failure(mark, start, rules, bounds)
        };
        self.count_passed(start, passing, rules)?;
        outcome
    }

    #[inline]
    fn go_on_from_failure(&mut self, mark: &mut Mark, start: Pos, rules: SearchRules, bounds: Bounds) -> Step {
        self.report_skip(start);
        let here = self.position();
        let failure = self.error().filter(|error| !error.is_searched() && !rules.is_framed);
        let is_cut_short =
            failure.is_some_and(|error| matches!(error.kind(), ErrorKind::Truncated | ErrorKind::TooLong));
        let failure = failure.map(|error| error.offset().wrapping_sub(self.offset(0)) as Pos);
        let is_in_last_value = |at: &Pos| (self.retreat.floor.max(self.view.base).max(start)..here).contains(at);
        let target = match failure {
            // A value that is cut short has consumed nothing, but what there is of it belongs to the bad unit.
            Some(at) if is_cut_short && at > here => {
                at.min(bounds.window).min(bounds.max).min(self.view.end()).max(here)
            }
            _ => failure.filter(is_in_last_value).unwrap_or(here),
        };
        // The carry has room again.
        if matches!(self.view.boundary, Boundary::Full | Boundary::Limit) {
            self.view.boundary = Boundary::More;
        }
        self.restore(target, bounds);
        if self.rest.is_empty() && self.boundary != Boundary::Gap && self.boundary != Boundary::More && target == start
        {
            return Err(Stop::Fail);
        }
        if rules.after.is_some() {
            if !(rules.is_framed && self.retreat.is_after_frame) {
                mark.set(SKIPPING);
            }
            return Ok(());
        }
        if self.boundary == Boundary::Gap && (self.rest.is_empty() || self.failed_with(ErrorKind::Gap)) {
            self.rest = &[];
            return Err(Stop::Pending);
        }
        self.advance((target == start).into());
        Ok(())
    }

    /// Counts the symbols from `from` to the cursor against `within`.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn count_passed(&mut self, from: Pos, passing: &mut Passing, rules: SearchRules) -> Step {
        let Some(most) = rules.within else { return Ok(()) };
        passing.passed = passing.passed.saturating_add(self.position().saturating_sub(from));
        match passing.passed.checked_sub(narrow(most)) {
            None | Some(0) => Ok(()),
            Some(beyond) => {
                let limit = self.position().saturating_sub(beyond);
                // How far past the limit the cursor has come depends on the cuts.
                self.end_skip(limit);
                Err(self.fail_at(ErrorKind::Limit, limit, Text::new("bytes passed by `#[synchronize(within = …)]`")))
            }
        }
    }
}
