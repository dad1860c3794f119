//! Fields narrower than a byte, or not aligned to one.

use crate::engine::base::{Mode, Pos, Step};
use crate::engine::cursor::{Frame, Input};
use crate::error::{Fact, Site, Text};
use crate::{ByteOrder, Error, ErrorKind};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a bit field",
    note = "use an integer, `bool`, `()` or a fieldless `#[repr]` enum, or add `#[convert(|raw: u8| …)]`"
)]
pub trait Bits: Sized {
    /// The most bits that it holds.
    const WIDTH: u32;
    /// Every pattern of bits is a value.
    const TOTAL: bool = true;

    fn from_bits(raw: u128, width: u32) -> Option<Self>;
}

macro_rules! bits {
    ($($type:ty)*) => {$(
        impl Bits for $type {
            const WIDTH: u32 = <$type>::BITS;

            /// Shifting up and back extends the sign of a signed type.
            #[inline(always)]
            #[allow(clippy::cast_possible_wrap, reason = "the bits are reinterpreted")]
            fn from_bits(raw: u128, width: u32) -> Option<Self> {
                let spare = Self::BITS.wrapping_sub(width);
                Some((raw as Self).wrapping_shl(spare).wrapping_shr(spare))
            }
        }
    )*};
}
bits!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

impl Bits for bool {
    const WIDTH: u32 = u128::BITS;

    #[inline(always)]
    fn from_bits(raw: u128, _: u32) -> Option<Self> {
        Some(raw != 0)
    }
}

impl Bits for () {
    const WIDTH: u32 = u128::BITS;

    #[inline(always)]
    fn from_bits(_: u128, _: u32) -> Option<Self> {
        Some(())
    }
}

/// The next `N` bytes of a run as one integer.
#[inline(always)]
pub fn word<const N: usize>(run: &mut &[u8], order: ByteOrder) -> u128 {
    let Some((bytes, rest)) = run.split_first_chunk::<N>() else { return 0 };
    *run = rest;
    if N <= 8 {
        let mut word = [0; 8];
        word.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
        return u128::from(match order {
            ByteOrder::Big => u64::from_be_bytes(word) >> (8 * 8_usize.saturating_sub(N)),
            ByteOrder::Little => u64::from_le_bytes(word),
        });
    }
    let append = |word: u128, byte: &u8| word << 8 | u128::from(*byte);
    match order {
        ByteOrder::Big => bytes.iter().fold(0, append),
        ByteOrder::Little => bytes.iter().rev().fold(0, append),
    }
}

#[inline(always)]
pub(crate) const fn bit_range(word: u128, shift: u32, width: u32) -> u128 {
    (word >> shift) & (u128::MAX >> (u128::BITS - width))
}

#[inline(always)]
pub fn load_bits<T: Bits>(target: &mut T, word: u128, shift: u32, width: u32) {
    if let Some(value) = T::from_bits(bit_range(word, shift, width), width) {
        *target = value;
    }
}

impl<M: Mode> Input<'_, '_, u8, M> {
    #[cfg_attr(fast, inline(always))]
    pub fn word<const N: usize>(&mut self, order: ByteOrder) -> Step<u128> {
        Ok(word::<N>(&mut self.take(N, Text::new("bit fields"))?, order))
    }

    /// A range of the word that began at `start`.
    #[cfg_attr(fast, inline(always))]
    pub fn bits<T: Bits>(&mut self, target: &mut T, word: u128, (shift, width): (u32, u32), start: Pos) -> Step {
        let raw = bit_range(word, shift, width);
        let Some(value) = T::from_bits(raw, width) else {
            let error = Error::new(ErrorKind::NoVariant, self.offset(start), "a value of the enum");
            return Err(self.raise(error.knowing(Fact::Number {
                magnitude: raw as u64,
                is_negative: false,
                width: 8,
            })));
        };
        *target = value;
        Ok(())
    }

    /// Enters a bit field, which for an observer covers its whole word.
    #[cfg_attr(fast, inline(always))]
    pub fn enter_bits(&mut self, site: Site, start: Pos) {
        if M::OBSERVED {
            self.emit(start, |events, offset| events.enter(Frame::Field(site), offset));
        }
    }
}
