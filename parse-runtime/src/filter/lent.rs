//! `#[filter(&mut PLACE)]`: a filter that outlives the field.
//!
//! A unit's state cannot hold the reference. So on each run of the field, generated code evaluates the place again,
//! wraps it as `Lent(&mut PLACE)`, and drives that like any other filter: `feed` for the window's bytes, and `finish`
//! once at its end, even if it is empty. `Lent` has no state of its own, and turns that `finish` into the filter's
//! `flush_window`. The count of bytes written, and whether it has ended, belong to the field's state as usual.

use super::{Filter, Output, Progress};
use crate::Error;

/// A filter for the length of one window.
#[derive(Debug)]
pub struct Lent<'a, F: ?Sized>(pub &'a mut F);

/// The filter may count its offsets from an earlier window, so its errors are put at the start of this one.
fn at_start(error: Error) -> Error {
    error.at(0)
}

impl<F: Filter + ?Sized> Filter for Lent<'_, F> {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        self.0.feed(input, output).map_err(at_start)
    }

    fn finish(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        self.flush_window(output)
    }

    fn flush_window(&mut self, output: &mut Output<'_>) -> Result<(), Error> {
        self.0.flush_window(output).map_err(at_start)
    }

    fn read_ahead(&self) -> usize {
        self.0.read_ahead()
    }
}
