//! The push parser.

mod embedded;
#[cfg(feature = "serde")]
mod snapshot;

use core::fmt;

use crate::context::Fresh;
use crate::engine::root::{self, conclude};
use crate::engine::{
    Allowed, Budget, Edge, Halt, Input, Lead, Nested, Of, Owned, Parse, Pos, Session, Stop, Stream, Watcher, check,
    narrow, widen,
};
use crate::{Error, ErrorKind, Grammar, LendContext, Limits};

/// Holds any number, and the look-ahead of most grammars.
pub(crate) const CARRY: usize = 32;

/// Parses a stream of `T`s from chunks that are cut anywhere.
///
/// ```
/// use parse_runtime::{Parser, Unit};
///
/// #[derive(Unit)]
/// struct Line(#[until("\n")] String);
///
/// let mut parser = Parser::<Line>::new();
/// let mut lines = Vec::new();
/// for mut chunk in [&b"one\nt"[..], b"wo\n"] {
///     while let Some(Line(line)) = parser.feed(&mut chunk)? {
///         lines.push(line);
///     }
/// }
/// assert!(parser.finish()?.is_none());
/// assert_eq!(lines, ["one", "two"]);
/// # Ok::<(), parse_runtime::Error>(())
/// ```
///
/// `CARRY` is how many symbols it holds inline when a cut splits a number, a look-ahead or an alternative. With
/// `alloc` it moves to the heap beyond that; without, needing more is an [`ErrorKind::Capacity`] error. The
/// other parameters are the context, arguments and observer that [`Options`](crate::Options) gives it.
pub struct Parser<T: Grammar, const CARRY: usize = 32, C = Fresh<<T as Grammar>::Context>, A = (), W = ()> {
    machine: Machine<T, CARRY, A, W>,
    context: C,
}

/// All of a parser but its context, which may be lent from elsewhere.
pub(crate) struct Machine<T: Grammar, const CARRY: usize, A, W> {
    phase: Phase,
    /// It parses one unit and no stream, so that unit may be empty.
    single: bool,
    /// Both are made on first use, so that `new` can be `const`.
    value: Option<T>,
    state: Option<Nested<T::Alphabet, T>>,
    stream: Stream<T::Symbol, CARRY>,
    /// The stream offset of position 0.
    epoch: u64,
    /// Symbols lost after those carried, which the machine has yet to get past.
    gap: Pos,
    budget: Budget,
    limits: Limits,
    fault: Option<Error>,
    args: A,
    watcher: W,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Between,
    Within,
    /// A unit ended during `gap`, which cannot return it.
    Ready,
    Failed,
}

impl<T: Grammar<Borrows: Allowed<Owned>>, const CARRY: usize> Parser<T, CARRY> {
    /// A parser with the default limits.
    #[must_use]
    pub const fn new() -> Self {
        Self::with_limits(Limits::new())
    }

    /// A parser with other limits.
    #[must_use]
    pub const fn with_limits(limits: Limits) -> Self {
        Self::assemble(limits, Fresh(None), (), ())
    }
}

impl<T: Grammar<Borrows: Allowed<Owned>>, const CARRY: usize> Default for Parser<T, CARRY> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Grammar, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W> {
    pub(crate) const fn assemble(limits: Limits, context: C, args: A, watcher: W) -> Self {
        Self { machine: Machine::new(limits, args, watcher), context }
    }

    /// The symbols that were taken from earlier chunks and not consumed. After a unit, they come before what is
    /// left of the caller's chunk.
    pub fn carried(&self) -> &[T::Symbol] {
        let stream = &self.machine.stream;
        let carried = stream.carry.as_slice();
        let ahead = usize::try_from(stream.fed.wrapping_sub(stream.position())).unwrap_or(usize::MAX);
        carried.get(carried.len().saturating_sub(ahead)..).unwrap_or_default()
    }

    /// The stream offset that the parse has reached.
    pub fn position(&self) -> u64 {
        self.machine.offset(self.machine.stream.position())
    }

    /// The unit under way, or the one that failed, as far as it is parsed.
    pub fn partial(&self) -> Option<&T> {
        self.machine.value.as_ref().filter(|_| self.machine.phase != Phase::Between)
    }

    /// Starts a new stream at offset 0, and clears an error. The context, arguments and buffers stay.
    pub fn reset(&mut self) {
        self.machine.reset();
    }

    /// Calls `look` with the parser's context.
    pub fn with_context<R>(&mut self, look: impl FnOnce(&mut T::Context) -> R) -> R
    where
        C: LendContext<T::Context>,
    {
        self.context.lend(look)
    }
}

#[cfg(feature = "alloc")]
impl<T: Grammar, const CARRY: usize, C, A, O> Parser<T, CARRY, C, A, crate::Observing<O>> {
    /// The observer that [`Options::observer`](crate::Options::observer) gave it.
    pub fn observer(&self) -> &O {
        &self.machine.watcher.observer
    }

    /// The same, to change it or to take what it has gathered.
    pub fn observer_mut(&mut self) -> &mut O {
        &mut self.machine.watcher.observer
    }
}

impl<T, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W>
where
    T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
{
    /// Parses on, and advances `chunk` past what it took.
    ///
    /// `None` means that all of it was taken. `Some` is a unit that ended; call again, even with an empty chunk,
    /// until there is none.
    ///
    /// # Errors
    ///
    /// If the input is not a stream of `T`s. Every later call gives the same error, until [`reset`](Self::reset).
    #[inline]
    pub fn feed(&mut self, chunk: &mut &[T::Symbol]) -> Result<Option<T>, Error>
    where
        C: LendContext<T::Context>,
    {
        let ended = self.context.lend(|context| self.machine.advance(context, chunk, Edge::More));
        self.machine.take(ended)
    }

    /// Like [`feed`](Self::feed), but the unit stays in the parser, and the next one reuses its buffers.
    ///
    /// # Errors
    ///
    /// As for `feed`.
    #[inline]
    pub fn feed_in_place(&mut self, chunk: &mut &[T::Symbol]) -> Result<Option<&mut T>, Error>
    where
        C: LendContext<T::Context>,
    {
        let ended = self.context.lend(|context| self.machine.advance(context, chunk, Edge::More));
        Ok(if self.machine.checked(ended)? { self.machine.value.as_mut() } else { None })
    }

    /// Ends the input. Call it until it returns `None`, as what was carried may hold several units.
    ///
    /// # Errors
    ///
    /// If a unit is cut short, or as for [`feed`](Self::feed).
    pub fn finish(&mut self) -> Result<Option<T>, Error>
    where
        C: LendContext<T::Context>,
    {
        let ended = self.context.lend(|context| self.machine.advance(context, &mut &[][..], Edge::End));
        self.machine.take(ended)
    }

    /// Tells the parser that `len` symbols of the stream were lost.
    ///
    /// # Errors
    ///
    /// Unless a `#[synchronize]` recovers.
    pub fn gap(&mut self, len: u64) -> Result<(), Error>
    where
        C: LendContext<T::Context>,
    {
        self.context.lend(|context| self.machine.gap(context, len))
    }

    /// [`feed`](Self::feed) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `feed`.
    #[inline]
    pub fn feed_with(&mut self, context: &mut T::Context, chunk: &mut &[T::Symbol]) -> Result<Option<T>, Error> {
        let ended = self.machine.advance(context, chunk, Edge::More);
        self.machine.take(ended)
    }

    /// [`finish`](Self::finish) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `finish`.
    pub fn finish_with(&mut self, context: &mut T::Context) -> Result<Option<T>, Error> {
        let ended = self.machine.advance(context, &mut &[][..], Edge::End);
        self.machine.take(ended)
    }

    /// [`gap`](Self::gap) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `gap`.
    pub fn gap_with(&mut self, context: &mut T::Context, len: u64) -> Result<(), Error> {
        self.machine.gap(context, len)
    }
}

impl<T: Grammar, const CARRY: usize, A, W: Watcher> Machine<T, CARRY, A, W> {
    const RECOVERS: bool = T::SYNCHRONIZES || <Of<T> as Lead<T::Alphabet>>::FACTS.recovers;

    const fn new(limits: Limits, args: A, watcher: W) -> Self {
        const {
            let facts = <Of<T> as Lead<T::Alphabet>>::FACTS;
            check::require(
                !facts.borrows,
                "a `Parser` cannot fill a reference: store a `Span`, `Bytes` or `Cow` instead",
            );
            check::require(
                cfg!(feature = "alloc") || facts.carry as usize <= CARRY,
                "the carry is smaller than a field that a cut may split: give `Parser<T, CARRY>` a larger one",
            );
        }
        let (phase, budget) = (Phase::Between, Budget::new(&limits, 0));
        let stream = Stream::new();
        Self {
            phase,
            single: false,
            value: None,
            state: None,
            stream,
            epoch: 0,
            gap: 0,
            budget,
            limits,
            fault: None,
            args,
            watcher,
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.phase, self.state, self.fault, self.epoch, self.gap) = (Phase::Between, None, None, 0, 0);
        self.stream.restart_at(0);
        self.watcher.reset();
    }

    #[inline]
    fn offset(&self, position: Pos) -> u64 {
        self.epoch.wrapping_add(widen(position))
    }

    #[cfg_attr(fast, inline(always))]
    fn checked(&self, ended: bool) -> Result<bool, Error> {
        match (ended, self.phase, &self.fault) {
            (false, Phase::Failed, Some(error)) => Err(error.clone()),
            _ => Ok(ended),
        }
    }

    #[cfg_attr(fast, inline(always))]
    fn take(&mut self, ended: bool) -> Result<Option<T>, Error> {
        Ok(if self.checked(ended)? { self.value.take() } else { None })
    }

    #[cfg_attr(fast, inline(always))]
    fn begin(&mut self) {
        if cfg!(feature = "compact") {
            // Positions are narrow, so each unit counts from its own start.
            let start = self.stream.position();
            (self.epoch, self.stream.fed) = (self.offset(start), self.stream.fed.wrapping_sub(start));
        }
        match &mut self.value {
            Some(value) => value.reset(),
            None => self.value = Some(T::blank()),
        }
        (self.phase, self.state) = (Phase::Within, Some(Nested::default()));
        self.budget = Budget::new(&self.limits, self.stream.position());
    }

    #[cold]
    fn fail(&mut self, error: Option<Error>) -> bool {
        let end = self.offset(self.stream.position());
        self.fault = Some(conclude(error.or_else(|| self.fault.take()), T::NAME, end, self.watcher.events()));
        self.phase = Phase::Failed;
        false
    }
}

impl<T: Grammar, const CARRY: usize, A, W: Watcher> Machine<T, CARRY, A, W> {
    /// Whether a unit ended. A failure is left in `phase` and `fault`.
    #[inline]
    fn advance<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Edge) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if Self::RECOVERS && self.gap > 0 {
            self.pass_gap(context);
        }
        match self.phase {
            Phase::Ready => {
                self.phase = Phase::Between;
                true
            }
            Phase::Failed => false,
            Phase::Between if chunk.is_empty() && self.stream.carry.len() == 0 => false,
            Phase::Within if chunk.is_empty() && last == Edge::More && self.stream.stalled => false,
            Phase::Between | Phase::Within => self.run(context, chunk, last),
        }
    }

    /// The one place where the grammar's push instance is called.
    #[inline(never)]
    fn run<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Edge) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if self.phase == Phase::Between {
            self.begin();
        }
        if narrow(chunk.len() as u64) >= Pos::MAX - self.stream.fed {
            return self.fail(Some(root::too_far(self.offset(self.stream.fed))));
        }
        let Self {
            value: Some(value), state: Some(state), stream, budget, limits, fault, args, watcher, epoch, ..
        } = self
        else {
            return false;
        };
        let outcome = stream.feed(
            chunk,
            last,
            limits.carried_bytes,
            #[cfg_attr(fast, inline(always))]
            |view, position| {
                let session = Session { fault, budget, events: watcher.events(), loan: &[], epoch: *epoch };
                let mut input = Input::<_, W::Pushed>::new(view, position, session);
                let outcome = root::run(value, state, &mut input, context, args, limits);
                Halt { outcome, position: input.position(), keep: input.keep }
            },
        );
        match outcome {
            Err(Stop::Pending) => false,
            Ok(()) if self.stream.position() != self.budget.start || self.single => {
                self.phase = Phase::Between;
                true
            }
            Ok(()) => {
                let offset = self.offset(self.budget.start);
                self.fail(Some(Error::new(ErrorKind::NoProgress, offset, "the unit consumed nothing")))
            }
            // All that was left has been skipped as noise.
            Err(_) if T::SYNCHRONIZES && last == Edge::End && self.budget.start == self.stream.fed => {
                let end = self.offset(self.stream.fed);
                if let Some(events) = self.watcher.events() {
                    events.regain(end);
                }
                self.phase = Phase::Between;
                false
            }
            Err(_) => self.fail(None),
        }
    }

    fn gap<C>(&mut self, context: &mut C, len: u64) -> Result<(), Error>
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if len > 0 && self.phase != Phase::Failed {
            self.gap = self.gap.saturating_add(narrow(len));
            self.pass_gap(context);
        }
        self.checked(false).map(drop)
    }

    /// Runs over what is carried with the gap in sight, until a unit ends there or nothing before it is needed.
    fn pass_gap<C>(&mut self, context: &mut C)
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if matches!(self.phase, Phase::Ready | Phase::Failed) {
            return;
        }
        let offset = self.offset(self.stream.fed);
        let lost = || Some(Error::new(ErrorKind::Gap, offset, ""));
        if !Self::RECOVERS && self.phase == Phase::Between {
            self.fail(lost());
        } else if self.run(context, &mut &[][..], Edge::Gap) {
            self.phase = Phase::Ready;
        } else if self.phase == Phase::Within {
            match self.stream.fed.checked_add(core::mem::take(&mut self.gap)) {
                Some(fed) if self.stream.carry.len() == 0 && fed < Pos::MAX => {
                    if T::SYNCHRONIZES && self.budget.start == self.stream.fed {
                        self.budget.start = fed;
                    }
                    self.stream.restart_at(fed);
                }
                _ => _ = self.fail(lost()),
            }
        }
    }
}

impl<T: Grammar, const CARRY: usize, C, A, W: Watcher> fmt::Debug for Parser<T, CARRY, C, A, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("unit", T::NAME)
            .field("phase", &self.machine.phase)
            .field("position", &self.position())
            .finish_non_exhaustive()
    }
}
