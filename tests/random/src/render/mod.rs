//! Writes a grammar as the Rust that a user would write.

mod changing;
mod expression;
mod field;
mod types;

use std::fmt::Write;

use expression::Names;
use fastrand::Rng;
use types::{Types, number_type, own_type, parameters, unit_type};

use crate::grammar::{Calls, Grammar};
use crate::model::{Atom, Case, Choice, Core, Field, Param, Presence, Unit, Var, Variant};

/// The source of each unit, and of the alias `Root` for the outermost.
pub fn grammar(grammar: &Grammar, seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let root = unit_type(&grammar.root).replace("'a", "'static");
    let mut source = format!("use random_batch::prelude::*;\n\npub type Root = {root};\n");
    source.extend(grammar.root.reached().into_iter().map(|each| unit(each, grammar.calls, &mut random)));
    source
}

fn unit(unit: &Unit, calls: Calls, random: &mut Rng) -> String {
    let names = Names { unit, variant: &unit.variants[0] };
    let mut attributes = item_attributes(names);
    attributes.extend((calls == Calls::Saved).then(|| "unit(snapshot)".into()));
    let name = format!("{}{}", unit.name, parameters(unit));
    let body = &unit.variants[0];
    let item = if unit.is_converted {
        attributes.extend(names.attributes(&body.fields[0]));
        format!("pub struct {name}(u8);")
    } else if unit.choice.is_some() {
        let variants: Vec<_> = (0..unit.variants.len()).map(|index| variant(unit, index, calls, random)).collect();
        format!("pub enum {name} {{\n{}}}", variants.concat())
    } else {
        format!("pub struct {name}{}{}", fields(names, "", random), if body.is_tuple { ";" } else { "" })
    };
    let attributes = shuffled(attributes, random, "\n");
    if calls == Calls::Encoded {
        format!("\n#[derive(Unit, Encode, Debug, Clone, PartialEq)]\n{attributes}{item}\n{}", changing::impls(unit))
    } else if unit.fields().any(|field| connected(field).is_some()) {
        format!("\n#[derive(Unit)]\n{attributes}{item}\n{}", debug_with_sinks(unit))
    } else {
        format!("\n#[derive(Unit, Debug)]\n{attributes}{item}\n")
    }
}

fn connected(field: &Field) -> Option<&Unit> {
    if let Core::Var(Var::Sink(Some(connection))) = &field.core { Some(&connection.unit) } else { None }
}

/// As the derive writes `Debug`, but a connected sink shows what it has parsed.
fn debug_with_sinks(unit: &Unit) -> String {
    let mut arms = String::new();
    for (index, variant) in unit.variants.iter().enumerate() {
        let name = if unit.choice.is_some() { format!("V{index}") } else { unit.name.clone() };
        let path = if unit.choice.is_some() { format!("Self::{name}") } else { "Self".into() };
        let mut bindings = String::new();
        let mut shown = format!("f.debug_{}({name:?})", if variant.is_tuple { "tuple" } else { "struct" });
        for (index, field) in variant.fields.iter().enumerate() {
            _ = write!(bindings, "{}: v{index}, ", variant.field_name(index));
            let label = if variant.is_tuple { String::new() } else { format!("\"f{index}\", ") };
            _ = match connected(field) {
                Some(fed) => write!(shown, ".field({label}&Received::<{}>::by(v{index}))", unit_type(fed)),
                None => write!(shown, ".field({label}v{index})"),
            };
        }
        _ = write!(arms, "{path} {{ {bindings}}} => {shown}.finish(), ");
    }
    let method = format!("fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {{ match self {{ {arms}}} }}");
    format!("impl{} Debug for {} {{ {method} }}\n", parameters(unit), own_type(unit))
}

fn item_attributes(names: Names) -> Vec<String> {
    let unit = names.unit;
    let mut attributes = names.layers(&unit.layers, "");
    attributes.extend(unit.choice.and_then(|choice| match choice {
        Choice::Tag(number) => {
            let code = unit.tag_code.map(|code| format!(", {}", names.code_argument(code))).unwrap_or_default();
            Some(format!("switch(tag = {}{code})", number_type(number)))
        }
        Choice::Repr(number) => Some(format!("repr({})", number_type(number))),
        Choice::Selector => Some("switch(selector = u8)".into()),
        Choice::Lookahead => None,
        Choice::First => Some("switch(first)".into()),
        Choice::Longest => Some("switch(longest)".into()),
        Choice::Any => Some("switch(any)".into()),
    }));
    attributes.extend(unit.on_init.iter().map(|hook| format!("on_init({})", names.hook(*hook, "&()"))));
    attributes.extend(unit.on_done.iter().map(|hook| format!("on_done({})", names.hook(*hook, "&()"))));
    // A failure there replaces only the message.
    let rewording = |id: u32| if id.is_multiple_of(2) { "" } else { " cx.fail(\"reworded\")" };
    attributes
        .extend(unit.on_error.map(|id| format!("on_error(|error| {{ note_error({id}, error);{} }})", rewording(id))));
    attributes.extend(unit.ignoring.iter().map(|token| format!("ignoring({})", token.source())));
    attributes.extend(unit.bitfield.map(|number| format!("bitfield({})", number_type(number))));
    attributes.extend(unit.synchronizes.then(|| field::synchronize(&unit.search)));
    let flags = [
        (unit.param == Some(Param::Value), "params(param: u8)"),
        (unit.param == Some(Param::Mutable), "params(shared: &mut u8)"),
        (unit.param == Some(Param::Filter), "params(lent: &mut Alternating)"),
        (unit.flips_bits, if unit.bitfield.is_some() { "bit_order(msb0)" } else { "bit_order(lsb0)" }),
        (unit.has_context, "unit(context = u8)"),
        (unit.is_origin, "unit(origin)"),
        (unit.is_stream, "unit(bits)"),
        (unit.eod, "eod"),
    ];
    attributes.extend(flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, text)| text.into()));
    attributes
}

fn variant(unit: &Unit, index: usize, calls: Calls, random: &mut Rng) -> String {
    let variant: &Variant = &unit.variants[index];
    let names = Names { unit, variant };
    if let (Some(Choice::Repr(_)), Case::Between(value, ..)) = (unit.choice, variant.case) {
        return format!("    {}V{index} = {value},\n", if index == 0 { "#[blank] " } else { "" });
    }
    let mut attributes = names.layers(&variant.layers, "");
    attributes.extend((index == 0).then(|| "blank".into()));
    attributes.extend(match variant.case {
        Case::None => None,
        Case::Between(low, high, guard) => {
            let guard = guard.map(|guard| format!(" if {}", names.condition(guard))).unwrap_or_default();
            Some(if low == high { format!("case({low}{guard})") } else { format!("case({low}..={high}{guard})") })
        }
        Case::Bind => Some("case(tag)".into()),
        Case::Rest => Some("case(_)".into()),
    });
    if calls == Calls::Encoded && matches!(unit.choice, Some(Choice::Tag(_))) {
        let keeps_tag = |field: &Field| {
            matches!((&field.core, field.presence), (Core::Value(Atom::Binding), Presence::Always))
                && field.layers.is_empty()
        };
        attributes.extend(match variant.case {
            Case::Between(low, high, _) if low != high => Some(format!("encode(case = {high})")),
            Case::Bind if variant.fields.iter().any(keeps_tag) => None,
            Case::Bind | Case::Rest => Some("encode(case = 97)".into()),
            Case::Between(..) | Case::None => None,
        });
    }
    format!("    {}V{index}{},\n", shuffled(attributes, random, " "), fields(names, "    ", random))
}

fn fields(names: Names, indent: &str, random: &mut Rng) -> String {
    let variant = names.variant;
    let lines = variant.fields.iter().enumerate().map(|(index, field)| {
        let name = if variant.is_tuple { String::new() } else { format!("f{index}: ") };
        format!(
            "{indent}    {}{name}{},\n",
            shuffled(names.attributes(field), random, " "),
            Types::inside(names.unit).field(field)
        )
    });
    match (lines.collect::<Vec<_>>().concat(), variant.is_tuple) {
        (lines, _) if lines.is_empty() => lines,
        (lines, true) => format!("(\n{lines}{indent})"),
        (lines, false) => format!(" {{\n{lines}{indent}}}"),
    }
}

/// The order of attributes must not matter, except among those of one name.
fn shuffled(mut attributes: Vec<String>, random: &mut Rng, separator: &str) -> String {
    let salt = random.u64(..);
    attributes.sort_by_cached_key(|attribute| {
        let name = attribute.bytes().take_while(|byte| *byte != b'(');
        name.fold(salt, |key, byte| Rng::with_seed(key ^ u64::from(byte)).u64(..))
    });
    attributes.iter().flat_map(|attribute| ["#[", attribute, "]", separator]).collect()
}
