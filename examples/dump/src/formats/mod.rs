//! The formats that can be decoded. To add one, implement [`Format`] in a module and list it in [`FORMATS`].

mod applications;
mod capture;
mod gnss;
mod json;
mod png;
mod zip;

use std::fmt;

use parse_runtime::Metadata;
use serde::Serialize;

use crate::failure::Failure;
use crate::hex::Hex;
use crate::output::Output;
use applications::Raw;

/// The first that recognises the input decodes it, so those with a magic number come before those that guess.
pub const FORMATS: &[Entry] = &[
    Entry::of::<capture::Capture>(),
    Entry::of::<png::Image>(),
    Entry::of::<zip::Zip>(),
    Entry::of::<Raw<applications::tls::Tls>>(),
    Entry::of::<Raw<applications::mqtt::Mqtt>>(),
    Entry::of::<Raw<applications::http::Http>>(),
    Entry::of::<gnss::Gnss>(),
    Entry::of::<json::Json>(),
    Entry::of::<Raw<applications::dns::Dns>>(),
    Entry::of::<Raw<applications::resp::Resp>>(),
    Entry::of::<Raw<applications::resp::Replies>>(),
];

/// A decoder of one input, which `Default` starts.
pub trait Format {
    /// Its name and what it decodes.
    const ABOUT: About;

    /// Whether an input that starts with `head` is of this format. `head` is all of a short input, and else
    /// between 16 bytes and 64 KiB; after a no, it may be asked again with more.
    fn recognises(head: &[u8]) -> bool;

    /// Takes the next chunk, which is not empty, and emits the records that end in it.
    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure>;

    /// Ends the input. It is not called after a failure.
    fn finish(&mut self, output: &mut Output) -> Result<(), Failure>;

    /// Shows all of an input for `--hex`. For most formats that is `hex.stream::<Unit>()`.
    fn hex(hex: &Hex<'_>) -> Result<(), Failure>;
}

pub struct About {
    /// What `--parser` takes.
    pub name: &'static str,
    pub description: &'static str,
    /// The units that it decodes with, for `--list-parsers`.
    pub units: &'static [Metadata],
}

/// A [`Format`] without its type.
pub struct Entry {
    pub about: About,
    pub recognises: fn(&[u8]) -> bool,
    pub start: fn() -> Box<dyn Running>,
    pub hex: fn(&Hex<'_>) -> Result<(), Failure>,
}

impl Entry {
    const fn of<F: Format + Default + 'static>() -> Self {
        Self { about: F::ABOUT, recognises: F::recognises, start: || Box::new(F::default()), hex: F::hex }
    }
}

/// The part of [`Format`] that can be a trait object.
pub trait Running {
    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure>;
    fn finish(&mut self, output: &mut Output) -> Result<(), Failure>;
}

impl<F: Format> Running for F {
    fn feed(&mut self, chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        Format::feed(self, chunk, output)
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        Format::finish(self, output)
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Listed<'a> {
    Parser { name: &'a str, description: &'a str },
    Unit { parser: &'a str, name: &'a str, description: &'a str, mime_types: &'a [&'a str], ports: &'a [u16] },
}

impl fmt::Display for Listed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parser { name, description } => write!(f, "{name:<12}{description}"),
            Self::Unit { name, description, mime_types, ports, .. } => {
                write!(f, "{:<14}{}", "", if description.is_empty() { name } else { description })?;
                mime_types.iter().try_for_each(|mime_type| write!(f, ", {mime_type}"))?;
                ports.iter().try_for_each(|port| write!(f, ", port {port}"))
            }
        }
    }
}

/// Prints each format, and below it what its units say about themselves.
pub fn list(output: &mut Output) {
    for &About { name: parser, description, units } in FORMATS.iter().map(|format| &format.about) {
        output.emit(&Listed::Parser { name: parser, description });
        for &Metadata { name, description, mime_types, ports, .. } in units {
            output.emit(&Listed::Unit { parser, name, description, mime_types, ports });
        }
    }
}
