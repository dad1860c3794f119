//! What a unit puts around its body: its hooks, its start, and its arguments.

use proc_macro2::TokenStream;
use syn::Type;
use syn::spanned::Spanned;

use super::{Code, Machine};
use crate::analyze::Needs;
use crate::backend::labels::{finish, ok, stop};
use crate::backend::{Generator, number};
use crate::model::{Layer, Node, Param};

/// Whether the jumps of a unit count from a start.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Jumps {
    FromHere,
    /// They lie behind a filter, which has a start of its own.
    Elsewhere,
}

impl Generator<'_> {
    /// The selector, if it is needed after the first run and cannot be taken again.
    fn kept_selector(&self) -> Option<&Type> {
        let may_start_late =
            self.unit.body.layers().any(|layer| matches!(layer, Layer::Delimiters(_) | Layer::Filters { .. }));
        let is_needed_later =
            self.unit.choice().is_some_and(|choice| may_start_late || !choice.before.is_empty() || choice.binds());
        self.header.selector.filter(|ty| is_needed_later && !Param::borrows(ty))
    }

    /// The types of the arguments that the state keeps, which are its outermost layers in this order.
    pub(in crate::backend) fn kept(&self) -> Vec<&Type> {
        let params = self.header.params.iter().map(|param| &param.ty).filter(|ty| !Param::borrows(ty));
        self.kept_selector().into_iter().chain(params).collect()
    }
}

impl Machine<'_> {
    /// The type of the unit's steps, and its method `step`.
    pub fn step_function(&self) -> (TokenStream, TokenStream) {
        let is_filtered = self.unit.body.layers().any(|layer| matches!(layer, Layer::Start));
        let jumps = if is_filtered { Jumps::Elsewhere } else { Jumps::FromHere };
        // A unit starts after the delimiters before its frame.
        let (delimiters, body) = match &*self.unit.body {
            Node::Layer(Layer::Delimiters(token), inner) => (Some(self.delimiters(*token)), &**inner),
            body => (None, body),
        };
        let mut code = self.with_start(self.closing_sinks(self.with_lifecycle(self.node(body))), self.needs, jumps);
        if let Some(delimiters) = delimiters {
            code = self.sequence([delimiters, code]);
        }
        let code = self.with_selector(self.with_params(code));

        let alphabet = self.header.alphabet();
        let signature = self.header.signature(&code!(step), &code!());
        let this = self.bind_this();
        let state = if self.has_bare_state() {
            code!()
        } else if self.may_be_deep() {
            code!(let mut local = __rt::None; let state = &mut __rt::housed::<__M, _, _>(state, &mut local).0;)
        } else {
            code!(let state = &mut state.0;)
        };
        let checks = self
            .header
            .has_generics()
            .then(|| code!(let () = <Self as __rt::Describe<#alphabet, __rt::Full>>::CHECKS;));
        let body = &code.body;
        let body = finish(code!(#body __rt::Ok(())));
        (code.state_type(), code!(#signature { #this #state #checks #body }))
    }

    /// `#[var]`, `#[on_init]`, `#[requires]`, `#[on_done]` and `#[on_error]`.
    fn with_lifecycle(&self, body: Code) -> Code {
        let lifecycle = &self.unit.lifecycle;
        let this = code!(&mut *this);
        let variables = self.variant.map(|variant| self.initialize(variant));
        let on_init = self.hooks(lifecycle.on_init, &this);
        let checks = self.requirements_of_whole(lifecycle.requirements, &code!(unit_start));
        let on_done = self.hooks(lifecycle.on_done, &this);
        let body = self.finishable(self.sequence([Code::action(code!(#variables #on_init)), body]));
        let code = self.sequence([body, self.finishable(Code::action(code!(#checks #on_done)))]);
        if lifecycle.on_error.is_empty() {
            return code;
        }

        let on_error = self.hooks(lifecycle.on_error, &code!(&error));
        let attempt = code.attempt();
        let outcome = ok(code!(outcome));
        let failure = stop(code!(input.rethrow(error, hooks)));
        code.around(code! {
            let outcome = #attempt;
            if outcome == __rt::Err(__rt::Stop::Fail) {
                let error = input.take_error();
                let hooks = 'step: { #on_error __rt::Ok(()) };
                #failure
            }
            #outcome;
        })
    }

    /// Takes a hook's `cx.finish()` as success.
    fn finishable(&self, inner: Code) -> Code {
        if !self.needs.early_end || inner.body.is_empty() {
            return inner;
        }
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        inner.around(code! {
            let bounds = input.bounds();
            let outcome = #attempt;
            if outcome == __rt::Err(__rt::Stop::Finish) { input.restore_bounds(bounds) } else { #outcome }
        })
    }

    pub(super) fn filtered_start(&self, inner: &Node<'_>) -> Code {
        self.with_start(self.node(inner), Needs::of_node(self.unit, inner), Jumps::FromHere)
    }

    /// Gives `inner` its `unit_start`, and keeps the input from there for its jumps.
    fn with_start(&self, inner: Code, needs: Needs, jumps: Jumps) -> Code {
        let is_origin = jumps == Jumps::FromHere && self.header.settings.origin;
        let keeps_input = is_origin || (jumps == Jumps::FromHere && needs.input_from_start);
        if !keeps_input && !needs.start {
            let start = if self.header.is_bit_stream() { code!(bit_start) } else { code!(unit_start) };
            return if needs.cx { inner.after(&code!(let #start: __rt::Pos = 0;)) } else { inner };
        }
        let attempt = inner.attempt();
        let outcome = ok(code!(outcome));
        let body = if keeps_input {
            let enter = is_origin.then(|| code!(let outer = input.enter_origin(unit_start);));
            let leave = is_origin.then(|| code!(input.leave_origin(outer);));
            code!(#enter let outcome = #attempt; #leave input.bookmark(outcome, unit_start); #outcome;)
        } else if self.unit.lifecycle.requirements.is_empty() {
            inner.body.clone()
        } else {
            code!(let outcome = #attempt; input.pin_refusable(outcome, unit_start, scope); #outcome;)
        };
        if self.header.is_bit_stream() {
            let start = code!(let bit_start = input.bit_start(mark); let unit_start = bit_start.byte(););
            return inner.layer(code!(mark), code!(__rt::BitMark), code!(#start #body));
        }
        inner.layer(code!(mark), code!(__rt::Mark), code!(let unit_start = mark.or(input.position()); #body))
    }

    /// Binds each parameter to its name.
    fn with_params(&self, mut code: Code) -> Code {
        let failure = stop(code!(input.broken_state()));
        let params = self.header.params_place();
        for (index, Param { name, ty }) in self.header.params.iter().enumerate().rev() {
            let index = number(index);
            let given = code!(#params.#index);
            let bind = |value: TokenStream| code!(let __rt::Some(#name) = #value else { #failure };);
            code = match Param::reference(ty) {
                Some(true) => code.after(&bind(code!(#given.as_deref_mut()))),
                Some(false) => code.after(&bind(given)),
                None if Param::holds_mutable(ty) => code.after(&bind(code!(#given.as_mut()))),
                None if Param::borrows(ty) => code.after(&bind(code!(__rt::Clone::clone(&#given)))),
                None => self.keeping(ty, &given, &bind, &code),
            };
        }
        code
    }

    /// Binds `selector` to an `Option` of a reference to it.
    fn with_selector(&self, code: Code) -> Code {
        match (self.header.selector, self.kept_selector()) {
            (None, _) => code,
            (Some(_), None) => code.after(&code!(let selector = args.0.as_ref();)),
            (Some(_), Some(ty)) => {
                let bind = |value| code!(let selector = #value; let selector = selector.as_ref(););
                self.keeping(ty, &code!(args.0), &bind, &code)
            }
        }
    }

    /// Keeps an argument that is `given` only when the unit starts.
    fn keeping(&self, ty: &Type, given: &TokenStream, bind: &dyn Fn(TokenStream) -> TokenStream, inner: &Code) -> Code {
        let mode = &self.mode;
        let kept = self.header.spell(ty);
        let binding = bind(code_at!(ty.span()=> __rt::keep::<#mode, #kept>(kept, #given.as_ref())));
        inner.layer(code!(kept), code!(__rt::Option<#kept>), inner.after(&binding).body)
    }
}
