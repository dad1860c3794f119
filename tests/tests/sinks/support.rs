//! Assertions, and a log for hooks.

use std::cell::RefCell;
use std::fmt::{Debug, Display};

use parse_runtime::{Error, ErrorKind, Options, Unit, testing};

/// Asserts that a parse failed, and how.
#[track_caller]
pub fn fails<T: Debug>(result: Result<T, Error>, kind: ErrorKind, offset: u64, path: &str) {
    let error = result.expect_err("the parse succeeded");
    assert_eq!((error.kind(), error.offset(), &*error.path().to_string()), (kind, offset, path), "{error}");
}

thread_local! {
    /// What the hooks logged in each run of this test.
    static RUNS: RefCell<Vec<Vec<String>>> = RefCell::new(vec![Vec::new()]);
}

/// Records that a hook ran.
pub fn log(entry: impl Display) {
    RUNS.with_borrow_mut(|runs| runs.last_mut().into_iter().for_each(|run| run.push(entry.to_string())));
}

/// Takes what was logged since the last call.
#[must_use]
pub fn take_log() -> String {
    RUNS.replace(vec![Vec::new()]).concat().join(", ")
}

/// Parses at every cut, and gives the result with what the hooks logged.
#[track_caller]
pub fn logged<T: Unit + PartialEq + Debug>(input: &[u8]) -> (Result<T, Error>, String) {
    RUNS.take();
    let options = || {
        RUNS.with_borrow_mut(|runs| runs.push(Vec::new()));
        Options::new()
    };
    let result = testing::with(options).parse(input);
    let runs = RUNS.replace(vec![Vec::new()]);
    for (index, run) in runs.iter().enumerate() {
        assert_eq!(run, &runs[0], "the hooks differ in run {index}");
    }
    (result, runs[0].join(", "))
}
