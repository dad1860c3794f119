//! The types of the fields that hold a sum, and of the running sums behind them.
//!
//! Numbers cross between types as a `u128`. Those calls are always inlined, so that no wide arithmetic is left.

#![allow(missing_docs, reason = "hidden from users")]
#![allow(clippy::cast_possible_truncation, reason = "a sum is cut to its type on purpose")]

use core::marker::PhantomData;

use crate::U24;

/// How much a type holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// An integer of so many bits.
    Integer(u32),
    /// An array of so many bytes.
    Array(usize),
}

/// The type of a running sum.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a running sum",
    note = "use `u8`, `u16`, `u32`, `u64`, `u128` or `[u8; N]`"
)]
pub trait Register: Copy + PartialEq {
    const SHAPE: Shape;
    const ZERO: Self;

    /// An array counts as a little-endian number.
    fn number(self) -> u128;
    fn from_number(number: u128) -> Self;

    /// The bytes of an array. An integer has none.
    fn bytes(&mut self) -> &mut [u8] {
        &mut []
    }

    /// The same sum in another type. Arrays are copied, since they may be longer than any number.
    #[inline(always)]
    fn cast<R: Register>(mut self) -> R {
        if const { matches!((Self::SHAPE, R::SHAPE), (Shape::Array(_), Shape::Array(_))) } {
            let mut copy = R::ZERO;
            for (to, from) in copy.bytes().iter_mut().zip(self.bytes()) {
                *to = *from;
            }
            copy
        } else {
            R::from_number(self.number())
        }
    }
}

macro_rules! registers {
    ($($integer:ty),*) => {$(
        impl Register for $integer {
            const SHAPE: Shape = Shape::Integer(Self::BITS);
            const ZERO: Self = 0;

            #[inline(always)]
            fn number(self) -> u128 {
                self.into()
            }

            #[inline(always)]
            fn from_number(number: u128) -> Self {
                number as Self
            }
        }
    )*};
}

registers!(u8, u16, u32, u64, u128);

impl<const N: usize> Register for [u8; N] {
    const SHAPE: Shape = Shape::Array(N);
    const ZERO: Self = [0; N];

    #[inline(always)]
    fn number(self) -> u128 {
        u128::from_le_bytes(self.cast())
    }

    #[inline(always)]
    fn from_number(number: u128) -> Self {
        number.to_le_bytes().cast()
    }

    #[inline(always)]
    fn bytes(&mut self) -> &mut [u8] {
        self
    }
}

/// The type of a field with `#[checksum]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold a checksum",
    note = "write an integer type, `U24`, or the algorithm's own `[u8; N]`"
)]
pub trait SumField: Copy + PartialEq {
    /// It has room for the running sum of any algorithm whose result fits the field.
    type Register: Register;
    const SHAPE: Shape;

    /// The field's bits, with zeros above them.
    fn to_register(self) -> Self::Register;

    /// The value that a field of this type has when its `bits` bits are the lowest of `register`.
    fn from_register(register: Self::Register, bits: u32) -> Self;
}

/// Tells whether an `F` can hold a sum. Its own constant comes before that of `Unfit`, which serves all other types.
pub struct Fitness<F>(PhantomData<F>);

impl<F: SumField> Fitness<F> {
    pub const IS_FIT: bool = true;
}

pub trait Unfit {
    const IS_FIT: bool = false;
}

impl<F> Unfit for Fitness<F> {}

/// A type that cannot hold a sum is reported once, and not at each use, since those get another in its place.
pub trait OrStandIn<const IS_FIT: bool> {
    type Field;
}

impl<F> OrStandIn<true> for Fitness<F> {
    type Field = F;
}

impl<F> OrStandIn<false> for Fitness<F> {
    type Field = u128;
}

macro_rules! integer_fields {
    ($($unsigned:ty, $signed:ty => $register:ty;)*) => {$(
        integer_fields!($unsigned as $unsigned => $register);
        integer_fields!($signed as $unsigned => $register);
    )*};
    ($field:ty as $unsigned:ty => $register:ty) => {
        #[allow(clippy::cast_possible_wrap, clippy::cast_sign_loss, reason = "a signed field holds the same bits")]
        impl SumField for $field {
            type Register = $register;
            const SHAPE: Shape = Shape::Integer(Self::BITS);

            #[inline(always)]
            fn to_register(self) -> $register {
                (self as $unsigned).into()
            }

            #[inline(always)]
            fn from_register(register: $register, bits: u32) -> Self {
                let spare = Self::BITS.saturating_sub(bits);
                (register as Self).unbounded_shl(spare).unbounded_shr(spare)
            }
        }
    };
}

integer_fields! {
    u8, i8 => u8;
    // `INTERNET` needs a seventeenth bit.
    u16, i16 => u32;
    u32, i32 => u32;
    u64, i64 => u64;
    u128, i128 => u128;
}

impl SumField for U24 {
    type Register = u32;
    const SHAPE: Shape = Shape::Integer(24);

    #[inline(always)]
    fn to_register(self) -> u32 {
        self.0
    }

    #[inline(always)]
    fn from_register(register: u32, bits: u32) -> Self {
        Self(u32::from_register(register, bits.min(24)))
    }
}

impl<const N: usize> SumField for [u8; N] {
    type Register = Self;
    const SHAPE: Shape = Shape::Array(N);

    #[inline(always)]
    fn to_register(self) -> Self {
        self
    }

    #[inline(always)]
    fn from_register(register: Self, _: u32) -> Self {
        register
    }
}
