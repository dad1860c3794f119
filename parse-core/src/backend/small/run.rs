//! Tokens, and runs of bytes that go into a store one by one.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident};

use super::Writer;
use crate::automata::{self, Dfa};
use crate::backend::labels::ok;
use crate::backend::tokens::rules;
use crate::model::{Delimiter, Extent, Marker, Run, Spelled, TokenId, TokenKind, mentions_name};

/// A token that stays in its first state for so many bytes is taken to be long, and worth the code to pass over them.
const FEWEST_PASSABLE: u8 = 64;

/// Whether a part of a run is its last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Early,
    Last,
}

impl Writer<'_> {
    pub(super) fn markers(&mut self, markers: &[Marker]) -> Option<()> {
        markers.iter().try_for_each(|marker| match *marker {
            Marker::Token(token) => self.skip(token),
            Marker::Blanks => None,
        })
    }

    /// Consumes a token, and stores nothing.
    pub(super) fn skip(&mut self, id: TokenId) -> Option<()> {
        let token = self.unit.token(id);
        let call = match &token.kind {
            TokenKind::Bytes(bytes) if bytes.len() == 1 => {
                let byte = bytes[0];
                code!(input.byte(#byte))
            }
            TokenKind::Bytes(bytes) => {
                let bytes = Literal::byte_string(bytes);
                code!(input.literal(#bytes))
            }
            TokenKind::Number { .. } | TokenKind::Constant => {
                let token = self.token(id);
                code!(input.spelled(#token, scope.order))
            }
            TokenKind::Nocase(_) | TokenKind::Regex { .. } => self.skipping(&automata::stepwise(token)?, false)?,
            TokenKind::End => code!(input.end_token(scope)),
            TokenKind::Pattern | TokenKind::Exactly(_) => return None,
        };
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        self.call(call);
        Some(())
    }

    /// Consumes everything up to and including a token, and stores nothing.
    pub(super) fn skip_through(&mut self, id: TokenId, or_end: bool) -> Option<()> {
        let call = self.skipping(&automata::through(self.unit.token(id))?, or_end)?;
        self.call(call);
        Some(())
    }

    /// The call that consumes a match, or with `or_end` all up to the end of the window.
    fn skipping(&mut self, dfa: &Dfa, or_end: bool) -> Option<TokenStream> {
        let rules = rules(&dfa.rules(or_end)?);
        let (first, len) = dfa.passable();
        if len < FEWEST_PASSABLE {
            return Some(code!(input.token(#rules, scope)));
        }
        self.need(code!(__rt::small::Needs::SKIPS));
        Some(code!(input.long_token(#rules, __rt::small::Passable::new(#first, #len), scope)))
    }

    pub(super) fn run(&mut self, run: &Run<'_>) -> Option<()> {
        run.sinks.is_empty().then_some(())?;
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        if run.is_heard() {
            self.need(code!(__rt::small::Needs::PROMPT));
        }
        let place = self.place(&run.target);
        let is_dropped = run.target.is_nothing() && !run.is_heard();
        if let Extent::Sized(size) = &run.extent {
            let claim = ok(code!(input.begin_sized(size, scope)));
            self.sized(size, &code!(#claim; let _ = &mut #place;))?;
            if is_dropped {
                self.call(code!(input.skip_sized()));
                return Some(());
            }
            return self
                .storing(run, |this, memory| this.fill(run, memory, &ok(code!(input.sized_byte())), Part::Last));
        }
        // Reaching its place is what makes an `Option` around a target `Some`.
        if is_dropped {
            self.act(&code!(let _ = &mut #place;));
        }
        match &run.extent {
            Extent::Token(token) if is_dropped => self.skip(*token),
            Extent::Token(token) if self.is_ascii_text(run, *token) => self.ascii_text(run, *token),
            Extent::Token(token) => self.storing(run, |this, memory| this.stored_token(run, memory, *token)),
            &Extent::Until { delimiter: Delimiter::Token(token), is_stored, or_end } => {
                if is_dropped && self.skip_through(token, or_end).is_some() {
                    return Some(());
                }
                self.storing(run, |this, memory| this.until(run, memory, token, (is_stored, or_end)))
            }
            Extent::Before(follow) => {
                let follow = self.follow_type(follow);
                self.need(code!(__rt::small::needs_before::<#follow>()));
                let next = ok(code!(__rt::small::byte_before::<#follow>(input, scope)));
                self.storing(run, |this, memory| this.fill(run, memory, &next, Part::Last))
            }
            Extent::Counted => {
                let left = self.count.take()?;
                self.storing(run, |this, memory| {
                    this.fill(run, memory, &ok(code!(input.counted_byte(&mut #left))), Part::Last)
                })
            }
            Extent::Until { delimiter: Delimiter::Computed(_), .. } | Extent::Sized(_) => None,
        }
    }

    /// Gives the store its memory, if it needs any.
    fn storing(&mut self, run: &Run<'_>, write: impl FnOnce(&mut Self, &TokenStream) -> Option<()>) -> Option<()> {
        if run.target.is_nothing() || run.target.is(Spelled::Collection) {
            return write(self, &code!(__rt::Memory::default()));
        }
        let ty = self.ty(&run.target);
        let memory = self.part(code!(__rt::Memory));
        self.region(|this| write(this, &memory), &code!(input.leave_store::<#ty>(flow, &mut #memory, scope);))
    }

    /// A step that takes each byte that `next` finds.
    #[allow(clippy::unnecessary_wraps, reason = "it ends the closures that may give up")]
    fn fill(&mut self, run: &Run<'_>, memory: &TokenStream, next: &TokenStream, part: Part) -> Option<()> {
        let place = self.place(&run.target);
        let truncates = run.truncates;
        let store = ok(code!(input.store(target, &mut #memory, next, (scope, #truncates))));
        let early = (part == Part::Early).then(|| {
            code!(if next.is_none() {
                break 'each;
            })
        });
        let hooks = self.hooks(run.chunk_hooks, &code!(piece));
        self.program.step(&code! {
            let _ = &mut #place;
            'each: loop {
                let next: __rt::Option<__rt::u8> = #next;
                #early
                let target = &mut #place;
                #store;
                let __rt::Some(byte) = next else { break 'each };
                let piece: &[__rt::u8] = &[byte];
                #hooks
                input.pass();
            }
        });
        Some(())
    }

    /// Whether the target is spelled as a `heapless::String`, and the token cannot make it decode anything.
    fn is_ascii_text(&self, run: &Run<'_>, id: TokenId) -> bool {
        let written = run.target.written().to_token_stream().to_string();
        let is_string = written.split_once(" <").is_some_and(|(path, _)| path.rsplit(' ').next() == Some("String"));
        is_string && !run.is_heard() && automata::stepwise(self.unit.token(id)).is_some_and(|dfa| dfa.is_ascii())
    }

    fn ascii_text(&mut self, run: &Run<'_>, id: TokenId) -> Option<()> {
        let rules = rules(&automata::rules(self.unit.token(id))?);
        let ty = self.ty(&run.target);
        let place = self.place(&run.target);
        let truncates = run.truncates;
        self.need(code!(__rt::small::AsciiText::<#ty>::NEEDS));
        let fill = ok(code!(__rt::small::AsciiText::<#ty>::fill(target, input, #rules, (scope, #truncates))));
        self.program.step(&code!(let target = &mut #place; #fill;));
        Some(())
    }

    fn stored_token(&mut self, run: &Run<'_>, memory: &TokenStream, id: TokenId) -> Option<()> {
        let rules = rules(&automata::rules(self.unit.token(id))?);
        self.fill(run, memory, &ok(code!(input.token_byte(#rules, scope))), Part::Last)
    }

    fn until(
        &mut self,
        run: &Run<'_>,
        memory: &TokenStream,
        id: TokenId,
        (is_stored, or_end): (bool, bool),
    ) -> Option<()> {
        let token = self.token(id);
        let is_plain = !mentions_name(token.clone(), &|name| name == "Self") && !self.header.is_generic(&token);
        (is_plain && !matches!(self.unit.token(id).kind, TokenKind::End)).then_some(())?;
        let name = format_ident!("__Delimiter{}", self.items.len());
        self.items.push(code! {
            struct #name;
            impl __rt::FirstSet<__rt::Bytes> for #name { const FACTS: __rt::Facts = __rt::Facts::token(#token); }
        });
        self.need(code!(__rt::small::Needs::that(!#token.matches_empty())));

        let sees = self.ask(&code!(__rt::small::Sees<#name>));
        let next =
            if or_end { ok(code!(input.byte_or_end(scope))) } else { ok(code!(input.next_byte().map(__rt::Some))) };
        // A literal that must be found has no use for what lies past a maximum size.
        let is_within = (!or_end).then(|| ok(code!(input.next_byte()))).into_iter();
        let next = code!({ #(let _ = #is_within;)* if #sees { __rt::None } else { #next } });
        self.fill(run, memory, &next, if is_stored { Part::Early } else { Part::Last })?;
        let end = self.program.label();
        if or_end {
            let at_end = ok(code!(input.at_end(scope)));
            let place = self.place(&run.target);
            let truncates = run.truncates;
            let close =
                is_stored.then(|| ok(code!(input.store(target, &mut #memory, __rt::None, (scope, #truncates)))));
            let done = end.jump();
            self.act(&code!(if #at_end { let target = &mut #place; #close; #done }));
        }
        if is_stored { self.stored_token(run, memory, id) } else { self.skip(id) }?;
        self.program.place(end);
        Some(())
    }
}
