//! HTTP request heads, with no allocation.

use std::hint::black_box;
use std::mem::MaybeUninit;

use fastrand::Rng;
use parse_runtime::{Parser, Span, Unit};
use protocols::http::Version;
use protocols::http::spans::RequestHead;

use super::{pick, word};
use crate::contest::{Answers, Contest};

const MOST_HEADERS: usize = 32;
type Head = RequestHead<MOST_HEADERS>;

/// The method, the target, the minor version, then each name and value.
type Common = Vec<Vec<u8>>;

fn browser(rng: &mut Rng) -> Vec<u8> {
    let host = format!("{}.example.org", word(rng, 3..9));
    let path = (0..rng.usize(3..6)).map(|_| word(rng, 4..18)).collect::<Vec<_>>().join("/");
    let cookies = (0..rng.usize(5..9)).map(|_| format!("{}={:x}", word(rng, 4..14), rng.u64(..))).collect::<Vec<_>>();
    let lines = [
        format!("GET /{path}?page={} HTTP/1.1", rng.u16(..)),
        format!("Host: {host}"),
        format!(
            "User-Agent: Mozilla/5.0 ({}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/1{}.0.0.0 Safari/537.36",
            pick(rng, &["Macintosh; Intel Mac OS X 14_5", "Windows NT 10.0; Win64; x64", "Linux; Android 14"]),
            rng.u8(10..40)
        ),
        format!(
            "Accept: {}",
            pick(
                rng,
                &[
                    "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8",
                    "text/html,application/xhtml+xml,application/xml;q=0.9,image/webp,*/*;q=0.7"
                ]
            )
        ),
        format!(
            "Accept-Language: {}",
            pick(rng, &["fr-CH,fr;q=0.9,en;q=0.8", "en-US,en;q=0.5", "pt-BR,pt;q=0.9,es;q=0.6,en;q=0.4"])
        ),
        format!("Accept-Encoding: {}", pick(rng, &["gzip, deflate, br", "gzip, br, zstd"])),
        format!("Referer: https://{host}/{}", word(rng, 8..30)),
        format!("Connection: {}", pick(rng, &["keep-alive", "close"])),
        format!("Sec-Fetch-Mode: {}", pick(rng, &["navigate", "no-cors", "cors"])),
        format!("Cookie: {}", cookies.join("; ")),
    ];
    (lines.join("\r\n") + "\r\n\r\n").into_bytes()
}

fn short(rng: &mut Rng) -> Vec<u8> {
    let (path, host, minor) = (word(rng, 2..12), word(rng, 3..9), rng.u8(..20));
    format!("GET /{path} HTTP/1.1\r\nHost: {host}.org\r\nUser-Agent: curl/8.{minor}.1\r\nAccept: */*\r\n\r\n")
        .into_bytes()
}

pub fn contests() -> [Contest; 2] {
    let mut rng = Rng::with_seed(2);
    [
        contest("HTTP head, browser", (0..256).map(|_| browser(&mut rng)).collect()),
        contest("HTTP head, short", (0..256).map(|_| short(&mut rng)).collect()),
    ]
}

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

fn with_httparse(request: &[u8], answers: &mut Answers) {
    let mut headers = [const { MaybeUninit::uninit() }; MOST_HEADERS];
    let mut head = httparse::Request::new(&mut []);
    assert!(head.parse_with_uninit_headers(request, &mut headers).is_ok_and(|status| status.is_complete()));
    answers.give(&head, |head| {
        let text = |text: Option<&str>| text.unwrap_or_default().as_bytes().to_vec();
        let line = [text(head.method), text(head.path), head.version.into_iter().collect()];
        let headers = head.headers.iter().flat_map(|header| [text(Some(header.name)), header.value.to_vec()]);
        line.into_iter().chain(headers).collect::<Common>()
    });
}

#[allow(unsafe_code, reason = "the peer is a C library")]
fn with_pico(request: &[u8], answers: &mut Answers) {
    use picohttpparser_sys::{phr_header, phr_parse_request};

    let mut headers = [const { MaybeUninit::<phr_header>::uninit() }; MOST_HEADERS];
    let (mut method, mut path) = ((std::ptr::null(), 0), (std::ptr::null(), 0));
    let (mut minor, mut count, start) = (0, MOST_HEADERS, request.as_ptr().cast());
    // SAFETY: every pointer is to a live local, and `count` is the length of `headers`.
    let used = unsafe {
        let (method_start, method_len, path_start, path_len) =
            (&raw mut method.0, &raw mut method.1, &raw mut path.0, &raw mut path.1);
        let headers = headers.as_mut_ptr().cast();
        phr_parse_request(
            start,
            request.len(),
            method_start,
            method_len,
            path_start,
            path_len,
            &raw mut minor,
            headers,
            &raw mut count,
            0,
        )
    };
    assert!(used > 0);
    answers.give(&headers, |headers| {
        let text = |(at, len): (*const std::ffi::c_char, usize)| request[at.addr() - start.addr()..][..len].to_vec();
        // SAFETY: the parser has written the first `count` headers.
        let headers = headers[..count].iter().map(|header| unsafe { header.assume_init_ref() });
        let headers =
            headers.flat_map(|header| [text((header.name, header.name_len)), text((header.value, header.value_len))]);
        [text(method), text(path), vec![u8::from(minor == 1)]].into_iter().chain(headers).collect::<Common>()
    });
}

pub fn contest(name: &str, requests: Vec<Vec<u8>>) -> Contest {
    let requests: &[Vec<u8>] = requests.leak();
    let mut head = Head::parse(&requests[0]).expect("a valid request");
    Contest::new(
        format!("{name} ({} bytes)", requests.iter().map(Vec::len).sum::<usize>() / requests.len()),
        requests.len(),
    )
    .with("ours", move |answers| {
        for request in black_box(requests) {
            head.parse_into(request).expect("a valid request");
            answers.give(&head, |head| common(head, request, 0));
        }
    })
    .with("ours, pushed", pushed(requests, usize::MAX))
    .with("ours, 64-byte chunks", pushed(requests, 64))
    .with("httparse", move |answers| black_box(requests).iter().for_each(|request| with_httparse(request, answers)))
    .with("picohttpparser", move |answers| black_box(requests).iter().for_each(|request| with_pico(request, answers)))
}
