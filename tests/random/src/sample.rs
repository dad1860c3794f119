//! Writes input that a grammar is likely to take.

use fastrand::Rng;

use crate::batch::Build;
use crate::forms::{Charset, Code, Fit, Search};
use crate::interpret::{Mode, interpret};
use crate::model::{
    Amount, Atom, Case, Choice, Core, Field, Filter, Layer, Length, List, ListEnd, Number, Order, Presence, Run,
    RunEnd, Store, Unit,
};
use crate::token::{Class, Token};

/// The bytes that tokens, lengths and UTF-8 care about.
const NOISE: &[u8] = b"aaabbbc;;,=$ 0119A-\0\0\x01\x01\x02\x03\x80\xC3\xA9\xFF";

pub fn noise(random: &mut Rng) -> u8 {
    NOISE[random.usize(..NOISE.len())]
}

pub fn sample(root: &Unit, random: &mut Rng) -> Vec<u8> {
    Sampler { random, unit: root, little: false, depth: 0, firsts: Vec::new(), head: Vec::new() }.item()
}

fn padding(fit: Fit) -> u8 {
    if let Fit::PaddedWith(byte) = fit { byte } else { b'a' }
}

/// Samples one unit.
struct Sampler<'a> {
    random: &'a mut Rng,
    unit: &'a Unit,
    little: bool,
    depth: usize,
    /// The first byte of each field so far, which is the value of a plain `u8`.
    firsts: Vec<u8>,
    /// The tag and the prefixes before the first field, which a checksum covers.
    head: Vec<u8>,
}

type Inside<'a, 'b> = &'a dyn Fn(&mut Sampler<'b>) -> Vec<u8>;

impl<'a> Sampler<'a> {
    fn item(&mut self) -> Vec<u8> {
        let unit = self.unit;
        if unit.is_stream {
            return self.stream();
        }
        let lead = match unit.delimiter() {
            Some(delimiter) if self.random.bool() => self.token(delimiter),
            _ => self.lost(&unit.search),
        };
        let own = self.layers(&unit.layers, &|this| {
            let variant = &unit.variants[this.random.usize(..unit.variants.len())];
            let mut bytes = match (unit.bitfield, unit.choice, variant.case) {
                (Some(number), ..) => return (0..number.width()).map(|_| this.random.u8(..)).collect(),
                (_, Some(Choice::Tag(number) | Choice::Repr(number)), case) => {
                    this.number(number, if let Case::Between(low, ..) = case { low.into() } else { 4 })
                }
                _ => Vec::new(),
            };
            this.head.extend(&bytes);
            bytes.extend(this.layers(&variant.layers, &|this| this.fields(&variant.fields)));
            bytes
        });
        [lead, own].concat()
    }

    /// Now and then, what a search with `after` passes over.
    fn lost(&mut self, search: &Search) -> Vec<u8> {
        let after = search.after.as_ref().filter(|_| self.random.u8(..3) == 0);
        after.map_or_else(Vec::new, |token| [self.text(), self.token(token)].concat())
    }

    /// Random bits, as many as the interpreter takes. The only sum of a stream is an XOR in its last byte.
    fn stream(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for _ in 0..8 {
            bytes = (0..32).map(|_| if self.random.u8(..5) == 0 { 0 } else { self.random.u8(..) }).collect();
            let Some(expected) = interpret(self.unit, &bytes, Mode::Prefix, Build::Compact) else { continue };
            bytes.truncate(expected.end.max(1));
            if expected.results[0].starts_with("Checksum") {
                let last = bytes.len() - 1;
                bytes[last] = bytes[..last].iter().fold(0, |sum, byte| sum ^ byte);
            } else if expected.error_offset.is_some() {
                continue;
            }
            break;
        }
        bytes
    }

    fn fields(&mut self, fields: &'a [Field]) -> Vec<u8> {
        let head = std::mem::take(&mut self.head);
        let mut pieces = Vec::new();
        let mut bits = 0;
        for field in fields {
            let blanks = self.blanks();
            let own = if let Some(width) = field.core.bits() {
                let whole = (bits % 8 + width) / 8;
                bits += width;
                (0..whole).map(|_| self.random.u8(..)).collect()
            } else if field.sum.is_some() {
                self.ordered(field.order, &|this| this.layers(&field.layers, &|_| Vec::new()))
            } else {
                self.field(field)
            };
            self.firsts.push(own.first().copied().unwrap_or(0));
            pieces.push([blanks, own].concat());
        }
        if let Some(own) = fields.iter().position(|field| field.sum.is_some()) {
            let sum = self.ordered(fields[own].order, &|this| this.sum(&fields[own], own, &head, &pieces));
            pieces[own].extend(sum);
        }
        pieces.concat()
    }

    /// The value of the checksum in the field of index `own`. `pieces` has the bytes of each field, but for that value.
    fn sum(&mut self, field: &Field, own: usize, head: &[u8], pieces: &[Vec<u8>]) -> Vec<u8> {
        let Some(sum) = &field.sum else { return Vec::new() };
        let width = field.core.sum_width();
        let skipped = |piece: &[u8]| piece.iter().take_while(|byte| **byte == b'.').count();
        let mut pieces = pieces.to_vec();
        let own_skip = skipped(&pieces[own]);
        pieces[own] = if sum.to.is_some() { vec![0; width] } else { vec![b'.'; own_skip] };
        let covered = pieces[sum.from.unwrap_or(0)..=sum.to.unwrap_or(own)].concat();
        let mut bytes = sum.first.unwrap_or_default().to_vec();
        match sum.from {
            Some(from) => bytes.extend(&covered[skipped(&pieces[from])..]),
            None => bytes.extend([head, &covered].concat()),
        }
        bytes.extend(sum.then.map(|atom| self.atom(atom)));
        let value = sum.algorithm.of(&bytes, width, self.little);
        match field.core {
            Core::Radix(..) => format!("{value:x}").into(),
            _ if sum.unless_zero && self.random.bool() => vec![0; width],
            _ => self.number(Number::Unsigned(width), usize::try_from(value).unwrap_or(0)),
        }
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
            Layer::Prefix(token) => {
                let prefix = [self.token(token), self.blanks()].concat();
                self.head.extend(&prefix);
                [prefix, inner(self)].concat()
            }
            Layer::Frame(token) => [inner(self), self.token(token)].concat(),
            Layer::Filter(Filter::Stuffing(stuffing)) => stuffing.encode(&inner(self)),
            Layer::Suffix(token) => [inner(self), self.blanks(), self.token(token)].concat(),
            Layer::Catch { thru: Some(token), .. } if self.random.bool() => [self.text(), self.token(token)].concat(),
            Layer::Skip(amount) => [vec![b'.'; self.guess(*amount)], inner(self)].concat(),
            Layer::AlignTo(multiple) => [vec![b'.'; self.random.u8(..multiple).into()], inner(self)].concat(),
            Layer::Scan | Layer::ScanBack(_) | Layer::Synchronize => [self.text(), inner(self)].concat(),
            Layer::Peek | Layer::ParseAt(..) if self.random.bool() => Vec::new(),
            Layer::ParseFrom(_) => Vec::new(),
            Layer::Size(Length::Of(amount), fit) => {
                let size = self.guess(*amount);
                let nearest = (0..4).map(|_| inner(self)).min_by_key(|content| content.len().abs_diff(size));
                let mut content = nearest.unwrap_or_default();
                content.resize(size, padding(*fit));
                content
            }
            Layer::Size(length, fit) => {
                let mut content = inner(self);
                match fit {
                    Fit::Exact | Fit::Inclusive => {}
                    Fit::ZeroExtended => content.resize(self.random.usize(..content.len() + 2), 1),
                    Fit::Padded | Fit::PaddedWith(_) => content.extend(vec![padding(*fit); self.random.usize(..3)]),
                }
                let own = if *fit == Fit::Inclusive { self.length(length, 0).len() } else { 0 };
                [self.length(length, content.len() + own), content].concat()
            }
            // A unit has two such windows, so it always starts with the filter as it was at first.
            Layer::Filter(Filter::Lent) if self.firsts.is_empty() => inner(self),
            Layer::Filter(Filter::Flip | Filter::Lent) => inner(self).iter().map(|byte| byte ^ 1).collect(),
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
            Core::Coded(_, Code::Bytes(amount)) => (0..self.guess(*amount)).map(|_| noise(self.random)).collect(),
            Core::Each(layers, inner) => self.layers(layers, &|this| this.core(inner)),
            Core::Run(run) => self.run(run),
            Core::List(list) => self.list(list),
            Core::Unit(_) if self.depth > 4 => Vec::new(),
            Core::Unit(call) => {
                let (unit, depth) = (call.unit.as_deref().unwrap_or(self.unit), self.depth + 1);
                Sampler { random: self.random, unit, little: self.little, depth, firsts: Vec::new(), head: Vec::new() }
                    .item()
            }
            Core::Array(element, len) => (0..*len).flat_map(|_| self.core(element)).collect(),
            Core::Pair(pair) => pair.iter().flat_map(|part| self.core(part)).collect(),
            Core::CString => [self.text(), vec![0]].concat(),
            Core::Nothing | Core::Coded(..) | Core::Bits { .. } | Core::Tag(..) | Core::Value(_) | Core::Var(_) => {
                Vec::new()
            }
        }
    }

    fn run(&mut self, run: &Run) -> Vec<u8> {
        let mut text = self.text();
        if run.store == Store::Decoded(Charset::Utf16) {
            let mut units: Vec<_> = text.iter().copied().map(u16::from).collect();
            units.extend(if self.random.bool() { &[0xD83D, 0xDE00, 0x0100][..] } else { &[] });
            text = units.into_iter().flat_map(|unit| self.number(Number::Unsigned(2), unit.into())).collect();
        }
        if let Store::Decoded(Charset::Encoding(_, encoding)) = run.store {
            // Characters of two bytes, of which one ends in an ASCII letter, and in GB18030 one of four.
            let more = ["", "ア", "ソ丂", "\u{80}"][self.random.usize(..4)];
            text.extend(encoding.encode(more).0.iter());
        }
        match &run.end {
            RunEnd::Open => text,
            RunEnd::Count(Length::Of(amount)) => {
                text.resize(self.guess(*amount), b'c');
                text
            }
            RunEnd::Count(length) => [self.length(length, text.len()), text].concat(),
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
        let mut bytes = if let ListEnd::Count(length) = &list.end { self.length(length, count) } else { Vec::new() };
        for index in 0..count {
            bytes.extend(list.separator.iter().filter(|_| index > 0).flat_map(|token| self.token(token)));
            bytes.extend(self.blanks());
            bytes.extend(self.lost(&list.search));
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

    /// The bytes that give a length, if any do.
    fn length(&self, length: &Length, value: usize) -> Vec<u8> {
        match length {
            Length::Prefix(number) => self.number(*number, value),
            Length::Halves => self.number(Number::BYTE, value * 2),
            Length::Of(_) | Length::Coded(_) => Vec::new(),
        }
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
