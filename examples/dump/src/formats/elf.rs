//! The sections and symbols of an ELF file.

use std::fmt;
use std::io::{self, Seek};

use parse_runtime::driver::{About, Failure, Format, Hex, InputFile, Output};
use parse_runtime::{Limits, Metadata, Options, Parser, Unit};
use protocols::elf::{File, MAGIC, Order};
use serde::Serialize;

use super::zip::{self, LARGEST_PIPED};

pub struct Elf {
    parser: Parser<File>,
}

impl Default for Elf {
    fn default() -> Self {
        Self { parser: Parser::with_limits(Limits::new().carried_bytes(LARGEST_PIPED)) }
    }
}

impl Format for Elf {
    const ABOUT: About = About::new("elf", "The sections and symbols of an ELF file", &[Metadata::of::<File>()]);

    fn recognises(head: &[u8]) -> bool {
        head.starts_with(MAGIC)
    }

    fn feed(&mut self, mut chunk: &[u8], _: &mut Output) -> Result<(), Failure> {
        // A file ends only with the input.
        self.parser.feed(&mut chunk)?;
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<File>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        report(&self.parser.finish()?.map_or_else(|| File::parse(b""), Ok)?, output);
        Ok(())
    }

    fn read_file(&mut self, file: &mut InputFile, output: &mut Output) -> Option<Result<(), Failure>> {
        Some(report_file(file, output).map_err(Failure::from))
    }
}

/// What an input with the magic number of ELF is taken for. Only its end shows whether it is a self-extracting archive.
#[derive(Default)]
pub struct Program {
    held: Vec<u8>,
}

impl Format for Program {
    const ABOUT: About =
        About::new("program", "As `zip` if an archive follows an ELF file, and otherwise as `elf`", &[]);

    fn recognises(head: &[u8]) -> bool {
        Elf::recognises(head)
    }

    fn feed(&mut self, chunk: &[u8], _: &mut Output) -> Result<(), Failure> {
        if self.held.len() + chunk.len() > LARGEST_PIPED {
            return Err(Failure::new("at most 1 GiB of a pipe is held: name a file instead"));
        }
        self.held.extend_from_slice(chunk);
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        if zip::extract_held(hex.input()).is_ok() { zip::Zip::hex(hex) } else { Elf::hex(hex) }
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        if let Ok(extraction) = zip::extract_held(&self.held) {
            return zip::report(&extraction, output);
        }
        report(&File::parse(&self.held)?, output);
        Ok(())
    }

    fn read_file(&mut self, file: &mut InputFile, output: &mut Output) -> Option<Result<(), Failure>> {
        Some(match zip::extract(file) {
            Ok(extraction) => zip::report(&extraction, output),
            Err(_) => file.rewind().and_then(|()| report_file(file, output)).map_err(Failure::from),
        })
    }
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum Record<'a> {
    #[serde(rename = "elf")]
    Header { bits: u8, byte_order: &'static str, kind: u16, machine: u16, entry: u64, sections: usize },
    #[serde(rename = "elf.section")]
    Section { index: usize, name: &'a str, kind: u32, flags: u64, address: u64, offset: u64, size: u64 },
    #[serde(rename = "elf.symbol")]
    Symbol { table: usize, name: &'a str, value: u64, size: u64, binding: u8, kind: u8, section: u16 },
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Header { bits, byte_order, kind, machine, entry, .. } => {
                write!(f, "ELF of {bits} bits, {byte_order}-endian, type {kind}, machine {machine}, entry {entry:#x}")
            }
            Self::Section { index, name, kind, offset, size, .. } => {
                write!(f, "section {index} \"{name}\": type {kind}, {size} bytes at offset {offset}")
            }
            Self::Symbol { name, section: 0, .. } => write!(f, "  symbol \"{name}\": undefined"),
            Self::Symbol { name, value, size, section, .. } => {
                write!(f, "  symbol \"{name}\": {size} bytes at {value:#x} in section {section}")
            }
        }
    }
}

fn report_file(file: &mut InputFile, output: &mut Output) -> io::Result<()> {
    report(&Options::new().parse_seekable(file)?, output);
    Ok(())
}

fn report(file: &File, output: &mut Output) {
    output.emit(&Record::Header {
        bits: file.class.word_len() * 8,
        byte_order: if file.order == Order::Little { "little" } else { "big" },
        kind: file.kind,
        machine: file.machine,
        entry: file.entry,
        sections: file.sections.len(),
    });
    for (index, section) in file.sections.iter().enumerate() {
        let header = &section.header;
        output.emit(&Record::Section {
            index,
            name: &section.name,
            kind: header.kind,
            flags: header.flags,
            address: header.address,
            offset: header.offset,
            size: header.size,
        });
        for symbol in &section.symbols {
            output.emit(&Record::Symbol {
                table: index,
                name: &symbol.name,
                value: symbol.value,
                size: symbol.size,
                binding: symbol.binding,
                kind: symbol.kind,
                section: symbol.section,
            });
        }
    }
}
