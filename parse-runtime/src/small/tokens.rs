//! Tokens, digits and stores, a byte at a time. Only one is under way at a time, so its memory is in the `Line`.

use super::{Cursor, Flow, Halt, Next, Scope, waits};
use crate::engine::{Bytes, Digits, Memory, Pattern, Place, Refusal, Rules, Store, Token, digit};
use crate::{ByteOrder, ErrorKind, Span};

const MISMATCH: Halt = Halt::of(ErrorKind::Mismatch);

/// What a number has read so far.
const SIGN: u32 = 1;
const NEGATIVE: u32 = 2;
const DIGIT: u32 = 4;

impl<'a> Cursor<'a> {
    #[inline(never)]
    pub fn literal(&mut self, bytes: &[u8]) -> Flow {
        while let Some(&expected) = bytes.get(self.line.scratch as usize) {
            if self.next_byte()? != expected {
                return Err(MISMATCH);
            }
            self.pass();
            self.line.scratch = self.line.scratch.wrapping_add(1);
        }
        self.line.scratch = 0;
        Ok(())
    }

    /// A literal of one byte.
    #[inline]
    pub fn byte(&mut self, expected: u8) -> Flow {
        if self.next_byte()? != expected {
            return Err(MISMATCH);
        }
        self.pass();
        Ok(())
    }

    /// A number or a constant.
    #[inline(always)]
    pub fn spelled(&mut self, token: &Token<'_>, order: ByteOrder) -> Flow {
        match token.pattern {
            Pattern::Literal(&[byte]) => self.byte(byte),
            Pattern::Literal(bytes) => self.literal(bytes),
            Pattern::Scalar(bytes, len) => self.literal(bytes.get(..len.into()).unwrap_or_default()),
            Pattern::Number(bytes, len) if order == ByteOrder::Big => {
                self.literal(bytes.get(..len.into()).unwrap_or_default())
            }
            Pattern::Number(bytes, len) => {
                let reversed = u64::from_be_bytes(*bytes).to_le_bytes();
                self.literal(reversed.get(reversed.len().wrapping_sub(len.into())..).unwrap_or_default())
            }
            _ => Err(MISMATCH),
        }
    }

    /// The end of the window, as a token.
    #[inline]
    pub fn end_token(&self) -> Flow {
        if self.at_end()? { Ok(()) } else { Err(MISMATCH) }
    }

    /// Goes on with a token that never reads past its last match. Unless it `skips`, it stops at the next byte.
    #[inline(never)]
    fn follow(&mut self, rules: Rules<'_>, skips: bool) -> Next {
        loop {
            let state = self.line.scratch as usize;
            let header = rules.header(state);
            if header == Rules::LAST {
                break;
            }
            let may_end = header > Rules::LAST;
            let Some(&byte) = self.bounds.data.get(self.at) else {
                if self.bounds.edge == Halt::WAIT || !(may_end || rules.accepts_end()) {
                    return Next::halt(self.bounds.edge);
                }
                match self.bounds.look_past(self.at).get() {
                    Ok(Some(byte)) if !may_end || rules.step(state, byte) != Rules::DEAD => {
                        return Next::halt(self.bounds.edge);
                    }
                    Ok(_) => break,
                    Err(halt) => return Next::halt(halt),
                }
            };
            let next = rules.step(state, byte);
            if next == Rules::DEAD {
                if may_end {
                    break;
                }
                return Next::halt(MISMATCH);
            }
            self.line.scratch = next as u32;
            if !skips {
                return Next::byte(byte);
            }
            self.pass();
        }
        self.line.scratch = 0;
        Next::NONE
    }

    /// The next byte of such a token. The caller consumes it.
    #[inline(always)]
    pub fn token_byte(&mut self, rules: Rules<'_>) -> Flow<Option<u8>> {
        self.follow(rules, false).get()
    }

    /// Consumes all of it.
    #[inline(always)]
    pub fn token(&mut self, rules: Rules<'_>) -> Flow {
        self.follow(rules, true).flow()
    }

    /// The value of a number's next digit, after any sign. The caller consumes it.
    #[inline(never)]
    fn next_digit<const SIGNED: bool, const LETTERS: bool>(&mut self, radix: u8) -> Next {
        loop {
            let seen = self.line.scratch;
            let has_digits = seen & DIGIT != 0;
            let (byte, may_consume) = match self.next_byte() {
                Ok(byte) => (byte, true),
                Err(edge) if !has_digits || edge == Halt::WAIT => return Next::halt(edge),
                Err(_) => match self.bounds.look_past(self.at).get() {
                    Ok(byte) => (byte.unwrap_or(0), false),
                    Err(halt) => return Next::halt(halt),
                },
            };
            let digit = if LETTERS { digit(byte) } else { byte.wrapping_sub(b'0') };
            if digit < radix {
                self.line.scratch = if SIGNED { seen | DIGIT } else { DIGIT };
                return if may_consume { Next::byte(digit) } else { Next::halt(self.bounds.edge) };
            }
            if has_digits {
                self.line.scratch = 0;
                return Next::NONE;
            }
            if !SIGNED || seen != 0 || !matches!(byte, b'-' | b'+') {
                return Next::halt(MISMATCH);
            }
            self.line.scratch = if byte == b'-' { NEGATIVE } else { SIGN };
            self.pass();
        }
    }

    #[inline]
    pub fn digits<T: Digits, const RADIX: u8>(&mut self, value: &mut T) -> Flow {
        loop {
            let digit = match const { (T::SIGNED, RADIX > 10) } {
                (false, false) => self.next_digit::<false, false>(RADIX),
                (false, true) => self.next_digit::<false, true>(RADIX),
                (true, _) => self.next_digit::<true, true>(RADIX),
            };
            let Some(digit) = digit.get()? else { return Ok(()) };
            let is_negative = T::SIGNED && self.line.scratch & NEGATIVE != 0;
            *value = value.append::<RADIX>(digit, is_negative).ok_or(Halt::of(ErrorKind::Conversion))?;
            self.pass();
        }
    }

    /// Stores the byte at the cursor, which it does not consume. `None` is the end of the run.
    #[inline(always)]
    pub fn store<T: Store<'static, Bytes>>(
        &mut self,
        target: &mut T,
        memory: &mut Memory,
        byte: Option<u8>,
        (order, truncate): (ByteOrder, bool),
    ) -> Flow {
        let place = Place { offset: self.offset(self.position()), loan: &[], order, last: byte.is_none(), truncate };
        let outcome = match byte {
            Some(byte) => target.put(memory, &[byte], place),
            None if T::DECODES || T::SKIPS => target.put(memory, &[], place),
            None => Ok(()),
        };
        outcome.map_err(|Refusal { kind, back, .. }| self.refuse_last(kind, back.into()))
    }

    /// Leaves a run. If a character that a cut has split is refused, recovery goes on from its first byte.
    #[inline(always)]
    pub fn leave_store<T: Store<'static, Bytes>>(&mut self, flow: Flow, memory: &mut Memory, scope: Scope) {
        if !waits(flow) {
            *memory = Memory::default();
        } else if T::DECODES && scope.is_recovering() {
            self.pinned = self.pinned.max(memory.split_len().into());
        }
    }

    /// The bytes that a `Span` covers, which the caller has kept pinned.
    #[inline]
    pub fn spanned(&self, span: Span) -> &'a [u8] {
        let index = |offset: u64| (offset as u32).wrapping_sub(self.line.low_offset) as usize;
        self.bounds.data.get(index(span.start)..index(span.end)).unwrap_or_default()
    }

    #[inline]
    pub fn spanned_text(&mut self, span: Span) -> Flow<&'a str> {
        str::from_utf8(self.spanned(span))
            .map_err(|error| self.refuse(ErrorKind::Utf8, (span.start as u32).wrapping_add(error.valid_up_to() as u32)))
    }
}
