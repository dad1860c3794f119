//! The machine as a part of a sink or a filter, where the context is the holder's and need not be the unit's own.

use super::{Machine, Phase};
use crate::engine::{Edge, Input, Parse, Pushed, Session, Stop, View, Watcher};
use crate::sink::Event;
use crate::{Error, Grammar, Limits};

impl<T: Grammar, const CARRY: usize, A, W: Watcher> Machine<T, CARRY, A, W> {
    /// A `single` machine parses one unit, which may be empty, and is not used after that.
    pub(crate) const fn embedded(limits: Limits, args: A, watcher: W, single: bool) -> Self {
        let mut machine = Self::new(limits, args, watcher);
        machine.single = single;
        machine
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn position(&self) -> u64 {
        self.offset(self.stream.position())
    }

    pub(crate) fn limit_depth(&mut self, levels: u16) {
        self.limits.depth = self.limits.depth.min(levels);
    }

    pub(crate) fn failure(&self) -> Option<&Error> {
        self.fault.as_ref().filter(|_| self.phase == Phase::Failed)
    }

    /// How many of the symbols taken the machine may yet leave unconsumed.
    pub(crate) fn read_ahead(&self) -> usize {
        self.stream.carry.len()
    }

    /// Fails, unless it has already, for a cause outside the grammar.
    pub(crate) fn abort(&mut self, error: Error) {
        if self.phase != Phase::Failed {
            self.fail(Some(error));
        }
    }

    /// `Parser::feed`, or with `Edge::End` `Parser::finish`.
    pub(crate) fn push<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Edge) -> Result<Option<T>, Error>
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let ended = match self.phase {
            Phase::Between if self.single => self.run(context, chunk, last),
            // In a stream, a unit that was started only to hear of trouble is not cut short.
            Phase::Within if !self.single && last == Edge::End && self.stream.fed == self.budget.start => false,
            _ => self.advance(context, chunk, last),
        };
        self.take(ended)
    }

    /// Starts a unit with no input, unless one is under way. Returns it if that is all it needs.
    pub(crate) fn wake<C>(&mut self, context: &mut C) -> Option<T>
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let ended = self.phase == Phase::Between && self.run(context, &mut &[][..], Edge::More);
        self.take(ended).ok().flatten()
    }

    /// Runs the hooks that the unit under way has for this event.
    pub(crate) fn hear<C>(&mut self, context: &mut C, event: Event<'_>)
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let (start, position) = (self.budget.start, self.stream.position());
        let (Phase::Within, Some(value)) = (self.phase, &mut self.value) else { return };
        let session =
            Session { fault: &mut self.fault, budget: &mut self.budget, events: None, loan: &[], epoch: self.epoch };
        let mut input =
            Input::<_, Pushed>::new(View { data: &[], base: position, edge: Edge::More }, position, session);
        if value.hear(&mut input, context, start, event) == Err(Stop::Fail) {
            self.fail(None);
        }
    }
}
