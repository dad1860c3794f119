//! The outer layers of a field, from `#[when]` to `#[filter]`. Each function wraps its inner node from the inside out.

use std::rc::Rc;

use quote::ToTokens;
use syn::Expr;

use super::patterns::{is_for_elements, is_for_whole};
use super::targets::{Typing, assignment, catch_is_optional};
use super::window::fit;
use super::{Lowering, Subject, terminal, wrap, wrap_if};
use crate::model::{
    Attempt, Catch, Expects, Field, Guard, GuardTest, Holder, IsList, Layer, Named, Node, Otherwise, Resumption, Retry,
    Rule, Search, SearchKind, SyncPoint, Tap, Target, Terminal, When,
};
use crate::syntax::{self, At, Attributes, Hook, Leaf, Mention, Spelled, mentions};

/// Attributes that move the position other than forwards over the field's own bytes.
const DETOURS: &[&str] = &["peek", "scan", "parse_at", "parse_from", "seek", "catch", "skip", "align_to"];

pub(super) fn catch_skips_window(attributes: &Attributes) -> bool {
    attributes.catch.is_some()
        && attributes.has_any(&["size", "frame"])
        && !attributes.has_any(&["peek", "scan", "parse_at", "parse_from"])
}

pub(super) fn has_sync_point(variant: &syntax::Variant) -> bool {
    variant.fields.iter().any(|field| synchronizes_alone(&field.attributes))
}

fn synchronizes_alone(attributes: &Attributes) -> bool {
    attributes.synchronize.is_some() && !attributes.repeats() && attributes.each.is_none()
}

/// When the field's bytes are read again after it has failed.
fn retry(attributes: &Attributes) -> Option<Retry> {
    let goes_back = attributes.catch.as_ref().is_some_and(|it| it.thru.is_none()) && !catch_skips_window(attributes);
    if attributes.scan.is_some() || goes_back {
        Some(Retry::Always)
    } else {
        synchronizes_alone(attributes).then_some(Retry::WhileSearching)
    }
}

pub(super) fn is_list(attributes: &Attributes, target: &Target) -> IsList {
    if attributes.repeats() || attributes.each.is_some() {
        IsList::Always
    } else if is_for_elements(attributes, target) || attributes.radix.is_some() {
        IsList::IfManyElements
    } else {
        IsList::IfCollection
    }
}

fn when<'a>(subject: &Subject<'a>, target: &Rc<Target>) -> Option<Layer<'a>> {
    let attributes = subject.attributes;
    let when = attributes.when.as_ref()?;
    let otherwise = match &when.otherwise {
        Some(value) => Otherwise::Value(value),
        None if attributes.is_made() || attributes.has_any(&["catch", "blank"]) || target.is(Spelled::Option) => {
            Otherwise::Blank
        }
        None => Otherwise::Clear,
    };
    let site = subject.name.clone();
    Some(Layer::When(When { condition: &when.condition, otherwise, target: Rc::clone(target), site, span: when.span }))
}

impl<'a> Lowering<'a> {
    pub(super) fn field(
        &mut self,
        subject: &Subject<'a>,
        variant: &syntax::Variant,
        index: usize,
        target: &Rc<Target>,
    ) -> Field<'a> {
        let attributes = subject.attributes;
        let item_taps = if attributes.value.is_some() { &[] } else { self.taps_of_struct() };
        // The item's taps see what the position passes over, and the field's own what its value is read from.
        let (inner_taps, outer_taps) =
            if attributes.has_any(DETOURS) { (&[][..], item_taps) } else { (item_taps, &[][..]) };

        let mut node = self.checked(subject, target, inner_taps);
        node = self.positioned(subject, target, node);
        node = wrap_if(self.catch(subject, target), node);
        node = self.tapped(outer_taps.iter(), node);
        node = wrap_if((!attributes.hook.is_empty()).then(|| Layer::Hooks(&attributes.hook, Rc::clone(target))), node);
        node = wrap_if(attributes.byte_order.as_deref().map(Layer::Order), node);
        // Digits add to what the field holds, where any other form of a plain type replaces that.
        let is_replaced = target.is_plain() && !matches!(attributes.leaf(), Leaf::Digits(_));
        let is_fresh = attributes.blank.is_some() && !attributes.is_made() && !is_replaced;
        node = wrap_if(is_fresh.then_some(Layer::Fresh(index)), node);
        let forgets = has_sync_point(variant);
        node = wrap(Layer::Named(Named { site: subject.name.clone(), field: index, forgets }), node);
        node = wrap_if(attributes.commit.as_ref().map(|_| Layer::Commit), node);
        node = wrap_if(when(subject, target), node);

        let has_flat_blank = attributes.is_made()
            || attributes.blank.is_some()
            || (attributes.when.is_some() && attributes.catch.is_some());
        let blank_of = (!has_flat_blank).then(|| self.inside_catch(attributes, target));
        let sync_point = self.sync_point(attributes, target);
        if let Some(search) = attributes.synchronize.as_ref().filter(|it| it.after.is_some() || it.within.is_some())
            && let Some(point) = &sync_point
        {
            let (list, is_list) = match point {
                SyncPoint::Always => (target, IsList::IfCollection),
                SyncPoint::UnlessList(list, is_list) => (list, *is_list),
            };
            self.require(&subject.name, search.span, Rule::SynchronizesList(Rc::clone(list), is_list));
        }
        Field { index, node, blank_of, sync_point }
    }

    /// The same layers for each element of a list, as `#[each(…)]` gives them.
    pub(super) fn each(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        let node = self.checked(subject, target, &[]);
        let node = self.positioned(subject, target, node);
        wrap_if(subject.attributes.byte_order.as_deref().map(Layer::Order), node)
    }

    pub(super) fn taps_of_struct(&self) -> &'a [At<Hook>] {
        if self.item.is_enum() || self.header.is_bit_stream() { &[] } else { &self.item.attributes.tap }
    }

    pub(super) fn tapped(&mut self, hooks: impl Iterator<Item = &'a At<Hook>>, inner: Rc<Node<'a>>) -> Rc<Node<'a>> {
        self.tapped_in(None, hooks.map(|hook| &hook.value).collect(), inner)
    }

    fn tapped_in(&mut self, attempt: Option<Attempt>, hooks: Vec<&'a Hook>, inner: Rc<Node<'a>>) -> Rc<Node<'a>> {
        if hooks.is_empty() {
            return inner;
        }
        let tap = Layer::Tap(Tap { hooks, part: Some(self.part(&inner)), attempt });
        self.at_byte(wrap(tap, inner))
    }

    /// Whether an expression may name what a hook changes.
    pub(super) fn sees_hooks(&self, expression: &Expr) -> bool {
        mentions(expression.to_token_stream()).iter().any(|mention| match mention {
            Mention::Field { name, .. } => {
                self.item.fields().any(|field| field.attributes.var.is_some() && field.label() == *name)
            }
            Mention::This(_) | Mention::Context(_) => true,
            Mention::Cx(..) => false,
        })
    }

    fn sync_point(&self, attributes: &Attributes, field: &Rc<Target>) -> Option<SyncPoint> {
        if !synchronizes_alone(attributes) {
            return None;
        }
        if attributes.value.is_some() || !matches!(attributes.leaf(), Leaf::Typed | Leaf::Digits(_)) {
            return Some(SyncPoint::Always);
        }
        // It goes by what is parsed, and not by what is stored.
        let parsed = match attributes.conversion() {
            Some((conversion, _)) => self.raw(attributes, conversion, field).0,
            None => self.inside_catch(attributes, field),
        };
        let is_list = is_list(attributes, &parsed);
        Some(SyncPoint::UnlessList(parsed, is_list))
    }

    fn catch(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Option<Layer<'a>> {
        let attributes = subject.attributes;
        let catch = attributes.catch.as_ref()?;
        let resumption = match &catch.thru {
            Some(token) => Resumption::Through(self.token(token, None)),
            None if catch_skips_window(attributes) => {
                let fit = fit(attributes);
                let suffixes = self.suffixes(&attributes.suffix);
                match &attributes.frame {
                    Some(frame) => Resumption::AfterFrame { delimiter: self.token(frame, None), fit, suffixes },
                    None => Resumption::AfterWindow { fit, suffixes },
                }
            }
            None => Resumption::Start,
        };
        Some(Layer::Catch(Catch {
            kind: catch.kind.as_ref(),
            resumption,
            has_window: catch_skips_window(attributes),
            target: Rc::clone(target),
            is_optional: catch_is_optional(attributes),
            site: subject.name.clone(),
        }))
    }

    /// The layers that say where a value is read: from `#[seek]` to `#[peek]`.
    fn positioned(&mut self, subject: &Subject<'a>, target: &Rc<Target>, inner: Rc<Node<'a>>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let mut node = wrap_if(attributes.peek.as_ref().map(|_| Layer::Peek), inner);

        let kind = match &attributes.scan {
            Some(scan) => Some(scan.back.as_ref().map_or(SearchKind::Forward, SearchKind::Backward)),
            None => synchronizes_alone(attributes).then_some(SearchKind::Synchronize),
        };
        if let Some(kind) = kind {
            let forget = (!attributes.is_made()).then(|| self.parsed_part(attributes, target));
            node = wrap(Layer::Search(Search { kind, part: self.part(&node), forget }), node);
        }
        // With `#[scan]` the maximum size bounds the search too.
        if let (Some(most), Some(_)) = (&attributes.max_size, &attributes.scan) {
            node = wrap(Layer::MaxSize { most, forget: None }, node);
        }

        let skip = attributes.skip.as_deref();
        let alignment = attributes.align_to.as_deref();
        node = wrap_if(skip.or(alignment).map(|_| Layer::Padding { skip, alignment }), node);
        node = wrap_if(attributes.parse_from.as_deref().map(Layer::ParseFrom), node);
        node = wrap_if(attributes.parse_at.as_deref().map(Layer::ParseAt), node);
        wrap_if(attributes.seek.as_deref().map(Layer::Seek), node)
    }

    /// From `#[requires]` inwards.
    fn checked(&mut self, subject: &Subject<'a>, target: &Rc<Target>, item_taps: &'a [At<Hook>]) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let mut node = match &attributes.value {
            Some(value) => {
                terminal(Terminal::Computed { value, assignment: assignment(attributes, target, Typing::Expression) })
            }
            None => self.limited(subject, &self.parsed_part(attributes, target)),
        };
        let case = attributes.matches.as_deref().filter(|_| is_for_whole(attributes, target));
        let requirements = &attributes.requires[..];
        let has_checks = case.is_some() || !requirements.is_empty();
        let awaits_checks = has_checks && !requirements.iter().any(|it| self.sees_hooks(&it.condition));
        let attempt = retry(attributes).map(|retry| Attempt { retry, awaits_checks });
        let taps: Vec<_> = attributes.tap.iter().chain(item_taps).map(|hook| &hook.value).collect();
        node = self.tapped_in(attempt, taps.clone(), node);

        let refused = attributes.not.iter().map(|guard| (guard, Expects::Mismatch));
        let wanted = attributes.ahead.iter().map(|guard| (guard, Expects::Match));
        let guards: Vec<_> = refused.chain(wanted).map(|(guard, expects)| self.guard(guard, expects)).collect();
        node = wrap_if((!guards.is_empty()).then_some(Layer::Guards(guards)), node);

        node = wrap_if((!subject.sum_marks.is_empty()).then(|| Layer::SumMarks(subject.sum_marks.clone())), node);
        node = wrap_if(has_checks.then(|| Layer::Checks { case, requirements, target: Rc::clone(target) }), node);
        wrap_if((attempt.is_some() && awaits_checks && !taps.is_empty()).then_some(Layer::CheckedTap(taps)), node)
    }

    fn guard(&mut self, guard: &'a syntax::Guard, expects: Expects) -> Guard<'a> {
        match guard {
            syntax::Guard::Token(written) => {
                let (token, part) = self.token_part(written);
                Guard { expects, test: GuardTest::Token(token, part), text: written.text() }
            }
            syntax::Guard::Unit(ty) => {
                let text = format!("`{}`", ty.to_token_stream());
                Guard { expects, test: GuardTest::Trial(self.temporary(Holder::Trial, ty)), text }
            }
        }
    }

    /// From `#[max_size]` inwards.
    fn limited(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let forget = (!attributes.is_made()).then(|| Rc::clone(target));
        let most = attributes.max_size.as_deref().filter(|_| attributes.scan.is_none());
        let node = self.delimited(subject, target);
        most.map_or_else(
            || Rc::clone(&node),
            |most| self.at_byte(wrap(Layer::MaxSize { most, forget }, Rc::clone(&node))),
        )
    }
}
