//! The constants for tokens: literals, classes and automata.

use proc_macro2::{Literal, TokenStream};
use quote::format_ident;

use super::Generator;
use crate::Goal;
use crate::automata::{ByteRange, Class, Dfa, Matcher, Prefilter};
use crate::model::{TokenId, TokenKind, TokenUse};

/// The bits of a state's flags that the runtime's `Automaton` defines.
const ACCEPTS: u8 = 1;
const LAST: u8 = 2;
/// What the other bits can count.
const MOST_LOOPS: usize = 63;

fn class(class: &Class) -> TokenStream {
    let ranges = |ranges: &[ByteRange]| {
        let ranges = ranges
            .iter()
            .map(|ByteRange { fold, low, high }| code!(__rt::ByteRange { fold: #fold, low: #low, high: #high }));
        code!((&[#(#ranges),*]))
    };
    let (prefilter, ranges, exact) = match class.prefilter() {
        Prefilter::None => (code!(None), None, false),
        Prefilter::Pass(members, exact) => (code!(Pass), Some(ranges(&members)), exact),
        Prefilter::Stop(outsiders, exact) => (code!(Stop), Some(ranges(&outsiders)), exact),
    };
    let bitmap = Literal::byte_string(&class.bitmap());
    code!(&__rt::Class::new(#bitmap, __rt::Prefilter::#prefilter #ranges, #exact))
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

pub(super) fn rules(bytes: &[u8]) -> TokenStream {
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

/// Names a `&Token`, so that its tables stand once.
pub(super) fn token_constant(name: &TokenStream, pattern: &TokenStream, text: &str) -> TokenStream {
    code!(const #name: &__rt::Token<'static> = &__rt::Token::new(__rt::Pattern::#pattern, #text);)
}

fn number_pattern(value: i128, suffix_width: Option<u8>, stored_width: Option<u8>) -> TokenStream {
    let fitting = [1, 2, 4].into_iter().find(|width| value.unsigned_abs() >> (8 * width) == 0);
    let width = suffix_width.unwrap_or_else(|| fitting.unwrap_or(8).max(stored_width.unwrap_or(1)).min(8));
    let bytes = (value << (128 - 8 * u32::from(width))).to_be_bytes();
    if width == 1 {
        let byte = Literal::byte_string(&bytes[..1]);
        code!(Literal(#byte))
    } else {
        let bytes = Literal::byte_string(&bytes[..8]);
        code!(Number(#bytes, #width))
    }
}

impl Generator<'_> {
    /// All constants that stand beside the impls.
    pub(super) fn constants(&self) -> TokenStream {
        let tokens = (0..self.unit.tokens.len()).map(TokenId).filter_map(|id| {
            Some(token_constant(&self.token(id), &self.token_pattern(id)?, &self.unit.token(id).text()))
        });
        let ignored = self.automata.ignoring.as_ref().zip(self.unit.ignored.first()).map(|(matcher, (first, _))| {
            token_constant(&code!(__IGNORED), &pattern(matcher, self.goal), &self.unit.token(*first).text())
        });
        let cases = self.case_constants();
        let gates = self.gates();
        let bit_sets = self.bit_set_constants();
        let sums = self.sum_markers();
        code!(#gates #(#tokens)* #ignored #cases #bit_sets #sums)
    }

    /// Whether a constant beside the impls could not hold it, since it may name `Self` or a generic parameter.
    fn is_inline(&self, id: TokenId) -> bool {
        matches!(self.unit.token(id).kind, TokenKind::Constant | TokenKind::Pattern) && !self.header.has_own_symbols()
    }

    /// A constant `&Token`.
    pub(super) fn token(&self, id: TokenId) -> TokenStream {
        let token = self.unit.token(id);
        if self.is_inline(id) {
            let source = &token.source;
            let text = token.text();
            return code_at!(token.span=> const {
                &__rt::Token::new(__rt::Spelling::pattern(const { &__rt::Constant(&#source).spelling() }), #text)
            });
        }
        let name = format_ident!("__TOKEN_{}", id.0);
        code!(#name)
    }

    fn token_pattern(&self, id: TokenId) -> Option<TokenStream> {
        let TokenUse { token, stored_width } = self.unit.tokens[id.0];
        let text = token.text();
        Some(match &token.kind {
            TokenKind::End => code!(End),
            _ if self.header.has_own_symbols() => code!(Symbol(#text)),
            TokenKind::Bytes(bytes) => {
                let bytes = Literal::byte_string(bytes);
                code!(Literal(#bytes))
            }
            TokenKind::Nocase(bytes) => {
                let bytes = Literal::byte_string(bytes);
                code!(Nocase(#bytes))
            }
            TokenKind::Number { value, width } => number_pattern(*value, *width, stored_width),
            TokenKind::Regex { .. } => pattern(self.automata.of(token)?, self.goal),
            TokenKind::Constant | TokenKind::Pattern | TokenKind::Exactly(_) => return None,
        })
    }
}
