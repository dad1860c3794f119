//! Where a stream stands: the carry and the offsets. All grammars share this code.

use core::cell::Cell;

use super::{Cursor, Flow, Halt, Scope, waits};
use crate::{ByteOrder, Limits};

/// The carry holds no more, whatever its size.
pub(crate) const MOST_HELD: usize = 0x8000;
/// In `Line::settings`.
const LITTLE_ENDIAN: u16 = 1;

/// From `Ended` on, a `feed` has something to do before it takes a byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
#[repr(u8)]
pub(crate) enum Phase {
    Between,
    /// All that the unit under way has consumed is still held.
    Begun,
    Within,
    /// What is held has not been looked at since a unit ended.
    Ended,
    /// A unit ended during `gap`, which cannot return it.
    Ready,
    Failed,
}

/// It is all zeros at the start, with the default settings.
#[repr(C)]
pub struct Line {
    pub(crate) phase: Phase,
    /// The packed `Halt` that lies after what is held, or that of the failure.
    pub(crate) beyond: u8,
    /// How many bytes the carry has.
    pub(crate) held: u16,
    /// Where in them the machine goes on.
    pub(crate) at: u16,
    /// It is not run before so many are held. While a gap lies after them it never waits, and this is the gap's length.
    pub(crate) wanted: u16,
    /// `LITTLE_ENDIAN`, and above it by how much `Limits::carried_bytes` is below `MOST_HELD`.
    settings: u16,
    /// The stream offset of the carry, in 48 bits.
    high_offset: u16,
    pub(super) low_offset: u32,
    /// The memory of the step under way, which is 0 between two steps. After a failure, its distance from `at`.
    pub(crate) scratch: u32,
}

impl Line {
    pub const NEW: Self = Self {
        phase: Phase::Between,
        beyond: 0,
        held: 0,
        at: 0,
        wanted: 0,
        settings: 0,
        high_offset: 0,
        low_offset: 0,
        scratch: 0,
    };

    pub(crate) const fn new(limits: &Limits) -> Self {
        // All input passes through the carry, so a limit of 0 counts as 1.
        let limit = if limits.most_carried() == 0 { 1 } else { limits.most_carried() };
        let order = if matches!(limits.order, ByteOrder::Little) { LITTLE_ENDIAN } else { 0 };
        Self { settings: (MOST_HELD.saturating_sub(limit) as u16) << 1 | order, ..Self::NEW }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self { settings: self.settings, ..Self::NEW };
    }

    #[inline(always)]
    pub(crate) fn most_carried(&self) -> usize {
        MOST_HELD - usize::from(self.settings >> 1)
    }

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

    #[inline(always)]
    pub(crate) fn beyond(&self) -> Halt {
        Halt::unpacked(self.beyond)
    }

    /// Keeps a failure at this distance from `at`, which every later call repeats.
    #[inline(always)]
    pub(crate) fn fail(&mut self, halt: Halt, distance: u32) -> Halt {
        self.phase = Phase::Failed;
        self.beyond = halt.packed();
        self.scratch = distance;
        halt
    }

    /// Adds a byte to the carry, unless that is full.
    #[inline(always)]
    pub(crate) fn push(&mut self, carry: &mut [u8], byte: u8) -> bool {
        let held = usize::from(self.held);
        let is_within_limit = (u32::from(self.held) * 2 + u32::from(self.settings)) >> 16 == 0;
        let Some(place) = carry.get_mut(held).filter(|_| is_within_limit) else { return false };
        *place = byte;
        self.held = (held + 1) as u16;
        true
    }

    /// Drops the first bytes that are held. The offset is left to the caller.
    #[inline(always)]
    pub(super) fn discard(&mut self, carry: &mut [u8], len: usize) {
        let held = usize::from(self.held);
        self.held = held.wrapping_sub(len) as u16;
        let (Some(held), 1..) = (carry.get_mut(..held), len) else { return };
        let held = Cell::from_mut(held).as_slice_of_cells();
        let mut places = held;
        let mut bytes = held.get(len..).unwrap_or_default();
        while let ([place, later_places @ ..], [byte, later_bytes @ ..]) = (places, bytes) {
            place.set(byte.get());
            (places, bytes) = (later_places, later_bytes);
        }
    }

    /// Takes bytes until a unit ends or fails, or `chunk` is used up. `run` runs the machine on what is held, after
    /// which comes the `Halt` that it is given. With a full carry that is `when_full`, and if it stays full `FULL`.
    #[inline(always)]
    pub(crate) fn feed(
        &mut self,
        carry: &mut [u8],
        chunk: &mut &[u8],
        when_full: Halt,
        mut run: impl FnMut(&mut Self, &mut [u8], Halt) -> Flow,
    ) -> Flow {
        let mut if_full = when_full;
        loop {
            let mut edge = Halt::WAIT;
            if self.phase < Phase::Ended {
                let [byte, rest @ ..] = *chunk else { return Err(Halt::WAIT) };
                if self.push(carry, *byte) {
                    *chunk = rest;
                    if_full = when_full;
                    if self.held < self.wanted {
                        continue;
                    }
                } else {
                    edge = core::mem::replace(&mut if_full, Halt::FULL);
                }
            }
            let flow = run(self, carry, edge);
            if !waits(flow) {
                return flow;
            }
        }
    }
}

impl Cursor<'_> {
    /// That of a top-level unit.
    #[inline(always)]
    pub(crate) fn scope(&self) -> Scope {
        Scope::new(if self.line.settings & LITTLE_ENDIAN == 0 { ByteOrder::Big } else { ByteOrder::Little })
    }
}
