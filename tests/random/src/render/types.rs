//! The types of fields, and the generic parameters and arguments of units.

use crate::model::{CAPACITY, Collection, Conversion, Core, Field, Layer, Number, Parameter, Run, Store, Unit, Var};

/// Writes types as they stand inside a unit.
#[derive(Clone, Copy)]
pub struct Types<'g> {
    unit: &'g Unit,
    /// Whether the unit's parameters are in scope.
    is_inside: bool,
}

impl<'g> Types<'g> {
    pub fn inside(unit: &'g Unit) -> Self {
        Self { unit, is_inside: true }
    }

    pub fn field(self, field: &Field) -> String {
        let core = match field.parameter {
            None => self.core(&field.core),
            Some(Parameter::Element) => self.around(&field.core, "T"),
            Some(Parameter::PassedOn) => self.around(&field.core, &applied(called(field), "T")),
        };
        let held = field.layers.iter().rev().fold(core, |inner, layer| match layer {
            Layer::Convert(Conversion::Widen) => "i64".into(),
            Layer::Convert(_) => "u8".into(),
            Layer::Catch { .. } => format!("Result<{inner}, Failure>"),
            _ => inner,
        });
        if field.is_option() { format!("Option<{held}>") } else { held }
    }

    pub fn core(self, core: &Core) -> String {
        match core {
            Core::Number(number)
            | Core::Matches(number, ..)
            | Core::Radix(number, _)
            | Core::Coded(number, _)
            | Core::Bits { number, .. } => number_type(*number),
            Core::Token(_, store) | Core::Run(Run { store, .. }) => self.store(*store),
            Core::List(list) => self.around(core, &self.core(&list.element)),
            Core::Array(element, _) => self.around(core, &self.core(element)),
            Core::Each(layers, _) if matches!(layers.last(), Some(Layer::Convert(_))) => "u8".into(),
            Core::Each(_, inner) => self.core(inner),
            Core::Unit(call) => {
                let name = call.unit.as_deref().map_or_else(|| own_type(self.unit), unit_type);
                if let Some(pointer) = call.pointer { format!("{pointer:?}<{name}>") } else { name }
            }
            Core::Tag(unit, _) => unit_type(unit),
            Core::CString => "CString".into(),
            Core::Var(Var::Filter) => "Alternating".into(),
            Core::Pair(pair) => format!("({}, {})", self.core(&pair[0]), self.core(&pair[1])),
            Core::Nothing => "()".into(),
            Core::Value(_) | Core::Var(Var::Byte(_)) => "u8".into(),
            Core::Var(Var::Bytes) => "Vec<u8>".into(),
            Core::Var(Var::Sink(_)) => "Sink".into(),
        }
    }

    /// The type of a core whose `element` has this type.
    fn around(self, core: &Core, element: &str) -> String {
        match core {
            Core::List(list) => match list.collection {
                Collection::Vec => format!("Vec<{element}>"),
                Collection::Deque => format!("VecDeque<{element}>"),
                Collection::Boxed => format!("Box<[{element}]>"),
                Collection::Set => format!("BTreeSet<{element}>"),
                Collection::Map => format!("BTreeMap<{}>", &element[1..element.len() - 1]),
                Collection::Discard => format!("Discard<{element}>"),
                Collection::Bounded { .. } => format!("heapless::Vec<{element}, {}>", self.number(CAPACITY)),
            },
            Core::Array(_, len) => format!("[{element}; {}]", self.number(*len)),
            _ => element.into(),
        }
    }

    /// The unit's const parameter stands for each number that it equals.
    pub fn number(self, number: usize) -> String {
        if self.is_inside && self.unit.has_constant && number == CAPACITY { "N".into() } else { number.to_string() }
    }

    fn store(self, store: Store) -> String {
        match store {
            Store::Bytes => "Vec<u8>".into(),
            Store::Text | Store::Decoded(_) => "String".into(),
            Store::Span => "Span".into(),
            Store::Dropped => "()".into(),
            Store::Slice => "&[u8]".into(),
            Store::Str => "&str".into(),
            Store::Reference { is_text } => if is_text { "&'a str" } else { "&'a [u8]" }.into(),
            Store::Cow { is_text } => if is_text { "Cow<'a, str>" } else { "Cow<'a, [u8]>" }.into(),
            Store::Bounded { is_text: true, .. } => format!("heapless::String<{}>", self.number(CAPACITY)),
            Store::Bounded { .. } => format!("heapless::Vec<u8, {}>", self.number(CAPACITY)),
        }
    }
}

pub fn number_type(number: Number) -> String {
    match number {
        Number::Unsigned(3) => "U24".into(),
        Number::Unsigned(width) => format!("u{}", width * 8),
        Number::Signed(width) => format!("i{}", width * 8),
        Number::Float => "f32".into(),
        Number::Bool => "bool".into(),
        Number::NonZero => "NonZeroU16".into(),
        Number::Address => "Ipv4Addr".into(),
        Number::Varint => "Varint".into(),
    }
}

/// The unit to which a field passes on its parameter.
fn called(field: &Field) -> &Unit {
    let Core::Unit(call) = field.core.element() else { unreachable!("only a unit takes a parameter") };
    call.unit.as_deref().expect("a unit does not pass its parameter on to itself")
}

/// The type that the parameter of a unit stands for; empty if it has none.
fn argument(unit: &Unit) -> String {
    match unit.generic_field() {
        Some(field) if field.parameter == Some(Parameter::PassedOn) => argument(called(field)),
        Some(field) => Types { unit, is_inside: false }.core(field.core.element()),
        None => String::new(),
    }
}

/// Whether its own fields name a lifetime, and not only the argument of its parameter.
fn has_lifetime(unit: &Unit) -> bool {
    unit.fields().any(|field| {
        let recurses = matches!(field.core.element(), Core::Unit(call) if call.unit.is_none());
        !recurses && Types::inside(unit).field(field).contains("'a")
    })
}

/// Those of the three that the unit has, in angle brackets.
fn generics(unit: &Unit, ty: &str, constant: &str) -> String {
    let all = [(has_lifetime(unit), "'a"), (unit.generic_field().is_some(), ty), (unit.has_constant, constant)];
    let own: Vec<_> = all.into_iter().filter_map(|(is_there, text)| is_there.then_some(text)).collect();
    if own.is_empty() { String::new() } else { format!("<{}>", own.join(", ")) }
}

fn applied(unit: &Unit, argument: &str) -> String {
    format!("{}{}", unit.name, generics(unit, argument, &CAPACITY.to_string()))
}

/// A unit with its arguments.
pub fn unit_type(unit: &Unit) -> String {
    applied(unit, &argument(unit))
}

/// A unit as it names itself.
pub fn own_type(unit: &Unit) -> String {
    format!("{}{}", unit.name, generics(unit, "T", "N"))
}

pub fn parameters(unit: &Unit) -> String {
    generics(unit, "T: Debug", "const N: usize")
}
