//! Summing a range of a unit's input while the resumable machine passes over it.

#![allow(missing_docs, clippy::missing_errors_doc, reason = "hidden from users")]

use super::field::Register;
use super::glue::{Running, SumField, Summing};
use crate::config::ERROR_PATHS;
use crate::engine::{Input, Mark, Mode, Pos, Scope, Step, Stop, Text};
use crate::error::{Fact, Shortfall};
use crate::{ByteOrder, Error, ErrorKind};

/// The sum so far, for a field of type `F`.
pub type Range<F> = Summed<<F as SumField>::Register>;

pub struct Summed<R> {
    sum: Running<R>,
    /// How far the sum has come, while the range is open.
    seen: Mark,
    /// The bytes from there on are those of the field itself, and count as zeros.
    is_in_field: bool,
}

saved!(Summed<R> as "Range" { sum, seen, is_in_field });

impl<R: Register> Default for Summed<R> {
    #[inline]
    fn default() -> Self {
        Self { sum: Running::BLANK, seen: Mark::default(), is_in_field: false }
    }
}

/// A sum that has been read, and whose range has yet to end.
#[derive(Default)]
pub struct Received<F> {
    value: Option<F>,
    start: Mark,
    order: Option<ByteOrder>,
}
saved!(Received<F> as "Received" { value, start, order });

impl<R: Register> Summed<R> {
    #[inline]
    pub fn begin<S: Summing<Field: SumField<Register = R>>>(&mut self, position: Pos) {
        *self = Self { sum: S::start(), ..Self::default() };
        self.seen.set(position);
    }

    /// Adds bytes that are not in the input, at the range's start or end.
    #[inline]
    pub fn add<S: Summing<Field: SumField<Register = R>>>(&mut self, bytes: &[u8]) {
        S::update(&mut self.sum, bytes);
    }

    #[inline]
    pub fn prepend<S: Summing<Field: SumField<Register = R>>>(&mut self, bytes: &[u8]) {
        S::prepend(&mut self.sum, bytes);
    }

    #[inline]
    fn catch_up<S: Summing<Field: SumField<Register = R>>, M: Mode>(&mut self, input: &Input<'_, '_, u8, M>, to: Pos) {
        let Some(from) = self.seen.get().filter(|from| *from < to) else { return };
        let bytes = input.real_between(from.max(input.view.base), self.seen.set(to));
        if self.is_in_field { S::zeros(&mut self.sum, bytes.len()) } else { S::update(&mut self.sum, bytes) }
    }

    #[inline]
    pub fn enter_field<S: Summing<Field: SumField<Register = R>>, M: Mode>(&mut self, input: &Input<'_, '_, u8, M>) {
        self.catch_up::<S, M>(input, input.position());
        self.is_in_field = true;
    }

    #[inline]
    pub fn leave_field<S: Summing<Field: SumField<Register = R>>, M: Mode>(&mut self, input: &Input<'_, '_, u8, M>) {
        self.catch_up::<S, M>(input, input.position());
        self.is_in_field = false;
    }

    #[inline]
    pub fn end<S: Summing<Field: SumField<Register = R>>, M: Mode>(&mut self, input: &Input<'_, '_, u8, M>) {
        self.catch_up::<S, M>(input, input.position());
        self.seen = Mark::default();
    }

    /// Adds what nothing can give back any more, before the view is lost.
    #[inline]
    pub fn suspend<S: Summing<Field: SumField<Register = R>>, M: Mode>(
        &mut self,
        input: &mut Input<'_, '_, u8, M>,
        outcome: Step,
    ) {
        if !M::WHOLE && outcome == Err(Stop::Pending) {
            self.catch_up::<S, M>(input, input.position().min(input.keep));
            if let Some(seen) = self.seen.get() {
                input.pin(outcome, seen);
            }
        }
    }

    /// Fails at `start` unless `value` is the sum.
    #[inline]
    pub fn verify<S: Summing<Field: SumField<Register = R>>, M: Mode>(
        &self,
        input: &mut Input<'_, '_, u8, M>,
        value: S::Field,
        start: Pos,
        order: ByteOrder,
    ) -> Step {
        if S::verify(self.sum, &value, order) {
            return Ok(());
        }
        if !ERROR_PATHS {
            return Err(input.fail_at(ErrorKind::Checksum, start, Text::NONE));
        }
        let numbers = [value, S::value(self.sum, order)].map(|sum| sum.to_register().cast::<u128>());
        Err(input.raise(wrong_sum(input.offset(start), numbers)))
    }
}

#[cold]
#[inline(never)]
fn wrong_sum(offset: u64, [found, computed]: [u128; 2]) -> Error {
    let error = Error::new(ErrorKind::Checksum, offset, "");
    match (u64::try_from(found), u32::try_from(computed)) {
        (Ok(claimed), Ok(actual)) => error.knowing(Fact::Size { shortfall: Shortfall::Sum, claimed, actual }),
        _ => error,
    }
}

impl<F: SumField> Received<F> {
    #[inline]
    pub fn keep(&mut self, value: F, start: Pos, order: ByteOrder) {
        self.value = Some(value);
        self.start.set(start);
        self.order = Some(order);
    }

    /// Keeps the input from the field on, where recovery would go on if the sum were wrong.
    #[inline]
    pub fn suspend<M: Mode>(&self, input: &mut Input<'_, '_, u8, M>, outcome: Step, scope: Scope) {
        if let (Some(start), Some(_), Err(_)) = (self.start.get(), &self.value, outcome) {
            input.pin_refusable(outcome, start, scope);
        }
    }

    #[inline]
    pub fn verify<S: Summing<Field = F>, M: Mode>(
        &mut self,
        range: &Range<F>,
        input: &mut Input<'_, '_, u8, M>,
    ) -> Step {
        let (Some(value), Some(start), Some(order)) = (self.value.take(), self.start.get(), self.order) else {
            return Ok(());
        };
        input.raise_floor();
        range.verify::<S, M>(input, value, start, order)
    }
}
