//! One filter after another.

use super::{Filter, IntoFilter, Output, Progress};
use crate::Error;

/// A filter with what its driver must remember of it.
#[derive(Debug, Default)]
pub(crate) struct Stage<F> {
    pub(crate) filter: F,
    pub(crate) written: u64,
    pub(crate) ended: bool,
}

impl<F: Filter> Stage<F> {
    pub(crate) const fn new(filter: F) -> Self {
        Self { filter, written: 0, ended: false }
    }

    /// Feeds the filter, unless it has ended, and with `last` ends it.
    pub(crate) fn run(
        &mut self,
        input: &mut &[u8],
        last: bool,
        limit: u64,
        next: &mut dyn FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut output = Output::resume(limit, self.written, next);
        let result = self.advance(input, last, &mut output);
        self.written = output.written;
        output.status().and(result)
    }

    fn advance(&mut self, input: &mut &[u8], last: bool, output: &mut Output<'_>) -> Result<(), Error> {
        if !self.ended {
            self.ended = feed_all(&mut self.filter, input, output)? == Progress::Ended;
        }
        if last && !core::mem::replace(&mut self.ended, true) {
            self.filter.finish(output)?;
        }
        Ok(())
    }
}

/// Calls the filter until it has taken all of the input or has ended.
fn feed_all(filter: &mut impl Filter, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
    while !input.is_empty() {
        let before = input.len();
        let progress = filter.feed(input, output)?;
        output.status()?;
        if progress == Progress::Ended {
            return Ok(progress);
        }
        if input.len() >= before {
            return Err(Error::new(crate::ErrorKind::NoProgress, 0, "the filter took none of its input"));
        }
    }
    Ok(Progress::More)
}

/// Two filters as one: the second reads what the first writes. Anything after the end of the second is dropped.
///
/// On a field or item, repeat `#[filter]` instead.
#[derive(Debug, Default)]
pub struct Chain<First, Second> {
    first: Stage<First>,
    second: Second,
    second_ended: bool,
}

impl<First, Second> Chain<First, Second> {
    pub(crate) const fn filters(&self) -> (&First, &Second) {
        (&self.first.filter, &self.second)
    }
}

impl<First: Filter, Second: Filter> Chain<First, Second> {
    /// `first` sees the raw input.
    pub fn new(first: impl IntoFilter<Filter = First>, second: impl IntoFilter<Filter = Second>) -> Self {
        Self { first: Stage::new(first.into_filter()), second: second.into_filter(), second_ended: false }
    }

    fn run(&mut self, input: &mut &[u8], last: bool, output: &mut Output<'_>) -> Result<Progress, Error> {
        let Self { first, second, second_ended } = self;
        first.run(input, last, output.limit, &mut |bytes| relay(bytes, second, second_ended, output))?;
        if first.ended && !core::mem::replace(second_ended, true) {
            second.finish(output).map_err(unplaced)?;
        }
        Ok(if first.ended { Progress::Ended } else { Progress::More })
    }
}

/// Gives the second filter of a chain what the first has written.
fn relay(mut bytes: &[u8], second: &mut impl Filter, ended: &mut bool, output: &mut Output<'_>) -> Result<(), Error> {
    if !*ended {
        *ended = feed_all(second, &mut bytes, output).map_err(unplaced)? == Progress::Ended;
    }
    output.status()
}

/// An offset into the bytes between the two would mislead.
fn unplaced(error: Error) -> Error {
    error.at(0)
}

impl<First: Filter, Second: Filter> Filter for Chain<First, Second> {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        self.run(input, false, output)
    }

    fn finish(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        self.run(&mut &[][..], true, output).map(drop)
    }

    fn flush_window(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        let Self { first, second, second_ended } = self;
        // Each window has the limit anew.
        let written = core::mem::take(&mut first.written);
        if !first.ended {
            let limit = output.limit;
            let mut next = |bytes: &[u8]| relay(bytes, second, second_ended, output);
            let mut between = Output::resume(limit, written, &mut next);
            let flushed = first.filter.flush_window(&mut between);
            between.status().and(flushed)?;
        }
        if *second_ended { Ok(()) } else { second.flush_window(output).map_err(unplaced) }
    }

    fn read_ahead(&self) -> usize {
        self.first.filter.read_ahead()
    }
}
