//! Our grammar, which does llhttp's work: it checks each byte of the head, tells the methods apart, reads the fields
//! that govern the framing and the connection, undoes chunking, and passes text on without storing it.

use parse_runtime::{Discard, Unit};

use crate::listener::{Listener, Part};

#[derive(Unit)]
#[unit(context = Listener)]
#[on_done(cx.context().request_ends(self.method as u8, self.minor - b'0', self.control.keeps_alive(self.minor)))]
pub struct Request {
    #[var]
    control: Control,
    method: Method,
    #[regex("[!-~]+")]
    #[chunked(|piece| cx.context().piece(Part::Target, piece))]
    _target: (),
    #[prefix(" HTTP/1.")]
    #[matches(b'0' | b'1')]
    #[suffix("\r\n")]
    minor: u8,
    #[foreach(|field| self.control.note(field)?)]
    #[suffix("\r\n")]
    _fields: Discard<Field>,
    #[switch(self.control.framing()?)]
    _body: Body,
}

/// With llhttp's numbers.
#[derive(Unit, Clone, Copy)]
enum Method {
    #[prefix("DELETE ")]
    Delete,
    #[prefix("GET ")]
    Get,
    #[prefix("HEAD ")]
    Head,
    #[prefix("POST ")]
    Post,
    #[prefix("PUT ")]
    Put,
    #[prefix("CONNECT ")]
    Connect,
    #[prefix("OPTIONS ")]
    Options,
    #[prefix("TRACE ")]
    Trace,
    #[prefix("PATCH ")]
    Patch = 28,
}

#[derive(Unit)]
#[unit(context = Listener)]
#[suffix("\r\n")]
#[on_done(cx.context().field_ends())]
enum Field {
    #[prefix(nocase("content-length:"))]
    #[prefix(regex("[ \t]*"))]
    #[suffix(regex("[ \t]*"))]
    ContentLength(
        #[radix(10)]
        #[tap(|raw| cx.context().piece(Part::Value, raw))]
        #[hook(cx.context().piece(Part::Name, b"content-length"))]
        u64,
    ),
    #[prefix(nocase("transfer-encoding:"))]
    TransferEncoding(#[hook(cx.context().piece(Part::Name, b"transfer-encoding"))] Words),
    #[prefix(nocase("connection:"))]
    Connection(#[hook(cx.context().piece(Part::Name, b"connection"))] Words),
    #[case(_)]
    Other(
        #[regex("[-!#$%&'*+.^_`|~0-9A-Za-z]+")]
        #[chunked(|piece| cx.context().piece(Part::Name, piece))]
        #[suffix(":")]
        (),
        #[prefix(regex("[ \t]*"))]
        #[regex(r"[\t -~\x80-\xFF]*")]
        #[chunked(|piece| cx.context().piece(Part::Value, piece))]
        (),
    ),
}

/// A list of codings or of connection options.
#[derive(Unit)]
#[unit(context = Listener)]
#[prefix(regex("[ \t]*"))]
struct Words {
    /// A bit for each [`Word`].
    #[var]
    seen: u8,
    #[var]
    ends_chunked: bool,
    #[separator(",")]
    #[foreach(|padded| {
        self.seen |= 1 << padded.0 as u8;
        self.ends_chunked = matches!(padded.0, Word::Chunked);
    })]
    #[tap(|raw| cx.context().piece(Part::Value, raw))]
    _each: Discard<Padded>,
}

#[derive(Unit)]
#[ignoring(regex("[ \t]+"))]
struct Padded(Word);

#[derive(Unit, Clone, Copy)]
enum Word {
    #[prefix(nocase("chunked"))]
    Chunked,
    #[prefix(nocase("close"))]
    Close,
    #[prefix(nocase("keep-alive"))]
    KeepAlive,
    #[prefix(nocase("upgrade"))]
    Upgrade,
    #[prefix(regex("[-!#$%&'*+.^_`|~0-9A-Za-z]+"))]
    Other,
}

#[derive(Unit)]
#[unit(context = Listener)]
#[switch(selector = Option<u64>)]
enum Body {
    #[case(Some(len))]
    Sized(
        #[size(len)]
        #[chunked(|piece| cx.context().piece(Part::Body, piece))]
        (),
    ),
    #[case(None)]
    Chunked {
        #[until(|chunk| chunk.size == 0)]
        _chunks: Discard<Chunk>,
        #[suffix("\r\n")]
        _trailers: Discard<Field>,
    },
}

#[derive(Unit)]
#[unit(context = Listener)]
struct Chunk {
    #[radix(16)]
    size: u64,
    #[suffix("\r\n")]
    _extensions: Option<Extensions>,
    #[when(self.size > 0)]
    #[size(self.size)]
    #[chunked(|piece| cx.context().piece(Part::Body, piece))]
    #[suffix("\r\n")]
    _data: (),
}

#[derive(Unit)]
#[prefix(";")]
#[prefix(regex(r"[\t -~\x80-\xFF]*"))]
struct Extensions;

/// What the fields have said about the body and the connection.
#[derive(Default)]
struct Control {
    length: Option<u64>,
    ends_chunked: Option<bool>,
    connection: u8,
}

impl Control {
    #[inline]
    fn note(&mut self, field: &Field) -> Result<(), &'static str> {
        match field {
            Field::ContentLength(_) if self.length.is_some() => return Err("a second Content-Length"),
            Field::ContentLength(len) => self.length = Some(*len),
            Field::TransferEncoding(words) => self.ends_chunked = Some(words.ends_chunked),
            Field::Connection(words) => self.connection |= words.seen,
            Field::Other(..) => {}
        }
        Ok(())
    }

    /// The length of the body, or `None` if it is chunked.
    #[inline]
    fn framing(&self) -> Result<Option<u64>, &'static str> {
        match (self.length, self.ends_chunked) {
            (length, None) => Ok(Some(length.unwrap_or(0))),
            (None, Some(true)) => Ok(None),
            (None, Some(false)) => Err("the last transfer coding is not chunked"),
            (Some(_), Some(_)) => Err("both Transfer-Encoding and Content-Length"),
        }
    }

    #[inline]
    fn keeps_alive(&self, minor: u8) -> bool {
        let has = |word| self.connection & 1 << word as u8 != 0;
        if minor == b'1' { !has(Word::Close) } else { has(Word::KeepAlive) }
    }
}
