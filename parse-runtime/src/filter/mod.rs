//! Filters, which turn one stream of bytes into another on its way to a field, a unit or a sink's units.

#[cfg(feature = "filters")]
pub(crate) mod base64;
mod chain;
#[cfg(feature = "filters")]
mod flushed;
pub(crate) mod glue;
#[cfg(feature = "filters")]
mod gzip;
#[cfg(feature = "filters")]
pub(crate) mod inflate;
mod invertible;
mod lent;
mod output;
#[doc(hidden)]
pub mod stuffing;
mod unit;
#[cfg(feature = "filters")]
pub(crate) mod zlib;

pub use chain::Chain;
pub(crate) use chain::Stage;
pub use invertible::Invertible;
#[doc(hidden)]
pub use lent::Lent;
pub use output::Output;
pub use unit::UnitFilter;

use crate::Error;

/// Turns a stream of bytes into another, piece by piece.
///
/// What it writes, where it ends and how it fails must not depend on where its input is cut. The offset of an
/// error counts from the first byte that it was fed. It is not called again after it has ended or failed, unless
/// it is lent to a further field.
///
/// ```
/// use parse_runtime::filter::{Output, Progress};
/// use parse_runtime::{Error, Filter, Unit};
///
/// struct Xor(u8);
///
/// impl Filter for Xor {
///     fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
///         for byte in core::mem::take(input) {
///             output.write(&[byte ^ self.0])?;
///         }
///         Ok(Progress::More)
///     }
/// }
///
/// #[derive(Unit)]
/// struct Masked {
///     key: u8,
///     #[filter(Xor(self.key), type = Xor)]
///     text: String,
/// }
///
/// assert_eq!(Masked::parse(b"\x20HI")?.text, "hi");
/// # Ok::<(), Error>(())
/// ```
pub trait Filter {
    /// Takes bytes from the front of `input`, and writes what they stand for. Unless it ends, it must take at least
    /// one, and is called again with what it leaves.
    ///
    /// # Errors
    ///
    /// If the input is bad, or `output` refuses a write.
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error>;

    /// The input is over: writes what was held back.
    ///
    /// # Errors
    ///
    /// If the input is cut short, or `output` refuses a write.
    fn finish(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        let _ = output;
        Ok(())
    }

    /// For a filter that is lent to one field after another, this comes at the end of each window in place of
    /// [`finish`](Self::finish). It writes what was held back, and keeps the state that the next window needs.
    ///
    /// # Errors
    ///
    /// If the window may not end here, or `output` refuses a write.
    fn flush_window(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        let _ = output;
        Ok(())
    }

    /// How many of the last bytes that it took may turn out to lie after its end. A field gives those back.
    fn read_ahead(&self) -> usize {
        0
    }
}

/// How far a filter has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// It can take more input.
    More,
    /// Its stream has ended, and what is left of the input is not its own.
    Ended,
}

/// What `#[filter]` and a sink take: a [`Filter`], or a unit marked `#[unit(filter)]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a filter",
    note = "implement `Filter` for it, or mark it `#[unit(filter)]`",
    note = "if the expression has another type than the one it starts with, write `#[filter(EXPR, type = Type)]`"
)]
pub trait IntoFilter {
    /// The filter that does the work.
    type Filter: Filter;

    /// Makes it.
    fn into_filter(self) -> Self::Filter;
}

#[diagnostic::do_not_recommend]
impl<F: Filter> IntoFilter for F {
    type Filter = F;

    #[inline]
    fn into_filter(self) -> F {
        self
    }
}

/// Passes the bytes on as they are.
impl Filter for () {
    #[inline]
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        output.pass(core::mem::take(input)).map(|()| Progress::More)
    }
}

/// `None` passes the bytes on as they are.
impl<F: Filter> Filter for Option<F> {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        match self {
            Some(filter) => filter.feed(input, output),
            None => output.pass(core::mem::take(input)).map(|()| Progress::More),
        }
    }

    fn finish(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        self.as_mut().map_or(Ok(()), |filter| filter.finish(output))
    }

    fn flush_window(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        self.as_mut().map_or(Ok(()), |filter| filter.flush_window(output))
    }

    fn read_ahead(&self) -> usize {
        self.as_ref().map_or(0, F::read_ahead)
    }
}

/// Any filter, chosen at run time.
#[cfg(feature = "alloc")]
pub type BoxedFilter = alloc::boxed::Box<dyn Filter + Send>;

#[cfg(feature = "alloc")]
impl Filter for BoxedFilter {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        (**self).feed(input, output)
    }

    fn finish(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        (**self).finish(output)
    }

    fn flush_window(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        (**self).flush_window(output)
    }

    fn read_ahead(&self) -> usize {
        (**self).read_ahead()
    }
}
