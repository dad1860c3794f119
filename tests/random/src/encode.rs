//! The grammars that derive `Encode`, and the verdict on what their batch answers.

use std::fmt::Write;
use std::io;

use crate::batch::Batch;
use crate::grammar::Grammar;
use crate::model::{Core, Field, Store, Var};

/// How the forms are written that have no inverse, or that the promise leaves out.
const LEFT_OUT: &[&str] = &[
    "#[parse_",
    "#[peek",
    "#[scan",
    "#[seek",
    "(any)",
    "(first)",
    "(longest)",
    "(unit =",
    "Discard",
    "Sink",
    "UpToDollar",
    "cx.fail(\"no",
    "cx.finish",
    "digest",
    "shortest",
    "wrapping_add",
];

/// And those for which a parsed value may be refused: the spelling that is written may not do where it stands.
const RESPELLED: &[&str] = &[
    "#[align_to",
    "#[bit",
    "#[catch",
    "#[eod",
    "#[ignoring",
    "#[radix",
    "#[skip",
    "#[synchronize",
    "#[truncate",
    "Varint",
    "encode(",
    "nocase",
    "regex(",
];

pub fn is_encodable(grammar: &Grammar, source: &str) -> bool {
    let is_left_out = |field: &Field| {
        let drops_a_run = matches!(field.core.element(), Core::Run(run) if run.store == Store::Dropped);
        drops_a_run || field.core.store() == Some(Store::Span) || matches!(field.core, Core::Var(Var::Byte(_)))
    };
    !grammar.root.has_field(is_left_out) && !LEFT_OUT.iter().any(|form| source.contains(form))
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
