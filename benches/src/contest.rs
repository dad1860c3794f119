//! Contenders that do the same work: comparing their answers, timing them, and running them for callgrind.

use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The fastest of many short turns is the one that nothing else on the machine disturbed.
const TURN: Duration = Duration::from_micros(300);
const EACH_CONTEST: Duration = Duration::from_secs(3);
const FEWEST_ROUNDS: usize = 15;

/// Takes a contender's results. While it is timed they are only kept from being optimised away.
pub struct Answers(Option<DefaultHasher>);

impl Answers {
    pub fn are_compared(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn give<T, A: Hash>(&mut self, result: &T, in_common_form: impl FnOnce(&T) -> A) {
        let result = black_box(result);
        if let Some(hasher) = &mut self.0 {
            Self::record(hasher, result, in_common_form);
        }
    }

    #[cold]
    #[inline(never)]
    fn record<T, A: Hash>(hasher: &mut DefaultHasher, result: &T, in_common_form: impl FnOnce(&T) -> A) {
        in_common_form(result).hash(hasher);
    }
}

type Work = Box<dyn FnMut(&mut Answers)>;

#[must_use]
pub struct Contest {
    name: String,
    /// How many messages, records or tokens one run of a contender parses.
    items: u32,
    contenders: Vec<(&'static str, Work)>,
}

impl Contest {
    pub fn new(name: impl Into<String>, items: usize) -> Self {
        Self { name: name.into(), items: items.try_into().expect("a count that fits"), contenders: Vec::new() }
    }

    pub fn with(mut self, name: &'static str, work: impl FnMut(&mut Answers) + 'static) -> Self {
        self.contenders.push((name, Box::new(work)));
        self
    }

    fn digests(&mut self) -> Vec<u64> {
        let mut digests = Vec::new();
        for (name, work) in &mut self.contenders {
            let mut answers = Answers(Some(DefaultHasher::new()));
            work(&mut answers);
            let digest = answers.0.unwrap_or_default().finish();
            assert_ne!(digest, DefaultHasher::new().finish(), "{}: {name} gave no answer", self.name);
            digests.push(digest);
            assert_eq!(digest, digests[0], "{}: {name} gave another answer", self.name);
        }
        digests
    }

    fn print(&self, figures: impl IntoIterator<Item = impl Display>) {
        for ((name, _), figure) in self.contenders.iter().zip(figures) {
            println!("{}\t{name}\t{figure}", self.name);
        }
    }

    /// Prints a digest of each contender's answers, by which two builds can be compared too.
    pub(crate) fn check(mut self) {
        let digests = self.digests();
        self.print(digests);
    }

    /// Runs each contender once inside `counted`, and prints the number of items.
    pub(crate) fn count(mut self) {
        for (_, work) in &mut self.contenders {
            // Once beforehand, so that buffers are warm and processor features are detected.
            work(&mut Answers(None));
            counted(work);
        }
        self.print(std::iter::repeat(self.items));
    }

    /// Prints nanoseconds for each item.
    pub(crate) fn time(mut self) {
        self.digests();
        let turn = |work: &mut Work, repeats: u32| {
            let start = Instant::now();
            (0..repeats).for_each(|_| work(&mut Answers(None)));
            start.elapsed()
        };
        let calibrate = |work: &mut Work| (0..20).map(|power| 1 << power).find(|&repeats| turn(work, repeats) >= TURN);
        let repeats: Vec<u32> = self.contenders.iter_mut().map(|(_, work)| calibrate(work).unwrap_or(1)).collect();
        let mut best = vec![f64::MAX; repeats.len()];
        let (start, mut rounds) = (Instant::now(), 0);
        while rounds < FEWEST_ROUNDS || start.elapsed() < EACH_CONTEST {
            for (((_, work), &repeats), best) in self.contenders.iter_mut().zip(&repeats).zip(&mut best) {
                *best = best.min(turn(work, repeats).as_secs_f64() * 1e9 / f64::from(repeats) / f64::from(self.items));
            }
            rounds += 1;
        }
        self.print(best);
    }
}

/// `scripts/instructions.py` gives this name to callgrind.
#[inline(never)]
fn counted(work: &mut Work) {
    work(&mut Answers(None));
}
