//! The entries of a ZIP archive.

use std::borrow::Cow;
use std::fmt;

use parse_runtime::{Limits, Metadata, Parser, Unit};
use protocols::zip::Archive;
use serde::Serialize;

use super::{About, Format};
use crate::failure::Failure;
use crate::hex::Hex;
use crate::output::Output;

/// An archive is read from its end, so all of it is held until that comes.
const LARGEST: usize = 1 << 30;

pub struct Zip {
    parser: Parser<Archive>,
}

impl Default for Zip {
    fn default() -> Self {
        Self { parser: Parser::with_limits(Limits::new().carried_bytes(LARGEST)) }
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "zip.entry")]
struct Record<'a> {
    name: Cow<'a, str>,
    method: u16,
    size: u64,
    compressed_size: u64,
    crc32: u32,
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, method, size, compressed_size, crc32 } = self;
        write!(f, "{name}: {size} bytes, CRC-32 {crc32:08x}, ")?;
        match method {
            0 => write!(f, "stored"),
            8 => write!(f, "deflated to {compressed_size}"),
            _ => write!(f, "{compressed_size} by method {method}"),
        }
    }
}

impl Format for Zip {
    const ABOUT: About = About {
        name: "zip",
        description: "The entries of a ZIP archive of at most 1 GiB",
        units: &[Metadata::of::<Archive>()],
    };

    fn recognises(head: &[u8]) -> bool {
        matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5 | 6, 6, ..])
    }

    fn feed(&mut self, mut chunk: &[u8], _: &mut Output) -> Result<(), Failure> {
        // An archive ends only with the input.
        self.parser.feed(&mut chunk)?;
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Archive>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        let archive = self.parser.finish()?.map_or_else(|| Archive::parse(b""), Ok)?;
        for entry in &archive.entries {
            output.emit(&Record {
                name: entry.name(),
                method: entry.method,
                size: entry.size,
                compressed_size: entry.compressed_size,
                crc32: entry.crc32,
            });
        }
        Ok(())
    }
}
