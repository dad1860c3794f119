//! `#[unit(diagram)]`: the cells of a unit's picture, which the runtime draws.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Expr, Lit, Type};

use super::Generator;
use crate::model::{
    Anchor, Argument, Case, Count, Delimiter, Extent, Fit, Framing, Header, Layer, Length, Marker, MemberKind, Method,
    Node, NumberForm, Offset, Repetition, SearchKind, Selection, Sequence, Target, Terminal, TokenId, Unit, Variant,
    Word, WordField, WordOrder, as_written, ungrouped,
};

/// `bytes` is a constant `Option<u32>`.
fn cell(label: &str, bytes: &TokenStream, note: &str) -> TokenStream {
    code!(__rt::Cell::bytes(#label, #bytes, #note))
}

fn unknown() -> TokenStream {
    code!(__rt::None)
}

/// A remark beside the picture, on something that has no room of its own in it.
fn aside(label: &str, note: &str) -> TokenStream {
    cell(label, &code!(__rt::Some(0)), note)
}

/// An expression as a reader of the picture wants it.
fn text(tokens: impl ToTokens) -> String {
    let tokens = tokens.into_token_stream();
    let is_literal = syn::parse2::<Lit>(tokens.clone()).is_ok();
    if is_literal { as_written(&tokens) } else { as_written(&tokens).replace("self.", "") }
}

/// So many bytes or times.
fn quantity(amount: &str, what: &str) -> String {
    if amount.contains(' ') { format!("({amount}) {what}") } else { format!("{amount} {what}") }
}

fn literal(expression: &Expr) -> Option<u32> {
    let Ok(Lit::Int(number)) = syn::parse2(expression.to_token_stream()) else { return None };
    number.base10_parse().ok()
}

fn place(Offset { anchor, distance, within }: &Offset) -> String {
    if let Some(span) = within {
        return format!("at offset {} in {}", text(distance), text(span));
    }
    let from = match anchor {
        Anchor::Start => "",
        Anchor::Origin => " from the origin",
        Anchor::End => " from the end",
    };
    format!("at offset {}{from}", text(distance))
}

/// The fields of one integer, from its most significant bit.
fn word_cells(variant: &Variant<'_>, word: &Word<'_>) -> Vec<TokenStream> {
    let bits = |label: &str, width: u32| code!(__rt::Cell::bits(#label, #width));
    let ranges = word.fields.iter().filter_map(|field| match field {
        WordField::Bits(bits) => Some(((bits.shift, bits.width), &variant.fields[bits.index].label)),
        WordField::Computed(_) => None,
    });
    let mut ranges: Vec<_> = ranges.collect();
    ranges.sort_by_key(|((shift, width), _)| std::cmp::Reverse(shift + width));
    let total = u32::try_from(word.bytes * 8).unwrap_or(u32::MAX);
    let mut cells = Vec::new();
    let mut top = total;
    for ((shift, width), label) in &ranges {
        if shift + width > top {
            cells.push(aside(label, &format!("{width} bits, {shift} from the right")));
        } else {
            cells.extend([bits("", top - shift - width), bits(label, *width)]);
            top = *shift;
        }
    }
    cells.push(bits("", top));
    // Bits that are packed from the top are the only ones that lie in the order in which they are drawn.
    let order = match word.order {
        WordOrder::InForce => Some("in the byte order in force"),
        WordOrder::Little => Some("that is little-endian"),
        WordOrder::Big => None,
    };
    if let (Some(order), true, [(_, first), .., (_, last)]) = (order, total > 8, &ranges[..]) {
        cells.push(aside(&format!("{first} to {last}"), &format!("one {total}-bit number {order}")));
    }
    cells
}

/// What a picture shows of a value's layers and terminal.
#[derive(Default)]
#[allow(clippy::struct_excessive_bools, reason = "each comes from a layer of its own")]
struct Sketch<'n> {
    condition: Option<&'n Expr>,
    seek: Option<&'n Offset>,
    parse_at: Option<&'n Offset>,
    parse_from: Option<&'n Expr>,
    scans: bool,
    skip: Option<&'n Expr>,
    alignment: Option<&'n Expr>,
    peeks: bool,
    before: &'n [Marker],
    after: &'n [Marker],
    size: Option<&'n Length<'n>>,
    frame: Option<&'n Framing>,
    is_padded: bool,
    is_sum: bool,
    may_end_early: bool,
    is_filtered: bool,
    /// The argument of its conversion.
    raw: Option<(&'n Target, Argument)>,
    count: Option<&'n Length<'n>>,
    range: Option<String>,
    separator: Option<TokenId>,
    case: Option<&'n Case>,
    /// It takes a room that its type does not tell.
    is_unsized: bool,
    terminal: Option<&'n Terminal<'n>>,
}

impl<'n> Sketch<'n> {
    fn of(node: &'n Node<'n>) -> Self {
        let mut sketch = Self::default();
        sketch.add(node);
        sketch
    }

    fn add(&mut self, node: &'n Node<'n>) {
        let mut layers = node.layers();
        for layer in layers.by_ref() {
            self.add_layer(layer);
            // The windows and tokens of each element are not the list's.
            if matches!(layer, Layer::Repeat(_)) {
                break;
            }
        }
        for layer in layers {
            match layer {
                Layer::Matches { .. } => self.add_layer(layer),
                _ => self.is_unsized = true,
            }
        }
        match node.terminal() {
            Terminal::ByStore { other, .. } => self.add(other),
            Terminal::ByShape { single, collection, .. } => {
                self.is_unsized |=
                    collection.layers().any(|it| matches!(it, Layer::Repeat(it) if it.synchronizes.is_some()));
                self.add(single);
            }
            terminal => {
                if let Terminal::Run(run) = terminal
                    && let Extent::Sized(size) = &run.extent
                {
                    self.size = Some(size);
                }
                self.terminal = Some(terminal);
            }
        }
    }

    fn add_layer(&mut self, layer: &'n Layer<'n>) {
        match layer {
            Layer::When(when) => self.condition = Some(when.condition),
            Layer::Seek(offset) => self.seek = Some(offset),
            Layer::ParseAt(offset) => self.parse_at = Some(offset),
            Layer::ParseFrom(source) => self.parse_from = Some(source),
            Layer::Padding { skip, alignment } => (self.skip, self.alignment) = (*skip, *alignment),
            Layer::Search(search) => {
                self.scans = !matches!(search.kind, SearchKind::Synchronize);
                self.is_unsized = true;
            }
            Layer::Peek => self.peeks = true,
            Layer::Checks { case, .. } => self.case = *case,
            Layer::Matches { case, .. } => self.case = Some(case),
            Layer::Delimited { before, after } => (self.before, self.after) = (before, after),
            Layer::Window(window) => {
                self.size = Some(&window.size);
                self.may_end_early = window.fit == Fit::AtMost;
                self.is_padded = matches!(window.fit, Fit::Padded | Fit::ZeroExtended);
            }
            Layer::ToEnd => self.may_end_early = true,
            Layer::Filters { .. } => self.is_filtered = true,
            Layer::Convert(convert) => self.raw = Some((&convert.raw, convert.argument)),
            Layer::Count(count) => self.count = Some(count),
            Layer::Repeat(repetition) => self.add_repetition(repetition),
            Layer::Catch(_) | Layer::Backtrack(_) => self.is_unsized = true,
            Layer::Frame(frame) => (self.frame, self.is_unsized) = (Some(frame), true),
            Layer::Verify(..) => self.is_sum = true,
            Layer::Named(_)
            | Layer::Within(_)
            | Layer::Order(_)
            | Layer::Hooks(..)
            | Layer::Guards(_)
            | Layer::Tap(_)
            | Layer::CheckedTap(_)
            | Layer::MaxSize { .. }
            | Layer::Start
            | Layer::Commit
            | Layer::Fresh(_)
            | Layer::SumMarks(_)
            | Layer::AtByte
            | Layer::InBytes
            | Layer::Delimiters(_)
            | Layer::Trailer { .. }
            | Layer::Sums
            | Layer::BitStream(_)
            | Layer::Optional { .. } => {}
        }
    }

    fn add_repetition(&mut self, repetition: &'n Repetition<'n>) {
        match &repetition.count {
            Count::OfType => {}
            Count::Exactly(count) => self.count = Some(count),
            Count::Range { least, most, includes_most } => {
                let bound = |bound: Option<&Expr>| bound.map(text).unwrap_or_default();
                let dots = if *includes_most { "..=" } else { ".." };
                self.range = Some(format!("{}{dots}{}", bound(*least), bound(*most)));
            }
        }
        self.separator = repetition.separator.map(|(token, _)| token);
        self.is_unsized |= self.range.is_some()
            || self.separator.is_some()
            || repetition.ends_itself()
            || repetition.synchronizes.is_some()
            || !repetition.hooks.is_empty();
    }

    /// What a box alone does not say.
    fn note(&self, unit: &Unit<'_>) -> String {
        let size = self.size.and_then(|size| match size {
            Length::Of(size) if self.may_end_early => Some(format!("up to {}", quantity(&text(size), "bytes"))),
            Length::Of(size) if literal(size).is_none() => Some(quantity(&text(size), "bytes")),
            Length::Of(_) | Length::Prefix(_) => None,
        });
        let count = if let Some(Length::Of(count)) = self.count { Some(text(count)) } else { self.range.clone() };
        let mut selector = None;
        let terminal = match self.terminal {
            Some(Terminal::Run(run)) => match run.extent {
                Extent::Token(token) => Some(unit.token(token).text()),
                Extent::Until { delimiter: Delimiter::Token(token), .. } => {
                    Some(format!("ends with {}", unit.token(token).text()))
                }
                Extent::Until { delimiter: Delimiter::Computed(it), .. } => Some(format!("ends with {}", text(it))),
                Extent::Before(_) | Extent::Counted | Extent::Sized(_) => None,
            },
            Some(Terminal::Number { form: NumberForm::Golomb, .. }) => Some("an Exp-Golomb code".to_owned()),
            Some(Terminal::Number { form: NumberForm::Bytes(size), .. })
                if literal(size).is_none() || count.is_some() =>
            {
                Some(quantity(&text(size), "bytes"))
            }
            Some(Terminal::Number { form: NumberForm::Bits(width), .. })
                if literal(width).is_none() || count.is_some() =>
            {
                Some(quantity(&text(width), "bits"))
            }
            Some(Terminal::Digits { radix, .. }) => Some(format!("digits in radix {radix}")),
            Some(Terminal::Typed(typed)) => {
                selector = typed.arguments.as_ref().and_then(|arguments| arguments.selector.as_ref());
                None
            }
            _ => None,
        };
        let remarks = [
            self.condition.map(|condition| format!("if {}", text(condition))),
            self.seek.or(self.parse_at).map(place),
            self.parse_from.map(|bytes| format!("read from {}", text(bytes))),
            self.peeks.then(|| "peeked at".to_owned()),
            size,
            count.map(|count| quantity(&count, "times")),
            self.separator.map(|token| format!("separated by {}", unit.token(token).text())),
            terminal,
            self.is_padded.then(|| "padded".to_owned()),
            self.frame.map(|frame| format!("ends with {}", unit.token(frame.delimiter).text())),
            self.is_sum.then(|| "a checksum".to_owned()),
            self.case.map(Case::text),
            selector.map(|selector| format!("chosen by {}", text(selector.expression))),
        ];
        remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

fn drawn(header: &Header<'_>, bounds: &[TokenStream], figures: &[TokenStream]) -> TokenStream {
    let figures = code!(const FIGURES: &'static [__rt::Figure] = &[#(#figures),*];);
    header.implement(&code!(), &code!(__rt::Drawn), &[bounds], &figures)
}

pub(super) fn stand_in(header: &Header<'_>) -> Option<TokenStream> {
    header.settings.diagram.map(|_| drawn(header, &[], &[]))
}

impl Generator<'_> {
    pub(super) fn diagram(&self) -> Option<TokenStream> {
        self.header.settings.diagram?;
        let figure = |title: &str, cells: Vec<TokenStream>| code!((#title, &[#(#cells),*]));
        let figures: Vec<_> = if let Terminal::Converted { before, value, after } = self.unit.body.terminal() {
            let label = self.header.label();
            vec![figure(&label, self.value_cells(&label, &Sketch { before, after, ..Sketch::of(value) }, None))]
        } else {
            self.unit.sequences().into_iter().map(|it| figure(&self.title(it), self.sequence_cells(it))).collect()
        };
        Some(drawn(self.header, &self.bounds().field, &figures))
    }

    fn title(&self, sequence: &Sequence<'_>) -> String {
        let index = sequence.position.index();
        let variant = &self.unit.variants[index];
        let name = variant.path();
        let selection = self.unit.choice().and_then(|choice| choice.arms[index].selection);
        let case = selection.and_then(Selection::case).map(|case| match &case.guard {
            Some(guard) => format!("{} if {}", case.text(), text(guard)),
            None => case.text(),
        });
        let is_filtered = self.unit.body.layers().any(|layer| matches!(layer, Layer::Filters { .. }));
        let filtered = if is_filtered { ", after its filter" } else { "" };
        match case.or(variant.discriminant.map(text)) {
            Some(case) => format!("{name} ({case}){filtered}"),
            None => format!("{name}{filtered}"),
        }
    }

    fn sequence_cells(&self, sequence: &Sequence<'_>) -> Vec<TokenStream> {
        let variant = &self.unit.variants[sequence.position.index()];
        let mut cells = Vec::new();
        if let Some(choice) = self.unit.choice() {
            cells.extend(self.token_cells(&choice.before));
            if let Method::Tag(tag, _) = &choice.method {
                cells.push(self.temporary_cell("(tag)", tag));
            }
        }
        for member in &sequence.members {
            match &member.kind {
                MemberKind::Marker(node) => {
                    if let Terminal::Marker(marker) = node.terminal() {
                        cells.extend(self.token_cells(&[*marker]));
                    }
                }
                MemberKind::Word(word) => cells.extend(word_cells(variant, word)),
                MemberKind::Field(field) => {
                    let declared = &variant.fields[field.index];
                    cells.extend(self.field_cells(&declared.label, &Sketch::of(&field.node), &declared.target));
                }
            }
        }
        for layer in self.unit.body.layers() {
            if let Layer::Delimiters(token) = layer {
                cells.push(aside("around the frame", &self.unit.token(*token).text()));
            }
        }
        cells.extend(
            self.unit.ignored.iter().map(|(token, _)| aside("between fields", &self.unit.token(*token).text())),
        );
        cells
    }

    fn field_cells(&self, label: &str, sketch: &Sketch<'_>, target: &Target) -> Vec<TokenStream> {
        let note = sketch.note(self.unit);
        let moves = sketch.seek.is_some() || sketch.scans || sketch.skip.or(sketch.alignment).is_some();
        if matches!(sketch.terminal, Some(Terminal::Computed { .. })) && !moves {
            return Vec::new();
        }
        if sketch.parse_at.is_some() || sketch.parse_from.is_some() {
            return vec![aside(label, &note)];
        }
        if sketch.condition.is_some() {
            return vec![cell(label, &unknown(), &note)];
        }
        let mut cells = Vec::new();
        if sketch.seek.is_some() || sketch.scans {
            cells.push(cell("(skipped)", &unknown(), ""));
        }
        cells.extend(sketch.skip.map(|skip| match literal(skip) {
            Some(bits) if self.header.is_bit_stream() => code!(__rt::Cell::bits("(padding)", #bits)),
            Some(bytes) => cell("(padding)", &code!(__rt::Some(#bytes)), ""),
            None => cell(
                "(padding)",
                &unknown(),
                &quantity(&text(skip), if self.header.is_bit_stream() { "bits" } else { "bytes" }),
            ),
        }));
        cells.extend(
            sketch.alignment.map(|it| cell("(padding)", &unknown(), &format!("to a multiple of {}", text(it)))),
        );
        if sketch.peeks {
            cells.push(aside(label, &note));
        } else {
            cells.extend(self.value_cells(label, sketch, Some(target)));
        }
        cells
    }

    /// A value with its tokens and length prefixes. A converted item has no `field`.
    fn value_cells(&self, label: &str, sketch: &Sketch<'_>, field: Option<&Target>) -> Vec<TokenStream> {
        let mut cells = self.token_cells(sketch.before);
        match (sketch.size, sketch.count) {
            (Some(Length::Prefix(size)), _) => cells.push(cell("(size)", &self.width_of(&size.target), "")),
            (None, Some(Length::Prefix(count))) if !sketch.is_filtered => {
                cells.push(self.temporary_cell("(count)", count));
            }
            _ => {}
        }
        let parsed = match sketch.raw {
            Some((raw, argument)) => Some(raw).filter(|_| argument == Argument::Owned),
            None => field,
        };
        let bytes = match (sketch.size, sketch.terminal) {
            _ if sketch.may_end_early => None,
            (Some(Length::Of(size)), _) => literal(size).map(|bytes| code!(__rt::Some(#bytes))),
            (None, Some(Terminal::Computed { .. })) => Some(code!(__rt::Some(0))),
            _ if sketch.size.is_some() || sketch.is_unsized || sketch.is_filtered || sketch.count.is_some() => None,
            (_, Some(Terminal::Typed(_))) => parsed.map(|target| self.width_of(target)),
            (_, Some(Terminal::Run(run))) => match run.extent {
                Extent::Token(token) => Some(self.token_width(token)),
                _ => None,
            },
            _ => None,
        };
        let note = sketch.note(self.unit);
        let is_one_value =
            sketch.size.is_none() && sketch.count.is_none() && !sketch.is_unsized && !sketch.may_end_early;
        cells.push(match sketch.terminal.filter(|_| is_one_value).and_then(|it| self.bits_of(it, parsed)) {
            Some(bits) => code!(__rt::Cell::noted_bits(#label, #bits, #note)),
            None => cell(label, &bytes.unwrap_or_else(unknown), &note),
        });
        cells.extend(self.token_cells(sketch.after));
        cells
    }

    /// A constant `Option<u32>`, for a terminal whose width is not told by the facts of `parsed`.
    fn bits_of(&self, terminal: &Terminal<'_>, parsed: Option<&Target>) -> Option<TokenStream> {
        let (width, target) = match terminal {
            Terminal::Packed(packed) => {
                let bits = self.bit_offset(&crate::model::BitOffset(vec![(packed.width, packed.target.clone())]));
                return Some(code!(__rt::Some(#bits)));
            }
            Terminal::Typed(_) if self.header.is_bit_stream() => {
                let ty = self.ty(parsed?);
                return Some(code!(__rt::sizes::<__rt::Bytes, __rt::Full, #ty>().exact_bits()));
            }
            Terminal::Number { form: NumberForm::Bits(width), .. } => (u64::from(literal(width)?), parsed?),
            Terminal::Number { form: NumberForm::Bytes(size), .. } => (8 * u64::from(literal(size)?), parsed?),
            _ => return None,
        };
        let ty = self.ty(target);
        Some(code!(__rt::Sizes::of_bits((#width, #width)).list(__rt::capacity::<__rt::Bytes, #ty>()).exact_bits()))
    }

    fn temporary_cell(&self, label: &str, number: &crate::model::Temporary<'_>) -> TokenStream {
        match (number.node.terminal(), self.bits_of(number.node.terminal(), Some(&number.target))) {
            (_, Some(bits)) => code!(__rt::Cell::noted_bits(#label, #bits, "")),
            (Terminal::Number { .. }, None) => cell(label, &unknown(), ""),
            (_, None) => cell(label, &self.width_of(&number.target), ""),
        }
    }

    fn token_cells(&self, markers: &[Marker]) -> Vec<TokenStream> {
        let token_cell = |marker: &Marker| match *marker {
            Marker::Token(token) => Some(cell(&self.unit.token(token).text(), &self.token_width(token), "")),
            Marker::Blanks => None,
        };
        markers.iter().filter_map(token_cell).collect()
    }

    fn token_width(&self, token: TokenId) -> TokenStream {
        if self.unit.token(token).computed().is_some() {
            return unknown();
        }
        let token = self.token(token);
        code!(#token.width())
    }

    fn width_of(&self, target: &Target) -> TokenStream {
        if matches!(target.written().map(ungrouped), Some(Type::Reference(_))) {
            return unknown();
        }
        let ty = self.ty(target);
        code!(__rt::facts::<__rt::Bytes, __rt::Full, #ty>().width)
    }
}
