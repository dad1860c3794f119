//! Writes a grammar as the Rust that a user would write.

mod expression;
mod field;

use expression::Names;
use fastrand::Rng;

use crate::model::{Case, Choice, Core, Layer, Param, Probe, Unit, Variant};

/// The source of the root and of each unit in it.
pub fn grammar(root: &Unit, seed: u64) -> String {
    let mut source = String::from("use random_batch::prelude::*;\n");
    unit(root, &mut Rng::with_seed(seed), &mut source);
    source
}

fn unit(unit: &Unit, random: &mut Rng, source: &mut String) {
    let names = Names { unit, variant: &unit.variants[0] };
    let mut attributes = item_attributes(names);
    let (name, body) = (&unit.name, &unit.variants[0]);
    let item = if unit.is_converted {
        attributes.extend(names.attributes(&body.fields[0]));
        format!("pub struct {name}(u8);")
    } else if unit.choice.is_some() {
        let variants: Vec<_> = (0..unit.variants.len()).map(|index| variant(unit, index, random)).collect();
        format!("pub enum {name} {{\n{}}}", variants.concat())
    } else {
        format!("pub struct {name}{}{}", fields(names, "", random), if body.is_tuple { ";" } else { "" })
    };
    source.extend(["\n#[derive(Unit, Debug)]\n", &shuffled(attributes, random, "\n"), &item, "\n"]);
    for field in unit.variants.iter().flat_map(|variant| &variant.fields) {
        for layer in &field.layers {
            if let Layer::Not(Probe::Unit(probed)) | Layer::Ahead(Probe::Unit(probed)) = layer {
                self::unit(probed, random, source);
            }
        }
        units_in(&field.core, random, source);
    }
}

fn units_in(core: &Core, random: &mut Rng, source: &mut String) {
    match core {
        Core::Unit(call) => call.unit.iter().for_each(|called| unit(called, random, source)),
        Core::List(list) => units_in(&list.element, random, source),
        Core::Array(element, _) => units_in(element, random, source),
        Core::Pair(pair) => pair.iter().for_each(|part| units_in(part, random, source)),
        _ => {}
    }
}

fn item_attributes(names: Names) -> Vec<String> {
    let unit = names.unit;
    let mut attributes = names.layers(&unit.layers, "");
    attributes.extend(unit.choice.and_then(|choice| match choice {
        Choice::Tag(number) => Some(format!("switch(tag = {})", field::number_type(number))),
        Choice::Repr(number) => Some(format!("repr({})", field::number_type(number))),
        Choice::Selector => Some("switch(selector = u8)".into()),
        Choice::Lookahead => None,
        Choice::First => Some("switch(first)".into()),
        Choice::Longest => Some("switch(longest)".into()),
        Choice::Any => Some("switch(any)".into()),
    }));
    attributes.extend(unit.on_init.iter().map(|hook| format!("on_init({})", names.hook(*hook, "&()"))));
    attributes.extend(unit.on_done.iter().map(|hook| format!("on_done({})", names.hook(*hook, "&()"))));
    attributes.extend(unit.on_error.map(|id| format!("on_error(|error| note_error({id}, error))")));
    attributes.extend(unit.ignoring.iter().map(|token| format!("ignoring({})", token.source())));
    attributes.extend(unit.bitfield.map(|number| format!("bitfield({})", field::number_type(number))));
    let flags = [
        (unit.param == Some(Param::Value), "params(param: u8)"),
        (unit.param == Some(Param::Mutable), "params(shared: &mut u8)"),
        (unit.flips_bits, if unit.bitfield.is_some() { "bit_order(msb0)" } else { "bit_order(lsb0)" }),
        (unit.has_context, "unit(context = u8)"),
        (unit.is_origin, "unit(origin)"),
        (unit.synchronizes, "synchronize"),
    ];
    attributes.extend(flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, text)| text.into()));
    attributes
}

fn variant(unit: &Unit, index: usize, random: &mut Rng) -> String {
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
    format!("    {}V{index}{},\n", shuffled(attributes, random, " "), fields(names, "    ", random))
}

fn fields(names: Names, indent: &str, random: &mut Rng) -> String {
    let variant = names.variant;
    let lines = variant.fields.iter().enumerate().map(|(index, field)| {
        let name = if variant.is_tuple { String::new() } else { format!("f{index}: ") };
        format!("{indent}    {}{name}{},\n", shuffled(names.attributes(field), random, " "), names.field_type(field))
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
