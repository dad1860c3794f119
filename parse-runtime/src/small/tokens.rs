//! Tokens, digits and stores, a byte at a time. Only one is under way at a time, so its memory is in the `Line`.

use super::{Cursor, Flow, Halt, Mark, Next, Passable, Phase, Scope, Sight, waits};
use crate::engine::{Bytes, Digits, Memory, Pattern, Place, Refusal, Rules, Store, Token, digit};
use crate::{ByteOrder, ErrorKind, Span};

const MISMATCH: Halt = Halt::of(ErrorKind::Mismatch);

/// What a number has read so far.
const SIGN: u32 = 1;
const NEGATIVE: u32 = 2;
const DIGIT: u32 = 4;

/// How far `Cursor::follow` takes a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    /// To its next byte, which is not consumed.
    Byte,
    /// To its end.
    Whole,
    /// The same, and its last state is left in the line's `scratch`.
    Choice,
}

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
    #[inline(always)]
    pub fn end_token(&self, scope: Scope) -> Flow {
        if self.at_end(scope)? { Ok(()) } else { Err(MISMATCH) }
    }

    /// Goes on with a token that never reads past its last match. Its state is the lowest byte of the line's `scratch`.
    #[inline(never)]
    pub(super) fn follow(&mut self, rules: Rules<'_>, pace: Pace, sight: Sight) -> Next {
        loop {
            let state = (self.line.scratch & 0xFF) as usize;
            let header = rules.header(state);
            if header == Rules::LAST {
                break;
            }
            let may_end = header > Rules::LAST;
            let Some(&byte) = self.bounds.data.get(self.at) else {
                if self.bounds.edge == Halt::WAIT || !(may_end || rules.accepts_end()) {
                    return Next::halt(self.bounds.edge);
                }
                match self.bounds.look_past(self.at, sight) {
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
            if pace == Pace::Byte {
                return Next::byte(byte);
            }
            self.pass();
        }
        if pace != Pace::Choice {
            self.line.scratch = 0;
        }
        Next::NONE
    }

    /// The next byte of such a token. The caller consumes it.
    #[inline(always)]
    pub fn token_byte(&mut self, rules: Rules<'_>, scope: Scope) -> Flow<Option<u8>> {
        self.follow(rules, Pace::Byte, scope.sight()).get()
    }

    /// Consumes all of it.
    #[inline(always)]
    pub fn token(&mut self, rules: Rules<'_>, scope: Scope) -> Flow {
        self.follow(rules, Pace::Whole, scope.sight()).flow()
    }

    /// The same for one that stays in its first state for each of these bytes.
    #[inline(always)]
    pub fn long_token(&mut self, rules: Rules<'_>, passable: Passable, scope: Scope) -> Flow {
        if scope.is_watched() { self.token(rules, scope) } else { self.unwatched_token(rules, passable) }
    }

    #[inline(never)]
    fn unwatched_token(&mut self, rules: Rules<'_>, passable: Passable) -> Flow {
        let flow = self.follow(rules, Pace::Whole, Sight::Same).flow();
        if self.line.phase == Phase::Skipping {
            self.line.phase = Phase::Within;
        }
        if waits(flow) && self.line.scratch == 0 {
            self.line.skip(passable);
        }
        flow
    }

    /// The value of a number's next digit, after any sign. The caller consumes it.
    #[inline(always)]
    fn next_digit<const SIGNED: bool>(&mut self, radix: u8, sight: Sight) -> Flow<Option<u8>> {
        loop {
            let seen = self.line.scratch;
            let has_digits = if SIGNED { seen & DIGIT != 0 } else { seen != 0 };
            let (byte, may_consume) = match self.next_byte() {
                Ok(byte) => (byte, true),
                Err(edge) if !has_digits => return Err(edge),
                Err(_) => (self.bounds.look_past(self.at, sight)?.unwrap_or(0), false),
            };
            let digit = if radix > 10 { digit(byte) } else { byte.wrapping_sub(b'0') };
            if digit < radix {
                self.line.scratch = if SIGNED { seen | DIGIT } else { DIGIT };
                return if may_consume { Ok(Some(digit)) } else { Err(self.bounds.edge) };
            }
            if has_digits {
                self.line.scratch = 0;
                return Ok(None);
            }
            if !SIGNED || seen != 0 || !matches!(byte, b'-' | b'+') {
                return Err(MISMATCH);
            }
            self.line.scratch = if byte == b'-' { NEGATIVE } else { SIGN };
            self.pass();
        }
    }

    #[inline(always)]
    pub fn digits<T: Digits, const RADIX: u8>(&mut self, value: &mut T, scope: Scope) -> Flow {
        let Some(most) = T::NARROW_MAX else { return self.any_digits::<T, RADIX>(value, scope.sight()) };
        let (flow, number) = self.narrow_digits::<RADIX>(value.to_u32(), most, scope.sight());
        *value = T::from_u32(number);
        flow
    }

    /// All unsigned types of up to 32 bits share this.
    #[inline(never)]
    fn narrow_digits<const RADIX: u8>(&mut self, mut value: u32, most: u32, sight: Sight) -> (Flow, u32) {
        loop {
            let digit = self.next_digit::<false>(RADIX, sight);
            match digit.map(|digit| digit.map(|digit| value.append::<RADIX>(digit, false))) {
                Ok(Some(Some(longer))) if longer <= most => value = longer,
                Ok(Some(_)) => return (Err(Halt::of(ErrorKind::Conversion)), value),
                flow => return (flow.map(drop), value),
            }
            self.pass();
        }
    }

    #[inline]
    fn any_digits<T: Digits, const RADIX: u8>(&mut self, value: &mut T, sight: Sight) -> Flow {
        loop {
            let digit =
                if T::SIGNED { self.next_digit::<true>(RADIX, sight) } else { self.next_digit::<false>(RADIX, sight) };
            let Some(digit) = digit? else { return Ok(()) };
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
        (scope, truncate): (Scope, bool),
    ) -> Flow {
        let order = scope.order;
        let place = Place { offset: self.offset(self.position()), loan: &[], order, last: byte.is_none(), truncate };
        let outcome = match byte {
            Some(byte) => target.put(memory, &[byte], place),
            None if T::DECODES || T::SKIPS => target.put(memory, &[], place),
            None => Ok(()),
        };
        let Err(Refusal { kind, back, .. }) = outcome else { return Ok(()) };
        Err(self.refuse_last(kind, if scope.is_sought() { 0 } else { back.into() }))
    }

    /// Leaves a run. If a character that a cut has split is refused, recovery goes on from its first byte.
    #[inline(always)]
    pub fn leave_store<T: Store<'static, Bytes>>(&mut self, flow: Flow, memory: &mut Memory, scope: Scope) {
        if !waits(flow) {
            *memory = Memory::default();
        } else if T::DECODES && scope.is_recovering() && !scope.is_held() {
            self.pinned = self.pinned.max(memory.split_len().into());
        }
    }

    /// The bytes that a `Span` covers, which the caller has kept pinned.
    #[inline]
    pub fn spanned(&self, span: Span) -> &'a [u8] {
        let index = |offset: u64| (offset as u32).wrapping_sub(self.line.low_offset) as usize;
        self.bounds.data.get(index(span.start)..index(span.end)).unwrap_or_default()
    }

    /// The same from a mark on, without the last `trailing` that were consumed.
    #[inline]
    pub fn since_mark(&self, mark: &Mark, trailing: usize) -> &'a [u8] {
        self.bounds.data.get(self.index_of(mark) as usize..self.at.wrapping_sub(trailing)).unwrap_or_default()
    }

    /// Such bytes, which began at `start`, as text.
    #[inline]
    pub fn text(&mut self, bytes: &'a [u8], start: u32) -> Flow<&'a str> {
        str::from_utf8(bytes)
            .map_err(|error| self.refuse(ErrorKind::Utf8, start.wrapping_add(error.valid_up_to() as u32)))
    }
}
