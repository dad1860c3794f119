//! What a choice by look-ahead remembers when a chunk ends before it is made.

use super::Scan;
use crate::engine::base::Len;

/// The memory of a choice under way. Most are settled by one symbol, and then it costs one store to set up.
#[derive(Default)]
pub struct LookaheadState(pub(crate) Option<LookaheadProgress>);
saved!(LookaheadState as "Look" { 0 });

/// A bit that no index of a token has. A snapshot drops it before the last phase, up to which both choices are alike.
const SECOND: u16 = 0x8000;

impl LookaheadState {
    /// Marks a choice under way as the second of two that share this state.
    #[inline]
    pub(crate) fn set_second(&mut self) {
        if let Some(progress) = &mut self.0 {
            progress.current |= SECOND;
        }
    }

    /// Whether it has that mark, which this removes.
    #[inline]
    pub(crate) fn take_second(&mut self) -> bool {
        let Some(progress) = &mut self.0 else { return false };
        let is_second = progress.current & SECOND != 0;
        progress.current &= !SECOND;
        is_second
    }

    /// The state of a merged DFA, and how many symbols that has seen.
    #[inline(always)]
    pub(crate) fn take_place(&mut self) -> (Len, Len) {
        self.0.take().map_or((0, 0), |progress| (progress.scan.state, progress.scan.seen))
    }

    #[inline(always)]
    pub(crate) fn keep_place(&mut self, state: Len, seen: Len) {
        self.0 = Some(LookaheadProgress { scan: Scan::without_match(state, seen), ..LookaheadProgress::default() });
    }
}

/// Tokens are tried one after another, so this is the same for any number.
#[derive(Default)]
pub(crate) struct LookaheadProgress {
    pub phase: LookaheadPhase,
    /// Of the token that is being matched.
    pub scan: Scan,
    /// How many ignored symbols lie before the token.
    pub ignored: Len,
    /// The index of the token that is being tried.
    pub current: u16,
    /// The length of the best match so far. An empty one does not count, so 0 is for none.
    pub longest: Len,
    /// The index of the token that made that match.
    pub best: u16,
    /// The input has ended inside some token.
    pub cut: bool,
}

/// The phases come in this order.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LookaheadPhase {
    #[default]
    Start,
    /// Among the symbols that `#[ignoring]` passes over.
    Ignoring,
    /// After them, where one symbol may be enough to decide.
    FirstSymbol,
    /// Trying each token in turn.
    Tokens,
}
