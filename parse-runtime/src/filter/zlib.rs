//! Deflate data in a zlib (RFC 1950) or gzip frame.

use super::gzip::{Header, MAGIC, Summary};
use super::inflate::{Framing, Inflater};
use super::{Filter, Output, Progress};
use crate::{Error, ErrorKind};

const PRESET_DICTIONARY: u8 = 0x20;

/// Inflates zlib or gzip data, whichever its header says, and verifies the checksums.
///
/// A zlib stream ends with its checksum. Gzip members that follow one another are one stream, which ends before
/// the first bytes that start no member. It needs 43 KiB: on the heap with `alloc`, and otherwise in the value.
#[derive(Debug, Default)]
pub struct Zlib {
    inflater: Inflater,
    phase: Phase,
    taken: u64,
    /// Where the current member starts.
    member: u64,
    pub(crate) accepts: Formats,
}

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Formats {
    #[default]
    ZlibOrGzip,
    AlsoRaw,
    Zlib,
    GzipMember,
}

#[derive(Debug, Default)]
enum Phase {
    #[default]
    Start,
    Second(u8),
    Zlib,
    Raw,
    Header(Header),
    Member(Summary),
    /// The bytes that must come, and how many of them have.
    Trailer([u8; 8], usize),
    /// After a member, with so many bytes of a further magic number seen.
    Between(usize),
}

impl Zlib {
    /// A filter at the start of its stream.
    #[must_use]
    pub const fn new() -> Self {
        Self::accepting(Formats::ZlibOrGzip)
    }

    /// Like [`new`](Self::new), but input with neither header is taken as raw deflate data. Some HTTP servers
    /// send that as `Content-Encoding: deflate`.
    #[must_use]
    pub const fn or_raw() -> Self {
        Self::accepting(Formats::AlsoRaw)
    }

    /// Takes only zlib data, as in a PNG file or a git object.
    #[must_use]
    pub const fn strict() -> Self {
        Self::accepting(Formats::Zlib)
    }

    /// Takes exactly one gzip member, and ends with its last byte, without a look at the next.
    #[must_use]
    pub const fn gzip_member() -> Self {
        Self::accepting(Formats::GzipMember)
    }

    const fn accepting(accepts: Formats) -> Self {
        Self { inflater: Inflater::new(), phase: Phase::Start, taken: 0, member: 0, accepts }
    }

    fn detect(&self, head: [u8; 2]) -> Result<Phase, Error> {
        let is_zlib = head[0] & 0x8F == 8 && u16::from_be_bytes(head).is_multiple_of(31);
        let fault = match head {
            MAGIC if self.accepts != Formats::Zlib => return Ok(Phase::Header(Header::new())),
            _ if self.accepts == Formats::GzipMember => "not a gzip header",
            [_, flags] if is_zlib && flags & PRESET_DICTIONARY == 0 => return Ok(Phase::Zlib),
            _ if self.accepts == Formats::AlsoRaw => return Ok(Phase::Raw),
            _ if is_zlib => "the zlib data needs a preset dictionary",
            _ if self.accepts == Formats::Zlib => "not a zlib header",
            _ => "neither a zlib nor a gzip header",
        };
        Err(Error::new(ErrorKind::Conversion, 0, fault))
    }

    /// Takes the first byte of `input`, or as much deflate data as there is.
    fn step(&mut self, byte: u8, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        let refuse = |offset, fault| Error::new(ErrorKind::Conversion, offset, fault);
        match &mut self.phase {
            Phase::Start => self.phase = Phase::Second(byte),
            &mut Phase::Second(first) => {
                self.phase = self.detect([first, byte])?;
                if matches!(self.phase, Phase::Zlib | Phase::Raw) {
                    // No stream ends in its first byte, and the second is still in the input.
                    return self.step(first, &mut &[first][..], output);
                }
            }
            phase @ (Phase::Zlib | Phase::Raw) => {
                let framing = if matches!(phase, Phase::Zlib) { Framing::Zlib } else { Framing::Raw };
                return self.inflater.feed(input, framing, 0, |bytes| output.write(bytes));
            }
            Phase::Header(header) => {
                if header.take(byte).map_err(|fault| refuse(self.taken, fault))? {
                    self.phase = Phase::Member(Summary::default());
                }
            }
            Phase::Member(summary) => {
                let write = |bytes: &[u8]| {
                    summary.add(bytes);
                    output.write(bytes)
                };
                if self.inflater.feed(input, Framing::Raw, self.member, write)? == Progress::Ended {
                    self.phase = Phase::Trailer(summary.trailer(), 0);
                }
                return Ok(Progress::More);
            }
            Phase::Trailer(trailer, seen) if trailer.get(*seen) != Some(&byte) => {
                let fault =
                    if *seen < 4 { "the gzip checksum does not match" } else { "the gzip length does not match" };
                return Err(refuse(self.member, fault));
            }
            Phase::Trailer(_, 7) if self.accepts == Formats::GzipMember => {
                self.phase = Phase::Between(0);
                *input = input.get(1..).unwrap_or_default();
                return Ok(Progress::Ended);
            }
            Phase::Trailer(_, 7) => self.phase = Phase::Between(0),
            Phase::Between(seen) if MAGIC.get(*seen) != Some(&byte) => return Ok(Progress::Ended),
            Phase::Between(1) => {
                self.phase = Phase::Header(Header::new());
                self.member = self.taken - 1;
                self.inflater.restart();
            }
            Phase::Trailer(_, seen) | Phase::Between(seen) => *seen += 1,
        }
        *input = input.get(1..).unwrap_or_default();
        Ok(Progress::More)
    }
}

impl Filter for Zlib {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        while let before @ &[byte, ..] = *input {
            let progress = self.step(byte, input, output)?;
            self.taken += (before.len() - input.len()) as u64;
            if progress == Progress::Ended {
                return Ok(progress);
            }
        }
        Ok(Progress::More)
    }

    fn finish(&mut self, _: &mut Output<'_>) -> Result<(), Error> {
        match self.phase {
            Phase::Between(_) => Ok(()),
            Phase::Start | Phase::Second(_) => {
                let expected = match self.accepts {
                    Formats::ZlibOrGzip | Formats::AlsoRaw => "a zlib or gzip header",
                    Formats::Zlib => "a zlib header",
                    Formats::GzipMember => "a gzip header",
                };
                Err(Error::new(ErrorKind::Truncated, self.taken, expected))
            }
            _ => Err(Error::new(ErrorKind::Truncated, self.taken, "the rest of the compressed data")),
        }
    }

    fn read_ahead(&self) -> usize {
        if let Phase::Between(seen) = self.phase { seen } else { 0 }
    }
}
