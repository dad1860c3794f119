//! Units, their variants, and the fields of those in order.

use std::collections::BTreeSet;

use super::frame::{Frame, Window};
use super::input::Origin;
use super::layer::Inside;
use super::sum::Sent;
use super::value::Value;
use super::{Failure, Kind, Machine, Parsed, Stop, fail, tried, under};
use crate::model::{Atom, Call, Choice, Core, Field, Hook, Layer, Order, Param, Unit, Var, Variant};
use crate::token::Token;

impl Machine {
    pub(super) fn call(&mut self, frame: &mut Frame, call: &Call) -> Parsed<Value> {
        let unit = call.unit.as_deref().unwrap_or(frame.unit);
        let [mut param, selector] =
            [call.argument, call.selector].map(|atom| atom.map_or(0, |atom| self.atom(frame, atom)));
        let result = self.unit(unit, &mut param, selector);
        if let (Some(Param::Mutable | Param::Filter), Some(place)) = (unit.param, call.argument) {
            self.assign(frame, place, param);
        }
        result
    }

    pub(super) fn unit(&mut self, unit: &Unit, param: &mut u8, selector: u8) -> Parsed<Value> {
        self.burn()?;
        if let Some(delimiter) = unit.delimiter() {
            self.skip_delimiters(delimiter)?;
            // With no frame left, the unit does not start.
            if self.at_end()? {
                return fail(Kind::Truncated, self.position);
            }
        }
        let start = self.position;
        self.depth += 1;
        let result = self.within(
            |input| {
                if unit.is_origin {
                    input.origin =
                        Some(Origin { start, window: input.window, is_exact: input.is_exact, cap: input.cap });
                }
            },
            |machine| {
                machine
                    .in_mode_of(unit, |machine| machine.each_way(unit, |machine| machine.body(unit, param, selector)))
            },
        );
        self.depth -= 1;
        if result.is_ok() {
            // Whether a unit that is refused as a whole counts as a value of a fixed size is left open.
            self.last_value = 0..0;
        }
        if let (Err(Stop::Failed(failure)), Some(id)) = (&result, unit.on_error) {
            self.note(format!("#{id}: {:?} at {}", failure.kind, failure.offset));
        }
        result
    }

    fn body(&mut self, unit: &Unit, param: &mut u8, selector: u8) -> Parsed<Value> {
        let mut frame = Frame {
            unit,
            start: self.position,
            start_bit: self.bit,
            variant: 0,
            field: 0,
            values: blanks(&unit.variants[0]),
            param: *param,
            binding: selector,
            word: 0,
            group: Vec::new(),
            bits_left: 0,
            window: Window::Ahead,
            is_in_each: false,

            extents: Vec::new(),
            sent: Sent::default(),
            seeks: self.seeks,
            commits: self.commits,

            lost: None,
            is_away: false,
        };
        let result = self.hooked(&mut frame);
        *param = frame.param;
        result?;
        self.close_sinks(&mut frame)?;
        Ok(Value::unit(unit, frame.variant, &frame.values))
    }

    fn hooked(&mut self, frame: &mut Frame) -> Parsed<()> {
        let unit = frame.unit;
        let read = self.item_hooks(frame, &unit.on_init).and_then(|()| self.layers(frame, &unit.layers, Inside::Item));
        match read {
            Ok(_) | Err(Stop::Finished) => {}
            Err(stop) => return Err(stop),
        }
        self.requirements(frame, &unit.layers, frame.start)?;
        self.item_hooks(frame, &unit.on_done)
    }

    fn item_hooks(&mut self, frame: &mut Frame, hooks: &[Hook]) -> Parsed<()> {
        hooks.iter().try_for_each(|hook| self.hook(frame, *hook, &Value::Shown("()".into())).map(drop))
    }

    /// The `#[requires]` of an item or variant, which hold after `cx.finish()` too.
    fn requirements(&self, frame: &Frame, layers: &[Layer], start: usize) -> Parsed<()> {
        let is_broken = |layer: &Layer| matches!(layer, Layer::Requires(condition) if !self.holds(frame, *condition));
        if layers.iter().any(is_broken) { fail(Kind::Rejected, start) } else { Ok(()) }
    }

    /// What is inside the layers of an item.
    pub(super) fn item(&mut self, frame: &mut Frame) -> Parsed<()> {
        match frame.unit.choice {
            Some(choice) => {
                self.ignore(frame)?;
                self.tokens(frame, prefixes(&frame.unit.layers))?;
                self.choose(frame, choice)
            }
            None => self.fields(frame),
        }
    }

    pub(super) fn variant(&mut self, frame: &mut Frame, index: usize) -> Parsed<()> {
        let (variant, start) = (&frame.unit.variants[index], self.position);
        (frame.variant, frame.values, frame.bits_left) = (index, blanks(variant), 0);
        let result = self.layers(frame, &variant.layers, Inside::Variant);
        under(result.and_then(|_| self.requirements(frame, &variant.layers, start)), || format!(".V{index}"))
    }

    /// The fields of a struct or variant, between its tokens. An enum's suffixes end each of its variants.
    pub(super) fn fields(&mut self, frame: &mut Frame) -> Parsed<()> {
        let (unit, variant) = (frame.unit, frame.variant());
        frame.extents = vec![0..0; variant.fields.len()];
        self.late_order(frame, 0);
        let opened = if matches!(unit.choice, None | Some(Choice::Tag(_) | Choice::Repr(_))) {
            self.ignore(frame)
        } else {
            Ok(())
        };
        let own = if unit.choice.is_some() { &variant.layers } else { &unit.layers };
        let mut so_far = tried(opened.and_then(|()| self.tokens(frame, prefixes(own))))?;
        for (index, field) in variant.fields.iter().enumerate() {
            self.late_order(frame, index);
            frame.lost = None;
            if let Err(failure) = &so_far {
                if !field.has(|layer| matches!(layer, Layer::Synchronize)) {
                    continue;
                }
                self.go_to_failure(frame, failure);
                // How many of its pieces a failed field has handed on is left open.
                let is_tap = |layer: &Layer| matches!(layer, Layer::Tap(_));
                let hands_on =
                    |field: &Field| field.has(is_tap) || matches!(&field.core, Core::Run(run) if run.copy.is_some());
                if unit.layers.iter().any(is_tap) || variant.fields[..index].iter().any(hands_on) {
                    self.leave_open();
                }
                frame.lost = Some(failure.clone());
            }
            so_far = tried(self.named_field(frame, index))?;
            if so_far.is_err() {
                frame.bits_left = 0;
                Self::forget(frame, index);
                so_far = frame.lost.take().map_or(so_far, |cause| Err(Failure { is_searched: true, ..cause }));
            } else if frame.bits_left == 0 && !matches!(field.core, Core::Value(_) | Core::Var(_)) {
                so_far = tried(self.ignore(frame))?;
            }
        }
        so_far.map_err(Stop::Failed)?;
        self.late_order(frame, variant.fields.len());
        let suffixes = variant.layers.iter().rev().chain(unit.layers.iter().rev());
        self.tokens(
            frame,
            suffixes.filter_map(|layer| if let Layer::Suffix(token) = layer { Some(token) } else { None }),
        )
    }

    /// A field that fails is blank, but a list of other things than bytes keeps its elements.
    fn forget(frame: &mut Frame, index: usize) {
        let field = &frame.variant().fields[index];
        let is_bare =
            !field.is_option() && !field.has(|layer| matches!(layer, Layer::Convert(_) | Layer::Catch { .. }));
        if !matches!(&field.core, Core::List(list) if is_bare && !list.element.is_byte()) {
            frame.values[index] = Value::blank(field);
        }
    }

    fn tokens<'t>(&mut self, frame: &Frame, mut tokens: impl Iterator<Item = &'t Token>) -> Parsed<()> {
        tokens.try_for_each(|token| self.token(token).and_then(|()| self.ignore(frame)))
    }

    fn named_field(&mut self, frame: &mut Frame, index: usize) -> Parsed<()> {
        frame.field = index;
        frame.extents[index].start = self.position;
        let result = self.field(frame, &frame.variant().fields[index]);
        if frame.unit.is_converted {
            return result;
        }
        under(result, || format!(".{}", frame.variant().field_name(index)))?;
        frame.extents[index].end = self.position;
        self.close_range(frame)
    }

    /// A byte order that names a field holds from the field after that one.
    fn late_order(&mut self, frame: &Frame, index: usize) {
        for layer in frame.unit.layers.iter().chain(&frame.variant().layers) {
            if let Layer::Order(order) = *layer
                && named_field(order).is_some_and(|named| named < index)
            {
                self.input.little = self.is_little(frame, order);
            }
        }
    }

    /// Skips the longest stretch that is made of what the item ignores.
    pub(super) fn ignore(&mut self, frame: &Frame) -> Parsed<()> {
        let Some(token) = &frame.unit.ignoring else { return Ok(()) };
        let (start, mut ends) = (self.position, BTreeSet::from([self.position]));
        while let Some(end) = ends.pop_first() {
            self.position = end;
            let attempt = self.try_token(token, self.input.little);
            ends.extend(attempt.len.iter().chain(&attempt.shorter).map(|len| end + len));
        }
        let end = std::mem::replace(&mut self.position, start);
        self.bytes(end - start).map(drop)
    }
}

fn prefixes(layers: &[Layer]) -> impl Iterator<Item = &Token> {
    layers.iter().filter_map(|layer| if let Layer::Prefix(token) = layer { Some(token) } else { None })
}

pub(super) fn named_field(order: Order) -> Option<usize> {
    let Order::LittleIf(condition) = order else { return None };
    if let Atom::Field(index) | Atom::Digest(index) = condition.atom() { Some(index) } else { None }
}

fn blanks(variant: &Variant) -> Vec<Value> {
    let fields = variant.fields.iter();
    fields
        .map(|field| match field.core {
            Core::Var(Var::Byte(initial)) => Value::Integer(initial.into()),
            Core::Var(Var::Sink(_)) => Value::Sink(Vec::new()),
            _ => Value::blank(field),
        })
        .collect()
}
