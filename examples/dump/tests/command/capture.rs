use serde_json::json;

use crate::{run, sample};

/// The sample with some of its bytes replaced. The first frame is at offset 40, and its DNS message at 82.
fn patched(at: usize, bytes: &[u8]) -> Vec<u8> {
    let mut file = sample("lookup.pcap");
    file[at..at + bytes.len()].copy_from_slice(bytes);
    file
}

#[test]
fn the_format_is_recognised_and_each_message_gets_a_line() {
    let run = run(&["lookup.pcap"], b"");
    let lines: Vec<_> = run.stdout.lines().collect();
    assert_eq!((run.status, run.stderr.as_str(), lines.len()), (0, "", 9));
    assert_eq!(lines[0], "   1 1700000000.000000 192.0.2.10:40001 > 192.0.2.53:53 dns 1 query www.example.org. A?");
    assert!(lines[1].ends_with("A? www.example.org. CNAME web.example.org., web.example.org. A 198.51.100.80"));
    assert!(lines[3].ends_with("198.51.100.80:80 > 192.0.2.10:49152 http/1.1 200, 6 bytes of text/plain"));
    assert!(lines[5].contains("[2001:db8::53]:53 > [2001:db8::10]:40002 dns 2 response NOERROR"));
    assert!(lines[7].ends_with("response NXDOMAIN old.example.org. AAAA?"));
    assert_eq!(lines[8], "14 packets, 1190 bytes");
}

#[test]
fn json_records_have_their_keys() {
    let run = run(&["--json", "lookup.pcap"], b"");
    assert_eq!(run.records("capture"), [json!({"type": "capture", "packets": 14, "bytes": 1190})]);
    let expected = json!({
        "type": "dns", "packet_number": 2, "time": "1700000000.001250",
        "source": "192.0.2.53:53", "destination": "192.0.2.10:40001",
        "id": 1, "response": true, "opcode": 0, "rcode": 0, "questions": ["www.example.org"],
        "answers": [["www.example.org", 5, "web.example.org"], ["web.example.org", 1, null]],
        "answer_data": ["web.example.org.", "198.51.100.80"],
    });
    assert_eq!((run.records("dns").len(), &run.records("dns")[1]), (6, &expected));
}

#[test]
fn the_output_is_the_same_for_any_increment_source_and_container() {
    let expected = run(&["--json", "lookup.pcap"], b"");
    for name in ["lookup.pcap", "lookup.pcapng"] {
        for increment in ["1", "7", "100000", "4000000000"] {
            assert_eq!(run(&["--json", "--increment", increment, name], b""), expected);
        }
        assert_eq!(run(&["--json", "--parser", "capture", "-"], &sample(name)), expected);
    }
}

#[test]
fn a_cut_file_gives_what_came_before_and_then_an_error() {
    let run = run(&["--json", "-"], &sample("lookup.pcap")[..150]);
    assert_eq!((run.status, run.records("dns").len(), &run.records("capture")[0]["packets"]), (1, 1, &json!(1)));
    let error = &run.records("error")[0];
    assert_eq!((&error["kind"], &error["offset"]), (&json!("Truncated"), &json!(150)));
    assert_eq!(error["path"], "Pcap.entry.Record.0.data");
    assert!(run.stdout.lines().last().unwrap().starts_with(r#"{"type":"error""#));
    assert!(run.stderr.contains("at offset 150"));
}

#[test]
fn a_bad_packet_is_reported_and_the_rest_is_decoded() {
    for (file, cause) in [(patched(54, b"\x41"), "header_words"), (patched(94, b"\xC0\x0C"), "pointers loop")] {
        let run = run(&["--json", "-"], &file);
        let bad = run.records("bad_packet");
        assert_eq!((run.status, run.records("dns").len(), bad.len(), &bad[0]["packet_number"]), (0, 5, 1, &json!(1)));
        assert!(bad[0]["message"].as_str().unwrap().contains(cause), "{bad:?}");
    }
}

#[test]
fn a_malformed_answer_is_marked_and_its_message_is_kept() {
    // The type of the second packet's last answer becomes TXT, which its address is not.
    let run = run(&["--json", "-"], &patched(227, &[16]));
    let data = &run.records("dns")[1]["answer_data"];
    assert_eq!(*data, json!(["web.example.org.", "(malformed: input ends too early at offset 64)"]));
}

#[test]
fn an_unknown_link_type_is_named_once_and_its_packets_are_counted() {
    let run = run(&["-"], &patched(20, &[147]));
    let lines: Vec<_> = run.stdout.lines().collect();
    assert_eq!((run.status, lines.len(), lines[1]), (0, 2, "14 packets, 1190 bytes"));
    assert!(lines[0].contains("link type 147 is not known"));
}

#[test]
fn a_name_cannot_send_control_sequences() {
    for (label, shown) in [(&b"\x1B\n\""[..], r#"\027\010""#), ("\u{202E}".as_bytes(), r"\u{202e}")] {
        let file = patched(95, label);
        assert!(run(&["-"], &file).stdout.lines().next().unwrap().ends_with(&format!("{shown}.example.org. A?")));
        let json = run(&["--json", "-"], &file);
        assert!(json.stdout.is_ascii() && !json.stdout.contains('\x1B'));
        assert_eq!(json.records("dns").len(), 6);
    }
}
