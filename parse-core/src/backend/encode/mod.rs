//! The encoder: straight-line code that writes a value to an `output`, for every pass of the runtime's `encode`.
//!
//! Code is statements that use `output`, `scope` and `context`, and a reference to each field. A variant first solves
//! its lengths, flags and selectors, which only guesses. What follows evaluates every expression as the parser would.

mod bits;
mod checksum;
mod choice;
mod field;
mod guess;
mod impls;
mod places;
mod repetition;
mod sequence;
mod settling;
mod solving;
mod text;
mod value;
mod window;

use std::cell::RefCell;
use std::ops::Deref;

use proc_macro2::{Span, TokenStream};
use syn::Expr;

use super::arithmetic::checked;
use super::labels::ok;
use super::user::Host;
use super::{Generator, allowing_lints, enclose};
use crate::Goal;
use crate::analyze::{Needs, Solution};
use crate::automata::Automata;
use crate::model::{
    Encoding, Encodings, Header, Layer, Marker, Node, Target, Terminal, Unit, Variant, Window, mentions_name,
};
use places::Supply;

pub(crate) fn encode(unit: &Unit<'_>, encodings: &Encodings, automata: &Automata, goal: Goal) -> TokenStream {
    let header = unit.header;
    let generator = Generator {
        unit,
        header,
        automata,
        goal,
        needs: Needs::of_unit(unit),
        is_record: false,
        has_small_machine: false,
    };
    let faults = RefCell::default();
    let writer = Writer {
        generator: &generator,
        encodings,
        faults: &faults,
        variant: None,
        encoding: &encodings.item,
        supply: Supply::Field,
        solutions: &[],
        window: None,
        sum: None,
        is_in_bits: false,
    };
    let impls = writer.impls();
    let faults = faults.into_inner();
    if !faults.is_empty() {
        let errors = faults.into_iter().map(|(span, message)| syn::Error::new(span, message).into_compile_error());
        return errors.chain([encode_stand_in(header)]).collect();
    }
    let constants = generator.constants();
    with_names(header, &code!(#constants #impls))
}

/// Impls that type-check and do nothing, for an item whose errors are reported.
pub(crate) fn encode_stand_in(header: &Header<'_>) -> TokenStream {
    with_names(header, &impls::stand_in(header))
}

fn with_names(header: &Header<'_>, items: &TokenStream) -> TokenStream {
    let items = allowing_lints(&enclose(header, &code!(use __rt::encode::{self as __en, prelude::*}; #items)));
    code!(#[allow(dead_code, unused_labels, unused_assignments, unreachable_patterns, clippy::all, clippy::pedantic)] #items)
}

/// Where in a unit code is being written.
#[derive(Clone, Copy)]
struct Writer<'m> {
    generator: &'m Generator<'m>,
    encodings: &'m Encodings,
    faults: &'m RefCell<Vec<(Span, String)>>,
    variant: Option<&'m Variant<'m>>,
    /// That of the field, or of a converted item.
    encoding: &'m Encoding,
    supply: Supply,
    /// Those of the variant that have been worked out by now.
    solutions: &'m [Solution<'m, 'm>],
    /// The field's own, with what is inside it.
    window: Option<(&'m Window<'m>, &'m Node<'m>)>,
    /// The target for which the local `sum` stands.
    sum: Option<&'m Target>,
    is_in_bits: bool,
}

impl<'m> Deref for Writer<'m> {
    type Target = Generator<'m>;

    fn deref(&self) -> &Self::Target {
        self.generator
    }
}

/// What must come before code that has `cx`.
pub(super) fn before_cx(code: &TokenStream) -> TokenStream {
    if mentions_name(code.clone(), &|name| name == "remaining") { call(code!(output.know_window())) } else { code!() }
}

/// Statements as an expression for their outcome.
fn attempt(statements: &TokenStream) -> TokenStream {
    code!('step: { #statements __rt::Ok(()) })
}

/// A call that may halt the pass, as a statement.
fn call(call: impl quote::ToTokens) -> TokenStream {
    let call = ok(call);
    code!(#call;)
}

/// Refuses the value at `start` unless a `bool` holds. Only a pass that checks evaluates that.
fn require(holds: &TokenStream, start: &TokenStream, why: impl quote::ToTokens) -> TokenStream {
    let check = call(code!(output.require(holds, #start, #why)));
    code!(if output.checks() { let holds: __rt::bool = #holds; #check })
}

/// Adds a site to the path of a failure in the statements.
fn within(site: &str, statements: &TokenStream) -> TokenStream {
    let attempt = attempt(statements);
    let leave = call(code!(output.within(outcome, &#site)));
    code!({ let outcome = #attempt; #leave })
}

impl<'m> Writer<'m> {
    /// Reports what cannot be written. The message says what to add, or what to write instead.
    fn no_inverse(self, span: Span, message: impl Into<String>) -> TokenStream {
        let message = message.into();
        let mut faults = self.faults.borrow_mut();
        let is_known = |(known, text): &(Span, String)| *text == message && format!("{known:?}") == format!("{span:?}");
        if !faults.iter().any(is_known) {
            faults.push((span, message));
        }
        TokenStream::new()
    }

    fn host(self) -> Host<'m> {
        Host::Encoder(self.variant, self.generator.header)
    }

    /// A size or count as a `Wide`.
    fn wide(self, expression: &Expr) -> TokenStream {
        self.host().expression(&checked(expression))
    }

    /// The same as a checked `usize`.
    fn length(self, expression: &Expr) -> TokenStream {
        let wide = self.wide(expression);
        let length = ok(code!(output.length(length)));
        code!({ let length = #wide; #length })
    }

    /// Statements in which the unit's offsets count from here.
    fn started(self, statements: &TokenStream) -> TokenStream {
        let bit_start = self.header.is_bit_stream().then(|| code!(let bit_start = __en::BitPlace::here(output);));
        let (enter, leave) = self
            .header
            .settings
            .origin
            .then(|| (code!(let origin = output.set_origin(unit_start);), code!(output.set_origin(origin);)))
            .unzip();
        code!({ let unit_start = output.position(); #bit_start #enter #statements #leave })
    }

    fn node(self, node: &'m Node<'m>) -> TokenStream {
        match node {
            Node::Layer(layer, inner) => self.layer(node, layer, inner),
            Node::Terminal(terminal) => self.terminal(node, terminal),
        }
    }

    fn layer(self, node: &'m Node<'m>, layer: &'m Layer<'m>, inner: &'m Node<'m>) -> TokenStream {
        let code = || self.node(inner);
        match layer {
            Layer::SumMarks(marks) => marks.iter().map(|&mark| self.sum_mark(mark)).chain([code()]).collect(),
            Layer::Sums => self.summed(&code()),
            Layer::Verify(sum, target) => self.sum_field(*sum, target, inner),
            Layer::AtByte => [self.at_byte(), code()].into_iter().collect(),
            Layer::InBytes => [self.at_byte(), Self { is_in_bits: false, ..self }.node(inner)].into_iter().collect(),
            Layer::BitStream(order) => self.bit_stream(*order, inner),
            Layer::Delimiters(token) => self.between(&[Marker::Token(*token)], &code(), &[]),
            Layer::Frame(frame) => self.framed(frame, inner),
            Layer::Trailer { later, site } => self.before_trailer(later, site, &code()),
            Layer::Backtrack(target) => {
                let is_present = self.is_present(target);
                let code = code();
                code!({ let is_present = #is_present; if is_present { #code } })
            }
            Layer::Commit
            | Layer::Fresh(_)
            | Layer::Hooks(..)
            | Layer::Tap(_)
            | Layer::CheckedTap(_)
            | Layer::Search(_)
            | Layer::Seek(_) => code(),
            Layer::Peek | Layer::ParseAt(_) | Layer::ParseFrom(_) => TokenStream::new(),
            Layer::When(when) => self.conditional(when, &code()),
            Layer::Named(named) => within(&named.site, &code()),
            Layer::Within(site) => within(site, &code()),
            Layer::Order(order) => {
                let order = self.order(order);
                let code = code();
                code!({ #order #code })
            }
            Layer::Catch(catch) => self.caught(catch, &code()),
            Layer::Padding { skip, alignment } => {
                let padding = self.padding(*skip, *alignment);
                let code = code();
                code!(#padding #code)
            }
            Layer::Checks { case, requirements, target } => self.checked(*case, requirements, target, &code()),
            Layer::Guards(guards) => guards.iter().map(field::guard).chain([code()]).collect(),
            Layer::MaxSize { most, .. } => self.limited(most, &code()),
            Layer::Delimited { before, after } => self.between(before, &code(), after),
            Layer::Window(window) => self.windowed(node, window, inner),
            Layer::ToEnd => [code(), call(code!(output.must_end()))].into_iter().collect(),
            Layer::Filters { filters, .. } => {
                [self.filtered(filters, code()), self.after_filter(node, filters)].into_iter().collect()
            }
            Layer::Start => self.started(&code()),
            Layer::Convert(_) if self.computes_sum(inner) => code(),
            Layer::Convert(convert) => self.converted(convert, &code()),
            Layer::Optional { target, part, follow } => self.optional(target, *part, follow, &code()),
            Layer::Count(count) => self.counted(layer, count, inner),
            Layer::Repeat(repetition) => self.repeated(repetition, inner),
            Layer::Matches { case, target, .. } => self.checked(Some(case), &[], target, &code()),
        }
    }

    fn terminal(self, node: &'m Node<'m>, terminal: &'m Terminal<'m>) -> TokenStream {
        match terminal {
            Terminal::Number { form, target } => self.number(*form, target),
            Terminal::Packed(packed) => self.packed(packed),
            Terminal::SumMark(mark) => self.sum_mark(*mark),
            Terminal::ByStore { target, run, other } => self.by_store(target, run, other),
            Terminal::Typed(typed) => self.typed(typed),
            Terminal::Run(run) => [self.at_byte(), self.run(node, run)].into_iter().collect(),
            Terminal::Digits { radix, target } => [self.at_byte(), self.digits(*radix, target)].into_iter().collect(),
            // It has been bound before its member.
            Terminal::Computed { .. } => TokenStream::new(),
            Terminal::Marker(marker) => self.marker(*marker),
            Terminal::ByShape { target, collection, single } => {
                let ty = self.ty(target);
                let collection = self.node(collection);
                let single = self.node(single);
                code!(if const { __rt::is_collection::<__rt::Bytes, #ty>() } { #collection } else { #single })
            }
            Terminal::Struct(sequence) => self.structure(sequence),
            Terminal::Enum(choice) => self.between(&choice.before, &self.variants(choice), &[]),
            Terminal::Converted { before, value, after } => self.between(before, &self.node(value), after),
        }
    }
}
