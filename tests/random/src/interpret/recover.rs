//! Going on after a failure.

use super::frame::{Frame, Window};
use super::layer::Inner;
use super::value::Value;
use super::{Failure, Kind, Machine, Parsed, Stop, fail, tried};
use crate::forms::Search;
use crate::model::Layer;
use crate::token::Token;

impl Machine {
    pub(super) fn catch<'g>(
        &mut self,
        frame: &mut Frame<'g>,
        only_mismatch: bool,
        thru: Option<&Token>,
        inner: Inner<'_, 'g>,
    ) -> Parsed<Value> {
        let (start, field) = (self.position, &frame.variant().fields[frame.field]);
        let failure = match tried(self.shielded(|machine| inner(machine, frame)))? {
            Ok(value) => return Ok(Value::tuple("Ok", &[value])),
            Err(failure) if only_mismatch && failure.kind != Kind::Mismatch => return Err(Stop::Failed(failure)),
            Err(failure) => failure,
        };
        let strays = field.has(|layer| {
            matches!(layer, Layer::Peek | Layer::Scan | Layer::ScanBack(_) | Layer::ParseAt(..) | Layer::ParseFrom(_))
        });
        match (thru, frame.window) {
            (Some(token), _) => {
                self.go_to_failure(frame, &failure);
                while !self.at_end()? && self.comes(token, self.input.little).is_none() {
                    self.byte()?;
                }
                if !self.at_end()? {
                    self.token(token)?;
                }
            }
            (None, Window::Until(end)) if !strays => {
                if field.eod {
                    self.within(|input| input.window = input.window.min(end), Self::skip_rest)?;
                } else {
                    self.bytes(end.saturating_sub(self.position))?;
                }
                for layer in field.layers.iter().rev() {
                    if let Layer::Suffix(token) = layer {
                        self.ignore(frame)?;
                        self.token(token)?;
                    }
                }
            }
            (None, Window::Passed) if !strays => {}
            (None, _) => self.position = start,
        }
        let variant = if frame.unit.choice.is_some() { format!(".V{}", frame.variant) } else { String::new() };
        let place = format!("{}{variant}.{}", frame.unit.name, frame.variant().field_name(frame.field));
        Ok(Value::Shown(format!("Err({})", self.show(&failure, &place))))
    }

    /// A stretch that has been searched is not searched again.
    pub(super) fn go_to_failure(&mut self, frame: &Frame, failure: &Failure) {
        if !(frame.start..=self.input.end().min(self.input.cap)).contains(&failure.offset) {
            self.leave_open();
        } else if !failure.is_searched {
            self.position = failure.offset;
        }
    }

    /// Tries at each place from here on. If there is none left, the last failure stands.
    pub(super) fn resynchronize<T>(
        &mut self,
        search: &Search,
        mut parse: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let limit = search.within.map_or(usize::MAX, |within| self.position + usize::from(within));
        loop {
            let start = self.position;
            let commits = self.commits;
            let failure = match self.attempt(&mut parse)? {
                Ok(value) => return Ok(value),
                Err(failure) => failure,
            };
            self.expected.has_noise = true;
            if search.after.is_some() || self.commits > commits {
                self.position = self.resumption(&failure).max(start);
            }
            let mut next = self.position.max(start + 1);
            if let Some(token) = &search.after {
                let (at, len) = self.find(token);
                next = next.max(at + len.unwrap_or(0));
            }
            let is_over = tried(self.bytes(next - self.position))?.is_err();
            if self.position > limit {
                return fail(Kind::Limit, limit);
            } else if is_over {
                return Err(Stop::Failed(failure));
            }
        }
    }

    /// Where a search goes on that does not go back: at the error if that is in the last number, or else where the
    /// attempt has got to.
    fn resumption(&self, failure: &Failure) -> usize {
        let is_in_last = self.last_value.end == self.reached && self.last_value.contains(&failure.offset);
        // The manual does not say how far a field has got that fails in the middle.
        let is_in_the_middle = !is_in_last && failure.offset != self.reached && failure.kind != Kind::Checksum;
        if failure.is_elsewhere || failure.is_searched || is_in_the_middle {
            self.leave_open();
        }
        if is_in_last { failure.offset } else { self.reached }
    }

    /// Drops each frame that fails, up to its delimiter.
    pub(super) fn first_good_frame<T>(
        &mut self,
        delimiter: &Token,
        mut parse: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        loop {
            let failure = match self.attempt(&mut parse)? {
                Ok(value) => return Ok(value),
                Err(failure) => failure,
            };
            self.expected.has_noise = true;
            self.position = self.find(delimiter).0;
            self.skip_delimiters(delimiter)?;
            if self.at_end()? {
                return Err(Stop::Failed(failure));
            }
        }
    }

    pub(super) fn scan<'g>(&mut self, frame: &mut Frame<'g>, inner: Inner<'_, 'g>) -> Parsed<Value> {
        loop {
            self.look(self.position);
            if let Some(value) = self.unless_committed(&mut |machine| inner(machine, frame))? {
                return Ok(value);
            }
            self.byte()?;
        }
    }

    pub(super) fn scan_back<'g>(&mut self, frame: &mut Frame<'g>, most: usize, inner: Inner<'_, 'g>) -> Parsed<Value> {
        let start = self.position;
        self.skip_rest()?;
        let floor = start.max(self.position.saturating_sub(most));
        for place in (floor..=self.position).rev() {
            self.position = place;
            if let Some(value) = self.unless_committed(&mut |machine| inner(machine, frame))? {
                return Ok(value);
            }
        }
        fail(Kind::Mismatch, floor)
    }

    /// Runs something that goes back in any case, so that a commit inside it has no effect.
    pub(super) fn shielded<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let was_shielded = std::mem::replace(&mut self.is_shielded, true);
        let result = inside(self);
        self.is_shielded = was_shielded;
        result
    }

    /// `None` if it fails and is given back.
    pub(super) fn backtrack<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        let commits = self.commits;
        match self.attempt(&mut parse)? {
            Err(failure) if failure.kind == Kind::Capacity || self.commits > commits => self.stand(failure),
            result => Ok(result.ok()),
        }
    }

    fn unless_committed<T>(&mut self, parse: &mut impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        let commits = self.commits;
        match self.attempt(parse)? {
            Err(failure) if self.commits > commits => self.stand(failure),
            result => Ok(result.ok()),
        }
    }

    /// The last attempt is not given back after all.
    fn stand<T>(&mut self, failure: Failure) -> Parsed<T> {
        self.position = self.reached;
        Err(Stop::Failed(failure))
    }

    /// One step of a search, which moves only if it succeeds.
    fn attempt<T>(&mut self, parse: &mut impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Result<T, Failure>> {
        self.burn()?;
        let (start, noted) = (self.position, self.expected.notes.len());
        let result = tried(parse(self))?;
        if result.is_err() {
            self.reached = std::mem::replace(&mut self.position, start);
            self.make_optional(noted);
        }
        Ok(result)
    }
}
