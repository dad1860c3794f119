//! The Internet checksum of RFC 1071, over bytes that come in pieces of any length.
//!
//! The running sum is a `u32`: the ones' complement sum of big-endian words in its low half, and above that the bit
//! `ODD`. Swapping the bytes of every word swaps those of the sum. That serves for the other byte order, and for
//! bytes that turn out to start at an odd offset.

#![allow(clippy::cast_possible_truncation, reason = "the sum is the low half")]

use crate::ByteOrder;
use crate::config::FAST_PATHS;

/// An odd number of bytes has been added.
const ODD: u32 = 1 << 16;

#[inline]
fn add(left: u16, right: u16) -> u16 {
    let (sum, carry) = left.overflowing_add(right);
    sum.wrapping_add(carry.into())
}

/// The running sum of the bytes of `front`, and then those of `back`.
#[inline]
pub(super) fn join(front: u32, back: u32) -> u32 {
    let shifted = if front & ODD == 0 { back as u16 } else { (back as u16).swap_bytes() };
    u32::from(add(front as u16, shifted)) | ((front ^ back) & ODD)
}

#[inline]
pub(super) fn update(mut sum: u32, mut bytes: &[u8]) -> u32 {
    if FAST_PATHS {
        let (words, rest) = bytes.as_chunks::<4>();
        for block in words.chunks(1 << 16) {
            let total: u64 = block.iter().map(|word| u64::from(u32::from_le_bytes(*word))).sum();
            let folded = add(add(total as u16, (total >> 16) as u16), (total >> 32) as u16);
            sum = join(sum, folded.swap_bytes().into());
        }
        bytes = rest;
    }
    for &byte in bytes {
        sum = join(sum, u32::from(byte) << 8 | ODD);
    }
    sum
}

#[inline]
pub(super) fn finish(sum: u32, order: ByteOrder) -> u16 {
    match order {
        ByteOrder::Big => !(sum as u16),
        ByteOrder::Little => !(sum as u16).swap_bytes(),
    }
}
