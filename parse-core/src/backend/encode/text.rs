//! Tokens, runs and digits.

use proc_macro2::{Literal, TokenStream};

use super::places::Supply;
use super::{Writer, call};
use crate::automata::Matcher;
use crate::model::{Delimiter, Extent, Fit, Holder, Marker, Node, Run, Source, Target, Token, TokenId, TokenKind};

impl Matcher {
    fn matches_whole(&self, bytes: &[u8]) -> bool {
        match self {
            Self::One(class) => matches!(bytes, &[byte] if class.0[usize::from(byte)]),
            Self::Run(class, at_least_one) => {
                bytes.iter().all(|&byte| class.0[usize::from(byte)]) && !(*at_least_one && bytes.is_empty())
            }
            Self::General(dfa) => {
                let advance =
                    |state: usize, &byte: &u8| dfa.states[state].next[usize::from(dfa.columns[usize::from(byte)])];
                bytes.iter().try_fold(0, advance).is_some_and(|state| dfa.states[state].accepts)
            }
        }
    }
}

impl<'m> Writer<'m> {
    pub(super) fn between(self, before: &[Marker], inner: &TokenStream, after: &[Marker]) -> TokenStream {
        let before = before.iter().map(|&marker| self.marker(marker));
        let after = after.iter().map(|&marker| self.marker(marker));
        code!(#(#before)* #inner #(#after)*)
    }

    pub(super) fn marker(self, marker: Marker) -> TokenStream {
        let no_blanks = |token: TokenStream| call(code!(__en::no_blanks(output, scope, #token)));
        match marker {
            Marker::Token(token) => self.unstored(token),
            Marker::Blanks if self.automata.ignoring.is_some() => no_blanks(code!(__IGNORED)),
            Marker::Blanks => self.unit.ignored.iter().map(|(token, _)| no_blanks(self.token(*token))).collect(),
        }
    }

    /// What is written for a regex that stores nothing.
    fn spelling(self, token: &Token) -> TokenStream {
        let matches = |bytes: &[u8]| self.automata.of(token).is_some_and(|matcher| matcher.matches_whole(bytes));
        match &token.spelling {
            Some(spelling) if matches(spelling) => quote::ToTokens::into_token_stream(Literal::byte_string(spelling)),
            Some(spelling) => {
                self.no_inverse(spelling.span, "the regex does not match this: write text that it matches whole")
            }
            None if matches(&[]) => code!(b""),
            None => self.no_inverse(
                token.span,
                "nothing says which match of this regex to write: add `, encode = \"…\"` after the pattern",
            ),
        }
    }

    fn unstored(self, id: TokenId) -> TokenStream {
        let token = self.token(id);
        match self.unit.token(id).kind {
            TokenKind::End => call(code!(output.must_end())),
            TokenKind::Regex { .. } => {
                let spelling = self.spelling(self.unit.token(id));
                call(code!(__en::matched(output, scope, #token, #spelling)))
            }
            _ => call(code!(__en::literal(output, scope, #token))),
        }
    }

    /// Binds `bytes` to those of a run.
    pub(super) fn bytes_of(self, target: &Target) -> TokenStream {
        let value = self.value_of(target);
        code_at! {target.span=>
            let bytes = __en::Run::bytes(#value, scope.order);
            let bytes = __rt::convert::AsRef::<[__rt::u8]>::as_ref(&bytes);
        }
    }

    /// What a run with a size has inside that.
    pub(super) fn contents(self, run: &Run<'_>) -> TokenStream {
        let bytes = self.bytes_of(&run.target);
        let put = call(code!(output.put(bytes)));
        code!(#bytes #put)
    }

    pub(super) fn run(self, node: &Node<'_>, run: &'m Run<'m>) -> TokenStream {
        if let (Some(sink), Source::Solved | Source::Stored) = (run.sinks.first(), &self.encoding.source) {
            let message = "the bytes have gone into the sink: add `#[encode(value = BYTES)]` or `#[encode(skip)]`";
            return self.no_inverse(sink.span, message);
        }
        let write = match &run.extent {
            Extent::Token(token) if self.keeps_nothing(&run.target) => return self.unstored(*token),
            Extent::Sized(size) => return self.sized(node, size, Fit::Exact, &self.contents(run)),
            Extent::Token(token) => self.stored_token(*token),
            Extent::Until { delimiter, is_stored, or_end } => self.until(delimiter, *is_stored, *or_end),
            Extent::Before(follow) => {
                let follow = self.follow_type(follow);
                call(code!(__en::run_before::<#follow>(output, scope, bytes)))
            }
            Extent::Counted => call(code!(output.put(bytes))),
        };
        let bytes = self.bytes_of(&run.target);
        code!({ #bytes #write })
    }

    fn keeps_nothing(self, target: &Target) -> bool {
        let is_skipped = self.supply == Supply::Nothing && !matches!(target.holder, Holder::Element(_));
        is_skipped || (target.is_nothing() && self.supply == Supply::Field)
    }

    fn stored_token(self, id: TokenId) -> TokenStream {
        let token = self.token(id);
        match self.unit.token(id).kind {
            TokenKind::End => {
                let check = call(code!(output.require(bytes.is_empty(), output.position(), "it is not empty")));
                [check, self.unstored(id)].into_iter().collect()
            }
            TokenKind::Regex { .. } => call(code!(__en::matched(output, scope, #token, bytes))),
            _ => call(code!(__en::stored_literal(output, scope, #token, bytes))),
        }
    }

    fn until(self, delimiter: &Delimiter<'_>, is_stored: bool, or_end: bool) -> TokenStream {
        let until = match (is_stored, or_end) {
            (false, _) => code!(__en::Until::Dropped),
            (true, false) => code!(__en::Until::Stored),
            (true, true) => code!(__en::Until::StoredOrEnd),
        };
        let until_literal = |token: TokenStream| call(code!(__en::until_literal(output, scope, #token, bytes, #until)));
        let id = match delimiter {
            Delimiter::Token(id) => *id,
            Delimiter::Computed(delimiter) => {
                let borrow = self.host().borrow(&code!(delimiter), delimiter);
                let write = until_literal(code!(&__rt::Delimiter::token(delimiter)));
                return code!(#borrow #write);
            }
        };
        let token = self.token(id);
        let run = match self.unit.token(id).kind {
            TokenKind::End => return [call(code!(output.put(bytes))), self.unstored(id)].into_iter().collect(),
            TokenKind::Regex { .. } => call(code!(__en::until_regex(output, scope, #token, bytes, #until))),
            _ => return until_literal(token),
        };
        let delimiter = (!is_stored).then(|| self.unstored(id));
        code!(#run #delimiter)
    }

    pub(super) fn digits(self, radix: u8, target: &Target) -> TokenStream {
        let value = self.value_of(target);
        let is_upper = self.encoding.is_upper;
        let digits = self.encoding.width.as_ref().map_or(code!(0), |width| self.length(width));
        let bytes = self.digits_fill.map_or(code!(0), |size| {
            let size = self.length(size);
            let Holder::Element(whole) = &target.holder else { return size };
            let whole = self.ty(whole);
            code!(if const { __rt::matches!(__rt::arity::<__rt::Bytes, #whole>(), __rt::Arity::One) } { #size } else { 0 })
        });
        let write = call(code_at!(target.span=> __en::digits::<_, #radix>(output, scope, number, form)));
        code!({ let number = #value; let form = __en::Form { is_upper: #is_upper, digits: #digits, bytes: #bytes }; #write })
    }
}
