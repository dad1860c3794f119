//! `#[catch]` and `#[peek]`, which may go back.

use proc_macro2::TokenStream;

use super::Writer;
use super::program::Label;
use crate::model::{Catch, Fit, Marker, Node, Resumption};

/// The places where a `Catch` remembers the window of its field.
#[derive(Clone)]
pub(super) struct CaughtWindow {
    end: TokenStream,
    /// A `Stage`.
    stage: TokenStream,
}

impl CaughtWindow {
    /// Statements for when its `size` is known.
    pub fn opened(&self) -> TokenStream {
        let Self { end, stage } = self;
        code!(input.allow(&mut #end, size); #stage = __rt::small::Stage::Inside;)
    }

    pub fn closed(&self) -> TokenStream {
        let stage = &self.stage;
        code!(#stage = __rt::small::Stage::After;)
    }
}

impl Writer<'_> {
    pub(super) fn caught(&mut self, catch: &Catch<'_>, inner: &Node<'_>) -> Option<()> {
        let end = self.program.label();
        self.need(code!(__rt::small::Needs::REWINDS.and(__rt::small::Needs::REAL_BYTES)));
        match &catch.resumption {
            Resumption::AfterFrame { .. } => return None,
            Resumption::Start => self.with_mark(|this, start| {
                this.act(&code!(input.mark(&mut #start);));
                this.attempt(catch, inner, &code!(input.pin(flow, &#start, scope);), end)?;
                this.act(&code!(input.recover_at(&#start);));
                Some(())
            })?,
            Resumption::Through(token) => {
                self.scoped(&code!(recovering()), |this| this.attempt(catch, inner, &code!(), end))?;
                self.act(&code!(input.recover_at_error();));
                self.skip_through(*token, true)?;
            }
            Resumption::AfterWindow { fit, suffixes } => self.with_mark(|this, start| {
                this.with_mark(|this, window_end| {
                    let window = CaughtWindow { end: window_end.clone(), stage: this.part(code!(__rt::small::Stage)) };
                    this.after_window(catch, inner, (start, &window), (*fit, suffixes), end)
                })
            })?,
        }
        self.program.place(end);
        Some(())
    }

    pub(super) fn peeked(&mut self, inner: &Node<'_>) -> Option<()> {
        self.need(code!(__rt::small::Needs::REWINDS.and(__rt::small::Needs::REAL_BYTES)));
        self.with_mark(|this, start| {
            this.act(&code!(input.mark(&mut #start);));
            let write = |this: &mut Self| this.without(&code!(COMMITS), |this| this.node(inner));
            this.region(write, &code!(input.pin(flow, &#start, scope);))?;
            this.act(&code!(input.recover_at(&#start);));
            Some(())
        })
    }

    /// Jumps to `end` if `inner` succeeds. It goes on after this only once it has stored a failure.
    fn attempt(&mut self, catch: &Catch<'_>, inner: &Node<'_>, pin: &TokenStream, end: Label) -> Option<()> {
        let outer = self.program.open_region();
        let shows_offsets = std::mem::replace(&mut self.shows_offsets, true);
        let scope = if pin.is_empty() { code!(caught()) } else { code!(caught().watched()) };
        self.scoped(&scope, |this| this.node(inner))?;
        self.shows_offsets = shows_offsets;
        self.program.jump(end);

        let result = self.result_type(&catch.target, catch.is_optional);
        let value = code!(<#result as __rt::user::Catching>::caught(input.error(halt)));
        let value = if catch.is_optional { code!(__rt::Some(#value)) } else { value };
        let place = self.place(&catch.target);
        let kind = catch.kind.map(|kind| code!(&&__rt::matches!(halt.kind(), #kind)));
        let restore = self.program.restore();
        self.program.close_region(
            outer,
            &code! {
                #pin
                match flow {
                    __rt::Err(halt) if halt.can_be_caught() #kind => {
                        #restore
                        #place = #value;
                        flow = __rt::Ok(());
                    }
                    _ => {}
                }
            },
        );
        Some(())
    }

    fn after_window(
        &mut self,
        catch: &Catch<'_>,
        inner: &Node<'_>,
        (start, window): (&TokenStream, &CaughtWindow),
        (fit, suffixes): (Fit, &[Marker]),
        end: Label,
    ) -> Option<()> {
        let CaughtWindow { end: window_end, stage } = window;
        self.act(&code!(input.mark(&mut #start); #stage = __rt::small::Stage::Before;));
        self.caught_window = Some(window.clone());
        self.attempt(
            catch,
            inner,
            &code!(if let __rt::small::Stage::Before = #stage { input.pin(flow, &#start, scope); }),
            end,
        )?;
        let done = end.jump();
        self.act(&code!(match #stage {
            __rt::small::Stage::Before => { input.recover_at(&#start); #done }
            __rt::small::Stage::Inside => input.recover(),
            __rt::small::Stage::After => { input.recover(); #done }
        }));
        match fit {
            Fit::Exact | Fit::Padded | Fit::ZeroExtended => {
                self.act(&code!(input.begin_up_to(&#window_end);));
                self.call(code!(input.skip_sized()));
            }
            Fit::AtMost => {
                self.program.narrow(code!(input.enter_at_most(&#window_end, scope);));
                self.call(code!(input.drain(scope)));
                self.program.widen();
            }
        }
        self.markers(suffixes)
    }
}
