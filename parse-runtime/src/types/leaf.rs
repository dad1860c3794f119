//! Values of a fixed size.

#![allow(
    clippy::cast_possible_truncation,
    clippy::cast_lossless,
    clippy::unnecessary_cast,
    reason = "one form for all sizes"
)]

use core::fmt;
use core::net::{Ipv4Addr, Ipv6Addr};
use core::num::NonZero;

use crate::engine::{
    Bits, Bytes, Chars, Facts, Field, Flat, Input, Integer, Memory, Mode, Parse, Place, Refusal, Single, Sizes, Step,
    Store, Text, Wide,
};
use crate::{ByteOrder, ErrorKind, Value};

/// A type of your own that is read from a fixed number of bytes. Mark it with `#[unit(leaf)]`.
///
/// ```
/// use parse_runtime::{ByteOrder, Leaf, Unit};
///
/// #[derive(Unit, Default, Debug, PartialEq)]
/// #[unit(leaf)]
/// struct Bcd(u8);
///
/// impl Leaf for Bcd {
///     const SIZE: usize = 1;
///
///     fn read(bytes: &[u8], _: ByteOrder) -> Result<Self, &'static str> {
///         match (bytes[0] >> 4, bytes[0] & 15) {
///             (tens @ 0..=9, ones @ 0..=9) => Ok(Self(tens * 10 + ones)),
///             _ => Err("not two decimal digits"),
///         }
///     }
/// }
///
/// assert_eq!(Bcd::parse(&[0x42]), Ok(Bcd(42)));
/// ```
pub trait Leaf: Default {
    /// How many bytes it takes.
    const SIZE: usize;

    /// Makes a value of exactly `SIZE` bytes, in the byte order in force.
    ///
    /// # Errors
    ///
    /// A message for an [`ErrorKind::Conversion`] error.
    fn read(bytes: &[u8], order: ByteOrder) -> Result<Self, &'static str>;
}

#[doc(hidden)]
#[cfg_attr(fast, inline(always))]
pub fn leaf_step<T, M: Mode>(
    value: &mut T,
    input: &mut Input<'_, '_, u8, M>,
    (size, name): (usize, &'static str),
    read: impl FnOnce(&[u8]) -> Result<T, &'static str>,
) -> Step {
    let start = input.position();
    *value = read(input.take(size, Text::new(name))?).map_err(|why| input.refuse(ErrorKind::Conversion, start, why))?;
    Ok(())
}

/// A type for which any `$size` bytes are a value.
macro_rules! plain {
    ($type:ty, $size:expr, $blank:expr, |$bytes:ident, $order:pat_param| $load:expr, |$this:ident| $value:expr; $($items:tt)*) => {
        field! {
            [] Bytes, $type: Facts::fixed($size);
            type State = ();
            type Shape = Single;
            type Kind = Flat;
            type Holds = holds!();
            const IN_BITS: bool = true;

            #[cfg_attr(fast, inline(always))]
            fn blank() -> Self {
                $blank
            }

            #[inline]
            fn value(&self) -> Value<'_> {
                let $this = *self;
                $value
            }

            #[cfg_attr(any(fast, lean), inline(always))]
            fn load(&mut self, bytes: &[u8], $order: ByteOrder) {
                if let Some(&$bytes) = bytes.first_chunk::<{ $size }>() {
                    *self = $load;
                }
            }

            $($items)*
        }
        parse!(['i,] Bytes, (), $type: |this, (), input, _, scope, ()| {
            if const { M::BITS } {
                let bytes = input.next_bits(const { 8 * $size as u32 })?.to_be_bytes();
                Field::<Bytes>::load(this, bytes.last_chunk::<{ $size }>().map_or(&[], |bytes| bytes), ByteOrder::Big);
                return Ok(());
            }
            Field::<Bytes>::load(this, input.take($size, Text::new(stringify!($type)))?, scope.order);
            Ok(())
        });
        unit!([] $type);
    };
}

macro_rules! numbers {
    ($variant:ident: $($type:ty)*) => {$(
        plain! {
            $type, size_of::<$type>(), Self::default(),
            |bytes, order| match order {
                ByteOrder::Big => Self::from_be_bytes(bytes),
                ByteOrder::Little => Self::from_le_bytes(bytes),
            },
            |number| Value::$variant(number.into());
        }
    )*};
}
numbers!(Unsigned: u16 u32 u64 u128);
numbers!(Signed: i8 i16 i32 i64 i128);
numbers!(Float: f32 f64);

plain! {
    u8, 1, 0, |bytes, _| bytes[0], |byte| Value::Unsigned(byte.into());
    const SYMBOL: bool = true;

    #[inline]
    fn slice_value(bytes: &[u8]) -> Value<'_> {
        Value::Bytes(bytes)
    }

    #[inline(always)]
    fn load_slice(items: &mut [u8], bytes: &[u8], _: ByteOrder) {
        // One copy, which the optimiser does not take apart into single bytes.
        if let Some(bytes) = bytes.get(..items.len()) {
            items.copy_from_slice(bytes);
        }
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn load_all(items: &mut alloc::vec::Vec<u8>, bytes: &[u8], _: ByteOrder) {
        items.extend_from_slice(bytes);
    }
}

plain! {
    Ipv4Addr, 4, Self::UNSPECIFIED,
    |bytes, order| Self::from_bits(if order == ByteOrder::Big { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }),
    |address| Value::Address(address.into());
}

plain! {
    Ipv6Addr, 16, Self::UNSPECIFIED,
    |bytes, order| Self::from_bits(if order == ByteOrder::Big { u128::from_be_bytes(bytes) } else { u128::from_le_bytes(bytes) }),
    |address| Value::Address(address.into());
}

/// An unsigned integer of three bytes.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct U24(pub u32);

plain! {
    U24, 3, Self(0),
    |bytes, order| Self(match (order, bytes) {
        (ByteOrder::Big, [high, middle, low]) | (ByteOrder::Little, [low, middle, high]) => u32::from_be_bytes([0, high, middle, low]),
    }),
    |number| Value::Unsigned(number.0.into());
}

impl From<U24> for u32 {
    fn from(number: U24) -> Self {
        number.0
    }
}

impl From<U24> for u64 {
    fn from(number: U24) -> Self {
        number.0.into()
    }
}

impl TryFrom<u32> for U24 {
    type Error = core::num::TryFromIntError;

    #[inline]
    fn try_from(value: u32) -> Result<Self, Self::Error> {
        u8::try_from(value >> 16).map(|_| Self(value))
    }
}

impl fmt::Display for U24 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl crate::engine::Known<U24> {
    #[doc(hidden)]
    #[must_use]
    pub const fn size(self) -> u64 {
        self.0.0 as u64
    }
}

impl Bits for U24 {
    const WIDTH: u32 = 24;

    #[inline(always)]
    fn from_bits(raw: u128, width: u32) -> Option<Self> {
        u32::from_bits(raw, width).map(Self)
    }
}

impl Integer for U24 {
    #[inline(always)]
    fn wide(&self) -> Wide {
        self.0.wide()
    }
}

/// A type that is read as `$raw` and may refuse it.
macro_rules! checked {
    ($($type:ty, $raw:ty, $bits:expr, $blank:expr, |$read:ident| $check:expr, |$this:ident| $value:expr;)*) => {$(
        field! {
            [] Bytes, $type: Facts::fixed(size_of::<$raw>()).checked()
                => Sizes { bits: ($bits as u64, $bits as u64), ..Sizes::of(&Facts::fixed(size_of::<$raw>())) };
            const IN_BITS: bool = true;
            type State = ();
            type Shape = Single;
            type Kind = Flat;
            type Holds = holds!();

            #[cfg_attr(fast, inline(always))]
            fn blank() -> Self {
                $blank
            }

            #[inline]
            fn value(&self) -> Value<'_> {
                let $this = *self;
                $value
            }
        }
        parse!(['i,] Bytes, (), $type: |this, (), input, _, scope, ()| {
            if const { M::BITS } {
                let start = input.position();
                let $read: $raw = Bits::from_bits(input.next_bits($bits)?, $bits).unwrap_or_default();
                *this = $check.map_err(|why| input.refuse(ErrorKind::Conversion, start, why))?;
                return Ok(());
            }
            leaf_step(this, input, (size_of::<$raw>(), stringify!($type)), |bytes| {
                let mut $read: $raw = 0;
                Field::<Bytes>::load(&mut $read, bytes, scope.order);
                $check
            })
        }, directly |input, order, ()| {
            let $read: $raw = Parse::<Bytes, C>::read_directly(input, order, &mut ())?;
            $check.ok()
        });
        unit!([] $type);
    )*};
    ($variant:ident: $($raw:ty)*) => {
        checked! {$(
            NonZero<$raw>, $raw, <$raw>::BITS, Self::MAX, |raw| Self::new(raw).ok_or("it must not be zero"), |number| Value::$variant(number.get().into());
        )*}
    };
}
checked! {
    bool, u8, 1_u32, false, |raw| if raw <= 1 { Ok(raw == 1) } else { Err("a `bool` is 0 or 1") }, |flag| Value::Bool(flag);
}
checked!(Unsigned: u8 u16 u32 u64 u128);
checked!(Signed: i8 i16 i32 i64 i128);

/// An integer stores a token of its own width, byte by byte as it matches.
macro_rules! integer_stores {
    ($($type:ty)*) => {$(
        impl Store<'_, Bytes> for $type {
            #[cfg_attr(fast, inline(always))]
            fn put(&mut self, memory: &mut Memory, symbols: &[u8], place: Place<'_>) -> Result<(), Refusal> {
                let mut bytes = self.to_be_bytes();
                for &byte in symbols {
                    let index = memory.next_index();
                    let index = if place.order == ByteOrder::Big { index } else { (bytes.len() - 1).wrapping_sub(index) };
                    if let Some(to) = bytes.get_mut(index) {
                        *to = byte;
                    }
                }
                *self = Self::from_be_bytes(bytes);
                Ok(())
            }
        }
    )*};
}
integer_stores!(u8 u16 u32 u64 i8 i16 i32 i64);

impl<const N: usize> Store<'_, Bytes> for [u8; N] {
    #[cfg_attr(fast, inline(always))]
    fn put(&mut self, memory: &mut Memory, symbols: &[u8], _: Place<'_>) -> Result<(), Refusal> {
        let filled = memory.next_indexes(symbols.len());
        self.iter_mut().skip(filled).zip(symbols).for_each(|(to, from)| *to = *from);
        Ok(())
    }
}

field! {
    [] Chars, char: Facts::fixed(1);
    type State = ();
    type Shape = Single;
    type Kind = Flat;
    type Holds = holds!();
    const SYMBOL: bool = true;

    #[inline]
    fn blank() -> Self {
        '\0'
    }

    #[inline]
    fn from_symbol(symbol: &char) -> Option<&char> {
        Some(symbol)
    }

    #[inline]
    fn value(&self) -> Value<'_> {
        Value::Char(*self)
    }

    #[inline]
    fn load(&mut self, symbols: &[char], _: ByteOrder) {
        *self = symbols.last().copied().unwrap_or(*self);
    }
}
parse!(['i,] Chars, (), char: |this, (), input, _, scope, ()| {
    this.load(input.take(1, Text::new("a character"))?, scope.order);
    Ok(())
});

impl Store<'_, Chars> for char {
    #[inline]
    fn put(&mut self, _: &mut Memory, symbols: &[char], place: Place<'_>) -> Result<(), Refusal> {
        self.load(symbols, place.order);
        Ok(())
    }
}

/// Among characters an integer has no bytes to be read from, but `#[radix]` can fill it.
macro_rules! numerals {
    ($variant:ident: $($U:ty, $type:ty;)*) => {$(
        field! {
            [] $U, $type: Facts::SOMETHING;
            type State = ();
            type Shape = Single;
            type Kind = Flat;
            type Holds = holds!();

            #[inline]
            fn blank() -> Self {
                0
            }

            #[inline]
            fn value(&self) -> Value<'_> {
                (*self).try_into().map_or(Value::None, Value::$variant)
            }
        }
    )*};
}
numerals!(Unsigned: Chars, u8; Chars, u16; Chars, u32; Chars, u64; Chars, u128; Chars, usize; Bytes, usize;);
numerals!(Signed: Chars, i8; Chars, i16; Chars, i32; Chars, i64; Chars, i128; Chars, isize; Bytes, isize;);
