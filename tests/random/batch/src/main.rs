//! Answers the requests on standard input with the grammar whose seed is the argument.

include!(concat!(env!("OUT_DIR"), "/batch.rs"));

/// Unoptimised frames are large, above all with the fast paths.
const STACK: usize = 1 << 30;

fn main() {
    let seed: u64 = std::env::args().nth(1).and_then(|seed| seed.parse().ok()).expect("the argument is a seed");
    let (_, serve) = GRAMMARS.iter().find(|(known, _)| *known == seed).expect("the seed is in this batch");
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(serve).expect("a thread can be started");
    thread.join().expect("no parser panics");
}
