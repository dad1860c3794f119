//! The attributes that wrap what a field, variant or item reads.

use super::frame::Frame;
use super::unit::named_field;
use super::value::Value;
use super::{Kind, Machine, Parsed, Stop, fail, tried};
use crate::forms::Search;
use crate::model::{Core, Field, Layer, Probe};

#[derive(Clone, Copy)]
pub enum Inside<'g> {
    Item,
    Variant,
    Field(&'g Field),
    Element(&'g Core),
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
                Inside::Element(core) => self.core(frame, core),
            };
        };
        let inner: Inner<'_, 'g> = &|machine, frame| machine.layers(frame, rest, inside);
        let start = self.position;
        let eod = matches!(inside, Inside::Field(Field { eod: true, .. }))
            || matches!(inside, Inside::Item if frame.unit.eod);
        match layer {
            Layer::Order(order) => {
                let little =
                    if named_field(*order).is_some() { self.input.little } else { self.is_little(frame, *order) };
                self.within(|input| input.little = little, |machine| inner(machine, frame))
            }
            Layer::Prefix(_) | Layer::Suffix(_) if matches!(inside, Inside::Item | Inside::Variant) => {
                inner(self, frame)
            }
            Layer::Catch { only_mismatch, thru } => self.catch(frame, *only_mismatch, thru.as_ref(), inner),
            Layer::Seek(anchor, amount) => {
                self.seeks += 1;
                self.seek(frame, *anchor, *amount).and_then(|()| inner(self, frame))
            }
            Layer::ParseAt(anchor, amount) => self.visit(frame, *anchor, *amount, inner),
            Layer::ParseFrom(index) => self.parse_from(frame, *index, inner),
            Layer::Skip(amount) => self.skip(frame, self.amount(frame, *amount)?, inner),
            Layer::AlignTo(multiple) => self.skip(frame, self.misalignment(frame, (*multiple).into()), inner),
            Layer::Scan => self.scan(frame, inner),
            Layer::ScanBack(most) => self.scan_back(frame, (*most).into(), inner),
            Layer::Synchronize if frame.lost.is_some() => {
                let value = self.resynchronize(&Search::default(), |machine| inner(machine, frame));
                // How a commit binds the search for a field is left open.
                if self.commits > frame.commits {
                    self.leave_open();
                }
                value.inspect(|_| frame.lost = None)
            }
            Layer::Synchronize => inner(self, frame),
            Layer::Peek => self.shielded(|machine| inner(machine, frame)).inspect(|_| self.position = start),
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
            Layer::Size(length, fit) => self.window(frame, (length, *fit), eod, inner),
            Layer::Frame(delimiter) => self.framed(frame, delimiter, eod, inner),
            Layer::Trailer(len) => self.before_trailer(frame, *len, inner),
            Layer::Filter(filter) => self.filter(frame, *filter, eod, inner),
            Layer::Convert(conversion) => {
                inner(self, frame)?.converted(*conversion).map_or_else(|| fail(Kind::Conversion, start), Ok)
            }
        }
    }

    /// Passes so many bytes, or bits of a stream, which are no part of the field.
    fn skip<'g>(&mut self, frame: &mut Frame<'g>, count: usize, inner: Inner<'_, 'g>) -> Parsed<Value> {
        if frame.unit.is_stream { self.skip_bits(count) } else { self.pad(count) }?;
        if !frame.is_in_each {
            frame.extents[frame.field].start = self.position;
        }
        inner(self, frame)
    }

    /// Whether it comes next.
    fn probe(&mut self, probe: &Probe) -> Parsed<bool> {
        let start = self.position;
        match probe {
            Probe::Token(token) => self.at_end().map(|_| self.comes(token, self.input.little).is_some()),
            Probe::Unit(unit) => Ok(tried(self.shielded(|machine| machine.unit(unit, &mut 0, 0)))?.is_ok())
                .inspect(|_| self.position = start),
        }
    }
}
