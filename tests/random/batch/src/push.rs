//! Feeds a `Parser`, and saves and restores it on the way.

use std::fmt::Debug;

use parse_runtime::engine::{Allowed, Owned, Parse};
use parse_runtime::{Error, Grammar, Limits, Parser, carry_size};

use crate::{CARRY, Report, Request};

/// A unit that a `Parser` can fill. `Unit` as a bound would leave out one with a lifetime.
pub trait Pushable:
    Grammar<Symbol = u8, Context: Default, Borrows: Allowed<Owned>> + Parse<'static, Self::Alphabet, Self::Context> + Debug
{
}

impl<T> Pushable for T where
    T: Grammar<Symbol = u8, Context: Default, Borrows: Allowed<Owned>>
        + Parse<'static, T::Alphabet, T::Context>
        + Debug
{
}

/// What is done to a parser between calls.
pub type Between<T> = fn(&mut Parser<T, CARRY>, Limits);

/// Goes on with a new parser that is restored from this one. It must show the same.
#[cfg(feature = "std")]
pub fn restore<T: Pushable + parse_runtime::Snapshot>(parser: &mut Parser<T, CARRY>, limits: Limits) {
    let snapshot = parser.snapshot().expect("a snapshot can be taken");
    let mut restored = Parser::with_limits(limits);
    restored.restore(&snapshot).expect("a snapshot can be restored");
    let shown = |parser: &Parser<T, CARRY>| {
        format!("{:?} at {} before {:?}", parser.partial(), parser.position(), parser.carried())
    };
    assert_eq!(shown(parser), shown(&restored), "a parser, and one that is restored from it");
    *parser = restored;
}

pub fn answer<T: Pushable>(request: &Request, between: Option<Between<T>>, report: &mut Report) {
    let carry = carry_size::<T>().filter(|_| request.call == "carry");
    let limits = carry.map_or_else(|| request.limits(), |carry| Limits::new().carried_bytes(carry));
    push(&mut Run { parser: Parser::with_limits(limits), limits, between }, request, report);
}

struct Run<T: Pushable> {
    parser: Parser<T, CARRY>,
    limits: Limits,
    between: Option<Between<T>>,
}

/// Keeps all but these few lines from being compiled for each grammar.
trait Pushed {
    /// The text of the next unit and how many bytes are carried after it. No chunk is the end of the input.
    fn next(&mut self, chunk: Option<&mut &[u8]>, in_place: bool) -> Result<Option<(String, usize)>, Error>;

    fn lose(&mut self, len: u64) -> Result<(), Error>;

    fn pause(&mut self);
}

impl<T: Pushable> Pushed for Run<T> {
    fn next(&mut self, chunk: Option<&mut &[u8]>, in_place: bool) -> Result<Option<(String, usize)>, Error> {
        let parser = &mut self.parser;
        let text = match chunk {
            Some(chunk) if in_place => parser.feed_in_place(chunk)?.map(|value| format!("{value:?}")),
            Some(chunk) => parser.feed(chunk)?.map(|value| format!("{value:?}")),
            None => parser.finish()?.map(|value| format!("{value:?}")),
        };
        Ok(text.zip(Some(parser.carried().len())))
    }

    fn lose(&mut self, len: u64) -> Result<(), Error> {
        self.parser.gap(len)
    }

    fn pause(&mut self) {
        if let Some(between) = self.between {
            between(&mut self.parser, self.limits);
        }
    }
}

fn push(parser: &mut dyn Pushed, &Request { call, input, setting, ends, .. }: &Request, report: &mut Report) {
    let mut fed = 0;
    let mut gap = (call == "gap").then_some(setting);
    for end in ends.iter().copied().map(Some).chain([None]) {
        let mut chunk = end.map(|end| &input[std::mem::replace(&mut fed, end)..end]);
        report.fed = end.unwrap_or(input.len() + 1);
        loop {
            let next = parser.next(chunk.as_mut(), call == "feed_in_place");
            parser.pause();
            match next {
                Ok(Some((text, carried))) => {
                    report.unit(&format_args!("{text}"), fed - carried - chunk.map_or(0, <[u8]>::len));
                }
                Ok(None) if gap.take_if(|gap| *gap == fed).is_some() => {
                    if let Err(error) = parser.lose(3) {
                        return report.error(error);
                    }
                    parser.pause();
                }
                Ok(None) => break,
                Err(error) => {
                    assert_eq!(parser.next(None, false).as_ref(), Err(&error), "a parser that has failed stays so");
                    return report.error(error);
                }
            }
        }
    }
}
