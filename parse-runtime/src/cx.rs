//! What `cx` is in an attribute's expression.

use core::fmt::Display;

use crate::{Error, ErrorKind};

/// The parse so far, named `cx` in attributes.
///
/// In a unit with `#[unit(context = T)]` there is also `cx.context()`, which gives a `&mut T`. The derive
/// provides that one, so that it can be used together with the methods here in one expression. Likewise a
/// `#[unit(filter)]` has `cx.forward(bytes)`, which puts out bytes.
#[derive(Debug)]
pub struct Cx {
    place: Place,
    finished: bool,
    failure: Option<Error>,
    pub(crate) charged: usize,
}

/// Where the parse stands, as the methods of the same names give it.
#[derive(Debug)]
pub(crate) struct Place {
    pub offset: u64,
    pub position: u64,
    pub remaining: Option<u64>,
    pub origin_offset: Option<u64>,
}

impl Cx {
    #[cfg_attr(any(fast, lean), inline(always))]
    pub(crate) fn new(place: Place) -> Self {
        Self { place, finished: false, failure: None, charged: 0 }
    }

    /// How far the parse is from the start of this unit. It is 0 where a jump has led to before that. In a
    /// `#[unit(bits)]` it counts bits.
    #[must_use]
    #[inline]
    pub fn offset(&self) -> u64 {
        self.place.offset
    }

    /// How far the parse is from the start of the stream.
    #[must_use]
    #[inline]
    pub fn position(&self) -> u64 {
        self.place.position
    }

    /// How many bytes are left in the nearest `#[size]` window. It is `None` where there is none, also on whole input,
    /// and behind a filter or in a frame until a `#[size]` inside that.
    #[must_use]
    #[inline]
    pub fn remaining(&self) -> Option<u64> {
        self.place.remaining
    }

    /// How far the parse is from the start of the nearest `#[unit(origin)]`, if there is one.
    #[must_use]
    #[inline]
    pub fn origin_offset(&self) -> Option<u64> {
        self.place.origin_offset
    }

    /// Fails the parse with this message, as soon as the hook or expression ends.
    #[inline]
    pub fn fail(&mut self, message: &'static str) {
        self.failure.get_or_insert(Error::new(ErrorKind::Rejected, self.place.position, message));
    }

    /// Like [`fail`](Self::fail), with a message made at run time. Without `alloc` the message is lost.
    #[inline]
    pub fn fail_with(&mut self, message: impl Display) {
        self.failure.get_or_insert_with(|| Error::new(ErrorKind::Rejected, self.place.position, "").saying(&message));
    }

    /// Counts `bytes` that a hook or expression keeps on the heap against
    /// [`Limits::stored_bytes`](crate::Limits::stored_bytes). Beyond that limit the parse fails as soon as it ends.
    #[inline]
    pub fn charge(&mut self, bytes: usize) {
        self.charged = self.charged.saturating_add(bytes);
    }

    /// Ends this unit successfully, as soon as the hook ends. Its other fields stay blank, and its `#[requires]`
    /// and `#[on_done]` run.
    #[inline]
    pub fn finish(&mut self) {
        self.finished = true;
    }

    /// Whether the unit is to end.
    #[cfg_attr(fast, inline(always))]
    pub(crate) fn verdict(self) -> Result<bool, Error> {
        self.failure.map_or(Ok(self.finished), Err)
    }
}
