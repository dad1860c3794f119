//! `--hex`: each field's path and value beside its bytes.

use std::cell::RefCell;
use std::fmt::{self, Write};

use parse_runtime::{HexView, Limits, Options, Unit};

use crate::failure::Failure;
use crate::output::Output;

/// The view shows bytes that a parser has let go of, so all of the input is held.
pub const MAX_LEN: usize = 1 << 30;

/// The input, and the place that its view goes to.
pub struct Hex<'a> {
    pub input: &'a [u8],
    pub increment: usize,
    pub color: bool,
    /// Shared, because a view of a packet is printed in the midst of the view of its file.
    pub output: RefCell<&'a mut Output>,
}

impl Hex<'_> {
    /// An observer for a parse of these bytes, whose offsets start at 0.
    pub fn view<'b>(&'b self, bytes: &'b [u8]) -> HexView<'b, &'b Self> {
        HexView::new(bytes, self).color(self.color)
    }

    /// Prints a line between views.
    pub fn heading(mut self: &Self, text: &str) {
        // The output keeps a failure, and the next view stops at it.
        _ = writeln!(self, "-- {text}");
    }

    /// Shows the input as a stream of `T`s.
    pub fn stream<T: Unit>(&self) -> Result<(), Failure> {
        let options = Options::new().limits(Limits::new().carried_bytes(MAX_LEN));
        let mut parser = options.observer(self.view(self.input)).parser::<T>();
        for mut chunk in self.input.chunks(self.increment) {
            while parser.feed_in_place(&mut chunk)?.is_some() {}
        }
        while parser.finish()?.is_some() {}
        Ok(())
    }
}

impl Write for &Hex<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut output = self.output.borrow_mut();
        output.write_safe(text);
        if output.is_closed() { Err(fmt::Error) } else { Ok(()) }
    }
}
