//! Compares the derived parsers of random grammars with an independent interpreter. See `README.md`.

mod batch;
mod codecs;
mod compare;
mod encode;
mod expression;
mod forms;
mod generate;
mod grammar;
mod inputs;
mod interpret;
mod model;
mod render;
mod sample;
mod starts;
mod token;

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;
use std::process::ExitCode;
use std::sync::Mutex;
use std::{io, thread};

use fastrand::Rng;

use crate::batch::{Batch, Build, Length};
use crate::compare::Request;
use crate::grammar::{Calls, Grammar};

const USAGE: &str = "usage: random-grammars plain|fast|compact|lean|observed|encoded|encoded-lean SEEDS...
where SEEDS is a number or a range such as 0..100";

/// The grammars that are compiled together.
const BATCH: usize = 50;
/// Each worker first builds the runtime and the derive, which pays only if it has so many grammars to do.
const LEAST_SHARE: usize = BATCH;
/// The samples of each grammar, from which its other inputs are made.
const SAMPLES: usize = 16;

#[derive(Default)]
struct Counts {
    grammars: usize,
    /// The grammars that have snapshots.
    saved: usize,
    inputs: usize,
    valid: usize,
    /// The inputs on which some calls are only compared with each other.
    open: usize,
    /// The inputs on which the interpreter gave up.
    left_out: usize,
    calls: usize,
    /// The calls in which an encoder refused its value.
    refused: usize,
    faults: usize,
}

impl Counts {
    fn add(&mut self, other: &Self) {
        self.grammars += other.grammars;
        self.saved += other.saved;
        self.inputs += other.inputs;
        self.valid += other.valid;
        self.open += other.open;
        self.left_out += other.left_out;
        self.calls += other.calls;
        self.refused += other.refused;
        self.faults += other.faults;
    }
}

fn main() -> io::Result<ExitCode> {
    let Some((build, seeds)) = arguments() else {
        eprintln!("{USAGE}");
        return Ok(ExitCode::from(2));
    };
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let workers = (seeds.len() / LEAST_SHARE).clamp(1, cores);
    let length = if seeds.len() > BATCH { Length::Long } else { Length::Short };
    let queue = &Mutex::new(seeds.chunks(BATCH));
    let mut counts = Counts::default();
    thread::scope(|scope| {
        let start = |worker| scope.spawn(move || work(&Batch::new(build, length, worker)?, build, queue));
        let started: Vec<_> = (0..workers).map(start).collect();
        for worker in started {
            counts.add(&worker.join().expect("a worker does not panic")?);
        }
        io::Result::Ok(())
    })?;
    let Counts { grammars, saved, inputs, valid, open, left_out, calls, refused, faults } = counts;
    let refused = if build.encodes() { format!(" ({refused} refused)") } else { String::new() };
    println!(
        "{grammars} grammars ({saved} with snapshots), {inputs} inputs ({valid} valid, {open} left open by the manual; {left_out} more left out), {calls} calls{refused}: {faults} faults"
    );
    Ok(if faults == 0 && calls > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Checks one batch of seeds after another, until none is left.
fn work(batch: &Batch, build: Build, queue: &Mutex<std::slice::Chunks<'_, u64>>) -> io::Result<Counts> {
    let mut counts = Counts::default();
    let next = || queue.lock().ok()?.next();
    while let Some(seeds) = next() {
        let grammars: BTreeMap<_, _> = seeds.iter().map(|&seed| (seed, generate::grammar(seed, build))).collect();
        let sources = grammars.iter().map(|(&seed, grammar)| (seed, render::grammar(grammar, seed))).collect();
        let mut refused = batch.compile(&grammars, &sources)?;
        for (&seed, grammar) in &grammars {
            let source = &sources[&seed];
            let fault = if let Some(error) = refused.remove(&seed) {
                Some(format!("it does not compile\n{error}"))
            } else if build.encodes() {
                let inputs = inputs::inputs(&grammar.root, &mut Rng::with_seed(seed), SAMPLES);
                let mut outcomes = encode::Outcomes::default();
                let fault = encode::first_fault(batch, seed, source, &inputs, &mut outcomes)?;
                counts.inputs += inputs.len();
                counts.valid += outcomes.valid;
                counts.calls += outcomes.written + outcomes.refused;
                counts.refused += outcomes.refused;
                fault
            } else {
                let requests = all_requests(grammar, seed, build, &mut counts);
                first_fault(batch, seed, source.contains("switch(longest)"), &requests)?
            };
            counts.grammars += 1;
            counts.saved += usize::from(grammar.calls == Calls::Saved);
            if let Some(fault) = fault {
                counts.faults += 1;
                println!("== seed {seed}: {fault}\n{source}");
            }
        }
    }
    Ok(counts)
}

fn arguments() -> Option<(Build, Vec<u64>)> {
    let mut arguments = std::env::args().skip(1);
    let build = match &*arguments.next()? {
        "plain" => Build::Plain,
        "fast" => Build::Fast,
        "compact" => Build::Compact,
        "lean" => Build::Lean,
        "encoded" => Build::Encoded,
        "encoded-lean" => Build::EncodedLean,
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

fn all_requests(grammar: &Grammar, seed: u64, build: Build, counts: &mut Counts) -> Vec<Request> {
    let (mut random, mut all) = (Rng::with_seed(seed), Vec::new());
    for input in inputs::inputs(&grammar.root, &mut random, SAMPLES) {
        let Some(requests) = compare::requests(grammar, &input, build, &mut random) else {
            counts.left_out += 1;
            continue;
        };
        counts.inputs += 1;
        counts.valid += usize::from(requests[1].expected.error_offset.is_none());
        counts.open += usize::from(requests.iter().take(4).any(|request| request.expected.is_open.get()));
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
