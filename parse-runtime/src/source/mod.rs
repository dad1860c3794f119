//! Adapters that bring a parser its bytes.

#[cfg(feature = "bytes")]
mod buf;
#[cfg(feature = "tokio-util")]
mod codec;
#[cfg(feature = "embedded-io")]
mod embedded;
#[cfg(any(feature = "std", feature = "embedded-io"))]
mod error;
#[cfg(feature = "std")]
mod pages;
#[cfg(feature = "std")]
mod reader;
#[cfg(feature = "std")]
mod seek_buffer;
#[cfg(feature = "std")]
mod seekable;

#[cfg(feature = "tokio-util")]
pub use codec::Codec;
#[cfg(feature = "embedded-io")]
pub use embedded::ReadBuffer;
#[cfg(any(feature = "std", feature = "embedded-io"))]
pub use error::ReadError;
#[cfg(feature = "std")]
pub use reader::Reader;
#[cfg(feature = "std")]
pub use seek_buffer::SeekBuffer;
