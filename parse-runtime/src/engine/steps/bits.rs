//! Fields narrower than a byte, or not aligned to one.

use crate::engine::base::{BitOrder, Mode, Pos, Step, Stop};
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
    /// How many values an array holds, each of which takes the field's width.
    const COUNT: u32 = 1;
    const IS_ARRAY: bool = false;

    fn from_bits(raw: u128, width: u32) -> Option<Self>;

    /// Sets one of its `COUNT` values. False if the bits are none.
    #[inline(always)]
    fn set_bits(&mut self, _index: u32, raw: u128, width: u32) -> bool {
        Self::from_bits(raw, width).map(|value| *self = value).is_some()
    }
}

impl<T: Bits, const N: usize> Bits for [T; N] {
    const WIDTH: u32 = T::WIDTH;
    const TOTAL: bool = T::TOTAL;
    const COUNT: u32 = T::COUNT * N as u32;
    const IS_ARRAY: bool = true;

    #[inline(always)]
    fn from_bits(_: u128, _: u32) -> Option<Self> {
        None
    }

    #[inline(always)]
    fn set_bits(&mut self, index: u32, raw: u128, width: u32) -> bool {
        let each = const { if T::COUNT == 0 { 1 } else { T::COUNT } };
        self.get_mut((index / each) as usize).is_some_and(|item| item.set_bits(index % each, raw, width))
    }
}

/// The `width` bits that start after `skipped` bits of the first byte, which is less than 8. `bytes` has just those.
#[inline(always)]
pub fn bits_in(bytes: &[u8], skipped: u32, width: u32, order: BitOrder) -> u128 {
    // Most fields fit the narrower number, which a small core does much less for.
    if width <= u32::BITS - 8 {
        let append = |word: u32, byte: &u8| word << 8 | u32::from(*byte);
        let word = match order {
            BitOrder::Msb0 => bytes.iter().fold(0, append) >> ((skipped + width).wrapping_neg() % 8),
            BitOrder::Lsb0 => bytes.iter().rev().fold(0, append) >> (skipped % 8),
        };
        return u128::from(word & !(u32::MAX << width));
    }
    let mut value = 0_u128;
    let mut taken = 0;
    let mut skipped = skipped % 8;
    for &byte in bytes {
        let count = (8 - skipped).min(width.saturating_sub(taken));
        let part = |shift: u32| u128::from(u32::from(byte) >> shift & !(u32::MAX << count));
        value = match order {
            BitOrder::Msb0 => value << count | part(8 - skipped - count),
            BitOrder::Lsb0 => value | part(skipped).wrapping_shl(taken),
        };
        taken += count;
        skipped = 0;
    }
    value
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

/// How many bytes are not used up from the first of these bit offsets of a group to the next that starts a byte.
pub const fn rest_of_group(offsets: &[u32]) -> u64 {
    let mut index = 0;
    while index + 1 < offsets.len() && !offsets[index].is_multiple_of(8) {
        index += 1;
    }
    (offsets[index] / 8 - offsets[0] / 8) as u64
}

/// The next `N` bytes of a run as one integer.
#[inline(always)]
pub fn word<const N: usize>(run: &mut &[u8], order: ByteOrder) -> u128 {
    let Some((bytes, rest)) = run.split_first_chunk::<N>() else { return 0 };
    *run = rest;
    if let Ok(pair) = <[u8; 2]>::try_from(&bytes[..]) {
        return u128::from(if order == ByteOrder::Big { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) });
    }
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
        let Some(value) = T::from_bits(raw, width) else { return Err(self.no_such_bits(raw, start)) };
        *target = value;
        Ok(())
    }

    /// The next `width` bits, after `skipped` bits of the next byte. It consumes the bytes that this uses up.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub(crate) fn take_bits(&mut self, skipped: u32, width: u32, order: BitOrder) -> Step<u128> {
        let end = skipped + width;
        let Some(bytes) = self.rest.get(..end.div_ceil(8) as usize) else {
            return Err(self.need_more(Text::new("bit fields")));
        };
        self.advance((end / 8) as usize);
        Ok(bits_in(bytes, skipped, width, order))
    }

    /// A field of a group of bits, which starts `offset` bits into that. `index` is that of an array's next value.
    #[cfg_attr(fast, inline(always))]
    pub fn packed<T: Bits>(
        &mut self,
        target: &mut T,
        index: &mut u16,
        (offset, width): (u32, u32),
        order: BitOrder,
    ) -> Step {
        while u32::from(*index) < T::COUNT {
            let start = self.position();
            let raw = self.take_bits(offset.wrapping_add(u32::from(*index).wrapping_mul(width)) % 8, width, order)?;
            if !target.set_bits((*index).into(), raw, width) {
                return Err(self.no_such_bits(raw, start));
            }
            *index = index.wrapping_add(1);
        }
        Ok(())
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn no_such_bits(&mut self, raw: u128, start: Pos) -> Stop {
        let error = Error::new(ErrorKind::NoVariant, self.offset(start), "a value of the enum");
        self.raise(error.knowing(Fact::Number { magnitude: raw as u64, is_negative: false, width: 8 }))
    }

    /// Enters a bit field, which for an observer covers its whole word.
    #[cfg_attr(fast, inline(always))]
    pub fn enter_bits(&mut self, site: Site, start: Pos) {
        if M::OBSERVED {
            self.emit(start, |events, offset| events.enter(Frame::Field(site), offset));
        }
    }
}
