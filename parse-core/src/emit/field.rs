//! The layers of a field, from the inside out.
//!
//! Whatever order the attributes are written in, they nest as: `when`, `byte_order`, `hook`, `catch`, `seek`,
//! `parse_at` or `parse_from`, padding, `scan`, `peek`, `requires`, `ahead` and `not`, `tap`, `max_size`,
//! `prefix` and `suffix`, `size`, `filter`, the conversion, the repetition, the leaf.

use proc_macro2::{Span, TokenStream};

use super::code::{Code, ok, stop};
use super::leaf::{Reading, refusable};
use super::user::at_site;
use super::{Emitter, Rule, Target};
use crate::grammar::{At, Attributes, Field, Hook, Leaf, Order, Size, Spelled, Symbol};

/// Attributes that move the position other than forwards over the field's own bytes.
const DETOURS: &[&str] = &["peek", "scan", "parse_at", "parse_from", "seek", "catch", "skip", "align_to"];

/// Attributes that put nothing between a `#[size]` and the store that it fills.
const AROUND_A_RUN: &[&str] = &["size", "chunked", "sink", "hook", "requires", "when", "prefix", "suffix", "tap"];

impl<'a> Emitter<'a> {
    /// A field with everything that its attributes put around it. `site` is its name in paths.
    pub(super) fn field(&mut self, field: &'a Field, place: TokenStream, site: &str, follow: TokenStream) -> Rule {
        let (attributes, alphabet) = (&field.attributes, self.alphabet.clone());
        let target = self.target(place, &field.ty);
        let reading = Reading { attributes, name: site.to_owned(), own: Some(field.label()), follow };
        let Target { place, ty, span, .. } = &target;
        let taps = &self.unit.attributes.tap;
        if attributes.written.is_empty() && self.leaves_fields_alone() {
            let (context, follow) = (self.context_type(), &reading.follow);
            let call = code_at!(*span=> __rt::field::<#alphabet, #ty, #follow, __M, #context>(&mut #place, state, input, context, scope, &#site));
            let rule = self.typed(&target, Code::call(code_at!(*span=> __rt::Nested<#alphabet, #ty>), call));
            if !target.spelled.is_some_and(Spelled::is_plain) {
                self.require_end(&reading, &rule, *span);
            }
            return rule;
        }
        let taps = if self.unit.is_enum() || attributes.value.is_some() { &[] } else { &taps[..] };
        let (inner_taps, outer_taps) = if attributes.has_any(DETOURS) { (&[][..], taps) } else { (taps, &[][..]) };
        let mut rule = self.read(&reading, &target, inner_taps);
        rule.code = self.tapped(&rule, outer_taps.iter());
        let hooks = self.hooks(&attributes.hook, &code!(&mut #place));
        if !hooks.is_empty() {
            let code = Code::sequence([rule.code.clone(), Code::action(hooks)]);
            rule = rule.wrapped(code, &code!(.hooked(false)));
        }
        let rule = self.ordered(rule, attributes.byte_order.as_deref());
        let shown = if attributes.computes() || attributes.catch.is_some() {
            code!((&&&&__rt::user::Probe(&#place)).show())
        } else {
            code!(<#ty as __rt::Field<#alphabet>>::value(&#place))
        };
        let (attempt, forget) = (rule.code.attempt(), self.forgets().then(|| self.forget(field, place)));
        let leave =
            ok(code!(input.leave_field(outcome, &#site, if __M::OBSERVED { #shown } else { __rt::Value::None })));
        let code =
            rule.code.around(code!(input.enter(__rt::Frame::Field(&#site)); let outcome = #attempt; #forget #leave;));
        let rule = self.conditional(field, &target, site, Rule { code, ..rule });
        let blank_depth = if attributes.computes() || (attributes.when.is_some() && attributes.catch.is_some()) {
            code!(0)
        } else {
            let facts = self.inside_catch(attributes, &target).facts;
            code!(#facts.blank_depth)
        };
        let code = rule.code.clone();
        rule.wrapped(code, &code!(.blank_depth(#blank_depth)))
    }

    /// No attribute of the item reaches into its fields.
    pub(super) fn leaves_fields_alone(&self) -> bool {
        let attributes = &self.unit.attributes;
        attributes.ignoring.is_empty() && (attributes.tap.is_empty() || self.unit.is_enum()) && !self.forgets()
    }

    /// A field that fails is left blank, because the unit may go on without it.
    fn forgets(&self) -> bool {
        self.variant.is_some_and(|variant| {
            variant.fields.iter().any(|field| field.attributes.synchronize.is_some() && !field.attributes.repeats())
        })
    }

    fn forget(&self, field: &Field, place: &TokenStream) -> TokenStream {
        let (alphabet, ty, clear) = (&self.alphabet, self.spell(&field.ty), self.clear(field, place));
        // A list keeps the elements that it has.
        let keeps = if field.attributes.computes() || field.attributes.catch.is_some() {
            code!(false)
        } else {
            code!(__rt::is_collection::<#alphabet, #ty>())
        };
        code!(if input.lost(outcome) && const { !#keeps } { #clear })
    }

    /// From `catch` inwards.
    pub(super) fn read(&mut self, reading: &Reading<'a>, target: &Target, taps: &'a [At<Hook>]) -> Rule {
        let attributes = reading.attributes;
        let inner = if attributes.computes() { target.clone() } else { self.value_target(attributes, target) };
        let mut rule = match &attributes.value {
            Some(value) => self.computed(attributes, target, value),
            None => self.shaped(reading, &inner),
        };
        if reading.own.is_none() {
            return rule;
        }
        rule.code = self.tapped(&rule, attributes.tap.iter().chain(taps));
        rule = self.guarded(attributes, rule);
        let mut checks = attributes
            .matches
            .as_ref()
            .filter(|_| Self::matches_whole(attributes))
            .map(|case| self.must_match(&target.place, case))
            .unwrap_or_default();
        checks.extend(self.requirements(&attributes.requires, &code!(start)));
        if !checks.is_empty() || !attributes.tap.is_empty() || !taps.is_empty() {
            let code = if checks.is_empty() { rule.code.clone() } else { refusable(&rule.code, &checks) };
            rule = rule.wrapped(code, &code!(.checked()));
        }
        let forget = if attributes.computes() { TokenStream::new() } else { self.clear_target(&inner) };
        rule = self.searched(reading, Self::peeked(attributes, rule), &forget);
        if attributes.scan.is_some() {
            rule = self.limited(attributes, rule, &TokenStream::new());
        }
        rule = self.padded(attributes, rule);
        rule = self.elsewhere(attributes, rule);
        self.caught(reading, target, rule)
    }

    /// The part of a field's type that is parsed: what `#[when]` and `#[catch]` leave of it.
    fn value_target(&self, attributes: &Attributes, target: &Target) -> Target {
        match (&attributes.catch, &attributes.when) {
            (Some(_), _) => self.inside_catch(attributes, target),
            (None, Some(_)) => self.present(target),
            (None, None) => target.clone(),
        }
    }

    /// From `max_size` inwards.
    fn shaped(&mut self, reading: &Reading<'a>, target: &Target) -> Rule {
        let attributes = reading.attributes;
        // Those of a converted item are the item's own.
        let (prefixes, suffixes) =
            if reading.own.is_some() { (&attributes.prefix[..], &attributes.suffix[..]) } else { (&[][..], &[][..]) };
        let mut parts = self.spaced(prefixes, true);
        let suffixes = self.spaced(suffixes, false);
        let follow = if attributes.has_any(&["size", "eod", "parse_from", "filter"]) {
            code!(__rt::Last<true>)
        } else if suffixes.is_empty() {
            if attributes.has_any(&["parse_at", "peek"]) { code!(__rt::Last) } else { reading.follow.clone() }
        } else {
            let (suffixes, later) = (self.lead(&Rule::sequence(suffixes.clone())), &reading.follow);
            code!(__rt::Then<#suffixes, #later>)
        };
        parts.push(self.sized_run(reading, target).unwrap_or_else(|| {
            let value = self.valued(&Reading { follow, ..reading.clone() }, target);
            let value = self.filtered(attributes, &reading.name, value);
            self.windowed(reading, value, target.span)
        }));
        parts.extend(suffixes);
        let rule = Rule::sequence(parts);
        if attributes.scan.is_some() || reading.own.is_none() {
            return rule;
        }
        let forget = if attributes.computes() { TokenStream::new() } else { self.clear_target(target) };
        self.limited(attributes, rule, &forget)
    }

    /// Tokens with the item's `#[ignoring]` after or before each.
    pub(super) fn spaced(&mut self, tokens: &[At<crate::grammar::Token>], blanks_after: bool) -> Vec<Rule> {
        let mut rules = Vec::new();
        for token in self.all_required(tokens) {
            let pair = [Some(token), self.ignoring()].into_iter().flatten();
            if blanks_after { rules.extend(pair) } else { rules.extend(pair.rev()) }
        }
        rules
    }

    /// Has the compiler check that a value knows where it ends.
    pub(super) fn require_end(&mut self, reading: &Reading<'_>, rule: &Rule, span: Span) {
        if matches!(reading.attributes.leaf(), Leaf::Typed | Leaf::Pieces)
            || reading.attributes.repeats()
            || reading.attributes.when.is_none()
        {
            let (name, facts, follow) = (&reading.name, &rule.facts, self.facts_of(&reading.follow));
            let next = if reading.attributes.suffix.is_empty() { self.next.clone() } else { "its suffix".to_owned() };
            self.checks.push(code_at!(span=> __rt::check::ends(#name, &#facts, #next, &#follow);));
        }
    }

    /// `#[size]` on a run of bytes, which has nothing inside it that a window would have to bound.
    fn sized_run(&mut self, reading: &Reading<'_>, target: &Target) -> Option<Rule> {
        let attributes = reading.attributes;
        let is_run = target.spelled == Some(Spelled::Run) && matches!(self.unit.settings.symbol, Symbol::Byte);
        let size = attributes.size.as_ref().filter(|_| is_run && attributes.has_only(AROUND_A_RUN))?;
        let (alphabet, ty, is_heard) = (self.alphabet.clone(), &target.ty, matches!(attributes.leaf(), Leaf::Pieces));
        let piece = code_at!(target.span=> input.scan_sized::<#alphabet, #ty>(end, #is_heard));
        let contents = self.store(reading, target, &code!(()), &piece);
        let (length, end) = (self.size(size), ok(code!(input.window_end(size))));
        let code = contents.marked(code!(end), code!(let size = #length; #end), contents.block());
        let rule = self.typed(target, code.clone()).wrapped(code, &code!(.seen_as(__rt::Facts::BYTES).sized()));
        Some(self.after_size(size, rule))
    }

    fn size(&mut self, size: &Size) -> TokenStream {
        match size {
            Size::Of(size) => self.length(size),
            Size::Prefix(ty) => Self::prefix_length(ty),
        }
    }

    fn after_size(&mut self, size: &Size, rule: Rule) -> Rule {
        match size {
            Size::Of(_) => rule,
            Size::Prefix(ty) => self.after_prefix(ty, rule),
        }
    }

    /// `#[size]` and `#[eod]`.
    fn windowed(&mut self, reading: &Reading<'_>, inner: Rule, span: Span) -> Rule {
        let attributes = reading.attributes;
        let lenient = attributes.eod.is_some();
        let Some(size) = &attributes.size else {
            let ends_sooner = attributes.ending().is_some() || attributes.take_while.is_some();
            if !lenient || ends_sooner || !attributes.filter.is_empty() {
                return inner;
            }
            let code = Code::sequence([inner.code.clone(), Code::call(code!(()), code!(input.expect_end()))]);
            let rule = inner.wrapped(code, &code!(.sized().ending(__rt::Ending::Window)));
            if !attributes.has_any(&["parse_from", "parse_at", "peek"]) {
                self.require_end(reading, &rule, span);
            }
            return rule;
        };
        let length = self.size(size);
        let end = if lenient { code!(input.limit_end(size)) } else { ok(code!(input.window_end(size))) };
        let (opened, closed) = if Self::catch_skips_window(attributes) {
            (Some(code!(window.0.set(input.limit_end(size));)), Some(code!(window.1 = true;)))
        } else {
            (None, None)
        };
        let contents = if lenient {
            Code::sequence([inner.code.clone(), Code::call(code!(()), code!(input.drain()))])
        } else {
            inner.code.clone()
        };
        let (block, leave) = (contents.block(), ok(code!(input.leave_window(outside))));
        let body = code!(let outside = input.enter_window(end, !#lenient); #block #leave; #closed);
        let rule =
            inner.wrapped(contents.marked(code!(end), code!(let size = #length; #opened #end), body), &code!(.sized()));
        self.after_size(size, rule)
    }

    /// `#[max_size]`. `forget` runs when that is what fails.
    pub(super) fn limited(&mut self, attributes: &Attributes, inner: Rule, forget: &TokenStream) -> Rule {
        let Some(most) = &attributes.max_size else { return inner };
        let (length, attempt, failure) = (self.length(most), inner.code.attempt(), stop(code!(stop)));
        let forget = (!forget.is_empty())
            .then(|| code!(if stop == __rt::Stop::Fail && input.failed_with(__rt::ErrorKind::TooLong) { #forget }));
        let code = inner.code.marked(
            code!(end),
            code!(let size = #length; input.limit_end(size)),
            code! {
                let outside = input.enter_max(end);
                if let __rt::Err(stop) = #attempt { #forget #failure }
                input.restore_bounds(outside);
            },
        );
        inner.wrapped(code, &code!(.checked()))
    }

    /// Shows hooks the bytes that `inner` consumes, once nothing can give them back.
    pub(super) fn tapped(&mut self, rule: &Rule, taps: impl Iterator<Item = &'a At<Hook>>) -> Code {
        let hooks: Vec<_> = taps.map(|hook| self.hook(hook, code!(consumed))).collect();
        let inner = rule.code.clone();
        if hooks.is_empty() || inner.state.is_none() {
            return inner;
        }
        let (lead, alphabet) = (self.lead(rule), &self.alphabet);
        let (attempt, outcome) = (inner.attempt(), ok(code!(outcome)));
        inner.layer(
            code!(seen),
            code!(__rt::Mark),
            code! {
                let start = input.position();
                let outcome = #attempt;
                let consumed = input.tapped(seen, start, outcome, const { <#lead as __rt::Lead<#alphabet>>::FACTS.may_leap() });
                if !consumed.is_empty() { #(let _ = #hooks;)* }
                #outcome;
            },
        )
    }

    /// `#[skip]` and `#[align_to]`.
    fn padded(&mut self, attributes: &Attributes, inner: Rule) -> Rule {
        let skip = attributes.skip.as_ref().map(|skip| self.length(skip));
        let alignment = attributes.align_to.as_ref().map(|alignment| {
            self.measures = true;
            let (alignment, padding) = (self.length(alignment), ok(code!(input.padding(unit_start, alignment))));
            code!({ let alignment = #alignment; #padding })
        });
        let padding = skip.into_iter().chain(alignment).map(|length| {
            let (end, skip) = (ok(code!(input.window_end(size))), ok(code!(input.skip_to(end))));
            let code = Code::default().marked(
                code!(end),
                code!(let size = #length; #end),
                code!(#skip; input.arrive(end, false);),
            );
            Rule { code, facts: code!(__rt::Facts::ANYTHING), starts: code!(false) }
        });
        Rule::sequence(padding.chain([inner]).collect())
    }

    pub(super) fn fixed_order(order: &Order) -> Option<TokenStream> {
        match order {
            Order::Big => Some(code!(__rt::ByteOrder::Big)),
            Order::Little => Some(code!(__rt::ByteOrder::Little)),
            Order::Native => Some(code!(__rt::ByteOrder::NATIVE)),
            Order::Chosen(_) => None,
        }
    }

    /// `#[byte_order]`. One that is chosen at run time is evaluated once, when `inner` starts.
    pub(super) fn ordered(&mut self, inner: Rule, order: Option<&Order>) -> Rule {
        let (block, facts) = (inner.code.block(), &inner.facts);
        match (order, order.and_then(Self::fixed_order)) {
            (_, Some(order)) => {
                let code = inner.code.around(code!(let scope = scope.ordered(#order); #block));
                Rule { code, facts: code!(#facts.ordered(#order)), starts: inner.starts }
            }
            (Some(Order::Chosen(order)), _) if inner.code.state.is_some() => {
                let order = self.expression(order);
                let code = inner.code.layer(
                    code!(order),
                    code!(__rt::Option<__rt::ByteOrder>),
                    code! {
                        let order = match *order {
                            __rt::Some(order) => order,
                            __rt::None => { let chosen: __rt::ByteOrder = #order; *order.insert(chosen) }
                        };
                        let scope = scope.ordered(order);
                        #block
                    },
                );
                inner.wrapped(code, &code!(.checked()))
            }
            _ => inner,
        }
    }

    /// `#[when]`.
    fn conditional(&mut self, field: &Field, target: &Target, site: &str, inner: Rule) -> Rule {
        let Some(when) = &field.attributes.when else { return inner };
        let (condition, place) = (at_site(self.expression(&when.condition), &code!(__rt::bool), site), &target.place);
        let otherwise = match &when.otherwise {
            Some(value) => {
                let (value, ty) = (self.expression(value), &target.ty);
                let wraps = target.spelled.is_some_and(Spelled::may_be_optional);
                let value =
                    if wraps { code_at!(when.span=> <#ty as __rt::user::Assign<_>>::assign(#value)) } else { value };
                let value = at_site(value, ty, site);
                code!(let value: #ty = #value; #place = value;)
            }
            None if field.attributes.computes()
                || field.attributes.catch.is_some()
                || target.spelled == Some(Spelled::Option) =>
            {
                code!()
            }
            None => self.clear_target(target),
        };
        let code = Code::either(&condition, inner.code.clone(), Code::action(otherwise));
        inner.wrapped(code, &code!(.optional().guarded()))
    }
}
