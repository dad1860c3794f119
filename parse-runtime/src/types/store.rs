//! Types that hold a run of bytes.

#[cfg(feature = "alloc")]
use alloc::{borrow::Cow, string::String, vec::Vec};

use crate::Span;
use crate::engine::{
    Alphabet, Bytes, Counted, Direct, Facts, Filling, FirstSet, Flat, Input, Memory, Mode, Place, Pos, Refusal, Scope,
    Single, Step, Store, fill, fill_counted, put_text,
};
use crate::{ByteOrder, ErrorKind, Value};

/// A type of your own that takes a run of bytes, piece by piece. Mark it with `#[unit(store)]`.
///
/// ```
/// use parse_runtime::{ByteStore, Unit};
///
/// #[derive(Unit, Default)]
/// #[unit(store)]
/// struct Sum(u32);
///
/// impl ByteStore for Sum {
///     fn append(&mut self, bytes: &[u8]) -> usize {
///         self.0 = bytes.iter().fold(self.0, |sum, &byte| sum.wrapping_add(byte.into()));
///         bytes.len()
///     }
/// }
///
/// #[derive(Unit)]
/// struct Block(#[until(b"\0")] Sum);
///
/// assert_eq!(Block::parse(&[1, 2, 3, 0])?.0.0, 6);
/// # Ok::<(), parse_runtime::Error>(())
/// ```
pub trait ByteStore: Default {
    /// Whether it grows with its bytes, which then count against [`Limits::stored_bytes`](crate::Limits).
    const ON_HEAP: bool = false;

    /// Takes as many of the bytes as fit, and returns their number. Fewer than all is an
    /// [`ErrorKind::Capacity`] error, unless the field has `#[truncate]`.
    fn append(&mut self, bytes: &[u8]) -> usize;

    /// Makes it empty for the next unit. Override this to keep a buffer.
    fn clear(&mut self) {
        *self = Self::default();
    }
}

#[doc(hidden)]
#[inline]
pub fn put_bytes(store: &mut impl ByteStore, bytes: &[u8], place: Place<'_>) -> Result<(), Refusal> {
    place.fits(store.append(bytes), bytes.len())
}

macro_rules! put {
    ([$($generics:tt)*] $U:ty, $type:ty, $on_heap:literal $({ $($items:tt)* })?: |$this:ident, $memory:pat_param, $symbols:pat_param, $place:pat_param| $put:expr) => {
        impl<$($generics)*> Store<'i, $U> for $type {
            const ON_HEAP: bool = $on_heap;
            $($($items)*)?

            #[cfg_attr(fast, inline(always))]
            fn put(&mut self, $memory: &mut Memory, $symbols: &[<$U as Alphabet>::Symbol], $place: Place<'i>) -> Result<(), Refusal> {
                let $this = self;
                $put
            }
        }
    };
}

/// Makes a `Store` a field. The second generics are those of its parser, which has the input's lifetime too.
macro_rules! store {
    ($($lifetime:lifetime)? [$($generics:tt)*] [$($parser:tt)*] $U:ty, $type:ty: $facts:expr $(=> $sizes:expr)?, |$this:ident| $reset:expr, $value:expr) => {
        field! {
            [$($lifetime,)? $($generics)*] $U, $type: $facts $(=> $sizes)?;
            type State = Filling;
            type Shape = Single;
            type Kind = Flat;
            type Holds = holds!($($lifetime)?);
            const BOUNDED: bool = true;
            const IN_BITS: bool = size_of::<Self>() == 0;

            #[cfg_attr(fast, inline(always))]
            fn blank() -> Self {
                Self::default()
            }

            #[cfg_attr(fast, inline(always))]
            fn reset(&mut self) {
                let $this = self;
                $reset;
            }

            #[inline]
            #[allow(unused_variables)]
            fn value(&self) -> Value<'_> {
                let $this = self;
                $value
            }
        }
        parse!([$($parser)*] $U, (), $type: |this, state, input, _, scope, ()| {
            // `()` reads nothing unless an attribute gives it an end.
            if const { !Follow::BOUNDED && !<$crate::engine::FirstSetOf<Self> as FirstSet<$U>>::FACTS.reads } {
                return Ok(());
            }
            fill::<$U, Self, Follow, M>(this, state, input, scope)
        }, directly |input, order, ()| {
            let size = if const { <$crate::engine::FirstSetOf<Self> as FirstSet<$U>>::FACTS.reads } { input.left()? } else { 0 };
            input.store_next::<$U, Self>(size, order)
        });

        impl<$($parser)* C> Counted<'i, $U, C> for $type {
            #[cfg_attr(fast, inline(always))]
            fn step_counted<M: Mode>(
                &mut self,
                state: &mut Filling,
                input: &mut Input<'_, 'i, <$U as Alphabet>::Symbol, M>,
                _: &mut C,
                scope: Scope,
                (): &mut (),
                count: Pos,
            ) -> Step {
                fill_counted::<$U, Self, M>(self, state, input, scope, count)
            }

            #[inline(always)]
            fn read_counted(
                input: &mut Direct<'_, 'i, <$U as Alphabet>::Symbol>,
                order: ByteOrder,
                (): &mut (),
                count: usize,
            ) -> Option<Self> {
                input.store_next::<$U, Self>(count, order)
            }
        }
    };
}

store!([U: Alphabet,] ['i, U: Alphabet,] U, (): Facts::NOTHING, |nothing| *nothing = (), Value::None);
put!(['i, U: Alphabet] U, (), false { const SKIPS: bool = true; }: |_nothing, _, _, _| Ok(()));

store!([U: Alphabet,] ['i, U: Alphabet,] U, Span: Facts::BYTES, |span| *span = Span::default(), Value::Other(span));
put!(['i, U: Alphabet] U, Span, false { const SKIPS: bool = true; }: |span, memory, symbols, place| {
    if memory.is_fresh() {
        span.start = place.offset;
        memory.set_begun();
    }
    span.end = place.offset.wrapping_add(symbols.len() as u64);
    Ok(())
});

/// A reference takes its one piece from whole input.
#[cfg_attr(fast, inline(always))]
fn lent<'i>(empty: bool, bytes: &[u8], place: Place<'i>) -> Result<&'i [u8], Refusal> {
    place.lend(bytes).filter(|_| empty).ok_or(Refusal { kind: ErrorKind::Conversion, at: 0, back: 0 })
}

store!('a [] ['a, 'i: 'a,] Bytes, &'a [u8]: Facts::BYTES.borrowing(true), |bytes| *bytes = &[], Value::Bytes(bytes));
put!(['a, 'i: 'a] Bytes, &'a [u8], false: |this, _, bytes, place| {
    *this = lent(this.is_empty(), bytes, place)?;
    Ok(())
});

store!('a [] ['a, 'i: 'a,] Bytes, &'a str: Facts::BYTES.borrowing(true), |text| *text = "", Value::Text(text));
put!(['a, 'i: 'a] Bytes, &'a str, false: |this, memory, bytes, place| {
    let Ok(text) = str::from_utf8(lent(this.is_empty(), bytes, place)?) else { return put_text(memory, bytes, place, str::len) };
    *this = text;
    Ok(())
});

#[cfg(feature = "alloc")]
mod on_heap {
    #[allow(clippy::wildcard_imports, reason = "the macros name these")]
    use super::*;
    use crate::engine::{Chars, Field};

    put!(['i, U: Alphabet<Symbol = S>, S: Field<U> + Clone] U, Vec<S>, true: |items, _, symbols, _| {
        items.extend_from_slice(symbols);
        Ok(())
    });

    #[cfg_attr(fast, inline(always))]
    fn put_string(string: &mut String, memory: &mut Memory, bytes: &[u8], place: Place<'_>) -> Result<(), Refusal> {
        put_text(memory, bytes, place, |text| {
            append(string, text);
            text.len()
        })
    }

    #[cfg_attr(fast, inline(always))]
    fn append(string: &mut String, text: &str) {
        // Most strings come in one piece, and an exact allocation is cheaper than a first growth.
        if string.capacity() == 0 {
            *string = text.into();
        } else {
            string.push_str(text);
        }
    }

    store!([] ['i,] Bytes, String: Facts::BYTES, |text| text.clear(), Value::Text(text));
    put!(['i] Bytes, String, true {
        const DECODES: bool = true;
        const PUT_TEXT: Option<fn(&mut Self, &str)> = Some(append);
    }: |string, memory, bytes, place| {
        put_string(string, memory, bytes, place)
    });
    unit!([] String);

    store!([] ['i,] Chars, String: Facts::BYTES, |text| text.clear(), Value::Text(text));
    put!(['i] Chars, String, true: |string, _, chars, _| {
        string.extend(chars);
        Ok(())
    });

    store!('a [] ['a, 'i: 'a,] Bytes, Cow<'a, [u8]>: Facts::BYTES, |bytes| match bytes {
        Cow::Owned(bytes) => bytes.clear(),
        Cow::Borrowed(bytes) => *bytes = &[],
    }, Value::Bytes(bytes));
    put!(['a, 'i: 'a] Bytes, Cow<'a, [u8]>, true: |this, _, bytes, place| {
        match lent(this.is_empty() && !bytes.is_empty(), bytes, place) {
            Ok(bytes) => *this = Cow::Borrowed(bytes),
            Err(_) if bytes.is_empty() => {}
            Err(_) => this.to_mut().extend_from_slice(bytes),
        }
        Ok(())
    });

    store!('a [] ['a, 'i: 'a,] Bytes, Cow<'a, str>: Facts::BYTES, |text| match text {
        Cow::Owned(text) => text.clear(),
        Cow::Borrowed(text) => *text = "",
    }, Value::Text(text));
    put!(['a, 'i: 'a] Bytes, Cow<'a, str>, true { const DECODES: bool = true; }: |this, memory, bytes, place| {
        match lent(this.is_empty() && memory.is_fresh(), bytes, place).map(str::from_utf8) {
            Ok(Ok(text)) if !text.is_empty() => *this = Cow::Borrowed(text),
            _ if bytes.is_empty() && memory.is_fresh() => {}
            _ => return put_string(this.to_mut(), memory, bytes, place),
        }
        Ok(())
    });
}

#[cfg(feature = "bytes")]
mod shared {
    #[allow(clippy::wildcard_imports, reason = "the macros name these")]
    use super::*;

    store!([] ['i,] Bytes, bytes::Bytes: Facts { shares: true, needs_machine: true, ..Facts::BYTES }, |bytes| {
        // An empty slice would keep the whole input alive.
        if bytes.is_unique() { bytes.clear() } else { *bytes = bytes::Bytes::new() }
    }, Value::Bytes(bytes));
    put!(['i] Bytes, bytes::Bytes, true {
        #[inline]
        fn share(&mut self, piece: &[u8], offset: u64, shared: crate::engine::Shared<'_>) -> bool {
            let chunk = shared.0.filter(|_| !piece.is_empty());
            chunk.and_then(|chunk| chunk.extended(self, piece, offset)).map(|slice| *self = slice).is_some()
        }
    }: |this, _, bytes, _| {
        if !bytes.is_empty() {
            // A buffer that is not shared converts without a copy, so appending stays linear.
            let mut buffer = bytes::BytesMut::from(core::mem::take(this));
            buffer.extend_from_slice(bytes);
            *this = buffer.freeze();
        }
        Ok(())
    });
}

#[cfg(feature = "heapless")]
mod bounded {
    use heapless::LenType;

    #[allow(clippy::wildcard_imports, reason = "the macros name these")]
    use super::*;
    use crate::config::{SMALL_CORE, SMALL_TOKENS};
    use crate::engine::{Chars, Field};

    put!(['i, U: Alphabet<Symbol = S>, S: Field<U> + Clone, const N: usize, L: LenType] U, heapless::Vec<S, N, L>, false: |items, _, symbols, place| {
        // A build for size does not see through a loop that runs once.
        if let (true, [symbol]) = (SMALL_CORE, symbols) {
            return place.fits(items.push(symbol.clone()).is_ok().into(), 1);
        }
        for (taken, symbol) in symbols.iter().enumerate() {
            if items.push(symbol.clone()).is_err() {
                return place.fits(taken, symbols.len());
            }
        }
        Ok(())
    });

    store!([const N: usize, L: LenType,] ['i, const N: usize, L: LenType,] Bytes, heapless::String<N, L>: Facts::BYTES => crate::engine::Sizes::of(&Facts::BYTES).at_most(N as u64), |text| text.clear(), Value::Text(text));
    put!(['i, const N: usize, L: LenType] Bytes, heapless::String<N, L>, false { const DECODES: bool = true; }: |string, memory, bytes, place| {
        if SMALL_TOKENS {
            return crate::engine::put_chars(memory, bytes, place, |next| string.push(next).is_ok());
        }
        put_text(memory, bytes, place, |text| match string.push_str(text) {
            Ok(()) => text.len(),
            Err(_) => text.chars().take_while(|&next| string.push(next).is_ok()).map(char::len_utf8).sum(),
        })
    });

    store!([const N: usize, L: LenType,] ['i, const N: usize, L: LenType,] Chars, heapless::String<N, L>: Facts::BYTES => crate::engine::Sizes::of(&Facts::BYTES).at_most(N as u64), |text| text.clear(), Value::Text(text));
    put!(['i, const N: usize, L: LenType] Chars, heapless::String<N, L>, false: |string, memory, chars, place| {
        // Once a character is dropped, a shorter one after it must not slip in.
        let taken = chars.iter().take_while(|&&next| memory.is_fresh() && string.push(next).is_ok()).count();
        if taken < chars.len() {
            memory.set_full();
        }
        place.fits(taken, chars.len())
    });
}
