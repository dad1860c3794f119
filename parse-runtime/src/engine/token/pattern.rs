//! Tokens as data. Every kind is an automaton over bytes whose state is one number, 0 at the start.

use super::{Automaton, ByteSet, Class, Rules};
use crate::ByteOrder;
use crate::config::SMALL_TOKENS;
use crate::engine::base::{Alphabet, Len};
use crate::error::Text;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub pattern: Pattern<'a>,
    /// As the user wrote it.
    pub text: Text,
}

#[derive(Clone, Copy)]
pub enum Pattern<'a> {
    Literal(&'a [u8]),
    /// Any letter case of these bytes.
    Nocase(&'a [u8]),
    /// An integer of so many bytes, in the byte order in force. Its big-endian form starts the array.
    Number(&'a [u8; 8], u8),
    /// A `char`, whose UTF-8 starts the array.
    Scalar([u8; 4], u8),
    /// One byte of a set.
    Set(&'a ByteSet),
    /// The same, made of the `#[matches]` of bit fields. It loses to any other token that matches.
    Bits(&'a ByteSet),
    /// One `char` that passes the test; the set has those that are ASCII.
    Char(&'a ByteSet, fn(char) -> bool),
    /// A number's text in this radix, with a sign or not.
    Digits(u8, bool),
    /// Bytes of a class: at least one, or any number.
    Run(&'a Class, bool),
    Automaton(&'a Automaton),
    /// An automaton in a build for size.
    Rules(Rules<'a>),
    End,
    /// A symbol of a user's own type. Generated code tests it; the text tells two of them apart.
    Symbol(&'a str),
}

#[inline(always)]
pub(crate) const fn byte_at(bytes: &[u8], index: usize) -> Option<u8> {
    if index < bytes.len() { Some(bytes[index]) } else { None }
}

/// How far a token got.
pub(crate) struct Walk {
    /// The first symbol that it did not take.
    pub reached: usize,
    /// The end of the longest match seen in this walk.
    pub matched: Option<usize>,
    /// It ran out of symbols, and more could make it longer.
    pub alive: bool,
}

impl<'a> Token<'a> {
    #[inline(always)]
    pub const fn new(pattern: Pattern<'a>, text: &'static str) -> Self {
        Self { pattern, text: Text::new(text) }
    }

    pub const fn only_if(&'a self, holds: bool) -> Option<&'a Self> {
        if holds { Some(self) } else { None }
    }

    pub const fn is_end(&self) -> bool {
        matches!(self.pattern, Pattern::End)
    }

    pub const fn matches_empty(&self) -> bool {
        self.accepts(0)
    }

    /// Of two matches of one length the higher wins: a literal comes before any other token, and one of bits last.
    #[inline(always)]
    pub(crate) const fn precedence(&self) -> usize {
        self.is_literal() as usize + !matches!(self.pattern, Pattern::Bits(_)) as usize
    }

    /// It spells its bytes out, and so wins a tie with a token that does not.
    pub const fn is_literal(&self) -> bool {
        matches!(self.pattern, Pattern::Literal(_) | Pattern::Nocase(_) | Pattern::Number(..) | Pattern::Scalar(..))
    }

    /// Its length in bytes, if that is fixed.
    pub const fn width(&self) -> Option<u32> {
        match self.pattern {
            Pattern::Literal(bytes) | Pattern::Nocase(bytes) => Some(bytes.len() as u32),
            Pattern::Number(_, len) | Pattern::Scalar(_, len) => Some(len as u32),
            Pattern::Set(_) | Pattern::Bits(_) | Pattern::Char(..) | Pattern::Symbol(_) => Some(1),
            Pattern::End => Some(0),
            Pattern::Digits(..) | Pattern::Run(..) | Pattern::Automaton(_) | Pattern::Rules(_) => None,
        }
    }

    /// Its length in characters, if that is fixed.
    pub const fn width_in_chars(&self) -> Option<u32> {
        if !self.is_literal() {
            return self.width();
        }
        let mut index = 0;
        let mut chars = 0;
        while let Some(byte) = self.spelled(index, ByteOrder::Big) {
            let continues_a_char = byte & 0xC0 == 0x80;
            chars += !continues_a_char as u32;
            index += 1;
        }
        Some(chars)
    }

    /// The byte that a literal has at this index.
    #[cfg_attr(fast, inline(always))]
    pub(crate) const fn spelled(&self, index: usize, order: ByteOrder) -> Option<u8> {
        match self.pattern {
            Pattern::Literal(bytes) | Pattern::Nocase(bytes) => byte_at(bytes, index),
            Pattern::Number(bytes, len) if index < len as usize => match order {
                ByteOrder::Big => byte_at(bytes, index),
                ByteOrder::Little => byte_at(bytes, len as usize - 1 - index),
            },
            Pattern::Scalar(bytes, len) if index < len as usize => byte_at(&bytes, index),
            _ => None,
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) const fn advance(&self, state: Len, byte: u8, order: ByteOrder) -> Option<Len> {
        let (fits, next) = match self.pattern {
            Pattern::Set(set) | Pattern::Bits(set) | Pattern::Char(set, _) => (state == 0 && set.contains(byte), 1),
            Pattern::Digits(_, true) if state == 0 && matches!(byte, b'-' | b'+') => (true, 2),
            Pattern::Digits(radix, _) => (digit(byte) < radix, 1),
            Pattern::Run(class, _) => (class.members.contains(byte), 1),
            Pattern::Automaton(automaton) => return automaton.advance(state, byte),
            Pattern::Rules(_) if !SMALL_TOKENS => return None,
            Pattern::Rules(rules) => match rules.advance(state as u8, byte) {
                Some(next) => (true, next as Len),
                None => return None,
            },
            _ => match self.spelled(state as usize, order) {
                Some(wanted) => {
                    let folds = matches!(self.pattern, Pattern::Nocase(_));
                    (byte == wanted || (folds && byte.eq_ignore_ascii_case(&wanted)), state.wrapping_add(1))
                }
                None => return None,
            },
        };
        if fits { Some(next) } else { None }
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) const fn accepts(&self, state: Len) -> bool {
        match self.pattern {
            Pattern::Digits(..) | Pattern::Run(_, true) => state == 1,
            Pattern::Run(_, false) => true,
            Pattern::Automaton(automaton) => automaton.flags(state) & Automaton::ACCEPTS != 0,
            Pattern::Rules(rules) => rules.accepts(state as u8),
            Pattern::End => false,
            _ => self.is_last(state),
        }
    }

    /// No byte leads on from this state.
    #[cfg_attr(fast, inline(always))]
    #[allow(clippy::unnecessary_cast, reason = "`Len` is narrower in a compact build")]
    pub(crate) const fn is_last(&self, state: Len) -> bool {
        match (self.pattern, self.width()) {
            (Pattern::Automaton(automaton), _) => automaton.flags(state) & Automaton::LAST != 0,
            (Pattern::Rules(rules), _) => rules.is_last(state as u8),
            (Pattern::End, _) | (_, None) => false,
            (_, Some(width)) => state as u32 >= width,
        }
    }

    #[cfg_attr(fast, inline(always))]
    pub(crate) fn advance_by<U: Alphabet>(&self, state: Len, symbol: &U::Symbol, order: ByteOrder) -> Option<Len> {
        match (U::char(symbol), self.pattern) {
            (Some(symbol), Pattern::Char(_, test)) => (state == 0 && test(symbol)).then_some(1),
            (Some(symbol), _) => {
                symbol.encode_utf8(&mut [0; 4]).bytes().try_fold(state, |state, byte| self.advance(state, byte, order))
            }
            (None, _) => self.advance(state, U::byte(symbol)?, order),
        }
    }

    /// Runs from `state` over the symbols from `at` on, for as long as the token can go on.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn walk<U: Alphabet>(
        &self,
        state: &mut Len,
        symbols: &[U::Symbol],
        mut at: usize,
        order: ByteOrder,
    ) -> Walk {
        if !SMALL_TOKENS && let Some(bytes) = U::bytes(symbols) {
            match self.pattern {
                Pattern::Automaton(automaton) => return automaton.walk(state, bytes, at),
                Pattern::Run(class, _) => {
                    let count = class.span(bytes.get(at..).unwrap_or_default());
                    *state |= Len::from(count > 0);
                    at += count;
                    return Walk { reached: at, matched: self.accepts(*state).then_some(at), alive: at >= bytes.len() };
                }
                _ => {}
            }
        }
        let mut matched = None;
        loop {
            if self.accepts(*state) {
                matched = Some(at);
            }
            let last = self.is_last(*state);
            match symbols.get(at).and_then(|symbol| self.advance_by::<U>(*state, symbol, order)) {
                Some(next) if !last => (*state, at) = (next, at + 1),
                _ => return Walk { reached: at, matched, alive: !last && at >= symbols.len() },
            }
        }
    }
}

/// The value of an ASCII digit or letter; 36 or more for any other byte.
#[inline(always)]
pub(crate) const fn digit(byte: u8) -> u8 {
    match byte {
        b'0'..=b'9' => byte - b'0',
        b'a'..=b'z' | b'A'..=b'Z' => (byte | 0x20) - b'a' + 10,
        _ => u8::MAX,
    }
}
