//! From attributes to the model. Whatever order they are written in, they nest as `Layer` lists them.

mod bounds;
mod field;
mod header;
mod item;
mod patterns;
mod sequence;
mod targets;
mod value;

use std::cell::RefCell;
use std::rc::Rc;

use proc_macro2::Span;

use super::{
    Follow, Gate, Header, Layer, Marker, Node, Obligation, Part, Rule, SymbolSet, Terminal, TokenId, TokenUse, Unit,
};
use crate::syntax::{self, At, Attributes, Token};
pub(super) use bounds::held_parameters;
pub(crate) use header::header;

/// The item must have passed `check`.
pub(crate) fn lower<'a>(item: &'a syntax::Unit, header: &'a Header<'a>) -> Unit<'a> {
    let mut lowering = Lowering {
        item,
        header,
        tokens: Vec::new(),
        symbol_sets: Vec::new(),
        parts: Vec::new(),
        obligations: Vec::new(),
        gates: RefCell::default(),
    };
    let ignored = item.attributes.ignoring.iter().map(|token| lowering.token_part(token)).collect();
    let variants = lowering.variants();
    let body = lowering.body(&variants);
    Unit {
        header,
        blank: item::blank(item),
        variants,
        body,
        lifecycle: item::lifecycle(&item.attributes),
        tokens: lowering.tokens,
        written_tokens: item.all_attributes().flat_map(Attributes::tokens).collect(),
        symbol_sets: lowering.symbol_sets,
        parts: lowering.parts,
        ignored,
        obligations: lowering.obligations,
        gates: lowering.gates.into_inner(),
        bounds: bounds::bounds(item, header),
    }
}

/// The item, and the tables of the unit that its nodes point into.
struct Lowering<'a> {
    item: &'a syntax::Unit,
    header: &'a Header<'a>,
    tokens: Vec<TokenUse<'a>>,
    symbol_sets: Vec<SymbolSet<'a>>,
    parts: Vec<Rc<Node<'a>>>,
    obligations: Vec<Obligation<'a>>,
    gates: RefCell<Vec<Gate>>,
}

/// A field, or the value of a converted item, as its layers see it.
#[derive(Clone)]
struct Subject<'a> {
    attributes: &'a Attributes,
    /// As errors name it.
    name: String,
    /// The field's own name in `self`; `None` for a converted item.
    label: Option<String>,
    follow: Follow,
    /// What `follow` starts with, as compile errors name it.
    next: String,
}

impl Subject<'_> {
    fn followed_by(&self, follow: Follow) -> Self {
        Self { follow, ..self.clone() }
    }
}

fn terminal(terminal: Terminal<'_>) -> Rc<Node<'_>> {
    Rc::new(Node::Terminal(terminal))
}

fn wrap<'a>(layer: Layer<'a>, inner: Rc<Node<'a>>) -> Rc<Node<'a>> {
    Rc::new(Node::Layer(layer, inner))
}

fn wrap_if<'a>(layer: Option<Layer<'a>>, inner: Rc<Node<'a>>) -> Rc<Node<'a>> {
    match layer {
        Some(layer) => wrap(layer, inner),
        None => inner,
    }
}

impl<'a> Lowering<'a> {
    fn token(&mut self, token: &'a Token, stored_width: Option<u8>) -> TokenId {
        self.tokens.push(TokenUse { token, stored_width });
        TokenId(self.tokens.len() - 1)
    }

    fn part(&mut self, node: &Rc<Node<'a>>) -> Part {
        self.parts.push(Rc::clone(node));
        Part(self.parts.len() - 1)
    }

    /// A token that look-ahead asks about.
    fn token_part(&mut self, token: &'a Token) -> (TokenId, Part) {
        let token = self.token(token, None);
        (token, self.part(&terminal(Terminal::Marker(Marker::Token(token)))))
    }

    /// The markers as one thing that look-ahead asks about.
    fn markers_part(&mut self, markers: &[Marker]) -> Option<Part> {
        let (&first, after) = markers.split_first()?;
        let rest = (!after.is_empty()).then(|| Layer::Delimited { before: Vec::new(), after: after.to_vec() });
        Some(self.part(&wrap_if(rest, terminal(Terminal::Marker(first)))))
    }

    fn blanks(&self) -> Option<Marker> {
        (!self.item.attributes.ignoring.is_empty()).then_some(Marker::Blanks)
    }

    /// The tokens, each with the item's blanks after it.
    fn prefixes(&mut self, tokens: &'a [At<Token>]) -> Vec<Marker> {
        let blanks = self.blanks();
        tokens.iter().flat_map(|token| [Some(Marker::Token(self.token(token, None))), blanks]).flatten().collect()
    }

    /// The tokens, each with the item's blanks before it.
    fn suffixes(&mut self, tokens: &'a [At<Token>]) -> Vec<Marker> {
        let blanks = self.blanks();
        tokens.iter().flat_map(|token| [blanks, Some(Marker::Token(self.token(token, None)))]).flatten().collect()
    }

    fn require(&mut self, name: &str, span: Span, rule: Rule<'a>) {
        self.obligations.push(Obligation { name: name.to_owned(), span, rule });
    }
}
