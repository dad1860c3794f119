//! Checksums.

use super::frame::Frame;
use super::value::Value;
use super::{Kind, Machine, Parsed, fail, under};
use crate::forms::{Algorithm, Sum};
use crate::model::{Core, Number};

/// A sum as it was read.
#[derive(Clone, Copy, Default)]
pub struct Sent {
    offset: usize,
    value: u128,
    width: usize,
    little: bool,
}

impl Machine {
    /// Reads the value of a field with a checksum, and checks it if its range has ended.
    pub(super) fn sum(&mut self, frame: &mut Frame, core: &Core, sum: &Sum) -> Parsed<Value> {
        let offset = self.position;
        let read = self.core(frame, core)?;
        let (value, width) = if let Core::Radix(number, _) = core {
            (read.integer().cast_unsigned(), number.width())
        } else {
            let width = std::mem::replace(&mut self.position, offset) - offset;
            (self.bits(Number::Unsigned(width))?, width)
        };
        // A search goes on neither inside an array, nor inside a sum that is checked later.
        if matches!(core, Core::Array(..)) || sum.to.is_some_and(|to| to >= frame.field) {
            self.last_value = 0..0;
        }
        frame.sent = Sent { offset, value, width, little: self.input.little };
        if sum.to.is_none_or(|to| to < frame.field) {
            self.check(frame, frame.field, sum)?;
        }
        Ok(read)
    }

    /// Checks a sum that lies in its own range, if that ends with the field under way.
    pub(super) fn close_range(&mut self, frame: &Frame) -> Parsed<()> {
        let variant = frame.variant();
        for (own, field) in variant.fields[..=frame.field].iter().enumerate() {
            if let Some(sum) = field.sum.as_ref().filter(|sum| sum.to == Some(frame.field)) {
                under(self.check(frame, own, sum), || format!(".{}", variant.field_name(own)))?;
            }
        }
        Ok(())
    }

    fn check(&mut self, frame: &Frame, own: usize, sum: &Sum) -> Parsed<()> {
        // What a range covers after a `#[seek]` is left open.
        if self.seeks != frame.seeks {
            self.leave_open();
            return Ok(());
        }
        let Sent { offset, value, width, little } = frame.sent;
        let start = sum.from.map_or(frame.start, |from| frame.extents[from].start);
        let end = sum.to.map_or(frame.extents[own].start, |to| frame.extents[to].end);
        let own_bytes = offset..offset + width;
        let covered = (start..end).zip(self.input.slice(start, end));
        let mut bytes = sum.first.unwrap_or_default().to_vec();
        bytes.extend(covered.map(|(at, byte)| if own_bytes.contains(&at) { 0 } else { *byte }));
        bytes.extend(sum.then.map(|atom| self.atom(frame, atom)));
        let right = sum.algorithm.of(&bytes, width, little);
        let is_other_zero = sum.algorithm == Algorithm::Internet && value % 0xFFFF == right % 0xFFFF;
        if value == right || is_other_zero || sum.unless_zero && value == 0 {
            Ok(())
        } else {
            fail(Kind::Checksum, offset)
        }
    }
}
