//! The inflated image data: rows of pixels, in one pass or seven.

use parse_runtime::{Discard, Unit};

use super::Header;
use crate::crc;

/// The inflated image data, with the filter byte of each row.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageData {
    /// Its length.
    pub len: u64,
    /// Its CRC-32.
    pub crc32: u32,
}

/// For each pass of Adam7, the first column and the step to the next, and the same for rows.
const ADAM7: [[(u32, u32); 2]; 7] = [
    [(0, 8), (0, 8)],
    [(4, 8), (0, 8)],
    [(0, 4), (4, 8)],
    [(2, 4), (0, 4)],
    [(0, 2), (2, 4)],
    [(1, 2), (0, 2)],
    [(0, 1), (1, 2)],
];

#[derive(Unit)]
#[params(header: Header)]
#[tap(|raw| {
    self.summary.len += raw.len() as u64;
    self.summary.crc32 = crc::extend(self.summary.crc32, raw);
})]
pub(super) struct Scanlines {
    #[var]
    pub summary: ImageData,
    #[var]
    pass: usize,
    #[count(if header.interlaced { ADAM7.len() } else { 1 })]
    #[args(Extent::of(header, self.pass))]
    #[foreach(|_| self.pass += 1)]
    passes: Discard<Pass>,
    // Some encoders write too much, and viewers show the image all the same.
    #[eod]
    surplus: (),
}

#[derive(Clone, Copy, Default)]
struct Extent {
    rows: u32,
    row_len: u64,
}

impl Extent {
    fn of(header: Header, pass: usize) -> Self {
        let [across, down] = if header.interlaced { ADAM7[pass % ADAM7.len()] } else { [(0, 1); 2] };
        let count = |pixels: u32, (first, step): (u32, u32)| pixels.saturating_sub(first).div_ceil(step);
        let (columns, rows) = (count(header.width, across), count(header.height, down));
        let bits = u64::from(columns) * u64::from(header.color_type.samples()) * u64::from(header.bit_depth);
        // A pass with no columns has no filter bytes either.
        Self { rows: if columns == 0 { 0 } else { rows }, row_len: bits.div_ceil(8) }
    }
}

#[derive(Unit)]
#[params(extent: Extent)]
struct Pass {
    #[count(extent.rows)]
    #[args(extent.row_len)]
    rows: Discard<Row>,
}

#[derive(Unit)]
#[params(len: u64)]
struct Row {
    #[matches(0..=4)]
    filter_type: u8,
    #[size(len)]
    pixels: (),
}
