//! Sets of bytes, and scanning a run of them.

#[cfg(not(feature = "compact"))]
type Members = [bool; 256];
#[cfg(feature = "compact")]
type Members = [u8; 32];

#[derive(Clone, Copy)]
pub struct ByteSet(Members);

impl ByteSet {
    #[cfg(not(feature = "compact"))]
    pub const EMPTY: Self = Self([false; 256]);
    #[cfg(feature = "compact")]
    pub const EMPTY: Self = Self([0; 32]);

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

    pub const fn insert(&mut self, byte: u8) {
        #[cfg(not(feature = "compact"))]
        {
            self.0[byte as usize] = true;
        }
        #[cfg(feature = "compact")]
        {
            self.0[byte as usize / 8] |= 1 << (byte % 8);
        }
    }

    #[inline(always)]
    pub const fn contains(&self, byte: u8) -> bool {
        #[cfg(not(feature = "compact"))]
        return self.0[byte as usize];
        #[cfg(feature = "compact")]
        return self.0[byte as usize / 8] >> (byte % 8) & 1 == 1;
    }

    #[cfg_attr(fast, inline(always))]
    fn span(&self, bytes: &[u8]) -> usize {
        bytes.iter().position(|&byte| !self.contains(byte)).unwrap_or(bytes.len())
    }
}

/// The bytes `b` for which `b | fold` is within `low..=high`.
#[derive(Clone, Copy)]
pub struct Lanes {
    pub fold: u8,
    pub low: u8,
    pub high: u8,
}

/// A cheap test of 16 bytes at once, which may stop at a member but never passes a stranger.
#[derive(Clone, Copy)]
pub enum Sieve {
    /// Runs are expected to be too short to pay for one.
    None,
    /// These bytes are members.
    Pass(&'static [Lanes]),
    /// All other bytes are members.
    Stop(&'static [Lanes]),
}

#[derive(Clone, Copy)]
pub struct Class {
    pub members: ByteSet,
    #[cfg(not(feature = "compact"))]
    sieve: Sieve,
    /// The sieve stops at strangers only.
    #[cfg(not(feature = "compact"))]
    exact: bool,
}

impl Class {
    #[cfg_attr(feature = "compact", allow(unused_variables))]
    pub const fn new(bitmap: &[u8; 32], sieve: Sieve, exact: bool) -> Self {
        Self {
            members: ByteSet::new(bitmap),
            #[cfg(not(feature = "compact"))]
            sieve,
            #[cfg(not(feature = "compact"))]
            exact,
        }
    }

    /// How many members `bytes` starts with.
    #[cfg_attr(fast, inline(always))]
    pub fn span(&self, bytes: &[u8]) -> usize {
        self.span_before(bytes, || bytes.last_chunk())
    }

    /// The same, given the 16 bytes that end where `bytes` does, so that a short tail is one block too.
    #[cfg_attr(fast, inline(always))]
    pub fn span_before<'a>(&self, bytes: &[u8], last_block: impl FnOnce() -> Option<&'a [u8; 16]>) -> usize {
        #[cfg(all(fast, any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128")))]
        if let Sieve::Pass(lanes) | Sieve::Stop(lanes) = self.sieve {
            let ((blocks, tail), mut at) = (bytes.as_chunks(), 0);
            for block in blocks {
                if let Some(stranger) = self.first_stranger(self.stops(block, lanes), bytes, at) {
                    return stranger;
                }
                at += 16;
            }
            let Some(block) = last_block() else { return at + self.members.span(tail) };
            return self
                .first_stranger(self.stops(block, lanes) >> (16 - tail.len()), bytes, at)
                .unwrap_or(bytes.len());
        }
        #[cfg(not(feature = "compact"))]
        let _ = (self.sieve, self.exact);
        let _ = &last_block;
        self.members.span(bytes)
    }
}

#[cfg(all(fast, any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128")))]
impl Class {
    /// A bit for each byte that the sieve stops at.
    #[inline(always)]
    fn stops(&self, block: &[u8; 16], lanes: &[Lanes]) -> u32 {
        use wide::u8x16;

        let (vector, mut hits) = (u8x16::from(*block), u8x16::splat(0));
        for &Lanes { fold, low, high } in lanes {
            let folded = vector | u8x16::splat(fold);
            hits |= if low == high {
                folded.simd_eq(u8x16::splat(low))
            } else {
                let shifted = folded - u8x16::splat(low);
                shifted.min(u8x16::splat(high.wrapping_sub(low))).simd_eq(shifted)
            };
        }
        hits.to_bitmask() ^ if matches!(self.sieve, Sieve::Pass(_)) { 0xFFFF } else { 0 }
    }

    /// The index of the first of these stops, counted from `at`, that is no member.
    #[inline(always)]
    fn first_stranger(&self, mut stops: u32, bytes: &[u8], at: usize) -> Option<usize> {
        while stops != 0 {
            let index = at + stops.trailing_zeros() as usize;
            if self.exact || bytes.get(index).is_none_or(|&byte| !self.members.contains(byte)) {
                return Some(index);
            }
            stops &= stops - 1;
        }
        None
    }
}
