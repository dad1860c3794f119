//! The first tokens of some candidates, as a flat list.

use super::{Facts, Node, UNBOUNDED};
use crate::ByteOrder;
use crate::engine::base::Len;
use crate::engine::token::{Pattern, Token};

/// No candidate.
pub const NONE: u16 = u16::MAX;
/// No candidate, and the input ends where one might have matched.
pub const CUT: u16 = u16::MAX - 1;
pub(crate) const MOST_TOKENS: usize = 2048;

#[derive(Clone, Copy)]
pub(crate) struct FirstToken {
    pub token: &'static Token<'static>,
    pub candidate: u16,
    /// The byte order, where a unit on the way to the token sets one.
    pub order: Option<ByteOrder>,
    /// Its candidate skips blanks before it.
    pub follows_blanks: bool,
}

impl FirstToken {
    /// Whether it counts after so many blanks.
    #[inline(always)]
    pub(crate) const fn may_follow(&self, blanks: Len) -> bool {
        blanks == 0 || self.follows_blanks
    }
}

const UNUSED: FirstToken =
    FirstToken { token: &Token::new(Pattern::End, ""), candidate: NONE, order: None, follows_blanks: false };

pub(crate) const fn count(candidates: &[Facts]) -> usize {
    let mut total = 0_usize;
    let mut left = candidates;
    while let [candidate, rest @ ..] = left {
        total = total.saturating_add(candidate.tokens as usize);
        left = rest;
    }
    total
}

/// The first tokens of all candidates, in order, if there are more than `least` and at most `N`.
pub(crate) const fn flatten<const N: usize>(candidates: &[Facts], least: usize) -> [FirstToken; N] {
    const fn gather(facts: &Facts, template: FirstToken, entries: &mut [FirstToken], len: &mut usize) {
        let template = if facts.order.is_some() { FirstToken { order: facts.order, ..template } } else { template };
        match facts.node {
            _ if facts.tokens == 0 => {}
            Node::None => {}
            Node::Token(token) => (entries[*len], *len) = (FirstToken { token, ..template }, *len + 1),
            Node::Sequence | Node::Choice => {
                let mut parts = facts.parts;
                while let [part, rest @ ..] = parts {
                    gather(part, template, entries, len);
                    parts = if part.nullable || matches!(facts.node, Node::Choice) { rest } else { &[] };
                }
            }
        }
    }

    let mut entries = [UNUSED; N];
    let mut len = 0;
    let mut index = 0;
    let total = count(candidates);
    while total > least && total <= N && index < candidates.len() {
        let follows_blanks = candidates[index].ignoring.is_some();
        let template = FirstToken { candidate: index as u16, follows_blanks, ..UNUSED };
        gather(&candidates[index], template, &mut entries, &mut len);
        index += 1;
    }
    entries
}

/// What the first tokens of one candidate ask of a look-ahead.
struct Openers {
    /// The bytes that its class runs and numbers may start with.
    of_runs: [bool; 256],
    has_run: bool,
    /// The length of its longest token of a fixed width.
    widest: u32,
}

impl Openers {
    const fn gather(&mut self, facts: &Facts) {
        match facts.node {
            _ if facts.tokens == 0 => {}
            Node::None => {}
            Node::Token(token) => self.add(token),
            Node::Sequence | Node::Choice => {
                let mut parts = facts.parts;
                while let [part, rest @ ..] = parts {
                    self.gather(part);
                    parts = if part.nullable || matches!(facts.node, Node::Choice) { rest } else { &[] };
                }
            }
        }
    }

    const fn add(&mut self, token: &Token<'_>) {
        if let Some(width) = token.width() {
            self.widest = if width > self.widest { width } else { self.widest };
        } else if let Pattern::Digits(..) | Pattern::Run(..) = token.pattern {
            self.has_run = true;
            let mut byte = 0;
            while byte < 256 {
                self.of_runs[byte] |= token.advance(0, byte as u8, ByteOrder::Big).is_some();
                byte += 1;
            }
        }
    }
}

/// How much of a class run or a number a look-ahead among these candidates must see at once.
///
/// Such a token has won once it is longer than all those of a fixed width. Two that start alike race to their ends.
pub(crate) const fn contest_reach(mut candidates: &[Facts]) -> u64 {
    let mut all = Openers { of_runs: [false; 256], has_run: false, widest: 0 };
    while let [candidate, rest @ ..] = candidates {
        let mut own = Openers { of_runs: [false; 256], has_run: false, widest: all.widest };
        own.gather(candidate);
        let mut byte = 0;
        while own.has_run && byte < 256 {
            if own.of_runs[byte] && all.of_runs[byte] {
                return UNBOUNDED;
            }
            all.of_runs[byte] |= own.of_runs[byte];
            byte += 1;
        }
        all.has_run |= own.has_run;
        all.widest = own.widest;
        candidates = rest;
    }
    if all.has_run { all.widest as u64 + 1 } else { 0 }
}
