//! Finding the symbols of a token, or those before one.

use proc_macro2::TokenStream;
use syn::Expr;
use syn::spanned::Spanned;

use super::code::Branch;
use super::{Code, Machine};
use crate::Goal;
use crate::automata::{self, Matcher};
use crate::backend::facts::part_type;
use crate::backend::labels::ok;
use crate::backend::tokens::rules;
use crate::model::{Delimiter, Marker, TokenId, TokenKind};

pub(super) struct Scanner {
    /// The type of `scan`.
    pub memory: TokenStream,
    /// An expression for the next `Piece`, which may use `scan`.
    pub piece: TokenStream,
    /// A call that consumes the token, where that is cheaper than making the piece.
    skip: Option<TokenStream>,
    /// A call for each of its symbols in turn, where that is less code.
    pub next_symbol: Option<TokenStream>,
}

impl Scanner {
    pub fn new(memory: TokenStream, piece: TokenStream) -> Self {
        Self { memory, piece, skip: None, next_symbol: None }
    }

    fn by_rules(bytes: &[u8]) -> Self {
        let rules = rules(bytes);
        Self {
            memory: code!(__rt::u8),
            piece: code!(input.scan_rules(scan, #rules)),
            skip: Some(code!(input.follow(state, #rules))),
            next_symbol: Some(code!(input.scan_one(scan, #rules))),
        }
    }

    /// A step that consumes what it finds, and stores nothing.
    fn skipping(self) -> Code {
        if let Some(call) = self.skip {
            return Code::call(self.memory, call);
        }
        let piece = self.piece;
        let commit = ok(code!(input.commit(piece)));
        Code::step(self.memory, code!(let scan = &mut *state; let piece = #piece; #commit;))
    }
}

impl Machine<'_> {
    pub(super) fn marker(&self, marker: Marker) -> Code {
        match (marker, &self.automata.ignoring) {
            (Marker::Token(token), _) => self.of_bytes(self.scanner(token).skipping()),
            (Marker::Blanks, Some(matcher)) => {
                Scanner { skip: None, ..self.by_matcher(&code!(__IGNORED), Some(matcher)) }.skipping()
            }
            (Marker::Blanks, None) => self.blanks_in_turn(),
        }
    }

    /// Tries each of the ignored tokens, until a round takes none.
    fn blanks_in_turn(&self) -> Code {
        let alphabet = self.header.alphabet();
        let round = self.sequence(self.unit.ignored.iter().map(|&(token, part)| {
            let part = part_type(part);
            let sees = ok(code!(input.sees::<#alphabet, #part>(state, scope)));
            let head = Code::step(code!(__rt::LookaheadState), code!(*chosen = if #sees { 0 } else { 1 };));
            self.choice(&head, &[Branch { opening: code!(*again = true;), code: self.scanner(token).skipping() }])
        }));
        let block = round.block();
        let rounds = code!('each: loop {
            #block
            if !::core::mem::take(again) { break 'each }
            *state = __rt::Default::default();
        });
        round.layer(code!(again), code!(__rt::bool), rounds)
    }

    pub(super) fn scanner(&self, id: TokenId) -> Scanner {
        let token = self.unit.token(id);
        if matches!(token.kind, TokenKind::End) {
            return Scanner::new(code!(()), code!(input.scan_end()));
        }
        if let Some(bytes) = token.computed() {
            let alphabet = self.header.alphabet();
            let borrow = self.host().borrow(&code!(bytes), bytes);
            let token = code_at!(bytes.span()=> __rt::exactly(bytes));
            return Scanner::new(
                code!(__rt::Len),
                code!({ #borrow input.scan_fixed::<#alphabet>(scan, &#token, scope) }),
            );
        }
        if self.header.has_own_symbols() {
            let pattern = &token.source;
            let text = token.text();
            return Scanner::new(
                code!(()),
                code!(input.scan_symbol(|symbol| __rt::matches!(*symbol, #pattern), #text)),
            );
        }
        match self.takes_rules().then(|| automata::rules(token)).flatten() {
            Some(rules) => Scanner::by_rules(&rules),
            None => self.by_matcher(&self.token(id), self.automata.of(token)),
        }
    }

    fn takes_rules(&self) -> bool {
        self.goal == Goal::Size && self.header.reads_bytes()
    }

    fn by_matcher(&self, token: &TokenStream, matcher: Option<&Matcher>) -> Scanner {
        let alphabet = self.header.alphabet();
        let scanner = |memory, method| Scanner::new(memory, code!(input.#method::<#alphabet>(scan, #token, scope)));
        match matcher {
            Some(Matcher::General(_)) => scanner(code!(__rt::Scan), code!(scan_token)),
            Some(Matcher::Run(class, false)) if class.is_empty() => {
                Scanner::new(code!(__rt::Len), code!(input.scan_nothing()))
            }
            Some(Matcher::Run(..)) => scanner(code!(__rt::Len), code!(scan_run)),
            Some(Matcher::One(_)) | None => Scanner {
                skip: Some(code!(input.expect::<#alphabet>(state, #token, scope))),
                ..scanner(code!(__rt::Len), code!(scan_fixed))
            },
        }
    }

    /// Consumes everything up to and including a token, and stores nothing.
    pub(super) fn skip_through(&self, id: TokenId, or_end: bool) -> Code {
        match self.takes_rules().then(|| automata::rules_through(self.unit.token(id), or_end)).flatten() {
            Some(rules) => Scanner::by_rules(&rules).skipping(),
            None => self.until_token(id, false, or_end).skipping(),
        }
    }

    pub(super) fn until_token(&self, id: TokenId, is_stored: bool, or_end: bool) -> Scanner {
        let token = self.unit.token(id);
        if matches!(token.kind, TokenKind::End) {
            return Scanner::new(code!(()), code!(input.scan_to_end()));
        }
        if self.header.has_own_symbols() {
            let pattern = &token.source;
            let text = token.text();
            let fits = code!(|symbol| __rt::matches!(*symbol, #pattern));
            return Scanner::new(code!(()), code!(input.scan_until_symbol(#fits, #text, #is_stored, #or_end)));
        }
        let alphabet = self.header.alphabet();
        let token = self.token(id);
        Scanner::new(code!(__rt::Scan), code!(input.scan_until::<#alphabet>(scan, #token, scope, #is_stored, #or_end)))
    }

    /// The same in UTF-16, where a delimiter counts only at a whole code unit.
    pub(super) fn until_wide(&self, delimiter: &Delimiter<'_>, is_stored: bool, or_end: bool) -> Scanner {
        let (borrow, token) = match *delimiter {
            Delimiter::Token(id) if matches!(self.unit.token(id).kind, TokenKind::End) => {
                return self.until_token(id, is_stored, or_end);
            }
            Delimiter::Token(id) => (code!(), self.token(id)),
            Delimiter::Computed(delimiter) => (
                self.host().borrow(&code!(delimiter), delimiter),
                code_at!(delimiter.span()=> &__rt::Delimiter::token(delimiter)),
            ),
        };
        Scanner::new(
            code!(__rt::Scan),
            code!({ #borrow input.scan_until_wide(scan, #token, scope, #is_stored, #or_end) }),
        )
    }

    pub(super) fn until_delimiter(&self, delimiter: &Expr, is_stored: bool, or_end: bool) -> Scanner {
        let borrow = self.host().borrow(&code!(delimiter), delimiter);
        if self.header.has_own_symbols() {
            let test = code_at!(delimiter.span()=> |symbol| symbol == delimiter);
            let piece = code!({ #borrow input.scan_until_symbol(#test, "the delimiter", #is_stored, #or_end) });
            return Scanner::new(code!(()), piece);
        }
        let alphabet = self.header.alphabet();
        let token = code_at!(delimiter.span()=> __rt::Delimiter::token(delimiter));
        let piece = code!({ #borrow input.scan_until::<#alphabet>(scan, &#token, scope, #is_stored, #or_end) });
        Scanner::new(code!(__rt::Scan), piece)
    }
}
