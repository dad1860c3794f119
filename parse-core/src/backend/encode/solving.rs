//! The values that fields have for the encoder: solved, given, or computed anew.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident};

use super::sequence::Plan;
use super::settling::parts_of_field;
use super::{Writer, call};
use crate::analyze::{Place, Solution, Solved, dropped_type, fields, may_fail};
use crate::backend::targets::binding;
use crate::backend::user::wrapped;
use crate::model::{
    Contents, Field, Layer, MemberKind, Mention, Node, Otherwise, Source, Terminal, WordField, mentions,
};

pub(super) fn local(role: &str, index: usize) -> Ident {
    format_ident!("{role}_{index}", span = Span::mixed_site())
}

pub(super) fn code_of(node: &Node<'_>) -> TokenStream {
    let mut code = TokenStream::new();
    // Hooks do not run.
    node.walk(&mut |node, contents| {
        if !matches!(node, Node::Layer(Layer::Hooks(..) | Layer::Tap(_) | Layer::CheckedTap(_), _)) {
            code.extend(contents.code.iter().map(|piece| code!((#piece))));
        }
    });
    code
}

pub(super) fn uses_cx(code: TokenStream) -> bool {
    mentions(code).iter().any(|mention| matches!(mention, Mention::Cx(..)))
}

impl Plan<'_> {
    pub(super) fn field(&self, index: usize) -> Option<&Field<'_>> {
        fields(self.sequence).into_iter().map(|(_, field)| field).find(|field| field.index == index)
    }

    /// That of a bit field which is not converted.
    pub(super) fn bit_width(&self, place: &Place) -> Option<u32> {
        let words = self.sequence.members.iter().filter_map(|member| match &member.kind {
            MemberKind::Word(word) if place.path.is_empty() => Some(word),
            _ => None,
        });
        words.flat_map(|word| &word.fields).find_map(|field| match field {
            WordField::Bits(bits) if bits.index == place.field && bits.convert.is_none() => Some(bits.width),
            _ => None,
        })
    }

    /// The indexes of the fields that the code names.
    pub(super) fn named_in(&self, code: TokenStream) -> Vec<usize> {
        let index =
            |mention| if let Mention::Field { name, .. } = mention { self.variant.position(&name) } else { None };
        mentions(code).into_iter().filter_map(index).collect()
    }

    /// The user's code that the encoder runs for a field.
    pub(super) fn code_at(&self, index: usize) -> TokenStream {
        let encoding = &self.encodings[index];
        let mut code = self.field(index).map(|field| code_of(&field.node)).unwrap_or_default();
        match &encoding.source {
            Source::Given(value) => code.extend(code!((#value))),
            Source::Skipped if self.field(index).is_none_or(|field| dropped_type(field, self.variant).is_none()) => {
                return TokenStream::new();
            }
            Source::Bytes(bytes) => return bytes.to_token_stream(),
            Source::Solved | Source::Stored | Source::Skipped => {}
        }
        let inverse = encoding.inverse.as_ref().map(|inverse| &inverse.function);
        let (end, width) = (&encoding.end, &encoding.width);
        code!(#code (#inverse) (#end) (#width))
    }

    pub(super) fn is_solved(&self, index: usize) -> bool {
        self.solutions.iter().flat_map(Solution::places).any(|place| place.field == index)
    }

    /// It is given or computed, and not taken from the value.
    pub(super) fn is_made(&self, index: usize) -> bool {
        let field = self.field(index);
        match &self.encodings[index].source {
            Source::Given(_) => field.is_none_or(|field| dropped_type(field, self.variant).is_none()),
            Source::Solved => {
                let is_computed = field.is_some_and(|it| matches!(it.node.terminal(), Terminal::Computed { .. }));
                is_computed && !self.keepers.contains(&index)
            }
            Source::Stored | Source::Skipped | Source::Bytes(_) => false,
        }
    }
}

impl<'m> Writer<'m> {
    /// All the user's code that the encoder runs in a variant.
    fn code_in(self, plan: &Plan<'_>) -> TokenStream {
        let mut contents = Contents::default();
        contents.requirements(plan.sequence.requirements);
        if !self.unit.is_enum() {
            contents.requirements(self.unit.lifecycle.requirements);
        }
        if let Some(crate::model::Order::Chosen(order)) = plan.sequence.order {
            contents.expressions([order]);
        }
        contents.expressions(&self.encodings.variants[plan.sequence.position.index()].case);
        for member in &plan.sequence.members {
            let MemberKind::Word(word) = &member.kind else { continue };
            for field in &word.fields {
                if let WordField::Bits(bits) = field {
                    contents.requirements(bits.requirements);
                    contents.expressions(bits.case.and_then(|case| case.guard.as_ref()));
                    contents.expressions(bits.convert.as_ref().and_then(|convert| convert.function));
                }
            }
        }
        let of_fields = (0..plan.variant.fields.len()).map(|index| plan.code_at(index));
        contents.expressions(self.unit.tokens.iter().filter_map(|token| token.token.computed()));
        contents
            .code
            .into_iter()
            .chain(of_fields)
            .chain([self.code_of_sums(plan)])
            .map(|piece| code!((#piece)))
            .collect()
    }

    /// Binds a field anew, if it is given or computed.
    pub(super) fn made(self, plan: &Plan<'_>, index: usize) -> Option<TokenStream> {
        let declared = &plan.variant.fields[index];
        let ty = self.ty(&declared.target);
        let name = binding(index);
        let site = format!("{}.{}", plan.variant.site, declared.label);
        if let Source::Given(value) = &plan.encodings[index].source {
            let borrow = plan.is_made(index).then(|| self.host().borrow(&code!(#name: &#ty), value))?;
            // It may borrow a temporary, which must outlive the block that adds the site to a failure.
            let trial = may_fail(value).then(|| super::within(&site, &borrow));
            return Some(code!(#trial #borrow));
        }
        let field = plan.field(index).filter(|_| plan.is_made(index))?;
        let Terminal::Computed { value, assignment } = field.node.terminal() else { return None };
        let mut value = wrapped(assignment, &ty, &self.host().expression(value));
        if let Node::Layer(Layer::When(when), _) = &*field.node {
            let condition = self.host().expression(when.condition);
            let otherwise = match when.otherwise {
                Otherwise::Value(written) => self.otherwise(self.host(), when, written),
                Otherwise::Blank | Otherwise::Clear => self.blank_field(declared),
            };
            value = code!({ let is_there: __rt::bool = #condition; if is_there { #value } else { #otherwise } });
        }
        let value = crate::backend::labels::ok(code!(({
            let outcome = 'step: { let value: #ty = #value; __rt::Ok(value) };
            output.within(outcome, &#site)
        })));
        Some(code!(let value = #value; let #name = &value;))
    }

    /// Gives a field the value that the parser will have for it, if any code can tell.
    pub(super) fn bind(self, plan: &Plan<'_>, index: usize) -> TokenStream {
        let declared = &plan.variant.fields[index];
        let code = self.code_in(plan);
        let is_named = plan.named_in(code.clone()).contains(&index);
        let may_refuse = plan.field(index).is_some_and(|field| match field.node.terminal() {
            Terminal::Computed { value, .. } => {
                may_fail(value) || field.node.layers().any(|layer| matches!(layer, Layer::Checks { .. }))
            }
            _ => true,
        });
        let is_given = matches!(plan.encodings[index].source, Source::Given(_));
        let made = (is_named || may_refuse || is_given).then(|| self.made(plan, index)).flatten();
        let parts = is_named.then(|| parts_of_field(code, declared)).flatten();
        let settled = parts.and_then(|parts| self.settled(plan, index, &parts)).map(|settled| {
            let site = format!("{}.{}", plan.variant.site, declared.label);
            let check = call(code!(output.require(!settled.is_stale(), output.position(), __en::STALE)));
            let check = super::within(&site, &check);
            code!(#settled #check)
        });
        code!(#made #settled)
    }

    /// The index of the solution that has measured a window.
    pub(super) fn solves_size(self, node: &Node<'_>) -> Option<usize> {
        let is_it = |solution: &Solution<'_, '_>| {
            matches!(solution.rule, Solved::Size(_)) && std::ptr::addr_eq(solution.node, node)
        };
        self.solutions.iter().position(is_it)
    }

    /// The local that holds the size of a window, if that has been measured.
    pub(super) fn measured(self, node: &Node<'_>) -> Option<TokenStream> {
        let index = self.solves_size(node).filter(|&index| !self.solutions[index].is_for_each())?;
        Some(local("measured", index).into_token_stream())
    }

    /// Binds each field that is solved to its solution, and `this` to a value with those.
    pub(super) fn solve(self, plan: &'m Plan<'m>) -> TokenStream {
        let mut code = self.solutions(plan);
        let names_self = mentions(self.code_in(plan)).iter().any(|mention| matches!(mention, Mention::This(_)));
        if names_self && !plan.solutions.is_empty() {
            let patched = Self::patched(plan, &code!(__rt::None), |index| plan.is_solved(index));
            let check = call(code!(output.require(!settled.is_stale(), output.position(), __en::STALE)));
            code.extend(code!(let settled = #patched; #check let this = settled.or(this);));
        }
        code
    }

    pub(super) fn solutions(self, plan: &'m Plan<'m>) -> TokenStream {
        let mut code = TokenStream::new();
        for (index, field) in plan.variant.fields.iter().enumerate() {
            if plan.is_solved(index) {
                let ty = self.ty(&field.target);
                let (name, stored, solved) = (binding(index), local("stored", index), local("solved", index));
                code.extend(code!(let #stored = #name; let mut #solved: __rt::Option<#ty> = __rt::None;));
            } else if field.is_variable {
                code.extend(self.made(plan, index));
            }
        }
        let mut places: Vec<&Place> = Vec::new();
        for (index, solution) in plan.solutions.iter().enumerate() {
            let (guess, values) = Self { solutions: &plan.solutions[..index], ..self }.guess(plan, index);
            let mut stores = TokenStream::new();
            for (place, value) in solution.places().into_iter().zip(values) {
                let known = places.iter().position(|known| *known == place);
                let done = local("done", known.unwrap_or(places.len()));
                if known.is_none() {
                    places.push(place);
                    code.extend(code!(let mut #done = false;));
                }
                stores.extend(store(place, &value, &done));
            }
            code.extend(code!(#guess #stores));
        }
        code
    }
}

/// Takes an `Option` of a value for a place, unless an earlier solution is `done` with it.
fn store(place: &Place, value: &TokenStream, done: &Ident) -> TokenStream {
    let Place { field, path } = place;
    let (name, stored, solved) = (binding(*field), local("stored", *field), local("solved", *field));
    let set = match path.last() {
        None => code!(#solved = __rt::Some(value);),
        Some(part) => {
            let span = syn::spanned::Spanned::span(part);
            code_at!(span=> #solved.get_or_insert_with(|| __en::Part::copy_of(#stored)) #(.#path)* = value;)
        }
    };
    code! {
        if let (false, __rt::Some(value)) = (#done, #value) { #done = true; #set }
        let #name = #solved.as_ref().unwrap_or(#stored);
    }
}
