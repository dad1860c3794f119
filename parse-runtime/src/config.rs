//! How the builds differ. No other file asks which build it is in, except to hint at inlining or layout.
//!
//! | build | when | aim |
//! |---|---|---|
//! | plain | none of the below | short compile times |
//! | tuned, `cfg(fast)` | optimised, see `build.rs` | speed |
//! | compact | the `compact` feature | little code |
//! | lean, `cfg(lean)` | compact without `alloc` | little code and little state |
//!
//! All builds have the same public items. The switches are constants, so that each build type-checks all the code.

use core::marker::PhantomData;

const TUNED: bool = cfg!(fast);
const COMPACT: bool = cfg!(feature = "compact");
const LEAN: bool = cfg!(lean);

/// Common cases have code of their own in front of the general one, which pays only once it is optimised.
pub(crate) const FAST_PATHS: bool = TUNED;
/// A parser holds the start of a unit that has a direct reader, until it can be read. To show how far it has come
/// it then needs a cell that can be set behind a `&` and still be shared between threads, which only `std` has.
pub(crate) const HOLDS_UNITS: bool = TUNED && cfg!(feature = "std");

/// Runs of bytes are tested 16 at a time.
pub const VECTOR_SCANS: bool =
    TUNED && cfg!(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"));

/// Whole input has an instance of each grammar to itself, in which no step suspends.
pub(crate) const WHOLE_INSTANCE: bool = !COMPACT;
/// A run of fixed-size fields has a second form, with one bounds check.
pub(crate) const FIXED_RUNS: bool = !COMPACT;
/// A choice looks its first byte up in a table.
pub(crate) const DISPATCH_TABLES: bool = !COMPACT;
/// A CRC is computed from a table, and not bit by bit.
pub(crate) const CHECKSUM_TABLES: bool = !COMPACT;
/// A filter that undoes byte stuffing hands on runs of plain bytes as slices.
pub(crate) const STUFFED_RUNS: bool = !COMPACT;
/// One loop runs every kind of token, a symbol at a time, and a regex may be `Rules`.
pub(crate) const SMALL_TOKENS: bool = COMPACT;
/// A `ByteSet` has a bit for each byte, and not a byte.
pub(crate) const PACKED_SETS: bool = COMPACT;
/// An error has a path. It also has a message and the number that was found, in fields that are `UnlessCompact`.
pub(crate) const ERROR_PATHS: bool = !COMPACT;
/// A `Pos` is too narrow for a stream, so it counts from a base offset: the start of the top-level unit.
pub(crate) const RELATIVE_POSITIONS: bool = COMPACT;
/// `encode` makes one pass, and does its sums, byte stuffing and look-ahead checks on the bytes in the buffer.
pub(crate) const ENCODES_IN_PLACE: bool = COMPACT;

/// All input goes through the carry, and no view is of the caller's chunk.
pub(crate) const COPYING_FEED: bool = LEAN;
/// An error is only a kind and an offset, and a parser keeps no more of it. Its budget lasts for one view.
pub(crate) const BARE_ERRORS: bool = LEAN;
/// Code is arranged against what the optimiser does for a small core, where that was measured to save flash.
pub(crate) const SMALL_CORE: bool = LEAN;
/// `Limits::filtered_bytes` is kept to the byte. Otherwise it takes 16 bits, and is rounded up by less than 0.1%.
pub(crate) const EXACT_QUOTA: bool = !LEAN || cfg!(feature = "filters");

#[cfg(all(feature = "compact", not(lean)))]
pub use parse_derive::{CompactEncode as Encode, CompactUnit as Unit};
#[cfg(lean)]
pub use parse_derive::{CompactEncode as Encode, LeanUnit as Unit};
#[cfg(not(any(fast, feature = "compact")))]
pub use parse_derive::{Encode, Unit};
#[cfg(fast)]
pub use parse_derive::{TunedEncode as Encode, TunedUnit as Unit};
pub use widths::{Len, Pos};

#[cfg(not(feature = "compact"))]
mod widths {
    /// A position in the input.
    pub type Pos = u64;
    /// A distance within the carry.
    pub type Len = u32;
}

#[cfg(feature = "compact")]
mod widths {
    /// A position in the input.
    pub type Pos = u32;
    /// A distance within the carry.
    pub type Len = u16;
}

/// Levels of recursion. No small device has the stack for more, and a lean `Scope` then fits a register.
#[cfg(lean)]
pub(crate) type Levels = u8;
#[cfg(not(lean))]
pub(crate) type Levels = u16;

/// A limit on elements or on carried bytes. Nothing in a lean build can hold more than this counts.
#[cfg(lean)]
pub(crate) type Amount = u16;
#[cfg(not(lean))]
pub(crate) type Amount = usize;

/// See `EXACT_QUOTA`.
#[cfg(all(lean, not(feature = "filters")))]
pub(crate) type QuotaBits = u16;
#[cfg(not(all(lean, not(feature = "filters"))))]
pub(crate) type QuotaBits = u64;

/// Fields that only some builds have.
pub(crate) use fields::{OnlyCompact, OnlyLean, UnlessCompact, UnlessLean};

#[cfg(fast)]
pub(crate) use Kept as OnlyTuned;
#[cfg(not(fast))]
pub(crate) use Omitted as OnlyTuned;

#[cfg(not(feature = "compact"))]
mod fields {
    pub(crate) use super::{Kept as UnlessCompact, Kept as UnlessLean, Omitted as OnlyCompact, Omitted as OnlyLean};
}

#[cfg(all(feature = "compact", not(lean)))]
mod fields {
    pub(crate) use super::{Kept as OnlyCompact, Kept as UnlessLean, Omitted as OnlyLean, Omitted as UnlessCompact};
}

#[cfg(lean)]
mod fields {
    pub(crate) use super::{Kept as OnlyCompact, Kept as OnlyLean, Omitted as UnlessCompact, Omitted as UnlessLean};
}

/// A field that this build has. It reads as an `Option` that is always `Some`.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Kept<T>(pub(crate) T);

/// A field that this build leaves out. It takes no room, and reads as an `Option` that is always `None`.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Omitted<T>(PhantomData<T>);

#[allow(clippy::unnecessary_wraps, reason = "it stands in the same places as `Omitted`")]
impl<T> Kept<T> {
    #[inline(always)]
    pub(crate) const fn new(value: T) -> Self {
        Self(value)
    }

    #[inline(always)]
    pub(crate) const fn get(&self) -> Option<&T> {
        Some(&self.0)
    }

    #[inline(always)]
    pub(crate) const fn get_mut(&mut self) -> Option<&mut T> {
        Some(&mut self.0)
    }
}

#[allow(clippy::unused_self, reason = "it stands in the same places as `Kept`")]
impl<T> Omitted<T> {
    /// A `const fn` cannot drop, so `value` must own nothing.
    #[inline(always)]
    pub(crate) const fn new(value: T) -> Self {
        core::mem::forget(value);
        Self(PhantomData)
    }

    #[inline(always)]
    pub(crate) const fn get(&self) -> Option<&T> {
        None
    }

    #[inline(always)]
    pub(crate) const fn get_mut(&mut self) -> Option<&mut T> {
        None
    }
}

/// Without `std`, one atomic counts the calls into sinks, on a target that has atomics.
#[cfg(all(not(feature = "std"), target_has_atomic = "ptr"))]
pub(crate) const COUNTS_SINK_CALLS: bool = !LEAN;

/// Statements that only a tuned build has. Under `if FAST_PATHS` the compiler would still walk all that they name, for
/// each type of a grammar.
#[cfg(fast)]
macro_rules! if_tuned {
    ($tuned:block else $other:block) => { $tuned };
    ($($statements:tt)*) => { $($statements)* };
}

#[cfg(not(fast))]
macro_rules! if_tuned {
    ($tuned:block else $other:block) => {
        $other
    };
    ($($statements:tt)*) => {};
}

/// The first item in a lean build, and the second in any other.
#[cfg(lean)]
macro_rules! if_lean {
    ($lean:item $other:item) => {
        $lean
    };
}

#[cfg(not(lean))]
macro_rules! if_lean {
    ($lean:item $other:item) => {
        $other
    };
}

pub(crate) use once::Once;
pub(crate) use {if_lean, if_tuned};

/// A value that is made on first use, behind a `&`. See `HOLDS_UNITS`.
#[cfg(feature = "std")]
mod once {
    use std::any::Any;
    use std::boxed::Box;
    use std::panic::{RefUnwindSafe, UnwindSafe};
    use std::sync::OnceLock;

    pub(crate) struct Once(OnceLock<Box<dyn Any + Send + Sync>>);

    // A value is only ever set whole.
    impl UnwindSafe for Once {}
    impl RefUnwindSafe for Once {}

    impl Once {
        pub(crate) const fn new() -> Self {
            Self(OnceLock::new())
        }

        #[inline(always)]
        pub(crate) fn clear(&mut self) {
            if self.0.get_mut().is_some() {
                self.forget();
            }
        }

        #[cold]
        fn forget(&mut self) {
            self.0.take();
        }

        pub(crate) fn get_or_init<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Option<&T> {
            self.0.get_or_init(|| Box::new(make())).downcast_ref()
        }
    }
}

#[cfg(not(feature = "std"))]
#[allow(clippy::unused_self, reason = "it stands in for the one with `std`")]
mod once {
    pub(crate) struct Once;

    impl Once {
        pub(crate) const fn new() -> Self {
            Self
        }

        #[inline(always)]
        pub(crate) fn clear(&mut self) {}

        pub(crate) fn get_or_init<T>(&self, _: impl FnOnce() -> T) -> Option<&T> {
            None
        }
    }
}
