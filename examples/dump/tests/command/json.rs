use serde_json::json;

use crate::{run, sample};

#[test]
fn a_text_is_one_record_for_any_increment() {
    let whole = run(&["--json", "settings.json"], b"");
    assert_eq!(whole.records("json"), [json!({"type": "json", "kind": "object", "values": 9})]);
    assert_eq!(run(&["--json", "--increment", "1", "settings.json"], b""), whole);
    assert_eq!(run(&["--json", "-"], &[&b"\xEF\xBB\xBF"[..], &sample("settings.json")].concat()), whole);
}

#[test]
fn a_bad_text_gives_only_an_error_with_its_cause() {
    let cases: [(&[u8], &str); 4] =
        [(b"", "ends too early"), (b"{} x", "offset 3"), (b"\xFF\xFE[\0]\0", "UTF-16"), (&[b'['; 1000], "depth")];
    for (input, cause) in cases {
        let run = run(&["--json", "--parser", "json", "-"], input);
        assert_eq!((run.status, run.records("json").len(), run.records("error").len()), (1, 0, 1));
        assert!(run.stderr.contains(cause), "{run:?}");
    }
}
