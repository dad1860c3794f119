//! How the constants and types that a unit's attributes name go into its fingerprint.
//!
//! Nothing is asked of them, so each is described as far as its type allows. The choice is by autoref, as in
//! `engine::user`.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::{Layout, Saved, Writer};
use crate::Limits;
use crate::engine::user::{Probe, Type};

/// Data that cannot change. Serde's traits would not do: a `static` counter has those too.
pub trait Immutable {
    fn describe(&self, layout: &mut Layout);
}

macro_rules! immutable {
    ($([$($generics:tt)*] $type:ty => |$this:ident, $layout:ident| $describe:expr;)*) => {$(
        impl<$($generics)*> Immutable for $type {
            fn describe(&self, $layout: &mut Layout) {
                let $this = self;
                $describe;
            }
        }
    )*};
    // `usize` has another size on another target.
    ($($number:ty)*) => {
        immutable!($([] $number => |this, layout| layout.bytes(&(*this as u128).to_le_bytes());)*);
    };
}

#[allow(clippy::cast_sign_loss, clippy::cast_lossless, reason = "the bits are what is described")]
const _: () = {
    immutable!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize bool char);
};

immutable! {
    [] str => |this, layout| layout.word(this);
    [T: Immutable + ?Sized] &T => |this, layout| T::describe(this, layout);
    [T: Immutable] [T] => |this, layout| {
        layout.number(this.len() as u64);
        for item in this {
            item.describe(layout);
        }
    };
    [T: Immutable, const N: usize] [T; N] => |this, layout| this[..].describe(layout);
    [T: Immutable] Option<T> => |this, layout| this.as_slice().describe(layout);
    [T: Immutable] Range<T> => |this, layout| [&this.start, &this.end].describe(layout.word(".."));
    [T: Immutable] RangeInclusive<T> => |this, layout| [this.start(), this.end()].describe(layout.word("..="));
    [A: Immutable, B: Immutable] (A, B) => |this, layout| {
        this.0.describe(layout);
        this.1.describe(layout);
    };
}

pub trait ImmutableConstant {
    fn describe_constant(&self, layout: &mut Layout);
}

impl<T: Immutable> ImmutableConstant for &&Probe<'_, T> {
    fn describe_constant(&self, layout: &mut Layout) {
        self.0.describe(layout);
    }
}

pub trait SavedConstant {
    fn describe_constant(&self, layout: &mut Layout);
}

impl<T: Saved> SavedConstant for &Probe<'_, T> {
    fn describe_constant(&self, layout: &mut Layout) {
        let mut out = Writer::new(Vec::new(), &Limits::new());
        // What was written before a failure is the same each time.
        _ = self.0.save(&mut out);
        layout.bytes(&out.bytes);
    }
}

pub trait OtherConstant {
    fn describe_constant(&self, _: &mut Layout) {}
}

impl<T> OtherConstant for Probe<'_, T> {}

pub trait SavedType {
    fn describe_type(&self, layout: &mut Layout);
}

impl<T: Saved> SavedType for &Type<T> {
    fn describe_type(&self, layout: &mut Layout) {
        layout.part::<T>();
    }
}

pub trait OtherType {
    fn describe_type(&self, _: &mut Layout) {}
}

impl<T> OtherType for Type<T> {}
