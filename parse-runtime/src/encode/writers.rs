//! Values written to `std::io`, `embedded-io` and tokio. Nothing is written unless the whole value passes its checks.

use core::fmt;

use super::calls::ShowContext;
use super::pass::Halt;
use super::traits::Emit;
use crate::options::Supply;
use crate::{Error, Grammar, Options};

/// Why a value was not written to a destination whose own errors are `E`. It prints as the error that it holds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum WriteError<E> {
    /// The destination failed, and may have taken a part of the value.
    Io(E),
    /// The value would not parse back, and nothing was written.
    Encode(Error),
}

impl<E> From<Error> for WriteError<E> {
    fn from(error: Error) -> Self {
        Self::Encode(error)
    }
}

impl<E: fmt::Display> fmt::Display for WriteError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Encode(error) => error.fmt(f),
        }
    }
}

impl<E: core::error::Error> core::error::Error for WriteError<E> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            Self::Encode(error) => error.source(),
        }
    }
}

impl<C, A, W> Options<C, A, W> {
    /// Calls `write_all` with pieces of at least `N` bytes, but for the last.
    fn write_in_pieces<T, V, E, const N: usize>(
        self,
        value: &T,
        mut write_all: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<usize, WriteError<E>>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
    {
        self.call(value, |call| {
            let len = call.check()?;
            let mut buffer = [0; N];
            let mut held = 0;
            let mut failure = None;
            let mut write = |bytes: &[u8]| write_all(bytes).map_err(|error| failure = Some(error)).map_err(|()| Halt);
            let outcome = call.produce(&mut |mut bytes| {
                loop {
                    if held == 0 && bytes.len() >= N {
                        return write(bytes);
                    }
                    let copied = buffer.iter_mut().skip(held).zip(bytes).map(|(to, from)| *to = *from).count();
                    held = held.wrapping_add(copied);
                    if held < N {
                        return Ok(());
                    }
                    bytes = bytes.get(copied..).unwrap_or_default();
                    held = 0;
                    write(&buffer)?;
                }
            });
            if let (Ok(()), Some(rest @ [_, ..])) = (outcome, buffer.get(..held)) {
                let _ = write(rest);
            }
            failure.map_or(Ok(len), |error| Err(WriteError::Io(error)))
        })
    }

    /// As [`Encode::encode_to`](crate::Encode::encode_to).
    ///
    /// # Errors
    ///
    /// If the value would not parse back, or the writer fails.
    #[cfg(feature = "std")]
    pub fn encode_to<T, V>(self, value: &T, mut writer: impl std::io::Write) -> std::io::Result<usize>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
    {
        self.write_in_pieces::<T, V, _, 1024>(value, |bytes| writer.write_all(bytes)).map_err(|error| match error {
            WriteError::Io(error) => error,
            WriteError::Encode(error) => error.into(),
        })
    }

    /// As [`Encode::encode_embedded`](crate::Encode::encode_embedded).
    ///
    /// # Errors
    ///
    /// If the value would not parse back, or the writer fails.
    #[cfg(feature = "embedded-io")]
    pub fn encode_embedded<T, V, D>(self, value: &T, writer: &mut D) -> Result<usize, WriteError<D::Error>>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
        D: embedded_io::Write + ?Sized,
    {
        self.write_in_pieces::<T, V, _, 32>(value, |bytes| writer.write_all(bytes))
    }

    /// As [`Encode::encode_embedded_async`](crate::Encode::encode_embedded_async).
    ///
    /// # Errors
    ///
    /// If the value would not parse back, or the writer fails.
    #[cfg(feature = "embedded-io-async")]
    pub async fn encode_embedded_async<T, V, D>(self, value: &T, writer: &mut D) -> Result<usize, WriteError<D::Error>>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
        D: embedded_io_async::Write + ?Sized,
    {
        let mut encoder = self.encoder(value)?;
        let len = encoder.remaining();
        let mut buffer = [0; 32];
        while let count @ 1.. = encoder.fill(&mut buffer) {
            writer.write_all(buffer.get(..count).unwrap_or_default()).await.map_err(WriteError::Io)?;
        }
        Ok(len)
    }
}

/// A codec writes a value of any type with `#[derive(Encode)]`, so that it can read requests and write responses. It
/// does so with the context, the byte order and the depth limit of its parser. A value that would not parse back is an
/// `InvalidData` error, and adds nothing to the buffer.
#[cfg(feature = "tokio-util")]
impl<T, U, const CARRY: usize, C, A, W> tokio_util::codec::Encoder<T> for crate::Codec<crate::Parser<U, CARRY, C, A, W>>
where
    T: Grammar<Symbol = u8> + Emit<U::Context>,
    U: Grammar,
    C: crate::LendContext<U::Context>,
    W: crate::engine::Watcher,
{
    type Error = std::io::Error;

    fn encode(&mut self, value: T, buffer: &mut bytes::BytesMut) -> std::io::Result<()> {
        let scope = super::calls::scope(self.parser().limits());
        self.parser_mut().with_context(|context| {
            let call = super::calls::Call { value: &value, scope, context: &*context, args: &() };
            buffer.reserve(call.check()?);
            // The checks have ruled out a halt.
            let _ = call.produce(&mut |bytes| {
                buffer.extend_from_slice(bytes);
                Ok(())
            });
            Ok(())
        })
    }
}
