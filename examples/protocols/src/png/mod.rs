//! PNG images: the chunks with their checksums and order, and the image data inflated across them.
//!
//! ```
//! use parse_runtime::Unit;
//!
//! let png = protocols::png::Png::parse(include_bytes!("../../../samples/gradient.png"))?;
//! assert_eq!((png.header.width, png.header.height), (8, 4));
//! assert_eq!(png.chunks[1].kind.to_string(), "gAMA");
//! assert_eq!(png.image_data.len, 4 * (1 + 8 * 3));
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod chunk;
mod header;
mod image_data;
mod order;

use alloc::vec::Vec;

use parse_runtime::sink::UnitReceiver;
use parse_runtime::{Error, Options, Sink, Unit, Zlib};

pub use chunk::{Body, Chunk, ChunkType};
pub use header::{ColorType, Header};
pub use image_data::ImageData;
use image_data::Scanlines;
use order::Order;

/// An image, up to the end of its `IEND` chunk. The image data is checked and measured, but not kept. It may
/// inflate to 1 GiB.
#[derive(Unit, Debug, PartialEq, Eq)]
#[unit(description = "PNG image", mime_type = "image/png")]
#[prefix(b"\x89PNG")]
pub struct Png {
    #[requires(self.line_ends == *b"\r\n\x1A\n", "the signature is damaged, as by a transfer that converts line ends")]
    line_ends: [u8; 4],
    /// What the first chunk says.
    #[var]
    pub header: Header,
    /// What the `IDAT` chunks hold together.
    #[var]
    pub image_data: ImageData,
    #[var]
    order: Order,
    #[var]
    inflater: Sink,
    /// All chunks, from `IHDR` to `IEND`.
    #[args(&mut self.order, &mut self.inflater)]
    #[until_including(|chunk| chunk.kind == ChunkType::IEND)]
    #[foreach(|chunk| if let Body::Header(header) = chunk.body {
        self.header = header;
        self.order.expect(header);
        connect(&mut self.inflater, header)?;
    })]
    #[hook(match conclude(&mut self.inflater) {
        Ok(image_data) => self.image_data = image_data,
        Err(error) => cx.fail_with(format_args!("bad image data: {error}")),
    })]
    pub chunks: Vec<Chunk>,
}

fn connect(inflater: &mut Sink, header: Header) -> Result<(), Error> {
    inflater.connect_receiver(UnitReceiver::<Scanlines>::once().options(Options::new().args((header,))));
    inflater.connect_filter(Zlib::new())
}

fn conclude(inflater: &mut Sink) -> Result<ImageData, Error> {
    inflater.close()?;
    if let Some(error) = inflater.errors().next() {
        return Err(error.clone());
    }
    Ok(inflater.take::<Scanlines>().map(|scanlines| scanlines.summary).unwrap_or_default())
}
