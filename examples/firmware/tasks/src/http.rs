//! The request parser of a small HTTP server.
//!
//! It keeps the URL, the first entity tag, the content length and whether gzip is accepted. Every choice is made
//! by a tag and every token is matched as it arrives, so the carry needs room for only the method.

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
    #[until(|line| matches!(line.name, Ok(Name::BlankLine)))]
    #[args(&mut self.headers)]
    #[foreach(|line| self.gzip |= matches!(line.name, Ok(Name::AcceptsGzip)))]
    lines: Discard<Line>,
}

/// A request method.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[switch(tag = u32)]
pub enum Method {
    /// `GET`.
    #[case(GET)]
    Get,
    /// `POST`.
    #[case(POST)]
    #[suffix(" ")]
    Post,
}

const GET: u32 = u32::from_be_bytes(*b"GET ");
const POST: u32 = u32::from_be_bytes(*b"POST");

/// What is kept of the headers.
#[derive(Debug, Default, PartialEq)]
pub struct Headers {
    /// The first entity tag of `If-None-Match`, as sent; empty if there is none.
    pub tag: heapless::Vec<u8, 31, u8>,
    /// `Content-Length`, or 0.
    pub content_length: u32,
}

/// A header that is of no interest, a second `If-None-Match`, or an `Accept-Encoding` without gzip.
struct Other;

impl From<Error> for Other {
    fn from(_: Error) -> Self {
        Self
    }
}

#[derive(Unit)]
#[params(headers: &mut Headers)]
struct Line {
    #[catch(thru = "\r\n")]
    #[args(&headers.tag)]
    name: Result<Name, Other>,
    #[when(matches!(self.name, Ok(Name::IfNoneMatch)))]
    #[regex(r#"(W/)?"[^"\r\n]*"|\*"#)]
    #[chunked(|piece| piece.iter().try_for_each(|&byte| headers.tag.push(byte)).map_err(drop))]
    #[suffix(regex("[^\r]*\r\n"))]
    _tag: (),
    #[when(matches!(self.name, Ok(Name::ContentLength)))]
    #[radix(10)]
    #[convert(|length: u32| headers.content_length = length)]
    #[suffix("\r\n")]
    _length: (),
}

#[derive(Unit)]
#[switch(tag = u8)]
#[params(kept_tag: &heapless::Vec<u8, 31, u8>)]
enum Name {
    #[case(b'\r')]
    #[prefix("\n")]
    BlankLine,
    #[case(b'I' | b'i' if kept_tag.is_empty())]
    #[prefix(regex("(?i)f-none-match:[ \t]*"))]
    IfNoneMatch,
    #[case(b'C' | b'c')]
    #[prefix(regex("(?i)ontent-length:[ \t]*"))]
    ContentLength,
    #[case(b'A' | b'a')]
    #[prefix(regex("(?i)ccept-encoding:([^\r]*[ \t,])?gzip([ \t,;][^\r]*)?\r\n"))]
    AcceptsGzip,
}

/// Answers each request with one line.
pub struct Server(Parser<Request, 4>);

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
