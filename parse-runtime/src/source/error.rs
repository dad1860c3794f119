//! The failure of a parse that does its own reading.

use core::fmt;

use crate::Error;

/// Why no unit came from a source of bytes whose own errors are `E`. It prints as the error that it holds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ReadError<E> {
    /// The source failed.
    Io(E),
    /// Its bytes are not such a unit, or end in the middle of one.
    Parse(Error),
}

impl<E> From<Error> for ReadError<E> {
    fn from(error: Error) -> Self {
        Self::Parse(error)
    }
}

impl<E: fmt::Display> fmt::Display for ReadError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Parse(error) => error.fmt(f),
        }
    }
}

impl<E: core::error::Error> core::error::Error for ReadError<E> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Self::Io(error) => error.source(),
            Self::Parse(error) => error.source(),
        }
    }
}

#[cfg(feature = "std")]
mod conversions {
    use std::io;

    use super::ReadError;
    use crate::{Error, ErrorKind};

    /// The kind is `UnexpectedEof` for [`ErrorKind::Truncated`] and else `InvalidData`. From a `Parser` or a source, a
    /// frame that has arrived whole and is too short for its fields is `InvalidData` too. `downcast` gives it back.
    impl From<Error> for io::Error {
        fn from(error: Error) -> Self {
            let is_cut = error.kind() == ErrorKind::Truncated && !error.malformed;
            Self::new(if is_cut { io::ErrorKind::UnexpectedEof } else { io::ErrorKind::InvalidData }, error)
        }
    }

    impl From<io::Error> for ReadError<io::Error> {
        fn from(error: io::Error) -> Self {
            Self::Io(error)
        }
    }

    impl From<ReadError<Self>> for io::Error {
        fn from(error: ReadError<Self>) -> Self {
            match error {
                ReadError::Io(error) => error,
                ReadError::Parse(error) => error.into(),
            }
        }
    }
}
