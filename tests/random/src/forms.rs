//! The parts of the model for serial lines, bits and records.

use crate::model::{Amount, Atom, Collection, Core, Field, Layer, List, ListEnd, Presence, Run, RunEnd};
use crate::token::Token;

/// How a field fills its `#[size]`.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    Exact,
    /// The same, and the length counts its own bytes.
    Inclusive,
    Padded,
    PaddedWith(u8),
    ZeroExtended,
}

/// How an integer is written.
#[derive(Clone, Copy)]
pub enum Code {
    Bytes(Amount),
    /// In a bit stream, with the width of its type.
    Own,
    Bits(Amount),
    Golomb,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Charset {
    Latin1,
    Utf16,
    Lossy,
    /// That of `encoding_rs` which has this name.
    Encoding(&'static str, &'static encoding_rs::Encoding),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pointer {
    Box,
    Rc,
    Arc,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stuffing {
    Cobs,
    Slip,
    Hdlc,
    Rbsp,
}

/// The arguments of a `#[synchronize]`.
#[derive(Default)]
pub struct Search {
    pub after: Option<Token>,
    pub within: Option<u8>,
}

/// A `#[checksum]`. Its ends are indices of fields.
pub struct Sum {
    pub algorithm: Algorithm,
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub first: Option<&'static [u8]>,
    pub then: Option<Atom>,
    pub unless_zero: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Algorithm {
    Crc(&'static Crc),
    Sum,
    Xor,
    Fletcher,
    Internet,
}

#[derive(PartialEq)]
pub struct Crc {
    pub name: &'static str,
    pub width: u32,
    pub polynomial: u32,
    pub initial: u32,
    pub is_reflected: bool,
    pub last_xor: u32,
}

impl Amount {
    pub fn constant(value: u8) -> Self {
        Self { atom: Atom::Constant(value), times: 1, plus: 0 }
    }
}

impl List {
    pub fn plain(element: Core, end: ListEnd) -> Self {
        Self {
            element,
            end,
            collection: Collection::Vec,
            separator: None,
            foreach: None,
            synchronizes: false,
            search: Search::default(),
            backtracks: false,
        }
    }
}

impl Layer {
    /// Whether it is a `#[size]` or a `#[frame]`.
    pub fn is_window(&self) -> bool {
        matches!(self, Self::Size(..) | Self::Frame(_))
    }
}

impl Field {
    pub fn fit(&self) -> Option<Fit> {
        self.layers.iter().find_map(|layer| if let Layer::Size(_, fit) = layer { Some(*fit) } else { None })
    }

    pub fn is_padded(&self) -> bool {
        matches!(self.fit(), Some(Fit::Padded | Fit::PaddedWith(_)))
    }
}

impl Core {
    /// How many bits of a group it takes, if it is in one.
    pub fn bits(&self) -> Option<u32> {
        match self {
            Self::Bits { width, .. } | Self::Tag(_, width) => Some(*width),
            Self::Array(element, len) => Some(element.bits()? * u32::try_from(*len).ok()?),
            _ => None,
        }
    }

    /// The bytes of a number, or of an array of those.
    pub fn sum_width(&self) -> usize {
        match self {
            Self::Number(number) | Self::Radix(number, _) | Self::Coded(number, _) => number.width(),
            Self::Array(element, len) => element.sum_width() * len,
            _ => unreachable!("a sum or a trailer is made of numbers"),
        }
    }

    /// Whether it is only numbers and runs with no end, so that nothing sees the position.
    pub fn is_plain(&self) -> bool {
        let is_bare = |field: &Field| {
            matches!(field.presence, Presence::Always)
                && field.layers.is_empty()
                && field.hooks.is_empty()
                && field.sum.is_none()
                && field.core.is_plain()
        };
        match self {
            Self::Number(_) | Self::Matches(..) | Self::Run(Run { end: RunEnd::Open, .. }) => true,
            Self::Array(element, _) => element.is_plain(),
            Self::Pair(pair) => pair.iter().all(Self::is_plain),
            Self::Unit(call) => call.unit.as_deref().is_some_and(|unit| {
                unit.choice.is_none()
                    && unit.ignoring.is_none()
                    && unit.layers.is_empty()
                    && unit.on_init.is_empty()
                    && unit.on_done.is_empty()
                    && unit.fields().all(is_bare)
            }),
            _ => false,
        }
    }
}
