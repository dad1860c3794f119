//! Merges first tokens into one DFA in the form of `Rules`, which ends as soon as the winner is certain.
//!
//! The longest match wins; on a tie a literal, a token of bits last, and else the earlier candidate. After the rules of
//! an accepting state comes the candidate that has won if no rule leads on.

use crate::ByteOrder;
use crate::engine::{FirstToken, Len, NONE, Pattern, Rules};

pub(super) const MOST_TOKENS: usize = 64;
/// A state is an offset of one byte.
const MOST_BYTES: usize = 255;
/// Where `usize` has 16 bits, no type may be larger than 32 KiB, even in constant evaluation.
const MOST_STATES: usize = if usize::BITS > 16 { MOST_BYTES } else { 64 };
const MOST_RULES: usize = 63;
/// In place of a token's state.
const DEAD: Len = Len::MAX;

#[derive(Clone, Copy)]
pub(super) struct Table {
    pub bytes: [u8; 256],
    pub len: usize,
    pub depends_on_order: bool,
    /// The candidate whose token is `end`.
    pub for_the_end: Option<u8>,
}

#[derive(Clone, Copy)]
struct State {
    /// That of each token that can still grow.
    alive: [Len; MOST_TOKENS],
    /// Of `alive`. It is 0 only if there is no such token.
    hash: u64,
    /// The candidate with the longest match so far.
    best: u16,
}

/// The bytes `low..=high` lead to the state with the index `next`.
#[derive(Clone, Copy)]
struct Rule {
    low: u8,
    high: u8,
    next: u8,
}

struct Builder<'a> {
    tokens: &'a [FirstToken],
    fallback: Option<u16>,
    order: ByteOrder,
    /// Upper case letters are looked up in lower case.
    folds: bool,
    states: [State; MOST_STATES],
    count: usize,
    has_overflowed: bool,
}

impl State {
    const fn chosen(best: u16) -> Self {
        Self { alive: [DEAD; MOST_TOKENS], hash: 0, best }
    }

    const fn keep(&mut self, token: usize, state: Len) {
        self.alive[token] = state;
        self.hash = (self.hash.wrapping_mul(0x9E37_79B9).wrapping_add((token as u64) << 20 | state as u64) << 1) | 1;
    }

    const fn is(&self, other: &Self, tokens: usize) -> bool {
        if self.hash != other.hash || self.best != other.best {
            return false;
        }
        let mut token = 0;
        while token < tokens && self.alive[token] == other.alive[token] {
            token += 1;
        }
        token == tokens
    }
}

impl Builder<'_> {
    const fn order_of(&self, token: &FirstToken) -> ByteOrder {
        if let Some(order) = token.order { order } else { self.order }
    }

    /// The state after a byte, and the next byte after which it may be another.
    const fn after(&self, index: usize, byte: u8) -> (State, usize) {
        let from = &self.states[index];
        let mut next = State::chosen(from.best);
        let mut change = 256;
        let mut matched: Option<&FirstToken> = None;
        let mut moved = Candidates::None;
        let mut growing = Candidates::None;
        let mut at = 0;
        while at < self.tokens.len() {
            let entry = &self.tokens[at];
            if from.alive[at] != DEAD {
                let own = entry.token.next_change(from.alive[at], byte, self.order_of(entry));
                change = if own < change { own } else { change };
                if let Some(state) = entry.token.advance(from.alive[at], byte, self.order_of(entry)) {
                    moved = moved.with(entry.candidate);
                    let wins = match matched {
                        Some(leader) => entry.token.precedence() > leader.token.precedence(),
                        None => true,
                    };
                    if wins && entry.token.accepts(state) {
                        matched = Some(entry);
                        next.best = entry.candidate;
                    }
                    if !entry.token.is_last(state) {
                        next.keep(at, state);
                        growing = growing.with(entry.candidate);
                    }
                }
            }
            at += 1;
        }
        let otherwise = if let (NONE, Some(fallback)) = (next.best, self.fallback) { fallback } else { next.best };
        let state = match (moved, growing) {
            // With nothing to fall back on, the only candidate that can start so reports its own mismatch.
            (Candidates::One(only), _) if index == 0 && self.fallback.is_none() => State::chosen(only),
            (_, Candidates::One(only)) if only == otherwise => State::chosen(only),
            _ => next,
        };
        (state, change)
    }

    const fn index_of(&mut self, state: &State) -> u8 {
        // The start is unlike any later state, since one byte may decide there.
        let mut index = 1;
        while index < self.count && !self.states[index].is(state, self.tokens.len()) {
            index += 1;
        }
        if index == MOST_STATES {
            self.has_overflowed = true;
        } else if index == self.count {
            self.states[index] = *state;
            self.count += 1;
        }
        index as u8
    }

    const fn rules_of(&mut self, index: usize) -> ([Rule; MOST_RULES], usize) {
        let mut rules = [Rule { low: 0, high: 0, next: 0 }; MOST_RULES];
        let mut count = 0;
        let mut byte = 0;
        while byte < 256 && !self.has_overflowed {
            let (state, change) = self.after(index, byte as u8);
            let is_folded = self.folds && (byte as u8).is_ascii_uppercase() && change <= b'Z' as usize + 1;
            if !is_folded && (state.hash != 0 || state.best != self.states[index].best) {
                let rule = Rule { low: byte as u8, high: (change - 1) as u8, next: self.index_of(&state) };
                if count > 0 && rules[count - 1].next == rule.next && rules[count - 1].high as usize + 1 == byte {
                    rules[count - 1].high = rule.high;
                } else if count < MOST_RULES {
                    rules[count] = rule;
                    count += 1;
                } else {
                    self.has_overflowed = true;
                }
            }
            byte = change;
        }
        (rules, count)
    }
}

/// Whose tokens some are.
#[derive(Clone, Copy)]
enum Candidates {
    None,
    One(u16),
    Several,
}

impl Candidates {
    const fn with(self, candidate: u16) -> Self {
        match self {
            Self::None => Self::One(candidate),
            Self::One(only) if only == candidate => self,
            Self::One(_) | Self::Several => Self::Several,
        }
    }
}

impl Table {
    #[allow(clippy::large_stack_arrays, reason = "it runs only in constant evaluation")]
    pub const fn new(tokens: &[FirstToken], fallback: Option<u16>, order: ByteOrder) -> Self {
        let mut table = Self { bytes: [0; 256], len: 0, depends_on_order: false, for_the_end: None };
        let states = [State::chosen(NONE); MOST_STATES];
        let mut builder = Builder { tokens, fallback, order, folds: true, states, count: 1, has_overflowed: false };
        let mut index = 0;
        while index < tokens.len() {
            let FirstToken { token, candidate, order, .. } = tokens[index];
            table.depends_on_order |= order.is_none() && matches!(token.pattern, Pattern::Number(_, 2..));
            builder.folds &= token.ignores_case();
            if !token.is_end() {
                builder.states[0].keep(index, 0);
            } else if table.for_the_end.is_none() {
                table.for_the_end = Some(candidate as u8);
            }
            index += 1;
        }
        table.push(if builder.folds { Rules::FOLDS } else { 0 });
        table.lay_out(&mut builder);
        if builder.has_overflowed {
            table.len = usize::MAX;
        }
        table
    }

    pub const fn fits(&self) -> bool {
        self.len <= MOST_BYTES
    }

    const fn push(&mut self, byte: u8) {
        if self.fits() {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
    }

    /// A state with one rule for one byte is that byte alone, if the state that it leads to can come next.
    const fn lay_out(&mut self, builder: &mut Builder<'_>) {
        let mut offsets: [Option<u8>; 256] = [None; 256];
        let mut names_a_state = [false; 257];
        let mut first = 0;
        while first < builder.count {
            let mut index = first;
            while offsets[index].is_none() && self.fits() && !builder.has_overflowed {
                offsets[index] = Some((self.len - 1) as u8);
                let (rules, count) = builder.rules_of(index);
                let best = builder.states[index].best;
                let Rule { low, high, next } = rules[0];
                if count == 1 && low == high && low < Rules::HEADER && best == NONE && offsets[next as usize].is_none()
                {
                    self.push(low);
                    index = next as usize;
                    continue;
                }
                self.push(count as u8 | if best == NONE { Rules::HEADER } else { Rules::ACCEPTS });
                let mut rule = 0;
                while rule < count {
                    self.push(rules[rule].low);
                    self.push(rules[rule].high);
                    names_a_state[self.len] = true;
                    self.push(rules[rule].next);
                    rule += 1;
                }
                if best != NONE {
                    self.push(best as u8);
                }
            }
            first += 1;
        }
        let mut at = 0;
        while at < self.len {
            if names_a_state[at]
                && let Some(offset) = offsets[self.bytes[at] as usize]
            {
                self.bytes[at] = offset;
            }
            at += 1;
        }
    }
}
