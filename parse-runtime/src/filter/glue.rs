//! `#[filter]`: running a field on what a filter makes of the input.
//!
//! The filter's output is a stream of its own, in pieces, so what is inside always runs as the push instance.
//! Its positions go on from the filter's start, which keeps offsets from the unit's start meaningful.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "hidden from users")]

use core::marker::PhantomData;

use crate::engine::{Boundary, Frame, Input, Mode, Overhead, Pos, Scope, Sizes, Step, Stop, TOO_FAR, narrow, widen};
use crate::error::Text;
use crate::feed::{RunResult, Stream};
use crate::filter::{IntoFilter, Lent, Stage};
use crate::limits::ParserCarry;
use crate::parser::CARRY as DEFAULT_CARRY;
use crate::{Cobs, Error, ErrorKind, Filter, Hdlc, Rbsp, Slip, Value};

/// `CARRY` is that for the filter's output.
pub struct Filtering<F: IntoFilter, const CARRY: usize = { crate::parser::CARRY }>(Option<Running<F::Filter, CARRY>>);

/// The carry that the grammar behind a filter needs, or `None` if it has no bound that a state could hold.
#[derive(Clone, Copy)]
pub struct CarryBound(Option<usize>);

impl CarryBound {
    /// A state's type cannot name the parser's `CARRY`. So with no bound it has room for this much, of which it uses as
    /// much as the parser has.
    const ROOM_WITHOUT_BOUND: usize = 256;

    /// For a filter whose output goes straight into another.
    pub const LEAST: Self = Self(Some(DEFAULT_CARRY));

    #[allow(clippy::cast_possible_truncation, reason = "it is checked")]
    pub const fn of(sizes: Sizes) -> Self {
        match sizes.carry() {
            needed if needed <= DEFAULT_CARRY as u64 => Self::LEAST,
            needed if needed < i16::MAX as u64 => Self(Some(needed as usize)),
            _ => Self(None),
        }
    }

    /// How much may be carried, or `None` if the carry can grow.
    #[inline(always)]
    fn fixed_size(self, parser: ParserCarry) -> Option<usize> {
        let surplus = parser.fixed_surplus()?;
        Some(self.0.unwrap_or((DEFAULT_CARRY + surplus).min(Self::ROOM_WITHOUT_BOUND)))
    }
}

/// The inline carry behind a filter, for what has these sizes. With `alloc` it grows by itself.
pub const fn carry_behind(sizes: Sizes) -> usize {
    match CarryBound::of(sizes).0 {
        _ if cfg!(feature = "alloc") => DEFAULT_CARRY,
        Some(bound) => bound,
        None => CarryBound::ROOM_WITHOUT_BOUND,
    }
}

/// Has the `OVERHEAD` of a filter. Its own constants come before that of `AnyOverhead`, which serves all other types.
pub struct OverheadOf<F>(PhantomData<F>);

pub trait AnyOverhead {
    const OVERHEAD: Option<Overhead> = None;
}

impl<F> AnyOverhead for OverheadOf<F> {}

impl OverheadOf<Cobs> {
    pub const OVERHEAD: Option<Overhead> = Some(Overhead { one_in: 254, fixed: 1 });
}

impl OverheadOf<Slip> {
    pub const OVERHEAD: Option<Overhead> = Some(Overhead { one_in: 1, fixed: 0 });
}

impl OverheadOf<Hdlc> {
    pub const OVERHEAD: Option<Overhead> = Some(Overhead { one_in: 1, fixed: 0 });
}

impl OverheadOf<Rbsp> {
    pub const OVERHEAD: Option<Overhead> = Some(Overhead { one_in: 2, fixed: 0 });
}

impl<F: IntoFilter, const CARRY: usize> Default for Filtering<F, CARRY> {
    #[inline]
    fn default() -> Self {
        Self(None)
    }
}

struct Running<F, const CARRY: usize> {
    stage: Stage<F>,
    inner: Inner<CARRY>,
    /// What was left of the unit's limit at the start. The filter is charged when it ends, so that two in a
    /// chain meet the limit at the same byte wherever the cuts fall.
    limit: u64,
}

impl<F, const CARRY: usize> Running<F, CARRY> {
    fn with<G>(self, filter: G) -> Running<G, CARRY> {
        let Stage { written, ended, .. } = self.stage;
        Running { stage: Stage { filter, written, ended }, inner: self.inner, limit: self.limit }
    }
}

struct Inner<const CARRY: usize> {
    stream: Stream<u8, CARRY>,
    start: Pos,
    outcome: Step,
}

#[inline]
pub fn filter_is_new<F: IntoFilter, const CARRY: usize>(filtering: &Filtering<F, CARRY>) -> bool {
    filtering.0.is_none()
}

/// Where the filter's input began.
#[inline]
pub fn filter_start<F: IntoFilter, const CARRY: usize>(filtering: &Filtering<F, CARRY>) -> Pos {
    filtering.0.as_ref().map_or(0, |running| running.inner.start)
}

#[inline]
pub fn begin_filter<F: IntoFilter, const CARRY: usize>(
    filtering: &mut Filtering<F, CARRY>,
    input: &Input<'_, '_, u8, impl Mode>,
    filter: impl IntoFilter<Filter = F::Filter>,
) {
    let mut inner = Inner { stream: Stream::new(), start: input.position(), outcome: Err(Stop::Pending) };
    inner.stream.restart_at(inner.start);
    let limit = input.session.budget.filtered_left.get();
    filtering.0 = Some(Running { stage: Stage::new(filter.into_filter()), inner, limit });
}

/// What the grammar says of a filter's output.
#[derive(Clone, Copy)]
pub struct OutputRules {
    /// What the body leaves of it is no error.
    pub is_lenient: bool,
    pub carry: CarryBound,
}

type Body<'a, 'i, M> = dyn FnMut(&mut Input<'_, 'i, u8, <M as Mode>::Pushed>) -> Step + 'a;

impl<'i, M: Mode> Input<'_, 'i, u8, M> {
    /// Runs `body` on the filter's output until the filter ends.
    #[inline]
    pub fn filter<F: IntoFilter, const CARRY: usize>(
        &mut self,
        state: &mut Filtering<F, CARRY>,
        scope: Scope,
        rules: OutputRules,
        mut body: impl FnMut(&mut Input<'_, 'i, u8, M::Pushed>) -> Step,
    ) -> Step {
        let Some(running) = &mut state.0 else { return Err(self.broken_state()) };
        let outcome = self.pump(running, rules, scope, &mut body);
        let Running { stage, inner, .. } = running;
        let end = self.position().saturating_sub(narrow(stage.filter.read_ahead() as u64)).max(inner.start);
        self.pin(outcome, end);
        self.pin_refusable(outcome, inner.start, scope);
        self.raise_floor();
        if outcome != Err(Stop::Pending) {
            // How far the filter ran ahead of a failure depends on the cuts.
            let used = if inner.outcome == Err(Stop::Fail) {
                widen(inner.stream.position().saturating_sub(inner.start))
            } else {
                stage.written
            };
            self.session.budget.filtered_left.spend(used);
        }
        if matches!(outcome, Ok(()) | Err(Stop::Finish)) {
            self.restore(end, self.bounds);
        }
        outcome
    }

    /// The same for a filter that is lent anew for each run. The state holds `()` in its place.
    #[inline]
    pub fn lent_filter<F: Filter, const CARRY: usize>(
        &mut self,
        state: &mut Filtering<(), CARRY>,
        filter: &mut F,
        scope: Scope,
        rules: OutputRules,
        body: impl FnMut(&mut Input<'_, 'i, u8, M::Pushed>) -> Step,
    ) -> Step {
        let mut lent = Filtering::<Lent<'_, F>, CARRY>(state.0.take().map(|running| running.with(Lent(filter))));
        let outcome = self.filter(&mut lent, scope, rules, body);
        state.0 = lent.0.map(|running| running.with(()));
        outcome
    }

    fn pump<F: Filter, const CARRY: usize>(
        &mut self,
        running: &mut Running<F, CARRY>,
        rules: OutputRules,
        scope: Scope,
        body: &mut Body<'_, 'i, M>,
    ) -> Step {
        let Running { stage, inner, limit } = running;
        let mut last = false;
        while !stage.ended {
            // A filter reads ahead of what it has written. Fed single bytes, it stops at the one that shows a failure.
            let offered = if scope.goes_on_from_cursor() { self.rest.len().min(1) } else { self.rest.len() };
            let mut raw = self.rest.get(..offered).unwrap_or_default();
            let result = stage.run(&mut raw, last, *limit, &mut |bytes| {
                self.offer(inner, bytes, Boundary::More, rules, body).map_err(|_| Error::new(ErrorKind::Stopped, 0, ""))
            });
            self.advance(offered.saturating_sub(raw.len()));
            match result {
                Err(_) if inner.outcome == Err(Stop::Fail) => return inner.outcome,
                Err(error) => {
                    let offset = self.offset(inner.start).saturating_add(error.offset());
                    return Err(self.raise(error.at(offset)));
                }
                Ok(()) if !stage.ended && !self.rest.is_empty() => {}
                Ok(()) if stage.ended || self.at_end()? => last = true,
                Ok(()) => return Err(self.need_more(Text::new("more input for the filter"))),
            }
        }
        self.offer(inner, &[], Boundary::End, rules, body)?;
        inner.outcome
    }

    /// Gives the body a piece of the output. Only a failure is an `Err`.
    fn offer<const CARRY: usize>(
        &mut self,
        inner: &mut Inner<CARRY>,
        mut bytes: &[u8],
        last: Boundary,
        rules: OutputRules,
        body: &mut Body<'_, 'i, M>,
    ) -> Step {
        if inner.outcome == Err(Stop::Pending) && narrow(bytes.len() as u64) >= Pos::MAX - inner.stream.fed {
            inner.outcome = Err(self.fail_at(ErrorKind::Limit, inner.stream.fed, TOO_FAR));
        }
        if inner.outcome == Err(Stop::Pending) {
            self.enter(Frame::Elsewhere);
            let limit = self.session.budget.carried_bytes();
            let fixed_size = rules.carry.fixed_size(self.session.budget.parser_carry).filter(|size| *size < limit);
            let outcome = inner.stream.feed(&mut bytes, last, fixed_size.unwrap_or(limit), |mut view, position| {
                if fixed_size.is_some() && view.boundary == Boundary::Limit {
                    view.boundary = Boundary::Full;
                }
                let mut input = Input::new(view, position, self.session.reborrow());
                // The unit around the filter may be settling a `#[switch(any)]` inside it.
                input.choices = self.choices;
                input.retreat.commit = self.retreat.commit;
                let outcome = body(&mut input);
                self.choices = input.choices;
                self.retreat.commit = input.retreat.commit;
                RunResult { outcome, position: input.position(), keep: input.keep }
            });
            inner.outcome = self.leave(outcome, Value::None);
        }
        if inner.outcome.is_ok() && !rules.is_lenient && (!bytes.is_empty() || inner.stream.carry.len() > 0) {
            inner.outcome = Err(self.fail_at(
                ErrorKind::Trailing,
                inner.stream.position(),
                Text::new("the field to use all of it"),
            ));
        }
        if inner.outcome != Err(Stop::Fail) {
            return Ok(());
        }
        // An offset into the output would mislead, so the failure takes the stream's, and the other goes in its words.
        let start = self.offset(inner.start);
        let error = self.take_error();
        Err(self.raise(error.filtered_from(start)))
    }
}
