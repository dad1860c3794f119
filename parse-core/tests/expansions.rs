//! What the derive writes for a dozen grammars, so that a change in it is seen and reviewed.
//!
//! Each `expansions/NAME.grammar` has its output in `NAME.expanded`. `EXPANSIONS=overwrite` writes those anew.
//! A minimal toolchain has no rustfmt, so these tests run only with `-- --ignored`, as in `.ci/run`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use parse_core::Goal;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/expansions")
}

fn expansion(grammar: &Path, goal: Goal) -> String {
    parse_core::derive(fs::read_to_string(grammar).unwrap().parse().unwrap(), goal).to_string()
}

fn formatted(code: &str) -> String {
    let mut rustfmt = Command::new("rustfmt")
        .args(["--edition=2024", "--config=max_width=120,use_small_heuristics=Max"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("rustfmt is installed");
    rustfmt.stdin.take().unwrap().write_all(code.as_bytes()).unwrap();
    let output = rustfmt.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

/// Two versions of rustfmt may differ in these.
fn without_layout(code: &str) -> String {
    code.replace(|mark: char| mark.is_whitespace() || ",;{}".contains(mark), "")
}

#[test]
#[ignore = "it needs rustfmt"]
fn each_grammar_expands_as_reviewed() {
    let paths = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    let grammars: Vec<_> = paths.filter(|path| path.extension().is_some_and(|it| it == "grammar")).collect();
    assert!(grammars.len() >= 12);
    for grammar in grammars {
        let code = formatted(&expansion(&grammar, Goal::Speed));
        let reviewed = grammar.with_extension("expanded");
        if env::var("EXPANSIONS").is_ok_and(|mode| mode == "overwrite") {
            fs::write(&reviewed, &code).unwrap();
        }
        let is_same = without_layout(&code) == without_layout(&fs::read_to_string(&reviewed).unwrap());
        assert!(is_same, "{} has changed: review it after a run with EXPANSIONS=overwrite", reviewed.display());
    }
}

#[test]
#[ignore = "it needs rustfmt"]
fn small_grammars_expand_to_little() {
    for (name, most_lines) in [("record.grammar", 60), ("frame.grammar", 150)] {
        for goal in [Goal::CompileTime, Goal::Speed] {
            let lines = formatted(&expansion(&folder().join(name), goal)).lines().count();
            assert!(lines <= most_lines, "{name} expands to {lines} lines for {goal:?}");
        }
    }
}
