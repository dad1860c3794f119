//! Values, which print as `Debug` prints the derived types.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::fmt::{self, Display};
use std::ops::Range;

use crate::forms::Charset;
use crate::model::{Collection, Conversion, Core, Field, Layer, Number, Presence, Store, Unit, Var};

#[derive(Clone)]
pub enum Value {
    Integer(i128),
    Bytes(Vec<u8>),
    Text(String),
    Span(Range<usize>),
    Pair(Box<[Value; 2]>),
    /// A sink that has taken these bytes.
    Sink(Vec<u8>),
    /// Any other value, which no expression looks into.
    Shown(String),
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(f, "{number}"),
            Self::Bytes(bytes) => write!(f, "{bytes:?}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Span(Range { start, end }) => write!(f, "Span {{ start: {start}, end: {end} }}"),
            Self::Pair(pair) => write!(f, "({})", joined(&**pair)),
            Self::Sink(bytes) => write!(f, "Sink {{ sequence_number: {0}, size: {0}, .. }}", bytes.len()),
            Self::Shown(text) => f.write_str(text),
        }
    }
}

fn joined(values: &[Value]) -> String {
    values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
}

impl Value {
    pub fn digest(&self) -> u8 {
        self.to_string().bytes().fold(0, |sum, byte| (sum + byte % 5) % 5)
    }

    pub fn integer(&self) -> i128 {
        let Self::Integer(number) = self else { unreachable!("the generator asks only integers for a number") };
        *number
    }

    pub fn span(&self) -> Range<usize> {
        let Self::Span(span) = self else { unreachable!("the generator asks only spans for a range") };
        span.clone()
    }

    /// The value that these bits are as this type, if any.
    pub fn number(number: Number, bits: u128) -> Option<Self> {
        let low = u32::try_from(bits & 0xFFFF_FFFF).ok()?;
        Some(match number {
            Number::Bool if bits > 1 => return None,
            Number::NonZero if bits == 0 => return None,
            Number::Bool => Self::Shown((bits == 1).to_string()),
            Number::Unsigned(3) => Self::Shown(format!("U24({bits})")),
            Number::Unsigned(16) => Self::Shown(bits.to_string()),
            Number::Unsigned(_) | Number::NonZero => Self::Integer(bits.cast_signed()),
            Number::Signed(width) => Self::Integer(sign_extended(bits, u32::try_from(width * 8).ok()?)),
            Number::Float => Self::Shown(format!("{:?}", f32::from_bits(low))),
            Number::Address => Self::Shown(std::net::Ipv4Addr::from(low).to_string()),
            Number::Varint => Self::Shown(format!("Varint({bits})")),
        })
    }

    /// What a store makes of bytes that start at this offset.
    pub fn stored(store: Store, bytes: Vec<u8>, start: usize) -> Self {
        match store {
            Store::Span => Self::Span(start..start + bytes.len()),
            Store::Decoded(Charset::Latin1) => Self::Text(bytes.into_iter().map(char::from).collect()),
            Store::Dropped => Self::Shown("()".into()),
            _ if store.is_text() || matches!(store, Store::Decoded(_)) => {
                Self::Text(String::from_utf8_lossy(&bytes).into())
            }
            _ => Self::Bytes(bytes),
        }
    }

    pub fn list(collection: Collection, elements: &[Self]) -> Self {
        Self::Shown(match collection {
            Collection::Discard => "Discard".into(),
            Collection::Set | Collection::Map => {
                // Of equal keys the last stays.
                let entries: BTreeMap<_, _> = elements.iter().map(Self::entry).collect();
                format!("{{{}}}", entries.into_values().collect::<Vec<_>>().join(", "))
            }
            _ => format!("[{}]", joined(elements)),
        })
    }

    /// The key of an element of a set or a map, and how it is shown there.
    fn entry(&self) -> (i128, String) {
        match self {
            Self::Pair(pair) => (pair[0].integer(), format!("{}: {}", pair[0], pair[1])),
            key => (key.integer(), key.to_string()),
        }
    }

    pub fn c_string(bytes: &[u8]) -> Self {
        Self::Shown(format!("{:?}", CString::new(bytes).unwrap_or_default()))
    }

    pub fn tuple(name: &str, parts: &[Self]) -> Self {
        Self::Shown(format!("{name}({})", joined(parts)))
    }

    pub fn unit(unit: &Unit, index: usize, fields: &[Self]) -> Self {
        let name = if unit.choice.is_some() { format!("V{index}") } else { unit.name.clone() };
        if fields.is_empty() {
            Self::Shown(name)
        } else if unit.variants[index].is_tuple {
            Self::tuple(&name, fields)
        } else {
            let named: Vec<_> = fields.iter().enumerate().map(|(index, value)| format!("f{index}: {value}")).collect();
            Self::Shown(format!("{name} {{ {} }}", named.join(", ")))
        }
    }

    /// The value of a field that is there, as the field holds it.
    pub fn present(self, field: &Field) -> Self {
        if matches!(field.presence, Presence::OptionWhen(_)) { Self::tuple("Some", &[self]) } else { self }
    }

    pub fn blank(field: &Field) -> Self {
        if field.is_option() {
            return Self::Shown("None".into());
        }
        if let Some(blank) = field.blank {
            return Self::Integer(blank.into());
        }
        field.layers.iter().rev().fold(Self::blank_core(&field.core), |inner, layer| match layer {
            Layer::Catch { .. } => Self::tuple("Ok", &[inner]),
            Layer::Convert(_) => Self::Integer(0),
            _ => inner,
        })
    }

    fn blank_core(core: &Core) -> Self {
        match core {
            Core::Number(number)
            | Core::Matches(number, ..)
            | Core::Radix(number, _)
            | Core::Coded(number, _)
            | Core::Bits { number, .. } => Self::number(*number, 0).unwrap_or(Self::Integer(u16::MAX.into())),
            Core::Token(_, store) => Self::stored(*store, Vec::new(), 0),
            Core::Run(run) => Self::stored(run.store, Vec::new(), 0),
            Core::List(list) => Self::list(list.collection, &[]),
            // A unit holds itself only in an `Option`, a list or a variant that is not the blank.
            Core::Unit(call) => call.unit.as_ref().map_or(Self::Shown("unset".into()), |unit| {
                Self::unit(unit, 0, &unit.variants[0].fields.iter().map(Self::blank).collect::<Vec<_>>())
            }),
            Core::Array(element, len) => Self::list(Collection::Vec, &vec![Self::blank_core(element); *len]),
            Core::Pair(pair) => Self::tuple("", &pair.each_ref().map(Self::blank_core)),
            Core::Tag(unit, _) => Self::unit(unit, 0, &[]),
            Core::CString => Self::c_string(&[]),
            Core::Each(..) => unreachable!("a blank list has no elements"),
            Core::Nothing => Self::Shown("()".into()),
            Core::Value(_) | Core::Var(Var::Byte(_) | Var::Filter) => Self::Integer(0),
            Core::Var(Var::Bytes) => Self::Bytes(Vec::new()),
            Core::Var(Var::Sink(None)) => Self::Sink(Vec::new()),
            // It shows what it has parsed.
            Core::Var(Var::Sink(Some(_))) => Self::list(Collection::Vec, &[]),
        }
    }

    pub fn converted(self, conversion: Conversion) -> Option<Self> {
        match conversion {
            Conversion::Digest => Some(self.digest().into()),
            Conversion::TryDigest => Some(self.digest().into()).filter(|&digest| digest != 0),
            Conversion::Widen => Some(self.integer()),
            Conversion::Narrow => Some(self.integer()).filter(|number| (0..256).contains(number)),
        }
        .map(Self::Integer)
    }
}

pub fn sign_extended(bits: u128, width: u32) -> i128 {
    (bits << (128 - width)).cast_signed() >> (128 - width)
}
