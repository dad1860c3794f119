//! Compares the derived parsers of random grammars with an independent interpreter. See `README.md`.

mod batch;
mod compare;
mod generate;
mod inputs;
mod interpret;
mod model;
mod render;
mod sample;
mod starts;
mod token;

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::process::ExitCode;

use fastrand::Rng;

use crate::batch::{Batch, Build};
use crate::compare::Request;
use crate::model::Unit;

const USAGE: &str = "usage: random-grammars plain|fast|compact|lean|observed SEEDS...
where SEEDS is a number or a range such as 0..100";

/// The grammars that are compiled together.
const BATCH: usize = 50;
/// The samples of each grammar, from which its other inputs are made.
const SAMPLES: usize = 16;

#[derive(Default)]
struct Counts {
    grammars: usize,
    inputs: usize,
    valid: usize,
    /// The inputs on which some calls are only compared with each other.
    open: usize,
    /// The inputs on which the interpreter gave up.
    left_out: usize,
    calls: usize,
    faults: usize,
}

fn main() -> io::Result<ExitCode> {
    let Some((build, seeds)) = arguments() else {
        eprintln!("{USAGE}");
        return Ok(ExitCode::from(2));
    };
    let (batch, mut counts) = (Batch::new(build)?, Counts::default());
    for seeds in seeds.chunks(BATCH) {
        let roots: BTreeMap<_, _> =
            seeds.iter().map(|&seed| (seed, generate::grammar(seed, build != Build::Lean))).collect();
        let sources = roots.iter().map(|(&seed, root)| (seed, render::grammar(root, seed))).collect();
        let mut refused = batch.compile(&sources)?;
        for (&seed, root) in &roots {
            let fault = match refused.remove(&seed) {
                Some(error) => Some(format!("it does not compile\n{error}")),
                None => first_fault(
                    &batch,
                    seed,
                    sources[&seed].contains("switch(longest)"),
                    &all_requests(root, seed, build, &mut counts),
                )?,
            };
            counts.grammars += 1;
            if let Some(fault) = fault {
                counts.faults += 1;
                println!("== seed {seed}: {fault}\n{}", sources[&seed]);
            }
        }
    }
    let Counts { grammars, inputs, valid, open, left_out, calls, faults } = counts;
    println!(
        "{grammars} grammars, {inputs} inputs ({valid} valid, {open} left open by the manual; {left_out} more left out), {calls} calls: {faults} faults"
    );
    Ok(if faults == 0 && calls > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn arguments() -> Option<(Build, Vec<u64>)> {
    let mut arguments = std::env::args().skip(1);
    let build = match &*arguments.next()? {
        "plain" => Build::Plain,
        "fast" => Build::Fast,
        "compact" => Build::Compact,
        "lean" => Build::Lean,
        "observed" => Build::Observed,
        _ => return None,
    };
    let range = |text: String| match text.split_once("..") {
        Some((first, end)) => Some(first.parse().ok()?..end.parse().ok()?),
        None => text.parse().ok().and_then(|seed: u64| Some(seed..seed.checked_add(1)?)),
    };
    let seeds: Vec<u64> = arguments.map(range).collect::<Option<Vec<Range<u64>>>>()?.into_iter().flatten().collect();
    (!seeds.is_empty()).then_some((build, seeds))
}

fn all_requests(root: &Unit, seed: u64, build: Build, counts: &mut Counts) -> Vec<Request> {
    let (mut random, mut all) = (Rng::with_seed(seed), Vec::new());
    for input in inputs::inputs(root, &mut random, SAMPLES) {
        let Some(requests) = compare::requests(root, &input, build, &mut random) else {
            counts.left_out += 1;
            continue;
        };
        counts.inputs += 1;
        counts.valid += usize::from(requests[1].expected.error_offset.is_none());
        counts.open += usize::from(requests[..4].iter().any(|request| request.expected.is_open.get()));
        let requests = if build == Build::Observed { compare::observed(requests) } else { requests };
        counts.calls += requests.len();
        all.extend(requests);
    }
    all
}

fn first_fault(batch: &Batch, seed: u64, races: bool, requests: &[Request]) -> io::Result<Option<String>> {
    let (answers, errors) = batch.ask(seed, &requests.iter().map(Request::line).collect::<String>())?;
    let (mut answers, mut previous) = (answers.lines(), None);
    Ok(requests.iter().find_map(|request| {
        let fault = match answers.next() {
            Some(answer) => request.fault(answer, previous.replace((request, answer)), races)?,
            None => format!("no answer\n{errors}"),
        };
        Some(format!("{fault}\n  in {}", request.describe()))
    }))
}
