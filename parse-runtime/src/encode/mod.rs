//! Encoding: the attributes that read a value also write it.
//!
//! Generated code is one generic body for each unit, which runs from its start to its end. `pass` lists what that is
//! compiled to, and `memo` says how an `Encoder` resumes it.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "mostly hidden from users")]
#![allow(clippy::cast_possible_truncation, reason = "the low bits are what is written")]
#![allow(clippy::needless_pass_by_value, reason = "taking a value is what ends its use")]

#[macro_use]
mod leaves;
#[macro_use]
mod settled;
#[macro_use]
mod stream;

mod bits;
mod buffer;
mod calls;
mod charsets;
#[cfg(feature = "filters")]
mod codings;
#[cfg(feature = "alloc")]
mod containers;
mod encoder;
mod filters;
mod holders;
mod look;
mod memo;
mod output;
mod pass;
mod review;
mod small;
mod solve;
mod sums;
mod text;
mod traits;
mod watch;
mod windows;
#[cfg(any(feature = "std", feature = "embedded-io"))]
mod writers;

pub use encoder::Encoder;
pub use traits::{EncodeByteStore, EncodeCollection, EncodeLeaf};
#[cfg(any(feature = "std", feature = "embedded-io"))]
pub use writers::WriteError;

use calls::Lent;
use traits::Emit;

use crate::{Error, Grammar, Options};

/// What generated code calls.
pub mod glue {
    pub use super::bits::*;
    pub use super::buffer::filtered_in_place;
    pub use super::charsets::*;
    pub use super::filters::{after_filter, filtered, lend};
    pub use super::holders::{EMPTY_ELEMENT, bounds, held_elements};
    pub use super::leaves::{own_leaf, word};
    pub use super::look::*;
    pub use super::output::{Measure, Output};
    pub use super::pass::{Halt, Step};
    pub use super::settled::*;
    pub use super::solve::*;
    pub use super::stream::Target;
    pub use super::sums::*;
    pub use super::text::*;
    pub use super::traits::*;
    pub use super::windows::*;
    pub use crate::__encoded_run as encoded_run;
}

/// A unit that writes its bytes, with no arguments from the caller.
///
/// What is written parses back to the same fields, apart from the lengths, counts, tags, flags and checksums that
/// were solved, or else encoding fails with [`ErrorKind::Inconsistent`](crate::ErrorKind::Inconsistent).
/// `#[derive(Unit, Encode)]` provides it. A unit with `#[params]`, a selector or a context that is not `Default` is
/// written through [`Options`]. [Encoding](crate::guide::encoding) has the rules. `Emit` is
/// [the derive's own](crate#traits-with-no-page).
///
/// ```
/// use parse_runtime::{Encode, Unit};
///
/// #[derive(Unit, Encode)]
/// struct Greeting {
///     len: u8,
///     #[size(self.len)]
///     text: String,
/// }
///
/// assert_eq!(Greeting { len: 0, text: "hi".into() }.encode_to_vec()?, b"\x02hi");
/// # Ok::<(), parse_runtime::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Encode`",
    note = "put `#[derive(Unit, Encode)]` on it; one with parameters, a selector or a context that is not `Default` is encoded through `Options`"
)]
pub trait Encode: Grammar<Symbol = u8, Context: Default> + Emit<Self::Context> {
    /// Writes the value to the start of `buffer`, and returns the number of bytes.
    ///
    /// # Errors
    ///
    /// `Inconsistent` if the value would not parse back, and `Capacity` if the buffer is too small. The buffer may
    /// then hold a part of the value.
    #[inline]
    fn encode(&self, buffer: &mut [u8]) -> Result<usize, Error> {
        Options::new().encode::<Self, Lent>(self, buffer)
    }

    /// How many bytes the value takes.
    ///
    /// # Errors
    ///
    /// If the value would not parse back.
    #[inline]
    fn encoded_len(&self) -> Result<usize, Error> {
        Options::new().encoded_len::<Self, Lent>(self)
    }

    /// The bytes of the value.
    ///
    /// # Errors
    ///
    /// If the value would not parse back.
    #[cfg(feature = "alloc")]
    fn encode_to_vec(&self) -> Result<alloc::vec::Vec<u8>, Error> {
        Options::new().encode_to_vec::<Self, Lent>(self)
    }

    /// Writes the value in few calls, without flushing, and returns the number of bytes.
    ///
    /// # Errors
    ///
    /// If the writer fails. A value that would not parse back is an `InvalidData` error that holds the [`Error`], and
    /// nothing of it is written.
    #[cfg(feature = "std")]
    fn encode_to(&self, writer: impl std::io::Write) -> std::io::Result<usize> {
        Options::new().encode_to::<Self, Lent>(self, writer)
    }

    /// Writes the value to an `embedded_io::Write`, without flushing, and returns the number of bytes.
    ///
    /// # Errors
    ///
    /// If the value would not parse back, or the writer fails.
    #[cfg(feature = "embedded-io")]
    fn encode_embedded<W: embedded_io::Write + ?Sized>(&self, writer: &mut W) -> Result<usize, WriteError<W::Error>> {
        Options::new().encode_embedded::<Self, Lent, W>(self, writer)
    }

    /// The same for an `embedded_io_async::Write`. If the future is dropped, a part of the value may be written.
    ///
    /// # Errors
    ///
    /// If the value would not parse back, or the writer fails.
    #[cfg(feature = "embedded-io-async")]
    fn encode_embedded_async<W: embedded_io_async::Write + ?Sized>(
        &self,
        writer: &mut W,
    ) -> impl Future<Output = Result<usize, WriteError<W::Error>>> {
        Options::new().encode_embedded_async::<Self, Lent, W>(self, writer)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Grammar<Symbol = u8, Context: Default> + Emit<T::Context>> Encode for T {}
