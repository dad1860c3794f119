//! Timing contenders against one another.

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

pub struct Contest {
    pub name: String,
    /// How many messages one turn parses.
    messages: u32,
    /// The first is the one that the others are compared with.
    contenders: Vec<(&'static str, Work)>,
}

impl Contest {
    pub fn new(name: impl Into<String>, messages: usize) -> Self {
        Self { name: name.into(), messages: messages.try_into().expect("a count that fits"), contenders: Vec::new() }
    }

    pub fn with(mut self, name: &'static str, work: impl FnMut(&mut Answers) + 'static) -> Self {
        self.contenders.push((name, Box::new(work)));
        self
    }

    pub fn check(&mut self) {
        let mut expected = None;
        for (name, work) in &mut self.contenders {
            let mut answers = Answers(Some(DefaultHasher::new()));
            work(&mut answers);
            let digest = answers.0.map(|hasher| hasher.finish());
            assert_ne!(digest, Some(DefaultHasher::new().finish()), "{}: {name} gave no answer", self.name);
            assert_eq!(*expected.get_or_insert(digest), digest, "{}: {name} gave another answer", self.name);
        }
    }

    pub fn count(&mut self, contender: &str) {
        #[inline(never)]
        fn counted(work: &mut Work) {
            work(&mut Answers(None));
        }

        let (_, work) =
            self.contenders.iter_mut().find(|(name, _)| *name == contender).expect("a contender of that name");
        // Once beforehand, so that buffers are warm and processor features are detected.
        work(&mut Answers(None));
        counted(work);
    }

    pub fn time(&mut self) {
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
                *best =
                    best.min(turn(work, repeats).as_secs_f64() * 1e9 / f64::from(repeats) / f64::from(self.messages));
            }
            rounds += 1;
        }
        println!("{}", self.name);
        for ((name, _), time) in self.contenders.iter().zip(&best) {
            println!("  {name:<28}{time:>10.2} ns {:>8.2} x", time / best[0]);
        }
    }
}
