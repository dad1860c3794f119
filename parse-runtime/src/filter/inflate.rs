//! The deflate format of RFC 1951, on `miniz_oxide`.

use core::fmt;

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::{
    TINFL_FLAG_HAS_MORE_INPUT, TINFL_FLAG_PARSE_ZLIB_HEADER, TINFL_FLAG_STOP_ON_BLOCK_BOUNDARY,
    TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF,
};
use miniz_oxide::inflate::core::{DecompressorOxide, TINFL_LZ_DICT_SIZE, decompress};

use super::flushed::{BlockStart, MARKER, Place};
use super::{Filter, Output, Progress};
use crate::{Error, ErrorKind};

struct Memory {
    decompressor: DecompressorOxide,
    window: [u8; TINFL_LZ_DICT_SIZE],
}

impl Default for Memory {
    #[allow(clippy::large_stack_arrays, reason = "there may be no heap")]
    fn default() -> Self {
        Self { decompressor: DecompressorOxide::new(), window: [0; TINFL_LZ_DICT_SIZE] }
    }
}

/// With an allocator the 43 KiB stay out of the state of every grammar that might need them.
#[cfg(feature = "alloc")]
type Held = alloc::boxed::Box<Memory>;
#[cfg(not(feature = "alloc"))]
type Held = Memory;

/// What surrounds the blocks.
pub(super) enum Framing<'a> {
    Raw,
    Zlib,
    /// Nothing, and further blocks may follow a last one. The start of the latest block is noted here.
    Flushed(&'a mut BlockStart),
}

#[derive(Default)]
pub(super) struct Inflater {
    memory: Option<Held>,
    /// Where the next byte goes in the window.
    at: usize,
    /// Until the window has been filled once, a distance can point before the start, which must be refused.
    filled: bool,
}

impl Inflater {
    pub(super) const fn new() -> Self {
        Self { memory: None, at: 0, filled: false }
    }

    pub(super) fn restart(&mut self) {
        self.at = 0;
        self.filled = false;
        if let Some(memory) = &mut self.memory {
            memory.decompressor.init();
        }
    }

    /// A fault in the data is reported at `start`: where it is noticed depends on how far the decoder read ahead.
    pub(super) fn feed(
        &mut self,
        input: &mut &[u8],
        mut framing: Framing<'_>,
        start: u64,
        mut write: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<Progress, Error> {
        let Memory { decompressor, window } = core::borrow::BorrowMut::borrow_mut(self.memory.get_or_insert_default());
        let framing_flag = match framing {
            Framing::Raw => 0,
            Framing::Zlib => TINFL_FLAG_PARSE_ZLIB_HEADER,
            Framing::Flushed(_) => TINFL_FLAG_STOP_ON_BLOCK_BOUNDARY,
        };
        loop {
            let wrapping = if self.filled { 0 } else { TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF };
            let flags = TINFL_FLAG_HAS_MORE_INPUT | framing_flag | wrapping;
            let (status, used, made) = decompress(decompressor, input, window, self.at, flags);
            let taken = input.split_off(..used).unwrap_or_default();
            write(window.get(self.at..self.at + made).unwrap_or_default())?;
            self.at += made;
            if self.at >= window.len() {
                self.at = 0;
                self.filled = true;
            }
            if let Framing::Flushed(block_start) = &mut framing {
                match status {
                    TINFLStatus::BlockBoundary => {
                        let left = decompressor.block_boundary_state().unwrap_or_default();
                        **block_start = BlockStart::new(left.bit_buf, left.num_bits);
                        continue;
                    }
                    // The window stays, since later blocks may refer to it.
                    TINFLStatus::Done => {
                        decompressor.init();
                        **block_start = BlockStart::NONE;
                        continue;
                    }
                    _ => block_start.extend(taken),
                }
            }
            let fault = match status {
                TINFLStatus::HasMoreOutput => continue,
                TINFLStatus::NeedsMoreInput => return Ok(Progress::More),
                TINFLStatus::Done => return Ok(Progress::Ended),
                TINFLStatus::Adler32Mismatch => "the zlib checksum does not match",
                _ => "corrupt deflate data",
            };
            return Err(Error::new(ErrorKind::Conversion, start, fault));
        }
    }
}

impl fmt::Debug for Inflater {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inflater").finish_non_exhaustive()
    }
}

/// Inflates raw deflate data, which has no header or checksum, as in a ZIP file. It ends with its last block.
///
/// It needs 43 KiB: on the heap with `alloc`, and otherwise in the value.
#[derive(Debug, Default)]
pub struct Deflate {
    inflater: Inflater,
    taken: u64,
    /// Only for data that may end at a flush.
    block_start: Option<BlockStart>,
}

impl Deflate {
    #[cfg(feature = "alloc")]
    pub(crate) const fn may_end_at_flush(&self) -> bool {
        self.block_start.is_some()
    }

    /// A filter at the start of its stream.
    #[must_use]
    pub const fn new() -> Self {
        Self { inflater: Inflater::new(), taken: 0, block_start: None }
    }

    /// For data that may end at any flush, such as a WebSocket message with `permessage-deflate` (RFC 7692).
    ///
    /// The four bytes `00 00 FF FF` that end a flush may be left out at the end of a window. The filter ends only with
    /// its input or window, so further blocks may follow one that is marked as the last. When it is lent, later windows
    /// may refer to the output of earlier ones.
    #[must_use]
    pub const fn flushed() -> Self {
        Self { inflater: Inflater::new(), taken: 0, block_start: Some(BlockStart::NONE) }
    }

    fn place(&self) -> Place {
        self.block_start.map_or(Place::InBlock, BlockStart::place)
    }
}

impl Filter for Deflate {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        self.taken += input.len() as u64;
        let framing = self.block_start.as_mut().map_or(Framing::Raw, Framing::Flushed);
        self.inflater.feed(input, framing, 0, |bytes| output.write(bytes))
    }

    fn finish(&mut self, _: &mut Output<'_>) -> Result<(), Error> {
        match self.place() {
            Place::Flushed | Place::BeforeMarker => Ok(()),
            Place::InBlock => Err(Error::new(ErrorKind::Truncated, self.taken, "the rest of the deflate data")),
        }
    }

    /// A window may also end inside a block, which the next one goes on with.
    fn flush_window(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        if self.place() == Place::BeforeMarker {
            self.feed(&mut &MARKER[..], output)?;
        }
        Ok(())
    }
}
