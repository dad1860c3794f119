//! Showing text that may come from the input.

use core::fmt::{self, Display, Write};

/// Prints at most so many characters of something, with whatever a terminal would act on escaped.
pub(super) struct Excerpt<T>(pub T, pub usize);

impl<T: Display> Display for Excerpt<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut clip = Clip { out: f, left: Some(self.1) };
        let outcome = write!(clip, "{}", self.0);
        if clip.left.is_some() { outcome } else { f.write_char('…') }
    }
}

struct Clip<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    /// `None` once there was too much. Failing then spares the formatting of the rest.
    left: Option<usize>,
}

impl Write for Clip<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| {
            self.left = self.left.and_then(|left| left.checked_sub(1));
            match (self.left, c) {
                (None, _) => Err(fmt::Error),
                (_, ' '..='~') => self.out.write_char(c),
                _ => write!(self.out, "{}", c.escape_debug()),
            }
        })
    }
}

/// The characters shown of a value.
pub(super) const VALUE: usize = 72;
/// The characters shown of an error.
pub(super) const MESSAGE: usize = 1000;
