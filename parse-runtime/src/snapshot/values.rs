//! How the field types that come with the runtime are saved.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::net::{Ipv4Addr, Ipv6Addr};
use core::num::NonZero;

use super::{Layout, Portable, Reader, Saved, SnapshotError, Writer};
use crate::{ByteOrder, Discard, Span, U24, Varint};

/// Implements `Saved` by three expressions.
macro_rules! saved_as {
    (
        [$($generics:tt)*] $type:ty: |$layout:ident| $describe:expr,
        |$this:pat_param, $out:pat_param| $save:expr, |$from:pat_param| $load:expr $(; $($items:tt)*)?
    ) => {
        impl<$($generics)*> Saved for $type {
            fn describe($layout: &mut Layout) {
                $describe;
            }

            fn save(&self, $out: &mut Writer) -> Result<(), SnapshotError> {
                let $this = self;
                $save
            }

            fn load($from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
                $load
            }

            $($($items)*)?
        }
    };
}

/// Types that serde knows.
macro_rules! plain {
    ($($type:ident)*) => {$(
        saved_as!([] $type: |layout| layout.word(stringify!($type)), |this, out| out.plain(this), |from| from.plain());
    )*};
    (NonZero: $($type:ident)*) => {$(
        saved_as!([] NonZero<$type>: |layout| layout.word("NonZero").part::<$type>(), |this, out| out.plain(this), |from| from.plain());
    )*};
}
plain!(u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64 bool char String);
plain!(Ipv4Addr Ipv6Addr U24 Varint Span ByteOrder);
plain!(NonZero: u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

saved_as! {
    [] u8: |layout| layout.word("u8"), |this, out| out.plain(this), |from| from.plain();

    fn save_all(bytes: &[u8], out: &mut Writer) -> Result<(), SnapshotError> {
        out.run(bytes)
    }

    fn load_all(from: &mut Reader<'_>, push: impl FnMut(u8) -> bool) -> Result<(), SnapshotError> {
        from.plain::<&[u8]>()?.iter().copied().all(push).then_some(()).ok_or(SnapshotError::Damaged)
    }
}

saved_as!([T: ?Sized] PhantomData<T>: |layout| layout.word("PhantomData").named::<T>(), |_, _| Ok(()), |_| Ok(PhantomData));
saved_as!([T] Discard<T>: |layout| layout.word("Discard"), |_, _| Ok(()), |_| Ok(Self::default()));

saved_as! {
    [T: Saved] Option<T>: |layout| layout.word("Option").part::<T>(),
    |this, out| out.optional(this.as_ref()),
    |from| if from.plain()? { Ok(Some(loaded!(T::load(from)))) } else { Ok(None) };

    const PREFERS_SERDE: bool = T::PREFERS_SERDE;
}

// The error of a `#[catch]` is a type of the user's and no unit.
saved_as! {
    [T: Saved, E: Portable] Result<T, E>: |layout| layout.word("Result").part::<T>().named::<E>(),
    |this, out| {
        out.optional(this.as_ref().ok())?;
        this.as_ref().err().map_or(Ok(()), |error| out.foreign(error))
    },
    |from| Option::load(from)?.map_or_else(|| from.foreign().map(Err), |value| Ok(Ok(value)));

    const PREFERS_SERDE: bool = T::PREFERS_SERDE;
}

saved_as! {
    [T: Saved] Box<T>: |layout| layout.word("Box").part::<T>(),
    |this, out| out.descend(|out| T::save(this, out)),
    |from| from.descend(T::load).map(Box::new);

    const PREFERS_SERDE: bool = T::PREFERS_SERDE;
}

fn list<T: Saved>(from: &mut Reader<'_>) -> Result<Vec<T>, SnapshotError> {
    let mut items = Vec::new();
    T::load_all(from, |item| {
        items.push(item);
        true
    })?;
    Ok(items)
}

saved_as! {
    [T: Saved] Vec<T>: |layout| layout.word("Vec").part::<T>(),
    |this, out| out.descend(|out| T::save_all(this, out)),
    |from| from.descend(list);

    const PREFERS_SERDE: bool = T::PREFERS_SERDE;
}

saved_as! {
    [T: Saved, const N: usize] [T; N]: |layout| layout.word("array").number(N as u64).part::<T>(),
    |this, out| T::save_all(this, out),
    |from| list(from)?.try_into().map_err(|_| SnapshotError::Damaged);

    const PREFERS_SERDE: bool = T::PREFERS_SERDE;
}

/// Tells apart types that are saved alike.
fn held_as<'a>(layout: &'a mut Layout, holder: &str) -> &'a mut Layout {
    layout.since_2(|layout| _ = layout.word(holder))
}

saved_as!([] Cow<'_, str>: |layout| held_as(layout, "Cow").part::<String>(), |this, out| out.plain(this), |from| from.plain().map(Cow::Owned));
saved_as!([] Cow<'_, [u8]>: |layout| held_as(layout, "Cow").part::<Vec<u8>>(), |this, out| out.run(this), |from| list(from).map(Cow::Owned));

#[cfg(feature = "bytes")]
saved_as!([] bytes::Bytes: |layout| held_as(layout, "Bytes").part::<Vec<u8>>(), |this, out| out.run(this), |from| from.plain().map(Self::copy_from_slice));

#[cfg(feature = "heapless")]
saved_as! {
    [T: Saved, const N: usize, L: heapless::LenType] heapless::Vec<T, N, L>:
    |layout| layout.word("bounded").number(N as u64).part::<T>(),
    |this, out| T::save_all(this, out),
    |from| {
        let mut items = Self::new();
        T::load_all(from, |item| items.push(item).is_ok()).map(|()| items)
    };

    const PREFERS_SERDE: bool = T::PREFERS_SERDE;
}

#[cfg(feature = "heapless")]
saved_as! {
    [const N: usize, L: heapless::LenType] heapless::String<N, L>:
    |layout| layout.word("bounded").number(N as u64).part::<String>(),
    |this, out| out.plain(this.as_str()),
    |from| from.plain::<&str>()?.try_into().map_err(|_| SnapshotError::Damaged)
}

saved_as!([] (): |layout| layout.word("()"), |(), _| Ok(()), |_| Ok(()));

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[allow(non_snake_case, reason = "a member is named after its type")]
        const _: () = {
            saved_as! {
                [$first: Saved, $($rest: Saved),*] ($first, $($rest),*):
                |layout| layout.word("(").part::<$first>()$(.part::<$rest>())*.word(")"),
                |($first, $($rest),*), out| { $first.save(out)?; $($rest.save(out)?;)* Ok(()) },
                |from| Ok((loaded!($first::load(from)), $(loaded!($rest::load(from))),*));

                const PREFERS_SERDE: bool = $first::PREFERS_SERDE $(|| $rest::PREFERS_SERDE)*;
            }
        };
        tuples!($($rest)*);
    };
}
tuples!(T0 T1 T2 T3 T4 T5 T6 T7 T8 T9 T10 T11);
