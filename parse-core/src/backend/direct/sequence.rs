//! Structs and enums.

use proc_macro2::TokenStream;

use super::{Reader, Reading};
use crate::analyze::{Plainness, plainness};
use crate::backend::cases::arm_head;
use crate::backend::facts::position;
use crate::backend::number;
use crate::backend::targets::{binding, with_bindings, word_order};
use crate::model::{At, BitField, Choice, Field, Header, MemberKind, Method, Requirement, Sequence, Word, WordField};

impl Reader<'_> {
    /// Binds each field to its local, and then checks the requirements of the sequence and those of its struct.
    pub(super) fn members(self, sequence: &Sequence<'_>, of_struct: &[At<Requirement>]) -> Option<Reading> {
        let variant = &self.unit.variants[sequence.position.index()];
        let mut reader = Self { variant: Some(variant), bound: 0, ..self };
        let mut statements = TokenStream::new();
        for (index, member) in sequence.members.iter().enumerate() {
            if let Some(order) = sequence.order.filter(|_| index == sequence.ordered_from) {
                statements.extend(reader.order(order)?);
            }
            statements.extend(bounds_check(self.header, sequence, index));
            statements.extend(match &member.kind {
                MemberKind::Marker(node) => reader.node(node)?.statements,
                MemberKind::Field(field) => reader.field(field)?,
                MemberKind::Word(word) => reader.word(word)?,
            });
        }
        statements.extend(reader.requirements(sequence.requirements)?);
        statements.extend(reader.requirements(of_struct)?);
        Some(Reading { statements, value: with_bindings(variant) })
    }

    fn bind(&mut self, index: usize, value: Reading) -> Option<TokenStream> {
        let field = binding(index);
        let ty = self.ty(&self.variant?.fields[index].target);
        let value = value.into_expression();
        self.bound = index + 1;
        Some(code!(let #field: #ty = #value;))
    }

    fn field(&mut self, field: &Field<'_>) -> Option<TokenStream> {
        self.bind(field.index, self.node(&field.node)?)
    }

    fn word(&mut self, word: &Word<'_>) -> Option<TokenStream> {
        word.tap.is_none().then_some(())?;
        let bytes = number(word.bytes);
        let order = word_order(word.order);
        let mut statements = code!(let word = __rt::word::<#bytes>(&mut input.take(#bytes)?, #order););
        for field in &word.fields {
            statements.extend(match field {
                WordField::Bits(bits) => self.bit_field(bits)?,
                WordField::Computed(field) => self.field(field)?,
            });
        }
        Some(statements)
    }

    fn bit_field(&mut self, field: &BitField<'_>) -> Option<TokenStream> {
        let BitField { index, shift, width, raw, .. } = field;
        field.hooks.is_empty().then_some(())?;
        let ty = self.ty(raw);
        let mut value =
            Reading::of(code_at!(raw.span=> __rt::reader::<#ty, (), ()>(()).read_bits(word, #shift, #width)?));
        if let Some(case) = field.case {
            value = value.then(code!(value), &self.must_match(&code!(value), case)?);
        }
        if let Some(convert) = &field.convert {
            value = self.converted(convert, value)?;
        }
        let binding = self.bind(*index, value)?;
        let requirements = self.requirements(field.requirements)?;
        Some(code!(#binding #requirements))
    }

    pub(super) fn variants(self, choice: &Choice<'_>) -> Option<Reading> {
        let before = self.markers(&choice.before)?;
        let tag = match &choice.method {
            Method::Tag(tag, _) => {
                let value = self.node(&tag.node)?.into_expression();
                code!(&#value)
            }
            Method::Selector => code!(args.0.as_ref()?),
            Method::Lookahead | Method::First | Method::Longest | Method::Any => return None,
        };
        let mut arms = Vec::new();
        for arm in &choice.arms {
            let selection = arm.selection.filter(|it| it.guard().is_none_or(|guard| self.can_evaluate(guard)))?;
            let head = arm_head(self.host(), selection);
            let variant = position(arm.sequence.position);
            let width = self.header.settled(code!(__rt::variant_width::<Self>(#variant)));
            let fill = code!(input.fill_with(must_fill, #width)?;);
            let fill = if self.header.is_bit_stream() { code!() } else { fill };
            let value = self.members(&arm.sequence, &[])?.after(&fill).into_expression();
            arms.push(code!(#head => #value,));
        }
        let scrutinee = self.scrutinee(choice);
        let value = code!(match #scrutinee { #(#arms)* #[allow(unreachable_patterns)] _ => return input.refuse() });
        Some(Reading::of(value).after(&code!(let must_fill = input.must_fill(); #before let tag = #tag;)))
    }
}

/// At the start of a run of members that may be plain, one check for as many as are. The optimiser then drops the
/// check of each, and a parser that is short of input learns how long it can wait.
fn bounds_check(header: &Header<'_>, sequence: &Sequence<'_>, index: usize) -> Option<TokenStream> {
    let may_be_plain =
        |index: usize| sequence.members.get(index).is_some_and(|it| plainness(sequence, it) != Plainness::Never);
    // A type that turns out not to be plain ends a run, so another may start after it.
    let is_covered =
        index.checked_sub(1).is_some_and(|before| plainness(sequence, &sequence.members[before]) == Plainness::Likely);
    // A chosen byte order is an expression, which may fail.
    let end = (index..=sequence.members.len())
        .find(|&end| !may_be_plain(end) || (end > index && end == sequence.ordered_from))?;
    let position = position(sequence.position);
    let (first, end_index) = (number(index), number(end));
    (end > index + 1 && !is_covered).then(|| {
        let size = header.settled(code!(__rt::plain_prefix::<Self>(#position, #first, #end_index)));
        code!(input.require(#size)?;)
    })
}
