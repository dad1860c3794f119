//! Going on after a failure.

use super::frame::{Frame, Window};
use super::layer::Inner;
use super::value::Value;
use super::{Failure, Kind, Machine, Parsed, Stop, fail, tried};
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
        let failure = match tried(inner(self, frame))? {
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
    pub(super) fn resynchronize<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<T> {
        loop {
            match self.attempt(&mut parse)? {
                Ok(value) => return Ok(value),
                Err(failure) if tried(self.byte())?.is_err() => return Err(Stop::Failed(failure)),
                Err(_) => {}
            }
        }
    }

    pub(super) fn scan<'g>(&mut self, frame: &mut Frame<'g>, inner: Inner<'_, 'g>) -> Parsed<Value> {
        loop {
            self.look(self.position);
            if let Ok(value) = self.attempt(&mut |machine| inner(machine, frame))? {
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
            if let Ok(value) = self.attempt(&mut |machine| inner(machine, frame))? {
                return Ok(value);
            }
        }
        fail(Kind::Mismatch, floor)
    }

    /// One step of a search, which moves only if it succeeds.
    fn attempt<T>(&mut self, parse: &mut impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Result<T, Failure>> {
        self.burn()?;
        let (start, noted) = (self.position, self.expected.notes.len());
        let result = tried(parse(self))?;
        if result.is_err() {
            self.position = start;
            self.make_optional(noted);
        }
        Ok(result)
    }
}
