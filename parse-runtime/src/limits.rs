//! Bounds on what hostile input can make a parser do.

use crate::ByteOrder;
use crate::config::{Amount, EXACT_QUOTA, Levels, QuotaBits};

/// Bounds on the memory and time that one unit may take. Meeting one is an [`ErrorKind::Limit`] error that
/// names it, and no choice or `#[catch]` goes on after it.
///
/// [`ErrorKind::Limit`]: crate::ErrorKind::Limit
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    #[cfg(feature = "alloc")]
    pub(crate) stored_bytes: usize,
    pub(crate) elements: Amount,
    pub(crate) carried_bytes: Amount,
    pub(crate) filtered_bytes: Quota,
    #[cfg(feature = "alloc")]
    pub(crate) held_bytes: usize,
    pub(crate) depth: u16,
    pub(crate) backtracking: u16,
    /// That of `Options::byte_order`. It holds for a whole parse, and so travels with the limits.
    pub(crate) order: ByteOrder,
    pub(crate) carry: ParserCarry,
}

/// What a filter must know of the carry of the parser around it. It takes no room where a carry always grows.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ParserCarry {
    /// The carry may not move to the heap, although there is one.
    #[cfg(feature = "testing")]
    pub(crate) is_held_inline: bool,
    /// By how much it is larger than the default, as far as a byte can say. That byte is otherwise padding.
    #[cfg(any(feature = "testing", not(feature = "alloc")))]
    surplus: u8,
}

impl ParserCarry {
    const DEFAULT: Self = Self {
        #[cfg(feature = "testing")]
        is_held_inline: false,
        #[cfg(any(feature = "testing", not(feature = "alloc")))]
        surplus: 0,
    };

    /// By how much it is larger than the default, or `None` if it can grow.
    #[inline(always)]
    #[allow(clippy::unused_self, clippy::unnecessary_wraps, reason = "it depends on the build")]
    pub(crate) fn fixed_surplus(self) -> Option<usize> {
        #[cfg(not(feature = "alloc"))]
        return Some(self.surplus.into());
        #[cfg(feature = "testing")]
        return self.is_held_inline.then_some(self.surplus.into());
        #[cfg(all(feature = "alloc", not(feature = "testing")))]
        None
    }
}

#[allow(
    clippy::cast_possible_truncation,
    clippy::unnecessary_cast,
    clippy::absurd_extreme_comparisons,
    reason = "it depends on the build"
)]
const fn amount(limit: usize) -> Amount {
    if limit > Amount::MAX as usize { Amount::MAX } else { limit as Amount }
}

/// An amount of filter output. Unless `EXACT_QUOTA`, it is a mantissa with a binary exponent above it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Quota(QuotaBits);

#[allow(
    clippy::cast_possible_truncation,
    clippy::unnecessary_cast,
    clippy::cast_lossless,
    reason = "it depends on the build"
)]
impl Quota {
    const MANTISSA_BITS: u32 = 11;
    const LARGEST_MANTISSA: u64 = (1 << Self::MANTISSA_BITS) - 1;
    const LARGEST_EXPONENT: u64 = 31;

    /// It rounds up, so that output within the limit is never refused.
    pub(crate) const fn new(bytes: u64) -> Self {
        if EXACT_QUOTA {
            return Self(bytes as QuotaBits);
        }
        let mut mantissa = bytes;
        let mut exponent = 0;
        while mantissa > Self::LARGEST_MANTISSA {
            if exponent == Self::LARGEST_EXPONENT {
                return Self(QuotaBits::MAX);
            }
            mantissa = mantissa.div_ceil(2);
            exponent += 1;
        }
        Self((exponent << Self::MANTISSA_BITS | mantissa) as QuotaBits)
    }

    pub(crate) const fn get(self) -> u64 {
        let bits = self.0 as u64;
        if EXACT_QUOTA { bits } else { (bits & Self::LARGEST_MANTISSA) << (bits >> Self::MANTISSA_BITS) }
    }

    pub(crate) fn spend(&mut self, bytes: u64) {
        *self = Self::new(self.get().saturating_sub(bytes));
    }
}

const fn saturate(limit: u32) -> usize {
    if usize::BITS < u32::BITS { usize::MAX } else { limit as usize }
}

impl Limits {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            #[cfg(feature = "alloc")]
            stored_bytes: saturate(256 << 20),
            elements: amount(saturate(1 << 24)),
            carried_bytes: amount(saturate(64 << 20)),
            filtered_bytes: const { Quota::new(1 << 30) },
            #[cfg(feature = "alloc")]
            held_bytes: saturate(64 << 20),
            depth: 128,
            backtracking: 64,
            order: ByteOrder::Big,
            carry: ParserCarry::DEFAULT,
        }
    }

    /// How many times a recursive grammar may nest through `Box`, `Vec` or `Discard`. The default is 128; with
    /// `compact` and no `alloc` the most is 255.
    #[allow(clippy::unnecessary_cast, reason = "`Levels` is narrower in a lean build")]
    pub const fn depth(mut self, levels: u16) -> Self {
        let most = Levels::MAX as u16;
        self.depth = if levels > most { most } else { levels };
        self
    }

    /// Heap bytes that one unit may store, its elements included. The default is 256 MiB.
    #[cfg_attr(not(feature = "alloc"), allow(unused_mut, unused_variables))]
    pub const fn stored_bytes(mut self, bytes: usize) -> Self {
        #[cfg(feature = "alloc")]
        {
            self.stored_bytes = bytes;
        }
        self
    }

    /// Elements that one unit may keep on the heap, plus those that consume no input. The default is 2²⁴.
    pub const fn elements(mut self, count: usize) -> Self {
        self.elements = amount(count);
        self
    }

    /// The distance that a [`Parser`](crate::Parser) may hold between the oldest byte still needed and the
    /// furthest one read. The default is 64 MiB; without `alloc` the size of the carry bounds it too.
    pub const fn carried_bytes(mut self, bytes: usize) -> Self {
        self.carried_bytes = amount(bytes);
        self
    }

    /// Bytes that the filters in one unit, or each filter of a sink, may put out. The default is 1 GiB. With
    /// `compact` and neither `alloc` nor `filters`, a limit above 2 KiB is rounded up by less than 0.1%.
    pub const fn filtered_bytes(mut self, bytes: u64) -> Self {
        self.filtered_bytes = Quota::new(bytes);
        self
    }

    /// Heap bytes for the events of one undecided alternative, which an [`Observer`](crate::Observer) hears only
    /// once that has won. The default is 64 MiB.
    #[cfg(feature = "alloc")]
    pub const fn held_bytes(mut self, bytes: usize) -> Self {
        self.held_bytes = bytes;
        self
    }

    /// How many times over a unit may read its input again, beyond a first 1 MiB. The default is 64.
    pub const fn backtracking(mut self, factor: u16) -> Self {
        self.backtracking = factor;
        self
    }
}

#[allow(clippy::unnecessary_cast, reason = "`Amount` is narrower in a lean build")]
impl Limits {
    #[inline]
    pub(crate) const fn most_elements(&self) -> usize {
        self.elements as usize
    }

    #[inline]
    pub(crate) const fn most_carried(&self) -> usize {
        self.carried_bytes as usize
    }

    /// For a parser whose carry is larger than the default by so much.
    #[allow(unused_mut, unused_variables, clippy::cast_possible_truncation, reason = "it depends on the build")]
    pub(crate) const fn with_carry_surplus(mut self, surplus: usize) -> Self {
        #[cfg(any(feature = "testing", not(feature = "alloc")))]
        {
            self.carry.surplus = if surplus > u8::MAX as usize { u8::MAX } else { surplus as u8 };
        }
        self
    }

    /// Whether a build with `alloc` is to act as if it had none.
    #[inline(always)]
    #[cfg_attr(not(feature = "testing"), allow(clippy::unused_self))]
    pub(crate) const fn has_fixed_carry(&self) -> bool {
        #[cfg(feature = "testing")]
        return self.carry.is_held_inline;
        #[cfg(not(feature = "testing"))]
        false
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}
