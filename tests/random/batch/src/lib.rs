//! Makes the calls that `random-grammars` asks for, and reports what they did.
//!
//! A request is a line `CALL HEX SETTING ENDS`. A `+` after `CALL` asks for a snapshot after each step, `SETTING`
//! places a gap or sets the limits, and `ENDS` lists where the chunks end. Its answer is a line of four columns, with
//! tabs between them: the results, the hooks that ran, how many bytes had been fed at each result, and the error as
//! it prints.

mod direct;
mod encode;
#[cfg(feature = "std")]
mod observe;
pub mod prelude;
mod push;
#[cfg(feature = "std")]
mod sink;

use std::fmt::Debug;

use parse_runtime::engine::Served;
use parse_runtime::{Error, Limits, Unit, max_size, min_size};

pub use crate::encode::encoded;
#[cfg(feature = "std")]
pub use crate::observe::observe;
use crate::prelude::{Failure, HOOKS};
use crate::push::{Between, Pushable};

/// With a heap the carry is small, so that it often moves there. Without, it must hold any input.
const CARRY: usize = if cfg!(feature = "std") { 4 } else { 512 };

/// Answers each line of standard input, for one grammar.
pub type Serve = fn();

/// Serves a grammar that only whole input can fill. `B` is its mark of borrowing, which the compiler infers.
pub fn whole<T: Unit<u8, B> + Debug, B: Served<'static>>() {
    let mut kept = None;
    answer_all(&mut |request, report| answer_whole::<T, B>(request, &mut kept, report));
}

/// Serves a grammar that a `Parser` can fill too.
pub fn pushed<T: Unit<u8, B> + Pushable, B: Served<'static>>() {
    serve::<T, B>(None);
}

/// Serves one whose `Parser` can be saved too.
#[cfg(feature = "std")]
pub fn saved<T: Unit<u8, B> + Pushable + parse_runtime::Snapshot, B: Served<'static>>() {
    serve::<T, B>(Some(push::restore));
}

fn serve<T: Unit<u8, B> + Pushable, B: Served<'static>>(restore: Option<Between<T>>) {
    let mut kept = None;
    answer_all(&mut |request, report| {
        if request.ends.is_empty() {
            return answer_whole::<T, B>(request, &mut kept, report);
        }
        if request.call == "feed" && !request.is_saved {
            direct::pushed::<T>(request.input, request.ends);
        }
        push::answer(request, request.is_saved.then(|| restore.expect("the grammar has snapshots")), report);
    });
}

/// `kept` is a used value, for `parse_into`.
fn answer_whole<T: Unit<u8, B> + Debug, B: Served<'static>>(
    &Request { call, input, setting, .. }: &Request,
    kept: &mut Option<T>,
    report: &mut Report,
) {
    if call == "parse_prefix" {
        direct::whole::<T, B>(input);
    }
    match (call, &mut *kept) {
        ("parse", _) => match T::parse(input) {
            Ok(value) => report.unit(&value, input.len()),
            Err(error) => report.error(error),
        },
        ("parse_into", Some(value)) => match value.parse_into(input) {
            Ok(used) => report.unit(value, used),
            Err(error) => report.error(error),
        },
        _ => match T::parse_prefix(input) {
            Ok((value, rest)) => {
                let used = input.len() - rest.len();
                let most = max_size::<T>().filter(|_| setting == 1).unwrap_or(usize::MAX);
                assert!((min_size::<T>()..=most).contains(&used), "{used} bytes, not {} to {most}", min_size::<T>());
                report.unit(kept.insert(value), used);
            }
            Err(error) => report.error(error),
        },
    }
}

struct Request<'a> {
    call: &'a str,
    is_saved: bool,
    /// It lives for ever, so that generic code can lend it to a value.
    input: &'static [u8],
    setting: usize,
    ends: &'a [usize],
}

impl Request<'_> {
    fn limits(&self) -> Limits {
        if self.call != "limits" {
            return Limits::new();
        }
        let limits = Limits::new().carried_bytes(self.setting);
        #[cfg(feature = "std")]
        let limits = limits.elements(self.setting + 2).stored_bytes(self.setting * self.setting * 4);
        limits
    }
}

#[derive(Default)]
struct Report {
    results: Vec<String>,
    times: Vec<String>,
    message: String,
    /// The end of the input counts as one more byte.
    fed: usize,
}

impl Report {
    fn unit(&mut self, value: &dyn Debug, end: usize) {
        self.results.push(format!("{value:?} to {end}"));
        self.times.push(self.fed.to_string());
    }

    fn error(&mut self, error: Error) {
        self.message = error.to_string();
        self.results.push(format!("{:?}", Failure::from(error)));
        self.times.push(self.fed.to_string());
    }
}

type Answer<'a> = dyn FnMut(&Request, &mut Report) + 'a;

fn from_hex(hex: &str) -> &'static [u8] {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).expect("the input is in hex");
    (0..hex.len()).step_by(2).map(byte).collect::<Vec<u8>>().leak()
}

fn answer_all(answer: &mut Answer<'_>) {
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let mut words = line.split(' ');
        let (call, hex) = words.next().zip(words.next()).expect("a request has a call and an input");
        let numbers: Vec<usize> = words.filter_map(|end| end.parse().ok()).collect();
        let mut report = Report::default();
        answer(
            &Request {
                call: call.trim_end_matches('+'),
                is_saved: call.ends_with('+'),
                input: from_hex(hex),
                setting: numbers[0],
                ends: &numbers[1..],
            },
            &mut report,
        );
        let columns = [report.results, HOOKS.take(), report.times].map(|column| column.join("\u{1f}"));
        println!("{}\t{}", columns.join("\t"), report.message);
    }
}
