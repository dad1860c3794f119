//! The facts of a unit: constants that tell other types how it starts and ends. See the runtime's `Facts`.

mod members;
mod repeated;

use proc_macro2::TokenStream;

use super::bits::bit_token;
use super::targets::fixed_order;
use super::{Generator, number};
use crate::analyze::{Plainness, height, unit_plainness};
use crate::model::{
    Anchor, BitOrder, BitSetId, Expects, Fit, Follow, FrameOwner, Framing, Guard, GuardTest, Holder, Layer, Marker,
    Method, Node, NumberForm, Packed, Part, Position, SearchKind, StreamOrder, Target, Terminal, TokenId, TokenKind,
    is_positive,
};

#[derive(Clone)]
pub(super) struct Facts {
    /// A constant `Facts`, which may name the depth `__F`.
    pub constant: TokenStream,
    /// Whether it starts with `symbol`, for a user's own symbols.
    starts: TokenStream,
}

impl Facts {
    /// Facts with no first token.
    fn tokenless(constant: TokenStream) -> Self {
        Self { constant, starts: code!(false) }
    }

    /// The same with methods called on the constant.
    fn with(self, calls: &TokenStream) -> Self {
        let constant = self.constant;
        Self { constant: code!(#constant #calls), starts: self.starts }
    }

    /// The same for something that no longer starts as it did.
    fn hidden(self, calls: &TokenStream) -> Self {
        Self::tokenless(self.with(calls).constant)
    }

    fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().collect();
        if parts.len() == 1 {
            return parts.remove(0);
        }
        Self { constant: sequence_constant(&parts), starts: sequence_starts(&parts) }
    }
}

fn sequence_constant(parts: &[Facts]) -> TokenStream {
    let constants = parts.iter().map(|part| &part.constant);
    code!(__rt::Facts::sequence(&__rt::leading::<__F, _>([#(#constants),*])))
}

fn sequence_starts(parts: &[Facts]) -> TokenStream {
    parts.iter().rev().fold(
        code!(false),
        |later, Facts { constant, starts }| code!(#starts || const { #constant.nullable } && (#later)),
    )
}

/// A sequence's position as the runtime takes it.
pub(super) fn position(position: Position) -> TokenStream {
    match position {
        Position::Struct => code!(__rt::STRUCT),
        Position::Variant(index) => quote::ToTokens::into_token_stream(number(index)),
    }
}

/// A type by which look-ahead can ask about a part.
pub(super) fn part_type(part: Part) -> TokenStream {
    let index = number(part.0);
    code!(__rt::FirstSetOfAtom<Self, #index>)
}

impl Generator<'_> {
    /// The items of the impl of `Describe`, apart from its checks.
    pub(super) fn describe(&self, has_direct_reader: bool) -> TokenStream {
        let Facts { constant, starts } = self.facts(&self.unit.body).with(&self.unit_calls(has_direct_reader));
        let parts: Vec<_> = self.unit.parts.iter().map(|part| self.facts(part)).collect();
        let atoms = (!parts.is_empty()).then(|| {
            let parts = parts.iter().map(|part| &part.constant);
            code!(const ATOMS: &'static [__rt::Facts] = &[#(#parts),*];)
        });
        let starts = self.header.has_own_symbols().then(|| self.starts_function(&starts, &parts));
        let sizes = self.sizes_constant();
        let blank_cycle = self.blank_cycle();
        code!(const FACTS: __rt::Facts = #constant; #atoms #sizes #blank_cycle #starts)
    }

    fn starts_function(&self, unit: &TokenStream, parts: &[Facts]) -> TokenStream {
        let mut arms = vec![code!(__rt::Part::Unit => (#unit),)];
        for (index, Facts { starts, .. }) in parts.iter().enumerate() {
            let index = number(index);
            arms.push(code!(__rt::Part::Atom(#index) => (#starts),));
        }
        for sequence in self.unit.sequences() {
            let variant = position(sequence.position);
            for (index, member) in sequence.members.iter().enumerate() {
                let index = number(index);
                let starts = self.member_facts(member).starts;
                arms.push(code!(__rt::Part::Field(#variant, #index) => (#starts),));
            }
        }
        let symbol = self.header.symbol_type();
        code!(#[inline] fn starts(part: __rt::Part, symbol: &#symbol) -> __rt::bool { match part { #(#arms)* _ => false } })
    }

    /// What makes the facts of the body those of the unit.
    fn unit_calls(&self, has_direct_reader: bool) -> TokenStream {
        let lifecycle = &self.unit.lifecycle;
        let is_always_hooked = !lifecycle.on_init.is_empty() || !lifecycle.on_error.is_empty();
        let is_any = self.unit.choice().is_some_and(|choice| matches!(choice.method, Method::Any));
        let height = number(height(&self.unit.body).min(usize::from(u8::MAX)));
        let identity = self.identity();
        [
            (unit_plainness(self.unit) == Plainness::Never && !self.needs.bounds).then(|| code!(.checked())),
            self.unit.is_converted().then(|| code!(.blank_depth(0))),
            lifecycle.has_hooks().then(|| code!(.hooked(#is_always_hooked))),
            self.needs.early_end.then(|| code!(.finishing())),
            self.needs.bounds.then(|| code!(.with_bounds())),
            (!has_direct_reader).then(|| code!(.needing_machine())),
            self.needs.other_units.then(|| code!(.named(#identity).nesting(#height))),
            // The unit around a `#[switch(any)]` settles it.
            (self.needs.other_units && !is_any).then(|| code!(.settling())),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// What tells this unit from any other that its grammar may hold.
    pub(super) fn identity(&self) -> TokenStream {
        let name = format!("::{}", self.header.label());
        let alphabet = self.header.alphabet();
        let nesting = if self.bounds().parsed.is_empty() {
            code!(0)
        } else {
            code!(<Self as __rt::Field<#alphabet>>::GENERIC_NESTING)
        };
        code!(&(::core::concat!(::core::module_path!(), #name), #nesting))
    }

    pub(super) fn follow_type(&self, follow: &Follow) -> TokenStream {
        let pair = |name: TokenStream, first: TokenStream, later: &Follow| {
            let later = self.follow_type(later);
            code!(__rt::#name<#first, #later>)
        };
        match follow {
            Follow::Nothing => code!(__rt::Last),
            Follow::WindowEnd => code!(__rt::Last<true>),
            Follow::Members(sequence, from) => {
                let sequence = position(*sequence);
                let from = number(*from);
                code!(__rt::Fields<Self, { #sequence }, #from>)
            }
            Follow::Only(part) => part_type(*part),
            Follow::Then(part, later) => pair(code!(Then), part_type(*part), later),
            Follow::OneOf(part, other) => pair(code!(OneOf), part_type(*part), other),
            Follow::IfSingle(target, later) => pair(code!(IfSingle), self.ty(target), later),
        }
    }

    /// The facts that a `FirstSet` type stands for.
    pub(super) fn facts_of(&self, first_set: &TokenStream) -> TokenStream {
        let alphabet = self.header.alphabet();
        code!(<#first_set as __rt::FirstSet<#alphabet>>::FACTS)
    }

    /// Those of whatever a target's type reads.
    pub(super) fn target_facts(&self, target: &Target) -> Facts {
        let alphabet = self.header.alphabet();
        let ty = self.ty(target);
        let constant = if let Holder::Element(whole) = &target.holder {
            let whole = self.ty(whole);
            code_at!(target.span=> __rt::item_facts::<#alphabet, __F, #whole>())
        } else {
            code_at!(target.span=> __rt::facts::<#alphabet, __F, #ty>())
        };
        Facts { constant, starts: code!(<__rt::FirstSetOf<#ty> as __rt::FirstSet<#alphabet>>::starts(symbol)) }
    }

    pub(super) fn facts(&self, node: &Node<'_>) -> Facts {
        match node {
            Node::Layer(layer, inner) => self.layer_facts(layer, self.facts(inner)),
            Node::Terminal(terminal) => self.terminal_facts(terminal),
        }
    }

    fn layer_facts(&self, layer: &Layer<'_>, inner: Facts) -> Facts {
        let anything = || Facts::tokenless(code!(__rt::Facts::ANYTHING));
        match layer {
            Layer::Named(_)
            | Layer::Within(_)
            | Layer::Start
            | Layer::CheckedTap(_)
            | Layer::AtByte
            | Layer::InBytes => inner,
            Layer::Commit => inner.with(&code!(.committing())),
            Layer::Delimiters(token) => {
                let token = self.token(*token);
                inner.hidden(&code!(.framed(#token)))
            }
            Layer::Frame(frame) => self.frame_facts(frame, inner),
            Layer::Trailer { .. } => inner.with(&code!(.trailed())),
            Layer::BitStream(StreamOrder::OfItem(Some(order))) => {
                let is_lsb0 = *order == BitOrder::Lsb0;
                inner.with(&code!(.in_bits().needing_order(#is_lsb0)))
            }
            Layer::BitStream(_) => inner.with(&code!(.in_bits())),
            Layer::Backtrack(target) => {
                let alphabet = self.header.alphabet();
                let ty = self.ty(target);
                inner.with(&code!(.backtracking_if(__rt::is_optional::<#alphabet, #ty>())))
            }
            Layer::When(_) => inner.with(&code!(.optional().guarded())),
            Layer::Order(order) => ordered(inner, order),
            Layer::Hooks(..) => inner.with(&code!(.hooked(false))),
            Layer::Catch(_) => inner.with(&code!(.optional().fallback())),
            Layer::Seek(offset) => {
                let is_absolute = offset.anchor == Anchor::Origin;
                let seek = if is_absolute { code!(__rt::Facts::SEEK_FROM_ORIGIN) } else { code!(__rt::Facts::SEEK) };
                Facts::sequence([Facts::tokenless(seek), inner.with(&code!(.guarded()))])
            }
            Layer::ParseAt(_) | Layer::ParseFrom(_) => inner.hidden(&code!(.seen_as(__rt::Facts::COMPUTED))),
            Layer::Padding { skip, alignment } => {
                Facts::sequence(skip.iter().chain(alignment).map(|_| anything()).chain([inner]))
            }
            Layer::Search(search) => match search.kind {
                SearchKind::Synchronize => inner.with(&code!(.recovering())),
                SearchKind::Forward | SearchKind::Backward(_) => inner.hidden(&code!(.fallback().sized())),
            },
            Layer::Peek => inner.with(&code!(.ahead())),
            Layer::Checks { .. }
            | Layer::Tap(_)
            | Layer::Fresh(_)
            | Layer::Sums
            | Layer::SumMarks(_)
            | Layer::Verify(..)
            | Layer::MaxSize { .. }
            | Layer::Convert(_)
            | Layer::Matches { set: None, .. } => inner.with(&code!(.checked())),
            Layer::Matches { set: Some(set), .. } => self.matching(inner, *set),
            Layer::Guards(guards) => {
                let tests = guards.iter().map(|guard| self.guard_facts(guard));
                Facts::sequence(self.exclusion(guards).into_iter().chain(tests).chain([inner]))
            }
            Layer::Delimited { before, after } => {
                Facts::sequence(self.markers_facts(before).into_iter().chain([inner]).chain(self.markers_facts(after)))
            }
            // The window may hold zeros, or nothing, in place of a first token.
            Layer::Window(window) if window.fit == Fit::ZeroExtended => {
                self.after_length(&window.size, inner.hidden(&code!(.seen_as(__rt::Facts::ANYTHING))))
            }
            Layer::Window(window) => self.after_length(&window.size, inner.with(&code!(.sized()))),
            Layer::ToEnd => inner.with(&code!(.sized().ending(__rt::Ending::Window))),
            Layer::Filters { .. } => inner.hidden(&code!(.seen_as(__rt::Facts::ANYTHING))),
            Layer::Optional { target, .. } => {
                let alphabet = self.header.alphabet();
                let ty = self.ty(target);
                inner.with(&code!(.present_if(__rt::is_optional::<#alphabet, #ty>())))
            }
            Layer::Count(count) => self.counted(count, inner),
            Layer::Repeat(repetition) => {
                let mut facts = self.repetition_facts(repetition, inner);
                if !repetition.hooks.is_empty() || repetition.synchronizes.is_some() {
                    facts = facts.with(&code!(.stoppable()));
                }
                if repetition.synchronizes.is_some() { facts.with(&code!(.fallback().recovering())) } else { facts }
            }
        }
    }

    fn terminal_facts(&self, terminal: &Terminal<'_>) -> Facts {
        match terminal {
            Terminal::Typed(typed) => self.target_facts(&typed.target),
            Terminal::Run(run) => self.run_facts(run),
            Terminal::Digits { radix, target } => {
                let ty = self.ty(target);
                let pattern = code_at!(target.span=> __rt::Pattern::Digits(#radix, <#ty as __rt::Digits>::SIGNED));
                Facts::tokenless(code!(__rt::Facts::token(const { &__rt::Token::new(#pattern, "a number") })))
            }
            Terminal::Computed { .. } => Facts::tokenless(code!(__rt::Facts::COMPUTED)),
            Terminal::Marker(marker) => self.marker_facts(*marker),
            Terminal::SumMark(_) => Facts::tokenless(code!(__rt::Facts::NOTHING.checked())),
            Terminal::Number { form, .. } => Facts::tokenless(match form {
                NumberForm::Golomb => code!(__rt::Facts::SOMETHING.needing_order(false)),
                NumberForm::Bytes(width) | NumberForm::Bits(width) if is_positive(width) => {
                    code!(__rt::Facts::SOMETHING)
                }
                NumberForm::Bytes(_) | NumberForm::Bits(_) => code!(__rt::Facts::ANYTHING),
            }),
            Terminal::Packed(packed) => self.packed_facts(packed),
            Terminal::ByStore { other, .. } => self.facts(other),
            Terminal::ByShape { single, .. } => self.facts(single),
            Terminal::Struct(sequence) => {
                let alphabet = self.header.alphabet();
                let fields = self.sequence_facts(sequence).constant;
                Facts {
                    constant: code!(__rt::Facts::sequence(&[#fields])),
                    starts: code!(__rt::fields_start::<#alphabet, __F, Self>(__rt::STRUCT, 0, symbol)),
                }
            }
            Terminal::Enum(choice) => self.choice_facts(choice),
            Terminal::Converted { before, value, after } => {
                let before = self.markers_facts(before);
                let rest: Vec<_> = [self.facts(value)].into_iter().chain(self.markers_facts(after)).collect();
                let constants = rest.iter().map(|part| &part.constant);
                let body = Facts::tokenless(code!(__rt::Facts::sequence(&[#(#constants),*])));
                Facts {
                    constant: sequence_constant(&[&before[..], &[body]].concat()),
                    starts: sequence_starts(&[before, rest].concat()),
                }
            }
        }
    }

    fn frame_facts(&self, frame: &Framing, inner: Facts) -> Facts {
        let inner = inner.with(&code!(.sized()));
        // The facts of an item keep its members as their parts.
        if frame.owner == FrameOwner::Item || frame.fit == Fit::AtMost {
            return inner;
        }
        Facts::sequence([inner, self.token_facts(frame.delimiter)])
    }

    pub(super) fn packed_facts(&self, Packed { target, width, offset, token, .. }: &Packed) -> Facts {
        let ty = self.ty(target);
        let offset = self.bit_offset(offset);
        let token = starting_with(*token);
        Facts::tokenless(
            code_at!(target.span=> __rt::Facts::packed(#offset, #width, <#ty as __rt::Bits>::COUNT) #token),
        )
    }

    fn matching(&self, inner: Facts, set: crate::model::SetId) -> Facts {
        let token = self.set_token(set);
        Facts { starts: self.set_starts(set), ..inner.with(&code!(.matching(#token))) }
    }

    fn token_facts(&self, id: TokenId) -> Facts {
        let token = self.unit.token(id);
        if token.computed().is_some() {
            return Facts::tokenless(code!(__rt::Facts::ANYTHING));
        }
        let constant = self.token(id);
        let source = &token.source;
        let is_pattern = self.header.has_own_symbols() && !matches!(token.kind, TokenKind::End);
        let starts = if is_pattern { code!(__rt::matches!(*symbol, #source)) } else { code!(false) };
        Facts { constant: code!(__rt::Facts::token(#constant)), starts }
    }

    fn marker_facts(&self, marker: Marker) -> Facts {
        match marker {
            Marker::Token(token) => self.token_facts(token),
            Marker::Blanks => {
                let first = self.unit.ignored.first().filter(|_| self.automata.ignoring.is_none());
                let token = first.map_or_else(|| code!(__IGNORED), |(first, _)| self.token(*first));
                Facts::tokenless(code!(__rt::Facts::ignored(#token)))
            }
        }
    }

    fn markers_facts(&self, markers: &[Marker]) -> Vec<Facts> {
        markers.iter().map(|&marker| self.marker_facts(marker)).collect()
    }

    /// The tokens of all `#[not]`s, by which a list or an `Option` can tell that no element comes.
    fn exclusion(&self, guards: &[Guard<'_>]) -> Option<Facts> {
        let refused = guards.iter().filter_map(|guard| match (&guard.test, guard.expects) {
            (GuardTest::Token(token, _), Expects::Mismatch) => Some(self.token_facts(*token).constant),
            _ => None,
        });
        let refused: Vec<_> = refused.filter(|_| !self.header.has_own_symbols()).collect();
        (!refused.is_empty()).then(|| Facts::tokenless(code!(__rt::Facts::excluding(&[#(#refused),*]))))
    }

    fn guard_facts(&self, guard: &Guard<'_>) -> Facts {
        let tested = match &guard.test {
            GuardTest::Token(token, _) => self.token_facts(*token),
            GuardTest::Trial(trial) => self.facts(&trial.node),
        };
        match guard.expects {
            Expects::Match => tested.with(&code!(.ahead().blank_depth(0))),
            Expects::Mismatch => tested.hidden(&code!(.seen_as(__rt::Facts::COMPUTED).blank_depth(0))),
        }
    }
}

fn ordered(inner: Facts, order: &crate::model::Order) -> Facts {
    inner.with(&fixed_order(order).map_or_else(|| code!(.checked()), |order| code!(.ordered(#order))))
}

fn starting_with(token: Option<BitSetId>) -> Option<TokenStream> {
    let token = bit_token(token?);
    Some(code!(.starting_with(#token)))
}
