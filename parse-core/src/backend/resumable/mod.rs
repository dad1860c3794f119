//! The resumable machine: code that can stop at any symbol and go on from there, for every grammar.

mod bits;
mod checksum;
mod choice;
mod code;
mod commit;
mod draft;
mod field;
mod filter;
mod frame;
mod hooks;
mod item;
mod jump;
mod recover;
mod repetition;
mod run;
mod scanner;
mod sequence;
mod sink;
mod value;
mod window;

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;

use super::Generator;
use super::user::Host;
use crate::analyze::Owned;
use crate::model::{Layer, Marker, Node, Resumption, Terminal, TokenId, Variant};
use code::Code;

/// Where in a unit code is being written.
#[derive(Clone)]
pub(super) struct Machine<'m> {
    generator: &'m Generator<'m>,
    /// The runtime's `Mode`, which behind a filter is not that of the function.
    mode: TokenStream,
    /// The variant whose fields `self.name` means.
    variant: Option<&'m Variant<'m>>,
    /// False behind a filter that is borrowed from the context.
    has_context: bool,
    /// The token that a `#[catch]` outside searches for after any failure.
    caught_through: Option<TokenId>,
    /// How many names `new_name` has given out.
    names: Rc<Cell<usize>>,
}

impl<'m> Deref for Machine<'m> {
    type Target = Generator<'m>;

    fn deref(&self) -> &Self::Target {
        self.generator
    }
}

impl<'m> Machine<'m> {
    pub fn new(generator: &'m Generator<'m>) -> Self {
        let variant = generator.unit.variants.first().filter(|variant| variant.name.is_none());
        Self { generator, mode: code!(__M), variant, has_context: true, caught_through: None, names: Rc::default() }
    }

    fn host(&self) -> Host<'m> {
        Host::Machine(self.variant, Owned { header: self.generator.header, argument: None })
    }

    /// A name for the steps of a sequence, which those of a sequence inside it do not shadow.
    fn new_name(&self) -> Ident {
        format_ident!("steps_{}", self.names.replace(self.names.get() + 1), span = Span::mixed_site())
    }

    /// The same place, for an inner cursor in the mode that this type of the runtime's makes of the present one.
    fn in_mode(&self, derived: &TokenStream) -> Self {
        let mode = &self.mode;
        Self { mode: code!(__rt::#derived::<#mode>), caught_through: None, ..self.clone() }
    }

    fn context_type(&self) -> TokenStream {
        if self.has_context { self.header.context_type() } else { code!(()) }
    }

    fn is_whole(&self) -> TokenStream {
        let mode = &self.mode;
        code!(#mode::WHOLE)
    }

    fn node(&self, node: &Node<'_>) -> Code {
        match node {
            Node::Layer(layer, inner) => self.layer(layer, inner),
            Node::Terminal(terminal) => self.terminal(terminal),
        }
    }

    fn layer(&self, layer: &Layer<'_>, inner: &Node<'_>) -> Code {
        let code = || self.node(inner);
        match layer {
            Layer::When(when) => self.conditional(when, code()),
            Layer::Named(named) => self.named(named, inner),
            Layer::Within(site) => field::within(&code(), site),
            Layer::Order(order) => self.ordered(order, code()),
            Layer::Hooks(hooks, target) => {
                let place = self.place(target);
                self.sequence([code(), Code::action(self.hooks(hooks, &code!(&mut #place)))])
            }
            Layer::Catch(catch) => {
                let token = if let (Resumption::Through(token), None) = (&catch.resumption, catch.kind) {
                    Some(*token)
                } else {
                    None
                };
                let inside = Self { caught_through: token, ..self.clone() };
                self.caught(catch, &self.shielded(&inside.node(inner)))
            }
            Layer::Seek(offset) => self.sequence([self.seek(offset), code()]),
            Layer::ParseAt(offset) => self.parsed_at(offset, &code()),
            Layer::ParseFrom(source) => self.parsed_from(source, &code()),
            Layer::Padding { skip, alignment } => self.padded(*skip, *alignment, code()),
            Layer::Search(search) => self.searched(search, &code()),
            Layer::Peek => jump::peeked(&self.shielded(&code())),
            Layer::Checks { case, requirements, target } => {
                let matches = case.map(|case| self.must_match(target, case));
                let requirements = self.requirements(requirements, &code!(start));
                code().refusable(&code!(#matches #requirements))
            }
            Layer::CheckedTap(hooks) => self.tapped_after_checks(hooks, &code()),
            Layer::Guards(guards) => self.sequence(guards.iter().map(|guard| self.guard(guard)).chain([code()])),
            Layer::Tap(tap) => self.tapped(tap, code()),
            Layer::MaxSize { most, forget } => self.limited(most, forget.as_deref(), &code()),
            Layer::Delimited { before, after } => self.between(before, code(), after),
            Layer::Window(window) => self.windowed(window, inner),
            Layer::Commit => self.sequence([Code::action(code!(input.commit_attempts();)), code()]),
            Layer::Fresh(field) => self.sequence([self.fresh(*field), code()]),
            Layer::AtByte => self.sequence([Code::action(self.at_byte()), code()]),
            Layer::InBytes => self.in_bytes(inner),
            Layer::BitStream(order) => self.bit_stream(*order, inner),
            Layer::Delimiters(token) => self.sequence([self.delimiters(*token), code()]),
            Layer::Frame(frame) => self.framed(frame, inner),
            Layer::Trailer { later, site } => self.before_trailer(later, site, inner),
            Layer::Sums => self.with_sums(code()),
            Layer::SumMarks(marks) => self.sequence(marks.iter().map(|&mark| self.sum_mark(mark)).chain([code()])),
            Layer::Verify(sum, target) => code().refusable(&self.verify(*sum, target)),
            Layer::Backtrack(target) => self.backtracking_option(target, &code()),
            Layer::ToEnd => self.sequence([code(), Code::call(code!(()), code!(input.expect_end()))]),
            Layer::Filters { filters, fit } => self.filtered(filters, *fit, inner),
            Layer::Start => self.filtered_start(inner),
            Layer::Convert(convert) => self.converted(convert, &code()),
            Layer::Optional { target, part, follow } => self.optional(target, *part, follow, code()),
            Layer::Count(count) => self.counted(count, &code()),
            Layer::Repeat(repetition) => self.drafted(&repetition.target, self.repeated(repetition, &code())),
            Layer::Matches { case, target, .. } => code().refusable(&self.must_match(target, case)),
        }
    }

    fn terminal(&self, terminal: &Terminal<'_>) -> Code {
        match terminal {
            Terminal::Typed(typed) => self.typed(typed),
            Terminal::Run(run) => self.of_bytes(self.drafted(&run.target, self.run(run))),
            Terminal::Number { form, target } => self.number(*form, target),
            Terminal::Packed(packed) => self.packed(packed),
            Terminal::SumMark(mark) => self.sum_mark(*mark),
            Terminal::ByStore { target, run, other } => {
                let ty = self.ty(target);
                self.either_const(&code!(__rt::Storing::<#ty>::IS_STORE), &self.node(run), &self.node(other))
            }
            Terminal::Digits { radix, target } => self.of_bytes(self.digits(*radix, target)),
            Terminal::Computed { value, assignment } => {
                Code::action(self.assign(assignment, &self.host().expression(value)))
            }
            Terminal::Marker(marker) => self.marker(*marker),
            Terminal::ByShape { target, collection, single } => {
                let alphabet = self.header.alphabet();
                let ty = self.ty(target);
                let is_collection = code!(__rt::is_collection::<#alphabet, #ty>());
                self.either_const(&is_collection, &self.node(collection), &self.node(single))
            }
            Terminal::Struct(sequence) => self.members(sequence),
            Terminal::Enum(choice) => self.between(&choice.before, self.variants(choice), &[]),
            Terminal::Converted { before, value, after } => self.between(before, self.node(value), after),
        }
    }

    fn between(&self, before: &[Marker], inner: Code, after: &[Marker]) -> Code {
        let marker = |&marker: &Marker| self.marker(marker);
        self.sequence(before.iter().map(marker).chain([inner]).chain(after.iter().map(marker)))
    }
}
