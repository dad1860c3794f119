//! Units with `#[unit(bits)]`.

use std::rc::Rc;

use super::{Around, Generator, Place};
use crate::forms::{Algorithm, Code, Fit, Sum};
use crate::model::{
    Amount, Atom, Call, Case, Choice, Collection, Conversion, Core, Field, Layer, Length, List, ListEnd, Number,
    Presence, Run, RunEnd, Store, Unit, Variant,
};
use crate::token::Token;

const INTEGERS: &[Number] = &[Number::BYTE, Number::BYTE, Number::Signed(1), Number::Unsigned(2), Number::Signed(4)];

/// The bit order of the outermost stream, which holds for those inside it.
#[derive(Clone, Copy, PartialEq)]
enum BitOrder {
    Msb0,
    Lsb0,
}

impl Generator {
    pub(super) fn stream(&mut self, around: Around) -> Unit {
        let order = self.pick(&[BitOrder::Msb0, BitOrder::Msb0, BitOrder::Lsb0]);
        let mut unit = self.stream_in(around, order);
        unit.flips_bits = order == BitOrder::Lsb0;
        if unit.choice.is_none() && self.chance(25) {
            let sum =
                Sum { algorithm: Algorithm::Xor, from: None, to: None, first: None, then: None, unless_zero: false };
            let field = Field::plain(Core::Coded(Number::BYTE, Code::Own));
            unit.variants[0].fields.push(Field { layers: vec![Layer::AlignTo(8)], sum: Some(sum), ..field });
        }
        unit
    }

    fn stream_in(&mut self, around: Around, order: BitOrder) -> Unit {
        let mut unit = Unit { name: format!("U{}", self.units), is_stream: true, ..Unit::default() };
        self.units += 1;
        self.fields_left -= 1;
        let around = Around { has_context: false, ..around };
        if self.chance(30) {
            unit.choice = Some(Choice::Tag(Number::BYTE));
            unit.tag_code = Some(self.small_code(order));
            let cases = [Case::Between(0, 0, None), Case::Between(1, 2, None), Case::Rest];
            let count = self.random.usize(2..4);
            unit.variants = cases[..count].iter().map(|case| self.stream_variant(around, order, *case)).collect();
        } else {
            unit.variants = vec![self.stream_variant(around, order, Case::None)];
        }
        unit
    }

    fn stream_variant(&mut self, around: Around, order: BitOrder, case: Case) -> Variant {
        let mut place = Place { around, ..Place::default() };
        let first = Core::Coded(Number::BYTE, Code::Bits(Amount::constant(self.random.u8(1..4))));
        let mut fields = vec![Field::plain(first)];
        place.atoms.push(Atom::Field(0));
        for index in 1..self.random.usize(2..if matches!(case, Case::None) { 6 } else { 3 }) {
            fields.push(self.stream_field(&place, order));
            place.atoms.push(Atom::Digest(index));
        }
        Variant { case, fields, ..Variant::default() }
    }

    fn stream_field(&mut self, place: &Place, order: BitOrder) -> Field {
        let mut layers: Vec<_> = self.chance(15).then(|| Layer::Skip(self.amount(place))).into_iter().collect();
        let kind = self.random.u8(..14);
        if self.chance(if kind < 3 { 85 } else { 10 }) {
            layers.push(Layer::AlignTo(if kind < 3 { 8 } else { self.pick(&[3, 4, 8, 16]) }));
        }
        let collection = if self.has_alloc { Collection::Vec } else { Collection::Bounded { truncates: false } };
        let list = |element, end| Core::List(Box::new(List { collection, ..List::plain(element, end) }));
        let core = match kind {
            0 => self.record(),
            1 => {
                let end = RunEnd::Until { token: Token::Bytes(b"\0"), including: false };
                Core::Run(Run { store: Store::Bounded { is_text: false, truncates: true }, end, copy: None })
            }
            2 => {
                layers.push(Layer::Size(Length::Of(Amount::constant(self.random.u8(1..3))), Fit::Exact));
                list(Core::Coded(Number::BYTE, Code::Bits(Amount::constant(self.random.u8(3..8)))), ListEnd::Open)
            }
            3 | 4 => {
                let count = if self.chance(50) {
                    Length::Coded(self.small_code(order))
                } else {
                    Length::Of(self.amount(place))
                };
                list(self.stream_integer(place, order), ListEnd::Count(count))
            }
            5 => Core::Array(Box::new(self.stream_integer(place, order)), 2),
            6 | 7 if place.around.depth < 2 => {
                let unit = Rc::new(self.stream_in(place.around.deeper(), order));
                let call = Core::Unit(Call { unit: Some(unit), pointer: None, argument: None, selector: None });
                if self.chance(30) { list(call, ListEnd::Count(Length::Of(Amount::constant(2)))) } else { call }
            }
            8 | 9 => {
                let numbers =
                    [Number::Bool, Number::Bool, Number::BYTE, Number::Signed(2), Number::Unsigned(3), Number::Float];
                Core::Coded(self.pick(&numbers), Code::Own)
            }
            _ => {
                layers.extend(self.chance(15).then_some(Layer::Convert(Conversion::TryDigest)));
                self.stream_integer(place, order)
            }
        };
        let presence = if self.chance(20) { Presence::OptionWhen(self.condition(place)) } else { Presence::Always };
        Field { presence, layers, hooks: self.hooks(place), ..Field::plain(core) }
    }

    fn stream_integer(&mut self, place: &Place, order: BitOrder) -> Core {
        let code = match self.random.u8(..3) {
            0 if order == BitOrder::Msb0 => Code::Golomb,
            1 => Code::Bits(self.steady_amount(place)),
            _ => Code::Bits(Amount::constant(self.random.u8(1..9))),
        };
        Core::Coded(self.pick(INTEGERS), code)
    }

    /// That of a tag or a count.
    fn small_code(&mut self, order: BitOrder) -> Code {
        if order == BitOrder::Msb0 && self.chance(40) { Code::Golomb } else { Code::Bits(Amount::constant(2)) }
    }
}
