//! Sets of bytes, and scanning a run of them.

use crate::config::{PACKED_SETS, UnlessCompact, VECTOR_SCANS};
use crate::engine::base::{Alphabet, Bytes, cold};

const SET_SIZE: usize = if PACKED_SETS { 32 } else { 256 };

#[derive(Clone, Copy)]
pub struct ByteSet([u8; SET_SIZE]);

impl ByteSet {
    pub const EMPTY: Self = Self([0; SET_SIZE]);

    /// From a bitmap in which byte 0 is the lowest bit.
    pub const fn new(bitmap: &[u8; 32]) -> Self {
        let mut set = Self::EMPTY;
        let mut byte = 0;
        while byte < 256 {
            if bitmap[byte / 8] >> (byte % 8) & 1 == 1 {
                set.insert(byte as u8);
            }
            byte += 1;
        }
        set
    }

    /// From ranges that include both their ends.
    pub const fn of_ranges(mut ranges: &[(u8, u8)]) -> Self {
        let mut set = Self::EMPTY;
        while let &[(mut byte, last), ref rest @ ..] = ranges {
            while byte < last {
                set.insert(byte);
                byte += 1;
            }
            if byte == last {
                set.insert(byte);
            }
            ranges = rest;
        }
        set
    }

    pub const fn insert(&mut self, byte: u8) {
        if PACKED_SETS {
            self.0[byte as usize / 8] |= 1 << (byte % 8);
        } else {
            self.0[byte as usize] = 1;
        }
    }

    #[inline(always)]
    pub const fn contains(&self, byte: u8) -> bool {
        if PACKED_SETS { self.0[byte as usize / 8] >> (byte % 8) & 1 == 1 } else { self.0[byte as usize] != 0 }
    }
}

/// The bytes `b` for which `b | fold` is within `low..=high`.
#[derive(Clone, Copy)]
pub struct ByteRange {
    pub fold: u8,
    pub low: u8,
    pub high: u8,
}

/// A cheap test of 16 bytes at once, which may stop at a member but never passes any other byte.
#[derive(Clone, Copy)]
pub enum Prefilter {
    /// Runs are expected to be too short to pay for one.
    None,
    /// These bytes are members.
    Pass(&'static [ByteRange]),
    /// All other bytes are members.
    Stop(&'static [ByteRange]),
}

#[derive(Clone, Copy)]
pub struct Class {
    pub members: ByteSet,
    prefilter: UnlessCompact<Prefilter>,
    /// The prefilter never stops at a member.
    exact: UnlessCompact<bool>,
}

impl Class {
    pub const fn new(bitmap: &[u8; 32], prefilter: Prefilter, exact: bool) -> Self {
        Self {
            members: ByteSet::new(bitmap),
            prefilter: UnlessCompact::new(prefilter),
            exact: UnlessCompact::new(exact),
        }
    }

    /// Whether it has few members, as a class for names or numbers does.
    #[inline(always)]
    pub fn is_word(&self) -> bool {
        VECTOR_SCANS && matches!(self.prefilter.get(), Some(Prefilter::Pass(_)))
    }

    /// Whether it has all bytes but a few, as a class for the rest of a line does.
    #[inline(always)]
    pub fn is_text(&self) -> bool {
        VECTOR_SCANS && matches!(self.prefilter.get(), Some(Prefilter::Stop(_)))
    }

    /// How many members `bytes` starts with.
    #[cfg_attr(fast, inline(always))]
    pub fn span(&self, bytes: &[u8]) -> usize {
        self.after_run::<Bytes>(bytes, || bytes.last_chunk()).map_or(bytes.len(), |rest| bytes.len() - rest.len())
    }

    /// The bytes from the first on that is no member, if there is one. `last_block` gives the 16 bytes that end where
    /// they do, so that a short tail is one block too.
    #[cfg_attr(fast, inline(always))]
    pub fn after_run<'a, 'b, U: Alphabet>(
        &self,
        mut rest: &'a [U::Symbol],
        last_block: impl FnOnce() -> Option<&'b [u8; 16]>,
    ) -> Option<&'a [U::Symbol]> {
        if self.is_word() || self.is_text() {
            while let Some(block) = U::bytes(rest).and_then(<[u8]>::first_chunk) {
                if let Some(at) = self.first_non_member(block, u32::MAX) {
                    return Some(&rest[at..]);
                }
                rest = &rest[16..];
            }
            if let Some(block) = last_block() {
                let before = 16 - rest.len().min(16);
                let at = self.first_non_member(block, 0xFFFF << before)?;
                return rest.get(at.wrapping_sub(before)..).filter(|rest| !rest.is_empty());
            }
        }
        let is_non_member = |symbol| U::byte(symbol).is_none_or(|byte| !self.members.contains(byte));
        let len = rest.iter().position(is_non_member).unwrap_or(rest.len());
        rest.get(len..).filter(|rest| !rest.is_empty())
    }

    /// The index of the first byte that is no member, of those that have a bit in `wanted`.
    #[inline(always)]
    fn first_non_member(&self, block: &[u8; 16], wanted: u32) -> Option<usize> {
        use wide::i8x16;

        let splat = |byte: u8| i8x16::splat(byte.cast_signed());
        let vector = i8x16::from(block.map(u8::cast_signed));
        let prefilter = *self.prefilter.get()?;
        let passes = matches!(prefilter, Prefilter::Pass(_));
        let (Prefilter::Pass(ranges) | Prefilter::Stop(ranges)) = prefilter else { return None };
        let mut stops = splat(if passes { 0xFF } else { 0 });
        for &ByteRange { fold, low, high } in ranges {
            // Moved to one end of the signed bytes, a range takes one comparison.
            let folded = vector | splat(fold);
            let extent = high.wrapping_sub(low);
            match (passes, extent) {
                (true, 0) => stops &= !folded.simd_eq(splat(low)),
                (true, _) => {
                    stops &= (folded + splat(0x80_u8.wrapping_sub(low))).simd_gt(splat(extent.wrapping_add(0x80)));
                }
                (false, 0) => stops |= folded.simd_eq(splat(low)),
                (false, _) => {
                    stops |= (folded + splat(0x7F_u8.wrapping_sub(high))).simd_gt(splat(0x7E_u8.wrapping_sub(extent)));
                }
            }
        }
        let mut stops = stops.to_bitmask() & wanted;
        while stops != 0 {
            let at = stops.trailing_zeros() as usize & 15;
            if self.exact.get() == Some(&true) || !self.members.contains(block[at]) {
                return Some(at);
            }
            cold();
            stops &= stops - 1;
        }
        None
    }
}
