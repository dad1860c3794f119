//! The last stage, and the only one that writes tokens.

/// Generated code. Its locals and labels cannot clash with a user's.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

/// The same, with its errors shown on a user's token.
macro_rules! code_at {
    ($span:expr => $($tokens:tt)*) => { quote::quote_spanned!($span.resolved_at(proc_macro2::Span::mixed_site())=> $($tokens)*) };
}

mod arguments;
mod arithmetic;
mod bits;
mod blank;
mod choice;
mod code;
mod diagram;
mod each;
mod field;
mod filter;
mod generics;
mod guard;
mod impls;
mod item;
mod jump;
mod labels;
mod leaf;
mod optional;
mod own;
mod recover;
mod repeat;
mod sequence;
mod sink;
mod snapshot;
mod temporary;
mod token;
mod user;
mod value;

use proc_macro2::{Span, TokenStream};

use crate::Goal;
use crate::automata::Automata;
use crate::grammar::{Spelled, Symbol, Unit, Variant, integer_width};
use code::{Code, number};

pub(crate) fn unit(unit: &Unit, automata: &Automata, goal: Goal) -> TokenStream {
    let mut emitter = Emitter::new(unit, automata, goal);
    let impls = match &unit.settings.own {
        Some(own) => emitter.own_type(own.value),
        None => emitter.impls(),
    };
    let (snapshot, diagram) = (emitter.snapshot(), emitter.diagram());
    emitter.enclose(&code!(#impls #snapshot #diagram))
}

/// Impls that type-check and do nothing, for an item whose errors are reported.
pub(crate) fn stand_in(unit: &Unit) -> TokenStream {
    let automata = Automata::default();
    let mut emitter = Emitter::new(unit, &automata, Goal::Speed);
    let (impls, snapshot, diagram) = (emitter.stand_in(), emitter.stand_in_snapshot(), emitter.stand_in_diagram());
    emitter.enclose(&code!(#impls #snapshot #diagram))
}

#[allow(clippy::struct_excessive_bools, reason = "each is a need of its own, found while writing")]
struct Emitter<'a> {
    unit: &'a Unit,
    automata: &'a Automata,
    goal: Goal,
    /// The alphabet in which the fields are read.
    alphabet: TokenStream,
    /// The variant whose fields `self.name` means.
    variant: Option<&'a Variant>,
    /// Constants and types that stand beside the impls.
    items: Vec<TokenStream>,
    atoms: Vec<Rule>,
    /// Statements of the constant that holds the rules which span types.
    checks: Vec<TokenStream>,
    uses_cx: bool,
    /// Something needs `unit_start`.
    measures: bool,
    /// A hook may end the unit early.
    finishes: bool,
    /// The constant for `#[ignoring]` is written.
    ignores: bool,
    /// What comes after the field being written, as compile errors name it.
    next: String,
    /// The value that picks each variant, once the tag is written.
    cases: Vec<crate::grammar::Case>,
}

/// A part of a grammar: its parser, and what is known of it at compile time.
#[derive(Clone)]
struct Rule {
    code: Code,
    /// A constant `Facts`, which may name the fuel `__F`.
    facts: TokenStream,
    /// Whether it starts with `symbol`, for a user's own symbols.
    starts: TokenStream,
}

/// Where a value is parsed into.
#[derive(Clone)]
struct Target {
    /// Evaluated at each use, since hooks borrow `self` in between.
    place: TokenStream,
    ty: TokenStream,
    facts: TokenStream,
    /// `None` for a type parameter, which is taken as it is and never looked into.
    spelled: Option<Spelled>,
    span: Span,
}

impl Target {
    fn is_integer(&self) -> bool {
        self.spelled.is_some() && integer_width(&self.ty.to_string()).is_some()
    }

    fn is_nothing(&self) -> bool {
        self.ty.to_string() == "()"
    }

    /// Reaching the place is what makes an `Option` around it `Some`, so a step that may store nothing starts with this.
    fn reach(&self) -> TokenStream {
        let place = &self.place;
        code!(let _ = &mut #place;)
    }
}

impl Rule {
    fn action(body: TokenStream) -> Self {
        Self { code: Code::action(body), facts: code!(__rt::Facts::COMPUTED), starts: code!(false) }
    }

    /// The same with other code, and with methods called on its facts.
    fn wrapped(self, code: Code, adjust: &TokenStream) -> Self {
        let facts = self.facts;
        Self { code, facts: code!(#facts #adjust), starts: self.starts }
    }

    fn sequence(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let facts = parts.iter().map(|part| &part.facts);
        let starts = parts.iter().rev().fold(
            code!(false),
            |later, Self { facts, starts, .. }| code!(#starts || const { #facts.empty } && (#later)),
        );
        Self {
            facts: code!(__rt::Facts::sequence(&__rt::leading::<__F, _>([#(#facts),*]))),
            starts,
            code: Code::sequence(parts.into_iter().map(|part| part.code)),
        }
    }
}

impl<'a> Emitter<'a> {
    fn new(unit: &'a Unit, automata: &'a Automata, goal: Goal) -> Self {
        let alphabet = match &unit.settings.symbol {
            Symbol::Byte => code!(__rt::Bytes),
            Symbol::Char => code!(__rt::Chars),
            Symbol::Other(symbol) => code!(__Alphabet<#symbol>),
        };
        let (items, atoms, checks) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            unit,
            automata,
            goal,
            alphabet,
            variant: None,
            items,
            atoms,
            checks,
            uses_cx: false,
            measures: false,
            finishes: false,
            ignores: false,
            next: String::new(),
            cases: Vec::new(),
        }
    }

    fn enclose(&self, impls: &TokenStream) -> TokenStream {
        let (runtime, items) = (&self.unit.settings.runtime, &self.items);
        code! {
            #[allow(unused_variables, unreachable_code, irrefutable_let_patterns, clippy::manual_range_patterns)]
            const _: () = {
                use #runtime::engine::{self as __rt, user::prelude::*};
                #(#items)*
                #impls
            };
        }
    }

    fn has_own_symbols(&self) -> bool {
        matches!(self.unit.settings.symbol, Symbol::Other(_))
    }

    /// A type by which look-ahead can ask about this rule, and its facts.
    fn lead(&mut self, rule: &Rule) -> TokenStream {
        let index = number(self.atoms.len());
        self.atoms.push(rule.clone());
        code!(__rt::Atom<Self, #index>)
    }

    fn facts_of(&self, lead: &TokenStream) -> TokenStream {
        let alphabet = &self.alphabet;
        code!(<#lead as __rt::Lead<#alphabet>>::FACTS)
    }

    fn target(&self, place: TokenStream, ty: &syn::Type) -> Target {
        let spelled = (!self.is_parameter(ty)).then(|| Spelled::of(ty));
        self.inner_target(place, self.spell(ty), spelled, syn::spanned::Spanned::span(ty))
    }

    fn inner_target(&self, place: TokenStream, ty: TokenStream, spelled: Option<Spelled>, span: Span) -> Target {
        let alphabet = &self.alphabet;
        Target { facts: code_at!(span=> __rt::facts::<#alphabet, __F, #ty>()), place, ty, spelled, span }
    }

    /// The rule of a target that reads whatever its type reads, given the code for it.
    fn typed(&self, target: &Target, code: Code) -> Rule {
        let (alphabet, ty) = (&self.alphabet, &target.ty);
        Rule {
            code,
            facts: target.facts.clone(),
            starts: code!(<__rt::Of<#ty> as __rt::Lead<#alphabet>>::starts(symbol)),
        }
    }
}
