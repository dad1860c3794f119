//! The layers that bound what a value writes: windows, maximum sizes, padding and filters.

use proc_macro2::TokenStream;
use syn::Expr;
use syn::spanned::Spanned;

use super::places::needed;
use super::{Writer, attempt, call, require};
use crate::Goal;
use crate::backend::labels::ok;
use crate::model::{At, Filter, Fit, Follow, FrameOwner, Framing, Layer, Length, Node, Temporary, TokenKind, Window};

const TOO_LONG: &str = "its length does not fit its prefix";

/// An `Option` of how many bytes of a window the attempt takes.
pub(super) fn measure_for(fit: Fit, ahead: &TokenStream, attempt: &TokenStream) -> TokenStream {
    if fit == Fit::ZeroExtended {
        code!(__en::measure_trimmed(output, #ahead, |output| #attempt))
    } else {
        code!(output.measure(#ahead, |output| #attempt))
    }
}

fn unless_measured(measured: &TokenStream, write: &TokenStream) -> TokenStream {
    let pass_over = call(code!(output.pass_over(#measured)));
    code!(if output.measures() { #pass_over } else { #write })
}

/// An `Option` of how many bytes the statements write.
pub(super) fn measure(statements: &TokenStream) -> TokenStream {
    measure_for(Fit::Exact, &code!(0), &attempt(statements))
}

impl<'m> Writer<'m> {
    pub(super) fn padding(self, skip: Option<&Expr>, alignment: Option<&Expr>) -> TokenStream {
        let (pad, align) = if self.is_in_bits {
            (code!(bits.skip(output, size)), code!(bits.align(output, size)))
        } else {
            (code!(output.pad(size)), code!(output.align(unit_start, size)))
        };
        let skip = skip.map(|skip| (self.length(skip), call(pad)));
        let alignment = alignment.map(|alignment| (self.length(alignment), call(align)));
        skip.into_iter().chain(alignment).map(|(size, pad)| code!({ let size = #size; #pad })).collect()
    }

    pub(super) fn limited(self, most: &Expr, inner: &TokenStream) -> TokenStream {
        let most = self.length(most);
        let fits = code!(output.position().wrapping_sub(start) <= most);
        let check = require(&fits, &code!(start), "it is longer than `#[max_size]` allows");
        code!({
            let start = output.position();
            let most = if output.checks() { #most } else { 0 };
            #inner
            #check
        })
    }

    /// Writes `length` as a number that is read first.
    pub(super) fn prefix(self, prefix: &'m Temporary<'m>) -> TokenStream {
        let ty = self.ty(&prefix.target);
        let number = code_at!(prefix.target.span=> (&&__en::Like::<#ty>::NEW).prefix(length));
        let number = needed(&number, TOO_LONG);
        let write = self.node(&prefix.node);
        code!({ let prefix = &#number; #write })
    }

    pub(super) fn is_padded(self) -> bool {
        self.window.is_some_and(|(window, _)| matches!(window.fit, Fit::Padded | Fit::ZeroExtended))
    }

    /// What is inside a window.
    pub(super) fn inside_window(self, window: &'m Window<'m>, inner: &'m Node<'m>) -> TokenStream {
        Self { window: Some((window, inner)), ..self }.node(inner)
    }

    pub(super) fn windowed(self, node: &'m Node<'m>, window: &'m Window<'m>, inner: &'m Node<'m>) -> TokenStream {
        let contents = self.inside_window(window, inner);
        let padded = |byte: TokenStream| {
            let close = call(code!(__en::close_padded(output, outside, byte)));
            code!(let byte: __rt::u8 = #byte; #close)
        };
        let close = match window.fit {
            Fit::Exact => call(code!(output.close_exactly(outside, size))),
            Fit::AtMost => call(code!(output.close_within(outside, size))),
            Fit::Padded | Fit::ZeroExtended => {
                padded(window.padding.map_or(code!(0), |byte| self.host().expression(byte)))
            }
        };
        let written = if window.fit == Fit::ZeroExtended {
            let is_solved = matches!(window.size, Length::Prefix(_)) || self.solves_size(node).is_some();
            code!(let mut trimmed = __en::Trimmed::new(output, #is_solved); { let output = &mut trimmed; #contents } trimmed.end();)
        } else {
            contents.clone()
        };
        match &window.size {
            Length::Of(size) => self.of_size(node, size, window.fit, &written, &close),
            Length::Prefix(prefix) => {
                let size = measure_for(window.fit, &code!(ahead), &attempt(&contents));
                self.after_prefix(prefix, Some(window), &size, (&written, &close))
            }
        }
    }

    /// A run with a size.
    pub(super) fn sized(self, node: &Node<'_>, size: &'m Length<'m>, contents: &TokenStream) -> TokenStream {
        let close = call(code!(output.close_exactly(outside, size)));
        match size {
            Length::Of(size) => self.of_size(node, size, Fit::Exact, contents, &close),
            Length::Prefix(prefix) => self.after_prefix(prefix, None, &measure(contents), (contents, &close)),
        }
    }

    fn of_size(
        self,
        node: &Node<'_>,
        size: &Expr,
        fit: Fit,
        contents: &TokenStream,
        close: &TokenStream,
    ) -> TokenStream {
        let size = self.wide(size);
        let is_needed = if fit == Fit::Exact { code!(!output.measures()) } else { code!(true) };
        let bound = matches!(node, Node::Layer(..)).then(|| code!(output.bound(size);));
        let write = code! {
            let size = if #is_needed { __rt::Wide::size(#size) } else { __rt::None };
            let outside = output.open();
            #bound { #contents } #close
        };
        self.measured(node).map_or_else(|| code!({ #write }), |measured| unless_measured(&measured, &write))
    }

    /// `size` measures the contents, which lie `ahead`.
    fn after_prefix(
        self,
        prefix: &'m Temporary<'m>,
        window: Option<&Window<'_>>,
        size: &TokenStream,
        (contents, close): (&TokenStream, &TokenStream),
    ) -> TokenStream {
        let ty = self.ty(&prefix.target);
        let facts = self.facts_of(&code!(__rt::FirstSetOf<#ty>));
        let width = code!(const { #facts.width });
        let mut prefix = self.prefix(prefix);
        if window.is_some_and(|window| window.is_inclusive) {
            let own = attempt(&prefix);
            let own = code!(|length| output.scout(0, |output| { let start = output.position(); (#own).map(|()| output.position() - start) }));
            let length = needed(&code!(__en::inclusive(length, #width, #own)), TOO_LONG);
            prefix = code!(let length = #length; #prefix);
        }
        let may_defer = window.is_none_or(|window| window.fit == Fit::Exact) && !self.is_in_bits;
        let hole = ok(if may_defer { code!(output.hole(#width)) } else { code!(output.hole(__rt::None)) });
        let bound = window.map(|_| code!(if hole.is_some() { output.defer_bound() } else { output.bound(size) }));
        let length = ok(code!(output.close(outside)));
        let write = code! {
            let outside = output.open();
            #bound { #contents }
            if let __rt::Some(hole) = &mut hole { let length = #length; let output = hole; #prefix } else { #close }
        };
        let write = unless_measured(&code!(size), &write);
        // If the measure has failed, so will the window, and with the true reason.
        code!({
            let mut hole = #hole;
            let ahead = #width.unwrap_or(1) as __rt::usize;
            let size = if hole.is_some() { __rt::None } else { #size };
            if let __rt::Some(length) = size { #prefix }
            #write
        })
    }

    pub(super) fn framed(self, frame: &Framing, inner: &'m Node<'m>) -> TokenStream {
        let byte = match &self.unit.token(frame.delimiter).kind {
            TokenKind::Bytes(bytes) if bytes.len() == 1 => bytes.first().copied(),
            TokenKind::Number { value, width: None | Some(1) } => u8::try_from(*value).ok(),
            _ => None,
        };
        let filter = if let Node::Layer(Layer::Filters { filters, .. }, _) = inner { filters.first() } else { None };
        let filter = filter.map_or(code!(()), |filter| self.header.spell(&filter.ty));
        let token = self.token(frame.delimiter);
        let delimiter = byte
            .map_or(code!(__en::AnyBytes::of(#token, scope.order)), |byte| code!(__en::OneByte::<#filter, #byte>::NEW));
        let inner = self.node(inner);
        let may_be_empty = frame.owner != FrameOwner::Item;
        let end = call(code!(framed.end(outside, #may_be_empty)));
        code!({
            let (mut framed, outside) = __en::Framed::new(output, #delimiter);
            { let output = &mut framed; #inner }
            #end
        })
    }

    /// What follows takes the last bytes of the window.
    pub(super) fn before_trailer(self, later: &Follow, site: &str, inner: &TokenStream) -> TokenStream {
        let length = self.own_sizes(self.variant, |sizer| sizer.trailer(later, site));
        let close = call(code!(output.close(outside)));
        let end = call(code!(output.must_end_within(const { #length } as __rt::usize)));
        code!({ let outside = output.open(); { #inner } #close #end })
    }

    /// What comes after the `filters` of a node, if their window may be padded.
    pub(super) fn after_filter(self, node: &Node<'_>, filters: &[At<Filter>]) -> TokenStream {
        let may_be_padded =
            self.window.is_some_and(|(window, inner)| window.fit != Fit::Exact && std::ptr::eq(inner, node));
        let Some(first) = filters.first().filter(|_| may_be_padded) else { return TokenStream::new() };
        let ty = self.header.spell(&first.ty);
        call(code_at!(first.ty.span()=> __en::after_filter::<#ty>(output)))
    }

    /// The first filter is next to the raw bytes.
    pub(super) fn filtered(self, filters: &[At<Filter>], inner: TokenStream) -> TokenStream {
        filters.iter().rev().fold(inner, |inner, filter| {
            let span = filter.ty.span();
            let ty = self.header.spell(&filter.ty);
            let (value, lend) = match &filter.expression {
                Expr::Reference(lent) => (&*lent.expr, call(code_at!(span=> __en::lend::<#ty>(output, filter)))),
                owned => (owned, TokenStream::new()),
            };
            let borrow = self.host().borrow(&code!(filter), value);
            let attempt = attempt(&inner);
            let run = call(if self.goal == Goal::Size {
                code_at!(span=> __en::filtered_in_place::<#ty, _>(output, filter, |output| #attempt, |output| #attempt))
            } else {
                code_at!(span=> __en::filtered::<#ty, _>(output, filter, |output| #attempt))
            });
            code!({ #borrow #lend #run })
        })
    }
}
