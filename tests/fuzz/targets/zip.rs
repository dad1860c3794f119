//! ZIP archives.

#![no_main]

use parse_fuzz::units;
use protocols::zip;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for entry in units::<zip::Extraction>(input).iter().flat_map(|extraction| &extraction.archive.entries) {
        assert!(entry.local.data.end <= input.len() as u64 && entry.name().len() >= entry.raw_name.len());
    }
});
