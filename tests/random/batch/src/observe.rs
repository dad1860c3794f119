//! Whether an observer hears the same of a unit on whole input and at any cuts.

use std::ops::ControlFlow;

use parse_runtime::engine::Served;
use parse_runtime::{Error, ErrorKind, Event, EventKind, Observer, Options, Unit};

use crate::prelude::{Failure, HOOKS};
use crate::push::Pushable;
use crate::{CARRY, Request, answer_all};

#[derive(Default)]
struct Log(Vec<String>);

impl Observer for Log {
    fn event(&mut self, event: &Event<'_>) -> ControlFlow<()> {
        let kind = match event.kind {
            EventKind::Fragment(_) => return ControlFlow::Continue(()),
            EventKind::Skip(cause) => format!("Skip({:?})", Failure::from(cause.clone())),
            EventKind::Error(error) => format!("Error({:?})", Failure::from(error.clone())),
            other => format!("{other:?}"),
        };
        self.0.push(format!("{kind} of {} at {:?}, depth {}", event.path, event.span.range(), event.depth));
        ControlFlow::Continue(())
    }
}

/// Answers each request with the first event that differs, or with no result.
pub fn observe<T: Unit<u8, B> + Pushable, B: Served<'static>>() {
    answer_all(&mut |request, report| {
        let (mut whole, mut pushed) = (Log::default(), Log::default());
        drop(Options::new().observer(&mut whole).parse_prefix::<T>(request.input));
        let outcome = first_unit::<T>(request, &mut pushed);
        HOOKS.take();
        // A stream has no unit if it is empty or all noise, and cannot have one that consumes nothing.
        if outcome.unwrap_or_else(|error| error.kind() != ErrorKind::NoProgress)
            && let Some(at) = (0..whole.0.len().max(pushed.0.len())).find(|&at| whole.0.get(at) != pushed.0.get(at))
        {
            report.results.push(format!(
                "event {at} is {:?} whole, and {:?} pushed",
                whole.0.get(at),
                pushed.0.get(at)
            ));
        }
    });
}

/// Whether there is one.
fn first_unit<T: Pushable>(&Request { input, ends, .. }: &Request, log: &mut Log) -> Result<bool, Error> {
    let (mut parser, mut fed) = (Options::new().observer(log).parser_with_carry::<T, CARRY>(), 0);
    for &end in ends {
        if parser.feed(&mut &input[std::mem::replace(&mut fed, end)..end])?.is_some() {
            return Ok(true);
        }
    }
    Ok(parser.finish()?.is_some())
}
