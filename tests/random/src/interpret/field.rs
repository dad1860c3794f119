//! One field: whether it is there, its hooks, and what is inside its layers.

use super::frame::{Frame, Window};
use super::layer::Inside;
use super::value::{Value, sign_extended};
use super::{Kind, Machine, Parsed, Stop, fail, under};
use crate::model::{Case, Collection, Core, Field, Number, Presence, Variant};

impl Machine {
    pub(super) fn field(&mut self, frame: &mut Frame, field: &Field) -> Parsed<()> {
        self.burn()?;
        if matches!(field.core, Core::Var(_)) {
            return Ok(());
        }
        let is_there = match field.presence {
            Presence::Always | Presence::IfItStarts | Presence::IfItParses => true,
            Presence::OptionWhen(condition) | Presence::BlankUnless(condition) | Presence::Otherwise(condition, _) => {
                self.holds(frame, condition)
            }
        };
        if !is_there {
            if let Presence::Otherwise(_, other) = field.presence {
                frame.values[frame.field] = Value::Integer(other.into());
            }
            return Ok(());
        }
        self.commits += usize::from(field.commits && !self.is_shielded);
        let little = field.order.map_or(self.input.little, |order| self.is_little(frame, order));
        frame.window = Window::Ahead;
        let read = |machine: &mut Self| machine.layers(frame, &field.layers, Inside::Field(field));
        let value = self.within(|input| input.little = little, read)?.present(field);
        frame.values[frame.field] = value.clone();
        // A group that is read field by field has come only as far as the bytes that it has used up.
        let unread = if follows_enums(frame) { frame.bits_left.div_ceil(8) as usize } else { 0 };
        self.position -= unread;
        let outcome = field.hooks.iter().try_for_each(|hook| self.hook(frame, *hook, &value).map(drop));
        if !matches!(outcome, Err(Stop::Failed(_))) {
            self.position += unread;
        }
        outcome
    }

    /// What is inside the layers of a field.
    pub(super) fn content(&mut self, frame: &mut Frame, field: &Field) -> Parsed<Value> {
        if let Some(sum) = &field.sum {
            return self.sum(frame, &field.core, sum);
        }
        if matches!(field.presence, Presence::IfItParses) {
            let value = self.backtrack(|machine| machine.core(frame, &field.core))?;
            return Ok(value.map_or_else(|| Value::blank(field), |value| Value::tuple("Some", &[value])));
        }
        if !matches!(field.presence, Presence::IfItStarts) {
            return self.core(frame, &field.core);
        }
        if !self.opens(&self.scope(frame).opening(&field.core)) {
            return Ok(Value::blank(field));
        }
        Ok(Value::tuple("Some", &[self.core(frame, &field.core)?]))
    }

    pub(super) fn core(&mut self, frame: &mut Frame, core: &Core) -> Parsed<Value> {
        let start = self.position;
        match core {
            Core::Number(number) => self.number(*number),
            &Core::Matches(number, low, high) => {
                let value = self.number(number)?;
                if (low.into()..=high.into()).contains(&value.integer()) {
                    Ok(value)
                } else {
                    fail(Kind::Mismatch, start)
                }
            }
            Core::Radix(number, radix) => self.digits(*number, *radix),
            &Core::Coded(number, form) => Value::number(number, self.coded(frame, number, form)?)
                .map_or_else(|| fail(Kind::Conversion, start), Ok),
            Core::Each(layers, inner) => {
                let window = frame.window;
                frame.is_in_each = true;
                let value = self.layers(frame, layers, Inside::Element(inner));
                frame.is_in_each = false;
                frame.window = window;
                value
            }
            Core::Token(token, store) => self.stored_token(token, *store),
            Core::Run(run) => self.run(frame, run),
            Core::List(list) => self.list(frame, list),
            Core::Unit(call) => self.call(frame, call),
            Core::Array(element, len) => {
                let has_index = !element.is_byte() && element.bits().is_none();
                let step = |index| if has_index { format!("[{index}]") } else { String::new() };
                let elements = (0..*len).map(|index| under(self.core(frame, element), || step(index)));
                Ok(Value::list(Collection::Vec, &elements.collect::<Parsed<Vec<_>>>()?))
            }
            Core::Pair(pair) => {
                let mut part = |index: usize| under(self.core(frame, &pair[index]), || format!(".{index}"));
                Ok(Value::Pair(Box::new([part(0)?, part(1)?])))
            }
            Core::CString => {
                let mut bytes = Vec::new();
                while let byte @ 1.. = self.byte()? {
                    bytes.push(byte);
                }
                Ok(Value::c_string(&bytes))
            }
            Core::Tag(unit, width) => {
                let tag = self.bit_field(frame, None, *width)?.to_le_bytes()[0];
                let fits =
                    |variant: &Variant| !matches!(variant.case, Case::Between(low, high, _) if tag < low || tag > high);
                let Some(index) = unit.variants.iter().position(fits) else {
                    if follows_enums(frame) && frame.group.len() > 1 {
                        self.leave_open();
                    }
                    return fail(Kind::NoVariant, self.position - frame.group.len());
                };
                let kept = unit.variants[index].fields.first().map(|_| Value::Integer(tag.into()));
                Ok(Value::unit(unit, index, kept.as_slice()))
            }
            Core::Nothing => Ok(Value::Shown("()".into())),
            &Core::Bits { first, width, number, pattern } => {
                let bits = self.bit_field(frame, first, width)?;
                if pattern.is_some_and(|(low, high)| !(low.into()..=high.into()).contains(&bits)) {
                    return fail(Kind::Mismatch, start);
                }
                match number {
                    Number::Signed(_) => Ok(Value::Integer(sign_extended(bits, width))),
                    _ => Value::number(number, bits).map_or_else(|| fail(Kind::Conversion, start), Ok),
                }
            }
            Core::Value(atom) => Ok(Value::Integer(self.atom(frame, *atom).into())),
            Core::Var(_) => unreachable!("a `#[var]` field is set when its unit starts"),
        }
    }

    /// The first field of a bitfield, or of a group that fills whole bytes, reads all of that.
    fn bit_field(&mut self, frame: &mut Frame, first: Option<u32>, width: u32) -> Parsed<u128> {
        let flips = frame.unit.flips_bits;
        if let Some((first, number)) = first.zip(frame.unit.bitfield) {
            if frame.field == 0 {
                frame.word = self.bits(number)?;
            }
            let (first, size) = (first as usize, number.width() * 8);
            return Ok(frame.word >> if flips { size - first - width as usize } else { first } & ((1 << width) - 1));
        }
        if frame.bits_left == 0 {
            let mut size = 0;
            for field in &frame.variant().fields[frame.field..] {
                size += field.core.bits().unwrap_or(0);
                if size.is_multiple_of(8) {
                    break;
                }
            }
            let group = self.fixed(size as usize / 8);
            // A long group is read in parts, so any of its fields may be cut short.
            if (size > u128::BITS || follows_enums(frame)) && group.is_err() {
                self.leave_open();
            }
            frame.group = group?;
            frame.bits_left = size;
        }
        let taken = frame.group.len() * 8 - frame.bits_left as usize;
        frame.bits_left -= width;
        let bit = |at: usize| u128::from(frame.group[at / 8] >> if flips { at % 8 } else { 7 - at % 8 } & 1);
        let places = 0..width as usize;
        let bits =
            places.fold(
                0,
                |bits, index| if flips { bits | bit(taken + index) << index } else { bits << 1 | bit(taken + index) },
            );
        Ok(bits)
    }
}

/// Whether an array of enums is among the bit fields so far. The derive cannot see where the groups after that start, and
/// reads them as one long group.
fn follows_enums(frame: &Frame) -> bool {
    let fields = frame.variant().fields[..frame.field].iter().rev();
    let mut earlier = fields.take_while(|field| field.core.bits().is_some() || matches!(field.core, Core::Value(_)));
    earlier.any(|field| matches!(&field.core, Core::Array(element, _) if matches!(**element, Core::Tag(..))))
}
