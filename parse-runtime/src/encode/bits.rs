//! Values that start at any bit. The byte under way is kept in the `Track`, so a resumed pass finds it again.

use super::output::{Origin, Output};
use super::pass::{Checking, Step};
use super::stream::{NO_END, Stream, Track};
use super::traits::{Emit, Outline, ToBits};
use crate::ByteOrder;
use crate::engine::{BitOrder, Bits, Bytes, FirstSet, Scope};

pub const TOO_WIDE: &str = "it does not fit its bits";

/// What the units in a bit stream share.
#[derive(Clone, Copy)]
pub struct BitStream {
    pub order: BitOrder,
    /// Where the outermost one began.
    start: usize,
}

impl BitStream {
    /// For a unit that stands in none.
    pub const NONE: Self = Self { order: BitOrder::Msb0, start: NO_END };

    /// This one, or if it is `NONE`, a new one.
    #[inline(always)]
    #[must_use]
    pub fn or_start(self, output: &impl Output, order: BitOrder) -> Self {
        if self.start == NO_END { Self { order, start: output.position() } } else { self }
    }

    /// Fills the last byte with zeros, unless this one goes on.
    #[inline(always)]
    pub fn end_inner(self, output: &mut impl Output) -> Step {
        if self.start == NO_END { fill_byte(output) } else { Ok(()) }
    }

    #[inline]
    pub fn skip(self, output: &mut impl Output, count: usize) -> Step {
        let bits = count.saturating_add(output.track().used_bits.into());
        if bits >= 8 {
            let whole = (bits / 8).wrapping_sub((output.track().used_bits > 0).into());
            fill_byte(output)?;
            output.pad(whole)?;
        }
        output.track().used_bits = (bits % 8) as u8;
        Ok(())
    }

    #[inline]
    pub fn align(self, output: &mut impl Output, alignment: usize) -> Step {
        let offset = BitPlace { byte: self.start, bit: 0 }.distance_to(output.track()) as usize;
        let aligned = offset.checked_next_multiple_of(alignment);
        output.require(aligned.is_some(), output.position(), "the alignment is zero")?;
        self.skip(output, aligned.unwrap_or(offset).wrapping_sub(offset))
    }
}

/// Where a unit of bits began.
#[derive(Clone, Copy)]
pub struct BitPlace {
    byte: usize,
    bit: u8,
}

impl BitPlace {
    #[inline(always)]
    pub fn here(output: &mut impl Output) -> Self {
        Self { byte: output.position(), bit: output.track().used_bits }
    }
}

impl Origin for BitPlace {
    #[inline(always)]
    fn distance_to(self, track: &Track) -> u64 {
        let bytes = self.byte.distance_to(track);
        bytes.saturating_mul(8).saturating_add(track.used_bits.into()).saturating_sub(self.bit.into())
    }
}

#[inline]
fn fill_byte(output: &mut impl Output) -> Step {
    let track = output.track();
    let byte = core::mem::take(&mut track.byte);
    if core::mem::take(&mut track.used_bits) > 0 { output.put(&[byte]) } else { Ok(()) }
}

#[inline(always)]
pub fn at_byte(output: &mut impl Output) -> Step {
    let is_at_byte = output.track().used_bits == 0;
    output.require(is_at_byte, output.position(), "it does not start at a byte")
}

/// Writes the low `width` bits of `bits`.
#[inline]
fn put_bits(output: &mut impl Output, bits: u128, width: u32, order: BitOrder) -> Step {
    let mut left = width;
    while left > 0 {
        let track = output.track();
        let used = u32::from(track.used_bits % 8);
        let count = left.min(8 - used);
        let (from, to) = match order {
            BitOrder::Msb0 => (left - count, 8 - used - count),
            BitOrder::Lsb0 => (width.wrapping_sub(left), used),
        };
        track.byte |= (bits.wrapping_shr(from) as u8 & u8::MAX.wrapping_shr(8 - count)).wrapping_shl(to);
        track.used_bits = (used + count) as u8;
        if track.used_bits == 8 {
            fill_byte(output)?;
        }
        left -= count;
    }
    Ok(())
}

/// `#[bits]` on a value, or on each value of an array.
#[inline]
pub fn in_bits<T: Bits + ToBits>(output: &mut impl Output, value: &T, width: usize, order: BitOrder) -> Step {
    let width = u32::try_from(width).ok().filter(|width| *width <= T::WIDTH);
    let width = output.need(width, "its type has fewer bits than this width")?;
    value.each_bits(width, &mut |bits| {
        let bits = output.need(bits, TOO_WIDE)?;
        put_bits(output, bits, width, order)
    })
}

/// `#[bytes]`.
#[inline]
pub fn in_bytes<T: Bits + ToBits>(output: &mut impl Output, value: &T, size: usize, order: ByteOrder) -> Step {
    let width = u32::try_from(size.saturating_mul(8)).ok().filter(|width| *width <= T::WIDTH);
    let width = output.need(width, "its type has fewer bytes than this size")?;
    let bits = output.need(value.to_bits(width), "it does not fit its bytes")?;
    match order {
        ByteOrder::Big => output.put(bits.to_be_bytes().get(16_usize.wrapping_sub(size)..).unwrap_or_default()),
        ByteOrder::Little => output.put(bits.to_le_bytes().get(..size).unwrap_or_default()),
    }
}

#[diagnostic::on_unimplemented(message = "`#[golomb]` needs an integer, which `{Self}` is not")]
pub trait ToGolomb: Copy {
    /// The number of its code.
    fn code(self) -> Option<u128>;
}

macro_rules! golomb {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        impl ToGolomb for $unsigned {
            #[inline(always)]
            #[allow(clippy::useless_conversion, reason = "one form for all widths")]
            fn code(self) -> Option<u128> {
                Some(self.into())
            }
        }

        impl ToGolomb for $signed {
            #[inline(always)]
            fn code(self) -> Option<u128> {
                Some(self.unsigned_abs().code()?.checked_mul(2)?.wrapping_sub((self > 0).into()))
            }
        }
    )*};
}
golomb!(u8, i8; u16, i16; u32, i32; u64, i64; u128, i128;);

#[inline]
pub fn golomb<T: ToGolomb>(output: &mut impl Output, value: &T) -> Step {
    let number = output.need(value.code(), "it has no Golomb code")?.wrapping_add(1);
    let zeros = number.checked_ilog2().unwrap_or(u128::BITS);
    put_bits(output, 0, zeros, BitOrder::Msb0)?;
    put_bits(output, 1, 1, BitOrder::Msb0)?;
    put_bits(output, number, zeros, BitOrder::Msb0)
}

/// A number with no attribute, whose bytes are one bit field.
#[inline]
pub(super) fn number<T: Emit<()>>(
    output: &mut impl Output,
    value: &T,
    width: usize,
    scope: Scope,
    stream: BitStream,
) -> Step {
    let mut bytes = [0; 16];
    let place = bytes.get_mut(16_usize.wrapping_sub(T::LEAST)..).unwrap_or_default();
    let outcome = value.emit(&mut Stream::<_, Checking>::new(place, 0), scope.ordered(ByteOrder::Big), &(), &());
    output.need(outcome.ok(), TOO_WIDE)?;
    put_bits(output, u128::from_be_bytes(bytes), width as u32, stream.order)
}

/// The window ends before another element of so many bits would.
#[inline]
pub fn no_room_for(output: &mut impl Output, width: u64) -> Step {
    let bits = width.saturating_add(output.track().used_bits.into()).saturating_sub(1);
    output.must_end_within((bits / 8) as usize)
}

/// A value whose type has `IN_BITS`, as it is written in a stream.
pub struct Bitwise<'a, T: ?Sized>(pub &'a T, pub BitStream);

impl<T: ?Sized> Outline for Bitwise<'_, T> {}

impl<T: Emit<C, A> + ?Sized, C, A> Emit<C, A> for Bitwise<'_, T> {
    #[inline(always)]
    fn emit_before<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
    ) -> Step {
        self.0.emit_bits::<O, Follow>(output, scope, context, args, self.1)
    }
}
