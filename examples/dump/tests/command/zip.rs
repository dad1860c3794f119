use serde_json::json;

use crate::{run, sample};

#[test]
fn each_entry_is_a_record_for_any_increment() {
    let whole = run(&["--json", "notes.zip"], b"");
    let keys = ["name", "method", "size", "crc32"];
    let entries: Vec<_> = whole.records("zip.entry").iter().map(|entry| json!(keys.map(|key| &entry[key]))).collect();
    assert_eq!(entries, [json!(["notes/", 0, 0, 0]), json!(["notes/café.txt", 8, 300, 3_263_968_129_u32])]);
    assert_eq!(run(&["--json", "--increment", "1", "notes.zip"], b""), whole);
}

#[test]
fn a_cut_or_empty_archive_is_an_error() {
    for input in [&sample("notes.zip")[..150], b""] {
        let run = run(&["--parser", "zip", "-"], input);
        assert!(run.status == 1 && run.stderr.contains("cut short"), "{run:?}");
    }
}
