//! Gzip files.

#![no_main]

use parse_fuzz::{invariant, push};
use parse_runtime::Options;
use protocols::gzip;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(invariant(input, |chunks| {
        let mut contents = Vec::new();
        (push!(Options::new().context(&mut contents).parser::<gzip::Gzip>(), chunks), contents)
    }));
});
