//! One connected unit.

#[cfg(feature = "alloc")]
use alloc::collections::VecDeque;
use core::fmt;
use core::marker::PhantomData;

use super::{Event, Receiver};
use crate::config::OnlyLean;
use crate::engine::{Boundary, Bytes, Parse, Watcher};
use crate::options::Unset;
use crate::parser::{CARRY, Machine};
use crate::{Error, Grammar, LendContext, Limits, Options};

/// A unit at the far end of a sink, with what it has parsed or its error.
///
/// `C` is the sink's context, which must be the unit's if that has one. The unit starts with the first thing
/// that the sink tells it.
pub struct UnitReceiver<T: Grammar, C = (), A = (), W = ()> {
    machine: Machine<T, CARRY, A, W>,
    values: Values<T, C>,
    ended: bool,
    /// A lean machine keeps no error that could be lent.
    failure: OnlyLean<Option<Error>>,
}

enum Values<T, C> {
    One(Option<T>),
    #[cfg(feature = "alloc")]
    Queued(VecDeque<T>),
    Handled(fn(&mut C, T)),
}

impl<T: Grammar, C> Default for UnitReceiver<T, C> {
    fn default() -> Self {
        Self::once()
    }
}

impl<T: Grammar, C> UnitReceiver<T, C> {
    const fn new(values: Values<T, C>) -> Self {
        Self {
            machine: Machine::embedded(Limits::new(), (), (), matches!(values, Values::One(_))),
            values,
            ended: false,
            failure: OnlyLean::new(None),
        }
    }

    /// Parses one `T`, and ignores what comes after it.
    #[must_use]
    pub const fn once() -> Self {
        Self::new(Values::One(None))
    }

    /// Parses one `T` after another, and keeps them until they are taken. It fails when more than
    /// [`Limits::elements`] are waiting.
    #[cfg(feature = "alloc")]
    #[must_use]
    pub const fn stream() -> Self {
        Self::new(Values::Queued(VecDeque::new()))
    }

    /// Parses one `T` after another, and hands each to `handle` as it ends.
    #[must_use]
    pub const fn each(handle: fn(&mut C, T)) -> Self {
        Self::new(Values::Handled(handle))
    }

    /// Gives the unit limits, arguments, a selector or an observer.
    pub fn options<A, W: Watcher>(self, options: Options<Unset, A, W>) -> UnitReceiver<T, C, A, W> {
        let options = options.into_parts();
        let single = matches!(self.values, Values::One(_));
        UnitReceiver {
            machine: Machine::embedded(options.limits, options.args, options.watcher, single),
            values: self.values,
            ended: false,
            failure: OnlyLean::new(None),
        }
    }
}

impl<T: Grammar, C, A, W: Watcher> UnitReceiver<T, C, A, W> {
    /// Gives the unit a context of its own, or something that [lends](LendContext) one, so that it fits any sink.
    pub fn context<L: LendContext<C>>(self, context: L) -> WithContext<Self, C, L> {
        WithContext { receiver: self, context, lent: PhantomData }
    }

    /// Takes the oldest value that has been parsed.
    pub fn take(&mut self) -> Option<T> {
        match &mut self.values {
            Values::One(value) => value.take(),
            #[cfg(feature = "alloc")]
            Values::Queued(queue) => queue.pop_front(),
            Values::Handled(_) => None,
        }
    }

    /// The value that [`take`](Self::take) would give.
    pub fn value(&self) -> Option<&T> {
        match &self.values {
            Values::One(value) => value.as_ref(),
            #[cfg(feature = "alloc")]
            Values::Queued(queue) => queue.front(),
            Values::Handled(_) => None,
        }
    }

    /// Why the unit failed. The offset counts the bytes and gaps that it was given.
    pub fn error(&self) -> Option<&Error> {
        match self.failure.get() {
            Some(failure) => failure.as_ref(),
            None => self.machine.error(),
        }
    }

    /// Whether it takes no more data: it is done, it has failed, or its input has ended.
    pub fn has_ended(&self) -> bool {
        self.ended || self.error().is_some()
    }

    /// As [`Parser::heap_bytes`](crate::Parser::heap_bytes). The value of a [`once`](Self::once) counts until it
    /// is taken, and those that wait in a [`stream`](Self::stream) do not.
    #[cfg(feature = "alloc")]
    pub fn heap_bytes(&self) -> usize {
        let kept = if matches!(self.values, Values::One(Some(_))) { self.machine.stored_bytes() } else { 0 };
        kept.saturating_add(self.machine.heap_bytes())
    }

    /// Makes it ready for a new stream. Values that were not taken stay until newer ones replace them.
    pub fn reset(&mut self) {
        self.machine.reset();
        self.ended = false;
        self.note_failure();
    }

    #[inline]
    fn note_failure(&mut self) {
        if let Some(failure) = self.failure.get_mut() {
            *failure = self.machine.failure();
        }
    }

    fn keep(&mut self, context: &mut C, value: T) {
        match &mut self.values {
            Values::One(kept) => (*kept, self.ended) = (Some(value), true),
            #[cfg(feature = "alloc")]
            Values::Queued(queue) if queue.len() >= self.machine.limits().most_elements() => {
                let message = "values waiting in a sink (`Limits::elements`)";
                self.machine.abort(Error::new(crate::ErrorKind::Limit, self.machine.position(), message));
            }
            #[cfg(feature = "alloc")]
            Values::Queued(queue) => queue.push_back(value),
            Values::Handled(handle) => handle(context, value),
        }
    }
}

impl<T, C, A, W: Watcher> UnitReceiver<T, C, A, W>
where
    T: Grammar<Symbol = u8, Alphabet = Bytes> + Parse<'static, Bytes, C, A>,
{
    fn push(&mut self, context: &mut C, mut data: &[u8], last: Boundary) {
        while !self.has_ended()
            && let Ok(Some(value)) = self.machine.push(context, &mut data, last)
        {
            self.keep(context, value);
        }
        self.note_failure();
    }

    /// Keeps the units that a search finds in what was carried, without starting one on no input.
    fn push_carried(&mut self, context: &mut C) {
        while !self.has_ended()
            && let Ok(Some(value)) = self.machine.push_carried(context)
        {
            self.keep(context, value);
        }
        self.note_failure();
    }
}

impl<T, C, A, W: Watcher> Receiver<C> for UnitReceiver<T, C, A, W>
where
    T: Grammar<Symbol = u8, Alphabet = Bytes> + Parse<'static, Bytes, C, A>,
{
    fn data(&mut self, context: &mut C, data: &[u8]) {
        self.push(context, data, Boundary::More);
    }

    fn trouble(&mut self, context: &mut C, event: Event<'_>) {
        if !T::HAS_SINK_HOOKS || self.has_ended() {
            return;
        }
        match self.machine.wake(context) {
            Some(value) => self.keep(context, value),
            None if self.machine.failure().is_some() => {}
            None => {
                self.machine.on_sink_event(context, event);
                if T::SYNCHRONIZES && self.machine.failure().is_some() {
                    self.machine.drop_candidate();
                    self.push_carried(context);
                }
            }
        }
        self.note_failure();
    }

    fn lost(&mut self, context: &mut C, len: u64) {
        if !self.has_ended() {
            self.machine.offer_gap(context, len);
            self.push_carried(context);
        }
    }

    fn end(&mut self, context: &mut C, failure: Option<&Error>) {
        match failure {
            Some(error) if !self.ended => self.machine.abort(error.clone()),
            _ => self.push(context, &[], Boundary::End),
        }
        self.ended = true;
        self.note_failure();
    }

    fn limit_depth(&mut self, levels: u16) {
        self.machine.limit_depth(levels);
    }
}

impl<T: Grammar, C, A, W: Watcher> fmt::Debug for UnitReceiver<T, C, A, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UnitReceiver").field("unit", T::NAME).field("error", &self.error()).finish_non_exhaustive()
    }
}

/// A [`UnitReceiver`] with a context of its own; see [`UnitReceiver::context`].
#[derive(Debug)]
pub struct WithContext<R, C, L = C> {
    /// The receiver.
    pub receiver: R,
    /// Its context, or what lends that.
    pub context: L,
    lent: PhantomData<fn(&mut C)>,
}

impl<Unused, R: Receiver<C>, C, L: LendContext<C>> Receiver<Unused> for WithContext<R, C, L> {
    fn data(&mut self, _: &mut Unused, data: &[u8]) {
        self.context.lend(|context| self.receiver.data(context, data));
    }

    fn trouble(&mut self, _: &mut Unused, event: Event<'_>) {
        self.context.lend(|context| self.receiver.trouble(context, event));
    }

    fn lost(&mut self, _: &mut Unused, len: u64) {
        self.context.lend(|context| self.receiver.lost(context, len));
    }

    fn end(&mut self, _: &mut Unused, failure: Option<&Error>) {
        self.context.lend(|context| self.receiver.end(context, failure));
    }

    fn limit_depth(&mut self, levels: u16) {
        self.receiver.limit_depth(levels);
    }
}
