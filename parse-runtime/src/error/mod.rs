//! What a failed parse reports.

use crate::config::UnlessCompact;

mod fact;
mod message;
mod path;
mod text;

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, string::ToString};
use core::fmt;
#[cfg(feature = "alloc")]
use core::num::NonZeroU32;

pub(crate) use fact::{Fact, Quoted, Shortfall};
pub(crate) use message::{Abridged, Printable};
use message::{Detail, InOutput, Message};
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
    /// A value cannot be encoded, since what would be written does not parse back to it.
    Inconsistent,
    /// A `#[checksum]` is wrong.
    Checksum,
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
            Self::Inconsistent => ("inconsistent", ""),
            Self::Checksum => ("wrong checksum", ""),
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.phrases().0)
    }
}

/// A failed parse: its kind, stream offset, field path and cause. It needs no allocator.
#[derive(Clone)]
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
    /// One more than its offset in the output of a filter. It is part of the message, and is no text so that a frame
    /// which a search drops costs no allocation.
    #[cfg(feature = "alloc")]
    in_output: Option<NonZeroU32>,
    path: Path,
    detail: Detail,
    fact: UnlessCompact<Fact>,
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
            #[cfg(feature = "alloc")]
            in_output: None,
            path: Path::EMPTY,
            detail: Detail::Text(text),
            fact: UnlessCompact::new(Fact::Open),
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

    /// What was expected and what was found, or the grammar's own message. Control characters in it are escaped.
    ///
    /// Where a size or count does not fit the input, the error's `Display` adds the numbers.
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
        self.close(Fact::Closed);
        self
    }

    /// Makes it the error of a part further out, which starts at this offset.
    pub(crate) fn moved_out_to(mut self, offset: u64) -> Self {
        self.path = Path::EMPTY;
        #[cfg(feature = "alloc")]
        {
            self.in_output = None;
        }
        self.at(offset)
    }

    /// Moves an error out of the output of a filter, whose offsets go on from its `start` in the stream.
    #[cfg_attr(not(feature = "alloc"), allow(unused_mut))]
    pub(crate) fn filtered_from(mut self, start: u64) -> Self {
        #[cfg(feature = "alloc")]
        {
            let offset = self.offset.saturating_sub(start);
            let mark = u32::try_from(offset).ok().and_then(|offset| NonZeroU32::new(offset.wrapping_add(1)));
            if mark.is_some() && self.in_output.is_none() {
                self.in_output = mark;
            } else {
                let gap = if self.has_message() { " " } else { "" };
                self = self.clone().saying(&format_args!("{}{gap}{}", Message(&self), InOutput(offset)));
            }
        }
        self.at(start)
    }

    /// Its offset in the output of a filter, unless its words have that.
    #[cfg_attr(not(feature = "alloc"), allow(clippy::unused_self))]
    fn in_output(&self) -> Option<InOutput> {
        #[cfg(feature = "alloc")]
        return self.in_output.map(|mark| InOutput(u64::from(mark.get() - 1)));
        #[cfg(not(feature = "alloc"))]
        None
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.kind = kind;
        self
    }

    pub(crate) fn path_mut(&mut self) -> &mut Path {
        &mut self.path
    }

    /// Starts the path with the outermost unit.
    pub(crate) fn rooted(mut self, name: Site) -> Self {
        self.path.root(name);
        self
    }

    pub(crate) fn fact(&self) -> Fact {
        self.fact.get().map_or(Fact::Closed, |fact| *fact)
    }

    /// Notes a fact, unless it has one.
    #[inline]
    pub(crate) fn close(&mut self, fact: Fact) {
        if let Some(open @ Fact::Open) = self.fact.get_mut() {
            *open = fact;
        }
    }

    /// Notes a fact in place of any other.
    #[inline]
    pub(crate) fn knowing(mut self, fact: Fact) -> Self {
        self.fact = UnlessCompact::new(fact);
        self
    }

    /// Replaces the message, where there is an allocator to hold the new one.
    #[cfg_attr(not(feature = "alloc"), allow(unused_mut, unused_variables))]
    #[inline]
    pub(crate) fn saying(mut self, message: &(impl fmt::Display + ?Sized)) -> Self {
        #[cfg(feature = "alloc")]
        {
            let source = match self.detail {
                Detail::Formatted(mut formatted) => formatted.source.take(),
                Detail::Text(_) => None,
            };
            let words = core::mem::ManuallyDrop::new(message.to_string().into());
            let source = core::mem::ManuallyDrop::new(source);
            self.detail = Detail::Formatted(Box::new(message::Formatted { words, source }));
            self.in_output = None;
            if !matches!(self.fact(), Fact::Size { .. }) {
                self = self.knowing(Fact::Closed);
            }
        }
        self
    }

    /// Keeps the error whose words it already has, for `source`.
    #[cfg(feature = "alloc")]
    #[cfg_attr(not(target_has_atomic = "ptr"), allow(unused_mut, unused_variables))]
    pub(crate) fn caused_by(mut self, cause: impl Into<Box<dyn core::error::Error + Send + Sync>>) -> Self {
        #[cfg(target_has_atomic = "ptr")]
        if let (Detail::Formatted(formatted), Some(_)) = (&mut self.detail, self.fact.get()) {
            *formatted.source = Some(cause.into().into());
        }
        self
    }

    /// Takes on the message and the source of `other`.
    pub(crate) fn worded_as(mut self, other: Self) -> Self {
        if !other.has_message() {
            return self;
        }
        #[cfg(feature = "alloc")]
        {
            self.in_output = other.in_output;
        }
        self.detail = other.detail;
        self.knowing(Fact::OwnMessage)
    }

    pub(crate) fn has_message(&self) -> bool {
        self.in_output().is_some()
            || match &self.detail {
                Detail::Text(text) => !text.as_str().is_empty() || self.fact().is_value(),
                #[cfg(feature = "alloc")]
                Detail::Formatted(formatted) => !formatted.words.is_empty(),
            }
    }

    /// Whether what it expected is a token as the grammar spells it, and not a type or any bytes.
    pub(crate) fn names_token(&self) -> bool {
        matches!(&self.detail, Detail::Text(text) if text.as_str().ends_with(['"', '\'', ')']))
    }

    /// The message without a look-ahead's list of tokens, which the errors in a snapshot of format 1 lack.
    #[cfg(feature = "alloc")]
    fn gist(&self) -> alloc::string::String {
        let mut message = self.message().to_string();
        if let Some(list) = message.find("` (").filter(|_| self.kind == ErrorKind::NoVariant) {
            message.truncate(list + 1);
        }
        message
    }

    fn says_the_same_as(&self, other: &Self) -> bool {
        let found = |error: &Self| Some(error.fact()).filter(|fact| fact.is_value());
        match (&self.detail, &other.detail) {
            (Detail::Text(own), Detail::Text(others)) => {
                own == others && found(self) == found(other) && self.in_output() == other.in_output()
            }
            // One that serde has read has its message only as text.
            #[cfg(feature = "alloc")]
            _ => self.gist() == other.gist(),
        }
    }
}

impl Eq for Error {}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (self.offset, self.kind, self.fatal, &self.path) == (other.offset, other.kind, other.fatal, &other.path)
            && self.says_the_same_as(other)
    }
}

impl core::hash::Hash for Error {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        (self.offset, self.kind).hash(state);
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path.is_empty() {
            write!(f, "{}: ", self.path)?;
        }
        write!(f, "{} at offset {}", self.kind, self.offset)?;
        if self.has_message() {
            write!(f, ": {}", self.message())?;
        }
        match self.fact() {
            sizes @ Fact::Size { .. } => write!(f, " ({sizes})"),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields.field("kind", &self.kind).field("offset", &self.offset).field("path", &self.path);
        if self.has_message() {
            fields.field("message", &format_args!("{}", self.message()));
        }
        fields.finish_non_exhaustive()
    }
}

impl core::error::Error for Error {
    /// The error that a hook, a conversion or a `?` failed with.
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match &self.detail {
            Detail::Text(_) => None,
            #[cfg(feature = "alloc")]
            Detail::Formatted(formatted) => Some(formatted.source.as_deref()?),
        }
    }
}
