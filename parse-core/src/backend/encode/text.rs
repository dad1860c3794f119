//! Tokens, runs and digits.

use proc_macro2::{Literal, TokenStream};

use super::places::Supply;
use super::{Writer, call};
use crate::automata::Matcher;
use crate::backend::labels::ok;
use crate::model::{
    Charset, Delimiter, Extent, Fit, Holder, Layer, Length, Marker, Node, Run, Source, Target, Token, TokenId,
    TokenKind, Window, mentions,
};
use quote::ToTokens;
use syn::spanned::Spanned;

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
            Marker::Token(token) => [self.at_byte(), self.unstored(token)].into_iter().collect(),
            Marker::Blanks if self.automata.ignoring.is_some() => no_blanks(code!(__IGNORED)),
            Marker::Blanks => self.unit.ignored.iter().map(|(token, _)| no_blanks(self.token(*token))).collect(),
        }
    }

    /// What is written for a regex that stores nothing.
    fn spelling(self, token: &Token) -> TokenStream {
        let matches = |bytes: &[u8]| self.automata.of(token).is_some_and(|matcher| matcher.matches_whole(bytes));
        match &token.spelling {
            Some(spelling) if matches(spelling) => Literal::byte_string(spelling).into_token_stream(),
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
        let write = match self.unit.token(id).kind {
            TokenKind::End => return call(code!(output.must_end())),
            TokenKind::Regex { .. } => {
                let spelling = self.spelling(self.unit.token(id));
                call(code!(__en::matched(output, scope, token, #spelling)))
            }
            _ => call(code!(__en::literal(output, scope, token))),
        };
        let token = self.bind_token(id);
        code!({ #token #write })
    }

    /// The charset that a run is to be written in, if that is not UTF-8.
    fn charset<'a>(self, run: &Run<'a>) -> Option<&'a Charset> {
        run.charset.filter(|charset| !matches!(charset, Charset::Lossy) && !self.is_given(&run.target))
    }

    /// The size of a run's code units.
    fn unit_of(run: &Run<'_>) -> usize {
        if matches!(run.charset, Some(Charset::Utf16)) { 2 } else { 1 }
    }

    /// Binds `bytes` to those of a run.
    pub(super) fn bytes_of(self, run: &Run<'_>) -> TokenStream {
        let value = self.value_of(&run.target);
        let transcoded = self.charset(run).map(|charset| {
            let text = ok(code!(__en::utf8(output, bytes)));
            let transcoded = ok(match charset {
                Charset::Latin1 | Charset::Lossy => code!(__en::latin1(output, text)),
                Charset::Utf16 => code!(__en::utf16(output, text, scope.order)),
                Charset::Encoding(encoding) => {
                    let encoding = self.host().expression(encoding);
                    code!(({ let encoding = #encoding; __en::in_encoding(output, text, encoding) }))
                }
            });
            code!(let text = #text; let mut transcoded = #transcoded; let bytes = transcoded.bytes(); output.redo(bytes.len());)
        });
        code_at! {run.target.span=>
            let bytes = __en::Run::bytes(#value, scope.order);
            let bytes = __rt::convert::AsRef::<[__rt::u8]>::as_ref(&bytes);
            #transcoded
        }
    }

    /// Refuses `bytes` if the parser would drop their end as padding.
    fn before_padding(self, run: &Run<'_>) -> Option<TokenStream> {
        let padding = self.host().expression(run.padding?);
        let unit = Self::unit_of(run);
        let check = call(code!(__en::before_padding(output, bytes, padding, #unit)));
        Some(code!(let padding: __rt::u8 = #padding; #check))
    }

    /// Writes `bytes`, after which the parser reads padding and drops that.
    pub(super) fn padded_run(self, run: &Run<'_>) -> TokenStream {
        let check = self.before_padding(run);
        let unit = Self::unit_of(run);
        let write = call(code!(__en::up_to_padding(output, bytes, #unit)));
        code!(#check #write)
    }

    /// What a run with a size has inside that.
    pub(super) fn contents(self, run: &Run<'_>) -> TokenStream {
        let bytes = self.bytes_of(run);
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
            Extent::Sized(size) => return self.sized(node, size, &self.contents(run)),
            Extent::Token(token) => self.stored_token(*token),
            Extent::Until { delimiter, is_stored, or_end } => self.until(run, delimiter, *is_stored, *or_end),
            Extent::Before(_) if run.padding.is_some() => {
                let bytes = self.bytes_of(run);
                let write = self.padded_run(run);
                return code!({ #bytes #write });
            }
            Extent::Before(follow) => {
                let follow = self.follow_type(follow);
                let unit = Self::unit_of(run);
                call(code!(__en::units_before::<#follow>(output, scope, bytes, #unit)))
            }
            Extent::Counted => call(code!(output.put(bytes))),
        };
        let bytes = self.bytes_of(run);
        let check = self.before_padding(run);
        code!({ #bytes #check #write })
    }

    /// Binds `token` to one that may be known only at run time.
    fn bind_token(self, id: TokenId) -> TokenStream {
        if let Some(bytes) = self.unit.token(id).computed() {
            let borrow = self.host().borrow(&code!(expected), bytes);
            return code_at!(bytes.span()=> #borrow let token = &__rt::exactly(expected););
        }
        let token = self.token(id);
        code!(let token = #token;)
    }

    fn keeps_nothing(self, target: &Target) -> bool {
        let is_skipped = self.supply == Supply::Nothing && !matches!(target.holder, Holder::Element(_));
        is_skipped || (target.is_nothing() && self.supply == Supply::Field)
    }

    fn stored_token(self, id: TokenId) -> TokenStream {
        let write = match self.unit.token(id).kind {
            TokenKind::End => {
                let check = call(code!(output.require(bytes.is_empty(), output.position(), "it is not empty")));
                return [check, self.unstored(id)].into_iter().collect();
            }
            TokenKind::Regex { .. } => call(code!(__en::matched(output, scope, token, bytes))),
            _ => call(code!(__en::stored_literal(output, scope, token, bytes))),
        };
        [self.bind_token(id), write].into_iter().collect()
    }

    fn until(self, run: &Run<'_>, delimiter: &Delimiter<'_>, is_stored: bool, or_end: bool) -> TokenStream {
        let until = match (is_stored, or_end) {
            (false, _) => code!(__en::Until::Dropped),
            (true, false) => code!(__en::Until::Stored),
            (true, true) => code!(__en::Until::StoredOrEnd),
        };
        let may_be_left_out = !is_stored && or_end && self.is_padded();
        let drops_padding = run.padding.is_some();
        let or_left_out = may_be_left_out.then(|| code!(__en::Until::DroppedOrEnd { drops_padding: #drops_padding }));
        let unit = Self::unit_of(run);
        let until_literal = |token: TokenStream| {
            let until = or_left_out.as_ref().unwrap_or(&until);
            call(code!(__en::until_literal(output, scope, #token, (bytes, #unit), #until)))
        };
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
        if may_be_left_out { code!(#run if !__en::is_full(output) { #delimiter }) } else { code!(#run #delimiter) }
    }

    pub(super) fn digits(self, radix: u8, target: &Target) -> TokenStream {
        let value = self.value_of(target);
        let is_upper = self.encoding.is_upper;
        let digits = self.encoding.width.as_ref().map_or(code!(0), |width| self.length(width));
        let fills = |(window, _): &(&Window<'_>, _)| window.fit == Fit::Exact;
        let size = self.window.filter(fills).and_then(|(window, inner)| match window.size {
            Length::Of(size) if mentions(size.to_token_stream()).is_empty() => Some((size, inner)),
            _ => None,
        });
        let bytes = size.map_or(code!(0), |(size, inner)| {
            let size = self.length(size);
            let repeats = inner.layers().any(|layer| matches!(layer, Layer::Repeat(_)));
            let (Holder::Element(whole), true) = (&target.holder, repeats) else { return size };
            let whole = self.ty(whole);
            code!(if const { __rt::matches!(__rt::arity::<__rt::Bytes, #whole>(), __rt::Arity::One) } { #size } else { 0 })
        });
        let write = call(code_at!(target.span=> __en::digits::<_, #radix>(output, scope, number, form)));
        code!({ let number = #value; let form = __en::Form { is_upper: #is_upper, digits: #digits, bytes: #bytes }; #write })
    }
}
