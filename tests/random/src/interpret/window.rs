//! Sizes, frames, and the room that `#[eod]` leaves for later fields.

use super::frame::{Frame, Window};
use super::input::{Input, Remaining};
use super::layer::Inner;
use super::value::Value;
use super::{Kind, Machine, Parsed, Stop, fail};
use crate::forms::Fit;
use crate::model::Length;
use crate::token::Token;

impl Input {
    /// Makes the input end here. Unlike the end of a window, a parser cannot know that beforehand.
    fn end_at(&mut self, end: usize) {
        self.bytes = self.slice(self.base, end).into();
        self.window = usize::MAX;
        self.is_exact = false;
    }
}

impl Machine {
    /// Where so many bytes end. A claim that cannot fit is refused before any of it is read.
    fn claim(&self, size: usize) -> Parsed<usize> {
        match self.position + size {
            end if end > self.input.cap && self.input.cap < self.input.window => fail(Kind::TooLong, self.position),
            end if end > self.input.window => {
                // It would take zeros, as in `window`, even if this failure is then given back.
                if self.input.extends {
                    self.leave_open();
                }
                fail(Kind::Truncated, self.position)
            }
            end => Ok(end),
        }
    }

    pub(super) fn pad(&mut self, size: usize) -> Parsed<()> {
        self.claim(size).and_then(|_| self.bytes(size)).map(drop)
    }

    pub(super) fn window<'g>(
        &mut self,
        frame: &mut Frame<'g>,
        (length, fit): (&Length, Fit),
        eod: bool,
        inner: Inner<'_, 'g>,
    ) -> Parsed<Value> {
        self.require_byte()?;
        let start = self.position;
        let mut size = self.length(frame, length)?;
        if fit == Fit::Inclusive {
            let Some(rest) = size.checked_sub(self.position - start) else { return fail(Kind::Length, self.position) };
            size = rest;
        }
        frame.window = Window::Until(self.position + size);
        let end = if eod { self.position + size } else { self.claim(size)? };
        let value = self.within(
            |input| {
                input.remaining = if end > input.window { Remaining::Unclear } else { Remaining::Until(end) };
                input.window = input.window.min(end);
                input.is_exact |= !eod;
                input.extends = fit == Fit::ZeroExtended;
            },
            |machine| {
                let value = inner(machine, frame);
                // Past the end there are no offsets, for an error or for a hook.
                let is_plain = value.is_ok() && frame.variant().fields[frame.field].core.is_plain();
                if fit == Fit::ZeroExtended && !is_plain && (value.is_err() || machine.horizon >= end) {
                    machine.leave_open();
                }
                let value = value?;
                machine.leave_byte();
                if eod || !matches!(fit, Fit::Exact | Fit::Inclusive) {
                    machine.skip_rest()?;
                } else if machine.position < end {
                    return fail(Kind::Trailing, machine.position);
                }
                Ok(value)
            },
        )?;
        frame.window = Window::Passed;
        Ok(value)
    }

    /// Where the next delimiter starts, and its length; or else the end of the window.
    pub(super) fn find(&mut self, delimiter: &Token) -> (usize, Option<usize>) {
        let mut at = self.position;
        loop {
            let len = delimiter.attempt(false, |index| self.look(at + index)).len;
            if len.is_some() || self.look(at).is_none() {
                return (at, len);
            }
            at += 1;
        }
    }

    pub(super) fn skip_delimiters(&mut self, delimiter: &Token) -> Parsed<()> {
        while let Some(len) = self.comes(delimiter, false) {
            self.expected.has_noise = true;
            self.bytes(len)?;
        }
        Ok(())
    }

    pub(super) fn framed<'g>(
        &mut self,
        frame: &mut Frame<'g>,
        delimiter: &Token,
        eod: bool,
        inner: Inner<'_, 'g>,
    ) -> Parsed<Value> {
        let (end, len) = self.find(delimiter);
        let is_cut = len.is_none() && (!eod || self.input.is_cut());
        // Whether the start of a delimiter is part of a frame that is cut short is left open.
        let mut tails = (self.position..end).map(|start| self.input.slice(start, end));
        if is_cut && tails.any(|tail| delimiter.attempt(false, |index| tail.get(index).copied()).met_end) {
            self.leave_open();
        }
        frame.window = Window::Until(end + len.unwrap_or(is_cut.into()));
        let value = self.within(
            |input| {
                input.end_at(end);
                input.is_exact = is_cut;
                input.remaining = Remaining::Unknown;
                input.extends = false;
            },
            |machine| {
                let value = inner(machine, frame)?;
                if eod {
                    machine.skip_rest()?;
                }
                if machine.at_end()? { Ok(value) } else { fail(Kind::Trailing, machine.position) }
            },
        );
        // So is whether an earlier error stands in place of the `Truncated`.
        if is_cut && matches!(&value, Err(Stop::Failed(failure)) if failure.kind != Kind::Truncated) {
            self.leave_open();
        }
        let value = value?;
        self.bytes(len.unwrap_or(0))?;
        frame.window = Window::Passed;
        Ok(value)
    }

    /// Parses all of the window but its last `len` bytes.
    pub(super) fn before_trailer<'g>(
        &mut self,
        frame: &mut Frame<'g>,
        len: usize,
        inner: Inner<'_, 'g>,
    ) -> Parsed<Value> {
        let end = self.input.end();
        self.look(end.min(self.input.window.saturating_sub(1)).max(self.position));
        // The kind of the error is given, but not the field that has it.
        if self.input.is_cut() || end < self.position + len || end > self.input.cap {
            self.leave_open();
        }
        let end = end.saturating_sub(len).max(self.position);
        self.within(
            |input| {
                input.end_at(end);
                if input.remaining != Remaining::Unknown {
                    input.remaining = Remaining::Unclear;
                }
            },
            |machine| {
                let value = inner(machine, frame)?;
                machine.skip_rest().map(|()| value)
            },
        )
    }
}
