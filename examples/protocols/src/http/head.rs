//! Heads that own their text.

use alloc::{string::String, vec::Vec};

use parse_runtime::{Discard, Encode, Unit};

use super::{LineEnd, Version};

const LONGEST_HEAD: u32 = 1 << 20;

/// A request line and its header fields, up to and including the empty line: at most 1 MiB.
///
/// ```
/// use parse_runtime::Unit;
/// use protocols::http::RequestHead;
///
/// let (head, body) = RequestHead::parse_prefix(b"PUT /a HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi")?;
/// assert_eq!((head.header("content-length"), body), (Some(&b"2"[..]), &b"hi"[..]));
/// # Ok::<(), parse_runtime::Error>(())
/// ```
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[max_size(LONGEST_HEAD)]
pub struct RequestHead {
    #[count(..)]
    #[encode(skip)]
    empty_lines: Discard<LineEnd>,
    /// As sent; methods are case-sensitive.
    #[regex("[-!#$%&'*+.^_`|~0-9A-Za-z]+")]
    #[suffix(" ")]
    pub method: String,
    /// As sent, with no percent-decoding. UTF-8 is allowed after the first character.
    #[regex(r"[!-~][!-~\x80-\xFF]*")]
    #[suffix(" ")]
    pub target: String,
    /// The protocol version.
    pub version: Version,
    line_end: LineEnd,
    /// In the order sent.
    pub headers: Vec<Header>,
    end: LineEnd,
}

/// A status line and its header fields, up to and including the empty line: at most 1 MiB.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[max_size(LONGEST_HEAD)]
pub struct ResponseHead {
    #[count(..)]
    #[encode(skip)]
    empty_lines: Discard<LineEnd>,
    /// The protocol version.
    #[suffix(" ")]
    pub version: Version,
    /// Any three digits.
    #[size(3)]
    #[radix(10)]
    pub status: u16,
    /// Empty if there is none. It has no stated encoding.
    #[convert(|reason: Option<Reason>| reason.map(|reason| reason.0).unwrap_or_default())]
    #[encode(with = |reason| Some(Reason(reason.clone())))]
    pub reason: Vec<u8>,
    line_end: LineEnd,
    /// In the order sent.
    pub headers: Vec<Header>,
    end: LineEnd,
}

#[derive(Unit, Encode)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(" ")]
struct Reason(#[regex(r"[\t -~\x80-\xFF]*")] Vec<u8>);

/// One header or trailer field.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Header {
    /// In the letter case sent.
    #[regex("[-!#$%&'*+.^_`|~0-9A-Za-z]+")]
    #[suffix(":")]
    pub name: String,
    /// Without the blanks around it. Folded lines (RFC 9112, section 5.2) are joined by a space.
    #[prefix(regex("[ \t]*", encode = " "))]
    #[regex(r"[\t -~\x80-\xFF]*")]
    #[hook(self.value.truncate(self.value.trim_ascii_end().len()))]
    #[encode(value = *trimmed(&self.value)?)]
    pub value: Vec<u8>,
    end: LineEnd,
    #[count(..)]
    #[foreach(|fold| fold.append_to(&mut self.value))]
    #[encode(skip)]
    folds: Discard<Fold>,
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[prefix(regex("[ \t]+"))]
struct Fold {
    #[regex(r"[\t -~\x80-\xFF]*")]
    text: Vec<u8>,
    _end: LineEnd,
}

impl Fold {
    fn append_to(&self, value: &mut Vec<u8>) {
        let text = self.text.trim_ascii_end();
        if !value.is_empty() && !text.is_empty() {
            value.push(b' ');
        }
        value.extend_from_slice(text);
    }
}

/// The hook that trims a value does not run when that is written.
fn trimmed<T: AsRef<[u8]>>(value: &T) -> Result<&T, &'static str> {
    if value.as_ref().last().is_some_and(u8::is_ascii_whitespace) {
        Err("the value ends with a blank")
    } else {
        Ok(value)
    }
}

impl Header {
    /// A field to be written.
    pub fn new(name: impl Into<String>, value: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), value: value.into(), end: LineEnd, folds: Discard::default() }
    }
}

impl RequestHead {
    /// A head of HTTP/1.1, to be written.
    pub fn new(method: impl Into<String>, target: impl Into<String>, headers: Vec<Header>) -> Self {
        Self {
            empty_lines: Discard::default(),
            method: method.into(),
            target: target.into(),
            version: Version::Http11,
            line_end: LineEnd,
            headers,
            end: LineEnd,
        }
    }

    /// The value of the first field with this name, in any letter case.
    #[must_use]
    pub fn header(&self, name: &str) -> Option<&[u8]> {
        find(&self.headers, name)
    }
}

impl ResponseHead {
    /// A head of HTTP/1.1, to be written.
    pub fn new(status: u16, reason: impl Into<Vec<u8>>, headers: Vec<Header>) -> Self {
        Self {
            empty_lines: Discard::default(),
            version: Version::Http11,
            status,
            reason: reason.into(),
            line_end: LineEnd,
            headers,
            end: LineEnd,
        }
    }

    /// The value of the first field with this name, in any letter case.
    #[must_use]
    pub fn header(&self, name: &str) -> Option<&[u8]> {
        find(&self.headers, name)
    }
}

fn find<'a>(headers: &'a [Header], name: &str) -> Option<&'a [u8]> {
    headers.iter().find(|header| header.name.eq_ignore_ascii_case(name)).map(|header| header.value.as_slice())
}
