//! How much input a unit takes, and how much of it a parser must carry.

use crate::Grammar;
use crate::engine::{FirstSet, FirstSetOf, Sizes, UNBOUNDED};

const fn sizes<T: Grammar>() -> Sizes {
    <FirstSetOf<T> as FirstSet<T::Alphabet>>::SIZES
}

#[allow(clippy::cast_possible_truncation, reason = "it is checked")]
const fn bounded(size: u64) -> Option<usize> {
    if size == UNBOUNDED || size > usize::MAX as u64 { None } else { Some(size as usize) }
}

/// No `T` takes fewer bytes than this.
///
/// ```
/// use parse_runtime::{Unit, max_size, min_size};
///
/// #[derive(Unit)]
/// struct Reading {
///     sensor: u16,
///     #[size(prefix = u8)]
///     label: heapless::String<12>,
/// }
///
/// assert_eq!((min_size::<Reading>(), max_size::<Reading>()), (3, Some(15)));
/// ```
#[must_use]
pub const fn min_size<T: Grammar>() -> usize {
    // A seek from an origin may lead back over what the units around it have read.
    if <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.seeks && sizes::<T>().exact().is_none() {
        return 0;
    }
    if let Some(least) = bounded(sizes::<T>().least) { least } else { usize::MAX }
}

/// No `T` takes more bytes than this, if the grammar bounds them: by a capacity, a `#[max_size]` or the type of a
/// length. It equals [`min_size`] for a unit of fixed size.
///
/// What `#[synchronize]` skips before a unit, and the delimiters before a frame, are not counted.
#[must_use]
pub const fn max_size<T: Grammar>() -> Option<usize> {
    bounded(sizes::<T>().most)
}

/// A carry with which a [`Parser`](crate::Parser) reads any valid `T`, if the grammar bounds that.
///
/// ```
/// use parse_runtime::{Parser, Unit, carry_size};
///
/// #[derive(Unit)]
/// #[synchronize]
/// #[prefix(0xAA)]
/// struct Samples([u16; 24]);
///
/// const CARRY: usize = carry_size::<Samples>().unwrap();
/// let parser = Parser::<Samples, CARRY>::new();
/// assert_eq!(CARRY, 49);
/// ```
#[must_use]
pub const fn carry_size<T: Grammar>() -> Option<usize> {
    let sizes = sizes::<T>();
    let needed = if goes_back::<T>() { sizes.attempted().carry() } else { sizes.carry() };
    let needed = match T::SEARCH_AFTER {
        Some(token) if Sizes::token(token).sought().reach > needed => Sizes::token(token).sought().reach,
        _ => needed,
    };
    // A `Parser` asks for room for the widest number, even if that is behind a filter.
    let widest = <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.carry as u64;
    bounded(if needed > widest { needed } else { widest })
}

/// Whether a search goes back to the second byte of a bad `T`, unless that has come past a `#[commit]`.
const fn goes_back<T: Grammar>() -> bool {
    T::SYNCHRONIZES && T::SEARCH_AFTER.is_none() && <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.frame.is_none()
}

/// With a smaller carry than this, which cannot grow, no `T` could be parsed from chunks of one byte.
pub(crate) const fn least_carry<T: Grammar>() -> usize {
    let facts = <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS;
    if goes_back::<T>() && !facts.commits && !facts.recovers { min_size::<T>() } else { 0 }
}
