//! Gzip files (RFC 1952), inflated as they arrive.
//!
//! ```
//! use parse_runtime::Options;
//! use protocols::gzip::Gzip;
//!
//! let file = b"\x1F\x8B\x08\0\0\0\0\0\0\x03\xCB\xC8\x04\0\xAC\x2A\x93\xD8\x02\0\0\0";
//! let mut contents = Vec::new();
//! Options::new().context(&mut contents).parse::<Gzip>(file)?;
//! assert_eq!(contents, b"hi");
//! # Ok::<(), parse_runtime::Error>(())
//! ```

use alloc::vec::Vec;

use parse_runtime::{Discard, Unit, Zlib};

/// The first bytes of a gzip file.
pub const MAGIC: &[u8] = b"\x1F\x8B";

/// A file of one or more members. Their contents are appended to the context, which the caller of a
/// [`Parser`](parse_runtime::Parser) empties between chunks. A chunk adds at most 1,032 times its length.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(description = "gzip-compressed file", mime_type = "application/gzip", context = Vec<u8>)]
pub struct Gzip {
    #[ahead(MAGIC)]
    #[filter(Zlib::new())]
    #[chunked(|piece| cx.context().extend_from_slice(piece))]
    contents: (),
    padding: Discard<Padding>,
}

/// Tapes and block devices fill up their last block. Anything else may be a damaged member.
#[derive(Unit, Debug)]
struct Padding(#[requires(self.0 == 0, "other data follows the gzip data")] u8);
