//! Byte stuffing, which keeps a delimiter out of the data: `Cobs`, `Slip`, `Hdlc` and `Rbsp`.
//!
//! Each filter names two cores through `Stuffing`, which work a byte at a time and need no allocator. Its `Unstuff`
//! decodes in one or two bytes of state, and its `Stuff` encodes. Both are all zeros when new. The filter itself only
//! adds a count for the offsets of errors, and hands on runs of plain bytes as slices.

pub(crate) mod cobs;
pub(crate) mod escapes;
pub(crate) mod framed;
pub(crate) mod rbsp;

use super::{Filter, Output, Progress};
use crate::config::STUFFED_RUNS;
use crate::engine::{Pos, narrow, widen};
use crate::{Error, ErrorKind};

/// A filter that undoes byte stuffing. It has no settings, so its type says all about it.
pub trait Stuffing: Filter {
    /// Its decoder.
    type Unstuffer: Unstuff;
    /// Its inverse.
    type Stuffer: Stuff;
}

/// What one byte of stuffed data stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unstuffed {
    /// No byte of the data.
    Nothing,
    /// This one.
    Byte(u8),
    /// It may not stand here, which is a `Conversion` error at its offset.
    Fault,
}

/// Decodes one frame.
pub trait Unstuff: Copy {
    /// The state at the start of a frame.
    const NEW: Self;
    /// The message for an `Unstuffed::Fault`.
    const FAULT: &'static str = "";
    /// What was expected of a frame that may not end.
    const EXPECTED: &'static str = "";

    /// Takes the next byte.
    fn unstuff(&mut self, byte: u8) -> Unstuffed;

    /// Whether the frame may end here. If not, its end is a `Truncated` error.
    fn may_end(&self) -> bool;

    /// Takes any number of the first bytes that stand for themselves, and returns that number.
    fn take_plain(&mut self, bytes: &[u8]) -> usize;
}

/// Encodes one frame, without its delimiter.
///
/// After each `push`, and after `end`, call `pop` until it gives `None`. The caller may pause between any two calls.
pub trait Stuff: Clone {
    /// The state at the start of a frame.
    const NEW: Self;

    /// Takes the next byte of the data.
    fn push(&mut self, byte: u8);

    /// The data is over.
    fn end(&mut self) {}

    /// The next byte to send.
    fn pop(&mut self) -> Option<u8>;
}

/// Up to two bytes that wait to be sent.
#[derive(Debug, Clone, Copy)]
struct Pending([Option<u8>; 2]);

impl Pending {
    const NONE: Self = Self([None; 2]);

    /// `byte`, after `escape` if there is one.
    #[inline]
    fn new(escape: Option<u8>, byte: u8) -> Self {
        Self([escape, Some(byte)])
    }

    #[inline]
    fn pop(&mut self) -> Option<u8> {
        let [first, second] = &mut self.0;
        first.take().or_else(|| second.take())
    }
}

/// An `Unstuff` as a filter.
#[derive(Debug, Clone)]
struct Counted<U> {
    unstuffer: U,
    taken: Pos,
}

impl<U: Unstuff> Counted<U> {
    const NEW: Self = Self { unstuffer: U::NEW, taken: 0 };

    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        loop {
            if STUFFED_RUNS && let Some(plain) = input.split_off(..self.unstuffer.take_plain(input)) {
                self.taken = self.taken.wrapping_add(narrow(plain.len() as u64));
                output.write(plain)?;
            }
            let Some(&byte) = input.split_off_first() else { return Ok(Progress::More) };
            match self.unstuffer.unstuff(byte) {
                Unstuffed::Nothing => {}
                Unstuffed::Byte(byte) => output.write(&[byte])?,
                Unstuffed::Fault => return Err(Error::new(ErrorKind::Conversion, widen(self.taken), U::FAULT)),
            }
            self.taken = self.taken.wrapping_add(1);
        }
    }

    fn finish(&self) -> Result<(), Error> {
        if self.unstuffer.may_end() {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Truncated, widen(self.taken), U::EXPECTED))
        }
    }
}

/// Declares the filter for two cores.
macro_rules! stuffing_filter {
    ($(#[$doc:meta])* $name:ident: $unstuffer:ty, $stuffer:ty) => {
        $(#[$doc])*
        #[derive(Debug, Clone)]
        pub struct $name(super::Counted<$unstuffer>);

        impl $name {
            /// A filter at the start of a frame.
            #[must_use]
            pub const fn new() -> Self {
                Self(super::Counted::NEW)
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::new()
            }
        }

        impl super::Filter for $name {
            #[inline]
            fn feed(&mut self, input: &mut &[u8], output: &mut super::Output<'_>) -> Result<super::Progress, super::Error> {
                self.0.feed(input, output)
            }

            #[inline]
            fn finish(&mut self, _: &mut super::Output<'_>) -> Result<(), super::Error> {
                self.0.finish()
            }
        }

        #[doc(hidden)]
        impl super::Stuffing for $name {
            type Unstuffer = $unstuffer;
            type Stuffer = $stuffer;
        }
    };
}
use stuffing_filter;
