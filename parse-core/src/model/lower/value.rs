//! The inner layers of a field, from its conversion to its terminal.

use std::rc::Rc;

use proc_macro2::Span;
use quote::ToTokens;
use syn::Expr;

use super::field::is_list;
use super::patterns::{is_for_elements, is_for_whole};
use super::targets::{Typing, assignment, element, element_as_field, of_list};
use super::{Lowering, Subject, terminal, wrap, wrap_if};
use crate::model::{
    Arguments, BlanksBetween, Convert, Count, Delimiter, Extent, Follow, Holder, LastElement, Layer, Node, Packed,
    Passed, Passing, Repetition, Rule, Run, Selection, Target, Terminal, Typed,
};
use crate::syntax::{self, Attributes, Leaf, Mention, Param, Spelled, Until, mentions};

/// Attributes for each element, which a type cannot apply by itself.
const PER_ELEMENT: &[&str] = &["separator", "foreach", "take_while", "synchronize", "each", "backtrack"];

/// Who says how much a terminal takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Amount {
    Own,
    Counted,
}

/// Who says whether a value is there.
#[derive(Clone, Copy)]
enum Presence {
    Given,
    /// It may be an `Option`.
    ByType,
}

pub(super) fn run<'a>(attributes: &'a Attributes, extent: Extent<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
    terminal(Terminal::Run(Run {
        extent,
        target: Rc::clone(target),
        truncates: attributes.truncate.is_some(),
        chunk_hooks: &attributes.chunked,
        sinks: &attributes.sink,
        padding: attributes.padding().filter(|_| !attributes.repeats()),
        charset: attributes.charset.as_deref(),
    }))
}

/// It only reads places and does arithmetic.
fn is_inert(expression: &Expr) -> bool {
    match expression {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Field(inner) => is_inert(&inner.base),
        Expr::Paren(inner) => is_inert(&inner.expr),
        Expr::Group(inner) => is_inert(&inner.expr),
        Expr::Cast(inner) => is_inert(&inner.expr),
        Expr::Unary(inner) => is_inert(&inner.expr),
        Expr::Binary(inner) => is_inert(&inner.left) && is_inert(&inner.right),
        Expr::Tuple(inner) => inner.elems.iter().all(is_inert),
        _ => false,
    }
}

/// It is `cx.context()`, or a place inside that.
fn is_in_context(place: &Expr) -> bool {
    match place {
        Expr::Field(field) => is_in_context(&field.base),
        Expr::Index(index) => is_in_context(&index.expr),
        Expr::Paren(inner) => is_in_context(&inner.expr),
        Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Deref(_)) && is_in_context(&unary.expr),
        Expr::MethodCall(call) => call.method == "context" && call.receiver.to_token_stream().to_string() == "cx",
        _ => false,
    }
}

pub(crate) fn borrows_context(argument: &Expr) -> bool {
    match argument {
        Expr::Reference(reference) => is_in_context(&reference.expr),
        Expr::MethodCall(_) => is_in_context(argument),
        _ => false,
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn value(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let convert = self.convert(attributes, target);
        let raw = convert.as_ref().map_or(target, |convert| &convert.raw);
        let node = match &subject.packed {
            Some(packed) => self.packed(subject, Packed { target: Rc::clone(raw), ..packed.clone() }),
            None if attributes.converts_elements() => {
                self.unconverted(subject, &of_list(Holder::Listed, raw), Presence::Given)
            }
            // With `#[when]` the condition has said that the value is there.
            None if attributes.when.is_some() && convert.is_none() => self.unconverted(subject, raw, Presence::Given),
            None => self.unconverted(subject, raw, Presence::ByType),
        };
        let node = wrap_if(subject.sum.map(|sum| Layer::Verify(sum, Rc::clone(raw))), node);
        wrap_if(convert.map(Layer::Convert), node)
    }

    fn unconverted(&mut self, subject: &Subject<'a>, raw: &Rc<Target>, presence: Presence) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let node = match presence {
            Presence::Given => self.repeated(subject, raw),
            Presence::ByType => self.optional(subject, raw),
        };
        if !(raw.is_plain() && matches!(node.terminal(), Terminal::Typed(_)) && !attributes.repeats()) {
            self.require_end(subject, &node, raw.span);
        }
        if let Some(truncate) = &attributes.truncate {
            self.require(&subject.name, truncate.span, Rule::Truncates(Rc::clone(raw)));
        }
        if let Some(backtrack) = &attributes.backtrack {
            self.require(&subject.name, backtrack.span, Rule::Backtracks(Rc::clone(raw)));
        }
        node
    }

    pub(super) fn convert(&self, attributes: &'a Attributes, target: &Rc<Target>) -> Option<Convert<'a>> {
        let (conversion, may_fail) = attributes.conversion()?;
        let (raw, argument) = self.raw(attributes, conversion, target);
        let function = conversion.function.as_ref();
        let typing = if may_fail || function.is_none() { Typing::Field } else { Typing::Expression };
        let assignment = assignment(attributes, target, typing);
        Some(Convert { raw, argument, function, may_fail, assignment, span: conversion.span })
    }

    pub(super) fn require_end(&mut self, subject: &Subject<'a>, node: &Rc<Node<'a>>, span: Span) {
        let attributes = subject.attributes;
        if matches!(attributes.leaf(), Leaf::Typed | Leaf::Pieces) || attributes.repeats() || attributes.when.is_none()
        {
            let next = if attributes.suffix.is_empty() { subject.next.clone() } else { "its suffix".to_owned() };
            self.require(
                &subject.name,
                span,
                Rule::Ends { node: Rc::clone(node), next, follow: subject.follow.clone() },
            );
        }
    }

    /// An `Option` parses itself, unless an attribute is for what it holds.
    fn optional(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let looks_inside = attributes.repeats()
            || !matches!(attributes.leaf(), Leaf::Typed)
            || attributes.has_any(&["matches", "truncate", "count", "each", "backtrack"])
            || attributes.padding().is_some()
            || self.arguments_have_side_effects(subject);
        if !looks_inside || !target.may_be_optional() {
            return self.repeated(subject, target);
        }
        let present = self.present(target);
        if attributes.backtrack.is_some() {
            // What an `Option` gives back may be a run, which `#[backtrack]` then does not turn into a list.
            let is_run = matches!(attributes.leaf(), Leaf::Token(_) | Leaf::Until(..) | Leaf::Pieces)
                && !attributes.repeats()
                && !attributes.has_any(&["count", "each"]);
            let inner = if is_run && target.is(Spelled::Option) {
                self.leaf(subject, &present, Amount::Own)
            } else {
                self.repeated(subject, &present)
            };
            return wrap(Layer::Backtrack(Rc::clone(target)), inner);
        }
        let inner = self.repeated(subject, &present);
        let part = self.part(&inner);
        wrap(Layer::Optional { target: Rc::clone(target), part, follow: subject.follow.clone() }, inner)
    }

    /// Whether a value repeats, and whether its type or a generated loop does that.
    fn repeated(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let is_one_number = target.is_flag() && matches!(attributes.leaf(), Leaf::Number(_));
        let may_be_run = (target.is(Spelled::Unknown) || target.is(Spelled::Held)) && !is_one_number;
        let may_hold_many = may_be_run || target.is(Spelled::Collection) || target.is(Spelled::Primitives);
        let is_typed = matches!(attributes.leaf(), Leaf::Typed);
        let has_work_per_element = (is_for_elements(attributes, target) && !target.is(Spelled::Primitives))
            || self.arguments_have_side_effects(subject);
        let has_blanks = self.blanks().is_some();

        let type_can_count = is_typed && !attributes.has_any(PER_ELEMENT) && !(may_hold_many && has_work_per_element);
        let skips_between = may_hold_many && has_blanks && attributes.repeats();
        if let Some(syntax::Count::Exactly(count)) = attributes.count.as_deref()
            && (!attributes.repeats() || type_can_count)
            && (may_be_run || !skips_between)
        {
            let counted = wrap(Layer::Count(self.length(count)), self.leaf(subject, target, Amount::Counted));
            return if skips_between { self.by_shape(subject, target, counted) } else { counted };
        }
        if attributes.repeats() || attributes.each.is_some() {
            let may_be_array = attributes.count.is_none() && attributes.last_element().is_none();
            self.require(&subject.name, target.span, Rule::Repeats { target: Rc::clone(target), may_be_array });
            return self.repetition(subject, target);
        }
        let is_number = matches!(attributes.leaf(), Leaf::Digits(_) | Leaf::Number(_));
        if may_hold_many && (is_number || attributes.backtrack.is_some() || (is_typed && has_work_per_element)) {
            return self.repetition(subject, target);
        }
        let leaf = self.leaf(subject, target, Amount::Own);
        let may_be_list = is_typed && may_hold_many && !target.is(Spelled::Primitives);
        let may_be_list_of_bits = self.header.is_bit_stream() && !target.is_flag();
        if may_be_list && (has_blanks || may_be_list_of_bits || attributes.synchronize.is_some()) {
            self.by_shape(subject, target, leaf)
        } else {
            leaf
        }
    }

    fn by_shape(&mut self, subject: &Subject<'a>, target: &Rc<Target>, single: Rc<Node<'a>>) -> Rc<Node<'a>> {
        terminal(Terminal::ByShape { target: Rc::clone(target), collection: self.repetition(subject, target), single })
    }

    fn repetition(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let separator = attributes.separator.as_ref().map(|separator| self.token_part(separator));
        // Only a lone value runs up to what follows the field; an element that has no end runs to a separator.
        let follow = match separator {
            Some((_, separator)) => Follow::OneOf(separator, Rc::new(subject.follow.clone())),
            None if attributes.repeats() || attributes.each.is_some() => Follow::Nothing,
            None => Follow::IfSingle(Rc::clone(target), Rc::new(subject.follow.clone())),
        };
        let (element, node) = self.element(&subject.followed_by(follow), target);

        let count = match attributes.count.as_deref() {
            None => Count::OfType,
            Some(syntax::Count::Exactly(count)) => Count::Exactly(self.length(count)),
            Some(syntax::Count::Range { least, most, inclusive }) => {
                Count::Range { least: least.as_deref(), most: most.as_deref(), includes_most: *inclusive }
            }
        };
        let may_be_word =
            !self.header.has_own_symbols() && separator.is_none() && matches!(attributes.leaf(), Leaf::Typed);
        let blanks = if may_be_word { BlanksBetween::ElementsButSymbols } else { BlanksBetween::AnyElements };
        let ends_itself = attributes.take_while.is_some() || attributes.last_element().is_some();
        let repetition = Repetition {
            target: Rc::clone(target),
            element,
            part: self.part(&node),
            follow: subject.follow.clone(),
            count,
            separator,
            condition: attributes.take_while.as_deref(),
            last_element: attributes.last_element().map(|(test, is_stored)| LastElement { test, is_stored }),
            may_end_early: attributes.may_end_early(),
            runs_to_end: attributes.may_end_early() && (!attributes.has_any(&["size", "frame"]) || ends_itself),
            search: self.search_rules(attributes),
            backtracks: attributes.backtrack.is_some(),
            site: subject.name.clone(),
            blanks: self.blanks().map(|_| blanks),
            hooks: &attributes.foreach,
            truncates: attributes.truncate.is_some(),
            synchronizes: attributes.synchronize.as_ref().map(|_| is_list(attributes, target)),
        };
        wrap(Layer::Repeat(Box::new(repetition)), node)
    }

    /// The target and the node of a list's element.
    fn element(&mut self, subject: &Subject<'a>, list: &Rc<Target>) -> (Rc<Target>, Rc<Node<'a>>) {
        let Some(each) = subject.attributes.of_elements() else {
            let element = element(list);
            let node = self.leaf(subject, &element, Amount::Own);
            return (element, node);
        };
        let label = Some(subject.label.clone().unwrap_or_default());
        let subject = Subject { follow: subject.follow.clone(), ..Subject::new(each, subject.name.clone(), label) };
        let element = element_as_field(list, self.header.generics);
        let target =
            if let Holder::Listed(list) = &list.holder { of_list(Holder::Made, list) } else { Rc::clone(&element) };
        (element, self.each(&subject, &target))
    }

    /// `typed`, unless the target keeps a run whose padding is to be dropped.
    fn unless_padded(subject: &Subject<'a>, target: &Rc<Target>, typed: Rc<Node<'a>>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        if !attributes.drops_padding()
            || target.is_plain()
            || target.is_nothing()
            || matches!(target.holder, Holder::Element(_) if target.is(Spelled::Held))
        {
            return typed;
        }
        let run = run(attributes, Extent::Before(subject.follow.clone()), target);
        if target.is(Spelled::Run) {
            run
        } else {
            terminal(Terminal::ByStore { target: Rc::clone(target), run, other: typed })
        }
    }

    /// One value or element.
    fn leaf(&mut self, subject: &Subject<'a>, target: &Rc<Target>, amount: Amount) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let or_end = attributes.may_end_early();
        let node = match attributes.leaf() {
            Leaf::Number(form) => terminal(Terminal::Number { form, target: Rc::clone(target) }),
            Leaf::Typed => Self::unless_padded(
                subject,
                target,
                terminal(Terminal::Typed(Typed {
                    target: Rc::clone(target),
                    follow: subject.follow.clone(),
                    is_counted: amount == Amount::Counted,
                    truncates: attributes.truncate.is_some(),
                    arguments: self.arguments(subject),
                })),
            ),
            Leaf::Digits(radix) => terminal(Terminal::Digits { radix, target: Rc::clone(target) }),
            Leaf::Token(token) => {
                let token = self.token(token, target.integer_width());
                self.stored(subject, Extent::Token(token), target)
            }
            Leaf::Until(Until::Token(token), is_stored) => {
                let delimiter = Delimiter::Token(self.token(token, None));
                self.stored(subject, Extent::Until { delimiter, is_stored, or_end }, target)
            }
            Leaf::Until(Until::Delimiter(delimiter), is_stored) => {
                let delimiter = Delimiter::Computed(delimiter);
                self.stored(subject, Extent::Until { delimiter, is_stored, or_end }, target)
            }
            Leaf::Pieces if amount == Amount::Counted => self.stored(subject, Extent::Counted, target),
            Leaf::Pieces | Leaf::Until(Until::Element(_), _) => {
                self.stored(subject, Extent::Before(subject.follow.clone()), target)
            }
        };
        let Some(case) = attributes.matches.as_deref().filter(|_| !is_for_whole(attributes, target)) else {
            return node;
        };
        let is_typed = matches!(attributes.leaf(), Leaf::Typed);
        let set = if is_typed { self.symbol_set(vec![Selection::Case(case)], target) } else { None };
        wrap(Layer::Matches { case, target: Rc::clone(target), set }, node)
    }

    fn stored(&mut self, subject: &Subject<'a>, extent: Extent<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        if !target.is(Spelled::Run) && !target.is(Spelled::Collection) {
            let token = if let Extent::Token(token) = extent { Some(token) } else { None };
            let token = token.filter(|token| !matches!(self.tokens[token.0].token.kind, syntax::TokenKind::Exactly(_)));
            self.require(&subject.name, target.span, Rule::Holds { target: Rc::clone(target), token });
        }
        if let Some(charset) = &subject.attributes.charset {
            self.require(&subject.name, charset.span, Rule::Decodes(Rc::clone(target)));
        }
        if let Extent::Until { delimiter: Delimiter::Token(token), .. } = extent
            && let Some(syntax::Charset::Utf16) = subject.attributes.charset.as_deref()
        {
            self.require(&subject.name, self.tokens[token.0].token.span, Rule::IsCodeUnits(token));
        }
        run(subject.attributes, extent, target)
    }

    fn passed(&self, expression: &'a Expr) -> Passed<'a> {
        let param = self.header.param(expression).and_then(|param| Param::reference(&param.ty));
        let passing = match (expression, param) {
            (Expr::Reference(reference), _) if reference.mutability.is_some() => Passing::LentMutably,
            (Expr::Reference(_), _) | (_, Some(false)) => Passing::Lent,
            (_, Some(true)) => Passing::Reborrowed,
            (Expr::Path(_) | Expr::Field(_) | Expr::Index(_), None) => Passing::Cloned,
            _ => Passing::Moved,
        };
        Passed { expression, passing }
    }

    fn arguments(&self, subject: &Subject<'a>) -> Option<Arguments<'a>> {
        let attributes = subject.attributes;
        let span = attributes.find("args").or(attributes.find("switch"))?;
        let values: Vec<_> = attributes.args.iter().flat_map(|args| &args.0).map(|it| self.passed(it)).collect();
        let mut arguments = Arguments {
            selector: attributes.switch.as_deref().map(|selector| self.passed(selector)),
            borrow_context: values.iter().any(|passed| borrows_context(passed.expression)),
            values,
            have_side_effects: false,
            span,
        };
        let lends_mutably = arguments.all().any(|it| matches!(it.passing, Passing::LentMutably | Passing::Reborrowed));
        let may_change = |mention: &Mention| match mention {
            Mention::Field { name, .. } => Some(name) == subject.label.as_ref(),
            Mention::This(_) | Mention::Context(_) | Mention::Cx(..) => true,
        };
        let have_side_effects = arguments.all().filter(|it| !it.passing.is_reference()).any(|passed| {
            (lends_mutably && !matches!(passed.expression, Expr::Lit(_)))
                || !is_inert(passed.expression)
                || mentions(passed.expression.to_token_stream()).iter().any(may_change)
        });
        arguments.have_side_effects = have_side_effects;
        Some(arguments)
    }

    fn arguments_have_side_effects(&self, subject: &Subject<'a>) -> bool {
        self.arguments(subject).is_some_and(|arguments| arguments.have_side_effects)
    }
}
