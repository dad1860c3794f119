//! Runs `parse-dump` as a user does. Each format has a module; `usage` and `trouble` cover what they share.

mod capture;
mod content;
mod files;
mod formats;
mod gaps;
mod gnss;
mod gzip;
mod hex;
mod json;
mod mqtt;
mod noise;
mod png;
mod serial;
mod streams;
mod terminal;
mod tls;
mod trouble;
mod tunnels;
mod usage;
mod wire;
mod zip;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples");

#[derive(Debug, PartialEq)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Run {
    /// The JSON records of one type.
    fn records(&self, kind: &str) -> Vec<Value> {
        let all = self.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        all.filter(|record| record["type"].as_str().unwrap() == kind).collect()
    }
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{SAMPLES}/{name}")).unwrap()
}

/// Starts the command in the folder of the samples, with a pipe on each standard stream.
fn spawn(args: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_parse-dump"));
    command.args(args).current_dir(SAMPLES).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn run(args: &[&str], input: &[u8]) -> Run {
    let mut child = spawn(args);
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may stop reading early.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}
