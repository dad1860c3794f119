//! The Redis serialization protocol, versions 2 and 3: a client sends [`Command`]s and a server [`Value`]s.
//!
//! ```
//! use parse_runtime::Unit;
//! use protocols::resp::{Command, Value};
//!
//! assert_eq!(Command::parse(b"*2\r\n$4\r\nECHO\r\n$3\r\na b\r\n")?, Command::parse(b"ECHO \"a b\"\r\n")?);
//! assert_eq!(Value::parse(b":-7\r\n")?, Value::Integer(-7));
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod command;

use alloc::string::{String, ToString};
use alloc::{boxed::Box, vec::Vec};

pub use command::Command;
use parse_runtime::{Discard, Encode, Unit};

/// A reply, or a message that the server pushes. Streamed strings and aggregates are given and written whole.
#[derive(Unit, Encode, Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(tag = u8)]
pub enum Value {
    /// The null of version 3.
    #[case(b'_')]
    #[suffix("\r\n")]
    Null,
    /// A line of text, such as `OK`.
    #[case(b'+')]
    #[suffix("\r\n")]
    Simple(#[regex("[^\r\n]*")] Vec<u8>),
    /// An error in one line.
    #[case(b'-')]
    #[suffix("\r\n")]
    Error(#[regex("[^\r\n]*")] Vec<u8>),
    /// An integer.
    #[case(b':')]
    #[suffix("\r\n")]
    Integer(#[radix(10)] i64),
    /// Any bytes, or version 2's null string.
    #[case(b'$')]
    Bulk(
        #[convert(|bulk: Bulk| bulk.into_bytes())]
        #[encode(with = |bytes| bytes.as_deref().map_or(Bulk::Null, |bytes| Bulk::Sized(Blob::of(bytes))))]
        Option<Vec<u8>>,
    ),
    /// A list, or version 2's null array.
    #[case(b'*')]
    Array(
        #[convert(|array: Array| array.into_items())]
        #[encode(with = |items| items.as_deref().map_or(Array::Null, |items| Array::Present(Aggregate::of(items))))]
        Option<Vec<Value>>,
    ),
    /// True or false.
    #[case(b'#')]
    #[suffix("\r\n")]
    Boolean(
        #[regex("[tf]")]
        #[convert(|letter: u8| letter == b't')]
        #[encode(with = |holds| if *holds { b't' } else { b'f' })]
        bool,
    ),
    /// A floating-point number, which may be infinite or NaN.
    #[case(b',')]
    #[suffix("\r\n")]
    Double(
        #[regex(r"[-+]?([0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?|inf|(?i:nan))")]
        #[try_convert(|text: &str| text.parse::<f64>())]
        #[encode(with = |number| number.to_string())]
        f64,
    ),
    /// An integer of any size, in decimal.
    #[case(b'(')]
    #[suffix("\r\n")]
    BigNumber(#[regex("[-+]?[0-9]+")] String),
    /// An error of any bytes.
    #[case(b'!')]
    BulkError(
        #[convert(|blob: Blob| blob.bytes)]
        #[encode(with = |bytes| Blob::of(bytes))]
        Vec<u8>,
    ),
    /// Text to be shown as it is.
    #[case(b'=')]
    Verbatim(Verbatim),
    /// Keys and their values, in the order sent.
    #[case(b'%')]
    Map(
        #[convert(|pairs: Pairs| pairs.into_items())]
        #[encode(with = |pairs| Aggregate::of(pairs))]
        Vec<(Value, Value)>,
    ),
    /// Values in no order.
    #[case(b'~')]
    Set(
        #[convert(|values: Values| values.into_items())]
        #[encode(with = |values| Aggregate::of(values))]
        Vec<Value>,
    ),
    /// A message that answers no command.
    #[case(b'>')]
    Push(
        #[convert(|values: Values| values.into_items())]
        #[encode(with = |values| Aggregate::of(values))]
        Vec<Value>,
    ),
    /// A value with remarks on it.
    #[case(b'|')]
    Attributed {
        /// The remarks, as keys and values.
        #[convert(|pairs: Pairs| pairs.into_items())]
        #[encode(with = |pairs| Aggregate::of(pairs))]
        attributes: Vec<(Value, Value)>,
        /// The value itself.
        value: Box<Value>,
    },
}

/// Text and its format.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[suffix("\r\n")]
pub struct Verbatim {
    #[radix(10)]
    #[suffix("\r\n")]
    #[requires(self.len >= 4, "a verbatim string starts with its format and a colon")]
    len: u64,
    /// `txt` for plain text, `mkd` for Markdown.
    #[suffix(":")]
    pub format: [u8; 3],
    /// The text.
    #[size(self.len - 4)]
    pub text: Vec<u8>,
}

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[suffix("\r\n")]
struct Blob {
    #[radix(10)]
    #[suffix("\r\n")]
    len: u64,
    #[size(self.len)]
    bytes: Vec<u8>,
}

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Bulk {
    #[prefix("-1\r\n")]
    Null,
    Sized(Blob),
    #[prefix("?\r\n")]
    #[suffix(";0\r\n")]
    #[encode(never)]
    Streamed {
        #[var]
        bytes: Vec<u8>,
        #[foreach(|part| self.bytes.append(&mut part.0.bytes))]
        _parts: Discard<Part>,
    },
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(";")]
struct Part(Blob);

impl Blob {
    fn of(bytes: &[u8]) -> Self {
        Self { len: 0, bytes: bytes.to_vec() }
    }
}

impl Bulk {
    fn into_bytes(self) -> Option<Vec<u8>> {
        match self {
            Self::Null => None,
            Self::Sized(Blob { bytes, .. }) | Self::Streamed { bytes, .. } => Some(bytes),
        }
    }
}

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Array {
    #[prefix("-1\r\n")]
    Null,
    Present(Values),
}

impl Array {
    fn into_items(self) -> Option<Vec<Value>> {
        match self {
            Self::Null => None,
            Self::Present(values) => Some(values.into_items()),
        }
    }
}

type Values = Aggregate<Value>;
type Pairs = Aggregate<(Value, Value)>;

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum Aggregate<T> {
    Counted {
        #[radix(10)]
        #[suffix("\r\n")]
        len: u64,
        #[count(self.len)]
        items: Vec<T>,
    },
    #[prefix("?\r\n")]
    #[suffix(".\r\n")]
    Streamed { items: Vec<T> },
}

impl<T: Clone> Aggregate<T> {
    fn of(items: &[T]) -> Self {
        Self::Counted { len: 0, items: items.to_vec() }
    }

    fn into_items(self) -> Vec<T> {
        let (Self::Counted { items, .. } | Self::Streamed { items }) = self;
        items
    }
}
