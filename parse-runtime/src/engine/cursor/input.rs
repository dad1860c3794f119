//! The cursor that steps read from.

use super::{AnyChoices, Events, Retreat};
use crate::config::{BARE_ERRORS, FIXED_RUNS, OnlyTuned, RELATIVE_POSITIONS};
use crate::engine::base::{Budget, Mode, Pos, Shared, Step, Stop, VARIABLE, cold, shareable};
use crate::error::Text;
use crate::{Error, ErrorKind};

/// What lies after the last visible symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Boundary {
    /// A later chunk.
    More,
    /// Nothing: the input or the window ends here.
    End,
    /// The input ends here, inside a window that claimed more.
    Cut,
    /// Input past a `#[max_size]`.
    Max,
    /// Input for which the carry has no room, because it cannot grow.
    Full,
    /// Input past the limit on bytes carried.
    Limit,
    Gap,
}

impl Boundary {
    /// The error of a step that needs what lies beyond it.
    #[inline]
    fn failure(self, expected: Text) -> (ErrorKind, Text) {
        match self {
            Self::More | Self::End | Self::Cut if expected.as_str().is_empty() => {
                (ErrorKind::Truncated, Text::new("more bytes"))
            }
            Self::More | Self::End | Self::Cut => (ErrorKind::Truncated, expected),
            Self::Max => (ErrorKind::TooLong, expected),
            Self::Gap => (ErrorKind::Gap, expected),
            Self::Full => (
                ErrorKind::Capacity,
                Text::new("the carry is full: give `Parser` a larger one, or a unit behind a filter a `#[max_size]`"),
            ),
            Self::Limit => (ErrorKind::Limit, Text::new("carried bytes (`Limits::carried_bytes`)")),
        }
    }
}

/// The innermost window and maximum size.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub(crate) window: Pos,
    pub(crate) max: Pos,
    /// Some window around the cursor claims an exact size.
    pub(crate) exact: bool,
}

impl Bounds {
    pub(crate) const NONE: Self = Self { window: Pos::MAX, max: Pos::MAX, exact: false };

    /// A copy without the padding, which would pass through the stack.
    #[inline(always)]
    pub(crate) fn fields(&self) -> Self {
        Self { window: self.window, max: self.max, exact: self.exact }
    }
}

/// The stretch of a stream that one run of the machine sees.
pub struct View<'r, S> {
    pub(crate) data: &'r [S],
    /// The offset of `data[0]`.
    pub(crate) base: Pos,
    pub(crate) boundary: Boundary,
}

impl<S> Clone for View<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for View<'_, S> {}

impl<'r, S> View<'r, S> {
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn whole(data: &'r [S]) -> Self {
        Self { data, base: 0, boundary: Boundary::End }
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn end(&self) -> Pos {
        self.base.wrapping_add(self.data.len() as Pos)
    }

    /// The symbols between two stream offsets; none unless all are in view.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn between(&self, start: Pos, end: Pos) -> &'r [S] {
        // On a target with a narrow `usize`, a distance that does not fit must not wrap into view.
        let index = |position: Pos| usize::try_from(position.wrapping_sub(self.base)).unwrap_or(usize::MAX);
        self.data.get(index(start)..index(end)).unwrap_or_else(|| {
            cold();
            &[]
        })
    }
}

/// What a run is given beside its input.
pub struct Session<'r, 'i> {
    /// Out of line, so that cold code never takes the cursor's address and it can stay in registers.
    pub(crate) error: &'r mut Option<Error>,
    pub(crate) budget: &'r mut Budget,
    pub(crate) events: Option<&'r mut dyn Events>,
    /// The part of the input that outlives the value, and which references may point into.
    pub(crate) loan: &'i [u8],
    pub(crate) shared: Shared<'r>,
    /// The stream offset of position 0.
    pub(crate) base_offset: u64,
}

/// The cursor. It stands at `end - rest.len()`, so that consuming moves only `rest`.
///
/// `rest`, `end` and `boundary` always follow from that position, `view` and `bounds`: whatever changes one of the
/// latter works them out again, as `restore` does. `keep` only falls during a run, and counts only if that suspends.
///
/// The fields are in order of use, because a small core reaches only the first few bytes in one instruction.
#[cfg_attr(lean, repr(C))]
pub struct Input<'r, 'i, S, M> {
    pub(crate) boundary: Boundary,
    /// From the cursor to the nearest of the view's end, the window's end and the maximum size.
    pub(crate) rest: &'r [S],
    /// The offset of the end of `rest`.
    pub(crate) end: Pos,
    pub(crate) view: View<'r, S>,
    /// The oldest offset that a suspended step will come back to.
    pub(crate) keep: Pos,
    pub(crate) session: Session<'r, 'i>,
    pub(crate) bounds: Bounds,
    pub(crate) origin: Option<(Pos, Bounds)>,
    pub(crate) choices: Option<AnyChoices>,
    pub(crate) retreat: Retreat,
    /// A part of the view that is known to be UTF-8. See `text_of`.
    pub(crate) text: OnlyTuned<&'r str>,
    /// What `rest` was where the last word began. See `after_run`.
    pub(crate) from_word: OnlyTuned<Option<&'r [S]>>,
    pub(crate) mode: M,
}

impl<'r, 'i, S, M: Mode> Input<'r, 'i, S, M> {
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn new(view: View<'r, S>, position: Pos, session: Session<'r, 'i>) -> Self {
        debug_assert!(!M::WHOLE || view.base == 0);
        Self {
            rest: view.data.get((position.wrapping_sub(view.base) as usize).min(view.data.len())..).unwrap_or_default(),
            end: view.end(),
            boundary: view.boundary,
            // Field by field, or its padding would be copied too.
            view: View { data: view.data, base: view.base, boundary: view.boundary },
            bounds: Bounds::NONE,
            keep: Pos::MAX,
            origin: None,
            choices: None,
            retreat: Retreat::FREE,
            session,
            text: OnlyTuned::new(""),
            from_word: OnlyTuned::new(None),
            mode: M::NEW,
        }
    }

    /// A cursor over other input that reports to the same places.
    #[inline]
    pub fn over<'s>(&'s mut self, data: &'s [S]) -> Input<'s, 'i, S, M> {
        // Its offsets start at 0, wherever the unit lies in the stream.
        Input::new(View::whole(data), 0, Session { base_offset: 0, ..self.session.reborrow() })
    }

    #[cfg_attr(fast, inline(always))]
    pub fn position(&self) -> Pos {
        self.end.wrapping_sub(self.rest.len() as Pos)
    }

    /// The view, with what the mode says about it.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn view(&self) -> View<'r, S> {
        View { data: self.view.data, base: if M::WHOLE { 0 } else { self.view.base }, boundary: self.view.boundary }
    }

    /// The stream offset that a position stands for.
    #[cfg_attr(fast, inline(always))]
    pub fn offset(&self, position: Pos) -> u64 {
        self.session.offset(position)
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn advance(&mut self, count: usize) {
        self.rest = self.rest.get(count..).unwrap_or_default();
    }

    /// Asks the driver to keep the input from here on; called while a suspended step unwinds.
    #[cfg_attr(fast, inline(always))]
    pub fn pin(&mut self, outcome: Step, position: Pos) {
        self.bookmark(outcome, position);
        if M::PAGED && outcome == Err(Stop::Pending) {
            self.hold();
        }
    }

    /// One bounds check for a value of fixed size.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn take(&mut self, count: usize, expected: Text) -> Step<&'r [S]> {
        let Some((head, rest)) = self.rest.split_at_checked(count) else { return Err(self.need_more(expected)) };
        self.rest = rest;
        Ok(head)
    }

    /// The bytes of a whole run of fixed-size fields, if they are all here.
    #[cfg_attr(fast, inline(always))]
    pub fn run(&mut self, size: usize) -> Option<&'r [S]> {
        if M::OBSERVED || M::BITS || M::SELDOM_RUNS || !FIXED_RUNS || size == VARIABLE {
            return None;
        }
        let Some((head, rest)) = self.rest.split_at_checked(size) else {
            cold();
            return None;
        };
        self.rest = rest;
        Some(head)
    }

    /// More must be consumed than is visible.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub(crate) fn need_more(&mut self, expected: Text) -> Stop {
        self.stop_at_boundary(self.boundary, expected)
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn stop_at_boundary(&mut self, boundary: Boundary, expected: Text) -> Stop {
        if !M::WHOLE && boundary == Boundary::More {
            cold();
            return Stop::Pending;
        }
        if M::EXTENDS
            && matches!(boundary, Boundary::End | Boundary::Cut)
            && (self.mode.real_end()..self.bounds.window).contains(&self.end)
        {
            return Stop::Pending;
        }
        if BARE_ERRORS {
            self.session.report(boundary.failure(expected).0, self.end, expected);
            if let (Boundary::Full, Some(error)) = (boundary, &mut self.session.error) {
                error.make_fatal();
            }
        } else {
            let offset = self.offset(self.end);
            report_boundary(self.session.error, boundary, offset, expected);
        }
        Stop::Fail
    }

    /// Whether the input or the window ends here.
    #[cfg_attr(fast, inline(always))]
    pub fn at_end(&mut self) -> Step<bool> {
        shareable!({
            match self.peek() {
                Ok(_) => Ok(false),
                Err(Boundary::End) => Ok(true),
                Err(boundary) => Err(self.stop_at_boundary(boundary, Text::NONE)),
            }
        })
    }

    #[cfg_attr(any(fast, lean), inline(always))]
    pub(crate) fn fail_at(&mut self, kind: ErrorKind, position: Pos, text: Text) -> Stop {
        self.session.report(kind, position, text);
        Stop::Fail
    }

    /// Fails with an error that has no offset yet.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn raise_at(&mut self, error: Error, position: Pos) -> Stop {
        if BARE_ERRORS {
            return self.fail_at(error.kind(), position, Text::NONE);
        }
        self.raise(error.at(self.offset(position)))
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn fail(&mut self, kind: ErrorKind, text: Text) -> Stop {
        self.fail_at(kind, self.position(), text)
    }

    #[cfg_attr(fast, inline(always))]
    pub fn raise(&mut self, error: Error) -> Stop {
        raise(self.session.error, error);
        Stop::Fail
    }
}

impl<'i> Session<'_, 'i> {
    #[inline]
    pub(crate) fn reborrow(&mut self) -> Session<'_, 'i> {
        let events = self.events.as_mut().map(|events| &mut **events as &mut dyn Events);
        Session {
            error: self.error,
            budget: self.budget,
            events,
            loan: self.loan,
            shared: self.shared,
            base_offset: self.base_offset,
        }
    }

    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(lean, inline(never))]
    fn report(&mut self, kind: ErrorKind, position: Pos, text: Text) {
        let offset = self.offset(position);
        report(self.error, kind, offset, text);
    }

    #[cfg_attr(fast, inline(always))]
    #[allow(clippy::useless_conversion, reason = "`Pos` is narrower in a compact build")]
    pub(crate) fn offset(&self, position: Pos) -> u64 {
        if RELATIVE_POSITIONS { self.base_offset.wrapping_add(position.into()) } else { position.into() }
    }
}

#[cold]
#[inline(never)]
fn raise(slot: &mut Option<Error>, error: Error) {
    *slot = Some(error);
}

#[cold]
#[cfg_attr(not(lean), inline(never))]
fn report(slot: &mut Option<Error>, kind: ErrorKind, offset: u64, text: Text) {
    *slot = Some(Error::with_text(kind, offset, text));
}

#[cold]
#[inline(never)]
fn report_boundary(slot: &mut Option<Error>, boundary: Boundary, offset: u64, expected: Text) {
    let (kind, text) = boundary.failure(expected);
    let error = slot.insert(Error::with_text(kind, offset, text));
    if boundary == Boundary::Full {
        error.make_fatal();
    }
}
