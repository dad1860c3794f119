//! The attributes that wrap what a field, variant or item reads.

use super::frame::{Frame, Window};
use super::unit::named_field;
use super::value::Value;
use super::{Kind, Machine, Parsed, Stop, fail, tried};
use crate::model::{Field, Layer, Length, Probe};

#[derive(Clone, Copy)]
pub enum Inside<'g> {
    Item,
    Variant,
    Field(&'g Field),
}

/// Parses all that a layer wraps.
pub(super) type Inner<'a, 'g> = &'a dyn Fn(&mut Machine, &mut Frame<'g>) -> Parsed<Value>;

impl Machine {
    pub(super) fn layers<'g>(&mut self, frame: &mut Frame<'g>, layers: &[Layer], inside: Inside) -> Parsed<Value> {
        let Some((layer, rest)) = layers.split_first() else {
            return match inside {
                Inside::Item => self.item(frame).map(|()| Value::Integer(0)),
                Inside::Variant => self.fields(frame).map(|()| Value::Integer(0)),
                Inside::Field(field) => self.content(frame, field),
            };
        };
        let inner: Inner<'_, 'g> = &|machine, frame| machine.layers(frame, rest, inside);
        let start = self.position;
        let eod = matches!(inside, Inside::Field(Field { eod: true, .. }));
        match layer {
            Layer::Order(order) => {
                let little =
                    if named_field(*order).is_some() { self.input.little } else { self.is_little(frame, *order) };
                self.within(|input| input.little = little, |machine| inner(machine, frame))
            }
            Layer::Prefix(_) | Layer::Suffix(_) if !matches!(inside, Inside::Field(_)) => inner(self, frame),
            Layer::Catch { only_mismatch, thru } => self.catch(frame, *only_mismatch, thru.as_ref(), inner),
            Layer::Seek(anchor, amount) => self.seek(frame, *anchor, *amount).and_then(|()| inner(self, frame)),
            Layer::ParseAt(anchor, amount) => self.visit(frame, *anchor, *amount, inner),
            Layer::ParseFrom(index) => self.parse_from(frame, *index, inner),
            Layer::Skip(amount) => self.pad(self.amount(frame, *amount)?).and_then(|()| inner(self, frame)),
            Layer::AlignTo(multiple) => {
                self.pad(self.misalignment(frame, (*multiple).into())).and_then(|()| inner(self, frame))
            }
            Layer::Scan => self.scan(frame, inner),
            Layer::ScanBack(most) => self.scan_back(frame, (*most).into(), inner),
            Layer::Synchronize if frame.lost.is_some() => {
                self.resynchronize(|machine| inner(machine, frame)).inspect(|_| frame.lost = None)
            }
            Layer::Synchronize => inner(self, frame),
            Layer::Peek => inner(self, frame).inspect(|_| self.position = start),
            Layer::Requires(condition) => {
                let taps =
                    rest.iter().filter_map(|layer| if let Layer::Tap(index) = layer { Some(*index) } else { None });
                let before: Vec<_> = taps.map(|index| (index, frame.values[index].clone())).collect();
                let value = inner(self, frame)?;
                let Inside::Field(field) = inside else { return Ok(value) };
                let is_caught = field.has(|layer| matches!(layer, Layer::Catch { .. }));
                let held = if is_caught { Value::tuple("Ok", std::slice::from_ref(&value)) } else { value.clone() };
                frame.values[frame.field] = held.present(field);
                if self.holds(frame, *condition) {
                    return Ok(value);
                }
                // A tap gets nothing of an attempt that fails.
                for (index, tapped) in before {
                    frame.values[index] = tapped;
                }
                fail(Kind::Rejected, start)
            }
            Layer::Not(probe) | Layer::Ahead(probe) => {
                if self.probe(probe)? == matches!(layer, Layer::Ahead(_)) {
                    inner(self, frame)
                } else {
                    fail(Kind::Mismatch, start)
                }
            }
            Layer::Tap(index) => {
                let value = inner(self, frame);
                if !matches!(value, Err(Stop::Failed(_))) {
                    frame.collect(*index, self.input.slice(start, self.position));
                }
                value
            }
            Layer::MaxSize(most) => {
                let cap = start + self.amount(frame, *most)?;
                self.within(|input| input.cap = input.cap.min(cap), |machine| inner(machine, frame))
            }
            Layer::Prefix(token) => {
                self.token(token)?;
                self.ignore(frame)?;
                inner(self, frame)
            }
            Layer::Suffix(token) => {
                let value = inner(self, frame)?;
                self.ignore(frame)?;
                self.token(token).map(|()| value)
            }
            Layer::Size(length) => self.window(frame, length, eod, inner),
            Layer::Filter(filter) => self.filter(frame, *filter, eod, inner),
            Layer::Convert(conversion) => {
                inner(self, frame)?.converted(*conversion).map_or_else(|| fail(Kind::Conversion, start), Ok)
            }
        }
    }

    /// Where so many bytes end. A claim that cannot fit is refused before any of it is read.
    fn claim(&self, size: usize) -> Parsed<usize> {
        match self.position + size {
            end if end > self.input.cap && self.input.cap < self.input.window => fail(Kind::TooLong, self.position),
            end if end > self.input.window => fail(Kind::Truncated, self.position),
            end => Ok(end),
        }
    }

    fn pad(&mut self, size: usize) -> Parsed<()> {
        self.claim(size).and_then(|_| self.bytes(size)).map(drop)
    }

    fn window<'g>(&mut self, frame: &mut Frame<'g>, length: &Length, eod: bool, inner: Inner<'_, 'g>) -> Parsed<Value> {
        let size = self.length(frame, length)?;
        frame.window = Window::Until(self.position + size);
        let end = if eod { self.position + size } else { self.claim(size)? };
        let value = self.within(
            |input| (input.window, input.is_exact) = (input.window.min(end), input.is_exact || !eod),
            |machine| {
                let value = inner(machine, frame)?;
                if eod {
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

    /// Whether it comes next.
    fn probe(&mut self, probe: &Probe) -> Parsed<bool> {
        let start = self.position;
        match probe {
            Probe::Token(token) => self.at_end().map(|_| self.comes(token, self.input.little).is_some()),
            Probe::Unit(unit) => Ok(tried(self.unit(unit, &mut 0, 0))?.is_ok()).inspect(|_| self.position = start),
        }
    }
}
