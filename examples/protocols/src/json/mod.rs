//! JSON (RFC 8259), as a tree of values.
//!
//! ```
//! use parse_runtime::Unit;
//! use protocols::json::{Document, Number, Value};
//!
//! let document = Document::parse(br#"{"port": 8080, "tags": ["a", null]}"#)?;
//! assert_eq!(document.value.get("port"), Some(&Value::Number(Number::Unsigned(8080))));
//! # Ok::<(), parse_runtime::Error>(())
//! ```
//!
//! Each array or object takes one level of [`Limits::depth`](parse_runtime::Limits::depth).

mod string;

use alloc::{string::String, vec::Vec};

use parse_runtime::Unit;
use string::Quoted;

/// A whole JSON text of at most 1 GiB: one value, after a UTF-8 byte-order mark if there is one.
#[derive(Unit, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "JSON text (RFC 8259)", mime_type = "application/json")]
#[max_size(1 << 30)]
#[suffix(end)]
pub struct Document {
    #[try_convert(|encoding: Encoding| encoding.supported())]
    encoding: (),
    /// The outermost value.
    pub value: Value,
}

/// A text starts with an ASCII character, so its zero bytes give a wide encoding away even with no mark.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Encoding {
    #[prefix(b"\xEF\xBB\xBF")]
    MarkedUtf8,
    #[prefix(regex(r"\xFF\xFE|\xFE\xFF|\x00[\t-~]|[\t-~]\x00"))]
    Utf16,
    #[prefix(regex(r"\x00\x00(\xFE\xFF|\x00[\t-~])|(\xFF\xFE|[\t-~]\x00)\x00\x00"))]
    Utf32,
    #[case(_)]
    Utf8,
}

impl Encoding {
    fn supported(self) -> Result<(), &'static str> {
        match self {
            Self::MarkedUtf8 | Self::Utf8 => Ok(()),
            Self::Utf16 => Err("the text is UTF-16, and JSON must be UTF-8: save it as UTF-8"),
            Self::Utf32 => Err("the text is UTF-32, and JSON must be UTF-8: save it as UTF-8"),
        }
    }
}

/// A value, with the white space around it.
#[derive(Unit, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(regex("[ \t\r\n]*"))]
#[suffix(regex("[ \t\r\n]*"))]
pub enum Value {
    /// `null`.
    #[prefix("null")]
    Null,
    /// `true` or `false`.
    Bool(#[convert(|word: Boolean| matches!(word, Boolean::True))] bool),
    /// A number.
    Number(Number),
    /// A string with its escapes undone. Half a surrogate pair becomes U+FFFD.
    String(#[convert(|quoted: Quoted| quoted.text)] String),
    /// An array.
    #[prefix("[")]
    #[prefix(regex("[ \t\r\n]*"))]
    #[suffix("]")]
    Array(#[separator(",")] Vec<Value>),
    /// An object's members in the order written, those with a repeated name included.
    #[prefix("{")]
    #[prefix(regex("[ \t\r\n]*"))]
    #[suffix("}")]
    Object(#[separator(",")] Vec<Member>),
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Boolean {
    #[prefix("true")]
    True,
    #[prefix("false")]
    False,
}

/// A name and its value.
#[derive(Unit, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Member {
    /// The name, with its escapes undone.
    #[prefix(regex("[ \t\r\n]*"))]
    #[convert(|quoted: Quoted| quoted.text)]
    #[suffix(regex("[ \t\r\n]*"))]
    #[suffix(":")]
    pub name: String,
    /// The value.
    pub value: Value,
}

/// A number. One beyond the range of `f64` is an error.
#[derive(Unit, Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")]
#[try_convert(|text: &str| Self::from_text(text))]
pub enum Number {
    /// An integer from 0 up.
    Unsigned(u64),
    /// An integer below 0.
    Negative(i64),
    /// The nearest `f64` to any other number, `-0` included.
    Float(f64),
}

impl Default for Number {
    fn default() -> Self {
        Self::Unsigned(0)
    }
}

impl Number {
    #[inline]
    fn from_text(text: &str) -> Result<Self, &'static str> {
        let integer = if text.starts_with('-') {
            text.parse().ok().filter(|&integer| integer < 0).map(Self::Negative)
        } else {
            text.parse().ok().map(Self::Unsigned)
        };
        let float = || text.parse().ok().filter(|float: &f64| float.is_finite()).map(Self::Float);
        integer.or_else(float).ok_or("the number is beyond the range of a 64-bit float")
    }
}

impl Value {
    /// The value of an object's last member of this name.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members.iter().rfind(|member| member.name == name).map(|member| &member.value)
    }

    /// How many values this is, counting itself and all within it. Names do not count.
    #[must_use]
    pub fn count(&self) -> usize {
        1 + match self {
            Self::Array(items) => items.iter().map(Self::count).sum(),
            Self::Object(members) => members.iter().map(|member| member.value.count()).sum(),
            _ => 0,
        }
    }
}
