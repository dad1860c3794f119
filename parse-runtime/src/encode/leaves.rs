//! How numbers, addresses and runs of bytes are written.

use core::marker::PhantomData;
use core::net::{Ipv4Addr, Ipv6Addr};
use core::num::NonZero;

use super::bits::{self, BitStream};
use super::output::Output;
use super::pass::Step;
use super::text::Run;
use super::traits::{Emit, EncodeLeaf, Outline, ToBits};
use crate::engine::{Bits, Bytes, FirstSet, Scope};
use crate::{ByteOrder, U24, Varint};

/// A type that writes itself whatever follows it, and takes at least `$least` bytes. In a bit stream it takes as
/// many, or else `$bits`.
macro_rules! leaf {
    ([$($generics:tt)*] $type:ty, $least:expr $(=> $bits:expr)?, |$this:pat_param, $output:pat_param, $scope:pat_param| $body:expr $(; $($items:tt)*)?) => {
        impl<$($generics)*> Outline for $type {
            const LEAST: usize = $least;
            const SOLVES_NOTHING: bool = true;

            #[inline]
            fn duplicate(&self) -> Option<Self> {
                Some(*self)
            }

            $($($items)*)?
        }

        impl<$($generics)* C> Emit<C> for $type {
            #[cfg_attr(any(fast, lean), inline(always))]
            fn emit<O: Output>(&self, $output: &mut O, $scope: Scope, _: &C, (): &()) -> Step {
                let $this = self;
                $body
            }

            #[inline]
            fn emit_bits<O: Output, Follow: FirstSet<Bytes>>(&self, output: &mut O, scope: Scope, _: &C, (): &(), stream: BitStream) -> Step {
                let [width, ..] = [$($bits,)? 8 * Self::LEAST];
                bits::number(output, self, width, scope, stream)
            }
        }
    };
}

macro_rules! numbers {
    ($($type:ty)*) => {$(
        impl Run for $type {
            #[inline(always)]
            fn bytes(&self, order: ByteOrder) -> impl AsRef<[u8]> {
                match order {
                    ByteOrder::Big => self.to_be_bytes(),
                    ByteOrder::Little => self.to_le_bytes(),
                }
            }
        }

        leaf!([] $type, size_of::<$type>(), |number, output, scope| output.put(Run::bytes(number, scope.order).as_ref()));
    )*};
}
numbers!(u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64);

impl Run for u8 {
    #[inline(always)]
    fn bytes(&self, _: ByteOrder) -> impl AsRef<[u8]> {
        [*self]
    }
}

leaf! {
    [] u8, 1, |byte, output, _| output.put(&[*byte]);
    #[inline(always)]
    fn as_bytes(items: &[u8]) -> Option<&[u8]> {
        Some(items)
    }
}

leaf!([] bool, 1 => 1, |flag, output, _| output.put(&[u8::from(*flag)]));
leaf!([] Ipv4Addr, 4, |address, output, scope| address.to_bits().emit(output, scope, &(), &()));
leaf!([] Ipv6Addr, 16, |address, output, scope| address.to_bits().emit(output, scope, &(), &()));
leaf!([](), 0, |(), _, _| Ok(()));
leaf!([T: ?Sized,] PhantomData<T>, 0, |_, _, _| Ok(()));

leaf!([] U24, 3, |number, output, scope| {
    let [excess, high, middle, low] = number.0.to_be_bytes();
    output.require(excess == 0, output.position(), "the number does not fit 24 bits")?;
    output.put(&if scope.order == ByteOrder::Big { [high, middle, low] } else { [low, middle, high] })
});

leaf!([] Varint, 1, |number, output, _| {
    let mut rest = number.0;
    while rest >= 0x80 {
        output.put(&[rest as u8 | 0x80])?;
        rest >>= 7;
    }
    output.put(&[rest as u8])
});

macro_rules! integers {
    ($($type:ty)*) => {$(
        leaf!([] NonZero<$type>, size_of::<$type>(), |number, output, scope| number.get().emit(output, scope, &(), &()));

        impl ToBits for $type {
            #[inline(always)]
            #[allow(clippy::cast_sign_loss, clippy::cast_lossless, reason = "the bits are what is written")]
            fn to_bits(&self, width: u32) -> Option<u128> {
                let bits = *self as u128 & u128::MAX.unbounded_shr(u128::BITS.wrapping_sub(width));
                let read = if width == 0 { Some(0) } else { <Self as Bits>::from_bits(bits, width) };
                (read == Some(*self)).then_some(bits)
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

impl ToBits for bool {
    #[inline(always)]
    fn to_bits(&self, width: u32) -> Option<u128> {
        u128::from(*self).to_bits(width)
    }
}

impl ToBits for U24 {
    #[inline(always)]
    fn to_bits(&self, width: u32) -> Option<u128> {
        self.0.to_bits(width)
    }
}

impl<T: ToBits, const N: usize> ToBits for [T; N] {
    #[inline(always)]
    fn to_bits(&self, _: u32) -> Option<u128> {
        None
    }

    #[inline]
    fn each_bits(&self, width: u32, put: &mut impl FnMut(Option<u128>) -> Step) -> Step {
        self.iter().try_for_each(|item| item.each_bits(width, put))
    }
}

impl ToBits for () {
    #[inline(always)]
    fn to_bits(&self, _: u32) -> Option<u128> {
        Some(0)
    }
}

/// The low `N` bytes of the integer that bit fields share.
#[inline(always)]
pub fn word<const N: usize>(output: &mut impl Output, word: u128, order: ByteOrder) -> Step {
    match order {
        ByteOrder::Big => output.put(word.to_be_bytes().last_chunk::<N>().map_or(&[], |bytes| bytes)),
        ByteOrder::Little => output.put(word.to_le_bytes().first_chunk::<N>().map_or(&[], |bytes| bytes)),
    }
}

#[inline]
pub fn own_leaf<T: EncodeLeaf>(value: &T, output: &mut impl Output, scope: Scope) -> Step {
    let start = output.position();
    let bytes = value.write(scope.order).map_err(|why| output.refuse(start, why))?;
    output.require(bytes.as_ref().len() == T::SIZE, start, "`EncodeLeaf::write` must give `SIZE` bytes")?;
    output.put(bytes.as_ref())
}

/// Makes a type whose bytes are `$bytes` a run.
#[doc(hidden)]
#[macro_export]
macro_rules! __encoded_run {
    ([$($generics:tt)*] $type:ty, [$($bounds:tt)*], |$this:ident| $bytes:expr) => {
        impl<$($generics)*> $crate::engine::encode::Run for $type $($bounds)* {
            #[inline(always)]
            fn bytes(&self, _: $crate::ByteOrder) -> impl $crate::engine::convert::AsRef<[$crate::engine::u8]> {
                let $this = self;
                $bytes
            }
        }

        impl<$($generics)*> $crate::engine::encode::Counted for $type $($bounds)* {
            #[inline(always)]
            fn count(&self) -> $crate::engine::usize {
                let $this = self;
                $bytes.len()
            }
        }

        impl<$($generics)* __C> $crate::engine::encode::Emit<__C> for $type $($bounds)* {
            #[inline]
            fn emit_before<__O, __L>(&self, output: &mut __O, scope: $crate::engine::Scope, _: &__C, (): &()) -> $crate::engine::encode::Step
            where
                __O: $crate::engine::encode::Output,
                __L: $crate::engine::FirstSet<$crate::engine::Bytes>,
            {
                let $this = self;
                $crate::engine::encode::run_before::<__L>(output, scope, $bytes)
            }

            #[inline]
            fn emit_counted<__O>(&self, output: &mut __O, _: $crate::engine::Scope, _: &__C, (): &()) -> $crate::engine::encode::Step
            where
                __O: $crate::engine::encode::Output,
            {
                let $this = self;
                $crate::engine::encode::Target::put(output, $bytes)
            }
        }
    };
}

#[allow(unused_macros, reason = "only the types of some features are runs")]
macro_rules! run {
    ([$($generics:tt)*] $type:ty, |$this:ident| $bytes:expr) => {
        __encoded_run!([$($generics)*] $type, [], |$this| $bytes);

        impl<$($generics)*> $crate::encode::traits::Outline for $type {
            const SOLVES_NOTHING: bool = true;

            #[inline]
            fn duplicate(&self) -> Option<Self> {
                Some(self.clone())
            }
        }
    };
}

impl Outline for str {}

__encoded_run!([] str, [], |text| text.as_bytes());
#[cfg(feature = "alloc")]
run!([] alloc::string::String, |text| text.as_bytes());
#[cfg(feature = "alloc")]
run!([] alloc::borrow::Cow<'_, str>, |text| text.as_bytes());
#[cfg(feature = "alloc")]
run!([] alloc::borrow::Cow<'_, [u8]>, |bytes| &**bytes);
#[cfg(feature = "bytes")]
run!([] bytes::Bytes, |bytes| &**bytes);
#[cfg(feature = "heapless")]
run!([const N: usize, L: heapless::LenType,] heapless::String<N, L>, |text| text.as_bytes());
