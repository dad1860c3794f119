//! What the two directions of a connection know of each other.

use alloc::collections::VecDeque;

use parse_runtime::sink::{Entry, Registry};
use parse_runtime::{Error, ErrorKind, Limits, Sink, Zlib};

use super::body::Digest;
use super::{Framing, Header, RequestHead, ResponseHead, framing};
use crate::{dns, json};

/// The units that bodies go to unless [`Exchange::with_contents`] names others.
pub static CONTENTS: Registry<'static> =
    Registry::new(&[Entry::once::<json::Document>(), Entry::once::<dns::Message>()]);

/// So that a body of any length takes little memory, a unit gives up on content that is larger than this.
const CONTENT_LIMITS: Limits = Limits::new().stored_bytes(8 << 20).carried_bytes(1 << 20);
/// Each holds a window of 32 KiB, and multiplies the work that a byte can cause.
const MAX_CODINGS: usize = 2;
/// With more unanswered than this, the responses are not being captured.
const MAX_SPECIAL: usize = 4096;

/// The context of [`Request`](super::Request) and [`Response`](super::Response). Give both sides of a connection the
/// same one: whether a response has a body depends on its request.
#[derive(Debug, Clone)]
pub struct Exchange {
    contents: &'static Registry<'static>,
    limits: Limits,
    /// Request heads so far.
    pub(super) asked: u64,
    /// Heads of final responses so far. It is ahead if a response is captured before its request.
    pub(super) answered: u64,
    /// The unanswered requests whose method matters, by their numbers.
    special: VecDeque<(u64, Method)>,
    /// Requests may have been sent before the first that is seen.
    pub(super) is_midway: bool,
    pub(super) is_tunnel: bool,
    /// Heads of any kind so far.
    pub(super) heads: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Method {
    Head,
    Connect,
}

impl Default for Exchange {
    fn default() -> Self {
        Self::with_contents(&CONTENTS, CONTENT_LIMITS)
    }
}

impl Exchange {
    /// A body goes to the units of `contents` that match its type, with these limits. `filtered_bytes` bounds what
    /// one body may inflate to.
    #[must_use]
    pub const fn with_contents(contents: &'static Registry<'static>, limits: Limits) -> Self {
        let special = VecDeque::new();
        Self { contents, limits, asked: 0, answered: 0, special, is_midway: false, is_tunnel: false, heads: 0 }
    }

    /// Whether a 101, or a 2xx to CONNECT, has given the connection to another protocol.
    #[must_use]
    pub const fn is_tunnel(&self) -> bool {
        self.is_tunnel
    }

    pub(super) fn ask(&mut self, head: &RequestHead) -> Result<Framing, &'static str> {
        let method = match head.method.as_str() {
            "HEAD" => Some(Method::Head),
            "CONNECT" => Some(Method::Connect),
            _ => None,
        };
        if self.asked >= self.answered && self.special.len() < MAX_SPECIAL {
            self.special.extend(method.map(|method| (self.asked, method)));
        }
        self.asked += 1;
        self.heads += 1;
        Framing::of_request(&head.headers)
    }

    pub(super) fn answer(&mut self, head: &ResponseHead) -> Result<Framing, &'static str> {
        self.heads += 1;
        if let 100 | 102..=199 = head.status {
            return Ok(Framing::Absent);
        }
        let is_special = self.special.front().is_some_and(|&(number, _)| number == self.answered);
        let method = if is_special { self.special.pop_front().map(|(_, method)| method) } else { None };
        let switches = matches!((head.status, method), (101, _) | (200..=299, Some(Method::Connect)));
        self.is_tunnel |= switches;
        if self.answered < self.asked || !self.is_midway || switches {
            self.answered += 1;
        }
        if switches || method == Some(Method::Head) || matches!(head.status, 204 | 304) {
            return Ok(Framing::Absent);
        }
        Framing::of_response(&head.headers)
    }

    /// Connects the filters that undo the codings of a body, and the units that read what is left. Returns how many
    /// filters that took.
    pub(super) fn connect(&self, sink: &mut Sink, headers: &[Header], is_partial: bool) -> Result<usize, Error> {
        sink.set_limits(self.limits);
        sink.connect::<Digest>();
        if is_partial {
            return Ok(0);
        }
        let mut filters = 0;
        for coding in framing::layers(headers) {
            let is = |name: &str| coding.eq_ignore_ascii_case(name.as_bytes());
            if filters == MAX_CODINGS {
                return Err(Error::new(ErrorKind::Limit, 0, "a body is compressed more than twice"));
            } else if is("gzip") || is("x-gzip") {
                sink.connect_filter(Zlib::new())?;
            } else if is("deflate") {
                sink.connect_filter(Zlib::or_raw())?;
            } else {
                return Ok(filters);
            }
            filters += 1;
        }
        if let Some(content_type) = framing::values(headers, "content-type").next()
            && sink.connect_mime_type(self.contents, content_type) == 0
            && let Some(general) = framing::type_of_suffix(content_type)
        {
            sink.connect_mime_type(self.contents, general);
        }
        Ok(filters)
    }
}
