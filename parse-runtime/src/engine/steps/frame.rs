//! `#[frame]`: a part of the input that ends at a delimiter.

use super::candidate;
use crate::ByteOrder;
use crate::engine::base::{Alphabet, Mark, Mode, Pos, Scope, Step, Stop};
use crate::engine::cursor::{Boundary, Bounds, Edge, InnerRun, Input};
use crate::engine::token::Token;
use crate::error::Text;

/// What ends a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FrameEnding {
    Delimiter,
    DelimiterOrEnd,
}

/// Where a delimiter first starts, and its length if all of it is there.
#[cfg_attr(fast, inline(always))]
fn find<U: Alphabet>(token: &Token<'_>, symbols: &[U::Symbol], order: ByteOrder) -> (usize, Option<usize>) {
    let mut at = 0;
    loop {
        at += candidate::<U>(token, symbols.get(at..).unwrap_or_default(), order);
        let walk = token.walk::<U>(&mut 0, symbols.get(at..).unwrap_or_default(), 0, order);
        if walk.matched.is_some() || walk.alive || at >= symbols.len() {
            return (at, walk.matched);
        }
        at += 1;
    }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// How much of a frame is in view. No delimiter starts between the frame's start and `searched`.
    #[cfg_attr(fast, inline(always))]
    pub fn frame_edge<U: Alphabet<Symbol = S>>(
        &mut self,
        searched: &mut Mark,
        delimiter: &Token<'_>,
        scope: Scope,
        ending: FrameEnding,
    ) -> Edge {
        let from = searched.or(self.position()).max(self.position());
        let bounds = self.bounds();
        let (symbols, end, beyond) = self.view.visible(from, Bounds { max: Pos::MAX, ..bounds });
        let (at, len) = find::<U>(delimiter, symbols, scope.order);
        let at = searched.set(from.wrapping_add(at as Pos));
        let (end, boundary) = match (len, beyond, ending) {
            (Some(_), ..) => (at, Boundary::End),
            (None, Boundary::End, FrameEnding::DelimiterOrEnd) => (end, Boundary::End),
            (None, Boundary::End, FrameEnding::Delimiter) => (at, Boundary::Cut),
            (None, ..) => (at, beyond),
        };
        Edge { end, boundary, bounds: Bounds { max: bounds.max, ..Bounds::NONE }, delimiter: len.unwrap_or(0) }
    }

    /// Consumes the delimiter, if all before it has been read.
    #[cfg_attr(fast, inline(always))]
    pub fn leave_frame(&mut self, run: InnerRun, edge: Edge) -> Step {
        let outcome = self.rejoin(run);
        // Whatever tries again will search the same symbols.
        let position = self.position();
        let searched = edge.end.saturating_sub(position) as usize;
        if self.failed(outcome) && !super::overshoot(self.session.budget, position, searched) {
            return Err(self.spent());
        }
        outcome?;
        self.take(edge.delimiter, Text::new("the end of the frame")).map(drop)
    }

    /// The same for the frame of an item, whose checks are still to come.
    #[cfg_attr(fast, inline(always))]
    pub fn leave_item_frame(&mut self, run: InnerRun, edge: Edge) -> Step {
        self.leave_frame(run, edge)?;
        self.retreat.is_after_frame = true;
        Ok(())
    }

    /// Consumes the delimiters that come next, up to a symbol that is surely none.
    #[cfg_attr(fast, inline(always))]
    pub fn skip_delimiters<U: Alphabet<Symbol = S>>(&mut self, delimiter: &Token<'_>, scope: Scope) -> Step {
        self.retreat.is_after_frame = false;
        if self.pass_delimiters::<U>(delimiter, scope) && !self.rest.is_empty() {
            Ok(())
        } else {
            Err(self.need_more(Text::new("a frame")))
        }
    }

    /// The same, where no frame need follow. False if more input may bring another.
    #[cfg_attr(fast, inline(always))]
    pub(super) fn pass_delimiters<U: Alphabet<Symbol = S>>(&mut self, delimiter: &Token<'_>, scope: Scope) -> bool {
        loop {
            let walk = delimiter.walk::<U>(&mut 0, self.rest, 0, scope.order);
            let Some(len @ 1..) = walk.matched else { return !walk.alive || self.boundary == Boundary::End };
            self.advance(len);
        }
    }

    /// The length of the delimiter, if that is the last of what has been consumed since `from`.
    #[inline]
    pub(crate) fn delimiter_behind<U: Alphabet<Symbol = S>>(
        &self,
        from: Pos,
        delimiter: &Token<'_>,
        scope: Scope,
    ) -> Pos {
        let consumed = self.view.between(from.max(self.view.base), self.position());
        let longest = delimiter.width().map_or(0, |width| width as usize).min(consumed.len());
        let is_whole = |len: &usize| {
            delimiter.walk::<U>(&mut 0, consumed.split_at(consumed.len() - len).1, 0, scope.order).matched == Some(*len)
        };
        (1..=longest).find(is_whole).unwrap_or(0) as Pos
    }

    /// Keeps the input from the first symbol since `start` at which `token` may begin. A search for it from `start`
    /// finds the same from there.
    #[inline]
    pub fn pin_for_search<U: Alphabet<Symbol = S>>(
        &mut self,
        outcome: Step,
        start: Pos,
        token: &Token<'_>,
        scope: Scope,
    ) {
        if outcome == Err(Stop::Pending) {
            let from = start.max(self.view.base);
            let (at, _) = find::<U>(token, self.view.between(from, self.position()), scope.order);
            self.pin(outcome, from.wrapping_add(at as Pos));
        }
    }
}
