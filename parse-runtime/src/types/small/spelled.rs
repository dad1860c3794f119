//! Shorter ways to fill a field whose type is spelled as a common one.
//!
//! A type that is only spelled so gets the items of a trait in their place, and is left to the resumable machine.

use core::marker::PhantomData;

use crate::engine::Rules;
use crate::small::{Cursor, Flow, Halt, Needs, Scope};
use crate::{Collection, ErrorKind};

/// Has the items of `NoByteList`, unless `L` is a list of `u8`.
pub struct ByteList<L>(PhantomData<L>);

pub trait NoByteList<L> {
    const NEEDS: Needs = Needs::RESUMABLE;

    fn fill_sized(_: &mut L, _: &mut Cursor<'_>, _: Scope) -> Flow {
        Ok(())
    }
}

impl<L> NoByteList<L> for ByteList<L> {}

impl<L: Collection<Item = u8>> ByteList<L> {
    pub const NEEDS: Needs = Needs::REAL_BYTES;

    /// The step that `Cursor::begin_sized` has started.
    #[inline(always)]
    pub fn fill_sized(list: &mut L, input: &mut Cursor<'_>, scope: Scope) -> Flow {
        let mut fill = || {
            while let Some(byte) = input.sized_byte()? {
                if !list.push(byte) {
                    return Err(Halt::of(ErrorKind::Capacity));
                }
                input.pass();
            }
            Ok(())
        };
        let flow = fill();
        input.gather(flow, input.line.scratch, list.room(), scope);
        flow
    }
}

/// Has the items of `NoAsciiText`, unless `T` is a `heapless::String`.
pub struct AsciiText<T>(PhantomData<T>);

pub trait NoAsciiText<T> {
    const NEEDS: Needs = Needs::RESUMABLE;

    fn fill(_: &mut T, _: &mut Cursor<'_>, _: Rules<'_>, _: (Scope, bool)) -> Flow {
        Ok(())
    }
}

impl<T> NoAsciiText<T> for AsciiText<T> {}

#[cfg(feature = "heapless")]
impl<const N: usize, L: heapless::LenType> AsciiText<heapless::String<N, L>> {
    pub const NEEDS: Needs = Needs::NOTHING;

    /// Stores a token that matches only ASCII, and so links no decoder of UTF-8.
    #[inline(always)]
    pub fn fill(
        text: &mut heapless::String<N, L>,
        input: &mut Cursor<'_>,
        rules: Rules<'_>,
        (scope, truncates): (Scope, bool),
    ) -> Flow {
        while let Some(byte) = input.token_byte(rules, scope)? {
            if text.push(char::from(byte & 0x7F)).is_err() && !truncates {
                return Err(Halt::of(ErrorKind::Capacity));
            }
            input.pass();
        }
        Ok(())
    }
}
