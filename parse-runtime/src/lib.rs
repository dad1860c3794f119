//! Derive fast, resumable parsers and encoders from Rust types.
//!
//! A struct or enum with [`#[derive(Unit)]`](macro@Unit) is a *unit*: its fields are read in order, as their types and
//! [attributes](guide::attributes) say. Call [`Unit::parse`] on whole input, or feed a [`Parser`] chunks that are cut
//! anywhere; the result is the same. With [`Encode`](trait@Encode) the same attributes write the value.
//!
//! ```
//! use parse_runtime::{Encode, Parser, Unit};
//!
//! #[derive(Unit, Encode, Debug, PartialEq)]
//! #[prefix(b"\xAA")]
//! struct Reading {
//!     sensor: u8,
//!     #[count(prefix = u8)]
//!     levels: Vec<u16>,
//! }
//!
//! let reading = Reading::parse(b"\xAA\x07\x01\x01\xF4")?;
//! assert_eq!(reading, Reading { sensor: 7, levels: vec![500] });
//! assert_eq!(reading.encode_to_vec()?, b"\xAA\x07\x01\x01\xF4");
//!
//! let mut parser = Parser::<Reading>::new();
//! assert_eq!(parser.feed(&mut &b"\xAA\x07\x01\x01"[..])?, None);
//! assert_eq!(parser.feed(&mut &b"\xF4"[..])?, Some(reading));
//! # Ok::<(), parse_runtime::Error>(())
//! ```
//!
//! # The manual
//!
//! The [`guide`] has a [tutorial](guide::tutorial), the [concepts](guide::concepts), [recipes](guide::recipes) to paste
//! and the [attribute reference](guide::attributes). If you know binrw, deku, nom or Kaitai Struct, see
//! [their directives beside ours](guide::coming_from).
//!
//! # Features
//!
//! With no feature the crate needs only `core`. [Features](guide::features) has the details.
//!
//! | feature | gives |
//! |---|---|
//! | `std` (default) | `alloc`, readers and files |
//! | `alloc` | `Vec`, `String` and `Box` fields, observers, sinks that connect units at run time |
//! | `heapless`, `bytes` | the types of those crates as fields |
//! | `compact` | a [build for size](guide::firmware) |
//! | `filters` | zlib, gzip, deflate and Base64 |
//! | `encoding_rs` | strings in any character set of that crate |
//! | `tokio-util`, `embedded-io`, `embedded-io-async` | [reading and writing](guide::sources) through those crates |
//! | `serde` | [snapshots](guide::snapshots) of a parser, and serde's traits |
//! | `defmt` | `defmt::Format` for errors and field types |
//! | `testing` | the [test kit](guide::testing), which runs a sample at every cut |
//! | `driver` | [a command](guide::driver) that decodes files with your units |
//!
//! # Traits with no page
//!
//! Some signatures name traits that have no page here, such as `Parse`, `Plainly`, `Served` and `Emit`. The derives
//! implement them, and you never name them. Read such a bound as "the type is a unit, and gets the arguments and the
//! context that it declares". In [generic code](guide::features#generic-code), write `T: Unit` or `T: Encode`.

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
/// Makes a type a [unit](guide::concepts#units). The [reference](guide::attributes) has every attribute.
///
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
