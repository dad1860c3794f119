//! The algorithms that `#[checksum]` takes.
//!
//! | constant | field | sum |
//! |---|---|---|
//! | `CRC_16_MODBUS`, `CRC_32_ISO_HDLC`, … | an integer at least as wide | Any CRC of the [`crc`] crate's catalogue. |
//! | an [`Algorithm`] of your own | an integer at least as wide | The CRC with those parameters. |
//! | [`SUM`], [`XOR`] | any integer | Of the single bytes, cut to the field's width. |
//! | [`FLETCHER_8`] | `[u8; 2]` | Two running sums modulo 256. |
//! | [`INTERNET`] | `u16` | RFC 1071. |
//! | a value of a type with [`Checksum`] | as that says | Any other. |
//!
//! A CRC uses a table of 256 entries, or none with the `compact` feature.

mod cyclic;
pub(crate) mod field;
#[doc(hidden)]
pub mod glue;
mod internet;
mod plan;
mod range;
mod sliced;
mod small;

#[doc(no_inline)]
pub use crc::*;

/// A checksum algorithm of your own. `#[checksum]` takes a constant of the type.
///
/// The sum must not depend on how the bytes are divided among the calls of [`update`](Self::update).
///
/// ```
/// use parse_runtime::checksum::Checksum;
///
/// /// The byte that makes all the bytes add up to zero, as in Intel HEX.
/// struct Negated;
///
/// impl Checksum for Negated {
///     type Sum = u8;
///
///     fn start(&self) -> u8 {
///         0
///     }
///
///     fn update(&self, sum: u8, bytes: &[u8]) -> u8 {
///         bytes.iter().fold(sum, |sum, byte| sum.wrapping_add(*byte))
///     }
///
///     fn finish(&self, sum: u8) -> u8 {
///         sum.wrapping_neg()
///     }
/// }
///
/// assert_eq!(Negated.finish(Negated.update(Negated.start(), &[1, 2])), 0xFD);
/// ```
pub trait Checksum {
    /// The type of the running sum and of the result: an unsigned integer from `u8` to `u128`, or a `[u8; N]`.
    ///
    /// The field is an integer at least as wide, or the same array.
    type Sum: field::Register;

    /// The running sum of no bytes.
    fn start(&self) -> Self::Sum;

    /// The running sum after these further bytes.
    fn update(&self, sum: Self::Sum, bytes: &[u8]) -> Self::Sum;

    /// What the field must hold, given the running sum of all the bytes. By default it is that sum.
    fn finish(&self, sum: Self::Sum) -> Self::Sum {
        sum
    }
}

/// The type of [`SUM`], [`XOR`], [`FLETCHER_8`] and [`INTERNET`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Builtin(plan::Method);

/// The sum of the bytes, wrapping in the field's width.
pub const SUM: Builtin = Builtin(plan::Method::Sum);

/// The exclusive or of the bytes, as in NMEA 0183.
pub const XOR: Builtin = Builtin(plan::Method::Xor);

/// The sum of the bytes and then the sum of those sums, both modulo 256, as in u-blox's UBX protocol.
///
/// The field is a `[u8; 2]`, or an integer that has those two bytes in its byte order.
pub const FLETCHER_8: Builtin = Builtin(plan::Method::Fletcher);

/// The checksum of IP, TCP and UDP (RFC 1071), over 16-bit words in the field's byte order.
///
/// `0x0000` and `0xFFFF` both stand for zero, and either is accepted for it.
pub const INTERNET: Builtin = Builtin(plan::Method::Internet);
