//! All of a `Parser` that runs the resumable machine.

use super::Source;
use super::current::Phase;
use super::machine::Machine;
use super::waiting::{Fed, MaybeWaiting};
use crate::driving::Counter;
use crate::engine::{Initial, Kind, Parse, Watcher};
use crate::replay::Replayed;
use crate::{Error, Grammar, Limits};

pub(super) struct Core<T: Grammar, const CARRY: usize, C, A, W> {
    pub machine: Machine<T, CARRY, A, W>,
    pub context: C,
    waiting: MaybeWaiting<T>,
}

impl<T: Grammar, const CARRY: usize, C, A, W: Watcher> Core<T, CARRY, C, A, W> {
    pub const fn new(limits: Limits, context: C, args: A, watcher: W) -> Self {
        let limits = limits.with_carry_surplus(CARRY.saturating_sub(super::CARRY));
        Self { machine: Machine::new(limits, args, watcher), context, waiting: Initial::INITIAL }
    }

    /// The symbols that are held back from the machine, and what it would have made of them.
    pub fn replayed(&self) -> Option<(&[T::Symbol], &Replayed<T>)> {
        <T::Kind as Kind>::if_direct(&self.waiting)?.replayed(&self.machine)
    }

    pub fn carried(&self) -> &[T::Symbol] {
        if let Some((held, replayed)) = self.replayed() {
            return held.get(replayed.consumed..).unwrap_or_default();
        }
        let stream = &self.machine.stream;
        let carried = stream.carry.as_slice();
        let ahead = usize::try_from(stream.fed.wrapping_sub(stream.position())).unwrap_or(usize::MAX);
        carried.get(carried.len().saturating_sub(ahead)..).unwrap_or_default()
    }

    pub fn position(&self) -> u64 {
        let consumed = self.replayed().map_or(0, |(_, replayed)| replayed.consumed);
        self.machine.offset(self.machine.stream.position()).wrapping_add(consumed as u64)
    }

    pub fn partial(&self) -> Option<&T> {
        if let Some((_, replayed)) = self.replayed() {
            return Some(&replayed.value);
        }
        self.machine.unit.value.as_ref().filter(|_| self.machine.unit.phase != Phase::Between)
    }

    pub fn skipped(&self) -> u32 {
        self.machine.unit.skipped.get()
    }

    pub fn phase(&self) -> Phase {
        self.replayed().map_or(self.machine.unit.phase, |_| Phase::Within)
    }

    pub fn reset(&mut self) {
        self.stop_waiting();
        self.machine.reset();
    }

    /// Forgets what is held, before the machine is put in another state.
    pub fn stop_waiting(&mut self) {
        if let Some(waiting) = <T::Kind as Kind>::if_direct_mut(&mut self.waiting) {
            waiting.clear();
        }
    }
}

impl<T, const CARRY: usize, C, A, W: Watcher> Core<T, CARRY, C, A, W>
where
    T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
{
    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(not(fast), inline)]
    pub fn feed(&mut self, source: impl Source<C, T::Context>, chunk: &mut &[T::Symbol]) -> Result<Option<T>, Error> {
        match self.machine.feed_quickly::<false>(&mut self.waiting, chunk) {
            Fed::Unit(value) => Ok(Some(value)),
            Fed::AllTaken => Ok(None),
            Fed::Untouched => {
                let ended = source.lend(&mut self.context, |context| {
                    self.machine.feed_on::<false>(&mut self.waiting, context, chunk)
                });
                self.machine.take(ended)
            }
        }
    }

    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(not(fast), inline)]
    pub fn feed_in_place(
        &mut self,
        source: impl Source<C, T::Context>,
        chunk: &mut &[T::Symbol],
    ) -> Result<Option<&mut T>, Error> {
        let ended = match self.machine.feed_quickly::<true>(&mut self.waiting, chunk) {
            Fed::Unit(value) => return Ok(Some(self.machine.unit.value.insert(value))),
            Fed::AllTaken => return Ok(None),
            Fed::Untouched => source
                .lend(&mut self.context, |context| self.machine.feed_on::<true>(&mut self.waiting, context, chunk)),
        };
        Ok(if self.machine.checked(ended)? { self.machine.unit.value.as_mut() } else { None })
    }

    #[inline]
    pub fn finish(&mut self, source: impl Source<C, T::Context>) -> Result<Option<T>, Error> {
        source.lend(&mut self.context, |context| self.machine.finish(&mut self.waiting, context))
    }

    /// A gap of this length, or of an unknown one.
    #[inline]
    pub fn gap(&mut self, source: impl Source<C, T::Context>, len: Option<u64>) -> Result<(), Error> {
        source.lend(&mut self.context, |context| {
            let machine = self.machine.released(&mut self.waiting, context);
            match len {
                Some(len) => machine.gap(context, len),
                None => machine.lost(context),
            }
        })
    }
}
