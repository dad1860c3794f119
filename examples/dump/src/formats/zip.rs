//! The entries of a ZIP archive, extracted and checked.

use std::borrow::Cow;
use std::{fmt, io};

use parse_runtime::driver::{About, Cause, ExtendedFormat, Failure, Format, Hex, InputFile, Output};
use parse_runtime::{Error, Limits, Metadata, Options, Parser, Unit};
use protocols::zip::{Archive, Extraction};
use serde::Serialize;

use super::found::{self, Found};

/// An archive is read from its end, so of a pipe all is held until that comes.
pub const LARGEST_PIPED: usize = 1 << 30;
/// Nothing that is extracted is kept, and entries cannot overlap, so the archive's size bounds the work.
const LIMITS: Limits = Limits::new().filtered_bytes(u64::MAX);

/// All that a format is shown to guess by.
const LONG_PREFIX: usize = 64 << 10;

pub struct Zip {
    parser: Parser<Extraction<()>>,
}

impl Default for Zip {
    fn default() -> Self {
        Self { parser: Parser::with_limits(LIMITS.carried_bytes(LARGEST_PIPED)) }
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
    /// If not, `size` and `crc32` are only what the directory claims.
    extracted: bool,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "zip.bad_entry")]
struct BadEntry<'a> {
    name: Cow<'a, str>,
    #[serde(flatten)]
    cause: Cause,
}

impl fmt::Display for BadEntry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: damaged: {}", self.name, self.cause)
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, method, size, compressed_size, crc32, extracted } = self;
        write!(f, "{name}: {size} bytes, CRC-32 {crc32:08x}, ")?;
        match method {
            0 => write!(f, "stored"),
            8 => write!(f, "deflated to {compressed_size}"),
            _ => write!(f, "{compressed_size} by method {method}"),
        }?;
        if *extracted { Ok(()) } else { write!(f, ", not extracted") }
    }
}

impl Format for Zip {
    const ABOUT: About =
        About::new("zip", "The entries of a ZIP archive, extracted and checked", &[Metadata::of::<Archive>()]);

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
        report(&self.parser.finish()?.map_or_else(|| Extraction::parse(b""), Ok)?, output)
    }

    fn read_file(&mut self, file: &mut InputFile, output: &mut Output) -> Option<Result<(), Failure>> {
        Some(extract(file).map_err(Failure::from).and_then(|extraction| report(&extraction, output)))
    }
}

impl ExtendedFormat for Zip {
    /// An archive may follow other data. The program that extracts it may be longer than what is seen of a pipe.
    fn guesses(part: &[u8]) -> bool {
        let is_program = [&b"MZ"[..], b"\x7FELF", b"#!"].iter().any(|magic| part.starts_with(magic));
        part.windows(4).any(|bytes| matches!(bytes, b"PK\x03\x04" | b"PK\x05\x06"))
            || (is_program && part.len() >= LONG_PREFIX)
    }
}

pub fn extract(file: &mut InputFile) -> io::Result<Extraction<()>> {
    Ok(Options::new().limits(LIMITS).parse_seekable(file)?)
}

pub fn extract_held(input: &[u8]) -> Result<Extraction<()>, Error> {
    Options::new().limits(LIMITS).parse(input)
}

pub fn report(extraction: &Extraction<()>, output: &mut Output) -> Result<(), Failure> {
    let (Extraction { archive, files, .. }, mut damaged) = (extraction, 0);
    let leniencies = extraction.unicode_paths().zip(extraction.slack());
    for ((entry, file), (unicode_path, &slack)) in archive.entries.iter().zip(files).zip(leniencies) {
        let name = unicode_path.map_or_else(|| entry.name(), Cow::Borrowed);
        let (method, compressed_size) = (entry.method, entry.compressed_size);
        let (size, crc32, extracted) = match &file.contents {
            Some(Ok(contents)) => (contents.size, contents.crc32, true),
            None => (entry.size, entry.crc32, false),
            Some(Err(error)) => {
                output.emit(&BadEntry { name, cause: error.clone().into() });
                damaged += 1;
                continue;
            }
        };
        let is_renamed = unicode_path.is_some_and(|path| path.as_bytes() != entry.raw_name);
        let record = Record { name, method, size, compressed_size, crc32, extracted };
        found::emit(output, &record, (is_renamed || slack > 0).then_some(Found::Leniency));
    }
    match damaged {
        0 => Ok(()),
        _ => Err(Failure::new(format!("damaged entries: {damaged} of {}", archive.entries.len()))),
    }
}
