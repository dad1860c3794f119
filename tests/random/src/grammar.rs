//! What holds of a whole grammar, and the ways through its units.

use crate::model::{Core, Field, Layer, Probe, Run, Store, Unit, Var};
use crate::token::Token;

pub struct Grammar {
    pub root: Unit,
    pub calls: Calls,
}

/// The calls that a grammar allows. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Calls {
    /// It is parsed whole, and encoded.
    Encoded,
    /// It has references, which only whole input can fill.
    Whole,
    Pushed,
    /// Its units have `#[unit(snapshot)]`.
    Saved,
}

impl Unit {
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    pub fn delimiter(&self) -> Option<&Token> {
        self.layers.iter().find_map(|layer| if let Layer::Frame(token) = layer { Some(token) } else { None })
    }

    /// The field whose type has the unit's type parameter.
    pub fn generic_field(&self) -> Option<&Field> {
        self.fields().find(|field| field.parameter.is_some())
    }

    /// This unit and all that it names, each before those that it names in turn.
    pub fn reached(&self) -> Vec<&Self> {
        let mut units = vec![self];
        for field in self.fields() {
            for layer in &field.layers {
                if let Layer::Not(Probe::Unit(probed)) | Layer::Ahead(Probe::Unit(probed)) = layer {
                    units.extend(probed.reached());
                }
            }
            units.extend(field.core.units().into_iter().flat_map(Self::reached));
        }
        units
    }

    /// Whether it, or a unit that it reaches, reads through a filter.
    pub fn has_filter(&self) -> bool {
        let is_filter = |layer: &Layer| matches!(layer, Layer::Filter(_));
        self.has_field(|field| field.has(is_filter))
            || self.reached().iter().any(|unit| unit.layers.iter().any(is_filter))
    }

    /// Whether the test holds for a field of any unit that it reaches.
    pub fn has_field(&self, test: impl Fn(&Field) -> bool) -> bool {
        self.reached().into_iter().flat_map(Self::fields).any(test)
    }
}

impl Core {
    /// The element of a list or array, and else itself.
    pub fn element(&self) -> &Self {
        match self {
            Self::List(list) => list.element.without_layers(),
            Self::Array(element, _) => element,
            _ => self,
        }
    }

    /// What is inside an `#[each]`, and else itself.
    pub fn without_layers(&self) -> &Self {
        if let Self::Each(_, inner) = self { inner } else { self }
    }

    pub fn store(&self) -> Option<Store> {
        match self.element() {
            Self::Token(_, store) | Self::Run(Run { store, .. }) => Some(*store),
            _ => None,
        }
    }

    fn units(&self) -> Vec<&Unit> {
        match self.element() {
            Self::Unit(call) => call.unit.as_deref().into_iter().collect(),
            Self::Tag(unit, _) => vec![unit],
            Self::Pair(pair) => pair.iter().flat_map(Self::units).collect(),
            Self::Var(Var::Sink(Some(connection))) => vec![&connection.unit],
            _ => Vec::new(),
        }
    }
}
