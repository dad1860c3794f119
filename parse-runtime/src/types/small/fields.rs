//! The field types that hold no other: numbers and stores.

use core::marker::PhantomData;
use core::net::{Ipv4Addr, Ipv6Addr};
use core::num::NonZero;

use crate::engine::{BitOrder, Bits, Bytes, Field, FirstSet, Memory, Store, bit_range, bits_in, word};
use crate::small::{
    Advance, Alone, Before, Cursor, Flow, Halt, Load, Mark, Needs, Scope, Steps, byte_before, needs_before,
};
use crate::{ByteOrder, ErrorKind, Leaf, Span, U24, Varint};

/// A step that loads one value, as a group of one.
#[inline(always)]
fn load_as_group<T: Load>(value: &mut T, input: &mut Cursor<'_>, scope: Scope) -> Flow {
    value.load_next(input, scope);
    input.end_loads()
}

/// Implements the traits for a type with no memory of its own.
macro_rules! steps {
    ([$($generics:tt)*] $type:ty, $needs:expr, |$this:pat_param, $input:pat_param, $scope:pat_param| $body:expr) => {
        impl<$($generics)*> Alone for $type {
            type Memory = ();
            const NEEDS: Needs = $needs;
        }

        impl<$($generics)* C> Steps<C, ()> for $type {
            #[inline(always)]
            fn steps<const WAITS: bool>(&mut self, (): &mut (), $input: &mut Cursor<'_>, _: &mut C, scope: Scope, (): &mut ()) -> Flow {
                let ($this, $scope) = (self, scope);
                $body
            }
        }
    };
}

/// Loads the next number, of `N` bytes, where it may lie past the end of its window.
#[inline(always)]
fn load_extended<T: Field<Bytes>, const N: usize>(value: &mut T, input: &mut Cursor<'_>, order: ByteOrder) {
    let mut bytes = [0; N];
    if input.next_extended(&mut bytes) {
        value.load(&bytes, order);
    }
}

macro_rules! numbers {
    (narrow: $($type:ty, $size:literal, |$number:ident| $value:expr;)*) => {$(
        #[allow(clippy::cast_possible_wrap, clippy::unnecessary_cast, reason = "the bits are what was read")]
        impl Load for $type {
            const SIZE: usize = $size;
            const ZERO: Self = { let $number = 0_u32; $value };
            const IS_NARROW: bool = true;

            #[inline]
            fn load_next(&mut self, input: &mut Cursor<'_>, scope: Scope) {
                if scope.is_extended() {
                    load_extended::<Self, $size>(self, input, scope.order);
                } else if let Some($number) = input.next_number($size, scope.order) {
                    *self = $value;
                }
            }

            #[inline(always)]
            fn load_alone(&mut self, input: &mut Cursor<'_>, scope: Scope) -> Flow {
                if scope.is_extended() {
                    return load_as_group(self, input, scope);
                }
                let (flow, $number) = input.number($size, scope.order);
                flow.map(|()| *self = $value)
            }
        }
        steps!([] $type, Needs::NOTHING, |this, input, scope| this.load_alone(input, scope));
    )*};
    (wide: $($type:ty, $size:literal, $zero:expr;)*) => {$(
        impl Load for $type {
            const SIZE: usize = $size;
            const ZERO: Self = $zero;

            #[inline]
            fn load_next(&mut self, input: &mut Cursor<'_>, scope: Scope) {
                if scope.is_extended() {
                    load_extended::<Self, $size>(self, input, scope.order);
                } else if let Some(bytes) = input.admit($size) {
                    Field::<Bytes>::load(self, bytes, scope.order);
                }
            }

            #[inline(always)]
            fn load_alone(&mut self, input: &mut Cursor<'_>, scope: Scope) -> Flow {
                load_as_group(self, input, scope)
            }
        }
        steps!([] $type, Needs::NOTHING, |this, input, scope| this.load_alone(input, scope));
    )*};
}

numbers! {
    narrow:
    u8, 1, |number| number as Self;
    i8, 1, |number| number as Self;
    u16, 2, |number| number as Self;
    i16, 2, |number| number as Self;
    U24, 3, |number| Self(number);
    u32, 4, |number| number;
    i32, 4, |number| number as Self;
    f32, 4, |number| Self::from_bits(number);
    Ipv4Addr, 4, |number| Self::from_bits(number);
}
numbers!(wide: u64, 8, 0; i64, 8, 0; f64, 8, 0.0; u128, 16, 0; i128, 16, 0; Ipv6Addr, 16, Self::UNSPECIFIED;);

impl<T: Load, const N: usize> Load for [T; N] {
    const SIZE: usize = T::SIZE.saturating_mul(N);
    const ZERO: Self = [T::ZERO; N];

    #[inline]
    fn load_next(&mut self, input: &mut Cursor<'_>, scope: Scope) {
        let start = input.loading;
        // A long array takes many runs, so each goes straight to where the last one stopped.
        let mut index = 0;
        if const { N > 16 && T::SIZE.is_power_of_two() } {
            index = (input.line.scratch.saturating_sub(start) >> T::SIZE.trailing_zeros()) as usize;
            input.loading = start.wrapping_add(index.min(N).wrapping_mul(T::SIZE) as u32);
        }
        while let Some(item) = self.get_mut(index).filter(|_| input.loading <= input.line.scratch) {
            item.load_next(input, scope);
            index = index.wrapping_add(1);
        }
        input.loading = start.wrapping_add(Self::SIZE as u32);
    }

    #[inline(always)]
    fn anchor(&mut self) {
        if let Some(first) = self.first_mut() {
            first.anchor();
        }
    }

    /// The line's `scratch` counts the elements.
    #[inline(always)]
    fn load_alone(&mut self, input: &mut Cursor<'_>, scope: Scope) -> Flow {
        if !T::IS_NARROW || scope.is_extended() {
            return load_as_group(self, input, scope);
        }
        let mut index = input.line.scratch as usize;
        while let Some(item) = self.get_mut(index) {
            if let Err(halt) = item.load_alone(input, scope) {
                input.line.scratch = index as u32;
                if halt == Halt::WAIT {
                    input.distance = input.distance.wrapping_add((N - 1 - index).wrapping_mul(T::SIZE) as u32);
                }
                return Err(halt);
            }
            index += 1;
        }
        input.line.scratch = 0;
        Ok(())
    }
}

/// Types that are read as a number and may refuse it.
macro_rules! checked {
    ($($type:ty, $raw:ty, |$number:ident| $value:expr;)*) => {$(
        steps!([] $type, Needs::NOTHING, |this, input, scope| {
            let mut $number: $raw = 0;
            $number.load_alone(input, scope)?;
            *this = $value.ok_or_else(|| input.refuse_last(ErrorKind::Conversion, size_of::<$raw>()))?;
            Ok(())
        });
    )*};
    ($($raw:ty)*) => { checked! { $(NonZero<$raw>, $raw, |number| Self::new(number);)* } };
}
checked!(bool, u8, |number| (number <= 1).then_some(number == 1););
checked!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

steps!([] Varint, Needs::REAL_BYTES, |this, input, _| loop {
    let byte = input.next_byte()?;
    let read = input.line.scratch;
    input.pass();
    if read >= 9 && byte > 1 {
        break Err(input.refuse_last(ErrorKind::Conversion, 1));
    }
    this.0 |= u64::from(byte & 0x7F).wrapping_shl(7 * read);
    input.line.scratch = if byte < 0x80 { 0 } else { read.wrapping_add(1) };
    if byte < 0x80 {
        break Ok(());
    }
});

steps!([T: ?Sized,] PhantomData<T>, Needs::NOTHING, |_, _, _| Ok(()));

/// A user's own `Leaf`.
#[inline(always)]
pub fn leaf<T: Leaf>(value: &mut T, input: &mut Cursor<'_>, order: ByteOrder) -> Flow {
    let bytes = input.admit(T::SIZE).unwrap_or_default();
    input.end_loads()?;
    *value = T::read(bytes, order).map_err(|_| input.refuse_last(ErrorKind::Conversion, T::SIZE))?;
    Ok(())
}

impl Cursor<'_> {
    /// The word of some bit fields.
    #[inline(always)]
    pub fn word<const N: usize>(&mut self, order: ByteOrder, scope: Scope) -> Flow<u128> {
        let word = if scope.is_extended() {
            let mut bytes = [0; N];
            self.next_extended(&mut bytes);
            word::<N>(&mut &bytes[..], order)
        } else if N <= 4 {
            let (flow, word) = self.number(N, order);
            return flow.map(|()| word.into());
        } else {
            self.admit(N).map_or(0, |mut bytes| word::<N>(&mut bytes, order))
        };
        self.end_loads().map(|()| word)
    }

    /// Reads the values of a field that starts `offset` bits into its group. The line's `scratch` counts them.
    #[inline(always)]
    pub fn packed<T: Bits>(&mut self, target: &mut T, (offset, width): (u32, u32), order: BitOrder) -> Flow {
        while self.line.scratch < T::COUNT {
            let index = self.line.scratch;
            let skipped = offset.wrapping_add(index.wrapping_mul(width)) % 8;
            let end = self.at.wrapping_add((skipped + width).div_ceil(8) as usize);
            let Some(bytes) = self.bounds.data.get(self.at..end) else {
                let values = if T::TOTAL { T::COUNT - index } else { 1 };
                return Err(self.lack((skipped + values.wrapping_mul(width)).div_ceil(8)));
            };
            if !target.set_bits(index, bits_in(bytes, skipped, width, order), width) {
                return Err(Halt::of(ErrorKind::NoVariant));
            }
            self.at = self.at.wrapping_add(((skipped + width) / 8) as usize);
            self.line.scratch = index + 1;
        }
        self.line.scratch = 0;
        Ok(())
    }

    /// `#[bytes]` of a constant size.
    #[inline(always)]
    pub fn sized_integer<T: Bits>(&mut self, target: &mut T, size: u32, order: ByteOrder) -> Flow {
        if size > T::WIDTH / 8 {
            return Err(Halt::of(ErrorKind::Length));
        }
        let raw = if (1..=4).contains(&size) {
            let (flow, number) = self.number(size as usize, order);
            flow.map(|()| number.into())?
        } else {
            let bytes = self.admit(size as usize).unwrap_or_default();
            self.end_loads()?;
            bits_in(bytes, 0, 8 * size, if order == ByteOrder::Big { BitOrder::Msb0 } else { BitOrder::Lsb0 })
        };
        if target.set_bits(0, raw, 8 * size) {
            Ok(())
        } else {
            Err(self.refuse_last(ErrorKind::NoVariant, size as usize))
        }
    }

    /// A range of the word that began at `start`.
    #[inline(always)]
    pub fn bits<T: Bits>(&mut self, target: &mut T, word: u128, (shift, width): (u32, u32), start: u32) -> Flow {
        let value = T::from_bits(bit_range(word, shift, width), width);
        *target = value.ok_or_else(|| self.refuse(ErrorKind::NoVariant, start))?;
        Ok(())
    }
}

/// Stores the bytes that `next` finds.
#[inline(always)]
fn fill<T: Store<'static, Bytes>>(
    target: &mut T,
    memory: &mut Memory,
    input: &mut Cursor<'_>,
    scope: Scope,
    mut next: impl FnMut(&mut Cursor<'_>) -> Flow<Option<u8>>,
) -> Flow {
    let mut run = || loop {
        let byte = next(input)?;
        input.store(target, memory, byte, (scope, false))?;
        if byte.is_none() {
            return Ok(());
        }
        input.pass();
    };
    let flow = run();
    input.leave_store::<T>(flow, memory, scope);
    flow
}

/// A store that no attribute gives an end.
#[inline(always)]
pub fn fill_before<T: Store<'static, Bytes>, Follow: FirstSet<Bytes>>(
    target: &mut T,
    memory: &mut Memory,
    input: &mut Cursor<'_>,
    scope: Scope,
) -> Flow {
    fill(target, memory, input, scope, |input| byte_before::<Follow>(input, scope))
}

/// One that has a count.
#[inline(always)]
pub fn fill_counted<T: Store<'static, Bytes>>(
    target: &mut T,
    memory: &mut Memory,
    input: &mut Cursor<'_>,
    scope: Scope,
    left: &mut Mark,
) -> Flow {
    fill(target, memory, input, scope, |input| input.counted_byte(left))
}

impl Cursor<'_> {
    /// The next of `left` bytes, which is counted and not consumed yet.
    #[inline]
    pub fn counted_byte(&mut self, left: &mut Mark) -> Flow<Option<u8>> {
        if left.get() == 0 {
            return Ok(None);
        }
        let byte = self.next_byte()?;
        left.count_down();
        Ok(Some(byte))
    }
}

/// Implements the traits for a store.
#[doc(hidden)]
#[macro_export]
macro_rules! __small_store {
    ([$($generics:tt)*] $type:ty) => {
        const _: () = {
            use $crate::engine::small::{Advance, Before, Cursor, Flow, Mark, Needs, Scope};
            use $crate::engine::{Bytes, FirstSet, Memory};

            impl<$($generics)* __L: FirstSet<Bytes>> Before<__L> for $type {
                type Memory = Memory;
                const NEEDS: Needs = $crate::engine::small::needs_before::<__L>();
            }

            impl<$($generics)* __L: FirstSet<Bytes>, __C> Advance<__L, __C, ()> for $type {
                #[inline]
                fn advance<const WAITS: bool>(&mut self, memory: &mut Memory, input: &mut Cursor<'_>, _: &mut __C, scope: Scope, (): &mut ()) -> Flow {
                    $crate::engine::small::fill_before::<Self, __L>(self, memory, input, scope)
                }

                #[inline]
                fn advance_counted<const WAITS: bool>(
                    &mut self,
                    memory: &mut Memory,
                    input: &mut Cursor<'_>,
                    _: &mut __C,
                    scope: Scope,
                    (): &mut (),
                    left: &mut Mark,
                ) -> Flow {
                    $crate::engine::small::fill_counted(self, memory, input, scope, left)
                }
            }
        };
    };
}
pub use crate::__small_store as store;

__small_store!([] Span);
#[cfg(feature = "heapless")]
__small_store!([const N: usize, L: heapless::LenType,] heapless::String<N, L>);

impl<Follow: FirstSet<Bytes>> Before<Follow> for () {
    type Memory = ();
    const NEEDS: Needs = needs_before::<Follow>().only_if(Follow::BOUNDED);
}

impl<Follow: FirstSet<Bytes>, C> Advance<Follow, C, ()> for () {
    /// It reads nothing unless an attribute gives it an end.
    #[inline(always)]
    fn advance<const WAITS: bool>(
        &mut self,
        (): &mut (),
        input: &mut Cursor<'_>,
        _: &mut C,
        scope: Scope,
        (): &mut (),
    ) -> Flow {
        match const { (Follow::BOUNDED, Follow::FACTS.reads) } {
            (false, _) => Ok(()),
            (true, false) => input.drain(scope),
            (true, true) => fill_before::<(), Follow>(self, &mut Memory::default(), input, scope),
        }
    }

    #[inline(always)]
    fn advance_counted<const WAITS: bool>(
        &mut self,
        (): &mut (),
        input: &mut Cursor<'_>,
        _: &mut C,
        scope: Scope,
        (): &mut (),
        left: &mut Mark,
    ) -> Flow {
        fill_counted(self, &mut Memory::default(), input, scope, left)
    }
}

/// Field types that a `Parser` cannot fill, or that only an attribute can.
macro_rules! unreadable {
    ($($type:ty),*) => {$(
        impl Alone for $type {
            type Memory = ();
            const NEEDS: Needs = Needs::RESUMABLE;
        }

        impl<C, A> Steps<C, A> for $type {}
    )*};
}
unreadable!(&[u8], &str, usize, isize);
