//! The engine: all that generated code calls. Nothing here is a stable interface.
//!
//! A step takes its own state and an `Input`, and returns a one-byte `Step`. Each is generic over a `Mode`; in
//! the instance for whole input no step suspends, and the optimiser removes the state.
//!
//! Its layers are, from the bottom: `base`, `token`, `facts`, `cursor`, `field`, `steps` and `glue`. Each uses only
//! those before it, and names them. This file gathers them for the rest of the crate and for generated code.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "hidden from users"
)]
#![allow(clippy::cast_possible_truncation, reason = "a distance within a view fits both `usize` and `Pos`")]
#![allow(clippy::needless_pass_by_value, reason = "taking a value is what ends its use")]

mod base;
mod cursor;
mod facts;
mod field;
mod glue;
mod steps;
mod token;

pub use base::*;
pub use cursor::*;
pub use facts::*;
pub use field::*;
pub use glue::*;
pub use steps::*;
pub use token::*;

pub mod sink {
    pub use crate::sink::glue::*;
}

pub mod small {
    pub use crate::driving::{Routed, Small, is_taken};
    pub use crate::filter::stuffing::framed::{ByteDelimited, Framed, PairDelimited, Same, Unfiltered, UnstufferOf};
    pub use crate::small::*;
    pub use crate::types::small::*;
    pub use crate::{Cobs, Hdlc, Rbsp, Slip, U24};
}

pub mod user {
    pub use super::glue::cause::*;
    pub use super::glue::user::*;

    /// The traits that autoref picks from, without their names.
    pub mod prelude {
        pub use super::{
            ExplainAny as _, ExplainDisplay as _, ExplainError as _, ExplainText as _, InitialBlank as _,
            InitialDefault as _, MayLendCause as _, NameAny as _, NameBytes as _, NameChar as _, NameDebug as _,
            NameInteger as _, NoBytes as _, NoSource as _, NoSpelling as _, OwnsCause as _, OwnsCauseOfMut as _,
            ShowAny as _, ShowDebug as _, ShowField as _, ShowUnit as _,
        };
        pub use crate::engine::{ConvertedPrefix as _, Mode as _, NoField as _, Unreadable as _};
        pub use crate::engine::{NoStore as _, NoText as _};
        pub use crate::filter::stuffing::framed::NotSame as _;
        pub use crate::replay::NotReplayable as _;
        pub use crate::sink::glue::{LendShared as _, NoSink as _};
        pub use crate::small::{NoLoad as _, NotSink as _};
        pub use crate::types::small::{NoAsciiText as _, NoByteList as _};
        pub use crate::types::small::{NoAsciiText as _, NoByteList as _};
    }
}

// What generated code needs of the other modules.
pub use crate::__alphabet as alphabet;
pub use crate::checksum::glue as checksum;
pub use crate::config::VECTOR_SCANS;
pub use crate::driving::Searches;
pub use crate::encode::glue as encode;
pub use crate::error::{Site, Text};
pub use crate::filter::glue::{
    AnyOverhead, CarryBound, Filtering, OutputRules, OverheadOf, begin_filter, carry_behind, filter_is_new,
    filter_start,
};
pub use crate::filter::{Filter, IntoFilter, UnitFilter};
pub use crate::misuse::TakesNoArguments;
pub use crate::replay::{Replay, Replayable};
pub use crate::root::{Plainly, Ready};
#[cfg(feature = "serde")]
pub use crate::snapshot::parts as snapshot;
pub use crate::types::{List, Listed, Made, Many, Open, Repeat, Wanted, leaf_step, put_bytes, repeat};
pub use crate::{ByteOrder, ByteStore, Collection, Error, ErrorKind, Grammar, Leaf, Metadata, Span, Unit, Value};

// What generated code names, where a user's own `Result` or `u8` cannot shadow it.
#[cfg(feature = "alloc")]
pub use alloc::{string::String, vec::Vec};
pub use core::marker::PhantomData;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, char, str, u8, u16, u32, u64, u128, usize};
pub use core::result::Result::{self, Err, Ok};
pub use core::{clone::Clone, convert, default::Default, matches};
