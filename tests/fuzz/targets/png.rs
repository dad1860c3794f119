//! PNG images.

#![no_main]

use parse_fuzz::units;
use protocols::png;

const PNG_SIGNATURE_LEN: usize = 8;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(units::<png::Png>(input));
    drop(units::<png::Png>(&with_checksums(input)));
});

/// Puts the CRC of each chunk right, so that a mutation reaches the chunks behind it.
fn with_checksums(input: &[u8]) -> Vec<u8> {
    let mut image = input.to_vec();
    let mut rest = image.get_mut(PNG_SIGNATURE_LEN..).unwrap_or_default();
    while let Some((len, after)) = rest.split_first_chunk_mut()
        && let Some((summed, after)) = after.split_at_mut_checked(4 + u32::from_be_bytes(*len) as usize)
        && let Some((crc, after)) = after.split_first_chunk_mut()
    {
        *crc = crc32fast::hash(summed).to_be_bytes();
        rest = after;
    }
    image
}
