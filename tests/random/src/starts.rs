//! What a part of a grammar starts with and what follows it, which is all that look-ahead goes by.

use crate::model::{
    Case, Choice, Core, Field, Layer, Length, ListEnd, Number, Order, Presence, Probe, RunEnd, Unit, Variant,
};
use crate::token::Token;

#[derive(Default, Clone)]
pub struct Starts {
    /// Each with whether the byte order in force there is little-endian.
    pub tokens: Vec<(Token, bool)>,
    /// It may read nothing, so what comes next is a start too.
    pub can_be_empty: bool,
    /// It may start with any byte.
    pub is_opaque: bool,
    /// The manual does not say what it starts with, so no grammar may depend on that.
    pub is_unclear: bool,
}

/// Where an element, or the content of an `Option`, starts.
pub struct Opening {
    pub starts: Starts,
    /// The tokens of a `#[not]` on the first thing that it reads. It does not start where one of them comes.
    pub vetoes: Starts,
}

impl Starts {
    pub fn empty() -> Self {
        Self { can_be_empty: true, ..Self::default() }
    }

    fn opaque() -> Self {
        Self { is_opaque: true, ..Self::default() }
    }

    fn unclear() -> Self {
        Self { is_unclear: true, ..Self::default() }
    }

    pub fn token(token: &Token, order: Option<bool>) -> Self {
        if matches!(token, Token::Exactly(_))
            || (token.can_be_empty() && *token != Token::End)
            || (order.is_none() && matches!(token, Token::Number(_)))
        {
            return Self::unclear();
        }
        Self { tokens: vec![(token.clone(), order == Some(true))], ..Self::default() }
    }

    fn or(mut self, other: Self) -> Self {
        self.tokens.extend(other.tokens);
        self.can_be_empty |= other.can_be_empty;
        self.is_opaque |= other.is_opaque;
        self.is_unclear |= other.is_unclear;
        self
    }

    fn then(self, next: impl FnOnce() -> Self) -> Self {
        if self.can_be_empty { Self { can_be_empty: false, ..self }.or(next()) } else { self }
    }

    /// Whether, if it reads anything, it starts with one of its tokens.
    pub fn is_known(&self) -> bool {
        !self.is_opaque && !self.is_unclear
    }

    /// Whether, as what follows something, it is only the end of the window.
    pub fn is_end(&self) -> bool {
        self.is_known() && self.tokens.iter().all(|(token, _)| *token == Token::End)
    }

    pub fn has_end(&self) -> bool {
        self.tokens.iter().any(|(token, _)| *token == Token::End)
    }

    /// Whether it always starts with one of its tokens.
    pub fn is_certain(&self) -> bool {
        self.is_known() && !self.can_be_empty
    }
}

/// Where a part stands.
#[derive(Clone, Copy)]
pub struct Scope<'g> {
    pub unit: &'g Unit,
    /// Whether the byte order is little-endian; `None` if that is chosen later than the look-ahead.
    pub order: Option<bool>,
}

impl Scope<'_> {
    pub fn ordered(self, order: Option<Order>) -> Self {
        Self { order: order.map_or(self.order, Order::is_little), ..self }
    }

    pub fn unit(self) -> Starts {
        let unit = self.unit;
        if unit.ignoring.is_some() || unit.is_stream {
            return Starts::unclear();
        }
        self.layers(&unit.layers, &|scope| match unit.choice {
            _ if unit.bitfield.is_some() => Starts::opaque(),
            Some(Choice::Tag(_) | Choice::Repr(_) | Choice::Selector) => Starts::unclear(),
            _ if unit.variants.iter().any(|variant| matches!(variant.case, Case::Rest)) => Starts::unclear(),
            _ => unit.variants.iter().map(|variant| scope.variant(variant)).fold(Starts::default(), Starts::or),
        })
    }

    pub fn opening(self, core: &Core) -> Opening {
        self.guarded_opening(core).unwrap_or_else(|| Opening { starts: self.core(core), vetoes: Starts::default() })
    }

    /// That of a struct whose first field begins with a `#[not]`.
    fn guarded_opening(self, core: &Core) -> Option<Opening> {
        let Core::Unit(call) = core else { return None };
        let unit = call.unit.as_deref().filter(|unit| unit.choice.is_none() && unit.ignoring.is_none())?;
        let fields = &unit.variants[0].fields;
        let first =
            fields.first().filter(|first| matches!(first.presence, Presence::Always) && first.order.is_none())?;
        let [Layer::Not(Probe::Token(token)), inner @ ..] = &first.layers[..] else { return None };
        let scope = Scope { unit, ..self };
        let starts = scope.layers(inner, &|scope| scope.core(&first.core));
        let vetoes = Starts::token(token, self.order);
        let is_plain = !first.commits
            && unit.layers.iter().all(|layer| matches!(layer, Layer::Suffix(_) | Layer::Requires(_)))
            && !fields.iter().any(|field| field.has(|layer| matches!(layer, Layer::Synchronize)));
        (is_plain && starts.is_certain() && vetoes.is_certain() && !vetoes.has_end())
            .then_some(Opening { starts, vetoes })
    }

    pub fn variant(self, variant: &Variant) -> Starts {
        self.layers(&variant.layers, &|scope| {
            scope.fields(&variant.fields).then(|| {
                scope.after(&variant.layers).or_else(|| scope.after(&self.unit.layers)).unwrap_or_else(Starts::empty)
            })
        })
    }

    fn fields(self, fields: &[Field]) -> Starts {
        let first = fields.iter().fold(Starts::empty(), |so_far, field| so_far.then(|| self.field(field)));
        let recovers = fields.iter().any(|field| field.has(|layer| matches!(layer, Layer::Synchronize)));
        if recovers { Starts::unclear() } else { first }
    }

    fn field(self, field: &Field) -> Starts {
        let content = |scope: Self| match field.presence {
            Presence::IfItStarts => scope.core(&field.core).or(Starts::empty()),
            Presence::IfItParses => Starts::unclear(),
            _ if field.sum.is_some() && !matches!(field.core, Core::Radix(..)) => Starts::opaque(),
            _ => scope.core(&field.core),
        };
        let starts = self.ordered(field.order).layers(&field.layers, &content);
        if matches!(field.presence, Presence::Always | Presence::IfItStarts) {
            starts
        } else {
            starts.or(Starts::empty())
        }
    }

    fn layers(self, layers: &[Layer], inside: &dyn Fn(Self) -> Starts) -> Starts {
        let Some((layer, rest)) = layers.split_first() else { return inside(self) };
        match layer {
            Layer::Order(order) => self.ordered(Some(*order)).layers(rest, inside),
            Layer::Requires(_) | Layer::Tap(_) | Layer::MaxSize(_) | Layer::Convert(_) => self.layers(rest, inside),
            Layer::Prefix(token) => Starts::token(token, self.order),
            Layer::Suffix(token) => self.layers(rest, inside).then(|| Starts::token(token, self.order)),
            Layer::Size(Length::Prefix(_), _) => Starts::opaque(),
            _ => Starts::unclear(),
        }
    }

    pub fn core(self, core: &Core) -> Starts {
        match core {
            &Core::Matches(Number::BYTE, low, high) => Starts::token(&Token::Set(low, high), self.order),
            &Core::Radix(number, radix) => {
                Starts::token(&Token::Digits { radix, signed: matches!(number, Number::Signed(_)) }, self.order)
            }
            &Core::Bits { width, pattern: Some((low, high)), .. } => {
                Starts::token(&Token::Bits(low << (8 - width), high << (8 - width) | u8::MAX >> width), self.order)
            }
            Core::Each(layers, inner) => self.layers(layers, &|scope| scope.core(inner)),
            Core::Number(_) | Core::Matches(..) | Core::Bits { .. } | Core::Tag(..) | Core::CString => Starts::opaque(),
            Core::Token(token, _) => Starts::token(token, self.order),
            Core::Run(run) if matches!(run.end, RunEnd::Until { .. }) => Starts::opaque(),
            Core::Run(_) | Core::Coded(..) => Starts::unclear(),
            Core::List(list) => match &list.end {
                _ if list.synchronizes || list.backtracks => Starts::unclear(),
                ListEnd::Count(Length::Prefix(_)) => Starts::opaque(),
                ListEnd::Range(1.., _) => self.core(&list.element),
                ListEnd::Range(0, _) => self.core(&list.element).or(Starts::empty()),
                _ => Starts::unclear(),
            },
            Core::Unit(call) => Scope { unit: call.unit.as_deref().unwrap_or(self.unit), ..self }.unit(),
            Core::Array(element, _) => self.core(element),
            Core::Pair(pair) => self.core(&pair[0]).then(|| self.core(&pair[1])),
            Core::Nothing | Core::Value(_) | Core::Var(_) => Starts::empty(),
        }
    }

    /// What comes after the core of a field. Where that can be empty, it is the end of the window.
    pub fn follow(self, variant: &Variant, index: usize) -> Starts {
        let field = &variant.fields[index];
        if self.unit.ignoring.is_some() && !field.has(|layer| matches!(layer, Layer::Size(..))) {
            return Starts::unclear();
        }
        let own = self.ordered(field.order).after(&field.layers);
        let around = || self.after(&variant.layers).or_else(|| self.after(&self.unit.layers));
        own.unwrap_or_else(|| self.fields(&variant.fields[index + 1..]).then(|| around().unwrap_or_else(Starts::empty)))
    }

    /// What these layers put after their inside, if anything.
    fn after(self, layers: &[Layer]) -> Option<Starts> {
        layers.iter().rev().find_map(|layer| match layer {
            Layer::Size(..) | Layer::Frame(_) | Layer::Trailer(_) | Layer::Filter(_) | Layer::ParseFrom(_) => {
                Some(Starts::empty())
            }
            Layer::Suffix(token) => Some(Starts::token(token, self.order)),
            Layer::Peek | Layer::ParseAt(..) => Some(Starts::unclear()),
            _ => None,
        })
    }
}
