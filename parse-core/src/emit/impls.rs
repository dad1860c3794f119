//! The trait impls of a unit.

use proc_macro2::TokenStream;

use super::code::number;
use super::generics::Bounds;
use super::item::Body;
use super::{Emitter, Goal, Rule};
use crate::grammar::{Choice, Spelled, Symbol, mentions_name};

/// What differs between the impls of a unit, a user's own type and a stand-in.
pub(super) struct Parts {
    /// The items of `Field`, beside `At` and `NAME`.
    pub field: TokenStream,
    pub describe: TokenStream,
    pub parse: TokenStream,
    pub bounds: Bounds,
}

/// Units with up to so many fields are always inlined into their callers.
const SMALL: usize = 16;

impl Emitter<'_> {
    pub(super) fn impls(&mut self) -> TokenStream {
        let (unit, alphabet, bounds) = (self.unit, self.alphabet.clone(), self.bounds());
        let Body { rule, field_starts, load } = self.body();
        let (blank, reset, kind, references) = (self.blank(), self.reset(), self.kind(), self.arguments_type().1);
        let (this, symbol, (_, arguments, _)) = (self.this_type(), self.symbol_type(), unit.generics.split_for_impl());
        let (params, clause, state) =
            (self.declared(&code!()), self.where_clause(&[&bounds.field]), rule.code.state_type());
        self.items.push(code!(pub struct __State<#params>(#state, __rt::PhantomData<fn() -> #this>) #clause;));
        self.items.push(code! {
            #[automatically_derived]
            impl<#params> __rt::Default for __State #arguments #clause {
                #[inline]
                fn default() -> Self { Self(__rt::Default::default(), __rt::PhantomData) }
            }
        });
        let order =
            unit.attributes.byte_order.as_deref().and_then(Self::fixed_order).map(|order| code!(let order = #order;));
        let load = load.map(|load| code! {
            #[inline]
            fn load(&mut self, mut run: &[#symbol], order: __rt::ByteOrder) { let (this, run) = (self, &mut run); #order #load }
        });
        let names = unit.variants.iter().filter_map(|variant| Some((variant.name.as_ref()?, variant.label())));
        let (names, labels): (Vec<_>, Vec<_>) = names.unzip();
        let value = if unit.is_converted() {
            // Its fields have no events of their own.
            Some(code!((&&__rt::user::Probe(self)).show()))
        } else {
            unit.is_enum().then(|| code!(__rt::Value::Variant(match self { #(Self::#names { .. } => #labels,)* })))
        };
        let value = value.map(|value| code!(fn value(&self) -> __rt::Value<'_> { #value }));
        let references = (references != 0).then(|| code!(const REFERENCES: __rt::u64 = #references;));
        let field = code! {
            type State = __State #arguments;
            type Shape = __rt::Single;
            type Kind = #kind;
            #references
            #[inline]
            fn blank() -> Self { #blank }
            #reset #value #load
        };
        let is_generic = self.is_generic(&this);
        let checked = is_generic.then(|| code!(let () = <Self as __rt::Describe<#alphabet, __rt::Full>>::CHECKS;));
        if !is_generic {
            self.check_apart();
        }
        let (signature, attempt) =
            (self.signature(&code!(step), &code!()), super::labels::numbered(rule.code.attempt()));
        let inline = match self.goal {
            Goal::Speed if unit.fields().count() <= SMALL => code!(#[cfg_attr(not(debug_assertions), inline(always))]),
            Goal::Speed => code!(#[inline]),
            // A small core reaches only so far from a register, so many small frames take less code than a large one.
            Goal::Size => code!(#[inline(never)]),
        };
        let hear = self.hear();
        let parse = code!(#hear #inline #signature { let (this, state) = (self, &mut state.0); #checked #attempt });
        let describe = self.describe(&rule, &field_starts);
        let (impls, bits) = (self.assemble(&Parts { field, describe, parse, bounds }), self.bits_impl());
        code!(#impls #bits)
    }

    /// Moves the checks into constants beside the impls, since one constant can report only one fault.
    fn check_apart(&mut self) {
        if self.checks.is_empty() {
            return;
        }
        // Those on the unit as a whole stay together, as a left recursion would fail all of them.
        let (whole, fields): (Vec<_>, Vec<_>) = std::mem::take(&mut self.checks)
            .into_iter()
            .partition(|check| mentions_name(check.clone(), &|name| name == "own"));
        let (alphabet, this) = (&self.alphabet, self.this_type());
        let checks = Self::with_self(
            code! {
                type __This = #this;
                type __F = __rt::Full;
                const _: () = { let own = <Self as __rt::Describe<#alphabet, __F>>::FACTS; #(#whole)* };
                #(const _: () = { #fields };)*
            },
            &code!(__This),
        );
        self.items.push(self.with_static_lifetimes(checks));
    }

    pub(super) fn signature(&self, name: &TokenStream, generics: &TokenStream) -> TokenStream {
        let (symbol, context, arguments) = (self.symbol_type(), self.context_type(), self.arguments_type().0);
        code!(fn #name<__M: __rt::Mode #generics>(
            &mut self,
            state: &mut Self::State,
            input: &mut __rt::Input<'_, '__i, #symbol, __M>,
            context: &mut #context,
            scope: __rt::Scope,
            args: &mut #arguments,
        ) -> __rt::Step)
    }

    /// The layout of the state must be known without the type arguments, so a generic unit counts as recursive.
    fn kind(&self) -> TokenStream {
        let (unit, alphabet, this) = (self.unit, &self.alphabet, self.this_type());
        let is_any = matches!(unit.choice, Some(Choice::Any));
        let parsed = unit.fields().filter(|field| !field.attributes.computes() && field.attributes.bits.is_none());
        let mut nested = parsed
            .filter(|field| !Spelled::of(&field.ty).is_plain() && Spelled::of(&field.ty) != Spelled::Run)
            .peekable();
        let reads_only_fields =
            unit.all_attributes().all(|attributes| !attributes.has_any(&["convert", "try_convert", "ahead", "not"]));
        if nested.peek().is_none() && reads_only_fields && !is_any {
            return code!(__rt::Flat);
        }
        self.with_static_lifetimes(if self.is_generic(&this) {
            let types = nested
                .map(|field| self.inside_catch(&field.attributes, &self.target(code!(), &field.ty)).ty)
                .filter(|ty| !self.is_generic(ty));
            code!(__rt::KindOf<true, { #is_any #(|| __rt::facts::<#alphabet, __rt::Full, #types>().undecided)* }>)
        } else {
            let facts = self.facts_of(&code!(__rt::Of<#this>));
            code!(__rt::KindOf<{ #facts.recursive }, { #facts.explores || #facts.undecided }>)
        })
    }

    fn describe(&self, Rule { facts, starts, .. }: &Rule, field_starts: &[Vec<TokenStream>]) -> TokenStream {
        let (alphabet, checks, symbol) = (&self.alphabet, &self.checks, self.symbol_type());
        let atoms = self.atoms.iter().map(|atom| &atom.facts);
        let atoms = (!self.atoms.is_empty()).then(|| code!(const ATOMS: &'static [__rt::Facts] = &[#(#atoms),*];));
        let checks = (!checks.is_empty()).then(
            || code!(const CHECKS: () = { let own = <Self as __rt::Describe<#alphabet, __F>>::FACTS; #(#checks)* };),
        );
        let starts = self.has_own_symbols().then(|| {
            let atoms = self.atoms.iter().enumerate().map(|(index, Rule { starts, .. })| {
                let index = number(index);
                code!(__rt::Part::Atom(#index) => (#starts),)
            });
            let fields = field_starts.iter().enumerate().flat_map(|(variant, members)| {
                let variant =
                    if self.unit.is_enum() { quote::ToTokens::to_token_stream(&number(variant)) } else { code!(_) };
                members.iter().enumerate().map(move |(index, starts)| {
                    let index = number(index);
                    code!(__rt::Part::Field(#variant, #index) => (#starts),)
                })
            });
            code! {
                #[inline]
                fn starts(part: __rt::Part, symbol: &#symbol) -> __rt::bool {
                    match part { __rt::Part::Unit => (#starts), #(#atoms)* #(#fields)* _ => false }
                }
            }
        });
        code!(const FACTS: __rt::Facts = #facts; #atoms #checks #starts)
    }

    /// The generic parameters and the alphabet of an impl that serves whichever unit holds this one.
    pub(super) fn any_alphabet(&self) -> (TokenStream, TokenStream) {
        let symbol = self.symbol_type();
        if self.has_own_symbols() {
            (code!(__U: __rt::Alphabet<Symbol = #symbol>,), code!(__U))
        } else {
            (code!(), self.alphabet.clone())
        }
    }

    /// The generic parameters of a `Parse` impl, beside those of the alphabet.
    pub(super) fn parser_generics(&self) -> TokenStream {
        let lifetimes = self.unit.generics.lifetimes().map(|param| &param.lifetime);
        let context =
            self.unit.settings.context.is_none().then(|| {
                if self.unit.settings.filter.is_some() { code!(__C: __rt::sink::Forward,) } else { code!(__C,) }
            });
        code!('__i: #(#lifetimes)+*, #context)
    }

    pub(super) fn assemble(&mut self, Parts { field, describe, parse, bounds }: &Parts) -> TokenStream {
        let ((generic, alphabet), name) = (self.any_alphabet(), self.unit.label());
        let (parser, context, arguments) = (self.parser_generics(), self.context_type(), self.arguments_type().0);
        let holds = self.holds(bounds);
        let field =
            code!(type At<__F: __rt::Fuel> = Self; type Holds = #holds; const NAME: __rt::Site = &#name; #field);
        let impls = [
            self.implement(&generic, &code!(__rt::Field<#alphabet>), &[&bounds.field], &field),
            self.implement(
                &code!(#generic __F: __rt::Fuel),
                &code!(__rt::Describe<#alphabet, __F>),
                &[&bounds.field],
                describe,
            ),
            self.implement(
                &code!(#parser #generic),
                &code!(__rt::Parse<'__i, #alphabet, #context, #arguments>),
                &[&bounds.field, &bounds.parse],
                parse,
            ),
            self.grammar(bounds),
            self.unit_impl(bounds).unwrap_or_default(),
            self.filter_impl(bounds).unwrap_or_default(),
        ];
        self.define_alphabet();
        code!(#(#impls)*)
    }

    fn borrows_bytes(&self) -> bool {
        matches!(self.unit.settings.symbol, Symbol::Byte) && self.unit.generics.lifetimes().next().is_some()
    }

    fn holds(&self, bounds: &Bounds) -> TokenStream {
        if self.borrows_bytes() {
            return code!(__rt::Lent);
        }
        bounds.parsed.iter().filter(|_| self.lends_to_arguments(bounds)).fold(
            code!(__rt::Owned),
            |others, ty| code!(<<#ty as __rt::Field<__rt::Bytes>>::Holds as __rt::Holding>::With<#others>),
        )
    }

    /// Only its type arguments tell whether it points into the input.
    fn lends_to_arguments(&self, bounds: &Bounds) -> bool {
        matches!(self.unit.settings.symbol, Symbol::Byte) && !(bounds.parsed.is_empty() && bounds.parse.is_empty())
    }

    fn grammar(&self, bounds: &Bounds) -> TokenStream {
        let (unit, alphabet, symbol, this) = (self.unit, &self.alphabet, self.symbol_type(), self.this_type());
        let (settings, name) = (&unit.settings, unit.label());
        let context = settings.context.as_ref().map_or_else(|| code!(()), |context| code!(#context));
        let description = settings.description.as_ref().map_or_else(|| code!(""), |description| code!(#description));
        let (mime_types, ports, synchronizes) =
            (&settings.mime_types, &settings.ports, unit.attributes.synchronize.is_some());
        let hears = unit.attributes.alerts().iter().any(|(_, alerts, _)| !alerts.is_empty());
        let facts = self.facts_of(&code!(__rt::Of<#this>));
        let holds_others = unit.fields().any(|field| !Spelled::of(&field.ty).is_plain()) || unit.is_converted();
        let recovers = match (synchronizes || self.is_generic(&this), holds_others) {
            (true, _) => code!(true),
            (false, true) => self.with_static_lifetimes(code!({ #facts.recovers })),
            (false, false) => {
                let recovers = unit.fields().any(|field| field.attributes.synchronize.is_some());
                code!(#recovers)
            }
        };
        let borrows = if self.borrows_bytes() && !self.is_generic(&this) {
            self.with_static_lifetimes(code!({ #facts.borrows }))
        } else {
            code!(false)
        };
        let synchronizes = synchronizes.then(|| {
            code!(
                const SYNCHRONIZES: __rt::bool = true;
            )
        });
        let hears = hears.then(|| {
            code!(
                const HEARS: __rt::bool = true;
            )
        });
        self.implement(&code!(), &code!(__rt::Grammar), &[&bounds.field], &code! {
            type Symbol = #symbol;
            type Context = #context;
            type Alphabet = #alphabet;
            type Borrows = __rt::Borrows<#borrows>;
            type Recovery = __rt::Recovers<#recovers>;
            const METADATA: __rt::Metadata = __rt::Metadata::new(#name, #description, &[#(#mime_types),*], &[#(#ports),*]);
            #synchronizes #hears
        })
    }

    fn unit_impl(&self, bounds: &Bounds) -> Option<TokenStream> {
        if !self.unit.params().is_empty() || self.selector().is_some() {
            return None;
        }
        if self.lends_to_arguments(bounds) {
            let ready = [code!(Self: __rt::Ready<__B>)];
            return Some(self.implement(
                &code!(__B),
                &code!(__rt::Unit<__rt::u8, __B>),
                &[&bounds.field, &ready],
                &code!(),
            ));
        }
        let (alphabet, symbol) = (&self.alphabet, self.symbol_type());
        let context = self.unit.settings.context.as_ref();
        // Under a binder, a bound that does not hold leaves the impl out instead of being an error.
        let mut own: Vec<_> = context.map(|context| code!(for<'__x> #context: __rt::Default)).into_iter().collect();
        let context = context.map_or_else(|| code!(()), |context| code!(#context));
        let lifetimes = self.unit.generics.lifetimes().map(|param| &param.lifetime);
        let (extra, loan) = if self.borrows_bytes() {
            (code!('__l: #(#lifetimes)+*), code!(__rt::Borrowed<'__l>))
        } else {
            (code!(), code!(__rt::Owned))
        };
        if !bounds.parse.is_empty() {
            own.push(code!(Self: __rt::Parse<'static, #alphabet, #context>));
        }
        Some(self.implement(&extra, &code!(__rt::Unit<#symbol, #loan>), &[&bounds.field, &own], &code!()))
    }
}
