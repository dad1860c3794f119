//! Summing a range that lies in one slice, for the direct reader.

#![allow(missing_docs, reason = "hidden from users")]

use super::glue::{State, Summing};
use crate::ByteOrder;

pub struct Sliced<'r, S: Summing> {
    sum: State<S::Field>,
    /// The input from where the sum has come to.
    unsummed: &'r [u8],
}

/// The methods take the input that is left.
impl<'r, S: Summing> Sliced<'r, S> {
    #[inline(always)]
    #[must_use]
    pub fn begin(rest: &'r [u8]) -> Self {
        Self { sum: S::start(), unsummed: rest }
    }

    #[inline(always)]
    fn passed(&mut self, rest: &'r [u8]) -> &'r [u8] {
        let from = core::mem::replace(&mut self.unsummed, rest);
        from.get(..from.len().wrapping_sub(rest.len())).unwrap_or_default()
    }

    #[inline(always)]
    pub fn catch_up(&mut self, rest: &'r [u8]) {
        let bytes = self.passed(rest);
        self.add(bytes);
    }

    #[inline(always)]
    pub fn pass_as_zeros(&mut self, rest: &'r [u8]) {
        let count = self.passed(rest).len();
        S::zeros(&mut self.sum, count);
    }

    #[inline(always)]
    pub fn add(&mut self, bytes: &[u8]) {
        S::update(&mut self.sum, bytes);
    }

    #[inline(always)]
    pub fn prepend(&mut self, bytes: &[u8]) {
        S::prepend(&mut self.sum, bytes);
    }

    #[inline(always)]
    #[must_use]
    pub fn is(&self, (value, order): (S::Field, ByteOrder)) -> bool {
        S::verify(self.sum, &value, order)
    }
}
