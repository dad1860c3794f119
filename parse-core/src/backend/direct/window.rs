//! The layers that bound what a value may read: windows, frames, trailers and spans.

use proc_macro2::TokenStream;
use syn::spanned::Spanned;

use super::{Reader, Reading, Source};
use crate::model::{Fit, Follow, Framing, Node, Offset, Window};

impl Reader<'_> {
    pub(super) fn windowed(self, window: &Window<'_>, inner: &Node<'_>) -> Option<Reading> {
        let mut size = self.length_value(&window.size)?;
        if window.is_inclusive {
            size = code!({ let start = input.address(); let size = #size; size.checked_sub(input.address().wrapping_sub(start))? });
        }
        let reading = if window.fit == Fit::ZeroExtended {
            let read = Self { fit: window.fit, source: Source::Extended, ..self }.node(inner)?.into_closure();
            Reading::of(code!(input.zero_extended(size, #read)?))
        } else {
            self.entered(&code!(input.enter_window(size)), window.fit, inner)?
        };
        Some(reading.after(&code!(let size = #size;)))
    }

    pub(super) fn framed(self, frame: &Framing, inner: &Node<'_>) -> Option<Reading> {
        let token = self.token(frame.delimiter);
        let ending = if frame.fit == Fit::Exact { code!(Delimiter) } else { code!(DelimiterOrEnd) };
        self.entered(&code!(input.enter_frame(#token, order, __rt::FrameEnding::#ending)), frame.fit, inner)
    }

    pub(super) fn before_trailer(self, later: &Follow, site: &str, inner: &Node<'_>) -> Option<Reading> {
        let trailer = self.own_sizes(self.variant, |sizer| sizer.trailer(later, site));
        self.entered(&code!(input.enter_before_trailer(const { #trailer } as __rt::usize)), Fit::Exact, inner)
    }

    /// Reads `inner` in the window that the call `enter` opens.
    fn entered(self, enter: &TokenStream, fit: Fit, inner: &Node<'_>) -> Option<Reading> {
        let leave = match fit {
            Fit::Exact => code!(input.leave_window(outside)?;),
            Fit::AtMost => code!(input.leave_at_most(outside)?;),
            Fit::Padded | Fit::ZeroExtended => code!(input.take_rest()?; input.leave_window(outside)?;),
        };
        Some(Self { fit, ..self }.node(inner)?.then(code!(value), &leave).after(&code!(let outside = #enter?;)))
    }

    /// Only a jump into a span. The range of a checksum is followed by its addresses, which a jump would upset.
    pub(super) fn parsed_at(self, offset: &Offset, inner: &Node<'_>) -> Option<Reading> {
        let span = offset.within.as_deref().filter(|span| self.can_evaluate(span) && self.unit.sums.is_empty())?;
        let distance = self.length(&offset.distance)?;
        let borrow = self.host().borrow(&code!(span), span);
        let copy = code_at!(span.span()=> __rt::Clone::clone(span));
        let read = Self { source: Source::Span, ..self }.node(inner)?.into_closure();
        let reading = Reading::of(code!(input.within_span(unit_input, span, offset, #read)?));
        Some(reading.after(&code!(let offset = #distance; let span: __rt::Span = { #borrow #copy };)))
    }
}
