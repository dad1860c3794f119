//! Windows and maximum sizes: narrowing what a field may read.
//!
//! Both are entered again at each resume and left only on success. Whatever goes on after a failure restores
//! the bounds that it saved.

use super::{Boundary, Bounds, Input, View};
use crate::ErrorKind;
use crate::engine::base::{Mark, Mode, Pos, Step, cold, narrow, shareable, widen};
use crate::error::Text;

/// How far look-ahead may see past a `#[max_size]`, to learn that a token ends within it.
const MARGIN: Pos = 32;

/// What a window hides.
pub struct Outside<'r, S> {
    tail: &'r [S],
    end: Pos,
    boundary: Boundary,
    bounds: Bounds,
    /// The cursor was past the window's end, so `tail` does not start there.
    is_stale: bool,
}

impl<'r, S> View<'r, S> {
    /// The symbols from `position` on within these bounds, their end, and what lies there. It takes copies, so
    /// that the cursor can stay in registers where it is not inlined.
    #[inline]
    pub(crate) fn visible(self, position: Pos, bounds: Bounds) -> (&'r [S], Pos, Boundary) {
        let nearest = bounds.window.min(bounds.max);
        let (end, boundary) = if nearest <= self.end() {
            (nearest, if nearest == bounds.window { Boundary::End } else { Boundary::Max })
        } else if bounds.exact && self.boundary == Boundary::End {
            (self.end(), Boundary::Cut)
        } else {
            (self.end(), self.boundary)
        };
        (self.between(position, end), end.max(position), boundary)
    }

    /// The same for a path that is seldom taken.
    #[cfg_attr(fast, cold, inline(never))]
    #[cfg_attr(not(fast), inline)]
    fn visible_apart(self, position: Pos, bounds: Bounds) -> (&'r [S], Pos, Boundary) {
        self.visible(position, bounds)
    }
}

impl<'r, S, M: Mode> Input<'r, '_, S, M> {
    /// Where a window of `size` would end. A claim that cannot fit fails before any of it is read.
    #[cfg_attr(fast, inline(always))]
    pub fn window_end(&mut self, size: u64) -> Step<Pos> {
        shareable!({
            if size <= self.rest.len() as u64 {
                return Ok(self.position().wrapping_add(size as Pos));
            }
            cold();
            let end = Pos::try_from(size).ok().and_then(|size| self.position().checked_add(size));
            match end {
                Some(end) if end > self.bounds.max && self.bounds.max < self.bounds.window => {
                    Err(self.overhangs(Boundary::Max, size, self.bounds.max))
                }
                Some(end) if end > self.bounds.window => Err(self.overhangs(Boundary::End, size, self.bounds.window)),
                Some(end) if end < Pos::MAX => Ok(end),
                _ => Err(self.fail(ErrorKind::Length, Text::new("the size overflows the stream offset"))),
            }
        })
    }

    /// Where at most `size` more symbols would end.
    #[cfg_attr(fast, inline(always))]
    pub fn limit_end(&self, size: u64) -> Pos {
        self.position().saturating_add(narrow(size)).min(Pos::MAX - 1)
    }

    /// What is visible before and after this position, if it lies in that.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn split_at(&self, position: Pos) -> Option<(&'r [S], &'r [S])> {
        let split = usize::try_from(position.wrapping_sub(self.position()))
            .ok()
            .and_then(|len| self.rest.split_at_checked(len));
        if split.is_none() {
            cold();
        }
        split
    }

    /// Enters a window, which unless it is `exact` may be cut short by the end of input.
    #[cfg_attr(fast, inline(always))]
    pub fn enter_window(&mut self, end: Pos, exact: bool) -> Outside<'r, S> {
        shareable!({
            let mut outside =
                Outside { tail: &[], end: self.end, boundary: self.boundary, bounds: self.bounds, is_stale: false };
            self.bounds.window = if exact { end } else { end.min(self.bounds.window) };
            self.bounds.exact |= exact;
            if let Some(split) = self.split_at(end) {
                (self.rest, outside.tail) = split;
                self.end = end;
                self.boundary = Boundary::End;
            } else if end < self.position() {
                // A gap has taken the cursor past the end, or a `#[parse_at]` that will bring it back.
                self.end = self.position();
                self.boundary = Boundary::End;
                outside.is_stale = !M::WHOLE;
                outside.tail = core::mem::take(&mut self.rest);
            } else if exact && self.boundary == Boundary::End {
                self.boundary = Boundary::Cut;
            }
            outside
        })
    }

    /// Leaves a window, all of which must have been used.
    #[cfg_attr(fast, inline(always))]
    pub fn leave_window(&mut self, outside: Outside<'r, S>) -> Step {
        shareable!({
            // A window that reaches past the maximum size has `#[eod]`, and has been drained to the end of the input.
            if !self.rest.is_empty() || !matches!(self.boundary, Boundary::End | Boundary::Max) {
                return Err(self.fail(ErrorKind::Trailing, Text::new("the field to fill its `#[size]`")));
            }
            if M::PAGED || !M::WHOLE && outside.is_stale {
                cold();
                // The view or the cursor may be another than that with which the window was entered.
                self.restore_bounds(outside.bounds);
                return Ok(());
            }
            Outside { tail: self.rest, end: self.end, boundary: self.boundary, bounds: self.bounds, .. } = outside;
            Ok(())
        })
    }

    #[cfg_attr(fast, inline(always))]
    pub fn enter_max(&mut self, end: Pos) -> Bounds {
        let outside = self.bounds;
        if end < outside.max {
            self.restore(self.position(), Bounds { max: end, ..outside });
        }
        outside
    }

    #[cfg_attr(fast, inline(always))]
    pub fn bounds(&self) -> Bounds {
        self.bounds.fields()
    }

    #[cfg_attr(fast, inline(always))]
    pub fn restore_bounds(&mut self, bounds: Bounds) {
        self.restore(self.position(), bounds);
    }

    /// Moves to a position that is in view, under these bounds.
    #[cfg_attr(fast, inline(always))]
    pub fn restore(&mut self, position: Pos, bounds: Bounds) {
        shareable!({
            self.turn_to(position);
            let (rest, end, boundary) = self.view().visible(position.max(self.view().base), bounds);
            self.rest = rest;
            self.end = end;
            self.boundary = boundary;
            self.bounds = bounds.fields();
        });
    }

    /// What may be looked at, which is a little more than may be consumed under a `#[max_size]`.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn ahead(&self) -> (&'r [S], Boundary) {
        if self.boundary != Boundary::Max {
            return (self.rest, self.boundary);
        }
        cold();
        let bounds = Bounds { max: self.bounds.max.saturating_add(MARGIN), ..self.bounds };
        let (symbols, _, boundary) = self.view.visible_apart(self.position(), bounds);
        (symbols, boundary)
    }

    /// The first symbol of that, or what stands in its place.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub(crate) fn peek(&self) -> Result<&'r S, Boundary> {
        match (self.rest.first(), self.boundary) {
            (Some(symbol), _) => Ok(symbol),
            (None, Boundary::Max) => {
                cold();
                let boundary = if self.bounds.exact && self.view.boundary == Boundary::End {
                    Boundary::Cut
                } else {
                    self.view.boundary
                };
                self.view.data.get(self.end.wrapping_sub(self.view.base) as usize).ok_or(boundary)
            }
            (None, boundary) => Err(boundary),
        }
    }

    /// Skips what is left of the window.
    #[cfg_attr(fast, inline(always))]
    pub fn drain(&mut self) -> Step {
        shareable!({
            self.rest = &[];
            self.pass_over(Pos::MAX);
            if self.at_end()? { Ok(()) } else { Err(self.need_more(Text::NONE)) }
        })
    }

    #[cfg_attr(fast, inline(always))]
    pub fn expect_end(&mut self) -> Step {
        if self.at_end()? { Ok(()) } else { Err(self.fail(ErrorKind::Trailing, Text::new("the end"))) }
    }

    /// Skips forward to `target`, however far that is.
    #[cfg_attr(fast, inline(always))]
    pub fn skip_to(&mut self, target: Pos) -> Step {
        shareable!({
            if let Some((_, rest)) = self.split_at(target) {
                self.rest = rest;
            } else if target > self.end {
                self.rest = &[];
                self.pass_over(target);
                return Err(self.need_more(Text::new("bytes to skip")));
            }
            Ok(())
        })
    }

    /// Skips what is left of a window in which a field failed.
    #[cfg_attr(fast, inline(always))]
    pub fn skip_window(&mut self, end: Mark, exact: bool) -> Step {
        if exact {
            return self.skip_to(end.0);
        }
        let outside = self.enter_window(end.0, false);
        self.drain()?;
        self.leave_window(outside)
    }

    /// The padding that brings the distance from `start` to a multiple of `alignment`.
    #[cfg_attr(fast, inline(always))]
    pub fn padding(&mut self, start: Pos, alignment: u64) -> Step<u64> {
        // A jump may have led to before the start.
        if let Some(before @ 1..) = start.checked_sub(self.position())
            && let Some(padding) = widen(before).checked_rem(alignment)
        {
            return Ok(padding);
        }
        let offset = widen(self.position().wrapping_sub(start));
        match offset.checked_next_multiple_of(alignment) {
            Some(aligned) => Ok(aligned.wrapping_sub(offset)),
            None => Err(self.fail(ErrorKind::Length, Text::new("cannot align to that"))),
        }
    }
}
