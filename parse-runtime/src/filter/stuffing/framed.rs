//! The small machine's driver for an item with `#[synchronize]` and a `#[frame]`.
//!
//! A bad frame is dropped whole, so nobody can tell when it was found to be bad. So the carry gathers a frame's decoded
//! bytes, and the unit's steps run once, at the delimiter.

#![allow(missing_docs, private_interfaces, reason = "hidden from users")]

use core::marker::PhantomData;
use core::mem::{replace, take};

use super::{Stuffing, Unstuff, Unstuffed};
use crate::small::{Cursor, Flow, Halt, Line, Phase, Recovery, Run, Scope, Terms, waits};

/// Finds the end of a frame, and decodes the bytes before it.
pub trait Deframe: Copy {
    /// The state at the start of a frame, which is all zeros.
    const NEW: Self;
    const DELIMITER_LEN: u32;

    /// `None` for the last byte of the delimiter.
    fn take(&mut self, byte: u8) -> Option<Unstuffed>;

    fn may_end(&self) -> bool;
}

/// A delimiter of one byte, around stuffed data.
#[derive(Clone, Copy)]
pub struct ByteDelimited<U, const DELIMITER: u8>(U);

impl<U: Unstuff, const DELIMITER: u8> Deframe for ByteDelimited<U, DELIMITER> {
    const NEW: Self = Self(U::NEW);
    const DELIMITER_LEN: u32 = 1;

    #[inline(always)]
    fn take(&mut self, byte: u8) -> Option<Unstuffed> {
        (byte != DELIMITER).then(|| self.0.unstuff(byte))
    }

    #[inline(always)]
    fn may_end(&self) -> bool {
        self.0.may_end()
    }
}

/// A delimiter of two bytes, around plain data. Each byte is handed on when the next has come.
#[derive(Clone, Copy)]
pub struct PairDelimited<const FIRST: u8, const LAST: u8>(Option<u8>);

impl<const FIRST: u8, const LAST: u8> Deframe for PairDelimited<FIRST, LAST> {
    const NEW: Self = Self(None);
    const DELIMITER_LEN: u32 = 2;

    #[inline(always)]
    fn take(&mut self, byte: u8) -> Option<Unstuffed> {
        match self.0.replace(byte) {
            Some(before) if before == FIRST && byte == LAST => None,
            Some(before) => Some(Unstuffed::Byte(before)),
            None => Some(Unstuffed::Nothing),
        }
    }

    #[inline(always)]
    fn may_end(&self) -> bool {
        true
    }
}

/// The line's `scratch` counts the frame's bytes as they came, and its phase is `Dropping` once the frame is bad.
/// `MOST` is the item's `#[max_size]`, which counts the delimiter.
pub struct Framed<D, const MOST: u32> {
    /// The upper half of the count of skipped bytes. The lower is the line's `wanted`, since no step waits.
    skipped_high: u16,
    deframer: D,
}

#[allow(clippy::cast_possible_truncation, reason = "the count is split in halves, and a carry has 15 bits")]
impl<D: Deframe, const MOST: u32> Recovery for Framed<D, MOST> {
    const NEW: Self = Self { skipped_high: 0, deframer: D::NEW };
    const SCOPE: Scope = Scope::GATHERED;
    const WAITS: bool = false;
    type Kept<M: Default> = ();

    #[inline(always)]
    fn skipped(&self, line: &Line) -> u32 {
        // A failure has taken the place of `wanted`.
        let low = if line.phase == Phase::Failed { line.held } else { line.wanted.cast_unsigned() };
        u32::from(self.skipped_high) << 16 | u32::from(low)
    }

    /// Ends a frame: at the last byte of its delimiter if `edge` is `WAIT`, and else at the end of the input.
    #[inline]
    fn run(&mut self, line: &mut Line, carry: &mut [u8], edge: Halt, unit: &mut dyn Run, terms: Terms<'_>) -> Flow {
        let is_delimited = edge == Halt::WAIT;
        let may_end = replace(&mut self.deframer, D::NEW).may_end();
        let taken = take(&mut line.scratch).wrapping_add(is_delimited.into());
        let len = if is_delimited { taken.wrapping_sub(D::DELIMITER_LEN) } else { taken };
        let is_sound = replace(&mut line.phase, Phase::Between) != Phase::Dropping && may_end;
        let held = usize::from(take(&mut line.held));
        let is_whole = is_delimited && len > 0 && taken <= MOST && held <= terms.settings.most_carried(carry);
        let mut flow = Err(Halt::WAIT);
        if let (Some(data), true) = (carry.get(..held), is_sound && is_whole) {
            let mut input = Cursor::over(line, data);
            input.pinned = taken as usize;
            flow = unit.run(&mut input);
            line.scratch = 0;
            line.phase = Phase::Between;
        }
        if let Err(halt) = flow {
            let low = line.wanted.cast_unsigned();
            if halt.is_fatal() {
                line.held = low;
                return Err(line.fail(halt, 0));
            }
            let skipped = (u32::from(self.skipped_high) << 16 | u32::from(low)).wrapping_add(len);
            self.skipped_high = (skipped >> 16) as u16;
            line.wanted = (skipped as u16).cast_signed();
            flow = Err(Halt::WAIT);
        }
        line.pass(taken);
        flow
    }

    #[inline(always)]
    fn feed(
        &mut self,
        line: &mut Line,
        carry: &mut [u8],
        chunk: &mut &[u8],
        _: bool,
        mut run: impl FnMut(&mut Self, &mut Line, &mut [u8], Halt) -> Flow,
    ) -> Flow {
        if line.phase == Phase::Failed {
            return Err(line.failure());
        }
        while let [byte, rest @ ..] = *chunk {
            *chunk = rest;
            let Some(unstuffed) = self.deframer.take(*byte) else {
                let flow = run(self, line, carry, Halt::WAIT);
                if waits(flow) {
                    continue;
                }
                return flow;
            };
            line.scratch = line.scratch.wrapping_add(1);
            match (unstuffed, carry.get_mut(usize::from(line.held))) {
                (Unstuffed::Nothing, _) => {}
                (Unstuffed::Byte(byte), Some(place)) => {
                    *place = byte;
                    line.held = line.held.saturating_add(1);
                }
                _ => line.phase = Phase::Dropping,
            }
        }
        Err(Halt::WAIT)
    }

    fn gap(&mut self, line: &mut Line, len: u32, _: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow {
        // No delimiter lies across a gap.
        self.deframer = D::NEW;
        line.phase = Phase::Dropping;
        line.pass(len);
        Err(Halt::WAIT)
    }
}

/// That of a frame with no filter.
#[derive(Clone, Copy)]
pub struct Unfiltered;

impl Unstuff for Unfiltered {
    const NEW: Self = Self;

    #[inline(always)]
    fn unstuff(&mut self, byte: u8) -> Unstuffed {
        Unstuffed::Byte(byte)
    }

    #[inline(always)]
    fn may_end(&self) -> bool {
        true
    }

    fn take_plain(&mut self, bytes: &[u8]) -> usize {
        bytes.len()
    }
}

pub type UnstufferOf<F> = <F as Stuffing>::Unstuffer;

/// Says whether the type that is spelled as a filter of the runtime is that one.
pub struct Same<A, B>(PhantomData<(A, B)>);

impl<F> Same<F, F> {
    pub const IS_SAME: bool = true;
}

pub trait NotSame {
    const IS_SAME: bool = false;
}

impl<A, B> NotSame for Same<A, B> {}
