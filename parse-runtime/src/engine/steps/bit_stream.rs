//! `#[unit(bits)]`: numbers that start at any bit, and `#[bytes]`.

use super::{Bits, bits_in};
use crate::engine::base::{BitCursor, BitOrder, Mark, Mode, Pos, Scope, Step, Stop, narrow, widen};
use crate::engine::cursor::{Boundary, InnerRun, Input};
use crate::error::{Fact, Text};
use crate::{ByteOrder, Error, ErrorKind};

/// A place in a bit stream, which is settled once.
#[derive(Default, Clone, Copy)]
pub struct BitMark {
    byte: Mark,
    bit: u8,
}
saved!(BitMark as "BitMark" { byte, bit });

impl BitMark {
    #[inline(always)]
    pub fn byte(self) -> Pos {
        self.byte.0
    }

    #[inline(always)]
    pub fn is_set(self) -> bool {
        self.byte.get().is_some()
    }

    /// How many bits lie between it and a later one.
    #[inline(always)]
    pub(crate) fn up_to(self, later: Self) -> u64 {
        let bytes = widen(later.byte().saturating_sub(self.byte()));
        (bytes.saturating_mul(8).saturating_add(later.bit.into())).saturating_sub(self.bit.into())
    }
}

#[diagnostic::on_unimplemented(message = "`#[golomb]` needs an integer, which `{Self}` is not")]
pub trait Golomb: Sized {
    const MOST_ZEROS: u8;
    const SIGNED: bool;

    /// The value of the code with this number: `ue(v)` or `se(v)`.
    fn from_code(code: u128) -> Option<Self>;
}

macro_rules! golomb {
    ($($type:ty)*) => {$(
        impl Golomb for $type {
            const MOST_ZEROS: u8 = <$type>::BITS as u8;
            const SIGNED: bool = <$type>::MIN != 0;

            #[inline(always)]
            #[allow(clippy::unnecessary_fallible_conversions, clippy::useless_conversion, reason = "one form for all widths")]
            fn from_code(code: u128) -> Option<Self> {
                if !Self::SIGNED {
                    return Self::try_from(code).ok();
                }
                let half = i128::try_from(code / 2).ok()?;
                Self::try_from(if code % 2 == 0 { -half } else { half.checked_add(1)? }).ok()
            }
        }
    )*};
}
golomb!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

/// The memory of an Exp-Golomb code under way.
#[derive(Default)]
pub struct GolombState {
    start: Mark,
    zeros: u8,
    /// The one after the zeros is read.
    is_past_zeros: bool,
}
saved!(GolombState as "Golomb" { start, zeros, is_past_zeros });

impl<'i, M: Mode> Input<'_, 'i, u8, M> {
    /// The cursor for a bit stream. One inside another shares that one's; the outermost keeps its own in `kept`.
    #[inline(always)]
    pub fn enter_stream(&mut self, kept: &mut BitMark, order: BitOrder) -> Input<'_, 'i, u8, M::InBits> {
        let position = self.position();
        let mut inner = self.as_instance::<M::InBits>();
        if !M::BITS {
            inner.mode.set_bit_cursor(BitCursor { bit: kept.bit % 8, order, start: kept.byte.or(position) });
        }
        inner
    }

    #[inline(always)]
    pub fn stream_ended(self, outcome: Step) -> (InnerRun, BitCursor) {
        let cursor = self.mode.bit_cursor();
        (self.ended(outcome), cursor)
    }

    /// The outermost skips the rest of its last byte.
    #[inline(always)]
    pub fn leave_stream_of_bits(&mut self, kept: &mut BitMark, (run, cursor): (InnerRun, BitCursor)) -> Step {
        self.mode.set_bit_cursor(cursor);
        kept.bit = cursor.bit;
        let outcome = self.rejoin_instance(run);
        if !M::BITS && cursor.bit != 0 && matches!(outcome, Ok(()) | Err(Stop::Finish)) {
            self.advance(1);
        }
        outcome
    }

    /// The order for a bit stream that starts again inside a window of this one.
    #[inline(always)]
    pub fn bit_order(&self) -> BitOrder {
        self.mode.bit_cursor().order
    }

    #[inline(always)]
    pub fn next_bits(&mut self, width: u32) -> Step<u128> {
        let cursor = self.mode.bit_cursor();
        let skipped = u32::from(cursor.bit % 8);
        let bits = self.take_bits(skipped, width, cursor.order)?;
        self.mode.set_bit_cursor(BitCursor { bit: ((skipped + width) % 8) as u8, ..cursor });
        Ok(bits)
    }

    /// `#[bits(EXPR)]` in a bit stream. `index` is that of an array's next value.
    #[inline(always)]
    pub fn stream_bits<T: Bits>(&mut self, target: &mut T, index: &mut u16, width: Pos) -> Step {
        let width = self.checked_width(width, T::WIDTH, "the type has fewer bits than this width")?;
        while u32::from(*index) < T::COUNT {
            let start = self.position();
            let raw = self.next_bits(width)?;
            if !target.set_bits((*index).into(), raw, width) {
                return Err(self.no_such_bits(raw, start));
            }
            *index = index.wrapping_add(1);
        }
        Ok(())
    }

    /// `#[bytes(EXPR)]`.
    #[inline(always)]
    pub fn sized_integer<T: Bits>(&mut self, target: &mut T, size: Pos, scope: Scope) -> Step {
        let size = self.checked_width(size, T::WIDTH / 8, "the type has fewer bytes than this size")?;
        let start = self.position();
        let order = if scope.order == ByteOrder::Big { BitOrder::Msb0 } else { BitOrder::Lsb0 };
        let raw = bits_in(self.take(size as usize, Text::new("a number"))?, 0, 8 * size, order);
        if target.set_bits(0, raw, 8 * size) { Ok(()) } else { Err(self.no_such_bits(raw, start)) }
    }

    #[inline(always)]
    fn checked_width(&mut self, width: Pos, most: u32, fault: &'static str) -> Step<u32> {
        if widen(width) <= u64::from(most) {
            return Ok(widen(width) as u32);
        }
        let error = Error::new(ErrorKind::Length, self.offset(self.position()), fault);
        Err(self.raise(error.knowing(Fact::Number { magnitude: widen(width), is_negative: false, width: 8 })))
    }

    #[inline]
    pub fn golomb<T: Golomb>(&mut self, target: &mut T, state: &mut GolombState, scope: Scope) -> Step {
        let start = state.start.or(self.position());
        let outcome = self.golomb_code(state, T::MOST_ZEROS);
        self.pin_refusable(outcome.map(drop), start, scope);
        let Some(value) = outcome?.and_then(T::from_code) else {
            return Err(self.fail_at(ErrorKind::Conversion, start, Text::new("the code does not fit its type")));
        };
        *target = value;
        Ok(())
    }

    /// The number of the code, or `None` as soon as it has too many zeros.
    #[inline(always)]
    fn golomb_code(&mut self, state: &mut GolombState, most_zeros: u8) -> Step<Option<u128>> {
        while !state.is_past_zeros {
            let cursor = self.mode.bit_cursor();
            let Some(&byte) = self.rest.first() else { return Err(self.need_more(Text::new("a Golomb code"))) };
            let left = 8 - u32::from(cursor.bit % 8);
            let zeros = (byte << (cursor.bit % 8)).leading_zeros().min(left);
            state.zeros = state.zeros.saturating_add(zeros as u8);
            if state.zeros > most_zeros {
                return Ok(None);
            }
            state.is_past_zeros = zeros < left;
            self.next_bits(zeros + u32::from(state.is_past_zeros))?;
        }
        let zeros = u32::from(state.zeros.min(most_zeros));
        let rest = self.next_bits(zeros)?;
        Ok(rest.checked_add(u128::MAX.checked_shr(u128::BITS - zeros).unwrap_or(0)))
    }

    /// Whether so many bits come before the end of the window.
    #[inline(always)]
    pub fn has_bits(&mut self, width: u64) -> Step<bool> {
        let bytes = width.saturating_add(self.mode.bit_cursor().bit.into()).div_ceil(8);
        match self.boundary {
            _ if bytes <= self.rest.len() as u64 => Ok(true),
            Boundary::End => Ok(false),
            boundary => Err(self.stop_at_boundary(boundary, Text::NONE)),
        }
    }

    /// The bits that bring the distance from the start of the outermost bit stream to a multiple of `alignment`.
    #[inline]
    pub fn bit_padding(&mut self, alignment: u64) -> Step<u64> {
        let start = BitMark { byte: Mark(self.mode.bit_cursor().start), bit: 0 };
        let offset = start.up_to(self.bit_mark());
        match offset.checked_next_multiple_of(alignment) {
            Some(aligned) => Ok(aligned - offset),
            None => Err(self.fail(ErrorKind::Length, Text::new("cannot align to that"))),
        }
    }

    /// Sets `target` to so many bits ahead.
    #[inline]
    pub fn aim_at_bit(&mut self, target: &mut BitMark, distance: u64) -> Step {
        let bits = distance.saturating_add(self.mode.bit_cursor().bit.into());
        self.window_end(bits.div_ceil(8))?;
        *target = BitMark { byte: Mark(self.position().wrapping_add(narrow(bits / 8))), bit: (bits % 8) as u8 };
        Ok(())
    }

    #[inline]
    pub fn skip_to_bit(&mut self, target: BitMark) -> Step {
        self.mode.set_bit_cursor(BitCursor { bit: 0, ..self.mode.bit_cursor() });
        self.skip_to(target.byte())?;
        self.next_bits((target.bit % 8).into()).map(drop)
    }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    #[inline(always)]
    pub(crate) fn bit_mark(&self) -> BitMark {
        BitMark { byte: Mark(self.position()), bit: self.mode.bit_cursor().bit }
    }

    /// Where a bit stream began, which `mark` keeps.
    #[inline(always)]
    pub fn bit_start(&self, mark: &mut BitMark) -> BitMark {
        if !mark.is_set() {
            *mark = self.bit_mark();
        }
        *mark
    }
}
