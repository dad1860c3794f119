//! `#[sink]`, closing a unit's sinks, and the hooks of a connected unit.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident};
use syn::spanned::Spanned;

use super::{Code, Machine};
use crate::backend::labels::{finish, ok};
use crate::backend::number;
use crate::model::{At, Hook, Mention, Sink, SinkHooks, Variant, mentions};

impl Machine<'_> {
    /// Writes `piece` to each sink, given the state that `sinking` provides.
    pub(super) fn write_to_sinks(&self, sinks: &[At<Sink>]) -> TokenStream {
        let write = |(index, sink): (usize, &At<Sink>)| {
            let index = number(index);
            let place = &sink.place;
            let span = place.span().resolved_at(Span::mixed_site());
            let deref = self.header.param(place).map(|_| code!(*));
            // A sink that lies in the context cannot be lent all of that too.
            let in_context = mentions(place.to_token_stream()).iter().any(|it| matches!(it, Mention::Context(_)));
            let context = if in_context { code!(&mut ()) } else { code!(&mut *context) };
            let result = self.host().expression(&syn::parse_quote_spanned!(span=> match (&mut #deref (#place),) {
                (sink,) => __rt::sink::Lending(__rt::sink::sink(sink), #context).write_to_sink(seq, piece.symbols, scope),
            }));
            let wrote = ok(code!(input.wrote_to_sink(&sinking[#index], result)));
            code!(let seq = sinking[#index].advance(piece.symbols.len()); let result = #result; #wrote;)
        };
        sinks.iter().enumerate().map(write).collect()
    }

    /// Gives `inner` the start and the sequence number for each sink, settled when it starts.
    pub(super) fn sinking(&self, sinks: &[At<Sink>], inner: Code) -> Code {
        if sinks.is_empty() {
            return inner;
        }
        let begins = sinks.iter().enumerate().map(|(index, sink)| {
            let index = number(index);
            let seq = sink.seq.as_ref().map(|seq| self.length(seq));
            let seq = seq.map_or_else(|| code!(__rt::None), |seq| code!(__rt::Some(#seq)));
            code!(let seq = #seq; sinking[#index].begin(input.position(), seq);)
        });
        let count = number(sinks.len());
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        let body = code! {
            if sinking[0].is_new() { #(#begins)* }
            let outcome = #attempt;
            input.pin_refusable(outcome, sinking[0].start(), scope);
            #outcome;
        };
        inner.layer(code!(sinking), code!([__rt::sink::Sinking; #count]), body)
    }

    /// Passes the depth that is left to the `#[var]` fields that turn out to be sinks, for writes from hooks.
    pub(super) fn nest_sinks(&self, variant: &Variant<'_>) -> TokenStream {
        let places = variant.fields.iter().filter(|field| field.may_be_sink).map(|field| self.place(&field.target));
        code!(#(__rt::sink::Lending(&mut #places, &mut ()).nest_sink(scope);)*)
    }

    /// Closes the `#[var]` fields that turn out to be sinks, once `inner` has ended either way.
    pub(super) fn closing_sinks(&self, inner: Code) -> Code {
        let mut closes = TokenStream::new();
        for variant in &self.unit.variants {
            let path = variant.name.map(|name| code!(::#name));
            let sinks = variant.fields.iter().filter(|field| field.may_be_sink).map(|field| field.name);
            closes.extend(sinks.map(|sink| {
                code!(if let Self #path { #sink: sink, .. } = this {
                    outcome = input.closed(outcome, __rt::sink::Lending(sink, &mut *context).close_sink());
                })
            }));
        }
        if closes.is_empty() {
            return inner;
        }
        let nests = self.variant.map(|variant| self.nest_sinks(variant));
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        inner.around(code! {
            #nests
            let mut outcome = #attempt;
            if outcome != __rt::Err(__rt::Stop::Pending) { #closes }
            #outcome;
        })
    }

    /// The method `on_sink_event`, if the item has hooks for it.
    pub fn sink_event_function(&self) -> Option<TokenStream> {
        if self.header.sink_hooks.is_empty() {
            return None;
        }
        let arms = self.header.sink_hooks.iter().map(|SinkHooks { event, arguments, hooks }| {
            let event = format_ident!("{event}");
            let arguments: Vec<_> = arguments.iter().map(|name| Ident::new(name, Span::mixed_site())).collect();
            let hooks = hooks.iter().map(|hook| self.sink_hook(hook, &arguments));
            code!(__rt::sink::Event::#event { #(#arguments),* } => { #(#hooks)* })
        });
        let body = finish(code!(match event { #(#arms)* _ => {} }));
        let context = self.header.context_type();
        let bit_start = self.header.is_bit_stream().then(|| code!(let bit_start = unit_start;));
        Some(code! {
            fn on_sink_event<__M: __rt::Mode>(
                &mut self,
                input: &mut __rt::Input<'_, '__i, __rt::u8, __M>,
                context: &mut #context,
                unit_start: __rt::Pos,
                event: __rt::sink::Event<'_>,
            ) -> __rt::Step {
                let this = self;
                #bit_start
                #body
                __rt::Ok(())
            }
        })
    }

    fn sink_hook(&self, hook: &Hook, arguments: &[Ident]) -> TokenStream {
        let Hook::Closure(closure) = hook else {
            let hook = self.hook(hook, &code!(#(#arguments),*));
            return code!(let _ = #hook;);
        };
        let mut bare = closure.clone();
        let parameters = std::mem::take(&mut bare.inputs).into_iter();
        let hook = self.hook(&Hook::Closure(bare), &code!());
        code!({ #(let #parameters = #arguments;)* let _ = #hook; })
    }
}
