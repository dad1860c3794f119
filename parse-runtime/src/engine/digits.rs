//! `#[radix]`: numbers in ASCII, accumulated in place.

use super::input::Edge;
use super::scan::Sequel;
use super::token::digit;
use super::{Alphabet, Input, Mode, Step, Text};
use crate::ErrorKind;

#[diagnostic::on_unimplemented(
    message = "`#[radix]` needs an integer, which `{Self}` is not",
    note = "for other text write `#[regex(\"…\")]` with `#[try_convert(|text: &str| text.parse())]`"
)]
pub trait Digits: Copy {
    const SIGNED: bool;

    fn append(self, digit: u8, radix: u8, negative: bool) -> Option<Self>;
}

macro_rules! digits {
    ($($type:ty)*) => {$(
        impl Digits for $type {
            const SIGNED: bool = <$type>::MIN != 0;

            #[inline(always)]
            #[allow(clippy::cast_lossless, clippy::cast_possible_wrap, reason = "a digit and a radix are at most 36")]
            fn append(self, digit: u8, radix: u8, negative: bool) -> Option<Self> {
                let shifted = self.checked_mul(radix as Self)?;
                if Self::SIGNED && negative { shifted.checked_sub(digit as Self) } else { shifted.checked_add(digit as Self) }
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
    pub fn digits<U: Alphabet<Symbol = S>, T: Digits>(&mut self, value: &mut T, seen: &mut u8, radix: u8) -> Step {
        let mut number = *value;
        let overflows = loop {
            match self.rest.first().and_then(U::byte) {
                Some(sign @ (b'-' | b'+')) if T::SIGNED && *seen == 0 => {
                    *seen = if sign == b'-' { NEGATIVE } else { SIGN }
                }
                Some(byte) if digit(byte) < radix => {
                    let Some(next) = number.append(digit(byte), radix, *seen & NEGATIVE != 0) else { break true };
                    (number, *seen) = (next, *seen | DIGIT);
                }
                _ => break false,
            }
            self.advance(1);
        };
        *value = number;
        if overflows {
            return Err(self.fail(ErrorKind::Conversion, Text::new("the number does not fit its type")));
        }
        let expected = Text::new("a digit");
        let then = match (*seen & DIGIT != 0, self.rest.is_empty()) {
            (true, false) => return Ok(()),
            (false, false) => Sequel::Mismatch,
            (false, true) => Sequel::Halt(self.edge),
            (true, true) => match self.ahead() {
                ([next, ..], _) if U::byte(next).is_some_and(|byte| digit(byte) < radix) => Sequel::Halt(Edge::Max),
                ([_, ..], _) | (_, Edge::End) => Sequel::Done,
                (_, edge) => Sequel::Halt(edge),
            },
        };
        self.commit(super::Piece::first(self.rest, 0, then, expected))
    }
}
