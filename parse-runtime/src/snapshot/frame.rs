//! What stands around the body of a snapshot. `guide/snapshots.md` has the table; the numbers are little-endian.

use alloc::vec::Vec;

use super::{CRC, SnapshotError};

const MAGIC: [u8; 8] = *b"\x89PARSER\n";
/// That of the header and the checksum, which all formats share.
const FRAME_VERSION: u16 = 1;
/// Comes before the number of a later format. No body of format 1 starts with it.
const LATER_FORMAT: u8 = 0x7F;

/// A change of layout shows in the fingerprint. A new format is due when the same layout gets another meaning, or
/// when stored snapshots must open although the layout has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    One = 1,
    Two = 2,
}

impl Format {
    /// The one that is written.
    pub const LATEST: Self = Self::Two;
}

/// The start of a snapshot, to which the body is appended.
pub(crate) fn header(fingerprint: fn(Format) -> u64) -> Vec<u8> {
    let parts: [&[u8]; _] = [
        &MAGIC,
        &FRAME_VERSION.to_le_bytes(),
        &fingerprint(Format::One).to_le_bytes(),
        &[LATER_FORMAT],
        &(Format::LATEST as u16).to_le_bytes(),
        &fingerprint(Format::LATEST).to_le_bytes(),
    ];
    parts.concat()
}

pub(crate) fn seal(mut snapshot: Vec<u8>) -> Vec<u8> {
    snapshot.extend(CRC.checksum(&snapshot).to_le_bytes());
    snapshot
}

/// The format and body of a snapshot that is sound, and has the fingerprint that the grammar has in that format.
pub(crate) fn open(snapshot: &[u8], fingerprint: fn(Format) -> u64) -> Result<(Format, &[u8]), SnapshotError> {
    let mut rest = snapshot.strip_prefix(&MAGIC).ok_or(SnapshotError::NotASnapshot)?;
    let version = u16::from_le_bytes(take(&mut rest)?);
    if version != FRAME_VERSION {
        return Err(SnapshotError::Version(version));
    }
    let mut stored = take(&mut rest)?;
    let (mut body, checksum) = rest.split_last_chunk::<8>().ok_or(SnapshotError::Damaged)?;
    if CRC.checksum(&snapshot[..snapshot.len() - checksum.len()]) != u64::from_le_bytes(*checksum) {
        return Err(SnapshotError::Damaged);
    }
    let mut format = Format::One;
    if let [LATER_FORMAT, later @ ..] = body {
        body = later;
        format = match u16::from_le_bytes(take(&mut body)?) {
            2 => Format::Two,
            unknown => return Err(SnapshotError::Version(unknown)),
        };
        stored = take(&mut body)?;
    }
    if u64::from_le_bytes(stored) == fingerprint(format) {
        Ok((format, body))
    } else {
        Err(SnapshotError::OtherGrammar)
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], SnapshotError> {
    let (&taken, rest) = bytes.split_first_chunk().ok_or(SnapshotError::Damaged)?;
    *bytes = rest;
    Ok(taken)
}
