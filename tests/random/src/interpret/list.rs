//! Repetitions.

use super::frame::Frame;
use super::value::Value;
use super::{Kind, Machine, Parsed, fail, under};
use crate::forms::Code;
use crate::model::{CAPACITY, Collection, Core, List, ListEnd, Number};

impl Machine {
    pub(super) fn list(&mut self, frame: &mut Frame, list: &List) -> Parsed<Value> {
        let count = if let ListEnd::Count(length) = &list.end { Some(self.length(frame, length)?) } else { None };
        let mut elements = Vec::new();
        // Whether a search that skips ahead stops at what follows the list is left open.
        let is_followed = list.synchronizes && !self.follow(frame).is_end();
        let commits = self.commits;
        for index in 0.. {
            self.burn()?;
            let mut round = |machine: &mut Self| machine.round(frame, list, (index, count), &mut elements);
            let goes_on = match list.end {
                _ if list.synchronizes => self.resynchronize(&list.search, round),
                ListEnd::Range(least, _) if list.backtracks && index >= least => {
                    self.backtrack(round).map(|more| more == Some(true))
                }
                _ => round(self),
            };
            if is_followed && self.expected.has_noise && (list.search.after.is_some() || self.commits > commits) {
                self.leave_open();
            }
            frame.values[frame.field] = Value::list(list.collection, &elements);
            if !goes_on? {
                break;
            }
        }
        Ok(Value::list(list.collection, &elements))
    }

    /// Reads the element of this index if there is one, and tells whether another may follow.
    fn round(
        &mut self,
        frame: &mut Frame,
        list: &List,
        (index, count): (usize, Option<usize>),
        elements: &mut Vec<Value>,
    ) -> Parsed<bool> {
        // Bytes have no index in a path, and with no separator they are one word.
        let is_byte = matches!(list.element, Core::Number(Number::BYTE) | Core::Matches(Number::BYTE, ..));
        if !is_byte || list.separator.is_some() {
            self.ignore(frame)?;
        }
        if count == Some(index) || !self.is_due(frame, list, index)? {
            return Ok(false);
        }
        if let Some(separator) = list.separator.as_ref().filter(|_| index > 0) {
            self.token(separator)?;
            self.ignore(frame)?;
        }
        let start = self.position;
        let start_bit = self.bit;
        let has_index = !list.element.is_byte();
        let element =
            under(self.core(frame, &list.element), || if has_index { format!("[{index}]") } else { String::new() })?;
        let is_last = matches!(list.end, ListEnd::Until { .. }) && element.digest() == 0;
        if is_last && matches!(list.end, ListEnd::Until { including: false }) {
            return Ok(false);
        }
        if let Some(hook) = list.foreach
            && !self.hook(frame, hook, &element)?
        {
            return Ok(false);
        }
        let is_needed = is_last || count.is_some() || matches!(list.end, ListEnd::Range(least, _) if index < least);
        if (self.position, self.bit) == (start, start_bit) && !is_needed && list.separator.is_none() {
            let must_reach_end = matches!(list.end, ListEnd::Open) && self.follow(frame).is_end();
            return if must_reach_end { fail(Kind::NoProgress, start) } else { Ok(false) };
        }
        match list.collection {
            Collection::Bounded { truncates: true } if elements.len() == CAPACITY => {}
            Collection::Bounded { .. } if elements.len() == CAPACITY => return fail(Kind::Capacity, start),
            _ => elements.push(element),
        }
        Ok(!is_last)
    }

    /// Whether the element of this index is to be read.
    fn is_due(&mut self, frame: &Frame, list: &List, index: usize) -> Parsed<bool> {
        let opening = self.scope(frame).opening(&list.element);
        let element = &opening.starts;
        let field = &frame.variant().fields[frame.field];
        let eod = field.eod || field.is_padded();
        // The last frame of a list that runs to the end may have more delimiters after it.
        if let (ListEnd::Open, Core::Unit(call)) = (&list.end, list.element.without_layers())
            && let Some(delimiter) = call.unit.as_deref().unwrap_or(frame.unit).delimiter()
            && self.follow(frame).is_end()
            && self.comes(delimiter, false).is_some()
        {
            if list.separator.is_some() || matches!(list.element, Core::Each(..)) {
                self.leave_open();
            }
            self.skip_delimiters(delimiter)?;
        }
        if let (ListEnd::Open, Core::Coded(_, Code::Bits(width))) = (&list.end, &list.element) {
            return self.has_bits(self.amount(frame, *width)?);
        }
        Ok(match (&list.end, &list.separator) {
            (ListEnd::Range(_, most), _) if *most == Some(index) => false,
            (ListEnd::While(condition), _) if !self.holds(frame, *condition) => false,
            (ListEnd::Count(_), _) => true,
            (ListEnd::Range(least, _), _) if index < *least => true,
            _ if list.backtracks => true,
            (ListEnd::Until { .. } | ListEnd::While(_), _) => !(eod && self.at_end()?),
            _ if self.at_end()? => {
                // An element that starts with `end` may be tried there, though it cannot add to the list.
                if element.has_end() {
                    self.leave_open();
                }
                false
            }
            (_, Some(separator)) if index > 0 => self.comes(separator, self.input.little).is_some(),
            (ListEnd::Range(..), _) => self.opens(&opening),
            (ListEnd::Open, separator) => {
                let follow = self.follow(frame);
                if list.synchronizes {
                    self.rank(&follow).is_none()
                } else if separator.is_some() && !element.is_opaque && (follow.can_be_empty || follow.has_end()) {
                    self.opens(&opening)
                } else {
                    let fallback = if element.is_opaque { Some(1) } else { follow.can_be_empty.then_some(0) };
                    follow.is_end() || self.contest(&[follow, element.clone()], fallback) == Some(1)
                }
            }
        })
    }
}
