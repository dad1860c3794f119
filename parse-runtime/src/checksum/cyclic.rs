//! Cyclic redundancy checks, with their parameters folded into the code.
//!
//! The `crc` crate gives the parameters and the tables. Its `Digest` is of no use as a parser's state, since it holds
//! a reference, and without a table it reads the parameters at run time.
//!
//! The register is the narrowest integer that holds the CRC. A reflected CRC lies at its low end and shifts right; any
//! other lies at its high end and shifts left. The crate's tables are laid out for the same.

#![allow(missing_docs, reason = "hidden from users")]
#![allow(clippy::cast_possible_truncation, reason = "the register is as wide as the parameters")]

use core::marker::PhantomData;

use crc::{Algorithm, Crc};

use super::plan::Plan;
use crate::config::CHECKSUM_TABLES;

/// A type that stands for one algorithm.
pub trait Planned {
    const PLAN: Plan;
}

/// The CRC of `P`, in a register of type `W`.
struct Cyclic<P: ?Sized, W>(PhantomData<W>, PhantomData<P>);

/// From so many bytes on, `crc32fast` makes up for asking what the processor can do.
#[cfg(feature = "filters")]
const LONG: usize = 128;

#[cfg(feature = "filters")]
const fn is_that_of_zlib(plan: &Plan) -> bool {
    plan.crc.width == 32 && plan.crc.poly == 0x04C1_1DB7 && plan.crc.refin
}

/// That crate keeps the register inverted.
#[cfg(feature = "filters")]
fn by_crc32fast(register: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(!register);
    hasher.update(bytes);
    !hasher.finalize()
}

macro_rules! registers {
    ($($register:ty: $widths:pat),*) => {
        $(impl<P: Planned + ?Sized> Cyclic<P, $register> {
            /// The constants of all five registers are evaluated for each algorithm, so the other four must be cheap
            /// and must not overflow.
            const CHOSEN: bool = matches!(P::PLAN.crc.width, $widths);
            const WIDTH: u8 = if Self::CHOSEN { P::PLAN.crc.width } else { 1 };
            const SPARE: u32 = <$register>::BITS - Self::WIDTH as u32;
            const REFLECTED: bool = P::PLAN.crc.refin;
            const POLYNOMIAL: $register = Self::placed(P::PLAN.crc.poly);
            const START: $register = Self::placed(P::PLAN.crc.init);

            /// A table depends on nothing but the width, the polynomial and the direction.
            const FOR_TABLE: Algorithm<$register> = Algorithm {
                width: Self::WIDTH,
                poly: P::PLAN.crc.poly as $register,
                init: 0,
                refin: Self::REFLECTED,
                refout: Self::REFLECTED,
                xorout: 0,
                check: 0,
                residue: 0,
            };
            const TABLE: &'static [$register; 256] = &if Self::CHOSEN && CHECKSUM_TABLES {
                Crc::<$register>::new(&Self::FOR_TABLE).table()[0]
            } else {
                [0; 256]
            };

            const fn placed(parameter: u128) -> $register {
                let high = (parameter as $register) << Self::SPARE;
                if Self::REFLECTED { high.reverse_bits() } else { high }
            }

            #[inline(always)]
            fn update(mut register: $register, mut bytes: &[u8]) -> $register {
                while let [byte, rest @ ..] = bytes {
                    register = if CHECKSUM_TABLES { Self::by_table(register, *byte) } else { Self::by_bits(register, *byte) };
                    bytes = rest;
                }
                register
            }

            #[inline(always)]
            fn by_table(register: $register, byte: u8) -> $register {
                let (leaving, staying) = if Self::REFLECTED {
                    (register as u8, register.unbounded_shr(8))
                } else {
                    ((register >> (<$register>::BITS - 8)) as u8, register.unbounded_shl(8))
                };
                Self::TABLE[usize::from(leaving ^ byte)] ^ staying
            }

            #[inline(always)]
            fn by_bits(mut register: $register, byte: u8) -> $register {
                register ^= <$register>::from(byte) << if Self::REFLECTED { 0 } else { <$register>::BITS - 8 };
                if const { Self::NIBBLE_FACTOR.is_some() } {
                    return Self::by_nibble(Self::by_nibble(register));
                }
                Self::shifted(register, 8)
            }

            /// What four steps make of the bits that leave is their product with this, if the polynomial's terms are
            /// far enough apart. That of CCITT is so.
            const NIBBLE_FACTOR: Option<$register> = {
                let place = if Self::REFLECTED { 0 } else { <$register>::BITS - 4 };
                let factor = Self::shifted(1 << place, 4);
                let mut nibble: $register = 0;
                while nibble < 16 && Self::shifted(nibble << place, 4) == nibble.wrapping_mul(factor) {
                    nibble += 1;
                }
                if nibble == 16 { Some(factor) } else { None }
            };

            #[inline(always)]
            fn by_nibble(register: $register) -> $register {
                let (leaving, staying) = if Self::REFLECTED {
                    (register & 0xF, register >> 4)
                } else {
                    (register >> (<$register>::BITS - 4), register << 4)
                };
                staying ^ leaving.wrapping_mul(Self::NIBBLE_FACTOR.unwrap_or(0))
            }

            #[inline(always)]
            const fn shifted(mut register: $register, mut steps: u32) -> $register {
                while steps > 0 {
                    steps -= 1;
                    let (leaving, staying) = if Self::REFLECTED {
                        (register & 1, register >> 1)
                    } else {
                        (register >> (<$register>::BITS - 1), register << 1)
                    };
                    register = staying ^ leaving.wrapping_mul(Self::POLYNOMIAL);
                }
                register
            }

            #[inline(always)]
            fn finish(mut register: $register) -> $register {
                if const { P::PLAN.crc.refin != P::PLAN.crc.refout } {
                    register = register.reverse_bits();
                }
                if const { !P::PLAN.crc.refout } {
                    register >>= Self::SPARE;
                }
                register ^ const { P::PLAN.crc.xorout as $register }
            }
        })*

        #[inline(always)]
        pub(super) fn start<P: Planned + ?Sized>() -> u128 {
            $(if Cyclic::<P, $register>::CHOSEN {
                return Cyclic::<P, $register>::START.into();
            })*
            0
        }

        #[inline(always)]
        pub(super) fn update<P: Planned + ?Sized>(register: u128, bytes: &[u8]) -> u128 {
            #[cfg(feature = "filters")]
            if const { CHECKSUM_TABLES && is_that_of_zlib(&P::PLAN) } && bytes.len() >= LONG {
                return by_crc32fast(register as u32, bytes).into();
            }
            $(if Cyclic::<P, $register>::CHOSEN {
                return Cyclic::<P, $register>::update(register as $register, bytes).into();
            })*
            register
        }

        #[inline(always)]
        pub(super) fn finish<P: Planned + ?Sized>(register: u128) -> u128 {
            $(if Cyclic::<P, $register>::CHOSEN {
                return Cyclic::<P, $register>::finish(register as $register).into();
            })*
            register
        }
    };
}

registers!(u8: 1..=8, u16: 9..=16, u32: 17..=32, u64: 33..=64, u128: 65..);
