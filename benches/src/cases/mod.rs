//! The cases. Each makes its own input from a fixed seed, varied so that the branch predictor cannot learn it.

mod bulk;
pub mod http;
mod json;
mod packet;
mod tokens;

use fastrand::Rng;

use crate::contest::Contest;

pub fn all() -> Vec<Contest> {
    let mut all = vec![packet::contest()];
    all.extend(http::contests());
    all.extend(bulk::contests());
    all.extend([json::contest(), tokens::contest()]);
    all
}

fn word(rng: &mut Rng, len: std::ops::Range<usize>) -> String {
    (0..rng.usize(len)).map(|_| rng.lowercase()).collect()
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}
