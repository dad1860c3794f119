//! One chunk and its checksum.

use alloc::vec::Vec;
use core::fmt;

use parse_runtime::{Sink, Span, Unit, checksum};

use super::header::{Header, MAX_NUMBER};
use super::order::Order;

/// The four letters that name a chunk.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct ChunkType(
    #[requires(self.0.iter().all(u8::is_ascii_alphabetic), "a chunk's type is four letters")] pub [u8; 4],
);

impl ChunkType {
    /// The header.
    pub const IHDR: Self = Self(*b"IHDR");
    /// The palette.
    pub const PLTE: Self = Self(*b"PLTE");
    /// A part of the image data.
    pub const IDAT: Self = Self(*b"IDAT");
    /// The end.
    pub const IEND: Self = Self(*b"IEND");

    /// Whether the image cannot be shown without understanding the chunk.
    #[must_use]
    pub const fn is_critical(self) -> bool {
        self.0[0].is_ascii_uppercase()
    }
}

impl fmt::Display for ChunkType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.escape_ascii().fmt(f)
    }
}

/// A chunk that may stand where it does, and whose checksum is right.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[params(order: &mut Order, inflater: &mut Sink)]
#[non_exhaustive]
pub struct Chunk {
    /// The length of its body.
    #[requires(self.len <= MAX_NUMBER, "a chunk is shorter than 2 GiB")]
    pub len: u32,
    /// Its type.
    #[hook(order.admit(self.kind)?)]
    pub kind: ChunkType,
    /// What it holds.
    #[size(self.len)]
    #[switch(self.kind)]
    #[args(self.len, order.palette_room, &mut *inflater)]
    pub body: Body,
    /// The checksum of its type and body.
    #[checksum(checksum::CRC_32_ISO_HDLC, from = kind)]
    pub crc32: u32,
}

/// What a chunk holds, by its type.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[params(len: u32, palette_room: u32, inflater: &mut Sink)]
#[switch(selector = ChunkType)]
#[non_exhaustive]
pub enum Body {
    /// `IHDR`.
    #[case(ChunkType::IHDR)]
    Header(Header),
    /// `PLTE`: the red, green and blue of each colour.
    #[case(ChunkType::PLTE)]
    Palette(
        #[max_size(palette_room * 3)]
        #[requires(!self.0.is_empty(), "the palette is empty")]
        Vec<[u8; 3]>,
    ),
    /// `IDAT`.
    #[case(ChunkType::IDAT)]
    ImageData {
        /// In the chunk that starts the zlib stream, its first byte.
        // The filter would take gzip data too.
        #[when(len > 0 && inflater.sequence_number() == 0)]
        #[peek]
        #[requires(self.method.is_none_or(|method| method & 0x0F == 8), "the image data is not a zlib stream")]
        method: Option<u8>,
        /// Where this part of the stream lies.
        #[sink(inflater)]
        compressed: Span,
    },
    /// `IEND`.
    #[case(ChunkType::IEND)]
    End,
    /// Where the body of an ancillary chunk lies.
    #[case(_)]
    Ancillary(Span),
}
