//! RTCM 3, H.264, ELF, tar and WebSocket.

use std::fs;

use serde_json::{Value, json};

use crate::{run, sample};

/// These keys of each record of one type, which must be the same from a pipe that gives single bytes.
fn values(args: &[&str], name: &str, kind: &str, keys: &[&str]) -> Value {
    let whole = run(&[args, &["--json", name]].concat(), b"");
    assert_eq!(whole.status, 0, "{whole:?}");
    assert_eq!(run(&[args, &["--json", "--increment", "1", "-"]].concat(), &sample(name)), whole);
    assert_eq!(run(&[args, &["--hex", name]].concat(), b"").status, 0);
    whole.records(kind).iter().map(|record| keys.iter().map(|key| record[key].clone()).collect::<Value>()).collect()
}

#[test]
fn rtcm_frames_are_listed_among_the_records_of_gnss() {
    assert_eq!(
        values(&["--parser", "rtcm"], "station.rtcm", "rtcm", &["number", "position", "satellites"]),
        json!([[1005, [3_980_600.012_3, -102.0456, 4_966_800.078_9], null], [1077, null, [3, 64]], [1230, null, null]])
    );
    let [gnss, rtcm] = ["gnss", "rtcm"].map(|parser| run(&["--json", "--parser", parser, "station.rtcm"], b""));
    assert_eq!([rtcm.records("nmea"), rtcm.records("ubx")], [gnss.records("nmea"), gnss.records("ubx")]);
    assert_eq!((rtcm.records("ubx").len(), rtcm.records("skip").len()), (1, 1));
    assert_eq!(run(&["-"], b"\xD3\0\0\x47\xEA\x4B").stdout, "RTCM with no message\n");
}

#[test]
fn a_video_gives_its_units_and_its_size() {
    assert_eq!(
        values(&[], "interlaced.h264", "h264.nal", &["nal_unit_type", "width", "height"]),
        json!([[7, 1920, 1080], [8, null, null], [5, null, null]])
    );
}

#[test]
fn an_object_gives_its_symbols() {
    for (args, name) in [(&[][..], "object-32-big.elf"), (&["--parser", "elf"], "object-64-little.elf")] {
        assert_eq!(values(args, name, "elf.symbol", &["name", "size"]), json!([["", 0], ["start", 6], ["puts", 0]]));
    }
}

#[test]
fn a_self_extracting_program_is_an_archive_unless_elf_is_named() {
    let program = [sample("object-64-little.elf"), sample("notes.zip")].concat();
    let path = format!("{}/self-extracting", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, &program).unwrap();
    for source in ["-", &path] {
        assert_eq!(run(&["--json", source], &program), run(&["--json", "notes.zip"], b""));
        assert_eq!(run(&["--json", "--parser", "elf", source], &program).records("elf.section").len(), 4);
    }
    fs::remove_file(path).unwrap();
}

#[test]
fn an_archive_gives_its_entries_and_may_be_followed_by_anything() {
    assert_eq!(
        values(&[], "names.tar", "tar.entry", &["kind", "size"]),
        json!([["file", 6], ["file", 0], ["symbolic_link", 0], ["file", 0]])
    );
    assert_eq!(run(&["-"], &[&sample("names.tar")[..], b"more"].concat()), run(&["names.tar"], b""));
}

#[test]
fn a_client_gives_its_messages() {
    assert_eq!(
        values(
            &["--parser", "websocket"],
            "streams/client.websocket",
            "websocket.message",
            &["kind", "len", "fragments"]
        ),
        json!([["ping", 1, 1], ["text", 19, 2], ["text", 19, 1], ["binary", 126, 1]])
    );
}

#[test]
fn cut_or_foreign_input_is_an_error() {
    for (parser, input, cause) in [
        ("rtcm", &b"\xD3\0\0\0\0\0"[..], "no RTCM frame"),
        ("h264", &sample("gradient.png"), "try --parser png"),
        ("h264", b"\0\0", "start code"),
        ("elf", &sample("object-32-big.elf")[..200], "File.first"),
        ("tar", &sample("names.tar")[..1024], "cut short"),
        ("tar", &sample("names.tar")[..515], "ends too early"),
        ("websocket", b"HTTP/1.1 101\nUpgrade: websocket\n\n\x01\0\x89\0", "last fragment"),
    ] {
        let run = run(&["--parser", parser, "-"], input);
        assert!(run.status == 1 && run.stderr.contains(cause), "{parser}: {run:?}");
    }
}
