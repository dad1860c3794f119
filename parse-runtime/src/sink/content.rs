//! Finding a unit by the bytes that a stream starts with.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::{Connection, Entry, Event, Receiver, Registry, Sink, Units};
use crate::{Error, ErrorKind, Limits, Metadata};

/// What a unit makes of the first bytes of a stream.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// They start with a whole one.
    Yes,
    /// They may be the start of one, and more bytes will tell.
    Undecided,
    /// They are not.
    No,
}

impl Fit {
    fn of<C: 'static>(unit: &dyn Connection<C>) -> Self {
        match (unit.value(), unit.has_ended()) {
            (Some(_), _) => Self::Yes,
            (None, false) => Self::Undecided,
            (None, true) => Self::No,
        }
    }
}

impl<'a, C: Default + 'static> Registry<'a, C> {
    /// Those that a stream which starts with `head` fits or may yet fit, in their order. Each is tried when the
    /// iterator gets to it, with the default limits and a context of its own. A unit that hands its values to a
    /// [handler](super::UnitReceiver::each) is never seen to fit.
    ///
    /// ```
    /// use parse_runtime::Unit;
    /// use parse_runtime::sink::{Entry, Fit, Registry};
    ///
    /// #[derive(Unit)]
    /// #[prefix("SSH-")]
    /// struct Ssh;
    ///
    /// static UNITS: Registry = Registry::new(&[Entry::once::<Ssh>()]);
    ///
    /// let fit = |head: &[u8]| UNITS.by_content(head).map(|(_, fit)| fit).next();
    /// assert_eq!([fit(b"SSH-2.0"), fit(b"SS"), fit(b"GET")], [Some(Fit::Yes), Some(Fit::Undecided), None]);
    /// ```
    pub fn by_content(&self, head: &[u8]) -> impl Iterator<Item = (&'a Entry<C>, Fit)> {
        self.entries().iter().filter_map(move |entry| {
            let mut unit = entry.connection(Limits::new());
            unit.data(&mut C::default(), head);
            Some((entry, Fit::of(&*unit))).filter(|&(_, fit)| fit != Fit::No)
        })
    }
}

impl<C: 'static, F, B> Sink<C, Units<C>, F, B> {
    /// Tries all `candidates` on the data that is delivered from now on, and keeps the first, in their order, that
    /// parses a value from the first `within` bytes. If none has by then, it keeps the first that has not failed.
    /// The choice does not depend on how the data is cut.
    ///
    /// They count as one unit, which has no values until the choice is made, and from then on is the one that was
    /// kept. If all fail, its error is a `NoVariant`. What their hooks do to the context stays.
    pub fn connect_by_content<'e>(&mut self, candidates: impl IntoIterator<Item = &'e Entry<C>>, within: usize) {
        let candidates = candidates.into_iter().map(|entry| entry.connection(self.pipe.limits)).collect();
        let mut trial = Trial { candidates, left: within, state: State::Open };
        trial.review(false);
        self.connect_receiver(trial);
    }
}

struct Trial<C> {
    /// Those that have not failed, best first.
    candidates: Vec<Box<dyn Connection<C>>>,
    /// How many more bytes may be tried.
    left: usize,
    state: State,
}

enum State {
    Open,
    /// One candidate is left, whatever becomes of it.
    Decided,
    Failed(Error),
}

impl<C: 'static> Trial<C> {
    fn review(&mut self, is_last: bool) {
        if !matches!(self.state, State::Open) {
            return;
        }
        self.candidates.retain(|unit| Fit::of(&**unit) != Fit::No);
        let parsed = self.candidates.iter().position(|unit| Fit::of(&**unit) == Fit::Yes);
        if self.candidates.is_empty() {
            self.state = State::Failed(Error::new(ErrorKind::NoVariant, 0, "one of the units that were tried"));
        } else if parsed == Some(0) || is_last {
            self.candidates.swap(0, parsed.unwrap_or(0));
            self.candidates.truncate(1);
            self.state = State::Decided;
        }
    }

    fn kept(&self) -> Option<&dyn Connection<C>> {
        self.candidates.first().filter(|_| matches!(self.state, State::Decided)).map(|unit| &**unit)
    }
}

impl<C: 'static> Receiver<C> for Trial<C> {
    fn data(&mut self, context: &mut C, mut data: &[u8]) {
        if matches!(self.state, State::Open) {
            let tried;
            (tried, data) = data.split_at(data.len().min(self.left));
            self.left -= tried.len();
            self.candidates.iter_mut().for_each(|unit| unit.data(context, tried));
            self.review(self.left == 0);
        }
        if !data.is_empty() {
            self.candidates.iter_mut().for_each(|unit| unit.data(context, data));
        }
    }

    fn trouble(&mut self, context: &mut C, event: Event<'_>) {
        self.candidates.iter_mut().for_each(|unit| unit.trouble(context, event));
        self.review(false);
    }

    fn lost(&mut self, context: &mut C, len: u64) {
        self.candidates.iter_mut().for_each(|unit| unit.lost(context, len));
        self.review(false);
    }

    fn end(&mut self, context: &mut C, failure: Option<&Error>) {
        let was_open = matches!(self.state, State::Open);
        self.candidates.iter_mut().for_each(|unit| unit.end(context, failure));
        self.review(true);
        // The failure of a filter says more than that nothing fitted.
        if let (true, State::Failed(error), Some(failure)) = (was_open, &mut self.state, failure) {
            error.clone_from(failure);
        }
    }

    fn limit_depth(&mut self, levels: u16) {
        self.candidates.iter_mut().for_each(|unit| unit.limit_depth(levels));
    }
}

impl<C: 'static> Connection<C> for Trial<C> {
    fn metadata(&self) -> Metadata {
        self.kept().map_or(Metadata { name: "", description: "", mime_types: &[], ports: &[] }, Connection::metadata)
    }

    fn error(&self) -> Option<&Error> {
        if let State::Failed(error) = &self.state { Some(error) } else { self.kept()?.error() }
    }

    fn has_ended(&self) -> bool {
        self.kept().map_or(self.candidates.is_empty(), Connection::has_ended)
    }

    fn value(&self) -> Option<&dyn Any> {
        self.kept()?.value()
    }

    fn heap_bytes(&self) -> usize {
        self.candidates.iter().map(|unit| unit.heap_bytes()).sum()
    }

    fn take_into(&mut self, slot: &mut dyn Any) {
        if let (State::Decided, [unit]) = (&self.state, &mut self.candidates[..]) {
            unit.take_into(slot);
        }
    }
}
