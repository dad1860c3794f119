//! The values that fields have for the encoder: solved, given, or computed anew.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident};

use super::sequence::Plan;
use super::{Writer, attempt, call};
use crate::analyze::{Place, Solution, Solved, dropped_type, fields, is_view, may_fail};
use crate::backend::labels::stop;
use crate::backend::targets::binding;
use crate::backend::user::wrapped;
use crate::model::{
    Contents, Field, Holder, Hook, Layer, MemberKind, Mention, Node, Otherwise, Source, Spelled, Terminal, WordField,
    mentions,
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

/// The runtime's `Parts` for what the code asks of the value that is spelled `head`.
fn parts_after(code: TokenStream, head: &[&str]) -> TokenStream {
    fn gather(code: TokenStream, head: &[&str], parts: &mut Vec<String>) -> Option<()> {
        let tokens: Vec<_> = code.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            if let TokenTree::Group(group) = token {
                gather(group.stream(), head, parts)?;
            } else if let Some((start, rest)) = tokens[at..].split_at_checked(head.len())
                && start.iter().zip(head).all(|(token, word)| token.to_string() == *word)
            {
                match rest {
                    [_, _, TokenTree::Group(call), ..] if call.delimiter() == Delimiter::Parenthesis => return None,
                    [dot, part, ..] if dot.to_string() == "." => parts.push(part.to_string().replace("r#", "")),
                    _ => return None,
                }
            }
        }
        Some(())
    }

    let mut parts = Vec::new();
    let is_known = gather(code, head, &mut parts).is_some() && !parts.is_empty() && !parts.concat().contains('.');
    if is_known { code!(__rt::Some(&[#(#parts),*])) } else { code!(__rt::None) }
}

pub(super) fn parts_in_closure(hook: &Hook) -> TokenStream {
    let Hook::Closure(closure) = hook else { return code!(__rt::None) };
    parts_after(closure.body.to_token_stream(), &[&closure.inputs.first().to_token_stream().to_string()])
}

impl Plan<'_> {
    fn field(&self, index: usize) -> Option<&Field<'_>> {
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

    /// Binds a field that may be a unit to that as it would parse back, as far as these `parts` go.
    fn settled(self, plan: &Plan<'_>, index: usize, parts: &TokenStream) -> Option<TokenStream> {
        let field = plan.field(index).filter(|field| !is_view(&field.node))?;
        let Terminal::Typed(typed) = field.node.terminal() else { return None };
        let is_unit = matches!(typed.target.holder, Holder::Field { .. }) && typed.target.is(Spelled::Unknown);
        if !is_unit || dropped_type(field, plan.variant).is_some() || plan.encodings[index].source.passes_over() {
            return None;
        }
        let name = binding(index);
        let arguments = self.arguments(typed);
        Some(code_at! {typed.target.span=>
            let settled = { #arguments __en::Emit::settled(#name, #parts, scope, context, args) };
            let #name = settled.or(#name);
        })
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
        let parts = parts_after(code, &["self", ".", &declared.name.to_token_stream().to_string()]);
        let settled = is_named.then(|| self.settled(plan, index, &parts)).flatten().map(|settled| {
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

    fn solutions(self, plan: &'m Plan<'m>) -> TokenStream {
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

    /// A `Settled` of `this`, with the current binding of each field for which `has_changed` may hold.
    fn patched(plan: &Plan<'_>, parts: &TokenStream, may_change: impl Fn(usize) -> bool) -> TokenStream {
        let mut tests = Vec::new();
        let mut patches = Vec::new();
        for (index, field) in plan.variant.fields.iter().enumerate().filter(|(index, _)| may_change(*index)) {
            let (label, member, name) = (&field.label, field.name, binding(index));
            let if_unknown = if plan.is_made(index) { code!(false) } else { code!(true) };
            tests.push(code!(
                __en::names(#parts, #label)
                    && !::core::ptr::eq(#name, &this.#member)
                    && (&&__en::Ask(#name)).differs(&this.#member).unwrap_or(#if_unknown)
            ));
            patches.push(code!(if let __rt::Some(value) = (&&&__en::Ask(#name)).copy() { copy.#member = value; }));
        }
        code!(if #(#tests)||* {
            match __en::Outline::duplicate(this) {
                __rt::Some(mut copy) => { #(#patches)* __en::Settled::Changed(copy) }
                __rt::None => __en::Settled::Stale,
            }
        } else {
            __en::Settled::Same
        })
    }

    /// The body of `settled`, for a struct with a field that may parse back as another value than it holds.
    pub(super) fn settled_body(self, plan: &'m Plan<'m>, parameters: &TokenStream) -> Option<TokenStream> {
        let mut binds = TokenStream::new();
        let mut changing = Vec::new();
        for (index, field) in plan.variant.fields.iter().enumerate() {
            let label = &field.label;
            let made = self.made(plan, index).filter(|_| !uses_cx(plan.code_at(index)));
            let parts = code!(if __en::names(parts, #label) { __rt::None } else { __rt::Some(&[]) });
            let settled = self.settled(plan, index, &parts);
            if made.is_some() || settled.is_some() || plan.is_solved(index) {
                changing.push(index);
            }
            let check = settled.is_some().then(|| {
                let halt = stop(code!(__en::Halt));
                code!(if settled.is_stale() { *result = __en::Settled::Stale; #halt })
            });
            binds.extend(code!(#made #settled #check));
        }
        (!changing.is_empty()).then(|| {
            let fields = crate::backend::targets::with_bindings(plan.variant);
            let solve = self.solutions(plan);
            let patched = Self::patched(plan, &code!(parts), |index| changing.contains(&index));
            let attempt = attempt(&code!(let #fields = this; #parameters #solve #binds *result = #patched;));
            let bits = self.header.is_bit_stream().then(|| {
                code!(let bit_start = __en::BitPlace::here(output); let bits = __en::BitStream::NONE.or_start(output, __rt::BitOrder::Msb0);)
            });
            let sums = self.has_sums().then(|| self.new_sums());
            code!(__en::settle(parts, |output, result| { let unit_start = 0; #bits #sums #attempt }))
        })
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
