//! How the engine's generic state is saved. A plain struct has a `saved!` line where it is declared.

#![allow(clippy::cast_possible_truncation, reason = "a distance within a view fits both `usize` and `Pos`")]

use alloc::vec::Vec;

use crate::SnapshotError;
use crate::config::{Kept, Omitted};
use crate::engine::{
    Alphabet, AnyState, Housed, Kind, Len, LongestVariant, MaybeAnyState, Nested, Never, Packed, Pos, Slot, SlotOf,
};
use crate::feed::{Carry, Stream};
use crate::limits::Quota;
use crate::snapshot::{Layout, Portable, Reader, Resumable, Saved, Writer};

impl Saved for Never {
    const HAS_VALUES: bool = false;

    fn describe(_: &mut Layout) {}

    fn save(&self, _: &mut Writer) -> Result<(), SnapshotError> {
        match *self {}
    }

    fn load(_: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        Err(SnapshotError::Damaged)
    }
}

macro_rules! at {
    ($name:ident: $($step:ident $index:literal)*) => {
        impl<$($step: Saved),*> Saved for crate::engine::$name<$($step),*> {
            fn describe(layout: &mut Layout) {
                layout.word("At")$(.part::<$step>())*;
                // A layout lists 16 steps, however many the enum has.
                for _ in [$($index),*].len()..16 {
                    layout.part::<Never>();
                }
                layout.word("end");
            }

            fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
                match self {
                    $(Self::$step(memory) => out.tagged($index, memory),)*
                }
            }

            fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
                // One call, so that a debug build's frame does not hold a temporary for each step.
                let load: fn(&mut Reader<'_>) -> Result<Self, SnapshotError> = match loaded!(from.variant()) {
                    $($index if const { $step::HAS_VALUES } => |from| Ok(Self::$step(loaded!($step::load(from)))),)*
                    _ => return Err(SnapshotError::Damaged),
                };
                load(from)
            }
        }
    };
}
at!(At2: S0 0 S1 1);
at!(At3: S0 0 S1 1 S2 2);
at!(At4: S0 0 S1 1 S2 2 S3 3);
at!(At6: S0 0 S1 1 S2 2 S3 3 S4 4 S5 5);
at!(At8: S0 0 S1 1 S2 2 S3 3 S4 4 S5 5 S6 6 S7 7);
at!(At12: S0 0 S1 1 S2 2 S3 3 S4 4 S5 5 S6 6 S7 7 S8 8 S9 9 S10 10 S11 11);
at!(At16: S0 0 S1 1 S2 2 S3 3 S4 4 S5 5 S6 6 S7 7 S8 8 S9 9 S10 10 S11 11 S12 12 S13 13 S14 14 S15 15);

impl<T: Saved + Copy> Saved for Packed<T> {
    fn describe(layout: &mut Layout) {
        T::describe(layout);
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        self.0.save(out)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        T::load(from).map(Self)
    }
}

impl<U: Alphabet, T: Resumable<U>> Saved for Nested<U, T> {
    fn describe(layout: &mut Layout) {
        layout.part::<T>().part::<T::State>();
        if const { <T::Kind as Kind>::EXPLORES } {
            layout.part::<AnyState<T>>();
        }
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        self.state.save(out)?;
        if const { <T::Kind as Kind>::EXPLORES }
            && let Some(any) = self.any.peek()
        {
            any.save(out)?;
        }
        Ok(())
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        let mut nested = Self { state: loaded!(Saved::load(from)), ..Self::default() };
        // The machine can go on from any state, so whether it has begun need not be saved.
        if let Some(begun) = <T::Kind as Kind>::if_direct_mut(&mut nested.begun) {
            *begun = true;
        }
        if const { <T::Kind as Kind>::EXPLORES }
            && let Some(any) = nested.any.get()
        {
            *any = loaded!(Saved::load(from));
        }
        Ok(nested)
    }
}

/// Where a state lies is no part of a snapshot.
impl<K: Kind, S: Saved + Default> Saved for Housed<K, S> {
    fn describe(layout: &mut Layout) {
        S::describe(layout);
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        match K::peek_state(&self.0) {
            Some(state) => state.save(out),
            None => S::default().save(out),
        }
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        let mut housed = Self::default();
        *K::state(&mut housed.0) = loaded!(S::load(from));
        Ok(housed)
    }
}

impl<K: Kind, X: Saved> Saved for SlotOf<K, X> {
    fn describe(layout: &mut Layout) {
        layout.part::<Option<X>>();
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        out.descend(|out| out.optional(self.peek()))
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        let mut slot = Self::default();
        if let parked @ Some(_) = from.descend(Saved::load)? {
            *slot.place() = parked;
        }
        Ok(slot)
    }
}

impl<T: Saved, State: Saved> Saved for LongestVariant<T, State> {
    fn describe(layout: &mut Layout) {
        layout.word("Lane").part::<(T, State, Pos)>();
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        match self {
            Self::Waiting => out.variant(0),
            Self::Running(value, state, position) => {
                out.variant(1)?;
                value.save(out)?;
                state.save(out)?;
                position.save(out)
            }
            Self::Over => out.variant(2),
        }
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        match from.variant()? {
            0 => Ok(Self::Waiting),
            1 => Ok(Self::Running(T::load(from)?, State::load(from)?, Pos::load(from)?)),
            2 => Ok(Self::Over),
            _ => Err(SnapshotError::Damaged),
        }
    }
}

/// The inline size of the carry is no part of the layout, so a parser with another one can go on.
impl<S: Clone + Portable, const N: usize> Saved for Stream<S, N> {
    fn describe(layout: &mut Layout) {
        layout.word("Stream").part::<(Pos, Len, bool)>();
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        let Self { carry, fed, behind, stalled } = self;
        (*fed, *behind, *stalled).save(out)?;
        out.foreign(&carry.as_slice().to_vec())
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        let ((fed, behind, stalled), carried): ((Pos, Len, bool), Vec<S>) = (Saved::load(from)?, from.foreign()?);
        let len = carried.len();
        if len > Carry::<S, N>::CAPACITY || len as Pos > fed || behind as usize > len {
            return Err(SnapshotError::Damaged);
        }
        let mut carry = Carry::new();
        carry.extend(&carried);
        Ok(Self { carry, fed, behind, stalled })
    }
}

impl Saved for Quota {
    fn describe(layout: &mut Layout) {
        layout.part::<u64>();
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        self.get().save(out)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        u64::load(from).map(Self::new)
    }
}

impl<T: Saved> Saved for Kept<T> {
    fn describe(layout: &mut Layout) {
        T::describe(layout);
    }

    fn save(&self, out: &mut Writer) -> Result<(), SnapshotError> {
        self.0.save(out)
    }

    fn load(from: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        T::load(from).map(Self)
    }
}

impl<T: Default> Saved for Omitted<T> {
    fn describe(_: &mut Layout) {}

    fn save(&self, _: &mut Writer) -> Result<(), SnapshotError> {
        Ok(())
    }

    fn load(_: &mut Reader<'_>) -> Result<Self, SnapshotError> {
        Ok(Self::default())
    }
}
