use serde_json::json;

use crate::run;

/// A `COMMAND_ACK`, and a signed `STATUSTEXT` whose text has an escape character.
const ACK: &[u8] = b"\xFD\x02\0\0\x07\x01\x01\x4D\0\0\x90\x01\x42\xB1";
const TEXT: &[u8] = b"\xFD\x04\x01\0\x08\x01\x01\xFD\0\0\x06hi\x1B\x67\x4B\x01\0\0\0\0\0\0digest";

/// A read of two registers, its response, a write of three coils, and its refusal.
const READ: &[u8] = b"\x05\x03\0\x10\0\x02\xC4\x4A";
const VALUES: &[u8] = b"\x05\x03\x04\0\x01\x01\0\xEF\xA3";
const WRITE: &[u8] = b"\x05\x0F\0\x07\0\x03\x01\x05\xFB\x67";
const REFUSAL: &[u8] = b"\x05\x8F\x02\x84\x30";

#[test]
fn mavlink_is_recognised_and_gives_the_same_records_for_any_increment() {
    let line = [b"\x01\x02", ACK, &ACK[..9], TEXT].concat();
    let whole = run(&["--json", "-"], &line);
    let text = json!({"type": "mavlink", "sequence": 8, "system": 1, "component": 1, "signed": true,
        "message": "STATUSTEXT", "fields": {"severity": 6, "text": "hi\x1B", "id": 0, "part": 0}});
    let records = whole.records("mavlink");
    assert_eq!((whole.status, &records[0]["fields"]["command"], &records[1]), (0, &json!(400), &text));
    let skips: Vec<_> = whole.records("skip").iter().map(|skip| json!([skip["offset"], skip["len"]])).collect();
    assert_eq!(json!(skips), json!([[0, 2], [16, 9]]));
    assert_eq!(run(&["--json", "--increment", "1", "-"], &line), whole);
    let readable = "MAVLink 1/1 #8 STATUSTEXT id=0 part=0 severity=6 text=\"hi\\u001b\" (signed)\n";
    assert_eq!(run(&["-"], TEXT).stdout, readable);
}

#[test]
fn modbus_is_recognised_and_gives_the_same_records_for_any_increment() {
    let line = [READ, VALUES, WRITE, REFUSAL, VALUES].concat();
    let whole = run(&["--json", "-"], &line);
    let write =
        json!({"type": "modbus.request", "address": 5, "function": 15, "start": 7, "count": 3, "values": [1, 0, 1]});
    let refusal = json!({"type": "modbus.response", "address": 5, "function": 15, "exception": 2});
    assert_eq!((&whole.records("modbus.request")[1], &whole.records("modbus.response")[1]), (&write, &refusal));
    assert_eq!(run(&["--json", "--increment", "1", "-"], &line), whole);
    let expected = [
        "Modbus to 5: read holding registers, 2 at 16",
        "Modbus from 5: read holding registers = [1, 256]",
        "Modbus to 5: write coils, 3 at 7 = [1, 0, 1]",
        "Modbus from 5: write coils, exception 2",
        "Modbus from 5: read holding registers = [1, 256] (no request seen)",
    ];
    assert_eq!(run(&["-"], &line).stdout.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn an_empty_line_has_no_frames_and_only_noise_is_an_error() {
    for (parser, frame) in [("mavlink", ACK), ("modbus-rtu", READ)] {
        let empty = run(&["--parser", parser, "-"], b"");
        assert_eq!((empty.status, &*empty.stdout), (0, ""));
        let cut = run(&["--parser", parser, "-"], &frame[..frame.len() - 1]);
        assert!(cut.status == 1 && cut.stderr.contains("with a right CRC"), "{cut:?}");
        let hex = run(&["--parser", parser, "--hex", "-"], frame);
        assert!(hex.status == 0 && hex.stdout.contains("crc"), "{hex:?}");
    }
}
