//! What the expressions and hooks of one unit see.

use std::ops::Range;

use super::input::Remaining;
use super::sum::Sent;
use super::value::Value;
use super::{Failure, Kind, Machine, Parsed, Stop, fail, under};
use crate::model::{Amount, Atom, Condition, Effect, Hook, Length, Number, Order, Unit, Variant};
use crate::starts::{Scope, Starts};

pub struct Frame<'g> {
    pub unit: &'g Unit,
    pub start: usize,
    /// How many bits of that byte come before it.
    pub start_bit: usize,
    /// The indices of the variant and the field under way.
    pub variant: usize,
    pub field: usize,
    pub values: Vec<Value>,
    pub param: u8,
    /// The tag or selector.
    pub binding: u8,
    /// The integer of a bitfield.
    pub word: u128,
    /// The bytes that other bit fields are being taken from.
    pub group: Vec<u8>,
    pub bits_left: u32,
    pub window: Window,
    pub is_in_each: bool,

    /// The bytes of each field so far, as a tap on it would get them.
    pub extents: Vec<Range<usize>>,
    pub sent: Sent,
    /// The machine's counts when the unit started.
    pub seeks: usize,
    pub commits: usize,

    /// The failure that the field under way is searched for after.
    pub(super) lost: Option<Failure>,
    /// The field under way reads the bytes of a `#[parse_from]`, in which this unit starts at 0.
    pub is_away: bool,
}

/// How far the field under way has got with its `#[size]`.
#[derive(Clone, Copy)]
pub enum Window {
    Ahead,
    Until(usize),
    Passed,
}

impl<'g> Frame<'g> {
    pub fn variant(&self) -> &'g Variant {
        &self.unit.variants[self.variant]
    }

    /// Hands bytes to the `#[var]` field that collects them.
    pub fn collect(&mut self, index: usize, piece: &[u8]) {
        match &mut self.values[index] {
            Value::Bytes(bytes) | Value::Sink(bytes) => bytes.extend(piece),
            _ => unreachable!("only these collect bytes"),
        }
    }
}

fn low_byte(number: i128) -> u8 {
    number.to_le_bytes()[0]
}

impl Machine {
    pub(super) fn scope<'g>(&self, frame: &Frame<'g>) -> Scope<'g> {
        Scope { unit: frame.unit, order: Some(self.input.little) }
    }

    /// What comes after the content of the field under way.
    pub(super) fn follow(&self, frame: &Frame) -> Starts {
        // Inside an `#[each]`, only what has a window asks.
        if frame.is_in_each { Starts::empty() } else { self.scope(frame).follow(frame.variant(), frame.field) }
    }

    pub(super) fn atom(&self, frame: &Frame, atom: Atom) -> u8 {
        match atom {
            Atom::Constant(value) => value,
            Atom::Field(index) => low_byte(frame.values[index].integer()),
            Atom::Digest(index) => frame.values[index].digest(),
            Atom::Param | Atom::Shared => frame.param,
            Atom::Binding => frame.binding,
            Atom::Context => self.context,
            Atom::Offset => self.offset(frame).to_le_bytes()[0],
            Atom::OriginOffset => {
                self.input.origin.map_or(1, |origin| self.position.saturating_sub(origin.start).to_le_bytes()[0])
            }
            Atom::Remaining => match self.input.remaining {
                Remaining::Unknown => 1,
                Remaining::Until(end) if self.stream.is_none() => end.saturating_sub(self.position).to_le_bytes()[0],
                _ => {
                    self.leave_open();
                    0
                }
            },
        }
    }

    /// Where the unit starts in the input that is being read.
    fn unit_start(frame: &Frame) -> usize {
        if frame.is_away { 0 } else { frame.start }
    }

    /// It is 0 before the start of the unit.
    fn offset(&self, frame: &Frame) -> usize {
        if frame.unit.is_stream {
            return self.bit_position() - frame.start * 8 - frame.start_bit;
        }
        self.position.saturating_sub(Self::unit_start(frame))
    }

    /// The bytes up to the next position whose distance from the unit's start, on either side, is a multiple.
    pub(super) fn misalignment(&self, frame: &Frame, multiple: usize) -> usize {
        if let Some(stream) = self.stream {
            return (multiple - (self.bit_position() - stream.start * 8) % multiple) % multiple;
        }
        (Self::unit_start(frame) % multiple + multiple - self.position % multiple) % multiple
    }

    pub(super) fn assign(&mut self, frame: &mut Frame, place: Atom, value: u8) {
        match place {
            Atom::Field(index) => frame.values[index] = Value::Integer(value.into()),
            Atom::Shared => frame.param = value,
            Atom::Context => self.context = value,
            _ => unreachable!("this is no place"),
        }
    }

    pub(super) fn holds(&self, frame: &Frame, condition: Condition) -> bool {
        let value = self.atom(frame, condition.atom());
        match condition {
            Condition::Even(_) => value.is_multiple_of(2),
            Condition::Below(_, bound) => value < bound,
            Condition::Not(_, other) => value != other,
        }
    }

    pub(super) fn amount(&self, frame: &Frame, Amount { atom, times, plus }: Amount) -> Parsed<usize> {
        let amount = i32::from(self.atom(frame, atom)) * i32::from(times) + i32::from(plus);
        usize::try_from(amount).or_else(|_| fail(Kind::Length, self.position))
    }

    pub(super) fn length(&mut self, frame: &Frame, length: &Length) -> Parsed<usize> {
        match *length {
            Length::Of(amount) => self.amount(frame, amount),
            Length::Coded(code) => Ok(self.coded(frame, Number::BYTE, code)?.to_le_bytes()[0].into()),
            Length::Halves => match under(self.fixed(1), || ".0".into())?[0] {
                halves if halves.is_multiple_of(2) => Ok((halves / 2).into()),
                _ => fail(Kind::Length, self.position),
            },
            Length::Prefix(number) => {
                u32::try_from(self.bits(number)?).map(|length| length as usize).map_err(|_| Stop::OutOfFuel)
            }
        }
    }

    pub(super) fn is_little(&self, frame: &Frame, order: Order) -> bool {
        match order {
            Order::LittleIf(condition) => self.holds(frame, condition),
            _ => order.is_little() == Some(true),
        }
    }

    /// Runs a hook on a value, and tells whether a repetition goes on.
    pub(super) fn hook(&mut self, frame: &mut Frame, hook: Hook, value: &Value) -> Parsed<bool> {
        let offset = self.offset(frame);
        self.note(format!("#{} at {offset}/{}: {value}", hook.id, self.position));
        match hook.effect {
            Effect::Bump(place) => self.assign(frame, place, self.atom(frame, place).wrapping_add(1)),
            Effect::FailUnless(condition) if !self.holds(frame, condition) => fail(Kind::Rejected, self.position)?,
            Effect::FinishUnless(condition) if !self.holds(frame, condition) => return Err(Stop::Finished),
            Effect::Break => return Ok(value.digest() != 1),
            _ => {}
        }
        Ok(true)
    }
}
