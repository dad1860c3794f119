//! `#[frame]`: a part of the input that ends at a delimiter.

use super::candidate;
use crate::engine::base::{Alphabet, Bytes, Mark, Mode, Pos, Scope, Step, Stop};
use crate::engine::cursor::{Beyond, Boundary, Bounds, Direct, Edge, InnerRun, Input, Sizing, demand};
use crate::engine::token::Token;
use crate::error::Text;
use crate::{ByteOrder, Error, ErrorKind};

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

/// A frame that is cut short ends where its delimiter has begun, but the first missing byte lies after that.
#[cold]
fn pass_cut_delimiter(error: &mut Option<Error>, [frame_end, input_end]: [u64; 2]) {
    let is_early = |error: &mut Error| error.kind() == ErrorKind::Truncated && error.offset() == frame_end;
    if let Some(early) = error.take_if(|error| frame_end < input_end && is_early(error)) {
        *error = Some(early.at(input_end));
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
        if outcome == Err(Stop::Fail) && edge.boundary == Boundary::Cut {
            let end = self.view.end().min(self.bounds().window);
            let offsets = [edge.end, end].map(|position| self.offset(position));
            pass_cut_delimiter(self.session.error, offsets);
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
        self.pass_delimiters::<U>(delimiter, scope)?;
        self.peek().map(drop).map_err(|boundary| self.stop_at_boundary(boundary, Text::new("a frame")))
    }

    /// The same, where no frame need follow. Like any look-ahead, it sees a little past a `#[max_size]`.
    #[cfg_attr(fast, inline(always))]
    pub(super) fn pass_delimiters<U: Alphabet<Symbol = S>>(&mut self, delimiter: &Token<'_>, scope: Scope) -> Step {
        loop {
            let (ahead, boundary) = self.ahead();
            let walk = delimiter.walk::<U>(&mut 0, ahead, 0, scope.order);
            match walk.matched {
                Some(len @ 1..) => _ = self.take(len, Text::new("a frame"))?,
                _ if !walk.alive || boundary == Boundary::End => return Ok(()),
                _ => return Err(self.stop_at_boundary(boundary, Text::new("a frame"))),
            }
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

impl<'r> Direct<'r, '_, u8> {
    /// How many bytes lie before the first delimiter that starts at a multiple of `step`, and its length.
    #[inline]
    fn delimited(
        &self,
        delimiter: &Token<'_>,
        order: ByteOrder,
        step: usize,
        ending: FrameEnding,
    ) -> Option<(usize, usize)> {
        // A token of several lengths might go on in the next chunk.
        delimiter.width()?;
        let mut at = 0;
        loop {
            let (distance, len) = find::<Bytes>(delimiter, self.rest().get(at..)?, order);
            at += distance;
            match (len, ending) {
                (Some(len), _) if at.is_multiple_of(step) => return Some((at, len)),
                (Some(_), _) => at += 1,
                (None, FrameEnding::Delimiter) => return None,
                (None, FrameEnding::DelimiterOrEnd) => return Some((self.left_here()?, 0)),
            }
        }
    }

    /// Leaving the frame consumes its delimiter.
    #[inline(always)]
    pub fn enter_frame(
        &mut self,
        delimiter: &Token<'_>,
        order: ByteOrder,
        ending: FrameEnding,
    ) -> Option<Beyond<'r, u8>> {
        let (len, gap) = self.delimited(delimiter, order, 1, ending)?;
        self.enter_part(len, gap, Sizing::Unsized)
    }

    /// The bytes before a delimiter, which is consumed too. It counts only where a code unit of `step` bytes starts.
    #[inline(always)]
    pub fn take_until(
        &mut self,
        delimiter: &Token<'_>,
        order: ByteOrder,
        step: usize,
        ending: FrameEnding,
    ) -> Option<&'r [u8]> {
        // Outside a window of its own, the run might end with the real bytes.
        demand(self.left_here().is_some() || self.without_zeros().is_some())?;
        let (len, gap) = self.delimited(delimiter, order, step, ending)?;
        let bytes = self.take_present(len)?;
        self.take_present(gap).map(|_| bytes)
    }

    /// Consumes the delimiters before an item's frame.
    #[inline(always)]
    pub fn skip_delimiters(&mut self, delimiter: &Token<'_>, order: ByteOrder) -> Option<()> {
        while let Some(len @ 1..) = delimiter.walk::<Bytes>(&mut 0, self.rest(), 0, order).matched {
            self.take_present(len)?;
        }
        demand(!self.rest().is_empty())
    }
}
