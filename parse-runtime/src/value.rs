//! A field's value, as far as it can be shown without knowing its type.

use core::fmt;
use core::net::IpAddr;

/// A view of a parsed value.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Nothing to show: an absent value, or a struct, whose fields have values of their own.
    None,
    /// A list or an array, whose elements have values of their own.
    List,
    /// A `bool`.
    Bool(bool),
    /// An unsigned integer.
    Unsigned(u128),
    /// A signed integer.
    Signed(i128),
    /// An `f32` or `f64`.
    Float(f64),
    /// A `char`.
    Char(char),
    /// An IP address.
    Address(IpAddr),
    /// A run of bytes.
    Bytes(&'a [u8]),
    /// A string.
    Text(&'a str),
    /// The name of an enum's variant.
    Variant(&'a str),
    /// Any other type that implements `Debug`, such as the result of a `#[convert]`.
    Other(&'a dyn fmt::Debug),
}

/// Bytes and text are quoted and escaped, so the result is safe on a terminal.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None | Self::List => Ok(()),
            Self::Bool(value) => value.fmt(f),
            Self::Unsigned(value) => value.fmt(f),
            Self::Signed(value) => value.fmt(f),
            Self::Float(value) => value.fmt(f),
            Self::Char(value) => write!(f, "{value:?}"),
            Self::Address(value) => value.fmt(f),
            Self::Bytes(value) => write!(f, "b\"{}\"", value.escape_ascii()),
            Self::Text(value) => write!(f, "{value:?}"),
            Self::Variant(name) => f.write_str(name),
            Self::Other(value) => write!(f, "{value:?}"),
        }
    }
}
