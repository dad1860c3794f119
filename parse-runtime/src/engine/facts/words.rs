//! Text that is put together in constant evaluation, which cannot format.

use super::{Facts, Node};

pub struct Words<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Words<N> {
    /// As many of the words as fit.
    pub const fn of(mut words: &[&str]) -> Self {
        let mut all = Self { bytes: [0; N], len: 0 };
        while let [word, rest @ ..] = words {
            all.push(word);
            words = rest;
        }
        all
    }

    pub const fn number(number: usize) -> Self {
        let mut words = Self::of(&[]);
        let mut place = 10_usize.pow(if number == 0 { 0 } else { number.ilog10() });
        while place > 0 {
            words.push("0123456789".split_at(number / place % 10).1.split_at(1).0);
            place /= 10;
        }
        words
    }

    const fn push(&mut self, word: &str) {
        if self.len + word.len() <= N {
            self.bytes.split_at_mut(self.len).1.split_at_mut(word.len()).0.copy_from_slice(word.as_bytes());
            self.len += word.len();
        }
    }

    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}

/// Enough for about two dozen short tokens.
const LISTED: usize = 200;
const MORE: &str = ", …";

/// What a look-ahead enum expects: a variant, and the tokens that those start with.
pub const fn expected_variant(name: &str, variants: &[Facts]) -> Words<LISTED> {
    let mut words = Words::of(&["a variant of `", name, "`"]);
    let mut listed = 0;
    let is_whole = list_tokens(&mut words, &mut listed, variants, Node::Choice);
    if listed > 0 {
        words.push(if is_whole { "" } else { MORE });
        words.push(")");
    }
    words
}

/// False once there is no more room.
const fn list_tokens(words: &mut Words<LISTED>, listed: &mut usize, mut parts: &[Facts], within: Node) -> bool {
    while let [part, rest @ ..] = parts {
        match part.node {
            _ if part.tokens == 0 => {}
            Node::None => {}
            Node::Token(token) => {
                let text = token.text.as_str();
                if words.len + text.len() + 2 * MORE.len() > LISTED {
                    return false;
                }
                words.push(if *listed == 0 { " (" } else { ", " });
                words.push(text);
                *listed += 1;
            }
            Node::Sequence | Node::Choice => {
                if !list_tokens(words, listed, part.parts, part.node) {
                    return false;
                }
            }
        }
        parts = if part.nullable || matches!(within, Node::Choice) { rest } else { &[] };
    }
    true
}
