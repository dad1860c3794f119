//! `#[checksum]`.
//!
//! A pass that sees every byte sums them as they go by. Where the field comes before the range's end, or the pass
//! leaves bytes out, a *probe* runs the unit beforehand and leaves the value behind. In a `Buffer` the bytes are summed
//! where they lie, at each end of the range and of the field.

use core::cell::Cell;

use super::output::Output;
use super::pass::{Producing, Step};
use super::review::Watching;
use super::stream::{Nowhere, Stream, Target, Track};
use crate::ByteOrder;
use crate::checksum::field::Register;
use crate::checksum::glue::{State, SumField, Summing};
use crate::config::ENCODES_IN_PLACE;
use crate::engine::Scope;

/// The body of a unit with checksums, which a probe runs too. `S` has a `Sum` for each.
pub trait EmitSummed<C, A, S> {
    fn emit_summed<O: Output>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
        state: (&S, super::bits::BitStream),
    ) -> Step;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Idle,
    InRange,
    /// The bytes count as zeros.
    InField,
    Ended,
}

pub struct Sum<S: Summing> {
    running: Cell<State<S::Field>>,
    phase: Cell<Phase>,
    /// That of the field.
    order: Cell<ByteOrder>,
    value: Cell<S::Field>,
    /// How many bytes of a `Buffer` it has been shown, if it is not shown them as they go by.
    seen: Cell<Option<usize>>,
}

impl<S: Summing> Sum<S> {
    #[inline(always)]
    #[allow(clippy::new_without_default, reason = "only generated code makes one")]
    pub fn new() -> Self {
        Self {
            running: Cell::new(State::<S::Field>::BLANK),
            phase: Cell::new(Phase::Idle),
            order: Cell::new(ByteOrder::Big),
            value: Cell::new(SumField::from_register(Register::ZERO, S::BITS)),
            seen: Cell::new(None),
        }
    }

    #[inline(always)]
    fn change(&self, change: impl FnOnce(&mut State<S::Field>)) {
        let mut running = self.running.get();
        change(&mut running);
        self.running.set(running);
    }

    #[inline(always)]
    fn show(&self, bytes: &[u8]) {
        match self.phase.get() {
            Phase::InRange => self.add(bytes),
            Phase::InField => self.change(|running| S::zeros(running, bytes.len())),
            Phase::Idle | Phase::Ended => {}
        }
    }

    /// It must come before each change of phase.
    #[inline(always)]
    pub fn catch_up(&self, output: &mut impl Output) {
        if ENCODES_IN_PLACE
            && let (Some(mut seen), Some(Watching { buffer: Some(buffer), .. })) = (self.seen.get(), output.watching())
        {
            self.show(buffer.unseen(&mut seen));
            self.seen.set(Some(seen));
        }
    }

    #[inline(always)]
    pub fn begin(&self) {
        self.running.set(S::start());
        self.phase.set(Phase::InRange);
    }

    #[inline(always)]
    pub fn add(&self, bytes: &[u8]) {
        self.change(|running| S::update(running, bytes));
    }

    #[inline(always)]
    pub fn prepend(&self, bytes: &[u8]) {
        self.change(|running| S::prepend(running, bytes));
    }

    #[inline(always)]
    pub fn enter_field(&self) {
        self.phase.set(Phase::InField);
    }

    #[inline(always)]
    pub fn leave_field(&self) {
        self.phase.set(Phase::InRange);
    }

    /// Ends a range that the field follows.
    #[inline(always)]
    pub fn end(&self) {
        self.phase.set(Phase::Ended);
    }

    /// Ends a range after the field has been written with the value from a probe.
    #[inline]
    pub fn end_after_field(&self, output: &mut impl Output) -> Step {
        self.phase.set(Phase::Idle);
        let value = S::value(self.running.get(), self.order.get());
        output.require(self.value.replace(value) == value, output.position(), "the checksum depends on itself")
    }

    /// What the field is to hold.
    #[inline(always)]
    pub fn field(&self, order: ByteOrder) -> S::Field {
        self.order.set(order);
        if self.phase.get() == Phase::Ended {
            self.value.set(S::value(self.running.get(), order));
        }
        self.value.get()
    }

    /// What the field has been given.
    #[inline(always)]
    pub fn written(&self) -> S::Field {
        self.value.get()
    }

    /// The value in another form, if it has one and `unless` reserves this.
    #[inline(always)]
    pub fn avoiding(value: S::Field, reserved: S::Field) -> S::Field {
        S::synonym(value).filter(|_| value == reserved).unwrap_or(value)
    }

    /// Gets the value from an earlier run of a resumed pass, or else from `probe`, which gives its cost.
    #[inline]
    pub fn foresee(&self, output: &mut impl Output, probe: &mut impl FnMut() -> usize) {
        if output.memo().is_none() || size_of::<S::Field>() > size_of::<u128>() {
            probe();
            return;
        }
        let mut number = 0;
        for shift in (0..8 * size_of::<S::Field>() as u32).step_by(usize::BITS as usize) {
            let word = output.recall(|| {
                let cost = probe();
                Some((self.value.get().to_register().number().wrapping_shr(shift) as usize, cost))
            });
            number |= (word.unwrap_or(0) as u128).wrapping_shl(shift);
        }
        self.value.set(SumField::from_register(Register::from_number(number), S::BITS));
    }
}

/// Runs a unit from `track` so many times, since one sum may cover another. It gives the number of its bytes.
#[inline]
pub fn probe(track: Track, rounds: usize, body: impl Fn(&mut Stream<Nowhere, Producing>) -> Step) -> usize {
    let mut len = 0;
    for _ in 0..rounds {
        let mut stream = Stream { drain: Nowhere, track, review: () };
        // A failure is left to the pass that checks.
        let _ = body(&mut stream);
        len = stream.position().wrapping_sub(track.position);
    }
    len
}

/// An output whose bytes go into a sum too.
pub struct Summed<'a, O, S: Summing>(&'a mut O, &'a Sum<S>);

impl<'a, O: Output, S: Summing> Summed<'a, O, S> {
    /// It must come before the range begins.
    #[inline(always)]
    pub fn new(output: &'a mut O, sum: &'a Sum<S>) -> Self {
        sum.seen.set(O::IS_BUFFER.then_some(0));
        Self(output, sum)
    }

    #[cfg_attr(fast, inline(always))]
    fn put_summed(&mut self, bytes: &[u8]) -> Step {
        if self.sees_all() {
            self.1.show(bytes);
        }
        self.0.put(bytes)
    }
}

impl<O: Output, S: Summing> Target for Summed<'_, O, S> {
    forward!();

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Step {
        if O::IS_BUFFER { self.0.put(bytes) } else { self.put_summed(bytes) }
    }

    #[inline]
    fn put_zeros(&mut self, count: usize) -> Step {
        self.0.put_zeros(count)?;
        if !O::IS_BUFFER && self.sees_all() && matches!(self.1.phase.get(), Phase::InRange | Phase::InField) {
            self.1.change(|running| S::zeros(running, count));
        }
        Ok(())
    }
}

wrapper!([S: Summing] Summed<'_, O, S>, is_buffer = O::IS_BUFFER);
