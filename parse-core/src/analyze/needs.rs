//! What a unit's code needs around it.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Expr;

use crate::model::{
    Anchor, Contents, Extent, Layer, Length, Mention, Method, Node, SearchKind, Terminal, Unit, mentions,
};

#[derive(Clone, Copy, Default)]
#[allow(clippy::struct_excessive_bools, reason = "each is a need of its own")]
pub(crate) struct Needs {
    /// An expression names `cx`.
    pub cx: bool,
    /// Something counts from the start of the unit.
    pub start: bool,
    /// A jump may go back as far as the start of the unit, so the input from there on must be kept.
    pub input_from_start: bool,
    /// A hook may end the unit early.
    pub early_end: bool,
    /// It has a window, a maximum size or a jump, or tries a type whose facts it does not pass on.
    pub bounds: bool,
    /// It has a `#[synchronize]`.
    pub recovery: bool,
    /// It parses a type that may hold other units, or is a `#[switch(any)]`.
    pub other_units: bool,
}

impl Needs {
    pub fn of_node(unit: &Unit<'_>, node: &Node<'_>) -> Self {
        let mut needs = Self::default();
        node.walk(&mut |node, contents| {
            needs.add_node(node);
            needs.add_code(contents);
        });
        // An enum sets its variables once it has chosen, and a struct before its body.
        if unit.is_enum() {
            needs.add_variables(unit);
        }
        needs
    }

    pub fn of_unit(unit: &Unit<'_>) -> Self {
        let lifecycle = &unit.lifecycle;
        let mut needs = Self::of_node(unit, &unit.body);
        needs.add_variables(unit);
        let mut contents = Contents::default();
        for hooks in [lifecycle.on_init, lifecycle.on_done, lifecycle.on_error] {
            contents.hooks(hooks);
        }
        contents.requirements(lifecycle.requirements);
        needs.add_code(&contents);
        // A refused unit's error lies at its start.
        needs.start |= !lifecycle.requirements.is_empty();
        needs.bounds |= unit.header.settings.origin;
        needs
    }

    fn add_variables(&mut self, unit: &Unit<'_>) {
        let mut contents = Contents::default();
        contents.expressions(unit.fields().filter_map(|field| field.initial));
        // No node holds these.
        contents
            .expressions(unit.sums.iter().flat_map(|sum| [&sum.written.first, &sum.written.then, &sum.written.unless]));
        contents.expressions(unit.tokens.iter().filter_map(|it| it.token.computed()));
        self.add_code(&contents);
    }

    fn add_code(&mut self, contents: &Contents<'_, '_>) {
        for mention in contents.code.iter().cloned().flat_map(mentions) {
            if let Mention::Cx(_, method) = mention {
                // A `cx` that is handed on may be asked anything.
                self.cx = true;
                self.start |= method.as_deref().is_none_or(|method| method == "offset");
                self.early_end |= method.as_deref().is_none_or(|method| method == "finish");
            }
        }
    }

    fn add_node(&mut self, node: &Node<'_>) {
        match node {
            Node::Layer(Layer::Seek(offset) | Layer::ParseAt(offset), _) => {
                self.bounds = true;
                self.input_from_start |= offset.anchor != Anchor::Origin;
            }
            Node::Layer(Layer::Padding { alignment, .. }, _) => self.start |= alignment.is_some(),
            Node::Layer(Layer::Backtrack(target), _) => self.other_units |= !target.holds_no_unit(),
            Node::Layer(Layer::Search(search), _) => self.recovery |= matches!(search.kind, SearchKind::Synchronize),
            Node::Layer(Layer::Repeat(repetition), _) => {
                self.recovery |= repetition.synchronizes.is_some();
                self.other_units |= !repetition.target.holds_no_unit();
            }
            Node::Layer(
                Layer::Window(_)
                | Layer::MaxSize { .. }
                | Layer::ParseFrom(_)
                | Layer::Frame(_)
                | Layer::Trailer { .. }
                | Layer::Filters { .. }
                | Layer::Guards(_),
                _,
            ) => self.bounds = true,
            Node::Terminal(Terminal::Run(run)) => {
                self.bounds |= matches!(run.extent, Extent::Sized(Length::Of(_) | Length::Prefix(_)));
            }
            Node::Terminal(Terminal::Typed(typed)) => self.other_units |= !typed.target.holds_no_unit(),
            Node::Terminal(Terminal::Enum(choice)) => self.other_units |= matches!(choice.method, Method::Any),
            Node::Layer(..) | Node::Terminal(_) => {}
        }
    }
}

/// About how many levels rustc goes down through the type of a unit's state, before it comes to that of another unit.
pub(crate) fn height(body: &Node<'_>) -> usize {
    /// The types that stand between any two units' states. One that an associated type names counts twice.
    const AROUND_A_UNIT: usize = 5;

    fn of_node(node: &Node<'_>) -> usize {
        let own = match node {
            // The runtime counts the levels around an element.
            Node::Layer(Layer::Named(_) | Layer::Within(_) | Layer::Hooks(..) | Layer::Repeat(_), _) => 0,
            // A position, and for a prefix a temporary value and a sequence.
            Node::Layer(Layer::Window(_) | Layer::Count(_), _) => 3,
            Node::Terminal(Terminal::Struct(_) | Terminal::Enum(_)) => 2,
            Node::Layer(..) => 1,
            Node::Terminal(_) => 0,
        };
        own + node.contents().children.into_iter().map(of_node).max().unwrap_or(0)
    }

    AROUND_A_UNIT + of_node(body)
}

/// Whether evaluating it may stop the parse, by `?` or through `cx`.
pub(crate) fn may_fail(expression: &Expr) -> bool {
    fn has_question_mark(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => has_question_mark(group.stream()),
            TokenTree::Punct(punct) => punct.as_char() == '?',
            TokenTree::Ident(_) | TokenTree::Literal(_) => false,
        })
    }
    let tokens = expression.to_token_stream();
    has_question_mark(tokens.clone()) || mentions(tokens).iter().any(|mention| matches!(mention, Mention::Cx(..)))
}
