//! Units from the readers of `embedded-io` and `embedded-io-async`.

use core::ops::Range;

use embedded_io::{BufRead, Error as _, ErrorKind, ErrorType, Read};

use super::ReadError;
use crate::engine::{Parse, Watcher};
use crate::{Grammar, LendContext, Parser};

/// The body of both forms, which differ by an `await`.
macro_rules! read_unit {
    ($parser:ident, $source:ident, $filled:expr) => {{
        let mut chunk: &[u8] = &[];
        if let Some(unit) = $parser.feed(&mut chunk)? {
            return Ok(Some(unit));
        }
        loop {
            chunk = match $filled {
                Ok([]) => return Ok($parser.finish()?),
                Ok(chunk) => chunk,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(ReadError::Io(error)),
            };
            let len = chunk.len();
            let fed = $parser.feed(&mut chunk);
            let taken = len.saturating_sub(chunk.len());
            $source.consume(taken);
            if let Some(unit) = fed? {
                return Ok(Some(unit));
            }
        }
    }};
}

impl<T, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W>
where
    T: Grammar<Symbol = u8> + Parse<'static, T::Alphabet, T::Context, A>,
    C: LendContext<T::Context>,
{
    /// Reads the next unit from an `embedded_io::BufRead`, or `None` if that ends between two. It reads only while
    /// the unit is undecided. A [`ReadBuffer`] makes such a source of a plain `Read`.
    ///
    /// # Errors
    ///
    /// If the source fails, other than by `Interrupted`, which is retried. The parser keeps its place then. Or as
    /// for [`feed`](Self::feed) and [`finish`](Self::finish).
    pub fn read_embedded<R: BufRead + ?Sized>(&mut self, source: &mut R) -> Result<Option<T>, ReadError<R::Error>> {
        read_unit!(self, source, source.fill_buf())
    }

    /// [`read_embedded`](Self::read_embedded) for an `embedded_io_async::BufRead`. The future holds no input, so it
    /// is cancel-safe if the source's is.
    ///
    /// # Errors
    ///
    /// As for `read_embedded`.
    #[cfg(feature = "embedded-io-async")]
    pub async fn read_embedded_async<R: embedded_io_async::BufRead + ?Sized>(
        &mut self,
        source: &mut R,
    ) -> Result<Option<T>, ReadError<R::Error>> {
        read_unit!(self, source, source.fill_buf().await)
    }
}

/// Makes a `BufRead` of a `Read` of `embedded-io` or `embedded-io-async`, with `N` bytes inline.
#[derive(Debug)]
pub struct ReadBuffer<R, const N: usize> {
    source: R,
    bytes: [u8; N],
    unread: Range<usize>,
}

impl<R, const N: usize> ReadBuffer<R, N> {
    /// An empty buffer before `source`.
    pub const fn new(source: R) -> Self {
        const { assert!(N > 0, "a read into no bytes looks like the end of the input: make `N` at least 1") };
        Self { source, bytes: [0; N], unread: 0..0 }
    }

    /// The bytes that are read from the source and not consumed.
    pub fn buffer(&self) -> &[u8] {
        self.bytes.get(self.unread.clone()).unwrap_or_default()
    }

    /// The source, to write to it or to set it up.
    pub const fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    /// The source. What is in the [`buffer`](Self::buffer) is dropped.
    pub fn into_inner(self) -> R {
        self.source
    }

    fn advance(&mut self, len: usize) {
        self.unread.start = self.unread.start.saturating_add(len).min(self.unread.end);
    }

    fn copy_to(&mut self, target: &mut [u8]) -> usize {
        let len = target.iter_mut().zip(self.buffer()).map(|(to, from)| *to = *from).count();
        self.advance(len);
        len
    }
}

impl<R: ErrorType, const N: usize> ErrorType for ReadBuffer<R, N> {
    type Error = R::Error;
}

impl<R: Read, const N: usize> Read for ReadBuffer<R, N> {
    fn read(&mut self, target: &mut [u8]) -> Result<usize, R::Error> {
        if self.unread.is_empty() { self.source.read(target) } else { Ok(self.copy_to(target)) }
    }
}

impl<R: Read, const N: usize> BufRead for ReadBuffer<R, N> {
    fn fill_buf(&mut self) -> Result<&[u8], R::Error> {
        if self.unread.is_empty() {
            self.unread = 0..self.source.read(&mut self.bytes)?;
        }
        Ok(self.buffer())
    }

    fn consume(&mut self, len: usize) {
        self.advance(len);
    }
}

#[cfg(feature = "embedded-io-async")]
impl<R: embedded_io_async::Read, const N: usize> embedded_io_async::Read for ReadBuffer<R, N> {
    async fn read(&mut self, target: &mut [u8]) -> Result<usize, R::Error> {
        if self.unread.is_empty() { self.source.read(target).await } else { Ok(self.copy_to(target)) }
    }
}

#[cfg(feature = "embedded-io-async")]
impl<R: embedded_io_async::Read, const N: usize> embedded_io_async::BufRead for ReadBuffer<R, N> {
    async fn fill_buf(&mut self) -> Result<&[u8], R::Error> {
        if self.unread.is_empty() {
            self.unread = 0..self.source.read(&mut self.bytes).await?;
        }
        Ok(self.buffer())
    }

    fn consume(&mut self, len: usize) {
        self.advance(len);
    }
}
