//! Filters that an encoder can write through.

use super::Filter;

/// A filter of your own that can be undone, so that a unit which reads through it can derive `Encode`.
///
/// ```
/// use parse_runtime::filter::{Invertible, Output, Progress};
/// use parse_runtime::{Encode, Error, Filter, Unit};
///
/// struct Add(u8);
///
/// impl Filter for Add {
///     fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
///         for byte in core::mem::take(input) {
///             output.write(&[byte.wrapping_add(self.0)])?;
///         }
///         Ok(Progress::More)
///     }
/// }
///
/// impl Invertible for Add {
///     type Inverse = Self;
///
///     fn inverse(&self) -> Self {
///         Self(self.0.wrapping_neg())
///     }
/// }
///
/// #[derive(Unit, Encode)]
/// struct Shifted(#[filter(Add(1), type = Add)] String);
///
/// assert_eq!(Shifted("IBM".into()).encode_to_vec()?, b"HAL");
/// # Ok::<(), Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "the filter `{Self}` has no inverse",
    note = "implement `filter::Invertible` for a filter of your own, or add `#[encode(skip)]` to the field",
    note = "compressing needs the `alloc` feature"
)]
pub trait Invertible: Filter {
    /// The filter whose output this one turns back into its input.
    type Inverse: Filter;

    /// Makes it. This is called for each pass over the value, and must give the same each time.
    fn inverse(&self) -> Self::Inverse;
}
