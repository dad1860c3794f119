//! HTTP request heads, with no allocation. Further arguments name files, each with one more head to measure.

#[path = "../../../../examples/protocols/src/http/mod.rs"]
#[allow(dead_code, clippy::pedantic, reason = "it is linted in its own crate")]
mod http;
#[cfg(feature = "peers")]
mod peers;

use std::hint::black_box;
use std::process::ExitCode;

use benches::input::{browser_lines, http_head, messages, short_lines};
use benches::{Answers, Contest};
use parse_runtime::{Parser, Span, Unit};

use http::Version;
use http::spans::RequestHead;

const MOST_HEADERS: usize = 32;
type Head = RequestHead<MOST_HEADERS>;

/// The method, the target, the minor version, then each name and value.
type Common = Vec<Vec<u8>>;

/// `start` is the stream offset of the request.
fn common(head: &Head, request: &[u8], start: u64) -> Common {
    let text = |span: Span| request[Span { start: span.start - start, end: span.end - start }.range()].to_vec();
    let line = [text(head.method), text(head.target), vec![u8::from(head.version == Version::Http11)]];
    line.into_iter().chain(head.headers.iter().flat_map(|header| [text(header.name), text(header.value)])).collect()
}

fn pushed(requests: &'static [Vec<u8>], size: usize) -> impl FnMut(&mut Answers) {
    let (mut parser, mut start) = (Parser::<Head>::new(), 0);
    move |answers| {
        for request in black_box(requests) {
            for mut chunk in request.chunks(size) {
                if let Some(head) = parser.feed_in_place(&mut chunk).expect("a valid request") {
                    answers.give(&*head, |head| common(head, request, start));
                }
            }
            start += request.len() as u64;
        }
    }
}

fn contest(name: &str, requests: &'static [Vec<u8>]) -> Contest {
    let mut head = Head::parse(&requests[0]).expect("a valid request");
    let contest = Contest::new(format!("head/{name}"), requests.len())
        .with("ours", move |answers| {
            for request in black_box(requests) {
                head.parse_into(request).expect("a valid request");
                answers.give(&head, |head| common(head, request, 0));
            }
        })
        .with("ours, pushed", pushed(requests, usize::MAX))
        .with("ours, 64-byte chunks", pushed(requests, 64));
    #[cfg(feature = "peers")]
    let contest = peers::enter(contest, requests);
    contest
}

fn main() -> ExitCode {
    let varied = [
        contest("browser", messages(2, 1024, |rng| http_head(&browser_lines(rng, "GET")))),
        contest("short", messages(2, 4096, |rng| http_head(&short_lines(rng, "GET")))),
    ];
    let given = std::env::args().skip(2).map(|path| {
        let request = std::fs::read(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        contest(path.rsplit('/').next().unwrap_or(&path), vec![request].leak())
    });
    benches::run(varied.into_iter().chain(given))
}
