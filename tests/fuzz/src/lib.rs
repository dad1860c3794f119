//! What the fuzz targets share.
//!
//! The input of a decoder's target is just what the decoder reads, so any sample is a seed. The cuts come from a
//! hash of it.

use std::fmt::Debug;
use std::iter;

use fastrand::Rng;
use parse_runtime::{Error, Unit};

/// A generator that depends on `input` alone.
#[must_use]
pub fn random(input: &[u8]) -> Rng {
    Rng::with_seed(crc32fast::hash(input).into())
}

/// `input` in pieces: single bytes, or uneven ones around the sizes at which the runtime changes its path.
#[must_use]
pub fn chunks(mut input: &[u8]) -> Vec<&[u8]> {
    let mut random = random(input);
    let longest = [1, 3, 20, 70, input.len().max(1)][random.usize(..5)];
    iter::from_fn(|| input.split_off(..random.usize(1..=longest).min(input.len().max(1)))).collect()
}

/// Runs `decode` on `input` as one chunk and in [`chunks`], and returns the result that both must give.
#[track_caller]
pub fn invariant<R: PartialEq + Debug>(input: &[u8], decode: impl Fn(&[&[u8]]) -> R) -> R {
    let whole = decode(&[input]);
    assert_same(&whole, &decode(&chunks(input)));
    whole
}

/// Like `assert_eq!`, but a NaN equals itself.
///
/// # Panics
///
/// If they differ.
#[track_caller]
pub fn assert_same<T: PartialEq + Debug>(left: &T, right: &T) {
    if left != right {
        assert_eq!(format!("{left:?}"), format!("{right:?}"));
    }
}

/// Each unit of a stream with the offset of its end, and the error that ends the stream.
pub type Stream<T> = (Vec<(T, u64)>, Option<Error>);

/// The [`Stream`] that a `Parser` makes of some chunks. It is a macro because the bounds of `feed` are hidden.
#[macro_export]
macro_rules! push {
    ($parser:expr, $chunks:expr) => {{
        let (mut parser, mut units, mut chunks) = ($parser, Vec::new(), $chunks.iter().copied());
        let mut chunk = chunks.next();
        loop {
            let outcome = match &mut chunk {
                Some(chunk) => parser.feed(chunk),
                None => parser.finish(),
            };
            match outcome {
                Ok(Some(unit)) => units.push((unit, parser.position())),
                Ok(None) if chunk.is_some() => chunk = chunks.next(),
                end => break (units, end.err()),
            }
        }
    }};
}

/// Checks that a whole-input call found the first unit or the error of this stream.
///
/// # Panics
///
/// If it did not.
#[track_caller]
pub fn assert_starts<T: PartialEq + Debug>(stream: &Stream<T>, input: &[u8], whole: &Result<(T, &[u8]), Error>) {
    let whole = whole.as_ref().map(|(unit, rest)| (unit, (input.len() - rest.len()) as u64));
    match (stream.0.first(), &stream.1) {
        (Some((unit, end)), _) => assert_same(&whole, &Ok((unit, *end))),
        (None, Some(error)) => assert_same(&whole, &Err(error)),
        // A parser starts no unit on empty input, and `#[synchronize]` may skip all of it.
        (None, None) => assert!(input.is_empty() || whole.is_err(), "{whole:?}"),
    }
}

/// Checks that `T` gives the same whole, as one chunk and in chunks, and returns its units.
#[must_use]
#[track_caller]
pub fn units<T: Unit + PartialEq + Debug>(input: &[u8]) -> Vec<T> {
    let stream = invariant(input, |chunks| push!(parse_runtime::Parser::<T>::new(), chunks));
    assert_starts(&stream, input, &T::parse_prefix(input));
    if let Some(error) = &stream.1 {
        assert_printable(&error.to_string());
    }
    stream.0.into_iter().map(|(unit, _)| unit).collect()
}

/// Checks that text made from the input cannot steer a terminal.
///
/// # Panics
///
/// If it has a control character.
#[track_caller]
pub fn assert_printable(text: &str) {
    assert!(!text.contains(char::is_control), "{text:?}");
}
