//! A field, with the attributes around what it reads.

use std::rc::Rc;

use super::{Around, Generator, Place, Role, rules};
use crate::forms::Fit;
use crate::model::{Anchor, Atom, Conversion, Core, Field, Filter, Layer, ListEnd, Number, Presence, Probe, RunEnd};

impl Generator {
    pub(super) fn field(&mut self, place: &mut Place, earlier: &[Field]) -> Field {
        if self.rarely("value") && self.chance(40) {
            return Field { hooks: self.hooks(place), ..Field::plain(Core::Value(self.atom(place))) };
        }
        let mut layers = self.moves(place, earlier);
        let is_retried = layers
            .iter()
            .any(|layer| matches!(layer, Layer::Catch { .. } | Layer::Scan | Layer::ScanBack(_) | Layer::Synchronize));
        if self.rarely("requires") {
            let own = Place { atoms: vec![Atom::Digest(earlier.len())], ..Place::default() };
            layers.push(Layer::Requires(self.condition(&own)));
        }
        layers.extend(self.rarely("not").then(|| Layer::Not(self.probe(place))));
        layers.extend((self.rarely("ahead") && self.chance(50)).then(|| Layer::Ahead(self.probe(place))));
        layers.extend(place.tap.take_if(|_| self.chance(70)).map(Layer::Tap));
        self.bounds(place, &mut layers, earlier.last().is_some_and(rules::is_open));
        self.more_bounds(place, &mut layers);
        if goes_on_past_failure(&layers) {
            layers.retain(|layer| !matches!(layer, Layer::Tap(_)));
        }

        let mut inside = place.inside(&layers);
        inside.copy = inside.copy.filter(|_| !is_retried);
        let converts = self.rarely("convert");
        inside.around.is_apart |= converts;
        let backtracks = !converts && !is_retried && self.sometimes("backtrack");
        if backtracks {
            inside = Place { copy: None, ..inside.attempted() };
        }
        let core = self.format_content(&inside, &layers, converts).unwrap_or_else(|| self.content(&inside, converts));
        let copy = place.copy.take_if(|_| matches!(&core, Core::Run(run) if run.copy.is_some()));
        layers.extend(converts.then(|| Layer::Convert(self.conversion(&core))));
        let mut field = Field { layers, ..Field::plain(core) };
        field.eod = may_have_eod(&field) && self.chance(35);
        field.order = self.rarely("byte_order").then(|| self.order(place));
        field.hooks = self.hooks(place);
        field.presence = self.presence(place, &field);
        if backtracks && !matches!(field.core, Core::List(_) | Core::Array(..) | Core::Run(_) | Core::Nothing) {
            field.presence = Presence::IfItParses;
        }
        field.commits = self.sometimes("commit");
        field.blank = (field.is_byte() && self.sometimes("blank")).then_some(2);
        if matches!(field.presence, Presence::IfItStarts) {
            field.core = self.guarded(field.core);
        }
        place.atoms.extend(copy.map(Atom::Digest));
        field
    }

    /// The attributes that move the position, or go on after a failure.
    fn moves(&mut self, place: &Place, earlier: &[Field]) -> Vec<Layer> {
        let mut layers = Vec::new();
        if self.rarely("catch") {
            layers.push(Layer::Catch { only_mismatch: self.chance(20), thru: self.chance(30).then(|| self.token()) });
        }
        if !place.around.is_tapped && self.rarely("seek") && self.chance(50) {
            layers.push(Layer::Seek(self.anchor(place), self.amount(place)));
        }
        let returns = if !place.sources.is_empty() && self.chance(15) {
            Some(Layer::ParseFrom(self.pick(&place.sources)))
        } else if !place.spans.is_empty() && self.chance(50) {
            Some(Layer::ParseAt(Anchor::Span(self.pick(&place.spans)), self.amount(place)))
        } else {
            self.rarely("parse_at").then(|| Layer::ParseAt(self.anchor(place), self.amount(place)))
        };
        let peeks = returns.is_none() && self.rarely("peek");
        layers.extend(returns);
        layers.extend(self.rarely("skip").then(|| Layer::Skip(self.amount(place))));
        layers.extend(self.rarely("align_to").then(|| Layer::AlignTo(self.random.u8(1..5))));
        if self.rarely("scan") {
            layers.push(if self.chance(25) { Layer::ScanBack(self.random.u8(..9)) } else { Layer::Scan });
        } else if !earlier.is_empty() && self.rarely("synchronize") {
            layers.push(Layer::Synchronize);
        }
        layers.extend(peeks.then_some(Layer::Peek));
        layers
    }

    /// The attributes that say where the content starts and ends.
    fn bounds(&mut self, place: &Place, layers: &mut Vec<Layer>, wants_token: bool) {
        if self.rarely("max_size") {
            let scan = layers.iter().position(|layer| matches!(layer, Layer::Scan | Layer::ScanBack(_)));
            layers.insert(scan.unwrap_or(layers.len()), Layer::MaxSize(self.bound(place)));
        }
        for _ in 0..self.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2]) {
            layers.push(Layer::Suffix(self.token_or_end()));
        }
        for _ in 0..self.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2]).max(u8::from(wants_token)) {
            layers.push(Layer::Prefix(self.token()));
        }
        let filter = (self.rarely("filter") && self.chance(60)).then(|| self.pick(&[Filter::Flip, Filter::UpToDollar]));
        if filter == Some(Filter::Flip) || self.chance(8) || self.rarely("size") {
            if let Some(Layer::Catch { thru, .. }) = layers.first_mut() {
                *thru = None;
            }
            layers.push(Layer::Size(self.length(place), Fit::Exact));
        }
        layers.extend(filter.map(Layer::Filter));
    }

    fn anchor(&mut self, place: &Place) -> Anchor {
        if place.around.has_origin && self.chance(60) {
            Anchor::Origin
        } else {
            self.pick(&[Anchor::Unit, Anchor::Unit, Anchor::End])
        }
    }

    fn probe(&mut self, place: &Place) -> Probe {
        if self.fields_left > 0 && self.chance(30) {
            Probe::Unit(Rc::new(self.unit(Around { is_apart: true, ..place.around.deeper() }, Role::Bare)))
        } else {
            Probe::Token(self.token_or_end())
        }
    }

    fn conversion(&mut self, core: &Core) -> Conversion {
        match core {
            Core::Number(Number::Unsigned(2) | Number::Signed(2)) => {
                self.pick(&[Conversion::Widen, Conversion::Narrow])
            }
            _ => self.pick(&[Conversion::Digest, Conversion::Digest, Conversion::TryDigest]),
        }
    }

    fn presence(&mut self, place: &Place, field: &Field) -> Presence {
        let is_recursive = matches!(&field.core, Core::Unit(call) if call.unit.is_none());
        let condition = self.condition(place);
        if !is_recursive && !self.chance(8) && !self.rarely("when") {
            return Presence::Always;
        }
        match self.random.u8(..4) {
            0 | 1 if field.layers.is_empty() && matches!(field.core, Core::Unit(_)) => Presence::IfItStarts,
            0 if field.is_byte() => Presence::Otherwise(condition, 3),
            1 if !is_recursive && !field.has(|layer| matches!(layer, Layer::Catch { .. })) => {
                Presence::BlankUnless(condition)
            }
            2 if !field.has(|layer| matches!(layer, Layer::Catch { .. } | Layer::Convert(_))) => Presence::IfItStarts,
            _ => Presence::OptionWhen(condition),
        }
    }

    pub(super) fn bit_field(&mut self, place: &Place, first: Option<u32>, width: u32) -> Field {
        let number = match width {
            1 => Number::Bool,
            2..=8 => self.pick(&[Number::BYTE, Number::BYTE, Number::Signed(1)]),
            _ => self.pick(&[Number::Unsigned(2), Number::Signed(2)]),
        };
        let layers = self.rarely("convert").then_some(Layer::Convert(Conversion::Digest)).into_iter().collect();
        Field { layers, hooks: self.hooks(place), ..Field::plain(Core::Bits { first, width, number, pattern: None }) }
    }
}

/// The manual leaves open how much of the failed field a tap has seen then.
fn goes_on_past_failure(layers: &[Layer]) -> bool {
    match layers.first() {
        Some(Layer::Catch { thru, .. }) => thru.is_some() || layers.iter().any(Layer::is_window),
        _ => false,
    }
}

fn may_have_eod(field: &Field) -> bool {
    if let Some(fit) = field.fit() {
        return matches!(fit, Fit::Exact | Fit::Inclusive);
    }
    field.has(Layer::is_window)
        || match &field.core {
            Core::Run(run) => matches!(run.end, RunEnd::Until { .. } | RunEnd::UntilByte(_)),
            Core::List(list) => matches!(list.end, ListEnd::Until { .. } | ListEnd::While(_)),
            _ => false,
        }
}

impl Place {
    /// What is left to the content of a field with these layers.
    fn inside(&self, layers: &[Layer]) -> Self {
        let mut inside = Self { may_finish: false, ..self.clone() };
        for layer in layers {
            match layer {
                Layer::Scan | Layer::ScanBack(_) | Layer::Synchronize => inside = inside.attempted(),
                Layer::Filter(_) | Layer::ParseFrom(_) => {
                    inside.around.has_origin = false;
                    inside.around.is_apart = true;
                }
                Layer::Size(_, Fit::ZeroExtended) => {
                    inside.around.has_origin = false;
                    inside.around.is_apart = true;
                    inside.copy = None;
                }
                Layer::Frame(_) => inside.around.has_origin = false,
                Layer::Tap(_) => inside.around.is_tapped = true,
                _ => {}
            }
        }
        inside
    }

    pub(super) fn attempted(mut self) -> Self {
        self.around.is_attempted = true;
        self.counters.clear();
        self
    }
}
