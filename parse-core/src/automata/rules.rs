//! A DFA in the few bytes of the runtime's `Rules`, whose module describes them.

use super::Dfa;

const FOLDS: u8 = 26;
const ENDS: u8 = 0x80;
const HEADER: u8 = 0x80;
const ACCEPTS: u8 = 0xC0;
const DEAD: u8 = u8::MAX;
const MOST_RULES: u8 = !ACCEPTS;

/// The bytes `low..=high` lead to `next`.
#[derive(Clone, Copy)]
struct Rule {
    low: u8,
    high: u8,
    next: Option<usize>,
}

impl Dfa {
    /// Whether it can never read past its last match.
    pub fn never_overshoots(&self) -> bool {
        let mut after_match = self.states.iter().filter(|state| state.accepts).flat_map(|state| &state.next).flatten();
        after_match.all(|&next| self.states[next].accepts)
    }

    /// Whether each of its matches is ASCII.
    pub fn is_ascii(&self) -> bool {
        let columns = &self.columns[0x80..];
        self.states.iter().all(|state| columns.iter().all(|&column| state.next[usize::from(column)].is_none()))
    }

    /// The longest range of bytes that lead from the start back to it: its first byte, and how many there are. It may
    /// wrap after 255.
    pub fn passable(&self) -> (u8, u8) {
        let stays = |byte: u8| self.states[0].next[usize::from(self.columns[usize::from(byte)])] == Some(0);
        let len = |first: u8| (0..u8::MAX).find(|&len| !stays(first.wrapping_add(len))).unwrap_or(u8::MAX);
        (0..=u8::MAX).map(|first| (first, len(first))).max_by_key(|&(_, len)| len).unwrap_or_default()
    }

    /// `None` if it is too large. With `ends`, the end of the window is a match.
    pub fn rules(&self, ends: bool) -> Option<Vec<u8>> {
        let column = |byte: u8| self.columns[usize::from(byte)];
        let folds = (b'a'..=b'z').all(|letter| column(letter) == column(letter.to_ascii_uppercase()));
        let mut offsets = vec![None; self.states.len()];
        // Each with the state whose offset it is to hold, if any.
        let mut bytes: Vec<(u8, Option<usize>)> = Vec::new();
        for first in 0..self.states.len() {
            let mut state = first;
            while offsets[state].is_none() {
                offsets[state] = Some(u8::try_from(bytes.len()).ok().filter(|&offset| offset != DEAD)?);
                let (rules, accepts) = (self.rules_of(state, folds), self.states[state].accepts);
                match rules[..] {
                    [Rule { low, high, next: Some(next) }]
                        if low == high && low < HEADER && !accepts && offsets[next].is_none() =>
                    {
                        bytes.push((low, None));
                        state = next;
                    }
                    _ => {
                        let count = u8::try_from(rules.len()).ok().filter(|&count| count <= MOST_RULES)?;
                        bytes.push((count | if accepts { ACCEPTS } else { HEADER }, None));
                        bytes.extend(
                            rules.iter().flat_map(|rule| [(rule.low, None), (rule.high, None), (DEAD, rule.next)]),
                        );
                    }
                }
            }
        }
        let flags = if folds { FOLDS } else { 0 } | if ends { ENDS } else { 0 };
        let bytes = bytes.into_iter().map(|(byte, next)| next.and_then(|next| offsets[next]).unwrap_or(byte));
        Some([flags].into_iter().chain(bytes).collect())
    }

    /// The fewest rules of one state: its ranges, with the commonest way out as a last rule for all other bytes.
    fn rules_of(&self, state: usize, folds: bool) -> Vec<Rule> {
        let mut rules: Vec<Rule> = Vec::new();
        for byte in (0..=u8::MAX).filter(|byte| !(folds && byte.is_ascii_uppercase())) {
            let next = self.states[state].next[usize::from(self.columns[usize::from(byte)])];
            match rules.last_mut() {
                Some(last) if last.next == next => last.high = byte,
                _ => rules.push(Rule { low: byte, high: byte, next }),
            }
        }
        let saved = |next: &Option<usize>| {
            2 * rules.iter().filter(|rule| rule.next == *next).count() + 3 * usize::from(next.is_none())
        };
        let commonest = rules.iter().map(|rule| rule.next).max_by_key(saved).flatten();
        rules.retain(|rule| rule.next != commonest);
        rules.extend(commonest.map(|_| Rule { low: 0, high: u8::MAX, next: commonest }));
        rules
    }
}
