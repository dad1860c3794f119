//! Resumable code, and the ways to put it together.
//!
//! A `Code` is statements that use `state`, a `&mut` to its own state type, beside `this`, `input`, `context` and
//! `scope`. An inner `state` shadows the outer one, so a piece reads the same wherever it is put. No piece moves out
//! of `state`, so the code around it may go on using that.
//!
//! Snapshot format 1 holds these state types as they are nested here.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};

use super::Machine;
use crate::Goal;
use crate::backend::labels::ok;
use crate::backend::number;

/// How many steps the runtime's enums `At2` to `At16` have room for.
const ROOMS: [usize; 7] = [2, 3, 4, 6, 8, 12, FAN_OUT];
const FAN_OUT: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Code {
    /// `None` for an action, which cannot suspend and so needs no step of its own.
    pub state: Option<TokenStream>,
    pub body: TokenStream,
    /// It suspends only before it has done anything, so nothing around it need be remembered either.
    pub is_atomic: bool,
}

/// One of the ways in which a `choice` goes on.
#[derive(Default)]
pub(super) struct Branch {
    /// Runs once, when it is chosen.
    pub opening: TokenStream,
    pub code: Code,
}

impl From<Code> for Branch {
    fn from(code: Code) -> Self {
        Self { opening: TokenStream::new(), code }
    }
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
        let statements = &self.body;
        code!({ #statements })
    }

    /// An expression for its outcome.
    pub fn attempt(&self) -> TokenStream {
        let statements = &self.body;
        code!('step: { #statements __rt::Ok(()) })
    }

    /// Other code around it that needs no memory.
    pub fn around(&self, body: TokenStream) -> Self {
        Self { state: self.state.clone(), body, is_atomic: false }
    }

    /// The same after statements whose names it may use.
    pub fn after(&self, before: &TokenStream) -> Self {
        let body = &self.body;
        self.around(code!(#before #body))
    }

    /// The same with code that cannot suspend, and that before it only looks.
    pub fn continued(&self, before: &TokenStream, after: &TokenStream) -> Self {
        let block = if self.is_atomic { self.body.clone() } else { self.block() };
        Self { body: code!(#before #block #after), ..self.clone() }
    }

    /// Other code around it, with memory that `binding` names.
    pub fn layer(&self, binding: impl ToTokens, memory: impl ToTokens, body: impl ToTokens) -> Self {
        let inner = self.state_type();
        Self::step(code!((#memory, #inner)), code!(let (#binding, state) = state; #body))
    }

    /// The same with a position, `name`, that `settle` works out once.
    pub fn marked(&self, name: impl ToTokens, settle: impl ToTokens, body: impl ToTokens) -> Self {
        let settle = settle.into_token_stream();
        let has_statements = settle.clone().into_iter().any(|token| token.to_string() == ";");
        let settle = if has_statements { code!({ #settle }) } else { settle };
        let settled = code!(let #name = match mark.get() {
            __rt::Some(settled) => settled,
            __rt::None => mark.set(#settle),
        };);
        self.layer(code!(mark), code!(__rt::Mark), code!(#settled #body))
    }

    /// The same with its `start`.
    pub fn started(&self, body: impl ToTokens) -> Self {
        self.layer(code!(mark), code!(__rt::Mark), code!(let start = mark.or(input.position()); #body))
    }

    /// The same with a `check` that may then refuse its value at its `start`.
    pub fn refusable(&self, check: &TokenStream) -> Self {
        if self.state.is_none() || self.is_atomic {
            return self.continued(&code!(let start = input.position();), check);
        }
        let attempt = self.attempt();
        let outcome = ok(code!(outcome));
        self.started(code!(let outcome = #attempt; input.pin_refusable(outcome, start, scope); #outcome; #check))
    }

    /// Statements that run it as an alternative whose events count only if it succeeds, and name its `outcome`.
    pub fn tentatively(&self, before_leaving: &TokenStream) -> TokenStream {
        let attempt = self.attempt();
        code! {
            input.enter(__rt::Frame::Attempt);
            let outcome = #attempt;
            #before_leaving
            let outcome = input.leave(outcome, __rt::Value::None);
        }
    }
}

impl Machine<'_> {
    /// One after another. A step falls into the next with no dispatch, and an action joins the step before it.
    pub(super) fn sequence(&self, parts: impl IntoIterator<Item = Code>) -> Code {
        let mut steps: Vec<Code> = Vec::new();
        for part in parts.into_iter().filter(|part| !part.body.is_empty()) {
            match steps.last_mut() {
                Some(last) if part.state.is_none() => {
                    let before = last.block();
                    let after = part.block();
                    last.body = code!(#before #after);
                }
                _ => steps.push(part),
            }
        }
        if steps.len() <= 1 { steps.pop().unwrap_or_default() } else { self.cascade(&steps) }
    }

    fn cascade(&self, steps: &[Code]) -> Code {
        let groups: Vec<_> = match group_size(steps.len()) {
            1 => steps.to_vec(),
            size => steps.chunks(size).map(|group| self.cascade(group)).collect(),
        };
        let states = groups.iter().map(Code::state_type);
        let kind = enum_for(groups.len());
        let state = code!(#kind<#(#states),*>);
        let is_whole = self.is_whole();
        let bodies = groups.iter().map(|step| &step.body);
        // The machine of a record seldom runs, so it is written to be short.
        if self.goal != Goal::Size && self.has_bare_state() {
            let later = (1..groups.len()).map(|index| format_ident!("reach_{index}"));
            let steps = std::iter::once(format_ident!("step_0")).chain(later);
            let body =
                code!(#(if let __rt::Some(state) = #kind::#steps(state, &mut __rt::None, #is_whole) { #bodies })*);
            return Code::step(state, body);
        }
        let at = self.new_name();
        if self.goal != Goal::Speed {
            // Bare patterns are the least to compile, and a small core's optimiser does best with them.
            let steps = (0..groups.len()).map(|index| variant(index, groups.len(), code!(state)));
            let entered = (1..groups.len()).map(|index| variant(index, groups.len(), code!(__rt::Default::default())));
            let advances = entered.map(|next| code!(*#at = #next;)).chain([code!()]);
            return Code::step(state, code!(let #at = &mut *state; #(if let #steps = #at { { #bodies } #advances })*));
        }
        let bodies = bodies.enumerate().map(|(index, body)| {
            let enter = format_ident!("enter_{}", index + 1);
            let next = (index + 1 < groups.len()).then(|| code!(#kind::#enter(#at, #is_whole);));
            let step = format_ident!("step_{index}");
            code!(if let __rt::Some(state) = #kind::#step(#at, &mut __rt::None, #is_whole) { #body #next })
        });
        Code::step(state, code!(let #at = &mut *state; #(#bodies)*))
    }

    /// `head` may store the index of a branch in `*chosen`.
    pub(super) fn choice(&self, head: &Code, branches: &[Branch]) -> Code {
        let mut states = vec![head.state_type()];
        states.extend(branches.iter().filter_map(|branch| branch.code.state.clone()));
        let body = match self.goal {
            Goal::CompileTime => choice_by_patterns(head, branches, states.len()),
            _ => self.choice_with_locals(head, branches, states.len()),
        };
        Code::step(at(&states), body)
    }

    /// The form in which whole input keeps no state.
    fn choice_with_locals(&self, head: &Code, branches: &[Branch], count: usize) -> TokenStream {
        let mode = &self.mode;
        let openings = openings(branches, count, |entered| code!(if !#mode::WHOLE { *steps = #entered; }));
        let mut indexes = Vec::new();
        let mut resumes = Vec::new();
        for (step, index, code) in with_steps(branches) {
            let index = number(index);
            let pattern = variant(step, count, code!(_));
            let resume = self.resume(step, count, code, &code.body);
            indexes.push(code!(#pattern => #index,));
            resumes.push(code!(#index => { #resume }));
        }

        let body = &head.body;
        let head = self.resume(0, count, head, &code!({ #body } match *chosen { #(#openings)* _ => {} }));
        let under_way = code!(match steps { #(#indexes)* _ => __rt::u16::MAX });
        code! {
            let (steps, chosen) = (&mut *state, &mut { __rt::u16::MAX });
            #head
            match if #mode::WHOLE { *chosen } else { #under_way } { #(#resumes)* _ => {} }
        }
    }

    /// One of two, by a condition that is evaluated once.
    pub(super) fn either(&self, condition: &TokenStream, yes: Code, no: Code) -> Code {
        if yes.state.is_none() && no.state.is_none() {
            let (yes, no) = (yes.body, no.body);
            return Code::action(code!(let holds: __rt::bool = #condition; if holds { #yes } else { #no }));
        }
        if let (Goal::CompileTime, Some(state), None) = (self.goal, &yes.state, &no.state) {
            let (yes, no) = (yes.body, no.body);
            let body = code! {
                if let __rt::At2::S0(()) = state {
                    let holds: __rt::bool = #condition;
                    if holds { *state = __rt::At2::S1(__rt::Default::default()); } else { #no }
                }
                if let __rt::At2::S1(state) = state { #yes }
            };
            return Code::step(code!(__rt::At2<(), #state>), body);
        }
        let head = Code::action(code!(let holds: __rt::bool = #condition; *chosen = if holds { 0 } else { 1 };));
        self.choice(&head, &[yes.into(), no.into()])
    }

    /// One of two, by a constant. Only that one is compiled to machine code.
    pub(super) fn either_const(&self, condition: &TokenStream, yes: &Code, no: &Code) -> Code {
        let states = at(&[yes.state_type(), no.state_type()]);
        let is_whole = self.is_whole();
        let (yes, no) = (&yes.body, &no.body);
        let body = code! {
            if const { #condition } {
                if let __rt::Some(state) = __rt::At2::step_0(state, &mut __rt::None, #is_whole) { #yes }
            } else if let __rt::Some(state) = __rt::At2::reach_1(state, &mut __rt::None, #is_whole) { #no }
        };
        Code::step(states, body)
    }

    /// Runs `body` if `steps` is at this step of a choice. On whole input the step's memory is a local instead.
    fn resume(&self, index: usize, count: usize, step: &Code, body: &TokenStream) -> TokenStream {
        let mode = &self.mode;
        if step.state.is_none() {
            let pattern = variant(index, count, code!(_));
            return code!(if #mode::WHOLE || __rt::matches!(steps, #pattern) { #body });
        }
        let pattern = variant(index, count, code!(state));
        code! {
            let mut local;
            if let __rt::Some(state) = if #mode::WHOLE {
                local = __rt::Default::default();
                __rt::Some(&mut local)
            } else if let #pattern = steps {
                __rt::Some(state)
            } else {
                __rt::None
            } { #body }
        }
    }
}

/// The branches that may suspend, each with its step and its index. Step 0 is the head of the choice.
fn with_steps(branches: &[Branch]) -> impl Iterator<Item = (usize, usize, &Code)> {
    let suspending = branches.iter().enumerate().filter(|(_, branch)| branch.code.state.is_some());
    (1..).zip(suspending).map(|(step, (index, branch))| (step, index, &branch.code))
}

/// The arms that start each branch. One with no step runs there, and `enter` makes any other's the step under way.
fn openings(branches: &[Branch], count: usize, enter: impl Fn(TokenStream) -> TokenStream) -> Vec<TokenStream> {
    let mut step = 0;
    let arm = |(index, Branch { opening, code }): (usize, &Branch)| {
        let index = number(index);
        step += usize::from(code.state.is_some());
        let then = match code.state {
            Some(_) => enter(variant(step, count, code!(__rt::Default::default()))),
            None => code.body.clone(),
        };
        code!(#index => { { #opening } #then })
    };
    branches.iter().enumerate().map(arm).collect()
}

/// The form of a choice that is the least to compile.
fn choice_by_patterns(head: &Code, branches: &[Branch], count: usize) -> TokenStream {
    let openings = openings(branches, count, |entered| code!(*steps = #entered;));
    let resumes = with_steps(branches).map(|(step, _, Code { body, .. })| {
        let pattern = variant(step, count, code!(state));
        code!(#pattern => { #body })
    });
    let first = variant(0, count, code!(state));
    let head = &head.body;
    code! {
        let steps = &mut *state;
        if let #first = steps {
            let chosen = &mut { __rt::u16::MAX };
            { #head }
            match *chosen { #(#openings)* _ => {} }
        }
        match steps { #(#resumes)* _ => {} }
    }
}

/// How many states share one variant of the outermost enum.
fn group_size(count: usize) -> usize {
    std::iter::successors(Some(1), |size| Some(size * FAN_OUT)).find(|size| size * FAN_OUT >= count).unwrap_or(1)
}

/// The smallest enum with room for so many steps.
fn enum_for(steps: usize) -> TokenStream {
    let name = format_ident!("At{}", ROOMS.into_iter().find(|&room| room >= steps).unwrap_or(FAN_OUT));
    code!(__rt::#name)
}

fn at(states: &[TokenStream]) -> TokenStream {
    let groups = match group_size(states.len()) {
        1 => states.to_vec(),
        size => states.chunks(size).map(at).collect(),
    };
    let kind = enum_for(groups.len());
    code!(#kind<#(#groups),*>)
}

/// The pattern, or the constructor, of one of `count` steps.
fn variant(index: usize, count: usize, inner: TokenStream) -> TokenStream {
    let size = group_size(count);
    let group = index / size;
    let kind = enum_for(count.div_ceil(size));
    let name = format_ident!("S{group}");
    let inner = if size == 1 { inner } else { variant(index % size, size.min(count - group * size), inner) };
    code!(#kind::#name(#inner))
}
