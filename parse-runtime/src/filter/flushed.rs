//! Where deflate data stands between its blocks, which tells whether it has been flushed.

/// The length and its complement that end the empty stored block of a flush. WebSocket (RFC 7692) leaves them out.
pub(super) const MARKER: [u8; 4] = [0x00, 0x00, 0xFF, 0xFF];

/// One bit for the last block, and then two for the type.
const HEADER_BITS: u8 = 3;
const TYPE_MASK: u32 = 0b110;
const STORED: u32 = 0b000;
/// A block with the fixed codes that has only its end code: what zlib's partial flush writes.
const EMPTY_FIXED: u32 = 0b010;
const EMPTY_FIXED_BITS: u8 = 10;

/// The first bits that have come since the last block ended, the earliest lowest.
#[derive(Debug, Clone, Copy)]
pub(super) struct BlockStart {
    bits: u32,
    /// It stops counting once the bits can be no flush.
    len: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Flushed,
    /// It is flushed, but for the `MARKER`.
    BeforeMarker,
    InBlock,
}

impl BlockStart {
    pub(super) const NONE: Self = Self::new(0, 0);

    /// The `len` bits that a block has left in its last byte.
    pub(super) const fn new(bits: u8, len: u8) -> Self {
        Self { bits: bits as u32, len }
    }

    pub(super) fn extend(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.len >= 16 {
                return;
            }
            self.bits |= u32::from(byte) << self.len;
            self.len += 8;
        }
    }

    pub(super) fn place(self) -> Place {
        if self.len < HEADER_BITS || (self.bits == EMPTY_FIXED && self.len < EMPTY_FIXED_BITS) {
            Place::Flushed
        } else if self.bits & TYPE_MASK == STORED && self.len < HEADER_BITS + 8 {
            Place::BeforeMarker
        } else {
            Place::InBlock
        }
    }
}
