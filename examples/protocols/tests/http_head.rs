//! The two forms of an HTTP head, which must agree.

use std::fmt::Write;

use parse_runtime::{Error, ErrorKind, Span, Unit, testing};
use protocols::http::{Header, RequestHead, ResponseHead, Version, spans};

fn fields(headers: &[Header]) -> Vec<(&[u8], &[u8])> {
    headers.iter().map(|header| (header.name.as_bytes(), header.value.as_slice())).collect()
}

fn spanned<'a>(input: &'a [u8], headers: &[spans::Header]) -> Vec<(&'a [u8], &'a [u8])> {
    headers.iter().map(|header| (&input[header.name.range()], &input[header.value.range()])).collect()
}

#[track_caller]
fn request(input: &[u8]) -> RequestHead {
    let (owned, light) = (testing::parse::<RequestHead>(input), testing::parse::<spans::RequestHead<8>>(input));
    let (owned, light) = (owned.unwrap(), light.unwrap());
    let text = |span: Span| str::from_utf8(&input[span.range()]).unwrap();
    assert_eq!(
        (text(light.method), text(light.target), light.version),
        (&*owned.method, &*owned.target, owned.version)
    );
    assert_eq!(spanned(input, &light.headers), fields(&owned.headers));
    owned
}

#[track_caller]
fn response(input: &[u8]) -> ResponseHead {
    let (owned, light) = (testing::parse::<ResponseHead>(input), testing::parse::<spans::ResponseHead<8>>(input));
    let (owned, light) = (owned.unwrap(), light.unwrap());
    assert_eq!(
        (light.version, light.status, &input[light.reason.range()]),
        (owned.version, owned.status, &*owned.reason)
    );
    assert_eq!(spanned(input, &light.headers), fields(&owned.headers));
    owned
}

fn place(error: &Error) -> (u64, String) {
    (error.offset(), error.path().to_string())
}

#[test]
fn a_request_gives_its_line_and_fields() {
    let head =
        request(b"M-SEARCH /a/long/path/to/scan?q=%20 HTTP/1.1\r\nHost: example.com\r\nX_b3.Id~:\xE9t\xE9\r\n\r\n");
    assert_eq!(
        (&*head.method, &*head.target, head.version),
        ("M-SEARCH", "/a/long/path/to/scan?q=%20", Version::Http11)
    );
    assert_eq!(fields(&head.headers), [(&b"Host"[..], &b"example.com"[..]), (b"X_b3.Id~", b"\xE9t\xE9")]);
    assert_eq!((head.header("HOST"), head.header("Hos")), (Some(&b"example.com"[..]), None));
}

#[test]
fn line_ends_may_be_bare_and_empty_lines_may_come_first() {
    assert_eq!(
        request(b"\r\n\n\r\nGET / HTTP/1.0\nA: 1\r\nB: 2\n\n"),
        request(b"GET / HTTP/1.0\r\nA: 1\r\nB: 2\r\n\r\n")
    );
    assert_eq!(response(b"\nHTTP/1.0 200 OK\nA: 1\n\r\n"), response(b"HTTP/1.0 200 OK\r\nA: 1\r\n\r\n"));
}

#[test]
fn blanks_around_a_value_are_dropped() {
    let head = request(b"GET / HTTP/1.1\r\nA: \t a \t b \t \r\nB:\r\nC:   \r\n\r\n");
    assert_eq!(fields(&head.headers), [(&b"A"[..], &b"a \t b"[..]), (b"B", b""), (b"C", b"")]);
}

#[test]
fn a_target_may_hold_utf8_but_no_other_high_bytes() {
    assert_eq!(request("GET /café/€?a HTTP/1.1\r\n\r\n".as_bytes()).target, "/café/€?a");
    let latin1 = b"GET /caf\xE9/ HTTP/1.1\r\n\r\n";
    assert_eq!(testing::parse::<RequestHead>(latin1).unwrap_err().offset(), 8);
    assert_eq!(testing::parse::<spans::RequestHead<8>>(latin1).unwrap_err().offset(), 8);
}

#[test]
fn a_reason_may_be_empty_or_absent() {
    for (line, status, reason) in [("404 Not Found", 404, "Not Found"), ("200 ", 200, ""), ("204", 204, "")] {
        let head = response(format!("HTTP/1.1 {line}\r\nServer: s\r\n\r\n").as_bytes());
        assert_eq!((head.status, &*head.reason, head.header("server")), (status, reason.as_bytes(), Some(&b"s"[..])));
    }
}

#[test]
fn only_the_owned_form_joins_folded_lines() {
    let input = b"HTTP/1.1 200 OK\r\nA: one \r\n \t two\r\n \r\n\tthree\nB:\r\n b\r\n\r\n";
    let head = testing::parse::<ResponseHead>(input).unwrap();
    assert_eq!(fields(&head.headers), [(&b"A"[..], &b"one two three"[..]), (b"B", b"b")]);
    assert_eq!(testing::parse::<spans::ResponseHead<8>>(input).unwrap_err().offset(), 26);
}

#[test]
fn a_bad_request_fails_at_its_first_wrong_byte() {
    let cases: [(&[u8], u64); 12] = [
        (b" GET / HTTP/1.1\r\n\r\n", 0),
        (b"G(T / HTTP/1.1\r\n\r\n", 1),
        (b"GET  / HTTP/1.1\r\n\r\n", 4),
        (b"GET /\x7F HTTP/1.1\r\n\r\n", 5),
        (b"GET / http/1.1\r\n\r\n", 6),
        (b"GET / HTTP/1.2\r\n\r\n", 13),
        (b"GET / HTTP/1.1\rA: 1\r\n\r\n", 15),
        (b"GET / HTTP/1.1\r\n A: 1\r\n\r\n", 16),
        (b"GET / HTTP/1.1\r\n: 1\r\n\r\n", 16),
        (b"GET / HTTP/1.1\r\nA : 1\r\n\r\n", 17),
        (b"GET / HTTP/1.1\r\nA: 1\x002\r\n\r\n", 20),
        (b"GET / HTTP/1.1\r\nA: 1\r2\r\n\r\n", 21),
    ];
    for (input, offset) in cases {
        let owned = testing::parse::<RequestHead>(input).unwrap_err();
        let light = testing::parse::<spans::RequestHead<8>>(input).unwrap_err();
        assert_eq!((owned.offset(), light.offset()), (offset, offset), "{}", input.escape_ascii());
    }
}

#[test]
fn a_status_is_three_digits() {
    for (status, offset) in [("20 OK", 11), ("2000 OK", 12), ("200OK", 12), ("+20 OK", 9)] {
        let input = format!("HTTP/1.1 {status}\r\n\r\n");
        let owned = testing::parse::<ResponseHead>(input.as_bytes()).unwrap_err();
        let light = testing::parse::<spans::ResponseHead<8>>(input.as_bytes()).unwrap_err();
        assert_eq!((owned.offset(), light.offset()), (offset, offset), "{status}");
    }
}

#[test]
fn an_error_names_the_field() {
    let error = testing::parse::<RequestHead>(b"GET / HTTP/1.1\r\nA: 1\r\nB; 2\r\n\r\n").unwrap_err();
    assert_eq!(place(&error), (23, "RequestHead.headers[1].name".into()));
}

#[test]
fn a_head_cut_anywhere_is_truncated() {
    let input = b"GET / HTTP/1.1\r\nA: 1\r\n\r\n";
    for len in 0..input.len() {
        assert_eq!(RequestHead::parse(&input[..len]).unwrap_err().kind(), ErrorKind::Truncated, "{len}");
        assert_eq!(spans::RequestHead::<8>::parse(&input[..len]).unwrap_err().kind(), ErrorKind::Truncated, "{len}");
    }
}

#[test]
fn spans_of_pipelined_requests_count_from_the_start_of_the_stream() {
    let input = b"GET /a HTTP/1.1\r\n\r\nGET /b HTTP/1.1\r\nA: 1 \r\n\r\n";
    let (heads, error) = testing::stream::<spans::RequestHead<8>>(input);
    let targets: Vec<_> = heads.iter().map(|head| &input[head.target.range()]).collect();
    assert_eq!((targets, error), (vec![&b"/a"[..], b"/b"], None));
    assert_eq!(spanned(input, &heads[1].headers), [(&b"A"[..], &b"1"[..])]);
}

#[test]
fn each_form_has_a_bound() {
    let mut input = String::from("GET / HTTP/1.1\r\n");
    (0..9).for_each(|index| write!(input, "H{index}: v\r\n").unwrap());
    let error = testing::parse::<spans::RequestHead<8>>(input.as_bytes()).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Capacity, 72));
    let endless = format!("GET /{}", "a".repeat(2 << 20));
    let error = RequestHead::parse(endless.as_bytes()).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::TooLong, 1 << 20));
}
