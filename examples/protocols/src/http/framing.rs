//! What a head says about its body: where it ends (RFC 9112, section 6.3) and how it is encoded.

use alloc::vec::Vec;

use parse_runtime::{Discard, Unit};

use super::{Header, RequestHead, ResponseHead, Version};

/// Where a body ends.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    /// There is none.
    #[default]
    Absent,
    /// After so many bytes.
    Length(u64),
    /// After an empty chunk and the trailers.
    Chunked,
    /// When the server closes the connection.
    UntilClose,
}

/// A value of `Content-Length`. A proxy that joins several fields makes it a list, such as `5, 5`.
#[derive(Unit)]
#[ignoring(regex("[ \t]+"))]
struct Lengths {
    #[var]
    differ: bool,
    #[radix(10)]
    first: u64,
    #[foreach(|next| self.differ |= next.0 != self.first)]
    _rest: Discard<NextLength>,
}

#[derive(Unit)]
#[prefix(regex(",[ \t]*"))]
struct NextLength(#[radix(10)] u64);

/// `bytes 0-9/10`.
#[derive(Unit)]
#[prefix(nocase("bytes 0-"))]
struct RangeFromStart {
    #[radix(10)]
    #[suffix("/")]
    last: u64,
    #[radix(10)]
    len: u64,
}

/// The names in a list such as `gzip, chunked`, whose empty elements mean nothing.
#[derive(Unit)]
#[ignoring(regex(r"[,\t\n\x0C\r ]+"))]
struct Codings<'a>(
    #[count(..)]
    #[regex(r"[^,\t\n\x0C\r ]([^,]*[^,\t\n\x0C\r ])?")]
    Vec<&'a [u8]>,
);

/// What follows the last `+` of a MIME type, before its parameters.
#[derive(Unit)]
#[prefix(regex(r"[^;]*\+"))]
struct Suffix<'a>(#[regex("[^;]*")] &'a [u8]);

impl Framing {
    pub(super) fn of_request(RequestHead { version, headers, .. }: &RequestHead) -> Result<Self, &'static str> {
        match Self::declared(headers)? {
            Some(Self::Chunked | Self::UntilClose) if has_inner_chunks(headers) => {
                Err("chunked is not the last transfer coding")
            }
            Some(Self::Chunked) if *version == Version::Http10 => Err("HTTP/1.0 has no Transfer-Encoding"),
            Some(Self::UntilClose) => Err("the last transfer coding of a request is not chunked"),
            declared => Ok(declared.unwrap_or(Self::Absent)),
        }
    }

    pub(super) fn of_response(headers: &[Header]) -> Result<Self, &'static str> {
        Ok(Self::declared(headers)?.unwrap_or(Self::UntilClose))
    }

    /// Whatever two recipients could take for different ends is refused, since that is how requests are smuggled.
    fn declared(headers: &[Header]) -> Result<Option<Self>, &'static str> {
        let mut length = None;
        for value in values(headers, "content-length") {
            let lengths = Lengths::parse(value).map_err(|_| "Content-Length is not a number")?;
            if lengths.differ || length.replace(lengths.first).is_some_and(|other| other != lengths.first) {
                return Err("conflicting lengths: the values of Content-Length differ");
            }
        }
        match (values(headers, "transfer-encoding").next(), length) {
            (None, length) => Ok(length.map(Self::Length)),
            (Some(_), Some(_)) => Err("conflicting lengths: both Transfer-Encoding and Content-Length"),
            (Some(_), None) => {
                let is_last = codings(headers, "transfer-encoding").next_back().is_some_and(is_chunked);
                Ok(Some(if is_last { Self::Chunked } else { Self::UntilClose }))
            }
        }
    }
}

/// Whether another transfer coding comes after `chunked`, which then does not frame the body.
pub(super) fn has_inner_chunks(headers: &[Header]) -> bool {
    codings(headers, "transfer-encoding").rev().skip(1).any(is_chunked)
}

/// The codings that a body has within its framing, from the outermost.
pub(super) fn layers(headers: &[Header]) -> impl Iterator<Item = &[u8]> {
    let mut transfer = codings(headers, "transfer-encoding").rev().peekable();
    transfer.next_if(|coding| is_chunked(coding));
    transfer
        .chain(codings(headers, "content-encoding").rev())
        .filter(|coding| !coding.eq_ignore_ascii_case(b"identity"))
}

/// Whether the body is only a part of its content, which no decoder could make sense of.
pub(super) fn is_partial(head: &ResponseHead) -> bool {
    let range = || RangeFromStart::parse(head.header("content-range")?).ok();
    head.status == 206 && range().is_none_or(|range| range.last.checked_add(1) != Some(range.len))
}

/// The MIME type that a suffix such as `+json` stands for (RFC 6839).
pub(super) fn type_of_suffix(content_type: &[u8]) -> Option<Vec<u8>> {
    let (Suffix(suffix), _parameters) = Suffix::parse_prefix(content_type).ok()?;
    Some([b"application/", suffix].concat())
}

pub(super) fn values<'a>(headers: &'a [Header], name: &str) -> impl DoubleEndedIterator<Item = &'a [u8]> {
    headers.iter().filter(move |header| header.name.eq_ignore_ascii_case(name)).map(|header| header.value.as_slice())
}

/// In the order in which they were applied.
fn codings<'a>(headers: &'a [Header], name: &str) -> impl DoubleEndedIterator<Item = &'a [u8]> {
    values(headers, name).flat_map(Codings::parse).flat_map(|codings| codings.0)
}

fn is_chunked(coding: &[u8]) -> bool {
    coding.eq_ignore_ascii_case(b"chunked")
}
