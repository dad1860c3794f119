//! Which bytes a token cannot tell apart, so that constant evaluation need not try it on each.

use super::rules::{edge_after, least};
use super::{Pattern, Token};
use crate::ByteOrder;
use crate::engine::base::Len;

impl Token<'_> {
    /// A byte after `byte`, or 256, such that all bytes up to it lead to the same state.
    pub(crate) const fn next_change(&self, state: Len, byte: u8, order: ByteOrder) -> usize {
        let upper = edge_after(byte, b'A', b'Z');
        match self.pattern {
            Pattern::Rules(rules) if rules.folds() && byte.is_ascii_uppercase() => {
                least(upper, rules.next_change(state as u8, byte.to_ascii_lowercase()) - 0x20)
            }
            Pattern::Rules(rules) if rules.folds() => least(upper, rules.next_change(state as u8, byte)),
            Pattern::Rules(rules) => rules.next_change(state as u8, byte),
            Pattern::Nocase(_) | Pattern::Literal(_) | Pattern::Number(..) | Pattern::Scalar(..) => {
                let Some(wanted) = self.spelled(state as usize, order) else { return 256 };
                let (lower, upper) = match self.pattern {
                    Pattern::Nocase(_) => (wanted.to_ascii_lowercase(), wanted.to_ascii_uppercase()),
                    _ => (wanted, wanted),
                };
                least(edge_after(byte, lower, lower), edge_after(byte, upper, upper))
            }
            _ => {
                let own = self.advance(state, byte, order);
                let mut next = byte as usize + 1;
                while next < 256 && are_equal(self.advance(state, next as u8, order), own) {
                    next += 1;
                }
                next
            }
        }
    }

    /// Whether it is known to take each letter in either case, or in neither.
    pub(crate) const fn ignores_case(&self) -> bool {
        match self.pattern {
            Pattern::Nocase(_) | Pattern::Digits(..) | Pattern::End => true,
            Pattern::Rules(rules) => rules.folds(),
            Pattern::Literal(mut bytes) => {
                while let [byte, rest @ ..] = bytes
                    && !byte.is_ascii_alphabetic()
                {
                    bytes = rest;
                }
                bytes.is_empty()
            }
            _ => false,
        }
    }
}

const fn are_equal(first: Option<Len>, second: Option<Len>) -> bool {
    match (first, second) {
        (Some(first), Some(second)) => first == second,
        (first, second) => first.is_none() && second.is_none(),
    }
}
