//! What the benchmarks share. Each case is a binary, which the scripts in `scripts/` build and run.
//!
//! A binary takes `check`, `time` or `count`, and prints a line for each contender: the contest, the contender and
//! a figure, with tabs between them.
//!
//! A case that measures an example decoder includes its source, so that it builds without the other decoders.

#![allow(clippy::must_use_candidate, clippy::missing_panics_doc, reason = "only the binaries beside it use it")]

mod contest;
pub mod input;

use std::process::ExitCode;

pub use contest::{Answers, Contest};

pub fn run(contests: impl IntoIterator<Item = Contest>) -> ExitCode {
    let measure = match std::env::args().nth(1).as_deref() {
        Some("check") => Contest::check,
        Some("time") => Contest::time,
        Some("count") => Contest::count,
        _ => {
            eprintln!("say `check`, `time` or `count`, or run benches/scripts/table.py");
            return ExitCode::FAILURE;
        }
    };
    contests.into_iter().for_each(measure);
    ExitCode::SUCCESS
}
