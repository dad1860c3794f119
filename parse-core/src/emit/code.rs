//! Resumable code, and the ways to put it together.
//!
//! A `Code` is statements that use `state`, a `&mut` to its own state type, beside `this`, `input`, `context`
//! and `scope`. It stops early by `break 'step Err(stop)`. An inner `state` or `'step` shadows the outer one, so
//! a piece reads the same wherever it is put; `labels` makes them distinct in the end.

use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;
use quote::format_ident;

/// How many variants the runtime's `At` has.
const FAN_OUT: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Code {
    /// `None` for an action, which cannot suspend and so needs no step of its own.
    pub state: Option<TokenStream>,
    pub body: TokenStream,
    /// It suspends only before it has done anything, so nothing around it need be remembered either.
    pub is_atomic: bool,
}

/// The value of a `Step`, or else its stop.
pub(super) fn ok(step: impl quote::ToTokens) -> TokenStream {
    code!(match #step { __rt::Ok(value) => value, __rt::Err(stop) => break 'step __rt::Err(stop) })
}

pub(super) fn stop(stop: impl quote::ToTokens) -> TokenStream {
    code!(break 'step __rt::Err(#stop))
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl Code {
    pub fn action(body: TokenStream) -> Self {
        Self { state: None, body, is_atomic: false }
    }

    pub fn step(state: TokenStream, body: TokenStream) -> Self {
        Self { state: Some(state), body, is_atomic: false }
    }

    /// A step that is one call.
    pub fn call(state: TokenStream, call: TokenStream) -> Self {
        let call = ok(call);
        Self::step(state, code!(#call;))
    }

    pub fn state_type(&self) -> TokenStream {
        self.state.clone().unwrap_or_else(|| code!(()))
    }

    /// Its statements in a scope of their own.
    pub fn block(&self) -> TokenStream {
        let body = &self.body;
        if self.state.is_some() { code!({ let state = &mut *state; #body }) } else { code!({ #body }) }
    }

    /// An expression for its outcome.
    pub fn attempt(&self) -> TokenStream {
        let block = self.block();
        code!('step: { #block __rt::Ok(()) })
    }

    /// Other code around it that needs no memory.
    pub fn around(&self, body: TokenStream) -> Self {
        Self { state: self.state.clone(), body, is_atomic: false }
    }

    /// The same with code that cannot suspend, and that before it only looks.
    pub fn continued(&self, before: &TokenStream, after: &TokenStream) -> Self {
        let block = self.block();
        Self { body: code!(#before #block #after), ..self.clone() }
    }

    /// Other code around it, with memory that `binding` names.
    pub fn layer(&self, binding: impl ToTokens, memory: impl ToTokens, body: impl ToTokens) -> Self {
        let inner = self.state_type();
        Self::step(code!((#memory, #inner)), code!(let (#binding, state) = state; #body))
    }

    /// The same with a position, `mark`, that `settle` works out once.
    pub fn marked(&self, name: impl ToTokens, settle: impl ToTokens, body: impl ToTokens) -> Self {
        let settled = code!(let #name = match mark.get() {
            __rt::Some(settled) => settled,
            __rt::None => { let settled = { #settle }; mark.set(settled) }
        };);
        self.layer(code!(mark), code!(__rt::Mark), code!(#settled #body))
    }

    /// The same with its `start`.
    pub fn started(&self, body: impl ToTokens) -> Self {
        self.layer(code!(mark), code!(__rt::Mark), code!(let start = mark.or(input.position()); #body))
    }

    /// One after another: a cascade, in which a step falls into the next with no dispatch.
    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut steps: Vec<Self> = Vec::new();
        for part in parts.into_iter().filter(|part| !part.body.is_empty()) {
            match (steps.last_mut(), &part.state) {
                (Some(last), None) => {
                    let (before, after) = (last.block(), part.block());
                    last.body = code!(#before #after);
                }
                _ => steps.push(part),
            }
        }
        if steps.len() <= 1 {
            return steps.pop().unwrap_or_default();
        }
        let count = steps.len();
        let cascade = steps.iter().enumerate().map(|(index, step)| {
            let (body, advance) = (&step.body, (index + 1 < count).then(|| enter(index + 1, count)));
            resume(index, count, step, advance.map_or_else(|| body.clone(), |advance| code!({ #body } #advance)))
        });
        Self::step(at(&steps.iter().map(Self::state_type).collect::<Vec<_>>()), code!(let steps = state; #(#cascade)*))
    }

    /// `head` may store the index of an arm in `*chosen`; that arm's opening action runs once, and then its code.
    pub fn choice(head: &Self, arms: &[(TokenStream, Self)]) -> Self {
        let mut states = vec![head.state_type()];
        states.extend(arms.iter().filter_map(|(_, arm)| arm.state.clone()));
        let count = states.len();
        let (mut openings, mut indexes, mut resumes) = (Vec::new(), Vec::new(), Vec::new());
        for (position, (opening, arm)) in arms.iter().enumerate() {
            let (position, body) = (number(position), &arm.body);
            if arm.state.is_none() {
                openings.push(code!(#position => { { #opening } #body }));
                continue;
            }
            let step = resumes.len() + 1;
            let (enter, pattern) = (enter(step, count), variant(step, count, code!(_)));
            let resume = resume(step, count, arm, body);
            openings.push(code!(#position => { { #opening } #enter }));
            indexes.push(code!(#pattern => #position,));
            resumes.push(code!(#position => { #resume }));
        }
        let body = &head.body;
        let head = resume(0, count, head, code!({ #body } match *chosen { #(#openings)* _ => {} }));
        Self::step(
            at(&states),
            code! {
                let (steps, chosen) = (state, &mut { __rt::u16::MAX });
                #head
                match if __M::WHOLE { *chosen } else { match steps { #(#indexes)* _ => __rt::u16::MAX } } {
                    #(#resumes)*
                    _ => {}
                }
            },
        )
    }

    /// One of two, by a condition that is evaluated once.
    pub fn either(condition: &TokenStream, yes: Self, no: Self) -> Self {
        if yes.state.is_none() && no.state.is_none() {
            let (yes, no) = (yes.body, no.body);
            return Self::action(code!(let holds: __rt::bool = #condition; if holds { #yes } else { #no }));
        }
        let head = Self::action(code!(let holds: __rt::bool = #condition; *chosen = if holds { 0 } else { 1 };));
        Self::choice(&head, &[(TokenStream::new(), yes), (TokenStream::new(), no)])
    }

    /// One of two, by a constant. Only that one is compiled to machine code.
    pub fn either_const(condition: &TokenStream, yes: &Self, no: &Self) -> Self {
        let states = at(&[yes.state_type(), no.state_type()]);
        let (yes, no) = (resume(0, 2, yes, yes.body.clone()), resume(1, 2, no, no.body.clone()));
        let enter = enter(1, 2);
        Self::step(
            states,
            code! {
                let steps = state;
                if const { #condition } { #yes } else { if let __rt::At::S0(_) = steps { #enter } #no }
            },
        )
    }
}

/// Runs `body` if the state is at this step. On whole input the step's memory is a local instead.
fn resume(index: usize, count: usize, step: &Code, body: impl ToTokens) -> TokenStream {
    if step.state.is_none() {
        let pattern = variant(index, count, code!(_));
        return code!(if __M::WHOLE || __rt::matches!(steps, #pattern) { #body });
    }
    let pattern = variant(index, count, code!(state));
    code! {
        let mut local;
        if let __rt::Some(state) = if __M::WHOLE {
            local = __rt::Default::default();
            __rt::Some(&mut local)
        } else if let #pattern = steps { __rt::Some(state) } else { __rt::None } { #body }
    }
}

fn enter(index: usize, count: usize) -> TokenStream {
    let state = variant(index, count, code!(__rt::Default::default()));
    code!(if !__M::WHOLE { *steps = #state; })
}

/// How many states share one variant of the outermost `At`.
fn group_size(count: usize) -> usize {
    std::iter::successors(Some(1), |size| Some(size * FAN_OUT)).find(|size| size * FAN_OUT >= count).unwrap_or(1)
}

fn at(states: &[TokenStream]) -> TokenStream {
    match group_size(states.len()) {
        1 => code!(__rt::At<#(#states),*>),
        size => {
            let groups = states.chunks(size).map(at);
            code!(__rt::At<#(#groups),*>)
        }
    }
}

/// The pattern, or the constructor, of a step.
fn variant(index: usize, count: usize, inner: TokenStream) -> TokenStream {
    let size = group_size(count);
    let name = format_ident!("S{}", index / size);
    let inner = if size == 1 { inner } else { variant(index % size, size.min(count - index / size * size), inner) };
    code!(__rt::At::#name(#inner))
}
