//! Tokens, runs that end at one, and digits.

use super::look::watch;
use super::output::Output;
use super::pass::Step;
use super::watch::Watch;
use super::windows::spare;
use crate::ByteOrder;
use crate::engine::{Bytes, Len, Pattern, Scope, Token};

const RUNS_ON: &str = "its token would run on into the bytes that follow";
const HOLDS_DELIMITER: &str = "it holds its delimiter";

/// What can stand where the parser stores a run of bytes or a token.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no bytes to write",
    note = "if it drops what it reads, add `#[encode(value = BYTES)]` or `#[encode(skip)]` to the field",
    note = "a `#[unit(store)]` needs `#[derive(Encode)]` and an impl of `EncodeByteStore`"
)]
pub trait Run {
    fn bytes(&self, order: ByteOrder) -> impl AsRef<[u8]>;
}

/// The bytes of a literal, whose number is in the byte order in force.
#[derive(Clone)]
pub enum Spelling<'a> {
    Text(&'a [u8]),
    Number([u8; 8], usize),
}

impl<'a> Spelling<'a> {
    #[inline(always)]
    pub fn of(token: &Token<'a>, order: ByteOrder) -> Self {
        if let Pattern::Literal(bytes) | Pattern::Nocase(bytes) = token.pattern {
            return Self::Text(bytes);
        }
        let bytes = core::array::from_fn(|index| token.spelled(index, order).unwrap_or(0));
        Self::Number(bytes, token.width().unwrap_or(0) as usize)
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Text(bytes) => bytes,
            Self::Number(bytes, len) => bytes.get(..*len).unwrap_or_default(),
        }
    }
}

#[inline(always)]
fn with_spelling<R>(token: &Token<'_>, order: ByteOrder, take: impl FnOnce(&[u8]) -> R) -> R {
    take(Spelling::of(token, order).bytes())
}

#[inline(always)]
pub fn literal(output: &mut impl Output, scope: Scope, token: &Token<'_>) -> Step {
    with_spelling(token, scope.order, |bytes| output.put(bytes))
}

/// Bytes that must be the literal, in any spelling that it allows.
#[inline]
pub fn stored_literal(output: &mut impl Output, scope: Scope, token: &Token<'_>, bytes: &[u8]) -> Step {
    let folds = matches!(token.pattern, Pattern::Nocase(_));
    let fits = |literal: &[u8]| if folds { bytes.eq_ignore_ascii_case(literal) } else { bytes == literal };
    let fits = !output.checks() || with_spelling(token, scope.order, fits);
    output.require(fits, output.position(), "it is not the literal")?;
    output.put(bytes)
}

/// Bytes that must be the whole match of a regex.
#[inline]
pub fn matched(output: &mut impl Output, scope: Scope, token: &'static Token<'static>, bytes: &[u8]) -> Step {
    if !output.checks() {
        return output.put(bytes);
    }
    let start = output.position();
    let mut state = 0;
    let walk = token.walk::<Bytes>(&mut state, bytes, 0, scope.order);
    output.require(walk.matched == Some(bytes.len()), start, "it does not match its regex")?;
    output.put(bytes)?;
    if walk.alive { stops(output, scope, token, (state, start), RUNS_ON) } else { Ok(()) }
}

/// No bytes that follow take the token from `state` to a match.
#[inline(always)]
fn stops(
    output: &mut impl Output,
    scope: Scope,
    token: &'static Token<'static>,
    (state, start): (Len, usize),
    why: &'static str,
) -> Step {
    watch(output, start, why, || Watch::NoMatch { token, state, order: scope.order })
}

/// Nothing, where the parser skips any number of these tokens.
#[inline]
pub fn no_blanks(output: &mut impl Output, scope: Scope, token: &'static Token<'static>) -> Step {
    stops(output, scope, token, (0, output.position()), "`#[ignoring]` would skip the start of what follows")
}

/// What the parser does with the delimiter of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Until {
    Dropped,
    /// It is dropped, and the end of a `padded` window ends the run too. Up to there the parser may drop padding.
    DroppedOrEnd {
        drops_padding: bool,
    },
    Stored,
    /// It is stored, and the end of the window ends the run too.
    StoredOrEnd,
}

/// The first index at which a literal starts in these bytes, which `then` follows.
#[inline]
fn find_literal(token: &Token<'_>, order: ByteOrder, (bytes, unit): (&[u8], usize), then: &[u8]) -> Option<usize> {
    let width = token.width().unwrap_or(0) as usize;
    let matches_at = |&at: &usize| {
        let mut window = bytes.iter().skip(at).chain(then).take(width);
        at.is_multiple_of(unit)
            && window
                .try_fold(0, |state, &byte| token.advance(state, byte, order))
                .is_some_and(|state| token.accepts(state))
    };
    match token.pattern {
        Pattern::Literal([first, ..]) if crate::config::FAST_PATHS => {
            memchr::memchr_iter(*first, bytes).find(matches_at)
        }
        _ => (0..bytes.len()).find(matches_at),
    }
}

/// A run up to a literal, which may be known only at run time, and counts only at a multiple of `unit` bytes.
#[inline]
pub fn until_literal(
    output: &mut impl Output,
    scope: Scope,
    token: &Token<'_>,
    (bytes, unit): (&[u8], usize),
    until: Until,
) -> Step {
    let start = output.position();
    with_spelling(token, scope.order, |delimiter| {
        if let Until::Dropped | Until::DroppedOrEnd { .. } = until {
            let is_clear = !output.checks() || find_literal(token, scope.order, (bytes, unit), delimiter).is_none();
            output.require(is_clear, start, HOLDS_DELIMITER)?;
            output.put(bytes)?;
            return match until {
                Until::DroppedOrEnd { drops_padding } if spare(output).is_some_and(|spare| spare < delimiter.len()) => {
                    if drops_padding {
                        Ok(())
                    } else {
                        output.must_end()
                    }
                }
                _ => output.put(delimiter),
            };
        }
        // In bytes that have been checked it can only be at the end.
        let from = if output.checks() { 0 } else { bytes.len().saturating_sub(delimiter.len()) };
        let found = find_literal(token, scope.order, (bytes.get(from..).unwrap_or_default(), unit), &[]);
        stored_run(output, bytes, found.map(|at| from.wrapping_add(at).wrapping_add(delimiter.len())), until)
    })
}

/// Writes a run that holds its delimiter, whose first match has this end.
fn stored_run(output: &mut impl Output, bytes: &[u8], end: Option<usize>, until: Until) -> Step {
    let start = output.position();
    output.require(end.is_some() || until == Until::StoredOrEnd, start, "it does not end with its delimiter")?;
    output.require(end.is_none_or(|end| end == bytes.len()), start, "it holds its delimiter before its end")?;
    output.put(bytes)?;
    if end.is_none() { output.must_end() } else { Ok(()) }
}

/// A run up to a regex. One that is dropped is written by the caller.
pub fn until_regex(
    output: &mut impl Output,
    scope: Scope,
    token: &'static Token<'static>,
    bytes: &[u8],
    until: Until,
) -> Step {
    if matches!(until, Until::Dropped | Until::Stored) && !output.checks() {
        return output.put(bytes);
    }
    output.redo(bytes.len());
    let start = output.position();
    let attempt = |at: usize| {
        let mut state = 0;
        (token.walk::<Bytes>(&mut state, bytes, at, scope.order), state)
    };
    let found = (0..bytes.len()).find_map(|at| Some((at, attempt(at).0.matched?)));
    if until == Until::Dropped {
        output.require(found.is_none(), start, HOLDS_DELIMITER)?;
        output.put(bytes)?;
    } else {
        stored_run(output, bytes, found.map(|(_, end)| end), until)?;
    }
    output.track().needs_review = true;
    if output.review().is_some() {
        // No attempt before the delimiter may be completed by what follows, and the delimiter may not grow.
        for (walk, state) in (0..found.map_or(bytes.len(), |(at, _)| at.wrapping_add(1))).map(attempt) {
            if walk.alive {
                stops(
                    output,
                    scope,
                    token,
                    (state, start),
                    "its end and what follows would be taken for its delimiter",
                )?;
            }
        }
    }
    Ok(())
}

/// The form of a number's text.
#[derive(Clone, Copy)]
pub struct Form {
    pub is_upper: bool,
    /// The fewest digits.
    pub digits: usize,
    /// The fewest bytes, with any sign.
    pub bytes: usize,
}

#[diagnostic::on_unimplemented(message = "`#[radix]` needs an integer, which `{Self}` is not")]
pub trait Numeral: Copy {
    fn is_negative(self) -> bool;

    /// Takes off the last digit of its magnitude, unless that is zero.
    fn pop_digit<const RADIX: u8>(&mut self) -> Option<u8>;
}

macro_rules! numerals {
    ($($type:ty)*) => {$(
        #[allow(unused_comparisons, clippy::cast_lossless, clippy::cast_possible_wrap, clippy::cast_sign_loss)]
        impl Numeral for $type {
            #[inline]
            fn is_negative(self) -> bool {
                self < 0
            }

            #[inline]
            fn pop_digit<const RADIX: u8>(&mut self) -> Option<u8> {
                let digit = (*self != 0).then_some((*self % RADIX as Self) as i8)?;
                *self /= RADIX as Self;
                Some(digit.unsigned_abs())
            }
        }
    )*};
}
numerals!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

pub fn digits<T: Numeral, const RADIX: u8>(output: &mut impl Output, scope: Scope, number: &T, form: Form) -> Step {
    let start = output.position();
    let mut text = [0; u128::BITS as usize];
    let mut rest = *number;
    let mut len = 0_usize;
    let letter = if form.is_upper { b'A' - 10 } else { b'a' - 10 };
    for (place, digit) in text.iter_mut().rev().zip(core::iter::from_fn(|| rest.pop_digit::<RADIX>())) {
        *place = digit.wrapping_add(if digit < 10 { b'0' } else { letter });
        len = len.wrapping_add(1);
    }
    let sign = usize::from(number.is_negative());
    if sign > 0 {
        output.put(b"-")?;
    }
    for _ in len..form.digits.max(form.bytes.saturating_sub(sign)).max(1) {
        output.put(b"0")?;
    }
    output.put(text.get(text.len().wrapping_sub(len)..).unwrap_or_default())?;
    let token = const { &Token::new(Pattern::Digits(RADIX, false), "a number") };
    stops(output, scope, token, (1, start), "the parser would take what follows for more digits")
}
