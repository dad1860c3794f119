//! `#[switch(longest)]`: variants that advance side by side.

use crate::engine::base::{Mark, Mode, Pos, Step, Stop};
use crate::engine::cursor::{Boundary, Bounds, Frame, Furthest, Input};
use crate::{Error, ErrorKind, Value};

pub struct Longest<T> {
    start: Mark,
    /// The best finished variant, its end and its index.
    best: Option<(T, Pos, u16)>,
    /// The failure that got furthest, and the index of its variant.
    furthest: (Furthest, u16),
    /// The furthest end of a variant that is over. Where one is suspended depends on the cuts.
    reached: Pos,
}
saved!(Longest<T> as "Race" { start, best, furthest, reached });

impl<T> Default for Longest<T> {
    #[inline]
    fn default() -> Self {
        Self { start: Mark::default(), best: None, furthest: Default::default(), reached: 0 }
    }
}

/// The state of one variant.
#[derive(Default)]
pub enum LongestVariant<T, State> {
    #[default]
    Waiting,
    Running(T, State, Pos),
    Over,
}

/// One run over all variants.
pub struct LongestPass {
    start: Pos,
    bounds: Bounds,
    /// `Ok` until a variant suspends or fails for good.
    outcome: Step,
    reached: Pos,
    /// Where a variant is suspended.
    waiting: Pos,
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    #[inline]
    pub fn begin_longest<T>(&mut self, longest: &mut Longest<T>) -> LongestPass {
        self.enter(Frame::Alternatives);
        let start = longest.start.or(self.position());
        LongestPass { start, bounds: self.bounds, outcome: Ok(()), reached: start, waiting: start }
    }

    #[inline]
    pub fn run_variant<T, State: Default>(
        &mut self,
        (longest, pass): (&mut Longest<T>, &mut LongestPass),
        (variant, index): (&mut LongestVariant<T, State>, u16),
        blank: impl FnOnce() -> T,
        body: impl FnOnce(&mut T, &mut State, &mut Self) -> Step,
    ) {
        if pass.outcome == Err(Stop::Fail) {
            return;
        }
        if let LongestVariant::Waiting = variant {
            *variant = LongestVariant::Running(blank(), State::default(), pass.start);
            self.restore(pass.start, pass.bounds);
            if let Err(stop) = self.charge(pass.start) {
                return pass.outcome = Err(stop);
            }
        }
        let LongestVariant::Running(value, state, position) = variant else { return };
        self.restore(*position, pass.bounds);
        self.enter(Frame::Alternative(index));
        let outer = self.shield(true);
        let outcome = body(value, state, self);
        self.unshield(true, outer);
        let outcome = self.leave(outcome, Value::None);
        let end = self.position();
        *position = end;
        if outcome == Err(Stop::Pending) {
            self.pin(outcome, end);
            return (pass.outcome, pass.waiting) = (outcome, end);
        }
        pass.reached = pass.reached.max(end);
        match (core::mem::replace(variant, LongestVariant::Over), outcome) {
            (LongestVariant::Running(value, ..), Ok(()) | Err(Stop::Finish)) => {
                if longest
                    .best
                    .as_ref()
                    .is_none_or(|&(_, best, variant)| end > best || (end == best && index < variant))
                {
                    longest.best = Some((value, end, index));
                }
            }
            _ if self.failed(outcome) => self.note_in_variant(&mut longest.furthest, index),
            _ => return pass.outcome = outcome,
        }
        if let Err(stop) = self.charge(pass.start) {
            pass.outcome = Err(stop);
        }
    }

    /// Variants fail in an order that depends on the cuts, so a tie goes by the index.
    fn note_in_variant(&mut self, (furthest, variant): &mut (Furthest, u16), index: u16) {
        let rank = |error: Option<&Error>, variant: u16| error.map(|error| (error.offset(), !variant));
        if rank(self.error(), index) > rank(furthest.0.as_ref(), *variant) {
            furthest.0 = self.session.error.take();
            *variant = index;
        }
    }

    /// The variants share the limits, and the cuts decide which of them meets one first. So the choice reports that as
    /// its own. The limit on the carry is met only when all have come equally far.
    fn claim_limit(&mut self, start: Pos) {
        if self.failed_with(ErrorKind::Limit) && self.view.boundary != Boundary::Limit {
            let error = self.take_error().moved_out_to(self.offset(start));
            self.raise(error);
        }
    }

    /// Suspends while a variant does, and else takes the longest.
    #[inline]
    pub fn end_longest<T>(
        &mut self,
        longest: &mut Longest<T>,
        pass: &LongestPass,
        value: &mut T,
        expected: &'static str,
    ) -> Step {
        let outcome = match (pass.outcome, longest.best.take_if(|_| pass.outcome.is_ok())) {
            (_, Some((best, end, variant))) => {
                *value = best;
                self.restore(end, pass.bounds);
                self.emit(end, |events, _| events.winner(variant));
                Ok(())
            }
            (Ok(()), None) => {
                self.restore(pass.reached.max(longest.reached), pass.bounds);
                Err(self.all_failed(&mut longest.furthest.0, pass.start, expected))
            }
            (Err(stop), None) => {
                if let Some((_, end, _)) = longest.best {
                    self.pin(pass.outcome, end);
                }
                // The input from the cursor on is carried, so that must not stay with a variant that is over.
                if stop == Stop::Pending {
                    self.restore(pass.waiting, pass.bounds);
                } else {
                    self.claim_limit(pass.start);
                }
                longest.reached = longest.reached.max(pass.reached);
                Err(stop)
            }
        };
        self.leave(outcome, Value::None)
    }
}
