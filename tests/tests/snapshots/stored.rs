//! Snapshots that an earlier build has written. If one is missing or refused, those that users keep are refused too.
//!
//! A file holds those of one grammar at each symbol of one input. `STORE_SNAPSHOTS=1` writes it for a new test, and
//! replaces none.

use std::fmt::Debug;
use std::path::Path;
use std::{env, fs};

use parse_runtime::{Metadata, Parser, Snapshot, Unit};

use super::{Outcome, feed, finish};

const FOLDER: &str = "tests/snapshots/version-1";

#[derive(Unit)]
struct Stored(#[size(prefix = u16)] Vec<u8>);

fn take<T: Unit<S> + Snapshot, S>(input: &[S]) -> (Vec<u8>, Vec<T>) {
    let (mut parser, mut values) = (Parser::<T>::new(), Vec::new());
    feed(&mut parser, input, &mut values);
    (parser.snapshot().unwrap(), values)
}

pub fn resumes<T: Unit<S> + Snapshot + PartialEq + Debug, S>(input: &[S], unbroken: &Outcome<T>) {
    let taken: Vec<_> = (0..=input.len()).map(|at| take::<T, S>(&input[..at])).collect();
    let fingerprint = u64::parse(&taken[0].0[10..18]).unwrap();
    let path = Path::new(FOLDER).join(format!("{}-{fingerprint:016x}-{}.bin", Metadata::of::<T>().name, input.len()));
    if env::var_os("STORE_SNAPSHOTS").is_some() && !path.exists() {
        let framed = |bytes: &[u8]| [&u16::try_from(bytes.len()).unwrap().to_be_bytes(), bytes].concat();
        fs::write(&path, taken.iter().flat_map(|(snapshot, _)| framed(snapshot)).collect::<Vec<_>>()).unwrap();
    }
    let file = fs::read(&path).unwrap_or_else(|error| panic!("a new fingerprint? {}: {error}", path.display()));
    let stored = Vec::<Stored>::parse(&file).unwrap();
    assert_eq!(stored.len(), taken.len());
    for (at, (Stored(snapshot), (_, mut values))) in stored.iter().zip(taken).enumerate() {
        let mut parser = Parser::<T>::new();
        assert_eq!(parser.restore(snapshot), Ok(()), "{} at {at}", path.display());
        feed(&mut parser, &input[at..], &mut values);
        assert_eq!(&finish(parser, values), unbroken, "{} at {at}", path.display());
    }
}
