//! The seams between a generated encoder and the user's types: solving lengths, and asking what a type offers.
//!
//! Several of these pick an implementation by autoref, as in the engine's `user`.

use core::marker::PhantomData;
use core::num::NonZero;

use super::text::Run;
use super::traits::{Counted, List, Outline};
use crate::engine::Wide;
use crate::{ByteOrder, U24, Varint};

/// The `x` for which a linear expression is `result`, given what it is for 0 and for 1.
#[inline(always)]
pub fn solve(result: Option<usize>, at_zero: Wide, at_one: Wide) -> Option<i128> {
    let slope = at_one.minus(at_zero).0?;
    let rise = (result? as i128).checked_sub(at_zero.0?)?;
    if slope == 1 {
        return Some(rise);
    }
    // A division of 128 bits is a large call on a small core.
    let dividend = usize::try_from(rise.unsigned_abs()).ok()?;
    let divisor = usize::try_from(slope.unsigned_abs()).ok()?;
    let quotient = dividend.checked_div(divisor).filter(|quotient| quotient.wrapping_mul(divisor) == dividend)? as i128;
    Some(if (rise < 0) == (slope < 0) { quotient } else { quotient.wrapping_neg() })
}

/// An integer type.
pub trait FromNumber: Sized {
    fn from_number(number: i128) -> Option<Self>;
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl FromNumber for $type {
            #[inline(always)]
            #[allow(clippy::useless_conversion, reason = "one form for all widths")]
            fn from_number(number: i128) -> Option<Self> {
                number.try_into().ok()
            }
        }

        impl FromNumber for NonZero<$type> {
            #[inline(always)]
            fn from_number(number: i128) -> Option<Self> {
                Self::new(FromNumber::from_number(number)?)
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl FromNumber for U24 {
    #[inline(always)]
    fn from_number(number: i128) -> Option<Self> {
        u32::from_number(number).filter(|number| number >> 24 == 0).map(Self)
    }
}

impl FromNumber for Varint {
    #[inline(always)]
    fn from_number(number: i128) -> Option<Self> {
        u64::from_number(number).map(Self)
    }
}

/// A type to be looked at by autoref.
pub struct Like<T>(PhantomData<T>);

impl<T> Like<T> {
    pub const NEW: Self = Self(PhantomData);

    #[inline(always)]
    pub fn of(_: &T) -> Self {
        Self::NEW
    }
}

/// A value to be looked at by autoref.
pub struct Ask<'a, T: ?Sized>(pub &'a T);

/// Declares a trait for each answer to one question. The first has the most `&`, and so is tried first.
macro_rules! by_autoref {
    ($($name:ident [$($generics:tt)*] $type:ty { fn $method:ident($($parameters:tt)*) -> $result:ty $body:block })*) => {$(
        pub trait $name<'a, T: 'a> {
            fn $method($($parameters)*) -> $result;
        }

        impl<'a, T: 'a + $($generics)*> $name<'a, T> for $type {
            #[inline(always)]
            fn $method($($parameters)*) -> $result $body
        }
    )*};
}

by_autoref! {
    NumberInteger [FromNumber] &&Like<T> { fn number(&self, number: i128) -> Option<T> { T::from_number(number) } }
    NumberConverted [TryFrom<u64>] &Like<T> {
        fn number(&self, number: i128) -> Option<T> { T::try_from(u64::from_number(number)?).ok() }
    }
    NumberNone [] Like<T> { fn number(&self, _number: i128) -> Option<T> { None } }

    CopyClone [Clone] &&Ask<'a, T> { fn copy(&self) -> Option<T> { Some(self.0.clone()) } }
    CopyOutline [Outline] &Ask<'a, T> { fn copy(&self) -> Option<T> { self.0.duplicate() } }
    CopyNone [] Ask<'a, T> { fn copy(&self) -> Option<T> { None } }

    SimpleOutline [Outline] &Like<T> { fn solves_nothing(&self) -> bool { T::SOLVES_NOTHING } }
    SimpleUnknown [] Like<T> { fn solves_nothing(&self) -> bool { false } }

    // A NaN equals nothing, and so tells nothing.
    DiffersEq [PartialEq] &Ask<'a, T> {
        fn differs(&self, other: &T) -> Option<bool> { self.0.eq(self.0).then(|| self.0 != other) }
    }
    DiffersUnknown [] Ask<'a, T> { fn differs(&self, _other: &T) -> Option<bool> { None } }
}

/// A length that is read first, as an integer type or any other with `TryFrom<u64>`.
pub trait PrefixInteger<T> {
    fn prefix(&self, length: usize) -> Option<T>;
}

impl<T: FromNumber> PrefixInteger<T> for &Like<T> {
    #[inline(always)]
    fn prefix(&self, length: usize) -> Option<T> {
        T::from_number(length as i128)
    }
}

pub trait PrefixConverted<T> {
    #[inline(always)]
    fn prefix(&self, length: usize) -> Option<T>
    where
        T: TryFrom<u64>,
        u64: TryFrom<T>,
    {
        let make = || T::try_from(length as u64).ok();
        // A conversion may round or wrap.
        let read: u64 = make()?.try_into().ok()?;
        make().filter(|_| read == length as u64)
    }
}

impl<T> PrefixConverted<T> for Like<T> {}

/// Whether an `Option` is `Some`; `None` for any other type.
pub trait PresenceOption {
    fn presence(&self) -> Option<bool>;
}

impl<T> PresenceOption for &Ask<'_, Option<T>> {
    #[inline(always)]
    fn presence(&self) -> Option<bool> {
        Some(self.0.is_some())
    }
}

pub trait PresenceOther {
    #[inline(always)]
    fn presence(&self) -> Option<bool> {
        None
    }
}

impl<T: ?Sized> PresenceOther for Ask<'_, T> {}

/// The bytes of a run; `None` for any other type.
pub trait RunBytes {
    fn run(&self, order: ByteOrder) -> Option<impl AsRef<[u8]>>;
}

impl<T: Run + ?Sized> RunBytes for &Ask<'_, T> {
    #[inline(always)]
    fn run(&self, order: ByteOrder) -> Option<impl AsRef<[u8]>> {
        Some(self.0.bytes(order))
    }
}

pub trait RunNone {
    #[inline(always)]
    fn run(&self, _order: ByteOrder) -> Option<[u8; 0]> {
        None
    }
}

impl<T: ?Sized> RunNone for Ask<'_, T> {}

/// How many elements or bytes a value has; 0 for a type with none.
pub trait BulkCounted {
    fn bulk(&self) -> usize;
}

impl<T: Counted + ?Sized> BulkCounted for &Ask<'_, T> {
    #[inline(always)]
    fn bulk(&self) -> usize {
        self.0.count()
    }
}

pub trait BulkNone {
    #[inline(always)]
    fn bulk(&self) -> usize {
        0
    }
}

impl<T: ?Sized> BulkNone for Ask<'_, T> {}

/// The elements of a list. Any other value is its own one element.
pub trait ElementsList<'a, T: List + ?Sized + 'a> {
    fn elements(&self) -> (usize, impl Iterator<Item = T::Item<'a>>);
}

impl<'a, T: List + ?Sized> ElementsList<'a, T> for &Ask<'a, T> {
    #[inline(always)]
    fn elements(&self) -> (usize, impl Iterator<Item = T::Item<'a>>) {
        (self.0.count(), self.0.items())
    }
}

pub trait ElementsOne<'a, T: ?Sized> {
    fn elements(&self) -> (usize, core::iter::Once<&'a T>);
}

impl<'a, T: ?Sized> ElementsOne<'a, T> for Ask<'a, T> {
    #[inline(always)]
    fn elements(&self) -> (usize, core::iter::Once<&'a T>) {
        (1, core::iter::once(self.0))
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` needs `PartialEq` to be encoded under `#[when]`",
    label = "where the condition is false, this must equal what the parser gives it",
    note = "derive `PartialEq` for it, or make the field an `Option`"
)]
pub trait Comparable {
    fn equals(&self, other: &Self) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T: PartialEq> Comparable for T {
    #[inline(always)]
    fn equals(&self, other: &T) -> bool {
        self == other
    }
}

/// A type whose blank can be told without comparing its contents.
pub trait Vacant {
    fn is_vacant(&self) -> bool;
}

impl<T> Vacant for Option<T> {
    #[inline(always)]
    fn is_vacant(&self) -> bool {
        self.is_none()
    }
}

#[cfg(feature = "alloc")]
impl<T> Vacant for alloc::vec::Vec<T> {
    #[inline(always)]
    fn is_vacant(&self) -> bool {
        self.is_empty()
    }
}

#[cfg(feature = "heapless")]
impl<T, const N: usize, L: heapless::LenType> Vacant for heapless::Vec<T, N, L> {
    #[inline(always)]
    fn is_vacant(&self) -> bool {
        self.is_empty()
    }
}

pub trait BlankVacant<T> {
    fn is_blank(&self, blank: impl FnOnce() -> T) -> bool;
}

impl<T: Vacant> BlankVacant<T> for &Ask<'_, T> {
    #[inline(always)]
    fn is_blank(&self, _: impl FnOnce() -> T) -> bool {
        self.0.is_vacant()
    }
}

pub trait BlankCompared<T> {
    fn is_blank(&self, blank: impl FnOnce() -> T) -> bool
    where
        T: Comparable;
}

impl<T> BlankCompared<T> for Ask<'_, T> {
    #[inline(always)]
    fn is_blank(&self, blank: impl FnOnce() -> T) -> bool
    where
        T: Comparable,
    {
        self.0.equals(&blank())
    }
}

/// A tag that a string pattern stands for.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be made from this pattern",
    note = "give the tag with `#[encode(case = …)]` on the variant"
)]
pub trait FromText<T: ?Sized>: Sized {
    fn from_text(text: &'static T) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized + 'static, Tag: TryFrom<&'static T>> FromText<T> for Tag {
    #[inline(always)]
    fn from_text(text: &'static T) -> Option<Self> {
        Self::try_from(text).ok()
    }
}

/// The same for a selector, which is stored and checked if it cannot be made.
pub trait TextConverted<T, Tag> {
    fn text(&self, text: T) -> Option<Tag>;
}

impl<T, Tag: TryFrom<T>> TextConverted<T, Tag> for &Like<(T, Tag)> {
    #[inline(always)]
    fn text(&self, text: T) -> Option<Tag> {
        Tag::try_from(text).ok()
    }
}

pub trait TextNone<T, Tag> {
    #[inline(always)]
    fn text(&self, _text: T) -> Option<Tag> {
        None
    }
}

impl<T, Tag> TextNone<T, Tag> for Like<(T, Tag)> {}

/// The argument of a conversion with `from =`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be made from a `{T}`, so the conversion has no inverse",
    note = "implement `From<{T}>` or `TryFrom<{T}>` for `{Self}` and `Clone` for `{T}`, or add `#[encode(with = |value| …)]`"
)]
pub trait Unconvert<T>: Sized {
    fn unconvert(value: &T) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: Clone, Raw: TryFrom<T>> Unconvert<T> for Raw {
    #[inline(always)]
    fn unconvert(value: &T) -> Option<Self> {
        Self::try_from(value.clone()).ok()
    }
}

/// A field of which a part is solved.
#[diagnostic::on_unimplemented(
    message = "`{Self}` needs `Clone`, since a part of it is solved",
    note = "derive `Clone` for it, or add `#[encode(stored)]` to the field that holds it"
)]
pub trait Part {
    #[must_use]
    fn copy_of(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Part for T {
    #[inline(always)]
    fn copy_of(&self) -> T {
        self.clone()
    }
}

/// The traits that autoref picks from, without their names.
pub mod prelude {
    pub use super::{
        BlankCompared as _, BlankVacant as _, BulkCounted as _, BulkNone as _, CopyClone as _, CopyNone as _,
        CopyOutline as _, DiffersEq as _, DiffersUnknown as _, ElementsList as _, ElementsOne as _,
        NumberConverted as _, NumberInteger as _, NumberNone as _, PrefixConverted as _, PrefixInteger as _,
        PresenceOption as _, PresenceOther as _, RunBytes as _, RunNone as _, SimpleOutline as _, SimpleUnknown as _,
        TextConverted as _, TextNone as _,
    };
    pub use crate::encode::output::Output as _;
    pub use crate::encode::settled::SettledField as _;
    pub use crate::encode::stream::Target as _;
}
