//! Makes a finished unit generic. That changes how it is written, and nothing of what it means.

use super::Generator;
use crate::forms::Fit;
use crate::model::{Anchor, Choice, Collection, Core, Field, Layer, Parameter, Run, RunEnd, Store, Unit, Variant};

impl Generator {
    pub(super) fn generalize(&mut self, unit: &mut Unit) {
        if !self.is_generic || matches!(unit.choice, Some(Choice::Repr(_))) {
            return;
        }
        unit.has_constant = self.extras.u8(..4) == 0;
        let mut candidates = Vec::new();
        for (variant_index, variant) in unit.variants.iter().enumerate() {
            let fields = (0..variant.fields.len()).filter(|index| may_be_generic(variant, *index));
            candidates.extend(fields.map(|field| (variant_index, field)));
        }
        if let Some((variant, field)) = self.extras.choice(candidates).filter(|_| self.extras.u8(..4) > 0) {
            let field = &mut unit.variants[variant].fields[field];
            let passes_on = may_pass_on(field.core.element()) && self.extras.bool();
            field.parameter = Some(if passes_on { Parameter::PassedOn } else { Parameter::Element });
        }
    }
}

/// Whether nothing but `Debug` is asked of the type of the field, or of its elements.
fn may_be_generic(variant: &Variant, index: usize) -> bool {
    let field = &variant.fields[index];
    let is_source = |other: &Field| {
        other.has(|layer| matches!(layer, Layer::ParseFrom(source) | Layer::ParseAt(Anchor::Span(source), _) if *source == index))
    };
    let is_parsed = match field.core.element() {
        Core::Number(_) | Core::Radix(..) | Core::Token(..) | Core::Run(_) | Core::Pair(_) => true,
        Core::Unit(call) => {
            let is_decided = call.unit.as_ref().is_some_and(|unit| unit.choice != Some(Choice::Any));
            is_decided && call.argument.is_none() && call.selector.is_none()
        }
        _ => false,
    };
    is_parsed
        && field.sum.is_none()
        && (!drops_padding(field) || matches!(field.core, Core::Run(_)))
        && !matches!(&field.core, Core::List(list) if matches!(list.collection, Collection::Set | Collection::Map))
        && !field.has(|layer| matches!(layer, Layer::Trailer(_)))
        && !variant.fields[..index].iter().any(|earlier| earlier.has(|layer| matches!(layer, Layer::Trailer(_))))
        && !matches!(&field.core, Core::List(list) if converts_each(&list.element))
        && !matches!(field.core.store(), Some(Store::Decoded(_)))
        && !field.is_byte()
        && !field.has(|layer| matches!(layer, Layer::Convert(_)))
        && !variant.fields.iter().any(is_source)
}

/// Whether it is a unit that only parses its parameter. One that asks more of it needs a `where` clause.
fn may_pass_on(core: &Core) -> bool {
    let Core::Unit(call) = core else { return false };
    let generic_field = call.unit.as_deref().and_then(Unit::generic_field);
    generic_field.is_some_and(|field| match field.core.element() {
        Core::Run(Run { end: RunEnd::Open, copy: None, .. }) => !drops_padding(field),
        element => matches!(element, Core::Number(_) | Core::Unit(_) | Core::Pair(_)),
    })
}

fn drops_padding(field: &Field) -> bool {
    matches!(field.fit(), Some(Fit::PaddedWith(_)))
}

fn converts_each(element: &Core) -> bool {
    matches!(element, Core::Each(layers, _) if matches!(layers.last(), Some(Layer::Convert(_))))
}
