//! Where a filter writes, and the limit on that.

use core::fmt;

use crate::{Error, ErrorKind, Limits};

/// Where a [`Filter`](crate::Filter) writes.
pub struct Output<'a> {
    next: &'a mut dyn FnMut(&[u8]) -> Result<(), Error>,
    pub(crate) limit: u64,
    pub(crate) written: u64,
    /// Kept, so that a filter that ignores a refusal can neither write on nor hide it.
    refusal: Option<Error>,
}

impl<'a> Output<'a> {
    /// An output that hands each piece to `next`, for running a filter on its own. It takes at most
    /// the `filtered_bytes` of these [`Limits`] in all.
    pub fn new(limits: Limits, next: &'a mut dyn FnMut(&[u8]) -> Result<(), Error>) -> Self {
        Self::resume(limits.filtered_bytes.get(), 0, next)
    }

    pub(crate) fn resume(limit: u64, written: u64, next: &'a mut dyn FnMut(&[u8]) -> Result<(), Error>) -> Self {
        Self { next, limit, written, refusal: None }
    }

    /// Hands `bytes` on.
    ///
    /// # Errors
    ///
    /// If the limit is met, or whatever reads them has failed. Return the error from the filter.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let room = usize::try_from(self.limit.saturating_sub(self.written)).unwrap_or(usize::MAX);
        // What fits goes first, so that the reader gets as far wherever the pieces are cut.
        let (within, beyond) = bytes.split_at_checked(room).unwrap_or((bytes, &[]));
        self.written = self.written.saturating_add(within.len() as u64);
        self.pass(within)?;
        if !beyond.is_empty() {
            self.refusal = Some(Error::new(ErrorKind::Limit, 0, "filtered bytes (`Limits::filtered_bytes`)"));
        }
        self.status()
    }

    /// Hands on bytes that no filter made, which do not count against the limit.
    pub(crate) fn pass(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.refusal.is_none() && !bytes.is_empty() {
            self.refusal = (self.next)(bytes).err();
        }
        self.status()
    }

    /// The first refusal, which comes before anything that the filter made of it.
    pub(crate) fn status(&self) -> Result<(), Error> {
        self.refusal.clone().map_or(Ok(()), Err)
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("written", &self.written).finish_non_exhaustive()
    }
}
