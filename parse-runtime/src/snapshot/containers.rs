//! How the standard containers and pointers beside `Vec` and `Box` are saved.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::ffi::CString;
use alloc::rc::Rc;
use alloc::string::String;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::vec::Vec;
#[cfg(feature = "std")]
use core::hash::{BuildHasher, Hash};
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use super::saved::{Codec, ThroughSaved};
use super::{Layout, Portable, Reader, Saved, SnapshotError, Writer};
use crate::Collection;
use crate::engine::NoDraft;
use crate::engine::user::Type;

impl<T: Saved + Portable> Type<T> {
    /// For a computed value, whose call has one `&` more than that of a parsed one.
    #[must_use]
    pub fn codec(self: &&&&Self) -> Codec<T> {
        if T::PREFERS_SERDE { Codec::SERDE } else { ThroughSaved::codec(*self) }
    }
}

impl Saved for NoDraft {
    fn describe(_: &mut Layout) {}

    fn save(&self, _: &mut Writer) -> Result<(), SnapshotError> {
        Ok(())
    }

    fn load(_: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        Ok(Self)
    }
}

/// Implements `Saved` for a type that is described by a word and another type.
macro_rules! holder {
    ([$($generics:tt)*] $type:ty as $word:expr, $held:ty: |$this:ident, $out:ident| $save:expr, |$from:ident| $load:expr) => {
        impl<$($generics)*> Saved for $type {
            const PREFERS_SERDE: bool = true;

            fn describe(layout: &mut Layout) {
                layout.word($word).part::<$held>();
            }

            fn save(&self, $out: &mut Writer) -> Result<(), SnapshotError> {
                let $this = self;
                $save
            }

            fn load($from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
                $load
            }
        }
    };
}

/// As in `Saved::save_all`, a byte announces each item.
fn save_each<I: IntoIterator>(
    items: I,
    out: &mut Writer,
    save: impl Fn(I::Item, &mut Writer) -> Result<(), SnapshotError>,
) -> Result<(), SnapshotError> {
    out.descend(|out| {
        for item in items {
            out.plain(&true)?;
            save(item, out)?;
        }
        out.plain(&false)
    })
}

fn save_pair((key, value): (&impl Saved, &impl Saved), out: &mut Writer) -> Result<(), SnapshotError> {
    key.save(out)?;
    value.save(out)
}

fn load_each<T: Collection<Item: Saved>>(from: &mut Reader<'_>) -> Result<T, SnapshotError> {
    from.descend(|from| {
        let mut items = T::default();
        while from.plain()? {
            items.push(Saved::load(from)?);
        }
        Ok(items)
    })
}

holder!([T: Saved] VecDeque<T> as "VecDeque", T: |items, out| save_each(items, out, T::save), |from| load_each(from));
holder! {
    [T: Saved + Ord] BTreeSet<T> as "BTreeSet", T:
    |items, out| save_each(items, out, T::save), |from| load_each(from)
}
holder! {
    [K: Saved + Ord, V: Saved] BTreeMap<K, V> as "BTreeMap", (K, V):
    |pairs, out| save_each(pairs, out, save_pair), |from| load_each(from)
}
#[cfg(feature = "std")]
holder! {
    [T: Saved + Eq + Hash, H: BuildHasher + Default] HashSet<T, H> as "HashSet", T:
    |items, out| save_each(items, out, T::save), |from| load_each(from)
}
#[cfg(feature = "std")]
holder! {
    [K: Saved + Eq + Hash, V: Saved, H: BuildHasher + Default] HashMap<K, V, H> as "HashMap", (K, V):
    |pairs, out| save_each(pairs, out, save_pair), |from| load_each(from)
}

holder! {
    [] CString as "CString", Vec<u8>:
    |text, out| out.run(text.to_bytes()),
    |from| Self::new(from.plain::<&[u8]>()?).map_err(|_| SnapshotError::Damaged)
}

macro_rules! behind {
    ($pointer:ident) => {
        holder! {
            [T: Saved] $pointer<[T]> as concat!(stringify!($pointer), " slice"), T:
            |items, out| out.descend(|out| T::save_all(items, out)), |from| Vec::load(from).map(Self::from)
        }
        holder! {
            [] $pointer<str> as concat!(stringify!($pointer), " str"), String:
            |text, out| out.plain(&**text), |from| from.plain::<&str>().map(Self::from)
        }
    };
    (counted $pointer:ident) => {
        behind!($pointer);
        holder! {
            [T: Saved] $pointer<T> as stringify!($pointer), T:
            |value, out| out.descend(|out| T::save(value, out)), |from| from.descend(T::load).map(Self::new)
        }
    };
}

behind!(Box);
behind!(counted Rc);
#[cfg(target_has_atomic = "ptr")]
behind!(counted Arc);
