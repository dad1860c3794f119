//! The trait of all that a snapshot holds, and how generated code picks between it and serde.

use super::{Layout, Portable, Reader, SnapshotError, Writer};
use crate::engine::user::Type;
use crate::engine::{Alphabet, Field, Shape};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be saved in a snapshot",
    label = "a snapshot would have to hold this",
    note = "a unit needs `#[unit(snapshot)]`; the type of a computed field or a parameter needs that, or `serde::Serialize` and `serde::Deserialize`",
    note = "a symbol type of your own needs `snapshot_symbol!`; references, filters and sinks cannot be saved"
)]
pub trait Saved: Sized {
    /// A computed value of this type goes through serde if it can, which is how stored snapshots hold it.
    const PREFERS_SERDE: bool = false;

    /// False for the unused steps of a sequence, for which no code is then compiled.
    const HAS_VALUES: bool = true;

    fn describe(layout: &mut Layout);
    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError>;
    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError>;

    /// A list has no count that could be believed: each item costs at least the byte that announces it.
    fn save_all(items: &[Self], out: &mut Writer) -> Result<(), SnapshotError> {
        let mut rest = items;
        while let [item, others @ ..] = rest {
            out.optional(Some(item))?;
            rest = others;
        }
        out.optional(None::<&Self>)
    }

    /// `push` returns false if there is no room.
    fn load_all(from: &mut Reader<'_>, mut push: impl FnMut(Self) -> bool) -> Result<(), SnapshotError> {
        while from.plain()? {
            if !push(Self::load(from)?) {
                return Err(SnapshotError::Damaged);
            }
        }
        Ok(())
    }
}

/// A field type whose value and state can both be saved.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be saved in a snapshot",
    label = "a snapshot would have to hold this",
    note = "put `#[unit(snapshot)]` on each unit in it; references, filters and sinks cannot be saved"
)]
pub trait Resumable<U: Alphabet>: Field<U, State: Saved, Shape: Shape<U, Self, Draft: Saved>> + Saved {}

#[diagnostic::do_not_recommend]
impl<U: Alphabet, T: Field<U, State: Saved, Shape: Shape<U, T, Draft: Saved>> + Saved> Resumable<U> for T {}

/// How one type of the user's is saved.
pub struct Codec<T> {
    pub describe: fn(&mut Layout),
    pub save: fn(&T, &mut Writer) -> Result<(), SnapshotError>,
    pub load: fn(&mut Reader<'_>) -> Result<T, SnapshotError>,
}

impl<T: Saved> Codec<T> {
    const SAVED: Self = Self { describe: T::describe, save: T::save, load: T::load };
}

impl<T: Portable> Codec<T> {
    pub const SERDE: Self = Self {
        describe: |layout| _ = layout.word("serde").named::<T>(),
        save: |value, out| out.foreign(value),
        load: |from| from.foreign(),
    };
}

/// The codec of a part of a state, whose type is inferred from the way to it.
pub fn steps<S, T: Saved>(_part: fn(&S) -> &T) -> Codec<T> {
    Codec::SAVED
}

/// Lets the symbol type of a `#[unit(symbol = …)]` be saved in a snapshot, through its serde implementation.
///
/// ```
/// #[derive(Clone, serde::Serialize, serde::Deserialize)]
/// enum Token { Plus, Number(i32) }
///
/// parse_runtime::snapshot_symbol!(Token);
/// ```
#[macro_export]
macro_rules! snapshot_symbol {
    ($symbol:ty) => {
        impl $crate::engine::snapshot::Saved for $symbol {
            fn describe(layout: &mut $crate::engine::snapshot::Layout) {
                ($crate::engine::snapshot::Codec::<Self>::SERDE.describe)(layout);
            }

            fn save(
                &self,
                out: &mut $crate::engine::snapshot::Writer,
            ) -> $crate::engine::Result<(), $crate::SnapshotError> {
                ($crate::engine::snapshot::Codec::SERDE.save)(self, out)
            }

            fn load(
                from: &mut $crate::engine::snapshot::Reader<'_>,
            ) -> $crate::engine::Result<Self, $crate::SnapshotError> {
                ($crate::engine::snapshot::Codec::SERDE.load)(from)
            }
        }
    };
}

// By autoref, as in `engine::user`: `(&&&Type::<T>::NEW).codec()`.

pub trait ThroughSaved<T> {
    fn codec(&self) -> Codec<T>;
}

impl<T: Saved> ThroughSaved<T> for &&Type<T> {
    fn codec(&self) -> Codec<T> {
        Codec::SAVED
    }
}

pub trait ThroughSerde<T> {
    fn codec(&self) -> Codec<T>;
}

impl<T: Portable> ThroughSerde<T> for &Type<T> {
    fn codec(&self) -> Codec<T> {
        Codec::SERDE
    }
}

/// Reached only by a type that has neither, to give it the message of `Saved`.
pub trait ThroughNothing<T> {
    fn codec(&self) -> Codec<T>
    where
        T: Saved,
    {
        Codec::SAVED
    }
}

impl<T> ThroughNothing<T> for Type<T> {}
