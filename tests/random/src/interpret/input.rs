//! Reading bytes and tokens inside windows.

use std::cmp::Reverse;
use std::rc::Rc;

use super::value::Value;
use super::{Kind, Machine, Parsed, fail};
use crate::model::Number;
use crate::starts::{Opening, Starts};
use crate::token::{Attempt, Token};

/// The bytes that are being read, and what bounds them. All offsets are those of the stream.
#[derive(Clone)]
#[allow(clippy::struct_excessive_bools, reason = "independent properties")]
pub struct Input {
    pub bytes: Rc<[u8]>,
    /// The offset of the first of `bytes`, which is not 0 behind a filter or `#[parse_from]`.
    pub base: usize,
    /// Whether these are the stream's own bytes.
    pub is_stream: bool,
    /// Where the window claims to end.
    pub window: usize,
    /// Whether the input must last that long.
    pub is_exact: bool,
    /// Where the nearest `#[max_size]` is used up.
    pub cap: usize,
    pub origin: Option<Origin>,
    pub little: bool,
    /// Whether numbers read zeros past the end of the window.
    pub extends: bool,
    pub remaining: Remaining,
}

/// What `cx.remaining()` counts up to.
#[derive(Clone, Copy, PartialEq)]
pub enum Remaining {
    Unknown,
    Until(usize),
    /// The manual does not say.
    Unclear,
}

/// The start of the nearest `#[unit(origin)]`, and its bounds.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub start: usize,
    pub window: usize,
    pub is_exact: bool,
    pub cap: usize,
}

/// How far look-ahead sees past a `#[max_size]`.
const MARGIN: usize = 32;

impl Input {
    pub fn new(bytes: &[u8], base: usize, is_stream: bool, little: bool) -> Self {
        Self {
            bytes: bytes.into(),
            base,
            is_stream,
            window: usize::MAX,
            is_exact: false,
            cap: usize::MAX,
            origin: None,
            little,
            extends: false,
            remaining: Remaining::Unknown,
        }
    }

    /// The end of the window, or of the input if that comes first.
    pub fn end(&self) -> usize {
        self.window.min(self.base + self.bytes.len())
    }

    /// Whether the input ends inside a window that claims more.
    pub fn is_cut(&self) -> bool {
        self.is_exact && self.end() < self.window
    }

    pub fn slice(&self, start: usize, end: usize) -> &[u8] {
        &self.bytes[start - self.base..end.max(start) - self.base]
    }
}

impl Machine {
    /// Runs `inside` with changed bounds.
    pub(super) fn within<T>(&mut self, change: impl FnOnce(&mut Input), inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.input.clone();
        change(&mut self.input);
        let result = inside(self);
        self.input = outer;
        result
    }

    pub(super) fn look(&mut self, at: usize) -> Option<u8> {
        if at >= self.input.window {
            return None;
        }
        if at >= self.input.cap.saturating_add(MARGIN - 1) {
            self.leave_open();
        }
        if self.input.is_stream {
            self.horizon = self.horizon.max(at + 1);
        }
        self.input.bytes.get(at - self.input.base).copied()
    }

    pub(super) fn at_end(&mut self) -> Parsed<bool> {
        match self.look(self.position) {
            None if self.input.is_cut() => fail(Kind::Truncated, self.input.end()),
            next => Ok(next.is_none()),
        }
    }

    pub(super) fn byte(&mut self) -> Parsed<u8> {
        if self.position >= self.input.cap && self.position < self.input.window {
            return fail(Kind::TooLong, self.input.cap);
        }
        let Some(byte) = self.look(self.position) else { return fail(Kind::Truncated, self.input.end()) };
        self.position += 1;
        Ok(byte)
    }

    pub(super) fn bytes(&mut self, count: usize) -> Parsed<Vec<u8>> {
        (0..count).map(|_| self.byte()).collect()
    }

    /// The bytes of a value of a fixed size.
    pub(super) fn fixed(&mut self, count: usize) -> Parsed<Vec<u8>> {
        let start = self.position;
        let real = if self.input.extends { count.min(self.input.window - start) } else { count };
        let mut bytes = self.bytes(real)?;
        bytes.resize(count, 0);
        self.last_value = start..self.position;
        Ok(bytes)
    }

    pub(super) fn skip_rest(&mut self) -> Parsed<()> {
        while !self.at_end()? {
            self.byte()?;
        }
        Ok(())
    }

    /// The bits of a number, as they are.
    pub(super) fn bits(&mut self, number: Number) -> Parsed<u128> {
        if number == Number::Varint {
            return self.varint();
        }
        let mut bytes = self.fixed(number.width())?;
        if self.input.little {
            bytes.reverse();
        }
        Ok(bytes.into_iter().fold(0, |bits, byte| bits << 8 | u128::from(byte)))
    }

    fn varint(&mut self) -> Parsed<u128> {
        let (mut bits, mut shift) = (0, 0);
        loop {
            let is_past = self.input.extends && self.position == self.input.window;
            let byte = if is_past { 0 } else { self.byte()? };
            if shift == 63 && byte > 1 {
                return fail(Kind::Conversion, self.position - 1);
            }
            bits |= u128::from(byte & 0x7F) << shift;
            shift += 7;
            if byte < 0x80 {
                return Ok(bits);
            }
        }
    }

    pub(super) fn number(&mut self, number: Number) -> Parsed<Value> {
        let start = self.position;
        Value::number(number, self.bits(number)?).map_or_else(|| fail(Kind::Conversion, start), Ok)
    }

    pub(super) fn digits(&mut self, number: Number, radix: u8) -> Parsed<Value> {
        let is_signed = matches!(number, Number::Signed(_));
        let span = 1_i128 << (number.width() * 8);
        let range = if is_signed { -span / 2..span / 2 } else { 0..span };
        let has_sign = is_signed && matches!(self.look(self.position), Some(b'+' | b'-'));
        let sign = if has_sign && self.byte()? == b'-' { -1 } else { 1 };
        let mut value = None;
        while let Some(digit) = self.look(self.position).and_then(|byte| char::from(byte).to_digit(radix.into())) {
            self.byte()?;
            let next = value.unwrap_or(0) * i128::from(radix) + sign * i128::from(digit);
            if !range.contains(&next) {
                return fail(Kind::Conversion, self.position - 1);
            }
            value = Some(next);
        }
        if self.input.is_cut() {
            self.at_end()?;
        }
        let Some(value) = value else {
            self.byte()?;
            return fail(Kind::Mismatch, self.position - 1);
        };
        Ok(Value::Integer(value))
    }

    /// Matches a token without moving.
    pub(super) fn try_token(&mut self, token: &Token, little: bool) -> Attempt {
        let start = self.position;
        let attempt = token.attempt(little, |index| self.look(start + index));
        // That is `Truncated`, but either here or in what the look-ahead has already chosen.
        if attempt.met_end && self.input.is_cut() {
            self.leave_open();
        }
        attempt
    }

    /// The length of the token if it comes next.
    pub(super) fn comes(&mut self, token: &Token, little: bool) -> Option<usize> {
        self.try_token(token, little).len
    }

    /// The length of the token that must come next. If it does not, the position is its first wrong byte.
    fn measure(&mut self, token: &Token) -> Parsed<usize> {
        let start = self.position;
        let attempt = token.attempt(self.input.little, |index| self.look(start + index));
        let is_cut = attempt.met_end && self.input.is_cut();
        if let Some(len) = attempt.len.filter(|_| !is_cut) {
            return Ok(len);
        }
        self.bytes(attempt.viable)?;
        if *token != Token::End {
            self.byte()?;
            self.position -= 1;
        }
        fail(if attempt.met_end { Kind::Truncated } else { Kind::Mismatch }, start + attempt.viable)
    }

    pub(super) fn token(&mut self, token: &Token) -> Parsed<()> {
        let len = self.measure(token)?;
        self.bytes(len).map(drop)
    }

    /// How good the best of these tokens that comes next is: by its length, and then by its strength.
    pub(super) fn rank(&mut self, starts: &Starts) -> Option<(usize, u8)> {
        let ranks = starts.tokens.iter().map(|(token, little)| Some((self.comes(token, *little)?, token.strength())));
        ranks.max().flatten()
    }

    pub(super) fn opens(&mut self, Opening { starts, vetoes }: &Opening) -> bool {
        // Both are looked at, since the manual does not say which comes first.
        let is_vetoed = self.rank(vetoes).is_some();
        self.rank(starts).is_some() && !is_vetoed
    }

    /// The candidate that comes next. With no fallback, one that alone can start with the next byte is taken at once.
    pub(super) fn contest(&mut self, candidates: &[Starts], fallback: Option<usize>) -> Option<usize> {
        let next = self.look(self.position);
        let may_start = |starts: &Starts| {
            starts
                .tokens
                .iter()
                .any(|(token, little)| token.attempt(*little, |index| next.filter(|_| index == 0)).viable > 0)
        };
        let starters: Vec<_> = (0..candidates.len()).filter(|index| may_start(&candidates[*index])).collect();
        if let (&[only], None) = (&starters[..], fallback) {
            return Some(only);
        }
        let ranks =
            candidates.iter().enumerate().filter_map(|(index, starts)| Some((self.rank(starts)?, Reverse(index))));
        ranks.max().map(|(_, Reverse(index))| index).or(fallback)
    }
}
