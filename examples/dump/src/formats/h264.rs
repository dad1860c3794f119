//! The NAL units of an H.264 byte stream.

use std::fmt;

use parse_runtime::driver::{About, Cause, Failure, Format, Hex, Output};
use parse_runtime::{Metadata, Parser};
use protocols::h264::Nal;
use serde::Serialize;

#[derive(Default)]
pub struct H264 {
    parser: Parser<Nal>,
    start: Start,
}

/// The grammar takes any bytes for a unit, so only its first start code tells a byte stream from other data.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
enum Start {
    #[default]
    Nothing,
    OneZero,
    Zeros,
    Found,
}

impl Start {
    fn after(self, bytes: &[u8]) -> Option<Self> {
        let mut start = self;
        for byte in bytes {
            start = match (start, byte) {
                (Self::Found, _) => break,
                (Self::Nothing, 0) => Self::OneZero,
                (_, 0) => Self::Zeros,
                (Self::Zeros, 1) => Self::Found,
                _ => return None,
            };
        }
        Some(start)
    }
}

fn no_start_code() -> Failure {
    Failure::new("the input does not begin with the start code 00 00 01")
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "h264.nal")]
struct Record {
    nal_unit_type: u8,
    nal_ref_idc: u8,
    damaged: bool,
    #[serde(flatten)]
    details: Option<Details>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details {
    Sequence { profile: u8, level: u8, width: u32, height: u32, chroma_format: u8, bit_depth: u8 },
    Malformed { malformed: Cause },
}

impl From<Nal> for Record {
    fn from(nal: Nal) -> Self {
        let details = nal.sps.map(|sps| match sps {
            Ok(sps) => Details::Sequence {
                profile: sps.profile,
                level: sps.level,
                width: sps.width,
                height: sps.height,
                chroma_format: sps.chroma_format,
                bit_depth: sps.bit_depth(),
            },
            Err(error) => Details::Malformed { malformed: error.into() },
        });
        Self { nal_unit_type: nal.kind, nal_ref_idc: nal.importance, damaged: nal.is_damaged, details }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.nal_unit_type {
            1 => write!(f, "slice"),
            5 => write!(f, "IDR slice"),
            6 => write!(f, "supplemental information"),
            7 => write!(f, "sequence parameter set"),
            8 => write!(f, "picture parameter set"),
            9 => write!(f, "access unit delimiter"),
            other => write!(f, "NAL unit of type {other}"),
        }?;
        match &self.details {
            Some(Details::Sequence { profile, level, width, height, .. }) => {
                write!(f, ": profile {profile}, level {}.{}, {width}x{height}", level / 10, level % 10)?;
            }
            Some(Details::Malformed { malformed }) => write!(f, " ({malformed})")?,
            None => {}
        }
        if self.damaged { write!(f, ", marked as damaged") } else { Ok(()) }
    }
}

impl Format for H264 {
    const ABOUT: About = About::new("h264", "The NAL units of an H.264 byte stream", &[Metadata::of::<Nal>()]);

    /// An encoder starts with supplemental information, a delimiter or a sequence parameter set.
    fn recognises(head: &[u8]) -> bool {
        matches!(head, [0, 0, 0, 1, first, ..] | [0, 0, 1, first, ..] if matches!(first, 0x06 | 0x09 | 0x27 | 0x47 | 0x67))
    }

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        self.start = self.start.after(chunk).ok_or_else(no_start_code)?;
        while let Some(nal) = self.parser.feed(&mut chunk)? {
            output.emit(&Record::from(nal));
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<Nal>()
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        if matches!(self.start, Start::OneZero | Start::Zeros) {
            return Err(no_start_code());
        }
        while let Some(nal) = self.parser.finish()? {
            output.emit(&Record::from(nal));
        }
        Ok(())
    }
}
