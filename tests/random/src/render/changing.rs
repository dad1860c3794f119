//! The impls by which the batch changes a value that is encoded, and compares it with what parses back.

use std::fmt::Write;

use super::expression::Names;
use super::types::{own_type, parameters};
use crate::model::{Core, Unit};

/// Whether the field is no part of the promise, or may be solved.
fn is_free(names: Names, index: usize) -> bool {
    let name = names.member(index);
    let solves = |attribute: String| {
        ["size(", "count(", "switch("].iter().any(|start| attribute.contains(&format!("{start}{name}")))
    };
    matches!(names.variant.fields[index].core, Core::Value(_) | Core::Var(_))
        || names.variant.fields[index].sum.is_some()
        || names.variant.fields.iter().flat_map(|field| names.attributes(field)).any(solves)
}

pub fn impls(unit: &Unit) -> String {
    let mut changes = String::new();
    let mut crosses = String::new();
    let mut promises = String::new();
    for (index, variant) in unit.variants.iter().enumerate() {
        let names = Names { unit, variant };
        let path = if unit.choice.is_some() { format!("Self::V{index}") } else { "Self".into() };
        let count = variant.fields.len();
        let member = |field: usize| if unit.is_converted { "0".into() } else { variant.field_name(field) };
        let pattern = |role: &str| {
            let bindings: Vec<_> = (0..count).map(|field| format!("{}: {role}{field}, ", member(field))).collect();
            format!("{path} {{ {}}}", bindings.concat())
        };
        let one_of = |action: &dyn Fn(usize) -> String| {
            let arms: Vec<_> = (0..count).map(|field| format!("{field} => {}, ", action(field))).collect();
            format!("match random.usize(..{}) {{ {}_ => {{}} }}", count.max(1), arms.concat())
        };
        let (own, other) = (pattern("v"), pattern("w"));
        _ = write!(changes, "{own} => {}, ", one_of(&|field| format!("v{field}.change(random)")));
        _ = write!(crosses, "({own}, {other}) => {}, ", one_of(&|field| format!("v{field}.clone_from(w{field})")));
        let kept = (0..count).filter(|&field| !is_free(names, field));
        let parts: Vec<_> = kept.map(|field| format!("v{field}.promised(), ")).collect();
        _ = write!(promises, "{own} => [\"V{index}(\".into(), {}String::from(\")\")].join(\" \"), ", parts.concat());
    }
    let head = format!("impl{}", parameters(unit).replace("Debug", "Changing + Clone"));
    let this = own_type(unit);
    format!(
        "{head} Changing for {this} {{
    fn change(&mut self, random: &mut Rng) {{ match self {{ {changes}}} }}
    fn promised(&self) -> String {{ match self {{ {promises}}} }}
}}
{head} Crossing for {this} {{
    fn cross(&mut self, other: &Self, random: &mut Rng) {{ match (self, other) {{ {crosses}(this, _) => this.clone_from(other) }} }}
}}
"
    )
}
