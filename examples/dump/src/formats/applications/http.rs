//! HTTP/1.x, and the `http.request` and `http.response` records.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use parse_runtime::driver::{About, Cause, Failure, Hex};
use parse_runtime::{Error, ErrorKind, Metadata, Unit};
use protocols::flow::Side;
use protocols::http::{Body, Connection, Message, RequestHead};
use protocols::{dns, json};
use serde::Serialize;

use super::{Application, Decoder, Records};
use crate::formats::capture::BadStream;

#[derive(Default)]
pub struct Http {
    connection: Connection,
    /// A side that searches for its first message has said so.
    has_complained: [bool; 2],
}

impl Application for Http {
    const ABOUT: About = About::new(
        "http",
        "HTTP/1.x requests, responses or both, and the content of their bodies",
        &[Metadata::of::<Message>(), Metadata::of::<json::Document>()],
    );

    fn recognises(head: &[u8]) -> bool {
        let head = head.trim_ascii_start();
        let line = head.split_inclusive(|&byte| byte == b'\n').next().filter(|line| line.ends_with(b"\n"));
        let is_request_line = |line| RequestHead::parse(line).is_err_and(|error| error.kind() == ErrorKind::Truncated);
        head.starts_with(b"HTTP/1.") || line.is_some_and(is_request_line)
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Message>()
    }
}

impl Decoder for Http {
    fn heap_bytes(&self) -> usize {
        self.connection.heap_bytes()
    }

    fn feed(&mut self, side: Side, data: &[u8], records: &mut Records<'_>) -> Result<(), Error> {
        match self.connection.feed(side, data, |message| emit(&message, records)) {
            Err(error) if self.connection.is_searching(side) => {
                if !std::mem::replace(&mut self.has_complained[side as usize], true) {
                    records.emit(&BadStream { parser: Self::ABOUT.name, cause: error.into() });
                }
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn finish(&mut self, side: Side, records: &mut Records<'_>) -> Result<(), Error> {
        self.connection.finish(side, |message| emit(&message, records))
    }

    fn is_done(&self, side: Side) -> bool {
        self.connection.has_left(side)
    }

    fn join_midway(&mut self) {
        self.connection.join_midway();
    }
}

fn emit(message: &Message, records: &mut Records<'_>) {
    let (line, version, content_type, body) = match message {
        Message::EmptyLine => return,
        Message::Request(request) => {
            let head = &request.head;
            let host = head.header("host").map(String::from_utf8_lossy);
            let line = Line::Request { method: &head.method, target: &head.target, host };
            (line, head.version, head.header("content-type"), &request.body)
        }
        Message::Response(response) => {
            let head = &response.head;
            (Line::Response { status: head.status }, head.version, head.header("content-type"), &response.body)
        }
    };
    let content_type = content_type.map(String::from_utf8_lossy);
    records.emit(&Summary { line, version: version.number(), content_type, body: BodyKeys::of(body) });
    if let Some(message) = body.content::<dns::Message>() {
        super::dns::emit(message, records);
    }
}

#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    line: Line<'a>,
    version: &'static str,
    content_type: Option<Cow<'a, str>>,
    #[serde(flatten)]
    body: BodyKeys,
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum Line<'a> {
    #[serde(rename = "http.request")]
    Request { method: &'a str, target: &'a str, host: Option<Cow<'a, str>> },
    #[serde(rename = "http.response")]
    Response { status: u16 },
}

#[derive(Serialize)]
struct BodyKeys {
    body_len: u64,
    body_crc32: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    json_values: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    content_error: Option<Cause>,
}

impl BodyKeys {
    fn of(body: &Body) -> Self {
        Self {
            body_len: body.len(),
            body_crc32: body.crc32(),
            json_values: body.content().map(|document: &json::Document| document.value.count()),
            content_error: body.content_error().cloned().map(Cause::from),
        }
    }
}

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let plural = |is_one| if is_one { "" } else { "s" };
        let BodyKeys { body_len, json_values, content_error, .. } = &self.body;
        match &self.line {
            Line::Request { method, target, .. } => write!(f, "http/{} {method} {target}", self.version),
            Line::Response { status } => write!(f, "http/{} {status}", self.version),
        }?;
        if *body_len > 0 {
            write!(f, ", {body_len} byte{}", plural(*body_len == 1))?;
            self.content_type.iter().try_for_each(|content_type| write!(f, " of {content_type}"))?;
        }
        json_values.iter().try_for_each(|&values| write!(f, ", {values} value{}", plural(values == 1)))?;
        content_error.iter().try_for_each(|cause| write!(f, ", bad content: {cause}"))
    }
}
