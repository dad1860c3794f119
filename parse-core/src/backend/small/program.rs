//! The steps of a unit as one function, which is a list of labelled pieces of code.
//!
//! Each label is the end of a block that holds all the code before it, so a jump forwards is a `break`. A jump backwards,
//! and going on after a wait, go through a `match` on the number of a step, at the top.
//!
//! A piece leaves its outcome in `flow`, and unless that is `Ok` jumps to the end of the innermost region. The code there
//! sees every outcome, and passes it on to the next region out. No local lives from one piece to the next, unless no step
//! lies between them.

use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use syn::Lifetime;

use crate::backend::number;
use crate::model::mentions_name;

#[derive(Clone, Copy)]
pub(super) struct Label(usize);

/// A label that the `match` at the top knows.
#[derive(Clone, Copy)]
pub(super) struct Step(usize);

enum Item {
    Label(Label),
    Code(TokenStream),
}

/// Statements that give the pieces inside something a name. Each piece runs those that it needs again.
pub(super) struct Binding {
    /// `None` if they are the user's names, which a format string may hide.
    pub names: Option<Vec<String>>,
    pub statements: TokenStream,
}

pub(super) struct Program {
    /// The place that holds the number of the step under way.
    counter: TokenStream,
    items: Vec<Item>,
    /// For each step after the first, what takes the function there.
    entries: Vec<TokenStream>,
    first_label: usize,
    next_label: usize,
    region_end: Label,
    pub bindings: Vec<Binding>,
    /// The calls that enter the windows and maximum sizes around the next piece.
    bounds: Vec<TokenStream>,
    has_bounds: bool,
}

impl Label {
    fn name(self) -> Lifetime {
        Lifetime::new(&format!("'piece{}", self.0), Span::mixed_site())
    }

    pub fn jump(self) -> TokenStream {
        let name = self.name();
        code!(break #name)
    }
}

impl Program {
    /// With as many labels, the compiler's own recursion may run out of stack.
    pub const MOST_LABELS: usize = 250;

    pub fn new(counter: TokenStream, first_label: usize) -> Self {
        Self {
            counter,
            items: Vec::new(),
            entries: Vec::new(),
            first_label,
            next_label: first_label + 1,
            region_end: Label(first_label),
            bindings: Vec::new(),
            bounds: Vec::new(),
            has_bounds: false,
        }
    }

    pub fn label_count(&self) -> usize {
        self.next_label
    }

    pub fn has_steps(&self) -> bool {
        !self.entries.is_empty()
    }

    pub fn label(&mut self) -> Label {
        self.next_label += 1;
        Label(self.next_label - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.items.push(Item::Label(label));
    }

    /// A place that a later run, or a jump backwards, can come to.
    pub fn entry(&mut self) -> Step {
        if self.items.is_empty() {
            return Step(0);
        }
        let label = self.label();
        let bounds = &self.bounds;
        let jump = label.jump();
        self.entries.push(code!({ #(#bounds)* #jump }));
        self.place(label);
        Step(self.entries.len())
    }

    /// Statements that start with one that may wait. They run again after that.
    pub fn step(&mut self, statements: &TokenStream) {
        if !self.items.is_empty() {
            let (counter, step) = (&self.counter, number(self.entries.len() + 1));
            self.items.push(Item::Code(code!(#counter = #step;)));
            self.entry();
        }
        self.act(statements);
    }

    /// Statements that never wait.
    pub fn act(&mut self, statements: &TokenStream) {
        if !statements.is_empty() {
            self.piece(statements, &code!(__rt::Ok(())));
        }
    }

    pub fn jump_back(&mut self, Step(step): Step) {
        let (counter, step, top) = (&self.counter, number(step), self.top());
        self.items.push(Item::Code(code!(#counter = #step; continue #top;)));
    }

    pub fn jump(&mut self, label: Label) {
        let jump = label.jump();
        self.items.push(Item::Code(code!(#jump;)));
    }

    /// Starts a region, and returns what `close_region` takes.
    pub fn open_region(&mut self) -> Label {
        let end = self.label();
        std::mem::replace(&mut self.region_end, end)
    }

    /// Ends it with statements that see its `flow`, and may stop in another way or jump.
    pub fn close_region(&mut self, outer_end: Label, statements: &TokenStream) {
        let end = std::mem::replace(&mut self.region_end, outer_end);
        self.place(end);
        self.piece(statements, &code!(flow));
    }

    fn piece(&mut self, statements: &TokenStream, outcome: &TokenStream) {
        let mut code = code!({ #statements });
        for Binding { names, statements } in self.bindings.iter().rev() {
            let is_named =
                |names: &Vec<String>| mentions_name(code.clone(), &|used| names.iter().any(|name| used == name));
            if names.as_ref().is_none_or(is_named) {
                code = code!(#statements #code);
            }
        }
        let leave = self.region_end.jump();
        self.items.push(Item::Code(code!(flow = 'step: { #code #outcome }; if flow.is_err() { #leave })));
    }

    /// Enters a window or a maximum size by this call, now and in each later run.
    pub fn narrow(&mut self, enter: TokenStream) {
        self.act(&enter);
        self.bounds.push(enter);
        self.has_bounds = true;
    }

    pub fn widen(&mut self) {
        self.bounds.pop();
        self.act(&self.restore());
    }

    /// Statements that undo all narrowing but that around the next piece.
    pub fn restore(&self) -> TokenStream {
        let bounds = &self.bounds;
        if self.has_bounds { code!(input.restore(&outer, scope); #(#bounds)*) } else { code!() }
    }

    fn top(&self) -> Lifetime {
        Lifetime::new(&format!("'top{}", self.first_label), Span::mixed_site())
    }

    /// An expression for its outcome.
    pub fn finish(mut self) -> TokenStream {
        self.place(Label(self.first_label));
        let (counter, top, entries) = (&self.counter, self.top(), &self.entries);
        let steps = (1..=entries.len()).map(number);
        let (mut code, reset) = if self.has_steps() {
            (code!(match #counter { #(#steps => #entries)* _ => {} }), code!(#counter = __rt::u8::MAX;))
        } else {
            (code!(), code!())
        };
        for item in &self.items {
            code = match item {
                Item::Code(more) => code!(#code #more),
                Item::Label(label) => {
                    let name = label.name();
                    code!(#name: { #code })
                }
            };
        }
        let outer = self.has_bounds.then(|| code!(let outer = input.bounds(scope);));
        let restore = self.restore();
        let bound = self.has_bounds.then(|| code!(input.bound_wait();));
        code!({
            let mut flow: __rt::small::Flow = __rt::Ok(());
            #outer
            #top: loop { #code break #top }
            if __rt::small::waits(flow) { #bound } else { #reset #restore }
            flow
        })
    }
}

pub(super) fn local(prefix: &str, index: usize) -> Ident {
    format_ident!("{prefix}_{index}", span = Span::mixed_site())
}
