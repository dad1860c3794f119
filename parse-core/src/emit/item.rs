//! What an item's own attributes put around its fields or variants.

use proc_macro2::TokenStream;
use syn::spanned::Spanned;

use super::code::{Code, number, ok, stop};
use super::leaf::Reading;
use super::{Emitter, Rule};
use crate::grammar::{Anchor, Choice, Order, Param};

/// Attributes that set bounds, or that hold a type whose facts they do not pass on.
const NARROWING: &[&str] = &["size", "max_size", "parse_at", "parse_from", "seek", "filter", "ahead", "not"];

/// All that the impls are made of.
pub(super) struct Body {
    pub rule: Rule,
    /// Whether each member of each variant starts with `symbol`.
    pub field_starts: Vec<Vec<TokenStream>>,
    /// Loads it from `run`, if its facts turn out plain.
    pub load: Option<TokenStream>,
}

impl Emitter<'_> {
    pub(super) fn body(&mut self) -> Body {
        let (unit, attributes) = (self.unit, &self.unit.attributes);
        let (mut body, names) = self.contents();
        let identity = 1_u128
            << (unit.label().bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
                % u128::BITS);
        if !names.is_empty() {
            self.checks.insert(
                0,
                code_at!(unit.name.span()=> __rt::check::no_left_recursion(&[#(#names),*], &own, #identity);),
            );
        }
        self.variant = unit.variants.first().filter(|_| !unit.is_enum());
        let order = attributes
            .byte_order
            .as_deref()
            .filter(|order| unit.is_enum() || unit.is_converted() || !matches!(order, Order::Chosen(_)));
        let is_filtered = !attributes.filter.is_empty() && !unit.is_converted();
        if is_filtered {
            // Offsets then point into the output of the filter.
            body.rule.code = self.anchored(body.rule.code, true);
            body.rule = self.filtered(attributes, &unit.label(), body.rule);
        }
        let rule = self.ordered(body.rule, order);
        let rule = self.limited(attributes, rule, &TokenStream::new());
        let code = self.hooked(rule.code.clone());
        let code = self.parameterized(self.anchored(self.closing_sinks(code), !is_filtered));
        let is_bare = attributes.has_only(&["byte_order", "bit_order", "bitfield", "synchronize"])
            && unit.fields().all(|field| field.attributes.var.as_ref().is_none_or(|var| var.0.is_none()));
        body.load = body.load.filter(|_| is_bare && !unit.settings.origin);
        let plain = body.load.is_some();
        let blank = (unit.is_converted() || (unit.is_enum() && unit.variants.iter().any(|variant| variant.blank)))
            .then(|| code!(.blank_depth(0)));
        let settles = if matches!(unit.choice, Some(Choice::Any)) && !unit.is_converted() {
            code!(.entering(#identity))
        } else {
            code!(.unit(#identity))
        };
        let always = !(attributes.on_init.is_empty() && attributes.on_error.is_empty());
        let hooks = (always || !attributes.on_done.is_empty()).then(|| code!(.hooked(#always)));
        let early = self.finishes.then(|| code!(.finishing()));
        let narrows = (unit.settings.origin || unit.all_attributes().any(|attributes| attributes.has_any(NARROWING)))
            .then(|| code!(.narrowing()));
        Body { rule: rule.wrapped(code, &code!(.plain_if(#plain) #blank #hooks #early #narrows #settles)), ..body }
    }

    /// The tokens and fields, or the choice; and the names of the fields or variants.
    fn contents(&mut self) -> (Body, Vec<String>) {
        let (unit, attributes, alphabet) = (self.unit, &self.unit.attributes, self.alphabet.clone());
        if !unit.is_enum() && !unit.is_converted() {
            let sequence = self.sequence(&unit.variants[0], &code!(__rt::STRUCT));
            let (facts, starts) =
                (&sequence.rule.facts, code!(__rt::fields_start::<#alphabet, __F, Self>(__rt::STRUCT, 0, symbol)));
            let rule = Rule { facts: code!(__rt::Facts::sequence(&[#facts])), starts, code: sequence.rule.code };
            return (Body { rule, field_starts: vec![sequence.starts], load: sequence.load }, sequence.names);
        }
        let mut parts: Vec<_> = self.ignoring().into_iter().collect();
        parts.extend(self.spaced(&attributes.prefix, true));
        let mut facts: Vec<_> = parts.iter().map(|part| part.facts.clone()).collect();
        let (field_starts, names) = if let (Some(choice), false) = (&unit.choice, unit.is_converted()) {
            let chosen = self.choice(choice);
            facts.extend(chosen.facts);
            parts.push(Rule { code: chosen.code, facts: code!(__rt::Facts::SOMETHING), starts: chosen.starts });
            (chosen.field_starts, unit.variants.iter().map(|variant| unit.site(variant).replace('.', "::")).collect())
        } else {
            let mut suffixes = self.spaced(&attributes.suffix, false);
            suffixes.extend(self.ignoring());
            let follow =
                if suffixes.is_empty() { code!(__rt::Last) } else { self.lead(&Rule::sequence(suffixes.clone())) };
            let target = self.inner_target(code!((*this)), code!(Self), None, unit.name.span());
            let value = self.read(&Reading { attributes, name: unit.label(), own: None, follow }, &target, &[]);
            let own = suffixes.iter().map(|suffix| &suffix.facts);
            let first = &value.facts;
            facts.push(code!(__rt::Facts::sequence(&[#first #(, #own)*])));
            parts.extend([value].into_iter().chain(suffixes));
            (Vec::new(), vec![unit.label(); parts.len()])
        };
        let mut rule = Rule {
            facts: code!(__rt::Facts::sequence(&__rt::leading::<__F, _>([#(#facts),*]))),
            ..Rule::sequence(parts)
        };
        rule.code = self.tapped(&rule, attributes.tap.iter());
        (Body { rule, field_starts, load: None }, names)
    }

    /// `#[var]`, `#[on_init]`, `#[requires]`, `#[on_done]` and `#[on_error]`.
    fn hooked(&mut self, fields: Code) -> Code {
        let (unit, attributes, this) = (self.unit, &self.unit.attributes, code!(&mut *this));
        let mut start = if unit.is_enum() { TokenStream::new() } else { self.initialize(&unit.variants[0]) };
        start.extend(self.hooks(&attributes.on_init, &this));
        self.measures |= !attributes.requires.is_empty();
        let (checks, done) =
            (self.requirements(&attributes.requires, &code!(unit_start)), self.hooks(&attributes.on_done, &this));
        let failed = self.hooks(&attributes.on_error, &code!(&error));
        let fields = self.finishable(Code::sequence([Code::action(start), fields]));
        let code = Code::sequence([fields, self.finishable(Code::action(code!(#checks #done)))]);
        if failed.is_empty() {
            return code;
        }
        let (attempt, outcome, failure) =
            (code.attempt(), ok(code!(outcome)), stop(code!(input.rethrow(error, hooks))));
        code.around(code! {
            let outcome = #attempt;
            if outcome == __rt::Err(__rt::Stop::Fail) {
                let error = input.take_fault();
                let hooks = 'step: { #failed __rt::Ok(()) };
                #failure
            }
            #outcome;
        })
    }

    /// Takes a hook's `cx.finish()` as success.
    fn finishable(&self, inner: Code) -> Code {
        if !self.finishes || inner.body.is_empty() {
            return inner;
        }
        let (attempt, outcome) = (inner.attempt(), ok(code!(outcome)));
        inner.around(code! {
            let bounds = input.bounds();
            let outcome = #attempt;
            if outcome == __rt::Err(__rt::Stop::Finish) { input.restore_bounds(bounds) } else { #outcome }
        })
    }

    /// Gives `inner` its `unit_start`, and if it `has_jumps` keeps the input from there for them.
    fn anchored(&self, inner: Code, has_jumps: bool) -> Code {
        let offsets =
            self.unit.fields().flat_map(|field| field.attributes.parse_at.iter().chain(&field.attributes.seek));
        let origin = has_jumps && self.unit.settings.origin;
        let keeps = origin || (has_jumps && offsets.into_iter().any(|offset| offset.anchor != Anchor::Origin));
        let (block, attempt, outcome) = (inner.block(), inner.attempt(), ok(code!(outcome)));
        if !keeps && !self.measures {
            return if self.uses_cx { inner.around(code!(let unit_start = 0; #block)) } else { inner };
        }
        let (enter, leave) = origin
            .then(|| (code!(let outer = input.enter_origin(unit_start);), code!(input.leave_origin(outer);)))
            .unzip();
        let body = if keeps {
            code!(#enter let outcome = #attempt; #leave input.bookmark(outcome, unit_start); #outcome;)
        } else if self.unit.attributes.requires.is_empty() {
            block
        } else {
            code!(let outcome = #attempt; input.pin_refusable(outcome, unit_start, scope); #outcome;)
        };
        inner.layer(code!(mark), code!(__rt::Mark), code!(let unit_start = mark.or(input.position()); #body))
    }

    pub(super) fn selector(&self) -> Option<&syn::Type> {
        match &self.unit.choice {
            Some(Choice::Selector(ty)) if !self.unit.is_converted() => Some(ty),
            _ => None,
        }
    }

    /// The type of the unit's arguments, and a bit for each that is a reference.
    pub(super) fn arguments_type(&self) -> (TokenStream, u64) {
        let types = self.unit.params().iter().map(|param| &param.ty);
        let is_reference = |ty: &syn::Type| u64::from(Param::reference(ty).is_some());
        let references = types
            .clone()
            .enumerate()
            .fold(self.selector().map_or(0, is_reference), |bits, (index, ty)| bits | is_reference(ty) << (index + 1));
        let params = code!((#(__rt::Option<#types>,)*));
        (self.selector().map_or_else(|| params.clone(), |ty| code!(__rt::user::Selector<#ty, #params>)), references)
    }

    /// The selector, if it is needed after the first run and cannot be taken again.
    fn kept_selector(&self) -> Option<&syn::Type> {
        let chooses_at_once = self.unit.attributes.prefix.is_empty() && self.unit.attributes.ignoring.is_empty();
        self.selector().filter(|ty| (!chooses_at_once || self.cases_bind()) && Param::reference(ty).is_none())
    }

    /// The types of the arguments that the state keeps, which are its outermost layers in this order.
    pub(super) fn kept(&self) -> impl Iterator<Item = &syn::Type> {
        let params = self.unit.params().iter().map(|param| &param.ty).filter(|ty| Param::reference(ty).is_none());
        self.kept_selector().into_iter().chain(params)
    }

    /// Binds each parameter to its name, and the selector to `tag`.
    fn parameterized(&self, mut code: Code) -> Code {
        let failure = stop(code!(input.derailed()));
        let params = if self.selector().is_some() { code!(args.1) } else { code!(args) };
        for (index, Param { name, ty }) in self.unit.params().iter().enumerate().rev() {
            let (index, block, kept) = (number(index), code.block(), self.spell(ty));
            code = match Param::reference(ty) {
                Some(true) => {
                    code.around(code!(let __rt::Some(#name) = #params.#index.as_deref_mut() else { #failure }; #block))
                }
                Some(false) => code.around(code!(let __rt::Some(#name) = #params.#index else { #failure }; #block)),
                None => {
                    let keep = code_at!(ty.span()=> __rt::keep::<__M, #kept>(kept, #params.#index.as_ref()));
                    code.layer(
                        code!(kept),
                        code!(__rt::Option<#kept>),
                        code!(let __rt::Some(#name) = #keep else { #failure }; #block),
                    )
                }
            };
        }
        let (Some(ty), block) = (self.selector(), code.block()) else { return code };
        if self.kept_selector().is_none() {
            return code.around(code!(let selector = args.0.as_ref(); #block));
        }
        let kept = self.spell(ty);
        let keep = code_at!(ty.span()=> __rt::keep::<__M, #kept>(kept, args.0.as_ref()));
        code.layer(
            code!(kept),
            code!(__rt::Option<#kept>),
            code!(let selector = #keep; let selector = selector.as_ref(); #block),
        )
    }
}
