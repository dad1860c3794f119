//! Pipelined HTTP requests with bodies, pushed in chunks of a TCP segment's size and of one byte.

mod listener;
#[cfg(llhttp)]
mod llhttp;
mod request;

use std::hint::black_box;
use std::process::ExitCode;

use benches::Contest;
use benches::input::{browser_lines, bytes, http_head, messages, pick, short_lines};
use fastrand::Rng;
use parse_runtime::Options;

use listener::Listener;
use request::Request;

const REQUESTS: usize = 512;

/// Two in five have no body, two have a length, and one is chunked.
fn request(rng: &mut Rng) -> Vec<u8> {
    let kind = rng.u8(..5);
    let methods: &[&str] = if kind < 2 { &["GET", "GET", "HEAD", "DELETE"] } else { &["POST", "POST", "PUT", "PATCH"] };
    let method = pick(rng, methods);
    let mut lines = if rng.bool() { browser_lines(rng, method) } else { short_lines(rng, method) };
    let mut body = Vec::new();
    if kind >= 2 {
        lines.push(format!("Content-Type: {}", pick(rng, &["application/octet-stream", "image/png"])));
        let framing = if kind < 4 {
            body = bytes(rng, 20..2000);
            format!("{}: {}", pick(rng, &["Content-Length", "content-length"]), body.len())
        } else {
            for _ in 0..rng.u8(1..6) {
                let data = bytes(rng, 10..600);
                body.extend([format!("{:x}\r\n", data.len()).as_bytes(), &data, b"\r\n"].concat());
            }
            body.extend(pick(rng, &["0\r\n\r\n", "0\r\n\r\n", "0;last\r\nExpires: never\r\n\r\n"]).bytes());
            format!("Transfer-Encoding: {}", pick(rng, &["chunked", "chunked", "gzip, chunked"]))
        };
        lines.insert(rng.usize(2..=lines.len()), framing);
    }
    [http_head(&lines), body].concat()
}

fn contest(stream: &'static [u8], size: usize) -> Contest {
    let contest = Contest::new(format!("pipeline/{size}"), REQUESTS).with("ours", move |answers| {
        let mut listener = Listener::new(answers);
        let mut parser = Options::new().context(&mut listener).parser::<Request>();
        for mut chunk in black_box(stream).chunks(black_box(size)) {
            while parser.feed_in_place(&mut chunk).expect("valid requests").is_some() {}
        }
        drop(parser);
        listener.report(answers);
    });
    #[cfg(llhttp)]
    let contest = contest.with("llhttp", move |answers| {
        llhttp::parse(black_box(stream).chunks(black_box(size)), Listener::new(answers)).report(answers);
    });
    contest
}

fn main() -> ExitCode {
    const LAST: &[u8] = b"GET / HTTP/1.1\r\nConnection: close\r\n\r\n";
    let stream: &[u8] = [&messages(6, REQUESTS - 1, request).concat(), LAST].concat().leak();
    benches::run([contest(stream, 1460), contest(stream, 1)])
}
