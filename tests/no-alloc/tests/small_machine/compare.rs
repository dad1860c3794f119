//! Feeds two parsers alike, and compares all that a caller can see.

use std::cell::RefCell;
use std::fmt::Debug;

use parse_runtime::engine::small::is_taken;
use parse_runtime::engine::{FirstSet, FirstSetOf};
use parse_runtime::{Error, ErrorKind, Limits, Parser, Unit};

/// Declares a top-level unit twice, as `Top` in the modules `small` and `resumable`. The small machine has no
/// `#[on_error]`, so one that does nothing leaves the second to the other machine.
macro_rules! twice {
    ($module:ident, $($item:tt)*) => {
        mod $module {
            pub mod small {
                #[allow(clippy::wildcard_imports)]
                use super::super::*;

                #[derive(Unit, Debug)]
                $($item)*
            }

            pub mod resumable {
                #[allow(clippy::wildcard_imports)]
                use super::super::*;

                #[derive(Unit, Debug)]
                #[on_error(|_error| ())]
                $($item)*
            }
        }
    };
}

/// Compares the two `Top`s of a module with each of these carries, on the samples and on damaged copies of them.
macro_rules! compare {
    ($module:ident, [$($carry:literal),*], $samples:expr) => {$(
        $crate::compare::all::<$module::small::Top, $module::resumable::Top, $carry>($samples);
    )*};
}

thread_local! {
    static NOTES: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// For a hook that reaches beyond `self`.
pub fn note(bytes: &[u8]) {
    NOTES.with_borrow_mut(|notes| notes.extend_from_slice(bytes));
}

#[derive(Debug, Clone, Copy)]
enum Trouble {
    None,
    Gap,
    Lost,
    Idle,
}

#[derive(Debug, Clone, Copy)]
struct Script<'a> {
    input: &'a [u8],
    chunk: usize,
    /// What happens after so many bytes.
    trouble: (usize, Trouble),
    limit: usize,
}

#[derive(Debug, PartialEq)]
enum Seen {
    /// A unit, how many bytes had been offered, where it ends, and the bytes skipped so far.
    Unit(String, usize, u64, u32),
    Failure(ErrorKind, u64, usize, String),
    End(u64, u32),
}

struct Session<T: Unit, const CARRY: usize> {
    parser: Parser<T, CARRY>,
    seen: Vec<Seen>,
    offered: usize,
}

impl<T: Unit + Debug, const CARRY: usize> Session<T, CARRY> {
    fn drain(&mut self, mut next: impl FnMut(&mut Parser<T, CARRY>) -> Result<Option<T>, Error>) -> Result<(), Error> {
        while let Some(unit) = next(&mut self.parser)? {
            self.seen.push(Seen::Unit(
                format!("{unit:?}"),
                self.offered,
                self.parser.position(),
                self.parser.skipped(),
            ));
        }
        Ok(())
    }

    fn feed(&mut self, bytes: &[u8], size: usize) -> Result<(), Error> {
        bytes.chunks(size).try_for_each(|mut chunk| {
            self.offered += chunk.len();
            self.drain(|parser| parser.feed(&mut chunk))
        })
    }

    fn play(&mut self, Script { input, chunk, trouble: (at, trouble), .. }: Script<'_>) -> Result<(), Error> {
        let (before, after) = input.split_at(at);
        self.feed(before, chunk)?;
        match trouble {
            Trouble::None => {}
            Trouble::Gap => self.parser.gap(3)?,
            Trouble::Lost => self.parser.lost()?,
            Trouble::Idle => self.drain(Parser::finish)?,
        }
        self.feed(after, chunk)?;
        self.drain(Parser::finish)?;
        self.seen.push(Seen::End(self.parser.position(), self.parser.skipped()));
        Ok(())
    }
}

fn run<T: Unit + Debug, const CARRY: usize>(script: Script<'_>) -> (Vec<Seen>, Vec<u8>) {
    let parser = Parser::<T, CARRY>::with_limits(Limits::new().carried_bytes(script.limit));
    let mut session = Session { parser, seen: Vec::new(), offered: 0 };
    if let Err(error) = session.play(script) {
        assert_eq!(session.parser.feed(&mut &b"more"[..]).err().as_ref(), Some(&error), "{script:?}");
        // Where a search has gone too far, no unit is under way.
        let is_too_far = T::SEARCH_WITHIN.is_some() && error.kind() == ErrorKind::Limit;
        let partial = format!("{:?}", session.parser.partial().filter(|_| !is_too_far));
        session.seen.push(Seen::Failure(error.kind(), error.offset(), session.offered, partial));
    }
    (session.seen, NOTES.take())
}

/// The sample, and copies in which one byte is missing, doubled or changed.
fn variations(sample: &[u8]) -> Vec<Vec<u8>> {
    let mut all = vec![sample.to_vec()];
    for (at, &byte) in sample.iter().enumerate() {
        let other = sample[(at * 7 + 3) % sample.len()];
        for middle in [&[][..], &[byte, byte], &[byte ^ 1], &[other], &[0xFF]] {
            all.push([&sample[..at], middle, &sample[at + 1..]].concat());
        }
    }
    all
}

pub fn is_lean() -> bool {
    #[derive(Unit)]
    struct Plain(u8);

    is_taken::<Plain>()
}

pub fn all<Small: Unit + Debug, Resumable: Unit + Debug, const CARRY: usize>(samples: &[&[u8]]) {
    assert_eq!((is_taken::<Small>(), is_taken::<Resumable>()), (is_lean(), false));
    let is_framed = <FirstSetOf<Small> as FirstSet<Small::Alphabet>>::FACTS.frame.is_some();
    let mut units = 0;
    let mut check = |script: Script<'_>| {
        // A gathered frame needs more carry.
        if is_framed && script.limit < CARRY {
            return;
        }
        // The resumable machine carries the start of the token that a search goes on after.
        if Small::SEARCH_AFTER.is_some() && script.limit == 1 {
            return;
        }
        let found = run::<Small, CARRY>(script);
        assert_eq!(found, run::<Resumable, CARRY>(script), "b\"{}\", {CARRY}, {script:?}", script.input.escape_ascii());
        units += found.0.iter().filter(|seen| matches!(seen, Seen::Unit(..))).count();
    };
    for sample in samples {
        let plain = |input, chunk| Script { input, chunk, trouble: (0, Trouble::None), limit: usize::MAX };
        for at in 0..=sample.len() {
            for trouble in [Trouble::None, Trouble::Gap, Trouble::Lost, Trouble::Idle] {
                check(Script { trouble: (at, trouble), ..plain(sample, 1000) });
            }
            check(plain(&sample[..at], 1));
            check(Script { limit: at + 1, ..plain(sample, 1) });
        }
        for input in &variations(sample) {
            for chunk in [1, 5] {
                check(Script { input, ..plain(sample, chunk) });
            }
        }
    }
    assert!(units > 0, "no sample parses");
}
