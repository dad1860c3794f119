//! Tokens: their constants, and the code that reads one.

use proc_macro2::{Literal, TokenStream};
use quote::format_ident;

use super::code::{Code, ok};
use super::{Emitter, Goal, Rule};
use crate::automata::{self, Class, Dfa, Lanes, Matcher, Sieve};
use crate::grammar::{At, Symbol, Token, TokenKind};

/// An expression for the next `Piece`, which uses `scan`, and the type of that.
pub(super) struct Scanner {
    pub memory: TokenStream,
    pub piece: TokenStream,
    /// A call that consumes it, where that is cheaper than making the piece.
    pub skip: Option<TokenStream>,
    /// A call for each of its symbols in turn, where that is less code.
    pub single: Option<TokenStream>,
    pub facts: TokenStream,
    pub starts: TokenStream,
}

impl Scanner {
    fn skipping(&self) -> Code {
        match &self.skip {
            Some(call) => Code::call(self.memory.clone(), call.clone()),
            None => consume(self.memory.clone(), &self.piece),
        }
    }
}

/// The bits of a state's flags that the runtime's `Automaton` defines.
const ACCEPTS: u8 = 1;
const LAST: u8 = 2;
/// What the other bits can count.
const MOST_LOOPS: usize = 63;

fn class(class: &Class) -> TokenStream {
    let lanes = |lanes: &[Lanes]| {
        let lanes =
            lanes.iter().map(|Lanes { fold, low, high }| code!(__rt::Lanes { fold: #fold, low: #low, high: #high }));
        code!((&[#(#lanes),*]))
    };
    let (sieve, lanes, exact) = match class.sieve() {
        Sieve::None => (code!(None), None, false),
        Sieve::Pass(members, exact) => (code!(Pass), Some(lanes(&members)), exact),
        Sieve::Stop(strangers, exact) => (code!(Stop), Some(lanes(&strangers)), exact),
    };
    let bitmap = Literal::byte_string(&class.bitmap());
    code!(&__rt::Class::new(#bitmap, __rt::Sieve::#sieve #lanes, #exact))
}

fn automaton(dfa: &Dfa) -> TokenStream {
    let width = if dfa.states.len() > usize::from(u8::MAX) { 2 } else { 1 };
    let entry = |next: &Option<usize>| next.unwrap_or(usize::MAX).to_le_bytes().into_iter().take(width);
    let next: Vec<u8> = dfa.states.iter().flat_map(|state| &state.next).flat_map(entry).collect();
    let mut loops = Vec::new();
    let flags = dfa.states.iter().enumerate().map(|(index, state)| {
        let mut flags =
            if state.accepts { ACCEPTS } else { 0 } | if state.next.iter().all(Option::is_none) { LAST } else { 0 };
        if state.next.contains(&Some(index)) && loops.len() < MOST_LOOPS {
            loops.push(class(&dfa.class(index, index)));
            flags |= u8::try_from(loops.len() << 2).unwrap_or(0);
        }
        flags
    });
    let [flags, next, columns] = [&flags.collect::<Vec<_>>()[..], &next, &dfa.columns].map(Literal::byte_string);
    let stride = super::number(dfa.states[0].next.len());
    let is_word = matches!(&dfa.states[..], [start, rest]
        if !start.accepts && !start.next.contains(&Some(0)) && !rest.next.contains(&Some(0)));
    code!(&__rt::Automaton {
        columns: #columns,
        stride: #stride,
        next: #next,
        flags: #flags,
        loops: &[#(#loops),*],
        is_word: #is_word,
    })
}

fn rules(bytes: &[u8]) -> TokenStream {
    let bytes = Literal::byte_string(bytes);
    code!(__rt::Rules(#bytes))
}

fn pattern(matcher: &Matcher, goal: Goal) -> TokenStream {
    match matcher {
        Matcher::One(members) => {
            let bitmap = Literal::byte_string(&members.bitmap());
            code!(Set(&__rt::ByteSet::new(#bitmap)))
        }
        Matcher::Run(members, at_least_one) => {
            let class = class(members);
            code!(Run(#class, #at_least_one))
        }
        Matcher::General(dfa) => {
            if let Some(rules) = (goal == Goal::Size).then(|| dfa.rules(false)).flatten().as_deref().map(rules) {
                return code!(Rules(#rules));
            }
            let automaton = automaton(dfa);
            code!(Automaton(#automaton))
        }
    }
}

impl Emitter<'_> {
    /// Names a `&Token`, so that its tables stand once.
    fn hoist(&mut self, pattern: &TokenStream, text: &str) -> TokenStream {
        let name = format_ident!("__TOKEN_{}", self.items.len());
        self.items.push(code!(const #name: &__rt::Token<'static> = &__rt::Token::new(__rt::Pattern::#pattern, #text);));
        code!(#name)
    }

    /// A constant `&Token`. A number with no suffix is as wide as `width`.
    pub(super) fn token(&mut self, token: &Token, width: Option<u8>) -> TokenStream {
        let (text, source) = (token.text(), &token.source);
        let pattern = match &token.kind {
            TokenKind::End => code!(End),
            _ if self.has_own_symbols() => code!(Symbol(#text)),
            TokenKind::Bytes(bytes) | TokenKind::Nocase(bytes) => {
                let bytes = Literal::byte_string(bytes);
                if matches!(token.kind, TokenKind::Bytes(_)) { code!(Literal(#bytes)) } else { code!(Nocase(#bytes)) }
            }
            TokenKind::Number { value, width: suffix } => {
                let fitting = [1, 2, 4].into_iter().find(|width| value.unsigned_abs() >> (8 * width) == 0);
                let width = suffix.unwrap_or_else(|| fitting.unwrap_or(8).max(width.unwrap_or(1)).min(8));
                let bytes = (value << (128 - 8 * u32::from(width))).to_be_bytes();
                let (byte, bytes) = (Literal::byte_string(&bytes[..1]), Literal::byte_string(&bytes[..8]));
                if width == 1 { code!(Literal(#byte)) } else { code!(Number(#bytes, #width)) }
            }
            TokenKind::Regex { .. } => self.automata.of(token).map_or_else(|| code!(End), |it| pattern(it, self.goal)),
            TokenKind::Constant | TokenKind::Pattern => {
                // It may name `Self` or a generic parameter, which a constant beside the impl cannot.
                return code_at!(token.span=> const {
                    &__rt::Token::new(__rt::Spelling::pattern(const { &__rt::Constant(&#source).spelling() }), #text)
                });
            }
        };
        self.hoist(&pattern, &text)
    }

    pub(super) fn scanner(&mut self, token: &Token, width: Option<u8>) -> Scanner {
        let constant = self.token(token, width);
        let (source, text) = (&token.source, token.text());
        let mut scanner = self.scan_with(&constant, self.automata.of(token));
        if matches!(token.kind, TokenKind::End) {
            (scanner.skip, scanner.memory, scanner.piece) = (None, code!(()), code!(input.scan_end()));
        } else if self.has_own_symbols() {
            scanner.starts = code!(__rt::matches!(*symbol, #source));
            let starts = &scanner.starts;
            (scanner.skip, scanner.memory, scanner.piece) =
                (None, code!(()), code!(input.scan_symbol(|symbol| #starts, #text)));
        } else if let Some(rules) = self.takes_rules().then(|| automata::rules(token)).flatten() {
            scanner = Scanner { facts: scanner.facts, ..Self::scan_rules(&rules) };
        }
        scanner
    }

    fn takes_rules(&self) -> bool {
        self.goal == Goal::Size && matches!(self.unit.settings.symbol, Symbol::Byte)
    }

    fn scan_rules(bytes: &[u8]) -> Scanner {
        let rules = rules(bytes);
        let (piece, skip) = (code!(input.scan_rules(scan, #rules)), Some(code!(input.follow(state, #rules))));
        let single = Some(code!(input.scan_one(scan, #rules)));
        Scanner {
            memory: code!(__rt::u8),
            piece,
            skip,
            single,
            facts: code!(__rt::Facts::ANYTHING),
            starts: code!(false),
        }
    }

    /// Consumes everything up to and including a token, and stores nothing.
    pub(super) fn skip_through(&mut self, token: &Token, or_end: bool) -> Code {
        if let Some(rules) = self.takes_rules().then(|| automata::rules_through(token, or_end)).flatten() {
            return Self::scan_rules(&rules).skipping();
        }
        let (memory, piece) = self.scan_until(token, false, or_end);
        consume(memory, &piece)
    }

    fn scan_with(&self, constant: &TokenStream, matcher: Option<&Matcher>) -> Scanner {
        let (memory, method) = match matcher {
            Some(Matcher::General(_)) => (code!(__rt::Scan), code!(scan_token)),
            Some(Matcher::Run(..)) => (code!(__rt::Len), code!(scan_run)),
            Some(Matcher::One(_)) | None => (code!(__rt::Len), code!(scan_fixed)),
        };
        let alphabet = &self.alphabet;
        let piece = code!(input.#method::<#alphabet>(scan, #constant, scope));
        let is_fixed = matches!(matcher, Some(Matcher::One(_)) | None);
        let skip = is_fixed.then(|| code!(input.expect::<#alphabet>(state, #constant, scope)));
        Scanner { memory, piece, skip, single: None, facts: code!(__rt::Facts::token(#constant)), starts: code!(false) }
    }

    /// Everything up to a token.
    pub(super) fn scan_until(&mut self, token: &Token, including: bool, or_end: bool) -> (TokenStream, TokenStream) {
        let (alphabet, source, text) = (self.alphabet.clone(), &token.source, token.text());
        if matches!(token.kind, TokenKind::End) {
            (code!(()), code!(input.scan_to_end()))
        } else if self.has_own_symbols() {
            (
                code!(()),
                code!(input.scan_until_symbol(|symbol| __rt::matches!(*symbol, #source), #text, #including, #or_end)),
            )
        } else {
            let constant = self.token(token, None);
            (code!(__rt::Scan), code!(input.scan_until::<#alphabet>(scan, #constant, scope, #including, #or_end)))
        }
    }

    /// A token that must come next, and is not stored.
    pub(super) fn required(&mut self, token: &Token) -> Rule {
        let scanner = self.scanner(token, None);
        Rule { code: scanner.skipping(), facts: scanner.facts, starts: scanner.starts }
    }

    pub(super) fn all_required(&mut self, tokens: &[At<Token>]) -> Vec<Rule> {
        tokens.iter().map(|token| self.required(token)).collect()
    }

    /// Skips the item's `#[ignoring]` tokens, if it has any.
    pub(super) fn ignoring(&mut self) -> Option<Rule> {
        let tokens = &self.unit.attributes.ignoring;
        let first = tokens.first()?;
        if let Some(matcher) = &self.automata.ignoring {
            let name = code!(__IGNORED);
            if !std::mem::replace(&mut self.ignores, true) {
                let (pattern, text) = (pattern(matcher, self.goal), first.text());
                self.items.push(
                    code!(const #name: &__rt::Token<'static> = &__rt::Token::new(__rt::Pattern::#pattern, #text);),
                );
            }
            let Scanner { memory, piece, starts, .. } = self.scan_with(&name, Some(matcher));
            return Some(Rule { code: consume(memory, &piece), facts: code!(__rt::Facts::ignored(#name)), starts });
        }
        // Each in turn, until a round takes none.
        let alphabet = self.alphabet.clone();
        let round = tokens.iter().map(|token| {
            let rule = self.required(token);
            let lead = self.lead(&rule);
            let sees = ok(code!(input.sees::<#alphabet, #lead>(state, scope)));
            let head = Code::step(code!(__rt::Look), code!(*chosen = if #sees { 0 } else { 1 };));
            Code::choice(&head, &[(code!(*again = true;), rule.code)])
        });
        let round = Code::sequence(round.collect::<Vec<_>>());
        let block = round.block();
        let code = round.layer(
            code!(again),
            code!(__rt::bool),
            code!('each: loop {
                #block
                if !::core::mem::take(again) { break 'each }
                *state = __rt::Default::default();
            }),
        );
        let token = self.token(first, None);
        Some(Rule { code, facts: code!(__rt::Facts::ignored(#token)), starts: code!(false) })
    }
}

/// A step that consumes a piece and stores nothing.
fn consume(memory: TokenStream, piece: &TokenStream) -> Code {
    let commit = ok(code!(input.commit(piece)));
    Code::step(memory, code!(let scan = state; let piece = #piece; #commit;))
}
