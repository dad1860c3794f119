//! The calls that are made on each input, and whether their answers are what the interpreter expects.

use std::fmt::Write;
use std::rc::Rc;

use fastrand::Rng;

use crate::batch::Build;
use crate::grammar::{Calls, Grammar};
use crate::interpret::{Expected, FILTER_CARRY, Mode, Note, Promise, interpret};

/// Stands between the entries of a column in an answer.
const SEPARATOR: char = '\u{1f}';

pub struct Request {
    /// With a `+` at its end, the parser is saved and restored after each step.
    call: &'static str,
    input: Vec<u8>,
    /// Where the gap is, or how low the limits are. For `parse_prefix` it is 1 if no noise is skipped.
    setting: usize,
    /// Where the chunks end.
    ends: Vec<usize>,
    pub expected: Rc<Expected>,
    /// Without a heap, what is behind a filter may carry less on whole input than in a parser.
    may_fill_filter: bool,
}

/// The calls on one input. There are none if the interpreter gives up.
pub fn requests(grammar: &Grammar, input: &[u8], build: Build, random: &mut Rng) -> Option<Vec<Request>> {
    let expect = |mode| interpret(&grammar.root, input, mode, build).map(Rc::new);
    let (exact, prefix, stream) = (expect(Mode::Exact)?, expect(Mode::Prefix)?, expect(Mode::Stream)?);

    // The interpreter knows no gaps and no limits.
    let [with_gap, limited] = [(); 2].map(|()| Rc::new(Expected { is_open: true.into(), ..Expected::default() }));
    let (len, gap, limit) = (input.len(), random.usize(..=input.len()), random.usize(1..9));
    let mut cuts = |count: usize| {
        let mut ends: Vec<_> = (0..count).map(|_| random.usize(..=len)).chain([len]).collect();
        ends.sort_unstable();
        ends
    };
    // Where bytes may have been skipped, the length of a unit is not known.
    let is_bare = |expected: &Expected| !expected.has_noise && !expected.is_open.get();
    // The limit on the carry binds that behind a filter too, which has a size of its own.
    let fits_carry = is_bare(&stream) && stream.error_offset.is_none() && !grammar.root.has_filter();
    let calls = [
        ("parse", 0, Vec::new(), &exact),
        ("parse_prefix", usize::from(is_bare(&prefix)), Vec::new(), &prefix),
        ("parse_into", 0, Vec::new(), &prefix),
        ("feed", 0, vec![len], &stream),
        ("feed", 0, (0..=len).collect(), &stream),
        ("feed+", 0, (0..=len).collect(), &stream),
        ("feed", 0, cuts(1), &stream),
        ("feed_in_place", 0, cuts(1), &stream),
        ("feed_in_place", 0, cuts(2 + len / 6), &stream),
        ("carry", 0, (0..=len).collect(), &stream),
        ("gap", gap, vec![gap, len], &with_gap),
        ("gap", gap, (0..=len).collect(), &with_gap),
        ("gap+", gap, vec![gap, len], &with_gap),
        ("limits", limit, vec![len], &limited),
        ("limits", limit, (0..=len).collect(), &limited),
        ("limits+", limit, cuts(2), &limited),
    ];
    let request = |(call, setting, ends, expected)| Request {
        call,
        input: input.into(),
        setting,
        ends,
        expected: Rc::clone(expected),
        may_fill_filter: build == Build::Lean && len > FILTER_CARRY && grammar.root.has_filter(),
    };
    let is_made = |request: &Request| request.needs() <= grammar.calls && (fits_carry || request.call != "carry");
    Some(calls.map(request).into_iter().filter(is_made).collect())
}

/// The cuts of these calls for a batch with an observer, which answers only with a difference that it finds.
pub fn observed(requests: Vec<Request>) -> Vec<Request> {
    let pushed =
        requests.into_iter().filter(|request| request.call.starts_with("feed") && request.needs() == Calls::Pushed);
    pushed.map(|request| Request { call: "observe", expected: Rc::default(), ..request }).collect()
}

impl Request {
    fn needs(&self) -> Calls {
        match self.call {
            _ if self.ends.is_empty() => Calls::Whole,
            call if call.ends_with('+') => Calls::Saved,
            _ => Calls::Pushed,
        }
    }

    /// As the batch reads it.
    pub fn line(&self) -> String {
        let mut line = format!("{} ", self.call);
        self.input.iter().for_each(|byte| _ = write!(line, "{byte:02x}"));
        [self.setting].iter().chain(&self.ends).for_each(|end| _ = write!(line, " {end}"));
        line + "\n"
    }

    pub fn describe(&self) -> String {
        let cuts = if self.ends.is_empty() { String::new() } else { format!(" with chunks up to {:?}", self.ends) };
        format!("{} {} of b\"{}\"{cuts}", self.call, self.setting, self.input.escape_ascii())
    }

    /// What is wrong with the batch's answer, if anything. `previous` is the request before, with its answer. In a
    /// grammar that `races`, the order of hooks may depend on the cuts, and so may which of two limits is met.
    pub fn fault(&self, answer: &str, previous: Option<(&Self, &str)>, races: bool) -> Option<String> {
        let ([results, hooks, times, message], expected) = (columns(answer), &self.expected);
        if let Some((other, [earlier, earlier_hooks, _, earlier_message])) =
            previous.map(|(other, answer)| (other, columns(answer)))
        {
            let is_same = Rc::ptr_eq(&other.expected, expected);
            // A stream has no unit if it is empty or all noise, and cannot have one that consumes nothing.
            let is_first = other.call == "parse_into"
                && other.input == self.input
                && !self.may_fill_filter
                && results.first().is_some_and(|first| !first.starts_with("NoProgress"));
            if is_same && earlier != results || is_first && earlier.first() != results.first() {
                return Some(format!(
                    "results depend on the call\n  {earlier:?} in {}\n  {results:?}",
                    other.describe()
                ));
            }
            let may_name_either = races && results.last().is_some_and(|last| last.starts_with("Limit"));
            if is_same && !may_name_either && earlier_message != message {
                return Some(format!(
                    "the message depends on the call\n  {earlier_message:?} in {}\n  {message:?}",
                    other.describe()
                ));
            }
            if is_same && !races && earlier_hooks != hooks {
                return Some(format!(
                    "hooks depend on the call\n  {earlier_hooks:?} in {}\n  {hooks:?}",
                    other.describe()
                ));
            }
        }
        if expected.is_open.get() {
            return None;
        }
        if results != expected.results {
            return Some(format!("results differ\n  expected {:?}\n  found    {results:?}", expected.results));
        }
        if !hooks_fit(&expected.notes, &hooks, expected.promise) {
            let notes: Vec<_> = expected.notes.iter().map(|note| &note.text).collect();
            return Some(format!("hooks differ\n  expected {notes:?}\n  found    {hooks:?}"));
        }
        let due = |deadline: &usize| self.ends.iter().copied().find(|end| end >= deadline).unwrap_or(usize::MAX);
        let times = times.iter().filter_map(|time| time.parse::<usize>().ok());
        let ((time, deadline), result) =
            times.zip(&expected.deadlines).zip(&results).find(|((time, deadline), _)| *time > due(deadline))?;
        Some(format!("a result is late\n  {result} is decided by {deadline} bytes, and came after {time}"))
    }
}

fn columns(answer: &str) -> [Vec<&str>; 4] {
    let mut columns = answer.split('\t');
    [(); 4].map(|()| columns.next().unwrap_or_default().split_terminator(SEPARATOR).collect())
}

fn hooks_fit(notes: &[Note], hooks: &[&str], promise: Promise) -> bool {
    let count = |text: &str| hooks.iter().filter(|hook| **hook == text).count();
    let allowed = |text: &str| {
        let same = notes.iter().filter(|note| note.text == text);
        same.clone().filter(|note| !note.is_optional).count()..=same.count()
    };
    match promise {
        Promise::Nothing => true,
        Promise::InAnyOrder => {
            let mut texts = notes.iter().map(|note| &*note.text).chain(hooks.iter().copied());
            texts.all(|text| allowed(text).contains(&count(text)))
        }
        Promise::InOrder => {
            // How many of the hooks the notes so far can account for.
            let mut matched = vec![0];
            for note in notes {
                let steps = matched.iter().filter(|count| hooks.get(**count) == Some(&&*note.text));
                let kept = matched.iter().copied().filter(|_| note.is_optional);
                matched = steps.map(|count| count + 1).chain(kept).collect();
                matched.sort_unstable();
                matched.dedup();
            }
            matched.contains(&hooks.len())
        }
    }
}
