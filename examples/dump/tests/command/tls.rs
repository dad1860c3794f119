use serde_json::json;

use crate::run;

/// A `ClientHello` for a hostile name, cut across two records, and then encrypted data.
fn stream() -> Vec<u8> {
    let (first, second) = (b"\x16\x03\x01\0\x06\x01\0\0\x42\x03\x03", b"\x16\x03\x01\0\x40");
    let rest = b"\0\0\x02\x13\x01\x01\0\0\x17\0\0\0\x0A\0\x08\0\0\x05a\x1Borg\0\x10\0\x05\0\x03\x02h2";
    [&first[..], second, &[7; 32], rest, b"\x17\x03\x03\0\x02??"].concat()
}

#[test]
fn a_raw_stream_is_recognised_and_gives_its_hello_for_any_increment() {
    let whole = run(&["--json", "-"], &stream());
    let hello = json!({"type": "tls.client_hello", "sni": "a\x1Borg", "cipher_suites": 1, "alpn": ["h2"]});
    assert_eq!((whole.status, whole.records("tls.client_hello")), (0, vec![hello]));
    assert_eq!(run(&["--json", "--parser", "tls", "--increment", "1", "-"], &stream()), whole);
    let lines = "tls ClientHello a\\u{1b}org, 1 cipher suites, h2\ntls application data len 2\n";
    assert_eq!(run(&["-"], &stream()).stdout, lines);
}

#[test]
fn a_stream_that_ends_within_a_record_or_a_message_is_an_error() {
    for (len, path) in [(11, "Handshake.body"), (13, "Record.version")] {
        let run = run(&["--json", "--parser", "tls", "-"], &stream()[..len]);
        assert!(run.status == 1 && run.records("error")[0]["path"].as_str().unwrap().starts_with(path), "{run:?}");
    }
}
