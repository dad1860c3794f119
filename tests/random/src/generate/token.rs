//! Tokens over so few bytes that they overlap, and that noise often starts one.

use super::Generator;
use crate::token::{Class, Piece, Token};

const LITERALS: &[&[u8]] =
    &[b"a", b"b", b";", b",", b"=", b"$", b"\0", b"ab", b"ba", b";;", b"abc", b"aab", b"abab;", b"\xC3\xA9", b"1a"];

const CLASSES: &[Class] = &[
    Class::Range(b'a', b'a'),
    Class::Range(b'b', b'b'),
    Class::Range(b';', b';'),
    Class::Range(b'a', b'c'),
    Class::Range(b'0', b'9'),
    Class::Either(b'a', b','),
    Class::Except(b';'),
];

impl Generator {
    /// A token that consumes something.
    pub(super) fn token(&mut self) -> Token {
        match self.random.u8(..20) {
            0 | 1 => Token::Nocase(self.pick(&["a", "ab", "b;", "abc"])),
            2 => Token::Number(self.pick(&[0x6162, 0x0001, 0x3B61])),
            3 => Token::Constant,
            4..9 => loop {
                let regex = self.regex();
                if !regex.can_be_empty() {
                    break regex;
                }
            },
            _ => Token::Bytes(self.pick(LITERALS)),
        }
    }

    pub(super) fn token_or_end(&mut self) -> Token {
        if self.chance(6) { Token::End } else { self.token() }
    }

    pub(super) fn regex(&mut self) -> Token {
        let count = self.pick(&[1, 1, 1, 2]);
        let branches = (0..count).map(|_| (0..self.pick(&[1, 1, 2, 3])).map(|_| self.piece()).collect()).collect();
        Token::Regex { branches, shortest: self.chance(10) }
    }

    fn piece(&mut self) -> Piece {
        let counts =
            [(1, Some(1)), (1, Some(1)), (1, None), (1, None), (0, None), (0, Some(1)), (2, Some(3)), (2, None)];
        let (least, most) = self.pick(&counts);
        Piece { class: self.pick(CLASSES), least, most }
    }

    /// What an item ignores.
    pub(super) fn blank(&mut self) -> Token {
        let blanks = Piece { class: Class::Either(b' ', b'\t'), least: 1, most: None };
        match self.random.u8(..4) {
            0 => Token::Bytes(b" "),
            1 => Token::Bytes(b"  "),
            2 => Token::Regex { branches: vec![vec![blanks]], shortest: false },
            _ => match self.token() {
                Token::Regex { branches, .. } => Token::Regex { branches, shortest: false },
                token => token,
            },
        }
    }
}
