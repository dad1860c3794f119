//! What the reviewing pass keeps: its error, and the expectations that wait for later bytes.
//!
//! An expectation may turn out wrong after its field has been left, when the field's path is gone. So each has a
//! serial number, and the pass is run again with a trap that fails where the one with that number is made.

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

/// What is large comes last, since a small core reaches only the start of a struct in one instruction.
#[repr(C)]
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
    tell: Option<fn(&mut Self, Event<'_>) -> Step>,
    watches: Option<Watches>,
}

pub trait MaybeReview {
    fn new() -> Self;
    fn get(&mut self) -> Option<&mut Review>;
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
        Self { failure: None, serial: 0, trap: 0, culprit: 0, end_serial: 0, watches: None, tell: None }
    }

    #[inline(always)]
    fn get(&mut self) -> Option<&mut Review> {
        Some(self)
    }
}

impl Review {
    #[cold]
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

    pub(super) fn watch(&mut self, watch: Watch, offset: usize, text: Text) -> Step {
        let origin = self.expect(offset, text)?;
        self.tell = Some(Self::tell_watches);
        if self.watches.get_or_insert_with(Watches::new).add(watch, origin) {
            return Ok(());
        }
        Err(self.fail(ErrorKind::Capacity, offset, Text::new("too many tokens wait for the bytes that follow")))
    }

    #[inline(always)]
    pub(super) fn tell(&mut self, event: Event<'_>) -> Step {
        self.tell.map_or(Ok(()), |tell| tell(self, event))
    }

    fn tell_watches(&mut self, event: Event<'_>) -> Step {
        let Some(watches) = &mut self.watches else { return Ok(()) };
        let outcome = watches.tell(event);
        if watches.is_idle() {
            self.tell = None;
        }
        let Err((kind, origin)) = outcome else { return Ok(()) };
        if kind == ErrorKind::Inconsistent {
            self.culprit = origin.serial;
        }
        Err(self.fail(kind, origin.offset, origin.text.unwrap_or(Text::NONE)))
    }

    #[inline(always)]
    pub(super) fn is_watching(&self) -> bool {
        self.tell.is_some()
    }
}
