//! The entries of a tar archive, in constant memory.

use std::borrow::Cow;
use std::fmt;

use parse_runtime::driver::{About, Failure, Format, Hex, Output};
use parse_runtime::{Metadata, Parser};
use protocols::tar::{self, Entry, Kind};
use serde::Serialize;

const MAGIC_OFFSET: usize = 257;
/// Whatever follows so many empty blocks is no part of the archive.
const END_BLOCKS: u8 = 2;

#[derive(Default)]
pub struct Tar {
    parser: Parser<tar::Record>,
    /// Since the last entry.
    empty_blocks: u8,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "tar.entry")]
struct Record<'a> {
    path: Cow<'a, str>,
    kind: &'static str,
    link: Option<Cow<'a, str>>,
    size: u64,
    offset: u64,
    mode: u32,
    uid: u64,
    gid: u64,
    modified: i64,
}

impl<'a> From<&'a Entry> for Record<'a> {
    fn from(Entry { header, data, .. }: &'a Entry) -> Self {
        let kind = match header.kind {
            Kind::File => "file",
            Kind::HardLink => "hard_link",
            Kind::SymbolicLink => "symbolic_link",
            Kind::CharacterDevice => "character_device",
            Kind::BlockDevice => "block_device",
            Kind::Directory => "directory",
            Kind::Fifo => "fifo",
            _ => "other",
        };
        Self {
            path: String::from_utf8_lossy(&header.path),
            kind,
            link: (!header.link.is_empty()).then(|| String::from_utf8_lossy(&header.link)),
            size: data.len(),
            offset: data.start,
            mode: header.mode,
            uid: header.uid,
            gid: header.gid,
            modified: header.modified,
        }
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}, mode {:o}", self.path, self.kind.replace('_', " "), self.mode)?;
        match &self.link {
            Some(link) => write!(f, ", to {link}"),
            None => write!(f, ", {} bytes", self.size),
        }
    }
}

impl Format for Tar {
    const ABOUT: About = About::new("tar", "The entries of a tar archive", &[Metadata::of::<tar::Record>()]);

    fn recognises(head: &[u8]) -> bool {
        matches!(head.get(MAGIC_OFFSET..MAGIC_OFFSET + 8), Some(b"ustar\x0000" | b"ustar  \0"))
    }

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        while self.empty_blocks < END_BLOCKS
            && let Some(record) = self.parser.feed(&mut chunk)?
        {
            match record {
                tar::Record::End => self.empty_blocks += 1,
                tar::Record::Entry(entry) => {
                    self.empty_blocks = 0;
                    output.emit(&Record::from(&entry));
                }
            }
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<tar::Record>()
    }

    fn finish(&mut self, _: &mut Output) -> Result<(), Failure> {
        if self.empty_blocks == END_BLOCKS {
            return Ok(());
        }
        // A record ends with its last block, so this can only fail.
        self.parser.finish()?;
        match self.empty_blocks {
            0 => Err(Failure::new("the archive is cut short: no empty block ends it")),
            _ => Ok(()),
        }
    }
}
