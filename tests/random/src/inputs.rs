//! The inputs of a grammar: valid ones, and those mutated, cut and joined.

use fastrand::Rng;

use crate::batch::Build;
use crate::interpret::{Mode, interpret};
use crate::model::Unit;
use crate::sample::{noise, sample};

/// The carry of a parser with no heap must hold any input.
const LONGEST: usize = 200;

/// About `6 * count` inputs, the shortest first.
pub fn inputs(root: &Unit, random: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let samples = best_samples(root, random, count);
    let mut inputs = vec![Vec::new()];
    for sample in &samples {
        let (once, other) = (mutated(sample, random), &samples[random.usize(..samples.len())]);
        inputs.extend([
            sample.clone(),
            sample[..random.usize(..=sample.len())].to_vec(),
            mutated(&once, random),
            [&sample[..], other].concat(),
            [&mutated(sample, random)[..], other, sample].concat(),
            once,
        ]);
    }
    inputs.retain(|input| input.len() <= LONGEST);
    inputs.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
    inputs.dedup();
    inputs
}

/// A sample only guesses at what expressions give, so the interpreter picks those that parse or else get furthest.
fn best_samples(root: &Unit, random: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let (mut valid, mut failed) = (Vec::new(), Vec::<(usize, Vec<u8>)>::new());
    for _ in 0..count * 8 {
        let input = match failed.iter().max() {
            Some((_, furthest)) if random.u8(..4) == 0 => mutated(furthest, random),
            _ => sample(root, random),
        };
        match interpret(root, &input, Mode::Prefix, Build::Compact).map(|expected| expected.error_offset) {
            Some(None) if !valid.contains(&input) => valid.push(input),
            Some(Some(offset)) => failed.push((offset, input)),
            _ => {}
        }
        if valid.len() == count {
            break;
        }
    }
    failed.sort();
    valid.into_iter().chain(failed.into_iter().rev().map(|(_, input)| input)).take(count).collect()
}

fn mutated(input: &[u8], random: &mut Rng) -> Vec<u8> {
    let (mut input, at) = (input.to_vec(), random.usize(..=input.len()));
    match random.u8(..6) {
        0 if at < input.len() => _ = input.remove(at),
        1 if at < input.len() => input[at] = input[at].wrapping_add(if random.bool() { 1 } else { u8::MAX }),
        2 | 3 if at < input.len() => input[at] = noise(random),
        4 => _ = input.splice(at..at, input[at.saturating_sub(3)..at].to_vec()),
        _ => input.insert(at, noise(random)),
    }
    input
}
