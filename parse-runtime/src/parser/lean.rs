//! All of a `Parser` in a lean build: the small machine if it can read the unit, and else the resumable one.

#![cfg_attr(not(lean), allow(dead_code))]

use super::machine::check_parser;
use super::{Source, resumable};
use crate::driving::{Driver, Event, Parts, Route, Vacant};
use crate::engine::{Alphabet, Initial, Parse, Watcher};
use crate::small::{Halt, Line, Phase, Recovery, Settings};
use crate::{Error, ErrorKind, Grammar, Limits};

type RouteOf<T> = <<T as Grammar>::Recovery as Driver<T>>::Route;
type Resumable<T, const CARRY: usize, A, W> = resumable::Core<T, CARRY, (), A, W>;

/// The line comes first, where a small core reaches all of it in one instruction.
#[repr(C)]
pub(super) struct Core<T: Grammar, const CARRY: usize, C, A, W> {
    head: Head<A, W>,
    recovery: <RouteOf<T> as Route<T>>::Recovery,
    settings: Settings,
    /// `Settings::is_limited`.
    is_limited: bool,
    pub context: C,
    slot: <RouteOf<T> as Route<T>>::Slot,
    carry: <RouteOf<T> as Route<T>>::Carry<CARRY>,
    resumable: <RouteOf<T> as Route<T>>::IfResumable<Resumable<T, CARRY, A, W>>,
}

/// A `const fn` cannot put a value where only a trait knows the type. So the settings of a resumable machine wait in
/// the place of the small one's line, until its first use.
enum Head<A, W> {
    Small(Line, A, W),
    Unused(Limits, A, W),
    Resumable,
}

impl<T: Grammar, const CARRY: usize, C, A, W: Watcher> Core<T, CARRY, C, A, W> {
    const IS_SMALL: bool = RouteOf::<T>::IS_SMALL;
    const WAITS: bool = <RouteOf<T> as Route<T>>::Recovery::WAITS;

    pub const fn new(limits: Limits, context: C, args: A, watcher: W) -> Self {
        const { check_parser::<T, CARRY>() }
        Self {
            settings: Settings::new(&limits, CARRY),
            is_limited: Settings::is_limited(&limits, CARRY),
            head: if Self::IS_SMALL {
                Head::Small(Line::NEW, args, watcher)
            } else {
                Head::Unused(limits, args, watcher)
            },
            recovery: Recovery::NEW,
            slot: RouteOf::<T>::EMPTY,
            carry: Initial::INITIAL,
            resumable: <<RouteOf<T> as Route<T>>::Vacant<Resumable<T, CARRY, A, W>> as Vacant<_>>::VACANT,
            context,
        }
    }

    #[inline(always)]
    fn line(&self) -> Option<&Line> {
        if let (true, Head::Small(line, ..)) = (Self::IS_SMALL, &self.head) { Some(line) } else { None }
    }

    #[inline(always)]
    fn resumable(&self) -> Option<&Resumable<T, CARRY, A, W>> {
        RouteOf::<T>::resumable(&self.resumable)
    }

    /// The resumable machine, which is made now if it has not been, and the parser's own lender.
    #[inline]
    fn resumable_mut(&mut self) -> Option<(&mut Resumable<T, CARRY, A, W>, &mut C)> {
        let place = RouteOf::<T>::resumable_mut(&mut self.resumable)?;
        if place.is_none()
            && let Head::Unused(limits, args, watcher) = core::mem::replace(&mut self.head, Head::Resumable)
        {
            *place = Some(Resumable::new(limits, (), args, watcher));
        }
        Some((place.as_mut()?, &mut self.context))
    }

    pub fn carried(&self) -> &[T::Symbol] {
        let carry = if Self::WAITS { self.carry.as_ref() } else { &[] };
        let small = self.line().and_then(|line| T::Alphabet::symbols(line.unconsumed(carry)));
        small.or(self.resumable().map(Resumable::carried)).unwrap_or_default()
    }

    pub fn position(&self) -> u64 {
        // The bytes of a frame count as consumed when they are gathered.
        let gathered = |line: &Line| if Self::WAITS { 0 } else { line.scratch.into() };
        self.line()
            .map(|line| line.position().wrapping_add(gathered(line)))
            .or(self.resumable().map(Resumable::position))
            .unwrap_or(0)
    }

    pub fn partial(&self) -> Option<&T> {
        match self.line() {
            Some(Line { phase: Phase::Between | Phase::Dropping | Phase::Ended, .. }) => None,
            Some(_) => RouteOf::<T>::value(&self.slot),
            None => self.resumable()?.partial(),
        }
    }

    pub fn skipped(&self) -> u32 {
        self.line().map(|line| self.recovery.skipped(line)).or(self.resumable().map(Resumable::skipped)).unwrap_or(0)
    }

    pub fn phase(&self) -> super::current::Phase {
        use super::current::Phase::{Between, Failed, Ready, Within};
        match self.line().map(|line| line.phase) {
            Some(Phase::Between | Phase::Dropping | Phase::Ended) => Between,
            Some(Phase::Begun | Phase::Within | Phase::Skipping) => Within,
            Some(Phase::Ready) => Ready,
            Some(Phase::Failed) => Failed,
            None => self.resumable().map_or(Between, Resumable::phase),
        }
    }

    pub fn reset(&mut self) {
        if let (true, Head::Small(line, ..)) = (Self::IS_SMALL, &mut self.head) {
            *line = Line::NEW;
            self.recovery = Recovery::NEW;
        } else if let Some(Some(machine)) = RouteOf::<T>::resumable_mut(&mut self.resumable) {
            machine.reset();
        }
    }

    /// Runs the small machine, and returns whether a unit ended.
    #[inline(always)]
    fn run(&mut self, source: impl Source<C, T::Context>, event: Event<'_, '_, T::Symbol>) -> Result<bool, Error> {
        let Head::Small(line, ..) = &mut self.head else { return Ok(false) };
        let settings = &self.settings;
        let parts =
            Parts { line, settings, recovery: &mut self.recovery, slot: &mut self.slot, carry: self.carry.as_mut() };
        match source.lend(&mut self.context, |context| RouteOf::<T>::drive(parts, context, event)) {
            Ok(()) => Ok(true),
            Err(Halt::WAIT) => Ok(false),
            Err(Halt::FULL) if self.is_limited => Err(Error::new(ErrorKind::Limit, line.position(), "")),
            Err(halt) => Err(Error::new(halt.kind(), line.position(), "")),
        }
    }

    #[inline(always)]
    fn take(&mut self, has_ended: bool) -> Option<T> {
        if has_ended { RouteOf::<T>::take(&mut self.slot) } else { None }
    }
}

impl<T, const CARRY: usize, C, A, W: Watcher> Core<T, CARRY, C, A, W>
where
    T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
{
    #[inline]
    pub fn feed(&mut self, source: impl Source<C, T::Context>, chunk: &mut &[T::Symbol]) -> Result<Option<T>, Error> {
        if const { Self::IS_SMALL } {
            return self.run(source, Event::Chunk(chunk)).map(|has_ended| self.take(has_ended));
        }
        let Some((machine, own)) = self.resumable_mut() else { return Ok(None) };
        source.lend(own, |context| machine.feed(context, chunk))
    }

    #[inline(always)]
    pub fn feed_in_place(
        &mut self,
        source: impl Source<C, T::Context>,
        chunk: &mut &[T::Symbol],
    ) -> Result<Option<&mut T>, Error> {
        if const { Self::IS_SMALL } {
            let has_ended = self.run(source, Event::Chunk(chunk))?;
            return Ok(if has_ended { RouteOf::<T>::value_mut(&mut self.slot) } else { None });
        }
        let Some((machine, own)) = self.resumable_mut() else { return Ok(None) };
        source.lend(own, |context| machine.feed_in_place(context, chunk))
    }

    #[inline]
    pub fn finish(&mut self, source: impl Source<C, T::Context>) -> Result<Option<T>, Error> {
        if const { Self::IS_SMALL } {
            return self.run(source, Event::End).map(|has_ended| self.take(has_ended));
        }
        let Some((machine, own)) = self.resumable_mut() else { return Ok(None) };
        source.lend(own, |context| machine.finish(context))
    }

    /// A gap of this length, or of an unknown one.
    #[inline]
    pub fn gap(&mut self, source: impl Source<C, T::Context>, len: Option<u64>) -> Result<(), Error> {
        if const { !Self::IS_SMALL } {
            let Some((machine, own)) = self.resumable_mut() else { return Ok(()) };
            return source.lend(own, |context| machine.gap(context, len));
        }
        let has_failed = self.line().is_some_and(|line| line.phase == Phase::Failed);
        if len == Some(0) && !has_failed { Ok(()) } else { self.run(source, Event::Gap(len.unwrap_or(0))).map(drop) }
    }
}
