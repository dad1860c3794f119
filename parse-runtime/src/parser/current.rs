//! The unit under way: running its grammar on one view, and what the outcome means.

use crate::config::{BARE_ERRORS, COPYING_FEED, OnlyCompact, OnlyLean};
use crate::driving::{Counter, Driver};
use crate::engine::{
    Boundary, Budget, Initial, Input, Mode, Nested, Parse, Pos, Session, Shared, Step, Stop, Text, View, Watcher, widen,
};
#[cfg(feature = "bytes")]
use crate::engine::{FirstSet, FirstSetOf};
use crate::feed::RunResult;
use crate::root;
use crate::search::skips_between;
use crate::{Error, ErrorKind, Grammar, Limits};

#[cfg(feature = "std")]
impl<S> View<'_, S> {
    /// Whether the input ends with this view, and before the window of these bounds does.
    #[inline]
    pub(crate) fn ends_within(&self, bounds: crate::engine::Bounds) -> bool {
        self.boundary == Boundary::End && self.end() < bounds.window
    }
}

/// The unit under way, apart from the input that it is run on. The small fields come first, where a small core
/// reaches them in one instruction.
#[cfg_attr(lean, repr(C))]
pub(super) struct Current<T: Grammar, A, W> {
    /// The stream offset of position 0, in halves so that it asks for no wider alignment than a position.
    base_offset: OnlyCompact<[u32; 2]>,
    pub limits: Limits,
    pub phase: Phase,
    /// It parses one unit and no stream, so that unit may be empty.
    pub single: bool,
    /// A lean parser keeps only the kind of its failure, whose offset becomes the base offset.
    pub failure: OnlyLean<ErrorKind>,
    pub skipped: <T::Recovery as Driver<T>>::Skipped,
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
pub(super) struct Status {
    pub budget: Budget,
    pub error: Option<Error>,
}

impl Status {
    #[inline(always)]
    pub const fn new(limits: &Limits, start: Pos) -> Self {
        Self { budget: Budget::new(limits, start), error: None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Between,
    Within,
    /// A unit ended during `gap`, which cannot return it.
    Ready,
    Failed,
}

impl<T: Grammar, A, W: Watcher> Current<T, A, W> {
    #[inline]
    pub const fn new(limits: Limits, args: A, watcher: W) -> Self {
        Self {
            phase: Phase::Between,
            single: false,
            skipped: Initial::INITIAL,
            value: None,
            state: None,
            base_offset: OnlyCompact::new([0; 2]),
            limits,
            failure: OnlyLean::new(ErrorKind::Truncated),
            args,
            watcher,
            #[cfg(feature = "bytes")]
            chunk: None,
        }
    }

    #[inline]
    pub fn base_offset(&self) -> u64 {
        self.base_offset.get().map_or(0, |&[low, high]| u64::from(high) << 32 | u64::from(low))
    }

    #[allow(clippy::cast_possible_truncation, reason = "it is split in halves")]
    #[inline]
    pub fn set_base_offset(&mut self, offset: u64) {
        self.base_offset = OnlyCompact::new([offset as u32, (offset >> 32) as u32]);
    }

    #[inline]
    pub fn offset(&self, position: Pos) -> u64 {
        self.base_offset().wrapping_add(widen(position))
    }

    #[cfg_attr(fast, inline(always))]
    pub fn blank(&mut self) {
        match &mut self.value {
            Some(value) => value.reset(),
            None => self.value = Some(T::blank()),
        }
    }

    #[cold]
    pub fn fail(&mut self, status: &mut Status, error: Option<Error>, position: Pos) -> bool {
        let error = error.or_else(|| status.error.take());
        if !BARE_ERRORS {
            status.error = Some(root::conclude(error, T::NAME, self.offset(position), self.watcher.events()));
        } else if let Some(error) = error {
            self.failure = OnlyLean::new(error.kind());
            self.set_base_offset(error.offset().wrapping_sub(widen(position)));
        }
        self.phase = Phase::Failed;
        false
    }

    /// Fails where the stream stands.
    #[cfg_attr(lean, inline(always))]
    pub fn refuse(&mut self, status: &mut Status, kind: ErrorKind, text: Text, position: Pos) -> bool {
        if !BARE_ERRORS {
            return self.fail(status, Some(Error::with_text(kind, self.offset(position), text)), position);
        }
        self.failure = OnlyLean::new(kind);
        self.phase = Phase::Failed;
        false
    }

    /// Runs the grammar on one view. `fresh` is a state that is not the machine's own.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn run<M: Mode, C>(
        &mut self,
        fresh: Option<&mut Nested<T::Alphabet, T>>,
        (budget, error): (&mut Budget, &mut Option<Error>),
        context: &mut C,
        (view, position): (View<'_, T::Symbol>, Pos),
    ) -> RunResult
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let base_offset = self.base_offset();
        let shared = Shared::NONE;
        #[cfg(feature = "bytes")]
        let shared = if const { <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.shares } {
            crate::engine::Chunk::shared(self.chunk.as_ref())
        } else {
            shared
        };
        let session = Session { error, budget, events: self.watcher.events(), loan: &[], shared, base_offset };
        let mut input = Input::<_, M>::new(view, position, session);
        let outcome = match (&mut self.value, fresh.or(self.state.as_mut())) {
            (Some(value), Some(state)) => root::run_searching(
                value,
                state,
                &mut input,
                context,
                &mut self.args,
                &self.limits,
                self.skipped.search_mut(),
            ),
            _ => Err(Stop::Fail),
        };
        #[cfg(feature = "std")]
        if outcome == Err(Stop::Fail)
            && let Some(error) = input.session.error
        {
            error.malformed = !input.view.ends_within(input.bounds);
        }
        RunResult { outcome, position: input.position(), keep: input.keep }
    }

    /// The instance of the grammar that goes on from any state.
    #[cfg_attr(fast, inline(never))]
    #[cfg_attr(lean, inline(always))]
    pub fn resume<C>(
        &mut self,
        status: &mut Status,
        context: &mut C,
        mut view: View<'_, T::Symbol>,
        position: Pos,
    ) -> RunResult
    where
        T: Parse<'static, T::Alphabet, C, A>,
    {
        let status = (&mut status.budget, &mut status.error);
        if self.limits.has_fixed_carry()
            && view.boundary == Boundary::Limit
            && view.data.len() < self.limits.most_carried()
        {
            view.boundary = Boundary::Full;
        }
        self.run::<W::Pushed, C>(None, status, context, (view, position))
    }

    /// Whether the run that ended so ended a unit.
    #[cfg_attr(fast, inline(always))]
    pub fn settle(&mut self, status: &mut Status, outcome: Step, (start, position): (Pos, Pos), at_end: bool) -> bool {
        match outcome {
            // Nothing of a candidate has come, so positions may start again, however long the noise is.
            Err(Stop::Pending) if COPYING_FEED && const { skips_between::<T>() } && start == position && !at_end => {
                self.phase = Phase::Between;
                false
            }
            Err(Stop::Pending) => false,
            Ok(()) if position != start || self.single => {
                self.phase = Phase::Between;
                true
            }
            // All that was left has been skipped, as noise or as delimiters. That is a fine end only for a stream.
            _ if at_end
                && !self.single
                && start == position
                && (T::SYNCHRONIZES
                    || (const { skips_between::<T>() }
                        && status.error.as_ref().is_some_and(|it| it.kind() == ErrorKind::Truncated))) =>
            {
                let end = self.offset(position);
                if let Some(events) = self.watcher.events() {
                    events.end_skip(end);
                }
                self.phase = Phase::Between;
                false
            }
            Ok(()) => self.refuse(status, ErrorKind::NoProgress, Text::new("the unit consumed nothing"), position),
            Err(_) => self.fail(status, None, position),
        }
    }
}
