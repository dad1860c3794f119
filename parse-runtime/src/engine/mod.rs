//! The engine: all that generated code calls. Nothing here is a stable interface.
//!
//! A step takes its own state and an `Input`, and returns a one-byte `Step`. Each is generic over a `Mode`; in
//! the instance for whole input no step suspends, and the optimiser removes the state.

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

mod alphabet;
mod backtrack;
mod bits;
mod budget;
mod candidates;
mod carry;
pub mod check;
mod class;
mod contest;
mod describe;
mod digits;
mod explore;
mod facts;
mod field;
mod figure;
mod filter;
mod gap;
mod input;
mod jump;
mod length;
mod loan;
mod lookahead;
mod merged;
mod paging;
mod race;
mod repeat;
pub(crate) mod root;
mod rules;
#[cfg(feature = "serde")]
mod saved;
mod scan;
mod shared;
pub mod sink;
mod slot;
mod step;
#[cfg(not(lean))]
mod stitch;
mod store;
mod stream;
mod token;
#[cfg(lean)]
mod trickle;
pub mod user;
mod watch;
mod window;

pub use alphabet::{Alphabet, Bytes, Chars};
pub use backtrack::{Backwards, Furthest};
pub use bits::{Bits, load_bits, word};
pub use budget::Budget;
pub use candidates::Variants;
pub use class::{ByteSet, Class, Lanes, Sieve};
pub use contest::Look;
pub use describe::{
    Atom, Describe, Fields, Fuel, Full, IfSingle, Last, Lead, Of, OneOf, Part, Then, fields_start, leading, run_size,
};
pub use digits::Digits;
pub use facts::{Ending, Facts, STRUCT};
pub use field::{
    Arity, Counted, Field, Item, Nested, Parse, Present, Shape, Single, arguments, arity, clear, extent, facts, field,
    is_collection, is_optional, is_retaken, item_facts, keep, load, present, step, step_counted,
};
pub use figure::{Cell, Drawn, Figure};
pub use filter::Filtering;
pub use gap::{Recovers, Recovery};
pub use input::Input;
pub(crate) use input::{Edge, Session, View};
pub use jump::{Anchor, Jump};
pub use length::{Integer, Wide};
pub use loan::{Allowed, Borrowed, Borrows, Holding, Lent, Owned, Served};
pub use merged::Merged;
#[cfg(feature = "std")]
pub(crate) use paging::Paged;
pub use race::{Lane, Race};
pub(crate) use repeat::fill_array;
pub use repeat::{Ordinal, Parked, Repeat, elements, repeat};
pub use root::{Plainly, Ready, Watcher};
pub use rules::Rules;
pub use scan::{Piece, Scan};
#[cfg(feature = "bytes")]
pub(crate) use shared::Chunk;
pub(crate) use shared::Shared;
pub use slot::{Boxed, Flat, Kind, KindOf, Slot, SlotOf};
pub(crate) use step::Pushed;
#[cfg(lean)]
pub(crate) use step::Unbounded;
pub use step::{At, Len, Mark, Mode, Observed, Packed, Pos, Scope, Site, Step, Stop, Text, narrow, widen};
pub(crate) use store::put_text;
pub use store::{Filling, Memory, Place, Refusal, Store, fill, fill_counted};
pub(crate) use stream::{Halt, Stream};
pub use token::{Automaton, Constant, Delimiter, Pattern, Spelling, Token};
pub use watch::{Events, Exit, Frame};

pub use crate::__alphabet as alphabet;
pub use crate::filter::{Filter, IntoFilter, UnitFilter};
#[cfg(feature = "serde")]
pub use crate::snapshot::parts as snapshot;
pub use crate::types::{Many, leaf_step, put_bytes};
pub use crate::{ByteOrder, ByteStore, Collection, Error, ErrorKind, Grammar, Leaf, Metadata, Span, Unit, Value};

// What generated code names, where a user's own `Result` or `u8` cannot shadow it.
#[cfg(feature = "alloc")]
pub use alloc::{string::String, vec::Vec};
pub use core::marker::PhantomData;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, char, str, u8, u16, u32, u64, u128, usize};
pub use core::result::Result::{self, Err, Ok};
pub use core::{clone::Clone, convert, default::Default, matches};
