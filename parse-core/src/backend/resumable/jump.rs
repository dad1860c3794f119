//! Reading elsewhere, or without moving: `#[seek]`, `#[parse_at]`, `#[parse_from]`, `#[peek]`, `#[ahead]`, `#[not]`.

use proc_macro2::TokenStream;
use syn::Expr;
use syn::spanned::Spanned;

use super::{Code, Machine};
use crate::backend::facts::part_type;
use crate::backend::labels::{ok, stop};
use crate::model::{Anchor, Expects, Guard, GuardTest, Offset};

fn anchor(anchor: Anchor) -> TokenStream {
    match anchor {
        Anchor::Start => code!(__rt::Anchor::Start(unit_start)),
        Anchor::Origin => code!(__rt::Anchor::Origin),
        Anchor::End => code!(__rt::Anchor::End(unit_start)),
    }
}

pub(super) fn peeked(inner: &Code) -> Code {
    let attempt = inner.attempt();
    let outcome = ok(code!(outcome));
    let rewind = ok(code!(input.rewind(start, input.bounds())));
    inner.started(code!(let outcome = #attempt; input.bookmark(outcome, start); #outcome; input.depart(); #rewind;))
}

impl Machine<'_> {
    pub(super) fn parsed_from(&self, source: &Expr, inner: &Code) -> Code {
        let symbol = self.header.symbol_type();
        let borrow = self.host().borrow(&code!(source), source);
        let symbols =
            code_at!(source.span()=> __rt::convert::AsRef::<[#symbol]>::as_ref(__rt::Referent(source).followed()));
        let state = inner.state_type();
        let attempt = inner.attempt();
        let leave = ok(code!(input.leave_stream(symbols.len())));
        let back = ok(code!(input.return_to_stream(outcome)));
        Code::action(code! {
            #borrow
            let symbols = #symbols;
            #leave;
            let outcome = {
                let (input, state) = (&mut input.over(symbols), &mut <#state as __rt::Default>::default());
                // Offsets in other input count from its own start.
                let unit_start: __rt::Pos = 0;
                #attempt
            };
            #back;
        })
    }

    pub(super) fn parsed_at(&self, offset: &Offset, inner: &Code) -> Code {
        let anchor = anchor(offset.anchor);
        let visit = match &offset.within {
            Some(span) => {
                let borrow = self.host().borrow(&code!(span), span);
                let visit =
                    ok(code_at!(span.span()=> input.visit_span(jump, unit_start, __rt::Clone::clone(span), offset)));
                code!({ #borrow #visit })
            }
            None => ok(code!(input.visit(jump, #anchor, offset))),
        };
        let attempt = inner.after(&code!(#visit;)).attempt();
        let back = ok(code!(input.come_back(jump, outcome, bounds)));
        let body = code!(let bounds = input.bounds(); let outcome = #attempt; #back;);
        self.with_offset(offset, &inner.layer(code!(jump), code!(__rt::Jump), body))
    }

    pub(super) fn seek(&self, offset: &Offset) -> Code {
        let anchor = anchor(offset.anchor);
        self.with_offset(offset, &Code::call(code!(__rt::Jump), code!(input.seek(state, #anchor, offset))))
    }

    fn with_offset(&self, offset: &Offset, inner: &Code) -> Code {
        let distance = self.length(&offset.distance);
        inner.marked(code!(offset), code!(__rt::narrow(#distance)), &inner.body)
    }

    pub(super) fn guard(&self, guard: &Guard<'_>) -> Code {
        let is_wanted = guard.expects == Expects::Match;
        let text = if is_wanted { guard.text.clone() } else { format!("anything but {}", guard.text) };
        let trial = match &guard.test {
            GuardTest::Token(_, part) => {
                let alphabet = self.header.alphabet();
                let part = part_type(*part);
                let call = code!(input.guard::<#alphabet, #part>(state, scope, #is_wanted, #text));
                return self.of_bytes(Code::call(code!(__rt::LookaheadState), call));
            }
            GuardTest::Trial(trial) => self.with_temporary(
                &code!(trial),
                &trial.target,
                &self.shielded(&self.node(&trial.node)),
                &TokenStream::new(),
            ),
        };
        let attempt = trial.attempt();
        let outcome = ok(code!(outcome));
        let rewind = ok(code!(input.rewind(start, bounds)));
        let failure = stop(code!(input.mismatch(#text)));
        trial.started(code! {
            let bounds = input.bounds();
            input.enter(__rt::Frame::Trial);
            let outcome = #attempt;
            let outcome = input.leave(outcome, __rt::Value::None);
            input.bookmark(outcome, start);
            if !input.failed(outcome) { #outcome; }
            #rewind;
            if outcome.is_ok() != #is_wanted { #failure }
        })
    }
}
