//! Derive fast, resumable parsers from Rust types.
//!
//! Put [`#[derive(Unit)]`](macro@Unit) on a struct or enum. Then call [`Unit::parse`] on whole input, or push
//! chunks that are cut anywhere into a [`Parser`]; the result is the same.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(lean, allow(clippy::trivially_copy_pass_by_ref, reason = "`Limits` is small in this build alone"))]
#![allow(clippy::inline_always, reason = "the cursor stays in registers only if every small step is inlined")]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[macro_use]
mod saving;

mod bounds;
pub mod checksum;
mod config;
mod context;
mod cx;
#[cfg(feature = "alloc")]
mod diagram;
#[cfg(feature = "driver")]
pub mod driver;
mod driving;
mod encode;
#[doc(hidden)]
pub mod engine;
mod error;
mod feed;
pub mod filter;
// The pages' examples need every feature and other crates, so the `tests` package compiles them.
#[cfg(all(doc, not(doctest)))]
pub mod guide;
mod limits;
#[cfg(feature = "defmt")]
mod logging;
mod misuse;
#[cfg(feature = "alloc")]
mod observer;
mod options;
mod order;
mod parser;
mod reassembly;
mod replay;
mod root;
mod search;
pub mod sink;
mod small;
#[cfg(feature = "serde")]
mod snapshot;
#[cfg(any(feature = "std", feature = "bytes", feature = "embedded-io"))]
mod source;
mod span;
#[cfg(feature = "testing")]
pub mod testing;
mod types;
mod unit;
mod value;

pub use bounds::{carry_size, max_size, min_size};
#[doc(inline)]
pub use config::Encode;
/// Derives a parser for a struct or an enum. The [attribute reference](guide::attributes) has all that it takes.
#[doc(inline)]
pub use config::Unit;
pub use context::LendContext;
pub use cx::Cx;
#[cfg(feature = "alloc")]
pub use diagram::Diagram;
#[cfg(any(feature = "std", feature = "embedded-io"))]
pub use encode::WriteError;
pub use encode::{Encode, EncodeByteStore, EncodeCollection, EncodeLeaf, Encoder};
pub use error::{Error, ErrorKind, Path};
pub use filter::Filter;
pub use filter::stuffing::{cobs::Cobs, escapes::Hdlc, escapes::Slip, rbsp::Rbsp};
#[cfg(feature = "filters")]
pub use filter::{base64::Base64, inflate::Deflate, zlib::Zlib};
pub use limits::Limits;
#[cfg(feature = "alloc")]
pub use observer::{Event, EventKind, HexView, Observer, Observing, Tracer};
pub use options::Options;
pub use order::ByteOrder;
pub use parser::Parser;
pub use reassembly::Reassembler;
pub use sink::Sink;
#[cfg(feature = "serde")]
pub use snapshot::{Snapshot, SnapshotError};
#[cfg(feature = "tokio-util")]
pub use source::Codec;
#[cfg(feature = "embedded-io")]
pub use source::ReadBuffer;
#[cfg(any(feature = "std", feature = "embedded-io"))]
pub use source::ReadError;
#[cfg(feature = "std")]
pub use source::{Reader, SeekBuffer};
pub use span::Span;
pub use types::{ByteStore, Collection, Discard, Leaf, U24, Varint};
pub use unit::{Grammar, Metadata, Unit};
pub use value::Value;
