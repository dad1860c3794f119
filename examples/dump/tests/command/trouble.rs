//! Ordinary trouble gives the right result or names its cause.

use serde_json::Value;

use crate::{Run, run, sample};

const REQUEST: &str = "GET /a HTTP/1.1\r\nHost: x\r\n\r\n";

fn text(name: &str) -> String {
    String::from_utf8(sample(name)).unwrap()
}

/// The sample log without its first line, which is cut.
fn log() -> String {
    text("receiver.nmea").split_once('\n').unwrap().1.to_owned()
}

/// As Notepad's "Unicode" and PowerShell's `>` write it.
fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[track_caller]
fn fails(args: &[&str], input: &[u8], cause: &str) {
    let run = run(args, input);
    assert!(run.status == 1 && run.stderr.contains(cause), "no {cause:?} in {run:?}");
}

#[test]
fn an_empty_input_is_no_messages_or_an_error() {
    for parser in ["tls", "mqtt", "http", "gnss", "dns", "resp", "resp-reply"] {
        assert_eq!(
            run(&["--parser", parser, "-"], b""),
            Run { status: 0, stdout: String::new(), stderr: String::new() }
        );
    }
    for parser in ["capture", "png", "zip", "json"] {
        fails(&["--parser", parser, "-"], b"", "at offset 0");
    }
}

#[test]
fn the_wrong_parser_is_told_the_right_one() {
    for parser in ["capture", "zip", "tls", "mqtt", "http", "gnss", "json", "dns", "resp", "resp-reply"] {
        fails(&["--parser", parser, "gradient.png"], b"", "try --parser png");
    }
    fails(&["--hex", "--parser", "png", "lookup.pcapng"], b"", "try --parser capture");
    assert!(!run(&["-"], &sample("lookup.pcap")[..150]).stderr.contains("looks like"));
}

#[test]
fn an_unknown_format_is_described() {
    fails(&["-"], b"// \x1B\n{}", r#"starts with "// \x1b\n{}""#);
    fails(&["-"], b"\x28\xB5\x2F\xFD\x04\x58", "zstd");
    fails(&["-"], &utf16("plain text"), "UTF-16");
}

#[test]
fn json_and_nmea_are_read_with_a_mark_and_any_usual_line_end() {
    for (kind, original, count) in [("json", text("settings.json"), 1), ("nmea", log(), 3)] {
        let expected = run(&["--json", "-"], original.as_bytes()).records(kind);
        assert_eq!(expected.len(), count);
        let bare = original.replace('\r', "");
        let windows = bare.replace('\n', "\r\n");
        for saved in [format!("\u{FEFF}{windows}"), format!("\r\n{windows}\r\n \r\n"), windows, bare] {
            let run = run(&["--json", "-"], saved.as_bytes());
            assert_eq!((run.status, &run.records(kind)), (0, &expected), "{saved:?}");
        }
    }
}

#[test]
fn text_that_saving_has_spoiled_names_the_cause() {
    for (parser, text) in [("gnss", log()), ("http", REQUEST.to_owned())] {
        for (saved, cause) in [
            (utf16(&text), "is UTF-16"),
            (text.replace('\n', "").into(), "has lines that end in CR alone"),
            (text.replace('\n', "\r\n").into(), "has lines that end in CR CR LF"),
            (text.replace('\r', " \r").into(), "has blanks"),
        ] {
            let cause = format!("looks like {parser}, but {cause}");
            fails(&["-"], &saved, &cause);
            fails(&["--parser", parser, "-"], &saved, &cause);
        }
    }
    fails(&["-"], format!("\u{FEFF}{REQUEST}").as_bytes(), "byte-order mark");
    fails(&["-"], b"$J*4A", "lacks its last line end");
    fails(&["-"], &utf16(&text("settings.json")), "UTF-16");
    fails(&["-"], b"[\"Caf\xE9\"]", "invalid UTF-8 at offset");
}

#[test]
fn a_file_that_was_copied_as_text_names_the_cause() {
    for name in ["lookup.pcapng", "gradient.png"] {
        fails(&["-"], &sample(name).split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]), "line ends");
    }
}

#[test]
fn a_capture_cut_anywhere_keeps_the_messages_before_the_cut() {
    for name in ["lookup.pcap", "lookup.pcapng"] {
        let (file, all) = (sample(name), run(&["--json", name], b"").records("dns"));
        let mut found = 0;
        for len in (1..file.len()).step_by(61) {
            let run = run(&["--json", "--parser", "capture", "-"], &file[..len]);
            let messages = run.records("dns");
            assert!(all.starts_with(&messages) && messages.len() >= found, "{name} cut at {len}");
            assert_eq!(run.status != 0, run.stderr.contains("ends too early"), "{run:?}");
            found = messages.len();
        }
        assert_eq!(found, all.len() - 1);
    }
}

#[test]
fn no_text_of_the_input_reaches_a_terminal_raw_or_breaks_a_line() {
    const HOSTILE: &str = "\x1B[2J\u{9B}\u{202E}\u{2028}\x07";
    let len = u8::try_from(HOSTILE.len()).unwrap();
    let publish = [&[0x30, len + 2, 0, len], HOSTILE.as_bytes()].concat();
    let name = [&[0, len + 18, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, len], HOSTILE.as_bytes(), &[0, 0, 1, 0, 1]].concat();
    for (parser, input) in [
        ("mqtt", publish),
        ("dns", name),
        ("resp", format!("*1\r\n${len}\r\n{HOSTILE}\r\n").into()),
        ("resp-reply", format!("-{HOSTILE}\r\n").into()),
        ("http", "GET /\u{9B}\u{202E} HTTP/1.1\r\nHost: \u{2028}\u{9B}\r\n\r\n".into()),
        ("json", "[\"\\u001b[2J\u{9B}\u{202E}\"]".into()),
    ] {
        for style in [&[][..], &["--json"], &["--hex"]] {
            let run = run(&[style, &["--parser", parser, "-"]].concat(), &input);
            assert!(run.status == 0 && !run.stdout.is_empty(), "{run:?}");
            assert!(!run.stdout.contains(['\x1B', '\x07', '\u{9B}', '\u{202E}', '\u{2028}']), "{run:?}");
            let is_object = |line| serde_json::from_str::<Value>(line).is_ok_and(|record| record.is_object());
            assert!(style != ["--json"] || run.stdout.lines().all(is_object), "{run:?}");
        }
    }
}
