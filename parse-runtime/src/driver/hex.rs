//! `--hex`: each field's path and value beside its bytes.

use std::cell::RefCell;
use std::fmt::{self, Write};

use super::output::Printable;
use super::{Failure, Output};
use crate::{HexView, Limits, Options, Unit};

/// The view shows bytes that a parser has let go of, so all of the input is held.
pub(super) const MAX_LEN: usize = 1 << 30;

/// The input of `--hex`, and the place that its view goes to.
#[derive(Debug)]
pub struct Hex<'a> {
    input: &'a [u8],
    increment: usize,
    color: bool,
    limits: Limits,
    /// Shared, because a view of a packet is printed in the midst of the view of its file.
    output: RefCell<&'a mut Output>,
}

impl<'a> Hex<'a> {
    pub(super) fn new(input: &'a [u8], increment: usize, color: bool, limits: Limits, output: &'a mut Output) -> Self {
        Self { input, increment, color, limits, output: output.into() }
    }

    /// All of the input, which is not empty.
    pub const fn input(&self) -> &'a [u8] {
        self.input
    }

    /// The input in the pieces that `--increment` asks for.
    pub fn chunks(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.input.chunks(self.increment)
    }

    /// An observer for a parse of these bytes, whose offsets start at 0.
    pub fn view<'b>(&'b self, bytes: &'b [u8]) -> HexView<'b, impl Write + use<'a, 'b>> {
        HexView::new(bytes, Screen(self)).color(self.color)
    }

    /// Prints a line between views.
    pub fn heading(&self, text: &str) {
        // The output keeps a failure, and the next view stops at it.
        _ = writeln!(Screen(self), "-- {}", Printable(text));
    }

    /// Shows the input as a stream of `T`s.
    ///
    /// # Errors
    ///
    /// If it is not one.
    pub fn stream<T: Unit>(&self) -> Result<(), Failure> {
        let options = Options::new().limits(self.limits.carried_bytes(MAX_LEN));
        let mut parser = options.observer(self.view(self.input)).parser::<T>();
        for mut chunk in self.chunks() {
            while parser.feed_in_place(&mut chunk)?.is_some() {}
        }
        while parser.finish()?.is_some() {}
        Ok(())
    }
}

/// Takes text that is already safe on a terminal.
struct Screen<'a, 'b>(&'b Hex<'a>);

impl Write for Screen<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut output = self.0.output.borrow_mut();
        output.write_safe(text);
        if output.is_closed() { Err(fmt::Error) } else { Ok(()) }
    }
}
