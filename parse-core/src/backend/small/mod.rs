//! The small machine, which a `Parser` runs in a lean build. The runtime's `small` describes it.
//!
//! It must mean the same as the resumable machine. Each function here returns `None` for a form that it does not have,
//! and the unit is then left to that machine. What only the types can tell goes into the unit's `Needs`.

mod checksum;
mod choice;
mod frame;
mod impls;
mod layers;
mod program;
mod recover;
mod repetition;
mod run;
mod sequence;
mod value;

use std::ops::Deref;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Expr;

use super::arithmetic::checked;
use super::labels::{ok, stop};
use super::user::{Host, body_of};
use super::{Generator, number};
use crate::analyze::Owned;
use crate::model::{At, Case, Hook, Layer, Length, Node, Requirement, Spelled, Target, Terminal, Variant};
pub(super) use impls::stand_in;
use program::{Binding, Program, local};

/// Writes the steps of one unit.
struct Writer<'m> {
    generator: &'m Generator<'m>,
    /// The variant whose fields `self.name` means.
    variant: Option<&'m Variant<'m>>,
    program: Program,
    /// The types of the other members of its memory.
    parts: Vec<TokenStream>,
    /// Where no step waits, statements that declare locals in place of more parts.
    passing_parts: Option<Vec<TokenStream>>,
    /// How many of its `marks` are in use here, and how many there are.
    marks: usize,
    most_marks: usize,
    /// In an item with `#[synchronize]`, a constant for whether all of it stays in the carry until it ends.
    is_held: Option<TokenStream>,
    /// The same numbers for its `ends`, which only such an item has.
    ends: usize,
    most_ends: usize,
    /// It means the same as the resumable machine only if that constant holds.
    needs_to_be_held: bool,
    /// It has a `#[max_size]` somewhere.
    is_limited: bool,
    /// Statements that declare the function's locals.
    locals: Vec<TokenStream>,
    /// Items beside the impls.
    items: Vec<TokenStream>,
    /// Constant `Needs` of what has been written.
    needs: Vec<TokenStream>,
    /// Something may look at the offset of a failure here. A search does not.
    shows_offsets: bool,
    /// The fields that the taps around this place name.
    tapped_fields: Vec<String>,
    /// The mark of a `Count` outside.
    count: Option<TokenStream>,
    /// What a `Catch` outside keeps of its window.
    caught_window: Option<recover::CaughtWindow>,
    /// By `SumId`.
    sums: Vec<checksum::SumPlaces>,
}

impl<'m> Deref for Writer<'m> {
    type Target = Generator<'m>;

    fn deref(&self) -> &Self::Target {
        self.generator
    }
}

fn fail(kind: &TokenStream) -> TokenStream {
    stop(code!(__rt::small::Halt::of(__rt::ErrorKind::#kind)))
}

fn refuse(kind: &TokenStream) -> TokenStream {
    stop(code!(input.refuse_in(scope, __rt::ErrorKind::#kind, start)))
}

/// The number that a node reads, if that is all it reads. No run ends with a part of it consumed.
fn lone_number<'n>(node: &'n Node<'_>) -> Option<&'n Target> {
    let adds_no_step = |layer: &Layer<'_>| {
        matches!(
            layer,
            Layer::Named(_)
                | Layer::Verify(..)
                | Layer::Matches { .. }
                | Layer::Checks { .. }
                | Layer::Convert(_)
                | Layer::Tap(_)
        )
    };
    let Terminal::Typed(typed) = node.terminal() else { return None };
    (typed.target.is(Spelled::Primitive) && node.layers().all(adds_no_step)).then_some(&typed.target)
}

impl<'m> Writer<'m> {
    fn host(&self) -> Host<'m> {
        Host::Machine(self.variant, Owned { header: self.generator.header, argument: None })
    }

    fn act(&mut self, statements: &TokenStream) {
        self.program.act(statements);
    }

    /// A step that is one call.
    fn call(&mut self, call: TokenStream) {
        let call = ok(call);
        self.program.step(&code!(#call;));
    }

    fn need(&mut self, needs: TokenStream) {
        self.needs.push(needs);
    }

    /// Writes something in a place that does not allow these needs.
    fn without(&mut self, refused: &TokenStream, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let before = self.needs.len();
        write(self)?;
        let inner = self.needs.split_off(before);
        self.need(code!(__rt::small::Needs::all(&[#(#inner),*]).without(__rt::small::Needs::#refused)));
        Some(())
    }

    /// A new place in the unit's memory.
    fn part(&mut self, ty: TokenStream) -> TokenStream {
        if let Some(declared) = &mut self.passing_parts {
            let name = local("passing", declared.len());
            declared.push(code!(let mut #name: #ty = __rt::Default::default();));
            return code!(#name);
        }
        self.parts.push(ty);
        let name = local("part", self.parts.len() - 1);
        code!((*#name))
    }

    /// A new local of the function.
    fn local(&mut self, initial: &TokenStream) -> TokenStream {
        let name = local("local", self.locals.len());
        self.locals.push(code!(let mut #name = #initial;));
        code!(#name)
    }

    fn with_mark(&mut self, write: impl FnOnce(&mut Self, &TokenStream) -> Option<()>) -> Option<()> {
        let index = number(self.marks);
        self.marks += 1;
        self.most_marks = self.most_marks.max(self.marks);
        write(self, &code!(marks[#index]))?;
        self.marks -= 1;
        Some(())
    }

    /// The same for the end of a window or of a maximum size.
    fn with_end(&mut self, write: impl FnOnce(&mut Self, &TokenStream) -> Option<()>) -> Option<()> {
        if self.is_held.is_none() || self.passing_parts.is_some() {
            return self.with_mark(write);
        }
        let index = number(self.ends);
        self.ends += 1;
        self.most_ends = self.most_ends.max(self.ends);
        write(self, &code!(ends[#index]))?;
        self.ends -= 1;
        Some(())
    }

    /// Writes something in the scope that this method makes of the one here.
    fn scoped(&mut self, method: &TokenStream, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.with_name(&code!(scope), &code!(scope.#method), write)
    }

    fn with_binding(&mut self, binding: Binding, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.program.bindings.push(binding);
        write(self)?;
        self.program.bindings.pop().map(drop)
    }

    fn with_name(
        &mut self,
        name: &TokenStream,
        value: &TokenStream,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.with_binding(
            Binding { names: Some(vec![name.to_string()]), statements: code!(let #name = #value;) },
            write,
        )
    }

    /// Writes a region, and then statements that see its `flow`.
    fn region(&mut self, write: impl FnOnce(&mut Self) -> Option<()>, statements: &TokenStream) -> Option<()> {
        let outer = self.program.open_region();
        self.scoped(&code!(watched()), write)?;
        self.program.close_region(outer, statements);
        Some(())
    }

    /// Gives `name` a blank value of the target to parse into. `node` is what does that.
    fn with_temporary(
        &mut self,
        name: &TokenStream,
        (target, node): (&Target, Option<&Node<'_>>),
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let blank = self.blank_of(target);
        let is_u24 = node.and_then(Node::as_bare).is_some_and(|typed| !typed.is_counted)
            && target.written().to_token_stream().to_string().rsplit(' ').next() == Some("U24");
        if is_u24 {
            let ty = self.ty(target);
            self.need(code!(__rt::small::Needs::that(__rt::small::Same::<#ty, __rt::small::U24>::IS_SAME)));
        }
        let place = if is_u24 || node.and_then(lone_number).is_some() {
            self.local(&blank)
        } else {
            let ty = self.ty(target);
            let part = self.part(code!(__rt::small::Temporary<#ty>));
            self.act(&code!(#part.0 = #blank;));
            code!(#part.0)
        };
        self.with_name(name, &code!(&mut #place), write)
    }

    /// Writes `inner`, and then a `check` that may refuse it at its `start`.
    fn refusable(&mut self, inner: &Node<'_>, check: &TokenStream) -> Option<()> {
        let Some(target) = lone_number(inner) else {
            let reads = !matches!(inner, Node::Terminal(Terminal::Computed { .. }));
            return self.refusable_if(reads, |this| this.node(inner), check);
        };
        let ty = self.ty(target);
        self.node(inner)?;
        self.act(&code!(let start = input.position().wrapping_sub(::core::mem::size_of::<#ty>() as __rt::u32); #check));
        Some(())
    }

    /// The same for anything. Unless `has_start`, the offset of a refusal does not matter or is the position.
    fn refusable_if(
        &mut self,
        has_start: bool,
        write: impl FnOnce(&mut Self) -> Option<()>,
        check: &TokenStream,
    ) -> Option<()> {
        if !has_start || !self.shows_offsets {
            write(self)?;
            self.act(&code!(let start = input.position(); #check));
            return Some(());
        }
        self.with_mark(|this, mark| {
            this.act(&code!(input.mark_start(&mut #mark, scope);));
            this.region(write, &code!(input.pin_start(flow, &#mark, scope);))?;
            this.act(&code!(let start = input.start(&#mark, scope); #check));
            Some(())
        })
    }

    /// A size or a count, as a `u32`.
    fn length(&self, expression: &Expr) -> TokenStream {
        let wide = self.host().expression(&checked(expression));
        let length = ok(code!(input.length(length)));
        code!({ let length = #wide; #length })
    }

    /// Reads the length, if it is a prefix, and then runs statements that have it as `size`.
    fn sized(&mut self, length: &Length<'_>, statements: &TokenStream) -> Option<()> {
        let prefix = match length {
            Length::Of(length) => {
                let size = self.length(length);
                self.act(&code!(let size = #size; #statements));
                return Some(());
            }
            Length::Prefix(prefix) => prefix,
        };
        self.with_temporary(&code!(prefix), (&prefix.target, Some(&prefix.node)), |this| {
            this.node(&prefix.node)?;
            let length = this.prefix_length(&prefix.target, &code!(*prefix));
            let size = ok(code!(input.length(#length)));
            this.act(&code!(let size = #size; #statements));
            Some(())
        })
    }

    /// Runs a hook, and evaluates to whether it asks to stop.
    fn hook(&self, hook: &Hook, argument: &TokenStream) -> TokenStream {
        let value = self.host().call(hook, argument);
        let rejection = self.host().rejection(&code!(Rejected), &code!(input.position()), body_of(hook).as_ref());
        code!(match { let value = #value; __rt::user::Outcome::stops(value) } {
            __rt::Ok(stops) => stops,
            __rt::Err(cause) => #rejection,
        })
    }

    fn hooks(&self, hooks: &[At<Hook>], argument: &TokenStream) -> TokenStream {
        let hooks = hooks.iter().map(|hook| self.hook(hook, argument));
        code!(#(let _ = #hooks;)*)
    }

    /// Fails at `start` unless the target matches.
    fn must_match(&self, target: &Target, case: &Case) -> TokenStream {
        let fits = self.host().fits(&self.place(target), case);
        let failure = refuse(&code!(Mismatch));
        code!(let fits = #fits; if !fits { #failure })
    }

    /// Fails at `start` unless each requirement holds.
    fn requirements(&self, requirements: &[At<Requirement>]) -> TokenStream {
        let conditions = requirements.iter().map(|requirement| self.host().expression(&requirement.condition));
        let failure = refuse(&code!(Rejected));
        code!(#(let holds: __rt::bool = #conditions; if !holds { #failure })*)
    }
}
