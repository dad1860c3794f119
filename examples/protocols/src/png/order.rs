//! Which chunks an image must and may have, and in what order.

use alloc::vec::Vec;

use super::{ChunkType, ColorType, Header};

/// What the chunks so far allow next.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Order {
    color_type: ColorType,
    /// The most colours that the palette may have.
    pub(super) palette_room: u32,
    /// The types seen that have a rule, each once.
    seen: Vec<ChunkType>,
    previous: Option<ChunkType>,
}

/// Where an ancillary chunk stands.
#[derive(PartialEq)]
enum Place {
    BeforePalette,
    /// After the palette if there is one, and before the image data.
    AfterPalette,
    BeforeData,
    Anywhere,
}

/// The place of a chunk type that has a rule.
const fn place(kind: ChunkType) -> Option<Place> {
    Some(match &kind.0 {
        b"cHRM" | b"cICP" | b"cLLI" | b"gAMA" | b"iCCP" | b"mDCV" | b"sBIT" | b"sRGB" => Place::BeforePalette,
        b"bKGD" | b"hIST" | b"tRNS" => Place::AfterPalette,
        b"PLTE" | b"acTL" | b"pHYs" | b"sPLT" => Place::BeforeData,
        // The first specification of `eXIf` let it follow the image data.
        b"IHDR" | b"IDAT" | b"IEND" | b"eXIf" | b"tIME" => Place::Anywhere,
        _ => return None,
    })
}

impl Order {
    pub(super) fn expect(&mut self, header: Header) {
        self.color_type = header.color_type;
        self.palette_room = if header.color_type == ColorType::Indexed { 1 << header.bit_depth } else { 256 };
    }

    /// Notes the next chunk, or says why it cannot come here.
    pub(super) fn admit(&mut self, kind: ChunkType) -> Result<(), &'static str> {
        if let Some(fault) = self.fault(kind) {
            return Err(fault);
        }
        if place(kind).is_some() && !self.seen.contains(&kind) {
            self.seen.push(kind);
        }
        self.previous = Some(kind);
        Ok(())
    }

    fn fault(&self, kind: ChunkType) -> Option<&'static str> {
        use ColorType::{Gray, GrayAlpha, Indexed, RgbAlpha};

        let (repeated, first) = (self.seen.contains(&kind), self.previous.is_none());
        let (has_palette, has_data) = (self.seen.contains(&ChunkType::PLTE), self.seen.contains(&ChunkType::IDAT));
        Some(match (&kind.0, place(kind)) {
            (b"CgBI", _) if first => "this is Apple's CgBI format, not standard PNG",
            _ if first && kind != ChunkType::IHDR => "the first chunk is not IHDR",
            (_, None) if kind.is_critical() => "a critical chunk is of an unknown type",
            (b"IDAT", _) if repeated && self.previous != Some(kind) => "the IDAT chunks are not consecutive",
            (b"IDAT", _) if self.color_type == Indexed && !has_palette => "no PLTE chunk comes before the indexed data",
            (b"IEND", _) if !has_data => "the image has no IDAT chunk",
            (name, _) if repeated && !matches!(name, b"IDAT" | b"sPLT") => "an image has only one chunk of this type",
            (_, Some(place)) if has_data && place != Place::Anywhere => "this chunk must come before IDAT",
            (_, Some(Place::BeforePalette)) if has_palette => "this chunk must come before PLTE",
            (b"PLTE", _) if matches!(self.color_type, Gray | GrayAlpha) => "a grey image has no PLTE chunk",
            (b"PLTE", _) if self.seen.iter().any(|&seen| place(seen) == Some(Place::AfterPalette)) => {
                "PLTE must come before bKGD and tRNS"
            }
            (b"hIST", _) if !has_palette => "hIST must come after PLTE",
            (b"tRNS", _) if matches!(self.color_type, GrayAlpha | RgbAlpha) => "an image with alpha has no tRNS chunk",
            _ => return None,
        })
    }
}
