//! Which fields the encoder works out from later ones, and from what.

use quote::ToTokens;
use syn::{Expr, UnOp};

use super::linear::{Linear, Place, terms, unwrapped, usual_branch};
use crate::model::{
    Arm, Count, Encoding, Extent, Field, Fit, Layer, Length, MemberKind, Node, Sequence, Source, Spelled, Terminal,
    Variant, WordField,
};

/// One attribute that determines earlier fields.
pub(crate) struct Solution<'n, 'a> {
    /// The index of the member that has the attribute.
    pub member: usize,
    pub field: &'n Field<'a>,
    /// The layer or terminal of that attribute.
    pub node: &'n Node<'a>,
    pub rule: Solved<'a>,
}

pub(crate) enum Solved<'a> {
    /// By whether an `Option` is `Some`, or if it `is_negated`, `None`.
    Flag {
        place: Place,
        is_negated: bool,
    },
    /// By the variant. A tuple has an entry for each of its members.
    Selector {
        places: Vec<Option<Place>>,
        is_tuple: bool,
    },
    Size(Equation<'a>),
    Count(Equation<'a>),
}

pub(crate) struct Equation<'a> {
    pub expression: &'a Expr,
    pub unknown: Place,
    pub function: Linear<'a>,
}

impl Solution<'_, '_> {
    pub fn places(&self) -> Vec<&Place> {
        match &self.rule {
            Solved::Flag { place, .. } => vec![place],
            Solved::Selector { places, .. } => places.iter().flatten().collect(),
            Solved::Size(equation) | Solved::Count(equation) => vec![&equation.unknown],
        }
    }

    /// It may find nothing to solve by, and then leaves its places to a later one.
    pub fn may_pass(&self) -> bool {
        let is_optional =
            |layer: &Layer<'_>| matches!(layer, Layer::When(_) | Layer::Optional { .. } | Layer::Backtrack(_));
        matches!(self.rule, Solved::Selector { .. }) || self.field.node.layers().any(is_optional) || self.is_for_each()
    }

    /// Its attribute is for each element of a list.
    pub fn is_for_each(&self) -> bool {
        let mut outside = spine(&self.field.node).into_iter().take_while(|node| !std::ptr::eq(*node, self.node));
        outside.any(|node| matches!(node, Node::Layer(Layer::Repeat(_), _)))
    }
}

/// The field stands for other bytes than those at its place.
pub(crate) fn is_view(node: &Node<'_>) -> bool {
    node.layers().any(|layer| matches!(layer, Layer::Peek | Layer::ParseAt(_) | Layer::ParseFrom(_)))
}

/// The fields of a sequence but its bit fields, each with the index of its member.
pub(crate) fn fields<'n, 'a>(sequence: &'n Sequence<'a>) -> Vec<(usize, &'n Field<'a>)> {
    let mut fields = Vec::new();
    for (index, member) in sequence.members.iter().enumerate() {
        match &member.kind {
            MemberKind::Field(field) => fields.push((index, field)),
            MemberKind::Word(word) => fields.extend(word.fields.iter().filter_map(|field| match field {
                WordField::Computed(field) => Some((index, field)),
                WordField::Bits(_) => None,
            })),
            MemberKind::Marker(_) => {}
        }
    }
    fields
}

/// The field whose `#[value]` is this name and no more.
pub(crate) fn keeper(arm: &Arm<'_>, name: &syn::Ident) -> Option<usize> {
    fn is_name(value: &Expr, name: &syn::Ident) -> bool {
        match unwrapped(value) {
            Expr::Path(path) => path.path.is_ident(name),
            Expr::MethodCall(call) => call.method == "clone" && is_name(&call.receiver, name),
            _ => false,
        }
    }

    fields(&arm.sequence).into_iter().find_map(|(_, field)| {
        let is_sure = !field.node.layers().any(|layer| matches!(layer, Layer::When(_) | Layer::Catch(_)));
        matches!(field.node.terminal(), Terminal::Computed { value, .. } if is_sure && is_name(value, name))
            .then_some(field.index)
    })
}

/// The node and those inside it.
fn spine<'n, 'a>(node: &'n Node<'a>) -> Vec<&'n Node<'a>> {
    let inner = match node {
        Node::Layer(_, inner)
        | Node::Terminal(Terminal::ByShape { single: inner, .. } | Terminal::ByStore { other: inner, .. }) => {
            spine(inner)
        }
        Node::Terminal(_) => Vec::new(),
    };
    std::iter::once(node).chain(inner).collect()
}

struct Solver<'s, 'n, 'a> {
    variant: &'s Variant<'a>,
    /// For each field, whether it may be solved.
    is_free: Vec<bool>,
    solutions: Vec<Solution<'n, 'a>>,
}

/// In the order in which they are to be worked out. `keepers` are the fields that keep a tag.
pub(crate) fn solutions<'n, 'a>(
    sequence: &'n Sequence<'a>,
    variant: &Variant<'a>,
    encodings: &[Encoding],
    keepers: &[usize],
) -> Vec<Solution<'n, 'a>> {
    let mut is_free: Vec<_> = encodings.iter().map(|encoding| matches!(encoding.source, Source::Solved)).collect();
    for (index, field) in variant.fields.iter().enumerate() {
        is_free[index] &= !field.is_variable;
    }
    for (_, field) in fields(sequence) {
        let is_computed = matches!(field.node.terminal(), Terminal::Computed { .. });
        let is_sum = field.node.layers().any(|layer| matches!(layer, Layer::Verify(..)));
        is_free[field.index] &= !is_view(&field.node) && !is_sum && (!is_computed || keepers.contains(&field.index));
    }
    let mut solver = Solver { variant, is_free, solutions: Vec::new() };
    for (member, field) in fields(sequence) {
        let has_value = match encodings[field.index].source {
            Source::Skipped => super::dropped_type(field, variant).is_some(),
            Source::Bytes(_) => false,
            Source::Solved | Source::Stored | Source::Given(_) => true,
        };
        if is_view(&field.node) || !has_value {
            continue;
        }
        // From the inside out, since a size may be a multiple of a count.
        for node in spine(&field.node).into_iter().rev() {
            if let Some(rule) = solver.rule(node, field) {
                solver.solutions.push(Solution { member, field, node, rule });
            }
        }
    }
    // What is measured may depend on any flag or selector.
    solver.solutions.sort_by_key(|solution| matches!(solution.rule, Solved::Size(_) | Solved::Count(_)));
    solver.solutions
}

impl<'a> Solver<'_, '_, 'a> {
    fn rule(&self, node: &Node<'a>, field: &Field<'a>) -> Option<Solved<'a>> {
        match node {
            Node::Layer(Layer::When(when), _) if when.target.may_be_optional() => {
                let (flag, is_negated) = match unwrapped(when.condition) {
                    Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => (&*not.expr, true),
                    flag => (flag, false),
                };
                Some(Solved::Flag { place: self.open_place(flag, field)?, is_negated })
            }
            Node::Layer(Layer::Window(window), _) => {
                let Length::Of(size) = window.size else { return None };
                let linear = if window.fit == Fit::AtMost { usual_branch(size) } else { size };
                self.solved_by(size, linear, field).map(Solved::Size)
            }
            Node::Layer(Layer::Count(count), _) => self.equation(count, field).map(Solved::Count),
            Node::Layer(Layer::Repeat(repetition), _) => match &repetition.count {
                Count::Exactly(count) => self.equation(count, field).map(Solved::Count),
                Count::OfType | Count::Range { .. } => None,
            },
            Node::Terminal(Terminal::Run(run)) => match &run.extent {
                Extent::Sized(size) => self.equation(size, field).map(Solved::Size),
                _ => None,
            },
            Node::Terminal(Terminal::Typed(typed)) => {
                let selector = unwrapped(typed.arguments.as_ref()?.selector.as_ref()?.expression);
                let members = match selector {
                    Expr::Tuple(tuple) => tuple.elems.iter().collect(),
                    single => vec![single],
                };
                let places: Vec<_> = members.into_iter().map(|member| self.open_place(member, field)).collect();
                let is_tuple = matches!(selector, Expr::Tuple(_));
                places.iter().any(Option::is_some).then_some(Solved::Selector { places, is_tuple })
            }
            Node::Layer(..) | Node::Terminal(_) => None,
        }
    }

    fn solvers<'s>(&'s self, place: &'s Place) -> impl Iterator<Item = &'s Solution<'s, 'a>> {
        self.solutions.iter().filter(move |solution| solution.places().contains(&place))
    }

    /// No earlier attribute is sure to solve it.
    fn is_open(&self, place: &Place, field: &Field<'_>) -> bool {
        place.field < field.index && self.is_free[place.field] && self.solvers(place).all(Solution::may_pass)
    }

    fn open_place(&self, expression: &Expr, field: &Field<'_>) -> Option<Place> {
        Place::of(expression, self.variant).filter(|place| self.is_open(place, field))
    }

    fn may_be_integer(&self, place: &Place) -> bool {
        let declared = &self.variant.fields[place.field];
        let is_other = ["bool", "f32", "f64"].contains(&&*declared.ty.to_token_stream().to_string());
        !place.path.is_empty() || !(is_other || declared.target.is(Spelled::Option))
    }

    fn equation(&self, length: &Length<'a>, field: &Field<'_>) -> Option<Equation<'a>> {
        let &Length::Of(expression) = length else { return None };
        self.solved_by(expression, expression, field)
    }

    /// `linear` is the part of the expression that is to be linear.
    fn solved_by(&self, expression: &'a Expr, linear: &'a Expr, field: &Field<'_>) -> Option<Equation<'a>> {
        let mut places = terms(linear, self.variant);
        places.retain(|place| self.may_be_integer(place) && self.is_open(place, field));
        if places.len() > 1 {
            places.retain(|place| self.solvers(place).next().is_none());
        }
        let [unknown] = <[Place; 1]>::try_from(places).ok()?;
        Some(Equation { expression, function: Linear::of(linear, &unknown, self.variant)?, unknown })
    }
}
