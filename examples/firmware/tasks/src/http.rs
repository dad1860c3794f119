//! The request parser of a small HTTP server.
//!
//! It keeps the URL, the first entity tag, the content length and whether gzip is accepted. The carry needs room for
//! the longest header name that it looks ahead for.

use parse_runtime::{Discard, Error, ErrorKind, Parser, Unit};

use crate::{Reply, Task};

/// A request's head, up to and including its blank line, whatever is wrong with it.
#[derive(Unit, Debug, PartialEq)]
pub struct Request {
    /// What the server needs to know.
    #[catch(thru = "\r\n\r\n")]
    pub head: Result<Head, Refusal>,
}

/// Why a request cannot be served.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// It is neither `GET` nor `POST`.
    BadMethod,
    /// The URL has more than 31 bytes.
    UrlTooLong,
    /// The entity tag has more than 31 bytes.
    TagTooLong,
    /// Anything else.
    BadRequest,
}

/// Each refusal has a kind of error to itself.
impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::NoVariant => Self::BadMethod,
            ErrorKind::Capacity => Self::UrlTooLong,
            ErrorKind::Rejected => Self::TagTooLong,
            _ => Self::BadRequest,
        }
    }
}

/// A request that can be served.
#[derive(Unit, Debug, PartialEq)]
pub struct Head {
    /// The method.
    #[try_convert(|known: Option<Method>| known.ok_or(Error::new(ErrorKind::NoVariant, 0, "GET or POST")))]
    pub method: Method,
    /// The URL, not decoded.
    #[regex("[-A-Za-z0-9/._?=&+]+")]
    #[suffix(" HTTP/1.1\r\n")]
    pub url: heapless::Vec<u8, 31, u8>,
    /// What the headers say.
    #[var]
    pub headers: Headers,
    /// `Accept-Encoding` names gzip.
    #[var]
    pub gzip: bool,
    #[until(|line| matches!(line, Line::Blank))]
    #[args(&mut self.headers, &mut self.gzip)]
    lines: Discard<Line>,
}

/// A request method.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// `GET`.
    #[prefix("GET ")]
    Get,
    /// `POST`.
    #[prefix("POST ")]
    Post,
}

/// What is kept of the headers.
#[derive(Debug, Default, PartialEq)]
pub struct Headers {
    /// The first entity tag of `If-None-Match`, as sent; empty if there is none.
    pub tag: heapless::Vec<u8, 31, u8>,
    /// `Content-Length`, or 0.
    pub content_length: u32,
}

#[derive(Unit)]
#[params(headers: &mut Headers, gzip: &mut bool)]
enum Line {
    #[prefix(nocase("Content-Length:"))]
    #[suffix("\r\n")]
    Length(
        #[prefix(regex("[ \t]*"))]
        #[radix(10)]
        #[hook(headers.content_length = self.0)]
        u32,
    ),
    #[prefix(nocase("Accept-Encoding:"))]
    #[suffix("\r\n")]
    Encodings(
        #[separator(",")]
        #[foreach(|encoding| *gzip |= encoding.name.eq_ignore_ascii_case(b"gzip"))]
        Discard<Encoding>,
    ),
    /// Only the first tag of the first such header is kept.
    #[prefix(nocase("If-None-Match:"))]
    Tags(
        #[when(headers.tag.is_empty())]
        #[prefix(regex("[ \t]*"))]
        #[regex(r#"(W/)?"[^"\r\n]*"|\*"#)]
        #[chunked(|piece| headers.tag.extend_from_slice(piece))]
        (),
        #[until("\r\n")] (),
    ),
    #[prefix("\r\n")]
    Blank,
    #[case(_)]
    Other(#[until("\r\n")] ()),
}

/// One letter more than `gzip` tells that from any longer name.
#[derive(Unit)]
#[prefix(regex("[ \t]*"))]
#[suffix(regex("[^,\r]*"))]
struct Encoding {
    #[regex("[-A-Za-z0-9*]*")]
    #[truncate]
    name: heapless::Vec<u8, 5, u8>,
}

/// Answers each request with one line.
pub struct Server(Parser<Request, 16>);

impl Task for Server {
    fn new() -> Self {
        Self(Parser::new())
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        let mut chunk = &[byte][..];
        while let Ok(Some(request)) = self.0.feed_in_place(&mut chunk) {
            answer(request, reply);
        }
    }
}

/// The server with no parser, whose image is what the parser's size is counted from. It refuses each byte.
pub struct Deaf;

impl Task for Deaf {
    fn new() -> Self {
        Self
    }

    fn receive(&mut self, _: u8, reply: &mut impl Reply) {
        let request = Request { head: Err(Refusal::BadRequest) };
        answer(core::hint::black_box(&request), reply);
    }
}

#[inline(never)]
fn answer(request: &Request, reply: &mut impl Reply) {
    match &request.head {
        Ok(Head { method, url, headers, gzip, .. }) => {
            for part in [&[b'0' + *method as u8, b'0' + u8::from(*gzip), b' '][..], url, b" ", &headers.tag, b" "] {
                reply.send(part);
            }
            reply.send_hex(headers.content_length);
        }
        Err(refusal) => reply.send(&[b'E', b'0' + *refusal as u8]),
    }
    reply.send(b"\n");
}
