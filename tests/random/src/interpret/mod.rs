//! A slow, plain reading of the manual: it parses whole input by recursive descent, a byte at a time.
//!
//! It is written from `attributes.md` and `errors-and-limits.md` of the guide, and shares nothing with the product.
//! When the two differ, the manual decides which one changes.

mod bits;
mod choice;
mod field;
mod frame;
mod input;
mod jump;
mod layer;
mod list;
mod recover;
mod run;
mod sink;
mod sum;
mod unit;
mod value;
mod window;

use std::cell::Cell;
use std::ops::Range;

use bits::Stream;
use choice::Plan;
use input::Input;
pub use jump::FILTER_CARRY;

use crate::batch::Build;
use crate::model::Unit;

/// Past so many fields and attempts, or so deep a nesting, an input is left out: the limits have tests of their own.
const FUEL: usize = 3000;
const DEPTH: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Truncated,
    Trailing,
    Mismatch,
    NoVariant,
    Rejected,
    Conversion,
    Utf8,
    Length,
    TooLong,
    Offset,
    Capacity,
    Ambiguous,
    NoProgress,
    Checksum,
    Limit,
}

#[derive(Clone)]
struct Failure {
    kind: Kind,
    offset: usize,
    /// The steps from the part that it has reached down to its cause.
    path: String,
    /// A search for a `#[synchronize]` field has been made from it, in vain.
    is_searched: bool,
    /// It arose in other bytes than those that its offset is in.
    is_elsewhere: bool,
}

/// Why a part gave no value.
enum Stop {
    Failed(Failure),
    /// A hook called `cx.finish()`.
    Finished,
    OutOfFuel,
}

type Parsed<T> = Result<T, Stop>;

fn fail<T>(kind: Kind, offset: usize) -> Parsed<T> {
    Err(Stop::Failed(Failure { kind, offset, path: String::new(), is_searched: false, is_elsewhere: false }))
}

/// Puts a step in front of the path of a failure.
fn under<T>(mut result: Parsed<T>, step: impl FnOnce() -> String) -> Parsed<T> {
    if let Err(Stop::Failed(failure)) = &mut result {
        failure.path.insert_str(0, &step());
    }
    result
}

/// Tells a failure, which a search or choice gets over, from the other stops.
fn tried<T>(result: Parsed<T>) -> Parsed<Result<T, Failure>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Stop::Failed(failure)) if failure.kind != Kind::Limit => Ok(Err(failure)),
        Err(stop) => Err(stop),
    }
}

/// A hook that ran.
pub struct Note {
    pub text: String,
    /// It ran in an attempt that a search may rule out without making it.
    pub is_optional: bool,
}

/// What the manual promises of the hooks of one call, from the most to the least.
#[derive(Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    #[default]
    InOrder,
    InAnyOrder,
    Nothing,
}

/// What a call must do.
#[derive(Default)]
pub struct Expected {
    /// Each unit with its end, and the error if there is one.
    pub results: Vec<String>,
    /// For each result, how many bytes decide it at most. The end of the input counts as one more.
    pub deadlines: Vec<usize>,
    pub notes: Vec<Note>,
    pub promise: Promise,

    pub error_offset: Option<usize>,
    /// The position after the last result.
    pub end: usize,
    /// A search has passed over bytes, or delimiters came before a frame.
    pub has_noise: bool,
    /// The manual leaves the outcome open, so the calls need only agree with each other.
    pub is_open: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Exact,
    Prefix,
    Stream,
}

struct Machine {
    input: Input,
    position: usize,
    /// How many bits of the byte at the position have been read.
    bit: usize,
    stream: Option<Stream>,
    /// The last number of a fixed size.
    last_value: Range<usize>,
    /// Where the last attempt that failed had got to.
    reached: usize,
    /// How many commits bind the attempts under way; an attempt is bound if that grows.
    commits: usize,
    /// Something goes back in any case, so a commit has no effect.
    is_shielded: bool,
    seeks: usize,
    context: u8,
    plan: Plan,
    /// One past the furthest offset of the stream that was looked at.
    horizon: usize,
    fuel: usize,
    depth: usize,
    build: Build,
    expected: Expected,
}

/// What parsing `bytes` with this grammar must do, unless that takes too long to tell.
pub fn interpret(root: &Unit, bytes: &[u8], mode: Mode, build: Build) -> Option<Expected> {
    let input = Input::new(bytes, 0, true, false);
    let expected = Expected::default();
    let mut machine = Machine {
        input,
        position: 0,
        bit: 0,
        stream: None,
        last_value: 0..0,
        reached: 0,
        commits: 0,
        is_shielded: false,
        seeks: 0,
        context: 0,
        plan: Plan::default(),
        horizon: 0,
        fuel: FUEL,
        depth: 0,
        build,
        expected,
    };
    machine.top_level(root, mode).ok()?;
    Some(machine.expected)
}

impl Machine {
    fn top_level(&mut self, root: &Unit, mode: Mode) -> Parsed<()> {
        loop {
            if let Some(delimiter) = root.delimiter() {
                self.skip_delimiters(delimiter)?;
            }
            if mode == Mode::Stream && self.at_end()? {
                break;
            }
            // Noise that is skipped before a unit is no part of it.
            let mut start = self.position;
            let mut unit = |machine: &mut Self| {
                start = machine.position;
                machine.unit(root, &mut 0, 0)
            };
            let result = match root.delimiter() {
                _ if !root.synchronizes => unit(self),
                Some(delimiter) => self.first_good_frame(delimiter, unit),
                None => self.resynchronize(&root.search, unit),
            };
            // Which failure stands after such a search is left open, and so is whether `parse` takes a second delimiter.
            let skips =
                root.synchronizes && (root.delimiter().is_some() || root.search.after.is_some() || self.commits > 0);
            let is_doubled =
                mode == Mode::Exact && root.delimiter().is_some_and(|token| self.comes(token, false).is_some());
            if mode != Mode::Stream && if result.is_ok() { is_doubled } else { skips } {
                self.leave_open();
            }
            let result = result.and_then(|value| match mode {
                Mode::Exact if !self.at_end()? => fail(Kind::Trailing, self.position),
                Mode::Stream if self.position == start => {
                    // Whether a search passes over such a unit is left open.
                    if root.synchronizes {
                        self.leave_open();
                    }
                    fail(Kind::NoProgress, start)
                }
                _ => Ok(value),
            });
            self.expected.end = self.position;
            match result {
                Ok(value) => self.deliver(format!("{value} to {}", self.position)),
                // All that was left is noise.
                Err(Stop::Failed(Failure { kind, .. }))
                    if kind != Kind::Limit && root.synchronizes && mode == Mode::Stream && self.at_end()? =>
                {
                    break;
                }
                Err(Stop::Failed(failure)) => {
                    self.expected.error_offset = Some(failure.offset);
                    self.deliver(self.show(&failure, &root.name));
                    break;
                }
                Err(stop) => return Err(stop),
            }
            if mode != Mode::Stream {
                break;
            }
        }
        Ok(())
    }

    fn leave_open(&self) {
        self.expected.is_open.set(true);
    }

    fn deliver(&mut self, result: String) {
        self.expected.results.push(result);
        self.expected.deadlines.push(self.horizon.max(1));
    }

    fn show(&self, Failure { kind, offset, path, .. }: &Failure, root: &str) -> String {
        let has_paths = matches!(self.build, Build::Plain | Build::Fast);
        if has_paths { format!("{kind:?} at {offset} in {root}{path}") } else { format!("{kind:?} at {offset}") }
    }

    fn note(&mut self, text: String) {
        self.expected.notes.push(Note { text, is_optional: false });
    }

    fn make_optional(&mut self, from: usize) {
        self.expected.notes[from..].iter_mut().for_each(|note| note.is_optional = true);
    }

    fn burn(&mut self) -> Parsed<()> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| self.depth < DEPTH).ok_or(Stop::OutOfFuel)?;
        Ok(())
    }
}
