//! The small machine's driver for an item with `#[synchronize]` and a `#[frame]`.
//!
//! A bad frame is dropped whole, so nobody can tell when it was found to be bad. So the carry gathers a frame's decoded
//! bytes, and the unit's steps run once, at the delimiter.

#![allow(missing_docs, private_interfaces, reason = "hidden from users")]

use core::marker::PhantomData;
use core::mem::{replace, take};

use super::{Stuffing, Unstuff, Unstuffed};
use crate::small::{Cursor, Flow, Halt, Line, Mark, Phase, Recovery, Run, waits};

/// The line's `scratch` counts the frame's bytes as they came, and its `beyond` is not 0 once the frame is bad.
/// `MOST` is the item's `#[max_size]`, which counts the delimiter.
pub struct Framed<U, const DELIMITER: u8, const MOST: u32> {
    skipped: Mark,
    unstuffer: U,
}

impl<U: Unstuff, const DELIMITER: u8, const MOST: u32> Recovery for Framed<U, DELIMITER, MOST> {
    const NEW: Self = Self { skipped: Mark::ZERO, unstuffer: U::NEW };
    const WAITS: bool = false;
    type Kept<M: Default> = ();

    #[inline(always)]
    fn skipped(&self) -> u32 {
        self.skipped.get()
    }

    /// Ends a frame: at its delimiter if `edge` is `WAIT`, and else at the end of the input.
    #[inline]
    fn run(&mut self, line: &mut Line, carry: &mut [u8], edge: Halt, unit: &mut dyn Run) -> Flow {
        let may_end = replace(&mut self.unstuffer, U::NEW).may_end();
        let len = take(&mut line.scratch);
        let data = carry.get(..take(&mut line.held).into()).unwrap_or_default();
        let mut flow = Err(Halt::WAIT);
        line.phase = Phase::Between;
        let is_whole = edge == Halt::WAIT && may_end && len > 0 && (MOST == u32::MAX || len < MOST);
        if take(&mut line.beyond) == 0 && is_whole {
            let mut input = Cursor::over(line, data);
            flow = unit.run(&mut input);
            line.scratch = 0;
            line.phase = Phase::Between;
        }
        if let Err(halt) = flow {
            if halt.is_fatal() {
                return Err(line.fail(halt, 0));
            }
            self.skipped.set(self.skipped.get().wrapping_add(len));
            flow = Err(Halt::WAIT);
        }
        line.pass(len.wrapping_add((edge == Halt::WAIT).into()));
        flow
    }

    #[inline(always)]
    fn feed(
        &mut self,
        line: &mut Line,
        carry: &mut [u8],
        chunk: &mut &[u8],
        mut run: impl FnMut(&mut Self, &mut Line, &mut [u8], Halt) -> Flow,
    ) -> Flow {
        if line.phase == Phase::Failed {
            return Err(line.beyond());
        }
        while let [byte, rest @ ..] = *chunk {
            *chunk = rest;
            if *byte == DELIMITER {
                let flow = run(self, line, carry, Halt::WAIT);
                if waits(flow) {
                    continue;
                }
                return flow;
            }
            line.scratch = line.scratch.wrapping_add(1);
            match self.unstuffer.unstuff(*byte) {
                Unstuffed::Nothing => {}
                Unstuffed::Byte(byte) if line.push(carry, byte) => {}
                Unstuffed::Byte(_) | Unstuffed::Fault => line.beyond = Halt::FULL.packed(),
            }
        }
        Err(Halt::WAIT)
    }

    fn gap(&mut self, line: &mut Line, len: u32, _: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow {
        line.beyond = Halt::GAP.packed();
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
