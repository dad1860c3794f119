//! Giving a failure the size or count that the input claimed.
//!
//! The innermost window or count that a failure passes through adds its numbers, and those outside it add none. All of
//! that is cold code, which takes copies so that the cursor can stay in registers.

use super::{Boundary, Input};
use crate::config::ERROR_PATHS;
use crate::engine::base::{Mode, Pos, Stop, widen};
use crate::error::{Fact, Shortfall, Text};
use crate::{Error, ErrorKind};

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// Passes on the stop of a field that is to end at `end`. `claim` gives its size, if that can be had again.
    #[inline(always)]
    pub fn with_size(&mut self, stop: Stop, end: Pos, claim: impl FnOnce() -> Option<u64>) -> Stop {
        if ERROR_PATHS && stop == Stop::Fail {
            let end = self.offset(end);
            add_size(self.session.error, end, claim());
        }
        stop
    }

    #[inline(always)]
    pub fn with_count(&mut self, stop: Stop, count: Pos) -> Stop {
        if ERROR_PATHS && stop == Stop::Fail {
            add_count(self.session.error, widen(count));
        }
        stop
    }

    #[inline(always)]
    pub fn note_maximum(&mut self, stop: Stop, end: Pos, claim: impl FnOnce() -> Option<u64>) {
        // Otherwise the maximum that was met is that of a field further out.
        if ERROR_PATHS && stop == Stop::Fail && self.bounds.max == end {
            add_maximum(self.session.error, claim());
        }
    }

    /// Fails because a size reaches past `bound`, the end of a window or of a maximum size.
    #[inline(always)]
    pub(super) fn overhangs(&mut self, boundary: Boundary, size: u64, bound: Pos) -> Stop {
        let stop = if boundary == Boundary::Max {
            self.fail(ErrorKind::TooLong, Text::new("a size within `#[max_size]`"))
        } else {
            self.fail(ErrorKind::Truncated, Text::new("a size within the window around it"))
        };
        if ERROR_PATHS {
            let room = widen(bound.saturating_sub(self.position()));
            add_room(self.session.error, size, room);
        }
        stop
    }
}

#[cold]
#[inline(never)]
fn add_size(error: &mut Option<Error>, end: u64, claim: Option<u64>) {
    let Some(error) = error else { return };
    let beyond = end.saturating_sub(error.offset());
    let within = claim.and_then(|claim| claim.checked_sub(beyond));
    error.close(match (error.kind(), claim.zip(within)) {
        (ErrorKind::Truncated, Some((claim, came))) if beyond > 0 => Fact::size(Shortfall::Cut, claim, came),
        (ErrorKind::Truncated, None) if beyond > 0 => Fact::size(Shortfall::Missing, beyond, 0),
        (ErrorKind::Trailing, Some((claim, used))) if beyond > 0 => Fact::size(Shortfall::Unfilled, claim, used),
        (ErrorKind::Trailing, None) if beyond > 0 => Fact::size(Shortfall::Left, beyond, 0),
        // A delimiter that is missing from a whole window says nothing about the size.
        (ErrorKind::Truncated, Some(_)) if error.names_token() => Fact::Closed,
        (ErrorKind::Truncated | ErrorKind::Capacity, Some((claim, _))) => Fact::size(Shortfall::Size, claim, 0),
        _ => Fact::Closed,
    });
}

#[cold]
#[inline(never)]
fn add_count(error: &mut Option<Error>, count: u64) {
    if let Some(error) = error.as_mut().filter(|it| matches!(it.kind(), ErrorKind::Truncated | ErrorKind::Capacity)) {
        error.close(Fact::size(Shortfall::Count, count, 0));
    }
}

#[cold]
#[inline(never)]
fn add_maximum(error: &mut Option<Error>, claim: Option<u64>) {
    if let Some(error) = error.as_mut().filter(|error| error.kind() == ErrorKind::TooLong) {
        error.close(claim.map_or(Fact::Closed, |claim| Fact::size(Shortfall::Maximum, claim, 0)));
    }
}

#[cold]
#[inline(never)]
fn add_room(error: &mut Option<Error>, size: u64, room: u64) {
    if let Some(error) = error {
        error.close(Fact::size(Shortfall::Overhanging, size, room));
    }
}
