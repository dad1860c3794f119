use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::{run, sample, spawn};

#[test]
fn wrong_usage_has_status_2() {
    for (args, hint) in [
        (&[][..], "<FILE>"),
        (&["--parser", "captur", "-"], "possible values: capture"),
        (&["--increment", "0", "-"], "at least 1"),
        (&["--jsn", "-"], "--json"),
        (&["a", "b"], "unexpected argument"),
    ] {
        let run = run(args, b"");
        assert_eq!((run.status, run.stdout.as_str(), run.stderr.contains(hint)), (2, "", true), "{run:?}");
    }
}

#[test]
fn parsers_are_listed_with_the_metadata_of_their_units() {
    let listing = run(&["--list-parsers"], b"");
    assert!(listing.status == 0 && listing.stdout.starts_with("capture ") && listing.stdout.contains("port 5353"));
    let units = run(&["--list-parsers", "--json"], b"").records("unit");
    assert!(units.iter().any(|unit| unit["parser"] == "capture" && unit["ports"] == json!([53, 5353])));
}

#[test]
fn unusable_input_has_status_1_and_its_cause_is_named() {
    for (args, input, cause) in [
        (&["-"][..], &b""[..], "empty"),
        (&["--parser", "CAPTURE", "-"], b"", "empty"),
        (&["."], b"", "directory"),
        (&["no-such-file"], b"", "cannot read"),
        (&["-"], b"\x01\x02\x03", "not recognised"),
        (&["-"], &vec![1; 200_000], "not recognised"),
        (&["--parser", "capture", "-"], b"some text", "not the magic number"),
    ] {
        let readable = run(args, input);
        assert_eq!((readable.status, readable.stdout.as_str()), (1, ""));
        assert!(readable.stderr.contains(cause), "{readable:?}");
        let json = run(&[args, &["--json"]].concat(), input);
        assert_eq!((json.status, json.stdout.lines().count()), (1, 1));
        assert!(json.records("error")[0]["message"].as_str().unwrap().contains(cause), "{json:?}");
    }
}

#[test]
fn a_file_name_cannot_send_control_sequences() {
    assert!(run(&["\x1B[2J"], b"").stderr.starts_with(r"parse-dump: \u{1b}[2J: "));
}

#[test]
fn a_message_is_printed_while_the_pipe_is_still_open() {
    let mut child = spawn(&["-"]);
    child.stdin.as_ref().unwrap().write_all(&sample("lookup.pcap")[..115]).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().contains("query www.example.org."));
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = spawn(&["-"]);
    drop(child.stdout.take());
    let (file, mut stdin) = (sample("lookup.pcap"), child.stdin.take().unwrap());
    stdin.write_all(&file).unwrap();
    assert!((0..10_000).any(|_| stdin.write_all(&file[24..]).is_err()), "it went on reading");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
