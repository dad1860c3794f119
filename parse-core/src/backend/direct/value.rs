//! The layers and terminals of a value.

use proc_macro2::TokenStream;

use super::{Reader, Reading, Source};
use crate::backend::targets::{binding, fixed_order};
use crate::backend::user::wrapped;
use crate::model::{
    Argument, Arguments, Assignment, Convert, Fit, Follow, Holder, Layer, Length, Marker, Node, Order, Otherwise,
    Passing, Target, Terminal, TokenId, TokenKind, Typed, When,
};

impl Reader<'_> {
    pub(super) fn node(self, node: &Node<'_>) -> Option<Reading> {
        match node {
            Node::Layer(layer, inner) => self.layer(layer, inner),
            Node::Terminal(terminal) => self.terminal(terminal),
        }
    }

    fn layer(self, layer: &Layer<'_>, inner: &Node<'_>) -> Option<Reading> {
        match layer {
            // The facts of an `Optional` ask for the machine if its target turns out to be an `Option`.
            Layer::Named(_)
            | Layer::Within(_)
            | Layer::Fresh(_)
            | Layer::Commit
            | Layer::Start
            | Layer::Optional { .. } => self.node(inner),
            Layer::When(when) => self.conditional(when, inner),
            Layer::Order(order) => Some(self.node(inner)?.after(&self.order(order)?)),
            Layer::Padding { skip, alignment } => Some(self.node(inner)?.after(&self.padding(*skip, *alignment)?)),
            Layer::AtByte => Some(self.node(inner)?.after(&self.at_byte())),
            Layer::InBytes => {
                Some(self.node(inner)?.after(&code!(input.at_byte()?; let bit_order = input.bit_order();)))
            }
            Layer::BitStream(order) => Some(super::bits::in_stream(*order, self.node(inner)?)),
            Layer::Sums => Some(self.node(inner)?.after(&self.sums()?)),
            Layer::SumMarks(marks) => {
                let marks: TokenStream = marks.iter().map(|&mark| self.sum_mark(mark)).collect::<Option<_>>()?;
                Some(self.node(inner)?.after(&marks))
            }
            Layer::Verify(sum, target) => {
                Some(self.node(inner)?.then(code!(value), &self.verify(*sum, &self.inside(target, &code!(value)))?))
            }
            Layer::Repeat(repetition) => self.repeated(repetition, inner),
            Layer::Backtrack(target) => self.backtracking_option(target, inner),
            Layer::Frame(frame) => self.framed(frame, inner),
            Layer::Trailer { later, site } => self.before_trailer(later, site, inner),
            Layer::ParseAt(offset) => self.parsed_at(offset, inner),
            Layer::Checks { case, requirements, target } => {
                let Holder::Field { index, .. } = target.holder else { return None };
                let field = binding(index);
                let with_field = Self { bound: index + 1, ..self };
                let matches = case.map_or(Some(code!()), |case| with_field.must_match(&code!(#field), case))?;
                let requirements = with_field.requirements(requirements)?;
                Some(self.node(inner)?.then(&field, &code!(#matches #requirements)))
            }
            Layer::Delimited { before, after } => self.between(before, inner, after),
            Layer::Window(window) => self.windowed(window, inner),
            Layer::ToEnd => Some(self.node(inner)?.then(code!(value), &code!(input.expect_end()?;))),
            Layer::Convert(convert) => self.converted(convert, self.node(inner)?),
            Layer::Count(count) => {
                let count = self.length_value(count)?;
                Some(self.node(inner)?.after(&code!(let count = #count;)))
            }
            Layer::Matches { case, target, .. } => {
                // What is read inside an `Option` is wrapped already.
                let place = self.inside(target, &code!(value));
                let check = self.must_match(&place, case)?;
                Some(self.node(inner)?.then(code!(value), &check))
            }
            Layer::Hooks(..)
            | Layer::Catch(_)
            | Layer::Seek(_)
            | Layer::ParseFrom(_)
            | Layer::Search(_)
            | Layer::Peek
            | Layer::Guards(_)
            | Layer::Tap(_)
            | Layer::CheckedTap(_)
            | Layer::MaxSize { .. }
            | Layer::Filters { .. }
            | Layer::Delimiters(_) => None,
        }
    }

    fn terminal(self, terminal: &Terminal<'_>) -> Option<Reading> {
        match terminal {
            Terminal::Typed(typed) => self.typed(typed),
            Terminal::Run(run) => self.run(run),
            Terminal::Computed { value, assignment } => Some(self.assigned(assignment, &self.expression(value)?)),
            Terminal::Marker(marker) => Some(Reading::of(code!(())).after(&self.markers(&[*marker])?)),
            Terminal::Struct(sequence) => self.members(sequence, self.unit.lifecycle.requirements),
            Terminal::Enum(choice) => self.variants(choice).filter(|_| self.unit.lifecycle.is_empty()),
            Terminal::Converted { before, value, after } => {
                self.between(before, value, after).filter(|_| self.unit.lifecycle.is_empty())
            }
            Terminal::Number { form, target } => Some(Reading::of(self.outermost(target, self.number(*form, target)?))),
            Terminal::Packed(packed) => Some(Reading::of(self.packed(packed))),
            Terminal::SumMark(mark) => Some(Reading::of(code!(())).after(&self.sum_mark(*mark)?)),
            Terminal::ByShape { target, collection, single } => {
                let ty = self.ty(target);
                self.either(&code!(__rt::is_collection::<__rt::Bytes, #ty>()), collection, single)
            }
            Terminal::ByStore { target, run, other } => {
                let ty = self.ty(target);
                self.either(&code!(__rt::Storing::<#ty>::IS_STORE), run, other)
            }
            Terminal::Digits { .. } => None,
        }
    }

    /// One of two, by a constant.
    fn either(self, condition: &TokenStream, yes: &Node<'_>, no: &Node<'_>) -> Option<Reading> {
        let yes = self.node(yes)?.into_expression();
        let no = self.node(no)?.into_expression();
        Some(Reading::of(code!(if const { #condition } { #yes } else { #no })))
    }

    fn padding(self, skip: Option<&syn::Expr>, alignment: Option<&syn::Expr>) -> Option<TokenStream> {
        if alignment.is_some() && self.source == Source::Extended {
            return None;
        }
        let (take, align) = if self.header.is_bit_stream() {
            (code!(input.skip_bits(size)), code!(input.align_bits(size)))
        } else {
            (code!(input.take(size)), code!(input.align(unit_start, size)))
        };
        let paddings = [(skip, take), (alignment, align)].into_iter().filter_map(|(size, call)| Some((size?, call)));
        paddings.map(|(size, call)| self.length(size).map(|size| code!(let size = #size; #call?;))).collect()
    }

    /// Binds `order`.
    pub(super) fn order(self, order: &Order) -> Option<TokenStream> {
        let order = match order {
            Order::Chosen(order) => self.expression(order)?,
            fixed => fixed_order(fixed)?,
        };
        Some(code!(let order: __rt::ByteOrder = #order;))
    }

    fn conditional(self, when: &When<'_>, inner: &Node<'_>) -> Option<Reading> {
        let Holder::Field { index, .. } = when.target.holder else { return None };
        let condition = self.expression(when.condition)?;
        let value = self.node(inner)?.into_expression();
        let otherwise = match when.otherwise {
            Otherwise::Value(written) => {
                self.can_evaluate(written).then(|| self.otherwise(self.host(), when, written))?
            }
            Otherwise::Blank | Otherwise::Clear => self.blank_field(&self.variant?.fields[index]),
        };
        let reading = Reading::of(code!(if holds { #value } else { #otherwise }));
        Some(reading.after(&code!(let holds: __rt::bool = #condition;)))
    }

    pub(super) fn markers(self, markers: &[Marker]) -> Option<TokenStream> {
        let read = |marker: &Marker| match *marker {
            Marker::Token(token) => self.literal(token).map(|symbols| code!(#symbols;)),
            Marker::Blanks => None,
        };
        let markers: TokenStream = markers.iter().map(read).collect::<Option<_>>()?;
        let at_byte = (!markers.is_empty()).then(|| self.at_byte());
        Some(code!(#at_byte #markers))
    }

    /// The symbols of a token that has one length.
    pub(super) fn literal(self, id: TokenId) -> Option<TokenStream> {
        let token = self.token(id);
        match &self.unit.token(id).kind {
            TokenKind::Exactly(bytes) => {
                let borrow = self.can_evaluate(bytes).then(|| self.host().borrow(&code!(bytes), bytes))?;
                Some(code!({ #borrow input.exactly(bytes)? }))
            }
            TokenKind::Bytes(_) | TokenKind::Nocase(_) | TokenKind::Number { .. } | TokenKind::Constant => {
                Some(code!(input.literal(#token, order)?))
            }
            TokenKind::Regex { .. } | TokenKind::End | TokenKind::Pattern => None,
        }
    }

    fn between(self, before: &[Marker], inner: &Node<'_>, after: &[Marker]) -> Option<Reading> {
        Some(self.node(inner)?.then(code!(value), &self.markers(after)?).after(&self.markers(before)?))
    }

    pub(super) fn length_value(self, length: &Length<'_>) -> Option<TokenStream> {
        match length {
            Length::Of(length) => self.length(length),
            Length::Prefix(prefix) => {
                let value = self.node(&prefix.node)?.into_expression();
                let length = self.prefix_length(&prefix.target, &value);
                Some(code_at!(prefix.target.span=> __rt::Wide::size(#length)?))
            }
        }
    }

    fn assigned(self, assignment: &Assignment, value: &TokenStream) -> Reading {
        let ty = self.ty(&assignment.target);
        let value = wrapped(assignment, &ty, value);
        Reading::of(code!(value)).after(&code!(let value: #ty = #value;))
    }

    pub(super) fn converted(self, convert: &Convert<'_>, raw: Reading) -> Option<Reading> {
        let argument = match convert.argument {
            Argument::Owned => code!(raw),
            Argument::Reference => code!(&raw),
            Argument::Slice | Argument::Text | Argument::Encoded => return None,
        };
        convert.function.is_none_or(|function| self.can_call(function)).then_some(())?;
        let raw = raw.into_expression();
        let value = self.host().converted(convert, &argument);
        Some(self.assigned(&convert.assignment, &value).after(&code!(let raw = #raw;)))
    }

    /// A value of the target as the field or raw value that holds it.
    pub(super) fn outermost(self, target: &Target, value: TokenStream) -> TokenStream {
        let Holder::Present(outer) = &target.holder else { return value };
        let ty = self.ty(outer);
        self.outermost(outer, code!(__rt::wrap::<__rt::Bytes, #ty>(#value)))
    }

    /// The place of the target in such a value.
    fn inside(self, target: &Target, value: &TokenStream) -> TokenStream {
        let Holder::Present(outer) = &target.holder else { return value.clone() };
        let ty = self.ty(outer);
        let outer = self.inside(outer, value);
        code!((*__rt::unwrap::<__rt::Bytes, #ty>(&#outer)?))
    }

    fn typed(self, typed: &Typed<'_>) -> Option<Reading> {
        let mut passed = typed.arguments.iter().flat_map(Arguments::all);
        let can_pass = passed.all(|it| it.passing != Passing::Reborrowed && self.can_evaluate(it.expression));
        if typed.truncates || !can_pass {
            return None;
        }
        let span = typed.target.span;
        let ty = self.ty(&typed.target);
        let context = self.header.context_type();
        let arguments = self.argument_tuple(typed, &context, &mut |_, passed| self.host().passed(passed));
        // The end of a window tells a unit that it must fill that.
        let follow = self.follow_type(if self.fit == Fit::Exact || !matches!(typed.follow, Follow::WindowEnd) {
            &typed.follow
        } else {
            &Follow::Nothing
        });
        let reader = code_at!(span=> __rt::reader::<#ty, #context, _>(#arguments));
        let value = if typed.is_counted {
            code_at!(span=> #reader.read_counted(input, order, count)?)
        } else {
            code_at!(span=> #reader.read_value::<#follow>(input, order)?)
        };
        let value = if self.header.is_bit_stream() { self.typed_in_stream(typed, &arguments, &value) } else { value };
        Some(Reading::of(self.outermost(&typed.target, value)))
    }
}
