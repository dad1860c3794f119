//! The CRC-32 of the data that PNG and ZIP inflate, which comes in pieces.

/// The checksum of some data and then `more`, given that of the data. No data has the checksum 0.
pub(crate) fn extend(crc32: u32, more: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(crc32);
    hasher.update(more);
    hasher.finalize()
}
