use serde_json::json;

use crate::{run, sample};

#[test]
fn each_message_is_a_record_for_any_increment() {
    let log = [&sample("receiver.nmea")[..], b"\xB5\x62\x05\x01\x02\x00\x06\x08\x16\x3F$GNTXT,cut"].concat();
    let whole = run(&["--json", "-"], &log);
    let keys = ["address", "fields", "latitude", "longitude"];
    let sentences: Vec<_> = whole.records("nmea").iter().map(|record| json!(keys.map(|key| &record[key]))).collect();
    let expected = json!([["GNRMC", 12, 51.5, -0.125], ["GNGGA", 14, 51.5, -0.125], ["GNTXT", 4, null, null]]);
    assert_eq!((whole.status, json!(sentences)), (0, expected));
    assert_eq!(whole.records("ubx"), [json!({"type": "ubx", "class": 5, "id": 1, "len": 2})]);
    assert_eq!(run(&["--json", "--increment", "1", "-"], &log), whole);
}

#[test]
fn a_log_spoiled_by_saving_names_the_cause() {
    let log = String::from_utf8(sample("receiver.nmea")).unwrap();
    let wide: Vec<_> = log.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (input, cause) in [(wide, "UTF-16"), (log.replace('\n', "").into_bytes(), "CR alone")] {
        let run = run(&["-"], &input);
        assert!(run.status == 1 && run.stderr.contains(cause), "{run:?}");
    }
}
