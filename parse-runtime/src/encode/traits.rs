//! What a type must be to stand in a grammar that is encoded.

use super::bits::BitStream;
use super::output::Output;
use super::pass::Step;
use super::settled::{Parts, Settled};
use crate::ByteOrder;
use crate::engine::{Bytes, FirstSet, Last, Scope};

/// The half of an encoder that does not depend on how it is called.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be encoded",
    note = "put `#[derive(Encode)]` on it; if it drops what it reads, add `#[encode(value = …)]` or `#[encode(skip)]` to the field"
)]
pub trait Outline {
    /// So many bytes are sure to be written.
    const LEAST: usize = 0;
    /// It is known to hold no field that is solved, and so to parse back as it is.
    const SOLVES_NOTHING: bool = false;

    /// A copy, for an expression that needs a unit with its solved fields. It spares the unit a bound of `Clone`.
    #[inline]
    fn duplicate(&self) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// The items as bytes, if that is what they are.
    #[inline(always)]
    fn as_bytes(_items: &[Self]) -> Option<&[u8]>
    where
        Self: Sized,
    {
        None
    }
}

/// An implementation provides one of the first two methods. `C` is the context and `A` the arguments.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be encoded here",
    note = "put `#[derive(Encode)]` on it; if it drops what it reads, add `#[encode(value = …)]` or `#[encode(skip)]` to the field",
    note = "a unit with parameters, a selector or a context that is not `Default` is encoded through `Options`"
)]
pub trait Emit<C, A = ()>: Outline {
    #[cfg_attr(any(fast, lean), inline(always))]
    fn emit<O: Output>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
        self.emit_before::<O, Last>(output, scope, context, args)
    }

    /// The same for a type whose end depends on what follows it.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn emit_before<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        scope: Scope,
        context: &C,
        args: &A,
    ) -> Step {
        self.emit(output, scope, context, args)
    }

    /// The same for a list or run that a count ends.
    #[cfg_attr(any(fast, lean), inline(always))]
    fn emit_counted<O: Output>(&self, output: &mut O, scope: Scope, context: &C, args: &A) -> Step {
        self.emit(output, scope, context, args)
    }

    /// The same inside a bit stream, for a type that has `IN_BITS`.
    #[inline(always)]
    fn emit_bits<O: Output, Follow: FirstSet<Bytes>>(
        &self,
        output: &mut O,
        _: Scope,
        _: &C,
        _: &A,
        _: BitStream,
    ) -> Step {
        output.need(None, "a list in a bit stream must be a field of its own")
    }

    /// The value with these of its fields solved, for an expression outside it that names them.
    #[inline(always)]
    fn settled(&self, _parts: Parts, _scope: Scope, _context: &C, _args: &A) -> Settled<Self>
    where
        Self: Sized,
    {
        Settled::Same
    }
}

/// Gives the arguments of a `T` their types, so that they coerce.
#[inline(always)]
pub fn arguments<T: Emit<C, A> + ?Sized, C, A>(args: A) -> A {
    args
}

/// What `#[count]` counts.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no elements or bytes to count",
    note = "if it drops what it reads, add `#[encode(value = …)]` or `#[encode(skip)]` to the field"
)]
pub trait Counted {
    fn count(&self) -> usize;
}

/// What a repetition goes through.
pub trait List: Counted {
    /// A reference to an element, or what stands for a pair of a map.
    type Item<'a>: core::ops::Deref
    where
        Self: 'a;

    fn items(&self) -> impl Iterator<Item = Self::Item<'_>>;
}

/// An enum with a selector, or what holds one.
#[diagnostic::on_unimplemented(message = "`{Self}` cannot be encoded", note = "put `#[derive(Encode)]` on it")]
pub trait Selected<S> {
    /// The selector of its variant, if only one picks that.
    fn selector(&self) -> Option<S>;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as a bit field",
    note = "put `#[derive(Encode)]` on it"
)]
pub trait ToBits {
    /// `None` if it does not fit.
    fn to_bits(&self, width: u32) -> Option<u128>;

    /// Hands on those of each value of an array, or else its own.
    #[inline(always)]
    fn each_bits(&self, width: u32, put: &mut impl FnMut(Option<u128>) -> Step) -> Step {
        put(self.to_bits(width))
    }
}

/// How a [`Leaf`](crate::Leaf) is written. `#[derive(Encode)]` on a `#[unit(leaf)]` needs it.
pub trait EncodeLeaf: crate::Leaf {
    /// Exactly `SIZE` bytes that `read` makes this value of, in the byte order in force.
    ///
    /// # Errors
    ///
    /// A message for an [`ErrorKind::Inconsistent`](crate::ErrorKind::Inconsistent) error.
    fn write(&self, order: ByteOrder) -> Result<impl AsRef<[u8]>, &'static str>;
}

/// How a [`ByteStore`](crate::ByteStore) is written. `#[derive(Encode)]` on a `#[unit(store)]` needs it.
pub trait EncodeByteStore: crate::ByteStore {
    /// The bytes that make this value when they are appended to an empty one.
    fn bytes(&self) -> &[u8];
}

/// How a [`Collection`](crate::Collection) is written. `#[derive(Encode)]` on a `#[unit(collection)]` needs it.
pub trait EncodeCollection: crate::Collection {
    /// The elements, in the same order at each call.
    fn items(&self) -> impl Iterator<Item = &Self::Item>;
}
