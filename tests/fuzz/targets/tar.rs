//! Tar archives.

#![no_main]

use parse_fuzz::units;
use protocols::tar::Record;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for archive in [input, &with_checksums(input)] {
        for record in units::<Record>(archive) {
            if let Record::Entry(entry) = record {
                assert!(entry.data.start.is_multiple_of(512) && entry.data.end <= input.len() as u64);
            }
        }
    }
});

/// Puts the checksum of each block that looks like a header right, so that a mutation reaches what follows it.
fn with_checksums(input: &[u8]) -> Vec<u8> {
    let mut archive = input.to_vec();
    for block in archive.chunks_exact_mut(512).filter(|block| block[257] == b'u') {
        block[148..156].fill(b' ');
        let sum: u32 = block.iter().copied().map(u32::from).sum();
        block[148..154].copy_from_slice(format!("{sum:06o}").as_bytes());
    }
    archive
}
