//! Reading at another offset, from other bytes, or behind a filter.

use super::frame::Frame;
use super::input::{Input, Remaining};
use super::layer::Inner;
use super::value::Value;
use super::{Kind, Machine, Parsed, Stop, fail};
use crate::batch::Build;
use crate::model::{Amount, Anchor, Filter};

/// How far a field can go back in a filter's output on whole input, when there is no heap.
pub const FILTER_CARRY: usize = 32;

impl Machine {
    pub(super) fn seek(&mut self, frame: &Frame, anchor: Anchor, amount: Amount) -> Parsed<()> {
        let (distance, from) = (self.amount(frame, amount)?, self.position);
        let target = match anchor {
            Anchor::Span(index) => {
                Some(frame.values[index].span().start + distance).filter(|at| *at <= self.input.window)
            }
            Anchor::Unit => Some(frame.start + distance),
            Anchor::Origin => Some(self.input.origin.unwrap_or_default().start + distance),
            Anchor::End => self.far_end().checked_sub(distance).filter(|target| *target >= frame.start),
        };
        let is_inside =
            |target: &usize| *target == self.input.base || *target > self.input.base && self.look(target - 1).is_some();
        let Some(target) = target.filter(is_inside) else { return fail(Kind::Offset, from) };
        if target > self.input.cap {
            self.leave_open();
        }
        self.position = target;
        Ok(())
    }

    /// The end of the window. Unless a size says where that is, it takes all the input up to it to know.
    fn far_end(&mut self) -> usize {
        if self.input.is_exact {
            // A frame that is cut short has no end.
            if self.input.window == usize::MAX {
                self.leave_open();
            }
            return self.input.window;
        }
        let end = self.input.end();
        self.look(end.min(self.input.window.saturating_sub(1)).max(self.input.base));
        end
    }

    /// `#[parse_at]` is bound by no `#[max_size]`, and from an origin it sees all that the origin does.
    pub(super) fn visit<'g>(
        &mut self,
        frame: &mut Frame<'g>,
        anchor: Anchor,
        amount: Amount,
        inner: Inner<'_, 'g>,
    ) -> Parsed<Value> {
        let (start, origin) = (self.position, self.input.origin.unwrap_or_default());
        let span = if let Anchor::Span(index) = anchor { frame.values[index].span() } else { 0..0 };
        // A span that has stayed blank lies at the start of the stream.
        if matches!(anchor, Anchor::Span(_)) && span.end == 0 {
            self.leave_open();
        }
        let value = self.within(
            |input| match anchor {
                Anchor::Span(_) => {
                    (input.window, input.is_exact, input.cap) = (span.end.max(input.base), true, usize::MAX);
                    input.remaining = Remaining::Unclear;
                }
                Anchor::Origin => {
                    input.remaining = Remaining::Unclear;
                    (input.window, input.is_exact, input.cap) = (origin.window, origin.is_exact, origin.cap);
                }
                _ => input.cap = usize::MAX,
            },
            |machine| machine.seek(frame, anchor, amount).and_then(|()| inner(machine, frame)),
        );
        self.position = start;
        value
    }

    pub(super) fn parse_from<'g>(
        &mut self,
        frame: &mut Frame<'g>,
        index: usize,
        inner: Inner<'_, 'g>,
    ) -> Parsed<Value> {
        let bytes = match &frame.values[index] {
            Value::Bytes(bytes) => bytes.clone(),
            Value::Text(text) => text.clone().into(),
            _ => unreachable!("the generator parses only from bytes and text"),
        };
        frame.is_away = true;
        let value = self.elsewhere(&bytes, 0, |machine| inner(machine, frame));
        frame.is_away = false;
        value
    }

    pub(super) fn filter<'g>(
        &mut self,
        frame: &mut Frame<'g>,
        filter: Filter,
        eod: bool,
        inner: Inner<'_, 'g>,
    ) -> Parsed<Value> {
        let (start, mut output) = (self.position, Vec::new());
        let mut feed = || {
            while !self.at_end()? {
                match (filter, self.byte()?) {
                    (Filter::Flip, byte) => output.push(byte ^ 1),
                    (Filter::Lent, byte) => output.push(byte ^ frame.param & 1),
                    (Filter::UpToDollar, b'$') => break,
                    (Filter::UpToDollar | Filter::Stuffing(_), byte) => output.push(byte),
                }
            }
            Ok(())
        };
        // The field runs on the output so far, and may fail before the filter's input does.
        feed().inspect_err(|_: &Stop| self.leave_open())?;
        frame.param = frame.param.wrapping_add(u8::from(filter == Filter::Lent));
        if let Filter::Stuffing(stuffing) = filter {
            let Some(decoded) = stuffing.decode(&output) else {
                self.leave_open();
                return fail(Kind::Conversion, start);
            };
            output = decoded;
        }
        if self.build == Build::Lean && output.len() > FILTER_CARRY {
            self.leave_open();
        }
        let end = std::mem::replace(&mut self.position, start);
        let value = self.elsewhere(&output, start, |machine| {
            let value = inner(machine, frame)?;
            if eod || machine.at_end()? { Ok(value) } else { fail(Kind::Trailing, start) }
        })?;
        self.position = end;
        Ok(value)
    }

    /// Parses other bytes, whose offsets count from `base`. An error in them is reported here.
    fn elsewhere(
        &mut self,
        bytes: &[u8],
        base: usize,
        inner: impl FnOnce(&mut Self) -> Parsed<Value>,
    ) -> Parsed<Value> {
        let start = std::mem::replace(&mut self.position, base);
        let mut result = self.within(|input| *input = Input::new(bytes, base, false, input.little), inner);
        if let Err(Stop::Failed(failure)) = &mut result {
            (failure.offset, failure.is_searched) = (start, false);
            failure.is_elsewhere = true;
        }
        self.position = start;
        result
    }
}
