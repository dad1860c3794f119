//! Bits for the direct reader.

use super::Reader;
use crate::ByteOrder;
use crate::engine::base::{BitOrder, Bytes};
use crate::engine::cursor::{Direct, DirectBits, Tail, demand};
use crate::engine::field::{FirstSet, FirstSetOf, Parse};
use crate::engine::steps::{Bits, Golomb, bits_in};

/// So many bits lie in one 64-bit word, wherever in a byte they start.
const IN_ONE_WORD: u32 = 56;

/// The first eight bytes, or all that there are and then zeros.
#[inline(always)]
fn next_word(bytes: &[u8]) -> [u8; 8] {
    #[cold]
    #[inline(never)]
    fn padded(bytes: &[u8]) -> [u8; 8] {
        bytes.iter().rev().fold(0, |word: u64, byte| word << 8 | u64::from(*byte)).to_le_bytes()
    }
    bytes.first_chunk().map_or_else(|| padded(bytes), |word| *word)
}

impl Direct<'_, '_, u8> {
    /// Returns the stream around it, unless it goes on in that one.
    #[inline(always)]
    pub fn enter_stream(&mut self, order: BitOrder) -> Option<DirectBits> {
        if core::mem::take(&mut self.bits.next_is_inside) {
            return None;
        }
        let own = DirectBits { bit: 0, order, start: self.address(), next_is_inside: false };
        Some(core::mem::replace(&mut self.bits, own))
    }

    #[inline(always)]
    pub fn leave_stream(&mut self, outer: Option<DirectBits>) -> Option<()> {
        let Some(outer) = outer else { return Some(()) };
        let own = core::mem::replace(&mut self.bits, outer);
        self.take_present(usize::from(own.bit != 0)).map(drop)
    }

    #[inline(always)]
    pub fn bit_order(&self) -> BitOrder {
        self.bits.order
    }

    #[inline(always)]
    pub fn at_byte(&self) -> Option<()> {
        demand(self.bits.bit == 0)
    }

    /// It grows with each bit that is read.
    #[inline(always)]
    pub fn bit_address(&self) -> usize {
        self.address().wrapping_mul(8).wrapping_add(self.bits.bit as usize)
    }

    #[inline(always)]
    pub fn skip_bits(&mut self, count: usize) -> Option<()> {
        let end = count.checked_add(self.bits.bit as usize)?;
        demand(end.div_ceil(8) <= self.rest().len())?;
        self.bits.bit = (end % 8) as u32;
        self.take_present(end / 8).map(drop)
    }

    #[inline(always)]
    pub fn align_bits(&mut self, alignment: usize) -> Option<()> {
        let offset = self.bit_address().wrapping_sub(self.bits.start.wrapping_mul(8));
        self.skip_bits(offset.checked_next_multiple_of(alignment)? - offset)
    }

    /// Whether so many bits come before the end of the window.
    #[inline(always)]
    pub fn has_bits(&self, width: u64) -> Option<bool> {
        Some(width.saturating_add(self.bits.bit.into()).div_ceil(8) <= self.left_here()? as u64)
    }

    #[inline(always)]
    fn next_bits(&mut self, width: u32) -> Option<u128> {
        let bytes = self.rest();
        let skipped = self.bits.bit % 8;
        let end = skipped.checked_add(width)?;
        // With a whole word in view, one comparison does for both the load and the move.
        let word = match bytes.first_chunk::<8>() {
            Some(word) if width <= IN_ONE_WORD => *word,
            _ => {
                let bytes = bytes.get(..end.div_ceil(8) as usize)?;
                if width > IN_ONE_WORD {
                    self.skip_bits(width as usize)?;
                    return Some(bits_in(bytes, skipped, width, self.bits.order));
                }
                next_word(bytes)
            }
        };
        self.bits.bit = end % 8;
        self.take_present((end / 8) as usize)?;
        Some(u128::from(match self.bits.order {
            BitOrder::Msb0 => (u64::from_be_bytes(word) << skipped) >> 1 >> (63 - width),
            BitOrder::Lsb0 => (u64::from_le_bytes(word) >> skipped) & !(u64::MAX << width),
        }))
    }

    /// A value, or each of an array's, of so many bits.
    #[inline(always)]
    pub fn stream_bits<T: Bits>(&mut self, width: usize, blank: impl FnOnce() -> T) -> Option<T> {
        let width = u32::try_from(width).ok().filter(|width| *width <= T::WIDTH)?;
        if !T::IS_ARRAY {
            return T::from_bits(self.next_bits(width)?, width);
        }
        let mut values = blank();
        for index in 0..T::COUNT {
            demand(values.set_bits(index, self.next_bits(width)?, width))?;
        }
        Some(values)
    }

    /// The same for a field that starts `offset` bits into its group.
    #[inline(always)]
    pub fn packed<T: Bits>(
        &mut self,
        (offset, width): (u32, u32),
        order: BitOrder,
        blank: impl FnOnce() -> T,
    ) -> Option<T> {
        let outer = self.bits;
        self.bits = DirectBits { bit: offset % 8, order, ..outer };
        let value = self.stream_bits(width as usize, blank);
        self.bits = outer;
        value
    }

    #[inline(always)]
    pub fn sized_integer<T: Bits>(&mut self, size: usize, order: ByteOrder) -> Option<T> {
        let width = u32::try_from(size).ok().filter(|size| *size <= T::WIDTH / 8)? * 8;
        let order = if order == ByteOrder::Big { BitOrder::Msb0 } else { BitOrder::Lsb0 };
        T::from_bits(bits_in(self.take(size)?, 0, width, order), width)
    }

    /// A code that lies in one word, which is any of a number below 2 to the 27th.
    #[inline(always)]
    pub fn golomb<T: Golomb>(&mut self) -> Option<T> {
        let word = u64::from_be_bytes(next_word(self.rest())) << (self.bits.bit % 8);
        let zeros = word.leading_zeros();
        demand(zeros < IN_ONE_WORD / 2 && zeros <= u32::from(T::MOST_ZEROS))?;
        self.skip_bits(2 * zeros as usize + 1)?;
        T::from_code(((word >> (63 - 2 * zeros)).wrapping_sub(1)).into())
    }
}

impl<'i, T: Parse<'i, Bytes, C, A>, C, A> Reader<T, C, A> {
    /// A unit or a single number that starts at any bit.
    #[inline(always)]
    pub fn read_from_bits(mut self, input: &mut Direct<'_, 'i, u8>, order: ByteOrder) -> Option<T> {
        input.next_fills = false;
        if const { !T::NAME.is_empty() } {
            input.bits.next_is_inside = true;
            return T::read_directly(input, order, &mut self.0);
        }
        let size = const { <FirstSetOf<T> as FirstSet<Bytes>>::FACTS.width }?;
        let width = const { <FirstSetOf<T> as FirstSet<Bytes>>::SIZES.exact_bits() }?;
        // Only then are the members of a tuple where a load from the bytes looks for them.
        demand(size <= 1 || (width == 8 * size && size <= 16 && input.bits.order == BitOrder::Msb0))?;
        let bytes = input.next_bits(width)?.to_be_bytes();
        let bytes = bytes.get(bytes.len().checked_sub(size as usize)?..)?;
        let mut number = Direct::new(bytes, Tail::Nothing, &[], &crate::Limits::new());
        T::read_directly(&mut number, ByteOrder::Big, &mut self.0)
    }
}
