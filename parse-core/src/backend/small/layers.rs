//! The fold over a node, and the layers that need little code.

use proc_macro2::TokenStream;
use syn::Expr;

use super::program::{Program, local};
use super::repetition::list_of_bytes;
use super::{Writer, fail, lone_number};
use crate::analyze::{is_pure, may_fail};
use crate::backend::facts::part_type;
use crate::backend::labels::ok;
use crate::backend::targets::fixed_order;
use crate::model::{
    Contents, Expects, Fit, Follow, Guard, GuardTest, Hook, Layer, Length, Marker, Mention, Node, NumberForm, Order,
    Otherwise, Tap, Target, Terminal, When, Window, mentions,
};

/// The fields that some code names. `None` if it may reach any, or the parse itself.
pub(super) fn named_fields(code: &[TokenStream]) -> Option<Vec<String>> {
    let name = |mention| if let Mention::Field { name, .. } = mention { Some(name) } else { None };
    code.iter().cloned().flat_map(mentions).map(name).collect()
}

pub(super) fn code_of(hooks: &[&Hook]) -> Vec<TokenStream> {
    let mut contents = Contents::default();
    for hook in hooks {
        match hook {
            Hook::Closure(closure) => contents.expressions([closure]),
            Hook::Statements(statements) => contents.expressions(statements),
        }
    }
    contents.code
}

impl Writer<'_> {
    pub(super) fn node(&mut self, node: &Node<'_>) -> Option<()> {
        match node {
            Node::Layer(layer, inner) => self.layer(layer, inner),
            Node::Terminal(terminal) => self.terminal(terminal),
        }
    }

    fn layer(&mut self, layer: &Layer<'_>, inner: &Node<'_>) -> Option<()> {
        match layer {
            Layer::When(when) => self.conditional(when, inner),
            Layer::Named(named) if named.forgets => None,
            Layer::Named(_) | Layer::Within(_) => self.node(inner),
            Layer::Order(order) => self.ordered(order, |this| this.node(inner)),
            Layer::Hooks(hooks, target) => {
                self.node(inner)?;
                let place = self.place(target);
                self.act(&self.hooks(hooks, &code!(&mut #place)));
                Some(())
            }
            Layer::Catch(catch) => self.caught(catch, inner),
            Layer::ParseFrom(source) => self.parsed_from(source, inner),
            Layer::Padding { skip, alignment } => self.padded(*skip, *alignment, inner),
            Layer::Checks { case, requirements, target } => {
                let matches = case.map(|case| self.must_match(target, case));
                let requirements = self.requirements(requirements);
                self.refusable(inner, &code!(#matches #requirements))
            }
            Layer::Guards(guards) => {
                guards.iter().try_for_each(|guard| self.guard(guard))?;
                self.node(inner)
            }
            Layer::Tap(tap) => self.tapped(tap, |this| this.node(inner)),
            Layer::MaxSize { most, forget } => self.limited(most, forget.as_deref(), inner),
            Layer::Delimited { before, after } => self.between(before, inner, after),
            Layer::Window(window) => match list_of_bytes(window, inner) {
                Some(list) => self.sized_list(&window.size, list),
                None => self.windowed(window, inner),
            },
            Layer::ToEnd => {
                self.node(inner)?;
                self.call(code!(input.expect_end(scope)));
                Some(())
            }
            Layer::Convert(convert) => self.converted(convert, inner),
            Layer::Optional { target, part, follow } => self.optional(target, *part, follow, inner),
            Layer::Count(count) => self.with_mark(|this, left| {
                this.sized(count, &code!(#left.set(size);))?;
                this.count = Some(left.clone());
                this.node(inner)
            }),
            Layer::Repeat(repetition) => self.repeated(repetition, inner),
            Layer::Matches { case, target, .. } => self.refusable(inner, &self.must_match(target, case)),
            Layer::Sums => self.with_sums(inner),
            Layer::SumMarks(marks) => {
                marks.iter().try_for_each(|mark| self.sum_mark(*mark))?;
                self.node(inner)
            }
            Layer::Verify(sum, target) => self.verified(*sum, target, inner),
            Layer::Trailer { later, site } => self.before_trailer(later, site, inner),
            Layer::Commit => {
                self.need(code!(__rt::small::Needs::COMMITS));
                self.act(&code!(input.commit(scope);));
                self.node(inner)
            }
            Layer::Peek => self.peeked(inner),
            Layer::CheckedTap(_)
            | Layer::Seek(_)
            | Layer::ParseAt(_)
            | Layer::Search(_)
            | Layer::Filters { .. }
            | Layer::Fresh(_)
            | Layer::AtByte
            | Layer::InBytes
            | Layer::Delimiters(_)
            | Layer::Frame(_)
            | Layer::BitStream(_)
            | Layer::Backtrack(_)
            | Layer::Start => None,
        }
    }

    fn terminal(&mut self, terminal: &Terminal<'_>) -> Option<()> {
        match terminal {
            Terminal::Typed(typed) => self.typed(typed),
            Terminal::Run(run) if run.is_decoded() => None,
            Terminal::Run(run) => self.run(run),
            Terminal::Digits { radix, target } => {
                let ty = self.ty(target);
                let place = self.place(target);
                let digits = ok(code!(input.digits::<#ty, #radix>(target, scope)));
                self.need(code!(__rt::small::Needs::REAL_BYTES));
                self.program.step(&code!(let target = &mut #place; #digits;));
                Some(())
            }
            Terminal::Computed { value, assignment } => {
                self.act(&self.assign(assignment, &self.host().expression(value)));
                Some(())
            }
            Terminal::Marker(marker) => self.markers(&[*marker]),
            Terminal::Struct(sequence) => self.members(sequence),
            Terminal::Enum(choice) => self.variants(choice),
            Terminal::Converted { before, value, after } => self.between(before, value, after),
            Terminal::Packed(packed) => {
                self.packed(packed);
                Some(())
            }
            Terminal::SumMark(mark) => self.sum_mark(*mark),
            Terminal::Number { form: NumberForm::Bytes(size), target } => self.sized_integer(size, target),
            Terminal::ByShape { .. } | Terminal::Number { .. } | Terminal::ByStore { .. } => None,
        }
    }

    fn between(&mut self, before: &[Marker], inner: &Node<'_>, after: &[Marker]) -> Option<()> {
        self.markers(before)?;
        self.node(inner)?;
        self.markers(after)
    }

    fn conditional(&mut self, when: &When<'_>, inner: &Node<'_>) -> Option<()> {
        let end = self.program.label();
        let condition = self.host().expression(when.condition);
        let otherwise = match when.otherwise {
            // The unit started from a new blank.
            Otherwise::Blank => code!(),
            Otherwise::Clear => self.clear(&when.target),
            Otherwise::Value(written) => {
                let ty = self.ty(&when.target);
                let place = self.place(&when.target);
                let value = self.otherwise(self.host(), when, written);
                code!(let value: #ty = #value; #place = value;)
            }
        };
        let skip = end.jump();
        self.act(&code!(let holds: __rt::bool = #condition; if !holds { #otherwise #skip }));
        self.node(inner)?;
        self.program.place(end);
        Some(())
    }

    /// An order that is chosen at run time is evaluated once.
    pub(super) fn ordered(&mut self, order: &Order, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let order = match order {
            Order::Chosen(order) => {
                (is_pure(order) && !may_fail(order)).then_some(())?;
                let place = self.part(code!(__rt::ByteOrder));
                let order = self.host().expression(order);
                self.act(&code!(#place = #order;));
                place
            }
            fixed => fixed_order(fixed)?,
        };
        self.scoped(&code!(ordered(#order)), write)
    }

    fn padded(&mut self, skip: Option<&Expr>, alignment: Option<&Expr>, inner: &Node<'_>) -> Option<()> {
        let alignment = alignment.map(|alignment| {
            let alignment = self.length(alignment);
            let padding = ok(code!(input.padding(unit_start, alignment)));
            code!({ let alignment = #alignment; #padding })
        });
        for size in skip.map(|skip| self.length(skip)).into_iter().chain(alignment) {
            let claim = ok(code!(input.begin_sized(size, scope)));
            self.act(&code!(let size = #size; #claim;));
            self.call(code!(input.skip_sized()));
            self.need(code!(__rt::small::Needs::REAL_BYTES));
        }
        self.node(inner)
    }

    fn guard(&mut self, guard: &Guard<'_>) -> Option<()> {
        let GuardTest::Token(_, part) = &guard.test else { return None };
        let part = part_type(*part);
        let facts = self.facts_of(&part);
        let sees = self.ask(&code!(__rt::small::Sees<#part>));
        let failure = fail(&code!(Mismatch));
        let is_wanted = guard.expects == Expects::Match;
        self.program.step(&code!(if (const { #facts.nullable } || #sees) != #is_wanted { #failure }));
        Some(())
    }

    /// The answer to a `Question`, which may wait.
    pub(super) fn ask(&mut self, question: &TokenStream) -> TokenStream {
        self.need(code!(<#question as __rt::small::Question>::NEEDS));
        ok(code!(<#question as __rt::small::Question>::ask(input, scope)))
    }

    /// Each run shows the hooks all that it has consumed, so nothing inside may go back.
    pub(super) fn tapped(&mut self, tap: &Tap<'_>, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        tap.attempt.is_none().then_some(())?;
        let all = || self.unit.fields().map(|field| field.label.clone()).collect();
        let named = named_fields(&code_of(&tap.hooks)).unwrap_or_else(all);
        let outside = self.tapped_fields.len();
        self.tapped_fields.extend(named);
        let hooks = tap.hooks.iter().map(|hook| self.hook(hook, &code!(consumed)));
        self.showing(&code!(if !consumed.is_empty() { #(let _ = #hooks;)* }), write)?;
        self.tapped_fields.truncate(outside);
        Some(())
    }

    /// Writes a region, and statements that get what each run has `consumed` of it.
    pub(super) fn showing(
        &mut self,
        statements: &TokenStream,
        write: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        let seen = self.local(&code!(input.index()));
        self.act(&code!(#seen = input.index();));
        let show = code!(let consumed = input.since(#seen); #statements);
        self.without(&code!(REWINDS), |this| this.region(write, &show))
    }

    fn bounded(&mut self, inner: &Node<'_>) -> Option<()> {
        self.scoped(&code!(bounded()), |this| this.node(inner))
    }

    fn extended(&mut self, inner: &Node<'_>) -> Option<()> {
        let write = |this: &mut Self| this.scoped(&code!(extended()), |this| this.node(inner));
        self.without(&code!(REAL_BYTES), |this| this.region(write, &code!(input.leave_extended(flow);)))
    }

    fn before_trailer(&mut self, later: &Follow, site: &str, inner: &Node<'_>) -> Option<()> {
        // A size that reaches into the trailer fails only when the input does.
        (!self.shows_offsets).then_some(())?;
        self.needs_to_be_held = true;
        let len = self.own_sizes(self.variant, |sizes| sizes.trailer(later, site));
        self.need(code!(__rt::small::Needs::REAL_BYTES));
        self.program.narrow(code!(input.enter_before(const { #len } as __rt::usize, scope);));
        self.node(inner)?;
        self.program.widen();
        Some(())
    }

    fn limited(&mut self, most: &Expr, forget: Option<&Target>, inner: &Node<'_>) -> Option<()> {
        self.is_limited = true;
        self.with_end(|this, end| {
            let size = this.length(most);
            this.act(&code!(let size = #size; input.allow(&mut #end, size);));
            this.program.narrow(code!(input.enter_max(&#end);));
            match forget.filter(|_| this.shows_offsets) {
                Some(target) => {
                    let clear = this.clear(target);
                    let is_too_long = code!(__rt::Err(__rt::small::Halt::of(__rt::ErrorKind::TooLong)));
                    this.region(|this| this.bounded(inner), &code!(if flow == #is_too_long { #clear }))?;
                }
                None => this.bounded(inner)?,
            }
            this.need(code!(__rt::small::Needs::REAL_BYTES));
            this.program.widen();
            Some(())
        })
    }

    fn windowed(&mut self, window: &Window<'_>, inner: &Node<'_>) -> Option<()> {
        let caught = self.caught_window.take_if(|_| window.is_caught);
        let (opened, closed) = caught.map(|caught| (caught.opened(), caught.closed())).unzip();
        // A prefix that counts itself is one number, whose size is known.
        let own = match &window.size {
            Length::Prefix(prefix) if window.is_inclusive => {
                let ty = self.ty(lone_number(&prefix.node)?);
                let failure = fail(&code!(Length));
                Some(
                    code!(let __rt::Some(size) = size.checked_sub(::core::mem::size_of::<#ty>() as __rt::u32) else { #failure };),
                )
            }
            _ => None,
        };
        self.with_end(|this, end| {
            let claim = ok(code!(input.claim(&mut #end, size, scope)));
            let (mark, enter) = match window.fit {
                Fit::Exact | Fit::Padded | Fit::ZeroExtended => (claim, code!(enter_window)),
                Fit::AtMost => (code!(input.allow(&mut #end, size)), code!(enter_at_most)),
            };
            this.sized(&window.size, &code!(#own #opened #mark;))?;
            this.program.narrow(code!(input.#enter(&#end, scope);));
            if window.fit == Fit::ZeroExtended { this.extended(inner) } else { this.bounded(inner) }?;
            match window.fit {
                Fit::Exact => {
                    let leave = ok(code!(input.leave_window()));
                    this.act(&code!(#leave;));
                }
                Fit::AtMost | Fit::Padded | Fit::ZeroExtended => this.call(code!(input.drain(scope))),
            }
            this.need(code!(__rt::small::Needs::REAL_BYTES));
            this.program.widen();
            this.act(&code!(#closed));
            Some(())
        })
    }

    /// Other input is whole, so its steps are a function of their own that never waits.
    fn parsed_from(&mut self, source: &Expr, inner: &Node<'_>) -> Option<()> {
        let counter = local("step", self.program.label_count());
        let nested = Program::new(code!(#counter), self.program.label_count() + Program::MOST_LABELS);
        let first_label = nested.label_count();
        let outer = std::mem::replace(&mut self.program, nested);
        let needs = self.needs.len();
        let outer_parts = self.passing_parts.replace(Vec::new());
        self.node(inner)?;
        let parts = std::mem::replace(&mut self.passing_parts, outer_parts)?;
        let nested = std::mem::replace(&mut self.program, outer);
        (nested.label_count() - first_label < Program::MOST_LABELS).then_some(())?;
        let needs = self.needs.split_off(needs);
        self.need(code!(__rt::small::Needs::that(__rt::small::Needs::all(&[#(#needs),*]).are_met())));
        self.need(
            code!(__rt::small::Needs::that(!__rt::small::Needs::all(&[#(#needs),*]).has(__rt::small::Needs::COMMITS))),
        );
        self.need(code!(__rt::small::Needs::REAL_BYTES));

        let borrow = self.host().borrow(&code!(source), source);
        let steps = nested.finish();
        let outcome = ok(code!(outcome));
        self.act(&code! {
            #borrow
            let outcome = {
                #(#parts)*
                let scope = scope.elsewhere();
                let (mut line, mut #counter) = (__rt::small::Line::NEW, 0_u8);
                let input = &mut __rt::small::Cursor::over(&mut line, __rt::convert::AsRef::<[__rt::u8]>::as_ref(__rt::Referent(source).followed()));
                #steps
            };
            #outcome;
        });
        Some(())
    }
}
