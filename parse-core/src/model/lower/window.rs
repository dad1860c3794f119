//! The layers of a field that bound its value: from `#[prefix]` and `#[suffix]` to `#[filter]`.

use std::rc::Rc;

use syn::Type;

use super::field::catch_skips_window;
use super::{Lowering, Subject, terminal, wrap, wrap_if};
use crate::model::{
    Contents, Extent, Fit, Follow, FrameOwner, Framing, Holder, Layer, Length, Node, NumberForm, Rule, StreamOrder,
    Target, Temporary, Terminal, Typed, Window,
};
use crate::syntax::{Attributes, Number, Rest, Size, Spelled, StreamForm, mentions_name};

/// Attributes that put nothing between a `#[size]` and the store that it fills.
const AROUND_A_RUN: &[&str] =
    &["size", "chunked", "sink", "hook", "requires", "when", "prefix", "suffix", "tap", "commit", "blank"];

pub(super) fn fit(attributes: &Attributes) -> Fit {
    match attributes.size.as_ref().map(|window| &window.rest) {
        Some(Rest::Padded(_)) => Fit::Padded,
        Some(Rest::ZeroExtended) => Fit::ZeroExtended,
        _ if attributes.eod.is_some() => Fit::AtMost,
        _ => Fit::Exact,
    }
}

/// `#[eod]` is all that ends it.
fn runs_to_end(attributes: &Attributes) -> bool {
    attributes.eod.is_some()
        && attributes.ending().is_none()
        && !attributes.has_any(&["size", "frame", "take_while", "filter"])
}

/// A hook asks how much is left of its window, which so must be a real one.
fn asks_for_remaining(attributes: &Attributes) -> bool {
    let mut contents = Contents::default();
    contents.hooks(&attributes.chunked);
    contents.code.into_iter().any(|code| mentions_name(code, &|name| name == "remaining"))
}

impl<'a> Lowering<'a> {
    pub(super) fn delimited(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        // Those of a converted item are the item's own.
        let is_field = subject.label.is_some();
        let before = if is_field { self.prefixes(&attributes.prefix) } else { Vec::new() };
        let after = if is_field { self.suffixes(&attributes.suffix) } else { Vec::new() };
        let node = self.sized_run(subject, target).unwrap_or_else(|| {
            let has_window = attributes.has_any(&["size", "frame", "eod", "parse_from", "filter"]);
            let may_leave_room =
                runs_to_end(attributes) && !attributes.has_any(&["parse_from", "parse_at", "peek", "when"]);
            let suffixes = if has_window && !may_leave_room { None } else { self.markers_part(&after) };
            let later = suffixes.map(|suffixes| Follow::Then(suffixes, Rc::new(subject.follow.clone())));
            let has_trailer = may_leave_room && (subject.has_trailer || later.is_some());
            let later = later.unwrap_or_else(|| subject.follow.clone());
            let follow = if has_window {
                Follow::WindowEnd
            } else if suffixes.is_none() && attributes.has_any(&["parse_at", "peek"]) {
                Follow::Nothing
            } else {
                later.clone()
            };
            let value = self.value(&subject.followed_by(follow), target);
            self.bounded(subject, target, value, has_trailer.then_some(later))
        });
        let has_markers = !before.is_empty() || !after.is_empty();
        wrap_if(has_markers.then_some(Layer::Delimited { before, after }), node)
    }

    fn sized_run(&mut self, subject: &Subject<'a>, target: &Rc<Target>) -> Option<Rc<Node<'a>>> {
        let attributes = subject.attributes;
        let is_run = target.is(Spelled::Run) && self.header.reads_bytes() && attributes.has_only(AROUND_A_RUN);
        let window = attributes.size.as_ref().filter(|_| is_run && !asks_for_remaining(attributes))?;
        (fit(attributes) == Fit::Exact && !window.is_inclusive)
            .then(|| super::value::run(attributes, Extent::Sized(self.length(&window.size)), target))
    }

    /// `value` behind its filters and in its window. A bit stream leaves off for those, and goes on inside them.
    fn bounded(
        &mut self,
        subject: &Subject<'a>,
        target: &Target,
        value: Rc<Node<'a>>,
        trailer: Option<Follow>,
    ) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let counts_bytes = trailer.is_some() || attributes.has_any(&["size", "frame", "filter"]);
        if self.header.is_bit_stream() && !counts_bytes {
            return value;
        }
        let value = wrap_if(self.header.is_bit_stream().then_some(Layer::BitStream(StreamOrder::Continued)), value);
        let value = self.filtered(attributes, &subject.name, value);
        let node = self.windowed(subject, target, value, trailer);
        wrap_if(self.header.is_bit_stream().then_some(Layer::InBytes), node)
    }

    /// `#[size]`, `#[frame]` and `#[eod]`.
    fn windowed(
        &mut self,
        subject: &Subject<'a>,
        target: &Target,
        inner: Rc<Node<'a>>,
        trailer: Option<Follow>,
    ) -> Rc<Node<'a>> {
        let attributes = subject.attributes;
        let is_caught = catch_skips_window(attributes);
        if let Some(window) = &attributes.size {
            let size = self.length(&window.size);
            return wrap(
                Layer::Window(Window {
                    size,
                    fit: fit(attributes),
                    is_caught,
                    is_inclusive: window.is_inclusive,
                    padding: attributes.padding(),
                }),
                inner,
            );
        }
        if subject.label.is_some() && attributes.frame.is_some() {
            return self.framed(attributes, if is_caught { FrameOwner::CaughtField } else { FrameOwner::Field }, inner);
        }
        if !runs_to_end(attributes) {
            return inner;
        }
        if let Some(later) = &trailer {
            self.require(&subject.name, target.span, Rule::Trails(later.clone()));
        }
        let trailer = trailer.map(|later| Layer::Trailer { later, site: subject.name.clone() });
        let node = wrap_if(trailer, wrap(Layer::ToEnd, inner));
        if !attributes.has_any(&["parse_from", "parse_at", "peek"]) {
            self.require_end(subject, &node, target.span);
        }
        node
    }

    pub(super) fn framed(
        &mut self,
        attributes: &'a Attributes,
        owner: FrameOwner,
        inner: Rc<Node<'a>>,
    ) -> Rc<Node<'a>> {
        let Some(frame) = &attributes.frame else { return inner };
        wrap(Layer::Frame(Framing { delimiter: self.token(frame, None), fit: fit(attributes), owner }), inner)
    }

    pub(super) fn filtered(&mut self, attributes: &'a Attributes, name: &str, inner: Rc<Node<'a>>) -> Rc<Node<'a>> {
        let Some(first) = attributes.filter.first() else { return inner };
        self.require(name, first.span, Rule::Owns(Rc::clone(&inner)));
        wrap(Layer::Filters { filters: &attributes.filter, fit: fit(attributes) }, inner)
    }

    pub(super) fn length(&self, length: &'a Size) -> Length<'a> {
        match length {
            Size::Of(length) => Length::Of(length),
            Size::Prefix(number) => Length::Prefix(self.number(Holder::Length, number)),
        }
    }

    /// A length or a tag.
    pub(super) fn number(&self, holder: Holder, number: &'a Number) -> Temporary<'a> {
        let form = match number.form.as_deref() {
            None => return self.temporary(holder, &number.ty),
            Some(StreamForm::Bits(width)) => NumberForm::Bits(width),
            Some(StreamForm::Golomb) => NumberForm::Golomb,
        };
        let target = self.parsed(holder, &number.ty, None);
        Temporary { node: terminal(Terminal::Number { form, target: Rc::clone(&target) }), target }
    }

    pub(super) fn temporary(&self, holder: Holder, ty: &Type) -> Temporary<'a> {
        let target = self.parsed(holder, ty, None);
        let follow = Follow::Nothing;
        let typed = Typed { target: Rc::clone(&target), follow, is_counted: false, truncates: false, arguments: None };
        Temporary { node: terminal(Terminal::Typed(typed)), target }
    }
}
