//! A parser as a `tokio_util` decoder.

use std::io;

use bytes::{Buf, Bytes, BytesMut};
use tokio_util::codec::Decoder;

use super::ReadError;
use crate::engine::{FirstSet, FirstSetOf, Parse, Watcher};
use crate::{Error, Grammar, LendContext, Parser};

/// A [`Parser`] as a [`Decoder`], for `FramedRead` and `Framed`.
///
/// All that is read is in the parser or in a buffer, so a `next()` that is dropped loses nothing. A `Bytes` field
/// that one read brings whole is a slice of the read buffer. After each unit, all that follows it is in the read
/// buffer, so another decoder can take over there.
///
/// ```
/// use bytes::{Bytes, BytesMut};
/// use parse_runtime::{Codec, Parser, Unit};
/// use tokio_util::codec::Decoder;
///
/// #[derive(Unit)]
/// struct Message(#[size(prefix = u8)] Bytes);
///
/// let mut codec = Codec::new(Parser::<Message>::new());
/// let mut buffer = BytesMut::from("\x02hi and more");
/// assert_eq!(codec.decode(&mut buffer)?.unwrap().0, "hi");
/// assert_eq!(codec.into_rest(buffer), " and more");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Codec<P> {
    parser: P,
    /// What is left of a read buffer that was frozen for `Bytes` fields. It cannot be thawed while they live, so
    /// until it is used up the caller has a stand-in for the read buffer, with a copy of these bytes.
    frozen: Bytes,
    /// The read buffer's spare room while the caller has the stand-in, and otherwise the stand-in. It is empty.
    spare: Option<BytesMut>,
}

impl<P> Codec<P> {
    /// Decodes with this parser.
    pub const fn new(parser: P) -> Self {
        Self { parser, frozen: Bytes::new(), spare: None }
    }

    /// The parser.
    pub const fn parser(&self) -> &P {
        &self.parser
    }

    /// The parser, to reach its context or observer, or to `reset` it after an error.
    pub const fn parser_mut(&mut self) -> &mut P {
        &mut self.parser
    }

    /// Exchanges the read buffer and its stand-in, and keeps the bytes that the caller has.
    fn exchange(&mut self, buffer: &mut BytesMut) {
        let spare = self.spare.get_or_insert_default();
        spare.extend_from_slice(buffer);
        buffer.clear();
        core::mem::swap(buffer, spare);
    }
}

impl<T: Grammar<Symbol = u8>, const CARRY: usize, C, A, W: Watcher> Codec<Parser<T, CARRY, C, A, W>> {
    /// All from the parser's [`position`](Parser::position) on, given the read buffer. Right after a unit,
    /// that is the read buffer itself. In the middle of one, the parser may carry some bytes before it.
    #[must_use]
    pub fn into_rest(self, read_buffer: BytesMut) -> BytesMut {
        let mut rest = BytesMut::from(self.parser.carried());
        rest.unsplit(read_buffer);
        rest
    }
}

impl<T, const CARRY: usize, C, A, W: Watcher> Codec<Parser<T, CARRY, C, A, W>>
where
    T: Grammar<Symbol = u8> + Parse<'static, T::Alphabet, T::Context, A>,
    C: LendContext<T::Context>,
{
    /// Feeds the read buffer so that `Bytes` fields are slices of it. What follows its first unit is copied once.
    fn feed_shared(&mut self, buffer: &mut BytesMut) -> Result<Option<T>, Error> {
        if !self.frozen.is_empty() {
            let fed = self.feed_stand_in(buffer);
            if !matches!(fed, Ok(None)) {
                return fed;
            }
        }
        let mut frozen = buffer.split().freeze();
        let fed = self.parser.feed_bytes(&mut frozen);
        // The buffer can be reused only once no slice of it is left, even an empty one.
        if !frozen.is_empty() {
            self.exchange(buffer);
            buffer.extend_from_slice(&frozen);
            self.frozen = frozen;
        }
        fed
    }

    /// The stand-in is what counts, since the caller may have changed it. A field is a slice of the frozen bytes only
    /// if they are the same.
    fn feed_stand_in(&mut self, buffer: &mut BytesMut) -> Result<Option<T>, Error> {
        let len = self.frozen.len().min(buffer.len());
        let mut chunk = &buffer[..len];
        self.parser.share(Some(self.frozen.clone()));
        let fed = self.parser.feed(&mut chunk);
        self.parser.share(None);
        let taken = len - chunk.len();
        buffer.advance(taken);
        self.frozen.advance(taken);
        if taken == len {
            self.frozen = Bytes::new();
            self.exchange(buffer);
        }
        fed
    }

    /// Puts what the parser took from earlier reads, and did not use, back before the rest.
    fn return_read_ahead(&mut self, buffer: &mut BytesMut) {
        let before = buffer.len();
        self.parser.give_back(|carried| {
            buffer.extend_from_slice(carried);
            buffer.rotate_right(carried.len());
        });
        if buffer.len() > before && !self.frozen.is_empty() {
            self.frozen = Bytes::new();
            self.exchange(buffer);
        }
    }
}

impl<T, const CARRY: usize, C, A, W: Watcher> Decoder for Codec<Parser<T, CARRY, C, A, W>>
where
    T: Grammar<Symbol = u8> + Parse<'static, T::Alphabet, T::Context, A>,
    C: LendContext<T::Context>,
{
    type Item = T;
    type Error = ReadError<io::Error>;

    fn decode(&mut self, buffer: &mut BytesMut) -> Result<Option<T>, Self::Error> {
        let unit = if const { <FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.shares } {
            self.feed_shared(buffer)?
        } else {
            self.parser.feed_buf(buffer)?
        };
        Ok(unit.inspect(|_| self.return_read_ahead(buffer)))
    }

    fn decode_eof(&mut self, buffer: &mut BytesMut) -> Result<Option<T>, Self::Error> {
        match self.decode(buffer)? {
            None => Ok(self.parser.finish()?.inspect(|_| self.return_read_ahead(buffer))),
            unit => Ok(unit),
        }
    }
}
