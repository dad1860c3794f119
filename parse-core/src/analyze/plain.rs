//! Plain members: those of a fixed size for which any bytes are a value, so that a run of them takes one bounds check.

use crate::model::{
    Field, Holder, Layer, Member, MemberKind, Node, Order, Sequence, Spelled, Terminal, Typed, Unit, Word, WordField,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Plainness {
    Never,
    /// Its attributes allow it, and the facts of its type decide.
    IfTypeIs,
    /// Its type is spelled as a plain one.
    Likely,
}

/// The terminal of a field that has no attribute but a fixed byte order, and that order.
pub(crate) fn bare_field<'n, 'a>(field: &'n Field<'a>) -> Option<(&'n Typed<'a>, Option<&'a Order>)> {
    let Node::Layer(Layer::Named(_), inner) = &*field.node else { return None };
    let (inner, order) = match &**inner {
        Node::Layer(Layer::Order(order), inner) if !matches!(order, Order::Chosen(_)) => (inner, Some(*order)),
        _ => (inner, None),
    };
    let typed = inner.as_bare().filter(|typed| matches!(typed.target.holder, Holder::Field { .. }))?;
    Some((typed, order))
}

pub(crate) fn plainness(sequence: &Sequence<'_>, member: &Member<'_>) -> Plainness {
    // Each field before a sync point is made blank by itself when it fails.
    let is_sync_point = |it: &Member<'_>| matches!(&it.kind, MemberKind::Field(field) if field.sync_point.is_some());
    if sequence.is_of_bits || sequence.members.iter().any(is_sync_point) {
        return Plainness::Never;
    }
    match &member.kind {
        MemberKind::Marker(_) => Plainness::Never,
        MemberKind::Word(word) => word_plainness(word),
        MemberKind::Field(field) => match bare_field(field).map(|(typed, _)| typed.target.spelled) {
            Some(Some(spelled)) if spelled.is_plain() => Plainness::Likely,
            Some(Some(Spelled::Unknown) | None) => Plainness::IfTypeIs,
            _ => Plainness::Never,
        },
    }
}

fn word_plainness(word: &Word<'_>) -> Plainness {
    let of_field = |field: &WordField<'_>| match field {
        WordField::Bits(bits) if bits.is_bare() && word.tap.is_none() => {
            if bits.raw.is_plain() || bits.raw.is_nothing() || bits.raw.is_flag() {
                Plainness::Likely
            } else {
                Plainness::IfTypeIs
            }
        }
        WordField::Bits(_) | WordField::Computed(_) => Plainness::Never,
    };
    word.fields.iter().map(of_field).min().unwrap_or(Plainness::Never)
}

/// That of a struct with nothing but its fields; `Never` for any other unit.
pub(crate) fn unit_plainness(unit: &Unit<'_>) -> Plainness {
    let header = unit.header;
    let Terminal::Struct(sequence) = unit.body.terminal() else { return Plainness::Never };
    let is_bare = unit.body.layers().all(|layer| matches!(layer, Layer::Order(_)))
        && sequence.order.is_none()
        && unit.lifecycle.is_empty()
        && header.params.is_empty()
        && header.sink_hooks.is_empty()
        && !header.settings.origin
        && unit.fields().all(|field| field.initial.is_none());
    let members = sequence.members.iter().map(|member| plainness(sequence, member));
    if is_bare { members.min().unwrap_or(Plainness::Likely) } else { Plainness::Never }
}
