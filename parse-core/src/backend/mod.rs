//! The last stage, and the only one that writes tokens. Each back end is a fold over the model.

/// Generated code. Its locals and labels cannot clash with a user's.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

/// The same, with its errors shown on a user's token.
macro_rules! code_at {
    ($span:expr => $($tokens:tt)*) => {
        quote::quote_spanned!($span.resolved_at(proc_macro2::Span::mixed_site())=> $($tokens)*)
    };
}

mod arithmetic;
mod bits;
mod blank;
mod cases;
mod causes;
mod checksum;
mod diagram;
mod direct;
mod encode;
mod facts;
mod gates;
mod generics;
mod impls;
mod labels;
mod obligations;
mod own;
mod resumable;
mod sizes;
mod small;
mod snapshot;
mod targets;
mod tokens;
mod traits;
mod user;

use proc_macro2::{Literal, TokenStream};

use crate::Goal;
use crate::analyze::{Needs, Plainness, unit_plainness};
use crate::automata::Automata;
use crate::model::{Header, Unit};

pub(crate) use encode::{encode, encode_stand_in};

pub(crate) fn unit(unit: &Unit<'_>, automata: &Automata, goal: Goal) -> TokenStream {
    let header = unit.header;
    let is_record = unit_plainness(unit) == Plainness::Likely
        && header.reads_bytes()
        && unit.fields().all(|field| !field.is_variable);
    let has_small_machine = goal == Goal::SmallCore;
    let goal = if has_small_machine { Goal::Size } else { goal };
    let generator =
        Generator { unit, header, automata, goal, needs: Needs::of_unit(unit), is_record, has_small_machine };
    let constants = generator.constants();
    let impls = match &header.settings.own {
        Some(own) => own::own_type(header, own.value),
        None => generator.impls(),
    };
    let snapshot = generator.snapshot();
    let diagram = generator.diagram();
    let small = generator.small_machine();
    let items = enclose(header, &code!(#constants #impls #small #snapshot #diagram));
    // A record has none of the user's code.
    if is_record { items } else { allowing_lints(&items) }
}

/// Impls that type-check and do nothing, for an item whose errors are reported.
pub(crate) fn stand_in(header: &Header<'_>, goal: Goal) -> TokenStream {
    let impls = own::stand_in(header);
    let snapshot = snapshot::stand_in(header);
    let diagram = diagram::stand_in(header);
    let small = small::stand_in(header).filter(|_| goal == Goal::SmallCore);
    allowing_lints(&enclose(header, &code!(#impls #small #snapshot #diagram)))
}

/// What every back end reads. None of them changes it.
#[derive(Clone, Copy)]
struct Generator<'m> {
    unit: &'m Unit<'m>,
    header: &'m Header<'m>,
    automata: &'m Automata,
    goal: Goal,
    needs: Needs,
    /// It is a struct of numbers and arrays of them, whose direct reader is its `load`.
    is_record: bool,
    /// The goal is `SmallCore`, which to the other back ends is `Size`.
    has_small_machine: bool,
}

fn enclose(header: &Header<'_>, items: &TokenStream) -> TokenStream {
    let runtime = &header.settings.runtime;
    code! {
        const _: () = {
            use #runtime::engine::{self as __rt, user::prelude::*};
            #items
        };
    }
}

/// Those that the user's expressions and patterns would trip where generated code puts them.
fn allowing_lints(item: &TokenStream) -> TokenStream {
    code!(#[allow(unused_variables, unreachable_code, irrefutable_let_patterns, clippy::manual_range_patterns)] #item)
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
