//! What the reviewing pass keeps: its error, and the expectations that wait for later bytes.
//!
//! An expectation may turn out wrong after its field has been left, when the field's path is gone. So each has a
//! serial number, and the pass is run again with a trap that fails where the one with that number is made.

use super::buffer::Buffer;
use super::pass::{Halt, Step};
use super::watch::{Watch, Watches};
use crate::config::ERROR_PATHS;
use crate::engine::Text;
use crate::{Error, ErrorKind};

pub(super) const NOT_LAST: Text = Text::new("the parser would read this to the end, and more is written after it");

/// Where an expectation was made.
#[derive(Default, Clone, Copy)]
pub(super) struct Origin {
    pub(super) serial: usize,
    pub(super) offset: usize,
    pub(super) text: Option<Text>,
}

pub(super) enum Event<'a> {
    Bytes(&'a [u8]),
    /// A window has ended, in which were made the expectations after this serial number.
    End(usize),
}

pub struct Review {
    pub(super) failure: Option<Error>,
    /// That of the latest expectation. They count from 1.
    pub(super) serial: usize,
    pub(super) trap: usize,
    /// The serial number of the expectation that has failed, or 0.
    pub(super) culprit: usize,
    /// The serial number of the expectation that the window ends.
    pub(super) end_serial: usize,
    /// Set by the first watch, so that a grammar without look-ahead links no code for it.
    tell: Option<Tell>,
}

type Tell = fn(&mut Watcher, Option<&Buffer<'_>>, Event<'_>) -> Step;

/// The watches of a stream. Calls take its address, so it is no part of the `Review`.
pub struct Watcher {
    is_waiting: bool,
    /// How many bytes of a `Buffer` they have been shown.
    seen: usize,
    failure: Option<(ErrorKind, Origin)>,
    watches: Option<Watches>,
}

/// All that is needed to watch a stream.
pub struct Watching<'a> {
    pub(super) review: &'a mut Review,
    pub(super) watcher: &'a mut Watcher,
    /// Where the bytes are, if the watches are not told of each as it is written.
    pub(super) buffer: Option<&'a Buffer<'a>>,
}

/// What is large comes last, since a small core reaches only the start of a struct in one instruction.
#[repr(C)]
pub struct Watched(pub(super) Review, pub(super) Watcher);

pub trait MaybeReview {
    fn new() -> Self;
    fn get(&mut self) -> Option<&mut Review>;

    #[inline(always)]
    fn watching(&mut self) -> Option<Watching<'_>> {
        None
    }
}

impl MaybeReview for () {
    #[inline(always)]
    fn new() {}

    #[inline(always)]
    fn get(&mut self) -> Option<&mut Review> {
        None
    }
}

impl MaybeReview for Review {
    #[inline(always)]
    fn new() -> Self {
        Self { failure: None, serial: 0, trap: 0, culprit: 0, end_serial: 0, tell: None }
    }

    #[inline(always)]
    fn get(&mut self) -> Option<&mut Review> {
        Some(self)
    }
}

impl MaybeReview for Watched {
    #[inline(always)]
    fn new() -> Self {
        Self(Review::new(), Watcher::new())
    }

    #[inline(always)]
    fn get(&mut self) -> Option<&mut Review> {
        Some(&mut self.0)
    }

    #[inline(always)]
    fn watching(&mut self) -> Option<Watching<'_>> {
        Some(Watching { review: &mut self.0, watcher: &mut self.1, buffer: None })
    }
}

impl Review {
    #[cfg_attr(lean, inline(always))]
    #[cfg_attr(not(lean), cold)]
    pub(super) fn fail(&mut self, kind: ErrorKind, offset: usize, text: Text) -> Halt {
        self.failure = Some(Error::with_text(kind, offset as u64, text));
        Halt
    }

    /// Numbers a new expectation.
    #[inline]
    pub(super) fn expect(&mut self, offset: usize, text: Text) -> Step<Origin> {
        self.serial = self.serial.wrapping_add(1);
        if ERROR_PATHS && self.serial == self.trap {
            return Err(self.fail(ErrorKind::Inconsistent, offset, text));
        }
        Ok(Origin { serial: self.serial, offset, text: Some(text) })
    }
}

impl Watcher {
    #[inline(always)]
    pub(super) const fn new() -> Self {
        Self { is_waiting: false, seen: 0, failure: None, watches: None }
    }

    fn tell(&mut self, buffer: Option<&Buffer<'_>>, event: Event<'_>) -> Step {
        let unseen = buffer.map_or(&[][..], |buffer| buffer.unseen(&mut self.seen));
        if let (Some(watches), None) = (&mut self.watches, &self.failure) {
            self.failure = watches.tell(Event::Bytes(unseen)).and_then(|()| watches.tell(event)).err();
            self.is_waiting = !watches.is_idle();
        }
        if self.failure.is_some() { Err(Halt) } else { Ok(()) }
    }
}

impl Watching<'_> {
    pub(super) fn watch(self, watch: Watch, offset: usize, text: Text) -> Step {
        let Self { review, watcher, buffer } = self;
        if buffer.is_some() {
            watcher.tell(buffer, Event::Bytes(&[]))?;
        }
        let origin = review.expect(offset, text)?;
        review.tell = Some(Watcher::tell);
        watcher.is_waiting = true;
        if watcher.watches.get_or_insert_with(Watches::new).add(watch, origin) {
            return Ok(());
        }
        Err(review.fail(ErrorKind::Capacity, offset, Text::new("too many tokens wait for the bytes that follow")))
    }

    #[inline(always)]
    pub(super) fn tell(self, event: Event<'_>) -> Step {
        let is_of_use = self.buffer.is_some() || self.watcher.is_waiting;
        self.review.tell.filter(|_| is_of_use).map_or(Ok(()), |tell| tell(self.watcher, self.buffer, event))
    }

    #[inline(always)]
    pub(super) fn is_waiting(&self) -> bool {
        self.review.tell.is_some() && self.watcher.is_waiting
    }

    /// After a halt, makes the failure of a watch that of the review. Its bytes came before any other fault.
    #[inline(always)]
    pub(super) fn explain(self) {
        let Self { review, watcher, buffer } = self;
        let Some(tell) = review.tell else { return };
        if let (Err(Halt), Some((kind, origin))) = (tell(watcher, buffer, Event::Bytes(&[])), watcher.failure) {
            if kind == ErrorKind::Inconsistent {
                review.culprit = origin.serial;
            }
            review.fail(kind, origin.offset, origin.text.unwrap_or(Text::NONE));
        }
    }
}
