//! ELF files.

#![no_main]

use parse_fuzz::units;
use protocols::elf::File;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for section in units::<File>(input).iter().flat_map(|file| &file.sections) {
        assert!(section.symbols.is_empty() || section.header.offset + section.header.size <= input.len() as u64);
    }
});
