//! The `IHDR` chunk.

use parse_runtime::Unit;

/// The greatest width, height or chunk length.
pub(super) const MAX_NUMBER: u32 = (1 << 31) - 1;

/// The size of the image and the form of its pixels.
#[derive(Unit, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Header {
    /// In pixels.
    #[requires((1..=MAX_NUMBER).contains(&self.width), "the width is from 1 to 2147483647")]
    pub width: u32,
    /// In pixels.
    #[requires((1..=MAX_NUMBER).contains(&self.height), "the height is from 1 to 2147483647")]
    pub height: u32,
    /// The bits in one sample or palette index.
    pub bit_depth: u8,
    /// The samples in a pixel.
    #[requires(self.color_type.allows(self.bit_depth), "this colour type does not allow the bit depth")]
    pub color_type: ColorType,
    #[matches(0)]
    compression_method: u8,
    #[matches(0)]
    filter_method: u8,
    /// Whether the pixels come in the seven passes of Adam7.
    pub interlaced: bool,
}

/// What a pixel consists of.
#[derive(Unit, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[repr(u8)]
pub enum ColorType {
    /// Brightness.
    #[default]
    Gray = 0,
    /// Red, green and blue.
    Rgb = 2,
    /// An index into the palette.
    Indexed = 3,
    /// Brightness and opacity.
    GrayAlpha = 4,
    /// Red, green, blue and opacity.
    RgbAlpha = 6,
}

impl ColorType {
    /// How many samples a pixel has.
    #[must_use]
    pub const fn samples(self) -> u8 {
        match self {
            Self::Gray | Self::Indexed => 1,
            Self::GrayAlpha => 2,
            Self::Rgb => 3,
            Self::RgbAlpha => 4,
        }
    }

    const fn allows(self, bit_depth: u8) -> bool {
        match self {
            Self::Gray => matches!(bit_depth, 1 | 2 | 4 | 8 | 16),
            Self::Indexed => matches!(bit_depth, 1 | 2 | 4 | 8),
            Self::Rgb | Self::GrayAlpha | Self::RgbAlpha => matches!(bit_depth, 8 | 16),
        }
    }
}
