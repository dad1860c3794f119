//! Visiting the nodes of a tree, and the user's code in them.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::{
    Arguments, At, Case, Charset, Convert, Count, Delimiter, Extent, GuardTest, Hook, Layer, Length, MemberKind,
    Method, Node, NumberForm, Order, Otherwise, Requirement, SearchKind, Sequence, Terminal, WordField,
};

/// What one node holds, apart from what its children do.
#[derive(Default)]
pub(crate) struct Contents<'n, 'a> {
    pub children: Vec<&'n Node<'a>>,
    /// Each expression and hook that the user wrote.
    pub code: Vec<TokenStream>,
}

impl<'a> Node<'a> {
    pub fn contents(&self) -> Contents<'_, 'a> {
        let mut contents = Contents::default();
        match self {
            Self::Layer(layer, inner) => {
                contents.layer(layer);
                contents.children.push(inner);
            }
            Self::Terminal(terminal) => contents.terminal(terminal),
        }
        contents
    }

    /// Calls `visit` with this node and each that is inside it.
    pub fn walk<'n>(&'n self, visit: &mut dyn FnMut(&'n Self, &Contents<'n, 'a>)) {
        let contents = self.contents();
        visit(self, &contents);
        for child in contents.children {
            child.walk(visit);
        }
    }
}

impl<'n, 'a> Contents<'n, 'a> {
    pub fn expressions(&mut self, expressions: impl IntoIterator<Item = impl ToTokens>) {
        self.code.extend(expressions.into_iter().map(ToTokens::into_token_stream));
    }

    fn hook(&mut self, hook: &Hook) {
        match hook {
            // A closure may declare `cx` without using it.
            Hook::Closure(closure) => self.expressions([&closure.body]),
            Hook::Statements(statements) => self.expressions(statements),
        }
    }

    pub fn hooks(&mut self, hooks: &[At<Hook>]) {
        for hook in hooks {
            self.hook(hook);
        }
    }

    pub fn requirements(&mut self, requirements: &[At<Requirement>]) {
        self.expressions(requirements.iter().flat_map(|it| std::iter::once(&it.condition).chain(&it.arguments)));
    }

    fn case(&mut self, case: Option<&Case>) {
        self.expressions(case.and_then(|case| case.guard.as_ref()));
    }

    fn order(&mut self, order: &Order) {
        if let Order::Chosen(order) = order {
            self.expressions([order]);
        }
    }

    fn length(&mut self, length: &'n Length<'a>) {
        match length {
            Length::Of(length) => self.expressions([length]),
            Length::Prefix(prefix) => self.children.push(&prefix.node),
        }
    }

    fn convert(&mut self, convert: &Convert<'_>) {
        if let Some(function) = convert.function {
            self.hook(function);
        }
    }

    fn layer(&mut self, layer: &'n Layer<'a>) {
        match layer {
            Layer::When(when) => {
                self.expressions([when.condition]);
                if let Otherwise::Value(value) = when.otherwise {
                    self.expressions([value]);
                }
            }
            Layer::Order(order) => self.order(order),
            Layer::Hooks(hooks, _) => self.hooks(hooks),
            Layer::Seek(offset) | Layer::ParseAt(offset) => {
                self.expressions(std::iter::once(&offset.distance).chain(offset.within.as_deref()));
            }
            Layer::ParseFrom(expression) | Layer::MaxSize { most: expression, .. } => self.expressions([expression]),
            Layer::Padding { skip, alignment } => self.expressions(skip.iter().chain(alignment)),
            Layer::Search(search) => {
                if let SearchKind::Backward(reach) = search.kind {
                    self.expressions([reach]);
                }
            }
            Layer::Checks { case, requirements, .. } => {
                self.case(*case);
                self.requirements(requirements);
            }
            Layer::Guards(guards) => {
                for guard in guards {
                    if let GuardTest::Trial(trial) = &guard.test {
                        self.children.push(&trial.node);
                    }
                }
            }
            Layer::Tap(tap) => tap.hooks.iter().for_each(|hook| self.hook(hook)),
            Layer::Window(window) => self.length(&window.size),
            Layer::Filters { filters, .. } => self.expressions(filters.iter().map(|filter| &filter.expression)),
            Layer::Convert(convert) => self.convert(convert),
            Layer::Count(count) => self.length(count),
            Layer::Repeat(repetition) => {
                match &repetition.count {
                    Count::OfType => {}
                    Count::Exactly(count) => self.length(count),
                    Count::Range { least, most, .. } => self.expressions(least.iter().chain(most)),
                }
                self.expressions(repetition.condition.iter().chain(&repetition.search.within));
                self.hooks(repetition.hooks);
                if let Some(last) = &repetition.last_element {
                    self.hook(last.test);
                }
            }
            Layer::Matches { case, .. } => self.case(Some(case)),
            Layer::Named(_)
            | Layer::Within(_)
            | Layer::Catch(_)
            | Layer::Peek
            | Layer::Commit
            | Layer::Fresh(_)
            | Layer::SumMarks(_)
            | Layer::AtByte
            | Layer::InBytes
            | Layer::Delimiters(_)
            | Layer::Frame(_)
            | Layer::Trailer { .. }
            | Layer::Sums
            | Layer::BitStream(_)
            | Layer::Verify(..)
            | Layer::Backtrack(_)
            | Layer::CheckedTap(_)
            | Layer::Delimited { .. }
            | Layer::ToEnd
            | Layer::Start
            | Layer::Optional { .. } => {}
        }
    }

    fn terminal(&mut self, terminal: &'n Terminal<'a>) {
        match terminal {
            Terminal::Typed(typed) => {
                self.expressions(typed.arguments.iter().flat_map(Arguments::all).map(|passed| passed.expression));
            }
            Terminal::Run(run) => {
                match &run.extent {
                    Extent::Until { delimiter: Delimiter::Computed(delimiter), .. } => self.expressions([delimiter]),
                    Extent::Sized(size) => self.length(size),
                    Extent::Token(_) | Extent::Until { .. } | Extent::Before(_) | Extent::Counted => {}
                }
                self.expressions(run.padding);
                if let Some(Charset::Encoding(encoding)) = run.charset {
                    self.expressions([encoding]);
                }
                self.hooks(run.chunk_hooks);
                self.expressions(run.sinks.iter().flat_map(|sink| std::iter::once(&sink.place).chain(&sink.seq)));
            }
            Terminal::Computed { value, .. } => self.expressions([value]),
            Terminal::ByShape { collection, single, .. } => self.children.extend([&**collection, single]),
            Terminal::Struct(sequence) => self.sequence(sequence),
            Terminal::Enum(choice) => {
                if let Method::Tag(tag, _) = &choice.method {
                    self.children.push(&tag.node);
                }
                for arm in &choice.arms {
                    self.case(arm.selection.and_then(super::Selection::case));
                    self.sequence(&arm.sequence);
                }
            }
            Terminal::Converted { value, .. } => self.children.push(value),
            Terminal::ByStore { run, other, .. } => self.children.extend([&**run, other]),
            Terminal::Number { form: NumberForm::Bytes(width) | NumberForm::Bits(width), .. } => {
                self.expressions([width]);
            }
            Terminal::Number { .. }
            | Terminal::Digits { .. }
            | Terminal::Marker(_)
            | Terminal::Packed(_)
            | Terminal::SumMark(_) => {}
        }
    }

    fn sequence(&mut self, sequence: &'n Sequence<'a>) {
        if let Some(order) = sequence.order {
            self.order(order);
        }
        self.requirements(sequence.requirements);
        for member in &sequence.members {
            match &member.kind {
                MemberKind::Marker(node) => self.children.push(node),
                MemberKind::Field(field) => self.children.push(&field.node),
                MemberKind::Word(word) => {
                    word.tap.iter().flat_map(|tap| &tap.hooks).for_each(|hook| self.hook(hook));
                    word.fields.iter().for_each(|field| self.word_field(field));
                }
            }
        }
    }

    fn word_field(&mut self, field: &'n WordField<'a>) {
        match field {
            WordField::Computed(field) => self.children.push(&field.node),
            WordField::Bits(bits) => {
                self.case(bits.case);
                self.requirements(bits.requirements);
                self.hooks(bits.hooks);
                if let Some(convert) = &bits.convert {
                    self.convert(convert);
                }
            }
        }
    }
}
