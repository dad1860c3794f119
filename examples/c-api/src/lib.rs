//! A derived parser as a static library for C, declared in `include/frame.h`.
//!
//! `export.rs` serves any unit as it is. This file is all that a type of your own needs.

mod export;

use export::Callback;
use parse_runtime::Unit;

/// `$`, a count, so many readings and a line feed.
#[derive(Unit)]
#[unit(context = Callback<u16>)]
#[prefix("$")]
#[suffix("\n")]
struct Frame {
    #[count(prefix = u8)]
    #[foreach(|reading| cx.context().call(reading))]
    readings: heapless::Vec<u16, 8>,
}

/// What C gets of a frame: `frame_result_t`.
#[repr(C)]
pub struct Summary {
    count: u32,
    sum: u32,
}

impl From<&Frame> for Summary {
    fn from(Frame { readings }: &Frame) -> Self {
        Self { count: readings.iter().map(|_| 1).sum(), sum: readings.iter().copied().map(u32::from).sum() }
    }
}

export::export!(Frame => Summary, hook u16, state 512 bytes, as frame_start, frame_feed, frame_end, frame_error_offset);
