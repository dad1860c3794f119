//! What drives a grammar's push instance, from one unit to the next.

use crate::engine::root;
use crate::engine::{
    Budget, Edge, Halt, Input, Lead, Mode, Nested, Of, Parse, Pos, Recovery, Session, Shared, Step, Stop, Stream, Text,
    View, Watcher, check, narrow, widen,
};
use crate::{Error, ErrorKind, Grammar, Limits};

/// A state up to this size starts in locals, and is moved into the parser only if a chunk ends inside the unit.
#[cfg(fast)]
const MOVABLE_STATE: usize = 512;

/// All of a parser but its context, which may be lent from elsewhere.
#[cfg_attr(lean, repr(C))]
pub(crate) struct Machine<T: Grammar, const CARRY: usize, A, W> {
    pub(super) stream: Stream<T::Symbol, CARRY>,
    pub(super) unit: Current<T, A, W>,
    /// Symbols lost after those carried, which the machine has yet to get past.
    pub(super) gap: <T::Recovery as Recovery>::Gap,
    #[cfg(not(lean))]
    pub(super) ledger: Ledger,
}

/// The unit under way, apart from the input that it is run on. The small fields come first, where a small core
/// reaches them in one instruction.
#[cfg_attr(lean, repr(C))]
pub(super) struct Current<T: Grammar, A, W> {
    /// The stream offset of position 0, in halves so that it asks for no wider alignment than a position.
    #[cfg(feature = "compact")]
    epoch: [u32; 2],
    pub limits: Limits,
    pub phase: Phase,
    /// It parses one unit and no stream, so that unit may be empty.
    pub single: bool,
    /// A lean parser keeps only the kind of its failure, whose offset becomes the epoch.
    #[cfg(lean)]
    failure: ErrorKind,
    /// Both are made on first use, so that `new` can be `const`.
    pub state: Option<Nested<T::Alphabet, T>>,
    pub value: Option<T>,
    pub args: A,
    pub watcher: W,
    /// The chunk of the call under way, if fields may share it.
    #[cfg(feature = "bytes")]
    pub chunk: Option<crate::engine::Chunk>,
}

/// What a unit has used of its limits, and its failure. A lean parser has a new one for each view.
pub(super) struct Ledger {
    pub budget: Budget,
    pub fault: Option<Error>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Between,
    Within,
    /// A unit ended during `gap`, which cannot return it.
    Ready,
    Failed,
}

/// Evaluates `$body` with the machine's ledger.
macro_rules! with_ledger {
    ($machine:ident, $ledger:ident => $body:expr) => {{
        #[cfg(lean)]
        let $ledger = &mut $crate::parser::machine::Ledger {
            budget: $crate::engine::Budget::new(&$machine.unit.limits, $machine.start()),
            fault: None,
        };
        #[cfg(not(lean))]
        let $ledger = &mut $machine.ledger;
        $body
    }};
}
pub(super) use with_ledger;

impl<T: Grammar, A, W: Watcher> Current<T, A, W> {
    #[cfg_attr(not(feature = "compact"), allow(clippy::unused_self))]
    #[inline]
    pub fn epoch(&self) -> u64 {
        #[cfg(feature = "compact")]
        return u64::from(self.epoch[1]) << 32 | u64::from(self.epoch[0]);
        #[cfg(not(feature = "compact"))]
        0
    }

    #[cfg_attr(not(feature = "compact"), allow(unused_variables, clippy::unused_self))]
    #[allow(clippy::cast_possible_truncation, reason = "it is split in halves")]
    #[inline]
    pub fn set_epoch(&mut self, epoch: u64) {
        #[cfg(feature = "compact")]
        {
            self.epoch = [epoch as u32, (epoch >> 32) as u32];
        }
    }

    #[inline]
    fn offset(&self, position: Pos) -> u64 {
        self.epoch().wrapping_add(widen(position))
    }

    #[cfg_attr(fast, inline(always))]
    fn blank(&mut self) {
        match &mut self.value {
            Some(value) => value.reset(),
            None => self.value = Some(T::blank()),
        }
    }

    #[cold]
    pub fn fail(&mut self, ledger: &mut Ledger, error: Option<Error>, position: Pos) -> bool {
        let error = error.or_else(|| ledger.fault.take());
        #[cfg(not(lean))]
        {
            ledger.fault = Some(root::conclude(error, T::NAME, self.offset(position), self.watcher.events()));
        }
        #[cfg(lean)]
        if let Some(error) = error {
            self.failure = error.kind();
            self.set_epoch(error.offset().wrapping_sub(widen(position)));
        }
        self.phase = Phase::Failed;
        false
    }

    /// Fails where the stream stands.
    #[cfg_attr(lean, inline(always), allow(unused_variables))]
    fn refuse(&mut self, ledger: &mut Ledger, kind: ErrorKind, text: Text, position: Pos) -> bool {
        #[cfg(not(lean))]
        self.fail(ledger, Some(Error::with_text(kind, self.offset(position), text)), position);
        #[cfg(lean)]
        {
            (self.failure, self.phase) = (kind, Phase::Failed);
        }
        false
    }

    /// Runs the grammar on one view. `fresh` is a state that is not the machine's own.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn run<M: Mode, C>(
        &mut self,
        fresh: Option<&mut Nested<T::Alphabet, T>>,
        (budget, fault): (&mut Budget, &mut Option<Error>),
        context: &mut C,
        (view, position): (View<'_, T::Symbol>, Pos),
    ) -> Halt
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let epoch = self.epoch();
        let shared = Shared::NONE;
        #[cfg(feature = "bytes")]
        let shared = if const { <Of<T> as Lead<T::Alphabet>>::FACTS.shares } {
            crate::engine::Chunk::shared(self.chunk.as_ref())
        } else {
            shared
        };
        let session = Session { fault, budget, events: self.watcher.events(), loan: &[], shared, epoch };
        let mut input = Input::<_, M>::new(view, position, session);
        let outcome = match (&mut self.value, fresh.or(self.state.as_mut())) {
            (Some(value), Some(state)) => root::run(value, state, &mut input, context, &mut self.args, &self.limits),
            _ => Err(Stop::Fail),
        };
        // Or else the optimiser copies what follows for each arm.
        let outcome = if cfg!(lean) { core::hint::black_box(outcome) } else { outcome };
        Halt { outcome, position: input.position(), keep: input.keep }
    }

    /// The instance of the grammar that goes on from any state.
    #[cfg_attr(fast, inline(never))]
    #[cfg_attr(lean, inline(always))]
    fn resume<C>(&mut self, ledger: &mut Ledger, context: &mut C, view: View<'_, T::Symbol>, position: Pos) -> Halt
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let ledger = (&mut ledger.budget, &mut ledger.fault);
        #[cfg(lean)]
        if const { !<Of<T> as Lead<T::Alphabet>>::FACTS.narrows } {
            return self.run::<crate::engine::Unbounded, C>(None, ledger, context, (view, position));
        }
        self.run::<W::Pushed, C>(None, ledger, context, (view, position))
    }

    /// Whether the run that ended so ended a unit.
    #[cfg_attr(fast, inline(always))]
    fn settle(&mut self, ledger: &mut Ledger, outcome: Step, (start, position): (Pos, Pos), at_end: bool) -> bool {
        match outcome {
            // Nothing of a candidate has come, so positions may start again, however long the noise is.
            Err(Stop::Pending) if cfg!(lean) && T::SYNCHRONIZES && start == position && !at_end => {
                self.phase = Phase::Between;
                false
            }
            Err(Stop::Pending) => false,
            Ok(()) if position != start || self.single => {
                self.phase = Phase::Between;
                true
            }
            Ok(()) => self.refuse(ledger, ErrorKind::NoProgress, Text::new("the unit consumed nothing"), position),
            // All that was left has been skipped as noise.
            Err(_) if T::SYNCHRONIZES && at_end && start == position => {
                let end = self.offset(position);
                if let Some(events) = self.watcher.events() {
                    events.regain(end);
                }
                self.phase = Phase::Between;
                false
            }
            Err(_) => self.fail(ledger, None, position),
        }
    }
}

impl<T: Grammar, const CARRY: usize, A, W: Watcher> Machine<T, CARRY, A, W> {
    const RECOVERS: bool = T::SYNCHRONIZES || <Of<T> as Lead<T::Alphabet>>::FACTS.recovers;

    pub(super) const fn new(limits: Limits, args: A, watcher: W) -> Self {
        const {
            let facts = <Of<T> as Lead<T::Alphabet>>::FACTS;
            check::require(
                !facts.borrows,
                "a `Parser` cannot fill a reference: store a `Span`, `Bytes` or `Cow` instead",
            );
            check::require(
                cfg!(feature = "alloc") || (facts.carry as usize <= CARRY && (CARRY > 0 || !cfg!(lean))),
                "the carry is smaller than a field that a cut may split: give `Parser<T, CARRY>` a larger one",
            );
        }
        Self {
            unit: Current {
                phase: Phase::Between,
                single: false,
                value: None,
                state: None,
                #[cfg(feature = "compact")]
                epoch: [0; 2],
                limits,
                #[cfg(lean)]
                failure: ErrorKind::Truncated,
                args,
                watcher,
                #[cfg(feature = "bytes")]
                chunk: None,
            },
            stream: Stream::new(),
            gap: <T::Recovery as Recovery>::NONE,
            #[cfg(not(lean))]
            ledger: Ledger { budget: Budget::new(&limits, 0), fault: None },
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.unit.phase, self.unit.state, self.gap) = (Phase::Between, None, <T::Recovery as Recovery>::NONE);
        self.unit.set_epoch(0);
        self.stream.restart_at(0);
        self.unit.watcher.reset();
    }

    #[inline]
    pub(super) fn offset(&self, position: Pos) -> u64 {
        self.unit.offset(position)
    }

    /// Where the unit under way began. A candidate of `#[synchronize]` keeps its input from there on.
    pub(super) fn start(&self) -> Pos {
        #[cfg(lean)]
        return if T::SYNCHRONIZES { self.stream.fed.wrapping_sub(narrow(self.stream.carry.len() as u64)) } else { 0 };
        #[cfg(not(lean))]
        self.ledger.budget.start
    }

    #[cfg_attr(lean, inline(always))]
    pub(crate) fn failure(&self) -> Option<Error> {
        #[cfg(lean)]
        let failure = || Some(Error::new(self.unit.failure, self.offset(self.stream.position()), ""));
        #[cfg(not(lean))]
        let failure = || self.ledger.fault.clone();
        if self.unit.phase == Phase::Failed { failure() } else { None }
    }

    #[cfg_attr(any(fast, lean), inline(always))]
    pub(super) fn checked(&self, ended: bool) -> Result<bool, Error> {
        match if ended { None } else { self.failure() } {
            Some(error) => Err(error),
            None => Ok(ended),
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub(super) fn take(&mut self, ended: bool) -> Result<Option<T>, Error> {
        Ok(if self.checked(ended)? { self.unit.value.take() } else { None })
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) -> bool {
        let position = self.stream.position();
        with_ledger!(self, ledger => self.unit.fail(ledger, Some(error), position))
    }

    #[cfg_attr(lean, inline(never))]
    fn begin(&mut self) {
        if cfg!(feature = "compact") {
            // Positions are narrow, so each unit counts from its own start.
            let start = self.stream.position();
            self.unit.set_epoch(self.offset(start));
            self.stream.fed = self.stream.fed.wrapping_sub(start);
        }
        self.unit.blank();
        (self.unit.phase, self.unit.state) = (Phase::Within, Some(Nested::default()));
        #[cfg(not(lean))]
        {
            self.ledger.budget = Budget::new(&self.unit.limits, self.stream.position());
        }
    }

    /// Whether a unit ended. A failure is left for `checked`.
    #[cfg_attr(fast, inline(always))]
    pub(super) fn advance<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Edge) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let has_gap = Self::RECOVERS && T::Recovery::len(self.gap) > 0;
        #[cfg(fast)]
        if last == Edge::More && !has_gap && self.stream.is_direct(chunk, self.unit.limits.most_carried()) {
            let is_movable = size_of::<Nested<T::Alphabet, T>>() <= MOVABLE_STATE && !<W::Pushed as Mode>::OBSERVED;
            if self.unit.phase == Phase::Between && is_movable {
                return self.open(context, chunk);
            } else if self.unit.phase == Phase::Within {
                let (unit, ledger) = (&mut self.unit, &mut self.ledger);
                let outcome =
                    self.stream.direct(chunk, last, |view, position| unit.resume(ledger, context, view, position));
                return unit.settle(ledger, outcome, (ledger.budget.start, self.stream.position()), false);
            }
        }
        self.advance_slowly(context, chunk, last, has_gap)
    }

    /// The instance of the grammar that starts a unit. The optimiser knows its state, and so keeps none.
    #[cfg(fast)]
    #[inline(never)]
    fn open<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol]) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let (unit, ledger) = (&mut self.unit, &mut self.ledger);
        let (mut state, mut budget) = (Nested::default(), Budget::new(&unit.limits, self.stream.fed));
        unit.blank();
        let outcome = self.stream.direct(
            chunk,
            Edge::More,
            #[inline(always)]
            |view, position| {
                unit.run::<W::Pushed, C>(Some(&mut state), (&mut budget, &mut ledger.fault), context, (view, position))
            },
        );
        if outcome == Err(Stop::Pending) {
            (unit.phase, unit.state, ledger.budget) = (Phase::Within, Some(state), budget);
            return false;
        }
        unit.settle(ledger, outcome, (budget.start, self.stream.position()), false)
    }

    #[inline(never)]
    fn advance_slowly<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Edge, has_gap: bool) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if Self::RECOVERS && has_gap {
            self.pass_gap(context, T::Recovery::len(self.gap));
        }
        match self.unit.phase {
            Phase::Ready => {
                self.unit.phase = Phase::Between;
                true
            }
            Phase::Failed => false,
            Phase::Between if chunk.is_empty() && self.stream.carry.len() == 0 => false,
            Phase::Within if !cfg!(lean) && chunk.is_empty() && last == Edge::More && self.stream.stalled => false,
            Phase::Between | Phase::Within => self.run(context, chunk, last),
        }
    }

    /// Where the unit began whose run ended so. A candidate that is suspended at its start has nothing carried.
    #[inline(always)]
    fn start_of(stream: &Stream<T::Symbol, CARRY>, ledger: &Ledger, outcome: Step) -> Pos {
        match (T::SYNCHRONIZES, outcome) {
            (true, Err(_)) if stream.carry.len() > 0 => Pos::MAX,
            (false, _) if cfg!(lean) => 0,
            _ => ledger.budget.start,
        }
    }

    #[cfg(not(lean))]
    pub(super) fn run<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Edge) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if self.unit.phase == Phase::Between {
            self.begin();
        }
        let (unit, stream, ledger) = (&mut self.unit, &mut self.stream, &mut self.ledger);
        if !stream.can_count(chunk.len()) {
            return unit.refuse(ledger, ErrorKind::Limit, root::TOO_FAR, stream.position());
        }
        let limit = unit.limits.most_carried();
        let outcome =
            stream.stitched(chunk, last, limit, |view, position| unit.resume(ledger, context, view, position));
        unit.settle(ledger, outcome, (Self::start_of(stream, ledger, outcome), stream.position()), last != Edge::More)
    }

    /// A small core's code grows with all that it has to keep at hand, so this comes in parts that keep little.
    #[cfg(lean)]
    pub(super) fn run<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Edge) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        loop {
            if self.unit.phase == Phase::Between {
                self.begin();
            }
            if !self.stream.can_count(CARRY) {
                return with_ledger!(self, ledger => self.unit.refuse(ledger, ErrorKind::Limit, root::TOO_FAR, 0));
            }
            let edge = self.stream.top_up(chunk, last, self.unit.limits.most_carried());
            let ended = self.run_on_carry(context, chunk, edge);
            if chunk.is_empty() || !self.stream.stalled {
                return ended;
            }
        }
    }

    #[cfg(lean)]
    #[inline(never)]
    fn run_on_carry<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], (edge, taken): (Edge, usize)) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        with_ledger!(self, ledger => {
            let (unit, stream) = (&mut self.unit, &mut self.stream);
            let halt = unit.resume(ledger, context, stream.view(edge), stream.position());
            stream.settle(&halt, chunk, taken);
            let at_end = matches!(edge, Edge::End | Edge::Gap);
            unit.settle(ledger, halt.outcome, (Self::start_of(stream, ledger, halt.outcome), halt.position), at_end)
        })
    }

    pub(super) fn gap<C>(&mut self, context: &mut C, len: u64) -> Result<(), Error>
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if len > 0 {
            self.pass_gap(context, T::Recovery::len(self.gap).saturating_add(narrow(len)));
        }
        self.checked(false).map(drop)
    }

    /// Runs over what is carried with the gap in sight, until a unit ends there or nothing before it is needed.
    fn pass_gap<C>(&mut self, context: &mut C, len: Pos)
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        self.gap = T::Recovery::gap(len);
        if matches!(self.unit.phase, Phase::Ready | Phase::Failed) {
            return;
        }
        let lost = Error::new(ErrorKind::Gap, self.offset(self.stream.fed), "");
        if !Self::RECOVERS && self.unit.phase == Phase::Between {
            self.fail(lost);
        } else if self.run(context, &mut &[][..], Edge::Gap) {
            self.unit.phase = Phase::Ready;
        } else if self.unit.phase == Phase::Within {
            match self.stream.fed.checked_add(len) {
                Some(fed) if self.stream.carry.len() == 0 && fed < Pos::MAX => {
                    #[cfg(not(lean))]
                    if T::SYNCHRONIZES && self.start() == self.stream.fed {
                        self.ledger.budget.start = fed;
                    }
                    self.stream.restart_at(fed);
                    self.gap = <T::Recovery as Recovery>::NONE;
                }
                _ => _ = self.fail(lost),
            }
        }
    }
}
