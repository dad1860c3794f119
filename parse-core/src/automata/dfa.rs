//! From a pattern to a minimal DFA that accepts on a match's last byte.

use std::collections::HashMap;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, HirKind};

use super::{Class, Matcher};

const MOST_STATES: usize = 4096;
/// Bounds the memory, and so the time, that building may take before it is given up.
const BUILD_BYTES: usize = 4 << 20;
const TOO_LARGE: &str = "the regex needs too large an automaton (over 4096 states): shorten its counted repetitions, or split it into fields";

pub(crate) struct Dfa {
    /// The column of each byte.
    pub columns: [u8; 256],
    /// State 0 is the start. Every state leads to a match.
    pub states: Vec<State>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub accepts: bool,
    /// By column.
    pub next: Vec<Option<usize>>,
}

impl Dfa {
    /// The error is a message for the user.
    pub fn new(pattern: &str, shortest: bool, unicode: bool) -> Result<Self, String> {
        let hir = regex_syntax::ParserBuilder::new()
            .unicode(unicode)
            .utf8(false)
            .build()
            .parse(pattern)
            .map_err(syntax_message)?;
        if !hir.properties().look_set().is_empty() {
            return Err("a token is anchored and sees nothing around it: in place of `^`, `$` and `\\b` write `end`, `#[ahead]` or `#[not]`".into());
        }
        if is_lazy(&hir) && !shortest {
            return Err(
                "a token takes the longest match, so `*?` and `+?` have no effect: add `, shortest` after the pattern"
                    .into(),
            );
        }
        let mut dfa = Self::determinize(&hir, shortest).ok_or(TOO_LARGE)?;
        if !dfa.prune() {
            return Err("the regex matches nothing: change it".into());
        }
        dfa.minimize();
        dfa.merge_columns();
        if dfa.states.len() > MOST_STATES { Err(TOO_LARGE.into()) } else { Ok(dfa) }
    }

    fn determinize(hir: &Hir, shortest: bool) -> Option<Self> {
        let config = thompson::Config::new()
            .utf8(false)
            .which_captures(thompson::WhichCaptures::None)
            .nfa_size_limit(Some(BUILD_BYTES));
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(hir).ok()?;
        let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
        let config = config.dfa_size_limit(Some(BUILD_BYTES)).determinize_size_limit(Some(BUILD_BYTES));
        let dense = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;
        let columns: [u8; 256] = std::array::from_fn(|byte| dense.byte_classes().get(u8::try_from(byte).unwrap_or(0)));
        let mut samples: Vec<u8> = (0..=u8::MAX).collect();
        samples.dedup_by_key(|byte| columns[usize::from(*byte)]);

        let mut found = vec![dense.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?];
        let mut numbers = HashMap::from([(found[0], 0)]);
        let mut states = Vec::new();
        while let Some(&id) = found.get(states.len()) {
            // regex-automata reports a match one byte late, so ask what the end of input would give.
            let accepts = dense.is_match_state(dense.next_eoi_state(id));
            let step = |&byte: &u8| {
                let next = Some(dense.next_state(id, byte))
                    .filter(|&next| !(dense.is_dead_state(next) || (accepts && shortest)))?;
                Some(*numbers.entry(next).or_insert_with(|| {
                    found.push(next);
                    found.len() - 1
                }))
            };
            states.push(State { accepts, next: samples.iter().map(step).collect() });
        }
        (states.len() <= 2 * MOST_STATES).then_some(Self { columns, states })
    }

    /// Cuts the ways into states that lead to no match; false if the start is one.
    fn prune(&mut self) -> bool {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            state.next.iter().flatten().for_each(|&to| sources[to].push(from));
        }
        let mut live = vec![false; self.states.len()];
        let mut waiting: Vec<_> = (0..live.len()).filter(|&state| self.states[state].accepts).collect();
        while let Some(state) = waiting.pop() {
            if !std::mem::replace(&mut live[state], true) {
                waiting.append(&mut sources[state]);
            }
        }
        self.states.iter_mut().flat_map(|state| &mut state.next).for_each(|next| *next = next.filter(|&to| live[to]));
        live[0]
    }

    /// Splits groups of states until each acts as one, and numbers them in the order in which they are reached.
    /// Equal languages therefore give equal tables.
    fn minimize(&mut self) {
        let (mut groups, mut count) = (vec![0; self.states.len()], 0);
        let seen_by = |state: &State, groups: &[usize]| State {
            accepts: state.accepts,
            next: state.next.iter().map(|next| next.map(|to| groups[to])).collect(),
        };
        loop {
            let mut numbers = HashMap::new();
            let mut number = |key| {
                let fresh = numbers.len();
                *numbers.entry(key).or_insert(fresh)
            };
            groups = self
                .states
                .iter()
                .zip(&groups)
                .map(|(state, &group)| number((group, seen_by(state, &groups))))
                .collect();
            if std::mem::replace(&mut count, numbers.len()) == count {
                break;
            }
        }
        let (mut order, mut numbers, mut at) = (vec![0], HashMap::from([(groups[0], 0)]), 0);
        while let Some(&state) = order.get(at) {
            for &to in self.states[state].next.iter().flatten() {
                numbers.entry(groups[to]).or_insert_with(|| {
                    order.push(to);
                    order.len() - 1
                });
            }
            at += 1;
        }
        let numbers: Vec<_> = groups.iter().map(|group| numbers.get(group).copied().unwrap_or(0)).collect();
        self.states = order.iter().map(|&state| seen_by(&self.states[state], &numbers)).collect();
    }

    fn merge_columns(&mut self) {
        let mut distinct: Vec<Vec<Option<usize>>> = Vec::new();
        let mut merged = HashMap::new();
        self.columns = self.columns.map(|column| {
            *merged.entry(column).or_insert_with(|| {
                let moves: Vec<_> = self.states.iter().map(|state| state.next[usize::from(column)]).collect();
                let at = distinct.iter().position(|other| *other == moves).unwrap_or_else(|| {
                    distinct.push(moves);
                    distinct.len() - 1
                });
                u8::try_from(at).unwrap_or(u8::MAX)
            })
        });
        for (index, state) in self.states.iter_mut().enumerate() {
            state.next = distinct.iter().map(|moves| moves[index]).collect();
        }
    }

    /// The lengths in bytes of the shortest and the longest match, unless a loop lets a match have any length.
    pub fn lengths(&self) -> Option<(u32, u32)> {
        let successors = |state: usize| self.states[state].next.iter().flatten().copied();
        let mut ways_in = vec![0_usize; self.states.len()];
        (0..self.states.len()).flat_map(successors).for_each(|next| ways_in[next] += 1);

        // A state is visited once all the ways into it have been, which never happens in a loop.
        let mut distances = vec![(u32::MAX, 0); self.states.len()];
        *distances.first_mut()? = (0, 0);
        let mut ready = if ways_in[0] == 0 { vec![0] } else { Vec::new() };
        while let Some(state) = ready.pop() {
            let (shortest, longest) = distances[state];
            for next in successors(state) {
                distances[next] = (distances[next].0.min(shortest + 1), distances[next].1.max(longest + 1));
                ways_in[next] -= 1;
                ready.extend((ways_in[next] == 0).then_some(next));
            }
        }
        if ways_in.iter().any(|left| *left > 0) {
            return None;
        }
        let matches = self.states.iter().zip(distances).filter_map(|(state, lengths)| state.accepts.then_some(lengths));
        matches.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The most bytes that it looks at from its start or from a match without coming to another, if that is bounded.
    pub fn longest_without_match(&self) -> Option<u32> {
        let in_vain =
            |state: usize| self.states[state].next.iter().flatten().copied().filter(|&next| !self.states[next].accepts);
        let mut ways_in = vec![0_usize; self.states.len()];
        (0..self.states.len()).flat_map(in_vain).for_each(|next| ways_in[next] += 1);

        // As in `lengths`, a state in a loop is never visited.
        let mut distances = vec![1; self.states.len()];
        let mut ready: Vec<_> = (0..self.states.len()).filter(|&state| ways_in[state] == 0).collect();
        while let Some(state) = ready.pop() {
            for next in in_vain(state) {
                distances[next] = distances[next].max(distances[state] + 1);
                ways_in[next] -= 1;
                ready.extend((ways_in[next] == 0).then_some(next));
            }
        }
        distances.into_iter().max().filter(|_| ways_in.iter().all(|left| *left == 0))
    }

    /// The length in bytes of every match, if all have the same.
    pub fn width(&self) -> Option<u32> {
        self.lengths().and_then(|(shortest, longest)| (shortest == longest).then_some(shortest))
    }

    /// Whether it matches one character, and nothing else.
    pub fn is_one_char(&self) -> bool {
        let continues_a_char = |byte: usize| byte & 0xC0 == 0x80;
        let leads_on = |state: &State, byte: usize| state.next[usize::from(self.columns[byte])];
        let Some((start, later)) = self.states.split_first() else { return false };
        !start.accepts
            && (0..256).all(|byte| leads_on(start, byte) != Some(0))
            && later.iter().all(|state| {
                (0..256).all(|byte| leads_on(state, byte).is_none_or(|next| continues_a_char(byte) && next != 0))
            })
    }

    /// The bytes that lead from one state to another.
    pub fn class(&self, from: usize, to: usize) -> Class {
        Class(self.columns.map(|column| self.states[from].next[usize::from(column)] == Some(to)))
    }

    /// Among characters a class stands only for ASCII, as any other takes several bytes.
    pub fn simplest(self, unicode: bool) -> Matcher {
        let accepts: Vec<_> = self.states.iter().map(|state| state.accepts).collect();
        let entry = self.class(0, accepts.len() - 1);
        match accepts[..] {
            _ if unicode && entry.0[128..].contains(&true) => Matcher::General(self),
            [true] => Matcher::Run(entry, false),
            [false, true] if self.class(0, 0).is_empty() && self.class(1, 0).is_empty() => match self.class(1, 1) {
                more if more.is_empty() => Matcher::One(entry),
                more if more == entry => Matcher::Run(entry, true),
                _ => Matcher::General(self),
            },
            _ => Matcher::General(self),
        }
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy) || hir.kind().subs().iter().any(is_lazy)
}

#[allow(clippy::needless_pass_by_value, reason = "the form that `map_err` takes")]
fn syntax_message(error: regex_syntax::Error) -> String {
    match &error {
        regex_syntax::Error::Parse(error) => {
            format!("bad regex at its byte {}: {}", error.span().start.offset, error.kind())
        }
        regex_syntax::Error::Translate(error) if *error.kind() == regex_syntax::hir::ErrorKind::UnicodeNotAllowed => {
            "a regex matches bytes: start it with `(?u)` for Unicode classes".into()
        }
        regex_syntax::Error::Translate(error) => {
            format!("bad regex at its byte {}: {}", error.span().start.offset, error.kind())
        }
        _ => format!("bad regex: {error}"),
    }
}
