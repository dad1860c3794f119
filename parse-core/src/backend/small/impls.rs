//! What a unit puts around its steps, and the impls that hold them.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::ToTokens;
use syn::GenericParam;

use super::Writer;
use super::program::{Binding, Program, local};
use crate::analyze::Needs;
use crate::automata;
use crate::backend::generics::with_self;
use crate::backend::labels::{finish, stop};
use crate::backend::{Generator, number};
use crate::model::{Header, Own, Param, SearchRules, mentions_name};

/// The impls of a type that the small machine cannot read.
pub(in crate::backend) fn stand_in(header: &Header<'_>) -> Option<TokenStream> {
    let is_field = [code!(Self: __rt::Field<__rt::Bytes>)];
    let items = code!(
        type Memory = ();
        const NEEDS: __rt::small::Needs = __rt::small::Needs::RESUMABLE;
    );
    let alone = header.implement(&code!(), &code!(__rt::small::Alone), &[&is_field], &items);
    let steps = header.implement(&code!(__C, __A), &code!(__rt::small::Steps<__C, __A>), &[&is_field], &code!());
    header.reads_bytes().then(|| code!(#alone #steps))
}

impl Header<'_> {
    /// A type of this unit that a constant beside the impls can name: any const parameter is 1.
    fn sample_type(&self) -> Option<TokenStream> {
        let argument = |param: &GenericParam| match param {
            GenericParam::Const(param) => {
                let ty = param.ty.to_token_stream().to_string();
                (ty == "usize" || crate::model::bitfield_width(&param.ty).is_some()).then(|| code!(1))
            }
            GenericParam::Type(_) | GenericParam::Lifetime(_) => None,
        };
        let arguments: Vec<_> = self.generics.params.iter().map(argument).collect::<Option<_>>()?;
        let name = self.name;
        self.generics.where_clause.is_none().then(|| code!(#name<#(#arguments),*>))
    }

    fn may_be_small(&self) -> bool {
        let settings = self.settings;
        self.reads_bytes() && self.sink_hooks.is_empty() && !settings.origin && settings.filter.is_none()
    }

    fn steps_signature(&self) -> TokenStream {
        let context = self.context_type();
        let arguments = self.arguments_type();
        code!(fn steps<const __WAITS: bool>(
            &mut self,
            memory: &mut Self::Memory,
            input: &mut __rt::small::Cursor<'_>,
            context: &mut #context,
            scope: __rt::small::Scope,
            args: &mut #arguments,
        ) -> __rt::small::Flow)
    }

    fn small_impls(&self, alone: &TokenStream, steps: &TokenStream) -> TokenStream {
        let context = self.context_type();
        let arguments = self.arguments_type();
        let generic = if self.settings.context.is_none() { code!(__C) } else { code!() };
        let alone = self.implement(&code!(), &code!(__rt::small::Alone), &[], alone);
        let steps = self.implement(&generic, &code!(__rt::small::Steps<#context, #arguments>), &[], steps);
        code! {
            #alone
            #[automatically_derived]
            #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]
            #steps
        }
    }
}

impl Generator<'_> {
    /// The driver of the unit, given that of its resumable machine.
    pub(in crate::backend) fn routed(&self, driver: TokenStream) -> TokenStream {
        let header = self.header;
        let is_candidate = self.has_small_machine && header.may_be_small() && !header.takes_arguments();
        let Some(sample) = header.sample_type().filter(|_| is_candidate) else { return driver };
        let recovery = match self.gathered_frame() {
            Some(frame) => frame.recovery(),
            None if header.synchronizes => {
                let is_held = self.is_held();
                code!(<__rt::small::Searching<{ #is_held }> as __rt::small::Picks>::Recovery)
            }
            None => code!(()),
        };
        let is_taken = code!({ <#sample as __rt::small::Alone>::NEEDS.are_met() });
        code!(__rt::small::Routed<#driver, __rt::small::Small<#is_taken, #recovery>>)
    }

    /// For an item with `#[synchronize]`, a constant for whether all of it stays in the carry until it ends.
    fn is_held(&self) -> Option<TokenStream> {
        let sample = self.header.sample_type().filter(|_| self.header.synchronizes)?;
        Some(match self.unit.search {
            _ if self.gathered_frame().is_some() => code!(true),
            SearchRules { after: None, within: None } => {
                code!((!<#sample as __rt::small::Alone>::NEEDS.has(__rt::small::Needs::COMMITS)))
            }
            _ => code!(false),
        })
    }

    pub(in crate::backend) fn small_machine(&self) -> Option<TokenStream> {
        let header = self.header;
        self.has_small_machine.then_some(())?;
        let impls = match header.settings.own.as_ref().map(|own| own.value) {
            _ if !header.may_be_small() || header.sample_type().is_none() => None,
            None => self.small_unit(),
            Some(Own::Leaf) => Some(self.small_leaf()),
            Some(Own::Store) => {
                let (params, this) = (header.declared(&code!()), header.this_type());
                Some(code!(__rt::small::store!([#params] #this);))
            }
            Some(Own::Collection) => None,
        };
        impls.or_else(|| stand_in(header))
    }

    fn small_leaf(&self) -> TokenStream {
        let signature = self.header.steps_signature();
        let alone = code!(
            type Memory = ();
            const NEEDS: __rt::small::Needs = __rt::small::Needs::REAL_BYTES;
        );
        self.header.small_impls(&alone, &code!(#signature { __rt::small::leaf(self, input, scope.order) }))
    }

    fn small_unit(&self) -> Option<TokenStream> {
        let header = self.header;
        let mut writer = Writer {
            generator: self,
            variant: self.unit.variants.first().filter(|variant| variant.name.is_none()),
            program: Program::new(code!(counter.0), 0),
            parts: Vec::new(),
            passing_parts: None,
            marks: 0,
            most_marks: 0,
            is_held: self.is_held(),
            ends: 0,
            most_ends: 0,
            needs_to_be_held: false,
            is_limited: false,
            locals: Vec::new(),
            items: Vec::new(),
            needs: Vec::new(),
            shows_offsets: !header.synchronizes,
            tapped_fields: Vec::new(),
            count: None,
            caught_window: None,
            sums: Vec::new(),
        };
        let after = match self.unit.search.after {
            Some(token) => Some(Literal::byte_string(&automata::through(self.unit.token(token))?.rules(false)?)),
            None => None,
        };
        if self.gathered_frame().is_some() {
            self.unit.search.within.is_none().then_some(())?;
            writer.need(code!(__rt::small::Needs::TOP));
        } else if header.synchronizes {
            let facts = self.facts_of(&code!(__rt::FirstSetOf<Self>));
            writer.need(code!(__rt::small::Needs::TOP.and(__rt::small::Needs::that(#facts.consumes))));
        }
        writer.with_params()?;
        let Writer { program, parts, most_marks, most_ends, is_held, is_limited, locals, items, needs, .. } = writer;
        let mut needs = code!(__rt::small::Needs::all(&[#(#needs),*]));
        if writer.needs_to_be_held && self.gathered_frame().is_none() {
            after.is_none().then_some(())?;
            needs = code!(#needs.without(__rt::small::Needs::COMMITS));
        }
        (program.label_count() <= Program::MOST_LABELS).then_some(())?;

        let steps = program.has_steps().then(|| code!(__rt::small::Counter));
        let body = finish(program.finish());
        // Its `Cx` knows of no window and no origin.
        let asks_for_bounds = |name: &Ident| name == "remaining" || name == "origin_offset";
        (!self.needs.cx || !mentions_name(body.clone(), &asks_for_bounds)).then_some(())?;

        let this = header.this_type();
        let params = header.declared(&code!());
        let arguments = header.type_arguments();
        let counter = steps.unwrap_or_else(|| code!(()));
        // Even an empty array of marks would pad the memory.
        let mut fields = vec![(code!(counter), counter)];
        if most_marks > 0 {
            let len = number(most_marks);
            fields.push((code!(marks), code!([__rt::small::Mark; #len])));
        }
        if let Some(is_held) = is_held.filter(|_| most_ends > 0) {
            let len = number(most_ends);
            fields.push((code!(ends), code!([__rt::small::Mark<{ 2 - #is_held as __rt::usize }>; #len])));
        }
        let parts = parts.into_iter().enumerate();
        fields.extend(parts.map(|(index, ty)| (local("part", index).to_token_stream(), with_self(ty, &this))));
        let (names, types): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        let after = after.into_iter();
        let limit = is_limited.then(|| code!(let scope = scope.limited();));
        let alone = code! {
            type Memory = __Memory #arguments;
            const NEEDS: __rt::small::Needs = #needs;
            #(const AFTER: __rt::Option<&'static [__rt::u8]> = __rt::Some(#after);)*
        };
        let signature = header.steps_signature();
        let bind_this = self.bind_this();
        // Locals of their own, since the optimiser keeps all of a struct if it must keep a part.
        let own_memory = code!(#(
            let mut passing: #types;
            let #names = if __WAITS { &mut memory.#names } else { passing = __rt::Default::default(); &mut passing };
        )*);
        let impls = header
            .small_impls(&alone, &code!(#[inline] #signature { #bind_this #own_memory #limit #(#locals)* #body }));
        Some(code! {
            #[allow(dead_code)]
            pub struct __Memory<#params> { #(#names: #types),* }
            impl<#params> __rt::Default for __Memory #arguments {
                #[inline(always)]
                fn default() -> Self { Self { #(#names: __rt::Default::default()),* } }
            }
            #(#items)*
            #impls
        })
    }
}

impl Writer<'_> {
    /// The unit around this one gives it the same arguments in each run, so none is kept.
    fn with_params(&mut self) -> Option<()> {
        let failure = stop(code!(input.broken_state()));
        let params = self.header.params_place();
        for (index, Param { name, ty }) in self.header.params.iter().enumerate() {
            let index = number(index);
            let given = match Param::reference(ty) {
                Some(true) => code!(#params.#index.as_deref_mut()),
                Some(false) => code!(#params.#index),
                None if Param::holds_mutable(ty) => code!(#params.#index.as_mut()),
                None => code!(__rt::Clone::clone(&#params.#index)),
            };
            let statements = code!(let __rt::Some(#name) = #given else { #failure };);
            self.program.bindings.push(Binding { names: None, statements });
        }
        // A search does not look at where the unit's own `#[requires]` lays a failure.
        let needs = if self.shows_offsets { self.generator.needs } else { Needs::of_node(self.unit, &self.unit.body) };
        let cx_needs_start = self.generator.needs.cx && self.generator.needs.start;
        if !needs.start && !cx_needs_start {
            return self.with_name(&code!(unit_start), &code!(input.position()), Self::lifecycle);
        }
        self.with_mark(|this, mark| {
            this.act(&code!(input.mark(&mut #mark);));
            this.with_name(&code!(unit_start), &code!(#mark.get()), |this| {
                if this.unit.lifecycle.requirements.is_empty() {
                    return this.lifecycle();
                }
                this.region(Self::lifecycle, &code!(input.pin_start(flow, &#mark, scope);))
            })
        })
    }

    /// `#[var]`, `#[on_init]`, `#[requires]` and `#[on_done]`.
    fn lifecycle(&mut self) -> Option<()> {
        let unit = self.generator.unit;
        let lifecycle = &unit.lifecycle;
        (lifecycle.on_error.is_empty() && !self.generator.needs.early_end).then_some(())?;
        let this = code!(&mut *this);
        self.initialize();
        self.act(&self.hooks(lifecycle.on_init, &this));
        match self.generator.gathered_frame() {
            Some(frame) => self.in_frame(&frame)?,
            None => self.node(&unit.body)?,
        }
        if !lifecycle.requirements.is_empty() {
            let checks = self.requirements(lifecycle.requirements);
            self.act(&code!(let start = if scope.is_sought() { input.position() } else { unit_start }; #checks));
        }
        self.act(&self.hooks(lifecycle.on_done, &this));
        Some(())
    }

    /// Sets the `#[var(…)]` fields.
    pub(super) fn initialize(&mut self) {
        for field in self.variant.into_iter().flat_map(|variant| &variant.fields) {
            let ty = self.ty(&field.target);
            if field.may_be_sink {
                self.need(code!(__rt::small::Needs::that(!__rt::small::Variable::<#ty>::IS_SINK)));
            }
            if let Some(initial) = field.initial {
                let place = self.place(&field.target);
                let value = self.host().expression(initial);
                self.act(&code!(let value: #ty = #value; #place = value;));
            }
        }
    }
}
