//! The words of an error, and the error of the user's that caused it.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::fmt::{self, Write};
#[cfg(feature = "alloc")]
use core::mem::ManuallyDrop;

use super::{Error, Fact, Text};

#[derive(Clone)]
pub(super) enum Detail {
    Text(Text),
    #[cfg(feature = "alloc")]
    Formatted(Box<Formatted>),
}

#[cfg(feature = "alloc")]
#[derive(Clone)]
pub(super) struct Formatted {
    pub words: ManuallyDrop<Box<str>>,
    pub source: ManuallyDrop<Option<Shared>>,
}

/// Out of line, so that dropping an `Error` stays small enough to inline. Otherwise each `Result` that may hold one has
/// its address taken, and a parsed value is copied through memory.
#[cfg(feature = "alloc")]
impl Drop for Formatted {
    #[cold]
    #[inline(never)]
    fn drop(&mut self) {
        *self.words = Box::default();
        *self.source = None;
    }
}

// The source is only ever read, so a panic cannot leave it broken.
#[cfg(feature = "alloc")]
impl core::panic::UnwindSafe for Formatted {}
#[cfg(feature = "alloc")]
impl core::panic::RefUnwindSafe for Formatted {}

#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
pub(super) type Shared = alloc::sync::Arc<dyn core::error::Error + Send + Sync>;
/// With no atomics nothing can be shared between the clones of an error, so none is kept.
#[cfg(all(feature = "alloc", not(target_has_atomic = "ptr")))]
pub(super) type Shared = &'static (dyn core::error::Error + Send + Sync);

pub(super) struct Message<'a>(pub &'a Error);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fact = self.0.fact();
        let has_words = match &self.0.detail {
            Detail::Text(text) if text.as_str().is_empty() => false,
            Detail::Text(text) => {
                let lead = if fact == Fact::OwnMessage { "" } else { self.0.kind.phrases().1 };
                write!(f, "{lead}{}", Printable(text.as_str()))?;
                true
            }
            #[cfg(feature = "alloc")]
            Detail::Formatted(formatted) => {
                Printable(&formatted.words).fmt(f)?;
                true
            }
        };
        if fact.is_value() {
            write!(f, "{}found {fact}", if has_words { ", " } else { "" })?;
        }
        match self.0.in_output() {
            Some(place) => write!(f, "{}{place}", if has_words || fact.is_value() { " " } else { "" }),
            None => Ok(()),
        }
    }
}

/// An offset in the output of a filter.
#[derive(PartialEq, Eq)]
pub(super) struct InOutput(pub u64);

impl fmt::Display for InOutput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(at byte {} of the filter's output)", self.0)
    }
}

/// A message may quote the input, which must not reach a terminal as control sequences.
pub(crate) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| if c.is_control() { c.escape_default().fmt(f) } else { f.write_char(c) })
    }
}

/// The start of what a value prints as, since one from the input may be of any length.
pub(crate) struct Abridged<T>(pub T);

impl<T: fmt::Display> fmt::Display for Abridged<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Bounded<'a, 'f> {
            out: &'a mut fmt::Formatter<'f>,
            room: usize,
        }
        impl Write for Bounded<'_, '_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                text.chars().try_for_each(|c| {
                    self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
                    self.out.write_char(c)
                })
            }
        }
        let mut bounded = Bounded { out: f, room: 80 };
        match write!(bounded, "{}", self.0) {
            Err(_) if bounded.room == 0 => f.write_char('…'),
            result => result,
        }
    }
}
