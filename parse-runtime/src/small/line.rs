//! Where a stream stands: the carry and the offsets. All grammars share this code.

use super::{Flow, Halt, waits};
use crate::{ByteOrder, Limits};

/// The carry holds no more, whatever its size.
pub(crate) const MOST_HELD: usize = 0x7FFF;

/// From `Ended` on, a `feed` has something to do before it takes a byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
#[repr(u8)]
pub(crate) enum Phase {
    Between,
    /// All that the unit under way has consumed is still held.
    Begun,
    /// Nothing goes back to its start any more.
    Within,
    /// The same, and its step would consume the `Passable` bytes in `scratch` and do nothing else.
    Skipping,
    /// A bad unit is being dropped up to a delimiter.
    Dropping,
    /// What is held has not been looked at since a unit ended, or a search gave one up.
    Ended,
    /// The same, and that unit ended during `gap`, which cannot return it.
    Ready,
    Failed,
}

/// What a parser was told of its `Limits`. It is 0 for the default ones.
#[derive(Clone, Copy)]
pub(crate) struct Settings(u16);

impl Settings {
    /// Above this bit is by how much `Limits::carried_bytes` is below the size of the carry.
    const LITTLE_ENDIAN: u16 = 1;

    pub const fn new(limits: &Limits, carry: usize) -> Self {
        let order = if matches!(limits.order, ByteOrder::Little) { Self::LITTLE_ENDIAN } else { 0 };
        Self((Self::usable(carry).saturating_sub(Self::limit(limits)) as u16) << 1 | order)
    }

    /// Whether a full carry has met the limit, and not just its own size.
    pub const fn is_limited(limits: &Limits, carry: usize) -> bool {
        Self::limit(limits) <= Self::usable(carry)
    }

    /// All input passes through the carry, so a limit of 0 counts as 1.
    const fn limit(limits: &Limits) -> usize {
        if limits.most_carried() == 0 { 1 } else { limits.most_carried() }
    }

    #[inline(always)]
    const fn usable(carry: usize) -> usize {
        if carry < MOST_HELD { carry } else { MOST_HELD }
    }

    #[inline(always)]
    pub fn most_carried(self, carry: &[u8]) -> usize {
        Self::usable(carry.len()).wrapping_sub((self.0 >> 1).into())
    }

    #[inline(always)]
    pub fn order(self) -> ByteOrder {
        if self.0 & Self::LITTLE_ENDIAN == 0 { ByteOrder::Big } else { ByteOrder::Little }
    }
}

/// The bytes from `first` on, `len` of them, wrapping after 255.
#[derive(Clone, Copy)]
pub struct Passable(u32);

impl Passable {
    /// It lies above a token's state in `Line::scratch`.
    #[inline(always)]
    pub const fn new(first: u8, len: u8) -> Self {
        Self((len as u32) << 24 | (first as u32) << 16)
    }

    #[inline(always)]
    fn contains(self, byte: u8) -> bool {
        byte.wrapping_sub((self.0 >> 16) as u8) < (self.0 >> 24) as u8
    }
}

/// The bytes that `Line::feed` takes.
pub(crate) trait Arriving {
    fn peek(&self) -> Option<u8>;

    /// Moves past the byte that `peek` gave.
    fn take(&mut self);
}

impl Arriving for &[u8] {
    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.first().copied()
    }

    #[inline(always)]
    fn take(&mut self) {
        self.split_off_first();
    }
}

/// A chunk and how much of it is taken, for a driver that may give bytes back.
impl Arriving for (&[u8], usize) {
    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.0.get(self.1).copied()
    }

    #[inline(always)]
    fn take(&mut self) {
        self.1 += 1;
    }
}

/// It is all zeros at the start.
#[repr(C)]
pub struct Line {
    pub(crate) phase: Phase,
    /// The stream offset of the carry, in 40 bits.
    high_offset: u8,
    /// How many bytes the carry has.
    pub(crate) held: u16,
    /// Where in them the machine goes on.
    pub(crate) at: u16,
    /// `feed` stores bytes until so many are held, and then runs the machine. It is no more than `held` if there is no
    /// room, or from `Phase::Ended` on. A negative one is the complement of a failure's packed `Halt`, or else of the
    /// length of a gap that lies after what is held.
    pub(crate) wanted: i16,
    pub(super) low_offset: u32,
    /// The memory of the step under way, which is 0 between two steps. After a failure, its distance from `at`.
    pub(crate) scratch: u32,
}

impl Line {
    pub const NEW: Self =
        Self { phase: Phase::Between, high_offset: 0, held: 0, at: 0, wanted: 0, low_offset: 0, scratch: 0 };

    /// The stream offset of an index, which is negative if it lies before all that is held.
    #[inline]
    pub(super) fn offset_at(&self, index: u32) -> u64 {
        (u64::from(self.high_offset) << 32 | u64::from(self.low_offset)).wrapping_add_signed(index.cast_signed().into())
    }

    #[inline(always)]
    pub(crate) fn pass(&mut self, len: u32) {
        let has_wrapped;
        (self.low_offset, has_wrapped) = self.low_offset.overflowing_add(len);
        self.high_offset = self.high_offset.wrapping_add(has_wrapped.into());
    }

    /// That of the failure, if there is one.
    #[inline(always)]
    pub(crate) fn position(&self) -> u64 {
        let fault = if self.phase == Phase::Failed { self.scratch } else { 0 };
        self.offset_at(u32::from(self.at).wrapping_add(fault))
    }

    /// The bytes that are held and not consumed.
    #[inline(always)]
    pub(crate) fn unconsumed<'a>(&self, carry: &'a [u8]) -> &'a [u8] {
        carry.get(self.at.into()..self.held.into()).unwrap_or_default()
    }

    /// Keeps a failure at this distance from `at`, which every later call repeats.
    #[inline(always)]
    pub(crate) fn fail(&mut self, halt: Halt, distance: u32) -> Halt {
        self.phase = Phase::Failed;
        self.wanted = !(halt.packed() as i16);
        self.scratch = distance;
        halt
    }

    #[inline(always)]
    pub(crate) fn failure(&self) -> Halt {
        Halt::unpacked(!(self.wanted as usize))
    }

    /// Has `feed` store one byte and `extra` more, as far as the carry may hold `most`. So the machine has seen
    /// all of a full carry before the next byte is refused.
    #[inline(always)]
    pub(super) fn wait(&mut self, extra: u32, most: usize) {
        self.wanted = extra.wrapping_add(u32::from(self.held) + 1).min(most as u32) as i16;
    }

    /// Has `feed` pass over these bytes, while nothing is held.
    #[inline(always)]
    pub(super) fn skip(&mut self, bytes: Passable) {
        self.phase = Phase::Skipping;
        self.scratch = bytes.0;
    }

    /// Passes so many bytes of the stream, and drops those of them that are held.
    #[inline]
    pub(super) fn discard(&mut self, carry: &mut [u8], len: usize) {
        if len == 0 {
            return;
        }
        self.pass(len as u32);
        let mut kept = 0_usize;
        if let Some(held) = carry.get_mut(..self.held.into()) {
            while let Some(&byte) = held.get(kept.wrapping_add(len))
                && let Some(place) = held.get_mut(kept)
            {
                *place = byte;
                kept += 1;
            }
        }
        self.held = kept as u16;
    }

    /// Takes bytes until a unit ends or fails, or `chunk` is used up. `run` runs the machine on what is held, after
    /// which comes the `Halt` that it is given. That is `FULL` whenever no byte could be stored.
    #[inline(always)]
    pub(crate) fn feed(
        &mut self,
        carry: &mut [u8],
        chunk: &mut impl Arriving,
        may_skip: bool,
        mut run: impl FnMut(&mut Self, &mut [u8], Halt) -> Flow,
    ) -> Flow {
        loop {
            let mut edge = Halt::FULL;
            if let Some(byte) = chunk.peek() {
                if may_skip && self.phase == Phase::Skipping && Passable(self.scratch).contains(byte) {
                    chunk.take();
                    self.pass(1);
                    continue;
                }
                let held = i32::from(self.held);
                if held < self.wanted.into()
                    && let Some(place) = carry.get_mut(usize::from(self.held))
                {
                    *place = byte;
                    chunk.take();
                    self.held = (held + 1) as u16;
                    if held + 1 < self.wanted.into() {
                        continue;
                    }
                    edge = Halt::WAIT;
                }
            } else if self.phase < Phase::Ended {
                return Err(Halt::WAIT);
            }
            let flow = run(self, carry, edge);
            if !waits(flow) {
                return flow;
            }
        }
    }
}
