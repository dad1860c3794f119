//! Heads that allocate nothing: each piece of text is a [`Span`] of the stream.
//!
//! They accept what the owned heads accept, except folded lines, whose value is no single span.
//!
//! ```
//! use parse_runtime::Unit;
//! use protocols::http::spans::RequestHead;
//!
//! let input = b"GET /health HTTP/1.1\r\nHost: example.com\r\n\r\n";
//! let head = RequestHead::<16>::parse(input)?;
//! assert_eq!(&input[head.headers[0].value.range()], b"example.com");
//! # Ok::<(), parse_runtime::Error>(())
//! ```

use parse_runtime::{Discard, Span, Unit};

use super::{LineEnd, Version};

/// A request line and at most `HEADERS` fields, up to and including the empty line.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct RequestHead<const HEADERS: usize> {
    #[count(..)]
    empty_lines: Discard<LineEnd>,
    /// The method.
    #[regex("[-!#$%&'*+.^_`|~0-9A-Za-z]+")]
    #[suffix(" ")]
    pub method: Span,
    /// The target, which is valid UTF-8.
    #[convert(|target: Target| Span { end: target.rest.map_or(target.ascii.end, |rest| rest.0.end), ..target.ascii })]
    #[suffix(" ")]
    pub target: Span,
    /// The protocol version.
    pub version: Version,
    line_end: LineEnd,
    /// In the order sent.
    pub headers: heapless::Vec<Header, HEADERS>,
    end: LineEnd,
}

/// Nearly every target is all ASCII, which a run of a class scans fastest.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Target {
    #[regex("[!-~]+")]
    ascii: Span,
    rest: Option<Unicode>,
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Unicode(#[regex(r"(?u)[^\x00-\x7F][^\x00- \x7F]*")] Span);

/// A status line and at most `HEADERS` fields, up to and including the empty line.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct ResponseHead<const HEADERS: usize> {
    #[count(..)]
    empty_lines: Discard<LineEnd>,
    /// The protocol version.
    #[suffix(" ")]
    pub version: Version,
    /// Any three digits.
    #[size(3)]
    #[radix(10)]
    pub status: u16,
    /// Empty if there is none.
    #[convert(|reason: Option<Reason>| reason.map(|reason| reason.0).unwrap_or_default())]
    pub reason: Span,
    line_end: LineEnd,
    /// In the order sent.
    pub headers: heapless::Vec<Header, HEADERS>,
    end: LineEnd,
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(" ")]
struct Reason(#[regex(r"[\t -~\x80-\xFF]*")] Span);

/// One header field.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Header {
    /// The name, without its colon.
    #[regex("[-!#$%&'*+.^_`|~0-9A-Za-z]+")]
    #[suffix(":")]
    pub name: Span,
    /// The value, without the blanks around it.
    #[prefix(regex("[ \t]*"))]
    #[convert(|value: Padded| Span { end: value.text.end - value.blanks, ..value.text })]
    pub value: Span,
    end: LineEnd,
}

/// The rest of a line. Its last blanks are counted as they pass, since no byte is kept to look back at.
#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Padded {
    #[var]
    blanks: u64,
    #[regex(r"[\t -~\x80-\xFF]*")]
    #[chunked(|piece| self.blanks = last_blanks(self.blanks, piece))]
    text: Span,
}

#[inline]
fn last_blanks(before: u64, piece: &[u8]) -> u64 {
    // The only bytes of a value up to the space are the tab and the space.
    match piece.iter().rev().position(|&byte| byte > b' ') {
        Some(blanks) => blanks as u64,
        None => before + piece.len() as u64,
    }
}
