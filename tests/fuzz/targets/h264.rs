//! H.264 byte streams.

#![no_main]

use parse_fuzz::units;
use protocols::h264::Nal;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for sps in units::<Nal>(input).into_iter().filter_map(|nal| nal.sps?.ok()) {
        assert!(sps.width > 0 && sps.height > 0 && sps.bit_depth() <= 14);
    }
});
