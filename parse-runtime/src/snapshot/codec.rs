//! Writing and reading the body of a snapshot.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::{Format, Portable, Saved, SnapshotError};
use crate::Limits;

/// Pointers that a value may nest through beyond the limit, which counts only those that recurse.
const FINITE_NESTING: usize = 32;

fn levels(limits: &Limits) -> usize {
    usize::from(limits.depth).saturating_add(FINITE_NESTING)
}

pub struct Writer {
    pub(crate) bytes: Vec<u8>,
    levels_left: usize,
}

pub struct Reader<'a> {
    pub(crate) rest: &'a [u8],
    pub(crate) format: Format,
    levels_left: usize,
}

impl Writer {
    pub(crate) fn new(bytes: Vec<u8>, limits: &Limits) -> Self {
        Self { bytes, levels_left: levels(limits) }
    }

    /// Writes a value whose serde implementation is known to be sound.
    pub(crate) fn plain(&mut self, value: &(impl Serialize + ?Sized)) -> Result<(), SnapshotError> {
        self.bytes = postcard::to_extend(value, core::mem::take(&mut self.bytes)).map_err(|_| SnapshotError::Serde)?;
        Ok(())
    }

    pub(crate) fn run(&mut self, bytes: &[u8]) -> Result<(), SnapshotError> {
        self.plain(&bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes a user's value. It is read back at once: a type that needs a self-describing format writes without
    /// complaint, and would otherwise fail only when the snapshot is needed.
    pub(crate) fn foreign<T: Portable>(&mut self, value: &T) -> Result<(), SnapshotError> {
        let bytes = postcard::to_allocvec(value).map_err(|_| SnapshotError::Serde)?;
        exactly::<T>(&bytes)?;
        self.run(&bytes)
    }

    pub fn variant(&mut self, index: usize) -> Result<(), SnapshotError> {
        self.plain(&index)
    }

    /// Writes a variant with one field.
    pub(crate) fn tagged(&mut self, index: usize, value: &impl Saved) -> Result<(), SnapshotError> {
        self.variant(index)?;
        value.save(self)
    }

    /// Writes what lies behind a pointer. It has the limit of the reader, so that what is saved can be restored.
    pub(crate) fn descend(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<(), SnapshotError>,
    ) -> Result<(), SnapshotError> {
        self.levels_left = self.levels_left.checked_sub(1).ok_or(SnapshotError::TooDeep)?;
        let outcome = write(self);
        self.levels_left += 1;
        outcome
    }

    pub(crate) fn optional(&mut self, value: Option<&impl Saved>) -> Result<(), SnapshotError> {
        self.plain(&value.is_some())?;
        if let Some(value) = value { value.save(self) } else { Ok(()) }
    }
}

impl<'a> Reader<'a> {
    pub(crate) fn new(format: Format, rest: &'a [u8], limits: &Limits) -> Self {
        Self { rest, format, levels_left: levels(limits) }
    }

    pub(crate) fn plain<T: Deserialize<'a>>(&mut self) -> Result<T, SnapshotError> {
        let (value, rest) = postcard::take_from_bytes(self.rest).map_err(|_| SnapshotError::Damaged)?;
        self.rest = rest;
        Ok(value)
    }

    /// Reads a part that format 1 does not have, and for which it gives the default.
    pub(crate) fn since_2<T: Saved + Default>(&mut self) -> Result<T, SnapshotError> {
        if self.format == Format::One { Ok(T::default()) } else { T::load(self) }
    }

    pub(crate) fn foreign<T: Portable>(&mut self) -> Result<T, SnapshotError> {
        exactly(self.plain()?)
    }

    pub fn variant(&mut self) -> Result<usize, SnapshotError> {
        self.plain()
    }

    pub(crate) fn descend<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, SnapshotError>,
    ) -> Result<T, SnapshotError> {
        self.levels_left = self.levels_left.checked_sub(1).ok_or(SnapshotError::TooDeep)?;
        let outcome = read(self);
        self.levels_left += 1;
        outcome
    }
}

fn exactly<T: Portable>(bytes: &[u8]) -> Result<T, SnapshotError> {
    match postcard::take_from_bytes(bytes) {
        Ok((value, [])) => Ok(value),
        _ => Err(SnapshotError::Serde),
    }
}
