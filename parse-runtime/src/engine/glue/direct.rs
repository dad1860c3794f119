//! How a generated direct reader reads a field.
//!
//! The resumable machine makes the same demands of a field's type, and reports those that it does not meet. So that
//! the compiler does not report them twice, each method here has a stand-in in `Unreadable`, which it then picks.

use core::marker::PhantomData;

use crate::ByteOrder;
use crate::engine::base::Bytes;
use crate::engine::cursor::{Direct, demand};
use crate::engine::facts::Ending;
use crate::engine::field::{Arity, Counted, Field, FirstSet, FirstSetOf, Item, Parse, Shape, has_draft};
use crate::engine::steps::{Bits, Charset, Decoding, Store, bit_range, heap_cost};

/// A `T` to be read with these arguments, under the context `C`.
pub struct Reader<T, C, A>(pub(super) A, PhantomData<fn() -> (T, C)>);

#[inline(always)]
pub fn reader<T, C, A>(args: A) -> Reader<T, C, A> {
    Reader(args, PhantomData)
}

impl<'i, T: Parse<'i, Bytes, C, A>, C, A> Reader<T, C, A> {
    /// Gives up on a `T` that may end at the first token of `Follow`, which a unit never does.
    #[inline(always)]
    pub fn read_value<Follow: FirstSet<Bytes>>(
        mut self,
        input: &mut Direct<'_, 'i, u8>,
        order: ByteOrder,
    ) -> Option<T> {
        demand(
            const {
                let has_own_end = matches!(<FirstSetOf<T> as FirstSet<Bytes>>::FACTS.end, Ending::Own);
                !Follow::FACTS.reads || !T::NAME.is_empty() || has_own_end
            },
        )?;
        input.next_fills = const { Follow::BOUNDED && !T::NAME.is_empty() };
        T::read_directly(input, order, &mut self.0)
    }
}

impl<'i, T: Counted<'i, Bytes, C, A>, C, A> Reader<T, C, A> {
    #[inline(always)]
    pub fn read_counted(mut self, input: &mut Direct<'_, 'i, u8>, order: ByteOrder, count: usize) -> Option<T> {
        input.next_fills = false;
        T::read_counted(input, order, &mut self.0, count)
    }
}

#[allow(clippy::unused_self, reason = "it is what picks the method")]
impl<'i, T: Store<'i, Bytes>> Reader<T, (), ()> {
    #[inline(always)]
    pub fn read_sized(self, input: &mut Direct<'_, 'i, u8>, order: ByteOrder, size: usize) -> Option<T> {
        input.store_next::<Bytes, T>(size, order)
    }

    #[inline(always)]
    pub fn read_token(self, input: &mut Direct<'_, 'i, u8>, order: ByteOrder, token: &[u8]) -> Option<T> {
        input.store::<Bytes, T>(token, order)
    }

    #[inline(always)]
    pub fn read_decoded<C: Charset>(
        self,
        input: &mut Direct<'_, 'i, u8>,
        order: ByteOrder,
        bytes: &[u8],
        decoding: &mut Decoding<C>,
        padding: Option<u8>,
    ) -> Option<T> {
        input.decode(decoding, bytes, padding, order)
    }
}

#[allow(clippy::unused_self, reason = "it is what picks the method")]
impl<T: Bits> Reader<T, (), ()> {
    #[inline(always)]
    pub fn read_bits(self, word: u128, shift: u32, width: u32) -> Option<T> {
        T::from_bits(bit_range(word, shift, width), width)
    }
}

impl Direct<'_, '_, u8> {
    /// Pays for an element of a `T` that began at this `bit_address`.
    #[inline(always)]
    pub fn admit<T: Field<Bytes>>(&mut self, start: usize) -> Option<()> {
        // Elements that consume nothing have rules and limits of their own.
        demand(const { !matches!(T::Shape::ARITY, Arity::Many) } || self.bit_address() != start)?;
        let (elements, bytes) = if T::Shape::ON_HEAP { const { heap_cost::<Bytes, Item<Bytes, T>>() } } else { (0, 0) };
        self.spend(elements, bytes)
    }
}

#[inline(always)]
pub fn put<T: Field<Bytes>>(list: &mut T, index: usize, item: Item<Bytes, T>) -> Option<()> {
    demand(const { !has_draft::<Bytes, T>() } && T::Shape::put(list, index, item))
}

/// How many elements a `T` has, if its type tells.
pub const fn fixed_count<T: Field<Bytes>>() -> Option<usize> {
    match T::Shape::ARITY {
        Arity::One => Some(1),
        Arity::Exactly(count) => Some(count),
        Arity::Many => None,
    }
}

/// The least and the most elements that the type of a `T` allows.
pub const fn count_bounds<T: Field<Bytes>>() -> (usize, usize) {
    match fixed_count::<T>() {
        Some(count) => (count, count),
        None => (0, usize::MAX),
    }
}

/// The bytes without those of this value at their end.
#[inline]
pub fn unpadded(bytes: &[u8], padding: u8) -> &[u8] {
    // An empty result keeps its address too, from which a `Span` gets its offset.
    let len = bytes.iter().rposition(|byte| *byte != padding).map_or(0, |last| last + 1);
    bytes.get(..len).unwrap_or_default()
}

pub trait Unreadable<T>: Sized {
    fn read_from_bits(self, _: &mut Direct<'_, '_, u8>, _: ByteOrder) -> Option<T> {
        None
    }

    fn read_value<Follow>(self, _: &mut Direct<'_, '_, u8>, _: ByteOrder) -> Option<T> {
        None
    }

    fn read_counted(self, _: &mut Direct<'_, '_, u8>, _: ByteOrder, _: usize) -> Option<T> {
        None
    }

    fn read_sized(self, _: &mut Direct<'_, '_, u8>, _: ByteOrder, _: usize) -> Option<T> {
        None
    }

    fn read_token(self, _: &mut Direct<'_, '_, u8>, _: ByteOrder, _: &[u8]) -> Option<T> {
        None
    }

    fn read_decoded<C>(
        self,
        _: &mut Direct<'_, '_, u8>,
        _: ByteOrder,
        _: &[u8],
        _: &mut Decoding<C>,
        _: Option<u8>,
    ) -> Option<T> {
        None
    }

    fn read_bits(self, _: u128, _: u32, _: u32) -> Option<T> {
        None
    }
}

impl<T, C, A> Unreadable<T> for Reader<T, C, A> {}
