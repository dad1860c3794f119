//! An item's `#[frame]` under `#[synchronize]`, which the runtime's `Framed` gathers and unstuffs before any step runs.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::{Expr, ExprLit, Lit, Type};

use super::Writer;
use crate::backend::Generator;
use crate::model::{Fit, Layer, Node, Order, TokenKind};

pub(super) struct Frame<'m> {
    /// One byte, or two if there is no filter.
    delimiter: Vec<u8>,
    /// The item's `#[max_size]`.
    most: u32,
    order: Option<&'m Order>,
    /// The filter's type as it is written, and the runtime's type of that name.
    filter: Option<(&'m Type, TokenStream)>,
    inner: &'m Node<'m>,
}

impl Frame<'_> {
    pub fn recovery(&self) -> TokenStream {
        let Self { delimiter, most, filter, .. } = self;
        let unstuffer = filter
            .as_ref()
            .map_or_else(|| code!(__rt::small::Unfiltered), |(_, own)| code!(__rt::small::UnstufferOf<#own>));
        let deframer = if let [first, last] = delimiter[..] {
            code!(__rt::small::PairDelimited<#first, #last>)
        } else {
            code!(__rt::small::ByteDelimited<#unstuffer, #(#delimiter)*>)
        };
        code!(__rt::small::Framed<#deframer, #most>)
    }
}

/// The filter of the runtime that an expression such as `Cobs::new()` seems to make.
fn stuffing(expression: &Expr) -> Option<TokenStream> {
    let text = expression.to_token_stream().to_string().replace(' ', "");
    let ty = text.strip_suffix("::new()").or_else(|| text.strip_suffix("::default()"))?;
    let name = ty.rsplit(':').next().filter(|name| ["Cobs", "Slip", "Hdlc", "Rbsp"].contains(name))?;
    let name = format_ident!("{name}");
    Some(code!(__rt::small::#name))
}

impl<'m> Generator<'m> {
    pub(super) fn gathered_frame(&self) -> Option<Frame<'m>> {
        let Node::Layer(Layer::Delimiters(token), inner) = &*self.unit.body else { return None };
        let delimiter = match &self.unit.token(*token).kind {
            TokenKind::Bytes(bytes) if matches!(bytes.len(), 1 | 2) => bytes.clone(),
            TokenKind::Number { value, width: None | Some(1) } => vec![u8::try_from(*value).ok()?],
            _ => return None,
        };
        let (most, inner) = match &**inner {
            Node::Layer(Layer::MaxSize { most: Expr::Lit(ExprLit { lit: Lit::Int(most), .. }), .. }, inner) => {
                (most.base10_parse().ok()?, inner)
            }
            _ => (u32::MAX, inner),
        };
        let (order, inner) = match &**inner {
            Node::Layer(Layer::Order(order), inner) => (Some(*order), inner),
            _ => (None, inner),
        };
        let Node::Layer(Layer::Frame(framing), inner) = &**inner else { return None };
        let (filter, inner) = match &**inner {
            Node::Layer(Layer::Filters { filters: [filter], .. }, inner) => {
                (Some((&filter.ty, stuffing(&filter.expression)?)), inner)
            }
            _ => (None, inner),
        };
        let inner = if let Node::Layer(Layer::Start, inner) = &**inner { inner } else { inner };
        let is_known = framing.fit == Fit::Exact && (delimiter.len() == 1 || filter.is_none());
        (self.header.synchronizes && is_known).then_some(Frame { delimiter, most, order, filter, inner })
    }
}

impl Writer<'_> {
    pub(super) fn in_frame(&mut self, frame: &Frame<'_>) -> Option<()> {
        if let Some((written, own)) = &frame.filter {
            self.need(code!(__rt::small::Needs::that(__rt::small::Same::<#written, #own>::IS_SAME)));
        }
        // A grammar that hands its bytes on as they come has no room for all of them.
        self.without(&code!(PROMPT), |this| match frame.order {
            Some(order) => this.ordered(order, |this| this.node(frame.inner)),
            None => this.node(frame.inner),
        })?;
        self.call(code!(input.expect_end(scope)));
        if self.generator.needs.cx {
            self.act(&code!(input.leave_frame();));
        }
        Some(())
    }
}
