//! What generated code calls for a `#[checksum]`.
//!
//! Each use declares a marker type with `marker!`, which gives it `Summing`. The running sum is a `State<F>`, where
//! `F` is the field's type, so a unit's state names no marker. It is `Copy`, all zeros by `Default`, and can be saved.
//!
//! ```
//! use parse_runtime::ByteOrder;
//! use parse_runtime::checksum::{self, glue};
//! use parse_runtime::checksum::glue::Summing;
//!
//! // For `#[checksum(checksum::CRC_16_MODBUS, first = b"12", then = b"9")] crc: u16`. This also asserts that the field
//! // is wide enough. Add `, bits = N` where `#[bits]` or `#[bytes]` reads fewer bits than the type has.
//! glue::marker!(struct Marker: u16 = checksum::CRC_16_MODBUS);
//!
//! // The range starts.
//! let mut state: glue::State<u16> = Marker::start();
//! if !Marker::FIRST_AT_END {
//!     Marker::update(&mut state, b"12");
//! }
//! // Its bytes come in any pieces. The field's own bytes, if they lie in it, go to `Marker::zeros`.
//! Marker::update(&mut state, b"345");
//! Marker::update(&mut state, b"678");
//! // It ends.
//! if Marker::FIRST_AT_END {
//!     Marker::prepend(&mut state, b"12");
//! }
//! Marker::update(&mut state, b"9");
//!
//! assert!(Marker::verify(state, &0x4B37, ByteOrder::Little));
//! assert_eq!(Marker::value(state, ByteOrder::Little), 0x4B37);
//! ```

#![allow(missing_docs, clippy::must_use_candidate, reason = "hidden from users")]

pub use super::cyclic::Planned;
pub use super::field::{Fitness, OrStandIn, SumField, Unfit};
use super::field::{Register, Shape};
use super::plan::Method;
pub use super::plan::{AnyAlgorithm, Plan, Planner};
pub use super::range::{Range, Received};
pub use super::sliced::Sliced;
pub use super::small::SmallRange;
use super::{cyclic, internet};
pub use crate::__checksum_marker as marker;
use crate::ByteOrder;

#[doc(hidden)]
#[macro_export]
macro_rules! __checksum_marker {
    ($visibility:vis struct $name:ident: $field:ty = $algorithm:expr $(, bits = $bits:expr)?) => {
        $visibility struct $name;

        impl $crate::checksum::glue::Planned for $name {
            const PLAN: $crate::checksum::glue::Plan = $crate::checksum::glue::Planner(&$algorithm).plan();
        }

        impl $crate::checksum::glue::Summing for $name {
            type Field = $field;
            $(const BITS: $crate::engine::u32 = $bits;)?

            #[inline(always)]
            fn algorithm() -> impl $crate::checksum::glue::AnyAlgorithm {
                $algorithm
            }
        }

        const _: () = $crate::checksum::glue::check::<$name>();
    };
}

/// The running sum for a field of type `F`.
pub type State<F> = Running<<F as SumField>::Register>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Running<R>(R);

saved!(Running<R> as "checksum" { 0 });

impl<R: Register> Running<R> {
    /// A state that has not been started.
    pub const BLANK: Self = Self(R::ZERO);
}

impl<R: Register> Default for Running<R> {
    #[inline]
    fn default() -> Self {
        Self::BLANK
    }
}

/// Fails in constant evaluation if the sum does not fit its field.
pub const fn check<S: Summing>() {
    S::PLAN.check(match S::Field::SHAPE {
        Shape::Integer(bits) if S::BITS < bits => Shape::Integer(S::BITS),
        shape => shape,
    });
}

/// One use of `#[checksum]`.
pub trait Summing: Planned {
    type Field: SumField;

    /// The bits that the field reads, if they are fewer than its type has.
    const BITS: u32 = u32::MAX;

    /// Whether `prepend` works, so that `first` is evaluated at the range's end.
    const FIRST_AT_END: bool = matches!(Self::PLAN.method, Method::Sum | Method::Xor | Method::Internet);

    fn algorithm() -> impl AnyAlgorithm;

    #[inline(always)]
    fn start() -> State<Self::Field> {
        Running(match const { Self::PLAN.method } {
            Method::Crc => cyclic::start::<Self>().cast(),
            Method::Custom(_) => Self::algorithm().start_custom(),
            Method::Sum | Method::Xor | Method::Fletcher | Method::Internet => Register::ZERO,
        })
    }

    #[inline]
    fn update(state: &mut State<Self::Field>, bytes: &[u8]) {
        let sum = state.0;
        state.0 = match const { Self::PLAN.method } {
            Method::Crc => cyclic::update::<Self>(sum.cast(), bytes).cast(),
            Method::Sum => bytes.iter().fold(sum, |sum, &byte| sum.number().wrapping_add(byte.into()).cast()),
            Method::Xor => bytes.iter().fold(sum.cast(), |sum: u8, byte| sum ^ byte).cast(),
            Method::Fletcher => fletcher(sum, bytes),
            Method::Internet => internet::update(sum.cast(), bytes).cast(),
            Method::Custom(_) => Self::algorithm().update_custom(sum, bytes),
        };
    }

    /// Adds so many zero bytes, which stand for the field itself.
    #[inline]
    fn zeros(state: &mut State<Self::Field>, count: usize) {
        for _ in 0..count {
            Self::update(state, &[0]);
        }
    }

    /// Adds `bytes` as if they had come before all the others. It is only for an algorithm with `FIRST_AT_END`.
    #[inline]
    fn prepend(state: &mut State<Self::Field>, bytes: &[u8]) {
        if const { matches!(Self::PLAN.method, Method::Internet) } {
            state.0 = internet::join(internet::update(0, bytes), state.0.cast()).cast();
        } else {
            Self::update(state, bytes);
        }
    }

    /// What the field should hold. `order` is the field's.
    #[inline]
    fn value(state: State<Self::Field>, order: ByteOrder) -> Self::Field {
        let sum = state.0;
        let is_integer = const { matches!(Self::Field::SHAPE, Shape::Integer(_)) };
        let result = match const { Self::PLAN.method } {
            Method::Crc => cyclic::finish::<Self>(sum.cast()).cast(),
            Method::Fletcher if is_integer && order == ByteOrder::Big => sum.cast::<u16>().swap_bytes().cast(),
            Method::Sum | Method::Xor | Method::Fletcher => sum,
            Method::Internet => internet::finish(sum.cast(), order).cast(),
            Method::Custom(_) => Self::algorithm().finish_custom(sum),
        };
        SumField::from_register(result, Self::BITS)
    }

    /// The other value that is accepted in place of `value`. Only the zero of `INTERNET` has one, and an encoder
    /// writes it where `unless` reserves the first.
    #[inline]
    fn synonym(value: Self::Field) -> Option<Self::Field> {
        if const { !matches!(Self::PLAN.method, Method::Internet) } {
            return None;
        }
        let word: u16 = value.to_register().cast();
        matches!(word, 0 | 0xFFFF).then(|| SumField::from_register((!word).cast(), Self::BITS))
    }

    #[inline]
    fn verify(state: State<Self::Field>, field: &Self::Field, order: ByteOrder) -> bool {
        let value = Self::value(state, order);
        value == *field || Self::synonym(value) == Some(*field)
    }
}

/// An integer has the first of the two sums in its lowest byte.
#[inline(always)]
fn fletcher<R: Register>(mut sums: R, bytes: &[u8]) -> R {
    let add_all = |[mut sum, mut sum_of_sums]: [u8; 2]| {
        for &byte in bytes {
            sum = sum.wrapping_add(byte);
            sum_of_sums = sum_of_sums.wrapping_add(sum);
        }
        [sum, sum_of_sums]
    };
    // Casting an array would leave its loops in a build for size.
    match sums.bytes().first_chunk_mut() {
        Some(pair) => *pair = add_all(*pair),
        None => sums = u16::from_le_bytes(add_all(sums.cast::<u16>().to_le_bytes())).cast(),
    }
    sums
}
