//! Runs each program and checks what it prints.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Child, Command, Stdio};

const CALCULATOR: &str = env!("CARGO_BIN_EXE_calculator");
const ADDRESSES: &str = env!("CARGO_BIN_EXE_addresses");
const PROBE: &str = env!("CARGO_BIN_EXE_probe");
const STORE: &str = env!("CARGO_BIN_EXE_store");
const TAGS: &str = env!("CARGO_BIN_EXE_tags");
const TOKENS: &str = env!("CARGO_BIN_EXE_tokens");

/// Standard output, or after exit status 1 standard error.
fn run(program: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Result<String, String> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The program may end before it reads.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
        Some(1) => Err(String::from_utf8(output.stderr).unwrap()),
        _ => panic!("{output:?}"),
    }
}

#[track_caller]
fn assert_fails(program: &str, argument: &str, cause: &str) {
    let error = run(program, &[argument], "").unwrap_err();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn the_calculator_follows_precedence() {
    let cases = [
        ("1+2*(3-2)/4", "1.5"),
        (" 1 + 2 * ( 3 - 2 ) / 4 ", "1.5"),
        ("10 - 3 - 2", "5"),
        ("2 ** 3 ** 2", "512"),
        ("-2 ** 2 * 3", "-12"),
        ("2 ** -1 - -0.25", "0.75"),
    ];
    for (text, value) in cases {
        assert_eq!(run(CALCULATOR, &[text], ""), Ok(format!("{value}\n")), "{text}");
    }
}

#[test]
fn the_calculator_says_where_a_sum_goes_wrong() {
    assert_fails(CALCULATOR, "1-(3/)+2", "at offset 5");
    assert_fails(CALCULATOR, "(1", "ends too early at offset 2");
    assert_fails(CALCULATOR, &"(".repeat(10_000), "nesting depth");
}

#[test]
fn only_whole_addresses_are_found() {
    let text =
        "id 121.34, v 1.2.3-5.6, at 85.94.114.88. Not 260.1.1.1, 10.12.260.1 or 1.2.3.4.5\r\n[127.0.0.1]:80 10.0.0.255";
    assert_eq!(run(ADDRESSES, &[], text).unwrap(), "85.94.114.88\n127.0.0.1\n10.0.0.255\n");
    assert_eq!(run(ADDRESSES, &[], "").unwrap(), "");
}

#[test]
fn tags_print_as_a_tree() {
    assert_eq!(run(TAGS, &["<p><b>x</B> y\x1B</p>"], "").unwrap(), "p\n  b\n    \"x\"\n  \" y\\u{1b}\"\n");
}

#[test]
fn tags_must_pair_up() {
    assert_fails(TAGS, "<p><b>x</p></b>", "at offset 9: this closes another tag");
    assert_fails(TAGS, "<p>x", "ends too early at offset 4");
}

#[test]
fn statements_run_from_tokens() {
    let program = " let a = 2; # two\nlet letter=a+a + 38;\n";
    assert_eq!(run(TOKENS, &[program], "").unwrap(), "a = 2\nletter = 42\n");
}

#[test]
fn either_stage_reports_its_own_errors() {
    assert_fails(TOKENS, "let a = ?;", "Token: no variant matches at offset 8");
    assert_fails(TOKENS, "let let = 1;", "Statement.target: mismatch at offset 1");
    assert_fails(TOKENS, "let a = 1", "ends too early at offset 4");
    assert_fails(TOKENS, "let a = b;", "`b` has no value");
}

const FRAMES: &[u8] = b"\xAA\x81\xBE\xEF\x00??\xAA\x02\x01\x02\xFD\x01\x02\x05\x03\x04\xAA\x02\x01\x00\xAA\x03\x02\x02\x1B!\xAA\x03\x02\x01\xFF";

#[test]
fn the_driver_prints_units_the_same_at_any_increment() {
    let text = r#"0..5 Frame {has_serial: true, channel: 1, serial: b"\xbe\xef", body: Idle}
skipped 5..7 (mismatch at offset 5: expected b"\xAA")
7..17 Frame {has_serial: false, channel: 2, body: Samples([{celsius: -1.5, place: {0: 1, 1: 2}}, {celsius: 2.5, place: {0: 3, 1: 4}}])}
17..21 Frame {has_serial: false, channel: 2, body: Samples([])}
21..27 Frame {has_serial: false, channel: 3, body: Note {text: Ok("\u{1b}!")}}
27..32 Frame {has_serial: false, channel: 3, body: Note {text: <error: Body.Note.text: invalid UTF-8 at offset 31>}}
"#;
    for increment in 1..=FRAMES.len() {
        let arguments = ["--parser", "frame", "--increment", &increment.to_string(), "-"];
        assert_eq!(run(PROBE, &arguments, FRAMES).unwrap(), text, "{increment}");
    }
}

#[test]
fn the_driver_prints_units_as_json_and_as_a_hex_view() {
    let json = run(PROBE, &["--parser", "Frame", "--json", "-"], FRAMES).unwrap();
    let parts = [
        r#"{"type":"unit","name":"Frame","offset":0,"len":5,"value":{"has_serial":true,"channel":1,"serial":"beef","body":"Idle"}}"#,
        r#"{"type":"skip","offset":5,"len":2,"cause":"#,
        r#""channel":2,"body":{"Samples":[{"celsius":-1.5,"place":{"0":1,"1":2}},{"#,
        r#""body":{"Samples":[]}"#,
        r#""body":{"Note":{"text":"Ok(\"\\u{1b}!\")"}}"#,
        r#"{"text":{"error":{"message":"#,
    ];
    assert_eq!(json.lines().count(), parts.len());
    json.lines().zip(parts).for_each(|(line, part)| assert!(line.contains(part), "{line}"));
    let view = run(PROBE, &["--parser", "line", "--hex", "-"], "hi\n").unwrap();
    assert_eq!(view, "00000000  68 69 0a                 hi.       Line.0 = \"hi\"\n");
}

#[test]
fn the_driver_lists_its_units_and_names_what_is_wrong() {
    let listing = run(PROBE, &["--list-parsers"], "").unwrap();
    assert!(
        listing.starts_with("Frame\n") && listing.contains("A frame from the probe, port 7070\nLine\n"),
        "{listing}"
    );
    assert_eq!(
        run(PROBE, &["-"], "").unwrap_err(),
        "probe: standard input: name the parser with --parser (Frame, Line)\n"
    );
    assert!(run(PROBE, &["--parser", "line", "-"], "a\nb").unwrap_err().contains("Line.0: input ends too early"));
    let many = [&b"\xAA\x00\x01\x11"[..], &[0; 51]].concat();
    assert!(run(PROBE, &["--parser", "frame", "-"], many).unwrap_err().contains("Limits::elements"));
}

/// Ends with its test, however that goes.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        _ = (self.0.kill(), self.0.wait());
    }
}

#[test]
fn the_store_serves_clients_side_by_side_over_loopback() {
    let mut server = Server(Command::new(STORE).args(["serve", "127.0.0.1:0"]).stdout(Stdio::piped()).spawn().unwrap());
    let address = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();

    // This one stalls in the middle of a request while another is served.
    let mut slow = TcpStream::connect(&address).unwrap();
    slow.write_all(b"G\0").unwrap();
    let long = "x".repeat(60_000);
    let replies = run(STORE, &["ask", &address, "k", &format!("k={long}"), "k=\x1B", "k"], "");
    assert_eq!(replies.unwrap(), format!("nothing\nnothing\n\"{long}\"\n\"\\x1b\"\n"));

    slow.write_all(b"\x01kS\0\x05cu").unwrap();
    slow.shutdown(Shutdown::Write).unwrap();
    let mut replies = Vec::new();
    slow.read_to_end(&mut replies).unwrap();
    let replies = String::from_utf8_lossy(&replies);
    assert!(replies.starts_with("+\0\x01\x1B!") && replies.contains("Request.Set.key.0: input ends"), "{replies}");
}
