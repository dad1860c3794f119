//! A buffer for a `Read + Seek` that outlasts seeks.

use core::fmt;
use std::io::{self, Read, Seek, SeekFrom};

use super::pages::{PAGE, Pages};

/// Keeps the four stretches of a file that were read last, from one
/// [`parse_seekable`](crate::Options::parse_seekable) to the next. A `BufReader` drops its buffer at each seek.
///
/// The file's length is taken once, and the file must not change while it is in the buffer.
///
/// ```
/// use parse_runtime::{Options, SeekBuffer, Unit};
///
/// #[derive(Unit)]
/// struct Sample(u16);
///
/// let mut file = SeekBuffer::new(std::io::Cursor::new([0, 1, 0, 2]))?;
/// assert_eq!(Options::new().parse_seekable::<Sample>(&mut file)?.0, 1);
/// assert_eq!(Options::new().parse_seekable::<Sample>(&mut file)?.0, 2);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct SeekBuffer<R> {
    pages: Pages<R>,
    position: u64,
}

impl<R: Read + Seek> SeekBuffer<R> {
    /// An empty buffer that stands where `source` does.
    ///
    /// # Errors
    ///
    /// If the source cannot seek.
    pub fn new(mut source: R) -> io::Result<Self> {
        let position = source.stream_position()?;
        source.rewind()?;
        Ok(Self { pages: Pages::new(source, PAGE)?, position })
    }

    /// The source, moved to where the buffer stands.
    ///
    /// # Errors
    ///
    /// If the source cannot seek.
    pub fn into_inner(mut self) -> io::Result<R> {
        self.pages.leave_at(self.position)?;
        Ok(self.pages.into_source())
    }
}

impl<R: Read + Seek> Read for SeekBuffer<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if target.is_empty() || self.position >= self.pages.extent.end {
            return Ok(0);
        }
        let (bytes, offset) = self.pages.fetch(self.position..self.position + 1)?;
        let passed = usize::try_from(self.position - offset).unwrap_or(usize::MAX);
        let len = bytes.get(passed..).unwrap_or_default().read(target)?;
        self.position += len as u64;
        Ok(len)
    }
}

impl<R> Seek for SeekBuffer<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.pages.extent.end.checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekBuffer<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeekBuffer").field("position", &self.position).finish_non_exhaustive()
    }
}
