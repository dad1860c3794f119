//! Runs each program and checks what it prints.

use std::io::Write;
use std::process::{Command, Stdio};

const CALCULATOR: &str = env!("CARGO_BIN_EXE_calculator");
const ADDRESSES: &str = env!("CARGO_BIN_EXE_addresses");
const TAGS: &str = env!("CARGO_BIN_EXE_tags");
const TOKENS: &str = env!("CARGO_BIN_EXE_tokens");

/// Standard output, or after exit status 1 standard error.
fn run(program: &str, arguments: &[&str], input: &str) -> Result<String, String> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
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
