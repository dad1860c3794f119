//! Going on after a failure: `#[catch]`, `#[scan]` and `#[synchronize]`.

use crate::engine::base::{Alphabet, Mark, Mode, Pos, Scope, Step, Stop};
use crate::engine::cursor::{Boundary, Bounds, Furthest, Input};
use crate::engine::field::{Field, FirstSet, FirstSetOf, Item, Shape};
use crate::error::{Site, Text};
use crate::{Error, ErrorKind};

/// The memory of a `#[scan(back = …)]`.
#[derive(Default)]
pub struct Backwards {
    /// The lowest start that may be tried.
    floor: Mark,
    /// The start being tried.
    at: Mark,
}
saved!(Backwards as "Backwards" { floor, at });

impl Backwards {
    #[inline]
    pub fn start(&mut self) -> &mut Mark {
        &mut self.at
    }
}

impl<'r, S, M: Mode> Input<'r, '_, S, M> {
    /// `failed`, and then `return_to_error`. Any other stop comes back.
    #[cfg_attr(fast, inline(always))]
    pub fn fall_back(&mut self, stop: Stop, bounds: Bounds) -> Step {
        if self.failed(Err(stop)) { self.return_to_error(bounds) } else { Err(stop) }
    }

    /// Whether this is a failure that `#[synchronize]` gets over. A gap and an overlong candidate are.
    #[cfg_attr(fast, inline(always))]
    pub fn is_skippable(&self, outcome: Step) -> bool {
        let is_lost = |error: &Error| {
            !error.is_fatal()
                || matches!(error.kind(), ErrorKind::Gap | ErrorKind::Capacity)
                || self.view.boundary == Boundary::Limit
        };
        outcome == Err(Stop::Fail) && self.session.error.as_ref().is_some_and(is_lost)
    }

    /// Keeps a value's start, from which recovery would go on if the value were refused.
    #[cfg_attr(fast, inline(always))]
    pub fn pin_refusable(&mut self, outcome: Step, start: Pos, scope: Scope) {
        if scope.is_recovering() {
            self.pin(outcome, start);
        }
        if outcome.is_ok() {
            self.raise_floor();
        }
    }

    /// Keeps the start of what `#[synchronize]` tries, unless a recovery inside it is getting over a gap.
    #[cfg_attr(fast, inline(always))]
    pub fn pin_candidate(&mut self, outcome: Step, start: Pos) {
        if self.view.boundary != Boundary::Gap {
            self.pin(outcome, start);
        }
    }

    /// Keeps the start of an element that may turn out not to fit, which is where that error lies.
    #[cfg_attr(fast, inline(always))]
    pub fn pin_element<U: Alphabet, T: Field<U>>(&mut self, outcome: Step, start: Pos, scope: Scope) {
        if T::Shape::FILLS {
            self.pin_refusable(outcome, start, scope);
        }
    }

    /// The same for an element that reads just its type. One that is read in one step is still in view when it is
    /// refused, so a search may go on inside it.
    #[cfg_attr(fast, inline(always))]
    pub fn pin_bare_element<U: Alphabet, T: Field<U>>(&mut self, outcome: Step, start: Pos, scope: Scope) {
        if const { M::BITS || !is_one_step::<U, Item<U, T>>() } {
            self.pin_element::<U, T>(outcome, start, scope);
        }
    }

    /// Takes the failure that a `#[catch]` stores.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn catch(&mut self, site: Site) -> Error {
        self.within(Stop::Fail, site);
        let error = self.take_error();
        self.emit(0, |events, _| events.error(&error));
        error
    }

    /// Goes to the offset of the failure, unless that has been searched from.
    #[cfg_attr(fast, inline(always))]
    pub fn return_to_error(&mut self, bounds: Bounds) -> Step {
        let here = self.position();
        // It may lie ahead: a value that is cut short consumes nothing, and a choice may fail with the error of an
        // earlier variant.
        let target = self.error().filter(|error| !error.is_searched()).map_or(here, |error| {
            let at = error.offset().wrapping_sub(self.offset(0)) as Pos;
            if error.is_fatal() { at.min(here) } else { at }
        });
        self.rewind(target.min(here), bounds)?;
        self.advance(usize::try_from(target.saturating_sub(here)).unwrap_or(usize::MAX));
        Ok(())
    }

    /// Where the next attempt of a `#[scan]` starts.
    #[cfg_attr(fast, inline(always))]
    pub fn search<U: Alphabet<Symbol = S>, L: FirstSet<U>>(&mut self, at: &mut Mark, scope: Scope) -> Step<Pos> {
        if at.get().is_none() {
            if const { L::FACTS.can_skip_to_first() } {
                self.advance(self.non_starters::<U, L>(scope));
            }
            // An attempt that fails must have a symbol to step over, or a cut would make it run twice.
            if self.rest.is_empty() && self.boundary == Boundary::More {
                return Err(Stop::Pending);
            }
        }
        Ok(at.or(self.position()))
    }

    /// Gives up the attempt that began at `start`, and steps over its first symbol.
    #[inline]
    pub fn search_on(&mut self, start: Pos, bounds: Bounds) -> Step {
        self.rewind(start, bounds)?;
        self.take(1, Text::new("the field that `#[scan]` looks for")).map(drop)
    }

    /// Where the next attempt of a backward scan starts; first it waits for the end of the window.
    #[inline]
    pub fn search_back(&mut self, search: &mut Backwards, reach: Pos) -> Step<Pos> {
        if let Some(at) = search.at.get() {
            return Ok(at);
        }
        let floor = search.floor.or(self.position());
        let outcome = self.drain();
        let floor = search.floor.set(floor.max(self.position().saturating_sub(reach)));
        self.bookmark(outcome, floor);
        outcome.map(|()| search.at.set(self.position()))
    }

    #[inline]
    pub fn search_further_back(&mut self, search: &mut Backwards, start: Pos, bounds: Bounds) -> Step {
        // Only a forged snapshot leads out of view, from where the search could count down for ever.
        if !M::WHOLE && !M::PAGED && !(self.view.base..=self.view.end()).contains(&start) {
            return Err(self.broken_state());
        }
        self.rewind(start, bounds)?;
        if start <= search.floor.0 {
            return Err(self.fail(ErrorKind::Mismatch, Text::new("the field that `#[scan]` looks for, near the end")));
        }
        self.restore(search.at.set(start - 1), bounds);
        Ok(())
    }

    /// Gives up a bad element that began at `start`, and goes to where the next one may begin. At a gap it
    /// suspends with nothing pinned, which tells the driver that the gap is passed.
    #[inline]
    pub fn resynchronize<U: Alphabet<Symbol = S>, L: FirstSet<U>>(
        &mut self,
        start: Pos,
        bounds: Bounds,
        scope: Scope,
    ) -> Step {
        self.report_skip(start);
        self.restore(start, bounds);
        // The carry has room again.
        if matches!(self.view.boundary, Boundary::Full | Boundary::Limit) {
            self.view.boundary = Boundary::More;
            self.restore(start, bounds);
        }
        if self.rest.is_empty() {
            return Err(if self.boundary == Boundary::Gap { Stop::Pending } else { Stop::Fail });
        }
        // One that began before a gap has not been tried at the first symbol after it.
        self.advance((start >= self.view.base).into());
        if const { L::FACTS.can_skip_to_first() } {
            self.advance(self.non_starters::<U, L>(scope));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn report_skip(&mut self, start: Pos) {
        let offset = self.offset(start);
        if M::OBSERVED
            && let (Some(events), Some(cause)) = (&mut self.session.events, &*self.session.error)
        {
            events.begin_skip(offset, cause);
        }
    }

    /// Ends the skip that is under way, if any.
    #[cfg_attr(fast, inline(always))]
    pub fn end_skip(&mut self, position: Pos) {
        if M::OBSERVED {
            self.emit(position, |events, offset| events.end_skip(offset));
        }
    }

    /// Starts the search for a `#[synchronize]` field at the failure of an earlier one, which it keeps.
    #[inline]
    pub fn begin_field_search(&mut self, cause: &mut Furthest, bounds: Bounds) -> Step {
        self.return_to_error(bounds)?;
        self.report_skip(self.position());
        cause.0 = self.session.error.take();
        Ok(())
    }

    /// Fails with what the search for a `#[synchronize]` field began with.
    #[inline]
    pub fn fail_field_search(&mut self, cause: &mut Furthest, stop: Stop) -> Stop {
        if !cause.is_set() || !self.is_skippable(Err(stop)) {
            return stop;
        }
        self.end_skip(self.position());
        cause.0.take().map_or(stop, |error| self.raise(error.searched()))
    }

    /// `tapped` inside an attempt that may be given up, whose input is kept: all of it, once it has succeeded.
    #[cfg_attr(fast, inline(always))]
    pub fn tapped_at_end(&mut self, seen: &mut Mark, start: Pos, outcome: Step) -> &'r [S] {
        let from = seen.or(start);
        self.pin(outcome, from);
        if outcome.is_ok() { self.real_between(from.max(self.view.base), self.position()) } else { &[] }
    }

    /// What has been consumed for good since the last call.
    #[cfg_attr(fast, inline(always))]
    pub fn tapped(&mut self, seen: &mut Mark, start: Pos, outcome: Step, may_seek: bool) -> &'r [S] {
        let from = seen.or(start).max(self.view().base);
        if may_seek && self.origin.is_some() {
            // Only its end tells which input it has consumed.
            self.pin(outcome, from);
        }
        let suspended = !M::WHOLE && outcome == Err(Stop::Pending);
        let to = if suspended { self.position().min(self.keep) } else { self.position() }.max(from);
        self.pin(outcome, seen.set(to));
        self.real_between(from, to)
    }

    /// The symbols between two positions, without the zeros that may follow the input.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn real_between(&self, from: Pos, to: Pos) -> &'r [S] {
        self.view().between(from, to.min(self.mode.real_end()))
    }
}

/// Whether a `T` is plain, and all of it is carried until it is there.
const fn is_one_step<U: Alphabet, T: Field<U>>() -> bool {
    let facts = <FirstSetOf<T> as FirstSet<U>>::FACTS;
    matches!(facts.plain, Some(size) if size == facts.carry)
}
