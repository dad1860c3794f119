use serde_json::json;

use crate::run;

const STREAM: &[u8] = b"\x10\x16\0\x04MQTT\x05\x42\0\x3C\0\0\x01c\0\x06secret\
    \x32\x11\0\x03a/b\0\x07\x07\x26\0\x01k\0\x01von\
    \x60\x02\0\x07\
    \xE0\0";

#[test]
fn a_raw_stream_is_recognised_and_gives_its_packets_for_any_increment() {
    let whole = run(&["--json", "-"], STREAM);
    let packets = whole.records("mqtt");
    let publish = json!({
        "type": "mqtt", "packet": 3, "topic": "a/b", "payload_len": 2, "id": 7, "qos": 1, "properties": [[38, ["k", "v"]]]
    });
    assert_eq!((whole.status, packets.len(), &packets[0]["version"], &packets[1]), (0, 4, &json!("5"), &publish));
    assert!(packets[2]["malformed"]["message"].as_str().unwrap().contains("flags"));
    assert_eq!(run(&["--json", "--parser", "mqtt", "--increment", "1", "-"], STREAM), whole);
}

#[test]
fn a_password_is_not_printed() {
    let (readable, json) = (run(&["-"], STREAM).stdout, run(&["--json", "-"], STREAM).stdout);
    assert!(readable.starts_with("mqtt Connect version 5 \"c\"\n") && !json.contains("secret"), "{readable}");
}

#[test]
fn a_cut_stream_keeps_its_whole_packets() {
    let run = run(&["--json", "-"], &STREAM[..30]);
    assert_eq!((run.status, run.records("mqtt").len(), &run.records("error")[0]["kind"]), (1, 1, &json!("Truncated")));
}

/// A pcap record of a raw IPv4 packet with a TCP segment, between two ports of one host.
fn segment(source: u16, destination: u16, data: &[u8]) -> Vec<u8> {
    let len = u8::try_from(40 + data.len()).unwrap();
    let record = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, len, 0, 0, 0, len];
    let ip = [0x45, 0, 0, len, 0, 0, 0, 0, 64, 6, 0, 0, 192, 0, 2, 1, 192, 0, 2, 1];
    let tcp = [source, destination, 0, 1, 0, 1, 0x5018, 100, 0, 0].map(u16::to_be_bytes);
    [&record, &ip[..], tcp.as_flattened(), data].concat()
}

#[test]
fn in_a_capture_the_version_holds_for_both_sides_of_its_own_connection() {
    let header = [0xA1B2_C3D4, 0x2_0004, 0, 0, 0xFFFF, 101].map(u32::to_be_bytes).concat();
    let publish = b"\x30\x06\0\x01t\0on";
    let file = [header, segment(5000, 1883, &STREAM[..24]), segment(1883, 5000, publish), segment(1883, 5001, publish)];
    let packets = run(&["--json", "-"], &file.concat()).records("mqtt");
    assert_eq!(json!(packets.iter().map(|packet| &packet["payload_len"]).collect::<Vec<_>>()), json!([null, 2, 3]));
}
