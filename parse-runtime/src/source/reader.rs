//! Units from `std::io::Read` and `BufRead`.

use alloc::vec::Vec;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use super::ReadError;
use crate::engine::{Parse, Watcher};
use crate::{Grammar, LendContext, Parser};

impl<T, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W>
where
    T: Grammar<Symbol = u8> + Parse<'static, T::Alphabet, T::Context, A>,
    C: LendContext<T::Context>,
{
    /// Reads the next unit, or `None` if the source ends between two. It reads only while the unit is undecided,
    /// and what follows it is [`carried`](Self::carried) and then the source's.
    ///
    /// # Errors
    ///
    /// If the source fails, other than by `Interrupted`, which is retried. Nothing is lost then, so after
    /// `WouldBlock` or a timeout call again. Or as for [`feed`](Self::feed) and [`finish`](Self::finish).
    pub fn read(&mut self, source: &mut (impl BufRead + ?Sized)) -> Result<Option<T>, ReadError<io::Error>> {
        let mut fed = self.feed(&mut &[][..]);
        while matches!(fed, Ok(None)) {
            let mut chunk = match source.fill_buf() {
                Ok([]) => return Ok(self.finish()?),
                Ok(chunk) => chunk,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(ReadError::Io(error)),
            };
            let len = chunk.len();
            fed = self.feed(&mut chunk);
            let taken = len - chunk.len();
            source.consume(taken);
        }
        Ok(fed?)
    }
}

/// An iterator over the units that a [`Parser`] finds in a `Read` or `BufRead`.
///
/// Each item is that of [`Parser::read`]. It goes on after an error of the source, and ends after a parse error.
///
/// ```
/// use parse_runtime::{Parser, Reader, Unit};
///
/// #[derive(Unit)]
/// struct Name(#[size(prefix = u8)] String);
///
/// let mut names = Reader::new(Parser::<Name>::new(), &b"\x02hi\x03you and more"[..]);
/// assert_eq!(names.next().unwrap()?.0, "hi");
/// assert_eq!(names.next().unwrap()?.0, "you");
/// assert_eq!(std::io::read_to_string(names.into_rest())?, " and more");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<P, R> {
    parser: P,
    source: R,
    /// The last item was the parser's error. A parser repeats that until it is reset, which an iterator must not.
    failed: bool,
}

impl<P, R: Read> Reader<P, BufReader<R>> {
    /// Reads from `source` through a buffer of its own.
    pub fn new(parser: P, source: R) -> Self {
        Self::from_buf_read(parser, BufReader::new(source))
    }
}

impl<P, R: BufRead> Reader<P, R> {
    /// Reads from a source that has a buffer already.
    pub const fn from_buf_read(parser: P, source: R) -> Self {
        Self { parser, source, failed: false }
    }

    /// The parser.
    pub const fn parser(&self) -> &P {
        &self.parser
    }

    /// The parser, to reach its context or observer, or to `reset` it and go on after an error.
    pub const fn parser_mut(&mut self) -> &mut P {
        &mut self.parser
    }

    /// The source.
    pub const fn get_ref(&self) -> &R {
        &self.source
    }

    /// The source, to write to it or to set it up. The parser misses what is read from it.
    pub const fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }
}

impl<T: Grammar<Symbol = u8>, const CARRY: usize, C, A, W: Watcher, R: BufRead> Reader<Parser<T, CARRY, C, A, W>, R> {
    /// All from the parser's [`position`](Parser::position) on: what it has read ahead, and then the source.
    pub fn into_rest(self) -> Chain<Cursor<Vec<u8>>, R> {
        Cursor::new(self.parser.carried().to_vec()).chain(self.source)
    }
}

impl<T, const CARRY: usize, C, A, W: Watcher, R: BufRead> Iterator for Reader<Parser<T, CARRY, C, A, W>, R>
where
    T: Grammar<Symbol = u8> + Parse<'static, T::Alphabet, T::Context, A>,
    C: LendContext<T::Context>,
{
    type Item = Result<T, ReadError<io::Error>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed && self.parser.has_failed() {
            return None;
        }
        let result = self.parser.read(&mut self.source);
        self.failed = matches!(result, Err(ReadError::Parse(_)));
        result.transpose()
    }
}
