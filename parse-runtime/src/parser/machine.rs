//! What drives a grammar's push instance, from one unit to the next.

use super::current::{Current, Phase, Status};
use crate::config::{COPYING_FEED, FAST_PATHS, OnlyLean, RELATIVE_POSITIONS, UnlessLean};
use crate::driving::Counter;
use crate::engine::{
    Boundary, Budget, FirstSet, FirstSetOf, Mode, Nested, Parse, Pos, Recovery, Step, Stop, TOO_FAR, Watcher, check,
    narrow,
};
use crate::feed::Stream;
use crate::{ByteOrder, Error, ErrorKind, Grammar, Limits};

/// A state up to this size starts in locals, and is moved into the parser only if a chunk ends inside the unit.
const MOVABLE_STATE: usize = 512;

/// The code of a grammar with a greater `Facts::weight` is not worth having twice.
const MOST_WEIGHT_TO_COPY: u16 = 1024;

/// In place of the length of a gap: it is not known, and counts as 0.
const UNKNOWN_GAP: Pos = Pos::MAX - 1;

/// The smallest carry in which some `T` can be parsed.
pub(crate) const fn least_carry<T: Grammar>() -> usize {
    let for_one_field = <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.carry as usize;
    let for_a_search = crate::bounds::least_carry::<T>();
    if for_a_search > for_one_field { for_a_search } else { for_one_field }
}

/// Fails in constant evaluation unless a parser of `T` can work.
pub(super) const fn check_parser<T: Grammar, const CARRY: usize>() {
    check::require(
        !<FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.borrows,
        "a `Parser` cannot fill a reference: store a `Span`, `Bytes` or `Cow` instead",
    );
    // With an allocator the carry grows, so the sizes of `T` are not even worked out.
    #[cfg(not(feature = "alloc"))]
    check::carry_suffices(CARRY, if COPYING_FEED && least_carry::<T>() == 0 { 1 } else { least_carry::<T>() });
}

/// All of a parser but its context, which may be lent from elsewhere.
#[cfg_attr(lean, repr(C))]
pub(crate) struct Machine<T: Grammar, const CARRY: usize, A, W> {
    pub(super) stream: Stream<T::Symbol, CARRY>,
    pub(super) unit: Current<T, A, W>,
    /// Symbols lost after those carried, which the machine has yet to get past.
    pub(super) gap: <T::Recovery as Recovery>::Gap,
    pub(super) status: UnlessLean<Status>,
    /// With no `status`, where a unit began that noise or delimiters may lie before.
    start: OnlyLean<Pos>,
}

/// Evaluates `$body` with the machine's status or, where it keeps none, with a new one.
macro_rules! with_status {
    ($machine:ident, $status:ident => $body:expr) => {{
        let mut for_one_view;
        let $status = if let Some(kept) = $machine.status.get_mut() {
            kept
        } else {
            for_one_view = Status::new(&$machine.unit.limits, $machine.start());
            &mut for_one_view
        };
        $body
    }};
}
pub(super) use with_status;

impl<T: Grammar, const CARRY: usize, A, W: Watcher> Machine<T, CARRY, A, W> {
    const RECOVERS: bool = T::SYNCHRONIZES || <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.recovers;

    /// Whether a second instance of the grammar starts each unit. See `open`.
    const HAS_OPENING_COPY: bool = size_of::<Nested<T::Alphabet, T>>() <= MOVABLE_STATE
        && !<W::Pushed as Mode>::SELDOM_RUNS
        && <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.weight <= MOST_WEIGHT_TO_COPY;

    pub(super) const fn new(limits: Limits, args: A, watcher: W) -> Self {
        const { check_parser::<T, CARRY>() }
        Self {
            unit: Current::new(limits, args, watcher),
            stream: Stream::new(),
            gap: <T::Recovery as Recovery>::NONE,
            status: UnlessLean::new(Status::new(&limits, 0)),
            start: OnlyLean::new(0),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.unit.phase = Phase::Between;
        self.unit.state = None;
        self.unit.skipped = crate::engine::Initial::INITIAL;
        self.gap = <T::Recovery as Recovery>::NONE;
        self.unit.set_base_offset(0);
        self.stream.restart_at(0);
        self.unit.watcher.reset();
    }

    #[inline]
    pub(super) fn offset(&self, position: Pos) -> u64 {
        self.unit.offset(position)
    }

    /// Whether the direct reader may take the next unit: none is under way, nothing is carried, and the limits are not
    /// so tight that the machine would meet them where the direct reader has none.
    #[inline]
    pub(super) fn is_idle(&self) -> bool {
        // A candidate of `#[synchronize]` is carried whole, so any limit on the carry may be met in it.
        let needed = const { if T::SYNCHRONIZES { Limits::new().most_carried() } else { least_carry::<T>() } };
        let needed = needed.max(super::CARRY);
        self.unit.phase == Phase::Between
            && (cfg!(feature = "alloc") || !T::SYNCHRONIZES)
            && !self.unit.limits.has_fixed_carry()
            && self.unit.limits.order == ByteOrder::Big
            && self.stream.carry.len() == 0
            && T::Recovery::len(self.gap) == 0
            && self.unit.limits.most_carried() >= needed
            && self.stream.fed < Pos::MAX / 2
    }

    /// How far a view may reach past the oldest symbol needed.
    #[inline(always)]
    fn most_carried(&self) -> usize {
        let limits = &self.unit.limits;
        if limits.has_fixed_carry() { limits.most_carried().min(CARRY) } else { limits.most_carried() }
    }

    /// Moves an idle machine past a unit that was read directly.
    #[inline(always)]
    pub(super) fn pass(&mut self, len: usize) {
        self.stream.fed = self.stream.fed.wrapping_add(narrow(len as u64));
    }

    /// Where the unit under way began.
    pub(super) fn start(&self) -> Pos {
        match self.status.get() {
            Some(status) => status.budget.start,
            None if const { crate::search::skips_between::<T>() } => self.start.get().copied().unwrap_or(0),
            None => 0,
        }
    }

    #[cfg_attr(lean, inline(always))]
    pub(crate) fn failure(&self) -> Option<Error> {
        if self.unit.phase != Phase::Failed {
            return None;
        }
        match self.unit.failure.get() {
            Some(&kind) => Some(Error::new(kind, self.offset(self.stream.position()), "")),
            None => self.status.get()?.error.clone(),
        }
    }

    #[cfg_attr(any(fast, lean), inline(always))]
    pub(super) fn checked(&self, ended: bool) -> Result<bool, Error> {
        let is_fine = ended || (FAST_PATHS && self.unit.phase != Phase::Failed);
        match if is_fine { None } else { self.failure() } {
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
        with_status!(self, status => self.unit.fail(status, Some(error), position))
    }

    #[cfg_attr(lean, inline(never))]
    fn begin(&mut self) {
        if RELATIVE_POSITIONS {
            // Positions are narrow, so each unit counts from its own start.
            let start = self.stream.position();
            self.unit.set_base_offset(self.offset(start));
            self.stream.fed = self.stream.fed.wrapping_sub(start);
        }
        self.unit.blank();
        self.unit.watcher.limit(&self.unit.limits);
        self.unit.phase = Phase::Within;
        self.unit.state = Some(Nested::default());
        self.start = OnlyLean::new(self.stream.position());
        if let Some(status) = self.status.get_mut() {
            status.budget = Budget::new(&self.unit.limits, self.stream.position());
        }
    }

    /// Whether a unit ended. A failure is left for `checked`.
    #[cfg_attr(fast, inline(always))]
    pub(super) fn advance<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Boundary) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let has_gap = Self::RECOVERS && T::Recovery::len(self.gap) > 0;
        if FAST_PATHS && last == Boundary::More && !has_gap && self.stream.is_direct(chunk, self.most_carried()) {
            if Self::HAS_OPENING_COPY && self.unit.phase == Phase::Between {
                return self.open(context, chunk);
            } else if self.unit.phase == Phase::Within
                && let Some(status) = self.status.get_mut()
            {
                let unit = &mut self.unit;
                let outcome =
                    self.stream.direct(chunk, last, |view, position| unit.resume(status, context, view, position));
                return unit.settle(status, outcome, (status.budget.start, self.stream.position()), false);
            }
        }
        self.advance_slowly(context, chunk, last, has_gap)
    }

    /// The instance of the grammar that starts a unit. The optimiser knows its state, and so keeps none.
    #[inline(never)]
    fn open<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol]) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let Some(status) = self.status.get_mut() else { return self.run(context, chunk, Boundary::More) };
        let unit = &mut self.unit;
        let mut state = Nested::default();
        let mut budget = Budget::new(&unit.limits, self.stream.fed);
        unit.blank();
        let outcome = self.stream.direct(
            chunk,
            Boundary::More,
            #[inline(always)]
            |view, position| {
                unit.run::<W::Pushed, C>(Some(&mut state), (&mut budget, &mut status.error), context, (view, position))
            },
        );
        if outcome == Err(Stop::Pending) {
            unit.phase = Phase::Within;
            unit.state = Some(state);
            status.budget = budget;
            return false;
        }
        unit.settle(status, outcome, (budget.start, self.stream.position()), false)
    }

    #[inline(never)]
    fn advance_slowly<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Boundary, has_gap: bool) -> bool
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
            Phase::Between if chunk.is_empty() && self.stream.carry.len() == 0 => {
                if let (Boundary::End, Some(search)) = (last, self.unit.skipped.search_mut()) {
                    search.end();
                }
                false
            }
            Phase::Within if !COPYING_FEED && chunk.is_empty() && last == Boundary::More && self.stream.stalled => {
                false
            }
            Phase::Between | Phase::Within => self.run(context, chunk, last),
        }
    }

    /// Where the unit began whose run ended so. A candidate that is suspended at its start has nothing carried.
    #[inline(always)]
    fn start_of(stream: &Stream<T::Symbol, CARRY>, status: &Status, outcome: Step) -> Pos {
        match (const { crate::search::skips_between::<T>() }, outcome) {
            (true, Err(_)) if stream.carry.len() > 0 => Pos::MAX,
            (false, _) if COPYING_FEED => 0,
            _ => status.budget.start,
        }
    }

    #[inline(always)]
    pub(super) fn run<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Boundary) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if COPYING_FEED { self.run_copying(context, chunk, last) } else { self.run_zero_copy(context, chunk, last) }
    }

    fn run_zero_copy<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Boundary) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if self.unit.phase == Phase::Between {
            self.begin();
        }
        let limit = self.most_carried();
        with_status!(self, status => {
            let Self { unit, stream, .. } = self;
            if !stream.can_count(chunk.len()) {
                return unit.refuse(status, ErrorKind::Limit, TOO_FAR, stream.position());
            }
            let outcome = stream.feed(chunk, last, limit, |view, position| unit.resume(status, context, view, position));
            let start = Self::start_of(stream, status, outcome);
            unit.settle(status, outcome, (start, stream.position()), last != Boundary::More)
        })
    }

    /// A small core's code grows with all that it has to keep at hand, so this comes in parts that keep little.
    fn run_copying<C>(&mut self, context: &mut C, chunk: &mut &[T::Symbol], last: Boundary) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        loop {
            if self.unit.phase == Phase::Between {
                self.begin();
            }
            if !self.stream.can_count(CARRY) {
                return with_status!(self, status => self.unit.refuse(status, ErrorKind::Limit, TOO_FAR, 0));
            }
            let boundary = self.stream.top_up(chunk, last, self.most_carried());
            let ended = self.run_on_carry(context, chunk, boundary);
            if chunk.is_empty() || !self.stream.stalled {
                return ended;
            }
        }
    }

    #[inline(never)]
    fn run_on_carry<C>(
        &mut self,
        context: &mut C,
        chunk: &mut &[T::Symbol],
        (boundary, taken): (Boundary, usize),
    ) -> bool
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        with_status!(self, status => {
            let Self { unit, stream, start, .. } = self;
            let result = unit.resume(status, context, stream.view(boundary), stream.position());
            if const { crate::search::skips_between::<T>() } {
                *start = OnlyLean::new(status.budget.start);
            }
            stream.settle(&result, chunk, taken);
            let at_end = matches!(boundary, Boundary::End | Boundary::Gap);
            let start = Self::start_of(stream, status, result.outcome);
            unit.settle(status, result.outcome, (start, result.position), at_end)
        })
    }

    /// Tells a machine in a sink that `len` bytes were lost. One that could not get over a gap is told nothing, and
    /// reads both sides as if they were joined.
    pub(crate) fn offer_gap<C>(&mut self, context: &mut C, len: u64)
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if !Self::RECOVERS {
            return;
        }
        let has_read = self.stream.carry.len() > 0 || self.stream.fed != self.start();
        let cuts_a_unit = self.unit.phase == Phase::Within && has_read;
        // A search would start again with a blank unit, and so lose what a hook has noted in this one.
        let searches_at_once = T::SYNCHRONIZES && !T::HAS_SINK_HOOKS;
        if cuts_a_unit || searches_at_once {
            // A gap that positions cannot count would be the end of the stream. The failure is kept.
            _ = self.gap(context, len.min(crate::engine::widen(Pos::MAX / 4)));
        }
    }

    /// After a sink's hook has failed a candidate of `#[synchronize]`, has the search go on at its second symbol.
    pub(crate) fn drop_candidate(&mut self) {
        let is_skippable = |error: Error| !error.is_fatal() || error.kind() == ErrorKind::Gap;
        if !T::SYNCHRONIZES || !self.failure().is_some_and(is_skippable) {
            return;
        }
        self.stream.carry.retain(1, usize::MAX);
        self.stream.behind = self.stream.carry.len().try_into().unwrap_or_default();
        self.stream.stalled = false;
        self.unit.phase = Phase::Between;
        self.unit.watcher.reset();
    }

    /// `Parser::feed` with an empty chunk.
    pub(crate) fn push_carried<C>(&mut self, context: &mut C) -> Result<Option<T>, Error>
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let ended = Self::RECOVERS && self.advance(context, &mut &[][..], Boundary::More);
        self.take(ended)
    }

    pub(super) fn gap<C>(&mut self, context: &mut C, len: u64) -> Result<(), Error>
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        if len > 0 {
            let len = Self::counted(T::Recovery::len(self.gap)).saturating_add(narrow(len));
            self.pass_gap(context, if len == UNKNOWN_GAP { Pos::MAX } else { len });
        }
        self.checked(false).map(drop)
    }

    pub(super) fn lost<C>(&mut self, context: &mut C) -> Result<(), Error>
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let pending = T::Recovery::len(self.gap);
        self.pass_gap(context, if pending == 0 { UNKNOWN_GAP } else { pending });
        self.checked(false).map(drop)
    }

    /// What a gap adds to the offsets.
    const fn counted(gap: Pos) -> Pos {
        if gap == UNKNOWN_GAP { 0 } else { gap }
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
        } else if self.run(context, &mut &[][..], Boundary::Gap) {
            self.unit.phase = Phase::Ready;
        } else if self.unit.phase != Phase::Failed {
            match self.stream.fed.checked_add(Self::counted(len)) {
                Some(fed) if self.stream.carry.len() == 0 && fed < Pos::MAX => {
                    if T::SYNCHRONIZES && self.start() == self.stream.fed {
                        self.start = OnlyLean::new(fed);
                        if let Some(status) = self.status.get_mut() {
                            status.budget.start = fed;
                        }
                    }
                    self.stream.restart_at(fed);
                    self.gap = <T::Recovery as Recovery>::NONE;
                }
                _ => _ = self.fail(lost),
            }
        }
    }
}
