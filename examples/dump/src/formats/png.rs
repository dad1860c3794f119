//! A summary of a PNG image.

use std::fmt;

use parse_runtime::driver::{About, Failure, Format, Hex, Output, Text};
use parse_runtime::{Metadata, Parser, Unit};
use protocols::png::{ChunkType, Png};
use serde::Serialize;

#[derive(Default)]
pub struct Image {
    parser: Parser<Png>,
    /// What follows the image, once that has ended.
    trailer: Option<Trailer>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "png")]
struct Record {
    width: u32,
    height: u32,
    bit_depth: u8,
    color_type: u8,
    interlaced: bool,
    chunks: Vec<Text<ChunkType>>,
    inflated_len: u64,
    inflated_crc32: u32,
}

impl Record {
    fn of(Png { header, image_data, chunks, .. }: &Png) -> Self {
        Self {
            width: header.width,
            height: header.height,
            bit_depth: header.bit_depth,
            color_type: header.color_type as u8,
            interlaced: header.interlaced,
            chunks: chunks.iter().map(|chunk| Text(chunk.kind)).collect(),
            inflated_len: image_data.len,
            inflated_crc32: image_data.crc32,
        }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { width, height, bit_depth, color_type, interlaced, chunks, inflated_len, inflated_crc32 } = self;
        let interlaced = if *interlaced { ", interlaced" } else { "" };
        write!(f, "{width} x {height}, colour type {color_type}, depth {bit_depth}{interlaced}, ")?;
        write!(f, "{inflated_len} bytes of image data with CRC-32 {inflated_crc32:08x}:")?;
        chunks.chunk_by(|one, next| one.0 == next.0).try_for_each(|run| match run.len() {
            1 => write!(f, " {}", run[0].0),
            count => write!(f, " {}*{count}", run[0].0),
        })
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "png.trailer")]
struct Trailer {
    len: u64,
}

impl fmt::Display for Trailer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} more bytes follow the image", self.len)
    }
}

impl Format for Image {
    const ABOUT: About =
        About::new("png", "The header, chunks and image data of a PNG image", &[Metadata::of::<Png>()]);

    fn recognises(head: &[u8]) -> bool {
        head.starts_with(b"\x89PNG")
    }

    fn feed(&mut self, mut chunk: &[u8], output: &mut Output) -> Result<(), Failure> {
        if let Some(trailer) = &mut self.trailer {
            trailer.len += chunk.len() as u64;
        } else if let Some(png) = self.parser.feed(&mut chunk)? {
            output.emit(&Record::of(&png));
            self.trailer = Some(Trailer { len: (self.parser.carried().len() + chunk.len()) as u64 });
        }
        Ok(())
    }

    fn finish(&mut self, output: &mut Output) -> Result<(), Failure> {
        match &self.trailer {
            Some(Trailer { len: 0 }) => {}
            Some(trailer) => output.emit(trailer),
            None => output.emit(&Record::of(&self.parser.finish()?.map_or_else(|| Png::parse(b""), Ok)?)),
        }
        Ok(())
    }

    fn hex(hex: &Hex<'_>) -> Result<(), Failure> {
        hex.stream::<File>()
    }
}

#[derive(Unit)]
struct File {
    png: Png,
    #[eod]
    trailer: (),
}
