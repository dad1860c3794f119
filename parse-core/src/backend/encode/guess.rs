//! Working out one solution: measuring or asking the value, and finding the root of a linear expression.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};

use super::places::Supply;
use super::sequence::Plan;
use super::solving::{code_of, local, uses_cx};
use super::window::measure_for;
use super::{Writer, call};
use crate::analyze::{Equation, Linear, Needs, Place, Solution, Solved};
use crate::backend::labels::{ok, stop};
use crate::backend::targets::binding;
use crate::model::{Fit, Holder, Layer, Node, Source, Target, Terminal};

/// The list, for an element of it.
fn whole(target: &Target) -> &Target {
    if let Holder::Element(list) = &target.holder { whole(list) } else { target }
}

impl<'m> Writer<'m> {
    /// Statements that work out a solution, and an `Option` of the value for each of its places.
    pub(super) fn guess(self, plan: &'m Plan<'m>, index: usize) -> (TokenStream, Vec<TokenStream>) {
        let solution = &plan.solutions[index];
        let writer = self.at(plan, solution.field);
        let prelude = self.prelude(plan, index);
        let scouted =
            |ahead: &TokenStream, value: &TokenStream| code!(output.scout(#ahead, |output| 'step: { #value }));
        let reached = |value: &TokenStream| {
            let reached = writer.reach(&solution.field.node, solution.node, false, &code!(__rt::Ok(#value)));
            code!(#prelude #reached)
        };
        let (equation, result) = match (&solution.rule, solution.node) {
            (Solved::Flag { is_negated, .. }, _) => {
                let field = binding(solution.field.index);
                let guess = scouted(&code!(0), &code!(#prelude __rt::Ok((&&__en::Ask(#field)).presence())));
                return (
                    code!(let guess = #guess.flatten();),
                    vec![code!(guess.map(|is_some| is_some != #is_negated))],
                );
            }
            (Solved::Selector { places, is_tuple }, node) => {
                let Terminal::Typed(typed) = node.terminal() else { return Default::default() };
                if writer.supply == Supply::Nothing {
                    return Default::default();
                }
                let value = writer.value_of(whole(&typed.target));
                let guess =
                    scouted(&code!(0), &reached(&code_at!(typed.target.span=> __en::Selected::selector(#value))));
                let names: Vec<_> = (0..places.len()).map(|index| local("guess", index)).collect();
                let pattern = if *is_tuple { code!((#(#names,)*)) } else { code!(#(#names)*) };
                let nones = names.iter().map(|_| code!(__rt::None));
                let split = code!(let (#(#names,)*) = match #guess.flatten() {
                    __rt::Some(#pattern) => (#(__rt::Some(#names),)*),
                    __rt::None => (#(#nones,)*),
                };);
                let values = names.iter().zip(places).filter(|(_, place)| place.is_some());
                return (split, values.map(|(name, _)| name.to_token_stream()).collect());
            }
            (Solved::Count(equation), Node::Layer(layer, inner)) => {
                (equation, scouted(&code!(ahead), &reached(&writer.count_under(layer, inner))))
            }
            (Solved::Size(equation) | Solved::Count(equation), node) => {
                let (fit, contents) = match node {
                    Node::Layer(Layer::Window(window), inner) => (window.fit, writer.inside_window(window, inner)),
                    Node::Terminal(Terminal::Run(run)) => (Fit::Exact, writer.contents(run)),
                    _ => (Fit::Exact, TokenStream::new()),
                };
                let floor = writer.floor(plan, equation, node);
                let contents = if fit == Fit::Padded {
                    let stored = writer.wide(equation.expression);
                    code!(let stored = __rt::Wide::size(#stored); output.bound(stored); { #floor #contents } __en::keep_size(output);)
                } else {
                    code!(#floor #contents)
                };
                let contents = writer.reach(&solution.field.node, node, true, &code!(__rt::Ok({ #contents })));
                (equation, measure_for(fit, &code!(ahead), &code!('step: { #prelude #contents })))
            }
        };
        let ahead = self.ahead(plan, solution);
        let measured = local("measured", index);
        let mut root = writer.root(equation, &measured.to_token_stream());
        // What does not fit is then reported at the field that is measured.
        if let Some(width) = plan.bit_width(&equation.unknown) {
            root = code!(#root.filter(|root| __en::ToBits::to_bits(root, #width).is_some()));
        }
        let root = scouted(&code!(ahead), &code!(#prelude __rt::Ok(#root)));
        let expect = (!solution.may_pass()).then(|| call(code!(output.expect_solved(guess.is_some()))));
        (code!(let ahead = #ahead; let #measured = #result; let guess = #root.flatten(); #expect), vec![code!(guess)])
    }

    /// How far the attribute lies from here, if its code can tell.
    fn ahead(self, plan: &'m Plan<'m>, solution: &Solution<'m, 'm>) -> TokenStream {
        let own = solution.field.index;
        // A unit in the window may ask where it is. Only a grammar that shows signs of that pays for a further measure.
        let holds_unit =
            matches!(solution.rule, Solved::Size(_)) && Needs::of_node(self.unit, solution.node).other_units;
        let has_places = self.header.settings.origin || (0..own).any(|earlier| uses_cx(plan.code_at(earlier)));
        if !(uses_cx(plan.code_at(own)) || holds_unit && has_places) {
            return code!(0);
        }
        let mut before = self.members(plan, solution.member);
        for layer in solution.field.node.layers() {
            match layer {
                Layer::Padding { skip, alignment } => before.extend(self.padding(*skip, *alignment)),
                Layer::Delimited { before: markers, .. } => before.extend(self.between(markers, &code!(), &[])),
                _ => {}
            }
        }
        let before = super::window::measure(&before);
        code!(#before.unwrap_or(0))
    }

    /// An `Option` of the value of the unknown for which an expression gives `result`.
    fn root(self, equation: &Equation<'_>, result: &TokenStream) -> TokenStream {
        let at_zero = self.linear(&equation.function, 0);
        let at_one = self.linear(&equation.function, 1);
        let field = binding(equation.unknown.field);
        let path = &equation.unknown.path;
        code!(__en::solve(#result, #at_zero, #at_one).and_then(|root| (&&&__en::Like::of(&(*#field) #(.#path)*)).number(root)))
    }

    fn linear(self, function: &Linear<'_>, unknown: i128) -> TokenStream {
        match function {
            Linear::Unknown => code!(__rt::Wide(__rt::Some(#unknown))),
            Linear::Known(expression) => self.wide(expression),
            Linear::Operation(name, operands) => {
                let name = format_ident!("{name}");
                let operands = operands.iter().map(|operand| self.linear(operand, unknown));
                code!(__rt::Wide::#name(#(#operands),*))
            }
        }
    }

    /// Where what is measured names the unknown, that gets a value which a parser could have met.
    fn floor(self, plan: &Plan<'_>, equation: &Equation<'_>, node: &Node<'_>) -> Option<TokenStream> {
        let Node::Layer(_, inner) = node else { return None };
        let Place { field, path } = &equation.unknown;
        (path.is_empty() && plan.named_in(code_of(inner)).contains(field)).then(|| {
            let field = binding(*field);
            let size = self.wide(equation.expression);
            let least = self.root(equation, &code!(__rt::Some(0)));
            code! {
                let least = if __rt::Wide::size(#size).is_none() { #least } else { __rt::None };
                let #field = least.as_ref().unwrap_or(#field);
            }
        })
    }

    /// Binds what a solution needs, apart from what depends on a field that is still to be solved.
    fn prelude(self, plan: &'m Plan<'m>, index: usize) -> TokenStream {
        let solution = &plan.solutions[index];
        let own = solution.field.index;
        let mut needed = plan.named_in(plan.code_at(own));
        for earlier in (0..own).rev() {
            if needed.contains(&earlier) && plan.is_made(earlier) {
                needed.extend(plan.named_in(plan.code_at(earlier)));
            }
        }
        let mut pending: Vec<_> =
            plan.solutions[index..].iter().flat_map(Solution::places).map(|it| it.field).collect();
        let mut code = TokenStream::new();
        for earlier in (0..own).filter(|earlier| needed.contains(earlier)) {
            let waits =
                plan.named_in(plan.code_at(earlier)).iter().any(|named| *named != earlier && pending.contains(named));
            if waits || uses_cx(plan.code_at(earlier)) {
                pending.push(earlier);
            } else {
                code.extend(self.bind(plan, earlier));
            }
        }
        let order = plan.sequence.order.filter(|_| solution.member >= plan.sequence.ordered_from);
        code.extend(order.map(|order| self.order(order)));
        code.extend(self.made(plan, own).filter(|_| matches!(plan.encodings[own].source, Source::Given(_))));
        code.extend(self.at(plan, solution.field).given(plan, solution.field));
        code
    }

    /// Evaluates `outcome` with all bound that the layers around `goal` give it, or halts if the value is absent. Of
    /// the elements of a list it takes the first, or if it `measures`, the longest.
    fn reach(self, node: &Node<'_>, goal: &Node<'_>, measures: bool, outcome: &TokenStream) -> TokenStream {
        let (layer, element, inner) = match node {
            _ if std::ptr::addr_eq(node, goal) => return outcome.clone(),
            Node::Terminal(Terminal::ByShape { single: inner, .. } | Terminal::ByStore { other: inner, .. }) => {
                return self.reach(inner, goal, measures, outcome);
            }
            Node::Terminal(_) => return outcome.clone(),
            Node::Layer(layer, inner) => (layer, inner, self.reach(inner, goal, measures, outcome)),
        };
        let halt = stop(code!(__en::Halt));
        let before = match layer {
            Layer::When(when) => {
                let condition = self.condition(when);
                code!(#condition if !is_there { #halt })
            }
            Layer::Repeat(repetition) if measures => {
                let list = self.value_of(&repetition.target);
                let step = ok(code!('step: { #inner }));
                return code!({
                    let list = &&__en::Ask(#list);
                    let mut longest = __en::Longest::new(output);
                    for item in list.elements().1 { let item = &*item; #step; longest.next(output); }
                    longest.end(output)
                });
            }
            Layer::Repeat(repetition) if element.layers().any(|layer| !matches!(layer, Layer::Matches { .. })) => {
                let list = self.value_of(&repetition.target);
                code!(let list = &&__en::Ask(#list); let __rt::Some(item) = list.elements().1.next() else { #halt }; let item = &*item;)
            }
            Layer::Optional { target, .. } | Layer::Backtrack(target) => {
                let is_present = self.is_present(target);
                code!(let is_present = #is_present; if !is_present { #halt })
            }
            Layer::Order(order) => self.order(order),
            Layer::Convert(convert) if !self.computes_sum(element) => self.inverse(convert),
            _ => TokenStream::new(),
        };
        code!(#before #inner)
    }
}
