use serde_json::{Value, json};

use crate::{Run, run};

const FIN: u8 = 1;
const SYN: u8 = 2;
const QUERY: &[u8] = b"\0\x07\0\0\0\x01\0\0\0\0\0\0\x01a\0\0\x01\0\x01";

fn ipv4(protocol: u8, fragment: u16, payload: &[u8]) -> Vec<u8> {
    let len = u16::try_from(20 + payload.len()).unwrap();
    let words = [0x4500, len, 0, fragment, protocol.into(), 0, 0x7F00, 1, 0x7F00, 1];
    [words.map(u16::to_be_bytes).as_flattened(), payload].concat()
}

fn tcp(ports: [u16; 2], flags: u8, seq: u32, data: &[u8]) -> Vec<u8> {
    let ports = ports.map(u16::to_be_bytes);
    ipv4(6, 0, &[ports.as_flattened(), &seq.to_be_bytes(), b"\0\0\0\0\x50", &[flags], &[0; 6], data].concat())
}

/// Decodes the input as JSON, whole and byte by byte.
fn decode(parser: &str, input: &[u8]) -> Run {
    let whole = run(&["--json", "--parser", parser, "-"], input);
    assert_eq!(run(&["--json", "--parser", parser, "--increment", "1", "-"], input), whole);
    whole
}

fn capture(packets: &[Vec<u8>]) -> Run {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let mut file = words(&[0xA1B2_C3D4, 0x0002_0004, 0, 0, 65_535, 101]);
    for packet in packets {
        let len = packet.len().try_into().unwrap();
        file.extend([&words(&[0, 0, len, len]), &packet[..]].concat());
    }
    let run = decode("capture", &file);
    assert_eq!((run.status, run.records("bad_packet")), (0, vec![]));
    run
}

/// Some keys of each record of one type.
fn keys(run: &Run, kind: &str, names: &[&str]) -> Value {
    run.records(kind).iter().map(|record| names.iter().map(|&name| record[name].clone()).collect::<Value>()).collect()
}

#[test]
fn an_http_record_has_its_keys() {
    let expected = json!({
        "type": "http.response", "packet_number": 7, "time": "1700000000.007500",
        "source": "198.51.100.80:80", "destination": "192.0.2.10:49152",
        "status": 200, "version": "1.1", "content_type": "text/plain", "body_len": 6, "body_crc32": 909_783_072,
    });
    let run = run(&["--json", "lookup.pcap"], b"");
    assert_eq!(run.records("http.response"), [expected]);
    assert_eq!(
        keys(&run, "http.request", &["method", "target", "host"]),
        json!([["GET", "/hello", "www.example.org"]])
    );
}

#[test]
fn the_decoder_is_found_by_the_port_of_the_server() {
    let run = capture(&[
        tcp([5000, 6379], 0, 1, b"\r\nset a \"b c\"\r\n*1\r\n$4\r\nPING\r\n"),
        tcp([6379, 5000], 0, 1, b"+OK\r\n$2\r\nhi\r\n"),
        tcp([5000, 53], 0, 1, &[b"\0\x14", QUERY, b"\0\0\x13", QUERY].concat()),
        tcp([6379, 80], 0, 1, b"GET / HTTP/1.0\n\n"),
        tcp([5000, 5001], SYN, 1, b"GET / HTTP/1.0\n\n"),
    ]);
    assert_eq!(keys(&run, "resp.command", &["name", "args"]), json!([["SET", 3], ["PING", 1]]));
    assert_eq!(
        keys(&run, "resp.reply", &["kind", "text", "len"]),
        json!([["status", "OK", null], ["string", null, 2]])
    );
    assert_eq!(keys(&run, "dns", &["id", "questions"]), json!([[7, ["a"]], [7, ["a"]]]));
    assert_eq!(keys(&run, "http.request", &["source"]), json!([["127.0.0.1:6379"]]));
    assert_eq!(keys(&run, "tcp", &["flags", "len"]), json!([["SYN", 16]]));
}

#[test]
fn a_fragmented_segment_joins_its_stream() {
    let segment = &tcp([5000, 80], 0, 6, b"a HTTP/1.1\r\n\r\n")[20..];
    let run = capture(&[tcp([5000, 80], 0, 1, b"GET /"), ipv4(6, 3, &segment[24..]), ipv4(6, 0x2000, &segment[..24])]);
    assert_eq!(keys(&run, "http.request", &["target", "packet_number"]), json!([["/a", 3]]));
}

#[test]
fn a_bad_connection_is_reported_once_and_stops_no_other() {
    let run = capture(&[
        tcp([5000, 80], SYN, 0, b"GET /good"),
        tcp([5001, 80], SYN, 0, b"GET \0"),
        tcp([5001, 80], FIN, 6, b"GET /lost HTTP/1.1\n\n"),
        tcp([80, 5001], 0, 1, b"HTTP/1.1 400\nContent-Length: 0\n\n"),
        tcp([5000, 80], 0, 10, b" HTTP/1.1\n\n"),
    ]);
    let bad = keys(&run, "bad_stream", &["source", "parser", "offset", "path"]);
    assert_eq!(bad, json!([["127.0.0.1:5001", "http", 4, "Message.Request.0.head.target"]]));
    assert_eq!(keys(&run, "http.request", &["target"]), json!([["/good"]]));
    assert_eq!(keys(&run, "http.response", &["status"]), json!([[400]]));
}

#[test]
fn only_a_fin_with_no_gap_before_it_ends_a_body_that_has_no_length() {
    let head = |port| tcp([80, port], SYN, 0, b"HTTP/1.0 200\n\nab");
    let ends = [tcp([80, 5000], FIN, 17, b"c"), tcp([80, 5001], FIN, 18, b"c"), tcp([80, 5002], 4, 17, b"")];
    let run = capture(&[&[5000, 5001, 5002, 5003].map(head)[..], &ends].concat());
    assert_eq!(keys(&run, "http.response", &["destination", "body_len"]), json!([["127.0.0.1:5000", 3]]));
    assert_eq!(keys(&run, "bad_stream", &["destination", "kind", "offset"]), json!([["127.0.0.1:5001", "Gap", 16]]));
}

#[test]
fn a_capture_that_starts_inside_a_body_goes_on_at_the_next_message() {
    let parts = [(1, &b"<p>"[..]), (4, b"</p>"), (8, b"HTTP/1.1 304\n\n")];
    let run = capture(&parts.map(|(seq, data)| tcp([80, 5000], 0, seq, data)));
    assert_eq!((run.records("bad_stream").len(), keys(&run, "http.response", &["status"])), (1, json!([[304]])));
}

#[test]
fn each_decoder_runs_on_a_raw_stream() {
    for (parser, input, kind) in [
        ("http", &b"GET / HTTP/1.1\r\n\r\n"[..], "http.request"),
        ("http", b"HTTP/1.1 204\r\n\r\n", "http.response"),
        ("dns", &[b"\0\x13", QUERY].concat(), "dns"),
        ("resp", b"PING\r\n", "resp.command"),
        ("resp-reply", b":1\r\n", "resp.reply"),
    ] {
        let (whole, cut) = (decode(parser, &input.repeat(2)), decode(parser, &[input, &input[..3]].concat()));
        assert_eq!((whole.status, whole.records(kind).len()), (0, 2), "{whole:?}");
        assert_eq!((cut.status, cut.records(kind).len()), (1, 1), "{cut:?}");
        assert_eq!(keys(&cut, "error", &["kind", "offset"]), json!([["Truncated", input.len() + 3]]));
        assert_eq!(run(&["--hex", "--parser", parser, "-"], input).status, 0);
    }
}

#[test]
fn a_transcript_of_http_is_recognised_and_its_bodies_are_decoded() {
    let transcript = [
        b"HEAD /\xE2\x80\xAE HTTP/1.1\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n",
        &b"POST / HTTP/1.1\r\nContent-Type: application/dns-message\r\nContent-Length: 19\r\n\r\n"[..],
        QUERY,
        b"HTTP/1.1 200 OK\r\nContent-Type: application/json\r\n\r\n[1]",
    ];
    let expected = [
        r"http/1.1 HEAD /\u{202e}",
        "http/1.1 200",
        "http/1.1 POST /, 19 bytes of application/dns-message",
        "dns 7 query a. A?",
        "http/1.1 200, 3 bytes of application/json, 2 values",
    ];
    assert_eq!(run(&["-"], &transcript.concat()).stdout.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn ports_and_mime_types_are_listed() {
    let listed = keys(&run(&["--list-parsers", "--json"], b""), "unit", &["parser", "ports", "mime_types"]);
    for unit in [
        json!(["http", [80, 2375, 8080], ["message/http"]]),
        json!(["http", [], ["application/json"]]),
        json!(["resp", [6379], []]),
        json!(["dns", [53], []]),
    ] {
        assert!(listed.as_array().unwrap().contains(&unit), "{unit} in {listed}");
    }
}
