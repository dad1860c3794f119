//! Random access: `#[parse_at]`, `#[seek]` and `#[parse_from]`.

use super::{Boundary, Bounds, Frame, Input};
use crate::engine::base::{Mark, Mode, Pos, Step, Stop, cold, narrow};
use crate::error::Text;
use crate::{ErrorKind, Span, Value};

/// What an offset counts from. The position is the start of the unit, from which the input is kept.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start(Pos),
    Origin,
    End(Pos),
}

#[derive(Default)]
pub struct Jump {
    from: Mark,
    target: Mark,
    arrived: bool,
}
saved!(Jump as "Jump" { from, target, arrived });

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// Makes this unit the origin, and returns the one before.
    #[cfg_attr(fast, inline(always))]
    pub fn enter_origin(&mut self, start: Pos) -> Option<(Pos, Bounds)> {
        self.origin.replace((start, self.bounds))
    }

    #[cfg_attr(fast, inline(always))]
    pub fn leave_origin(&mut self, outer: Option<(Pos, Bounds)>) {
        self.origin = outer;
    }

    /// Goes to the target of a `#[parse_at]`. Called at each resume, as it also sets the bounds there.
    #[cfg_attr(fast, inline(always))]
    pub fn visit(&mut self, jump: &mut Jump, anchor: Anchor, offset: Pos) -> Step {
        let bounds = match (anchor, &self.origin) {
            (Anchor::Origin, Some((_, bounds))) => bounds.fields(),
            _ => Bounds { max: Pos::MAX, ..self.bounds },
        };
        self.travel(jump, anchor, offset, bounds)
    }

    /// The same for an offset into a span of the unit that began at `start`, or of the origin.
    #[inline]
    pub fn visit_span(&mut self, jump: &mut Jump, start: Pos, span: Span, offset: Pos) -> Step {
        let (lowest, outer) = self.origin.map_or((start, self.bounds), |(origin, bounds)| (origin.min(start), bounds));
        let position = |offset: u64| offset.checked_sub(self.offset(0)).map(narrow);
        let range = position(span.start).zip(position(span.end));
        let Some((first, end)) = range.filter(|&(first, end)| lowest <= first && first <= end && end <= outer.window)
        else {
            jump.from.or(self.position());
            return Err(self.fail(ErrorKind::Offset, Text::new("the span lies outside this unit and its origin")));
        };
        self.travel(jump, Anchor::Start(first), offset, Bounds { window: end, max: Pos::MAX, exact: true })
    }

    /// Comes back from a `#[parse_at]`, or keeps the way back if it is suspended.
    #[cfg_attr(fast, inline(always))]
    pub fn come_back(&mut self, jump: &Jump, outcome: Step, bounds: Bounds) -> Step {
        self.bookmark(outcome, jump.from.0);
        if outcome.is_ok() {
            self.depart();
            self.charge(jump.target.0)?;
        }
        if outcome != Err(Stop::Pending) {
            self.restore(jump.from.0, bounds);
        }
        outcome
    }

    #[inline]
    pub fn seek(&mut self, jump: &mut Jump, anchor: Anchor, offset: Pos) -> Step {
        self.travel(jump, anchor, offset, self.bounds)?;
        // What a loop of seeks reads again is the stretch from each arrival to the next departure.
        let budget = &mut *self.session.budget;
        let stretch = jump.from.0.saturating_sub(core::mem::replace(&mut budget.landing, jump.target.0));
        if budget.reread(jump.from.0, stretch) { Ok(()) } else { Err(self.spent()) }
    }

    #[cfg_attr(fast, inline(always))]
    fn travel(&mut self, jump: &mut Jump, anchor: Anchor, offset: Pos, bounds: Bounds) -> Step {
        let from = jump.from.or(self.position());
        if !M::WHOLE && jump.arrived {
            self.restore_bounds(bounds);
            return Ok(());
        }
        let target = match jump.target.get() {
            Some(target) => target,
            None => jump.target.set(self.target(anchor, offset, from, bounds)?),
        };
        if M::PAGED && target <= bounds.window && target < self.view.base {
            self.head_for(target);
            return Err(self.stop_at_boundary(
                if self.view.boundary == Boundary::Limit { Boundary::Limit } else { Boundary::More },
                Text::NONE,
            ));
        }
        let view = self.view();
        if target <= bounds.window && target >= view.base {
            if target <= view.end() {
                self.restore(target, bounds);
                jump.arrived = true;
                self.arrive(target, true);
                return Ok(());
            }
            cold();
            self.restore(view.end(), bounds);
            if self.view.boundary != Boundary::End {
                self.head_for(target);
                return Err(self.stop_at_boundary(self.view.boundary, Text::NONE));
            }
        }
        self.restore(from, bounds);
        Err(self.fail_at(ErrorKind::Offset, from, Text::new("it points past the end")))
    }

    #[cfg_attr(fast, inline(always))]
    fn target(&mut self, anchor: Anchor, offset: Pos, from: Pos, bounds: Bounds) -> Step<Pos> {
        match (anchor, self.origin) {
            (Anchor::Start(start), _) | (Anchor::Origin, Some((start, _))) => Ok(start.saturating_add(offset)),
            (Anchor::Origin, None) => {
                Err(self.fail(ErrorKind::Offset, Text::new("no unit around it has `#[unit(origin)]`")))
            }
            (Anchor::End(start), _) => {
                let end = if bounds.exact {
                    bounds.window
                } else {
                    self.restore_bounds(Bounds { max: Pos::MAX, ..bounds });
                    self.drain()?;
                    self.position()
                };
                let target = end.checked_sub(offset).filter(|&target| target >= start);
                target.ok_or_else(|| self.fail_at(ErrorKind::Offset, from, Text::new("it points before the start")))
            }
        }
    }

    /// Begins a `#[parse_from]` of so many symbols.
    #[inline]
    pub fn leave_stream(&mut self, len: usize) -> Step {
        if !self.session.budget.reread(self.position(), len as Pos) {
            return Err(self.spent());
        }
        self.enter(Frame::Elsewhere);
        Ok(())
    }

    /// Ends it. An offset into other input would mislead, so a failure takes the stream's.
    #[inline]
    pub fn return_to_stream(&mut self, outcome: Step) -> Step {
        if outcome == Err(Stop::Fail)
            && let Some(error) = self.session.error.take()
        {
            self.raise(error.at(self.offset(self.position())));
        }
        self.leave(outcome, Value::None)
    }
}
