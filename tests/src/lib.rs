//! The tests of derived parsers are in `tests/`. Here the Rust examples of the manual run as doctests.

#[cfg(doctest)]
#[doc = include_str!("../../docs/attributes.md")]
struct Attributes;

#[cfg(doctest)]
#[doc = include_str!("../../docs/errors-and-limits.md")]
struct ErrorsAndLimits;

#[cfg(doctest)]
#[doc = include_str!("../../docs/observers.md")]
struct Observers;

#[cfg(doctest)]
#[doc = include_str!("../../docs/parse-dump.md")]
struct ParseDump;

#[cfg(doctest)]
#[doc = include_str!("../../docs/sinks-and-filters.md")]
struct SinksAndFilters;

#[cfg(doctest)]
#[doc = include_str!("../../docs/snapshots.md")]
struct Snapshots;

#[cfg(doctest)]
#[doc = include_str!("../../docs/streaming.md")]
struct Streaming;
