//! Saving a parser as bytes, and restoring it.
//!
//! The numbers in the body of a snapshot are postcard's.

#![allow(missing_docs, clippy::missing_errors_doc, reason = "most of it is for generated code, and hidden")]

mod charsets;
mod codec;
mod constants;
mod containers;
mod errors;
mod frame;
mod layout;
mod lookahead;
mod saved;
mod state;
mod values;

use core::fmt;

use serde::{Serialize, de::DeserializeOwned};

pub(crate) use codec::{Reader, Writer};
pub(crate) use frame::{Format, header, open, seal};
pub(crate) use layout::Layout;
pub(crate) use saved::{Resumable, Saved};

use crate::Grammar;

/// What generated code names.
pub mod parts {
    pub use super::codec::{Reader, Writer};
    pub use super::layout::Layout;
    pub use super::saved::{Codec, Resumable, Saved, steps};
    pub use super::{Portable, SnapshotError};

    /// The traits that autoref picks from, without their names.
    pub mod prelude {
        pub use crate::snapshot::constants::{
            ImmutableConstant as _, OtherConstant as _, OtherType as _, SavedConstant as _, SavedType as _,
        };
        pub use crate::snapshot::saved::{ThroughNothing as _, ThroughSaved as _, ThroughSerde as _};
    }
}

static CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);

/// A grammar whose [`Parser`](crate::Parser) can be saved: each unit in it has `#[unit(snapshot)]`, and its
/// context and symbols implement serde's traits. Do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "a parser of `{Self}` cannot be saved in a snapshot",
    note = "put `#[unit(snapshot)]` on it; its context, if any, needs `serde::Serialize` and `serde::Deserialize`"
)]
pub trait Snapshot: Grammar<Context: Portable, Symbol: Portable> + Resumable<Self::Alphabet> {}

#[diagnostic::do_not_recommend]
impl<T: Grammar<Context: Portable, Symbol: Portable> + Resumable<T::Alphabet>> Snapshot for T {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be saved in a snapshot",
    label = "a context or symbol is saved through serde",
    note = "derive `serde::Serialize` and `serde::Deserialize` for it"
)]
pub trait Portable: Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned> Portable for T {}

/// Why a snapshot could not be taken or restored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes do not start as a snapshot does.
    NotASnapshot,
    /// The snapshot has this format version, which is not known here.
    Version(u16),
    /// The snapshot is of another grammar, or of another edition of this one.
    OtherGrammar,
    /// The snapshot is cut short or changed.
    Damaged,
    /// A value nests further than [`Limits::depth`](crate::Limits::depth) allows.
    TooDeep,
    /// The serde implementation of a computed field, a parameter or the context failed, or does not read what was
    /// written.
    Serde,
}

impl fmt::Display for SnapshotError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotASnapshot => f.write_str("not a parser snapshot"),
            Self::Version(version) => {
                write!(
                    f,
                    "the snapshot has format version {version}, and the latest known is {}",
                    Format::LATEST as u16
                )
            }
            Self::OtherGrammar => f.write_str("the snapshot is of another grammar"),
            Self::Damaged => f.write_str("the snapshot is damaged"),
            Self::TooDeep => f.write_str("a value in the snapshot nests too deeply (`Limits::depth`)"),
            Self::Serde => {
                f.write_str("a computed field, a parameter or the context does not survive its serde implementation")
            }
        }
    }
}

impl core::error::Error for SnapshotError {}
