//! JSON documents.

#![no_main]

use parse_fuzz::units;
use protocols::json;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    assert!(units::<json::Document>(input).iter().all(|document| document.value.count() <= input.len()));
});
