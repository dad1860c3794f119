//! The arithmetic of sizes, counts and offsets: any integer type, widened and checked.

use crate::config::ERROR_PATHS;
use crate::engine::base::{Mode, Pos, Step};
use crate::engine::cursor::Input;
use crate::error::{Fact, Text};
use crate::{Error, ErrorKind};

/// An integer, or `None` after an overflow or a division by zero.
#[derive(Clone, Copy)]
pub struct Wide(pub Option<i128>);

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer",
    label = "a size, count or offset must be one",
    note = "unwrap an `Option` with `?`, and convert other types with `as` or `From`; after `prefix =` write an integer type"
)]
pub trait Integer {
    fn wide(&self) -> Wide;
}

impl<T: Integer + ?Sized> Integer for &T {
    #[cfg_attr(fast, inline(always))]
    fn wide(&self) -> Wide {
        T::wide(self)
    }
}

impl<T: Integer + ?Sized> Integer for &mut T {
    #[cfg_attr(fast, inline(always))]
    fn wide(&self) -> Wide {
        T::wide(self)
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Integer for $type {
            #[inline(always)]
            #[allow(clippy::unnecessary_fallible_conversions, clippy::useless_conversion, reason = "one form for all widths")]
            fn wide(&self) -> Wide {
                Wide(i128::try_from(*self).ok())
            }
        }

        impl Integer for core::num::NonZero<$type> {
            #[inline(always)]
            fn wide(&self) -> Wide {
                self.get().wide()
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

macro_rules! operators {
    ($($name:ident |$a:ident, $b:ident| $result:expr;)*) => {
        impl Wide {$(
            #[inline(always)]
            pub fn $name(self, other: Self) -> Self {
                Self(if let (Some($a), Some($b)) = (self.0, other.0) { $result } else { None })
            }
        )*}
    };
}
operators! {
    plus |a, b| a.checked_add(b);
    minus |a, b| a.checked_sub(b);
    times |a, b| a.checked_mul(b);
    over |a, b| a.checked_div(b);
    modulo |a, b| a.checked_rem(b);
    left |a, b| if (0..127).contains(&b) { a.checked_mul(1 << b) } else { None };
    right |a, b| if b < 0 { None } else { Some(a >> b.min(127)) };
    and |a, b| Some(a & b);
    or |a, b| Some(a | b);
    xor |a, b| Some(a ^ b);
    min |a, b| Some(a.min(b));
    max |a, b| Some(a.max(b));
    saturating_sub |a, b| a.checked_sub(b).map(|difference| difference.max(0));
    pow |a, b| u32::try_from(b).ok().and_then(|b| a.checked_pow(b));
    div_ceil |a, b| if b > 0 { a.checked_add(b - 1).map(|a| a.div_euclid(b)) } else { None };
}

impl Wide {
    /// For the direct reader, to which a size beyond memory is as bad as a negative one.
    #[inline(always)]
    pub fn size(self) -> Option<usize> {
        usize::try_from(self.0?).ok()
    }

    /// A size for an error to give, if it is one.
    #[inline(always)]
    pub fn claim(self) -> Option<u64> {
        u64::try_from(self.0?).ok()
    }

    /// Gives an error this number, of so many bytes, as what was found.
    #[inline]
    pub(crate) fn noted_in(self, error: Error, width: usize) -> Error {
        match self.0.map(|value| (u64::try_from(value.unsigned_abs()), value < 0)) {
            Some((Ok(magnitude), is_negative)) => {
                error.knowing(Fact::Number { magnitude, is_negative, width: width.min(8) as u8 })
            }
            _ => error,
        }
    }

    #[inline(always)]
    pub fn inverted(self) -> Self {
        Self(self.0.map(|value| !value))
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self(self.0.and_then(i128::checked_neg))
    }

    #[inline(always)]
    pub fn next_multiple_of(self, step: Self) -> Self {
        self.div_ceil(step).times(step)
    }

    #[inline(always)]
    pub fn clamp(self, least: Self, most: Self) -> Self {
        if least.0 <= most.0 { self.max(least).min(most) } else { Self(None) }
    }
}

/// A length that has been read from the input.
pub struct Prefix<'a, T>(pub &'a mut T);

impl<T: Integer> Prefix<'_, T> {
    #[inline(always)]
    pub fn length(self, _blank: impl FnOnce() -> T) -> Wide {
        self.0.wide()
    }

    /// The same again, for an error to give.
    #[inline(always)]
    pub fn claim(self) -> Option<u64> {
        self.0.wide().claim()
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a length",
    note = "after `prefix =` write an integer type, or a unit for which `u64` has `From` or `TryFrom`"
)]
pub trait IntoLength {
    fn into_length(self) -> Wide;
}

#[diagnostic::do_not_recommend]
impl<T> IntoLength for T
where
    u64: TryFrom<T>,
{
    #[inline]
    fn into_length(self) -> Wide {
        Wide(u64::try_from(self).ok().map(i128::from))
    }
}

/// What the compiler picks for a prefix that is no integer.
pub trait ConvertedPrefix<T>: Sized {
    fn length(self, blank: impl FnOnce() -> T) -> Wide
    where
        T: IntoLength;

    /// The conversion has used the value up.
    #[inline(always)]
    fn claim(self) -> Option<u64> {
        None
    }
}

impl<T> ConvertedPrefix<T> for Prefix<'_, T> {
    #[inline]
    fn length(self, blank: impl FnOnce() -> T) -> Wide
    where
        T: IntoLength,
    {
        core::mem::replace(self.0, blank()).into_length()
    }
}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// Where a window of this size would end.
    #[inline(always)]
    pub fn end_after(&mut self, size: Wide) -> Step<Pos> {
        let size = self.length(size)?;
        self.window_end(size)
    }

    #[inline(always)]
    pub fn length(&mut self, length: Wide) -> Step<u64> {
        match length.0.map(u64::try_from) {
            Some(Ok(length)) => Ok(length),
            _ if ERROR_PATHS => Err(self.raise(bad_length(length, self.offset(self.position())))),
            _ => Err(self.fail(ErrorKind::Length, Text::NONE)),
        }
    }
}

#[cold]
#[inline(never)]
fn bad_length(length: Wide, offset: u64) -> Error {
    length.noted_in(Error::new(ErrorKind::Length, offset, "a size, count or offset is negative or overflows"), 8)
}
