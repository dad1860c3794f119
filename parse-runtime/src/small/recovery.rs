//! The drivers of the small machine, by what they do after a failure. All grammars share them.

#![allow(private_interfaces, reason = "only this crate calls a driver")]

use super::{Cursor, Flow, Halt, Kept, Lasting, Line, Phase, waits};

/// A top-level unit with its memory and its context.
pub(crate) trait Run {
    /// False if an attempt that starts with this byte is sure to fail, and to leave no trace.
    fn may_start_with(&self, byte: u8) -> bool;

    /// Runs its steps, on a blank value if the phase is `Between`.
    fn run(&mut self, input: &mut Cursor<'_>) -> Flow;
}

/// A driver, with the memory that it needs beside the `Line`. Each method ends in `Ok` if a unit has ended.
pub trait Recovery {
    const NEW: Self;
    /// Steps may wait, so their memory must outlast a run. If not, the carry has nothing that a caller could go on from.
    const WAITS: bool = true;
    /// `M` if they may, and else nothing.
    type Kept<M: Default>: Kept<M>;

    #[inline(always)]
    fn skipped(&self) -> u32 {
        0
    }

    /// Runs the machine on what is held, after which comes `edge`, and drops what it no longer needs.
    fn run(&mut self, line: &mut Line, carry: &mut [u8], edge: Halt, unit: &mut dyn Run) -> Flow;

    /// Takes bytes until a unit ends or fails, or `chunk` is used up. `run` leads to the method of that name.
    #[inline(always)]
    fn feed(
        &mut self,
        line: &mut Line,
        carry: &mut [u8],
        chunk: &mut &[u8],
        mut run: impl FnMut(&mut Self, &mut Line, &mut [u8], Halt) -> Flow,
    ) -> Flow {
        line.feed(carry, chunk, Halt::FULL, |line, carry, edge| run(self, line, carry, edge))
    }

    /// Runs the machine with a gap of this length in sight, until a unit ends there or nothing before it is needed.
    fn gap(&mut self, line: &mut Line, len: u32, run: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow;
}

/// Fails with a gap after all that is held.
pub(crate) fn refuse_gap(line: &mut Line) -> Flow {
    Err(line.fail(Halt::GAP, line.held.wrapping_sub(line.at).into()))
}

/// It stops.
impl Recovery for () {
    const NEW: Self = ();
    type Kept<M: Default> = Lasting<M>;

    #[inline]
    fn run(&mut self, line: &mut Line, carry: &mut [u8], edge: Halt, unit: &mut dyn Run) -> Flow {
        if line.phase >= Phase::Ended {
            if line.phase == Phase::Failed {
                return Err(line.beyond());
            }
            line.phase = Phase::Between;
        }
        let data = match carry.get(..line.held.into()) {
            Some(data) if !data.is_empty() || line.phase != Phase::Between => data,
            _ => return Err(Halt::WAIT),
        };
        let mut input = Cursor::new(line, data, edge);
        let flow = unit.run(&mut input);
        let Cursor { at, distance, pinned, .. } = input;
        line.at = pinned as u16;
        line.wanted = pinned.wrapping_add(distance as usize) as u16;
        match flow {
            Err(Halt::WAIT) => {}
            Ok(()) => line.phase = Phase::Ended,
            Err(halt) => _ = line.fail(halt, distance),
        }
        let passed = at.wrapping_sub(pinned);
        line.pass(passed as u32);
        line.discard(carry, passed);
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
        let whole = *chunk;
        // A full carry may hold bytes that the machine has put off.
        let flow = line.feed(carry, chunk, Halt::WAIT, |line, carry, edge| run(self, line, carry, edge));
        if !waits(flow) {
            // What a unit that has ended took from this chunk and did not use goes back to the caller.
            while line.held > 0
                && let Some(longer) = whole.get(whole.len().wrapping_sub(chunk.len() + 1)..)
            {
                line.held -= 1;
                *chunk = longer;
            }
        }
        flow
    }

    fn gap(&mut self, line: &mut Line, _: u32, run: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow {
        if matches!(line.phase, Phase::Between | Phase::Ended) { refuse_gap(line) } else { run(self, line) }
    }
}

/// It tries again at the next byte, and counts those that it passes.
pub struct Search(u32);

impl Recovery for Search {
    const NEW: Self = Self(0);
    type Kept<M: Default> = Lasting<M>;

    #[inline(always)]
    fn skipped(&self) -> u32 {
        self.0
    }

    #[inline]
    fn run(&mut self, line: &mut Line, carry: &mut [u8], mut edge: Halt, unit: &mut dyn Run) -> Flow {
        match line.phase {
            phase if phase < Phase::Ended => {}
            Phase::Ended => {
                line.phase = Phase::Between;
                edge = line.beyond();
            }
            Phase::Ready => return Ok(()).inspect(|()| line.phase = Phase::Ended),
            _ => return Err(line.beyond()),
        }
        let data = carry.get(..line.held.into()).unwrap_or_default();
        let mut start = 0_usize;
        let mut lost = 0;
        let flow = loop {
            let Some(&first) = data.get(start) else {
                if core::mem::take(&mut line.beyond) == Halt::GAP.packed() {
                    lost = line.wanted.into();
                }
                line.at = 0;
                line.wanted = 0;
                break Err(Halt::WAIT);
            };
            if unit.may_start_with(first) {
                let mut input = Cursor::new(line, data, edge);
                let flow = unit.run(&mut input);
                let Cursor { at, distance, .. } = input;
                line.at = at.wrapping_sub(start) as u16;
                match flow {
                    Ok(()) => {
                        start = at;
                        line.at = 0;
                        line.phase = Phase::Ended;
                        break flow;
                    }
                    Err(Halt::WAIT) => {
                        line.wanted = line.at.wrapping_add(distance as u16);
                        break flow;
                    }
                    Err(halt) if halt.is_fatal() => break Err(line.fail(halt, distance)),
                    Err(_) => line.phase = Phase::Between,
                }
            }
            start = start.wrapping_add(1);
            self.0 = self.0.wrapping_add(1);
            line.at = start as u16;
            line.scratch = 0;
            // A carry that was full has room again.
            edge = line.beyond();
        };
        line.pass((start as u32).wrapping_add(lost));
        line.discard(carry, start);
        flow
    }

    fn gap(&mut self, line: &mut Line, len: u32, run: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow {
        let earlier = if line.beyond() == Halt::GAP { line.wanted } else { 0 };
        line.wanted = earlier.saturating_add(u16::try_from(len).unwrap_or(u16::MAX));
        // What `wanted` has no room for counts at once, which shows only in the offsets of units that the gap uncovers.
        let excess = len.wrapping_sub(line.wanted.wrapping_sub(earlier).into());
        line.beyond = Halt::GAP.packed();
        let flow = run(self, line);
        line.pass(excess);
        if flow.is_ok() {
            line.phase = Phase::Ready;
        }
        flow
    }
}
