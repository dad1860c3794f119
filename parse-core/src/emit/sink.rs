//! `#[sink]`, closing a unit's sinks, and the hooks of a connected unit.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::Expr;
use syn::spanned::Spanned;

use super::Emitter;
use super::code::{Code, number, ok};
use crate::grammar::{Alert, At, Field, Hook, Mention, Sink, Spelled, Variant, mentions};

fn may_be_sink(field: &Field) -> bool {
    field.attributes.var.is_some() && Spelled::of(&field.ty) == Spelled::Unknown
}

impl Emitter<'_> {
    /// Writes `piece` to each sink, given the state that `sinking` provides.
    pub(super) fn write_to_sinks(&mut self, sinks: &[At<Sink>]) -> TokenStream {
        let write = |(index, sink): (usize, &At<Sink>)| {
            let (index, place, span) = (number(index), &sink.place, sink.place.span().resolved_at(Span::mixed_site()));
            let is_param = matches!(place, Expr::Path(name) if self.unit.params().iter().any(|param| name.path.is_ident(&param.name)));
            let deref = is_param.then(|| code!(*));
            // A sink that lies in the context cannot be lent all of that too.
            let in_context =
                mentions(place.to_token_stream()).iter().any(|mention| matches!(mention, Mention::Context(_)));
            let context = if in_context { code!(&mut ()) } else { code!(&mut *context) };
            let result = self.expression(&syn::parse_quote_spanned!(span=>
                match (&mut #deref (#place),) {
                    (sink,) => __rt::sink::Lending(__rt::sink::sink(sink), #context).write_to_sink(seq, piece.symbols, scope),
                }
            ));
            let sunk = ok(code!(input.sunk(&sinking[#index], result)));
            code!(let seq = sinking[#index].advance(piece.symbols.len()); let result = #result; #sunk;)
        };
        sinks.iter().enumerate().map(write).collect()
    }

    /// Gives `inner` the start and the sequence number for each sink, settled when it starts.
    pub(super) fn sinking(&mut self, sinks: &[At<Sink>], inner: Code) -> Code {
        if sinks.is_empty() {
            return inner;
        }
        let begin = |(index, sink): (usize, &At<Sink>)| {
            let (index, seq) = (number(index), sink.seq.as_ref().map(|seq| self.length(seq)));
            let seq = seq.map_or_else(|| code!(__rt::None), |seq| code!(__rt::Some(#seq)));
            code!(let seq = #seq; sinking[#index].begin(input.position(), seq);)
        };
        let begin: TokenStream = sinks.iter().enumerate().map(begin).collect();
        let (count, attempt, outcome) = (number(sinks.len()), inner.attempt(), ok(code!(outcome)));
        inner.layer(
            code!(sinking),
            code!([__rt::sink::Sinking; #count]),
            code! {
                if sinking[0].is_new() { #begin }
                let outcome = #attempt;
                input.pin_refusable(outcome, sinking[0].start(), scope);
                #outcome;
            },
        )
    }

    /// Passes the depth that is left to the `#[var]` fields that turn out to be sinks, for writes from hooks.
    pub(super) fn nest_sinks(&self, variant: &Variant) -> TokenStream {
        let sinks = variant.fields.iter().enumerate().filter(|(_, field)| may_be_sink(field));
        let places = sinks.map(|(index, _)| self.place(variant, index));
        code!(#(__rt::sink::Lending(&mut #places, &mut ()).nest_sink(scope);)*)
    }

    /// Closes the `#[var]` fields that turn out to be sinks, once `inner` has ended either way.
    pub(super) fn closing_sinks(&self, inner: Code) -> Code {
        let mut closes = TokenStream::new();
        for variant in &self.unit.variants {
            let name = variant.name.as_ref().map(|name| code!(::#name));
            closes.extend(variant.fields.iter().filter(|field| may_be_sink(field)).map(|field| {
                let member = &field.member;
                code!(if let Self #name { #member: sink, .. } = this {
                    outcome = input.closed(outcome, __rt::sink::Lending(sink, &mut *context).close_sink());
                })
            }));
        }
        if closes.is_empty() {
            return inner;
        }
        let (attempt, outcome) = (inner.attempt(), ok(code!(outcome)));
        let nests = (!self.unit.is_enum()).then(|| self.nest_sinks(&self.unit.variants[0]));
        inner.around(
            code!(#nests let mut outcome = #attempt; if outcome != __rt::Err(__rt::Stop::Pending) { #closes } #outcome;),
        )
    }

    /// The method `hear`, if the item has hooks for it.
    pub(super) fn hear(&mut self) -> Option<TokenStream> {
        let mut arms = TokenStream::new();
        self.variant = None;
        for (name, alerts, arguments) in
            self.unit.attributes.alerts().into_iter().filter(|(_, alerts, _)| !alerts.is_empty())
        {
            let event = name.trim_start_matches("on_");
            let event = quote::format_ident!("{}{}", event[..1].to_uppercase(), &event[1..]);
            let arguments: Vec<_> = arguments.iter().map(|name| syn::Ident::new(name, Span::mixed_site())).collect();
            let hooks: TokenStream = alerts.iter().map(|alert| self.alert(alert, &arguments)).collect();
            arms.extend(code!(__rt::sink::Event::#event { #(#arguments),* } => { #hooks }));
        }
        let context = self.context_type();
        let body = super::labels::numbered(Code::action(code!(match event { #arms _ => {} })).attempt());
        (!arms.is_empty()).then(|| {
            code! {
                fn hear<__M: __rt::Mode>(
                    &mut self,
                    input: &mut __rt::Input<'_, '__i, __rt::u8, __M>,
                    context: &mut #context,
                    unit_start: __rt::Pos,
                    event: __rt::sink::Event<'_>,
                ) -> __rt::Step {
                    let this = self;
                    #body
                }
            }
        })
    }

    fn alert(&mut self, Alert(hook): &Alert, arguments: &[syn::Ident]) -> TokenStream {
        let Hook::Closure(closure) = hook else {
            let hook = self.hook(hook, code!(#(#arguments),*));
            return code!(let _ = #hook;);
        };
        let mut bare = closure.clone();
        let parameters = std::mem::take(&mut bare.inputs).into_iter();
        let hook = self.hook(&Hook::Closure(bare), code!());
        code!({ #(let #parameters = #arguments;)* let _ = #hook; })
    }
}
