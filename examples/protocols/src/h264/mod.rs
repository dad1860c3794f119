//! H.264 video as a byte stream (ITU-T H.264, Annex B). It needs no allocator.
//!
//! The stream is a series of NAL (network abstraction layer) units, each after a start code. Of those, the sequence
//! parameter set is decoded, which gives the profile and the picture's size. The others pass in constant memory.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::h264::Nal;
//!
//! let mut stream = &b"\0\0\0\x01\x67\x42\0\x1E\xDA\x05\x07\xE4\0\0\x01"[..];
//! let nal = Parser::<Nal>::new().feed(&mut stream)?.unwrap();
//! let sps = nal.sps.unwrap()?;
//! assert_eq!((sps.profile, sps.width, sps.height), (66, 320, 240));
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod sps;

use parse_runtime::{Error, Rbsp, Unit};
pub use sps::Sps;

const SEQUENCE_PARAMETER_SET: u8 = 7;

/// A NAL unit. It is delivered at the next start code, or at the end of the input.
///
/// Units of the unspecified type 0 are dropped, and so are the zeros that may lead the stream. Any other bytes before
/// the first start code are taken for a unit.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[unit(description = "H.264 byte stream", mime_type = "video/h264")]
#[synchronize]
#[frame(b"\0\0\x01")]
#[eod]
#[filter(Rbsp::new())]
#[non_exhaustive]
pub struct Nal {
    /// The forbidden bit, by which a network may mark a unit that has errors.
    #[bits(1)]
    pub is_damaged: bool,
    /// `nal_ref_idc`, which is 0 if no other picture depends on this unit.
    #[bits(2)]
    pub importance: u8,
    /// `nal_unit_type`, such as 1 for a slice and 5 for one at which decoding can start.
    #[bits(5)]
    #[matches(1..)]
    pub kind: u8,
    /// For type 7, the sequence parameter set or why it breaks its format.
    #[when(self.kind == SEQUENCE_PARAMETER_SET)]
    #[catch]
    pub sps: Option<Result<Sps, Error>>,
}
