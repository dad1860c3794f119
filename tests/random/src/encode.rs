//! The grammars that derive `Encode`, and the verdict on what their batch answers.

use std::fmt::Write;
use std::io;

use fastrand::Rng;

use crate::batch::Batch;
use crate::grammar::Grammar;
use crate::model::{Core, Field, Store, Var};

/// How the forms are written that have no inverse, or that the promise leaves out.
const LEFT_OUT: &[&str] = &[
    "#[backtrack",
    "#[parse_",
    "#[peek",
    "#[scan",
    "#[seek",
    "(any)",
    "(first)",
    "(longest)",
    "(unit =",
    "<()",
    "Alternating",
    "ControlFlow",
    "Discard",
    "Sink",
    "UpToDollar",
    "cx.fail(\"no",
    "cx.finish",
    "digest(&raw",
    "digest(item",
    "shortest",
    "wrapping_add",
];

/// And those for which a parsed value may be refused: the spelling that is written may not do where it stands.
const RESPELLED: &[&str] = &[
    "#[align_to",
    "#[bit",
    "#[catch",
    "#[charset(encoding_rs",
    "#[charset(lossy",
    "#[eod",
    "#[ignoring",
    "#[radix",
    "#[skip",
    "#[synchronize",
    "#[truncate",
    "#[unit(bits",
    "BTree",
    "Varint",
    "cx.",
    "digest(",
    "encode(",
    "nocase",
    "padded",
    "regex(",
    "zero_extend",
];

/// Forms that few of the grammars would have by chance, since many that have them also have one that is left out.
/// Each seed with the forms for formats asks for one.
const WANTED: &[&str] = &[
    "#[bytes(",
    "#[charset(",
    "#[checksum(",
    "#[each(",
    "#[frame(",
    "#[unit(bits)]",
    "::new())]",
    "checksum::INTERNET",
    "cx.remaining",
    "digest(&self",
    "exactly(",
    "inclusive",
    "padded",
    "padded = ",
    "prefix = Halves",
    "zero_extend",
];

/// One of those. A `#[charset]` is drawn only with `alloc`.
pub fn wanted_form(random: &mut Rng, has_alloc: bool) -> &'static str {
    let form = WANTED[random.usize(..WANTED.len())];
    if has_alloc || form != "#[charset(" { form } else { "#[checksum(" }
}

pub fn is_encodable(grammar: &Grammar, source: &str) -> bool {
    // Hooks do not run, so what they leave in a `#[var]` is not known.
    let shows_variable = source.contains("digest(&self") && source.contains("#[var");

    let is_left_out = |field: &Field| {
        let drops_a_run = matches!(field.core.element(), Core::Run(run) if run.store == Store::Dropped);
        drops_a_run || field.core.store() == Some(Store::Span) || matches!(field.core, Core::Var(Var::Byte(_)))
    };
    !shows_variable && !grammar.root.has_field(is_left_out) && !LEFT_OUT.iter().any(|form| source.contains(form))
}

/// How many values were written and refused.
#[derive(Default)]
pub struct Outcomes {
    pub valid: usize,
    pub written: usize,
    pub refused: usize,
}

pub fn first_fault(
    batch: &Batch,
    seed: u64,
    source: &str,
    inputs: &[Vec<u8>],
    outcomes: &mut Outcomes,
) -> io::Result<Option<String>> {
    let mut lines = String::new();
    for input in inputs {
        for byte in input {
            _ = write!(lines, "{byte:02x}");
        }
        lines.push('\n');
    }
    let (answers, errors) = batch.ask(seed, &lines)?;
    let has_one_spelling = !RESPELLED.iter().any(|form| source.contains(form));
    let mut answers = answers.lines();
    Ok(lines.lines().find_map(|input| match answers.next() {
        None => Some(format!("no answer for {input}\n{errors}")),
        Some(fault) if fault.starts_with('!') => Some(fault[1..].to_owned()),
        Some(letters) if has_one_spelling && letters.starts_with('r') => {
            Some(format!("the value of {input} is refused"))
        }
        Some(letters) => {
            outcomes.valid += usize::from(!letters.is_empty());
            outcomes.written += letters.matches('w').count();
            outcomes.refused += letters.matches('r').count();
            None
        }
    }))
}
