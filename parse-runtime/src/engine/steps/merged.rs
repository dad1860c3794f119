//! Choosing a variant by one DFA, which the derive builds where it sees all the first tokens itself.

use super::{Candidates, LookaheadState, overshoot};
use crate::engine::base::{Bytes, Len, Mode, Scope, Step, cold};
use crate::engine::cursor::{Boundary, Input};
use crate::engine::facts::{CUT, Facts, NONE, count};

/// An entry with this bit is `NONE`, `CUT` or a candidate.
const CHOSEN: u16 = 0x8000;

pub struct Merged {
    pub columns: &'static [u8; 256],
    /// A row for each state, of two bytes for each column. A state is the index of its row's first entry.
    pub next: &'static [u8],
    /// The column for the end of the input.
    pub end: u16,
}

impl Merged {
    #[inline(always)]
    fn entry(&self, state: u16, column: u16) -> u16 {
        let entry = self.next.as_chunks().0.get(usize::from(state) + usize::from(column));
        entry.map_or(NONE, |&entry| u16::from_le_bytes(entry))
    }
}

/// Whether the types of the fields bear out what the derive took from their attributes.
const fn is_as_seen<C: Candidates<Bytes>>(tokens: usize, fallback: u16) -> bool {
    let real = match C::FALLBACK {
        Some(real) => real,
        None => NONE,
    };
    count(C::ALL) == tokens && real == fallback && Facts::choice(C::ALL).ignoring.is_none()
}

impl<M: Mode> Input<'_, '_, u8, M> {
    /// `choose`, for so many `TOKENS` and this `FALLBACK`.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn choose_merged<C: Candidates<Bytes>, const TOKENS: usize, const FALLBACK: u16>(
        &mut self,
        lookahead: &mut LookaheadState,
        merged: &Merged,
        scope: Scope,
    ) -> Step<u16> {
        if const { !is_as_seen::<C>(TOKENS, FALLBACK) } {
            return self.choose::<Bytes, C>(lookahead, scope);
        }
        Ok(match self.run_merged(lookahead, merged)? {
            NONE | CUT if FALLBACK != NONE => FALLBACK,
            entry @ (NONE | CUT) => entry,
            entry => entry & !CHOSEN,
        })
    }

    #[cfg_attr(fast, inline(always))]
    #[allow(clippy::unnecessary_cast, reason = "`Len` is narrower in a compact build")]
    fn run_merged(&mut self, lookahead: &mut LookaheadState, merged: &Merged) -> Step<u16> {
        let (ahead, boundary) = self.ahead();
        let (state, seen) = if M::WHOLE { (0, 0) } else { lookahead.take_place() };
        let mut state = state as u16;
        let mut seen = seen as usize;
        while state & CHOSEN == 0 {
            let Some(&byte) = ahead.get(seen) else {
                cold();
                if boundary == Boundary::End {
                    state = merged.entry(state, merged.end) | CHOSEN;
                    break;
                }
                lookahead.keep_place(Len::from(state), seen as Len);
                return Err(self.stop_ahead(boundary));
            };
            state = merged.entry(state, merged.columns[usize::from(byte)].into());
            seen += 1;
        }
        let position = self.position();
        if overshoot(self.session.budget, position, seen) { Ok(state) } else { Err(self.spent()) }
    }
}
