//! What an error knows of the input: the value that was found, or the size that was claimed.
//!
//! A fact is plain data, so that noting it allocates nothing. It never depends on where the input was cut.

use core::fmt::{self, Write};

/// As many as fit beside the other variants.
const MOST_BYTES: usize = 13;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fact {
    /// Nothing yet. A window or count around the failure may add its size.
    Open,
    /// Nothing, and no size around the failure says anything about it.
    Closed,
    /// The same, and the message is the grammar's own, so no words lead it in.
    OwnMessage,
    /// An integer of `width` bytes.
    Number {
        magnitude: u64,
        is_negative: bool,
        width: u8,
    },
    Char(char),
    /// The first `len` of these, and more if it `is_cut`.
    Bytes {
        bytes: [u8; MOST_BYTES],
        len: u8,
        is_cut: bool,
    },
    Size {
        shortfall: Shortfall,
        claimed: u64,
        actual: u32,
    },
}

/// How a size or count and the input disagree. Unless a variant says otherwise, `actual` means nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Shortfall {
    /// The input ends after `actual` of them.
    Cut,
    /// The field took only `actual`.
    Unfilled,
    /// What lies around it has room for `actual`.
    Overhanging,
    /// Only the size is known.
    Size,
    Count,
    Maximum,
    /// The size is not known: `claimed` is how many did not come.
    Missing,
    /// The size is not known: `claimed` is how many were not read.
    Left,
    /// No size, but a checksum: `claimed` is what the field has, and `actual` what the bytes give.
    Sum,
}

impl Fact {
    pub(crate) fn bytes(found: &[u8]) -> Self {
        let mut bytes = [0; MOST_BYTES];
        let mut len = 0;
        for (to, from) in bytes.iter_mut().zip(found) {
            *to = *from;
            len += 1;
        }
        Self::Bytes { bytes, len, is_cut: found.len() > MOST_BYTES }
    }

    pub(crate) fn size(shortfall: Shortfall, claimed: u64, actual: u64) -> Self {
        match u32::try_from(actual) {
            Ok(actual) => Self::Size { shortfall, claimed, actual },
            Err(_) => Self::Size { shortfall: Shortfall::Size, claimed, actual: 0 },
        }
    }

    /// It is a value that was read, and so a part of the message.
    pub(crate) const fn is_value(self) -> bool {
        matches!(self, Self::Number { .. } | Self::Char(_) | Self::Bytes { .. })
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Open | Self::Closed | Self::OwnMessage => Ok(()),
            Self::Number { magnitude, is_negative: true, .. } => write!(f, "-{magnitude}"),
            Self::Number { magnitude, width, .. } => number(f, magnitude, width),
            Self::Char(found) => write!(f, "{found:?}"),
            Self::Bytes { bytes, len, is_cut } => {
                Quoted(bytes.get(..len.into()).unwrap_or_default()).fmt(f)?;
                if is_cut { f.write_str("…") } else { Ok(()) }
            }
            Self::Size { shortfall, claimed, actual } => match shortfall {
                Shortfall::Cut => write!(f, "the size is {claimed}, and the input ends after {actual}"),
                Shortfall::Unfilled => {
                    write!(f, "the size is {claimed}, and {} of that is left", claimed.saturating_sub(actual.into()))
                }
                Shortfall::Overhanging => write!(f, "the size is {claimed}, and there is room for {actual}"),
                Shortfall::Size => write!(f, "the size is {claimed}"),
                Shortfall::Count => write!(f, "the count is {claimed}"),
                Shortfall::Maximum => write!(f, "the maximum is {claimed}"),
                Shortfall::Missing => write!(f, "{claimed} more had to come"),
                Shortfall::Sum => write!(f, "it is {claimed:#04X}, and the bytes give {actual:#04X}"),
                Shortfall::Left => write!(f, "{claimed} left"),
            },
        }
    }
}

/// In decimal, in hexadecimal where that differs, and as text if all its bytes are printable.
fn number(f: &mut fmt::Formatter<'_>, value: u64, width: u8) -> fmt::Result {
    if value < 10 {
        return write!(f, "{value}");
    }
    write!(f, "{value} (0x{value:02X}")?;
    let bytes = value.to_be_bytes();
    let own = bytes.get(bytes.len().saturating_sub(width.into())..).unwrap_or_default();
    if own.iter().all(|byte| matches!(byte, b' '..=b'~')) {
        match own {
            [byte] => write!(f, ", {:?}", char::from(*byte))?,
            _ => write!(f, ", {}", Quoted(own))?,
        }
    }
    f.write_char(')')
}

/// Bytes as a string literal, or as a byte string literal unless they are printable text.
pub(crate) struct Quoted<'a>(pub &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match str::from_utf8(self.0) {
            Ok(text) if !text.chars().any(char::is_control) => write!(f, "{text:?}"),
            _ => write!(f, "b\"{}\"", self.0.escape_ascii()),
        }
    }
}
