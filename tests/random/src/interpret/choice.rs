//! Picking the variant of an enum.

use std::cmp::Reverse;

use super::frame::Frame;
use super::value::Value;
use super::{Failure, Kind, Machine, Parsed, Promise, Stop, fail, tried};
use crate::model::{Case, Choice, Core, Unit};

/// The variants that the `#[switch(any)]` choices of a unit take in one attempt at it.
#[derive(Default)]
pub struct Plan {
    /// For each choice in turn, its variant and how many it has.
    picks: Vec<(usize, usize)>,
    taken: usize,
}

impl Plan {
    /// Moves on to the next combination, if there is one.
    fn advance(&mut self) -> bool {
        self.picks.truncate(std::mem::take(&mut self.taken));
        while let Some((pick, count)) = self.picks.pop() {
            if pick + 1 < count {
                self.picks.push((pick + 1, count));
                return true;
            }
        }
        false
    }
}

impl Machine {
    pub(super) fn choose(&mut self, frame: &mut Frame, choice: Choice) -> Parsed<()> {
        let (start, count) = (self.position, frame.unit.variants.len());
        let index = match choice {
            Choice::Tag(number) | Choice::Repr(number) => {
                let tag = match frame.unit.tag_code {
                    Some(code) => self.coded(frame, number, code)?,
                    None => self.bits(number)?,
                };
                self.by_case(frame, tag)
            }
            Choice::Selector => self.by_case(frame, frame.binding.into()),
            Choice::Lookahead => self.by_token(frame)?,
            Choice::First => return self.first(frame),
            Choice::Longest => return self.shielded(|machine| machine.longest(frame)),
            Choice::Any => {
                if self.plan.taken == self.plan.picks.len() {
                    self.plan.picks.push((0, count));
                }
                self.plan.taken += 1;
                Some(self.plan.picks[self.plan.taken - 1].0)
            }
        };
        index.map_or_else(|| fail(Kind::NoVariant, start), |index| self.variant(frame, index))
    }

    fn by_case(&self, frame: &mut Frame, value: u128) -> Option<usize> {
        frame.binding = value.to_le_bytes()[0];
        frame.unit.variants.iter().position(|variant| match variant.case {
            Case::Between(low, high, guard) => {
                (low.into()..=high.into()).contains(&value) && guard.is_none_or(|guard| self.holds(frame, guard))
            }
            _ => true,
        })
    }

    fn by_token(&mut self, frame: &Frame) -> Parsed<Option<usize>> {
        let (scope, variants) = (self.scope(frame), &frame.unit.variants);
        let rest = variants.iter().position(|variant| matches!(variant.case, Case::Rest));
        let starts: Vec<_> =
            variants[..rest.unwrap_or(variants.len())].iter().map(|each| scope.variant(each)).collect();
        self.at_end()?;
        let chosen = self.contest(&starts, rest);
        // If a token was under way when the input ended, the input is cut short rather than wrong.
        let mut tokens = starts.iter().flat_map(|starts| &starts.tokens);
        if chosen.is_none() && tokens.any(|(token, little)| self.try_token(token, *little).met_end) {
            // Past a `#[max_size]`, either end may be named.
            if self.input.end() > self.input.cap {
                self.leave_open();
            }
            return fail(Kind::Truncated, self.input.end());
        }
        Ok(chosen)
    }

    fn first(&mut self, frame: &mut Frame) -> Parsed<()> {
        let (start, mut failures) = (self.position, Vec::new());
        for index in 0..frame.unit.variants.len() {
            self.position = start;
            let commits = self.commits;
            let Err(failure) = tried(self.variant(frame, index))? else { return Ok(()) };
            if self.commits > commits {
                return Err(Stop::Failed(failure));
            }
            failures.push(failure);
        }
        furthest(failures, start)
    }

    fn longest(&mut self, frame: &mut Frame) -> Parsed<()> {
        self.expected.promise = self.expected.promise.max(Promise::InAnyOrder);

        let (start, mut parsed, mut failures) = (self.position, Vec::new(), Vec::new());
        for index in 0..frame.unit.variants.len() {
            self.position = start;
            let result = self.variant(frame, index);
            if let Err(Stop::Failed(Failure { kind: Kind::Limit, .. })) = result {
                // The later variants may have come any part of the way.
                self.expected.promise = Promise::Nothing;
                return fail(Kind::Limit, start);
            }
            match tried(result)? {
                Ok(()) => parsed.push((self.position, index, frame.values.clone())),
                Err(failure) => failures.push(failure),
            }
        }
        let Some(best) = parsed.into_iter().min_by_key(|(end, ..)| Reverse(*end)) else {
            return furthest(failures, start);
        };
        (self.position, frame.variant, frame.values) = best;
        Ok(())
    }

    /// Parses a unit once for each combination of the `#[switch(any)]` choices in its fields.
    pub(super) fn each_way(&mut self, unit: &Unit, mut body: impl FnMut(&mut Self) -> Parsed<Value>) -> Parsed<Value> {
        let is_any = |core: &Core| matches!(core, Core::Unit(call) if call.unit.as_ref().is_some_and(|unit| unit.choice == Some(Choice::Any)));
        if !unit.variants.iter().flat_map(|variant| &variant.fields).any(|field| is_any(&field.core)) {
            return body(self);
        }
        self.expected.promise = Promise::Nothing;
        let (start, outer) = (self.position, std::mem::take(&mut self.plan));
        let (mut parsed, mut failures) = (Vec::new(), Vec::new());
        loop {
            self.position = start;
            match tried(self.shielded(&mut body))? {
                Ok(value) => parsed.push((value, self.position)),
                Err(failure) => failures.push(failure),
            }
            if !self.plan.advance() {
                break;
            }
        }
        self.plan = outer;
        let Some((value, end)) = parsed.pop() else { return furthest(failures, start) };
        self.position = end;
        if parsed.is_empty() { Ok(value) } else { fail(Kind::Ambiguous, start) }
    }
}

/// The failure of a choice whose variants have all failed.
fn furthest<T>(failures: Vec<Failure>, start: usize) -> Parsed<T> {
    match failures.into_iter().min_by_key(|failure| Reverse(failure.offset)) {
        Some(failure) if failure.offset > start || failure.kind != Kind::Mismatch => Err(Stop::Failed(failure)),
        _ => fail(Kind::NoVariant, start),
    }
}
