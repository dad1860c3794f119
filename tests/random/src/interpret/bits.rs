//! Bit streams, and integers with a width or code of their own.

use super::frame::Frame;
use super::value::{Value, sign_extended};
use super::{Kind, Machine, Parsed, fail};
use crate::forms::Code;
use crate::model::{Amount, Number, Unit};

/// The outermost bit stream under way.
#[derive(Clone, Copy)]
pub struct Stream {
    pub start: usize,
    pub is_lsb0: bool,
}

impl Machine {
    /// Runs `inside` on bits or on bytes, whichever the unit reads.
    pub(super) fn in_mode_of(&mut self, unit: &Unit, inside: impl FnOnce(&mut Self) -> Parsed<Value>) -> Parsed<Value> {
        if unit.is_stream == self.stream.is_some() {
            return inside(self);
        }
        self.require_byte()?;
        let own = unit.is_stream.then_some(Stream { start: self.position, is_lsb0: unit.flips_bits });
        let outer = std::mem::replace(&mut self.stream, own);
        let result = inside(self);
        if result.is_err() && self.bit > 0 {
            // Whether a byte that is partly read has been passed is left open.
            self.last_value = 0..0;
        }
        self.leave_byte();
        self.stream = outer;
        result
    }

    pub(super) fn require_byte(&self) -> Parsed<()> {
        if self.bit == 0 { Ok(()) } else { fail(Kind::Offset, self.position) }
    }

    pub(super) fn leave_byte(&mut self) {
        self.position += usize::from(std::mem::take(&mut self.bit) > 0);
    }

    pub(super) fn bit_position(&self) -> usize {
        self.position * 8 + self.bit
    }

    /// Whether the window has so many more bits.
    pub(super) fn has_bits(&mut self, count: usize) -> Parsed<bool> {
        match self.look((self.bit_position() + count - 1) / 8) {
            None if self.input.is_cut() && self.bit_position() + count <= self.input.window * 8 => {
                fail(Kind::Truncated, self.input.end())
            }
            last => Ok(last.is_some()),
        }
    }

    fn is_lsb0(&self) -> bool {
        self.stream.is_some_and(|stream| stream.is_lsb0)
    }

    fn next_bit(&mut self) -> Parsed<u128> {
        let shift = if self.is_lsb0() { self.bit } else { 7 - self.bit };
        let bit = self.byte()? >> shift & 1;
        self.bit = (self.bit + 1) % 8;
        self.position -= usize::from(self.bit > 0);
        Ok(bit.into())
    }

    pub(super) fn skip_bits(&mut self, count: usize) -> Parsed<()> {
        // Whether that is refused where it starts, as a skip of bytes is, is left open.
        if (self.bit_position() + count).div_ceil(8) > self.input.window.min(self.input.cap) {
            self.leave_open();
        }
        (0..count).try_for_each(|_| self.next_bit().map(drop))
    }

    fn take_bits(&mut self, count: usize) -> Parsed<u128> {
        let is_lsb0 = self.is_lsb0();
        (0..count).try_fold(0, |bits, index| {
            let bit = self.next_bit()?;
            Ok(if is_lsb0 { bits | bit << index } else { bits << 1 | bit })
        })
    }

    fn width(&self, frame: &Frame, amount: Amount, most: usize) -> Parsed<usize> {
        let width = self.amount(frame, amount)?;
        if width > most { fail(Kind::Length, self.position) } else { Ok(width) }
    }

    /// The bits of a number, sign-extended if it is signed.
    pub(super) fn coded(&mut self, frame: &Frame, number: Number, code: Code) -> Parsed<u128> {
        let own = if number == Number::Bool { 1 } else { number.width() * 8 };
        let (bits, width) = match code {
            Code::Golomb => return self.golomb(number),
            Code::Own => (self.take_bits(own)?, own),
            Code::Bits(amount) => {
                let width = self.width(frame, amount, own)?;
                (self.take_bits(width)?, width)
            }
            Code::Bytes(amount) => {
                let width = self.width(frame, amount, number.width())?;
                (self.bits(Number::Unsigned(width))?, width * 8)
            }
        };
        Ok(match (number, u32::try_from(width)) {
            (Number::Signed(_), Ok(width @ 1..)) => sign_extended(bits, width).cast_unsigned(),
            _ => bits,
        })
    }

    fn golomb(&mut self, number: Number) -> Parsed<u128> {
        let start = self.position;
        let width = number.width() * 8;
        let mut zeros = 0;
        while self.next_bit()? == 0 {
            zeros += 1;
            if zeros > width {
                return fail(Kind::Conversion, start);
            }
        }
        let code = ((1 << zeros) - 1 + self.take_bits(zeros)?).cast_signed();
        let (value, least) = match number {
            Number::Signed(_) => (if code % 2 == 1 { (code + 1) / 2 } else { -code / 2 }, -(1 << (width - 1))),
            _ => (code, 0),
        };
        if (least..least + (1 << width)).contains(&value) {
            Ok(value.cast_unsigned())
        } else {
            fail(Kind::Conversion, start)
        }
    }
}
