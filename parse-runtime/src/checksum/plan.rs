//! What constant evaluation makes of the argument of `#[checksum]`, whose type a macro cannot name.

#![allow(missing_docs, clippy::must_use_candidate, clippy::missing_panics_doc, reason = "hidden from users")]

use crc::Algorithm;

use super::field::{Register, Shape};
use super::{Builtin, Checksum};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Crc,
    Sum,
    Xor,
    Fletcher,
    Internet,
    /// A user's own, with the shape of its sum.
    Custom(Shape),
}

/// An algorithm as plain data.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    pub(super) method: Method,
    /// The parameters, if the method is `Crc`.
    pub(super) crc: Algorithm<u128>,
}

impl Plan {
    const fn without_parameters(method: Method) -> Self {
        let crc =
            Algorithm { width: 0, poly: 0, init: 0, refin: false, refout: false, xorout: 0, check: 0, residue: 0 };
        Self { method, crc }
    }

    /// Panics, which is a compile error, unless the sum fits a field of this shape.
    pub(super) const fn check(&self, field: Shape) {
        let needed = match (self.method, field) {
            (Method::Fletcher, Shape::Array(2)) => return,
            (Method::Fletcher, Shape::Array(_) | Shape::Integer(..16)) => {
                panic!("`FLETCHER_8` gives two bytes: make the field a `[u8; 2]`")
            }
            (Method::Custom(Shape::Array(len)), Shape::Array(room)) if len == room => return,
            (Method::Custom(Shape::Array(_)), _) => {
                panic!("this checksum is an array: give the field the type that is the algorithm's `Sum`")
            }
            (_, Shape::Array(_)) => panic!("this checksum is a number: make the field an integer, such as a `u16`"),
            (Method::Sum | Method::Xor, _) => return,
            (Method::Fletcher | Method::Internet, _) => 16,
            (Method::Crc, _) => self.crc.width as u32,
            (Method::Custom(Shape::Integer(bits)), _) => bits,
        };
        if matches!(field, Shape::Integer(bits) if bits >= needed) {
            return;
        }
        match needed {
            ..=8 => panic!("the field is narrower than its checksum: make it a whole `u8`"),
            9..=16 => panic!("the field is narrower than its checksum: make it a `u16`"),
            17..=24 => panic!("the field is narrower than its checksum: make it a `U24` or a `u32`"),
            25..=32 => panic!("the field is narrower than its checksum: make it a `u32`"),
            33..=64 => panic!("the field is narrower than its checksum: make it a `u64`"),
            65.. => panic!("the field is narrower than its checksum: make it a `u128`"),
        }
    }
}

/// `Planner(&ALGORITHM).plan()` picks a `const fn` by the algorithm's type, which a trait cannot do.
pub struct Planner<'a, A>(pub &'a A);

impl<C: Checksum> Planner<'_, C> {
    pub const fn plan(self) -> Plan {
        Plan::without_parameters(Method::Custom(C::Sum::SHAPE))
    }
}

impl Planner<'_, Builtin> {
    pub const fn plan(self) -> Plan {
        Plan::without_parameters(self.0.0)
    }
}

/// Any argument of `#[checksum]`. A user's own algorithm is code, which a `Plan` cannot hold, so it is called
/// through this. The plan says all about the others, and these methods are not called on them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a checksum algorithm",
    note = "write a constant of `parse_runtime::checksum`, such as `checksum::CRC_16_MODBUS`, or a `checksum::Algorithm`",
    note = "for an algorithm of your own, implement `checksum::Checksum`"
)]
pub trait AnyAlgorithm {
    fn start_custom<R: Register>(&self) -> R {
        R::ZERO
    }

    fn update_custom<R: Register>(&self, sum: R, _bytes: &[u8]) -> R {
        sum
    }

    fn finish_custom<R: Register>(&self, sum: R) -> R {
        sum
    }
}

#[diagnostic::do_not_recommend]
impl<C: Checksum> AnyAlgorithm for C {
    #[inline(always)]
    fn start_custom<R: Register>(&self) -> R {
        self.start().cast()
    }

    #[inline(always)]
    fn update_custom<R: Register>(&self, sum: R, bytes: &[u8]) -> R {
        self.update(sum.cast(), bytes).cast()
    }

    #[inline(always)]
    fn finish_custom<R: Register>(&self, sum: R) -> R {
        self.finish(sum.cast()).cast()
    }
}

impl AnyAlgorithm for Builtin {}

macro_rules! crc_planners {
    ($($integer:ty),*) => {$(
        impl AnyAlgorithm for Algorithm<$integer> {}

        impl Planner<'_, Algorithm<$integer>> {
            pub const fn plan(self) -> Plan {
                let &Algorithm { width, poly, init, refin, refout, xorout, check, residue } = self.0;
                assert!(
                    width > 0 && width as u32 <= <$integer>::BITS,
                    "the `width` of a `checksum::Algorithm<W>` must be from 1 to the bits of `W`"
                );
                let crc = Algorithm {
                    width,
                    poly: poly as u128,
                    init: init as u128,
                    refin,
                    refout,
                    xorout: xorout as u128,
                    check: check as u128,
                    residue: residue as u128,
                };
                Plan { method: Method::Crc, crc }
            }
        }
    )*};
}

crc_planners!(u8, u16, u32, u64, u128);
