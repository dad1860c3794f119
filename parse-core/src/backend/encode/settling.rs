//! A unit as it would parse back, with its solved fields, for the expressions outside it that look into it.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;

use super::sequence::Plan;
use super::solving::uses_cx;
use super::{Writer, attempt};
use crate::analyze::{dropped_type, fields, is_view};
use crate::backend::labels::stop;
use crate::backend::targets::{binding, with_bindings};
use crate::model::{Declared, Holder, Hook, Layer, Node, Spelled, Target, Terminal, Typed};

/// The methods of a list or an `Option` that do not look at what it holds.
const SHAPE_METHODS: &[&str] = &["len", "is_empty", "is_some", "is_none"];

/// The fields that the code names of the value that is spelled `head`; `None` if it may look at any. Calls of the
/// `blind` methods look at none.
fn parts_after(code: TokenStream, head: &[&str], blind: &[&str]) -> Option<Vec<String>> {
    let mut parts = Vec::new();
    let tokens: Vec<_> = code.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            parts.extend(parts_after(group.stream(), head, blind)?);
        } else if let Some((start, rest)) = tokens[at..].split_at_checked(head.len())
            && start.iter().zip(head).all(|(token, word)| token.to_string() == *word)
        {
            match rest {
                [_, method, TokenTree::Group(call), ..] if call.delimiter() == Delimiter::Parenthesis => {
                    parts.push(blind.contains(&&*method.to_string()).then(String::new)?);
                }
                // In a tuple, `.0.1` is one token. A method with type arguments has a colon after it.
                [_, _, next, ..] if next.to_string() == ":" => return None,
                [dot, part, ..] if dot.to_string() == "." && !part.to_string().contains('.') => {
                    parts.push(part.to_string().replace("r#", ""));
                }
                _ => return None,
            }
        }
    }
    Some(parts)
}

/// The runtime's `Parts`. Where no mention was found, it is spelled in some other way.
fn spell(parts: Option<Vec<String>>) -> TokenStream {
    parts.filter(|parts| !parts.is_empty()).map_or(code!(__rt::None), |parts| code!(__rt::Some(&[#(#parts),*])))
}

/// The `Parts` for what the code asks of a field that it names, unless that is only its shape.
pub(super) fn parts_of_field(code: TokenStream, field: &Declared<'_>) -> Option<TokenStream> {
    let is_holder = field.target.is(Spelled::Option) || field.target.is(Spelled::Collection);
    let head = ["self", ".", &field.name.to_token_stream().to_string()];
    let parts = parts_after(code, &head, if is_holder { SHAPE_METHODS } else { &[] });
    let is_blind = parts.as_ref().is_some_and(|parts| !parts.is_empty() && parts.iter().all(String::is_empty));
    (!is_blind).then(|| spell(parts))
}

pub(super) fn parts_in_closure(hook: &Hook) -> TokenStream {
    let Hook::Closure(closure) = hook else { return code!(__rt::None) };
    spell(parts_after(closure.body.to_token_stream(), &[&closure.inputs.first().to_token_stream().to_string()], &[]))
}

/// The value that its type writes, if that may hold a unit and is stored as it is read.
fn stored_unit<'n, 'a>(node: &'n Node<'a>) -> Option<&'n Typed<'a>> {
    fn is_stored(target: &Target) -> bool {
        match &target.holder {
            Holder::Field { .. } => !target.holds_no_unit(),
            Holder::Present(outer) | Holder::Element(outer) | Holder::Caught { field: outer, .. } => {
                !target.holds_no_unit() && is_stored(outer)
            }
            _ => false,
        }
    }

    match node.terminal() {
        Terminal::Typed(typed) => is_stored(&typed.target).then_some(typed),
        Terminal::ByShape { single: inner, .. } | Terminal::ByStore { other: inner, .. } => stored_unit(inner),
        _ => None,
    }
}

impl<'m> Writer<'m> {
    /// Binds `scope` to that inside the layers of a node.
    fn orders(self, node: &Node<'_>) -> TokenStream {
        node.layers()
            .filter_map(|layer| if let Layer::Order(order) = layer { Some(self.order(order)) } else { None })
            .collect()
    }

    /// Binds a field that may hold a unit to that as it would parse back, as far as these `parts` go.
    pub(super) fn settled(self, plan: &Plan<'_>, index: usize, parts: &TokenStream) -> Option<TokenStream> {
        let field = plan.field(index).filter(|field| !is_view(&field.node))?;
        let typed = stored_unit(&field.node)?;
        if dropped_type(field, plan.variant).is_some() || plan.encodings[index].source.passes_over() {
            return None;
        }
        let name = binding(index);
        let ty = self.ty(&typed.target);
        let orders = self.orders(&field.node);
        let arguments = self.arguments(typed);
        let mut settled = code!({
            let parts = __en::worth_settling::<#ty>(output, #parts);
            #orders #arguments
            (&&&&__en::Settling(#name, scope, context, args)).settled_field(parts)
        });
        // The parser evaluates those only for a value that is there.
        if typed.arguments.is_some() || !orders.is_empty() {
            let is_absent = code!((&&__en::Ask(#name)).presence() == __rt::Some(false));
            let is_empty = code!((&&__en::Ask(#name)).elements().0 == 0);
            settled = code!(if #is_absent || #is_empty { __en::Settled::Same } else #settled);
        }
        Some(code!(let settled = #settled; let #name = settled.or(#name);))
    }

    /// A `Settled` of `this`, with the current binding of each field that `may_change`.
    pub(super) fn patched(plan: &Plan<'_>, parts: &TokenStream, may_change: impl Fn(usize) -> bool) -> TokenStream {
        let pattern = with_bindings(plan.variant);
        let mut tests = Vec::new();
        let mut patches = Vec::new();
        for (index, field) in plan.variant.fields.iter().enumerate().filter(|(index, _)| may_change(*index)) {
            let label = &field.label;
            let name = binding(index);
            let if_unknown = !plan.is_made(index);
            let differs =
                code!(!::core::ptr::eq(current, #name) && (&&__en::Ask(current)).differs(#name).unwrap_or(#if_unknown));
            tests.push(
                code!(__en::names(#parts, #label) && __rt::matches!((#name, this), (current, #pattern) if #differs)),
            );
            patches.push(code!(if let (__rt::Some(value), #pattern) = ((&&&__en::Ask(#name)).copy(), &mut copy) {
                *#name = value;
            }));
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

    /// Statements that bind each field of a variant and set `result`, if one may parse back as another value.
    pub(super) fn settled_fields(self, plan: &'m Plan<'m>) -> Option<TokenStream> {
        let sequence = plan.sequence;
        let mut order = sequence.order;
        let mut binds = TokenStream::new();
        let mut changing = Vec::new();
        for (index, field) in plan.variant.fields.iter().enumerate() {
            let label = &field.label;
            let made = self.made(plan, index).filter(|_| !uses_cx(plan.code_at(index)));
            let parts = code!(if __en::names(parts, #label) { __rt::None } else { __rt::Some(&[]) });
            let settled = self.settled(plan, index, &parts);
            let sum = Self { encoding: &plan.encodings[index], ..self }.settled_sum(&field.target);
            if made.is_some() || settled.is_some() || sum.is_some() || plan.is_solved(index) {
                changing.push(index);
            }
            if settled.is_some() {
                let is_ordered = |(member, it): &(usize, &crate::model::Field<'_>)| {
                    it.index == index && *member >= sequence.ordered_from
                };
                binds.extend(order.take_if(|_| fields(sequence).iter().any(is_ordered)).map(|order| self.order(order)));
            }
            let check = settled.is_some().then(|| {
                let halt = stop(code!(__en::Halt));
                code!(if settled.is_stale() { *result = __en::Settled::Stale; #halt })
            });
            binds.extend(code!(#made #settled #check #sum));
        }
        (!changing.is_empty()).then(|| {
            let patched = Self::patched(plan, &code!(parts), |index| changing.contains(&index));
            code!(#binds *result = #patched;)
        })
    }

    /// The body of `settled`, for a unit with a field that may parse back as another value than it holds.
    pub(super) fn settled_body(self, parameters: &TokenStream) -> Option<TokenStream> {
        let writer = Self { is_in_bits: self.header.is_bit_stream(), ..self };
        let fields = match self.generator.unit.body.terminal() {
            Terminal::Struct(sequence) => {
                let plan = writer.plan(sequence, Vec::new());
                let writer = writer.inside(&plan);
                let fields = writer.settled_fields(&plan)?;
                let pattern = with_bindings(plan.variant);
                let solve = writer.solutions(&plan);
                code!(let #pattern = this; #solve #fields)
            }
            Terminal::Enum(choice) => writer.settled_variants(choice)?,
            _ => return None,
        };
        let orders = self.orders(&self.unit.body);
        let attempt = attempt(&code!(#parameters #orders #fields));
        let bits = self.header.is_bit_stream().then(|| {
            code!(let bit_start = __en::BitPlace::here(output); let bits = __en::BitStream::NONE.or_start(output, __rt::BitOrder::Msb0);)
        });
        let sums = self.has_sums().then(|| self.settled_sums());
        Some(code!(__en::settle(parts, |output, result| { let unit_start = 0; #bits #sums #attempt })))
    }
}
