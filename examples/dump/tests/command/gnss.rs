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
fn what_is_skipped_is_reported_in_its_place() {
    let run = run(&["--parser", "gnss", "-"], b"$J*4B\r\nnoise$J*4A\r\n$K*4B");
    let [first, "NMEA J", last] = run.stdout.lines().collect::<Vec<_>>()[..] else { panic!("{run:?}") };
    assert!(first.starts_with("skipped 0..12 ") && first.contains("wrong checksum"), "{first}");
    assert!(last.starts_with("skipped 19..24 ") && last.contains("ends too early"), "{last}");
}
