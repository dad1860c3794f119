//! Compiles many grammars into one program, and runs that.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::grammar::{Calls, Grammar};

/// All the calls on one grammar take milliseconds, so past this one of them hangs.
const PATIENCE: Duration = Duration::from_secs(30);

/// What makes any batch cheaper to compile. The checks that go are those of `unsafe` code in the standard library;
/// the runtime keeps its own.
const SETTINGS: &[&str] = &[
    "debug = 0",
    "panic = 'abort'",
    "package.random-batch.debug-assertions = false",
    "package.random-batch.overflow-checks = true",
];
/// What pays only in a long run, where each core has a batch of its own. The grammars stay unoptimised.
const LONG_RUN_SETTINGS: &[&str] = &["package.random-batch.codegen-units = 1", "package.parse-runtime.opt-level = 1"];

#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    Short,
    Long,
}

/// A configuration of the runtime.
#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    Plain,
    Fast,
    Compact,
    /// `compact` without `alloc`.
    Lean,
    /// `Plain`, with an observer on each call.
    Observed,
    /// `Fast`, with grammars that derive `Encode`.
    Encoded,
    /// The same for `Lean`.
    EncodedLean,
}

impl Build {
    pub fn encodes(self) -> bool {
        matches!(self, Self::Encoded | Self::EncodedLean)
    }
}

pub struct Batch {
    build: Build,
    length: Length,
    /// Cargo's target directory for the batch.
    target: PathBuf,
}

impl Batch {
    /// Cargo locks a target directory, so each worker after the first has one of its own.
    pub fn new(build: Build, length: Length, worker: usize) -> io::Result<Self> {
        let program = env::current_exe()?;
        let target = program.ancestors().nth(2).ok_or_else(|| io::Error::other("run this with `cargo run`"))?;
        let target = if worker == 0 { target.into() } else { target.join(format!("random-{worker}")) };
        fs::create_dir_all(target.join("random"))?;
        Ok(Self { build, length, target })
    }

    fn file(&self, name: &str) -> PathBuf {
        self.target.join("random").join(name)
    }

    /// Builds the program from the source of each seed. Those that do not compile are left out, and their errors
    /// returned.
    pub fn compile(
        &self,
        grammars: &BTreeMap<u64, Grammar>,
        sources: &BTreeMap<u64, String>,
    ) -> io::Result<BTreeMap<u64, String>> {
        for (seed, source) in sources {
            update(&self.file(&format!("seed_{seed}.rs")), source)?;
        }
        let mut refused = BTreeMap::new();
        while let Some(errors) = self.cargo(grammars.iter().filter(|(seed, _)| !refused.contains_key(*seed)))? {
            let before = refused.len();
            for error in errors.split("\nerror").skip(1) {
                if let Some(seed) = sources.keys().find(|seed| error.contains(&format!("seed_{seed}"))) {
                    refused.entry(*seed).or_insert_with(|| format!("error{error}"));
                }
            }
            if refused.len() == before {
                return Err(io::Error::other(errors));
            }
        }
        Ok(refused)
    }

    /// Gives the compiler's output if it fails.
    fn cargo<'a>(&self, grammars: impl Iterator<Item = (&'a u64, &'a Grammar)>) -> io::Result<Option<String>> {
        let (mut modules, mut table) = (String::new(), String::new());
        for (seed, grammar) in grammars {
            let serve = match grammar.calls {
                Calls::Encoded => "encoded",
                Calls::Whole => "whole",
                _ if self.build == Build::Observed => "observe",
                Calls::Pushed => "pushed",
                Calls::Saved => "saved",
            };
            _ = writeln!(modules, "#[allow(warnings)] mod seed_{seed};");
            _ = writeln!(table, "({seed}, random_batch::{serve}::<seed_{seed}::Root, _>),");
        }
        let list = self.file("batch.rs");
        update(&list, &format!("{modules}const GRAMMARS: &[(u64, random_batch::Serve)] = &[\n{table}];\n"))?;
        let features = match self.build {
            Build::Plain | Build::Fast | Build::Observed | Build::Encoded => "std",
            Build::Compact => "std,compact",
            Build::Lean | Build::EncodedLean => "compact",
        };
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        cargo.args(["rustc", "--package=random-batch", "--bin=random-batch"]);
        cargo.args(["--no-default-features", "--features", features]);
        cargo.arg("--target-dir").arg(&self.target).current_dir(env!("CARGO_MANIFEST_DIR"));
        cargo.env("RANDOM_BATCH", list).env("CARGO_INCREMENTAL", "0");
        cargo.env(
            "PARSE_RUNTIME_FAST_PATHS",
            if matches!(self.build, Build::Fast | Build::Encoded) { "1" } else { "0" },
        );
        let for_length = if self.length == Length::Long { LONG_RUN_SETTINGS } else { &[] };
        cargo.args(SETTINGS.iter().chain(for_length).map(|setting| format!("--config=profile.dev.{setting}")));
        // Without LLVM's passes nothing is inlined, which in the builds with fast paths is most of the time.
        cargo.args(["--", "-Cno-prepopulate-passes"]);
        let output = cargo.output()?;
        Ok((!output.status.success()).then(|| format!("\n{}", String::from_utf8_lossy(&output.stderr))))
    }

    /// The answers of one grammar, and why they end early if they do.
    pub fn ask(&self, seed: u64, requests: &str) -> io::Result<(String, String)> {
        let [questions, answers, errors] = ["requests", "answers", "errors"].map(|name| self.file(name));
        fs::write(&questions, requests)?;
        let mut child = Command::new(self.target.join("debug/random-batch"))
            .arg(seed.to_string())
            .stdin(Stdio::from(File::open(questions)?))
            .stdout(File::create(&answers)?)
            .stderr(File::create(&errors)?)
            .spawn()?;
        let start = Instant::now();
        while child.try_wait()?.is_none() {
            if start.elapsed() > PATIENCE {
                child.kill()?;
                child.wait()?;
                return Ok((fs::read_to_string(answers)?, "it hangs".into()));
            }
            thread::sleep(Duration::from_millis(2));
        }
        Ok((fs::read_to_string(answers)?, fs::read_to_string(errors)?))
    }
}

/// Leaves a file alone that is up to date, so that Cargo does not build the same batch again.
fn update(path: &Path, text: &str) -> io::Result<()> {
    if fs::read_to_string(path).is_ok_and(|old| old == text) { Ok(()) } else { fs::write(path, text) }
}
