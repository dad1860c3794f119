//! Tar archives, read as a stream: ustar, with the long names and large numbers of GNU tar and of pax.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::tar::Record;
//!
//! let mut archive = &include_bytes!("../../../samples/names.tar")[..];
//! let Some(Record::Entry(entry)) = Parser::<Record<Vec<u8>>>::new().feed(&mut archive)? else { panic!("no entry") };
//! assert_eq!((&entry.header.path[..], &entry.data[..]), (&b"notes/hello.txt"[..], &b"hello\n"[..]));
//! # Ok::<(), parse_runtime::Error>(())
//! ```
//!
//! `B` is the type of an entry's data. With the default, a [`Span`], entries of any size pass in constant memory.
//!
//! Paths are as stored, so they may be absolute or hold `..`. A global pax header is an entry of its own, and is not
//! applied to later ones. A sparse file's size and data are those in the archive, without its holes.

mod extension;
mod header;

use alloc::vec::Vec;

use extension::Extension;
pub use header::{Header, Kind};
use parse_runtime::{Discard, Span, Unit};

const BLOCK_LEN: usize = 512;
const REST_OF_EMPTY_BLOCK: &[u8] = &[0; BLOCK_LEN - 1];
/// A writer needs at most a long path, a long link and a pax header.
const MOST_EXTENSIONS: usize = 8;

/// The next part of an archive.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(description = "tar archive", mime_type = "application/x-tar")]
#[allow(clippy::large_enum_variant, reason = "nearly all records are entries")]
pub enum Record<B = Span> {
    /// A block of zeros. An archive ends with two or more.
    #[prefix(0)]
    #[suffix(REST_OF_EMPTY_BLOCK)]
    End,
    /// A file, a directory or a link.
    #[case(_)]
    Entry(Entry<B>),
}

/// A member of an archive, with the extension headers before it and the padding after it.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
pub struct Entry<B = Span> {
    #[backtrack]
    #[count(..=MOST_EXTENSIONS)]
    extensions: Vec<Extension>,
    /// Its header, in which the values of the extension headers have replaced the short ones.
    #[requires(!self.header.is_extension(), "too many extension headers precede the entry")]
    #[hook(for extension in self.extensions.drain(..) { extension.apply_to(&mut self.header) })]
    pub header: Header,
    #[when(self.header.has_sparse_blocks())]
    #[until(|block| !block.has_more)]
    sparse_blocks: Discard<SparseBlock>,
    /// Its contents.
    #[size(if matches!(self.header.kind, Kind::Directory | Kind::HardLink) { 0 } else { self.header.size })]
    pub data: B,
    #[align_to(BLOCK_LEN)]
    padding: (),
}

/// A further part of GNU tar's map of a sparse file.
#[derive(Unit, Debug)]
struct SparseBlock {
    #[skip(504)]
    #[size(8, padded)]
    has_more: bool,
}
