//! The sequence parameter set (section 7.3.2.1.1).

use parse_runtime::{Discard, Unit};

const MACROBLOCK_SIDE: u32 = 16;

/// A sequence parameter set, up to its video usability information.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(bits)]
#[non_exhaustive]
#[allow(clippy::struct_excessive_bools, reason = "they are the format's flags")]
pub struct Sps {
    /// `profile_idc`, such as 66 for Baseline, 77 for Main and 100 for High.
    pub profile: u8,
    /// The constraint flags, with that of set 0 as the most significant bit.
    pub constraints: u8,
    /// `level_idc`, which is ten times the level.
    pub level: u8,
    /// The number by which picture parameter sets name this one.
    #[golomb]
    #[matches(0..=31)]
    pub id: u8,
    /// 0 for monochrome, 1 for 4:2:0, 2 for 4:2:2 and 3 for 4:4:4.
    #[when(states_sampling(self.profile), otherwise = 1)]
    #[golomb]
    #[matches(0..=3)]
    pub chroma_format: u8,
    #[when(states_sampling(self.profile))]
    #[args(self.chroma_format)]
    sampling: Sampling,
    #[golomb]
    log2_max_frame_num_minus4: u8,
    picture_order: PictureOrder,
    /// The most frames that a picture may depend on.
    #[golomb]
    pub reference_frames: u8,
    allows_frame_num_gaps: bool,
    #[golomb]
    width_in_macroblocks_minus1: u16,
    #[golomb]
    height_in_map_units_minus1: u16,
    /// Whether all pictures are frames, and none a field of interlaced video.
    pub frames_only: bool,
    #[when(!self.frames_only)]
    is_field_adaptive: bool,
    direct_8x8_inference: bool,
    is_cropped: bool,
    #[when(self.is_cropped)]
    #[golomb]
    crop_left_right: [u16; 2],
    #[when(self.is_cropped)]
    #[golomb]
    crop_top_bottom: [u16; 2],
    /// The width of the picture in pixels, after cropping.
    #[value(cropped(self.width_in_macroblocks_minus1, self.crop_left_right, matches!(self.chroma_format, 1 | 2))?)]
    pub width: u32,
    /// The height of a frame in pixels, after cropping.
    #[value(
        cropped(self.height_in_map_units_minus1, self.crop_top_bottom, self.chroma_format == 1)?
            * if self.frames_only { 1 } else { 2 }
    )]
    pub height: u32,
}

impl Sps {
    /// The bits of a luma sample.
    #[must_use]
    pub const fn bit_depth(&self) -> u8 {
        self.sampling.luma_depth_minus8 + 8
    }
}

/// The other profiles have 4:2:0 with 8 bits.
const fn states_sampling(profile: u8) -> bool {
    matches!(profile, 44 | 83 | 86 | 100 | 110 | 118 | 122 | 128 | 134 | 135 | 138 | 139 | 244)
}

/// The pixels along one side. The margins count chroma samples, which are two pixels each where chroma is halved.
fn cropped(macroblocks_minus1: u16, margins: [u16; 2], is_chroma_halved: bool) -> Result<u32, &'static str> {
    let coded = (u32::from(macroblocks_minus1) + 1) * MACROBLOCK_SIDE;
    let cut = (u32::from(margins[0]) + u32::from(margins[1])) * if is_chroma_halved { 2 } else { 1 };
    if cut < coded { Ok(coded - cut) } else { Err("the cropping leaves no picture") }
}

#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(bits)]
#[params(chroma_format: u8)]
struct Sampling {
    #[when(chroma_format == 3)]
    has_separate_planes: bool,
    #[golomb]
    #[matches(0..=6)]
    luma_depth_minus8: u8,
    #[golomb]
    #[matches(0..=6)]
    chroma_depth_minus8: u8,
    may_bypass_transform: bool,
    has_scaling_lists: bool,
    #[when(self.has_scaling_lists)]
    #[count(6)]
    #[args(16)]
    lists_4x4: Discard<ScalingList>,
    #[when(self.has_scaling_lists)]
    #[count(if chroma_format == 3 { 6 } else { 2 })]
    #[args(64)]
    lists_8x8: Discard<ScalingList>,
}

/// Each scale is sent as its difference from the one before, and a scale of 0 ends the list early.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(bits)]
#[params(len: usize)]
struct ScalingList {
    #[var(8)]
    scale: u8,
    is_present: bool,
    #[when(self.is_present)]
    #[take_while(self.scale != 0 && self.differences.len() < len)]
    #[foreach(|difference| self.scale = self.scale.wrapping_add_signed(*difference))]
    #[golomb]
    differences: heapless::Vec<i8, 64>,
}

/// How the order of display is coded.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(bits)]
#[switch(tag = u8, golomb)]
enum PictureOrder {
    #[case(0)]
    Counted {
        #[golomb]
        log2_max_count_minus4: u8,
    },
    #[case(1)]
    Cyclic {
        has_no_deltas: bool,
        non_reference_offset: Offset,
        bottom_field_offset: Offset,
        #[count(prefix = u8, golomb)]
        cycle: Discard<Offset>,
    },
    #[case(2)]
    AsDecoded,
}

#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(bits)]
struct Offset(#[golomb] i32);
