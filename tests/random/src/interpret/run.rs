//! Runs of bytes, and the stores that take them.

use encoding_rs::{DecoderResult, Encoding};

use super::frame::Frame;
use super::value::Value;
use super::{Kind, Machine, Parsed, fail};
use crate::forms::{Charset, Fit};
use crate::model::{CAPACITY, Run, RunEnd, Store};
use crate::token::Token;

/// A store that is being filled.
struct Filling {
    store: Store,
    start: usize,
    bytes: Vec<u8>,
    little: bool,
}

impl Filling {
    fn check_text(&self, is_complete: bool) -> Parsed<()> {
        if let Some(text) = self.decoded(is_complete) {
            return text.map(drop);
        }
        match str::from_utf8(&self.bytes) {
            Err(error) if self.store.is_text() && (is_complete || error.error_len().is_some()) => {
                fail(Kind::Utf8, self.start + error.valid_up_to())
            }
            _ => Ok(()),
        }
    }

    /// The text, if it is in a character set that may refuse bytes.
    fn decoded(&self, is_complete: bool) -> Option<Parsed<String>> {
        match self.store {
            Store::Decoded(Charset::Utf16) => Some(self.utf16(is_complete)),
            Store::Decoded(Charset::Encoding(_, encoding)) => Some(self.encoded(encoding, is_complete)),
            _ => None,
        }
    }

    /// All in one call, where the product goes byte by byte.
    fn encoded(&self, encoding: &'static Encoding, is_complete: bool) -> Parsed<String> {
        let mut text = String::with_capacity(4 * self.bytes.len() + 16);
        let mut decoder = encoding.new_decoder_without_bom_handling();
        match decoder.decode_to_string_without_replacement(&self.bytes, &mut text, is_complete) {
            (DecoderResult::Malformed(len, after), read) => {
                fail(Kind::Conversion, self.start + read - usize::from(len + after))
            }
            _ => Ok(text),
        }
    }

    fn utf16(&self, is_complete: bool) -> Parsed<String> {
        let unit = if self.little { u16::from_le_bytes } else { u16::from_be_bytes };
        let mut units: Vec<_> = self.bytes.as_chunks().0.iter().copied().map(unit).collect();
        units.pop_if(|last| !is_complete && (0xD800..0xDC00).contains(last));
        let text: String = char::decode_utf16(units.iter().copied()).map_while(Result::ok).collect();
        let valid = text.encode_utf16().count() * 2;
        let due = if is_complete { self.bytes.len() } else { units.len() * 2 };
        if valid < due { fail(Kind::Conversion, self.start + valid) } else { Ok(text) }
    }

    fn value(mut self) -> Parsed<Value> {
        self.check_text(true)?;
        if let Some(text) = self.decoded(true) {
            return text.map(Value::Text);
        }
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
        let mut filling = Filling { store, start: self.position, bytes: Vec::new(), little: self.input.little };
        // The store gets the bytes as they match, so its error comes before the token's.
        let attempt = self.try_token(token, self.input.little);
        self.fill(&mut filling, attempt.len.unwrap_or(attempt.viable))?;
        self.position = filling.start;
        self.token(token)?;
        filling.value()
    }

    pub(super) fn run(&mut self, frame: &mut Frame, run: &Run) -> Parsed<Value> {
        self.require_byte()?;
        let field = &frame.variant().fields[frame.field];
        let eod = field.eod || field.is_padded();
        let count = if let RunEnd::Count(length) = &run.end { self.length(frame, length)? } else { 0 };
        let mut filling =
            Filling { store: run.store, start: self.position, bytes: Vec::new(), little: self.input.little };
        let mut delimiter = 0;
        let padding = if let Some(Fit::PaddedWith(byte)) = field.fit() { Some(byte) } else { None };
        match &run.end {
            RunEnd::Open if padding.is_some() => {
                let len = self.unpadded_len(run.store, padding);
                self.fill(&mut filling, len)?;
                self.skip_rest()?;
            }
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

    /// How much of the window is left without the whole code units of padding at its end.
    fn unpadded_len(&mut self, store: Store, padding: Option<u8>) -> usize {
        let unit = if store == Store::Decoded(Charset::Utf16) { 2 } else { 1 };
        let bytes: Vec<_> = (self.position..).map_while(|at| self.look(at)).collect();
        if !bytes.len().is_multiple_of(unit) {
            self.leave_open();
        }
        let len = bytes.iter().rposition(|byte| Some(*byte) != padding).map_or(0, |last| last + 1);
        len.next_multiple_of(unit).min(bytes.len())
    }

    /// Gives the length of the delimiter, which comes next.
    fn fill_until(&mut self, filling: &mut Filling, token: &Token, eod: bool) -> Parsed<usize> {
        loop {
            let is_between_units =
                filling.store != Store::Decoded(Charset::Utf16) || filling.bytes.len().is_multiple_of(2);
            match self.comes(token, self.input.little).filter(|_| is_between_units) {
                Some(len) => return Ok(len),
                None if eod && self.at_end()? => return Ok(0),
                None => self.fill(filling, 1)?,
            }
        }
    }
}
