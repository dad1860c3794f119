//! The forms for serial lines and records.

use std::rc::Rc;

use super::{Around, Forms, Generator, Place, Role};
use crate::codecs::CRCS;
use crate::forms::{Algorithm, Charset, Code, Fit, Search, Stuffing, Sum};
use crate::model::{
    Amount, Atom, Call, Case, Choice, Collection, Conversion, Core, Field, Filter, Layer, Length, List, ListEnd,
    Number, Param, Presence, Run, RunEnd, Store, Unit, Var, Variant,
};
use crate::token::Token;

const FIXED: &[Number] = &[Number::BYTE, Number::Unsigned(2), Number::Signed(2), Number::Unsigned(3), Number::Bool];
const STUFFINGS: &[Stuffing] = &[Stuffing::Cobs, Stuffing::Cobs, Stuffing::Slip, Stuffing::Hdlc, Stuffing::Rbsp];
const DELIMITERS: &[&[u8]] = &[b"~", b"~", b";", b"$", b";;", b"=;", b"aab"];

impl Generator {
    /// A frame, with or without a filter.
    pub(super) fn framing(&mut self) -> Vec<Layer> {
        if self.chance(60) {
            return vec![Layer::Frame(Token::Bytes(self.pick(DELIMITERS)))];
        }
        let stuffing = self.pick(STUFFINGS);
        vec![Layer::Frame(Token::Bytes(stuffing.delimiter())), Layer::Filter(Filter::Stuffing(stuffing))]
    }

    pub(super) fn search(&mut self) -> Search {
        if self.forms == Forms::Basic {
            return Search::default();
        }
        let after = self.chance(40).then(|| Token::Bytes(self.pick(DELIMITERS)));
        Search { after, within: self.chance(30).then(|| self.random.u8(1..12)) }
    }

    /// Gives a field that has no window one, now and then, and hides some of its tokens from look-ahead.
    pub(super) fn more_bounds(&mut self, place: &Place, layers: &mut Vec<Layer>) {
        for layer in &mut *layers {
            if let Layer::Prefix(token) | Layer::Suffix(token) = layer
                && let Token::Bytes(bytes) = *token
                && self.sometimes("exactly")
            {
                *token = Token::Exactly(bytes);
            }
        }
        if layers.iter().any(|layer| matches!(layer, Layer::Size(..) | Layer::Filter(_))) {
            return;
        }
        if self.sometimes("frame") {
            layers.extend(self.framing());
        } else if self.sometimes("padded") {
            let length = self.length(place);
            let counted = if matches!(length, Length::Of(_)) { Fit::Padded } else { Fit::Inclusive };
            let padding = Fit::PaddedWith(self.pick(&[0, b' ', b'a']));
            layers.push(Layer::Size(length, self.pick(&[counted, Fit::Padded, padding, Fit::ZeroExtended])));
        } else {
            return;
        }
        if let Some(Layer::Catch { thru, .. }) = layers.first_mut() {
            *thru = None;
        }
    }

    /// The content that these layers ask for, or one that only a format has.
    pub(super) fn format_content(&mut self, place: &Place, layers: &[Layer], is_converted: bool) -> Option<Core> {
        match layers.last() {
            Some(Layer::Size(_, Fit::PaddedWith(_))) if self.has_alloc && self.chance(25) => {
                Some(self.decoded(RunEnd::Open))
            }
            Some(Layer::Size(_, Fit::PaddedWith(_))) => {
                let store = self.store(place, is_converted);
                let keeps_bytes = !matches!(store, Store::Span | Store::Dropped);
                Some(if keeps_bytes { open_run(store) } else { Core::Number(self.pick(FIXED)) })
            }
            Some(Layer::Size(_, Fit::ZeroExtended)) if self.chance(70) => Some(self.record()),
            _ if self.sometimes("bytes") => Some(self.sized_integer(place)),
            last if self.has_alloc && self.sometimes("charset") => {
                let end = match last {
                    Some(last) if last.is_window() => RunEnd::Open,
                    _ if self.chance(30) => RunEnd::Count(self.length(place)),
                    _ => RunEnd::Until { token: Token::Number(self.pick(&[0, 0x6162])), including: false },
                };
                Some(self.decoded(end))
            }
            _ => None,
        }
    }

    fn decoded(&mut self, end: RunEnd) -> Core {
        let encoding = self.pick(&[
            Charset::Encoding("SHIFT_JIS", encoding_rs::SHIFT_JIS),
            Charset::Encoding("GB18030", encoding_rs::GB18030),
        ]);
        let charset = self.pick(&[Charset::Latin1, Charset::Utf16, Charset::Utf16, Charset::Lossy, encoding, encoding]);
        Core::Run(Run { store: Store::Decoded(charset), end, copy: None })
    }

    /// A struct of numbers.
    pub(super) fn record(&mut self) -> Core {
        let fields = (0..self.random.u8(1..4)).map(|_| Field::plain(Core::Number(self.pick(FIXED)))).collect();
        let variant = Variant { fields, ..Variant::default() };
        let unit = Unit { name: format!("U{}", self.units), variants: vec![variant], ..Unit::default() };
        self.units += 1;
        Core::Unit(Call { unit: Some(Rc::new(unit)), pointer: None, argument: None, selector: None })
    }

    /// An amount that stays the same while a field is read.
    pub(super) fn steady_amount(&mut self, place: &Place) -> Amount {
        let amount = self.amount(place);
        let changes = amount.atom.is_position() || matches!(amount.atom, Atom::Context | Atom::Shared);
        if changes || place.counters.contains(&amount.atom) { Amount::constant(1) } else { amount }
    }

    fn sized_integer(&mut self, place: &Place) -> Core {
        let number = self.pick(&[Number::Unsigned(4), Number::Signed(4), Number::Unsigned(8), Number::Signed(8)]);
        Core::Coded(number, Code::Bytes(self.steady_amount(place)))
    }

    /// What a list may have beside its end and its element.
    pub(super) fn vary_list(&mut self, place: &Place, list: &mut List) {
        if self.sometimes("bytes") {
            list.element = self.sized_integer(place);
        }
        if self.has_alloc && self.sometimes("C string") {
            list.element = Core::CString;
        }
        if list.collection == Collection::Vec && self.sometimes("sorted") {
            return self.sort(place, list);
        }
        if self.sometimes("each") && !matches!(list.element, Core::Run(_)) {
            let element = std::mem::replace(&mut list.element, Core::Nothing);
            list.element = self.each(place, element);
        }
        if list.collection == Collection::Vec && self.sometimes("containers") {
            list.collection = self.pick(&[Collection::Deque, Collection::Boxed]);
        }
    }

    /// Makes a list a set or a map.
    fn sort(&mut self, place: &Place, list: &mut List) {
        let key = Core::Number(self.pick(&[Number::BYTE, Number::Signed(1), Number::Unsigned(2)]));
        if self.chance(50) {
            list.collection = Collection::Map;
            list.element =
                Core::Pair(Box::new([key, self.part(place, self.fields_left > 0 && place.around.depth < 3)]));
            return;
        }
        list.collection = Collection::Set;
        if !matches!(list.element, Core::Matches(..) | Core::Radix(..) | Core::Coded(..)) {
            list.element = key;
        }
    }

    /// A filter that is the field of this index, and a field that lends it to a unit, or to each of a list.
    pub(super) fn lending(&mut self, place: &Place, index: usize) -> [Field; 2] {
        let inside = Place { around: Around { is_apart: true, ..Around::default() }, ..Place::default() };
        let mut borrower = Unit { name: format!("U{}", self.units), param: Some(Param::Filter), ..Unit::default() };
        self.units += 1;
        let filtered = |_| {
            let layers = vec![Layer::Size(Length::Prefix(Number::BYTE), Fit::Exact), Layer::Filter(Filter::Lent)];
            let core = if self.chance(50) { open_run(self.store(&inside, false)) } else { self.lexeme(&inside, false) };
            Field { layers, hooks: self.hooks(&inside), eod: self.chance(30), ..Field::plain(core) }
        };
        borrower.variants = vec![Variant { fields: (0..2).map(filtered).collect(), ..Variant::default() }];
        let argument = Some(Atom::Field(index));
        let mut core = Core::Unit(Call { unit: Some(Rc::new(borrower)), pointer: None, argument, selector: None });
        if self.chance(50) {
            let collection = if self.has_alloc { Collection::Vec } else { Collection::Bounded { truncates: false } };
            core = Core::List(Box::new(List { collection, ..List::plain(core, ListEnd::Count(self.length(place))) }));
        }
        [Field::plain(Core::Var(Var::Filter)), Field::plain(core)]
    }

    /// An enum that is so many bits of a group.
    fn bit_tag(&mut self, width: u32) -> Core {
        let mut cases = vec![Case::Between(0, 0, None), Case::Between(1, 1, None), Case::Between(2, 2, None)];
        let choice = self.pick(&[Choice::Repr(Number::BYTE), Choice::Tag(Number::BYTE), Choice::Tag(Number::BYTE)]);
        if matches!(choice, Choice::Tag(_)) {
            cases[2] = self.pick(&[Case::Between(2, 5, None), Case::Bind, Case::Rest]);
        }
        let variant = |case| {
            let kept = matches!(case, Case::Bind).then(|| Field::plain(Core::Value(Atom::Binding)));
            Variant { case, fields: kept.into_iter().collect(), is_tuple: true, ..Variant::default() }
        };
        let variants = cases.into_iter().map(variant).collect();
        let unit = Unit { name: format!("U{}", self.units), choice: Some(choice), variants, ..Unit::default() };
        self.units += 1;
        Core::Tag(Rc::new(unit), width)
    }

    fn each(&mut self, place: &Place, mut element: Core) -> Core {
        let mut layers: Vec<_> = self.chance(15).then(|| Layer::Skip(self.steady_amount(place))).into_iter().collect();
        let bound = match self.random.u8(..6) {
            0 | 1 => Layer::Prefix(self.token()),
            2 => Layer::Suffix(self.token()),
            3 => Layer::Size(Length::Prefix(Number::BYTE), self.pick(&[Fit::Exact, Fit::Padded, Fit::Inclusive])),
            4 => Layer::Size(Length::Of(Amount::constant(self.random.u8(2..5))), Fit::Padded),
            _ => Layer::Frame(Token::Bytes(self.pick(DELIMITERS))),
        };
        if bound.is_window() && self.chance(40) {
            let is_text = self.chance(50);
            element = open_run(if self.has_alloc { Store::Text } else { Store::Bounded { is_text, truncates: false } });
        }
        layers.push(bound);
        let is_owned = matches!(element, Core::Number(_) | Core::Radix(..) | Core::Run(_));
        layers.extend((is_owned && self.chance(30)).then_some(Layer::Convert(Conversion::TryDigest)));
        Core::Each(layers, Box::new(element))
    }

    /// Appends a checksum, or an `#[eod]` field and those that take the end of the window, or both.
    pub(super) fn ending(&mut self, place: &mut Place, fields: &mut Vec<Field>) {
        let first = fields.len();
        let has_sum = self.sometimes("checksum") || self.sometimes("checksum");
        if self.sometimes("trailer") {
            self.trailer(place, fields, has_sum);
        } else if has_sum {
            self.checksum(place, fields);
        }
        fields.iter().enumerate().skip(first).for_each(|(index, field)| place.add(index, field));
    }

    fn trailer(&mut self, place: &Place, fields: &mut Vec<Field>, has_sum: bool) {
        let core = if self.chance(70) {
            let store = self.store(place, false);
            open_run(store)
        } else {
            let element = if self.chance(50) { self.record() } else { Core::Number(Number::Unsigned(2)) };
            let collection = if self.has_alloc { Collection::Vec } else { Collection::Bounded { truncates: false } };
            Core::List(Box::new(List { collection, ..List::plain(element, ListEnd::Open) }))
        };
        let own = fields.len();
        fields.push(Field { hooks: self.hooks(place), ..Field::plain(core) });
        if !has_sum || self.chance(30) {
            fields.push(Field { hooks: self.hooks(place), ..Field::plain(Core::Number(self.pick(FIXED))) });
        }
        if has_sum {
            let field = self.sum_field(place, fields);
            fields.push(field);
        }
        let len = fields[own + 1..].iter().map(|field| field.core.sum_width()).sum();
        fields[own].layers.push(Layer::Trailer(len));
    }

    fn checksum(&mut self, place: &Place, fields: &mut Vec<Field>) {
        let mut field = self.sum_field(place, fields);
        let own = fields.len();
        if self.chance(25) {
            // The sum lies in its own range.
            let has_more = self.chance(70);
            if let Some(sum) = &mut field.sum {
                sum.to = Some(own + usize::from(has_more));
            }
            field.hooks.clear();
            fields.push(field);
            let store = if self.has_alloc { Store::Bytes } else { Store::Span };
            let layers = vec![Layer::Size(Length::Prefix(Number::BYTE), Fit::Exact)];
            fields.extend(has_more.then(|| Field { layers, ..Field::plain(open_run(store)) }));
            return;
        }
        field.layers.extend(self.chance(15).then_some(Layer::Skip(Amount::constant(1))));
        field.layers.extend(self.chance(40).then(|| Layer::Prefix(self.token())));
        if let Core::Number(number @ Number::Unsigned(1 | 2 | 4)) = field.core
            && self.chance(15)
        {
            field.core = Core::Radix(number, 16);
        }
        fields.push(field);
    }

    /// A checksum whose range ends before it.
    fn sum_field(&mut self, place: &Place, earlier: &[Field]) -> Field {
        let crc = &CRCS[self.random.usize(..CRCS.len())];
        let (algorithm, width) = match self.random.u8(..8) {
            0 => (Algorithm::Sum, self.pick(&[1, 2])),
            1 => (Algorithm::Xor, self.pick(&[1, 2])),
            2 => (Algorithm::Fletcher, 2),
            3 | 4 => (Algorithm::Internet, 2),
            _ => (Algorithm::Crc(crc), if self.chance(15) { 4 } else { crc.width as usize / 8 }),
        };
        let core = match algorithm {
            Algorithm::Fletcher => Core::Array(Box::new(Core::Number(Number::BYTE)), 2),
            _ => Core::Number(Number::Unsigned(width)),
        };
        let ends: Vec<_> = (0..earlier.len()).filter(|index| may_end_a_range(&earlier[*index])).collect();
        let from = self.random.choice(ends.iter().copied()).filter(|_| self.chance(40));
        let later: Vec<_> = ends.into_iter().filter(|index| Some(*index) >= from).collect();
        let to = self.random.choice(later).filter(|_| self.chance(30));
        let is_known = |index: &usize| earlier[*index].is_byte() && !place.counters.contains(&Atom::Field(*index));
        let known = (0..to.map_or(earlier.len(), |to| to + 1)).find(is_known);
        let sum = Sum {
            algorithm,
            from,
            to,
            first: self.chance(20).then_some(b"12"),
            then: self.chance(20).then_some(known.map_or(Atom::Constant(7), Atom::Field)),
            unless_zero: algorithm == Algorithm::Internet && self.chance(40),
        };
        let order = self.chance(30).then(|| self.order(place));
        Field { sum: Some(sum), order, hooks: self.hooks(place), ..Field::plain(core) }
    }

    /// A list whose elements are given back if they fail.
    pub(super) fn backtracking_list(&mut self, place: &Place, nests: bool) -> List {
        let place = &place.clone().attempted();
        let element = if nests { self.call(place, Role::Called) } else { self.lexeme(place, false) };
        let end = ListEnd::Range(self.pick(&[0, 0, 0, 1]), self.pick(&[None, None, Some(2)]));
        let separator = self.chance(35).then(|| self.token());
        let is_bounded = !self.has_alloc || self.chance(20);
        let collection = if is_bounded { Collection::Bounded { truncates: false } } else { Collection::Vec };
        List { collection, separator, backtracks: true, ..List::plain(element, end) }
    }

    /// A group of bits that is long, has an array or an enum, or starts with a token.
    pub(super) fn bit_group(&mut self) -> Vec<Field> {
        let bits = |width, number| Core::Bits { first: None, width, number, pattern: None };
        let cores = match self.random.u8(..8) {
            0 => vec![bits(4, Number::BYTE), bits(128, Number::Unsigned(16)), bits(4, Number::Signed(1))],
            1 => vec![Core::Array(Box::new(bits(11, Number::Signed(2))), 2), bits(2, Number::BYTE)],
            2 => vec![bits(5, Number::BYTE), Core::Array(Box::new(bits(1, Number::Bool)), 3)],
            3 => vec![self.bit_tag(2), bits(6, Number::BYTE)],
            4 => vec![bits(7, Number::BYTE), self.bit_tag(3), bits(6, Number::BYTE)],
            5 => vec![Core::Array(Box::new(self.bit_tag(2)), 2), bits(4, Number::BYTE)],
            _ => {
                let pattern = Some(self.pick(&[(0, 0), (1, 1), (0, 1), (2, 3)]));
                vec![Core::Bits { first: None, width: 2, number: Number::BYTE, pattern }, bits(6, Number::BYTE)]
            }
        };
        cores.into_iter().map(Field::plain).collect()
    }
}

fn open_run(store: Store) -> Core {
    Core::Run(Run { store, end: RunEnd::Open, copy: None })
}

/// Whether its bytes are plainly one stretch of the unit's input.
fn may_end_a_range(field: &Field) -> bool {
    let strays = |layer: &Layer| {
        matches!(
            layer,
            Layer::Catch { .. }
                | Layer::ParseAt(..)
                | Layer::ParseFrom(_)
                | Layer::Scan
                | Layer::ScanBack(_)
                | Layer::Peek
        )
    };
    let is_moved = field.has(|layer| matches!(layer, Layer::Skip(_) | Layer::AlignTo(_)));
    !field.has(strays)
        && !matches!(field.core, Core::Value(_) | Core::Var(_))
        && field.core.bits().is_none()
        && (!is_moved || matches!(field.presence, Presence::Always))
}
