//! The HTTP task's grammar at every cut. The images only ever get one byte at a time.

extern crate std;

use std::format;

use parse_runtime::testing::parse;

use crate::http::{Head, Method, Refusal, Request};

#[track_caller]
fn head(text: &str) -> Result<Head, Refusal> {
    parse::<Request>(text.as_bytes()).unwrap().head
}

// Case N1.
#[test]
fn a_request_keeps_its_url_and_what_three_headers_say() {
    let (url, tag) = (format!("/a.-_?=&+{}", "9".repeat(22)), format!("\"{}\"", "t".repeat(29)));
    let fields = format!("if-none-MATCH: {tag}, \"2\"\r\nX: y\r\nAccept-Encoding: br, gzip\r\nContent-Length: 258\r\n");
    let Head { method, url: kept, headers, gzip, .. } = head(&format!("POST {url} HTTP/1.1\r\n{fields}\r\n")).unwrap();
    assert_eq!((method, &*kept, &*headers.tag), (Method::Post, url.as_bytes(), tag.as_bytes()));
    assert_eq!((gzip, headers.content_length), (true, 258));
    let plain = head("GET / HTTP/1.1\r\nAccept-Encoding: notgzip\r\n\r\n").unwrap();
    assert_eq!((plain.method, plain.gzip), (Method::Get, false));
}

// Case N1.
#[test]
fn a_bad_request_is_skipped_to_its_blank_line_and_named() {
    for (start, refusal) in [
        ("PUT / HTTP/1.1", Refusal::BadMethod),
        (&format!("GET /{} HTTP/1.1", "u".repeat(31)), Refusal::UrlTooLong),
        (&format!("GET / HTTP/1.1\r\nIf-None-Match: \"{}\"", "t".repeat(30)), Refusal::TagTooLong),
        ("GET / HTTP/1.0", Refusal::BadRequest),
    ] {
        assert_eq!(head(&format!("{start}\r\nHost: x\r\n\r\n")), Err(refusal));
    }
}
