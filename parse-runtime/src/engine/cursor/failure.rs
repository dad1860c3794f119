//! Looking at a failure, and going back to try something else.

use super::{Bounds, Input};
use crate::engine::base::{Mode, Pos, Step, Stop};
use crate::error::Text;
use crate::{Error, ErrorKind};

/// Of the failures of a choice's variants, the one that got furthest.
#[derive(Default)]
pub struct Furthest(pub(crate) Option<Error>);
saved!(Furthest as "Furthest" { 0 });

impl Furthest {
    #[inline]
    pub fn is_set(&self) -> bool {
        self.0.is_some()
    }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// Whether this is a failure that something else may be tried after.
    #[cfg_attr(fast, inline(always))]
    pub fn failed(&self, outcome: Step) -> bool {
        outcome == Err(Stop::Fail) && self.session.error.as_ref().is_some_and(|error| !error.is_fatal())
    }

    #[cfg_attr(fast, inline(always))]
    pub fn error(&self) -> Option<&Error> {
        self.session.error.as_ref()
    }

    /// Takes the failure for `#[on_error]` to look at.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn take_error(&mut self) -> Error {
        self.session.error.take().unwrap_or(Error::new(ErrorKind::Rejected, 0, ""))
    }

    /// Puts it back, with the message of the hooks if they failed in their turn. An error of another kind than
    /// `Rejected`, which a hook can only have made on purpose, replaces it.
    #[cfg_attr(fast, inline(always))]
    pub fn rethrow(&mut self, error: Error, hooks: Step) -> Stop {
        if hooks != Err(Stop::Fail) || error.is_fatal() {
            return self.raise(error);
        }
        reword(self.session.error, error);
        Stop::Fail
    }

    /// Counts the input from `start` to the cursor as read again.
    #[cfg_attr(fast, inline(always))]
    pub fn charge(&mut self, start: Pos) -> Step {
        let position = self.position();
        if self.session.budget.reread(position, position.saturating_sub(start)) { Ok(()) } else { Err(self.spent()) }
    }

    /// Goes back to a pinned position.
    #[cfg_attr(fast, inline(always))]
    pub fn rewind(&mut self, start: Pos, bounds: Bounds) -> Step {
        self.charge(start)?;
        self.restore(start, bounds);
        Ok(())
    }

    /// Takes the failure of a variant.
    #[cfg_attr(fast, inline(always))]
    pub fn note(&mut self, furthest: &mut Furthest) {
        let is_further = |error: &Error| furthest.0.as_ref().is_none_or(|kept| error.offset() > kept.offset());
        if self.session.error.as_ref().is_some_and(is_further) {
            furthest.0 = self.session.error.take();
        }
    }

    /// The failure of a choice that began at `start` and whose variants have all failed.
    #[cfg_attr(fast, inline(always))]
    pub fn all_failed(&mut self, furthest: &mut Furthest, start: Pos, expected: &'static str) -> Stop {
        self.raise_floor();
        match furthest.0.take() {
            Some(error) if error.offset() > self.offset(start) || error.kind() != ErrorKind::Mismatch => {
                self.raise(error)
            }
            _ => self.fail_at(ErrorKind::NoVariant, start, Text::new(expected)),
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn spent(&mut self) -> Stop {
        self.fail(ErrorKind::Limit, Text::new("bytes read again by backtracking (`Limits::backtracking`)"))
    }

    /// The failure of a step whose state and value disagree, which only a hook that replaces `self` causes.
    #[cfg_attr(fast, inline(always))]
    pub fn broken_state(&mut self) -> Stop {
        self.fail(ErrorKind::Rejected, Text::new("the value was changed while it was being parsed"))
    }
}

#[cold]
fn reword(own: &mut Option<Error>, original: Error) {
    if let Some(words) = own.take_if(|own| own.kind() == ErrorKind::Rejected) {
        *own = Some(original.worded_as(words));
    }
}
