//! The impls that a unit, a user's own type and a stand-in all have.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{GenericParam, Type};

use super::generics::Bounds;
use crate::model::{Header, Param, Symbol, mentions_name};

/// What differs between them.
pub(super) struct Parts {
    /// The items of `Field`, beside `At`, `Holds` and `NAME`.
    pub field: TokenStream,
    pub describe: TokenStream,
    pub parse: TokenStream,
    /// The user's expressions stand in `parse`, where lints on derived code must not fire.
    pub has_user_code: bool,
    /// The items of `Grammar` that depend on what the unit reads.
    pub grammar: TokenStream,
    pub bounds: Bounds,
}

impl Header<'_> {
    pub(super) fn assemble(&self, parts: &Parts) -> TokenStream {
        let Parts { field, describe, parse, has_user_code, grammar, bounds } = parts;
        let name = self.label();
        let symbol = self.symbol_type();
        // With its own symbols, a unit serves whichever unit holds it, and each of those has its own alphabet.
        let (generic, alphabet) = if self.has_own_symbols() {
            (code!(__U: __rt::Alphabet<Symbol = #symbol>,), code!(__U))
        } else {
            (code!(), self.alphabet())
        };
        let parser = self.parser_generics();
        let context = self.context_type();
        let arguments = self.arguments_type();
        let holds = self.holds(bounds);
        let needs = self.signature_constant();
        let field = code!(type At<__F: __rt::Depth> = Self; type Holds = #holds; const NAME: __rt::Site = &#name; #needs #field);
        let describing = code!(__rt::Describe<#alphabet, __F>);
        let parsing = code!(__rt::Parse<'__i, #alphabet, #context, #arguments>);
        let impls = [
            self.alphabet_definition().unwrap_or_default(),
            self.implement(&generic, &code!(__rt::Field<#alphabet>), &[&bounds.field], &field),
            self.implement(&code!(#generic __F: __rt::Depth), &describing, &[&bounds.field], describe),
            if *has_user_code { code!(#[automatically_derived]) } else { code!() },
            self.implement(&code!(#parser #generic), &parsing, &[&bounds.field, &bounds.parse], parse),
            self.grammar_impl(bounds, grammar),
            self.unit_impl(bounds),
            self.filter_impl(bounds).unwrap_or_default(),
        ];
        code!(#(#impls)*)
    }

    /// That of `step`, or of another method with its parameters.
    pub(super) fn signature(&self, name: &TokenStream, generics: &TokenStream) -> TokenStream {
        let symbol = self.symbol_type();
        let context = self.context_type();
        let arguments = self.arguments_type();
        code!(fn #name<__M: __rt::Mode #generics>(
            &mut self,
            state: &mut Self::State,
            input: &mut __rt::Input<'_, '__i, #symbol, __M>,
            context: &mut #context,
            scope: __rt::Scope,
            args: &mut #arguments,
        ) -> __rt::Step)
    }

    /// What the field that holds it must give, if anything.
    fn signature_constant(&self) -> Option<TokenStream> {
        let params = super::number(self.params.len().min(usize::from(u8::MAX)));
        let has_selector = self.selector.is_some();
        let has_context = self.settings.context.is_some();
        (self.takes_arguments() || has_context).then(
            || code!(const SIGNATURE: __rt::Signature = __rt::Signature::new(#params, #has_selector, #has_context);),
        )
    }

    pub(super) fn takes_arguments(&self) -> bool {
        !self.params.is_empty() || self.selector.is_some()
    }

    pub(super) fn arguments_type(&self) -> TokenStream {
        let types = self.params.iter().map(|param| &param.ty);
        let params = code!((#(__rt::Option<#types>,)*));
        self.selector.map_or_else(|| params.clone(), |ty| code!(__rt::user::Selector<#ty, #params>))
    }

    /// The tuple of the parameters in `args`.
    pub(super) fn params_place(&self) -> TokenStream {
        if self.selector.is_some() { code!(args.1) } else { code!(args) }
    }

    /// A bit for each argument that is a reference. The lowest is for the selector.
    pub(super) fn reference_bits(&self) -> u64 {
        let bit = |ty: &Type| u64::from(Param::borrows(ty));
        let params = self.params.iter().enumerate().map(|(index, param)| bit(&param.ty) << (index + 1));
        params.fold(self.selector.map_or(0, bit), |bits, bit| bits | bit)
    }

    /// The generic parameters of a `Parse` impl, beside those of the alphabet.
    pub(super) fn parser_generics(&self) -> TokenStream {
        let lifetimes = self.generics.lifetimes().map(|param| &param.lifetime);
        let context = match (&self.settings.context, self.settings.filter) {
            (Some(_), _) => code!(),
            (None, Some(_)) => code!(__C: __rt::sink::Forward,),
            (None, None) => code!(__C,),
        };
        code!('__i: #(#lifetimes)+*, #context)
    }

    pub(super) fn borrows_bytes(&self) -> bool {
        self.reads_bytes() && self.generics.lifetimes().next().is_some()
    }

    fn holds(&self, bounds: &Bounds) -> TokenStream {
        if self.borrows_bytes() {
            return code!(__rt::Borrowing);
        }
        bounds.parsed.iter().filter(|_| self.lends_to_arguments(bounds)).fold(
            code!(__rt::Owned),
            |others, ty| code!(<<#ty as __rt::Field<__rt::Bytes>>::Holds as __rt::Ownership>::With<#others>),
        )
    }

    /// Only its type arguments tell whether it points into the input.
    fn lends_to_arguments(&self, bounds: &Bounds) -> bool {
        self.reads_bytes() && !(bounds.parsed.is_empty() && bounds.parse.is_empty())
    }

    fn own_context(&self) -> TokenStream {
        self.settings.context.as_ref().map_or_else(|| code!(()), ToTokens::to_token_stream)
    }

    fn grammar_impl(&self, bounds: &Bounds, items: &TokenStream) -> TokenStream {
        let name = self.label();
        let alphabet = self.alphabet();
        let symbol = self.symbol_type();
        let context = self.own_context();
        let description = self.settings.description.as_ref().map_or_else(|| code!(""), ToTokens::to_token_stream);
        let mime_types = &self.settings.mime_types;
        let ports = &self.settings.ports;
        let has_metadata = self.settings.description.is_some() || !mime_types.is_empty() || !ports.is_empty();
        let metadata = has_metadata.then(|| {
            code!(const METADATA: __rt::Metadata = __rt::Metadata::new(#name, #description, &[#(#mime_types),*], &[#(#ports),*]);)
        });
        let flag = |name: TokenStream| code!(const #name: __rt::bool = true;);
        let synchronizes = self.synchronizes.then(|| flag(code!(SYNCHRONIZES)));
        let has_sink_hooks = (!self.sink_hooks.is_empty()).then(|| flag(code!(HAS_SINK_HOOKS)));
        let items = code! {
            type Symbol = #symbol;
            type Context = #context;
            type Alphabet = #alphabet;
            #metadata #items #synchronizes #has_sink_hooks
        };
        self.implement(&code!(), &code!(__rt::Grammar), &[&bounds.field], &items)
    }

    fn unit_impl(&self, bounds: &Bounds) -> TokenStream {
        if self.takes_arguments() {
            let symbol = self.symbol_type();
            let never = [code!(for<'__x> Self: __rt::TakesNoArguments<#symbol>)];
            let stand_in = self.implement(&code!(), &code!(__rt::Unit<#symbol>), &[&bounds.field, &never], &code!());
            return code!(#[doc(hidden)] #stand_in);
        }
        if self.lends_to_arguments(bounds) {
            let ready = [code!(Self: __rt::Ready<__B>)];
            let name = code!(__rt::Unit<__rt::u8, __B>);
            // With one bound only, the compiler gives the words that this has for a failure.
            return self.implement(&code!(__B), &name, &[&ready], &code!());
        }
        let alphabet = self.alphabet();
        let symbol = self.symbol_type();
        // Under a binder, a bound that does not hold leaves the impl out instead of being an error.
        let mut own: Vec<_> = self.settings.context.iter().map(|it| code!(for<'__x> #it: __rt::Default)).collect();
        if !bounds.parse.is_empty() {
            let context = self.own_context();
            own.push(code!(Self: __rt::Parse<'static, #alphabet, #context>));
        }
        let lifetimes = self.generics.lifetimes().map(|param| &param.lifetime);
        let (extra, loan) = if self.borrows_bytes() {
            (code!('__l: #(#lifetimes)+*), code!(__rt::Borrowed<'__l>))
        } else {
            (code!(), code!(__rt::Owned))
        };
        self.implement(&extra, &code!(__rt::Unit<#symbol, #loan>), &[&bounds.field, &own], &code!())
    }

    /// Lets a value of a `#[unit(filter)]` stand for the filter that runs it.
    fn filter_impl(&self, bounds: &Bounds) -> Option<TokenStream> {
        self.settings.filter.filter(|_| !self.takes_arguments())?;
        let runs = [code!(for<'__x> __rt::UnitFilter<Self>: __rt::Filter)];
        let items = code! {
            type Filter = __rt::UnitFilter<Self>;
            #[inline]
            fn into_filter(self) -> __rt::UnitFilter<Self> { __rt::UnitFilter::new() }
        };
        Some(self.implement(&code!(), &code!(__rt::IntoFilter), &[&bounds.field, &runs], &items))
    }

    /// Gives a unit over a user's own symbols an alphabet in which the symbol type is a field type.
    fn alphabet_definition(&self) -> Option<TokenStream> {
        let Symbol::Other(symbol) = &self.settings.symbol else { return None };
        let params = self.generics.params.iter().filter(|param| {
            let name = match param {
                GenericParam::Lifetime(param) => &param.lifetime.ident,
                GenericParam::Type(param) => &param.ident,
                GenericParam::Const(param) => &param.ident,
            };
            mentions_name(symbol.to_token_stream(), &|other| other == name)
        });
        let (blank, bound) = match &self.sample_symbol {
            Some(sample) => (sample.to_token_stream(), None),
            None => (code!(__rt::Default::default()), Some(code!(for<'__x> #symbol: __rt::Default))),
        };
        Some(code!(__rt::alphabet!(__Alphabet, [#(#params,)*], #symbol, [#bound], #blank);))
    }
}
