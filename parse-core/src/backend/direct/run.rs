//! Runs of bytes, which go into their store in one piece.

use proc_macro2::TokenStream;
use syn::Expr;

use super::{Reader, Reading, Source};
use crate::analyze::may_fail;
use crate::model::{Charset, Delimiter, Extent, Fit, Follow, Run, TokenId, TokenKind};

impl Reader<'_> {
    pub(super) fn run(self, run: &Run<'_>) -> Option<Reading> {
        if run.truncates || run.is_heard() {
            return None;
        }
        let span = run.target.span;
        let ty = self.ty(&run.target);
        let reader = code_at!(span=> __rt::reader::<#ty, (), ()>(()));
        let (before, value) = if let Extent::Sized(size) = &run.extent {
            let size = self.length_value(size)?;
            (code!(let size = #size;), code_at!(span=> #reader.read_sized(input, order, size)?))
        } else {
            let symbols = self.symbols(run)?;
            (code!(let symbols = #symbols;), self.stored(run, &reader)?)
        };
        Some(Reading::of(self.outermost(&run.target, value)).after(&before).after(&self.at_byte()))
    }

    /// Consumes the run, and gives its bytes.
    fn symbols(self, run: &Run<'_>) -> Option<TokenStream> {
        let rest = code!(input.take_present(input.left_here()?)?);
        match &run.extent {
            Extent::Before(Follow::WindowEnd) => Some(rest),
            Extent::Before(follow) if run.is_decoded() => {
                let follow = self.facts_of(&self.follow_type(follow));
                Some(code!({ __rt::demand(const { !#follow.reads })?; #rest }))
            }
            Extent::Counted if run.is_decoded() => Some(code!(input.take_present(count)?)),
            // Elsewhere a delimiter is mostly that of a text protocol, whose other forms need the machine anyway.
            &Extent::Until { delimiter: Delimiter::Token(token), is_stored: false, or_end }
                if self.fit == Fit::Padded || self.source == Source::Span || run.charset.is_some() =>
            {
                self.literal(token)?;
                let token = self.token(token);
                let step = if matches!(run.charset, Some(Charset::Utf16)) { code!(2) } else { code!(1) };
                let ending = if or_end { code!(DelimiterOrEnd) } else { code!(Delimiter) };
                Some(code!(input.take_until(#token, order, #step, __rt::FrameEnding::#ending)?))
            }
            Extent::Token(token) if !run.is_decoded() => self.stored_literal(run, *token),
            Extent::Token(_) | Extent::Until { .. } | Extent::Before(_) | Extent::Counted | Extent::Sized(_) => None,
        }
    }

    fn stored_literal(self, run: &Run<'_>, id: TokenId) -> Option<TokenStream> {
        let symbols = self.literal(id)?;
        if run.target.is_nothing() || matches!(self.unit.token(id).kind, TokenKind::Exactly(_)) {
            return Some(symbols);
        }
        let token = self.token(id);
        Some(code!(input.stored_literal(#token, order)?))
    }

    /// The value of `symbols`.
    fn stored(self, run: &Run<'_>, reader: &TokenStream) -> Option<TokenStream> {
        let span = run.target.span;
        let padding = run.padding.map_or(Some(None), |padding| self.setting(padding).map(Some))?;
        let (charset, encoding) = match run.charset {
            None => {
                let unpadded = padding.map(|padding| code_at!(span=> let symbols = __rt::unpadded(symbols, #padding);));
                let value = code_at!(span=> #reader.read_token(input, order, symbols)?);
                return Some(if unpadded.is_some() { code_at!(span=> { #unpadded #value }) } else { value });
            }
            Some(Charset::Latin1) => (code!(Latin1), None),
            Some(Charset::Utf16) => (code!(Utf16), None),
            Some(Charset::Lossy) => (code!(Lossy), None),
            Some(Charset::Encoding(encoding)) => (code!(Encoded), Some(self.setting(encoding)?)),
        };
        let encoding = encoding.into_iter();
        let padding = padding.map_or_else(|| code!(__rt::None), |byte| code!(__rt::Some(#byte)));
        let value = code_at!(span=> #reader.read_decoded(input, order, symbols, memory, padding)?);
        Some(code!({
            let padding: __rt::Option<__rt::u8> = #padding;
            let memory = &mut <__rt::Decoding<__rt::#charset> as __rt::Default>::default();
            #(memory.using(#encoding);)*
            #value
        }))
    }

    /// An expression that the machine evaluates before the run, and this reader after it. So it must not use `cx`.
    fn setting(self, expression: &Expr) -> Option<TokenStream> {
        self.expression(expression).filter(|_| !may_fail(expression))
    }
}
