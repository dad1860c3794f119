//! What the behaviour tests share.

#[cfg(test)]
mod manual;

use std::cell::RefCell;
use std::fmt::{Debug, Display};

use parse_runtime::{Error, ErrorKind, Options, Parser, Unit, testing};

/// Asserts that a parse failed, and how.
///
/// # Panics
///
/// If it did not, or with another kind, offset or path. A compact build must have no path.
#[track_caller]
pub fn fails<T: Debug>(result: Result<T, Error>, kind: ErrorKind, offset: u64, path: &str) {
    let error = result.expect_err("the parse succeeded");
    let path = if cfg!(feature = "compact") { "" } else { path };
    assert_eq!((error.kind(), error.offset(), &*error.path().to_string()), (kind, offset, path), "{error}");
}

/// The error at the end of a stream, as a result.
///
/// # Errors
///
/// If the stream has one.
pub fn ended<T>((units, error): (Vec<T>, Option<Error>)) -> Result<Vec<T>, Error> {
    error.map_or(Ok(units), Err)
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
///
/// # Panics
///
/// If a cut changes either.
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

/// How many bytes a parser needs before it delivers a unit or fails; `None` if it waits for the end.
///
/// # Panics
///
/// If that depends on the cuts.
#[track_caller]
#[must_use]
pub fn decided_after<T: Unit>(input: &[u8]) -> Option<usize> {
    let decides = |parser: &mut Parser<T>, mut chunk| !matches!(parser.feed(&mut chunk), Ok(None));
    let mut parser = Parser::new();
    let bytewise = input.chunks(1).position(|byte| decides(&mut parser, byte)).map(|index| index + 1);
    let at_once = (1..=input.len()).find(|&len| decides(&mut Parser::new(), &input[..len]));
    assert_eq!(bytewise, at_once, "byte by byte, and as one chunk");
    bytewise
}

/// The units of a stream in which a gap of `lost` bytes lies between each two of `parts`.
///
/// # Errors
///
/// The first that the parser gives.
///
/// # Panics
///
/// If the size of the chunks changes the result.
#[track_caller]
pub fn with_gaps<T: Unit + PartialEq + Debug>(parts: &[&[u8]], lost: u64) -> Result<Vec<T>, Error> {
    let run = |size| {
        let (mut parser, mut units) = (Parser::<T>::new(), Vec::new());
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                parser.gap(lost)?;
            }
            for mut chunk in part.chunks(size) {
                while let Some(unit) = parser.feed(&mut chunk)? {
                    units.push(unit);
                }
            }
        }
        while let Some(unit) = parser.finish()? {
            units.push(unit);
        }
        Ok(units)
    };
    let result = run(usize::MAX);
    for size in 1..parts.iter().map(|part| part.len()).max().unwrap_or(0) {
        assert_eq!(run(size), result, "in chunks of {size}");
    }
    result
}

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/attributes.md")]
mod attributes {
    #[doc = include_str!("../../parse-runtime/guide/attributes/bits.md")]
    struct Bits;

    #[doc = include_str!("../../parse-runtime/guide/attributes/checks.md")]
    struct Checks;

    #[doc = include_str!("../../parse-runtime/guide/attributes/choice.md")]
    struct Choice;

    #[doc = include_str!("../../parse-runtime/guide/attributes/expressions.md")]
    struct Expressions;

    #[doc = include_str!("../../parse-runtime/guide/attributes/filters.md")]
    struct Filters;

    #[doc = include_str!("../../parse-runtime/guide/attributes/hooks.md")]
    struct Hooks;

    #[doc = include_str!("../../parse-runtime/guide/attributes/numbers.md")]
    struct Numbers;

    #[doc = include_str!("../../parse-runtime/guide/attributes/offsets.md")]
    struct Offsets;

    #[doc = include_str!("../../parse-runtime/guide/attributes/recovery.md")]
    struct Recovery;

    #[doc = include_str!("../../parse-runtime/guide/attributes/repetition.md")]
    struct Repetition;

    #[doc = include_str!("../../parse-runtime/guide/attributes/settings.md")]
    struct Settings;

    #[doc = include_str!("../../parse-runtime/guide/attributes/tokens.md")]
    struct Tokens;

    #[doc = include_str!("../../parse-runtime/guide/attributes/types.md")]
    struct Types;

    #[doc = include_str!("../../parse-runtime/guide/attributes/values.md")]
    struct Values;

    #[doc = include_str!("../../parse-runtime/guide/attributes/windows.md")]
    struct Windows;
}

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/driver.md")]
struct Driver;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/diagrams.md")]
struct Diagrams;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/errors-and-limits.md")]
struct ErrorsAndLimits;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/observers.md")]
struct Observers;

#[cfg(doctest)]
#[doc = include_str!("../../docs/parse-dump.md")]
struct ParseDump;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/sinks-and-filters.md")]
struct SinksAndFilters;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/snapshots.md")]
struct Snapshots;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/sources.md")]
struct Sources;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/features.md")]
struct Features;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/coming-from.md")]
struct ComingFrom;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/streaming.md")]
struct Streaming;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/concepts.md")]
struct Concepts;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/recipes.md")]
struct Recipes;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/testing.md")]
struct Testing;

/// With `crate = …`, generated code does not use the runtime's usual name.
///
/// ```standalone_crate
/// extern crate core as parse_runtime;
/// extern crate parse_runtime as parsing;
///
/// use parsing::Unit;
///
/// #[derive(Unit)]
/// #[unit(crate = parsing)]
/// struct Name(#[size(prefix = u8)] String);
///
/// fn main() {
///     assert_eq!(Name::parse(b"\x02hi").unwrap().0, "hi");
/// }
/// ```
#[cfg(doctest)]
struct Renamed;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/encoding.md")]
struct Encoding;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../../parse-runtime/guide/firmware.md")]
struct Firmware;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

/// An observer that looks at nothing. With any observer, the resumable machine reads all the input.
pub struct Blind;

impl parse_runtime::Observer for Blind {
    fn event(&mut self, _: &parse_runtime::Event<'_>) -> std::ops::ControlFlow<()> {
        std::ops::ControlFlow::Continue(())
    }
}
