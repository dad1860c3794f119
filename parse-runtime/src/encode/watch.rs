//! Expectations about the bytes that follow, which are tested with the parser's own tokens and look-ahead.

use super::review::{Event, Origin};
use super::small::Small;
use crate::engine::{Boundary, Budget, Bytes, Decision, Len, Lookahead, LookaheadProgress, Token};
use crate::{ByteOrder, ErrorKind, Limits};

/// How many expectations can wait at once without `alloc`, and for how many bytes.
const WATCHES: usize = 8;
const HELD_BYTES: usize = 64;

/// An answer of a look-ahead.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Candidate(u16),
    AnyBut(u16),
}

#[derive(Default)]
pub(super) enum Watch {
    /// The window does not end here.
    #[default]
    Byte,
    /// No further bytes take the token from this state to a match.
    NoMatch {
        token: &'static Token<'static>,
        state: Len,
        order: ByteOrder,
    },
    Choice(Choice),
}

pub(super) struct Choice {
    pub(super) lookahead: &'static Lookahead,
    pub(super) wanted: Wanted,
    /// The verdict if the window ends here, where the parser asks that first.
    pub(super) at_end: Option<bool>,
    /// Tokens at which it holds whatever the answer is.
    pub(super) unless: Option<&'static Lookahead>,
    order: ByteOrder,
    progress: LookaheadProgress,
    /// How many bytes have come since.
    seen: usize,
}

impl Choice {
    #[inline(always)]
    pub(super) fn new(lookahead: &'static Lookahead, wanted: Wanted, at_end: Option<bool>, order: ByteOrder) -> Self {
        Self { lookahead, wanted, at_end, unless: None, order, progress: LookaheadProgress::default(), seen: 0 }
    }

    fn verdict(&mut self, bytes: &[u8], boundary: Boundary) -> Option<bool> {
        loop {
            let holds = self.answer(bytes, boundary)?;
            let Some(tokens) = self.unless.filter(|_| !holds) else { return Some(holds) };
            *self = Self { seen: self.seen, ..Self::new(tokens, Wanted::Candidate(0), None, self.order) };
        }
    }

    fn answer(&mut self, bytes: &[u8], boundary: Boundary) -> Option<bool> {
        if bytes.is_empty() && self.at_end.is_some() {
            return self.at_end.filter(|_| boundary == Boundary::End);
        }
        let budget = &mut Budget::new(&Limits::new(), 0);
        match (
            self.lookahead.decide::<Bytes>(&mut self.progress, (bytes, boundary), self.order, (budget, 0)),
            self.wanted,
        ) {
            (Decision::Wait, _) => None,
            (Decision::Spent, _) => Some(false),
            (Decision::Chosen(chosen), Wanted::Candidate(wanted)) => Some(chosen == wanted),
            (Decision::Chosen(chosen), Wanted::AnyBut(refused)) => Some(chosen != refused),
        }
    }
}

impl Watch {
    /// Whether it holds, once that is known. `held` ends with the byte that has come, if one has.
    fn verdict(&mut self, held: &[u8], next: Option<u8>) -> Option<bool> {
        match (self, next) {
            (Self::Byte, _) => Some(next.is_some()),
            (Self::NoMatch { .. }, None) => Some(true),
            (Self::NoMatch { token, state, order }, Some(byte)) => {
                let Some(reached) = token.advance(*state, byte, *order) else { return Some(true) };
                *state = reached;
                token.accepts(reached).then_some(false)
            }
            (Self::Choice(choice), _) => {
                choice.seen = choice.seen.wrapping_add(next.is_some().into());
                let since = held.get(held.len().saturating_sub(choice.seen)..).unwrap_or_default();
                choice.verdict(since, if next.is_some() { Boundary::More } else { Boundary::End })
            }
        }
    }

    /// Whether both wait for the same bytes, so that the earlier one does for both.
    fn repeats(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::NoMatch { token, state, order }, Self::NoMatch { token: other, state: at, order: other_order }) => {
                core::ptr::eq(*token, *other) && state == at && order == other_order
            }
            _ => false,
        }
    }
}

pub(super) struct Watches {
    waiting: Small<(Watch, Origin), WATCHES>,
    /// The bytes since the oldest choice that waits.
    held: Small<u8, HELD_BYTES>,
}

impl Watches {
    pub(super) fn new() -> Self {
        Self { waiting: Small::new(), held: Small::new() }
    }

    pub(super) fn is_idle(&mut self) -> bool {
        self.waiting.items().is_empty()
    }

    /// False if there is no room.
    pub(super) fn add(&mut self, watch: Watch, origin: Origin) -> bool {
        let is_known = self.waiting.items().iter().any(|(earlier, _)| watch.repeats(earlier));
        is_known || self.waiting.push((watch, origin))
    }

    pub(super) fn tell(&mut self, event: Event<'_>) -> Result<(), (ErrorKind, Origin)> {
        let bytes = match event {
            Event::End(serial) => return self.poll(None, serial),
            Event::Bytes(bytes) => bytes,
        };
        for &byte in bytes {
            let Some(&mut (_, oldest)) = self.waiting.items().first_mut() else { break };
            if !self.held.push(byte) {
                return Err((ErrorKind::Capacity, Origin { text: None, ..oldest }));
            }
            self.poll(Some(byte), 0)?;
        }
        Ok(())
    }

    /// Shows a byte, or the end of the window, to the expectations after a serial number.
    fn poll(&mut self, next: Option<u8>, after: usize) -> Result<(), (ErrorKind, Origin)> {
        let held = self.held.items();
        let mut culprit = None;
        let mut needed = 0;
        self.waiting.retain(|(watch, origin)| {
            let verdict = if origin.serial > after { watch.verdict(held, next) } else { None };
            if verdict == Some(false) {
                culprit.get_or_insert(*origin);
            }
            if let (None, Watch::Choice(choice)) = (verdict, watch) {
                needed = needed.max(choice.seen);
            }
            verdict.is_none()
        });
        let mut left = held.len();
        if left > needed {
            self.held.retain(|_| {
                left = left.wrapping_sub(1);
                left < needed
            });
        }
        culprit.map_or(Ok(()), |origin| Err((ErrorKind::Inconsistent, origin)))
    }
}
