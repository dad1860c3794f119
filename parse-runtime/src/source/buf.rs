//! Input from the `bytes` crate.

use bytes::{Buf, Bytes};

use crate::engine::{Allowed, Chunk, FirstSet, FirstSetOf, Owned, Parse, Watcher};
use crate::options::Supply;
use crate::root::{Call, whole_shared};
use crate::{Error, Grammar, LendContext, Options, Parser};

impl<T, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W>
where
    T: Grammar<Symbol = u8> + Parse<'static, T::Alphabet, T::Context, A>,
    C: LendContext<T::Context>,
{
    /// [`feed`](Self::feed) for any [`Buf`], through all of its chunks. Fields get copies: see
    /// [`feed_bytes`](Self::feed_bytes).
    ///
    /// # Errors
    ///
    /// As for `feed`.
    pub fn feed_buf(&mut self, input: &mut (impl Buf + ?Sized)) -> Result<Option<T>, Error> {
        loop {
            let mut chunk = input.chunk();
            let len = chunk.len();
            let fed = self.feed(&mut chunk);
            let taken = len - chunk.len();
            input.advance(taken);
            if !matches!(fed, Ok(None)) || !input.has_remaining() {
                return fed;
            }
        }
    }

    /// [`feed`](Self::feed), where a `Bytes` field that lies in this chunk is a slice of it and no copy. Of a
    /// `BytesMut`, feed `split().freeze()`, which copies nothing either.
    ///
    /// ```
    /// use bytes::Bytes;
    /// use parse_runtime::{Parser, Unit};
    ///
    /// #[derive(Unit)]
    /// struct Message(#[size(prefix = u8)] Bytes);
    ///
    /// let input = Bytes::from(vec![2, b'h', b'i']);
    /// let Message(body) = Parser::<Message>::new().feed_bytes(&mut input.clone())?.unwrap();
    /// assert_eq!(body.as_ptr(), input[1..].as_ptr());
    /// # Ok::<(), parse_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for `feed`.
    pub fn feed_bytes(&mut self, chunk: &mut Bytes) -> Result<Option<T>, Error> {
        if const { !<FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.shares } || chunk.is_empty() {
            return self.feed_buf(chunk);
        }
        self.share(Some(chunk.clone()));
        let fed = self.feed_buf(chunk);
        self.share(None);
        fed
    }
}

impl<C, A, W: Watcher> Options<C, A, W> {
    /// [`parse`](Self::parse) for a `Bytes`, `BytesMut` or `Vec<u8>`, of which `Bytes` fields are slices.
    ///
    /// # Errors
    ///
    /// If the input is not a `T`, or any of it is left over.
    pub fn parse_bytes<T>(self, input: impl Into<Bytes>) -> Result<T, Error>
    where
        T: Grammar<Symbol = u8, Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let crate::options::Parts { limits, context, mut args, mut watcher } = self.into_parts();
        watcher.limit(&limits);
        let chunk = Chunk { bytes: input.into(), offset: 0 };
        let mut value = T::blank();
        context.lender().lend(|context| {
            let call = Call { limits, context, args: &mut args, watcher: &mut watcher, exact: true };
            whole_shared(&mut value, &chunk.bytes, (&[], Chunk::shared(Some(&chunk))), call)
        })?;
        Ok(value)
    }
}
