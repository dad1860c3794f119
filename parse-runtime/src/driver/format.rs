//! What a parser of the command is.

use std::boxed::Box;

use super::{Failure, Hex, InputFile, Output};
use crate::{Limits, Metadata};

/// A decoder of one input, which makes its own records. `Default` starts it.
pub trait Format {
    /// Its name and what it decodes.
    const ABOUT: About;

    /// Whether an input that starts with `head` is of this format. `head` is all of a short input, and else
    /// between 16 bytes and 64 KiB; after a no, it may be asked again with more.
    #[must_use]
    fn recognises(head: &[u8]) -> bool {
        _ = head;
        false
    }

    /// Takes the next chunk, which is not empty, and emits the records that end in it.
    ///
    /// # Errors
    ///
    /// If the input cannot be decoded any further.
    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure>;

    /// Ends the input. It is not called after `feed` has failed.
    ///
    /// # Errors
    ///
    /// If the input may not end here.
    fn finish(&mut self, output: &mut Output) -> Result<(), Failure>;

    /// Decodes a file by random access, in place of [`feed`](Self::feed) and [`finish`](Self::finish). It is offered
    /// a regular file that is not [wrapped](super::Driver::wrapper), unless `--increment` is given. The default is to
    /// decline with `None`, and be fed.
    fn read_file(&mut self, file: &mut InputFile, output: &mut Output) -> Option<Result<(), Failure>> {
        _ = (file, output);
        None
    }

    /// Shows all of an input for `--hex`. For most formats that is [`hex.stream::<Unit>()`](Hex::stream).
    ///
    /// # Errors
    ///
    /// If the input cannot be parsed.
    fn hex(hex: &Hex<'_>) -> Result<(), Failure>;
}

/// What `--list-parsers` says of a [`Format`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct About {
    /// What `--parser` takes, in any letter case.
    pub name: &'static str,
    /// What it decodes.
    pub description: &'static str,
    /// The units that it decodes with.
    pub units: &'static [Metadata],
}

impl About {
    /// Takes the fields in their order.
    #[must_use]
    pub const fn new(name: &'static str, description: &'static str, units: &'static [Metadata]) -> Self {
        Self { name, description, units }
    }
}

/// A [`Format`] without its type.
#[derive(Debug)]
pub(super) struct Entry {
    pub about: About,
    /// `None` if no input is recognised, so that none need be waited for.
    pub recognises: Option<fn(&[u8]) -> bool>,
    pub start: fn(Limits) -> Box<dyn Running>,
    pub hex: fn(&Hex<'_>) -> Result<(), Failure>,
}

impl Entry {
    pub fn of<F: Format + Default + 'static>() -> Self {
        Self { about: F::ABOUT, recognises: Some(F::recognises), start: |_| Box::new(F::default()), hex: F::hex }
    }
}

/// The part of [`Format`] that can be a trait object.
pub(super) trait Running {
    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure>;
    fn finish(&mut self, output: &mut Output) -> Result<(), Failure>;
    fn read_file(&mut self, file: &mut InputFile, output: &mut Output) -> Option<Result<(), Failure>>;
}

impl<F: Format> Running for F {
    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        Format::feed(self, chunk, output)
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        Format::finish(self, output)
    }

    fn read_file(&mut self, file: &mut InputFile, output: &mut Output) -> Option<Result<(), Failure>> {
        Format::read_file(self, file, output)
    }
}
