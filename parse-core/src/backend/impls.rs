//! Puts what the back ends write for a grammar into the impls of its unit.

use proc_macro2::TokenStream;

use super::Generator;
use super::generics::Bounds;
use super::resumable::Machine;
use super::traits::Parts;
use crate::Goal;
use crate::model::{Layer, Method, Node, Terminal};

/// Units with up to so many fields are always inlined into their callers.
const SMALL: usize = 16;

impl Generator<'_> {
    pub(super) fn impls(&self) -> TokenStream {
        let header = self.header;
        let bounds = self.bounds();
        let machine = Machine::new(self);
        let (steps, step) = machine.step_function();
        let reader = self.direct_reader();
        let has_direct_reader = reader.is_some() || (self.is_record && self.goal == Goal::Speed);
        let sink_events = machine.sink_event_function();
        let step = self.inlined(&step);
        let reader = reader.map(|reader| self.inlined(&reader));

        let (state, state_definition) = self.state(&steps, &bounds);
        let describe = self.describe(has_direct_reader);
        let (checks_within, checks_beside) =
            if header.has_generics() { (self.checks_within(), code!()) } else { (code!(), self.checks_beside()) };
        let impls = header.assemble(&Parts {
            field: self.field_items(&state, has_direct_reader, &bounds),
            describe: code!(#describe #checks_within),
            parse: code!(#sink_events #step #reader),
            has_user_code: !self.is_record,
            grammar: self.grammar_items(has_direct_reader),
            bounds,
        });
        let bits = self.bits_impl();
        code!(#state_definition #checks_beside #impls #bits)
    }

    /// Whether the type of its steps stands for its state. Any other needs a name, to hide private types behind, to
    /// end a recursion, or to be saved under.
    pub(super) fn has_bare_state(&self) -> bool {
        self.is_record && self.header.settings.snapshot.is_none() && self.header.generics.params.is_empty()
    }

    /// Whether its kind may put its state behind a pointer.
    pub(super) fn may_be_deep(&self) -> bool {
        self.needs.other_units && !self.header.has_generics()
    }

    /// The type of the state, and its definition.
    fn state(&self, steps: &TokenStream, bounds: &Bounds) -> (TokenStream, TokenStream) {
        if self.has_bare_state() {
            return (steps.clone(), code!());
        }
        let this = self.header.this_type();
        let arguments = self.header.type_arguments();
        let params = self.header.declared(&code!());
        let clause = self.header.where_clause(&[&bounds.field]);
        let definition = if self.header.generics.params.is_empty() {
            code!(#[derive(__rt::Default)] pub struct __State(#steps);)
        } else {
            // The derive would ask `Default` of each type parameter.
            code! {
                pub struct __State<#params>(#steps, __rt::PhantomData<fn() -> #this>) #clause;
                impl<#params> __rt::Default for __State #arguments #clause {
                    #[inline]
                    fn default() -> Self { Self(__rt::Default::default(), __rt::PhantomData) }
                }
            }
        };
        let state = if self.may_be_deep() {
            code!(__rt::Housed<Self::Kind, __State #arguments>)
        } else {
            code!(__State #arguments)
        };
        (state, definition)
    }

    fn inlined(&self, function: &TokenStream) -> TokenStream {
        match self.goal {
            Goal::Speed if self.unit.fields().count() <= SMALL => code!(#[inline(always)] #function),
            // With `#[inline]`, each codegen unit that calls it would compile a copy.
            Goal::Speed | Goal::CompileTime => function.clone(),
            // A small core reaches only so far from a register, so many small frames take less code than a large one.
            Goal::Size | Goal::SmallCore => code!(#[inline(never)] #function),
        }
    }

    fn field_items(&self, state: &TokenStream, has_direct_reader: bool, bounds: &Bounds) -> TokenStream {
        let alphabet = self.header.alphabet();
        let kind = self.kind(has_direct_reader);
        let references = self.header.reference_bits();
        let references = (references != 0).then(|| code!(const REFERENCES: __rt::u64 = #references;));
        let parsed = &bounds.parsed;
        let nesting = (!parsed.is_empty()).then(|| {
            code!(const GENERIC_NESTING: __rt::usize = 1 #(+ <#parsed as __rt::Field<#alphabet>>::GENERIC_NESTING)*;)
        });
        let reads_bytes = |layer: &Layer<'_>| matches!(layer, Layer::Frame(_) | Layer::Filters { .. });
        let in_bits = (self.header.is_bit_stream() && !self.unit.body.layers().any(reads_bytes)).then(|| {
            code!(
                const IN_BITS: __rt::bool = true;
            )
        });
        let blank = self.blank();
        let restart = self.restart();
        let reset = self.reset();
        let value = self.shown_value().map(|value| code!(fn value(&self) -> __rt::Value<'_> { #value }));
        let load = self.load();
        code! {
            type State = #state;
            type Shape = __rt::Single;
            type Kind = #kind;
            #references #nesting #in_bits
            #[inline]
            fn blank() -> Self { #blank }
            #restart #reset #value #load
        }
    }

    /// The method `restart`, for a unit that may settle a `#[switch(any)]` and has arguments to keep.
    fn restart(&self) -> Option<TokenStream> {
        let kept = self.kept();
        let is_any = self.unit.choice().is_some_and(|choice| matches!(choice.method, Method::Any));
        if kept.is_empty() || !(self.needs.other_units || is_any) {
            return None;
        }
        let state = if self.may_be_deep() { code!(__rt::at_home(state)) } else { code!(state) };
        let pattern = kept.iter().fold(code!(steps), |inner, _| code!((_, #inner)));
        Some(
            code!(fn restart(state: &mut Self::State) { let #pattern = &mut #state.0; *steps = __rt::Default::default(); }),
        )
    }

    /// What an observer is shown of the unit, beside its fields.
    fn shown_value(&self) -> Option<TokenStream> {
        if self.unit.is_converted() {
            return Some(code!((&&__rt::user::Probe(self)).show()));
        }
        let arms = self.unit.variants.iter().filter_map(|variant| {
            let name = variant.name?;
            let label = syn::ext::IdentExt::unraw(name).to_string();
            Some(code!(Self::#name { .. } => #label,))
        });
        self.unit.is_enum().then(|| code!(__rt::Value::Variant(match self { #(#arms)* })))
    }

    fn kind(&self, has_direct_reader: bool) -> TokenStream {
        let header = self.header;
        let alphabet = header.alphabet();
        let this = header.this_type();
        if !self.needs.other_units {
            return if has_direct_reader { code!(__rt::FlatUnit) } else { code!(__rt::Flat) };
        }
        if !header.has_generics() {
            return header.with_static_lifetimes(code!(__rt::KindOf<{ __rt::kind::<#alphabet, #this>() }>));
        }
        // The layout of the state must be known without the type arguments, so a generic unit counts as recursive.
        let is_any = self.unit.choice().is_some_and(|choice| matches!(choice.method, Method::Any));
        let mut known = Vec::new();
        self.unit.body.walk(&mut |node, _| {
            if let Node::Terminal(Terminal::Typed(typed)) = node
                && !typed.target.holds_no_unit()
            {
                known.extend(Some(self.ty(&typed.target)).filter(|ty| !header.is_generic(ty)));
            }
        });
        let explores = code!(#is_any #(|| __rt::facts::<#alphabet, __rt::Full, #known>().undecided)*);
        header.with_static_lifetimes(code!(__rt::KindOf<{ __rt::generic_kind(#explores) }>))
    }

    fn grammar_items(&self, has_direct_reader: bool) -> TokenStream {
        let header = self.header;
        let this = header.this_type();
        let facts = self.facts_of(&code!(__rt::FirstSetOf<#this>));
        let recovers = if header.has_generics() || self.needs.recovery {
            code!(true)
        } else if self.needs.other_units {
            header.with_static_lifetimes(code!({ #facts.recovers }))
        } else {
            code!(false)
        };
        let borrows = if header.borrows_bytes() && !header.has_generics() {
            header.with_static_lifetimes(code!({ #facts.borrows }))
        } else {
            code!(false)
        };
        // A parser can run the machine behind `&self` only if that takes nothing from the caller. A snapshot is of
        // the machine's state, so a unit that has them is never held.
        let settings = header.settings;
        let may_be_held = has_direct_reader
            && header.generics.params.is_empty()
            && !header.takes_arguments()
            && settings.context.is_none()
            && settings.filter.is_none()
            && settings.snapshot.is_none();
        let replay = may_be_held.then(|| {
            code!(
                const REPLAY: __rt::Replay<Self> = <__rt::Replayable<Self>>::REPLAY;
            )
        });
        let search = self.search_constants();
        let driver = if header.synchronizes { code!(__rt::Searches) } else { code!(__rt::Recovers<#recovers>) };
        let driver = self.routed(driver);
        code!(type Borrows = __rt::Borrows<#borrows>; type Recovery = #driver; #replay #search)
    }

    fn search_constants(&self) -> TokenStream {
        let after = self.unit.search.after.map(|token| self.token(token)).into_iter();
        let within = self.unit.search.within.into_iter();
        code! {
            #(const SEARCH_AFTER: __rt::Option<&'static __rt::Token<'static>> = __rt::Some(#after);)*
            #(#[allow(clippy::all, clippy::pedantic)] const SEARCH_WITHIN: __rt::Option<__rt::u64> = __rt::Some((#within) as __rt::u64);)*
        }
    }
}
