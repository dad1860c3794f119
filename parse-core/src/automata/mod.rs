//! Regexes become minimal DFAs here, so that no regex engine is linked into a parser.

mod class;
mod dfa;
mod merged;
mod rules;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fmt::Write;

pub(crate) use class::{ByteRange, Class, Prefilter};
pub(crate) use dfa::Dfa;
pub(crate) use merged::Merged;

use crate::Errors;
use crate::syntax::{Attributes, Symbol, Token, TokenKind, Unit};

/// The simplest matcher that a regex comes down to.
pub(crate) enum Matcher {
    /// One byte of a class.
    One(Class),
    /// Any number of them, or with `true` at least one.
    Run(Class, bool),
    General(Dfa),
}

#[derive(Default)]
pub(crate) struct Automata {
    regexes: HashMap<(String, bool), Matcher>,
    /// Any number of the item's `#[ignoring]` tokens, if all of them can be written as a regex.
    pub ignoring: Option<Matcher>,
}

impl Automata {
    pub fn of(&self, token: &Token) -> Option<&Matcher> {
        let TokenKind::Regex { pattern, shortest } = &token.kind else { return None };
        self.regexes.get(&(pattern.clone(), *shortest))
    }
}

pub(crate) fn compile(unit: &Unit, errors: &mut Errors) -> Automata {
    let unicode = matches!(unit.settings.symbol, Symbol::Char);
    let mut automata = Automata::default();
    for token in unit.all_attributes().flat_map(Attributes::tokens) {
        if let (TokenKind::Regex { pattern, shortest }, None) = (&token.kind, automata.of(token)) {
            match Dfa::new(pattern, *shortest, unicode) {
                Ok(dfa) => _ = automata.regexes.insert((pattern.clone(), *shortest), dfa.simplest(unicode)),
                Err(message) => errors.at(token.span, message),
            }
        }
    }
    let ignored: Option<Vec<_>> = unit.attributes.ignoring.iter().map(|token| as_regex(token)).collect();
    if let (Some(ignored @ [_, ..]), Symbol::Byte | Symbol::Char) = (ignored.as_deref(), &unit.settings.symbol) {
        let pattern = format!("(?:(?:{}))*", ignored.join(")|(?:"));
        automata.ignoring = Dfa::new(&pattern, false, unicode).ok().map(|dfa| dfa.simplest(unicode));
    }
    automata
}

/// A token over bytes as a DFA, if it never reads past its last match.
pub(crate) fn stepwise(token: &Token) -> Option<Dfa> {
    let dfa = match &token.kind {
        TokenKind::Regex { pattern, shortest } => Dfa::new(pattern, *shortest, false),
        _ => Dfa::new(&as_regex(token)?, false, false),
    };
    dfa.ok().filter(Dfa::never_overshoots)
}

/// The same as `Rules`, if they are small enough.
pub(crate) fn rules(token: &Token) -> Option<Vec<u8>> {
    stepwise(token)?.rules(false)
}

/// The DFA for anything up to and including a literal.
pub(crate) fn through(token: &Token) -> Option<Dfa> {
    let literal = match token.kind {
        TokenKind::Regex { .. } => return None,
        TokenKind::Number { value, width: None | Some(1) } => format!("(?-u:\\x{:02X})", u8::try_from(value).ok()?),
        _ => as_regex(token)?,
    };
    Dfa::new(&format!("(?s-u:.*){literal}"), true, false).ok()
}

/// The same as `Rules`, with `or_end` up to the end of the window.
pub(crate) fn rules_through(token: &Token, or_end: bool) -> Option<Vec<u8>> {
    through(token).filter(|_| !matches!(token.kind, TokenKind::Number { .. }))?.rules(or_end)
}

fn as_regex(token: &Token) -> Option<String> {
    let spelled = |flags: &str, bytes: &[u8]| {
        let escaped = bytes.iter().fold(String::new(), |mut text, byte| {
            _ = write!(text, "\\x{byte:02X}");
            text
        });
        format!("(?{flags}-u:{escaped})")
    };
    match &token.kind {
        TokenKind::Bytes(bytes) => Some(spelled("", bytes)),
        TokenKind::Nocase(bytes) => Some(spelled("i", bytes)),
        // A `(?x)` comment at its end must not take in what it is joined to. This ends one, and else adds nothing.
        TokenKind::Regex { pattern, shortest: false } => Some(format!("{pattern}(?x)\n")),
        _ => None,
    }
}
