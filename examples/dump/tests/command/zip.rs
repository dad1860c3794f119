use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};

use serde_json::json;

use crate::{Run, run, sample};

/// Decodes a file that has `archive` after a hole of so many bytes.
fn from_file(name: &str, hole: u64, archive: &[u8]) -> Run {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    let mut file = File::create(&path).unwrap();
    file.seek(SeekFrom::Start(hole)).unwrap();
    file.write_all(archive).unwrap();
    let run = run(&["--json", "--parser", "zip", &path], b"");
    fs::remove_file(path).unwrap();
    run
}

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

#[test]
fn a_damaged_entry_is_reported_after_the_others_are_listed() {
    let mut input = sample("notes.zip");
    let last_entry = input.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    input[last_entry + 16] ^= 1;
    let damaged = run(&["--json", "-"], &input);
    assert_eq!((damaged.status, damaged.records("zip.entry").len()), (1, 1));
    assert!(damaged.records("zip.bad_entry")[0]["message"].as_str().unwrap().contains("CRC-32"), "{damaged:?}");

    input[last_entry + 10] = 12;
    let other_method = run(&["--json", "-"], &input);
    let extracted: Vec<_> = other_method.records("zip.entry").iter().map(|entry| entry["extracted"].clone()).collect();
    assert_eq!((other_method.status, json!(extracted)), (0, json!([true, false])));
}

#[test]
fn a_file_may_be_larger_than_what_is_held_of_a_pipe() {
    assert_eq!(from_file("large.zip", 5 << 30, &sample("notes.zip")), run(&["--json", "notes.zip"], b""));
}

#[test]
fn a_file_gives_what_a_pipe_does_wherever_it_is_cut_or_damaged() {
    let whole = sample("notes.zip");
    for at in (0..whole.len()).step_by(5) {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x41;
        for input in [&whole[..at], &damaged] {
            let (file, pipe) = (from_file("damaged.zip", 0, input), run(&["--json", "--parser", "zip", "-"], input));
            assert_eq!((file.status, file.stdout), (pipe.status, pipe.stdout), "{at}");
        }
    }
}
