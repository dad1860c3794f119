//! The instance of a grammar that reads bits.

use super::{Mode, Pos};

/// Which bit of a byte comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BitOrder {
    #[default]
    Msb0,
    Lsb0,
}

/// Where a bit stream stands within the next byte, which is not consumed until all its bits are.
#[derive(Clone, Copy, Default)]
pub struct BitCursor {
    /// How many of its bits are read: less than 8.
    pub(crate) bit: u8,
    pub(crate) order: BitOrder,
    /// Where the outermost bit stream began.
    pub(crate) start: Pos,
}

pub struct InBits<M> {
    bytes: M,
    cursor: BitCursor,
}

pub type InBitsOf<M> = <M as Mode>::InBits;
pub type InBytesOf<M> = <M as Mode>::InBytes;

impl<M: Mode> Mode for InBits<M> {
    type Pushed = M::Pushed;
    type Unpaged = M::Unpaged;
    type Extending = M::Extending;
    type InBits = Self;
    type InBytes = M;
    const WHOLE: bool = M::WHOLE;
    const OBSERVED: bool = M::OBSERVED;
    const SELDOM_RUNS: bool = M::SELDOM_RUNS;
    const BITS: bool = true;
    const EXTENDS: bool = M::EXTENDS;
    const NEW: Self = Self { bytes: M::NEW, cursor: BitCursor { bit: 0, order: BitOrder::Msb0, start: 0 } };

    #[inline(always)]
    fn real_end(&self) -> Pos {
        self.bytes.real_end()
    }

    #[inline(always)]
    fn set_real_end(&mut self, end: Pos) {
        self.bytes.set_real_end(end);
    }

    #[inline(always)]
    fn bit_cursor(&self) -> BitCursor {
        self.cursor
    }

    #[inline(always)]
    fn set_bit_cursor(&mut self, cursor: BitCursor) {
        self.cursor = cursor;
    }
}
