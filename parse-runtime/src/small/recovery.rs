//! The drivers of the small machine, by what they do after a failure. All grammars share them.

#![allow(private_interfaces, reason = "only this crate calls a driver")]

use super::{Cursor, Flow, Halt, Kept, Lasting, Line, Phase, Scope, Settings, waits};
use crate::engine::Rules;

/// A top-level unit with its memory and its context.
pub(crate) trait Run {
    /// False if an attempt that starts with this byte is sure to fail, and to leave no trace.
    fn may_start_with(&self, byte: u8) -> bool;

    /// Runs its steps, on a blank value if the phase is `Between`.
    fn run(&mut self, input: &mut Cursor<'_>) -> Flow;
}

/// What a driver goes by: the parser's settings, and the arguments of the unit's `#[synchronize(…)]`.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub(crate) settings: &'a Settings,
    /// Anything up to and including the token.
    pub(crate) after: Option<Rules<'static>>,
    pub(crate) within: Option<u32>,
}

/// A driver, with the memory that it needs beside the `Line`. Each method ends in `Ok` if a unit has ended.
pub trait Recovery {
    const NEW: Self;
    /// That of its top-level units.
    const SCOPE: Scope;
    /// Steps may wait, so their memory must outlast a run. If not, the carry has nothing that a caller could go on from.
    const WAITS: bool = true;
    /// `M` if they may, and else nothing.
    type Kept<M: Default>: Kept<M>;

    fn skipped(&self, line: &Line) -> u32;

    /// Runs the machine on what is held, after which comes `edge`, and drops what it no longer needs.
    fn run(&mut self, line: &mut Line, carry: &mut [u8], edge: Halt, unit: &mut dyn Run, terms: Terms<'_>) -> Flow;

    /// Takes bytes until a unit ends or fails, or `chunk` is used up. `run` leads to the method of that name. With
    /// `may_skip`, the grammar has a token that passes over most bytes.
    #[inline(always)]
    fn feed(
        &mut self,
        line: &mut Line,
        carry: &mut [u8],
        chunk: &mut &[u8],
        _may_skip: bool,
        mut run: impl FnMut(&mut Self, &mut Line, &mut [u8], Halt) -> Flow,
    ) -> Flow {
        line.feed(carry, chunk, false, |line, carry, edge| run(self, line, carry, edge))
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
    const SCOPE: Scope = Scope::STREAMED;
    type Kept<M: Default> = Lasting<M>;

    #[inline(always)]
    fn skipped(&self, _: &Line) -> u32 {
        0
    }

    #[inline]
    fn run(&mut self, line: &mut Line, carry: &mut [u8], mut edge: Halt, unit: &mut dyn Run, terms: Terms<'_>) -> Flow {
        if line.phase >= Phase::Ended {
            if line.phase == Phase::Failed {
                return Err(line.failure());
            }
            line.phase = Phase::Between;
            edge = edge.with_room();
        }
        let data = match carry.get(..line.held.into()) {
            Some(data) if !data.is_empty() || line.phase != Phase::Between => data,
            _ => {
                line.wanted = 1;
                return Err(Halt::WAIT);
            }
        };
        let mut input = Cursor::new(line, data, edge);
        let flow = unit.run(&mut input);
        let Cursor { at, distance, pinned, .. } = input;
        line.at = pinned as u16;
        line.discard(carry, at.wrapping_sub(pinned));
        match flow {
            Err(Halt::WAIT) => line.wait(distance, terms.settings.most_carried(carry)),
            Ok(()) => {
                let is_dry = line.held == 0;
                line.phase = if is_dry { Phase::Between } else { Phase::Ended };
                line.wanted = is_dry.into();
            }
            Err(halt) => _ = line.fail(halt, distance),
        }
        flow
    }

    #[inline(always)]
    fn feed(
        &mut self,
        line: &mut Line,
        carry: &mut [u8],
        chunk: &mut &[u8],
        may_skip: bool,
        mut run: impl FnMut(&mut Self, &mut Line, &mut [u8], Halt) -> Flow,
    ) -> Flow {
        let mut supply = (*chunk, 0);
        let flow = line.feed(carry, &mut supply, may_skip, |line, carry, edge| run(self, line, carry, edge));
        let (_, mut taken) = supply;
        // What a unit that has ended took from this chunk and did not use goes back to the caller.
        while !waits(flow) && line.held > 0 && taken > 0 {
            line.held -= 1;
            taken -= 1;
        }
        if let Some(rest) = chunk.get(taken..) {
            *chunk = rest;
        }
        flow
    }

    fn gap(&mut self, line: &mut Line, _: u32, run: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow {
        if matches!(line.phase, Phase::Between | Phase::Ended) { refuse_gap(line) } else { run(self, line) }
    }
}
