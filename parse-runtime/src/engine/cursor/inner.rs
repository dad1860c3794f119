//! A cursor over a part of the same input, which to the steps that use it is all the input that there is.
//!
//! Unlike a window, its end is not known before it is in view. So what happens inside it does not depend on how early
//! that end is found.

use super::{AnyChoices, Boundary, Bounds, Input, Retreat, View};
use crate::ErrorKind;
use crate::engine::base::{Mode, Pos, Step};
use crate::error::Text;

/// Where the part ends for now.
#[derive(Clone, Copy)]
pub struct Edge {
    pub(crate) end: Pos,
    pub(crate) boundary: Boundary,
    pub(crate) bounds: Bounds,
    /// The length of the delimiter that lies there.
    pub(crate) delimiter: usize,
}

/// How a run of an inner cursor ended.
#[must_use]
pub struct InnerRun {
    pub(crate) outcome: Step,
    pub(crate) position: Pos,
    pub(crate) keep: Pos,
    choices: Option<AnyChoices>,
    retreat: Retreat,
}

impl<'i, S, M: Mode> Input<'_, 'i, S, M> {
    #[inline(always)]
    pub(crate) fn inner<'s, N: Mode>(
        &'s mut self,
        view: View<'s, S>,
        position: Pos,
        bounds: Bounds,
    ) -> Input<'s, 'i, S, N> {
        let mut inner = Input::new(view, position, self.session.reborrow());
        inner.restore(position, bounds);
        inner.origin = self.origin;
        inner.choices = self.choices;
        inner.retreat = self.retreat;
        inner
    }

    #[inline(always)]
    pub fn up_to<N: Mode>(&mut self, edge: Edge) -> Input<'_, 'i, S, N> {
        let view = View { data: self.view.between(self.view.base, edge.end), boundary: edge.boundary, ..self.view };
        self.inner(view, self.position(), edge.bounds)
    }

    #[inline(always)]
    pub fn ended(self, outcome: Step) -> InnerRun {
        InnerRun { outcome, position: self.position(), keep: self.keep, choices: self.choices, retreat: self.retreat }
    }

    /// Goes on from where an inner cursor has come to.
    #[inline(always)]
    pub fn rejoin(&mut self, run: InnerRun) -> Step {
        self.restore(run.position, self.bounds());
        self.pin(run.outcome, run.keep);
        self.choices = run.choices;
        self.retreat = Retreat { is_after_frame: false, ..run.retreat };
        run.outcome
    }

    /// The same cursor in another instance, for the same input.
    #[inline(always)]
    pub(crate) fn as_instance<N: Mode>(&mut self) -> Input<'_, 'i, S, N> {
        let mut mode = N::NEW;
        mode.set_real_end(self.mode.real_end());
        mode.set_bit_cursor(self.mode.bit_cursor());
        Input {
            boundary: self.boundary,
            rest: self.rest,
            end: self.end,
            view: self.view,
            keep: Pos::MAX,
            session: self.session.reborrow(),
            bounds: self.bounds,
            origin: self.origin,
            choices: self.choices,
            retreat: self.retreat,
            text: self.text,
            from_word: self.from_word,
            mode,
        }
    }

    /// `rejoin` for such a cursor, which has mostly only moved forwards.
    #[inline(always)]
    pub fn rejoin_instance(&mut self, run: InnerRun) -> Step {
        let Some((_, rest)) = self.split_at(run.position) else { return self.rejoin(run) };
        self.rest = rest;
        self.pin(run.outcome, run.keep);
        self.choices = run.choices;
        self.retreat = run.retreat;
        run.outcome
    }

    /// Fails unless a bit stream stands at the start of a byte.
    #[inline(always)]
    pub fn at_byte(&mut self) -> Step {
        if self.mode.bit_cursor().bit == 0 {
            return Ok(());
        }
        Err(self.fail(ErrorKind::Offset, Text::new("this must start at a byte: put `#[align_to(8)]` before it")))
    }

    /// A cursor for what a bit stream reads as bytes.
    #[inline(always)]
    pub fn in_bytes(&mut self) -> Input<'_, 'i, S, M::InBytes> {
        self.as_instance()
    }

    /// The edge of a field that leaves the last `size` symbols of the window to the fields after it.
    #[inline]
    pub fn before_trailer(&self, size: Pos) -> Edge {
        let position = self.position();
        let bounds = self.bounds();
        let (_, end, boundary) = self.view.visible(position, Bounds { max: Pos::MAX, ..bounds });
        // If there is no room for them, it is they that fail.
        let before = |end: Pos| end.saturating_sub(size).max(position);
        let window = if bounds.window == Pos::MAX { Pos::MAX } else { before(bounds.window) };
        Edge { end: before(end), boundary, bounds: Bounds { window, ..bounds }, delimiter: 0 }
    }
}
