//! `#[frame]`, and the field before a trailer. Each runs on an inner cursor, which ends where its input does so far.

use proc_macro2::TokenStream;

use super::{Code, Machine};
use crate::backend::labels::ok;
use crate::model::{Fit, Follow, FrameOwner, Framing, Node, TokenId};

impl Machine<'_> {
    /// Statements that run `inner` up to `edge`, and bind `run`.
    fn up_to_edge(&self, inner: &Code) -> TokenStream {
        let mode = &self.mode;
        let attempt = inner.attempt();
        code! {
            let mut inner = input.up_to::<__rt::UnpagedOf<#mode>>(edge);
            let outcome = { let input = &mut inner; #attempt };
            let run = inner.ended(outcome);
        }
    }

    pub(super) fn delimiters(&self, token: TokenId) -> Code {
        let alphabet = self.header.alphabet();
        let token = self.token(token);
        Code::call(code!(()), code!(input.skip_delimiters::<#alphabet>(#token, scope)))
    }

    pub(super) fn framed(&self, frame: &Framing, inner: &Node<'_>) -> Code {
        let alphabet = self.header.alphabet();
        let token = self.token(frame.delimiter);
        let (ending, last) = match frame.fit {
            Fit::Exact => (code!(Delimiter), code!(input.expect_end())),
            Fit::AtMost | Fit::Padded | Fit::ZeroExtended => (code!(DelimiterOrEnd), code!(input.drain())),
        };
        let inside = self.in_mode(&code!(UnpagedOf));
        let inner = inside.sequence([inside.node(inner), Code::call(code!(()), last)]);
        let run = self.up_to_edge(&inner);
        let leave = ok(match frame.owner {
            FrameOwner::Item => code!(input.leave_item_frame(run, edge)),
            FrameOwner::Field | FrameOwner::CaughtField => code!(input.leave_frame(run, edge)),
        });
        // The catch's `window` holds whether the frame has been entered, and whether it has been left.
        let is_caught = frame.owner == FrameOwner::CaughtField;
        let opened = is_caught.then(|| code!(window.0.set(input.position());));
        let closed = is_caught.then(|| code!(window.1 = true;));
        let body = code! {
            #opened
            let edge = input.frame_edge::<#alphabet>(searched, #token, scope, __rt::FrameEnding::#ending);
            #run
            #leave;
            #closed
        };
        inner.layer(code!(searched), code!(__rt::Mark), body)
    }

    pub(super) fn before_trailer(&self, later: &Follow, site: &str, inner: &Node<'_>) -> Code {
        let length = self.own_sizes(self.variant, |sizer| sizer.trailer(later, site));
        let inner = self.in_mode(&code!(UnpagedOf)).node(inner);
        let run = self.up_to_edge(&inner);
        let rejoin = ok(code!(input.rejoin(run)));
        inner.around(code!(let edge = input.before_trailer(__rt::narrow(const { #length })); #run #rejoin;))
    }
}
