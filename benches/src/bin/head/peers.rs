//! httparse and picohttpparser, each with header storage that it need not clear.

use std::hint::black_box;
use std::mem::MaybeUninit;

use benches::{Answers, Contest};

use crate::{Common, MOST_HEADERS};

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

pub fn enter(contest: Contest, requests: &'static [Vec<u8>]) -> Contest {
    let contest = contest.with("httparse", move |answers| {
        for request in black_box(requests) {
            with_httparse(request, answers);
        }
    });
    // Valgrind 3.19 cannot run the form of `pcmpestri` that picohttpparser uses.
    if std::env::args().nth(1).is_some_and(|mode| mode == "count") {
        return contest;
    }
    contest.with("picohttpparser", move |answers| {
        for request in black_box(requests) {
            with_pico(request, answers);
        }
    })
}
