//! Writes input that a grammar is likely to take.

use fastrand::Rng;

use crate::model::{
    Amount, Atom, Case, Choice, Core, Field, Filter, Layer, Length, List, ListEnd, Number, Order, Presence, Run,
    RunEnd, Unit,
};
use crate::token::{Class, Token};

/// The bytes that tokens, lengths and UTF-8 care about.
const NOISE: &[u8] = b"aaabbbc;;,=$ 0119A-\0\0\x01\x01\x02\x03\x80\xC3\xA9\xFF";

pub fn noise(random: &mut Rng) -> u8 {
    NOISE[random.usize(..NOISE.len())]
}

pub fn sample(root: &Unit, random: &mut Rng) -> Vec<u8> {
    Sampler { random, unit: root, little: false, depth: 0, firsts: Vec::new() }.item()
}

/// Samples one unit.
struct Sampler<'a> {
    random: &'a mut Rng,
    unit: &'a Unit,
    little: bool,
    depth: usize,
    /// The first byte of each field so far, which is the value of a plain `u8`.
    firsts: Vec<u8>,
}

type Inside<'a, 'b> = &'a dyn Fn(&mut Sampler<'b>) -> Vec<u8>;

impl<'a> Sampler<'a> {
    fn item(&mut self) -> Vec<u8> {
        let unit = self.unit;
        self.layers(&unit.layers, &|this| {
            let variant = &unit.variants[this.random.usize(..unit.variants.len())];
            let mut bytes = match (unit.bitfield, unit.choice, variant.case) {
                (Some(number), ..) => return (0..number.width()).map(|_| this.random.u8(..)).collect(),
                (_, Some(Choice::Tag(number) | Choice::Repr(number)), case) => {
                    this.number(number, if let Case::Between(low, ..) = case { low.into() } else { 4 })
                }
                _ => Vec::new(),
            };
            bytes.extend(this.layers(&variant.layers, &|this| this.fields(&variant.fields)));
            bytes
        })
    }

    fn fields(&mut self, fields: &'a [Field]) -> Vec<u8> {
        let (mut bytes, mut bits) = (Vec::new(), 0);
        for field in fields {
            bytes.extend(self.blanks());
            let own = if let Core::Bits { width, .. } = field.core {
                let whole = (bits % 8 + width) / 8;
                bits += width;
                (0..whole).map(|_| self.random.u8(..)).collect()
            } else {
                self.field(field)
            };
            self.firsts.push(own.first().copied().unwrap_or(0));
            bytes.extend(own);
        }
        bytes
    }

    fn field(&mut self, field: &'a Field) -> Vec<u8> {
        if !matches!(field.presence, Presence::Always) && self.random.u8(..5) < 2 {
            return Vec::new();
        }
        self.ordered(field.order, &|this| this.layers(&field.layers, &|this| this.core(&field.core)))
    }

    fn ordered(&mut self, order: Option<Order>, inside: Inside<'_, 'a>) -> Vec<u8> {
        let outer = self.little;
        self.little = order.map_or(outer, |order| order.is_little().unwrap_or_else(|| self.random.bool()));
        let bytes = inside(self);
        self.little = outer;
        bytes
    }

    fn layers(&mut self, layers: &[Layer], inside: Inside<'_, 'a>) -> Vec<u8> {
        let Some((layer, rest)) = layers.split_first() else { return inside(self) };
        let inner: Inside<'_, 'a> = &|this| this.layers(rest, inside);
        match layer {
            Layer::Order(order) => self.ordered(Some(*order), inner),
            Layer::Prefix(token) => [self.token(token), self.blanks(), inner(self)].concat(),
            Layer::Suffix(token) => [inner(self), self.blanks(), self.token(token)].concat(),
            Layer::Catch { thru: Some(token), .. } if self.random.bool() => [self.text(), self.token(token)].concat(),
            Layer::Skip(amount) => [vec![b'.'; self.guess(*amount)], inner(self)].concat(),
            Layer::AlignTo(multiple) => [vec![b'.'; self.random.u8(..multiple).into()], inner(self)].concat(),
            Layer::Scan | Layer::ScanBack(_) | Layer::Synchronize => [self.text(), inner(self)].concat(),
            Layer::Peek | Layer::ParseAt(..) if self.random.bool() => Vec::new(),
            Layer::ParseFrom(_) => Vec::new(),
            Layer::Size(Length::Prefix(number)) => {
                let content = inner(self);
                [self.number(*number, content.len()), content].concat()
            }
            Layer::Size(Length::Of(amount)) => {
                let size = self.guess(*amount);
                let nearest = (0..4).map(|_| inner(self)).min_by_key(|content| content.len().abs_diff(size));
                let mut content = nearest.unwrap_or_default();
                content.resize(size, b'a');
                content
            }
            Layer::Filter(Filter::Flip) => inner(self).iter().map(|byte| byte ^ 1).collect(),
            Layer::Filter(Filter::UpToDollar) => [inner(self), b"$".into()].concat(),
            _ => inner(self),
        }
    }

    fn core(&mut self, core: &'a Core) -> Vec<u8> {
        match core {
            Core::Number(number) => {
                let most = if self.random.u8(..6) == 0 { 70_000 } else { 4 };
                let value = self.random.usize(..most);
                self.number(*number, value)
            }
            &Core::Matches(number, low, high) => {
                let value = self.random.u8(low..=high);
                self.number(number, value.into())
            }
            &Core::Radix(number, radix) => {
                self.token(&Token::Digits { radix, signed: matches!(number, Number::Signed(_)) })
            }
            Core::Token(token, _) => self.token(token),
            Core::Run(run) => self.run(run),
            Core::List(list) => self.list(list),
            Core::Unit(_) if self.depth > 4 => Vec::new(),
            Core::Unit(call) => {
                let (unit, depth) = (call.unit.as_deref().unwrap_or(self.unit), self.depth + 1);
                Sampler { random: self.random, unit, little: self.little, depth, firsts: Vec::new() }.item()
            }
            Core::Array(element, len) => (0..*len).flat_map(|_| self.core(element)).collect(),
            Core::Pair(pair) => pair.iter().flat_map(|part| self.core(part)).collect(),
            Core::Nothing | Core::Bits { .. } | Core::Value(_) | Core::Var(_) => Vec::new(),
        }
    }

    fn run(&mut self, run: &Run) -> Vec<u8> {
        let mut text = self.text();
        match &run.end {
            RunEnd::Open => text,
            RunEnd::Count(Length::Prefix(number)) => [self.number(*number, text.len()), text].concat(),
            RunEnd::Count(Length::Of(amount)) => {
                text.resize(self.guess(*amount), b'c');
                text
            }
            RunEnd::Until { token, .. } => [text, self.token(token)].concat(),
            RunEnd::UntilByte(atom) => [text, vec![self.atom(*atom)]].concat(),
        }
    }

    fn list(&mut self, list: &'a List) -> Vec<u8> {
        let count = match list.end {
            ListEnd::Count(Length::Of(amount)) => self.guess(amount).min(6),
            ListEnd::Range(least, most) => self.random.usize(least..=most.unwrap_or(4)),
            _ => self.random.usize(..5 - self.depth.min(3)),
        };
        let mut bytes =
            if let ListEnd::Count(Length::Prefix(number)) = list.end { self.number(number, count) } else { Vec::new() };
        for index in 0..count {
            bytes.extend(list.separator.iter().filter(|_| index > 0).flat_map(|token| self.token(token)));
            bytes.extend(self.blanks());
            bytes.extend(self.core(&list.element));
        }
        bytes
    }

    fn atom(&mut self, atom: Atom) -> u8 {
        match atom {
            Atom::Constant(value) => value,
            Atom::Field(index) if index < self.firsts.len() => self.firsts[index],
            _ => self.random.u8(..5),
        }
    }

    fn guess(&mut self, Amount { atom, times, plus }: Amount) -> usize {
        (usize::from(self.atom(atom)) * usize::from(times)).saturating_add_signed(plus.into()).min(40)
    }

    fn number(&self, number: Number, value: usize) -> Vec<u8> {
        let mut bytes = (value as u128).to_le_bytes()[..number.width()].to_vec();
        if number == Number::Varint && value >= 0x80 {
            return [vec![bytes[0] | 0x80], self.number(number, value >> 7)].concat();
        }
        if !self.little {
            bytes.reverse();
        }
        bytes
    }

    /// A few, and now and then enough for the scans that take 16 bytes at a time.
    fn some(&mut self) -> usize {
        if self.random.u8(..12) == 0 { self.random.usize(14..40) } else { self.random.usize(..3) }
    }

    fn text(&mut self) -> Vec<u8> {
        let len = self.some();
        let pieces = ["c", "x", "y", "é", "a", "b", "1"];
        let kinds = if len > 3 { 4 } else { pieces.len() };
        (0..len).flat_map(|_| pieces[self.random.usize(..kinds)].bytes()).collect()
    }

    fn blanks(&mut self) -> Vec<u8> {
        self.unit.ignoring.as_ref().filter(|_| self.random.bool()).map_or_else(Vec::new, |token| self.token(token))
    }

    fn token(&mut self, token: &Token) -> Vec<u8> {
        let mut branches = token.branches(self.little);
        let mut bytes = Vec::new();
        for piece in branches.swap_remove(self.random.usize(..branches.len())) {
            let count = (usize::from(piece.least) + self.some()).min(piece.most.map_or(usize::MAX, usize::from));
            bytes.extend((0..count).map(|_| self.member(piece.class)));
        }
        bytes
    }

    fn member(&mut self, class: Class) -> u8 {
        match class {
            Class::Range(low, high) => self.random.u8(low..=high),
            Class::Either(one, other) => {
                if self.random.bool() {
                    one
                } else {
                    other
                }
            }
            Class::Except(other) => Some(noise(self.random)).filter(|byte| *byte != other).unwrap_or(b'x'),
            Class::Digit(radix) => b"0123456789aBcDeF"[self.random.usize(..usize::from(radix))],
        }
    }
}
