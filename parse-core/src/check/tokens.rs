//! Which tokens a unit's symbols allow.

use crate::Errors;
use crate::syntax::{At, Attributes, Symbol, Token, TokenKind, Unit};

/// What a match under way can count.
const LONGEST_LITERAL: usize = 4096;

pub(super) fn unit(unit: &Unit, errors: &mut Errors) {
    for attributes in unit.all_attributes() {
        for token in attributes.tokens() {
            if let Some(message) = fault(token, attributes, &unit.settings.symbol) {
                errors.at(token.span, message);
            }
        }
        if let (Symbol::Other(_), Some(radix)) = (&unit.settings.symbol, &attributes.radix) {
            errors.at(radix.span, "`#[radix]` reads text: take the number from a symbol with `#[try_convert]`");
        }
        let after = attributes.synchronize.iter().filter_map(|search| search.after.as_ref());
        for token in attributes.ignoring.iter().chain(&attributes.separator).map(|it| &it.value).chain(after) {
            if matches!(token.kind, TokenKind::End) {
                errors.at(token.span, "`end` consumes nothing, so it cannot stand here: write a token that does");
            }
        }
    }
}

fn fault(token: &Token, attributes: &Attributes, symbol: &Symbol) -> Option<&'static str> {
    let is_this = |other: &At<Token>| std::ptr::eq(&raw const other.value, token);
    let is_stored = attributes.literal.iter().any(is_this);
    Some(match (&token.kind, symbol) {
        (TokenKind::Regex { .. } | TokenKind::Nocase(_), Symbol::Other(_)) => {
            "this token is for bytes or `char`: write a symbol such as `Token::Plus`, or use `#[matches(…)]`"
        }
        (TokenKind::Exactly(_), Symbol::Other(_)) => "`exactly` is for bytes or `char`: use `#[requires(…)]`",
        (_, Symbol::Other(_)) => return None,
        (TokenKind::Exactly(_), _)
            if !is_stored && !attributes.prefix.iter().chain(&attributes.suffix).any(is_this) =>
        {
            "`exactly` is for `#[prefix]`, `#[suffix]` and `#[literal]`; `#[until]` takes the expression by itself"
        }
        (TokenKind::Regex { .. } | TokenKind::Nocase(_) | TokenKind::End, _)
            if attributes.frame.iter().any(is_this) =>
        {
            "a frame ends at literal bytes: write `0x7E`, `b\"\\r\\n\"` or the like"
        }
        (TokenKind::Pattern, _) => {
            "this is no token: write `b\"GET\"`, `b'\\n'`, `0xCAFE_u16`, `nocase(\"…\")`, `regex(\"…\")`, `end` or the path of a constant"
        }
        (TokenKind::Bytes(bytes) | TokenKind::Nocase(bytes), _) if bytes.is_empty() => {
            "an empty token matches nothing of the input: remove it"
        }
        (TokenKind::Bytes(bytes) | TokenKind::Nocase(bytes), _) if bytes.len() > LONGEST_LITERAL => {
            "a token has at most 4096 bytes: split it"
        }
        (TokenKind::Number { .. }, Symbol::Char) => "a number is no token among characters: write it as a string",
        (TokenKind::Number { width: Some(16), .. }, _) => {
            "a number token has at most 64 bits: write it as a byte string"
        }
        (&TokenKind::Number { value, width: Some(width) }, _) if !fits(value, width) => {
            "the number does not fit its suffix: widen it"
        }
        (&TokenKind::Number { value, width: None }, _) if !fits(value, if is_stored { 8 } else { 1 }) => {
            "this number needs its width: add a suffix such as `_u16`"
        }
        _ => return None,
    })
}

fn fits(value: i128, width: u8) -> bool {
    let bits = u32::from(width) * 8;
    (-(1 << (bits - 1))..1 << bits).contains(&value)
}
