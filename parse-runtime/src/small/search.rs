//! The drivers for an item with `#[synchronize]` and no frame.

#![allow(private_interfaces, reason = "only this crate calls a driver")]

use core::mem::take;

use super::{Cursor, Flow, Halt, Lasting, Line, Phase, Recovery, Run, Scope, Terms};
use crate::ErrorKind;

/// Picks a search: `Search` if each candidate `IS_HELD` whole, and else `Onward`.
pub struct Searching<const IS_HELD: bool>;

pub trait Picks {
    type Recovery;
}

impl Picks for Searching<true> {
    type Recovery = Search;
}

impl Picks for Searching<false> {
    type Recovery = Onward;
}

impl Line {
    /// Starts a run of a search, unless the phase has its outcome already.
    #[inline(always)]
    fn resume_search(&mut self, edge: &mut Halt) -> Option<Flow> {
        if self.phase < Phase::Ended {
            return None;
        }
        match self.phase {
            Phase::Ended => {
                self.phase = Phase::Between;
                *edge = if self.wanted < 0 { Halt::GAP } else { edge.with_room() };
                None
            }
            Phase::Ready => {
                self.phase = Phase::Ended;
                Some(Ok(()))
            }
            _ => Some(Err(self.failure())),
        }
    }

    /// Drops a unit that has been found, or the bytes before the next candidate.
    #[inline(always)]
    fn end_attempt(&mut self, carry: &mut [u8], len: usize) {
        self.phase = Phase::Ended;
        self.at = 0;
        // A gap stays in sight.
        self.wanted = self.wanted.min(0);
        self.discard(carry, len);
    }

    /// Passes the gap that is in sight, if there is one, when nothing is held any more.
    #[inline(always)]
    fn run_dry(&mut self, carry: &mut [u8]) -> Flow {
        let wanted = core::mem::replace(&mut self.wanted, 1);
        if wanted < 0 {
            self.discard(carry, !(wanted as usize));
        }
        Err(Halt::WAIT)
    }

    /// Forgets a candidate that has failed.
    #[inline(always)]
    fn start_over(&mut self, phase: Phase) {
        self.phase = phase;
        self.at = 0;
        self.scratch = 0;
    }

    /// `Recovery::gap` for a search.
    fn search_to_gap(&mut self, len: u32, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let earlier = (!self.wanted).max(0);
        let noted = earlier.saturating_add(i16::try_from(len).unwrap_or(i16::MAX));
        self.wanted = !noted;
        let flow = run(self);
        // What `wanted` has no room for counts at once, which shows only in the offsets of units that the gap uncovers.
        self.pass(len.wrapping_sub(noted.wrapping_sub(earlier) as u32));
        if flow.is_ok() {
            self.phase = Phase::Ready;
        }
        flow
    }
}

/// It tries again at the second byte of a bad unit, and counts the bytes that it passes. A candidate starts at index 0.
///
/// Each run makes one attempt. After one that fails it leaves `Phase::Ended`, in which it is run again.
pub struct Search(u32);

impl Recovery for Search {
    const NEW: Self = Self(0);
    const SCOPE: Scope = Scope::GATHERED;
    type Kept<M: Default> = Lasting<M>;

    #[inline(always)]
    fn skipped(&self, _: &Line) -> u32 {
        self.0
    }

    #[inline]
    fn run(&mut self, line: &mut Line, carry: &mut [u8], mut edge: Halt, unit: &mut dyn Run, terms: Terms<'_>) -> Flow {
        if let Some(flow) = line.resume_search(&mut edge) {
            return flow;
        }
        let Some(data @ &[first, ..]) = carry.get(..line.held.into()) else { return line.run_dry(carry) };
        let mut flow = Err(Halt::of(ErrorKind::Mismatch));
        if unit.may_start_with(first) {
            let mut input = Cursor::new(line, data, edge);
            flow = unit.run(&mut input);
            let Cursor { at, distance, .. } = input;
            line.at = at as u16;
            match flow {
                Err(Halt::WAIT) => {
                    line.wait(distance, terms.settings.most_carried(carry));
                    return flow;
                }
                Err(halt) if halt.is_fatal() => return Err(line.fail(halt, 0)),
                _ => {}
            }
        }
        let mut len = line.at.into();
        if flow.is_err() {
            len = 1;
            while data.get(len).is_some_and(|&byte| !unit.may_start_with(byte)) {
                len += 1;
            }
            self.0 = self.0.wrapping_add(len as u32);
            line.scratch = 0;
            flow = Err(Halt::WAIT);
        }
        line.end_attempt(carry, len);
        flow
    }

    fn gap(&mut self, line: &mut Line, len: u32, run: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow {
        line.search_to_gap(len, |line| run(self, line))
    }
}

/// A search with `after`, `within` or a `#[commit]`. Unless it would go back, it drops what a candidate has consumed.
pub struct Onward {
    skipped: u32,
    /// How much of the candidate has been dropped.
    dropped: u32,
    /// How many bytes have been skipped since the last unit.
    passed: u32,
}

impl Onward {
    /// Counts bytes that have just been passed.
    #[inline(always)]
    fn count(&mut self, line: &mut Line, len: u32, within: Option<u32>) -> Flow {
        self.skipped = self.skipped.wrapping_add(len);
        let Some(most) = within else { return Ok(()) };
        self.passed = self.passed.saturating_add(len);
        if self.passed <= most {
            return Ok(());
        }
        Err(line.fail(Halt::of(ErrorKind::Limit), most.wrapping_sub(self.passed)))
    }

    /// How much of `input` a candidate that has failed takes with it, if the search does not go back.
    #[inline(always)]
    fn extent_of_failure(&self, input: &Cursor<'_>, halt: Halt, terms: Terms<'_>) -> usize {
        // A failure lies behind the cursor only in a value that was consumed in one piece, or kept for a conversion.
        // It lies ahead only in one that is cut short, whose bytes belong to the candidate.
        let distance = input.distance.cast_signed();
        let distance = if halt.can_be_caught() { distance } else { distance.min(0) };
        let extent = input.at.saturating_add_signed(distance as isize);
        match terms.after {
            Some(_) => extent,
            None if halt == Halt::GAP => input.bounds.data.len(),
            None => extent.max((self.dropped == 0).into()),
        }
    }
}

impl Recovery for Onward {
    const NEW: Self = Self { skipped: 0, dropped: 0, passed: 0 };
    const SCOPE: Scope = Scope::SEARCHED;
    type Kept<M: Default> = Lasting<M>;

    #[inline(always)]
    fn skipped(&self, _: &Line) -> u32 {
        self.skipped
    }

    #[inline]
    fn run(&mut self, line: &mut Line, carry: &mut [u8], mut edge: Halt, unit: &mut dyn Run, terms: Terms<'_>) -> Flow {
        if let Some(flow) = line.resume_search(&mut edge) {
            return flow;
        }
        let after_failure = if terms.after.is_some() { Phase::Dropping } else { Phase::Between };
        loop {
            let data = carry.get(..line.held.into()).unwrap_or_default();
            let phase = line.phase;
            let mut input = Cursor::new(line, data, edge);
            let flow = match (phase, data.first(), terms.after) {
                (Phase::Between | Phase::Dropping, None, _) => {
                    if edge == Halt::GAP {
                        line.start_over(after_failure);
                    } else if edge == Halt::END {
                        line.start_over(Phase::Between);
                        self.passed = 0;
                    }
                    return line.run_dry(carry);
                }
                (Phase::Dropping, _, Some(after)) => input.token(after, Self::SCOPE),
                (Phase::Between, Some(&first), _) if !unit.may_start_with(first) => Err(Halt::of(ErrorKind::Mismatch)),
                _ => unit.run(&mut input),
            };
            let Cursor { at, distance, pinned, .. } = input;
            let goes_back = terms.after.is_none() && input.line.phase != Phase::Within;
            let len = match flow {
                Ok(()) if phase == Phase::Dropping => {
                    line.phase = Phase::Between;
                    at
                }
                Err(_) if phase == Phase::Dropping => at,
                Ok(()) => {
                    *self = Self { skipped: self.skipped, ..Self::NEW };
                    line.end_attempt(carry, at);
                    return flow;
                }
                Err(Halt::WAIT) => {
                    let len = if goes_back { 0 } else { at.wrapping_sub(pinned) };
                    self.dropped = self.dropped.wrapping_add(len as u32);
                    line.at = at.wrapping_sub(len) as u16;
                    line.discard(carry, len);
                    line.wait(distance, terms.settings.most_carried(carry));
                    return flow;
                }
                Err(halt) if halt.is_fatal() => {
                    line.at = at as u16;
                    return Err(line.fail(halt, distance));
                }
                Err(halt) => {
                    let len = if goes_back { 1 } else { self.extent_of_failure(&input, halt, terms) };
                    line.start_over(after_failure);
                    len
                }
            };
            line.discard(carry, len);
            let skipped = take(&mut self.dropped).wrapping_add(len as u32);
            self.count(line, skipped, terms.within)?;
            edge = edge.with_room();
        }
    }

    fn gap(&mut self, line: &mut Line, len: u32, run: impl FnOnce(&mut Self, &mut Line) -> Flow) -> Flow {
        line.search_to_gap(len, |line| run(self, line))
    }
}
