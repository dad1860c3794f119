//! `#[radix]`: numbers in ASCII, accumulated in place.

use crate::ErrorKind;
use crate::engine::base::{Alphabet, Mode, Step, shareable};
use crate::engine::cursor::{Boundary, Input};
use crate::engine::token::digit;
use crate::error::Text;

#[diagnostic::on_unimplemented(
    message = "`#[radix]` needs an integer, which `{Self}` is not",
    note = "for other text write `#[regex(\"…\")]` with `#[try_convert(|text: &str| text.parse())]`"
)]
pub trait Digits: Copy {
    const SIGNED: bool;
    /// Its largest value, if it is unsigned and 32 bits hold that. Only then are the casts lossless.
    const NARROW_MAX: Option<u32>;

    fn to_u32(self) -> u32;

    fn from_u32(number: u32) -> Self;

    fn append<const RADIX: u8>(self, digit: u8, negative: bool) -> Option<Self>;
}

macro_rules! digits {
    ($($type:ty)*) => {$(
        #[allow(clippy::cast_lossless, clippy::cast_possible_truncation, reason = "see `NARROW_MAX`")]
        #[allow(clippy::cast_possible_wrap, clippy::cast_sign_loss, reason = "see `NARROW_MAX`")]
        impl Digits for $type {
            const SIGNED: bool = <$type>::MIN != 0;
            const NARROW_MAX: Option<u32> = if Self::SIGNED || Self::BITS > 32 { None } else { Some(Self::MAX as u32) };

            #[inline(always)]
            fn to_u32(self) -> u32 {
                self as u32
            }

            #[inline(always)]
            fn from_u32(number: u32) -> Self {
                number as Self
            }

            #[inline(always)]
            #[allow(clippy::cast_lossless, clippy::cast_possible_wrap, reason = "a digit and a radix are at most 36")]
            fn append<const RADIX: u8>(self, digit: u8, negative: bool) -> Option<Self> {
                // A checked product is a call of a wider multiplication on small cores.
                if !const { Self::MIN / RADIX as Self..=Self::MAX / RADIX as Self }.contains(&self) {
                    return None;
                }
                let shifted = self.wrapping_mul(RADIX as Self);
                let digit = digit as Self;
                if Self::SIGNED && negative { shifted.checked_sub(digit) } else { shifted.checked_add(digit) }
            }
        }
    )*};
}
digits!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

const SIGN: u8 = 1;
const NEGATIVE: u8 = 2;
const DIGIT: u8 = 4;

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// `seen` has a bit for each kind of symbol read so far.
    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(lean, inline(never))]
    pub fn digits<U: Alphabet<Symbol = S>, T: Digits, const RADIX: u8>(
        &mut self,
        value: &mut T,
        seen: &mut u8,
    ) -> Step {
        shareable!({
            let expected = Text::new("a digit");
            let boundary = loop {
                let byte = match self.peek() {
                    Ok(symbol) => U::byte(symbol).unwrap_or(0),
                    Err(_) if *seen & DIGIT == 0 => break self.boundary,
                    Err(Boundary::End) => return Ok(()),
                    Err(boundary) => break boundary,
                };
                let digit = if RADIX <= 10 { byte.wrapping_sub(b'0') } else { digit(byte) };
                if digit >= RADIX && *seen & DIGIT != 0 {
                    return Ok(());
                }
                let [_, rest @ ..] = self.rest else { break Boundary::Max };
                if digit < RADIX {
                    let Some(next) = value.append::<RADIX>(digit, *seen & NEGATIVE != 0) else {
                        return Err(self.fail(ErrorKind::Conversion, Text::new("the number does not fit its type")));
                    };
                    *value = next;
                    *seen |= DIGIT;
                } else if T::SIGNED && *seen == 0 && matches!(byte, b'-' | b'+') {
                    *seen = if byte == b'-' { NEGATIVE } else { SIGN };
                } else {
                    return Err(self.fail(ErrorKind::Mismatch, expected));
                }
                self.rest = rest;
            };
            Err(self.stop_at_boundary(boundary, expected))
        })
    }
}
