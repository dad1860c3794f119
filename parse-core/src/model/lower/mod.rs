//! From attributes to the model. Whatever order they are written in, they nest as `Layer` lists them.

mod bits;
mod bounds;
mod checksum;
mod field;
mod header;
mod item;
mod patterns;
mod sequence;
mod targets;
mod value;
mod window;

use std::cell::RefCell;
use std::rc::Rc;

use proc_macro2::Span;

use super::{
    BitSet, Follow, Gate, Header, Layer, Marker, Node, Obligation, Packed, Part, Rule, SearchRules, Sum, SumId,
    SumMark, SymbolSet, Terminal, TokenId, TokenUse, Unit,
};
use crate::syntax::{self, At, Attributes, Token};
pub(super) use bounds::held_parameters;
pub(crate) use header::header;
pub(crate) use value::borrows_context;

/// The item must have passed `check`.
pub(crate) fn lower<'a>(item: &'a syntax::Unit, header: &'a Header<'a>) -> Unit<'a> {
    let mut lowering = Lowering {
        item,
        header,
        tokens: Vec::new(),
        symbol_sets: Vec::new(),
        parts: Vec::new(),
        bit_sets: Vec::new(),
        sums: Vec::new(),
        obligations: Vec::new(),
        gates: RefCell::default(),
    };
    let ignored = item.attributes.ignoring.iter().map(|token| lowering.token_part(token)).collect();
    let variants = lowering.variants();
    let body = lowering.body(&variants);
    let search = lowering.search_rules(&item.attributes);
    Unit {
        header,
        search,
        bit_sets: lowering.bit_sets,
        sums: lowering.sums,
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
    bit_sets: Vec<BitSet<'a>>,
    sums: Vec<Sum<'a>>,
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
    /// What follows it is sure to read, so with `#[eod]` it must leave room for that.
    has_trailer: bool,
    /// Its place in a group of bits.
    packed: Option<Packed>,
    /// The checksum that it holds.
    sum: Option<SumId>,
    /// Those that come after its padding.
    sum_marks: Vec<SumMark>,
}

impl<'a> Subject<'a> {
    /// One that nothing follows.
    fn new(attributes: &'a Attributes, name: String, label: Option<String>) -> Self {
        Self {
            attributes,
            name,
            label,
            follow: Follow::Nothing,
            next: String::new(),
            has_trailer: false,
            packed: None,
            sum: None,
            sum_marks: Vec::new(),
        }
    }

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

    fn search_rules(&mut self, attributes: &'a Attributes) -> SearchRules<'a> {
        let Some(search) = &attributes.synchronize else { return SearchRules::default() };
        SearchRules {
            after: search.after.as_ref().map(|token| self.token(token, None)),
            within: search.within.as_ref(),
        }
    }

    /// For a node that counts bytes.
    fn at_byte(&self, node: Rc<Node<'a>>) -> Rc<Node<'a>> {
        wrap_if(self.header.is_bit_stream().then_some(Layer::AtByte), node)
    }

    fn require(&mut self, name: &str, span: Span, rule: Rule<'a>) {
        self.obligations.push(Obligation { name: name.to_owned(), span, rule });
    }
}
