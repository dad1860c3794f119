//! Entering and leaving the named parts of a grammar: error paths, and the events behind an observer.

use super::Input;
use crate::config::ERROR_PATHS;
use crate::engine::base::{Mode, Pos, Pushed, Step, Stop, Whole, apart, shareable};
use crate::error::{Site, Text};
use crate::{Error, ErrorKind, Limits, Value};

/// A part of a parse that is entered and left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frame {
    Unit(Site),
    Field(Site),
    Element(u64),
    /// An alternative that may be given up. Its events count only if it is left with `FrameEnd::Done`.
    Attempt,
    /// A look at what comes next, by `#[ahead]` or `#[not]`. Its events never count.
    Trial,
    /// Alternatives of which one wins in the end; each runs in an `Alternative`.
    Alternatives,
    /// One of the `Alternatives` around it. Several may be suspended at once.
    Alternative(u16),
    /// Input other than the stream, whose offsets start again at 0.
    Elsewhere,
}

#[derive(Clone, Copy)]
pub enum FrameEnd<'a> {
    Done(Value<'a>),
    /// The frame stays open, and the next run enters it again.
    Suspended,
    Failed(&'a Error),
}

/// The raw events of a run. Each `enter` has its `leave` in the same run.
pub trait Events {
    fn enter(&mut self, frame: Frame, offset: u64);
    /// An error ends the parse.
    fn leave(&mut self, exit: FrameEnd<'_>, offset: u64) -> Result<(), (ErrorKind, &'static str)>;
    /// The field being read starts here, after padding, a search or a jump.
    fn arrive(&mut self, offset: u64, jumped: bool);
    /// The field being read ends here, though the cursor goes back.
    fn depart(&mut self, offset: u64);
    /// The index of the one that wins among the current `Alternatives`.
    fn winner(&mut self, index: u16);
    /// A piece of a byte field.
    fn fragment(&mut self, offset: u64, bytes: &[u8]);
    /// Recovery starts to skip at this offset, or goes on with the skip that it has not ended yet.
    fn begin_skip(&mut self, offset: u64, cause: &Error);
    /// Whatever skip is under way ends at this offset.
    fn end_skip(&mut self, offset: u64);
    /// An error that a `#[catch]` stored, or that ended the parse.
    fn error(&mut self, error: &Error);
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn emit(&mut self, position: Pos, event: impl FnOnce(&mut dyn Events, u64)) {
        let offset = self.offset(position.min(self.mode.real_end()));
        if M::OBSERVED
            && let Some(events) = &mut self.session.events
        {
            event(&mut **events, offset);
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub fn enter(&mut self, frame: Frame) {
        if M::OBSERVED {
            apart(|| self.emit(self.position(), |events, offset| events.enter(frame, offset)));
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub fn arrive(&mut self, position: Pos, jumped: bool) {
        if M::OBSERVED {
            self.emit(position, |events, offset| events.arrive(offset, jumped));
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub fn depart(&mut self) {
        if M::OBSERVED {
            self.emit(self.position(), |events, offset| events.depart(offset));
        }
    }

    /// Leaves the frame entered last.
    #[cfg_attr(fast, inline(always))]
    pub fn leave(&mut self, outcome: Step, value: Value<'_>) -> Step {
        if M::OBSERVED { self.leave_observed(outcome, value) } else { outcome }
    }

    #[inline(never)]
    fn leave_observed(&mut self, outcome: Step, value: Value<'_>) -> Step {
        let offset = self.offset(self.position().min(self.mode.real_end()));
        let exit = match (outcome, &*self.session.error) {
            (Err(Stop::Fail), Some(error)) => FrameEnd::Failed(error),
            (Err(Stop::Pending), _) => FrameEnd::Suspended,
            _ => FrameEnd::Done(value),
        };
        match self.session.events.as_mut().map(|events| events.leave(exit, offset)) {
            Some(Err((kind, text))) => Err(self.fail(kind, Text::new(text))),
            _ => outcome,
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub fn failed_with(&self, kind: ErrorKind) -> bool {
        self.session.error.as_ref().is_some_and(|error| error.kind() == kind)
    }

    /// Adds a field to the path of a failure.
    #[cfg_attr(fast, inline(always))]
    pub fn within(&mut self, stop: Stop, site: Site) -> Stop {
        if ERROR_PATHS && (M::WHOLE || stop == Stop::Fail) {
            within(self.session.error, stop, site);
        }
        stop
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn within_element(&mut self, stop: Stop, index: u64) -> Stop {
        if ERROR_PATHS && (M::WHOLE || stop == Stop::Fail) {
            within_element(self.session.error, stop, index);
        }
        stop
    }

    /// Leaves a field.
    #[cfg_attr(fast, inline(always))]
    pub fn leave_field(&mut self, outcome: Step, site: Site, value: Value<'_>) -> Step {
        shareable!({
            match self.leave(outcome, value) {
                Ok(()) => Ok(()),
                Err(stop) => Err(self.within(stop, site)),
            }
        })
    }
}

#[cold]
#[inline(never)]
fn within(error: &mut Option<Error>, stop: Stop, site: Site) {
    if let (Stop::Fail, Some(error)) = (stop, error) {
        error.path_mut().within(site);
    }
}

#[cold]
#[inline(never)]
fn within_element(error: &mut Option<Error>, stop: Stop, index: u64) {
    if let (Stop::Fail, Some(error)) = (stop, error) {
        error.path_mut().within_element(index);
    }
}

/// An observer, or none. It picks the instances of the grammar, so that having none costs nothing.
pub trait Watcher {
    type Whole: Mode;
    type Pushed: Mode;

    fn events(&mut self) -> Option<&mut dyn Events>;

    /// Takes the limits, before any parse.
    fn limit(&mut self, _limits: &Limits) {}

    /// Forgets a parse that will not be resumed.
    fn reset(&mut self) {}
}

impl Watcher for () {
    type Whole = Whole;
    type Pushed = Pushed;

    #[cfg_attr(fast, inline(always))]
    fn events(&mut self) -> Option<&mut dyn Events> {
        None
    }
}
