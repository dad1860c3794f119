//! The tests of derived parsers are in `tests/`.

#[cfg(doctest)]
#[doc = include_str!("../../docs/observers.md")]
struct Observers;

#[cfg(doctest)]
#[doc = include_str!("../../docs/snapshots.md")]
struct Snapshots;
