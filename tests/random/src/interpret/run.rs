//! Runs of bytes, and the stores that take them.

use super::frame::Frame;
use super::value::Value;
use super::{Kind, Machine, Parsed, fail};
use crate::model::{CAPACITY, Run, RunEnd, Store};
use crate::token::Token;

/// A store that is being filled.
struct Filling {
    store: Store,
    start: usize,
    bytes: Vec<u8>,
}

impl Filling {
    fn check_text(&self, is_complete: bool) -> Parsed<()> {
        match str::from_utf8(&self.bytes) {
            Err(error) if self.store.is_text() && (is_complete || error.error_len().is_some()) => {
                fail(Kind::Utf8, self.start + error.valid_up_to())
            }
            _ => Ok(()),
        }
    }

    fn value(mut self) -> Parsed<Value> {
        self.check_text(true)?;
        if let Store::Bounded { is_text, .. } = self.store {
            self.bytes.truncate(CAPACITY);
            while is_text && str::from_utf8(&self.bytes).is_err() {
                self.bytes.pop();
            }
        }
        Ok(Value::stored(self.store, self.bytes, self.start))
    }
}

impl Machine {
    fn fill(&mut self, filling: &mut Filling, count: usize) -> Parsed<()> {
        for _ in 0..count {
            filling.bytes.push(self.byte()?);
            // A conversion sees its text only when all of it is there.
            if filling.store != Store::Str {
                filling.check_text(false)?;
            }
            if let (Store::Bounded { is_text, truncates: false }, true) =
                (filling.store, filling.bytes.len() > CAPACITY)
            {
                // Text is stored a whole character at a time.
                let last = if is_text {
                    str::from_utf8(&filling.bytes).ok().and_then(|text| text.chars().last()).map(char::len_utf8)
                } else {
                    Some(1)
                };
                if let Some(len) = last {
                    return fail(Kind::Capacity, self.position - len);
                }
            }
        }
        Ok(())
    }

    pub(super) fn stored_token(&mut self, token: &Token, store: Store) -> Parsed<Value> {
        let mut filling = Filling { store, start: self.position, bytes: Vec::new() };
        // The store gets the bytes as they match, so its error comes before the token's.
        let attempt = self.try_token(token, self.input.little);
        self.fill(&mut filling, attempt.len.unwrap_or(attempt.viable))?;
        self.position = filling.start;
        self.token(token)?;
        filling.value()
    }

    pub(super) fn run(&mut self, frame: &mut Frame, run: &Run) -> Parsed<Value> {
        let eod = frame.variant().fields[frame.field].eod;
        let count = if let RunEnd::Count(length) = &run.end { self.length(frame, length)? } else { 0 };
        let mut filling = Filling { store: run.store, start: self.position, bytes: Vec::new() };
        let mut delimiter = 0;
        match &run.end {
            RunEnd::Count(_) => self.fill(&mut filling, count)?,
            RunEnd::Open => {
                let follow = self.follow(frame);
                while !self.at_end()? && self.rank(&follow).is_none() {
                    self.fill(&mut filling, 1)?;
                }
            }
            RunEnd::Until { token, including } => {
                delimiter = self.fill_until(&mut filling, token, eod)?;
                if *including {
                    self.fill(&mut filling, std::mem::take(&mut delimiter))?;
                }
            }
            RunEnd::UntilByte(atom) => {
                let byte = self.atom(frame, *atom);
                delimiter = self.fill_until(&mut filling, &Token::Set(byte, byte), eod)?;
            }
        }
        if let Some(index) = run.copy {
            frame.collect(index, &filling.bytes);
        }
        self.bytes(delimiter)?;
        filling.value()
    }

    /// Gives the length of the delimiter, which comes next.
    fn fill_until(&mut self, filling: &mut Filling, token: &Token, eod: bool) -> Parsed<usize> {
        loop {
            match self.comes(token, self.input.little) {
                Some(len) => return Ok(len),
                None if eod && self.at_end()? => return Ok(0),
                None => self.fill(filling, 1)?,
            }
        }
    }
}
