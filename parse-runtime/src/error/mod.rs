//! What a failed parse reports.

use crate::config::UnlessCompact;

mod path;
mod text;

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, string::ToString};
use core::fmt::{self, Write};

pub use path::Path;
pub use text::{Site, Text};

/// What went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input, or a `#[size]` window, ended in the middle of a unit.
    Truncated,
    /// Input is left over after the unit, or at the end of a window.
    Trailing,
    /// A token or a `#[matches]` pattern did not match.
    Mismatch,
    /// No variant of an enum fits.
    NoVariant,
    /// A `#[requires]` did not hold, a hook failed the parse, or a `?` met an error.
    Rejected,
    /// The bytes are no value of the field's type, or a `#[try_convert]` failed.
    Conversion,
    /// A string is not UTF-8.
    Utf8,
    /// A size or count is negative or overflows.
    Length,
    /// More input is needed than `#[max_size]` allows.
    TooLong,
    /// An offset points outside the input that the unit may read.
    Offset,
    /// A store of fixed capacity, or a carry that cannot grow, is full.
    Capacity,
    /// One of the [`Limits`](crate::Limits) was met; the message names it.
    Limit,
    /// Two variants of a `#[switch(any)]` both let the unit parse.
    Ambiguous,
    /// A unit or element ended without consuming input where that would repeat for ever.
    NoProgress,
    /// Input was lost, and nothing recovered from that.
    Gap,
    /// An observer stopped the parse.
    Stopped,
}

impl ErrorKind {
    /// The words for this kind, and those that lead in its detail.
    const fn phrases(self) -> (&'static str, &'static str) {
        match self {
            Self::Truncated => ("input ends too early", "expected "),
            Self::Trailing => ("input left over", "expected "),
            Self::Mismatch => ("mismatch", "expected "),
            Self::NoVariant => ("no variant matches", "expected "),
            Self::Rejected => ("rejected", ""),
            Self::Conversion => ("bad value", ""),
            Self::Utf8 => ("invalid UTF-8", ""),
            Self::Length => ("bad length", ""),
            Self::TooLong => ("longer than its maximum size", "expected "),
            Self::Offset => ("bad offset", ""),
            Self::Capacity => ("out of capacity", ""),
            Self::Limit => ("limit exceeded", ""),
            Self::Ambiguous => ("ambiguous", ""),
            Self::NoProgress => ("no progress", ""),
            Self::Gap => ("gap in the input", "expected "),
            Self::Stopped => ("stopped", ""),
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.phrases().0)
    }
}

/// A failed parse: its kind, stream offset, field path and cause. It needs no allocator.
#[derive(Clone, Eq)]
pub struct Error {
    offset: u64,
    kind: ErrorKind,
    /// No choice or `#[catch]` may go on after this error.
    fatal: bool,
    /// Recovery has searched on from its offset in vain, and has not kept that input.
    searched: bool,
    /// It is known not to come of the input's end, even if it is `Truncated`.
    #[cfg(feature = "std")]
    pub(crate) malformed: bool,
    path: Path,
    detail: Detail,
}

#[derive(Clone, PartialEq, Eq)]
enum Detail {
    Text(Text, UnlessCompact<Option<Found>>),
    #[cfg(feature = "alloc")]
    Formatted(Box<str>),
}

/// The number that was read.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Found {
    magnitude: u64,
    negative: bool,
}

impl Error {
    /// An error of your own, for a hook or a filter to return. The parser adds the path.
    #[must_use]
    #[inline]
    pub const fn new(kind: ErrorKind, offset: u64, message: &'static str) -> Self {
        Self::with_text(kind, offset, Text::new(message))
    }

    #[inline]
    pub(crate) const fn with_text(kind: ErrorKind, offset: u64, text: Text) -> Self {
        let fatal = matches!(kind, ErrorKind::Limit | ErrorKind::Gap | ErrorKind::Stopped);
        Self {
            offset,
            kind,
            fatal,
            searched: false,
            #[cfg(feature = "std")]
            malformed: false,
            path: Path::EMPTY,
            detail: Detail::Text(text, UnlessCompact::new(None)),
        }
    }

    /// What went wrong.
    #[must_use]
    pub const fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where, counted from the start of the stream: the first wrong or missing byte, or the start of a
    /// value that was read and then refused.
    #[must_use]
    pub const fn offset(&self) -> u64 {
        self.offset
    }

    /// The field being parsed, which prints as `Request.headers[3].name`.
    #[must_use]
    pub const fn path(&self) -> &Path {
        &self.path
    }

    /// What was expected, or the grammar's own message. Control characters in it are escaped.
    #[must_use]
    pub fn message(&self) -> impl fmt::Display + '_ {
        Message(self)
    }

    pub(crate) const fn is_fatal(&self) -> bool {
        self.fatal
    }

    pub(crate) fn make_fatal(&mut self) {
        self.fatal = true;
    }

    pub(crate) const fn is_searched(&self) -> bool {
        self.searched
    }

    pub(crate) fn searched(mut self) -> Self {
        self.searched = true;
        self
    }

    /// Moves it to other input, where nothing has been searched from it.
    pub(crate) fn at(mut self, offset: u64) -> Self {
        self.offset = offset;
        self.searched = false;
        self
    }

    /// Moves an error out of the output of a filter, whose offsets go on from its `start` in the stream.
    pub(crate) fn filtered_from(self, start: u64) -> Self {
        let offset = self.offset.saturating_sub(start);
        let gap = if self.has_message() { " " } else { "" };
        let words = format_args!("{}{gap}(at byte {offset} of the filter's output)", Message(&self));
        self.clone().saying(&words).at(start)
    }

    pub(crate) fn path_mut(&mut self) -> &mut Path {
        &mut self.path
    }

    /// Starts the path with the outermost unit.
    pub(crate) fn rooted(mut self, name: Site) -> Self {
        self.path.root(name);
        self
    }

    /// Adds the number that was read.
    pub(crate) fn found(mut self, magnitude: u64, negative: bool) -> Self {
        match &mut self.detail {
            Detail::Text(_, found) => *found = UnlessCompact::new(Some(Found { magnitude, negative })),
            #[cfg(feature = "alloc")]
            Detail::Formatted(_) => {}
        }
        self
    }

    /// Replaces the message, where there is an allocator to hold the new one.
    #[cfg_attr(not(feature = "alloc"), allow(unused_mut, unused_variables))]
    #[inline]
    pub(crate) fn saying(mut self, message: &(impl fmt::Display + ?Sized)) -> Self {
        #[cfg(feature = "alloc")]
        {
            self.detail = Detail::Formatted(message.to_string().into());
        }
        self
    }

    pub(crate) fn has_message(&self) -> bool {
        match &self.detail {
            Detail::Text(text, found) => !text.as_str().is_empty() || found.get().is_some_and(Option::is_some),
            #[cfg(feature = "alloc")]
            Detail::Formatted(_) => true,
        }
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        // One that serde has read has its message only as text.
        #[cfg(feature = "alloc")]
        let says_the_same = self.detail == other.detail || self.message().to_string() == other.message().to_string();
        #[cfg(not(feature = "alloc"))]
        let says_the_same = self.detail == other.detail;
        (self.offset, self.kind, self.fatal, &self.path) == (other.offset, other.kind, other.fatal, &other.path)
            && says_the_same
    }
}

impl core::hash::Hash for Error {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        (self.offset, self.kind).hash(state);
    }
}

struct Message<'a>(&'a Error);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lead = self.0.kind.phrases().1;
        match &self.0.detail {
            Detail::Text(..) if !self.0.has_message() => Ok(()),
            Detail::Text(text, found) => {
                write!(f, "{lead}{}", Printable(text.as_str()))?;
                let Some(Some(Found { magnitude, negative })) = found.get() else { return Ok(()) };
                write!(f, ", found {}{magnitude}", if *negative { "-" } else { "" })
            }
            #[cfg(feature = "alloc")]
            Detail::Formatted(text) => Printable(text).fmt(f),
        }
    }
}

/// A message may quote the input, which must not reach a terminal as control sequences.
pub(crate) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| if c.is_control() { c.escape_default().fmt(f) } else { f.write_char(c) })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path.is_empty() {
            write!(f, "{}: ", self.path)?;
        }
        write!(f, "{} at offset {}", self.kind, self.offset)?;
        if self.has_message() { write!(f, ": {}", self.message()) } else { Ok(()) }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind)
            .field("offset", &self.offset)
            .field("path", &self.path)
            .field("message", &format_args!("{}", self.message()))
            .finish_non_exhaustive()
    }
}

impl core::error::Error for Error {}
